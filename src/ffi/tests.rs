//! What no C program can bring about: a panic inside a call, and a message too long to fit.

use std::path::Path;
use std::process::Command;
use std::ptr::null_mut;
use std::sync::Arc;

use super::automaton::{trawl_automaton, trawl_find};
use super::scanner::*;
use super::status::{TRAWL_ERR_INTERNAL, TRAWL_OK, guard_reporting, trawl_error, trawl_last_fault};
use crate::test_hooks::{self, Plan};
use crate::{Builder, Error, ErrorKind, Match};

/// Its engines look for a pattern that it no longer has, so they panic where they see that one.
fn broken_automaton() -> trawl_automaton {
    let mut builder = Builder::default();
    builder.add(b"whole", 0).unwrap();
    let mut broken = builder.build().unwrap();
    builder.add(b"lowhew", 0).unwrap();
    let mut larger = builder.build().unwrap();
    test_hooks::force_plan(&mut larger, Plan::Planes);
    let [a, b] = [&mut broken, &mut larger].map(|one| Arc::get_mut(&mut one.compiled).unwrap());
    std::mem::swap(&mut a.engines, &mut b.engines);
    trawl_automaton(broken)
}

#[test]
#[ignore = "a test below runs it, to see what it prints"]
fn panics_become_a_status() {
    let automaton = broken_automaton();
    let long = long_text();
    let (mut scanner, mut out) = (null_mut(), [Match::default(); 2]);
    // SAFETY: every pointer is to a live value of the length given.
    unsafe {
        for (text, status) in [(&b"lowhew"[..], TRAWL_ERR_INTERNAL), (b"whole", TRAWL_OK)] {
            let (text, len) = (text.as_ptr().cast(), text.len());
            assert_eq!(trawl_find(&automaton, text, len, out.as_mut_ptr(), 2, &mut 0), status);
        }
        assert_eq!(trawl_scanner_new(&automaton, &mut scanner), TRAWL_OK);
        assert_eq!(trawl_scanner_set(scanner, TRAWL_SCAN_THREADS, 3), TRAWL_OK);
        for (text, outcome) in [(&long[..], (TRAWL_ERR_INTERNAL, 0)), (b"whole", (TRAWL_OK, 1))] {
            let (text, len, mut count) = (text.as_ptr().cast(), text.len(), 9);
            let status =
                trawl_scan(scanner, text, len, TRAWL_LAST, out.as_mut_ptr(), 2, &mut count);
            assert_eq!((status, count), outcome);
            assert_eq!(trawl_scanner_reset(scanner), TRAWL_OK);
        }
        trawl_scanner_free(scanner);
        let (mut report, mut len) = ([0u8; 512], 0);
        assert_eq!(trawl_last_fault(report.as_mut_ptr().cast(), 512, &mut len), TRAWL_OK);
        let report = str::from_utf8(&report[..len]).unwrap();
        assert!(report.contains("strings.rs:") && report.contains("out of range"), "{report}");
    }
    assert!(std::panic::catch_unwind(|| panic!("the host's own")).is_err());
}

#[test]
#[ignore = "a test below runs it, to see what it prints"]
#[should_panic = "out of range"]
fn a_rust_caller_gets_the_panic() {
    let mut scanner = broken_automaton().0.scanner();
    scanner.set_threads(3).unwrap();
    let _ = scanner.scan(&long_text(), true, &mut [Match::default()]);
}

/// It breaks the automaton past the first block, which one thread searches alone.
fn long_text() -> Vec<u8> {
    [vec![b' '; 100_000], b"lowhew".repeat(500_000)].concat()
}

fn printed_by(test: &str) -> String {
    // A program for another CPU starts only through its emulator.
    let emulator = std::env::var("TRAWL_CROSS_RUNNER").unwrap_or_default();
    let this_program = std::env::current_exe().unwrap();
    let mut words = emulator.split_whitespace().map(Path::new).chain([this_program.as_path()]);
    let mut child = Command::new(words.next().unwrap());
    child.args(words);
    let output = child.args([test, "--ignored", "--nocapture"]).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{printed}");
    printed.into()
}

#[test]
fn a_panic_in_a_threaded_scan_is_told_to_a_rust_caller() {
    let printed = printed_by("a_rust_caller_gets_the_panic");
    assert!(printed.contains("strings.rs:") && printed.contains("out of range"), "{printed}");
}

#[test]
fn a_panic_prints_nothing_unless_it_is_the_hosts() {
    let printed = printed_by("panics_become_a_status");
    assert!(
        printed.matches("panicked").count() == 1 && printed.contains("host's own"),
        "{printed}"
    );
}

#[test]
fn a_long_message_ends_in_a_whole_character_and_a_nul() {
    for (character, fitting) in [("a", 239), ("é", 119), ("😀", 59)] {
        let mut report = trawl_error { pattern: 0, offset: 0, message: [1; 240] };
        let error = Error::new(ErrorKind::Pattern, character.repeat(300));
        // SAFETY: the report is live.
        unsafe { guard_reporting(&mut report, || Err(error)) };
        let bytes = report.message.map(|byte| byte as u8);
        let message = std::ffi::CStr::from_bytes_until_nul(&bytes).unwrap();
        assert_eq!(message.to_str().unwrap(), character.repeat(fitting));
    }
}
