//! The primality tests on offer for q, as ratios to the one in use.

use std::hint::black_box;
use std::time::Instant;

use crypto_bigint::{Odd, U576};
use crypto_primes::hazmat::MillerRabin;
use num_bigint::BigUint;

#[path = "../src/arith/fermat.rs"]
mod fermat;

type Test<'a, T> = (&'a str, &'a dyn Fn(&T) -> bool);

/// Prints each test's best time of five over the inputs, and checks that all pass as many.
fn compare<T>(inputs: &[T], what: &str, tests: &[Test<T>]) {
    let run = |test: &dyn Fn(&T) -> bool| {
        let started = Instant::now();
        let passed = inputs.iter().filter(|n| test(black_box(n))).count();
        (started.elapsed(), passed)
    };
    let results: Vec<_> =
        tests.iter().map(|(_, test)| (0..5).map(|_| run(test)).min().expect("five runs")).collect();
    for ((name, _), (time, passed)) in tests.iter().zip(&results) {
        assert_eq!(*passed, results[0].1, "{name} disagrees");
        let ratio = time.as_secs_f64() / results[0].0.as_secs_f64();
        println!("| {what} | {name} | {:.0?} | {ratio:.1}× |", *time / inputs.len() as u32);
    }
}

fn main() {
    println!("| odd numbers of | test | time each | ratio |\n|---|---|---|---|");
    for bits in [41, 60] {
        let inputs: Vec<u64> = (0..200_000u64)
            .map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits) | 1)
            .collect();
        let tests: [Test<u64>; 3] = [
            ("machine-prime", &|&n| machine_prime::is_prime(n)),
            ("num-prime", &|&n| num_prime::nt_funcs::is_prime64(n)),
            ("primal", &|&n| primal::is_prime(n)),
        ];
        compare(&inputs, &format!("{bits} bits"), &tests);
    }

    let wide = |i: u32| {
        let n = BigUint::from(3u8).pow(325) + 2 * i;
        let inverse = n.modinv(&(BigUint::from(1u8) << 64u8)).expect("n is odd");
        let mut bytes = n.to_bytes_le();
        bytes.resize(U576::BYTES, 0);
        (
            n,
            u64::try_from(inverse).expect("it is reduced"),
            Odd::new(U576::from_le_slice(&bytes)).expect("n is odd"),
        )
    };
    let tests: [Test<(BigUint, u64, Odd<U576>)>; 3] = [
        ("base 2, ours", &|(n, inverse, _)| fermat::is_strong_base_two::<9>(n, *inverse)),
        ("base 2, crypto-primes", &|(.., n)| {
            MillerRabin::new(*n).test_base_two().is_probably_prime()
        }),
        ("base 2, num-bigint", &|(n, ..)| BigUint::from(2u8).modpow(n, n) == 2u8.into()),
    ];
    compare(&(1..1000).map(wide).collect::<Vec<_>>(), "516 bits", &tests);
}
