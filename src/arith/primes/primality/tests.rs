use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::*;
use crate::arith::lanes::Single;

/// A reference Miller-Rabin test with six fixed bases, which uses only `num-bigint`.
fn plain(n: &BigUint) -> bool {
    let below = n - 1u8;
    let twos = below.trailing_zeros().unwrap();
    [2u8, 3, 5, 7, 41, 43].into_iter().all(|base| {
        let x = BigUint::from(base).modpow(&(&below >> twos), n);
        let squares = std::iter::successors(Some(x.clone()), |x| Some(x * x % n));
        x.is_one() || squares.take(twos as usize).any(|x| x == below)
    })
}

fn check<T: Int>(numbers: &[T], is_prime: impl Fn(&T) -> bool) -> usize {
    let primes: Vec<usize> = (0..numbers.len()).filter(|&i| is_prime(&numbers[i])).collect();
    for kernel in Kernel::available() {
        assert_eq!(Tester::new(kernel).primes(numbers), primes, "{kernel:?}");
    }
    primes.len()
}

#[test]
fn it_agrees_with_a_deterministic_test_up_to_64_bits() {
    for start in [1, (1 << 26) - 19_999, (1 << 50) - 39_999, (1 << 50) - 19_999, (1 << 64) - 39_999]
    {
        let numbers: Vec<i128> = (start..).step_by(2).take(20_000).collect();
        assert!(check(&numbers, |&n| primal::is_prime(n as u64)) > 500);
    }
}

#[test]
fn it_agrees_with_miller_rabin_around_every_width_and_on_mixed_lengths() {
    let around = |bits: u32| (0..300u32).map(move |i| (BigInt::one() << bits) - 301u32 + 2 * i);
    let bit_lengths = [64, 83, 100, 127, 128, 152, 192, 256, 320, 384, 518, 576, 640, 1024];
    let primes: usize = bit_lengths
        .iter()
        .map(|&bits| check(&Vec::from_iter(around(bits)), |n| plain(n.magnitude())))
        .sum();
    let mixed = Vec::from_iter([200, 9, 64, 30, 130].into_iter().flat_map(around));
    assert!(primes > 30 && check(&mixed, |n| plain(n.magnitude())) > 100);
}

/// Returns the odd composites below 40,000 that pass `test`, which runs one stage of Baillie-PSW.
fn pseudoprimes(test: impl Fn(&mut Suspects<Single>, &[i64])) -> Vec<i64> {
    let numbers = Vec::from_iter((5..40_000).step_by(2).filter(|&n| !primal::is_prime(n as u64)));
    let mut suspects = Suspects::<Single>::new(Kernel::SCALAR);
    suspects
        .numbers
        .extend(numbers.len())
        .iter_mut()
        .zip(&numbers)
        .for_each(|(item, &n)| *item = n as u64);
    suspects.divide(&TrialDivisors::new(&[]));
    test(&mut suspects, &numbers);
    suspects.positions.items().iter().map(|&position| numbers[position as usize]).collect()
}

/// The expected values are the strong pseudoprimes to base 2 (OEIS A001262) and the extra strong
/// Lucas pseudoprimes (OEIS A217719), below 40,000.
#[test]
fn each_stage_passes_exactly_its_known_pseudoprimes() {
    let to_base_two = pseudoprimes(|suspects, numbers| {
        suspects.test_to_base_two(&|at| max_valuation(numbers, at, Neighbour::Below))
    });
    assert_eq!(to_base_two, [2047, 3277, 4033, 4681, 8321, 15_841, 29_341]);
    let by_lucas = pseudoprimes(|suspects, numbers| {
        let is_rough = |n: &i64| [3, 5, 7].iter().all(|p| n % p != 0);
        let parameters = numbers.iter().map(|n| if is_rough(n) { lucas_parameter(n) } else { 0 });
        suspects.parameters.extend(numbers.len()).copy_from_slice(&Vec::from_iter(parameters));
        suspects.test_by_lucas(&|at| max_valuation(numbers, at, Neighbour::Above));
    });
    assert_eq!(by_lucas, [989, 3239, 5777, 10_877, 27_971, 29_681, 30_739, 31_631, 39_059]);
}

/// For a prime p, a composite 2^p − 1 is a strong pseudoprime to base 2. Those tested here have no
/// small factor, so only the Lucas test can reject them.
#[test]
fn pseudoprimes_to_base_two_are_composite() {
    let words = [1093 * 1093, 3511 * 3511, 3_215_031_751, 2_152_302_898_747i128];
    assert_eq!(check(&words, |_| false) + check(&[3_825_123_056_546_413_051i128; 3], |_| false), 0);
    assert_eq!(check(&[318_665_857_834_031_151_167_461i128; 3], |_| false), 0);
    for p in [67, 101, 127, 137, 257, 521, 1277, 1279u32] {
        check(&vec![(BigInt::one() << p) - 1u8; 3], |_| [127, 521, 1279].contains(&p));
    }
}

#[test]
fn trial_division_finds_each_small_prime() {
    use crate::arith::modular::{LONG, Wide};
    let large = (BigInt::one() << 1279u32) - 1u8;
    for (kernel, (bits, reach)) in Kernel::available()
        .into_iter()
        .flat_map(|kernel| [(515, 3_900), (4000, 250_000)].map(|case| (kernel, case)))
    {
        let has_factor =
            |n: &BigInt| Wide::<LONG>::item(n).has_factor_in(trial_divisors(bits), kernel) == 1;
        let mut primes =
            primal::Primes::all().skip(1).step_by(reach / 30_000 + 1).take_while(|&p| p < reach);
        assert!(primes.all(|p| has_factor(&(&large * p))));
        assert!(
            (1..200u32)
                .all(|n| !has_factor(&((&large * BigInt::from(1_000_003).pow(n % 20)) << n)))
        );
    }
}
