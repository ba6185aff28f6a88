//! The benchmark of libtrawl. `docs/benchmark.md` describes its method.

mod cache;
mod chart;
mod checks;
mod child;
mod draws;
mod generator;
mod library;
mod matcher;
mod page;
mod peers;
mod replacer;
mod rows;
mod sections;
mod settings;
mod table;
mod texts;
mod timing;
mod variations;
mod workload;

use anyhow::{Result, bail, ensure};
use generator::Generator;
use library::Library;
use rustc_hash::FxBuildHasher;
use sections::SECTIONS;
use std::hash::BuildHasher;
use std::path::PathBuf;
use std::process::ExitCode;
use texts::Texts;
use workload::Workload;

const QUICK_SECONDS: f64 = 0.3;

const USAGE: &str = "\
usage: trawl-bench --library PATH [OPTION]... [SECTION]...

Sections: race (the default), race-256, neighbours, short, streams, threads, plans, growth, worst,
random, baseline

  --library PATH  the libtrawl.so to measure
  --baseline PATH another libtrawl.so, with which the section `baseline` compares it
  --rows A,B      only these rows
  --seed N        the generator's seed (default 1)
  --seconds S     how long the repeats of a row go on (default: by section)
  --chart PATH    where a race draws its ratios, as SVG
  --page PATH     the Markdown page whose marked figures this run replaces
  --quick         short repeats, and the peers' times and the reference counts of an earlier run
  --alone         race, race-256, neighbours, random: time libtrawl only, with no checks
  --plan          race, race-256, neighbours, random: print the plans, and time nothing

A wrong count or a failed call gives a failing exit status. A missed bar shows in the table.";

/// What the command line asks for, with the library and the texts loaded.
pub struct Bench {
    pub library: Library,
    pub library_path: PathBuf,
    pub baseline: Option<Library>,
    pub seed: u64,
    pub chart: Option<PathBuf>,
    pub texts: Texts,
    rows: Vec<String>,
    seconds: Option<f64>,
    is_quick: bool,
}

impl Bench {
    pub fn wants(&self, row: &str) -> bool {
        self.rows.is_empty() || self.rows.iter().any(|wanted| wanted == row)
    }

    /// Whether `--rows` was given.
    pub fn has_chosen_rows(&self) -> bool {
        !self.rows.is_empty()
    }

    pub fn seconds_or(&self, default: f64) -> f64 {
        self.seconds.unwrap_or(if self.is_quick { default.min(QUICK_SECONDS) } else { default })
    }

    /// Computes a fact about a workload, and caches it on disk. A quick run reuses the cached
    /// value.
    pub fn remember(
        &self,
        topic: &str,
        work: &Workload,
        work_out: impl FnOnce() -> Result<String>,
    ) -> Result<String> {
        let name = format!("{topic}-{:016x}", FxBuildHasher.hash_one(work));
        if let Some(kept) = cache::read(&name).filter(|_| self.is_quick) {
            return Ok(String::from_utf8(kept)?);
        }
        let answer = work_out()?;
        cache::write(&name, answer.as_bytes())?;
        Ok(answer)
    }

    pub fn generator(&self, row: &str) -> Generator<'_> {
        Generator::new(&self.texts, self.seed, row)
    }

    pub fn workload(&self, row: &rows::Row) -> Workload {
        (row.make)(&mut self.generator(row.name))
    }
}

fn main() -> ExitCode {
    let Err(error) = run() else {
        return ExitCode::SUCCESS;
    };
    eprintln!("trawl-bench: {error:#}");
    ExitCode::FAILURE
}

fn run() -> Result<()> {
    let mut arguments = pico_args::Arguments::from_env();
    if arguments.contains(["-h", "--help"]) {
        println!("{USAGE}");
        return Ok(());
    }
    let (alone, plan) = (arguments.contains("--alone"), arguments.contains("--plan"));
    let child_scale: Option<usize> = arguments.opt_value_from_str(child::FLAG)?;
    let library_path: PathBuf = arguments.value_from_str("--library")?;
    let rows: Option<String> = arguments.opt_value_from_str("--rows")?;
    let page: Option<PathBuf> = arguments.opt_value_from_str("--page")?;
    let is_quick = arguments.contains("--quick");
    ensure!(
        page.is_none() || rows.is_none() && !(is_quick || alone || plan),
        "--page takes the figures of a full run: not --rows, --quick, --alone or --plan"
    );
    let baseline: Option<PathBuf> = arguments.opt_value_from_str("--baseline")?;
    let bench = Bench {
        is_quick,
        library: Library::open(&library_path)?,
        library_path,
        baseline: baseline.as_deref().map(Library::open).transpose()?,
        seed: arguments.opt_value_from_str("--seed")?.unwrap_or(1),
        chart: arguments.opt_value_from_str("--chart")?,
        seconds: arguments.opt_value_from_str("--seconds")?,
        rows: Vec::from_iter(rows.iter().flat_map(|r| r.split(',')).map(String::from)),
        texts: Texts::prepare()?,
    };
    let mut names = arguments.finish();
    if names.is_empty() {
        names.push("race".into());
    }
    let mut sections = Vec::new();
    for name in names {
        match SECTIONS.iter().find(|section| name == section.name) {
            Some(section) => sections.push(section),
            None => bail!("unknown argument {}\n\n{USAGE}", name.display()),
        }
    }
    let known: Vec<String> = sections.iter().flat_map(|s| (s.rows)()).collect();
    if let Some(row) = bench.rows.iter().find(|row| !known.contains(row)) {
        bail!("no row {row:?}; the rows are {}", known.join(", "));
    }

    let mut failures = 0;
    for section in sections {
        let tables = match child_scale {
            Some(scale) => return section.serve_child(&bench, scale),
            None if alone || plan => vec![section.inspect(&bench, plan, alone)?],
            None => (section.run)(&bench)?,
        };
        for table in tables.iter().filter(|table| table.rows() > 0) {
            table.print();
            failures += table.failures();
            if let Some(path) = page.as_ref().filter(|_| table.failures() == 0) {
                page::update(path, table)?;
            }
        }
    }
    ensure!(failures == 0, "rows that failed: {failures}");
    Ok(())
}
