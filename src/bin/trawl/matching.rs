//! A flag for each of the library's options. Doc comments here are the text of `--help`.

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use trawl::Options;

use crate::formats::patterns::Allowance;

#[derive(Args)]
#[command(next_help_heading = "Matching")]
pub struct Matching {
    /// Allow so many substitutions, insertions and deletions, or a share of the length such as 10%
    #[arg(short = 'k', long, value_name = "ERRORS", default_value = "0")]
    pub max_errors: Allowance,
    /// Allow only substitutions
    #[arg(long)]
    hamming: bool,
    /// Report every end of a site with errors, and not only the best
    #[arg(long)]
    all_ends: bool,
    /// Also search for each pattern's reverse complement
    #[arg(short, long)]
    both_strands: bool,
    /// Read letters as IUPAC codes for sets of bases
    #[arg(long, value_name = "RULE", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "strict")]
    iupac: Option<Iupac>,
    /// The symbol that stands for any one symbol
    #[arg(long, value_name = "SYMBOL")]
    joker: Option<char>,
    /// A symbol that the joker does not match
    #[arg(long, value_name = "SYMBOL", requires = "joker")]
    joker_except: Option<char>,
    /// Find only whole words
    #[arg(short, long)]
    whole_words: bool,
    /// Take characters as the symbols, and not bytes; positions still count bytes
    #[arg(long, conflicts_with_all = ["iupac", "both_strands"])]
    utf8: bool,
    /// Every match, or a choice of matches that do not overlap
    #[arg(long, default_value = "all")]
    mode: Mode,
    /// The engines that search; the results are the same
    #[arg(long, default_value = "fastest")]
    engine: Engine,
    /// The widest vectors to use; the results are the same
    #[arg(long, default_value = "best")]
    simd: Simd,
    /// The memory that building the automaton may use
    #[arg(long, value_name = "BYTES", default_value_t = Options::default().memory_limit)]
    memory_limit: u64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Iupac {
    /// A letter of the text must lie within the pattern's, so N in the text matches only N
    Strict,
    /// The two letters must share a base
    Loose,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mode {
    All,
    Earliest,
    LeftmostFirst,
    LeftmostLongest,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    Fastest,
    Textbook,
}

#[derive(Clone, Copy, ValueEnum)]
enum Simd {
    Best,
    Baseline,
    #[value(name = "256")]
    Max256,
}

impl Matching {
    pub fn options(&self) -> Result<Options> {
        for symbol in [self.joker, self.joker_except].into_iter().flatten() {
            ensure!(self.utf8 || symbol.is_ascii(), "'{symbol}' is not a single byte: add --utf8");
        }
        let mut options = Options::default();
        if self.hamming {
            options.metric = trawl::Metric::Hamming;
        }
        if self.all_ends {
            options.edit_ends = trawl::EditEnds::All;
        }
        options.both_strands = self.both_strands;
        options.iupac = match self.iupac {
            None => trawl::Iupac::Off,
            Some(Iupac::Strict) => trawl::Iupac::Strict,
            Some(Iupac::Loose) => trawl::Iupac::Loose,
        };
        options.joker = self.joker;
        options.joker_except = self.joker_except;
        options.whole_words = self.whole_words;
        options.utf8 = self.utf8;
        options.mode = match self.mode {
            Mode::All => trawl::Mode::All,
            Mode::Earliest => trawl::Mode::Earliest,
            Mode::LeftmostFirst => trawl::Mode::LeftmostFirst,
            Mode::LeftmostLongest => trawl::Mode::LeftmostLongest,
        };
        options.engine = match self.engine {
            Engine::Fastest => trawl::Engine::Fastest,
            Engine::Textbook => trawl::Engine::Textbook,
        };
        options.simd = match self.simd {
            Simd::Best => trawl::Simd::Best,
            Simd::Baseline => trawl::Simd::Baseline,
            Simd::Max256 => trawl::Simd::Max256,
        };
        options.memory_limit = self.memory_limit;
        Ok(options)
    }
}
