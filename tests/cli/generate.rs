//! Each option of `generate` against a plain search at small sizes, and at real ones by `verify`.

use num_bigint::{BigInt, BigUint};
use num_modular::ModularPow;

use crate::support::{Folder, Row, piped, rows, run, text};

const P_256: &str = "2^256-2^224+2^192+2^96-1";
const BLS12_381_R: &str = "0x73eda753299d7d483339d80809a1d80553bda402fffe5bfeffffffff00000001";

/// q, k, D and t: the order of the rows.
type Triple = (u64, u64, u64, i64);

/// From the definition, for an r with these primes.
fn search(primes: &[u64], ks: &[u64], ds: &[u64], most_q: u64) -> Vec<Triple> {
    let (r, mut triples) = (primes.iter().product::<u64>() as i64, Vec::new());
    let t_max = (4 * most_q).isqrt() as i64;
    for t in -t_max..=t_max {
        let order =
            |p: &u64| (1..=12).find(|&n| ((t - 1).rem_euclid(*p as i64) as u64).powm(n, p) == 1);
        let Some(k) = order(&primes[0])
            .filter(|k| ks.contains(k) && primes.iter().all(|p| order(p) == Some(*k)))
        else {
            continue;
        };
        for &d in ds {
            let norms = (1..)
                .map(|u: u64| (t * t) as u64 + d * u * u)
                .take_while(|&norm| norm <= 4 * most_q);
            let qs = norms
                .filter(|norm| norm % 8 == 4)
                .map(|norm| norm / 4)
                .filter(|&q| (q as i64 + 1 - t) % r == 0);
            triples.extend(
                qs.filter(|&q| primal::is_prime(q) && t % q as i64 != 0).map(|q| (q, k, d, t)),
            );
        }
    }
    triples.sort();
    triples
}

fn generated(options: &str) -> Vec<Triple> {
    let triple = |row: Row| (row.get("q"), row.get("k"), row.get("D"), row.get("t"));
    rows(&run(&format!("generate {options}"))).into_iter().map(triple).collect()
}

fn twos(row: &Row, column: &str) -> u64 {
    (row.get::<BigUint>(column) - 1u8).trailing_zeros().unwrap()
}

fn bits(row: &Row, column: &str) -> u64 {
    row.get::<BigUint>(column).bits()
}

/// The rows of a command, each with its verdict, which must be valid and need no note.
fn verified(options: &str) -> Vec<(Row, Row)> {
    let csv = run(&format!("generate {options}"));
    let verdicts = rows(&text(&piped("verify --composite", csv.as_bytes()).stdout));
    let is_sound = |verdict: &Row| verdict.texts("valid,note") == "true,";
    assert!(!verdicts.is_empty() && verdicts.iter().all(is_sound), "{options}: {verdicts:?}");
    rows(&csv).into_iter().zip(verdicts).collect()
}

#[test]
fn lists_give_the_least_q_over_the_pairs_that_r_admits() {
    let plain = search(&[61], &[2, 3, 4, 5, 6, 7], &[1, 2, 3, 5, 6, 7, 10, 11, 13], 300_000);
    assert!(plain.len() > 100);
    assert_eq!(generated(&format!("--k 2..7 --d 1..13 --r 61 --limit {}", plain.len())), plain);
    let size = |d: &str| rows(&run(&format!("generate --k 6 {d} --r {P_256}"))).remove(0);
    assert_eq!(
        (size("--d 1..388").text("D"), bits(&size("--d 1..388"), "q"), bits(&size("--d 3"), "q")),
        ("130", 509, 516)
    );
    assert_eq!(size(""), size("--d 1..1000"));

    // A random r gets its least q too.
    for row in rows(&run("generate --k 4 --d 1..7 --bits 7 --seed 1 --limit 4")) {
        assert_eq!(
            search(&[row.get("r")], &[4], &[1, 2, 3, 5, 6, 7], 100_000)[0].0,
            row.get::<u64>("q")
        );
    }
}

#[test]
fn a_d_that_is_not_square_free_means_its_field() {
    let output = piped("generate --k 4 --d 20,4 --r 41 --limit 9", b"");
    assert_eq!(text(&output.stdout), run("generate --k 4 --d 1,5 --r 41 --limit 9"));
    assert!(
        text(&output.stderr).contains("D = 20 is taken as 5")
            && text(&output.stderr).contains("D = 4 is taken as 1")
    );
}

#[test]
fn a_size_and_a_power_of_two_keep_just_the_triples_that_have_them() {
    let all = search(&[13], &[3, 4], &[1, 3, 10], 1 << 22);
    for twos in [1, 2, 3, 5, 8, 11] {
        let own = || all.iter().copied().filter(|triple| triple.0 % (1 << twos) == 1);
        let job = format!("--k 3,4 --d 1,3,10 --r 13 --q-two-adicity {twos}");
        assert!(
            generated(&format!("{job} --limit {}", own().count())).into_iter().eq(own()),
            "{job}"
        );
        for q_bits in [20, 22] {
            let plain: Vec<Triple> =
                own().filter(|triple| triple.0.ilog2() + 1 == q_bits).collect();
            let mut found = generated(&format!("{job} --q-bits {q_bits} --seed 1 --limit 1e6"));
            assert!(found.is_sorted_by_key(|triple| triple.0));
            found.sort();
            assert!(found == plain && !plain.is_empty(), "{job} --q-bits {q_bits}");
        }
    }
    let friendly = all.iter().filter(|triple| triple.1 == 4 && triple.0 % 4 == 1).take(50).copied();
    assert!(
        generated("--k 3,4 --d 1,3,10 --r 13 --pairing-friendly-field --limit 50")
            .into_iter()
            .eq(friendly)
    );
}

#[test]
fn a_power_of_two_in_r_keeps_just_the_primes_that_have_it() {
    let mut found = Vec::from_iter(
        rows(&run("generate --k 6 --d 3 --bits 15 --r-two-adicity 6 --seed 1 --limit 999"))
            .iter()
            .map(|row| row.get::<u64>("r")),
    );
    found.sort();
    assert_eq!(
        found,
        Vec::from_iter((1 << 14..1 << 15).filter(|&r| r % 192 == 1 && primal::is_prime(r)))
    );
}

#[test]
fn the_options_combine_at_real_sizes() {
    let options = "--k 8 --d 1,2 --bits 256 --q-bits 672 --r-two-adicity 40 --q-two-adicity 40 --pairing-friendly-field --curve";
    let found = verified(&format!("{options} --limit 2 --seed 1"));
    for (row, verdict) in &found {
        assert!(twos(row, "r") >= 40 && twos(row, "q") >= 40);
        assert_eq!(verdict.texts("r_bits,q_bits,pairing_friendly_field"), "256,672,true");
    }
    assert!(found.len() == 2 && verified(&format!("{options} --seed 2"))[0].0 != found[0].0);
    let (least, _) = &verified(&format!("--k 8 --d 1 --r {BLS12_381_R} --q-two-adicity 30"))[0];
    assert!(twos(least, "q") >= 30 && bits(least, "q") < 2 * 255 + 30 + 12);
}

/// Users publish seeds, so these must not change.
#[test]
fn seeds_keep_their_draws() {
    for (options, column, value) in [
        ("--k 8 --d 1 --bits 30 --q-bits 90", "q", "1161575611136534035700847829"),
        ("--k 8 --bits 30 --q-bits 60", "q", "585944384335100729"),
        (
            "--k 6 --d 3 --bits 60 --r-two-adicity 20 --q-two-adicity 20",
            "q",
            "9607832140958511045398430521466470198673409",
        ),
        ("--k 4 --d 7 --bits 60 --composite", "r", "738610607041235009"),
        ("--k 8 --d 479 --bits 40 --curve", "a", "10542347699052000330884725"),
    ] {
        assert_eq!(
            rows(&run(&format!("generate {options} --seed 1")))[0].text(column),
            value,
            "{options}"
        );
    }
}

#[test]
fn a_level_of_security_picks_sizes_that_verify_rates_so() {
    for (options, level) in [
        ("--k 8 --curve".into(), 128),
        ("--k 6 --d 3".into(), 128),
        ("--k 1 --d 3".into(), 60),
        (format!("--k 4,6 --r {BLS12_381_R}"), 110),
    ] {
        let options = format!("{options} --security {level} --seed 1");
        let (row, verdict) = &verified(&options)[0];
        assert!(
            (level..level + 20).contains(&verdict.get::<u64>("security")),
            "{options}: {verdict:?}"
        );
        let said = text(&piped(&format!("generate {options}"), b"").stderr);
        assert!(
            said.contains(&format!("r has {} bits and q has {}", bits(row, "r"), bits(row, "q"))),
            "{said}"
        );
    }
}

#[test]
fn a_size_that_cannot_be_met_names_one_that_can() {
    for subgroup in [format!("--r {BLS12_381_R}"), "--bits 64".into()] {
        let job =
            |q_bits: u64| format!("generate --k 8 --d 1 {subgroup} --seed 1 --q-bits {q_bits}");
        let least: u64 =
            text(&piped(&job(70), b"").stderr).split_whitespace().last().unwrap().parse().unwrap();
        Folder::new().refuses(&job(least - 1), &["--q-bits", &format!("is {least}")]);
        assert_eq!(bits(&rows(&run(&job(least)))[0], "q"), least);
    }
}

#[test]
fn a_composite_r_and_k_one_have_the_triples_of_the_definition() {
    for (options, primes, k, ds) in [
        ("--factors 37,13", &[13, 37][..], 6, &[1, 10][..]),
        ("--factors 7,11", &[7, 11], 2, &[10, 19]),
        ("--r 29", &[29], 1, &[1, 2, 3, 7]),
        ("--composite --r 105", &[3, 5, 7], 1, &[1, 2, 11]),
        ("--factors 5,11", &[5, 11], 1, &[2, 3]),
    ] {
        let (plain, ds) = (
            search(primes, &[k], ds, 10_000_000),
            Vec::from_iter(ds.iter().map(u64::to_string)).join(","),
        );
        assert!(plain.len() > 10);
        assert_eq!(
            generated(&format!("--k {k} --d {ds} {options} --limit {}", plain.len())),
            plain,
            "{options}"
        );
    }
}

#[test]
fn drawn_factors_are_halves_and_come_from_the_system_without_a_seed() {
    for options in ["--k 6 --d 3", "--k 1 --d 7", "--k 2", "--k 5 --d 11 --q-bits 500"] {
        for (row, _) in
            verified(&format!("{options} --composite --bits 200 --curve --limit 2 --seed 1"))
        {
            assert_eq!(row.get::<BigInt>("p1") * row.get::<BigInt>("p2"), row.get("r"));
            assert_eq!(["p1", "p2", "r"].map(|column| bits(&row, column)), [100, 100, 200]);
        }
    }
    let [first, second] =
        [(); 2].map(|()| piped("generate --k 6 --d 3 --composite --bits 200 --curve", b""));
    assert!(first.stderr.is_empty() && first.stdout != second.stdout);
    assert!(text(&first.stdout).starts_with("k,D,r,t,u,q,cofactor,rho,a,b,x,y,p1,p2\n"));
    assert!(
        run("generate --k 12 --d 3 --factors 13,37 --format gp")
            .contains("p1 = 13; p2 = 37; listput")
    );
}

#[test]
fn requests_that_contradict_themselves_are_refused() {
    for (options, cause) in [
        ("--k 8 --bits 256 --q-bits 2100", "2041 bits at most"),
        ("--k 8 --bits 200 --security 128", "100 bits at most"),
        ("--k 6 --security 128 --q-bits 600", "need a q of"),
        ("--k 6 --security 128 --composite", "factoring"),
        ("--k 8 --bits 32 --r-two-adicity 40", "raise --bits"),
        ("--k 8 --r 97 --r-two-adicity 6", "2-adicity 5"),
        ("--k 5,7 --r 97", "k = 5,7 does not divide"),
        ("--k 1,2 --r 97", "k = 1"),
        ("--k 2 --composite --r 77", "--factors"),
        ("--k 1 --composite --r 97", "odd composite"),
        ("--k 2 --factors 7,7", "different odd primes"),
        ("--k 2 --factors 7", "two primes"),
        ("--k 6 --d 3 --factors 7,11", "both primes"),
        ("--k 2 --composite --bits 3073", "3072"),
        ("--k 97 --composite --bits 100", "fewer D"),
    ] {
        Folder::new().refuses(&format!("generate {options}"), &[cause]);
    }
}
