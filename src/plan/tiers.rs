//! Sorts the needles into *tiers* of similar ones. The planner assigns whole tiers to methods and
//! prices each from a few samples, so pricing takes no longer for a million needles than for 100.

use super::chooser::PlanContext;
use super::costs::{self, TIER_LENGTHS};
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::pattern::NeedleId;

/// The number of tiers into which errors divide the needles of one length: plain needles, those
/// with classes but no errors, and those with 1, 2, 3 and more errors.
const ERROR_LEVELS: usize = 6;
/// Keeps a whole-numbered length from being rounded down by floating-point error.
const ROUNDING: f64 = 0.01;

/// Needles that every method is expected to price about equally.
#[derive(Debug, Default)]
pub struct Tier {
    /// Whether the needles have neither classes nor errors.
    pub is_plain: bool,
    /// The expected number of exact matches per symbol of random text.
    pub density: f64,
    /// The total length of the needles.
    pub symbols: usize,
    /// The needles. There is at least one.
    pub members: Vec<NeedleId>,
}

impl Tier {
    /// The indexes of the members that stand for all.
    fn samples(&self) -> impl ExactSizeIterator<Item = usize> {
        let count = if self.is_plain { costs::PLAIN_TIER_SAMPLES } else { costs::TIER_SAMPLES };
        let affordable = costs::TIER_SAMPLE_SYMBOLS * self.members.len() / self.symbols.max(1);
        let count = count.min(affordable.max(2));
        (0..self.members.len()).step_by(self.members.len().div_ceil(count))
    }

    /// Estimates the sum of `value` over all members.
    pub fn total(&self, mut value: impl FnMut(NeedleId) -> f64) -> f64 {
        let sum: f64 = self.samples().map(|index| value(self.members[index])).sum();
        self.members.len() as f64 / self.samples().len() as f64 * sum
    }

    /// Like `total`, but one exceptional needle among the samples does not price the whole tier. A
    /// filter will refuse that needle when it is built, so the most expensive of the next few
    /// members is priced in its place.
    pub fn cost(&self, mut cost: impl FnMut(NeedleId) -> f64) -> f64 {
        let (members, samples) = (&self.members, self.samples().len());
        let (mut highest, mut highest_at, mut others) = (0.0, 0, 0.0);
        for index in self.samples() {
            let mut value = cost(members[index]);
            if value > highest {
                (highest, value, highest_at) = (value, highest, index);
            }
            others += value;
        }
        if members.len() >= costs::OUTLIER_MIN_TIER && highest > costs::OUTLIER_FACTOR * others {
            let next = (1..=costs::OUTLIER_PROBES).map(|step| (highest_at + step) % members.len());
            highest = highest.min(next.map(|index| cost(members[index])).fold(0.0, f64::max));
        }
        members.len() as f64 / samples as f64 * (highest + others)
    }
}

/// Sorts the needles `ids` into tiers, of which the shortest come first.
///
/// A needle's length counts here by its information, so a joker or a shared position adds nothing.
/// It is divided by the errors plus one, which gives the length of a piece that has no error.
pub fn sort(
    context: PlanContext,
    ids: &[NeedleId],
    budget: &mut MemoryBudget,
) -> Result<Vec<Tier>> {
    let PlanContext { needles, model, .. } = context;
    let count = (TIER_LENGTHS.len() + 1) * ERROR_LEVELS * 2;
    let mut tiers = Vec::from_iter(std::iter::repeat_with(Tier::default).take(count));
    let bits_of_symbol = -model.symbol.log2();
    for &id in ids {
        let (codes, errors, is_plain) =
            (needles.codes(id), needles.errors(id), needles.is_plain(id));
        let shared = context.shared_positions(id);
        let bits = model.unshared_bits(codes, &shared);
        let length = bits / (bits_of_symbol * (errors + 1) as f64);
        let step = TIER_LENGTHS.partition_point(|&step| step <= (length + ROUNDING) as u8);
        let level = if is_plain { 0 } else { (errors + 1).min(ERROR_LEVELS - 1) };
        let tier = &mut tiers[(step * ERROR_LEVELS + level) * 2 + usize::from(!shared.is_empty())];
        tier.is_plain = is_plain;
        tier.symbols += codes.len();
        budget.push(&mut tier.members, id)?;
    }
    tiers.retain(|tier| !tier.members.is_empty());
    for tier in &mut tiers {
        // Different needles of one length cannot match at the same position.
        tier.density = tier.total(|id| (-model.bits_of(needles.codes(id))).exp2()).min(1.0);
    }
    Ok(tiers)
}

#[cfg(test)]
mod tests {
    use super::*;
    use costs::NEVER;

    #[test]
    fn one_exceptional_sample_does_not_price_its_tier() {
        let tier = Tier { members: Vec::from_iter(0..1000), ..Tier::default() };
        assert_eq!(tier.cost(|id| if id == 0 { NEVER } else { 2.0 }), 2000.0);
        assert_eq!(tier.cost(|id| if id == 750 { 1e6 } else { 2.0 }), 2000.0);
        assert_eq!(tier.cost(|id| if id < 200 { NEVER } else { 2.0 }), NEVER);
        assert_eq!(tier.cost(|id| if id == 0 { 6.0 } else { 2.0 }), 3000.0);
    }
}
