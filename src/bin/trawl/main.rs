//! The `trawl` command; docs/command.md is its manual.
//!
//! `find` opens each file as a `source`, parses it with `formats`, and hands it to `search`, whose
//! matches go to `output`.

mod args;
mod batch;
mod explain;
mod find;
mod formats;
mod matching;
mod output;
mod pattern_set;
mod progress;
mod search;
mod source;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use args::{Command, Save};
use pattern_set::PatternSet;

/// The exit statuses of grep.
#[derive(Clone, Copy)]
enum Status {
    Success = 0,
    NothingFound = 1,
    Trouble = 2,
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Find(args) => find::run(&args),
        Command::Explain(args) => explain::run(&args).map(|()| Status::Success),
        Command::Save(args) => save(&args).map(|()| Status::Success),
    };
    let status = result.unwrap_or_else(|error| {
        if output::is_closed_pipe(&error) {
            return Status::Success;
        }
        complain(&format!("{error:#}"));
        Status::Trouble
    });
    ExitCode::from(status as u8)
}

fn save(args: &Save) -> Result<()> {
    ensure!(
        !args.patterns.case_sensitive,
        "a saved automaton cannot keep --case-sensitive: give that flag to `trawl find`"
    );
    let patterns = PatternSet::read(&args.patterns)?;
    let saved = patterns.for_text()?.save()?;
    if source::is_standard_stream(&args.output) {
        output::print(&saved)?;
    } else {
        std::fs::write(&args.output, saved).with_context(|| args.output.display().to_string())?;
    }
    if patterns.has_names() {
        complain("note: a saved automaton keeps no names, so its patterns will name themselves");
    }
    Ok(())
}

fn complain(message: &str) {
    // If standard error fails too, only the exit status is left to tell.
    let _ = writeln!(io::stderr(), "trawl: {}", output::escape::message(message));
}
