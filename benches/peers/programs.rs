//! Compares cpinch with primesieve, and with another build of cpinch.

use crate::jobs::*;
use crate::run::{Program, least, paired};
use crate::table::{heading, row};

pub fn beside_primesieve() {
    if !Program::primesieve(1, "100").works() {
        return println!("primesieve is missing: install Debian's or Homebrew's primesieve.");
    }
    heading("workload | cpinch | primesieve | ratio");
    for threads in [1, 2] {
        let own = Program::cpinch(threads, &format!("count {SPARSE} --range 1e6..1e10"));
        let name = format!("sparse to 1e10, `-j{threads}`");
        row(&name, paired(&own, &Program::primesieve(threads, "1e10"), 7));
    }
}

pub fn beside_another_build() {
    let Ok(other) = std::env::var("CPINCH_OTHER") else {
        return println!("Set CPINCH_OTHER to the path of another build of cpinch.");
    };
    heading("workload | the other build | this one | ratio");
    let window = ("sparse, 1e12..1e12+2e9", "--k 12 --d 3 --rho 1.5 --range 1e12..1e12+2e9");
    let far_grid =
        ("Boxall's grid, 1e9..1.03e9", "--k 3..30 --d 1..15 --rho 1.7 --range 1e9..1.03e9");
    let long = ("sparse to 1e10", "--k 12 --d 3 --rho 1.5 --range 1e6..1e10");
    let sparse = [SPARSE_E2, long, window, SPARSE_E1, TABLE_7];
    let others = [TABLE_1, TABLE_4, BOXALL, far_grid, LONG_DENSE, COMPOSITE];
    let compare = |name: &str, arguments: &str| {
        let (other, own) = (Program::build(&other, 1, arguments), Program::cpinch(1, arguments));
        assert_eq!(other.output().1, own.output().1, "the builds differ for {arguments}");
        row(name, least(&other, &own));
    };
    for (name, job) in sparse.into_iter().chain(others).chain(WIDE) {
        compare(name, &format!("count {job}"));
    }
    for (name, job) in [DENSE, WIDE[3], WIDE[4]] {
        compare(&format!("`list`: {name}"), &format!("list {job}"));
    }
    let folder = tempfile::tempdir().expect("a scratch folder");
    let rows = folder.path().join("rows.csv").display().to_string();
    Program::cpinch(1, &format!("list {} --limit 2e5 -o {rows}", LONG_DENSE.1)).seconds();
    let verify = format!("verify {rows}");
    row(
        "`verify`: 200,000 rows of the dense list",
        least(&Program::build(&other, 1, &verify), &Program::cpinch(1, &verify)),
    );
    for request in ["--k 8 --security 128 --limit 20", "--k 6 --d 7 --bits 256 --rho 2 --limit 20"]
    {
        compare(&format!("`generate {request}`"), &format!("generate {request} --seed 1"));
    }
}
