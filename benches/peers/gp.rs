//! Beside PARI/GP, on the CPU's best kernel and with AVX2 forced.

use crate::jobs::*;
use crate::run::{Program, median};
use crate::table::{heading, time, times};

/// A short peer is repeated for so many seconds.
const PEER_SECONDS: f64 = 4.0;

/// The seconds of the runs of one row.
#[derive(Default)]
struct Runs {
    peer: Vec<f64>,
    best: Vec<f64>,
    avx2: Vec<f64>,
}

impl Runs {
    fn time_cpinch(&mut self, arguments: &str, runs: usize) {
        let forced = |arguments| Program::cpinch(1, arguments).on_kernel("avx2");
        let has_avx2 = forced("count --k 8 --d 1 --rho 1.5 --range 5..9").works();
        for _ in 0..runs {
            self.best.push(Program::cpinch(1, arguments).seconds());
            self.avx2.extend(has_avx2.then(|| forced(arguments).seconds()));
        }
    }

    fn print(self, name: &str) {
        let peer = median(self.peer);
        let [best, avx2] = [self.best, self.avx2].map(|runs| match runs.is_empty() {
            true => " | ".into(),
            false => format!("{} | {}", time(median(runs.clone())), times(peer / median(runs))),
        });
        println!("| {name} | {} | {best} | {avx2} |", time(peer));
    }
}

fn starts() -> bool {
    let is_installed = Program::gp("baseline", "").works();
    match is_installed {
        true => heading("workload | PARI/GP | cpinch | ratio | on AVX2 | ratio"),
        false => println!("PARI/GP is missing: install Debian's pari-gp, or Homebrew's pari."),
    }
    is_installed
}

pub fn below_a_word(all: bool) {
    if starts() {
        let workloads = [SPARSE_E2, SPARSE_E1, TABLE_7, TABLE_1, DENSE, COMPOSITE];
        workloads.into_iter().chain(all.then_some(BOXALL)).for_each(counts);
    }
}

pub fn past_a_word() {
    if starts() {
        WIDE.into_iter().for_each(counts);
        curves();
        for (d, bits) in [(20279, 256), (20279, 64), (30351, 64)] {
            class_polynomial(d, bits);
        }
    }
}

/// Checks that the counts of every cell agree. cpinch runs before and after each run of the peer.
fn counts((name, job): Workload) {
    let arguments = format!("count {job} --no-header");
    let csv = Program::cpinch(1, &arguments).output().1;
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let values = |column: usize| {
        let mut seen = Vec::new();
        rows.iter()
            .for_each(|row| seen.extend((!seen.contains(&row[column])).then_some(row[column])));
        seen.join(",")
    };
    let [ks, ds, rhos, a, b] = [0, 1, 2, 3, 4].map(values);
    let show = r#"print(strjoin(n[1..3], ","))"#;
    let peer = if job.contains("--composite") {
        let line = format!("n = composite({ks}, {ds}, bestappr({rhos}, 1000), {a}, {b}); {show}");
        Program::gp("composite", &line)
    } else {
        let line = format!(
            "foreach([{ks}], k, m = sweep(k, [{ds}], bestappr([{rhos}], 1000), {a}, {b}); \
             for(i = 1, matsize(m)[1], foreach(m[i,], n, {show})))"
        );
        Program::gp("baseline", &line)
    };
    let expected: String = rows.iter().map(|row| row[5..8].join(",") + "\n").collect();
    let mut runs = Runs::default();
    runs.time_cpinch(&arguments, 3);
    while runs.peer.iter().sum::<f64>() < PEER_SECONDS {
        let (seconds, counts) = peer.output();
        assert_eq!(counts, expected, "the counts differ for {job}");
        runs.peer.push(seconds);
        runs.time_cpinch(&arguments, 3);
    }
    runs.print(name);
}

fn curves() {
    let mut runs = Runs::default();
    for seed in 1..=41 {
        let (seconds, checked) =
            Program::gp("curve", &format!("setrand({seed}); print(curve(256))")).output();
        assert_eq!(checked.trim(), "1");
        runs.peer.push(seconds);
        runs.time_cpinch(&format!("generate --k 8 --d 1 --bits 256 --seed {seed} --curve"), 1);
    }
    runs.print("a 256-bit curve and point, 41 seeds");
}

/// The peer only finds j, for the q that cpinch has found.
fn class_polynomial(d: u32, bits: u32) {
    let arguments = format!("generate --k 8 --d {d} --bits {bits} --seed 1 --curve --no-header");
    let row = Program::cpinch(1, &arguments).output().1;
    let q = row.split(',').nth(5).expect("a row");
    let peer = Program::gp("curve", &format!("print(#polrootsmod(polclass(quaddisc(-{d})), {q}))"));
    let (mut runs, mut roots) = (Runs::default(), String::new());
    for _ in 0..3 {
        let seconds;
        (seconds, roots) = peer.output();
        runs.peer.push(seconds);
        runs.time_cpinch(&arguments, 1);
    }
    runs.print(&format!("a {bits}-bit curve of class number {}", roots.trim()));
}
