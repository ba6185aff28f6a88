//! Writes a run's figures into a Markdown page, at the places that comments in it mark.
//!
//! `<!-- table NAME: A | B -->` is followed by those columns of the table of that name, and
//! `<!-- range NAME: A -->` by the least and the greatest value in a column.
//! `<!-- cpu NAME: A -->` is followed by that field of `/proc/cpuinfo` and the vector width.
//! `<!-- end -->` closes each. A place whose table was not measured stays as it is.

use crate::table::Table;
use anyhow::{Context, Result, bail};
use std::fs;
use std::path::Path;

pub fn update(path: &Path, table: &Table) -> Result<()> {
    let page = fs::read_to_string(path).with_context(|| path.display().to_string())?;
    Ok(fs::write(path, filled(&page, table)?)?)
}

fn filled(page: &str, table: &Table) -> Result<String> {
    let mut parts = Vec::from_iter(page.split("<!-- ").map(String::from));
    for part in parts.iter_mut().skip(1) {
        let (comment, _) = part.split_once(" -->").context("a comment is not closed")?;
        let Some((place, columns)) = comment.split_once(": ") else { continue };
        let figures = match place.split_once(' ') {
            Some(("table", name)) if name == table.name => whole_columns(table, columns)?,
            Some(("range", name)) if name == table.name => range(table, columns)?,
            Some(("cpu", name)) if name == table.name => cpu(columns)?,
            _ => continue,
        };
        *part = format!("{comment} -->{figures}");
    }
    Ok(parts.join("<!-- "))
}

fn whole_columns(table: &Table, headings: &str) -> Result<String> {
    let columns = headings.split(" | ").map(|heading| table.column(heading));
    let columns: Vec<_> = columns.collect::<Result<_>>()?;
    let mut text = format!("\n\n| row | {headings} |\n| --- |");
    for column in &columns {
        let is_numeric = column.iter().all(|(_, cell)| cell.parse::<f64>().is_ok());
        text += if is_numeric { " ---: |" } else { " --- |" };
    }
    for (index, (row, _)) in columns[0].iter().enumerate() {
        let cells = Vec::from_iter(columns.iter().map(|column| column[index].1));
        text += &format!("\n| `{row}` | {} |", cells.join(" | "));
    }
    Ok(text + "\n\n")
}

fn range(table: &Table, heading: &str) -> Result<String> {
    let mut cells = Vec::new();
    for (row, cell) in table.column(heading)? {
        cells.push((cell.parse::<f64>()?, format!("{cell} (`{row}`)")));
    }
    cells.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    Ok(match &cells[..] {
        [] => bail!("{} has no rows", table.name),
        [(value, _)] => value.to_string(),
        [(_, least), .., (_, most)] => format!("{least} to {most}"),
    })
}

fn cpu(field: &str) -> Result<String> {
    let info = fs::read_to_string("/proc/cpuinfo")?;
    let value = info.lines().find_map(|line| line.strip_prefix(field)?.split_once(": "));
    let sets = [("avx512f", " with AVX-512"), ("avx2", " with AVX2")];
    let widest = sets.iter().find(|(flag, _)| info.contains(flag)).map_or("", |(_, words)| words);
    Ok(format!("{}{widest}", value.context("no such field in /proc/cpuinfo")?.1))
}
