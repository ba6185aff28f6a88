//! The matching rules, as plainly as they can be run. It shares no code with the library.

use std::collections::BTreeMap;

use trawl::{EditEnds, Iupac, Match, Metric, Mode, Options};
use unicode_general_category::get_general_category;

/// Record, start, pattern, strand, end and distance: in that order, results are sorted.
pub type Row = (u64, u64, u32, u8, u64, u16);

pub fn row(m: &Match) -> Row {
    (m.record, m.start, m.pattern, m.strand, m.end, m.distance)
}

/// A byte or a code point; `None` for a byte that is not UTF-8.
pub type Symbol = Option<char>;

/// The symbols, and the offset of each and of the end.
pub fn decode(options: &Options, bytes: &[u8]) -> (Vec<Symbol>, Vec<usize>) {
    let symbols: Vec<Symbol> = if options.utf8 {
        let chunks = bytes.utf8_chunks();
        chunks
            .flat_map(|c| c.valid().chars().map(Some).chain(c.invalid().iter().map(|_| None)))
            .collect()
    } else {
        bytes.iter().map(|&byte| Some(byte.into())).collect()
    };
    let mut offsets = vec![0];
    for symbol in &symbols {
        let len = if options.utf8 { symbol.map_or(1, char::len_utf8) } else { 1 };
        offsets.push(offsets[offsets.len() - 1] + len);
    }
    (symbols, offsets)
}

fn bases(letter: char) -> Option<&'static str> {
    let sets = [
        "A", "C", "G", "T", "T", "AG", "CT", "CG", "AT", "GT", "AC", "CGT", "AGT", "ACT", "ACG",
        "ACGT",
    ];
    "ACGTURYSWKMBDHVN".find(letter.to_ascii_uppercase()).map(|index| sets[index])
}

fn complement(letter: char) -> char {
    let index = "ACGTURYSWKMBDHVNacgturyswkmbdhvn".find(letter);
    index.map_or(letter, |index| b"TGCAAYRSWMKVHDBNtgcaayrswmkvhdbn"[index].into())
}

fn folded(options: &Options, c: char) -> char {
    match (options.ignore_case, options.utf8) {
        (false, _) => c,
        (true, false) => c.to_ascii_lowercase(),
        (true, true) => {
            unicode_case_mapping::case_folded(c).map_or(c, |f| char::from_u32(f.get()).unwrap())
        }
    }
}

fn are_same(options: &Options, a: char, b: char) -> bool {
    match options.iupac {
        Iupac::Off if options.both_strands => {
            let as_dna = |c| match c {
                'U' => 'T',
                'u' => 't',
                _ => c,
            };
            folded(options, as_dna(a)) == folded(options, as_dna(b))
        }
        Iupac::Off => folded(options, a) == folded(options, b),
        _ => a.eq_ignore_ascii_case(&b) || bases(a).is_some() && bases(a) == bases(b),
    }
}

/// Whether a pattern's symbol, on a strand, accepts a symbol of the text.
pub fn accepts(options: &Options, wanted: char, strand: u8, found: Symbol) -> bool {
    let turned = |c| if strand == 1 { complement(c) } else { c };
    if options.joker == Some(wanted) {
        return options
            .joker_except
            .zip(found)
            .is_none_or(|(except, found)| !are_same(options, turned(except), found));
    }
    let Some(found) = found else { return false };
    if options.iupac == Iupac::Off {
        return are_same(options, turned(wanted), found);
    }
    let is_wanted = |base| bases(turned(wanted)).unwrap().contains(base);
    bases(found).is_some_and(|set| {
        if options.iupac == Iupac::Strict {
            set.chars().all(is_wanted)
        } else {
            set.chars().any(is_wanted)
        }
    })
}

/// A pattern's symbols in the order of the forward text.
pub fn along(options: &Options, pattern: &[u8], strand: u8) -> Vec<char> {
    let symbols = decode(options, pattern).0.into_iter().flatten();
    if strand == 1 { symbols.rev().collect() } else { symbols.collect() }
}

fn is_mark(c: char) -> bool {
    let is_selector = matches!(c, '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}');
    "\u{200C}\u{200D}".contains(c)
        || get_general_category(c).abbreviation().starts_with('M') && !is_selector
}

fn is_word(options: &Options, symbol: Option<&Symbol>) -> bool {
    symbol.copied().flatten().is_some_and(|c| match options.utf8 {
        true => {
            let category = get_general_category(c).abbreviation();
            category.starts_with(['L', 'N']) || category == "Pc" || is_mark(c)
        }
        false => c == '_' || c.is_ascii_alphanumeric() || !c.is_ascii(),
    })
}

/// The length and distance of each beginning of `text` that is close enough to the pattern.
fn beginnings(
    options: &Options,
    pattern: &[char],
    strand: u8,
    errors: usize,
    text: &[Symbol],
) -> Vec<(usize, usize)> {
    let cost = |i: usize, symbol| usize::from(!accepts(options, pattern[i], strand, symbol));
    if options.metric == Metric::Hamming || errors == 0 {
        let Some(window) = text.get(..pattern.len()) else { return Vec::new() };
        let distance =
            (0..window.len()).filter(|&i| cost(i, window[i]) == 1).take(errors + 1).count();
        return Vec::from_iter((distance <= errors).then_some((window.len(), distance)));
    }
    let (mut column, mut found) = (Vec::from_iter(0..=pattern.len()), Vec::new());
    for (len, &symbol) in (1..).zip(text) {
        let mut diagonal = std::mem::replace(&mut column[0], len);
        // Cells further than `errors` from the main diagonal are too large whatever they hold.
        for i in 0..pattern.len().min(len + errors) {
            let best = (diagonal + cost(i, symbol)).min(column[i] + 1).min(column[i + 1] + 1);
            diagonal = std::mem::replace(&mut column[i + 1], best);
        }
        if column[pattern.len()] <= errors {
            found.push((len, column[pattern.len()]));
        }
        if column.iter().all(|&distance| distance > errors) {
            break;
        }
    }
    found
}

pub fn find(options: &Options, patterns: &[(Vec<u8>, u32)], bytes: &[u8]) -> Vec<Row> {
    let (text, offsets) = decode(options, bytes);
    let is_free = |index: usize| !options.whole_words || !is_word(options, text.get(index));
    let mut rows = Vec::new();
    for (number, (pattern, errors)) in (0..).zip(patterns) {
        for strand in 0..=u8::from(options.both_strands) {
            let pattern = along(options, pattern, strand);
            let mut ends = BTreeMap::new();
            for start in (0..text.len()).filter(|&start| is_free(start.wrapping_sub(1))) {
                for (len, distance) in
                    beginnings(options, &pattern, strand, *errors as usize, &text[start..])
                {
                    let rank = (distance, len.abs_diff(pattern.len()), start);
                    let keeps_delimiter = |wanted, index: usize| {
                        is_free(index)
                            && options.whole_words
                            && !accepts(options, wanted, strand, text[index])
                    };
                    if is_free(start + len)
                        && !keeps_delimiter(pattern[0], start)
                        && !keeps_delimiter(pattern[pattern.len() - 1], start + len - 1)
                        && ends.get(&(start + len)).is_none_or(|&known| rank < known)
                    {
                        ends.insert(start + len, rank);
                    }
                }
            }
            for (&end, &(distance, stretch, start)) in &ends {
                let mut near = ends.range(end.saturating_sub(distance)..=end + distance);
                let is_beaten = options.metric == Metric::Edit
                    && options.edit_ends == EditEnds::Best
                    && near.any(|(&other, &(d, s, _))| (d, s, end) < (distance, stretch, other));
                if !is_beaten {
                    rows.push((
                        0,
                        offsets[start] as u64,
                        number,
                        strand,
                        offsets[end] as u64,
                        distance as u16,
                    ));
                }
            }
        }
    }
    if options.mode != Mode::All {
        rows.sort_by_key(|&(_, start, pattern, strand, end, distance)| {
            let (pattern, strand, distance) =
                (u64::from(pattern), u64::from(strand), u64::from(distance));
            match options.mode {
                Mode::Earliest => [end, start, distance, pattern, strand],
                Mode::LeftmostFirst => [start, pattern, strand, distance, !end],
                _ => [start, !end, distance, pattern, strand],
            }
        });
        rows.dedup_by(|next, chosen| next.1 < chosen.4);
    }
    rows.sort_unstable();
    rows
}

pub fn find_in_records(
    options: &Options,
    patterns: &[(Vec<u8>, u32)],
    bytes: &[u8],
    offsets: &[u64],
) -> Vec<Row> {
    let in_record = |(record, bounds): (u64, &[u64])| {
        let rows = find(options, patterns, &bytes[bounds[0] as usize..bounds[1] as usize]);
        rows.into_iter().map(move |(_, start, pattern, strand, end, distance)| {
            (record, start, pattern, strand, end, distance)
        })
    };
    (0..).zip(offsets.windows(2)).flat_map(in_record).collect()
}
