//! The `console` blocks of the manual and the recipes, and those of the README that begin with the
//! command.

use std::path::Path;

use crate::native::cross::is_windows;
use crate::native::pages::{self, Block};
use crate::native::{ROOT, files};
use crate::sandbox::Sandbox;

/// The blocks share a folder. A command may go on after a backslash.
fn run_examples(blocks: impl IntoIterator<Item = Block>) {
    let lambda = std::fs::read(Path::new(ROOT).join("examples/lambda.fa")).unwrap();
    let sandbox = Sandbox::new().with("examples/lambda.fa", lambda);
    let consoles = blocks.into_iter().filter(|block| block.language == "console");
    let sessions = String::from_iter(consoles.map(|block| block.body)).replace("\\\n", "");
    for example in sessions.strip_prefix("$ ").unwrap().split("\n$ ") {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        let printed = sandbox.output(&command.replace("build/trawl", "trawl"));
        let as_on_linux = |text: &str| match is_windows() {
            true => text.trim_end().replace('\\', "/"),
            false => text.trim_end().into(),
        };
        assert_eq!(as_on_linux(&printed), as_on_linux(shown), "{command}");
    }
}

#[test]
fn examples_print_what_the_docs_show() {
    let manual = pages::blocks(&Path::new(ROOT).join("docs/command.md"));
    let readme = files(".", "md").into_iter().flat_map(|page| pages::blocks(&page));
    run_examples(manual.into_iter().chain(readme.filter(|b| b.body.starts_with("$ build/trawl"))));
}

#[test]
fn recipes_print_what_their_page_shows() {
    run_examples(pages::blocks(&Path::new(ROOT).join("docs/recipes.md")));
}
