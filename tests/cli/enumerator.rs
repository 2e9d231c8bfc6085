//! Seeded property tests: the sweep against plain enumerators, and against itself.

use num_bigint::{BigInt, BigUint};
use num_modular::{ModularCoreOps, ModularPow, ModularUnaryOps};
use primal::is_prime as is_prime64;

use crate::support::{Folder, Random, Row, kernels, rows, run, stdout};

const DS: [u64; 16] = [1, 2, 3, 5, 6, 7, 10, 11, 13, 15, 19, 23, 35, 43, 163, 4099];

static SMALL: std::sync::LazyLock<primal::Sieve> =
    std::sync::LazyLock::new(|| primal::Sieve::new(1000));

/// r, k, D, t, u and q: the order of `list`.
type Triple = (u128, u64, u64, i128, i128, BigUint);

fn listed(csv: &str) -> Vec<Triple> {
    let triple = |row: Row| {
        (row.get("r"), row.get("k"), row.get("D"), row.get("t"), row.get("u"), row.get("q"))
    };
    rows(csv).into_iter().map(triple).collect()
}

/// Whether q ≤ r^(tenths/10).
fn fits(q: impl Into<BigUint>, r: u64, tenths: u32) -> bool {
    q.into().pow(10) <= BigUint::from(r).pow(tenths)
}

/// From the definition: run over t and u, factor q + 1 − t, and find the order of q mod r.
fn from_the_definition(ks: &[u64], d: u64, tenths: u32, (a, b): (u64, u64)) -> Vec<Triple> {
    let bound = 4 * u64::try_from(BigUint::from(b).pow(tenths).nth_root(10)).unwrap();
    let (mut triples, t_max) = (Vec::new(), bound.isqrt() as i64);
    for t in -t_max..=t_max {
        let norms = (1..)
            .map(|u: u64| (u, (t * t) as u64 + d * u * u))
            .take_while(|&(_, norm)| norm <= bound);
        for (u, q) in norms.filter(|(_, norm)| norm % 8 == 4).map(|(u, norm)| (u, norm / 4)) {
            if !is_prime64(q) || t % q as i64 == 0 {
                continue;
            }
            for r in SMALL
                .factor((q as i64 + 1 - t) as usize)
                .unwrap()
                .into_iter()
                .map(|(r, _)| r as u64)
                .filter(|r| (a..=b).contains(r))
            {
                let order = (1..=ks[ks.len() - 1]).find(|&n| q.powm(n, &r) == 1);
                if let Some(k) = order.filter(|k| ks.contains(k) && fits(q, r, tenths)) {
                    triples.push((r.into(), k, d, t.into(), u.into(), q.into()));
                }
            }
        }
    }
    triples
}

fn joined(values: &[u64]) -> String {
    values.iter().map(u64::to_string).collect::<Vec<_>>().join(",")
}

fn some(random: &mut Random, draw: impl Fn(&mut Random) -> u64) -> Vec<u64> {
    let mut values: Vec<u64> = (0..random.pick(&[1, 1, 2, 5])).map(|_| draw(random)).collect();
    values.sort();
    values.dedup();
    values
}

#[test]
fn the_sweep_equals_the_definition() {
    let (mut random, folder, kernels, mut total) = (Random::new(1), Folder::new(), kernels(), 0);
    for _ in 0..120 {
        let (ks, ds) =
            (some(&mut random, |r| r.between(2, 24)), some(&mut random, |r| r.pick(&DS)));
        let tenths = random.between(8, 34) as u32;
        let b = 1e5f64.powf(10.0 / f64::from(tenths.max(10))) as u64;
        let a = random.between(0, 1) * random.between(0, b / 2);
        let mut plain: Vec<_> =
            ds.iter().flat_map(|&d| from_the_definition(&ks, d, tenths, (a, b))).collect();
        plain.sort();
        total += plain.len();

        let (job, kernel) = (
            format!("--k {} --d {} --range {a}..{b}", joined(&ks), joined(&ds)),
            random.pick(&kernels),
        );
        let run = |command: String| stdout(folder.command(&command).env("CPINCH_KERNEL", &kernel));
        assert_eq!(listed(&run(format!("list {job} --rho {tenths}/10"))), plain, "{job} {tenths}");
        for (row, tenths) in rows(&run(format!("count {job} --rho {}/10,{tenths}/10", tenths - 2)))
            .iter()
            .zip([tenths - 2, tenths].iter().cycle())
        {
            let own = plain.iter().filter(|(r, k, d, .., q)| {
                (*k, *d) == (row.get("k"), row.get("D")) && fits(q.clone(), *r as u64, *tenths)
            });
            let with_one_modulo =
                |m: u8| own.clone().filter(|(.., q)| q % m == BigUint::from(1 % m)).count() as u64;
            assert_eq!(
                row.texts("N1,N2,N3"),
                joined(&[1, 4, 12].map(with_one_modulo)),
                "{}",
                row.job()
            );
        }
        plain.retain(|(_, k, .., q)| match k {
            2 | 4 | 8 | 16 => q % 4u8 == 1u8.into(),
            6 | 12 | 18 | 24 => q % 12u8 == 1u8.into(),
            _ => false,
        });
        assert_eq!(
            listed(&run(format!("list {job} --rho {tenths}/10 --pairing-friendly-field"))),
            plain,
            "{job} {tenths}"
        );
    }
    assert!(total > 3000, "only {total} triples were compared");
}

/// The five steps, one prime at a time and with no filter, for r too large to reach from t and u.
fn step_by_step(k: u64, d: u64, r: u64) -> Vec<Triple> {
    let power = |x: u64, n: u64| x.powm(n, &r);
    let minus_d = d.negm(&r);
    if !(r - 1).is_multiple_of(k) || !is_prime64(r) || power(minus_d, r / 2) != 1 {
        return Vec::new();
    }
    // Cipolla's square root.
    let (a, n) = (1..)
        .map(|a: u64| (a, (a * a).subm(minus_d, &r)))
        .find(|&(_, n)| power(n, r / 2) == r - 1)
        .unwrap();
    let mul = |(a, b): (u64, u64), (c, d): (u64, u64)| {
        (a.mulm(c, &r).addm(b.mulm(d, &r).mulm(n, &r), &r), a.mulm(d, &r).addm(b.mulm(c, &r), &r))
    };
    let bits = (0..64).rev().map(|bit| (r / 2 + 1) >> bit & 1);
    let root = bits.fold((1, 0), |x, bit| mul(mul(x, x), if bit == 1 { (a, 1) } else { (1, 0) })).0;
    let has_order_k = |g: &u64| (1..k).all(|n| power(*g, n) != 1);
    let zeta = (2..).map(|c| power(c, (r - 1) / k)).find(has_order_k).unwrap();
    let mut triples = Vec::new();
    for g in (1..k).map(|i| power(zeta, i)).filter(has_order_k) {
        let lifts = |x: u64| (-3..3).map(move |i| i128::from(x) + i * i128::from(r));
        for (t, u) in lifts(g + 1)
            .flat_map(|t| lifts((g - 1).mulm(power(root, r - 2), &r)).map(move |u| (t, u)))
        {
            let norm = (BigInt::from(t).pow(2) + BigInt::from(u).pow(2) * d).into_parts().1;
            let q = &norm / 4u8;
            let is_prime = || {
                [2u8, 3, 5].iter().all(|&base| BigUint::from(base).modpow(&q, &q) == base.into())
            };
            if norm % 8u8 == 4u8.into() && q <= BigUint::from(r).pow(2) && is_prime() {
                triples.push((r.into(), k, d, t, u.abs(), q));
            }
        }
    }
    triples
}

#[test]
fn the_sweep_equals_the_five_steps_at_the_limits_of_each_arithmetic() {
    let (mut random, folder, kernels, mut total) = (Random::new(2), Folder::new(), kernels(), 0);
    for bits in [24, 28, 32, 40, 45, 47, 48, 49, 50, 51, 56, 60, 62, 63, 64] {
        let (ks, ds) = (
            some(&mut random, |r| r.pick(&[3, 4, 5, 8, 12, 21, 24])),
            some(&mut random, |r| r.pick(&DS[..8])),
        );
        let top = u64::MAX >> (64 - bits);
        for (a, b) in [(top - 20_000, top), (top - 8000, top.saturating_add(8000))] {
            let pairs = || ks.iter().flat_map(|&k| ds.iter().map(move |&d| (k, d)));
            let mut plain: Vec<_> = (a..=b)
                .flat_map(|r| pairs().flat_map(move |(k, d)| step_by_step(k, d, r)))
                .collect();
            plain.sort();
            total += plain.len();
            let command =
                format!("list --k {} --d {} --rho 2 --range {a}..{b}", joined(&ks), joined(&ds));
            for kernel in &kernels {
                assert_eq!(
                    listed(&stdout(folder.command(&command).env("CPINCH_KERNEL", kernel))),
                    plain,
                    "{command} on {kernel}"
                );
            }
        }
    }
    assert!(total > 1000, "only {total} triples were compared");
}

fn assert_every_kernel_lists_the_same(folder: &Folder, job: &str) {
    let list = |kernel| stdout(folder.command(job).env("CPINCH_KERNEL", kernel));
    let plain = list("scalar".into());
    assert!(plain.lines().count() > 100, "{job}");
    assert!(kernels().into_iter().all(|kernel: String| list(kernel) == plain), "{job}");
}

/// The scalar kernel takes one D at a time, where the others screen eight at once. In the last windows the
/// screen's rounding errors come near the size of the ellipse, and then it is not used.
#[test]
fn every_kernel_lists_the_same_sparse_triples() {
    let (mut random, folder) = (Random::new(7), Folder::new());
    for (bits, rho) in [(20, 1.6), (30, 1.72), (40, 1.8), (44, 1.82), (46, 1.82), (47, 1.82)] {
        let ds = Vec::from_iter((0..random.pick(&[3, 20])).map(|_| random.pick(&DS[..15])));
        let start = (1u64 << bits) + random.pick(&[0, 1, 2, 3]) * (1 << (bits - 3));
        let job = format!(
            "list --k 2..16 --d {},7,43 --rho {rho} --range {start}..{start}+8e6",
            joined(&ds)
        );
        assert_every_kernel_lists_the_same(&folder, &job);
    }
}

/// Here the ellipse reaches almost to |t| = r, so one root may give a trace of each parity.
#[test]
fn every_kernel_lists_the_same_triples_in_a_wide_ellipse() {
    let folder = Folder::new();
    for (start, rho) in [("2^12", 1.8), ("2^21", 1.9), ("2^36", 1.94), ("2^44", 1.95)] {
        let job = format!("list --k 2..12 --d 1..11 --rho {rho} --range {start}..{start}+5e4");
        assert_every_kernel_lists_the_same(&folder, &job);
    }
}

/// Up to ρ = 2 `count` tries four lifts of each class, where `list` walks the whole ellipse.
#[test]
fn the_nearest_four_lifts_count_what_is_listed() {
    for ranges in [
        "--rho 2 --range 5..2e4",
        "--rho 2 --range 5..2e4 --composite",
        "--rho 1.97 --range 2^28..2^28+2e4",
        "--rho 2 --range 2^59..2^59+3e4",
        "--rho 2 --range 2^70..2^70+5e4",
    ] {
        let job = format!("--k 2..8 --d 1..7 {ranges}");
        let cells = rows(&run(&format!("count {job}")));
        let counted: usize = cells.iter().map(|cell| cell.get::<usize>("N1")).sum();
        assert!(counted > 100 && counted == rows(&run(&format!("list {job}"))).len(), "{job}");
    }
}

/// The screen drops a q with a factor below 20, unless that is q itself. A D may also pass the period
/// that it looks at.
#[test]
fn the_screen_keeps_a_tiny_q_and_a_huge_d() {
    let tiny = "list --k 2..22 --d 3,43 --rho 0.91 --range 23..23";
    assert_eq!(listed(&run(tiny)), [(23, 22, 43, -5, 1, 17u8.into())]);
    let huge = "list --k 3..14 --d 38798763,1000000007,1000000011 --rho 1.85 --range 1e9..1.02e9";
    let plain = stdout(Folder::new().command(huge).env("CPINCH_KERNEL", "scalar"));
    assert!(plain.lines().count() > 1 && run(huge) == plain);
}

/// `count` sieves these jobs by a wheel, and `list` in order.
#[test]
fn the_wheel_counts_what_is_listed() {
    for job in ["--k 12 --d 3 --rho 1.6 --range 5..1e9", "--k 7 --d 2 --rho 1.6 --range 5..1e9"] {
        let counted: usize = rows(&run(&format!("count {job}")))[0].get("N1");
        assert!(counted > 500 && counted == rows(&run(&format!("list {job}"))).len(), "{job}");
    }
}

/// The second ρ takes t, u and q out of the longest fixed width, which the first all but fills.
#[test]
fn fixed_words_count_what_heap_integers_do() {
    let job = "count --k 6 --d 3,7 --range 2^313..2^313+2e4 --rho 2.019";
    let counts = |rhos: &str| {
        Vec::from_iter(rows(&run(&format!("{job}{rhos}"))).iter().map(|row| row.texts("N1,N2,N3")))
    };
    let (fixed, heap) = (counts(""), counts(",2.02"));
    assert!(fixed.iter().all(|counts| !counts.starts_with('0')));
    assert!(fixed.iter().eq(heap.iter().step_by(2)));
}

/// The scalar kernel shares no powers with the others past 2^64.
#[test]
fn every_kernel_lists_the_same_wide_triples() {
    for job in [
        "--k 5,12 --d 3,7 --rho 1.97 --range 2^70..2^70+1e5",
        "--k 8 --d 1,2 --rho 2 --range 2^128-9e3..2^128+9e3",
        "--k 6 --d 11 --rho 2.02 --range 2^300..2^300+3e3",
    ] {
        let list = |kernel| {
            stdout(Folder::new().command(&format!("list {job}")).env("CPINCH_KERNEL", kernel))
        };
        let plain = list("scalar".into());
        assert!(
            plain.lines().count() > 3
                && kernels().into_iter().all(|kernel: String| list(kernel) == plain),
            "{job}"
        );
    }
}

#[test]
fn a_split_range_equals_the_whole() {
    let mut random = Random::new(3);
    for bits in [22, 27, 36, 50, 64] {
        let job = format!(
            "--k {} --d {} --rho 1.93",
            random.between(3, 40),
            joined(&some(&mut random, |r| r.pick(&DS[..8])))
        );
        let (a, cut, b) = (
            random.between(1, 2_000_000),
            random.between(0, 9999),
            random.between(10_000, 2_000_000),
        );
        let list = |range: String| run(&format!("list {job} --range {range} --no-header"));
        let whole = list(format!("2^{bits}-{a}..2^{bits}+{b}"));
        assert_eq!(
            list(format!("2^{bits}-{a}..2^{bits}+{cut}"))
                + &list(format!("2^{bits}+{cut}+1..2^{bits}+{b}")),
            whole
        );
        assert!(whole.lines().count() > 10, "{job} at 2^{bits}");
    }
}

/// A short sieve lets these through, and many pass Fermat's test too.
#[test]
fn pseudoprimes_are_no_r() {
    for r in [
        "3825123056546413051",
        "318665857834031151167461",
        "2152302898747",
        "4099^2*4111^2",
        "1000003^2",
    ] {
        let row =
            &rows(&run(&format!("fit --k 3 --d 1,2,7 --rho 2.1 --range {r}..{r} --summary")))[1];
        assert_eq!(row.texts("observed,predicted"), "0,0");
        assert!(
            rows(&run(&format!("count --k 2,3,6 --d 1..7 --rho 2.1 --range {r}..{r}")))
                .iter()
                .all(|row| row.text("N1") == "0")
        );
    }
}

#[test]
fn a_limit_that_only_a_family_can_meet_is_not_refused() {
    assert_eq!(rows(&run("list --k 12 --d 3 --rho 1.1 --range 5..2^64 --limit 10")).len(), 10);
}

/// For a large ρ a single row of lifts is endless, so barren ones must be skipped.
#[test]
fn a_limit_ends_an_endless_list() {
    for d in [1, 2, 3, 5, 7, 11, 15] {
        for filter in ["", "--pairing-friendly-field"] {
            for start in ["1e6", "2^40", "2^63"] {
                let list = run(&format!(
                    "list --k 12 --d {d} --rho 8 --range {start}..2^64 --limit 2 {filter}"
                ));
                let triples = rows(&list);
                assert_eq!(triples.len(), 2);
                assert!(
                    triples
                        .iter()
                        .all(|row| row.get::<BigUint>("q") <= row.get::<BigUint>("r").pow(8))
                );
            }
        }
    }
}
