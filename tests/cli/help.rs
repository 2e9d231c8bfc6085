//! Every example of every help page runs.
#![cfg(unix)]

use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::{BINARY, Folder, run, text};

/// The files that the examples read, and stand-ins for the programs that they pipe into.
const PRELUDE: &str = "
set -e
mkdir -p .local/share/man/man1 .local/share/bash-completion/completions
for part in 1 2; do
    cpinch table --k 12 --d 3 --rho 1.5 --range 5..1e5 --shard $part/2 --checkpoint shard-$part.json
done
cpinch generate --k 6 --d 3 --bits 64 --seed 1 --curve -o curves.csv
man() { cat; }
source() { cat; }
";

#[test]
fn every_example_runs() {
    let (folder, top) = (Folder::new(), run("--help"));
    let commands = top.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands =
        commands.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let commands = commands.filter_map(|line| line.split_whitespace().next());
    let pages = commands.map(|command| run(&format!("help {command}"))).chain([top.clone()]);
    let pages = pages.collect::<String>();
    let examples = Vec::from_iter(pages.lines().filter(|line| line.starts_with("  cpinch ")));
    assert!(examples.len() > 30);

    let script = format!("set -o pipefail -x{PRELUDE}{}", examples.join("\n"));
    let bin = Path::new(BINARY).parent().unwrap().display();
    let output = Command::new("bash")
        .args(["-c", &script])
        .env("PATH", format!("{bin}:{}", std::env::var("PATH").unwrap()))
        .env("HOME", folder.path(""))
        .current_dir(folder.path(""))
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", text(&output.stderr));
}

#[test]
fn a_page_offers_only_the_formats_of_its_command() {
    for (command, last) in [("count", "text]"), ("list", "sage]"), ("pairing", "arkworks]")] {
        assert!(run(&format!("{command} --help")).contains(last), "{command}");
    }
}
