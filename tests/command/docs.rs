//! The `console` blocks of the manual, and those of the README that begin with the command.

use std::os::unix::fs::symlink;
use std::path::Path;

use crate::native::{ROOT, files, pages};
use crate::sandbox::Sandbox;

#[test]
fn examples_print_what_the_docs_show() {
    let (root, sandbox) = (Path::new(ROOT), Sandbox::new());
    for folder in ["build", "examples"] {
        symlink(root.join(folder), sandbox.path(folder)).unwrap();
    }
    let manual = pages::blocks(&root.join("docs/command.md"));
    let readme = files(".", "md").into_iter().flat_map(|page| pages::blocks(&page));
    let blocks = manual.into_iter().chain(readme.filter(|b| b.body.starts_with("$ build/trawl")));
    let sessions = String::from_iter(blocks.filter(|b| b.language == "console").map(|b| b.body));
    let examples = Vec::from_iter(sessions.strip_prefix("$ ").unwrap().split("\n$ "));
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        assert_eq!(sandbox.output(command).trim_end(), shown.trim_end(), "{command}");
    }
}
