//! cpinch beside PARI/GP and primesieve, and beside itself: the tables of docs/performance.md.
//!
//! `cargo bench --bench peers` runs all but the slowest baseline, which `-- --all` adds. Any other
//! word after `--` picks the sections whose names hold it.

mod run;

use run::{Program, median, paired};

const SPARSE: &str = "--k 12 --d 3 --rho 1.5";
const DENSE: &str = "--k 8 --d 5 --rho 2.5 --range 5..1e5";
const TABLE_1: &str =
    "--k 3..18 --d 1,2,3,5,6,7,10,11,15,19,21,23,31,35,39,43,47,123 --rho 1.8 --range 5..5e5";
const TABLE_7: &str = "--k 12 --d 3 --rho 1.1..1.55:0.05 --range 1e4..1e8";

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let filters: Vec<&String> = words.iter().filter(|word| !word.starts_with('-')).collect();
    let all = words.iter().any(|word| word == "--all");
    let sections: [(&str, &dyn Fn()); 5] = [
        ("gp", &|| beside_gp(all)),
        ("primesieve", &beside_primesieve),
        ("itself", &beside_itself),
        ("memory", &memory),
        ("reach", &reach),
    ];
    for (name, section) in sections {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(*filter)) {
            println!("\n## {name}\n");
            section();
        }
    }
}

fn heading(columns: &str) {
    println!("| {columns} |\n|{}", "---|".repeat(columns.split('|').count()));
}

fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

fn row(name: &str, [a, b, ratio]: [f64; 3], target: &str) {
    println!(
        "| {name} | {} | {} | {ratio:.*}× | {target} |",
        time(a),
        time(b),
        if ratio < 10.0 { 2 } else { 0 }
    );
}

fn beside_gp(all: bool) {
    if !Program::gp("baseline", "").works() {
        return println!("PARI/GP is missing: install Debian's pari-gp, or Homebrew's pari.");
    }
    heading("workload | PARI/GP | cpinch | ratio | target | cpinch's runs");
    let first = format!("{SPARSE} --range 1e6..1e9");
    let peer = against_gp("sparse, e = 2", &first, "baseline", "200×");
    let forced = Program::cpinch(1, &format!("count {first}")).on_kernel("avx2");
    if forced.works() {
        row_against_gp(
            "the same, AVX2 forced",
            peer,
            (0..9).map(|_| forced.seconds()).collect(),
            "100×",
        );
    }
    against_gp("sparse, e = 1", "--k 7 --d 2 --rho 1.7 --range 1e6..1e9", "baseline", "100×");
    against_gp("many ρ: Table 7", TABLE_7, "baseline", "150×");
    against_gp("grid: Table 1", TABLE_1, "baseline", "80×");
    if all {
        against_gp(
            "Boxall's grid",
            "--k 3..30 --d 1..15 --rho 1.7 --range 1e6..85698768",
            "baseline",
            "100×",
        );
    }
    against_gp("dense", DENSE, "baseline", "20×");
    against_gp(
        "window at 2^255",
        "--k 12 --d 3 --rho 2.02 --range 2^255..2^255+1e5",
        "literal",
        "2×",
    );

    let curve = |seed| {
        let (peer, checked) =
            Program::gp("curve", &format!("setrand({seed}); print(curve(256))")).output();
        assert_eq!(checked.trim(), "1");
        (
            peer,
            Program::cpinch(1, &format!("generate --k 8 --d 1 --bits 256 --seed {seed} --curve"))
                .seconds(),
        )
    };
    let (peer, own): (Vec<_>, Vec<_>) = (1..=21).map(curve).unzip();
    row_against_gp("256-bit curve and point, 21 seeds", median(peer), own, "under 0.2 s");
}

/// The spread of cpinch's runs shows how noisy the machine was.
fn row_against_gp(name: &str, peer: f64, mut runs: Vec<f64>, target: &str) {
    runs.sort_by(f64::total_cmp);
    let spread = format!("{target} | {} to {}", time(runs[0]), time(runs[runs.len() - 1]));
    let own = median(runs);
    row(name, [peer, own, peer / own], &spread);
}

/// Checks that the counts of every cell agree, prints the row, and returns the peer's seconds.
fn against_gp(name: &str, job: &str, script: &str, target: &str) -> f64 {
    let own = Program::cpinch(1, &format!("count {job} --no-header"));
    let csv = own.output().1;
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let values = |column: usize| {
        let mut seen = Vec::new();
        rows.iter()
            .for_each(|row| seen.extend((!seen.contains(&row[column])).then_some(row[column])));
        seen.join(",")
    };
    let [ks, ds, rhos, a, b] = [0, 1, 2, 3, 4].map(values);
    let show = r#"print(strjoin(n, ","))"#;
    let line = match script {
        "literal" => format!("n = counts({ks}, {ds}, bestappr({rhos}, 1000), {a}, {b}); {show}"),
        _ => format!(
            "foreach([{ks}], k, m = sweep(k, [{ds}], bestappr([{rhos}], 1000), {a}, {b}); \
             for(i = 1, matsize(m)[1], foreach(m[i,], n, {show})))"
        ),
    };
    let expected: String = rows.iter().map(|row| row[5..8].join(",") + "\n").collect();
    // cpinch runs before and after each run of the peer, which is repeated if it is short.
    let (mut peer_times, mut own_times) = (Vec::new(), Vec::new());
    own_times.extend((0..5).map(|_| own.seconds()));
    while peer_times.iter().sum::<f64>() < 20.0 {
        let (seconds, counts) = Program::gp(script, &line).output();
        assert_eq!(counts, expected, "the counts differ for {job}");
        peer_times.push(seconds);
        own_times.extend((0..5).map(|_| own.seconds()));
    }
    let peer = median(peer_times);
    row_against_gp(name, peer, own_times, target);
    peer
}

fn beside_primesieve() {
    if !Program::primesieve(1, "100").works() {
        return println!("primesieve is missing: install Debian's or Homebrew's primesieve.");
    }
    let job = format!("count {SPARSE} --range 1e6..1e10");
    heading("comparison | first | second | ratio | target");
    row(
        "sparse to 1e10, against `primesieve 1e10`",
        paired(&Program::cpinch(1, &job), &Program::primesieve(1, "1e10"), 5),
        "at most 2.5×",
    );
    row(
        "one thread against two: primesieve",
        paired(&Program::primesieve(1, "1e10"), &Program::primesieve(2, "1e10"), 5),
        "",
    );
    for (name, job) in [
        ("sparse", job),
        ("dense", format!("count {}", DENSE.replace("1e5", "1e6"))),
        ("window of 1e9 at 1e15", format!("count {SPARSE} --range 1e15..1e15+1e9")),
        ("window at 2^255", "count --k 12 --d 3 --rho 2.02 --range 2^255..2^255+1e5".into()),
    ] {
        row(
            &format!("one thread against two: {name}"),
            paired(&Program::cpinch(1, &job), &Program::cpinch(2, &job), 7),
            "1.8×",
        );
    }
}

fn beside_itself() {
    heading("comparison | first | second | ratio | target");
    let window =
        |start: f64| Program::cpinch(1, &format!("count {SPARSE} --range {start}..{start}+1e9"));
    for (start, target) in
        [(1e12, "at most 2×"), (1e15, "at most 4×"), (2e15, "no cliff"), (1e19, "")]
    {
        // The primes in a window go as 1/ln r.
        let [far, near, ratio] = paired(&window(start), &window(1e9), 7);
        row(
            &format!("per prime: window of 1e9 at {start:e}, against 1e9"),
            [far, near, ratio * f64::ln(start) / f64::ln(1.5e9)],
            target,
        );
    }
    let against_count = |command: &str, name: &str, job: &str, target| {
        let [other, count] =
            [command, "count"].map(|command| Program::cpinch(1, &format!("{command} {job}")));
        row(&format!("`{command}` against `count`: {name}"), paired(&other, &count, 15), target);
    };
    against_count("list", "dense", DENSE, "at most 1.5×");
    for (name, job) in [
        ("sparse", &*format!("{SPARSE} --range 1e6..1e9")),
        ("Table 1", TABLE_1),
        ("Table 7", TABLE_7),
        ("window of 1e9 at 1e15", &format!("{SPARSE} --range 1e15..1e15+1e9")),
        ("window of 1e8 at 1e18", &format!("{SPARSE} --range 1e18..1e18+1e8")),
    ] {
        against_count("fit", name, job, "at most 1.3×");
    }

    let example = "count --k 12 --d 3 --rho 1.8 --range 5..5e5";
    let [one, two, _] = paired(&Program::cpinch(1, example), &Program::cpinch(2, example), 101);
    println!(
        "\nThe README's first example: {} on one thread, {} on two (target: 10 ms).",
        time(one),
        time(two)
    );
    // A job of one block is saved at its start and at its end.
    let tiny = example.replace("5e5", "50");
    let save = median((0..31).map(|_| {
        (with_checkpoint(&tiny, Program::seconds, 1) - Program::cpinch(1, &tiny).seconds()) / 2.0
    }));
    println!(
        "Saving a checkpoint: {}, or {:.4}% of the 30 s between saves (target: 1%).",
        time(save),
        save / 0.3
    );
}

fn with_checkpoint<T>(job: &str, measure: impl Fn(&Program) -> T, threads: u32) -> T {
    let folder = tempfile::tempdir().expect("a scratch folder");
    measure(&Program::cpinch(
        threads,
        &format!("{job} --checkpoint {}", folder.path().join("c.json").display()),
    ))
}

fn memory() {
    heading("job, on two threads | peak memory (target: 64 MB)");
    let show = |name: &str, peak: Option<f64>| {
        println!("| {name} | {} |", peak.map_or("unknown".into(), |peak| format!("{peak:.0} MB")))
    };
    // A shard has blocks from all over the range, of the size that the whole run has.
    show(
        "sparse, 5..1e12 (one shard of 200)",
        with_checkpoint(
            &format!("count {SPARSE} --range 5..1e12 --shard 1/200"),
            Program::megabytes,
            2,
        ),
    );
    show(
        "`list` of ten million rows",
        Program::cpinch(2, "list --k 8 --d 5 --rho 3 --range 5..1e6 --limit 1e7").megabytes(),
    );
}

fn reach() {
    heading("sparse, from 5 to | shard timed | its time | core-hours for the whole");
    for (end, shards) in [("1e12", 100), ("1e13", 1000), ("1e15", 100_000)] {
        let seconds = with_checkpoint(
            &format!("count {SPARSE} --range 5..{end} --shard 1/{shards}"),
            Program::seconds,
            1,
        );
        println!(
            "| {end} | 1/{shards} | {} | {:.2} |",
            time(seconds),
            seconds * f64::from(shards) / 3600.0
        );
    }
}
