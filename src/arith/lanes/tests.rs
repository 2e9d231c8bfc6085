//! The machine words against `BigUint`, on every kernel and at the limits of each arithmetic.

use super::*;

const EXPONENTS: [Exponent; 4] =
    [Exponent::Cofactor(6), Exponent::Cofactor(2), Exponent::OddPart, Exponent::HalfOddPart];

/// What every operation gives modulo `len` numbers first + 6i: each result as an integer,
/// whether it is 1, and its size.
fn exercise<W: Word>(kernel: Kernel, first: u128, len: u32, base: u64) -> Vec<(i128, bool, f64)> {
    kernel.run_for::<W, _>(
        #[inline(always)]
        || {
            let (mut tile, mut bases) = (Tile::<W>::new(&first.into(), kernel), Column::zeros());
            tile.load(&(0..len).collect::<Vec<_>>(), |i| 6 * i);
            tile.each(|i, _| bases[i] = base & !(i as u64 % 4) | 1);
            let mut inputs = vec![Column::zeros(); 9];
            for (column, exponent) in inputs.iter_mut().zip(EXPONENTS) {
                W::power(&tile, &bases, exponent, column);
            }
            tile.each(|i, m| {
                inputs[4][i] = W::negative_inverse(6, m);
                inputs[7][i] = W::half(m);
                inputs[5][i] = W::residue(base, m);
                inputs[6][i] = W::ZERO.sub(&W::residue(1, m), m);
            });
            let mut outputs = inputs.clone();
            for (a, b) in inputs.iter().flat_map(|a| inputs.iter().map(move |b| (a, b))) {
                let [mut product, mut sum, mut difference, mut cube] =
                    [(); 4].map(|()| Column::zeros());
                tile.each(|i, m| {
                    (product[i], sum[i], difference[i]) =
                        (a[i].mul(&b[i], m), a[i].add(&b[i], m), a[i].sub(&b[i], m))
                });
                tile.raise(&product, 3, &mut cube);
                outputs.extend([product, sum, difference, cube]);
            }
            let mut results = Vec::new();
            for x in &outputs {
                let ones = tile.mask(|i, m| x[i].is_one(m));
                tile.each_in(tile.all(), |i, m| {
                    results.push((x[i].integer(m), ones >> i & 1 == 1, x[i].size(m)))
                });
            }
            results
        },
    )
}

/// The moduli end just below 2^bits.
fn check<W: Word>(bits: u32, base: u64) {
    for len in [1, 67, TILE as u32] {
        let first = ((1u128 << bits).saturating_sub(6 * u128::from(len)) / 6 * 6 + 1).max(7);
        let plain = exercise::<BigUint>(Kernel::best(), first, len, base);
        for kernel in Kernel::available() {
            let found = exercise::<W>(kernel, first, len, base);
            assert_eq!(found.len(), plain.len());
            for (found, plain) in found.iter().zip(&plain) {
                assert_eq!(
                    (found.0, found.1),
                    (plain.0, plain.1),
                    "{kernel:?}, r near 2^{bits}, base {base}"
                );
                assert!(
                    (found.2 - plain.2).abs() < 0.5f64.powi(50)
                        && (found.2 == 0.0) == (plain.0 == 0)
                );
            }
        }
    }
}

/// The pairs are on the edge of folding or just past it, and then small moduli.
#[test]
fn doubles_are_exact_up_to_their_bound() {
    for (bits, base) in
        [(50, 1), (50, 3), (48, 3), (48, 7), (30, (1 << 20) - 1), (26, 5), (3, (1 << 50) - 1)]
    {
        check::<f64>(bits, base);
    }
}

#[test]
fn montgomery_words_are_exact_up_to_their_bound() {
    for (bits, base) in
        [(64, 1), (64, 3), (63, 3), (62, 3), (32, u32::MAX.into()), (3, (1 << 50) - 1)]
    {
        check::<u64>(bits, base);
    }
}

/// The block of AVX-512, so that a CPU without it tests that too.
#[test]
fn the_size_of_a_block_does_not_matter() {
    let (mut tile, mut bases) =
        (Tile::<f64>::new(&1_000_003u32.into(), Kernel::best()), Column::zeros());
    tile.load(&(0..100).collect::<Vec<u32>>(), |i| 6 * i);
    bases.fill(5);
    let (mut ladder, mut narrow) = (ladder::Ladder::new(&tile), Column::zeros());
    ladder.start(&bases, Exponent::Cofactor(6), &mut narrow);
    let mut wide = narrow.clone();
    ladder.climb::<32>(&mut narrow);
    ladder.climb::<64>(&mut wide);
    assert_eq!(narrow[..100], wide[..100]);
}
