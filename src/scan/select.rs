//! The modes that do not overlap: take the first match by the mode's key, drop those that start
//! before its end, and repeat.

use std::cmp::Reverse;

use super::text::Place;
use crate::matches::Match;
use crate::options::Mode;

/// Sees matches in order of start. By any mode's key, a match that starts at or after another's
/// end comes later, so the best so far is final once the starts have passed its end.
#[derive(Default)]
pub struct Selector {
    best: Option<Match>,
}

impl Selector {
    /// Leaves in `matches` those chosen, given that all that start before `reached` have now been
    /// seen. It may add one that it held back.
    pub fn apply(&mut self, mode: Mode, matches: &mut Vec<Match>, reached: Place) {
        match mode {
            Mode::All => {}
            Mode::Earliest => {
                self.choose(matches, reached, |m| (m.end, m.start, m.distance, m.pattern, m.strand))
            }
            Mode::LeftmostFirst => self.choose(matches, reached, |m| {
                (m.start, m.pattern, m.strand, m.distance, Reverse(m.end))
            }),
            Mode::LeftmostLongest => self.choose(matches, reached, |m| {
                (m.start, Reverse(m.end), m.distance, m.pattern, m.strand)
            }),
        }
    }

    fn choose<Key: Ord>(
        &mut self,
        matches: &mut Vec<Match>,
        reached: Place,
        key: impl Fn(&Match) -> Key,
    ) {
        let mut chosen = 0;
        for index in 0..matches.len() {
            let next = matches[index];
            match self.best {
                Some(best) if (best.record, best.end) <= (next.record, next.start) => {
                    matches[chosen] = best;
                    chosen += 1;
                }
                Some(best) if key(&best) < key(&next) => continue,
                _ => {}
            }
            self.best = Some(next);
        }
        matches.truncate(chosen);
        matches.extend(self.best.take_if(|best| (best.record, best.end) <= reached));
    }
}
