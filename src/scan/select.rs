//! The modes that do not overlap: take the first match by the mode's key, drop those that start
//! before its end, and repeat.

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
        if mode == Mode::All {
            return;
        }
        let key = |m: &Match| {
            mode.key(
                m.start,
                m.end,
                m.distance.into(),
                u64::from(m.pattern) << 8 | u64::from(m.strand),
            )
        };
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
