//! Finds a cheap set of methods for the tiers, by improving it one change at a time.

use std::collections::BTreeSet;
use std::mem::discriminant;

use super::Method;
use crate::engine::odds::cheapest;

/// What a method would cost, in nanoseconds a symbol.
pub struct Offer {
    pub method: Method,
    pub fixed: f64,
    pub by_tier: Vec<f64>,
}

/// The tiers that one method takes.
pub struct Share {
    pub method: Method,
    pub tiers: Vec<usize>,
    pub reason: String,
}

/// The first two offers are the linear engines', which between them take any tier.
pub fn choose(offers: &[Offer], tiers: usize) -> Vec<Share> {
    let taker = |open: &[usize], tier: usize| {
        cheapest(open.iter().map(|&offer| (offer, offers[offer].by_tier[tier])))
    };
    let total = |open: &[usize]| {
        open.iter().map(|&offer| offers[offer].fixed).sum::<f64>()
            + (0..tiers).map(|tier| taker(open, tier).1).sum::<f64>()
    };
    let improve = |mut open: Vec<usize>| loop {
        // Close one method or none, and open another or none.
        let changes = (0..=open.len())
            .flat_map(|closed| (0..=offers.len()).map(move |opened| (closed, opened)));
        let (better, cost) = cheapest(changes.map(|(closed, opened)| {
            let kept = open
                .iter()
                .enumerate()
                .filter(|&(index, _)| index != closed)
                .map(|(_, &offer)| offer);
            let opened =
                Some(opened).filter(|offer| *offer < offers.len() && !open.contains(offer));
            let changed: Vec<usize> = kept.chain(opened).collect();
            let cost = total(&changed);
            (changed, cost)
        }));
        if cost >= total(&open) * 0.999 {
            return (better, cost);
        }
        open = better;
    };
    // Single changes can get stuck, so they start from both ends: the linear engines alone, and
    // each tier's own best method.
    let alone = |tier: usize| {
        cheapest(offers.iter().map(|offer| offer.fixed + offer.by_tier[tier]).enumerate()).0
    };
    let favourites = Vec::from_iter(BTreeSet::from_iter((0..tiers).map(alone)));
    let (mut open, _) = cheapest([vec![0, 1], favourites].into_iter().map(improve));
    // The DFA comes first: it has the most matches, which are best merged into than moved.
    open.sort_unstable();
    let shares = open.iter().map(|&offer| {
        let tiers = Vec::from_iter((0..tiers).filter(|&tier| taker(&open, tier).0 == offer));
        Share {
            method: offers[offer].method,
            reason: compare(offers, &offers[offer], &tiers),
            tiers,
        }
    });
    shares.filter(|share| !share.tiers.is_empty()).collect()
}

/// The chosen offer's cost beside the best of each other kind, for the same tiers.
fn compare(offers: &[Offer], chosen: &Offer, tiers: &[usize]) -> String {
    let cost =
        |offer: &Offer| offer.fixed + tiers.iter().map(|&tier| offer.by_tier[tier]).sum::<f64>();
    let mut reason = format!("estimated nanoseconds a symbol: {:.2}", cost(chosen));
    for kind in offers.chunk_by(|a, b| discriminant(&a.method) == discriminant(&b.method)) {
        let (best, cost) = cheapest(kind.iter().map(cost).enumerate());
        if cost.is_finite() && discriminant(&kind[best].method) != discriminant(&chosen.method) {
            reason += &format!("; by {} {cost:.2}", kind[best].method);
        }
    }
    reason
}
