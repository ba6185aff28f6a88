//! The `trawl` command; docs/command.md is its manual.
//!
//! A subcommand reads its `patterns`, opens each file as an `input`, parses it with `formats`,
//! takes it through the library, and writes to a `sink`. `run` holds what they share on the way.

mod args;
mod batch;
mod demux;
mod escape;
mod explain;
mod find;
mod formats;
mod grep;
mod input;
mod matching;
mod memory;
mod patterns;
mod pcr;
mod progress;
mod reads;
mod run;
mod search;
mod sink;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use args::{Command, Save};
use patterns::{PatternSet, Subject};

/// The exit statuses of grep.
#[derive(Clone, Copy)]
enum Status {
    Success = 0,
    NothingFound = 1,
    Trouble = 2,
}

fn main() -> ExitCode {
    // On Windows, asking also makes the console show colours in place of their codes.
    console::colors_enabled();
    let result = match Command::parse() {
        Command::Find(args) => find::run(&args),
        Command::Grep(args) => grep::run(args),
        Command::Demux(args) => demux::run(&args),
        Command::Pcr(args) => pcr::run(&args),
        Command::Explain(args) => explain::run(&args).map(|()| Status::Success),
        Command::Save(args) => save(&args).map(|()| Status::Success),
    };
    let status = result.unwrap_or_else(|error| {
        if sink::is_closed_pipe(&error) {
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
    sink::guard::refuse_inputs(&[&args.output], &args.patterns.pattern_file)?;
    let patterns = PatternSet::read(&args.patterns)?;
    let saved = patterns.automaton(Subject::Bytes)?.save()?;
    if input::is_standard_stream(&args.output) {
        sink::print(&saved)?;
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
    let _ = writeln!(io::stderr(), "trawl: {}", escape::message(message));
}
