//! The cost of small calls: each row of the race as short records, with one `trawl_find` for each
//! record against one batch of them all.

use super::{Section, Workloads};
use crate::rows::{BARCODES_SHORT, READ_LENGTH, ROWS};
use crate::table::{Line, Table, figure};
use crate::timing::{Runner, alternate, same_count};
use crate::workload::Feed;

/// The number of records that are cut from the start of a row's text.
const RECORDS: usize = 2000;
/// The most that calls may cost on `barcodes-short`, as a multiple of the batch. Other rows have no
/// bar, since a batch of theirs may take less time for a record than a function call does.
const BAR: f64 = 6.0;

pub const SECTION: Section = Section {
    name: "calls",
    rows: || ROWS.map(|row| row.name.into()).into(),
    run: |bench| {
        let columns = "ns for a call | ns in a batch | cost ratio | matches";
        let mut table = Table::new(SECTION.name, "One call for each record", columns);
        for row in ROWS.iter().filter(|row| bench.wants(row.name)) {
            table.measure(row.name, || {
                let work = bench.workload(row);
                let length = if let Feed::Best(length) = work.feed { length } else { READ_LENGTH };
                let text = work.text[..work.text.len().min(RECORDS * length)].to_vec();
                let work = work.over(text);
                let (calls, batch) =
                    (work.clone().fed(Feed::Calls(length)), work.fed(Feed::Records(length)));
                let mut by_calls = Runner::libtrawl(&bench.library, &calls, false)?;
                let mut by_batch = Runner::libtrawl(&bench.library, &batch, false)?;
                let matches = by_calls.best.matches;
                same_count(matches, by_batch.best.matches, "the batch")?;
                alternate(&mut [&mut by_calls, &mut by_batch], bench.seconds_or(0.5))?;
                let records = calls.records().len() as f64;
                let [call, record] = [by_calls, by_batch].map(|r| 1e9 * r.best.seconds / records);
                let mut cells = [call, record, call / record].map(figure).to_vec();
                cells.push(matches.to_string());
                let has_bar = row.name == BARCODES_SHORT.name;
                let bars = Vec::from_iter(has_bar.then_some(("cost ratio", call <= BAR * record)));
                Ok(Line { cells, bars })
            });
        }
        Ok(vec![table])
    },
    workloads: Workloads::Private,
};
