//! `trawl replace`: copies texts with their matches replaced. The library's `Replacer` does the
//! matching and merging; this module reads the files, and `json` adapts it to JSON strings.

mod args;
mod json;
mod json_reader;
mod json_string;

use std::io::{ErrorKind, Read};
use std::path::Path;

use anyhow::{Result, ensure};
use trawl::{Anchor, ChunkEnd, Replacer, Segment};

use crate::formats::guess::signature;
use crate::formats::{Fault, without_byte_order_mark};
use crate::input::{Input, InputKind};
use crate::patterns::{Flags, PatternSet, Subject};
use crate::progress::Progress;
use crate::run::{self, Run};
use crate::sink::{Outputs, Sinks};
use crate::status::Status;
pub use args::ReplaceArgs;
use json::JsonRewriter;
use json_reader::SyntaxError;

/// The placeholder for a pattern's name in `--with`.
const NAME: &str = "{name}";
/// The number of bytes that are read at a time. The output of one chunk is held in memory.
const CHUNK_BYTES: usize = 64 << 10;

pub fn run(args: &ReplaceArgs) -> Result<Status> {
    ensure!(
        matches!(args.input.input, None | Some(InputKind::Text)),
        "replace reads every file as plain text, so --input can only be 'text'"
    );
    run::refuse_shared_stdin(args.patterns.files(), &args.files)?;
    let progress = Progress::new(&args.files, !args.no_progress)?;
    let (pattern_files, threads) = (args.patterns.files(), args.input.threads());
    let mut outputs =
        Outputs::new(&[&args.output], &args.files, pattern_files, &progress, threads)?;
    let patterns = PatternSet::read(&args.patterns)?;
    let run = Run::new(&patterns, &args.input, &progress, Flags::of::<ReplaceArgs>());
    let mut job =
        Replacing { args, run: &run, replacers: Vec::new(), replaced: 0, last_byte: None };
    job.warn_of_leaks();
    let outcome = args
        .files
        .iter()
        .try_for_each(|path| run.continue_after(path, job.file(path, &mut outputs)));
    // A text with nothing to replace is copied, which is a success.
    Ok(match run.finish(outcome, outputs.opened(), job.replaced > 0)? {
        Status::NothingFound => Status::Success,
        status => status,
    })
}

/// The state that lasts from one file to the next.
struct Replacing<'a> {
    args: &'a ReplaceArgs,
    run: &'a Run<'a>,
    /// A replacer for each `Subject` (bytes or UTF-8 characters) that the files have needed so far.
    replacers: Vec<(Subject, Replacer)>,
    /// The number of replacements in all files.
    replaced: u64,
    /// The last byte that has been written, if any has.
    last_byte: Option<u8>,
}

impl Replacing<'_> {
    /// Notes the patterns that would probably survive, although the user expects them to go.
    fn warn_of_leaks(&self) {
        let (patterns, notes) = (self.run.patterns, &self.run.notes);
        if let Some(number) = patterns.own_anchors().position(|anchor| anchor != Anchor::None) {
            let place = patterns.place(number);
            let cause =
                format!("in {place}, ^ and $ are the ends of the whole text, not of a line");
            notes.note(&cause, r"match \n instead");
        }
        let is_number = |&number: &usize| patterns.pattern(number).iter().all(u8::is_ascii_digit);
        if let Some(number) =
            (0..patterns.names().count()).find(is_number).filter(|_| self.args.json)
        {
            let place = patterns.place(number);
            notes
                .note(&format!("{place} is replaced only in strings, and not in JSON numbers"), "");
        }
        // A pattern without a name is named by its own text, which `{name}` would write back.
        let mut names = patterns.names().enumerate();
        let own_name = names.find(|&(number, name)| name == patterns.pattern(number));
        if let Some((number, _)) = own_name.filter(|_| self.args.with.contains(NAME)) {
            let place = patterns.place(number);
            notes.note(
                &format!("{place} has no name, so {NAME} writes the pattern itself"),
                "give each pattern a name in a table",
            );
        }
    }

    /// The replacement of each pattern, or one for all.
    fn replacements(&self) -> Vec<Vec<u8>> {
        let ReplaceArgs { with, json, .. } = self.args;
        let parts = Vec::from_iter(with.split(NAME).map(str::as_bytes));
        let plain = match parts.len() {
            1 => vec![with.as_bytes().to_vec()],
            _ => self.run.patterns.names().map(|name| parts.join(name)).collect(),
        };
        let escape = |text: &Vec<u8>| json::escape(&String::from_utf8_lossy(text)).into_bytes();
        if *json { plain.iter().map(escape).collect() } else { plain }
    }

    /// Refuses a file whose text is encoded or archived. Nothing in it would match, and it would be
    /// copied with all its secrets.
    fn refuse_hidden_text(&self, input: &Input) -> Result<(), Fault> {
        let head = input.source.head();
        if input.is_utf16 && signature::refuse_unsupported(head).is_ok() {
            return Err(Fault::new("the file is UTF-16: save it as UTF-8"));
        }
        // Some unsupported formats, such as SAM, are plain text.
        if self.args.input.input.is_some() || signature::looks_like_utf8(head) {
            return Ok(());
        }
        signature::refuse_unsupported(head)
            .map_err(|fault| fault.advise("replace in its bytes as they are with --input text"))
    }

    /// Copies one file to the output.
    fn file(&mut self, path: &Path, outputs: &mut Outputs) -> Result<()> {
        let run = self.run;
        run.refuse_standard_output(path)?;
        let input = run.opener.open_plain(path)?;
        self.refuse_hidden_text(&input)?;
        let subject =
            if self.args.json { Subject::Characters } else { input.subject_by_characters() };
        let automaton = run.prepare(path, &input, subject)?;
        if !self.args.json && json_reader::begins_with_json(input.source.head()) {
            run.notes.note(
                &format!("{} looks like JSON, in which escapes can hide a match", path.display()),
                "add --json to search the decoded strings and keep the JSON valid",
            );
        }
        let known = self.replacers.iter().position(|(known, _)| *known == subject);
        let index = known.unwrap_or(self.replacers.len());
        if known.is_none() {
            self.replacers.push((subject, Replacer::new(&automaton, self.replacements())?));
        }
        let json = self.args.json.then(|| JsonRewriter::new(&automaton));
        self.copy(input, index, json, outputs.open()?)
    }

    fn copy(
        &mut self,
        mut input: Input,
        replacer: usize,
        mut json: Option<JsonRewriter>,
        sinks: &mut Sinks,
    ) -> Result<()> {
        let replacer = &mut self.replacers[replacer].1;
        // An earlier file may have ended with an error, in the middle of its text.
        replacer.reset();
        // A byte-order mark is copied, but is not a part of the text.
        let head = input.source.head();
        let mut mark = vec![0; head.len() - without_byte_order_mark(head).len()];
        input.source.read_exact(&mut mark).map_err(Fault::from)?;
        let mut offset = mark.len() as u64;
        if let Some(last_byte) = self.last_byte.filter(|_| self.args.json) {
            // The values of several files must stay apart, and no mark may stand between them.
            mark = if last_byte == b'\n' { Vec::new() } else { vec![b'\n'] };
        }
        sinks.buffer(0).extend(mark);

        let mut buffer = vec![0; CHUNK_BYTES];
        loop {
            let chunk = match input.source.read(&mut buffer) {
                Ok(len) => &buffer[..len],
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                // The bytes that the replacer holds back could begin a match, and are not written.
                Err(error) => Err(Fault::new(format!("after {offset} bytes: {error}")))?,
            };
            offset += chunk.len() as u64;
            self.run.watch(chunk);
            let (out, is_last) = (sinks.buffer(0), chunk.is_empty());
            let replaced = match &mut json {
                Some(json) => json.push(replacer, chunk, is_last, out).map_err(as_fault),
                None => replace_text(replacer, chunk, is_last, out),
            };
            self.last_byte = out.last().copied().or(self.last_byte);
            self.replaced += replaced?;
            sinks.write_if_full(0)?;
            if input.may_wait || is_last {
                sinks.flush()?;
            }
            if is_last {
                return Ok(());
            }
        }
    }
}

/// Takes the next chunk of plain text, and appends all the output that is ready to `out`. Returns
/// the number of replacements.
fn replace_text(
    replacer: &mut Replacer,
    chunk: &[u8],
    is_last: bool,
    out: &mut Vec<u8>,
) -> Result<u64> {
    let (end, mut replaced) = (if is_last { ChunkEnd::Last } else { ChunkEnd::Flush }, 0);
    replacer.feed_segments(chunk, end, |segment| match segment {
        Segment::Kept(bytes) => out.extend_from_slice(bytes),
        Segment::Replacement(bytes) => {
            out.extend_from_slice(bytes);
            replaced += 1;
        }
        Segment::Removed(_) => {}
    })?;
    Ok(replaced)
}

/// Makes malformed JSON an error of its file alone, so that the other files are still processed.
fn as_fault(error: anyhow::Error) -> anyhow::Error {
    if error.is::<SyntaxError>() { Fault::new(error.to_string()).into() } else { error }
}
