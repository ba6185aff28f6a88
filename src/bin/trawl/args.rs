//! The command line. Doc comments here are the text of `--help`.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, ValueEnum};

use crate::demux::args::Demux;
use crate::formats::table::Column;
use crate::grep::args::Grep;
use crate::matching::Matching;
use crate::pcr::args::Pcr;

const EXIT_STATUS: &str = "Exit status: 0 if something was found, 1 if not, 2 after an error.";

/// Finds many patterns at once in sequence files and text: exactly, with jokers, or with errors
#[derive(Parser)]
#[command(name = "trawl", version, max_term_width = 100)]
pub enum Command {
    /// Print where the patterns occur
    #[command(after_help = EXIT_STATUS)]
    Find(Find),
    /// Write the reads or lines that match
    #[command(after_help = EXIT_STATUS)]
    Grep(Grep),
    /// Sort reads into a file for each barcode
    Demux(Demux),
    /// List the products of primer pairs
    #[command(after_help = EXIT_STATUS)]
    Pcr(Pcr),
    /// Show how the patterns would be searched for
    Explain(Explain),
    /// Write the patterns and options as a saved automaton, for --automaton or the library
    Save(Save),
}

#[derive(Args)]
pub struct Find {
    /// The files to search, plain or packed; "-" is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    pub files: Vec<PathBuf>,
    /// Also find sites that span the origin of a record; they end past its length
    #[arg(long)]
    pub circular: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub patterns: Patterns,
    #[command(flatten)]
    pub report: Report,
}

#[derive(Args)]
pub struct Reading {
    /// What the files are [default: told from their content]
    #[arg(long, value_name = "KIND")]
    pub input: Option<InputKind>,
    /// Threads that search; 0 is one for each core. With more than one, unpacking and writing go on
    /// meanwhile
    #[arg(short = 'j', long, value_name = "N", default_value_t = 1)]
    threads: usize,
}

impl Reading {
    pub fn threads(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, NonZero::get),
            threads => threads,
        }
    }

    /// How much to search at a time. One thread is fastest on what stays in its cache; several need
    /// enough to share.
    pub fn chunk_bytes(&self) -> usize {
        match self.threads() {
            1 => 256 << 10,
            threads => threads.min(16) << 20,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Patterns")]
#[command(group(ArgGroup::new("source").required(true).multiple(true)))]
pub struct Patterns {
    /// A pattern; may be repeated
    #[arg(short, long, group = "source", allow_hyphen_values = true)]
    pub pattern: Vec<OsString>,
    /// A list, a FASTA file, or a table of names and patterns; may be repeated
    #[arg(short = 'f', long, value_name = "FILE", group = "source")]
    pub pattern_file: Vec<PathBuf>,
    /// What the pattern files are [default: told from their content]
    #[arg(long, value_name = "KIND", requires = "pattern_file")]
    pub pattern_format: Option<PatternFormat>,
    /// A table's column of patterns: a heading, or a number from 1
    #[arg(long, value_name = "COLUMN", requires = "pattern_file")]
    pub pattern_column: Option<Column>,
    /// Its column of names
    #[arg(long, value_name = "COLUMN", requires = "pattern_file")]
    pub name_column: Option<Column>,
    /// Its column of the errors allowed to each pattern; -k holds for an empty cell
    #[arg(long, value_name = "COLUMN", requires = "pattern_file")]
    pub errors_column: Option<Column>,
    /// A saved automaton, which brings its own patterns and matching options
    #[arg(short, long, value_name = "FILE", group = "source")]
    #[arg(conflicts_with_all = ["pattern", "pattern_file", "Matching"])]
    pub automaton: Option<PathBuf>,
    /// Ignore case [default in sequences]
    #[arg(short, long, overrides_with = "case_sensitive")]
    pub ignore_case: bool,
    /// Tell upper case from lower [default in plain text]
    #[arg(short = 's', long)]
    pub case_sensitive: bool,
    #[command(flatten)]
    pub matching: Matching,
}

impl Patterns {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.pattern_file.iter().chain(&self.automaton)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Report {
    /// Tables and alignments count from 1 and include the end; BED and JSON Lines count from 0 and
    /// exclude it [default: alignment on a terminal, else table]
    #[arg(long)]
    pub format: Option<Format>,
    /// Add the matched text, as it stands on the forward strand
    #[arg(long)]
    pub matched: bool,
    /// Add the alignment as a CIGAR, with the pattern as the query
    #[arg(long)]
    pub cigar: bool,
    /// Never show a progress bar
    #[arg(long)]
    pub no_progress: bool,
}

#[derive(Args)]
pub struct Explain {
    /// What to print
    #[arg(long, value_name = "WHAT", default_value = "plan")]
    pub show: Topic,
    /// Tell each step that the textbook engines take to build, and to search this text
    #[arg(long, value_name = "TEXT", conflicts_with = "show", allow_hyphen_values = true)]
    pub trace: Option<OsString>,
    /// Print those steps, for this text, as a page to step through in a browser
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["show", "trace"])]
    pub html: Option<OsString>,
    #[command(flatten)]
    pub patterns: Patterns,
}

#[derive(Args)]
pub struct Save {
    /// The file to write; "-" is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub patterns: Patterns,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum InputKind {
    Fasta,
    Fastq,
    Genbank,
    Embl,
    Text,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum PatternFormat {
    List,
    Fasta,
    Table,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Tab-separated, with a header; from 1, end included
    Table,
    /// Record, start, end, pattern, distance, strand; from 0, end excluded
    Bed,
    /// An object a line; from 0, end excluded
    Jsonl,
    /// The number of matches of each pattern
    Counts,
    /// Each pattern over its match; from 1, end included
    Alignment,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Topic {
    /// The engines that the planner chose, and why
    Plan,
    /// The size and shape of the textbook automaton
    Figures,
    /// Its vertices, edges and links
    Automaton,
    /// The same as JSON
    Json,
    /// The same as a drawing for Graphviz
    Dot,
}
