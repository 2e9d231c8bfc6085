//! Compares cpinch with PARI/GP. cpinch runs both on the CPU's fastest kernel and with AVX2 forced.

use cpinch::BigInt;

use crate::jobs::*;
use crate::run::{Program, median};
use crate::table::{heading, time, times};

/// A PARI/GP job is repeated until its runs total at least this many seconds.
const PEER_SECONDS: f64 = 4.0;

/// The running times in seconds for one row of the table.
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

    /// Alternates between the peer and cpinch until the peer has run for `PEER_SECONDS` in total.
    /// Panics unless the peer prints `expected`.
    fn alternating(peer: &Program, expected: &str, arguments: &str) -> Self {
        let mut runs = Self::default();
        while runs.peer.iter().sum::<f64>() < PEER_SECONDS {
            let (seconds, printed) = peer.output();
            assert_eq!(printed.trim(), expected, "the peer of {arguments}");
            runs.peer.push(seconds);
            runs.time_cpinch(arguments, 1);
        }
        runs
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

/// Prints the table's heading and returns true, or prints a hint and returns false if PARI/GP is
/// missing.
fn begin_table() -> bool {
    let is_installed = Program::gp("baseline", "").works();
    match is_installed {
        true => heading("workload | PARI/GP | cpinch | ratio | on AVX2 | ratio"),
        false => println!("PARI/GP is missing: install Debian's pari-gp, or Homebrew's pari."),
    }
    is_installed
}

pub fn below_64_bits(all: bool) {
    if begin_table() {
        let workloads = [SPARSE_E2, SPARSE_E1, TABLE_7, TABLE_1, TABLE_4, DENSE, COMPOSITE];
        workloads.into_iter().chain(all.then_some(BOXALL)).for_each(counts);
    }
}

pub fn above_64_bits() {
    if begin_table() {
        WIDE.into_iter().for_each(counts);
        curves();
    }
}

pub fn every_d() {
    if !begin_table() {
        return;
    }
    for (command, call, triples) in [
        ("count --k 10 --rho 1.3 --range 5..1e7", "alltriples(10, 13/10, 5, 10^7)", None),
        ("list --k 10 --rho 1.3 --range 5..1e7", "alltriples(10, 13/10, 5, 10^7)", Some("45302")),
        ("count --k 6 --rho 1.1 --range 5..1e9", "bytrace(6, 11/10, 5, 10^9)", None),
    ] {
        let arguments = format!("{command} --d all --no-header");
        let row = Program::cpinch(1, &arguments).output().1;
        let triples = triples.or(row.split(',').nth(5)).expect("a count has N1");
        let peer = Program::gp("literal anyd", &format!("print(#{call})"));
        Runs::alternating(&peer, triples, &arguments).print(&format!("`{command}`"));
    }
    let up_to =
        |end| Program::cpinch(1, &format!("count --k 6 --d all --rho 1.05 --range 5..{end}"));
    let [long, short, ratio] = crate::run::paired(&up_to("1e14"), &up_to("1e12"), 5);
    println!(
        "\nk = 6, ρ = 1.05 takes {} to 1e14 and {} to 1e12: {}.",
        time(long),
        time(short),
        times(ratio)
    );
}

pub fn class_numbers() {
    if begin_table() {
        [(15_791, 195), (163_379, 196), (999_999, 912), (4_000_331, 998), (1_036_031, 1908)]
            .into_iter()
            .for_each(cm_step);
    }
}

pub fn pairings() {
    if begin_table() {
        ["--k 6 --security 128", "--k 8 --security 128", "--k 12 --bits 256", "--k 48 --bits 256"]
            .into_iter()
            .for_each(pairing);
    }
}

/// Times one `count` workload, and checks that both programs give the same counts in every cell.
/// cpinch runs before and after each run of PARI/GP.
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

/// Times the CM method. PARI/GP only finds a root of the class polynomial, modulo the q that cpinch
/// chose. The time for cpinch also includes finding q, the twist and a point.
fn cm_step((d, class_number): (u32, u32)) {
    // PARI/GP's class polynomial has a root only if all of D, including any square factor, divides
    // 4q − t².
    let suitable = |seed: u32| {
        let arguments = format!("generate --k 6 --d {d} --bits 256 --seed {seed} --no-header");
        let row = Program::cpinch(1, &arguments).output().1;
        let [t, q] = [3, 5].map(|column| {
            row.split(',').nth(column).expect("a row").parse::<BigInt>().expect("a number")
        });
        ((&q * 4u8 - &t * &t) % d == BigInt::ZERO).then_some((arguments, q))
    };
    let (arguments, q) = (1..).find_map(suitable).expect("some seed suits");
    let peer = Program::gp("cm", &format!("print(type(cmstep({d}, {q})))"));
    Runs::alternating(&peer, "t_INTMOD", &format!("{arguments} --curve"))
        .print(&format!("D = {d}, h = {class_number}"));
}

/// Times the pairing. PARI/GP computes one pairing. cpinch also verifies the curve, and computes a
/// second pairing to check bilinearity.
fn pairing(request: &str) {
    let csv =
        Program::cpinch(1, &format!("generate {request} --seed 1 --curve --no-header")).output().1;
    let cells = Vec::from_iter(csv.trim().split(','));
    let [k, d, r, t, q, a, b, x, y] = [0, 1, 2, 3, 5, 8, 9, 10, 11].map(|column| cells[column]);
    let peer = Program::gp(
        "pairing",
        &format!("print(#complete({q}, {r}, {t}, {k}, {a}, {b}, [{x}, {y}]))"),
    );
    let arguments =
        format!("pairing --k {k} --d {d} --r {r} --t {t} --q {q} --a {a} --b {b} --x {x} --y {y}");
    Runs::alternating(&peer, k, &arguments).print(&format!("`{request}`"));
}
