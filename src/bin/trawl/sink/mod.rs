//! Where results go: buffered, gzipped where the name says so, and with threads written meanwhile.

pub mod guard;

use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Error, Result};

pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).context("cannot write the output")
}

/// The reader has seen enough, as `head` does.
pub fn is_closed_pipe(error: &Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
