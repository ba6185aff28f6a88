//! Lists of byte strings that are stored in one buffer: the caller's columns, patterns and codes.

use std::ops::Range;

use super::Motif;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{MAX_PATTERNS, MAX_TOTAL_BYTES};
use crate::memory::{self, MemoryBudget, bytes_of};
use crate::options::Options;

/// A caller's strings, laid out as in an Arrow column: string i is `bytes[offsets[i]..offsets[i +
/// 1]]`. The offsets have been checked to be in order and in range.
#[derive(Clone, Copy, Debug)]
pub struct StringColumn<'a> {
    bytes: &'a [u8],
    offsets: &'a [u64],
}

impl<'a> StringColumn<'a> {
    pub fn new(bytes: &'a [u8], offsets: &'a [u64]) -> Result<Self> {
        if !offsets.is_sorted() || offsets.last().is_some_and(|&end| end > bytes.len() as u64) {
            return Err(Error::argument("offsets must not fall, nor pass the end of the bytes"));
        }
        Ok(Self { bytes, offsets: if offsets.is_empty() { &[0] } else { offsets } })
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn get(&self, index: usize) -> &'a [u8] {
        &self.bytes[self.offsets[index] as usize..self.offsets[index + 1] as usize]
    }

    /// The bytes of all the strings.
    fn joined(&self) -> &'a [u8] {
        &self.bytes[self.offsets[0] as usize..self.offsets[self.len()] as usize]
    }
}

const _: () = assert!(2 * MAX_TOTAL_BYTES <= u32::MAX as usize, "both strands must fit an offset");

/// An owned list of strings.
#[derive(Clone, Debug)]
pub struct Strings {
    pub bytes: Vec<u8>,
    /// Where each string starts, and the last one ends. It is empty once `compact` has found that
    /// all strings have one length.
    pub offsets: Vec<u32>,
    /// The length of every string if `offsets` is empty, and otherwise 0.
    width: usize,
}

impl Default for Strings {
    fn default() -> Self {
        Self { bytes: Vec::new(), offsets: vec![0], width: 0 }
    }
}

impl Strings {
    /// Appends a string. The caller must have reserved the memory, since this cannot report a
    /// failure.
    pub fn push(&mut self, string: impl Iterator<Item = u8>) {
        debug_assert_eq!(self.width, 0, "a compacted list cannot grow");
        self.bytes.extend(string);
        self.offsets.push(self.bytes.len() as u32);
    }

    /// The length that all strings have, if there are any and it is not 0.
    fn common_width(&self) -> Option<usize> {
        let mut lengths = self.offsets.windows(2).map(|pair| (pair[1] - pair[0]) as usize);
        lengths.next().filter(|&first| first > 0 && lengths.all(|len| len == first))
    }

    /// Drops the offsets if all strings have one length, as barcodes and k-mers do. That saves
    /// memory, and a cache miss for each string that is read.
    pub fn compact(self) -> Self {
        match self.common_width() {
            Some(width) => Self { offsets: Vec::new(), width, ..self },
            None => self,
        }
    }

    /// A compacted copy.
    fn copy(&self, budget: &mut MemoryBudget) -> Result<Self> {
        let width = self.common_width().unwrap_or(self.width);
        let offsets = if width == 0 { budget.copy(&self.offsets)? } else { Vec::new() };
        Ok(Self { bytes: budget.copy(&self.bytes)?, offsets, width })
    }

    /// Where a string lies in `bytes`.
    #[inline(always)]
    pub fn range(&self, index: usize) -> Range<usize> {
        match self.width {
            0 => self.offsets[index] as usize..self.offsets[index + 1] as usize,
            width => index * width..(index + 1) * width,
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.range(index)]
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.bytes) + bytes_of(&self.offsets)
    }
}

/// A list of error allowances. Usually all are equal, and then they take no memory.
#[derive(Clone, Debug, Default)]
struct Allowances {
    len: usize,
    /// The value of all, while `each` is empty.
    common: u32,
    each: Vec<u32>,
}

impl Allowances {
    /// Appends `count` copies of `errors`. On an error the list is unchanged.
    fn extend(&mut self, errors: u32, count: usize) -> Result<()> {
        if self.len == 0 {
            self.common = errors;
        }
        if errors != self.common || !self.each.is_empty() {
            let missing = self.len + count - self.each.len();
            memory::reserve(&mut self.each, missing)?;
            self.each.resize(self.len, self.common);
            self.each.resize(self.len + count, errors);
        }
        self.len += count;
        Ok(())
    }

    #[inline(always)]
    fn get(&self, number: usize) -> u32 {
        debug_assert!(number < self.len);
        self.each.get(number).copied().unwrap_or(self.common)
    }
}

/// The patterns as the caller wrote them, with the error allowance of each.
#[derive(Clone, Debug, Default)]
pub struct Patterns {
    pub(super) strings: Strings,
    /// The allowances that the search uses.
    errors: Allowances,
    /// The `max_errors` that the patterns were added with, if an error rate has been applied.
    /// Otherwise they equal `errors`.
    own_errors: Option<Allowances>,
}

impl Patterns {
    pub fn push(&mut self, pattern: &[u8], max_errors: u32) -> Result<()> {
        self.extend(StringColumn::new(pattern, &[0, pattern.len() as u64])?, max_errors)
    }

    /// Appends all the patterns of `column`, or on an error none of them.
    pub fn extend(&mut self, column: StringColumn<'_>, max_errors: u32) -> Result<()> {
        let (joined, before) = (column.joined(), self.total_bytes());
        if self.len() + column.len() > MAX_PATTERNS || before + joined.len() > MAX_TOTAL_BYTES {
            let reason = format!(
                "an automaton takes at most {MAX_PATTERNS} patterns of {MAX_TOTAL_BYTES} bytes in \
                 all: split the set"
            );
            return Err(Error::new(ErrorKind::Limit, reason));
        }
        memory::reserve(&mut self.strings.offsets, column.len())?;
        memory::reserve(&mut self.strings.bytes, joined.len())?;
        self.errors.extend(max_errors, column.len())?;
        self.strings.bytes.extend_from_slice(joined);
        let moved = |&end: &u64| (end - column.offsets[0]) as u32 + before as u32;
        self.strings.offsets.extend(column.offsets[1..].iter().map(moved));
        Ok(())
    }

    /// A copy for an automaton to keep, with the allowances raised to what the error rate gives.
    pub fn with_error_rate(&self, options: &Options, budget: &mut MemoryBudget) -> Result<Self> {
        debug_assert!(self.own_errors.is_none(), "an error rate is applied only once");
        let strings = self.strings.copy(budget)?;
        let own = Allowances { each: budget.copy(&self.errors.each)?, ..self.errors };
        if options.error_rate == 0 {
            return Ok(Self { strings, errors: own, own_errors: None });
        }
        let mut each = budget.filled(self.len(), 0)?;
        for (number, errors) in each.iter_mut().enumerate() {
            // A pattern that does not parse is reported later, in order with the other faults.
            let counted = match Motif::parse(self.get(number), options) {
                Ok(motif) => motif.counted_positions(),
                Err(error) if error.kind() == ErrorKind::Memory => return Err(error),
                Err(_) => 0,
            };
            *errors = options.errors_by_rate(counted).max(own.get(number));
        }
        Ok(Self { strings, errors: Allowances { each, ..own }, own_errors: Some(own) })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.errors.len
    }

    pub fn total_bytes(&self) -> usize {
        self.strings.bytes.len()
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u8] {
        self.strings.get(number)
    }

    /// The number of errors that a match of the pattern may have. In an automaton's patterns it
    /// includes the effect of the error rate.
    #[inline]
    pub fn errors(&self, number: usize) -> u32 {
        self.errors.get(number)
    }

    /// The `max_errors` that the pattern was added with.
    pub fn own_errors(&self, number: usize) -> u32 {
        self.own_errors.as_ref().unwrap_or(&self.errors).get(number)
    }

    pub fn memory(&self) -> usize {
        let own_errors = self.own_errors.as_ref().map_or(0, |own| bytes_of(&own.each));
        self.strings.memory() + bytes_of(&self.errors.each) + own_errors
    }
}

#[test]
fn equal_lengths_and_allowances_take_no_memory() {
    let kept = |added: &[(&str, u32)]| {
        let mut patterns = Patterns::default();
        added.iter().for_each(|&(text, errors)| patterns.push(text.as_bytes(), errors).unwrap());
        let budget = &mut MemoryBudget::new(u64::MAX);
        let kept = patterns.with_error_rate(&Options::default(), budget).unwrap();
        let read = (0..kept.len()).map(|number| (kept.get(number), kept.own_errors(number)));
        assert!(read.eq(added.iter().map(|&(text, errors)| (text.as_bytes(), errors))));
        kept.memory() - kept.total_bytes()
    };
    assert_eq!(kept(&[("abc", 1), ("def", 1), ("ghi", 1)]), 0);
    assert_eq!(kept(&[("abc", 1), ("def", 2), ("ghi", 1)]), 3 * 4);
    assert_eq!(kept(&[("abc", 1), ("de", 1), ("fghi", 1)]), 4 * 4);
}
