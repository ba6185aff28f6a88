//! Two threads against one.

use super::{Section, Workloads, duel};
use crate::rows::{DNA_MIXED, EDIT_96X24, Row};
use crate::table::Table;
use crate::timing::{Runner, same_count};

const ROWS: [Row; 2] = [DNA_MIXED, EDIT_96X24];
const SPEEDUP_BAR: f64 = 1.7;

pub const SECTION: Section = Section {
    name: "threads",
    rows: || ROWS.map(|row| row.name.into()).into(),
    run: |bench| {
        let columns = "MB/s on two | MB/s on one | ratio | bar | matches";
        let mut table = Table::new("Threads", columns);
        for row in ROWS.iter().filter(|row| bench.wants(row.name)) {
            table.measure(row.name, || {
                let whole = bench.workload(row);
                let mut split = whole.clone();
                split.threads = 2;
                let one = Runner::libtrawl(&bench.library, &whole, false)?;
                let two = Runner::libtrawl(&bench.library, &split, false)?;
                same_count(two.matches, one.matches, "one thread")?;
                let pair = [(two, &split), (one, &whole)];
                duel(pair, SPEEDUP_BAR, bench.seconds_or(2.0))
            });
        }
        Ok(vec![table])
    },
    workloads: Workloads::Private,
};
