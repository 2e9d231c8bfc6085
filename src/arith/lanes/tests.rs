//! The word lanes against `BigUint`, on every kernel and at the limits of each arithmetic.

use num_bigint::BigUint;

use super::*;

/// What a run of every operation gives: the columns as integers, and the sizes.
fn exercise<L: Lanes>(moduli: &Candidates, kernel: Kernel, base: u64) -> (Vec<i128>, Vec<f64>) {
    let lanes = L::new(moduli, kernel);
    // The first base is the largest, and sets every bit that the others do.
    let bases: Vec<u64> = (0..moduli.len() as u64).map(|i| base & !(i % 4) | 1).collect();
    let exponents =
        [Exponent::Cofactor(6), Exponent::Cofactor(1), Exponent::OddPart, Exponent::HalfOddPart];
    let mut columns = exponents.map(|exponent| lanes.power(&bases, exponent)).to_vec();
    let minus_one = lanes.negated(&lanes.constant(1));
    columns.extend([lanes.negative_inverse(2), lanes.constant(0), lanes.constant(base), minus_one]);
    for (a, b) in (0..8).flat_map(|a| (0..8).map(move |b| (a, b))) {
        for operation in [L::mul, L::add, L::sub] {
            let mut column = columns[a].clone();
            operation(&lanes, &mut column, &columns[b]);
            columns.push(lanes.raised(&column, 1 + 2 * (a as u32 % 2)));
        }
    }
    let (mut integers, mut sizes) = (Vec::new(), Vec::new());
    for column in &columns {
        integers.extend((0..).zip(column).map(|(lane, a)| lanes.integer::<i128>(lane, a)));
        integers.extend(lanes.is_one(column).into_iter().map(i128::from));
        sizes.extend(lanes.map_sizes(column, |size| size));
    }
    (integers, sizes)
}

fn check<L: Lanes>(kernel: Kernel, top: u128, base: u64) {
    let first = (top.saturating_sub(6 * 150) / 6 * 6 + 1).max(7);
    let offsets = (0..150).map(|i| 6 * i).collect();
    let moduli = Candidates { base: BigUint::from(first), offsets, all_prime: false };
    let (found, plain) =
        (exercise::<L>(&moduli, kernel, base), exercise::<WideLanes>(&moduli, kernel, base));
    assert!(found.0 == plain.0, "{kernel:?}, r near {top}, base {base}");
    for (found, plain) in found.1.into_iter().zip(plain.1) {
        assert!((found - plain).abs() < 0.5f64.powi(50) && (found == 0.0) == (plain == 0.0));
    }
}

#[test]
fn doubles_are_exact_up_to_their_bound() {
    for kernel in Kernel::available() {
        // On the edge of folding and just past it, then small moduli.
        for (bits, base) in
            [(50, 1), (50, 3), (48, 3), (48, 7), (30, (1 << 20) - 1), (26, 5), (3, (1 << 50) - 1)]
        {
            check::<FloatLanes>(kernel, 1 << bits, base);
        }
    }
}

#[test]
fn montgomery_words_are_exact_up_to_their_bound() {
    for kernel in Kernel::available() {
        for (bits, base) in
            [(64, 1), (64, 3), (63, 3), (62, 3), (32, u32::MAX.into()), (3, (1 << 50) - 1)]
        {
            check::<MontgomeryLanes>(kernel, 1 << bits, base);
        }
    }
}
