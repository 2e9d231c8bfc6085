//! The folder that `pairing --crate` writes. `tests/arkworks.sh` builds and tests such crates.

use crate::support::{Folder, run, text};

#[test]
fn a_crate_is_written_whole_and_again_from_its_readme() {
    let folder = Folder::new();
    folder.write("in.csv", run("generate --k 8 --d 1 --bits 24 --seed 1"));
    let output = folder.command("pairing in.csv --crate my-curve").output().unwrap();
    assert!(output.status.success() && text(&output.stderr).contains("2-adicity"));
    let readme = folder.read("my-curve/README.md");
    assert!(
        readme.contains("| GT |")
            && folder.read("my-curve/Cargo.toml").contains("name = \"my-curve\"")
    );
    folder.write("in.csv", readme.split("```csv").nth(1).unwrap().replace("```", ""));
    std::fs::create_dir(folder.path("again")).unwrap();
    assert!(folder.command("pairing in.csv --crate again/").output().unwrap().status.success());
    assert_eq!(folder.read("again/src/constants.rs"), folder.read("my-curve/src/constants.rs"));
    assert_eq!(folder.names(), ["again", "in.csv", "my-curve"]);
}

#[test]
fn what_cannot_be_a_crate_is_refused_and_nothing_is_written() {
    let folder = Folder::new();
    for (name, options) in [("good", "6 --d 3"), ("seven", "6 --d 7"), ("five", "5")] {
        folder.write(name, run(&format!("generate --k {options} --bits 40 --seed 1")));
    }
    for (options, cause) in [
        ("seven --crate c", "--d 3"),
        ("five --crate c", "k is 5"),
        ("good --crate .", "not an empty folder"),
        ("good --crate five", "not an empty folder"),
        ("good --crate 9lives", "cannot name a crate"),
        ("good --crate absent/c", "does not exist"),
        ("good --crate c --scalar-field Fq;evil", "ark_bls12_377::Fq"),
        ("good --crate c --format gp", "--format"),
    ] {
        folder.refuses(&format!("pairing {options}"), &[cause]);
    }
    assert_eq!(folder.names(), ["five", "good", "seven"]);
}
