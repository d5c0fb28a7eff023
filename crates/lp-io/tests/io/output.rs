//! Replacing files safely.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use lp_io::OutputFile;

fn put(path: impl AsRef<Path>, text: &str) {
    OutputFile::create(path).unwrap().write(|output| output.write_all(text.as_bytes())).unwrap();
}

fn count(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn nothing_changes_until_a_write_succeeds() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.sol");
    let unused = OutputFile::create(&path).unwrap();
    assert_eq!(count(folder.path()), 0);
    drop(unused);
    put(&path, "old");
    let failed = OutputFile::create(&path).unwrap().write(|output| {
        output.write_all(b"half")?;
        Err::<(), _>(io::Error::from(ErrorKind::StorageFull))
    });
    assert_eq!(failed.unwrap_err().kind, ErrorKind::StorageFull);
    assert_eq!((fs::read_to_string(&path).unwrap(), count(folder.path())), ("old".into(), 1));
    put(&path, "new");
    assert_eq!((fs::read_to_string(&path).unwrap(), count(folder.path())), ("new".into(), 1));
}

#[test]
fn unusable_paths_are_known_at_once() {
    let folder = tempfile::tempdir().unwrap();
    put(folder.path().join("file"), "");
    for name in ["", "new/", "missing/x.sol", "file/x.sol", "x.zip", &"x".repeat(300)] {
        assert!(OutputFile::create(folder.path().join(name)).is_err(), "{name}");
    }
    assert!(OutputFile::create("").is_err());
    assert_eq!(count(folder.path()), 1);
}

#[test]
fn a_closed_pipe_is_an_error_of_its_own_kind() {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let written = lp_io::write_model(writer, &crate::common::bakery(), lp_io::ModelFormat::Lp);
    assert_eq!(written.unwrap_err().kind(), ErrorKind::BrokenPipe);
}

#[cfg(unix)]
mod unix {
    use std::io::Write;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn permissions_are_ordinary_or_kept() {
        let folder = tempfile::tempdir().unwrap();
        let (ours, plain) = (folder.path().join("ours"), folder.path().join("plain"));
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        put(&ours, "");
        fs::write(&plain, "").unwrap();
        assert_eq!(mode(&ours), mode(&plain));
        fs::set_permissions(&ours, fs::Permissions::from_mode(0o640)).unwrap();
        put(&ours, "");
        assert_eq!(mode(&ours), 0o640);
    }

    #[test]
    fn links_stay_links() {
        let folder = tempfile::tempdir().unwrap();
        let [link, target, cycle] = ["link", "target", "cycle"].map(|name| folder.path().join(name));
        symlink("target", &link).unwrap();
        for text in ["created", "replaced"] {
            put(&link, text);
            assert!(link.is_symlink() && fs::read_to_string(&target).unwrap() == text);
        }
        symlink("cycle", &cycle).unwrap();
        assert!(OutputFile::create(cycle).unwrap_err().message.contains("loop"));
    }

    #[test]
    fn open_descriptors_are_written_directly() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(b"log ").unwrap();
        put(format!("/dev/fd/{}", file.as_raw_fd()), "answer");
        assert_eq!(fs::read_to_string(file.path()).unwrap(), "log answer");
        let (reader, writer) = io::pipe().unwrap();
        put(format!("/dev/fd/{}", writer.as_raw_fd()), "piped");
        drop(writer);
        assert_eq!(io::read_to_string(reader).unwrap(), "piped");
    }

    /// Only opened: were it to be replaced by mistake, a write by root would harm the machine.
    #[test]
    fn devices_are_opened_directly() {
        for device in ["/dev/null", "/dev/stdout"] {
            assert!(format!("{:?}", OutputFile::create(device).unwrap()).contains("Direct"));
        }
    }
}
