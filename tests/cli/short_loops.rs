//! `generate --short-loop`, and the ate pairing.

use std::collections::BTreeSet;

use num_bigint::BigInt;

use crate::support::{Folder, Row, data, failure, piped, rows, run, text};

fn verified(input: &str) -> Vec<Row> {
    rows(&text(&piped("verify", input.as_bytes()).stdout))
}

/// Φ_k(x), from x^k − 1 = Π Φ_d(x) over the divisors d of k.
fn cyclotomic(k: u32, x: &BigInt) -> BigInt {
    (1..k).filter(|&d| k.is_multiple_of(d)).fold(x.pow(k) - 1, |rest, d| rest / cyclotomic(d, x))
}

/// The number of non-zero digits in the non-adjacent form.
fn signed_digits(mut n: BigInt) -> u32 {
    let mut count = 0;
    while n != BigInt::ZERO {
        if n.bit(0) {
            (n, count) = (&n + if n.bit(1) { 1 } else { -1 }, count + 1);
        }
        n /= 2;
    }
    count
}

#[test]
fn every_degree_to_16_has_a_sparse_loop_at_256_bits() {
    for k in 3..=16 {
        let output = run(&format!(
            "generate --short-loop --k {k} --bits 256 --d 1..20 --seed {k} --limit 2"
        ));
        for row in rows(&output) {
            let [ate_loop, r, t] = ["ate_loop", "r", "t"].map(|column| row.get::<BigInt>(column));
            assert_eq!((r.bits(), &r), (256, &cyclotomic(k, &ate_loop)));
            assert!(
                (t - 1 - &ate_loop) % r == BigInt::ZERO && signed_digits(ate_loop) <= 6,
                "{row:?}"
            );
        }
        assert_eq!(
            Vec::from_iter(verified(&output).iter().map(|row| row.texts("valid,unchecked"))),
            ["true,"; 2]
        );
    }
}

#[test]
fn it_combines_with_the_other_options_and_repeats_no_r() {
    let options = "--k 8 --d 1,2 --bits 128 --q-bits 330 --r-two-adicity 20 --q-two-adicity 10 --limit 30 --curve --seed 1";
    let output = run(&format!("generate --short-loop {options}"));
    assert_eq!(output, run(&format!("generate --short-loop {options} --threads 1")));
    let twos = |n: BigInt| (n - 1u8).trailing_zeros().unwrap();
    for row in rows(&output) {
        assert!(
            twos(row.get("r")) >= 20
                && twos(row.get("q")) >= 10
                && row.get::<BigInt>("q").bits() == 330
        );
    }
    assert_eq!(BTreeSet::from_iter(rows(&output).iter().map(|row| row.texts("r"))).len(), 30);
    assert!(verified(&output).iter().all(|row| row.text("valid") == "true"));
    // These are all the primes T² − T + 1 of ten bits, and both T and 1 − T give each.
    let all = rows(&run("generate --short-loop --k 6 --bits 10 --limit 99 --seed 1"));
    let mut primes = Vec::from_iter(all.iter().map(|row| row.get::<u32>("r")));
    primes.sort_unstable();
    assert_eq!(primes, [601, 757]);
}

#[test]
fn security_allows_for_a_special_q() {
    let plain = verified(&run("generate --short-loop --k 8 --d 1 --bits 256 --seed 1")).remove(0);
    assert!(plain.text("special") == "true" && plain.get::<u32>("security") < 128);
    for options in ["--k 8 --d 1", "--k 6 --d 3", "--k 12 --d 3", "--k 8"] {
        let output =
            run(&format!("generate --short-loop {options} --security 128 --seed 1 --limit 3"));
        assert!(verified(&output).iter().all(|row| row.get::<u32>("security") >= 128), "{options}");
    }
}

#[test]
fn what_has_no_short_loop_is_refused() {
    let folder = Folder::new();
    for (options, cause) in [
        ("--k 2 --bits 64", "k >= 3"),
        ("--k 6 --r 97", "given or composite"),
        ("--k 6 --bits 64 --composite", "given or composite"),
    ] {
        folder.refuses(&format!("generate --short-loop {options}"), &[cause]);
    }
    let refusal = failure(&mut folder.command("generate --short-loop --k 47 --bits 100"), 2);
    let bits = refusal.trim_end().rsplit(' ').next().unwrap();
    assert!(refusal.contains("no T with at most 6"), "{refusal}");
    assert_eq!(rows(&run(&format!("generate --short-loop --k 47 --bits {bits}"))).len(), 1);
}

#[test]
fn the_ate_pairing_is_that_of_pari_and_is_checked() {
    let reference = data("reference/ate.csv");
    let without_ate = String::from_iter(
        reference.lines().map(|line| line.rsplitn(3, ',').last().unwrap().to_owned() + "\n"),
    );
    assert_eq!(text(&piped("pairing --ate", without_ate.as_bytes()).stdout), reference);
    assert!(verified(&reference).iter().all(|row| row.texts("valid,unchecked") == "true,"));
    let (header, row) = (reference.lines().next().unwrap(), reference.lines().last().unwrap());
    let (start, ate) = row.rsplit_once(',').unwrap();
    for (wrong, reason) in
        [(format!("{start}1,{ate}"), "the ate loop is"), (format!("{row}1"), "ate is not")]
    {
        assert!(verified(&format!("{header}\n{wrong}"))[0].text("reason").starts_with(reason));
    }
}

#[test]
fn the_arkworks_module_loops_over_the_signed_digits_of_t() {
    let curve =
        run("generate --short-loop --k 6 --bits 128 --pairing-friendly-field --curve --seed 1");
    let module = text(&piped("pairing --format arkworks", curve.as_bytes()).stdout);
    let digits = module
        .split("ATE_LOOP_COUNT: &'static [i8] = &[")
        .nth(1)
        .unwrap()
        .split(']')
        .next()
        .unwrap();
    let digits =
        Vec::from_iter(digits.split(',').filter_map(|digit| digit.trim().parse::<i8>().ok()));
    let value = digits.iter().fold(BigInt::ZERO, |sum, &digit| sum * 2 + digit);
    assert_eq!(value.magnitude(), rows(&curve)[0].get::<BigInt>("ate_loop").magnitude());
    assert!(digits.iter().filter(|&&digit| digit != 0).count() <= 6);
}
