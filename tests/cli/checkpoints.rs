//! Nothing computed is lost, and nothing is counted twice.

use std::io::ErrorKind;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::{Folder, Random, kernels, repository, rows, run, wait_until};

const SHORT: &str = "count --k 12 --d 3 --rho 1.8 --range 5..5e5";
/// Too long for any test to see it finish.
pub const LONG: &str = "count --k 12 --d 3 --rho 1.5 --range 5..1e13";

pub fn start(folder: &Folder, arguments: &str) -> Child {
    folder.endless(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn blocks_done(folder: &Folder) -> u64 {
    let read = || std::fs::read(folder.path("c.json"));
    // Windows can deny access to a file for a moment while it is being replaced.
    let is_settled = |result: &std::io::Result<_>| {
        !result.as_ref().is_err_and(|e| e.kind() == ErrorKind::PermissionDenied)
    };
    let stored = std::iter::repeat_with(read).take(10_000).find(is_settled).unwrap();
    stored.map_or(0, |bytes| {
        serde_json::from_slice::<serde_json::Value>(&bytes).unwrap()["blocks_done"]
            .as_u64()
            .unwrap()
    })
}

#[test]
fn fifty_kills_end_in_the_unbroken_runs_bytes() {
    let job = "fit --k 5,12 --d 2,3 --rho 1.5,1.7 --range 5..2e8 --steps 3";
    let (expected, kernels, mut random) = (run(job), kernels(), Random::new(5));
    let (mut kills, mut resumed_midway) = (0, 0);
    // A fast machine finishes before fifty kills, and then starts again.
    while kills < 50 {
        let folder = Folder::new();
        let resume = format!("{job} --checkpoint c.json --checkpoint-every 0.001");
        let mut patience = 60_000;
        while kills < 50 {
            let before = blocks_done(&folder);
            let mut command =
                folder.command(&format!("{resume} --threads {}", random.between(1, 3)));
            let mut child = command
                .env("CPINCH_KERNEL", random.pick(&kernels))
                .stdout(Stdio::null())
                .spawn()
                .unwrap();
            std::thread::sleep(Duration::from_micros(random.between(0, patience)));
            child.kill().unwrap();
            if child.wait().unwrap().success() {
                break;
            }
            assert!(blocks_done(&folder) >= before);
            patience += if blocks_done(&folder) == 0 { patience / 4 } else { 0 };
            kills += 1;
            resumed_midway += u32::from(before > 0);
        }
        assert_eq!(folder.run(&resume), expected);
    }
    assert!(resumed_midway > 10);
}

/// Kills the run when it is dropped, so that a failed test leaves no process behind.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn a_file_in_use_can_be_read_but_not_shared_and_a_kill_frees_it() {
    let (folder, job) =
        (Folder::new(), format!("{LONG} --checkpoint c.json --checkpoint-every 0.001"));
    // The first run creates the file, and the second resumes it.
    for _ in 0..2 {
        let (before, mut running) = (blocks_done(&folder), Running(start(&folder, &job)));
        wait_until(|| blocks_done(&folder) > before);
        folder.refuses(&format!("{job} --dry-run"), &["c.json", "in use"]);
        folder.refuses(&job, &["c.json", "in use"]);
        folder.refuses("merge c.json", &["unfinished"]);
        // Some of these reads coincide with a save, and neither may fail.
        let (before, statuses) =
            (blocks_done(&folder), "status".to_owned() + &" c.json".repeat(200));
        while blocks_done(&folder) < before + 2 {
            assert!(
                rows(&folder.run(&statuses)).iter().all(|row| row.text("state") == "unfinished")
            );
            assert!(running.0.try_wait().unwrap().is_none(), "a save failed");
        }
    }
}

#[cfg(windows)]
#[test]
fn windows_names_are_understood_and_an_old_lock_file_blocks_nothing() {
    let folder = Folder::new();
    folder.write(".c.json.lock", "left by a power cut");
    assert_eq!(folder.run(&format!("{SHORT} --checkpoint c.json")), run(SHORT));
    assert_eq!(folder.run(&format!("{SHORT} -o NUL")), "");
    folder.refuses(&format!("{SHORT} --checkpoint NUL"), &["regular file"]);
    folder.refuses(&format!("{SHORT} --checkpoint absent\\"), &["absent"]);
    folder.refuses(&format!("{SHORT} --checkpoint new.json -o NEW.JSON"), &["named twice"]);
    assert_eq!(folder.names(), ["c.json"]);
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_last_good_file() {
    let (folder, elsewhere) = (Folder::new(), Folder::new());
    std::fs::create_dir(folder.path("in")).unwrap();
    let child = start(&folder, &format!("{LONG} --checkpoint in/c.json --checkpoint-every 0.01"));
    wait_until(|| folder.path("in/c.json").exists());
    std::fs::rename(folder.path("in"), elsewhere.path("in")).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(crate::support::text(&output.stderr).contains("cannot save in/c.json"));
    assert_eq!(rows(&elsewhere.run("status in/c.json"))[0].text("state"), "unfinished");
}

/// Removing the file hides the first run's lock from the second, as another node would.
#[cfg(unix)]
#[test]
fn two_runs_that_cannot_see_each_others_lock_both_continue_and_clear_old_drafts() {
    let (folder, job) =
        (Folder::new(), format!("{LONG} --checkpoint c.json --checkpoint-every 0.001"));
    for name in [".c.json.tmp", ".c.json.abcd1234.tmp"] {
        folder.write(name, "left by a kill");
    }
    let first = start(&folder, &job);
    wait_until(|| blocks_done(&folder) > 0);
    crate::support::send(&first, "STOP");
    std::fs::remove_file(folder.path("c.json")).unwrap();
    let second = start(&folder, &job);
    wait_until(|| blocks_done(&folder) > 0);
    crate::support::send(&first, "CONT");
    wait_until(|| blocks_done(&folder) > 40);
    assert!(
        [first, second].map(|run| crate::support::signal(run, "TERM").status.code())
            == [Some(143); 2]
    );
    assert_eq!(folder.names(), ["c.json"]);
}

#[test]
fn a_wrong_file_is_refused_by_name_and_left_untouched() {
    let folder = Folder::new();
    assert_eq!(folder.run(&format!("{SHORT} --checkpoint c.json")), run(SHORT));
    let good = folder.read("c.json");
    for (contents, job, cause) in [
        (good.clone(), SHORT.replace("--k 12", "--k 8"), "--k is 12, not 8"),
        (good.clone(), SHORT.replace("--d 3", "--d 1..3"), "--d is 3, not 1..3"),
        (good.clone(), SHORT.replace("1.8", "1.7"), "--rho is 1.8, not 1.7"),
        (good.clone(), SHORT.replace("5e5", "6e5"), "--range"),
        (good.clone(), SHORT.replace("count", "fit"), "count, not fit"),
        (good.clone(), format!("{SHORT} --shard 1/2"), "--shard is 1/1, not 1/2"),
        (good.replace("1230", "1231"), SHORT.into(), "damaged"),
        (good[..good.len() / 2].into(), SHORT.into(), "damaged"),
        (good.replace("\"version\": 1", "\"version\": 4"), SHORT.into(), "newer"),
        ("k,D\n12,3\n".into(), SHORT.into(), "not a cpinch checkpoint"),
        (String::new(), SHORT.into(), "not a cpinch checkpoint"),
    ] {
        folder.write("c.json", &contents);
        folder.refuses(&format!("{job} --checkpoint c.json"), &["c.json", cause]);
        assert!(folder.read("c.json") == contents && folder.names() == ["c.json"]);
    }
    folder.refuses(&format!("{LONG} --checkpoint missing/c.json"), &["missing/c.json"]);
    folder.refuses(&format!("{LONG} --checkpoint ."), &["regular file"]);
}

/// These files were written by the first release. They are never to be changed.
#[test]
fn version_1_files_open() {
    let fit = "fit --k 5,12 --d 2,3 --rho 1.5,5/3 --range 5..1e8 --steps 3";
    let table = "table --k 3..6 --d 1..3 --rho 1.7 --range 5..3e7 --stat n2";
    let folder = Folder::new();
    let fixture = |name: &str| {
        folder.write(name, std::fs::read(repository("tests/fixtures").join(name)).unwrap());
        rows(&folder.run(&format!("status {name}"))).remove(0)
    };
    let expected = rows(&run(fit));
    for (name, state) in [("v1-finished.json", "finished"), ("v1-half-done.json", "unfinished")] {
        assert_eq!(fixture(name).text("state"), state);
        let found = rows(&folder.run(&format!("{fit} --checkpoint {name}")));
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(&expected) {
            assert_eq!(
                found.texts("k,D,rho,r_max,N1,N2,N3,BN,I,C"),
                expected.texts("k,D,rho,r_max,N1,N2,N3,BN,I,C")
            );
            assert!((found.get::<f64>("E") / expected.get::<f64>("E") - 1.0).abs() < 2e-7);
        }
    }
    // The second shard is half done, so finishing it also pins which blocks are its own.
    assert_eq!(fixture("v1-shard-1.json").texts("shard,state"), "1 of 2,finished");
    assert_eq!(fixture("v1-shard-2.json").texts("shard,state"), "2 of 2,unfinished");
    folder.run(&format!("{table} --shard 2/2 --checkpoint v1-shard-2.json"));
    assert_eq!(folder.run("merge v1-shard-2.json v1-shard-1.json"), run(table));
}

#[test]
fn a_dry_run_refuses_a_checkpoint_that_the_run_would_refuse() {
    let (folder, job) = (Folder::new(), "count --k 12 --d 3 --rho 1.5 --range 5..1e5");
    for path in ["absent/c.json", "absent/", "."] {
        for option in ["--dry-run", ""] {
            folder.refuses(&format!("{job} --checkpoint {path} {option}"), &[path]);
        }
    }
    assert_eq!(folder.run(&format!("{job} --checkpoint c.json --dry-run")), "");
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn every_option_that_differs_from_a_checkpoint_is_named() {
    let folder = Folder::new();
    folder.run("count --k 12 --d 3 --rho 1.5 --range 5..1e4 --checkpoint c.json");
    folder.refuses(
        "fit --k 8 --d 3 --rho 1.6 --range 5..1e4 --shard 1/2 --checkpoint c.json",
        &["count, not fit", "--k is 12, not 8", "--rho is 1.5, not 1.6", "--shard is"],
    );
}
