//! Plans the `dictionary` filter. Each prefilter is a method of its own, whose cost is its pass
//! plus a walk down the trie for each start that passes. So most of this file estimates the
//! fraction of the starts that pass, which is called the *rate*.

use std::array::from_fn;

use super::chooser::{Built, Chooser, Estimate, FilterNeedles, Method, PlanContext, boxed};
use super::costs::{self, NEVER, cheapest};
use super::text_model::TextModel;
use super::tiers::Tier;
use crate::engine::Filter;
use crate::engine::dictionary::{
    BUCKETS, Dictionary, DoubleArrayTrie, GramShape, NibbleProbe, Nibbles, Prefilter,
    PrefilterKind, PrefixTable, ShiftOr,
};
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::pattern::{NeedleId, Needles};
use crate::rules::Pruning;

/// The number of bits in the hash by which distinct prefixes are counted.
const PREFIX_HASH_BITS: u32 = 16;

pub fn choosers(context: PlanContext<'_>) -> impl Iterator<Item = Box<dyn Chooser + '_>> {
    let PlanContext { needles, model, spare_bytes, .. } = context;
    PrefilterKind::all()
        .map(move |kind| boxed(DictionaryChooser { needles, model, spare_bytes, kind }))
}

/// What a prefilter is expected to do.
#[derive(Debug)]
struct PrefilterEstimate {
    /// Its cost per symbol.
    pass: f64,
    /// The rate that each plain tier adds.
    rates: Vec<f64>,
}

#[derive(Debug)]
struct DictionaryChooser<'a> {
    needles: &'a Needles,
    model: &'a TextModel,
    spare_bytes: u64,
    kind: PrefilterKind,
}

impl Chooser for DictionaryChooser<'_> {
    fn method(&self) -> Method {
        Method::Dictionary(self.kind)
    }

    /// Each needle in a prefilter makes it less selective for the others, so each tier is priced as
    /// if the prefilter took all plain tiers.
    fn estimate(&self, tiers: &[Tier]) -> Estimate {
        let plain = Vec::from_iter(tiers.iter().filter(|tier| tier.is_plain));
        let count: usize = plain.iter().map(|tier| tier.members.len()).sum();
        let symbols: usize = plain.iter().map(|tier| tier.symbols).sum();
        let bytes = costs::PREFILTER_BYTES as u64
            + costs::TRIE_BYTES_PER_SYMBOL as u64 * symbols as u64
            + costs::TRIE_BYTES_PER_NEEDLE as u64 * count as u64;
        let fits = symbols <= DoubleArrayTrie::MAX_CELLS / 2 && bytes <= self.spare_bytes / 2;
        let estimate = match self.kind {
            _ if !fits || count == 0 => None,
            PrefilterKind::Nibbles => self.estimate_nibbles(&plain, count),
            PrefilterKind::FirstBytes => Some(self.estimate_first_bytes(&plain)),
            PrefilterKind::ShiftOr(shape) => Some(self.estimate_shift_or(shape, &plain, count)),
            PrefilterKind::PrefixTable => self.estimate_prefix_table(&plain, count),
        };
        let Some(PrefilterEstimate { pass, rates }) = estimate else {
            return Estimate { pass: NEVER, by_tier: vec![NEVER; tiers.len()] };
        };
        // A start that passes for several tiers is walked only once, so each tier is charged for
        // what it adds to the shorter ones before it.
        let (mut rates, mut so_far) = (rates.into_iter(), 0.0);
        let tier_cost = |tier: &Tier| {
            let walks = match tier.is_plain.then(|| rates.next()).flatten() {
                Some(rate) if rate < costs::USELESS_CANDIDATE_RATE => {
                    so_far += rate;
                    self.walks_cost(so_far) - self.walks_cost(so_far - rate)
                }
                Some(_) => costs::TRIE_WALK,
                None => return NEVER,
            };
            let share = tier.members.len() as f64 / count as f64;
            walks
                + tier.symbols as f64 * costs::TRIE_BUILD
                + costs::PLAIN_MATCH * tier.density
                + share * long_matches_cost(tier)
        };
        Estimate { pass, by_tier: tiers.iter().map(tier_cost).collect() }
    }

    fn build(&self, members: &mut FilterNeedles, budget: &mut MemoryBudget) -> Result<Built> {
        let dictionary = self.build_dictionary(&mut members.ids, budget)?;
        if dictionary.is_none() {
            members.keep(budget, |_, _, _| Ok(false))?;
        }
        Ok(Built { filter: dictionary.map(Box::new).map(Filter::Dictionary), cost: None })
    }
}

impl DictionaryChooser<'_> {
    /// Sorts `ids` and builds their dictionary. Returns `None` if its tables would be too large.
    fn build_dictionary(
        &self,
        ids: &mut [NeedleId],
        budget: &mut MemoryBudget,
    ) -> Result<Option<Dictionary>> {
        let needles = self.needles;
        let pruning = Pruning::of(needles, ids);
        let Some(trie) = DoubleArrayTrie::new(needles, ids, pruning, budget)? else {
            return Ok(None);
        };
        let prefilter = match self.kind {
            PrefilterKind::Nibbles => Prefilter::Nibbles(Nibbles::new(self.best_probes(ids).0)),
            PrefilterKind::FirstBytes => Prefilter::Nibbles(Nibbles::of_first_bytes(needles, ids)),
            PrefilterKind::PrefixTable => {
                let Some(len) = PrefixTable::len_for(&needles.alphabet, ids.len()) else {
                    return Ok(None);
                };
                Prefilter::PrefixTable(PrefixTable::new(&needles.alphabet, len, &trie, budget)?)
            }
            PrefilterKind::ShiftOr(shape) => {
                Prefilter::ShiftOr(ShiftOr::new(needles, ids, shape, budget)?)
            }
        };
        Ok(Some(Dictionary { prefilter, trie }))
    }

    /// The cost of listing and walking the candidates, if the needles' rates add up to `rate`.
    /// Their candidates overlap, so the fraction that passes saturates.
    fn walks_cost(&self, rate: f64) -> f64 {
        let most = if self.model.is_dna { 1.0 } else { costs::MAX_CANDIDATE_RATE };
        let passing = most * -(-rate / most).exp_m1();
        passing.min(costs::RARE_CANDIDATE_RATE) * costs::RARE_CANDIDATE + passing * costs::TRIE_WALK
    }

    fn len(&self, id: NeedleId) -> usize {
        self.needles.codes(id).len()
    }

    fn estimate_nibbles(&self, tiers: &[&Tier], count: usize) -> Option<PrefilterEstimate> {
        (count <= costs::MAX_NIBBLE_NEEDLES).then(|| {
            let ids = Vec::from_iter(tiers.iter().flat_map(|tier| &tier.members).copied());
            let (probes, rate) = self.best_probes(&ids);
            let share = |tier: &&Tier| rate * tier.members.len() as f64 / count as f64;
            PrefilterEstimate {
                pass: nibble_pass(probes.len()),
                rates: tiers.iter().map(share).collect(),
            }
        })
    }

    /// Estimates the prefilter of first bytes. About the same starts pass whichever tiers it takes,
    /// so their walks count as part of the pass.
    fn estimate_first_bytes(&self, tiers: &[&Tier]) -> PrefilterEstimate {
        let mut chances = [0.0; 256];
        for &id in tiers.iter().flat_map(|tier| &tier.members) {
            let first =
                usize::from(self.needles.alphabet.example[usize::from(self.needles.codes(id)[0])]);
            chances[first] = self.model.byte_chance[first];
        }
        let rate: f64 = chances.iter().sum();
        let walks = if rate < costs::USELESS_CANDIDATE_RATE {
            self.walks_cost(rate)
        } else {
            costs::TRIE_WALK
        };
        PrefilterEstimate {
            pass: nibble_pass(Nibbles::FIRST_BYTE_PROBES.len()) + walks,
            rates: vec![0.0; tiers.len()],
        }
    }

    fn estimate_shift_or(
        &self,
        shape: GramShape,
        tiers: &[&Tier],
        count: usize,
    ) -> PrefilterEstimate {
        let sample =
            costs::SHIFT_OR_SAMPLE + costs::SHIFT_OR_CROWDING * ShiftOr::entries_for(count) as f64;
        let weight = |tier: &&Tier| tier.total(|id| shape.weight(self.len(id)));
        // About one bucket is lost to keeping needles of different lengths apart.
        let bucket_weight = tiers.iter().map(weight).sum::<f64>() / (BUCKETS - 1) as f64;
        let spellings = f64::from(1 << ShiftOr::hashed_bits(self.needles).count_ones());
        let rates = tiers
            .iter()
            .map(|tier| self.shift_or_rate(shape, tier, count, bucket_weight, spellings));
        PrefilterEstimate {
            pass: costs::SHIFT_OR_PASS + sample / shape.stride as f64,
            rates: rates.collect(),
        }
    }

    /// Estimates the table of prefixes. A walk is needed only after a prefix that some longer
    /// needle has. Words share prefixes, so the distinct ones are counted.
    fn estimate_prefix_table(&self, tiers: &[&Tier], count: usize) -> Option<PrefilterEstimate> {
        let len = PrefixTable::len_for(&self.needles.alphabet, count)?;
        let mut is_seen = vec![false; 1 << PREFIX_HASH_BITS];
        let mut is_new = |id: NeedleId| {
            let prefix = self.needles.codes(id)[..len]
                .iter()
                .fold(0, |prefix, &code| prefix << 8 | u32::from(code));
            let hash = prefix.wrapping_mul(0x9E37_79B1) >> (u32::BITS - PREFIX_HASH_BITS);
            !std::mem::replace(&mut is_seen[hash as usize], true)
        };
        let rate = |tier: &&Tier| {
            let prefixes =
                tier.members.iter().filter(|&&id| self.len(id) > len && is_new(id)).count();
            prefixes as f64 * self.model.agreement.powi(len as i32)
        };
        Some(PrefilterEstimate {
            pass: costs::PREFIX_TABLE_PASS,
            rates: tiers.iter().map(rate).collect(),
        })
    }

    /// Chooses the nibble probes for the needles `ids`, and returns them with their rate. The
    /// choice is greedy: each probe in turn is the one that leaves the fewest starts.
    fn best_probes(&self, ids: &[NeedleId]) -> (Vec<NibbleProbe>, f64) {
        let mut ids = ids.to_vec();
        ids.sort_unstable_by_key(|&id| self.len(id));
        let nibble_chance: [f64; 16] =
            from_fn(|nibble| self.model.byte_chance[nibble..].iter().step_by(16).sum());
        let mut unused = Vec::from_iter((0..Nibbles::REACH).map(|offset| {
            let probe = NibbleProbe::at(self.needles, &ids, offset);
            let chance_of_bucket: [f64; BUCKETS] = from_fn(|bucket| {
                let nibbles = probe.buckets_of_nibble.iter().zip(nibble_chance);
                let chance: f64 =
                    nibbles.map(|(&of, chance)| f64::from(of >> bucket & 1) * chance).sum();
                (chance * if self.model.is_dna { 1.0 } else { costs::NIBBLE_CORRELATION }).min(1.0)
            });
            (probe, chance_of_bucket)
        }));
        let (mut probes, mut rates, mut left) = (Vec::new(), Vec::new(), [1.0; BUCKETS]);
        for _ in 0..Nibbles::PROBES[Nibbles::PROBES.len() - 1] {
            let after = |chances: &[f64; BUCKETS]| from_fn(|bucket| left[bucket] * chances[bucket]);
            let rate = |left: [f64; BUCKETS]| left.iter().sum::<f64>();
            let (best, rate) = cheapest(unused.iter().map(|(_, of)| rate(after(of))).enumerate());
            let (probe, chances) = unused.swap_remove(best);
            left = after(&chances);
            probes.push(probe);
            rates.push(rate);
        }
        let cost = |count: usize| (count, nibble_pass(count) + self.walks_cost(rates[count - 1]));
        let (count, _) = cheapest(Nibbles::PROBES.into_iter().map(cost));
        probes.truncate(count);
        if self.model.is_dna {
            return (probes, rates[count - 1]);
        }
        // Each byte's chance is the higher of two guesses, so together they exceed 1. That caution
        // suits the choice of probes, which are cheap, but not the comparison with other methods.
        let total: f64 = nibble_chance.iter().sum();
        let passing = |probe: &NibbleProbe, bucket: usize| {
            let nibbles = probe.buckets_of_nibble.iter().zip(nibble_chance);
            let chance: f64 =
                nibbles.map(|(&of, chance)| f64::from(of >> bucket & 1) * chance).sum();
            (chance / total * costs::NIBBLE_RATE_CORRELATION).min(1.0)
        };
        let of_bucket = |bucket| probes.iter().map(|probe| passing(probe, bucket)).product::<f64>();
        let rate = (0..BUCKETS).map(of_bucket).sum();
        (probes, rate)
    }

    /// The rate that a tier adds to a shift-or prefilter of `count` needles in all. `spellings` is
    /// the number of values under which a byte outside a needle is entered.
    ///
    /// A bucket passes a start if each sampled gram there is among the bucket's, either because the
    /// bytes agree with some needle's or because the hashes collide. Which grams are sampled
    /// depends on the start's phase within the stride, so the phases are averaged.
    fn shift_or_rate(
        &self,
        shape: GramShape,
        tier: &Tier,
        count: usize,
        bucket_weight: f64,
        spellings: f64,
    ) -> f64 {
        let entries = ShiftOr::entries_for(count) as f64;
        tier.total(|id| {
            let len = self.len(id);
            let max_per_bucket = if len < shape.ample_len() { tier.members.len() } else { count };
            let per_bucket = (bucket_weight / shape.weight(len)).clamp(1.0, max_per_bucket as f64);
            let in_phase = |phase: usize| {
                // A gram that overlaps the one before passes as soon as its new bytes agree.
                let (mut chance, mut by_overlap) = (1.0, 0.0);
                for offset in GramShape::OFFSETS.skip(phase).step_by(shape.stride) {
                    let Some(overhang) = shape.overhang(offset, len) else { continue };
                    let by_hash = spellings.powi(overhang as i32) / entries;
                    let by_bytes = self.model.agreement.powi((shape.len - overhang) as i32);
                    chance *=
                        (-(-per_bucket * (by_hash + by_bytes)).exp_m1() + by_overlap).min(1.0);
                    by_overlap = self.model.agreement.powi(shape.stride as i32);
                }
                chance
            };
            (0..shape.stride).map(in_phase).sum::<f64>() / shape.stride as f64 / per_bucket
        })
    }
}

/// The cost of walking along the matches, if all are of this tier's needles and those are long.
/// Other filters compare a match with vectors, which is far faster.
fn long_matches_cost(tier: &Tier) -> f64 {
    let excess = (tier.symbols / tier.members.len()).saturating_sub(costs::LONG_WALK) as f64;
    costs::CHANCE_OF_DENSE_MATCHES * (excess / costs::SYMBOLS_PER_MATCH).min(1.0) * costs::TRIE_STEP
}

/// The cost of a pass with this number of nibble probes.
fn nibble_pass(probes: usize) -> f64 {
    costs::NIBBLE_PASS + costs::NIBBLE_PROBE * probes as f64
}
