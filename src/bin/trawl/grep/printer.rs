//! Prints selected lines as grep does: with names, numbers, context and colours.

use std::ops::Range;

use anyhow::Result;
use trawl::Automaton;

use super::args::Printing;
use super::lines::{content, lines_in, start_of_line};
use crate::formats::guess::signature;
use crate::sink::Sinks;

const MATCH_COLOUR: &[u8] = b"01;31";
const NAME_COLOUR: &[u8] = b"35";
const NUMBER_COLOUR: &[u8] = b"32";
const SEPARATOR_COLOUR: &[u8] = b"36";

/// What the files of a run share.
pub struct Style<'a> {
    printing: &'a Printing,
    has_names: bool,
    has_colours: bool,
    /// A group of lines has been printed, so a line of dashes goes before the next.
    has_printed: bool,
}

impl<'a> Style<'a> {
    pub fn new(printing: &'a Printing, has_several_files: bool) -> Self {
        let has_names = printing.with_filename || (has_several_files && !printing.no_filename);
        Self { printing, has_names, has_colours: printing.has_colours(), has_printed: false }
    }

    /// Prints a file's name or count, where that is asked for in place of its content.
    pub fn summarise(&self, out: &mut Vec<u8>, label: &[u8], selected: u64) {
        let Printing { files_with_matches, files_without_match, .. } = *self.printing;
        let is_listed = if selected > 0 { files_with_matches } else { files_without_match };
        if is_listed && !self.printing.quiet {
            self.paint(out, NAME_COLOUR, label);
            out.push(b'\n');
        } else if self.printing.count && !self.printing.stops_at_first() {
            self.prefix(out, label, None, b':');
            out.extend_from_slice(itoa::Buffer::new().format(selected).as_bytes());
            out.push(b'\n');
        }
    }

    fn prefix(&self, out: &mut Vec<u8>, label: &[u8], number: Option<u64>, separator: u8) {
        if self.has_names {
            self.paint(out, NAME_COLOUR, label);
            self.paint(out, SEPARATOR_COLOUR, &[separator]);
        }
        if let Some(number) = number {
            self.paint(out, NUMBER_COLOUR, itoa::Buffer::new().format(number).as_bytes());
            self.paint(out, SEPARATOR_COLOUR, &[separator]);
        }
    }

    #[inline]
    fn paint(&self, out: &mut Vec<u8>, colour: &[u8], bytes: &[u8]) {
        match self.has_colours {
            true => out.extend([b"\x1B[", colour, b"m\x1B[K", bytes, b"\x1B[m\x1B[K"].concat()),
            false => out.extend_from_slice(bytes),
        }
    }
}

/// Prints the lines of one file. Offsets are those of the buffer in which its blocks come.
pub struct Printer<'a, 'b> {
    style: &'a mut Style<'b>,
    sinks: &'a mut Sinks,
    automaton: &'a Automaton,
    pub label: &'a [u8],
    context: Option<(usize, usize)>,
    /// The end of the last line that was printed, and whether lines after it have left the buffer.
    printed: usize,
    has_gap: bool,
    /// The lines of context still to print after the last selected line.
    owed: usize,
    /// The start of a line, and its number.
    counted: (usize, u64),
    is_binary: bool,
    has_withheld: bool,
}

impl<'a, 'b> Printer<'a, 'b> {
    pub fn new(
        style: &'a mut Style<'b>,
        sinks: &'a mut Sinks,
        automaton: &'a Automaton,
        label: &'a [u8],
    ) -> Self {
        Self {
            context: style.printing.context(),
            style,
            sinks,
            automaton,
            label,
            printed: 0,
            has_gap: true,
            owed: 0,
            counted: (0, 1),
            is_binary: false,
            has_withheld: false,
        }
    }

    pub fn set_binary(&mut self, is_binary: bool) {
        self.is_binary = is_binary;
    }

    /// Whether a selected line was not printed, since the file is binary.
    pub fn has_withheld(&self) -> bool {
        self.has_withheld
    }

    pub fn owes_context(&self) -> bool {
        self.owed > 0
    }

    pub fn select(&mut self, text: &[u8], line: Range<usize>) -> Result<()> {
        let printing = self.style.printing;
        if !printing.shows_content() {
            return Ok(());
        }
        self.is_binary = self.is_binary || signature::is_binary(&text[line.clone()]);
        if self.is_binary && !printing.text {
            (self.has_withheld, self.owed) = (true, 0);
            return Ok(());
        }
        if let Some((_, after)) = self.context {
            self.print_owed(text, line.start)?;
            let first = self.start_of_context(text, line.start);
            if self.style.has_printed && (self.has_gap || first > self.printed) {
                self.style.paint(self.sinks.buffer(0), SEPARATOR_COLOUR, b"--");
                self.sinks.append(0, b"\n")?;
            }
            lines_in(text, first..line.start).try_for_each(|line| self.print(text, line, b'-'))?;
            (self.style.has_printed, self.has_gap, self.owed) = (true, false, after);
        }
        self.print(text, line, b':')
    }

    /// Returns the number of the block's first bytes that are no longer needed, and forgets them.
    pub fn end_block(&mut self, text: &[u8]) -> Result<usize> {
        self.print_owed(text, text.len())?;
        let passed = self.start_of_context(text, text.len());
        self.has_gap |= passed > self.printed;
        self.printed = 0;
        self.counted = (0, self.number(text, passed).unwrap_or(0));
        self.sinks.show().map(|()| passed)
    }

    fn print_owed(&mut self, text: &[u8], end: usize) -> Result<()> {
        for line in lines_in(text, self.printed..end).take(self.owed) {
            self.owed -= 1;
            self.print(text, line, b'-')?;
        }
        Ok(())
    }

    /// Where the context before a line begins.
    fn start_of_context(&self, text: &[u8], mut start: usize) -> usize {
        for _ in 0..self.context.map_or(0, |(before, _)| before) {
            if start == self.printed {
                break;
            }
            start = start_of_line(text, start - 1);
        }
        start
    }

    /// The number of the line that starts here, if numbers are printed.
    fn number(&mut self, text: &[u8], start: usize) -> Option<u64> {
        let (counted, number) = self.counted;
        self.style.printing.line_number.then(|| {
            let between = memchr::memchr_iter(b'\n', &text[counted..start]).count();
            self.counted = (start, number + between as u64);
            self.counted.1
        })
    }

    fn print(&mut self, text: &[u8], line: Range<usize>, separator: u8) -> Result<()> {
        let number = self.number(text, line.start);
        self.counted = (line.end, self.counted.1 + 1);
        self.printed = line.end;
        let line = &text[line];
        if self.style.printing.only_matching {
            return self.print_matches(line, number, separator);
        }
        self.style.prefix(self.sinks.buffer(0), self.label, number, separator);
        let mut end = 0;
        if self.style.has_colours {
            for span in spans(self.automaton, line) {
                let span = span?;
                self.sinks.append(0, &line[end..span.start])?;
                end = span.end;
                self.style.paint(self.sinks.buffer(0), MATCH_COLOUR, &line[span]);
            }
        }
        self.sinks.buffer(0).extend_from_slice(&line[end..]);
        self.sinks.append(0, if line.ends_with(b"\n") { b"" } else { b"\n" })
    }

    fn print_matches(&mut self, line: &[u8], number: Option<u64>, separator: u8) -> Result<()> {
        for span in spans(self.automaton, line).take_while(|_| separator == b':') {
            self.style.prefix(self.sinks.buffer(0), self.label, number, separator);
            self.style.paint(self.sinks.buffer(0), MATCH_COLOUR, &line[span?]);
            self.sinks.append(0, b"\n")?;
        }
        Ok(())
    }
}

/// The matches in a line, but for any that overlap an earlier one.
fn spans<'a>(
    automaton: &Automaton,
    line: &'a [u8],
) -> impl Iterator<Item = Result<Range<usize>>> + use<'a> {
    let Range { start, end } = content(line);
    let mut free = 0;
    automaton.find_iter(&line[start..end]).filter_map(move |found| match found {
        Ok(found) if found.start < free => None,
        Ok(found) => {
            free = found.end;
            Some(Ok(start + found.start as usize..start + found.end as usize))
        }
        Err(error) => Some(Err(error.into())),
    })
}
