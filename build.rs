//! Tells the tests whether the real releases are there, since a test can only be marked as ignored
//! when it is compiled. The library and the program do not depend on the answer.
//!
//! With `installed-rocksdb`, it also tells the program where that library is.

const REAL_DATA: &str = "../shared/data";

fn main() {
    #[cfg(feature = "installed-rocksdb")]
    remember_where_rocksdb_is();
    println!("cargo::rustc-check-cfg=cfg(real_data)");
    println!("cargo::rerun-if-changed=build.rs");
    // Cargo would rebuild the crate on every run if it watched a path that does not exist. So data
    // that arrives later is noticed only once this file is touched, which `scripts/test` does.
    if std::path::Path::new(REAL_DATA).is_dir() {
        println!("cargo::rerun-if-changed={REAL_DATA}");
        println!("cargo::rustc-cfg=real_data");
    }
}

/// The system looks for libraries only in its own folders, and conda's are not among them.
#[cfg(feature = "installed-rocksdb")]
fn remember_where_rocksdb_is() {
    let is_unix = std::env::var_os("CARGO_CFG_UNIX").is_some();
    let found =
        pkg_config::Config::new().cargo_metadata(false).print_system_libs(false).probe("rocksdb");
    // If there is none, Oxigraph's own build says so.
    for folder in found.iter().flat_map(|library| &library.link_paths).filter(|_| is_unix) {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
    }
}
