//! The sizes of blocks and their margins, in bytes, for one set of needles.

use crate::pattern::Needles;

/// Small enough that a block and its matches stay in the second-level cache.
const LONGEST_BLOCK: usize = 128 << 10;
/// A text starts with short blocks, so that asking for one match is cheap.
const FIRST_BLOCK: usize = 16 << 10;
/// The least that a stream gathers before it searches. With the margins it makes the bound on
/// held-back matches that `trawl_scan` promises, and on which callers rely.
const SHORTEST_STRETCH: usize = 4 << 10;
const LEAST_ROOM: usize = 1 << 16;
const MOST_ROOM: usize = 1 << 20;

#[derive(Clone, Copy)]
pub struct Geometry {
    /// The text before and after a block that can bear on the matches that start in it.
    pub behind: usize,
    pub ahead: usize,
    pub first_block: usize,
    pub longest_block: usize,
    pub shortest_stretch: usize,
    /// The hits that a block may hold before it is given up for a smaller one.
    pub room: usize,
}

impl Geometry {
    pub fn new(needles: &Needles) -> Self {
        // Margins are read again for every block. The room grows with them, so that a block that
        // has shrunk to fit still has enough matches to pay for its margins.
        let (mut behind, mut ahead, mut room) = (0, 0, 0);
        for id in needles.ids() {
            let (len, slack) = (needles.codes(id).len(), needles.slack(id));
            behind = behind.max(3 * slack);
            ahead = ahead.max(len + 2 * slack);
            if !needles.is_plain(id) {
                room += len + 8 * needles.errors(id);
            }
        }
        let room = room.clamp(LEAST_ROOM, MOST_ROOM).max(2 * ahead);
        let symbol = if needles.options.utf8 { char::MAX.len_utf8() } else { 1 };
        let counted = if needles.translation.is_some() { symbol } else { 1 };
        // One more symbol shows where words end, and another may be cut by the margin's edge.
        let (behind, ahead) = (behind * counted + 2 * symbol, ahead * counted + 2 * symbol);
        let margins = behind + ahead;
        Self {
            behind,
            ahead,
            first_block: FIRST_BLOCK.max(margins),
            longest_block: LONGEST_BLOCK.max(4 * margins),
            shortest_stretch: SHORTEST_STRETCH.max(margins),
            room,
        }
    }
}
