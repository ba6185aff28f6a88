//! The `random` section: it looks for searches that are far slower than their plans predict.
//!
//! Each row is a random workload from `draws`. Its matches in a prefix of the text are checked
//! against the textbook engine, and its CPU time is compared with the *expected* time. That is the
//! plan's estimate for each symbol that is searched, plus fixed costs for the work that does
//! not depend on the plan: for each byte, each record and each reported match.

use super::{Section, Workloads};
use crate::draws::{self, Draw};
use crate::matcher::{Answer, Matcher};
use crate::settings::{HAMMING, Opt};
use crate::table::{Line, Table, figure, milliseconds};
use crate::timing::{cpu_timed, repeat_for};
use crate::workload::{Feed, Workload};
use crate::{Bench, checks};
use anyhow::{Context, Result};

/// The number of draws.
const DRAWS: usize = 300;
/// A draw is listed if it takes more than this many times the expected time.
const BAR: f64 = 5.0;
/// The nanoseconds that are allowed for reading a byte from memory.
const BYTE_COST: f64 = 0.05;
/// The nanoseconds that are allowed for each record.
const RECORD_COST: f64 = 5.0;
/// The nanoseconds that are allowed for verifying, sorting and reporting a match, for each piece by
/// which a filter can find it. A pattern with k errors has up to k + 1.
const MATCH_COST: f64 = 25.0;
/// What each symbol of the pattern adds to a match without insertions and deletions.
const COMPARISON_COST: f64 = 0.1;
/// With insertions and deletions, a match of m symbols takes m + 2k steps of Myers' algorithm on
/// each of its 64-bit words, and (k + 1)² steps to find its start. This is the cost of a step.
const ALIGNMENT_STEP_COST: f64 = 4.0;
/// The textbook engine checks as much of a draw as takes it about this number of steps.
const TEXTBOOK_STEPS: usize = 2_000_000;
/// The most text that it checks.
const CHECKED_BYTES: usize = 16 << 10;
/// The length of the prefix whose time decides how much of the text is timed.
const TRIAL_BYTES: usize = 8 << 10;
/// The text is cut to the length that takes about this time.
const SEARCH_SECONDS: f64 = 0.01;

pub const SECTION: Section = Section {
    name: "random",
    rows: || (1..=DRAWS).map(|number| format!("draw-{number}")).collect(),
    run,
    workloads: Workloads::Named(|bench, row| Some((draws::draw(bench.generator(row)).work, false))),
};

/// Returns a table of the draws that are over the bar or have failed, and a summary of all. Draws
/// that were chosen with `--rows` are listed whatever their times.
fn run(bench: &Bench) -> Result<Vec<Table>> {
    let columns = "ns a byte | expected | ratio | matches a kB | build ms | draw | plan";
    let title = format!("Random sets, seed {}", bench.seed);
    let (mut listed, mut ratios) = (Table::new(SECTION.name, title, columns), Vec::new());
    let rows = SECTION.chosen_rows(bench);
    for row in &rows {
        let draw = draws::draw(bench.generator(row));
        let outcome = measure(bench, &draw).context(draw.description);
        ratios.extend(outcome.iter().map(|&(ratio, _)| ratio));
        if bench.has_chosen_rows() || !outcome.as_ref().is_ok_and(|&(ratio, _)| ratio <= BAR) {
            listed.measure(row, || Ok(outcome?.1));
        }
    }
    let columns = "draws | over the bar | median ratio | highest ratio";
    let mut summary = Table::new("random-summary", "Measured over expected time", columns);
    ratios.sort_by(f64::total_cmp);
    if let Some(&highest) = ratios.last() {
        let over = ratios.iter().filter(|&&ratio| ratio > BAR).count();
        let (counts, median) = ([ratios.len(), over], ratios[ratios.len() / 2]);
        let cells = [counts.map(|count| count.to_string()), [median, highest].map(figure)].concat();
        summary.measure(&format!("seed {}", bench.seed), || Ok(Line { cells, bars: Vec::new() }));
    }
    Ok(vec![listed, summary])
}

/// Checks and times a draw. Returns its measured time over the expected time, and its line.
fn measure(bench: &Bench, Draw { work, description }: &Draw) -> Result<(f64, Line)> {
    let (mut matcher, build_seconds) = cpu_timed(|| bench.library.build(work))?;
    // The text begins with a match, which the checked part must include.
    let longest = work.patterns().map(<[u8]>::len).max().unwrap_or(0);
    let steps = TEXTBOOK_STEPS / longest.div_ceil(64);
    let checked =
        prefix(work, checks::checked_bytes(work, steps).min(CHECKED_BYTES).max(longest + 2));
    matcher.switch_to(&checked);
    checks::same_as_textbook(bench, &mut matcher, &checked)?;

    let trial = prefix(work, TRIAL_BYTES);
    matcher.switch_to(&trial);
    let trial_seconds = cpu_timed(|| matcher.count())?.1;
    let scale = (SEARCH_SECONDS / trial_seconds).max(1.0);
    let work = &prefix(work, (trial.text.len() as f64 * scale) as usize);
    matcher.switch_to(work);
    let (matches, reporting) = cost_of_matches(&mut matcher, work)?;
    let mut seconds = f64::INFINITY;
    repeat_for(bench.seconds_or(0.02), || {
        seconds = seconds.min(cpu_timed(|| matcher.count())?.1);
        Ok(())
    })?;

    let (plan, bytes) = (matcher.plan()?, work.text.len() as f64);
    let fixed = BYTE_COST * bytes + RECORD_COST * work.records().len() as f64;
    let (measured, expected) = (seconds * 1e9, estimate(&plan, work)? + fixed + reporting);
    let ratio = measured / expected;
    let figures = [measured / bytes, expected / bytes, ratio, 1e3 * matches as f64 / bytes];
    let words = [milliseconds(build_seconds), description.clone(), super::plans::methods(&plan)];
    let cells = [&figures.map(figure)[..], &words].concat();
    Ok((ratio, Line { cells, bars: vec![("ratio", ratio <= BAR)] }))
}

/// The workload with about the first `bytes` of its text, in whole records.
fn prefix(work: &Workload, bytes: usize) -> Workload {
    let record = if let Feed::Records(length) = work.feed { length } else { 1 };
    let bytes = bytes.min(work.text.len()).next_multiple_of(record);
    work.clone().over(work.text[..bytes].to_vec())
}

/// Searches once, and returns the number of matches and the nanoseconds that are allowed for them.
fn cost_of_matches(matcher: &mut Matcher, work: &Workload) -> Result<(usize, f64)> {
    let errors = work.errors() as usize;
    let steps = |length: usize| (length + 2 * errors) * length.div_ceil(64) + (errors + 1).pow(2);
    let cost = |length: usize| {
        MATCH_COST * (errors + 1) as f64
            + match errors == 0 || work.has(HAMMING) {
                true => COMPARISON_COST * length as f64,
                false => ALIGNMENT_STEP_COST * steps(length) as f64,
            }
    };
    let costs = Vec::from_iter(work.patterns().map(<[u8]>::len).map(cost));
    let (mut count, mut total) = (0, 0.0);
    matcher.search(|answer| {
        if let Answer::Matches(matches) = answer {
            count += matches.len();
            total += matches.iter().map(|found| costs[found.pattern as usize]).sum::<f64>();
        }
    })?;
    Ok((count, total))
}

/// The nanoseconds that a plan predicts for the text. Each of its passes is described on one line,
/// and has its estimate for one symbol on the next. A pass for anchored patterns reads only the
/// symbols at the records' ends.
fn estimate(plan: &str, work: &Workload) -> Result<f64> {
    let number = |text: &str| -> Result<f64> {
        let end = text.find(|symbol: char| !symbol.is_ascii_digit() && symbol != '.');
        text[..end.unwrap_or(text.len())]
            .parse()
            .with_context(|| format!("unreadable plan: {plan}"))
    };
    let slack = work.settings.iter().find(|(key, _)| *key == Opt::AnchorSlack);
    let reach = slack.map_or(0, |&(_, slack)| slack) + u64::from(work.errors());
    let mut total = None;
    for (pass, line) in plan.lines().zip(plan.lines().skip(1)) {
        let Some((_, estimated)) = line.split_once("nanoseconds a symbol: ") else { continue };
        let mut symbols = work.text.len() as f64;
        if pass.ends_with("of each record") {
            let lengths = pass.split(", errors").next().unwrap_or(pass);
            let longest = number(lengths.rsplit(' ').next().unwrap_or(lengths))?;
            symbols = symbols.min((longest + reach as f64) * work.records().len() as f64);
        }
        let as_built = line.split_once("as built ").map(|(_, cost)| cost);
        *total.get_or_insert(0.0) += symbols * number(as_built.unwrap_or(estimated))?;
    }
    total.with_context(|| format!("no estimate in the plan: {plan}"))
}
