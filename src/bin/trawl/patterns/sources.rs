//! The constructors of `PatternSet`, one for each way in which a subcommand takes its patterns.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use trawl::{Builder, Iupac, Metric, Options, Syntax};

use super::args::PatternArgs;
use super::flags::Flags;
use super::notation::{self, ExactParts};
use super::pattern::Pattern;
use super::set::{GrepFlags, PatternSet};
use super::{pieces, prosite};
use crate::formats::letters::{is_degenerate_base, is_plain_base, split_indexes};
use crate::formats::patterns::{self, PatternFile, PatternFormat, Request};
use crate::formats::sequences::Symbols;
use crate::formats::{Fault, MaxErrors, excerpt};
use crate::input::{self, InputArgs, Subject};

const SEQUENCES: Subject = Subject::Sequences(Symbols::Letters);

impl<'a> PatternSet<'a> {
    /// Reads the patterns that the flags give. A pattern file without patterns is refused.
    pub fn read(args: &'a PatternArgs) -> Result<Self> {
        Self::read_with(args, &args.request(), false)
    }

    /// Like `read`, except that a pattern file may be empty, as in GNU grep.
    pub fn read_for_grep(args: &'a PatternArgs, grep_flags: GrepFlags) -> Result<Self> {
        let mut request = args.request();
        if grep_flags.fixed_strings && request.format.is_none() && request.columns.is_empty() {
            request.format = Some(PatternFormat::RawLines);
        }
        Ok(Self { grep_flags, ..Self::read_with(args, &request, true)? })
    }

    /// Reads the barcodes of samples. If the samples have two indexes, in two columns or joined by
    /// `+` or `-`, the second set holds the second indexes, in the same order and with the same
    /// names.
    pub fn read_sample_sheet(args: &'a PatternArgs) -> Result<(Self, Option<Self>)> {
        let request = Request { is_sample_sheet: true, ..args.request() };
        let set = Self::read_with(args, &request, false)?;
        let has_two = |pattern: &&Pattern| split_indexes(&pattern.text).is_some();
        let Some(dual) = set.patterns.iter().find(has_two).filter(|_| !set.is_saved) else {
            return Ok((set, None));
        };
        let (mut firsts, mut seconds) = (Vec::new(), Vec::new());
        for pattern in &set.patterns {
            let Some([first, second]) = split_indexes(&pattern.text) else {
                let (place, other) = (pattern.place(), excerpt(dual.name()));
                bail!("{place}: it has one index, but '{other}' has two: sort these in two runs");
            };
            firsts.push(pattern.with_text(first.into()));
            seconds.push(pattern.with_text(second.into()));
        }
        let first = Self { patterns: firsts, ..set };
        let second = Self { patterns: seconds, remarks: Vec::new(), ..first.clone() };
        Ok((first, Some(second)))
    }

    /// The same set with each pattern replaced by its reverse complement.
    pub fn reverse_complement(&self) -> Result<Self> {
        let reverse = |pattern: &Pattern<'a>| {
            let bare = notation::bare(&pattern.text, SEQUENCES, &self.options);
            let is_reversible = |&byte: &u8| {
                is_plain_base(byte)
                    || is_degenerate_base(byte)
                    || self.options.joker == Some(byte.into())
            };
            match bare.iter().position(|byte| !is_reversible(byte)) {
                Some(at) => Err(pattern.error(&bare, Some(at), "only bases can be reversed")),
                None => Ok(pattern.with_text(trawl::reverse_complement(&bare).collect())),
            }
        };
        let patterns = self.patterns.iter().map(reverse).collect::<Result<_>>()?;
        Ok(Self { patterns, automata: Default::default(), ..self.clone() })
    }

    /// Reads primer pairs. Pattern 2n is a pair's forward primer and pattern 2n + 1 its reverse
    /// primer, and both have the pair's name. A pair with alternative primers is repeated for each
    /// combination of them.
    pub fn of_primer_pairs(
        files: &'a [PathBuf],
        max_errors: MaxErrors,
        exact_end: usize,
    ) -> Result<Self> {
        let options =
            Options::default().metric(Metric::Hamming).iupac(Iupac::Strict).both_strands(true);
        let exact = ExactParts { end: exact_end, ..ExactParts::default() };
        let mut set = Self { exact, ..Self::without_matching_flags(options) };
        for path in files {
            set.add_file(path, patterns::read_primer_pairs, max_errors, false)?;
        }
        set.share_error_rate(max_errors);
        Ok(set)
    }

    /// Reads adapters, which are IUPAC sequences with an optional `^` before or `$` after them.
    /// They are converted to upper case. There may be none.
    pub fn of_adapters(
        typed: &[OsString],
        files: &'a [PathBuf],
        max_errors: MaxErrors,
        options: Options,
    ) -> Result<Self> {
        let mut set = Self { may_overhang: true, ..Self::without_matching_flags(options) };
        set.add_typed(typed, max_errors);
        for path in files {
            let read = |bytes: &[u8]| patterns::read(bytes, &Request::default());
            set.add_file(path, read, max_errors, false)?;
        }
        for adapter in &mut set.patterns {
            let text = &adapter.text;
            let (start, rest) = text.split_at(text.starts_with(b"^").into());
            let (oligo, end) = rest.split_at(rest.len() - usize::from(rest.ends_with(b"$")));
            let bases = notation::bare(oligo, SEQUENCES, &options).to_ascii_uppercase();
            let is_base = |byte: u8| is_plain_base(byte) || is_degenerate_base(byte);
            if let Some(at) = bases.iter().position(|&byte| !is_base(byte)) {
                let shown = excerpt(&bases[at..]).chars().next().unwrap_or_default();
                let reason = format!("an adapter is an IUPAC sequence, and '{shown}' is no base");
                return Err(adapter.error(&bases, Some(at), &reason));
            }
            if !(start.is_empty() && end.is_empty()) {
                set.options.syntax = Syntax::Motif;
            }
            *adapter = adapter.with_text([start, &bases, end].concat());
        }
        set.share_error_rate(max_errors);
        Ok(set)
    }

    /// An empty set for a subcommand that fixes the options itself.
    fn without_matching_flags(options: Options) -> Self {
        Self { options, only_flags: Some(Flags::of::<InputArgs>()), ..Self::default() }
    }

    fn read_with(args: &'a PatternArgs, request: &Request, allows_empty: bool) -> Result<Self> {
        let (options, max_errors) = (args.matching.options()?, args.matching.max_errors);
        let mut set = Self {
            options,
            exact: ExactParts::new(&args.matching, &options)?,
            ignore_case: (args.ignore_case || args.case_sensitive).then_some(args.ignore_case),
            is_format_given: request.format.is_some() || request.columns.patterns.is_some(),
            ..Self::default()
        };
        if let Some(path) = &args.automaton {
            set.load(path).with_context(|| path.display().to_string())?;
            return Ok(set);
        }
        set.add_typed(&args.pattern, max_errors);
        for path in &args.pattern_file {
            set.add_file(path, |bytes| patterns::read(bytes, request), max_errors, allows_empty)?;
        }
        if args.matching.prosite {
            set.replace_by_pieces(translate_prosite)?;
        }
        let is_too_long = |pattern: &Pattern| pattern.text.len() > trawl::MAX_PATTERN_BYTES;
        if options.kmer_length > 0 && set.patterns.iter().any(is_too_long) {
            set.replace_by_pieces(|pattern| cut_reference(pattern, options.kmer_length))?;
        }
        set.share_error_rate(max_errors);
        Ok(set)
    }

    fn load(&mut self, path: &Path) -> Result<()> {
        let saved = Builder::load(&input::read_whole(path)?)?;
        (self.options, self.is_saved) = (saved.options(), true);
        self.patterns.extend(saved.patterns().map(|(text, own_errors)| {
            match (own_errors, self.options.error_rate) {
                (0, rate @ 1..) => Pattern::unnamed(text, MaxErrors::Rate(rate)),
                _ => Pattern::unnamed(text, MaxErrors::Count(own_errors)),
            }
        }));
        Ok(())
    }

    fn add_typed(&mut self, typed: &[OsString], max_errors: MaxErrors) {
        let texts = typed.iter().map(|text| text.as_encoded_bytes());
        self.patterns.extend(texts.map(|text| Pattern::unnamed(text, max_errors)));
    }

    fn add_file(
        &mut self,
        path: &'a Path,
        read: impl Fn(&[u8]) -> Result<PatternFile, Fault>,
        max_errors: MaxErrors,
        allows_empty: bool,
    ) -> Result<()> {
        let file = input::read_whole(path).and_then(|bytes| read(&bytes));
        let PatternFile { entries, remarks } =
            file.map_err(|fault| anyhow!("{}: {}", path.display(), self.message(fault)))?;
        ensure!(
            allows_empty || !entries.is_empty(),
            "{}: the file holds no patterns",
            path.display()
        );
        let patterns = entries.into_iter().map(|entry| Pattern::of_entry(entry, path, max_errors));
        self.patterns.extend(patterns);
        self.remarks.extend(remarks.into_iter().map(|remark| (path, remark)));
        Ok(())
    }

    /// Replaces each pattern by the pieces that `split` makes of it.
    fn replace_by_pieces(
        &mut self,
        split: impl Fn(&Pattern<'a>) -> Result<Vec<Pattern<'a>>>,
    ) -> Result<()> {
        for whole in std::mem::take(&mut self.patterns) {
            let pieces = (0..).zip(split(&whole)?);
            self.patterns
                .extend(pieces.map(|(earlier_pieces, it)| Pattern { earlier_pieces, ..it }));
        }
        Ok(())
    }

    /// Leaves `-k N%` to the library's error rate, unless a table has given some pattern another
    /// limit. The library would allow that pattern the greater of the two.
    fn share_error_rate(&mut self, usual: MaxErrors) {
        if let MaxErrors::Rate(rate) = usual
            && self.patterns.iter().all(|pattern| pattern.max_errors == usual)
        {
            self.options.error_rate = rate;
        }
    }
}

fn translate_prosite<'a>(pattern: &Pattern<'a>) -> Result<Vec<Pattern<'a>>> {
    let motifs = prosite::translate(&pattern.text)
        .map_err(|error| pattern.error(&pattern.text, Some(error.offset), error.reason))?;
    Ok(motifs.into_iter().map(|motif| pattern.with_text(motif)).collect())
}

fn cut_reference<'a>(reference: &Pattern<'a>, kmer_length: u32) -> Result<Vec<Pattern<'a>>> {
    let text = &reference.text;
    let ranges =
        pieces::cut(text, kmer_length as usize, trawl::MAX_PATTERN_BYTES).ok_or_else(|| {
            reference.error(
                text,
                None,
                "it is too long, and has too few letters to be cut into pieces",
            )
        })?;
    Ok(ranges.into_iter().map(|range| reference.with_text(text[range].into())).collect())
}
