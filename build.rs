//! Generates `trawl.h` in Cargo's output folder; `make header` copies it to `include/`.

use std::path::Path;

/// In the order of the header.
const SOURCES: [&str; 9] = [
    "src/ffi/status.rs",
    "src/options/numbered.rs",
    "src/limits.rs",
    "src/ffi/builder.rs",
    "src/ffi/automaton.rs",
    "src/ffi/scanner.rs",
    "src/ffi/matches.rs",
    "src/ffi/explain.rs",
    "src/matches/mod.rs",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config = cbindgen::Config::from_file("cbindgen.toml")?;
    let builder = cbindgen::Builder::new().with_config(config);
    let header = Path::new(&std::env::var("OUT_DIR")?).join("trawl.h");
    SOURCES.iter().fold(builder, cbindgen::Builder::with_src).generate()?.write_to_file(header);
    for path in SOURCES.iter().chain(&["cbindgen.toml"]) {
        println!("cargo::rerun-if-changed={path}");
    }
    // The tests ask the cc crate for a compiler, which it chooses by target.
    println!("cargo::rustc-env=TARGET={}", std::env::var("TARGET")?);
    Ok(())
}
