//! libtrawl against the fastest peer on each of the 18 workloads.

use super::{Section, Workloads};
use crate::Bench;
use crate::chart::{self, Ratio};
use crate::library::{ALL_ENDS, AT_MOST_256_BITS};
use crate::peers::{Peer, approximate_count};
use crate::rows::{ROWS, Row, Rule};
use crate::table::{Line, Table, figure, megabytes, milliseconds};
use crate::timing::{Runner, alternate, same_count, timed};
use crate::workload::Workload;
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
    Some((workload(bench, row, width), row.rule == Rule::TimesBuild))
}

fn run(bench: &Bench, width: Width) -> Result<Vec<Table>> {
    let title = match width {
        Width::Native => format!("The race, seed {}", bench.seed),
        Width::Bits256 => format!("The race at 256 bits, seed {}", bench.seed),
    };
    let columns = "MB/s | fastest peer | its MB/s | ratio | bar | matches \
                   | build ms (peer's) | memory MB (peer's)";
    let mut table = Table::new(&title, columns);
    let mut ratios = Vec::new();
    for row in ROWS.iter().filter(|row| bench.wants(row.name)) {
        table.measure(row.name, || {
            let (line, ratio) = race(bench, row, width)?;
            ratios.push(ratio);
            Ok(line)
        });
    }
    if let Some(path) = &bench.chart {
        match std::fs::write(path, chart::draw(&title, &ratios)) {
            Ok(()) => eprintln!("the chart is in {}", path.display()),
            // Reported in the table, so that the measurements are not lost.
            Err(error) => table.measure("chart", || Err(error).context(path.display().to_string())),
        }
    }
    Ok(vec![table])
}

fn race(bench: &Bench, row: &Row, width: Width) -> Result<(Line, Ratio)> {
    let work = &workload(bench, row, width);
    let times_build = row.rule == Rule::TimesBuild;
    let mut own = Runner::libtrawl(&bench.library, work, times_build)?;
    let mut peers = Vec::new();
    for &peer in row.peers {
        let runner = Runner::new(move || peer.build(work), times_build)?;
        if !peer.is_sassy() {
            same_count(own.matches, runner.matches, peer.name())?;
        }
        peers.push((peer, runner));
    }
    if work.errors() > 0 {
        let every_end = work.clone().with(ALL_ENDS);
        let found = bench.library.build(&every_end)?.count()?;
        same_count(found, approximate_count(work), "the reference")?;
    }

    let fastest_first = |peers: &mut [(Peer, Runner)]| {
        peers.sort_by(|(_, a), (_, b)| a.seconds.total_cmp(&b.seconds));
    };
    fastest_first(&mut peers);
    let limit = peers[0].1.seconds * CONTENDER_MARGIN;
    let mut contenders = vec![&mut own];
    let runners = peers.iter_mut().map(|(_, runner)| runner);
    contenders.extend(runners.filter(|runner| runner.seconds <= limit));
    alternate(&mut contenders, bench.seconds_or(1.5))?;
    fastest_first(&mut peers);
    for (peer, runner) in &peers {
        let speed = figure(work.speed(runner.seconds));
        let build = milliseconds(runner.build_seconds);
        eprintln!("  {}: {speed} MB/s, built in {build} ms", peer.name());
    }
    judge(row, width, work, &own, &peers)
}

/// `peers` come fastest first.
fn judge(
    row: &Row,
    width: Width,
    work: &Workload,
    own: &Runner,
    peers: &[(Peer, Runner)],
) -> Result<(Line, Ratio)> {
    let (peer, fastest) = &peers[0];
    let ratio = Ratio {
        row: row.name,
        peer: peer.name(),
        value: fastest.seconds / own.seconds,
        bar: if width == Width::Native { row.bar } else { 1.0 },
        goal: (width == Width::Native).then_some(row.goal),
    };
    let (mut peer_build, mut peer_memory, mut note) = (fastest.build_seconds, fastest.memory, "");
    let mut build_limit = match peer.is_sassy() {
        true => BUILD_SECONDS_AGAINST_SASSY,
        false => peer_build + BUILD_SLACK_SECONDS,
    };
    let memory_limit = match row.rule {
        Rule::Plain | Rule::TimesBuild => None,
        Rule::MemoryAtMost(bytes) => Some(bytes),
        Rule::LargeSet => {
            eprintln!("  building daachorse, which is slow at this size");
            let (daachorse, seconds) = timed(|| Peer::Daachorse.build(work))?;
            (peer_build, peer_memory, note) = (seconds, daachorse.memory, ", daachorse");
            build_limit = peer_build / 10.0;
            peer_memory.map(|bytes| bytes / 3)
        }
    };
    let builds = [own.build_seconds, peer_build].map(milliseconds);
    let memories = [own.memory, peer_memory].map(megabytes);
    let beside = |[ours, theirs]: [String; 2]| format!("{ours} ({theirs}{note})");
    let cells = vec![
        figure(work.speed(own.seconds)),
        ratio.peer.into(),
        figure(work.speed(fastest.seconds)),
        figure(ratio.value),
        ratio.bar.to_string(),
        own.matches.to_string(),
        beside(builds),
        beside(memories),
    ];
    let bars = vec![
        ("ratio", ratio.value >= ratio.bar),
        ("build", own.build_seconds <= build_limit),
        ("memory", memory_limit.is_none() || own.memory <= memory_limit),
    ];
    Ok((Line { cells, bars }, ratio))
}
