//! `generate`, and the curves of `--curve` against a plain count of their points.

use num_bigint::BigUint;
use num_modular::{ModularCoreOps, ModularUnaryOps};

use crate::support::{Folder, Row, piped, rows, run, text};

const BLS12_381_R: &str = "0x73eda753299d7d483339d80809a1d80553bda402fffe5bfeffffffff00000001";

/// Counts the points, and adds the given one to itself until it vanishes.
fn check_by_counting(row: &Row) {
    let [r, q, a, b, x, y] = ["r", "q", "a", "b", "x", "y"].map(|column| row.get::<u64>(column));
    let cubic = |x: u64| ((x * x + a) % q * x + b) % q;
    let mut roots = vec![0; q as usize];
    (0..q).for_each(|y| roots[(y * y % q) as usize] += 1);
    let points = 1 + (0..q).map(|x| roots[cubic(x) as usize]).sum::<i64>();
    assert_eq!(points, q as i64 + 1 - row.get::<i64>("t"), "{row:?}");
    assert_eq!(points as u64, r * row.get::<u64>("cofactor"));
    assert_eq!(y * y % q, cubic(x), "{row:?}");

    let add_point = |&(u, v): &(u64, u64)| {
        let (rise, run) =
            if (u, v) == (x, y) { (3 * x * x + a, 2 * y) } else { (v + q - y, u + q - x) };
        let slope = rise.mulm((run % q).invm(&q)?, &q);
        let next = (slope * slope + 2 * q - u - x) % q;
        Some((next, (slope * (x + q - next) + q - y) % q))
    };
    assert_eq!(1 + std::iter::successors(Some((x, y)), add_point).count() as u64, r, "{row:?}");
}

/// q runs from 5 to well past the bound where the builder stops counting points itself.
#[test]
fn every_small_curve_has_its_order_and_its_point() {
    let triples =
        rows(&run("list --k 2..12 --d 1,2,3,7,11,15,23,47 --rho 2.5 --range 2..90 --curve"));
    for d in ["1", "3", "15", "47"] {
        let sizes =
            || triples.iter().filter(|row| row.text("D") == d).map(|row| row.get::<u64>("q"));
        assert!(sizes().any(|q| q < 1000) && sizes().any(|q| q > 10_000), "D = {d}");
    }
    triples.iter().filter(|row| row.text("q") != "3").for_each(check_by_counting);
}

/// For k = 1 the curve has all its r-torsion, so the cofactor kills every point.
#[test]
fn the_point_has_order_exactly_r_for_k_one_and_for_a_composite_r() {
    for options in
        ["--k 1 --r 7", "--k 1 --composite --r 45", "--k 1 --factors 3,7", "--k 2,4 --factors 5,13"]
    {
        let triples =
            rows(&run(&format!("generate {options} --d 1,2,3,7,14,15 --limit 25 --curve")));
        assert_eq!(triples.len(), 25);
        triples.iter().for_each(check_by_counting);
    }
}

#[test]
fn a_class_number_above_a_hundred_works() {
    assert_eq!(rows(&run("estimate --k 4 --d 11351 --rho 2 --range 5..9"))[0].text("h"), "109");
    let triples = rows(&run("generate --k 4 --d 11351 --bits 6 --seed 1 --curve"));
    assert_eq!(triples.len(), 1);
    check_by_counting(&triples[0]);
}

#[test]
fn over_f_3_the_curve_is_left_empty_with_a_warning() {
    let output = piped("list --k 4 --d 11 --rho 1 --range 5..5 --curve", b"");
    assert_eq!(rows(&text(&output.stdout))[0].texts("q,a,b,x,y"), "3,,,,");
    assert!(output.status.success() && text(&output.stderr).contains("F_3"));
}

#[test]
fn generated_curves_have_the_size_asked_for_and_verify() {
    for (options, bits) in [
        ("--k 8 --d 1", 256),
        ("--k 12 --d 3 --pairing-friendly-field", 130),
        ("--k 7 --d 47 --rho 2", 65),
        ("--k 5 --d 2 --rho 1.6", 32),
    ] {
        let csv = run(&format!("generate {options} --bits {bits} --seed 7 --limit 3 --curve"));
        let triples = rows(&csv);
        assert!(
            triples.len() == 3 && triples.iter().all(|row| row.get::<BigUint>("r").bits() == bits)
        );
        let verdicts = rows(&text(&piped("verify", csv.as_bytes()).stdout));
        assert!(
            verdicts.len() == 3 && verdicts.iter().all(|row| row.text("valid") == "true"),
            "{verdicts:?}"
        );
        assert!(
            !options.contains("field")
                || verdicts.iter().all(|row| row.text("pairing_friendly_field") == "true")
        );
        assert!(!options.contains("1.6") || triples.iter().all(|row| row.get::<f64>("rho") <= 1.6));
    }
}

#[test]
fn a_seed_decides_the_bytes() {
    let job = "generate --k 8 --d 1 --bits 100";
    let drawn = piped(job, b"");
    let seed = text(&drawn.stderr).replace("cpinch: seed", "");
    assert_eq!(run(&format!("{job} --seed {seed}")), text(&drawn.stdout));
    assert_ne!(run(&format!("{job} --seed 1")), run(&format!("{job} --seed 2")));
    // Users publish seeds, so this r must not change.
    assert_eq!(
        rows(&run(&format!("{job} --seed 1")))[0].text("r"),
        "1154543425210302011753754548513"
    );
}

#[test]
fn a_given_r_has_its_triples_by_ascending_q() {
    for (pair, r, rho) in [
        ("--k 12 --d 3", "1009", "3.4"),
        ("--k 2 --d 7", "11", "5"),
        ("--k 8 --d 1", BLS12_381_R, "2.03"),
    ] {
        let mut listed = rows(&run(&format!("list {pair} --rho {rho} --range {r}..{r}")));
        listed.sort_by_key(|row| (row.get::<BigUint>("q"), row.get::<num_bigint::BigInt>("t")));
        assert!(listed.len() > 2);
        assert_eq!(rows(&run(&format!("generate {pair} --r {r} --rho {rho} --limit 1e6"))), listed);
        assert_eq!(rows(&run(&format!("generate {pair} --r {r} --limit 2"))), listed[..2]);
    }
}

#[test]
fn a_small_size_is_searched_to_its_end() {
    let found = rows(&run("generate --k 4 --d 1 --bits 6 --seed 3 --limit 100"));
    let mut primes: Vec<u64> = found.iter().map(|row| row.get("r")).collect();
    primes.sort();
    assert_eq!(primes, [37, 41, 53, 61]);
}

#[test]
fn scripts_define_the_curve_and_its_point() {
    let job = "generate --k 12 --d 3 --r 97 --curve --format";
    let numbers = "k = 12; D = 3; r = 97; t = 7; u = 11; q = 103;";
    let gp =
        "E = ellinit([0, 5], q); P = Mod([2, 42], q); listput(triples, [k, D, r, t, u, q, E, P]);";
    assert_eq!(run(&format!("{job} gp")), format!("triples = List();\n{numbers} {gp}\n"));
    let sage = "E = EllipticCurve(GF(q, proof=False), [0, 5]); P = E(2, 42); triples.append((k, D, r, t, u, q, E, P))";
    assert_eq!(run(&format!("{job} sage")), format!("triples = []\n{numbers} {sage}\n"));
}

#[test]
fn what_cannot_succeed_is_refused() {
    let folder = Folder::new();
    for (options, cause) in [
        ("--k 8 --d 1 --bits 256 --rho 1.5", "predicted to take"),
        ("--k 8 --d 1 --bits 256 --rho 0.9", "are predicted"),
        ("--k 2 --d 1 --bits 256 --rho 2", "cannot succeed"),
        ("--k 6 --d 3 --bits 256 --rho 1.98", "cannot succeed"),
        ("--k 100 --d 1 --bits 5 --seed 1", "found no triple"),
        ("--k 8 --d 1 --bits 2049", "2048"),
        ("--k 7 --d 1 --bits 64 --pairing-friendly-field", "2^i*3^j"),
        ("--k 8 --d 1000003*7*11*13 --bits 64 --curve", "class number"),
        ("--k 8,12 --d 1 --bits 64", "one k"),
        ("--k 8 --d 1", "--bits"),
        ("--k 8 --d 1 --r 91", "not an odd prime"),
        ("--k 7 --d 1 --r 97", "try k = 2, 3, 4, 6, 8"),
        ("--k 8 --d 5 --r 97", "try D = 1, 2, 3, 6, 11"),
        ("--k 4 --d 1 --r 2^255-19 --rho 1.5", "no prime r above 4 has a triple"),
        ("--k 6 --d 1 --r 2^255-19 --rho 1.5", "found no triple"),
    ] {
        folder.refuses(&format!("generate {options} -o out.csv"), &[cause]);
    }
    assert_eq!(folder.names(), [""; 0]);
}

#[cfg(unix)]
#[test]
fn a_worker_on_a_slow_curve_is_stopped_once_the_rows_are_found() {
    // The second D would take minutes of processor time.
    let line = "ulimit -t 10; \"$0\" generate --k 6 --d 7,250367307 --bits 256 --seed 4 --limit 2 --curve --threads 2";
    let output =
        std::process::Command::new("sh").args(["-c", line, crate::support::BINARY]).output();
    assert!(output.unwrap().status.success());
}
