//! The patterns of a run, and an automaton for each kind of file in which they are searched for.

use std::borrow::Cow;
use std::cell::RefCell;
use std::path::Path;

use anyhow::{Error, Result};
use trawl::{Anchor, Automaton, Builder, Iupac, Motif, Options, Syntax};

use super::flags::Flags;
use super::notation::{self, ExactParts};
use super::pattern::Pattern;
use super::{impossible, prosite};
use crate::formats::patterns::Remark;
use crate::formats::sequences::Symbols;
use crate::formats::{Fault, MaxErrors};
use crate::input::Subject;

/// The flags of `trawl grep` that affect its patterns. Each also makes some notes needless.
#[derive(Clone, Copy, Debug, Default)]
pub struct GrepFlags {
    /// `-F`: pattern files are raw lines, and nothing in a pattern is meant as syntax.
    pub fixed_strings: bool,
    /// `--bytes`: text is read by bytes on purpose.
    pub bytes: bool,
}

/// The patterns and matching options of a run. Patterns have the numbers that matches report.
#[derive(Clone, Debug, Default)]
pub struct PatternSet<'a> {
    pub(super) patterns: Vec<Pattern<'a>>,
    /// The options as the user gave them. Each automaton adapts case, UTF-8 and syntax.
    pub(super) options: Options,
    pub(super) exact: ExactParts,
    pub(super) grep_flags: GrepFlags,
    /// What the user said about case, if anything.
    pub(super) ignore_case: Option<bool>,
    /// Whether the user has named the format or the column of the pattern files.
    pub(super) is_format_given: bool,
    /// Whether the patterns are adapters, which may run over the end of a record.
    pub(super) may_overhang: bool,
    /// The flags that an error's advice may name, if the subcommand lacks the matching flags.
    pub(super) only_flags: Option<Flags>,
    /// Whether the patterns come from a saved automaton.
    pub(super) is_saved: bool,
    /// How each pattern file was read.
    pub(super) remarks: Vec<(&'a Path, Remark)>,
    /// Each automaton is built when a file first needs it.
    pub(super) automata: RefCell<Vec<(Subject, Automaton)>>,
}

impl PatternSet<'_> {
    /// The matching options, before they are adapted to a kind of file.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Gives access to the options, for changes before the first automaton is built.
    pub fn options_mut(&mut self) -> &mut Options {
        debug_assert!(self.automata.get_mut().is_empty());
        &mut self.options
    }

    /// A pattern's text, before any exact parts are added.
    pub fn pattern(&self, number: usize) -> &[u8] {
        &self.patterns[number].text
    }

    /// The number of the first piece of the same written pattern, which is usually `number` itself.
    /// A very long reference for `--kmers` is searched for in several pieces, and so is a PROSITE
    /// pattern like `M-[G>]`. Pieces have consecutive numbers and one name.
    pub fn first_piece(&self, number: usize) -> usize {
        number - self.patterns[number].earlier_pieces as usize
    }

    /// A pattern's file, line and name, for a message.
    pub fn place(&self, number: usize) -> String {
        self.patterns[number].place()
    }

    /// The patterns' names. A pattern that was given none is named by its text.
    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.patterns.iter().map(Pattern::name)
    }

    /// Whether any pattern has a name other than its text.
    pub fn has_names(&self) -> bool {
        self.patterns.iter().any(|pattern| !pattern.name.is_empty())
    }

    /// Whether any pattern has a limit of errors other than 0.
    pub fn allows_errors(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.max_errors != MaxErrors::Count(0))
    }

    /// The anchor that each pattern has through its own `^` and `$`.
    pub fn own_anchors(&self) -> impl Iterator<Item = Anchor> {
        self.patterns.iter().map(|pattern| match self.options.syntax {
            Syntax::Motif => {
                Motif::parse(&pattern.text, &self.options).map_or(Anchor::None, |m| m.anchor())
            }
            _ => Anchor::None,
        })
    }

    /// The automaton for a kind of file. It fails if a pattern is invalid, or cannot occur there.
    pub fn automaton(&self, subject: Subject) -> Result<Automaton> {
        if let Some((_, built)) = self.automata.borrow().iter().find(|built| built.0 == subject) {
            return Ok(built.clone());
        }
        let automaton = self.build(subject)?;
        self.automata.borrow_mut().push((subject, automaton.clone()));
        Ok(automaton)
    }

    fn build(&self, subject: Subject) -> Result<Automaton> {
        let usual_case = matches!(subject, Subject::Sequences(_)) || self.options.ignore_case;
        let mut as_written = self.options.ignore_case(self.ignore_case.unwrap_or(usual_case));
        as_written.utf8 |= subject == Subject::Characters && self.can_be_utf8();
        let options =
            if self.exact.are_any() { as_written.syntax(Syntax::Motif) } else { as_written };
        let mut builder = Builder::new(options);
        for pattern in &self.patterns {
            let text = self.rewrite(pattern, subject, &as_written)?;
            let errors = match pattern.max_errors {
                MaxErrors::Rate(rate) if rate == options.error_rate => Ok(0),
                own => notation::error_count(own, &text, &options),
            };
            let added = errors.and_then(|errors| builder.add(&text, errors));
            added.map_err(|error| self.explain(pattern, &text, &error))?;
        }
        builder.build().or_else(|error| {
            let Some(number) = error.pattern() else { return Err(error.into()) };
            let pattern = &self.patterns[number];
            Err(self.explain(pattern, &self.rewrite(pattern, subject, &as_written)?, &error))
        })
    }

    /// Whether the options and patterns allow a text to be read by characters.
    fn can_be_utf8(&self) -> bool {
        let Options { iupac, both_strands, joker, joker_except, .. } = self.options;
        (iupac, both_strands) == (Iupac::Off, false)
            && [joker, joker_except].iter().flatten().all(char::is_ascii)
            && self.patterns.iter().all(|pattern| str::from_utf8(&pattern.text).is_ok())
    }

    /// The text that the library is given for a pattern.
    fn rewrite<'p>(
        &self,
        pattern: &'p Pattern,
        subject: Subject,
        options: &Options,
    ) -> Result<Cow<'p, [u8]>> {
        let bare = notation::bare(&pattern.text, subject, options);
        if let Subject::Sequences(symbols) = subject {
            self.refuse_impossible(pattern, &bare, symbols, options)?;
        }
        let with_parts = self.exact.add_to(bare.clone(), options);
        with_parts.map_err(|error| self.explain(pattern, &bare, &error))
    }

    /// Fails if a pattern cannot occur in a sequence. `bare` is its text without an oligo's marks.
    fn refuse_impossible(
        &self,
        pattern: &Pattern,
        bare: &[u8],
        symbols: Symbols,
        options: &Options,
    ) -> Result<()> {
        // This early exit keeps a genome from being parsed. The compiler vectorises the test.
        if bare.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
            return Ok(());
        }
        let refuse = |offset, fault| Err(pattern.error(bare, offset, &self.message(fault)));
        let is_typed = pattern.origin.is_none();
        if is_typed && !self.is_saved && impossible::is_file_name(bare) {
            return refuse(
                None,
                Fault::new("this is a file's name").advise("give a pattern file to -f"),
            );
        }
        let may_have_gaps = is_typed || self.is_format_given || options.kmer_length > 0;
        let has_joker = bare.iter().any(|&byte| options.joker == Some(byte.into()));
        if let Some(fault) = impossible::two_oligos(bare, may_have_gaps).filter(|_| !has_joker) {
            return refuse(None, fault);
        }
        let explain = |error| self.explain(pattern, bare, &error);
        let motif = Motif::parse(bare, options).map_err(explain)?;
        let errors = notation::error_count(pattern.max_errors, bare, options).map_err(explain)?;
        match impossible::foreign_symbol(bare, &motif, errors, symbols, options.utf8) {
            Some((at, fault))
                if pattern.name.is_empty() && impossible::may_be_for_headers(bare) =>
            {
                refuse(Some(at), fault.advise("to search the headers too, add --input text"))
            }
            Some((at, fault)) => refuse(Some(at), fault),
            None => Ok(()),
        }
    }

    /// Words the library's refusal of a pattern, which it was given as `text`.
    fn explain(&self, pattern: &Pattern, text: &[u8], error: &trawl::Error) -> Error {
        let advice = match error.kind() {
            trawl::ErrorKind::Limit if text.len() > trawl::MAX_PATTERN_BYTES => {
                "; to find what shares a stretch with it, add --kmers"
            }
            _ if prosite::is_likely(&pattern.text) => "; --prosite reads PROSITE's notation",
            _ => "",
        };
        let advice = if self.only_flags.is_none() { advice } else { "" };
        pattern.error(text, error.offset(), &format!("{}{advice}", error.reason()))
    }

    /// The text of a fault, without advice that names a flag which the subcommand lacks.
    pub(super) fn message(&self, fault: Fault) -> String {
        let is_possible = |advice: &str| self.only_flags.is_none_or(|only| only.has_all_in(advice));
        fault.keep_advice(is_possible).to_string()
    }
}

/// Whether any of an automaton's patterns is anchored, by the options or by its own `^` or `$`.
pub fn is_anchored(automaton: &Automaton) -> bool {
    let options = automaton.options();
    let has_own_anchor = |number| {
        let motif = automaton.pattern(number).and_then(|(text, _)| Motif::parse(text, &options));
        motif.is_ok_and(|motif| motif.anchor() != Anchor::None)
    };
    options.anchor != Anchor::None
        || (options.syntax == Syntax::Motif && (0..automaton.pattern_count()).any(has_own_anchor))
}
