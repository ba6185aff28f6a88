//! Each C or C++ block of the docs is a whole program; a `text` block right after it is its output.

mod native;

use std::process::Command;

use native::{compile, files, pages, scratch, succeed};

fn run_examples(language: &str) {
    for page in files(".", "md").into_iter().chain(files("docs", "md")) {
        let (blocks, name) = (pages::blocks(&page), page.file_stem().unwrap().display());
        for (index, block) in blocks.iter().enumerate().filter(|(_, b)| b.language == language) {
            let source = scratch(&format!("{name}-{}.{language}", block.line));
            std::fs::write(&source, &block.body).unwrap();
            let program = compile(&source);
            let printed = succeed(&mut Command::new(&program), b"");
            std::fs::remove_file(program).unwrap();
            let shown = blocks.get(index + 1).filter(|b| b.is_adjacent && b.language == "text");
            if let Some(shown) = shown {
                assert_eq!(
                    printed.replace("\r\n", "\n"),
                    shown.body,
                    "{name}.md, line {}",
                    block.line
                );
            }
        }
    }
}

#[test]
fn c_examples_print_what_the_docs_show() {
    run_examples("c");
}

#[test]
fn cpp_examples_print_what_the_docs_show() {
    run_examples("cpp");
}
