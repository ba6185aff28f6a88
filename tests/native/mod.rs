//! Compiles C and C++ programs against the library as Cargo has just built it, and runs them.
#![allow(dead_code, reason = "each test program uses a part")]

pub mod cross;
pub mod pages;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use cross::Cross;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The files of a folder of the project that end in `.extension`, sorted.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}

fn target() -> &'static str {
    Cross::asked().map_or(env!("TARGET"), |cross| &cross.target)
}

/// A path in a folder that belongs to this test program, under `target/`.
pub fn scratch(name: &str) -> PathBuf {
    let folder =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(target()).join(env!("CARGO_CRATE_NAME"));
    fs::create_dir_all(&folder).unwrap();
    folder.join(name)
}

/// The compiler for C99 or C++17, with every warning an error.
pub fn compiler(is_cpp: bool) -> Command {
    let mut build = cc::Build::new();
    build.target(target()).host(env!("TARGET")).opt_level(0).debug(false);
    build.cargo_metadata(false).cpp(is_cpp).std(if is_cpp { "c++17" } else { "c99" });
    build.warnings(true).extra_warnings(true).warnings_into_errors(true).flag("-pedantic");
    build.include(Path::new(ROOT).join("include")).get_compiler().to_command()
}

/// Compiles and links one `.c` or `.cpp` file, and returns the program.
pub fn compile(source: &Path) -> PathBuf {
    let program = scratch(&source.file_name().unwrap().to_str().unwrap().replace('.', "-"));
    let mut command = compiler(source.extension().unwrap() == "cpp");
    command.arg(source);
    if let Some(cross) = Cross::asked() {
        cross.link(command, &program);
        return program;
    }
    // `cargo test` rebuilds the archive beside this program, but not the copy one folder up.
    let library = std::env::current_exe().unwrap().with_file_name("libtrawl.a");
    command.arg(library).args(["-pthread", "-ldl", "-lm", "-o"]).arg(&program);
    succeed(&mut command, b"");
    program
}

/// Runs a command in the project's root, with `input` as its standard input.
pub fn run(command: &mut Command, input: &[u8]) -> Output {
    command.current_dir(ROOT).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // A program may end without reading it all.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    })
}

/// The output of a command that must succeed and print nothing on standard error.
#[track_caller]
pub fn succeed(command: &mut Command, input: &[u8]) -> String {
    let Output { status, stdout, stderr } = run(command, input);
    let complaint = String::from_utf8_lossy(&stderr);
    assert!(status.success() && complaint.is_empty(), "{command:?}: {status}\n{complaint}");
    String::from_utf8(stdout).unwrap()
}
