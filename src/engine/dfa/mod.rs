//! The linear engine for plain needles: Aho-Corasick as a table, run backward.
//!
//! The automaton holds the needles reversed, so its state at a symbol names the needles that
//! *start* there. Matches then come in order with no sort, and in the modes that do not overlap
//! the one winner at each start is known beforehand.

mod outputs;
mod states;

use super::{Block, Hits, Stop};
use crate::error::Result;
use crate::memory::{self, Allowance};
use crate::pattern::{Alphabet, NeedleId, Needles};
use outputs::Outputs;
use states::{ROOT, State, States};

/// Nanoseconds a symbol while the table fits the caches.
pub const FIXED_COST: f64 = 1.0;
/// Nanoseconds a symbol on the texts that defeat filters, which are dense in near matches.
pub const FALLBACK_COST: f64 = 5.0;
/// Nanoseconds to build, for each symbol of the needles.
pub const BUILD_COST: f64 = 40.0;
/// The stretches that step together, so that their table loads overlap.
const LANES: usize = 8;

/// What needles of so many symbols, matching so often a symbol, add to the fixed cost.
pub fn cost(symbols: f64, density: f64) -> f64 {
    (symbols * 1e-5).min(10.0) + symbols * BUILD_COST / 2e8 + 2.0 * density
}

pub struct Dfa {
    states: States,
    outputs: Outputs,
    longest: usize,
}

impl Dfa {
    pub fn new(needles: &Needles, ids: &[NeedleId], allowance: &mut Allowance) -> Result<Self> {
        let (states, finals) = States::new(needles, ids, allowance)?;
        let outputs = Outputs::new(needles, &states, &finals, allowance)?;
        let longest = ids.iter().map(|&id| needles.codes(id).len()).max().unwrap_or(1);
        Ok(Self { states, outputs, longest })
    }

    /// Appends the block's matches, in order.
    pub fn search(
        &self,
        alphabet: &Alphabet,
        block: &Block,
        buffer: &mut Vec<u32>,
        spans: &mut Hits,
    ) -> Result<(), Stop> {
        let (first, count) = (block.starts.start, block.starts.len());
        let text = &block.text[first..];
        let (states, places) = memory::scratch(buffer, 2 * count)?.split_at_mut(count);
        let stretch =
            if count >= 4 * LANES * self.longest { (count - self.longest) / LANES } else { 0 };
        self.run_lanes(alphabet, text, stretch, states);
        self.run(alphabet, &text[LANES * stretch..], &mut states[LANES * stretch..], |_, _| false);
        // A state has seen too far where a record ends. From there, redo states until one stands.
        let mut record_start = 0;
        for border in block.borders.iter().map(|&border| border as usize - first) {
            let states = &mut states[record_start..border.min(count)];
            self.run(alphabet, &text[record_start..border], states, |old, new| old == new);
            record_start = border;
        }
        self.outputs.report(block, states, places, spans)
    }

    /// The state after reading backward as much of `text` as can matter at its start.
    #[inline]
    fn warm_up(&self, alphabet: &Alphabet, text: &[u8]) -> State {
        let ahead = &text[..text.len().min(self.longest - 1)];
        ahead.iter().rfold(ROOT, |state, &byte| self.states.step(state, alphabet.letter(byte)))
    }

    /// Sets the state at each of the first symbols of `text`, from the last, until `is_settled`.
    fn run(
        &self,
        alphabet: &Alphabet,
        text: &[u8],
        states: &mut [State],
        is_settled: impl Fn(State, State) -> bool,
    ) {
        let mut state = self.warm_up(alphabet, &text[states.len()..]);
        for (slot, &byte) in states.iter_mut().zip(text).rev() {
            state = self.states.step(state, alphabet.letter(byte));
            if is_settled(std::mem::replace(slot, state), state) {
                break;
            }
        }
    }

    /// Does the same for `LANES` stretches at once.
    fn run_lanes(&self, alphabet: &Alphabet, text: &[u8], stretch: usize, states: &mut [State]) {
        if stretch == 0 {
            return;
        }
        let (states, text_in_lanes) = (&mut states[..LANES * stretch], &text[..LANES * stretch]);
        let mut lanes: [State; LANES] =
            std::array::from_fn(|lane| self.warm_up(alphabet, &text[(lane + 1) * stretch..]));
        for step in (0..stretch).rev() {
            for (lane, state) in lanes.iter_mut().enumerate() {
                let at = lane * stretch + step;
                *state = self.states.step(*state, alphabet.letter(text_in_lanes[at]));
                states[at] = *state;
            }
        }
    }

    pub fn memory(&self) -> usize {
        self.states.memory() + self.outputs.memory()
    }
}
