//! Tells which column of a table holds the patterns, and which their names.

use std::collections::BTreeSet;

use super::header::{self, PLAIN_HEADINGS, SOUGHT_HEADINGS, are_bases, has_word, is_word};
use super::letters::{is_surely_bases, looks_like_bases};
use super::{Doubt, Guess};
use crate::formats::rows::Row;
use crate::formats::table::{Choices, Column};
use crate::formats::{Fault, excerpt};

const SETTLE: &str = "name the --pattern-column, or head the columns 'name' and 'pattern'";

/// A table's rows of patterns, and its columns from 0.
pub struct Columns<'a> {
    pub header: Option<&'a Row>,
    pub body: Vec<&'a Row>,
    pub names: Option<usize>,
    pub patterns: usize,
    pub errors: Option<usize>,
}

impl Columns<'_> {
    /// The heading of a column that seems to allow errors, where none is read so.
    pub fn unread_errors(&self) -> Option<String> {
        const HEADINGS: &[&str] = &["error", "max errors", "max_errors", "mismatches", "edit"];
        let header = self.header.filter(|_| self.errors.is_none())?;
        let has_numbers = |column: usize| {
            self.body.iter().all(|row| row.cell(column).first().is_none_or(u8::is_ascii_digit))
        };
        let mut others = header.filled().filter(|&column| column != self.patterns);
        let column = others.find(|&c| is_word(header.cell(c), HEADINGS) && has_numbers(c))?;
        Some(excerpt(header.cell(column)))
    }
}

pub fn of_patterns<'a>(rows: &'a [Row], choices: &Choices) -> Result<Guess<Columns<'a>>, Fault> {
    let mut header_at = chosen_header(rows, choices)?.or_else(|| header::find(rows));
    let header = header_at.map(|at| &rows[at]);
    let body = header_at.map_or(rows, |at| header::body(rows, at));
    let place =
        |choice: &Option<Column>| choice.as_ref().map(|c| c.place(header, body)).transpose();
    let (names, errors) = (place(&choices.names)?, place(&choices.errors)?);
    let mut free = used_columns(header, body);
    free.retain(|&column| ![names, errors].contains(&Some(column)));
    let guess = match (place(&choices.patterns)?, header) {
        (Some(column), _) => Guess::sure(column, "it was asked for"),
        (None, Some(header)) => by_heading(header, body, &free)?,
        (None, None) => by_content(body, &free)?,
    };
    let patterns = guess.value;
    free.retain(|&column| column != patterns);
    // Names come first, or stand in the only other column.
    let unheaded = free.first().copied().filter(|&first| first < patterns || free.len() == 1);
    let headed = header.and_then(|header| {
        header::names(header, |column| free.contains(&column) && !are_bases(body, column))
            .or_else(|| header::names(header, |column| free == [column]))
    });
    let names = names.or(headed).or(unheaded);
    let has_bases = are_bases(body, patterns);
    let is_row = |row: &Row| !(has_bases && header::is_remark(row));
    if let (None, Some(first)) = (header, rows.iter().position(is_row)) {
        let columns = Columns { header, body: Vec::new(), names, patterns, errors };
        let is_chosen = choices.patterns.is_some();
        header_at =
            is_header(&rows[first], &rows[first + 1..], &columns, is_chosen)?.then_some(first);
    }
    let body = header_at.map_or(rows, |at| header::body(rows, at));
    let (header, body) = (header_at.map(|at| &rows[at]), body.iter().filter(|row| is_row(row)));
    Ok(guess.map(|_| Columns { header, body: body.collect(), names, patterns, errors }))
}

/// The first row that has all the headings that the user named, if any were.
fn chosen_header(rows: &[Row], choices: &Choices) -> Result<Option<usize>, Fault> {
    let headings = Vec::from_iter(choices.all().filter(|c| matches!(c, Column::Heading(_))));
    let has_all = |row: &Row| headings.iter().all(|heading| heading.headed_in(row).is_some());
    if headings.is_empty() {
        return Ok(None);
    }
    let likeliest = header::find(rows).unwrap_or(0);
    let found = rows.get(likeliest).filter(|row| has_all(row)).map(|_| likeliest);
    Ok(found.or_else(|| rows.iter().position(has_all)).or((!rows.is_empty()).then_some(likeliest)))
}

fn used_columns(header: Option<&Row>, body: &[Row]) -> Vec<usize> {
    let rows = header.into_iter().chain(body.iter().filter(|row| !header::is_remark(row)));
    let used = BTreeSet::from_iter(rows.flat_map(Row::filled));
    let all = || BTreeSet::from_iter(body.iter().flat_map(Row::filled));
    Vec::from_iter(if used.iter().any(|&column| are_bases(body, column)) {
        used
    } else {
        &all() | &used
    })
}

fn by_heading(header: &Row, body: &[Row], free: &[usize]) -> Result<Guess<usize>, Fault> {
    let those = |columns: &[usize], test: &dyn Fn(&[u8]) -> bool| {
        Vec::from_iter(columns.iter().copied().filter(|&column| test(header.cell(column))))
    };
    let candidates = those(free, &|cell| !header::heads_names(cell) && !header::heads_kinds(cell));
    let of_bases = Vec::from_iter(candidates.iter().copied().filter(|&c| are_bases(body, c)));
    let rivals = if of_bases.is_empty() { &candidates } else { &of_bases };
    let tiers = [
        those(&candidates, &|cell| is_word(cell, &["pattern"])),
        of_bases.clone(),
        those(&of_bases, &|cell| has_word(cell, SOUGHT_HEADINGS)),
        those(rivals, &|cell| is_word(cell, PLAIN_HEADINGS)),
        those(rivals, &header::heads_patterns),
        Vec::from_iter(free.iter().copied().filter(|&column| are_bases(body, column))),
    ];
    let heading = |column: usize| format!("'{}'", excerpt(header.cell(column)));
    let Some(&column) = tiers.iter().find(|tier| tier.len() == 1).map(|tier| &tier[0]) else {
        let headings = Vec::from_iter(rivals.iter().map(|&column| heading(column))).join(" or ");
        let cause = format!("the patterns may be under {headings}: {SETTLE}");
        return Err(Fault::at(header.line, cause));
    };
    let guess = Guess::sure(column, format!("it is headed {}", heading(column)));
    let is_rival = |&&other: &&usize| {
        let is_headed = other > 0 && is_word(header.cell(other), PLAIN_HEADINGS);
        other != column && (of_bases.contains(&other) || is_headed)
    };
    Ok(match candidates.iter().find(is_rival).filter(|_| tiers[0] != [column]) {
        Some(&other) => {
            let reason = format!("{}, but {} may be meant", guess.reason, heading(other));
            Guess { reason, ..guess }.with(Doubt::Strong)
        }
        None => guess,
    })
}

/// Names come first, unless only another column holds bases.
fn by_content(rows: &[Row], free: &[usize]) -> Result<Guess<usize>, Fault> {
    let body = if rows.len() > 1 { &rows[1..] } else { rows };
    let of_bases = Vec::from_iter(free.iter().copied().filter(|&column| are_bases(body, column)));
    let [left, right] = match (free, &of_bases[..]) {
        ([], _) => return Ok(Guess::sure(0, "it is the first")),
        (&[only], _) => return Ok(Guess::sure(only, "it is the only one")),
        (&[left, right], _) => [left, right],
        (_, &[only]) => return Ok(Guess::sure(only, "it alone holds bases")),
        (&[_, _, third, ..], _) => {
            let line =
                rows.iter().find(|row| !row.cell(third).is_empty()).map_or(1, |row| row.line);
            return Err(Fault::at(line, format!("there is a third column: {SETTLE}")));
        }
    };
    let differ_as_bases = |a: &[u8], b: &[u8]| a != b && is_surely_bases(a) && is_surely_bases(b);
    if body.iter().all(|row| differ_as_bases(row.cell(left), row.cell(right))) {
        let cause = format!("both columns hold sequences: give each a row, or {SETTLE}");
        return Err(Fault::at(body[0].line, cause));
    }
    let count = |column| body.iter().filter(|row| is_surely_bases(row.cell(column))).count();
    if 2 * count(left) > body.len() && count(right) == 0 {
        return Ok(Guess::sure(left, "it alone holds bases"));
    }
    let distinct = |column| BTreeSet::from_iter(rows.iter().map(|row| row.cell(column))).len();
    let doubt = match of_bases.contains(&right) {
        true => Doubt::None,
        // Cells that repeat are likelier to be categories than patterns.
        false if distinct(right) < distinct(left) => Doubt::Strong,
        false => Doubt::Slight,
    };
    Ok(Guess::sure(right, "names come first in a table with no header").with(doubt))
}

/// Judges a first row that lacks the usual headings.
fn is_header(first: &Row, body: &[Row], columns: &Columns, is_chosen: bool) -> Result<bool, Fault> {
    let name = columns.names.map_or(&[][..], |names| first.cell(names));
    let pattern = first.cell(columns.patterns);
    // "Tag", "gRNA" and "DNA" are spelt with IUPAC codes.
    let has_both_cases =
        pattern.iter().any(u8::is_ascii_lowercase) && pattern.iter().any(u8::is_ascii_uppercase);
    let may_be_a_word =
        (has_both_cases && !is_surely_bases(pattern)) || is_word(pattern, &["dna", "rna"]);
    if pattern.is_empty() || (looks_like_bases(pattern) && !may_be_a_word) {
        return Ok(false);
    }
    let stands_out = are_bases(body, columns.patterns);
    let heads_names = is_word(name, &["name", "id", "label"]);
    let heads_errors = |column| first.cell(column).first().is_some_and(u8::is_ascii_alphabetic);
    if is_word(pattern, &["pattern", "sequence"])
        || columns.errors.is_some_and(heads_errors)
        || (stands_out && (heads_names || header::heads_patterns(pattern)))
        || (stands_out && is_chosen && !pattern.iter().any(u8::is_ascii_digit))
    {
        return Ok(true);
    }
    if stands_out || (!is_chosen && (heads_names || header::is_usual_heading(pattern))) {
        let cause = format!("'{}' may be a heading or a pattern: {SETTLE}", excerpt(pattern));
        return Err(Fault::at(first.line, cause));
    }
    Ok(false)
}

/// The columns of a table of primer pairs. `patterns` is the forward primers'; with it comes the
/// reverse primers'.
pub fn of_pairs(rows: &[Row]) -> Result<(Columns<'_>, usize), Fault> {
    const FORWARD: &[&str] = &["forward", "fwd", "fw", "for", "f", "left", "sense"];
    const REVERSE: &[&str] = &["reverse", "rev", "rv", "r", "right", "antisense"];
    let primers = |row: &Row| row.cells().filter(|cell| is_surely_bases(cell)).count();
    let headed = |row: &Row, words, body: &[Row]| {
        let all = Vec::from_iter(row.filled().filter(|&c| has_word(row.cell(c), words)));
        all.iter().copied().find(|&column| are_bases(body, column)).or(all.last().copied())
    };
    let first = rows.iter().position(|row| primers(row) > 0).unwrap_or(rows.len());
    let by_headings = (0..first).rev().find_map(|at| {
        let (row, body) = (&rows[at], &rows[at + 1..]);
        let pair = [headed(row, FORWARD, body)?, headed(row, REVERSE, body)?];
        (pair[0] != pair[1]).then_some((at, pair))
    });
    let has_headings = |&at: &usize| {
        rows[at].cells().any(|cell| header::heads_names(cell) || header::heads_patterns(cell))
            && !rows[at].cells().skip(1).any(looks_like_bases)
    };
    let header_at = by_headings.map(|(at, _)| at).or(first.checked_sub(1).filter(has_headings));
    let (header, body) =
        (header_at.map(|at| &rows[at]), header_at.map_or(rows, |at| &rows[at + 1..]));
    let mut free = used_columns(header, body);
    let of_bases = Vec::from_iter(free.iter().copied().filter(|&column| are_bases(body, column)));
    let [forward, reverse] = match (by_headings, &of_bases[..], &free[..]) {
        (Some((_, pair)), ..) => pair,
        (None, &[forward, reverse], _) | (None, _, &[_, forward, reverse]) => [forward, reverse],
        _ => {
            let cause = "the primers are not in two plain columns: head the table 'name', \
                         'forward' and 'reverse'";
            return Err(Fault::at(rows.first().map_or(1, |row| row.line), cause));
        }
    };
    if header.is_none() && free.len() == 3 && of_bases.len() == 3 && free[0] < forward {
        let cause = "three columns hold bases: head the table 'name', 'forward' and 'reverse'";
        return Err(Fault::at(body[0].line, cause));
    }
    free.retain(|column| ![forward, reverse].contains(column));
    let headed_names = header.and_then(|header| {
        header::names(header, |column| free.contains(&column) && !are_bases(body, column))
    });
    let names = headed_names.or(free.first().copied());
    let body = body.iter().filter(|row| !header::is_remark(row)).collect();
    Ok((Columns { header, body, names, patterns: forward, errors: None }, reverse))
}
