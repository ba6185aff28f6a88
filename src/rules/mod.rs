//! The matching rules. Engines find *hits*, which may include false positives, and the rules decide
//! which of them are matches. Each rule is written once, here, and so holds for every engine.
//!
//! | question | file |
//! | --- | --- |
//! | Is this span acceptable? | `accept`, with `words` and `anchors` |
//! | With insertions and deletions, which ends and starts are reported? | `ends`, `alignments` |
//! | Which of several overlapping matches does the mode choose? | `select`, `best` |
//! | Which hits may an engine leave out? | `pruning`, `word_bytes` |
//! | How much text around a start can affect its matches? | `reach` |
//!
//! Engines and rules exchange a `block` of text and the `hits` in it. All their positions are
//! indices into the block; `source_offsets` maps those back to the caller's bytes.

mod accept;
mod alignments;
mod anchors;
mod best;
mod block;
mod ends;
mod hits;
mod pruning;
mod reach;
mod select;
mod source_offsets;
mod word_bytes;
mod words;

pub use anchors::AnchorBounds;
pub use best::best_order;
pub use block::Block;
pub use hits::{Hit, HitList, Hits, Stop};
pub use pruning::Pruning;
pub use reach::{Margins, Reach, Zones};
pub use select::Selector;
pub use source_offsets::{CharacterOffsets, RunOffsets, SourceOffsets};
pub use word_bytes::WordBytes;
pub use words::may_mismatch_at_edge;

use crate::distance::{FormWalk, Masks};
use crate::pattern::Needles;
use accept::SpanChecker;
use alignments::RivalSplitter;
use ends::EndChooser;

/// Applies the rules that need only one block, and keeps their buffers between blocks.
#[derive(Debug, Default)]
pub struct RuleChecker {
    alignments: RivalSplitter,
    ends: EndChooser,
    walk: FormWalk,
}

impl RuleChecker {
    pub fn memory(&self) -> usize {
        self.alignments.memory() + self.ends.memory() + self.walk.memory()
    }

    /// Turns the block's hits into its matches, which it leaves in `hits.spans` in order. The mode
    /// is applied later, by the `Selector`.
    pub fn decide(
        &mut self,
        needles: &Needles,
        masks: Option<&Masks>,
        block: &Block,
        hits: &mut Hits,
    ) -> Result<(), Stop> {
        let checker = &mut SpanChecker::new(needles, masks, block);
        checker.keep_valid_spans(&mut hits.spans.list, &mut self.walk)?;
        self.alignments.split_by_overlap(checker, hits)?;
        self.ends.turn_into_spans(checker, hits)
    }
}
