//! A signal saves what can be saved, leaves no draft, and ends the process as a shell expects.
#![cfg(unix)]

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::checkpoints::{LONG, blocks_done, start};
use crate::support::{Folder, endless_after, send, signal, text, wait_until};

#[test]
fn a_signal_saves_and_says_how_to_resume() {
    let (folder, job) =
        (Folder::new(), format!("{LONG} --checkpoint c.json --checkpoint-every 0.01"));
    for (name, ending) in
        [("INT", (Some(2), None)), ("HUP", (Some(1), None)), ("TERM", (None, Some(143)))]
    {
        let (before, child) = (blocks_done(&folder), start(&folder, &job));
        wait_until(|| blocks_done(&folder) > before);
        let output = signal(child, name);
        assert_eq!((output.status.signal(), output.status.code()), ending);
        assert!(text(&output.stderr).contains("run the same command"));
        assert!(folder.read("c.json").len() < 400 && folder.names() == ["c.json"]);
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = Folder::new();
    let job = format!("{LONG} --checkpoint c.json --checkpoint-every 0.01");
    let child = endless_after("trap '' HUP;", &folder.path(""), &job)
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| blocks_done(&folder) > 0);
    send(&child, "HUP");
    let before = blocks_done(&folder);
    wait_until(|| blocks_done(&folder) > before + 20);
    assert_eq!(signal(child, "TERM").status.code(), Some(143));
}

/// Left alone, the curve would take minutes.
#[test]
fn a_signal_ends_a_long_computation_and_leaves_no_draft() {
    for name in ["INT", "TERM"] {
        let folder = Folder::new();
        let child =
            start(&folder, "generate --k 8 --d 4000331 --bits 1500 --seed 1 --curve -o c.csv");
        wait_until(|| !folder.names().is_empty());
        assert!(!signal(child, name).status.success());
        assert_eq!(folder.names(), [""; 0]);
    }
}
