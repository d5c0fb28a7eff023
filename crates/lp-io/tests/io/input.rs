//! Encodings, line ends, compression and limits.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use lp_io::{OutputFile, ReadErrorKind};

use crate::common::*;

/// Hands out one byte at a time, between interruptions.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.by_ref().take(1).read(buffer) }
    }
}

#[track_caller]
fn assert_bakery(bytes: &[u8]) {
    assert_eq!(read(bytes).model, bakery());
    assert_eq!(lp_io::read(Trickle(bytes, false), "test", &relaxed()).unwrap().model, bakery());
}

/// The extensions of the codecs that this build has, or lacks.
pub(crate) fn codecs(present: bool) -> Vec<&'static str> {
    let all = [
        ("gz", cfg!(feature = "gzip")),
        ("bz2", cfg!(feature = "bzip2")),
        ("xz", cfg!(feature = "xz")),
        ("zst", cfg!(feature = "zstd")),
    ];
    all.into_iter().filter(|codec| codec.1 == present).map(|codec| codec.0).collect()
}

pub(crate) fn compressed(bytes: &[u8], extension: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file").with_extension(extension);
    OutputFile::create(&path).unwrap().write(|output| output.write_all(bytes)).unwrap();
    std::fs::read(path).unwrap()
}

#[test]
fn files_read_alike_however_an_editor_saved_them() {
    for text in [MPS, LP] {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
        let legacy: Vec<u8> = text.chars().map(|c| c as u8).collect();
        assert!(read(&legacy).warnings[0].message.contains("Windows-1252"));
        for bytes in [
            legacy,
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&crlf, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            format!("{crlf}\x1a").into(),
            marked.into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \t\r\r\n\n").into(),
            text.replace("\n ", "\n\t").into(),
            text.replace(' ', "\u{a0}").into(),
            text.trim_end().into(),
        ] {
            assert_bakery(&bytes);
        }
    }
}

#[test]
fn lines_are_counted_alike_with_any_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = MPS.replace("crème 4", "crème four").replace('\n', ending);
        assert_eq!(lp_io::read(Trickle(text.as_bytes(), false), "test", &relaxed()).unwrap_err().line, Some(15));
    }
}

#[test]
fn compressed_files_may_have_several_streams_and_layers() {
    for extension in codecs(true) {
        let (front, back) = MPS.as_bytes().split_at(50);
        assert_ne!(compressed(front, extension), front);
        assert_bakery(
            &[compressed(front, extension), compressed(b"", extension), compressed(back, extension)].concat(),
        );
        assert_bakery(&compressed(&compressed(LP.as_bytes(), extension), extension));
    }
}

#[test]
fn gzip_and_bzip2_may_be_padded_with_zeros() {
    for extension in codecs(true).into_iter().filter(|codec| ["gz", "bz2"].contains(codec)) {
        let bytes = compressed(MPS.as_bytes(), extension);
        for zeros in [1, 512, 100_000] {
            assert_bakery(&[bytes.clone(), vec![0; zeros]].concat());
        }
        assert!(refusal([&bytes[..], b"\0\0other data"].concat()).message.contains("data"));
    }
}

#[cfg(all(feature = "xz", feature = "gzip"))]
#[test]
fn the_xz_window_may_be_as_large_as_documented() {
    // The first block's header follows the stream's 12 bytes. It names the window in one byte, and ends in a CRC.
    let with_window = |code: u8| {
        let mut bytes = compressed(MPS.as_bytes(), "xz");
        assert_eq!(bytes[12..16], [2, 0, 0x21, 1]);
        bytes[16] = code;
        let mut crc = flate2::Crc::new();
        crc.update(&bytes[12..20]);
        bytes[20..24].copy_from_slice(&crc.sum().to_le_bytes());
        bytes
    };
    let (mebibytes_256, mebibytes_384) = (32, 33);
    assert_eq!(read(with_window(mebibytes_256)).model, bakery());
    assert!(refusal(with_window(mebibytes_384)).message.contains("memory"));
}

#[cfg(feature = "zstd")]
#[test]
fn skippable_zstd_frames_are_skipped() {
    assert_bakery(&[b"\x50\x2a\x4d\x18\x02\0\0\0ab".to_vec(), compressed(MPS.as_bytes(), "zst")].concat());
}

#[test]
fn damaged_compression_never_gives_another_model() {
    for (extension, text) in codecs(true).into_iter().flat_map(|codec| [(codec, MPS), (codec, LP)]) {
        let bytes = compressed(text.as_bytes(), extension);
        for at in 0..bytes.len() {
            assert!(lp_io::read(&bytes[..at], "test", &relaxed()).is_err(), "{extension} cut at {at}");
            let mut damaged = bytes.clone();
            damaged[at] ^= 1;
            let result = lp_io::read(&damaged[..], "test", &relaxed());
            assert!(result.ok().is_none_or(|file| file.model == bakery()), "{extension} changed at {at}");
        }
    }
}

#[test]
fn a_codec_that_is_compiled_out_is_named() {
    let starts: [(&str, &[u8]); 4] =
        [("gz", b"\x1f\x8b"), ("bz2", b"BZh9"), ("xz", b"\xfd7zXZ\0"), ("zst", b"\x28\xb5\x2f\xfd")];
    for (extension, start) in starts {
        let lacking = codecs(false).contains(&extension);
        assert_eq!(refusal(start).message.contains("cargo feature"), lacking);
        assert_eq!(lp_io::ModelFormat::from_path(format!("x.mps.{extension}")).is_err(), lacking);
    }
}

#[test]
fn other_files_are_refused_for_what_they_are() {
    for (bytes, words) in [
        (&b""[..], "empty"),
        (b"* only a comment\n", "before any model"),
        (b"Hello,\nsee below.\n", "not a model"),
        (b"<!DOCTYPE html>", "web page"),
        (b"PK\x03\x04", "zip"),
        (b"\x7fELF\0\0", "not a text file"),
        (b"NAME x\nROWS\nENDATA", "no COLUMNS"),
    ] {
        assert!(refusal(bytes).message.contains(words), "{}", refusal(bytes));
    }
    let error = lp_io::read_path("no\x1bfile", &relaxed()).unwrap_err();
    assert_eq!((error.kind, &*error.file), (ReadErrorKind::Io(io::ErrorKind::NotFound), r"no\u{1b}file"));
}

#[test]
fn endless_input_is_refused() {
    assert_eq!(lp_io::read(io::repeat(b'x'), "test", &relaxed()).unwrap_err().kind, ReadErrorKind::Limit);
    assert_eq!(lp_io::read(io::repeat(0), "test", &relaxed()).unwrap_err().kind, ReadErrorKind::Invalid);
}

#[test]
fn progress_rises_to_the_size() {
    let text = format!("{}{MPS}", "* padding\n".repeat(30_000));
    let (last, rises) = (Arc::new(AtomicU64::new(0)), Arc::new(AtomicU64::new(0)));
    let shared = (last.clone(), rises.clone());
    let options = relaxed().progress(move |bytes| {
        shared.1.fetch_add((shared.0.swap(bytes, Ordering::Relaxed) < bytes).into(), Ordering::Relaxed);
    });
    lp_io::read(text.as_bytes(), "test", &options).unwrap();
    assert_eq!(last.load(Ordering::Relaxed), text.len() as u64);
    assert!(rises.load(Ordering::Relaxed) >= 4);
}
