//! `trawl find`: takes the files in turn, and goes on past one that cannot be read.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use trawl::Mode;

use crate::args::{Find, Input};
use crate::formats::sequences::{Layout, Records, Symbols};
use crate::formats::{Fault, sniff, utf16};
use crate::output::{self, Output};
use crate::pattern_set::PatternSet;
use crate::progress::Progress;
use crate::search::Search;
use crate::source::{Source, is_standard_stream};
use crate::{Status, complain};

pub fn run(args: &Find) -> Result<Status> {
    let is_piped = |path: &PathBuf| is_standard_stream(path);
    let mut pattern_files = args.patterns.pattern_file.iter().chain(&args.patterns.automaton);
    ensure!(
        !(pattern_files.any(is_piped) && args.files.iter().any(is_piped)),
        "standard input cannot hold both the patterns and the text: name a file to search"
    );
    let patterns = PatternSet::read(&args.patterns)?;
    ensure!(
        !args.circular || patterns.options().mode == Mode::All,
        "--circular needs --mode all, since no match on a circle comes first"
    );
    if patterns.wants_utf8() {
        complain("note: without --utf8, only ASCII ignores case, and a joker or error is one byte");
    }
    let progress = Progress::new(&args.files, !args.report.no_progress)?;
    let mut output = Output::new(&args.report, args.files.len() > 1, &patterns, &progress)?;
    let mut had_trouble = false;
    let mut search_all = || -> Result<()> {
        for path in &args.files {
            let result = search_file(path, args, &patterns, &mut output, &progress);
            match result {
                Err(error) if error.is::<Fault>() => {
                    had_trouble = true;
                    let flushed = output.flush();
                    progress.make_way(|| complain(&format!("{}: {error}", path.display())));
                    flushed?;
                }
                _ => result.and_then(|()| output.flush())?,
            }
        }
        output.finish()
    };
    match search_all() {
        Err(error) if !output::is_closed_pipe(&error) => Err(error),
        _ if had_trouble => Ok(Status::Trouble),
        _ if output.has_matches() => Ok(Status::Success),
        _ => Ok(Status::NothingFound),
    }
}

/// The content of a file, and its layout unless it is plain text.
fn open(
    path: &Path,
    input: Option<Input>,
    progress: &Progress,
) -> Result<(Source, Option<Layout>), Fault> {
    let mut source = Source::open(path, progress.read.clone())?;
    let order = utf16::order(source.head()).filter(|_| input != Some(Input::Text));
    if let Some(order) = order {
        source = source.decoded(order)?;
    }
    let layout = match input {
        None => sniff::layout(source.head())?,
        Some(Input::Fasta) => Some(Layout::Fasta),
        Some(Input::Fastq) => Some(Layout::Fastq),
        Some(Input::Text) => None,
    };
    if order.is_some() && layout.is_none() {
        return Err(sniff::utf16_text());
    }
    Ok((source, layout))
}

fn search_file(
    path: &Path,
    args: &Find,
    patterns: &PatternSet,
    output: &mut Output,
    progress: &Progress,
) -> Result<()> {
    let (source, layout) = open(path, args.input, progress)?;
    if args.circular && layout.is_none() && !source.head().is_empty() {
        return Err(Fault::new("--circular needs FASTA or FASTQ, and this is plain text").into());
    }
    let automaton =
        if layout.is_some() { patterns.for_sequences()? } else { patterns.for_text()? };
    let name = path.as_os_str().as_encoded_bytes();
    let mut search = Search::new(patterns, automaton, args.threads, progress, output)?;
    search.output.begin_file(name);
    let symbols = if args.input.is_some() { Symbols::Any } else { Symbols::Letters };
    match layout {
        Some(layout) => search.records(Records::new(source, layout, symbols), args.circular),
        None => search.text(source, name),
    }
}
