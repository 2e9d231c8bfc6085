//! Bad input gets one line that names the cause, and status 2.

use crate::support::{Folder, run};

const JOB: [(&str, &str); 4] =
    [("--k", "12"), ("--d", "3"), ("--rho", "1.8"), ("--range", "5..5e5")];

/// The job with one option changed.
fn with(option: &str, value: &str) -> String {
    JOB.map(|(name, usual)| format!("{name} {}", if name == option { value } else { usual }))
        .join(" ")
}

#[test]
fn bad_jobs_are_refused_by_every_command() {
    let folder = Folder::new();
    for (option, value, cause) in [
        ("--k", "1", "from 2 to 10000"),
        ("--k", "-3", "from 2 to 10000"),
        ("--k", "10001", "from 2 to 10000"),
        ("--k", "18..3", "write 3..18"),
        ("--k", "3,,4", "empty item"),
        ("--k", "3..1e30", "out of range"),
        ("--d", "0", "from 1 to 10^13"),
        ("--d", "12", "use 3"),
        ("--d", "-12", "use 3"),
        ("--d", "1e13+1", "10^13"),
        ("--d", "8..9", "no square-free"),
        ("--d", "1..1e13", "million"),
        ("--rho", "1,8", "write 1.8"),
        ("--rho", "2,05", "write 2.05"),
        ("--rho", "0", "above 0"),
        ("--rho", "-1", "positive"),
        ("--rho", "8.01", "at most 8"),
        ("--rho", "1/0", "out of range"),
        ("--rho", "1.1234567890123456789", "18"),
        ("--rho", "1.1..1.5", "step"),
        ("--rho", "1..2:0", "step"),
        ("--rho", "1..2:0.000000000000000001", "million"),
        ("--range", "9..5", "write 5..9"),
        ("--range", "5e5", "both ends"),
        ("--range", "5..", "both ends"),
        ("--range", "-5..9", "negative"),
        ("--range", "5..1.5", "whole number"),
        ("--range", "5..500,000", "comma"),
        ("--range", "5..1e999999999", "too large"),
        ("--range", "5..2^2^99", "too large"),
        ("--range", "5..2^4096+1", "2^4096"),
    ] {
        for command in ["count", "table", "list", "estimate", "fit"] {
            folder.refuses(&format!("{command} {}", with(option, value)), &[option, cause]);
        }
    }
}

#[test]
fn bad_combinations_are_refused() {
    let (folder, job) = (Folder::new(), with("", ""));
    for (arguments, cause) in [
        ("count --k 12".into(), "--range"),
        ("cuont".into(), "count"),
        (format!("count {job} --bogus"), "--bogus"),
        (format!("count {job} --threads 0"), "--threads"),
        (format!("count {job} --format xml"), "csv"),
        (format!("count {job} --format gp"), "list, generate and pairing"),
        (format!("count {job} --format json --decimal-comma"), "decimal comma"),
        (format!("count {job} --delimiter ab"), "--delimiter"),
        (format!("count {job} -o missing/out.csv"), "missing/out.csv"),
        (format!("count {job} -o ."), "folder"),
        (format!("count {job} --shard 1/2"), "--checkpoint"),
        (format!("count {job} --shard 3/2 --checkpoint c"), "from 1 to 2"),
        (format!("count {job} --shard 1/2 --checkpoint c -o out.csv"), "merge"),
        (format!("count {job} --checkpoint c --checkpoint-every 0"), "above 0"),
        (format!("count {job} --checkpoint c -o ./c"), "named twice"),
        (format!("count {}", with("--range", "5..2^64")), "years"),
        (format!("count {}", with("--rho", "8")), "years"),
        (format!("list {}", with("--rho", "8")), "years"),
        (format!("count {}", with("--range", "2^2048..2^2048+1")), "2^2048"),
        ("count --k 2..10000 --d 1..200 --rho 2 --range 5..9".into(), "million"),
        (format!("list {}", with("--rho", "1.5,1.6")), "one rho"),
        (format!("fit {job} --steps 0"), "--steps"),
        (format!("fit {job} --plot fit.png"), ".svg"),
        (format!("fit {} --plot fit.svg", with("--k", "2")), "prediction"),
        (format!("estimate {job} --bateman-horn 1e10"), "--bateman-horn"),
        ("paper".into(), "1 to 7"),
        ("paper 8".into(), "1..=7"),
    ] {
        folder.refuses(&arguments, &[cause]);
    }
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn spellings_of_one_job_agree() {
    let expected = run("count --k 4,12 --d 1,3 --rho 1.75 --range 5..65536");
    assert_eq!(run("count -k 12,4,0xc -D -3,-4 --rho 7/4 --range 5..=2^16"), expected);
    assert_eq!(run("count -k=4..12:8 -d 3,1 --rho 1.750 --range 2*3-1..6.5536e4"), expected);
}

#[test]
fn help_completions_and_the_manual_cover_every_command() {
    let (manual, completions) = (run("man"), run("completions bash"));
    for name in [
        "count",
        "table",
        "paper",
        "list",
        "estimate",
        "fit",
        "merge",
        "status",
        "generate",
        "verify",
        "completions",
        "man",
    ] {
        assert!(
            run(&format!("{name} --help")).contains(&format!("Examples:\n  cpinch {name}")),
            "{name}"
        );
        assert!(
            manual.contains(&format!("CPINCH {}", name.to_uppercase()))
                && completions.contains(name),
            "{name}"
        );
    }
    assert!(run("count --help").contains("includes both ends"));
}
