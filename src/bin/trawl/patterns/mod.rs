//! The patterns of a run, with their names, their origins and their automata.

pub mod hints;
mod strays;

use std::borrow::Cow;
use std::cell::RefCell;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow};
use trawl::{Automaton, Builder, Iupac, Metric, Options};

use crate::args::{self, PatternFormat};
use crate::formats::guess::Doubt;
use crate::formats::patterns::{self, Allowance, Entry, Format, Request};
use crate::formats::sequences::Symbols;
use crate::formats::table::Choices;
use crate::formats::{excerpt, oligo};
use crate::input;
use crate::search::circle::Overlap;

/// What is searched. It decides whether case matters, and how a pattern may be written.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Bytes,
    Sequences(Symbols),
}

pub struct PatternSet<'a> {
    patterns: Vec<Pattern<'a>>,
    options: Options,
    /// What the user said about case, if anything.
    ignore_case: Option<bool>,
    saved: Option<Automaton>,
    /// Each is built when a file first needs it.
    automata: RefCell<Vec<(Subject, Automaton)>>,
    /// The pattern files that might have been read otherwise, and how they were read.
    doubts: Vec<(&'a Path, Doubt, String)>,
}

struct Pattern<'a> {
    entry: Entry,
    allowance: Allowance,
    file: Option<&'a Path>,
}

impl Pattern<'_> {
    fn unnamed(pattern: &[u8], allowance: Allowance) -> Self {
        let entry = Entry { pattern: pattern.to_vec(), ..Entry::default() };
        Self { entry, allowance, file: None }
    }

    fn name(&self) -> &[u8] {
        if self.entry.name.is_empty() { &self.entry.pattern } else { &self.entry.name }
    }

    /// Its file, line and name, for a message.
    fn place(&self) -> String {
        let line = self.file.map(|file| format!("{}: line {}: ", file.display(), self.entry.line));
        format!("{}pattern '{}'", line.unwrap_or_default(), excerpt(self.name()))
    }

    /// `offset` is one in `spelt`, which is shown unless it is what the user wrote.
    fn fault(&self, spelt: &[u8], offset: Option<usize>, reason: &str) -> Error {
        let byte = offset.map(|offset| match spelt == self.entry.pattern {
            true => format!(", byte {}", offset + 1),
            false => format!(", byte {} of '{}'", offset + 1, excerpt(spelt)),
        });
        anyhow!("{}{}: {reason}", self.place(), byte.unwrap_or_default())
    }
}

impl<'a> PatternSet<'a> {
    pub fn read(args: &'a args::Patterns) -> Result<Self> {
        let mut set = Self {
            patterns: Vec::new(),
            options: args.matching.options()?,
            ignore_case: (args.ignore_case || args.case_sensitive).then_some(args.ignore_case),
            saved: None,
            automata: RefCell::default(),
            doubts: Vec::new(),
        };
        if let Some(path) = &args.automaton {
            set.load(path).with_context(|| path.display().to_string())?;
        }
        let allowance = args.matching.max_errors;
        let typed = args.pattern.iter().map(|text| text.as_encoded_bytes());
        set.patterns.extend(typed.map(|text| Pattern::unnamed(text, allowance)));
        for path in &args.pattern_file {
            set.add_file(path, &request(args), allowance)?;
        }
        Ok(set)
    }

    fn load(&mut self, path: &Path) -> Result<()> {
        let saved = Automaton::load(&input::read_whole(path)?)?;
        for number in 0..saved.pattern_count() {
            let (pattern, errors) = saved.pattern(number)?;
            self.patterns.push(Pattern::unnamed(pattern, Allowance::Count(errors)));
        }
        (self.options, self.saved) = (saved.options(), Some(saved));
        Ok(())
    }

    fn add_file(&mut self, path: &'a Path, request: &Request, usual: Allowance) -> Result<()> {
        let file = input::read_whole(path)
            .and_then(|bytes| patterns::read(&bytes, request))
            .with_context(|| path.display().to_string())?;
        self.patterns.extend(file.entries.into_iter().map(|entry| Pattern {
            allowance: entry.errors.unwrap_or(usual),
            entry,
            file: Some(path),
        }));
        self.doubts.push((path, file.doubt, file.reading));
        Ok(())
    }

    pub fn options(&self) -> Options {
        self.options
    }

    /// A pattern with no name is its own.
    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.patterns.iter().map(Pattern::name)
    }

    pub fn has_names(&self) -> bool {
        self.patterns.iter().any(|pattern| !pattern.entry.name.is_empty())
    }

    pub fn is_anchored(&self) -> bool {
        false
    }

    fn most_errors(&self) -> usize {
        let errors = |pattern: &Pattern| pattern.allowance.of(pattern.entry.pattern.len());
        self.patterns.iter().map(errors).max().unwrap_or(0) as usize
    }

    /// How far round a circle a site and what bears on it can reach.
    pub fn overlap(&self) -> Overlap {
        /// A rival may end, and may start, two allowances away.
        const RIVAL_REACH: usize = 4;
        let longest = self.patterns.iter().map(|pattern| pattern.entry.pattern.len()).max();
        let indels = if self.options.metric == Metric::Hamming { 0 } else { self.most_errors() };
        let symbol_bytes = if self.options.utf8 { char::MAX.len_utf8() } else { 1 };
        Overlap {
            site: symbol_bytes * (longest.unwrap_or(0) + indels),
            context: symbol_bytes * (RIVAL_REACH * indels + usize::from(self.options.whole_words)),
        }
    }

    pub fn automaton(&self, subject: Subject) -> Result<Automaton> {
        if let Some((_, built)) = self.automata.borrow().iter().find(|built| built.0 == subject) {
            return Ok(built.clone());
        }
        let automaton = self.build(subject)?;
        self.automata.borrow_mut().push((subject, automaton.clone()));
        Ok(automaton)
    }

    fn build(&self, subject: Subject) -> Result<Automaton> {
        let usual_case = subject != Subject::Bytes || self.options.ignore_case;
        let options = self.options.ignore_case(self.ignore_case.unwrap_or(usual_case));
        let (mut builder, mut is_respelt) = (Builder::new(options), false);
        for pattern in &self.patterns {
            let spelt = self.spelt(pattern, subject);
            let errors = pattern.allowance.of(spelt.len());
            if let Subject::Sequences(symbols) = subject {
                let is_typed = pattern.file.is_none() && self.saved.is_none();
                strays::check(&spelt, errors, is_typed, symbols, &options)
                    .map_err(|(offset, reason)| pattern.fault(&spelt, offset, &reason))?;
            }
            is_respelt |= *spelt != pattern.entry.pattern;
            builder.add(&spelt, errors)?;
        }
        if let Some(saved) = self.saved.as_ref().filter(|s| s.options() == options && !is_respelt) {
            return Ok(saved.clone());
        }
        builder.build().map_err(|error| {
            match error.pattern().map(|number| &self.patterns[number]) {
                Some(pattern) => {
                    pattern.fault(&self.spelt(pattern, subject), error.offset(), error.reason())
                }
                None => error.into(),
            }
        })
    }

    /// The pattern as the library is given it.
    fn spelt<'p>(&self, pattern: &'p Pattern, subject: Subject) -> Cow<'p, [u8]> {
        let Options { iupac, both_strands, joker, .. } = self.options;
        let written = &pattern.entry.pattern;
        let is_oligo = subject != Subject::Bytes || iupac != Iupac::Off || both_strands;
        let is_joker = |byte: u8| joker == Some(byte.into());
        let mut spelt =
            if is_oligo && !is_joker(b' ') { oligo::bare(written) } else { written.into() };
        // Inosine pairs with any base.
        let is_inosine = |byte: &u8| matches!(byte, b'I' | b'i') && !is_joker(*byte);
        if iupac != Iupac::Off && spelt.iter().any(is_inosine) {
            spelt.to_mut().iter_mut().filter(|byte| is_inosine(byte)).for_each(|byte| *byte = b'N');
        }
        spelt
    }
}

fn request(args: &args::Patterns) -> Request {
    Request {
        format: args.pattern_format.map(|format| match format {
            PatternFormat::List => Format::List,
            PatternFormat::Fasta => Format::Fasta,
            PatternFormat::Table => Format::Table,
        }),
        columns: Choices {
            patterns: args.pattern_column.clone(),
            names: args.name_column.clone(),
            errors: args.errors_column.clone(),
        },
        has_motifs: false,
    }
}
