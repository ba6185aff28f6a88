//! The calls that show the work.

use libc::{c_char, size_t};

use super::automaton::trawl_automaton;
use super::raw::{self, Sink};
use super::status::{guard, trawl_status};
use crate::{Description, Error, ErrorKind};

/// Format: each vertex of the textbook automaton with its string, edges, links and patterns.
pub const TRAWL_DESCRIBE_TEXT: u32 = 0;
/// Format: the same as JSON.
pub const TRAWL_DESCRIBE_JSON: u32 = 1;
/// Format: the same for Graphviz.
pub const TRAWL_DESCRIBE_DOT: u32 = 2;
/// Format: which engines the planner chose, and why. It is for people, and its wording may change.
pub const TRAWL_DESCRIBE_PLAN: u32 = 3;

/// Writes a description as UTF-8, in a TRAWL_DESCRIBE_ format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn trawl_automaton_describe(
    automaton: *const trawl_automaton,
    format: u32,
    out: *mut c_char,
    capacity: size_t,
    needed: *mut size_t,
) -> trawl_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let (sink, automaton) =
            unsafe { (Sink::new(out, capacity, needed)?, raw::shared(automaton)?) };
        let description = match format {
            TRAWL_DESCRIBE_TEXT => Description::Text,
            TRAWL_DESCRIBE_JSON => Description::Json,
            TRAWL_DESCRIBE_DOT => Description::Dot,
            TRAWL_DESCRIBE_PLAN => Description::Plan,
            _ => return Err(Error::new(ErrorKind::Option, "there is no such format")),
        };
        Ok(sink.write([automaton.0.describe(description)?]))
    })
}

/// Writes, as UTF-8, each step that the textbook engines take to build and then to search `text`,
/// whichever engine the automaton searches with. The wording may change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn trawl_trace(
    automaton: *const trawl_automaton,
    text: *const c_char,
    len: size_t,
    out: *mut c_char,
    capacity: size_t,
    needed: *mut size_t,
) -> trawl_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let (sink, automaton, text) = unsafe {
            (Sink::new(out, capacity, needed)?, raw::shared(automaton)?, raw::bytes(text, len)?)
        };
        Ok(sink.write([automaton.0.trace(text)?]))
    })
}
