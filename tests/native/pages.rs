//! The fenced blocks of the project's Markdown pages.

use std::path::Path;

pub struct Block {
    pub line: usize,
    pub language: String,
    pub body: String,
    /// Whether only blank lines lie between the block before and this one.
    pub is_adjacent: bool,
}

pub fn blocks(page: &Path) -> Vec<Block> {
    let text = std::fs::read_to_string(page).unwrap();
    let (mut lines, mut blocks, mut is_adjacent) = ((1..).zip(text.lines()), Vec::new(), false);
    while let Some((line, content)) = lines.next() {
        let Some(language) = content.trim_start().strip_prefix("```") else {
            is_adjacent &= content.trim().is_empty();
            continue;
        };
        let inside = lines.by_ref().take_while(|(_, content)| content.trim() != "```");
        let body = inside.flat_map(|(_, content)| [content, "\n"]).collect();
        blocks.push(Block { line, language: language.into(), body, is_adjacent });
        is_adjacent = true;
    }
    blocks
}
