//! A composite r, as one sees it who holds only the published row and tries to factor it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_modular::ModularSymbols;
use num_traits::{One, Zero};

use crate::support::{Row, piped, rows, run, text};

/// The numbers that a row shows, and those that follow from them in Z[g, √−D].
fn suspects(row: &Row) -> Vec<BigInt> {
    let [r, t, u, q, cofactor] =
        ["r", "t", "u", "q", "cofactor"].map(|column| row.get::<BigInt>(column));
    let (k, d) = (row.get::<i64>("k"), row.get::<i64>("D"));
    let g: BigInt = (&t - 1u8).mod_floor(&r);
    let power = |e: i64| g.modpow(&e.into(), &r);
    let mut suspects = vec![t.clone(), u.clone(), &q - 1, cofactor];
    suspects.extend((1..k).flat_map(|e| [power(e) - 1, power(e) + 1]));
    let period = if d % 4 == 3 { d } else { 4 * d };
    if k % period == 0 {
        let gauss: BigInt =
            (1..period).map(|a| power(a * k / period) * (-period).kronecker(&a)).sum();
        let root_times_u = (&t - 2) * if period == d { 1 } else { 2 };
        suspects.extend([&gauss * &u - &root_times_u, gauss * u + root_times_u]);
    }
    suspects
}

fn falls(row: &Row) -> bool {
    let r = row.get::<BigInt>("r");
    suspects(row).iter().map(|n| n.gcd(&r)).any(|common| !common.is_one() && common != r)
}

#[test]
fn no_generated_row_factors_its_r() {
    for options in [
        "--k 12 --d 3",
        "--k 12",
        "--k 6 --d 3",
        "--k 8 --d 1,2 --q-bits 300",
        "--k 20 --d 5",
        "--k 7 --d 7",
        "--k 15 --d 15 --q-two-adicity 8",
        "--k 5 --d 2",
        "--k 1",
    ] {
        let found =
            rows(&run(&format!("generate {options} --composite --bits 128 --seed 1 --limit 20")));
        assert!(found.len() == 20 && !found.iter().any(falls), "{options}");
    }
}

#[test]
fn generate_drops_just_the_rows_that_fall_and_list_keeps_them() {
    let by_gauss = |row: &Row| {
        let r = row.get::<BigInt>("r");
        let common = suspects(row).pop().unwrap().gcd(&r);
        !common.is_one() && common != r
    };
    let csv = run("list --composite --k 12 --d 1,3 --rho 2.4 --range 481..481");
    let (fallen, mut kept): (Vec<Row>, Vec<Row>) = rows(&csv).into_iter().partition(by_gauss);
    kept.sort_by_key(|row| (row.get::<u64>("q"), row.get::<u64>("D"), row.get::<i64>("t")));
    assert!(fallen.len() > 20 && kept.len() > 20);
    assert_eq!(rows(&run("generate --k 12 --d 1,3 --factors 13,37 --rho 2.4 --limit 10000")), kept);

    let verdicts = rows(&text(&piped("verify --composite", csv.as_bytes()).stdout));
    for (row, verdict) in rows(&csv).iter().zip(verdicts) {
        assert_eq!(verdict.text("note").contains("anyone can factor r"), by_gauss(row));
    }
}

#[test]
fn the_two_adicity_of_r_says_nothing_of_its_primes() {
    for (options, twos) in [("--k 1 --d 3 --bits 256", 64u32), ("--k 6 --d 7 --bits 128", 56)] {
        let options =
            format!("generate {options} --composite --r-two-adicity {twos} --seed 1 --limit 8");
        let found = rows(&run(&options));
        assert_eq!(found.len(), 8);
        let low_bits =
            |row: &Row, column| -> BigInt { row.get::<BigInt>(column) % (BigInt::one() << twos) };
        assert!(found.iter().all(|row| low_bits(row, "r").is_one()));
        let distinct =
            std::collections::BTreeSet::from_iter(found.iter().map(|row| low_bits(row, "p1")));
        assert_eq!(distinct.len(), 8);
        // With both primes 1 mod 2^N, (r − 1)/2^N would show the sum of their high parts.
        for row in &found {
            let sum = ((row.get::<BigInt>("r") - 1) >> twos)
                - ((row.get::<BigInt>("p1") + row.get::<BigInt>("p2") - 2) >> twos);
            assert!(!BigInt::is_zero(&(sum % (BigInt::one() << twos))));
        }
    }
}

#[test]
fn a_second_row_of_one_r_comes_with_a_warning() {
    for (options, warns) in [
        ("--k 5 --d 2 --factors 11,41 --limit 2", true),
        ("--k 5 --d 2 --factors 11,41 --limit 2 --quiet", true),
        ("--k 5 --d 2 --factors 11,41", false),
        ("--k 5 --d 2 --composite --bits 64 --limit 2", false),
        ("--k 1 --d 2 --factors 11,41 --limit 2", false),
    ] {
        let output = piped(&format!("generate {options}"), b"");
        assert_eq!(text(&output.stderr).contains("reveal its factors"), warns, "{options}");
    }
}
