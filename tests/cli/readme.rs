//! The examples in the README and the docs print what they show.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::support::{BINARY, Folder, repository, stdout};

/// Runs each `$` line of the `console` blocks of a page, in one folder.
fn check(page: &str, folder: &Folder) -> usize {
    let text = std::fs::read_to_string(repository(page)).unwrap();
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let examples: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for example in &examples {
        let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
        let line = line.replace("cargo run --release --", "cpinch");
        let printed = stdout(
            Command::new("sh").args(["-c", &line]).env("PATH", &path).current_dir(folder.path("")),
        );
        assert_eq!(printed.trim_end(), shown.trim_end(), "{page}: {line}");
    }
    examples.len()
}

#[test]
fn the_readme_shows_what_is_printed() {
    assert!(check("README.md", &Folder::new()) >= 4);
}

#[test]
fn the_docs_show_what_is_printed() {
    for page in ["commands", "mathematics", "curves", "checking", "pairings", "long-runs"] {
        assert!(check(&format!("docs/{page}.md"), &Folder::new()) > 0, "{page}");
    }
}
