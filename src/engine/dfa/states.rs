//! The states and moves of the automaton of the reversed needles.

use crate::engine::vector;
use crate::error::Result;
use crate::memory::{Allowance, bytes_of};
use crate::pattern::{NeedleId, Needles};

/// States are numbered breadth first, so the children of each are consecutive.
pub type State = u32;
pub const ROOT: State = 0;

/// The shallow states, where a search spends its time, get full rows up to this many bytes.
const TABLE_BYTES: usize = 16 << 20;
/// Below this depth a state gets no row, since only a near match reaches it.
const TABLE_DEPTH: usize = 16;
/// Unless all rows fit in this many bytes.
const SMALL_TABLE_BYTES: usize = 256 << 10;
/// A needle's number and a state's place within its level each fit in so many bits.
const ID_BITS: u32 = 28;

pub struct States {
    letters: usize,
    /// The next state by state and letter, for the first states.
    table: Vec<State>,
    /// The letter on the edge into each state.
    labels: Vec<u8>,
    /// Each state's first child, and one more entry.
    children: Vec<State>,
    pub suffix_links: Vec<State>,
}

impl States {
    /// Also returns the state at which each needle is complete, by state and then by needle.
    pub fn new(
        needles: &Needles,
        ids: &[NeedleId],
        allowance: &mut Allowance,
    ) -> Result<(Self, Vec<(State, NeedleId)>)> {
        let letters = needles.alphabet.letters.len();
        let mut states = Self {
            letters,
            table: Vec::new(),
            labels: vec![0],
            children: Vec::new(),
            suffix_links: Vec::new(),
        };
        let (finals, shallow) = states.grow_trie(needles, ids, allowance)?;
        let rows_in = |bytes: usize| bytes / (letters * size_of::<State>());
        let rows = shallow
            .clamp(rows_in(SMALL_TABLE_BYTES), rows_in(TABLE_BYTES))
            .min(states.labels.len());
        states.link(rows, allowance)?;
        Ok((states, finals))
    }

    /// Grows the trie a level at a time, and also counts the states down to `TABLE_DEPTH`.
    fn grow_trie(
        &mut self,
        needles: &Needles,
        ids: &[NeedleId],
        allowance: &mut Allowance,
    ) -> Result<(Vec<(State, NeedleId)>, usize)> {
        let alphabet = &needles.alphabet;
        let id_of = |walker: u64| (walker & ((1 << ID_BITS) - 1)) as NeedleId;
        let place_of = |walker: u64| (walker >> (ID_BITS + 8)) as usize;
        // Each unfinished needle: its state's place in the level, its next letter, its number.
        let (mut walkers, mut finals) = (Vec::new(), Vec::new());
        allowance.reserve(&mut walkers, ids.len())?;
        allowance.reserve(&mut finals, ids.len())?;
        walkers.extend(ids.iter().map(|&id| u64::from(id)));
        let (mut level, mut shallow) = (0, 0);
        for depth in 1.. {
            for walker in &mut walkers {
                let codes = needles.codes(id_of(*walker));
                let letter =
                    alphabet.letter(alphabet.example[usize::from(codes[codes.len() - depth])]);
                *walker |= (letter as u64) << ID_BITS;
            }
            walkers
                .chunk_by_mut(|&a, &b| place_of(a) == place_of(b))
                .for_each(<[u64]>::sort_unstable);
            let next_level = self.labels.len();
            allowance.reserve(&mut self.labels, walkers.len())?;
            allowance.reserve(&mut self.children, next_level - level)?;
            let mut last_edge = u64::MAX;
            walkers.retain_mut(|walker| {
                let (edge, id) = (*walker >> ID_BITS, id_of(*walker));
                if std::mem::replace(&mut last_edge, edge) != edge {
                    self.children.resize(level + place_of(*walker) + 1, self.labels.len() as State);
                    self.labels.push(edge as u8);
                }
                let state = self.labels.len() - 1;
                *walker = ((state - next_level) as u64) << (ID_BITS + 8) | u64::from(id);
                let is_complete = needles.codes(id).len() == depth;
                if is_complete {
                    finals.push((state as State, id));
                }
                !is_complete
            });
            self.children.resize(next_level, self.labels.len() as State);
            level = next_level;
            if depth <= TABLE_DEPTH {
                shallow = self.labels.len();
            }
            if walkers.is_empty() {
                break;
            }
        }
        allowance.reserve(&mut self.children, self.labels.len() + 1 - level)?;
        self.children.resize(self.labels.len() + 1, self.labels.len() as State);
        Ok((finals, shallow))
    }

    /// Sets the suffix links, and the rows of the first states.
    fn link(&mut self, rows: usize, allowance: &mut Allowance) -> Result<()> {
        let letters = self.letters;
        self.suffix_links = allowance.filled(self.labels.len(), ROOT)?;
        allowance.reserve(&mut self.table, rows * letters)?;
        self.table.resize(letters, ROOT);
        for state in 0..self.labels.len() {
            let suffix = self.suffix_links[state];
            if (1..rows).contains(&state) {
                self.table
                    .extend_from_within(suffix as usize * letters..(suffix as usize + 1) * letters);
            }
            for child in self.children[state]..self.children[state + 1] {
                let letter = usize::from(self.labels[child as usize]);
                if state > 0 {
                    self.suffix_links[child as usize] = self.step(suffix, letter);
                }
                if state < rows {
                    self.table[state * letters + letter] = child;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn step(&self, state: State, letter: usize) -> State {
        self.complete(state as usize * self.letters + letter)
    }

    /// Names a step, and starts to fetch its entry.
    #[inline(always)]
    pub fn prepare(&self, state: State, letter: usize) -> usize {
        let entry = state as usize * self.letters + letter;
        vector::prefetch(&self.table, entry);
        entry
    }

    #[inline(always)]
    pub fn complete(&self, entry: usize) -> State {
        match self.table.get(entry) {
            Some(&next) => next,
            None => self.step_without_row(entry),
        }
    }

    #[cold]
    fn step_without_row(&self, entry: usize) -> State {
        let (mut state, letter) = ((entry / self.letters) as State, entry % self.letters);
        loop {
            let children = self.children[state as usize]..self.children[state as usize + 1];
            if let Some(child) =
                { children }.find(|&child| usize::from(self.labels[child as usize]) == letter)
            {
                return child;
            }
            state = self.suffix_links[state as usize];
            if let Some(&next) = self.table.get(state as usize * self.letters + letter) {
                return next;
            }
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.table)
            + bytes_of(&self.labels)
            + bytes_of(&self.children)
            + bytes_of(&self.suffix_links)
    }
}
