//! Gives the shared library the name under which `scripts/install-c.sh` installs it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = |key: &str| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if target("VENDOR") == "apple" {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libtonelp.0.dylib");
    } else if target("FAMILY") == "unix" {
        // A destroyed handle's threads end a moment later, so `dlclose` must leave their code in place.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libtonelp.so.0,-z,nodelete");
    }
}
