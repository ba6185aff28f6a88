//! libtrawl against the fastest peer on each workload.

use super::{Section, Workloads};
use crate::peers::Peer;
use crate::rows::{Build, Memory, ROWS, Row};
use crate::settings::{AT_MOST_256_BITS, MOTIFS};
use crate::table::{Line, Table, figure, megabytes, milliseconds};
use crate::timing::{Figures, Runner, alternate, same_count, timed};
use crate::workload::Workload;
use crate::{Bench, chart, checks};
use anyhow::{Context, Result, ensure};

/// A peer whose first run is more than this many times slower than the best runs only once.
const CONTENDER_MARGIN: f64 = 1.5;
const BUILD_SLACK_SECONDS: f64 = 0.010;
const BUILD_SECONDS_AGAINST_SASSY: f64 = 0.050;

pub const NATIVE: Section = Section {
    name: "race",
    rows: || ROWS.map(|row| row.name.into()).into(),
    run: |bench| run(bench, Width::Native),
    workloads: Workloads::Named(|bench, name| lookup(bench, name, Width::Native)),
};

pub const AT_256_BITS: Section = Section {
    name: "race-256",
    run: |bench| {
        ensure!(
            cfg!(all(target_feature = "avx2", not(target_feature = "avx512f"))),
            "race-256 needs peers built for AVX2; run `make bench-avx2`"
        );
        run(bench, Width::Bits256)
    },
    workloads: Workloads::Named(|bench, name| lookup(bench, name, Width::Bits256)),
    ..NATIVE
};

#[derive(Clone, Copy, PartialEq)]
enum Width {
    Native,
    Bits256,
}

fn workload(bench: &Bench, row: &Row, width: Width) -> Workload {
    match width {
        Width::Native => bench.workload(row),
        Width::Bits256 => bench.workload(row).with(AT_MOST_256_BITS),
    }
}

fn lookup(bench: &Bench, name: &str, width: Width) -> Option<(Workload, bool)> {
    let row = ROWS.iter().find(|row| row.name == name)?;
    Some((workload(bench, row, width), row.build == Build::Timed))
}

fn run(bench: &Bench, width: Width) -> Result<Vec<Table>> {
    let (name, title) = match width {
        Width::Native => (NATIVE.name, format!("The race, seed {}", bench.seed)),
        Width::Bits256 => (AT_256_BITS.name, format!("The race at 256 bits, seed {}", bench.seed)),
    };
    let columns = "work | MB/s | fastest peer | its MB/s | ratio | bar | matches \
                   | build ms (peer's) | memory MB (peer's)";
    let mut table = Table::new(name, title, columns);
    for row in ROWS.iter().filter(|row| bench.wants(row.name)) {
        table.measure(row.name, || race(bench, row, width));
    }
    if let Some(path) = &bench.chart {
        match std::fs::write(path, chart::draw(&table)?) {
            Ok(()) => eprintln!("the chart is in {}", path.display()),
            // Reported in the table, so that the measurements are not lost.
            Err(error) => table.measure("chart", || Err(error).context(path.display().to_string())),
        }
    }
    Ok(vec![table])
}

fn race(bench: &Bench, row: &Row, width: Width) -> Result<Line> {
    let work = &workload(bench, row, width);
    // The peers run even where the library refuses the row, to show what it would have to beat.
    let mut own = Runner::libtrawl(&bench.library, work, row.build == Build::Timed);
    let mut has_raced = false;
    let record = bench.remember("peers", work, || {
        has_raced = true;
        let peers = race_peers(bench, row, work, own.as_mut().ok())?;
        Ok(Vec::from_iter(peers.iter().map(Figures::to_string)).join("\n"))
    })?;
    let figures: Vec<Figures> = record.lines().map(str::parse).collect::<Result<_>>()?;
    let mut peers = Vec::from_iter(row.peers.iter().copied().zip(figures));
    peers.sort_by(|(_, a), (_, b)| a.seconds.total_cmp(&b.seconds));
    for (peer, figures) in &peers {
        let (speed, build) = (work.speed(figures.seconds), milliseconds(figures.build_seconds));
        eprintln!("  {}: {} MB/s, built in {build} ms", peer.name(), figure(speed));
    }
    let mut own = own?;
    if !has_raced {
        alternate(&mut [&mut own], bench.seconds_or(1.5))?;
    }
    for (peer, figures) in peers.iter().filter(|(peer, _)| peer.has_our_rules()) {
        let found =
            if work.has(MOTIFS) { checks::distinct_ends(bench, work)? } else { own.best.matches };
        same_count(found, figures.matches, peer.name())?;
    }
    checks::beyond_the_peers(bench, work)?;
    check_bars(bench, row, width, work, own.best, peers[0])
}

/// Runs each peer once. Then those near the fastest take turns with libtrawl.
fn race_peers<'a>(
    bench: &Bench,
    row: &Row,
    work: &'a Workload,
    own: Option<&mut Runner<'a>>,
) -> Result<Vec<Figures>> {
    let start = |&peer: &Peer| Runner::new(move || peer.build(work), row.build == Build::Timed);
    let mut peers: Vec<Runner> = row.peers.iter().map(start).collect::<Result<_>>()?;
    let fastest = peers.iter().map(|peer| peer.best.seconds).fold(f64::INFINITY, f64::min);
    let near = peers.iter_mut().filter(|peer| peer.best.seconds <= fastest * CONTENDER_MARGIN);
    alternate(&mut Vec::from_iter(own.into_iter().chain(near)), bench.seconds_or(1.5))?;
    Ok(peers.iter().map(|peer| peer.best).collect())
}

/// The time and memory of daachorse's build, with which some rows' builds are compared.
fn daachorse_build(bench: &Bench, work: &Workload) -> Result<Figures> {
    let record = bench.remember("daachorse", work, || {
        let (built, build_seconds) = timed(|| Peer::Daachorse.build(work))?;
        Ok(Figures { build_seconds, memory: built.memory, ..Figures::default() }.to_string())
    })?;
    record.parse()
}

fn check_bars(
    bench: &Bench,
    row: &Row,
    width: Width,
    work: &Workload,
    own: Figures,
    (peer, fastest): (Peer, Figures),
) -> Result<Line> {
    let ratio = fastest.seconds / own.seconds;
    let bar = if width == Width::Native { row.bar } else { row.bar_at_256_bits };
    let needs_daachorse =
        matches!(row.memory, Memory::TimesDaachorse(_)) || row.build == Build::TenthOfDaachorse;
    let (reference, note) = match needs_daachorse && peer != Peer::Daachorse {
        true => (daachorse_build(bench, work)?, ", daachorse"),
        false => (fastest, ""),
    };
    let build_limit = match row.build {
        Build::TwoSeconds => 2.0,
        Build::TenthOfDaachorse => reference.build_seconds / 10.0,
        _ if peer.is_sassy() => BUILD_SECONDS_AGAINST_SASSY,
        _ => fastest.build_seconds + BUILD_SLACK_SECONDS,
    };
    let memory_limit = match row.memory {
        Memory::Any => None,
        Memory::Megabytes(limit) => Some(limit * 1_000_000),
        Memory::TimesDaachorse(times) => {
            reference.memory.map(|bytes| (bytes as f64 * times) as usize)
        }
    };
    let beside = |[ours, theirs]: [String; 2]| format!("{ours} ({theirs}{note})");
    let cells = vec![
        row.work.into(),
        figure(work.speed(own.seconds)),
        peer.name().into(),
        figure(work.speed(fastest.seconds)),
        figure(ratio),
        bar.to_string(),
        own.matches.to_string(),
        beside([own.build_seconds, reference.build_seconds].map(milliseconds)),
        beside([own.memory, reference.memory].map(megabytes)),
    ];
    let bars = vec![
        ("ratio", ratio >= bar),
        ("build", own.build_seconds <= build_limit),
        ("memory", memory_limit.is_none() || own.memory <= memory_limit),
    ];
    Ok(Line { cells, bars })
}
