//! The parts of the benchmark that can be chosen on the command line.

mod baseline;
mod calls;
mod growth;
mod neighbours;
mod plans;
mod race;
mod random;
mod short;
mod streams;
mod threads;
mod worst;

use crate::Bench;
use crate::child::{self, Cases};
use crate::table::{Line, Table, figure, megabytes, milliseconds};
use crate::timing::{Runner, alternate};
use crate::workload::Workload;
use anyhow::{Result, bail};

/// A row's workload by name, and whether its timed runs include the build.
type Lookup = fn(&Bench, &str) -> Option<(Workload, bool)>;

pub struct Section {
    pub name: &'static str,
    pub rows: fn() -> Vec<String>,
    pub run: fn(&Bench) -> Result<Vec<Table>>,
    workloads: Workloads,
}

/// How a section's workloads are reached from outside its own run.
enum Workloads {
    Private,
    /// For `--alone` and `--plan`.
    Named(Lookup),
    /// For a child process.
    Scaled(Cases),
}

pub const SECTIONS: [Section; 12] = [
    race::NATIVE,
    race::AT_256_BITS,
    neighbours::SECTION,
    short::SECTION,
    calls::SECTION,
    streams::SECTION,
    threads::SECTION,
    plans::SECTION,
    growth::SECTION,
    worst::SECTION,
    random::SECTION,
    baseline::SECTION,
];

impl Section {
    fn chosen_rows(&self, bench: &Bench) -> Vec<String> {
        let rows = (self.rows)().into_iter();
        rows.filter(|row| bench.wants(row)).collect()
    }

    fn workload(&self, bench: &Bench, row: &str) -> Option<(Workload, bool)> {
        let Workloads::Named(lookup) = self.workloads else { return None };
        lookup(bench, row)
    }

    /// For tuning: prints each row's plan, or times libtrawl alone, or both.
    pub fn inspect(&self, bench: &Bench, plan: bool, time: bool) -> Result<Table> {
        let Workloads::Named(lookup) = self.workloads else {
            bail!("--alone and --plan do not apply to {}", self.name);
        };
        let title = format!("libtrawl alone: {}", self.name);
        let mut table = Table::new(self.name, title, "MB/s | matches | build ms | memory MB");
        for row in self.chosen_rows(bench) {
            let Some((work, times_build)) = lookup(bench, &row) else {
                continue;
            };
            if plan {
                let plan = bench.library.build(&work).and_then(|matcher| matcher.plan());
                let plan = plan.unwrap_or_else(|error| format!("{error:#}"));
                println!("{row}:\n{}\n", plan.trim_end());
            }
            if time {
                table.measure(&row, || {
                    let mut runner = Runner::libtrawl(&bench.library, &work, times_build)?;
                    alternate(&mut [&mut runner], bench.seconds_or(0.2))?;
                    Ok(own_figures(&runner, &work))
                });
            }
        }
        Ok(table)
    }

    pub fn serve_child(&self, bench: &Bench, scale: usize) -> Result<()> {
        match (&self.workloads, &self.chosen_rows(bench)[..]) {
            (Workloads::Scaled(cases), [row]) => child::serve(bench, *cases, row, scale),
            _ => bail!("{} needs one row of growth or worst", child::FLAG),
        }
    }
}

/// Throughput, matches, build time and memory, with no bar.
fn own_figures(runner: &Runner, work: &Workload) -> Line {
    let cells = vec![
        figure(work.speed(runner.best.seconds)),
        runner.best.matches.to_string(),
        milliseconds(runner.best.build_seconds),
        megabytes(runner.best.memory),
    ];
    let bars = Vec::new();
    Line { cells, bars }
}

/// Times two runners in turns. The first's speed over the second's must be at least `bar`.
fn compare_speeds(mut pair: [(Runner, &Workload); 2], bar: f64, seconds: f64) -> Result<Line> {
    alternate(&mut pair.each_mut().map(|(runner, _)| runner), seconds)?;
    let matches = pair[0].0.best.matches;
    let [first, second] = pair.map(|(runner, work)| work.speed(runner.best.seconds));
    let mut cells = [first, second, first / second, bar].map(figure).to_vec();
    cells.push(matches.to_string());
    let bars = vec![("ratio", first / second >= bar)];
    Ok(Line { cells, bars })
}
