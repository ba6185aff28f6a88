//! What is searched: a text, patterns, options, and how the text is handed over.

use crate::library::Setting;
use std::rc::Rc;
use std::slice::Chunks;

pub type Text = Rc<Vec<u8>>;

#[derive(Clone, Copy)]
pub enum Feed {
    /// The text as one chunk of `trawl_scan`.
    Whole,
    /// One text, in chunks of this length.
    Chunks(usize),
    /// Records of this length, as one batch of `trawl_scan_records`.
    Records(usize),
    /// Records of this length, with a call of `trawl_find` for each.
    Calls(usize),
}

/// Patterns that allow the same number of errors, laid out for `trawl_builder_add_many`.
#[derive(Clone)]
pub struct Group {
    pub bytes: Vec<u8>,
    pub offsets: Vec<u64>,
    pub errors: u32,
}

#[derive(Clone)]
pub struct Workload {
    pub text: Text,
    pub groups: Vec<Group>,
    pub settings: Vec<Setting>,
    pub feed: Feed,
    /// Matches that the result buffer holds.
    pub capacity: usize,
    pub threads: u64,
}

impl Workload {
    pub fn new(
        text: impl Into<Text>,
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
        errors: u32,
    ) -> Self {
        let empty = Self {
            text: text.into(),
            groups: Vec::new(),
            settings: Vec::new(),
            feed: Feed::Whole,
            capacity: 4096,
            threads: 1,
        };
        empty.and(patterns, errors)
    }

    /// Adds more patterns.
    pub fn and(mut self, patterns: impl IntoIterator<Item: AsRef<[u8]>>, errors: u32) -> Self {
        let (mut bytes, mut offsets) = (Vec::new(), vec![0]);
        for pattern in patterns {
            bytes.extend_from_slice(pattern.as_ref());
            offsets.push(bytes.len() as u64);
        }
        self.groups.push(Group { bytes, offsets, errors });
        self
    }

    pub fn with(mut self, setting: Setting) -> Self {
        self.settings.push(setting);
        self
    }

    pub fn fed(self, feed: Feed) -> Self {
        Self { feed, ..self }
    }

    pub fn over(self, text: impl Into<Text>) -> Self {
        let text = text.into();
        Self { text, ..self }
    }

    pub fn has(&self, setting: Setting) -> bool {
        self.settings.contains(&setting)
    }

    /// The most errors that any pattern allows.
    pub fn errors(&self) -> u32 {
        self.groups.iter().map(|g| g.errors).max().unwrap_or(0)
    }

    pub fn patterns(&self) -> impl Iterator<Item = &[u8]> {
        self.groups.iter().flat_map(|group| {
            let spans = group.offsets.windows(2);
            spans.map(|span| &group.bytes[span[0] as usize..span[1] as usize])
        })
    }

    /// The stretches of text that go to libtrawl, one in a call.
    pub fn pieces(&self) -> Chunks<'_, u8> {
        match self.feed {
            Feed::Chunks(length) | Feed::Calls(length) => self.text.chunks(length),
            Feed::Whole | Feed::Records(_) => self.text.chunks(usize::MAX),
        }
    }

    /// The stretches of text that no match may cross.
    pub fn records(&self) -> Chunks<'_, u8> {
        match self.feed {
            Feed::Records(length) | Feed::Calls(length) => self.text.chunks(length),
            Feed::Whole | Feed::Chunks(_) => self.text.chunks(usize::MAX),
        }
    }

    pub fn record_offsets(&self) -> Vec<u64> {
        let mut offsets = vec![0];
        offsets.extend(self.records().scan(0, |end, record| {
            *end += record.len() as u64;
            Some(*end)
        }));
        offsets
    }

    /// Throughput in MB/s, where the text takes this long.
    pub fn speed(&self, seconds: f64) -> f64 {
        self.text.len() as f64 / 1e6 / seconds
    }
}
