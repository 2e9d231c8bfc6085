//! Benchmarks of cpinch alone: scaling with threads, the cost of each command, curve generation,
//! peak memory, and extrapolated times for very long ranges.

use crate::jobs::*;
use crate::run::{Program, median, paired};
use crate::table::{heading, row, time};

pub fn threads() {
    heading("workload | one thread | two | ratio");
    let sparse = ("sparse, to 4e9", &*format!("{SPARSE} --range 1e6..4e9"));
    for (name, job) in [sparse, BOXALL, LONG_DENSE, WIDE[3]] {
        let [one, two] = [1, 2].map(|threads| Program::cpinch(threads, &format!("count {job}")));
        row(name, paired(&one, &two, 11));
    }
}

pub fn commands() {
    heading("comparison | first | second | ratio");
    let window =
        |start: f64| Program::cpinch(1, &format!("count {SPARSE} --range {start}..{start}+5e8"));
    for start in [1e12, 1e15, 2e15, 1e19] {
        // The number of primes in a window is proportional to 1/ln r, so scale the ratio to compare
        // the time per prime.
        let [far, near, ratio] = paired(&window(start), &window(1e9), 3);
        row(
            &format!("per prime: a window of 5e8 at {start:e}, and at 1e9"),
            [far, near, ratio * f64::ln(start) / f64::ln(1.25e9)],
        );
    }
    let against_count = |command: &str, (name, job): (&str, &str)| {
        let [other, count] =
            [command, "count"].map(|command| Program::cpinch(1, &format!("{command} {job}")));
        row(&format!("`{command}` and `count`: {name}"), paired(&other, &count, 7));
    };
    against_count("list", DENSE);
    for workload in [
        SPARSE_E2,
        TABLE_1,
        ("k = 6, D = 3, ρ = 2, 5..1e8", "--k 6 --d 3 --rho 2 --range 5..1e8"),
        ("D = 1000000007", "--k 12 --d 1000000007 --rho 1.5 --range 1e6..2e8"),
        ("1e18..1e18+1e8", &format!("{SPARSE} --range 1e18..1e18+1e8")),
    ] {
        against_count("fit", workload);
    }

    // A job with a single block saves its checkpoint twice, at the start and at the end.
    let tiny = format!("count {SPARSE} --range 5..50");
    let save = median((0..31).map(|_| {
        (with_checkpoint(&tiny, Program::seconds, 1) - Program::cpinch(1, &tiny).seconds()) / 2.0
    }));
    println!("\nSaving a checkpoint takes {}.", time(save));
}

pub fn requests() {
    heading("`generate --curve` with | median of the seeds | slowest");
    let p256 = "--r 2^256-2^224+2^192+2^96-1";
    for (request, seeds) in [
        ("--k 8 --security 128", 9),
        ("--k 6 --security 128", 9),
        ("--k 8 --security 128 --short-loop", 9),
        ("--k 6 --security 128 --short-loop", 9),
        ("--k 6 --d 3 --bits 256 --q-bits 768", 9),
        ("--k 8 --bits 256 --q-bits 672 --r-two-adicity 40 --q-two-adicity 40", 9),
        (&format!("--k 6 {p256} --q-bits 672"), 9),
        ("--k 6 --composite --bits 2048", 3),
    ] {
        let run = |seed| Program::cpinch(1, &format!("generate {request} --seed {seed} --curve"));
        let runs = Vec::from_iter((1..=seeds).map(|seed| run(seed).seconds()));
        let slowest = runs.iter().copied().fold(0.0, f64::max);
        println!("| `{request}` | {} | {} |", time(median(runs)), time(slowest));
    }
    let folder = tempfile::tempdir().expect("a scratch folder");
    let rows = folder.path().join("rows.csv").display().to_string();
    Program::cpinch(1, &format!("list {} --limit 1e6 -o {rows}", LONG_DENSE.1)).seconds();
    let seconds = Program::cpinch(1, &format!("verify {rows}")).seconds();
    println!("\n`verify` takes {} for a million rows of the dense list.", time(seconds));
}

fn with_checkpoint<T>(job: &str, measure: impl Fn(&Program) -> T, threads: u32) -> T {
    let folder = tempfile::tempdir().expect("a scratch folder");
    measure(&Program::cpinch(
        threads,
        &format!("{job} --checkpoint {}", folder.path().join("c.json").display()),
    ))
}

pub fn memory() {
    heading("job, on two threads | peak memory");
    let show = |name: &str, peak: Option<f64>| {
        println!("| {name} | {} |", peak.map_or("unknown".into(), |peak| format!("{peak:.0} MB")))
    };
    // A shard's blocks are spread over the whole range and are as wide as in an unsharded run, so
    // its memory use is representative.
    let shard = format!("count {SPARSE} --range 5..1e12 --shard 1/200");
    show("sparse, 5..1e12 (one shard of 200)", with_checkpoint(&shard, Program::megabytes, 2));
    show(BOXALL.0, Program::cpinch(2, &format!("fit {}", BOXALL.1)).megabytes());
    for job in [
        "--k 6 --d 7 --rho 2.02 --range 2^447..2^447+3e5",
        "--k 3..12 --d 1..100 --rho 2.05 --range 2^200..2^200+1e3",
    ] {
        show(&format!("`count {job}`"), Program::cpinch(2, &format!("count {job}")).megabytes());
    }
    show(
        "`list` of ten million rows",
        Program::cpinch(2, "list --k 8 --d 5 --rho 3 --range 5..1e6 --limit 1e7").megabytes(),
    );
}

pub fn reach() {
    heading("sparse, from 5 to | shard timed | its time | core-hours for the whole");
    for (end, shards) in [("1e12", 100), ("1e13", 1000), ("1e15", 100_000)] {
        let shard = format!("count {SPARSE} --range 5..{end} --shard 1/{shards}");
        let seconds = with_checkpoint(&shard, Program::seconds, 1);
        let hours = seconds * f64::from(shards) / 3600.0;
        println!("| {end} | 1/{shards} | {} | {hours:.2} |", time(seconds));
    }
}
