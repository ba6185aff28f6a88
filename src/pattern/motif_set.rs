//! Compiles motifs into positions: what each position of each strand accepts.
//!
//! A motif of fixed length becomes a needle like any other. If a repeat varies, the needle is only
//! the motif's *core*, its most selective stretch of fixed length. In `C.{2,4}HELP` that is `HELP`.
//! The rest is checked around each occurrence of the core (`engine::extend`), so the forms, which
//! can be exponentially many, are never listed.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::{Range, RangeInclusive};

use super::class::{ChangedSymbols, Class, SymbolRange};
use super::motif::{Element, Motif, Written};
use super::{NeedleId, Patterns, Position, bases, complement, validate};
use crate::error::{Error, ErrorKind, OutOfMemory, Result};
use crate::limits::MAX_TOTAL_BYTES;
use crate::memory::{self, MemoryBudget, bytes_of};
use crate::options::{Anchor, Iupac, Options};

/// One position of a needle, in 32 bits: its index in `MotifSet::positions`, and whether it lies in
/// an exact part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot(u32);

const _: () = assert!(MAX_TOTAL_BYTES < 1 << 31, "a position's number must fit 31 bits");

impl Slot {
    fn new(number: u32, is_exact: bool) -> Self {
        Self(number << 1 | u32::from(is_exact))
    }

    #[inline]
    pub fn number(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn is_exact(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A position that occurs exactly `count` times, or 0 to `count` times if it is optional. `A{2,5}`
/// is two of these: two required and three optional.
#[derive(Clone, Copy, Debug)]
pub struct Repeat {
    pub slot: Slot,
    pub count: u32,
    pub is_optional: bool,
}

/// One strand of a motif whose length varies.
#[derive(Debug)]
pub struct Varying {
    /// The whole motif, in the order of the forward text.
    pub repeats: Vec<Repeat>,
    /// The lengths of its shortest and longest form.
    pub shortest: usize,
    pub longest: usize,
    /// The least and the greatest number of symbols that a match can have before its core.
    pub lead: RangeInclusive<usize>,
}

/// The properties of a needle that the rules need.
#[derive(Clone, Copy, Debug)]
pub struct NeedleTraits {
    /// The anchors of the motif and of the options, as seen along the forward text.
    pub anchor: Anchor,
    pub has_exact_part: bool,
    /// The start and the end of the shortest stretch of the needle that has all its exact
    /// positions.
    pub exact_span: (u32, u32),
    /// This needle or an earlier one that has the same slots in the same `exact_span`. Guides share
    /// their PAM, so the rules find it in the cache instead of reading each guide's own slots.
    pub exact_twin: NeedleId,
    /// The needle's index in `MotifSet::varying`, if its length varies.
    varying: Option<u32>,
}

/// The compiled motifs of an automaton.
#[derive(Debug, Default)]
pub struct MotifSet {
    /// The distinct positions, which slots refer to by index.
    pub positions: Vec<Position>,
    /// The distinct classes, which `Position::Class` refers to by index.
    pub classes: Vec<Class>,
    /// The slots of all needles, one needle after another.
    pub slots: Vec<Slot>,
    /// Where each needle starts in `slots`, and where the last ends.
    pub offsets: Vec<u32>,
    pub traits: Vec<NeedleTraits>,
    pub varying: Vec<Varying>,
}

impl MotifSet {
    pub fn new(patterns: &Patterns, options: Options, budget: &mut MemoryBudget) -> Result<Self> {
        let parse = |number| Motif::parse(patterns.get(number), &options);
        let longest_written = (0..patterns.len()).map(|number| patterns.get(number).len()).max();
        budget.take::<(Element, Repeat)>(longest_written.unwrap_or(0))?;
        // Repeats can expand a motif enormously, so check and measure all before expanding any.
        let mut total = 0u64;
        for number in 0..patterns.len() {
            let errors = patterns.errors(number) as usize;
            let bytes = parse(number).and_then(|motif| validate::check_motif(&motif, errors));
            total += bytes.map_err(|error| error.in_pattern(number))? as u64;
        }
        if total > MAX_TOTAL_BYTES as u64 {
            let reason = format!(
                "the motifs' longest forms have more than {MAX_TOTAL_BYTES} bytes: split the set"
            );
            return Err(Error::new(ErrorKind::Limit, reason));
        }
        let strands = 1 + usize::from(options.both_strands);
        let mut set = Self::default();
        budget.reserve(&mut set.slots, strands * total as usize)?;
        budget.reserve(&mut set.traits, strands * patterns.len())?;
        budget.reserve(&mut set.offsets, strands * patterns.len() + 1)?;
        set.offsets.push(0);
        let mut compiler = Compiler {
            set,
            options,
            budget,
            changes: ChangedSymbols::new(options),
            position_numbers: HashMap::new(),
            class_numbers: HashMap::new(),
        };
        for number in 0..patterns.len() {
            let motif = parse(number)?;
            for strand in 0..strands as u8 {
                compiler.add(&motif, strand, patterns.errors(number) > 0)?;
            }
        }
        Ok(compiler.set)
    }

    /// The slots of a needle; for a motif of varying length, those of its core.
    #[inline]
    pub fn slots_of(&self, id: NeedleId) -> &[Slot] {
        &self.slots[self.offsets[id as usize] as usize..self.offsets[id as usize + 1] as usize]
    }

    /// The `exact_span` and `exact_twin` of the last needle, which has its slots but no traits yet.
    /// It is compared only with the same strand of the pattern before.
    fn exact_part_of_last(&self, strands: usize) -> ((u32, u32), NeedleId) {
        let id = self.traits.len() as NeedleId;
        let slots = self.slots_of(id);
        let start = slots.iter().position(|slot| slot.is_exact()).unwrap_or(0);
        let end = slots.iter().rposition(|slot| slot.is_exact()).map_or(0, |last| last + 1);
        let span = (start as u32, end as u32);
        let previous = self.traits.iter().nth_back(strands - 1).filter(|previous| {
            previous.exact_span == span
                && self.slots_of(previous.exact_twin)[start..end] == slots[start..end]
        });
        (span, previous.map_or(id, |previous| previous.exact_twin))
    }

    #[inline]
    pub fn varying_of(&self, id: NeedleId) -> Option<&Varying> {
        Some(&self.varying[self.traits[id as usize].varying? as usize])
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.positions)
            + self.classes.iter().map(Class::memory).sum::<usize>()
            + bytes_of(&self.slots)
            + bytes_of(&self.offsets)
            + bytes_of(&self.traits)
            + bytes_of(&self.varying)
            + self.varying.iter().map(|varying| bytes_of(&varying.repeats)).sum::<usize>()
    }
}

/// The state of `MotifSet::new` while it adds needles and numbers their positions and classes.
#[derive(Debug)]
struct Compiler<'a> {
    set: MotifSet,
    options: Options,
    budget: &'a mut MemoryBudget,
    changes: ChangedSymbols,
    position_numbers: HashMap<Position, u32>,
    class_numbers: HashMap<(bool, Vec<SymbolRange>), u32>,
}

impl Compiler<'_> {
    /// Adds the needle for one strand of a motif.
    fn add(&mut self, motif: &Motif, strand: u8, has_errors: bool) -> Result<()> {
        let mut repeats = Vec::new();
        for element in &motif.elements {
            let position = self.position(motif, element.written, strand)?;
            // An exact part only matters in a pattern that allows errors.
            let slot = Slot::new(self.number_of(position)?, element.is_exact && has_errors);
            for (count, is_optional) in
                [(element.least, false), (element.most - element.least, true)]
            {
                if count > 0 {
                    memory::push(&mut repeats, Repeat { slot, count, is_optional })?;
                }
            }
        }
        if strand == 1 {
            repeats.reverse();
        }
        let core = self.core(&repeats);
        debug_assert!(!core.is_empty(), "`check_motif` requires a position that is not a joker");
        let set = &mut self.set;
        for repeat in &repeats[core.clone()] {
            set.slots.extend(std::iter::repeat_n(repeat.slot, repeat.count as usize));
        }
        set.offsets.push(set.slots.len() as u32);
        let (exact_span, exact_twin) =
            set.exact_part_of_last(1 + usize::from(self.options.both_strands));
        let varies = core.len() < repeats.len();
        set.traits.push(NeedleTraits {
            anchor: motif.anchor.with(self.options.anchor).on_strand(strand),
            has_exact_part: repeats.iter().any(|repeat| repeat.slot.is_exact()),
            exact_span,
            exact_twin,
            varying: varies.then_some(set.varying.len() as u32),
        });
        if varies {
            let (shortest, longest) = lengths(&repeats).into_inner();
            let (lead, repeats) = (lengths(&repeats[..core.start]), self.budget.copy(&repeats)?);
            self.budget.push(&mut set.varying, Varying { repeats, shortest, longest, lead })?;
        }
        Ok(())
    }

    /// The indices of the most selective run of repeats in which none is optional.
    fn core(&self, repeats: &[Repeat]) -> Range<usize> {
        // A position's weight is a rough number of bits of information.
        let weight = |repeat: &Repeat| {
            repeat.count as usize
                * match self.set.positions[repeat.slot.number()] {
                    Position::Joker { .. } => 0,
                    Position::Class(_) => 2,
                    Position::Symbol(_) if self.options.iupac == Iupac::Off => 4,
                    Position::Symbol(letter) => 5 - bases(letter).count_ones() as usize,
                }
        };
        let (mut best, mut best_weight, mut start) = (0..0, 0, 0);
        for run in repeats.split(|repeat| repeat.is_optional) {
            let weight = run.iter().map(weight).sum();
            if weight > best_weight {
                (best, best_weight) = (start..start + run.len(), weight);
            }
            start += run.len() + 1;
        }
        best
    }

    /// What a written position accepts on a strand. A class becomes a symbol where one is
    /// equivalent.
    fn position(&mut self, motif: &Motif, written: Written, strand: u8) -> Result<Position> {
        let options = self.options;
        let members = motif.members(written);
        let each_member = || members.iter().flat_map(|&(low, high)| low..=high).map(complement);
        Ok(match (written, members) {
            (Written::Any, _) => Position::Joker { except: None },
            (Written::Joker, _) => options.joker_position(strand),
            (Written::Symbol(symbol), _) => Position::Symbol(options.identity_on(strand, symbol)),
            (Written::Class { .. }, _) if options.iupac != Iupac::Off => {
                Position::Symbol(options.identity_on(strand, motif.iupac_letter(written)))
            }
            (Written::Class { is_negated: false, .. }, &[(low, high)]) if low == high => {
                Position::Symbol(options.identity_on(strand, low))
            }
            (Written::Class { is_negated, .. }, _) => {
                let mut members = match strand {
                    0 => memory::collect(members.iter().copied())?,
                    _ => memory::collect(each_member().map(|member| (member, member)))?,
                };
                members.sort_unstable();
                Position::Class(self.class_number(is_negated, members)?)
            }
        })
    }

    /// The index of a class in `MotifSet::classes`, to which it is added if it is new.
    fn class_number(&mut self, is_negated: bool, members: Vec<SymbolRange>) -> Result<u32> {
        let key = (is_negated, members);
        if let Some(&number) = self.class_numbers.get(&key) {
            return Ok(number);
        }
        let class = Class::new(&key.1, is_negated, &mut self.changes, self.budget)?;
        self.budget.take::<SymbolRange>(key.1.capacity())?;
        self.budget.push(&mut self.set.classes, class)?;
        assign_next_number(&mut self.class_numbers, key, self.budget)
    }

    /// The index of a position in `MotifSet::positions`, to which it is added if it is new.
    fn number_of(&mut self, position: Position) -> Result<u32> {
        if let Some(&number) = self.position_numbers.get(&position) {
            return Ok(number);
        }
        self.budget.push(&mut self.set.positions, position)?;
        assign_next_number(&mut self.position_numbers, position, self.budget)
    }
}

/// Gives a new key the next unused number.
fn assign_next_number<Key: Eq + Hash>(
    numbers: &mut HashMap<Key, u32>,
    key: Key,
    budget: &mut MemoryBudget,
) -> Result<u32> {
    // A hash table keeps spare slots, and two tables while it grows.
    budget.take::<(Key, u32)>(4)?;
    numbers.try_reserve(1).map_err(OutOfMemory::from)?;
    let number = numbers.len() as u32;
    numbers.insert(key, number);
    Ok(number)
}

/// The least and the greatest number of symbols that the repeats can match.
fn lengths(repeats: &[Repeat]) -> RangeInclusive<usize> {
    let fixed = repeats.iter().filter(|repeat| !repeat.is_optional);
    let count = |repeat: &Repeat| repeat.count as usize;
    fixed.map(count).sum()..=repeats.iter().map(count).sum()
}
