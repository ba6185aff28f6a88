//! The patterns of a run, with their names, their origins and their automata.

use std::cell::OnceCell;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow};
use trawl::{Automaton, Builder, Options};

use crate::args::{self, PatternFormat};
use crate::formats::patterns::{self, Entry, Format};
use crate::source;

pub struct PatternSet<'a> {
    patterns: Vec<Pattern<'a>>,
    options: Options,
    /// What the user said about case, if anything.
    ignore_case: Option<bool>,
    /// One that tells case apart and one that ignores it, each built when a file first needs it.
    automata: [OnceCell<Automaton>; 2],
    /// The most bytes in a pattern, and the most errors allowed to one.
    pub longest: usize,
    pub most_errors: usize,
}

struct Pattern<'a> {
    entry: Entry,
    errors: u32,
    file: Option<&'a Path>,
}

impl<'a> Pattern<'a> {
    fn unnamed(pattern: &[u8], errors: u32) -> Self {
        let entry = Entry { name: Vec::new(), pattern: pattern.to_vec(), line: 0 };
        Self { entry, errors, file: None }
    }

    fn name(&self) -> &[u8] {
        if self.entry.name.is_empty() { &self.entry.pattern } else { &self.entry.name }
    }

    fn fault(&self, offset: Option<usize>, reason: &str) -> Error {
        const SHOWN_BYTES: usize = 60;
        let place = self.file.map(|file| format!("{}: line {}: ", file.display(), self.entry.line));
        let name = String::from_utf8_lossy(&self.name()[..self.name().len().min(SHOWN_BYTES)]);
        let more = if self.name().len() > SHOWN_BYTES { "..." } else { "" };
        let byte = offset.map(|offset| format!(", byte {}", offset + 1)).unwrap_or_default();
        anyhow!("{}pattern '{name}{more}'{byte}: {reason}", place.unwrap_or_default())
    }
}

impl<'a> PatternSet<'a> {
    pub fn read(args: &'a args::Patterns) -> Result<Self> {
        let mut automata = [OnceCell::new(), OnceCell::new()];
        let (patterns, options) = match &args.automaton {
            None => (read_patterns(args)?, args.matching.options()?),
            Some(path) => {
                let saved = load(path).with_context(|| path.display().to_string())?;
                let patterns = (0..saved.pattern_count()).map(|number| {
                    saved.pattern(number).map(|(pattern, errors)| Pattern::unnamed(pattern, errors))
                });
                let (patterns, options) = (patterns.collect::<Result<_, _>>()?, saved.options());
                automata[usize::from(options.ignore_case)] = saved.into();
                (patterns, options)
            }
        };
        let most = |size: fn(&Pattern) -> usize| patterns.iter().map(size).max().unwrap_or(0);
        Ok(Self {
            longest: most(|pattern| pattern.entry.pattern.len()),
            most_errors: most(|pattern| pattern.errors as usize),
            ignore_case: (args.ignore_case || args.case_sensitive).then_some(args.ignore_case),
            patterns,
            options,
            automata,
        })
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

    /// Whether case, errors or jokers would go by bytes where the user likely means characters.
    pub fn wants_utf8(&self) -> bool {
        let Options { utf8, joker, ignore_case, .. } = self.options;
        let is_wide = |bytes: &[u8]| !bytes.is_ascii() && str::from_utf8(bytes).is_ok();
        !utf8
            && (self.ignore_case.unwrap_or(ignore_case) || self.most_errors > 0 || joker.is_some())
            && self.patterns.iter().any(|pattern| is_wide(&pattern.entry.pattern))
    }

    pub fn for_text(&self) -> Result<&Automaton> {
        self.automaton(self.ignore_case.unwrap_or(self.options.ignore_case))
    }

    /// Refuses the marks of a mistyped or misread pattern, which would silently match nothing.
    pub fn for_sequences(&self) -> Result<&Automaton> {
        let is_stray = |&byte: &u8| {
            (!byte.is_ascii_graphic() || b",;'\"".contains(&byte))
                && self.options.joker != Some(byte.into())
                && (byte.is_ascii() || !self.options.utf8)
        };
        for pattern in &self.patterns {
            if let Some(offset) = pattern.entry.pattern.iter().position(is_stray) {
                let byte = pattern.entry.pattern[offset].escape_ascii();
                let reason = format!("'{byte}' is not a sequence letter: remove it");
                return Err(pattern.fault(Some(offset), &reason));
            }
        }
        self.automaton(self.ignore_case.unwrap_or(true))
    }

    fn automaton(&self, ignore_case: bool) -> Result<&Automaton> {
        let cell = &self.automata[usize::from(ignore_case)];
        if let Some(automaton) = cell.get() {
            return Ok(automaton);
        }
        let mut options = self.options;
        options.ignore_case = ignore_case;
        let mut builder = Builder::new(options);
        for pattern in &self.patterns {
            builder.add(&pattern.entry.pattern, pattern.errors)?;
        }
        let automaton = builder.build().map_err(|error| match error.pattern() {
            Some(number) => self.patterns[number].fault(error.offset(), error.reason()),
            None => error.into(),
        })?;
        Ok(cell.get_or_init(|| automaton))
    }
}

fn load(path: &Path) -> Result<Automaton> {
    Ok(Automaton::load(&source::read_whole(path)?)?)
}

fn read_patterns(args: &args::Patterns) -> Result<Vec<Pattern<'_>>> {
    let errors = args.matching.max_errors;
    let format = args.pattern_format.map(|format| match format {
        PatternFormat::List => Format::List,
        PatternFormat::Fasta => Format::Fasta,
        PatternFormat::Table => Format::Table,
    });
    let typed = args.pattern.iter();
    let mut all: Vec<_> =
        typed.map(|text| Pattern::unnamed(text.as_encoded_bytes(), errors)).collect();
    for path in &args.pattern_file {
        let entries = source::read_whole(path)
            .and_then(|bytes| patterns::read(&bytes, format))
            .with_context(|| path.display().to_string())?;
        all.extend(entries.into_iter().map(|entry| Pattern { entry, errors, file: Some(path) }));
    }
    Ok(all)
}
