//! Runs the programs directly in `ctests/`, and checks the headers that they are written against.

mod native;

use std::process::Command;

use native::{compile, compiler, files, succeed};

fn run_all(extension: &str) {
    let sources = files("ctests", extension);
    assert!(!sources.is_empty());
    for source in sources {
        // Nothing may be printed: not by a passing test, and never by the library.
        assert_eq!(succeed(&mut Command::new(compile(&source)), b""), "", "{source:?}");
    }
}

#[test]
fn c_programs_pass() {
    run_all("c");
}

#[test]
fn cpp_programs_pass() {
    run_all("cpp");
}

/// Their `static_assert`s hold in the later standard too, where overloads resolve differently.
#[test]
fn cpp_programs_compile_as_cpp20() {
    let sources = files("ctests", "cpp");
    assert!(!sources.is_empty());
    succeed(compiler(true).args(["-std=c++20", "-fsyntax-only"]).args(sources), b"");
}

#[test]
fn the_header_stands_alone_in_c99_and_cpp17() {
    for (is_cpp, language) in [(false, "c"), (true, "c++")] {
        let twice = b"#include <trawl.h>\n#include <trawl.h>\n";
        succeed(compiler(is_cpp).args(["-fsyntax-only", "-x", language, "-"]), twice);
    }
}

#[test]
fn the_committed_header_is_the_generated_one() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/trawl.h"));
    assert!(include_str!("../include/trawl.h").lines().eq(generated.lines()), "run `make header`");
}
