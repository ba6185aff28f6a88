//! The steps of the textbook methods as JSON, and the page that shows them.

use std::fmt::{self, Write};

use super::bounded_text::BoundedText;
use super::json;
use super::narrator::narrate;
use super::transcript::Transcript;
use super::wording::{Text, Wording};
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::pattern::Needles;
use crate::report::Match;

/// A browser copes with this much, and nobody steps through more.
const MOST_TEXT_SYMBOLS: usize = 10_000;
const MOST_PATTERN_SYMBOLS: usize = 2_000;
const MOST_MEGABYTES: usize = 20;

/// What [`Automaton::steps`](crate::Automaton::steps) writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepFormat {
    /// One self-contained web page on which to step through the textbook engines' work.
    Html,
    /// The steps that the page shows.
    Json,
}

pub fn steps(
    needles: &Needles,
    text: &[u8],
    format: StepFormat,
    find: impl FnOnce() -> Result<Vec<Match>>,
) -> Result<String> {
    memory::check_headroom()?;
    check_size(needles, text)?;
    let (text, wording) = (Text::new(needles, text)?, Wording::for_pictures(needles));
    let symbols =
        (0..text.symbols.len()).map(|index| wording.shown(text.written(index..index + 1)));
    // Each `out` knows why a write failed.
    let mut out = BoundedText::new(MOST_MEGABYTES * 1_000_000, too_many_steps);
    let _ = write!(out, "{{\"text\":{},\n\"steps\":[", json::strings(symbols));
    narrate(needles, &text, Transcript::json(&mut out), find)?;
    let _ = out.write_str("\n]}\n");
    let json = out.finish()?;
    if format == StepFormat::Json {
        return Ok(json);
    }
    let mut out = BoundedText::default();
    let _ = write_page(&mut out, &json);
    out.finish()
}

fn check_size(needles: &Needles, text: &[u8]) -> Result<()> {
    if needles.options.symbols(text).nth(MOST_TEXT_SYMBOLS).is_some() {
        return Err(refusal(format_args!(
            "the text has more than {MOST_TEXT_SYMBOLS} symbols: shorten it"
        )));
    }
    let mut symbols = 0;
    for id in needles.ids().filter(|&id| needles.strand(id) == 0) {
        let varying = needles.varying(id);
        symbols += varying.map_or(needles.length(needles.pattern(id)), |varying| varying.longest);
        if symbols > MOST_PATTERN_SYMBOLS {
            return Err(refusal(format_args!(
                "the patterns have more than {MOST_PATTERN_SYMBOLS} symbols in all: use fewer or \
                 shorter ones"
            )));
        }
    }
    Ok(())
}

fn too_many_steps() -> Error {
    refusal(format_args!(
        "the steps take more than {MOST_MEGABYTES} MB: shorten the text, or use fewer patterns or \
         errors"
    ))
}

fn refusal(cause: fmt::Arguments<'_>) -> Error {
    Error::new(ErrorKind::Limit, format!("too much to step through, since {cause}"))
}

/// The style sheet and the scripts, under the names by which `page.html` asks for them.
const FILES: [(&str, &str); 11] = [
    ("page.css", include_str!("page/page.css")),
    ("picture.css", include_str!("page/picture.css")),
    ("drawing.js", include_str!("page/drawing.js")),
    ("story.js", include_str!("page/story.js")),
    ("layout.js", include_str!("page/layout.js")),
    ("trie.js", include_str!("page/trie.js")),
    ("bitap.js", include_str!("page/bitap.js")),
    ("tape.js", include_str!("page/tape.js")),
    ("save.js", include_str!("page/save.js")),
    ("panels.js", include_str!("page/panels.js")),
    ("player.js", include_str!("page/player.js")),
];

/// Writes `page.html` with each file, and the steps, in place of the line that names it.
fn write_page(out: &mut BoundedText, json: &str) -> fmt::Result {
    for line in include_str!("page/page.html").lines() {
        match FILES.iter().find(|(name, _)| line.contains(&format!("\"{name}\""))) {
            Some((name, style)) if name.ends_with(".css") => {
                writeln!(out, "<style>\n{style}</style>")?;
            }
            Some((_, script)) => writeln!(out, "<script>\n{script}</script>")?,
            None if line.contains("\"steps.json\"") => write_data(out, json)?,
            None => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

/// Without a `<`, nothing in a pattern or a text can end the element or begin a comment.
fn write_data(out: &mut BoundedText, json: &str) -> fmt::Result {
    out.write_str("<script id=\"steps.json\" type=\"application/json\">\n")?;
    for (index, part) in json.split('<').enumerate() {
        write!(out, "{}{part}", if index == 0 { "" } else { "\\u003c" })?;
    }
    out.write_str("</script>\n")
}
