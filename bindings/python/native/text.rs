//! Turns Python's texts into the bytes that the library searches, with one symbol for each
//! character.
//!
//! A `str` normally becomes UTF-8. Two kinds of character cannot: a lone surrogate, and any
//! non-ASCII character under the DNA options, where symbols are bytes. Each of those is searched as
//! one *stand-in* byte that only a joker matches, and is restored wherever text is returned.

use std::ffi::CStr;
use std::ops::Range;

use pyo3::exceptions::{PyTypeError, PyUnicodeEncodeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView, PyString};
use trawl::{Match, Unit};

use crate::cpython::{self, Pinned};
use crate::errors::{Failure, Result, TryGrow, type_name};

/// The most characters in a non-ASCII `str` whose UTF-8 CPython is asked to keep. That is fastest
/// for short strings, but would double the memory of a long one for as long as it lives.
const LONGEST_CACHED_STR: usize = 4096;
/// A stand-in that is invalid in UTF-8, and is a word symbol where symbols are bytes.
const HIGH_BYTE: u8 = 0xFF;
/// The stand-in, where symbols are bytes, for a character that is no part of a word.
const SUBSTITUTE: u8 = 0x1A;

/// Whether a text is a `str` or a buffer of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextType {
    Str,
    Bytes,
}

impl TextType {
    pub fn of(text: &Bound<'_, PyAny>) -> Self {
        if text.is_instance_of::<PyString>() { Self::Str } else { Self::Bytes }
    }

    /// Reads the Python class `str` or `bytes`.
    pub fn of_class(class: &Bound<'_, PyAny>) -> Self {
        if class.is(class.py().get_type::<PyString>()) { Self::Str } else { Self::Bytes }
    }

    /// Makes a Python text of this type.
    pub fn make<'py>(
        self,
        py: Python<'py>,
        bytes: &[u8],
        origin: Origin,
    ) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::Str => cpython::new_str(py, bytes, origin.error_handler()),
            Self::Bytes => cpython::new_bytes(py, bytes),
        }
    }
}

/// Where a string comes from, which decides what its bytes that are not valid UTF-8 mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A Python `str`. Three such bytes are one lone surrogate.
    Python,
    /// An Arrow column, into which Spark lets invalid UTF-8. Each such byte is one character.
    Arrow,
}

impl Origin {
    /// The name of Python's error handler that converts such bytes without loss.
    fn error_handler(self) -> &'static CStr {
        if self == Self::Python { c"surrogatepass" } else { c"surrogateescape" }
    }
}

/// The texts that an automaton accepts.
#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    /// The type of the patterns, or `None` if there are no patterns.
    pub text_type: Option<TextType>,
    /// Whether the automaton's symbols are characters.
    pub is_utf8: bool,
}

impl Encoding {
    /// Refuses a text whose type is not that of the patterns. `found` describes it for the message.
    #[inline]
    pub fn check_type(self, text_type: TextType, found: impl FnOnce() -> String) -> Result<()> {
        let (patterns, advice) = match (self.text_type, text_type) {
            (Some(TextType::Str), TextType::Bytes) => ("str", "decode it, or encode them"),
            (Some(TextType::Bytes), TextType::Str) => ("bytes", "encode it, or decode them"),
            _ => return Ok(()),
        };
        let found = found();
        Err(Failure::wrong_type(format!("the patterns are {patterns}, but got {found}: {advice}")))
    }

    /// The bytes of a text as they are, without stand-ins, as for a replacement.
    #[inline]
    pub fn original_bytes<'py>(
        self,
        text: &Bound<'py, PyAny>,
        origin: Origin,
    ) -> Result<Pinned<'py>> {
        if let Ok(string) = text.cast::<PyString>() {
            self.check_type(TextType::Str, || "str".into())?;
            return Ok(utf8_of(string, string.code_point_len()?, origin)?.0);
        }
        let bytes = buffer_of(text)?;
        self.check_type(TextType::Bytes, || type_name(text))?;
        Ok(bytes)
    }

    /// Prepares a `str` or a buffer for a search.
    #[inline(always)]
    pub fn encode<'py>(self, text: &Bound<'py, PyAny>) -> Result<Text<'py>> {
        let Ok(string) = text.cast::<PyString>() else {
            return Ok(Text::borrowed(self.original_bytes(text, Origin::Python)?, false));
        };
        self.check_type(TextType::Str, || "str".into())?;
        let characters = string.code_point_len()?;
        let (utf8, has_surrogates) = utf8_of(string, characters, Origin::Python)?;
        let is_ascii = utf8.len() == characters && !has_surrogates;
        if is_ascii || (self.is_utf8 && !has_surrogates) {
            return Ok(Text::borrowed(utf8, !is_ascii));
        }
        let mut encoded = Text::default();
        encoded.append_with_stand_ins(&utf8, self, Origin::Python)?;
        Ok(encoded)
    }
}

/// The UTF-8 of a string of the given length, and whether the string has lone surrogates.
#[inline(always)]
fn utf8_of<'py>(
    string: &Bound<'py, PyString>,
    characters: usize,
    origin: Origin,
) -> PyResult<(Pinned<'py>, bool)> {
    let py = string.py();
    let is_borrowed = characters <= LONGEST_CACHED_STR
        || string.call_method0(intern!(py, "isascii"))?.is_truthy()?;
    match if is_borrowed { Pinned::of_str(string) } else { Pinned::of_encoded(string, c"strict") } {
        Ok(utf8) => Ok((utf8, false)),
        Err(error) if error.is_instance_of::<PyUnicodeEncodeError>(py) => {
            Ok((Pinned::of_encoded(string, origin.error_handler())?, true))
        }
        Err(error) => Err(error),
    }
}

/// The contents of any contiguous buffer of single bytes.
pub fn buffer_of<'py>(object: &Bound<'py, PyAny>) -> Result<Pinned<'py>> {
    if let Ok(bytes) = object.cast::<PyBytes>() {
        return Ok(Pinned::of_bytes(bytes));
    }
    let py = object.py();
    let view = PyMemoryView::from(object).map_err(|error| {
        if !error.is_instance_of::<PyTypeError>(py) {
            return error.into();
        }
        let name = type_name(object);
        Failure::wrong_type(format!("expected str or a bytes-like object, but got {name}"))
    })?;
    let has_single_bytes = view.getattr(intern!(py, "itemsize"))?.eq(1)?;
    if !has_single_bytes || !view.getattr(intern!(py, "c_contiguous"))?.is_truthy()? {
        let name = type_name(object);
        let message = format!("this {name} is not a contiguous run of single bytes");
        return Err(Failure::wrong_type(format!("{message}: copy it to bytes")));
    }
    Ok(Pinned::of_view(view)?)
}

/// A character that is searched as a stand-in byte.
#[derive(Clone, Copy, Debug)]
pub struct StandIn {
    /// The offset of the stand-in among the searched bytes.
    pub offset: u64,
    /// The character's own bytes are the first `len` of these.
    original: [u8; 4],
    len: u8,
}

/// Appends `bytes` to `out` with their stand-ins restored. `bytes` start at `offset` in the text
/// whose `stand_ins` are given, in order.
#[inline]
pub fn restore(bytes: &[u8], offset: u64, stand_ins: &[StandIn], out: &mut Vec<u8>) -> Result<()> {
    let later = &stand_ins[stand_ins.partition_point(|each| each.offset < offset)..];
    let mut copied = 0;
    for stand_in in later.iter().take_while(|each| each.offset < offset + bytes.len() as u64) {
        let at = (stand_in.offset - offset) as usize;
        out.try_extend(&bytes[copied..at])?;
        out.try_extend(&stand_in.original[..stand_in.len.into()])?;
        copied = at + 1;
    }
    out.try_extend(&bytes[copied..])
}

/// One text, or many records one after another, as the library searches them.
#[derive(Debug, Default)]
pub struct Text<'py> {
    /// The bytes are those of a Python object if this is set, and otherwise `copied`.
    borrowed: Option<Pinned<'py>>,
    copied: Vec<u8>,
    pub stand_ins: Vec<StandIn>,
    /// Whether offsets in bytes may differ from the offsets in characters that Python needs.
    pub has_wide_characters: bool,
}

impl<'py> Text<'py> {
    #[inline]
    pub fn borrowed(bytes: Pinned<'py>, has_wide_characters: bool) -> Self {
        Self { borrowed: Some(bytes), has_wide_characters, ..Self::default() }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.borrowed.as_deref().unwrap_or(&self.copied)
    }

    /// Appends a copy of another text. This one must not be borrowed.
    pub fn append(&mut self, other: &Text<'_>) -> Result<()> {
        for stand_in in &other.stand_ins {
            let offset = self.copied.len() as u64 + stand_in.offset;
            self.stand_ins.try_push(StandIn { offset, ..*stand_in })?;
        }
        self.has_wide_characters |= other.has_wide_characters;
        self.copied.try_extend(other.bytes())
    }

    /// Appends a string, with a stand-in for each character that `encoding` cannot search.
    pub fn append_with_stand_ins(
        &mut self,
        mut utf8: &[u8],
        encoding: Encoding,
        origin: Origin,
    ) -> Result<()> {
        self.has_wide_characters |= encoding.is_utf8;
        while let Some(valid) = utf8.utf8_chunks().next().map(|chunk| chunk.valid()) {
            if encoding.is_utf8 || valid.is_ascii() {
                self.copied.try_extend(valid.as_bytes())?;
            } else {
                valid.chars().try_for_each(|character| self.push_as_one_byte(character))?;
            }
            let rest = &utf8[valid.len()..];
            let invalid_len = if origin == Origin::Python { 3 } else { 1 };
            let Some((invalid, rest)) = rest.split_at_checked(invalid_len) else { break };
            self.push_stand_in(if encoding.is_utf8 { HIGH_BYTE } else { SUBSTITUTE }, invalid)?;
            utf8 = rest;
        }
        Ok(())
    }

    fn push_as_one_byte(&mut self, character: char) -> Result<()> {
        if character.is_ascii() {
            return self.copied.try_push(character as u8);
        }
        let byte = if character.is_alphanumeric() { HIGH_BYTE } else { SUBSTITUTE };
        self.push_stand_in(byte, character.encode_utf8(&mut [0; 4]).as_bytes())
    }

    fn push_stand_in(&mut self, byte: u8, character: &[u8]) -> Result<()> {
        let (offset, len, mut original) = (self.copied.len() as u64, character.len() as u8, [0; 4]);
        original[..character.len()].copy_from_slice(character);
        self.stand_ins.try_push(StandIn { offset, original, len })?;
        self.copied.try_push(byte)
    }

    /// The part of the text that lies in `range`, such as one record.
    #[inline]
    pub fn part(&self, range: Range<usize>) -> Part<'_> {
        Part {
            offset: range.start as u64,
            bytes: &self.bytes()[range],
            stand_ins: &self.stand_ins,
            has_wide_characters: self.has_wide_characters,
        }
    }

    #[inline]
    pub fn whole(&self) -> Part<'_> {
        self.part(0..self.bytes().len())
    }
}

/// A whole text or one record. Unlike a [`Text`], it can be used without the interpreter lock.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    pub bytes: &'a [u8],
    /// The offset of `bytes` in the text that `stand_ins` belong to.
    offset: u64,
    stand_ins: &'a [StandIn],
    has_wide_characters: bool,
}

impl Part<'_> {
    /// Appends the bytes in `span` to `out`, as they were before any stand-in replaced them.
    #[inline]
    pub fn copy_original(&self, span: Range<usize>, out: &mut Vec<u8>) -> Result<()> {
        let offset = self.offset + span.start as u64;
        restore(&self.bytes[span], offset, self.stand_ins, out)
    }

    /// Converts the offsets of its matches from bytes to what Python counts.
    #[inline]
    pub fn convert_offsets(&self, matches: &mut [Match]) -> Result<()> {
        if self.has_wide_characters && !matches.is_empty() {
            trawl::convert_offsets(self.bytes, Unit::CodePoints, matches)?;
        }
        Ok(())
    }

    /// The same for a circular text, in which a match may end past the text's end.
    pub fn convert_circular_offsets(&self, matches: &mut [Match]) -> Result<()> {
        // Each match over the origin is cut there. Both pieces are converted, and then rejoined.
        let len = self.bytes.len() as u64;
        let (mut indices, mut tails) = (Vec::new(), Vec::new());
        for (index, found) in matches.iter_mut().enumerate().filter(|(_, found)| found.end > len) {
            let mut tail = *found;
            (tail.start, tail.end, found.end) = (0, found.end - len, len);
            indices.try_push(index)?;
            tails.try_push(tail)?;
        }
        self.convert_offsets(matches)?;
        self.convert_offsets(&mut tails)?;
        indices.into_iter().zip(tails).for_each(|(index, tail)| matches[index].end += tail.end);
        Ok(())
    }
}
