//! Checks libtrawl's matches against a reference: a peer with the same rules, or the textbook
//! engine.

use crate::Bench;
use crate::matcher::{Answer, Matcher};
use crate::peers::approximate_counter;
use crate::settings::{ALL_ENDS, MOTIFS, TEXTBOOK};
use crate::timing::same_count;
use crate::workload::{Feed, Workload};
use anyhow::{Result, ensure};
use rustc_hash::FxHashSet;

/// The textbook engine checks as much text as takes it about this number of steps, within the two
/// bounds below.
const TEXTBOOK_STEPS: usize = 400_000_000;
const FEWEST_CHECKED_BYTES: usize = 256;
pub const MOST_CHECKED_BYTES: usize = 256 << 10;
const CHECKED_PATTERNS: usize = 50;

/// Checks a row of the race that the timed peers cannot check, because their rules differ.
pub fn beyond_the_peers(bench: &Bench, work: &Workload) -> Result<()> {
    if let Some(count) = approximate_counter(work) {
        let every_end = work.clone().with(ALL_ENDS);
        let expected = bench.remember("reference", work, || Ok(count(work).to_string()))?;
        let found = bench.library.build(&every_end)?.count()?;
        same_count(found, expected.parse()?, "the reference")
    } else if work.errors() > 0 || work.has(MOTIFS) {
        agree_with_textbook(bench, work)
    } else {
        Ok(())
    }
}

/// Counts matches as Hyperscan does, which reports each end of a motif once, however many spans
/// share it.
pub fn distinct_ends(bench: &Bench, work: &Workload) -> Result<u64> {
    let mut ends = FxHashSet::default();
    bench.library.build(work)?.search(|answer| {
        if let Answer::Matches(matches) = answer {
            ends.extend(matches.iter().map(|found| (found.pattern, found.end)));
        }
    })?;
    Ok(ends.len() as u64)
}

/// Compares every match in a sample of the text with the textbook engine's.
pub fn agree_with_textbook(bench: &Bench, work: &Workload) -> Result<()> {
    let sampled = work.clone().over(sample(work));
    same_as_textbook(bench, &mut bench.library.build(&sampled)?, &sampled)
}

/// Compares every match of a matcher for `work` with the textbook engine's. There must be some.
pub fn same_as_textbook(bench: &Bench, matcher: &mut Matcher, work: &Workload) -> Result<()> {
    let digest = |matcher: &mut Matcher| -> Result<String> {
        let [count, hash] = matcher.digest()?;
        ensure!(count > 0, "patterns put into the text were missed");
        Ok(format!("{count} matches with the hash {hash:x}"))
    };
    let (found, textbook) = (digest(matcher)?, work.clone().with(TEXTBOOK));
    let expected =
        bench.remember("textbook", &textbook, || digest(&mut bench.library.build(&textbook)?))?;
    ensure!(found == expected, "wrong: {found}, against {expected} by the textbook engine");
    Ok(())
}

/// The length of text that takes the textbook engine about this number of `steps`.
pub fn checked_bytes(work: &Workload, steps: usize) -> usize {
    let one_by_one = work.groups.iter().filter(|group| group.errors > 0 || work.has(MOTIFS));
    let steps_a_byte: usize =
        one_by_one.map(|group| group.offsets.len() * (group.errors as usize + 1)).sum();
    (steps / steps_a_byte.max(1)).clamp(FEWEST_CHECKED_BYTES, MOST_CHECKED_BYTES)
}

/// A prefix of the text. Unless the text is cut into records, some patterns are appended, so that
/// even a set with few matches has some that could be missed.
fn sample(work: &Workload) -> Vec<u8> {
    let mut sample = work.text[..checked_bytes(work, TEXTBOOK_STEPS)].to_vec();
    if matches!(work.feed, Feed::Whole | Feed::Chunks(_)) {
        let patterns = Vec::from_iter(work.patterns());
        for &pattern in patterns.iter().rev().take(CHECKED_PATTERNS) {
            sample.push(b' ');
            sample.extend(if work.has(MOTIFS) { spell(pattern) } else { pattern.to_vec() });
        }
    }
    sample
}

/// A text that one of the generator's motifs matches. All their repeats allow a count of one.
fn spell(motif: &[u8]) -> Vec<u8> {
    let (mut text, mut rest) = (Vec::new(), motif.iter().copied());
    while let Some(byte) = rest.next() {
        match byte {
            b'<' | b'>' => {}
            b'[' => text.extend(rest.by_ref().take_while(|&member| member != b']').last()),
            b'{' => _ = rest.find(|&byte| byte == b'}'),
            _ => text.push(byte),
        }
    }
    text
}
