//! The `plans` section: it compares the planner's choice with the best plan that can be forced, on
//! every row and neighbour.
//!
//! A test hook makes one method at a time look much cheaper or much more expensive to the planner.
//! Each plan that results is timed beside the planner's own.

use super::{Section, Workloads, neighbours, race, random};
use crate::Bench;
use crate::matcher::Matcher;
use crate::table::{Line, Table, figure};
use crate::timing::{repeat_for, timed};
use crate::workload::Workload;
use anyhow::{Context, Result, ensure};
use std::collections::HashSet;

/// The factor by which a method's estimate is changed. It is enough to overrule a bad estimate, but
/// not to force a plan that would run for hours.
const WEIGHT: f64 = 16.0;
/// The smallest share of the best plan's throughput that the planner's choice must reach.
const BAR: f64 = 0.75;
/// A plan whose first run takes this many times the best so far is not run again.
const CONTENDER_MARGIN: f64 = 2.0;
/// The text is cut to the length that the planner's choice searches in about this time.
const SEARCH_SECONDS: f64 = 0.02;
/// The text is never cut shorter than this.
const FEWEST_BYTES: usize = 256 << 10;

const SOURCES: [Section; 3] = [race::NATIVE, neighbours::SECTION, random::SECTION];

pub const SECTION: Section = Section {
    name: "plans",
    rows: || SOURCES.iter().flat_map(|section| (section.rows)()).collect(),
    run: |bench| {
        ensure!(
            bench.library.trawl_weigh_method.is_some(),
            "plans needs the library with its test hooks; run `make bench-plans`"
        );
        let columns = "MB/s | best MB/s | ratio | bar | plans | chosen | best";
        let mut table = Table::new(SECTION.name, "The planner's choice", columns);
        // The draws of the `random` section are compared only if `--rows` names them.
        let sources = if bench.has_chosen_rows() { &SOURCES[..] } else { &SOURCES[..2] };
        for row in sources.iter().flat_map(|section| section.chosen_rows(bench)) {
            table.measure(&row, || {
                let work = SOURCES.iter().find_map(|section| section.workload(bench, &row));
                compare(bench, &shortened(bench, work.context("no such row")?.0)?)
            });
        }
        Ok(vec![table])
    },
    workloads: Workloads::Private,
};

/// Cuts a workload's text according to `SEARCH_SECONDS`.
fn shortened(bench: &Bench, work: Workload) -> Result<Workload> {
    let mut matcher = bench.library.build(&work)?;
    let (_, seconds) = timed(|| matcher.count())?;
    let length = (work.text.len() as f64 * SEARCH_SECONDS / seconds) as usize;
    let text = work.text[..length.max(FEWEST_BYTES).min(work.text.len())].to_vec();
    Ok(work.clone().over(text))
}

/// Times every plan that can be forced for one workload, and checks that all give the same matches.
fn compare(bench: &Bench, work: &Workload) -> Result<Line> {
    let (mut own, mut forced) = (bench.library.build(work)?, bench.library.build(work)?);
    let (chosen, expected) = (methods(&own.plan()?), own.digest()?);
    let turn = bench.seconds_or(0.05);
    let mut own_seconds = best_time(&mut own, turn)?;
    let (mut best, mut best_seconds) = (chosen.clone(), f64::INFINITY);
    let mut seen = HashSet::from([chosen.clone()]);
    for weight in [1.0 / WEIGHT, WEIGHT] {
        let mut number = 0;
        while forced.weigh_method(number, weight)? {
            number += 1;
            let plan = methods(&forced.plan()?);
            if !seen.insert(plan.clone()) {
                continue;
            }
            let (digest, mut seconds) = timed(|| forced.digest())?;
            ensure!(digest == expected, "the matches differ under {plan}");
            if seconds <= CONTENDER_MARGIN * own_seconds.min(best_seconds) {
                seconds = best_time(&mut forced, turn)?;
                own_seconds = own_seconds.min(best_time(&mut own, turn)?);
            }
            eprintln!("  {} MB/s: {plan}", figure(work.speed(seconds)));
            if seconds < best_seconds {
                (best, best_seconds) = (plan, seconds);
            }
        }
    }
    if own_seconds <= best_seconds {
        (best, best_seconds) = ("the same".into(), own_seconds);
    }
    let ratio = best_seconds / own_seconds;
    let figures = [work.speed(own_seconds), work.speed(best_seconds), ratio, BAR].map(figure);
    let cells = [&figures[..], &[seen.len().to_string(), chosen, best]].concat();
    Ok(Line { cells, bars: vec![("ratio", ratio >= BAR)] })
}

/// Summarises a plan on one line. It leaves out the estimates, which are the indented lines.
pub fn methods(plan: &str) -> String {
    let passes = plan.lines().filter(|line| !line.starts_with(' ') && line.contains(", errors "));
    Vec::from_iter(passes.map(|pass| pass.split(", length").next().unwrap_or(pass))).join("; ")
}

/// Repeats the search for about `seconds`, and returns the time of the fastest run.
fn best_time(matcher: &mut Matcher, seconds: f64) -> Result<f64> {
    let mut best = f64::INFINITY;
    repeat_for(seconds, || {
        best = best.min(timed(|| matcher.count())?.1);
        Ok(())
    })?;
    Ok(best)
}
