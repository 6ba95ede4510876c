//! Tells the tests whether the real releases are there, since a test can only be marked as ignored
//! when it is compiled. The library and the program do not depend on the answer.

const REAL_DATA: &str = "../shared/data";

fn main() {
    println!("cargo::rustc-check-cfg=cfg(real_data)");
    println!("cargo::rerun-if-changed=build.rs");
    // Cargo would rebuild the crate on every run if it watched a path that does not exist. So data
    // that arrives later is noticed only once this file is touched, which `scripts/test` does.
    if std::path::Path::new(REAL_DATA).is_dir() {
        println!("cargo::rerun-if-changed={REAL_DATA}");
        println!("cargo::rustc-cfg=real_data");
    }
}
