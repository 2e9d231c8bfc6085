//! Tests every residue type against `BigUint`, on every kernel and at the limits of each type.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::float::Float;
use super::limbs::{Task, Work};
use super::*;
use crate::arith::integer::random::Random;
use crate::arith::kernel::{Ints, MAX_LANES, OnLimbs, Plain52, PlainReals, Twin};
use crate::arith::kernel::{Kernel, Pack, Reals};
use crate::arith::modular::Wide;
use crate::arith::modular::{LONG, Modulus};

const EXPONENTS: [Exponent; 4] =
    [Exponent::Cofactor(6), Exponent::OddPart, Exponent::HalfOddPart, Exponent::OddPartAbove];

fn plain_exponent(exponent: Exponent, r: &BigUint) -> BigUint {
    let odd_part = |n: BigUint| &n >> n.trailing_zeros().unwrap();
    match exponent {
        Exponent::Cofactor(k) => (r - 1u8) / k,
        Exponent::OddPart => odd_part(r - 1u8),
        Exponent::HalfOddPart => odd_part(r - 1u8) / 2u8,
        Exponent::OddPartAbove => odd_part(r + 1u8),
    }
}

/// V_d and V_(d+1), as the traces of X^d and X^(d+1) modulo X² − P·X + 1.
fn plain_lucas(p: u64, r: &BigUint) -> [BigUint; 2] {
    let (d, r, p) =
        (plain_exponent(Exponent::OddPartAbove, r), BigInt::from(r.clone()), BigInt::from(p));
    let (mut a, mut b) = (BigInt::one(), BigInt::ZERO);
    for bit in (0..d.bits()).rev() {
        (a, b) = ((&a * &a - &b * &b) % &r, (2 * &a + &p * &b) * &b % &r);
        if d.bit(bit) {
            (a, b) = (-&b, a + &p * b);
        }
    }
    [2 * &a + &p * &b, &p * a + (&p * &p - 2) * b].map(|v: BigInt| v.mod_floor(&r).into_parts().1)
}

/// The largest moduli ≡ 1 (mod 6) of `bits` bits, whose limbs are nearly all ones. If `is_mixed`,
/// they cycle through the largest, one of the smallest, a random one, and one of random length.
fn moduli(bits: u64, len: usize, is_mixed: bool) -> Vec<BigUint> {
    let (top, mut random) = (BigUint::one() << bits, Random::new(bits, 0));
    let near = |i: usize| match i % 4 {
        _ if !is_mixed => &top - (6 * i + 6).min(top.to_usize().unwrap_or(usize::MAX)),
        0 => &top - 2u8,
        1 => &top / 2u8 + 6u8,
        2 => random.below(&(&top - 2u8)),
        _ => random.below(&(&top - 2u8)) >> random.index(bits as usize),
    };
    (0..len).map(near).map(|n| (n / 6u8 * 6u8 + 1u8).max(7u8.into())).collect()
}

#[derive(Clone, Copy)]
enum Base {
    /// This base, with its low bits varied from lane to lane.
    Near(u64),
    Shared(u64),
}

struct Check {
    moduli: Vec<BigUint>,
    base: Base,
    kernel: Kernel,
}

impl OnResidues for Check {
    type Output = ();

    fn run<W: ResidueVector>(self) {
        let lane =
            |vector: usize, lane: usize| (vector * W::LANES + lane).min(self.moduli.len() - 1);
        let base = |lane: usize| match self.base {
            Base::Near(base) => base & !(lane as u64 % 4) | 1,
            Base::Shared(base) => base,
        };
        let lane_indices: [usize; MAX_LANES] = std::array::from_fn(|i| i);
        let (mut tile, vectors) =
            (Tile::<W>::new(self.kernel), self.moduli.len().div_ceil(W::LANES));
        for (vector, m) in tile.resize(vectors).iter_mut().enumerate() {
            *m = W::load(
                &lane_indices.map(|i| W::item(&BigInt::from(self.moduli[lane(vector, i)].clone()))),
            )
            .modulus();
        }
        let bases = Vec::from_iter(
            (0..vectors)
                .map(|vector| Small::<W>::load(&lane_indices.map(|i| base(lane(vector, i))))),
        );
        let check = |what: &str, layer: &[W], plain: &dyn Fn(usize, &BigUint) -> BigUint| {
            for (i, r) in self.moduli.iter().enumerate() {
                let (x, m, mut items) =
                    (&layer[i / W::LANES], &tile.moduli()[i / W::LANES], [W::BLANK; MAX_LANES]);
                x.plain(m).store(&mut items);
                let (found, wanted) = (W::integer::<BigInt>(&items[i % W::LANES]), plain(i, r) % r);
                assert_eq!(
                    found.mod_floor(&r.clone().into()),
                    wanted.clone().into(),
                    "{what} mod {r} on {:?}",
                    self.kernel
                );
                assert_eq!(x.is_one(m) >> (i % W::LANES) & 1 == 1, wanted.is_one());
                let distance = ((wanted.clone().min(r - wanted) << 60u8) / r).to_f64().unwrap()
                    / 2f64.powi(60);
                assert!(
                    (f64::from_bits(x.size(m).to_bits().to_array()[i % W::LANES]) - distance).abs()
                        < 0.5f64.powi(49)
                );
            }
        };
        let each = |f: &dyn Fn(usize, &W::Modulus) -> W| {
            Vec::from_iter(tile.moduli().iter().enumerate().map(|(i, m)| f(i, m)))
        };

        let mut x = each(&|_, m| W::one(m));
        let mut powers = Vec::new();
        for exponent in EXPONENTS {
            tile.power(&bases, exponent, &mut x);
            powers = Vec::from_iter(
                (0..)
                    .zip(&self.moduli)
                    .map(|(i, r)| BigUint::from(base(i)).modpow(&plain_exponent(exponent, r), r)),
            );
            check("a power", &x, &|i, _| powers[i].clone());
        }
        let (y, plain_y) = (each(&|_, m| W::negative_inverse(6, m)), |r: &BigUint| (r - 1u8) / 6u8);
        check("a product", &each(&|i, m| x[i].mul(&y[i], m).square(m)), &|i, r| {
            (&powers[i] * plain_y(r)).pow(2)
        });
        for (i, r) in self.moduli.iter().enumerate() {
            let (vector, m) = (i / W::LANES, &tile.moduli()[i / W::LANES]);
            let product = x[vector].mul(&y[vector], m);
            let [exact, quick] = [product.size(m), product.size_of_product(m)]
                .map(|distance| f64::from_bits(distance.to_bits().to_array()[i % W::LANES]));
            let excess = r.to_u64().unwrap_or(0) as f64 * W::PRODUCT_EXCESS;
            assert!((quick - exact).abs() < 0.5f64.powi(49) || exact >= 0.5 - excess, "r = {r}");
        }
        check("a sum", &each(&|i, m| x[i].add(&y[i], m).halved(m)), &|i, r| {
            (&powers[i] + plain_y(r)) * ((r + 1u8) / 2u8)
        });
        check(
            "a difference",
            &each(&|i, m| x[i].sub(&W::residue(bases[i], m), m).negated(m)),
            &|i, r| r - &powers[i] + base(i),
        );
        check("−1", &each(&|_, m| W::one(m).negated(m).square(m)), &|_, _| BigUint::one());
        let mut v = vec![[x[0]; 2]; vectors];
        tile.lucas(&bases, &mut v);
        let plain = Vec::from_iter((0..).zip(&self.moduli).map(|(i, r)| plain_lucas(base(i), r)));
        check("V", &each(&|i, _| v[i][0]), &|i, _| plain[i][0].clone());
        check("the next V", &each(&|i, _| v[i][1]), &|i, _| plain[i][1].clone());
    }
}

fn check_on_every_kernel(bits: u64, base: Base, len: usize, is_mixed: bool) {
    for kernel in Kernel::available() {
        Check { moduli: moduli(bits, len, is_mixed), base, kernel }.run_for(bits, kernel);
    }
}

/// The pairs (bits, base) lie at the limits of folding and of `short_mul`. The last has very small
/// moduli.
#[test]
fn narrow_residue_types_are_exact_up_to_their_bounds() {
    let doubles = [
        (50, 1),
        (50, 3),
        (48, 3),
        (48, 7),
        (30, (1 << 20) - 1),
        (27, 1),
        (26, 1),
        (26, 3),
        (25, 7),
        (25, 15),
    ];
    let singles = [(64, 1), (64, 3), (63, 3), (62, 3), (51, 1 << 13), (3, (1 << 48) - 1)];
    for (bits, base) in doubles.into_iter().chain(singles) {
        check_narrow_type(bits, Base::Near(base));
    }
}

/// The moduli lie on both sides of the limits of `short_mul` and of folding c^digit, for windows of
/// two and three bits, in doubles and in words.
#[test]
fn a_shared_base_is_exact_at_the_edges_of_each_window() {
    for base in [2u64, 3, 7, 15, 127] {
        for factor in [base.pow(3), base.pow(7)] {
            let length = u64::from(factor.next_power_of_two().ilog2());
            for edge in [50 - length, 64 - length, (53 - length) / 2] {
                check_narrow_type(edge.max(4), Base::Shared(base));
                check_narrow_type(edge.max(4) + 1, Base::Shared(base));
            }
        }
    }
}

fn check_narrow_type(bits: u64, base: Base) {
    for (len, is_mixed) in [(1, false), (31, false), (29, true)] {
        check_on_every_kernel(bits, base, len, is_mixed);
    }
    // The portable vectors that NEON uses.
    if bits <= FLOAT_BITS {
        Check { moduli: moduli(bits, 41, false), base, kernel: Kernel::SCALAR }
            .run::<Float<Twin<PlainReals<2>>>>();
    }
}

/// Bit lengths on both sides of each change in the number of words or of 29-bit or 52-bit limbs,
/// and of the point where limbs become narrower than 29 bits.
fn boundaries() -> impl Iterator<Item = u64> {
    let of_limbs = [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 18, 31]
        .map(|n| 29 * n - 4)
        .into_iter()
        .chain([2, 3, 4, 5, 6, 8, 10, 11].map(|n| 52 * n - 4));
    [64, 128, 192, 256, 384, 512, 640, 1024]
        .into_iter()
        .chain(of_limbs)
        .flat_map(|bits| [bits, bits + 1])
        .filter(|&bits| bits > 64)
}

/// Bases that exercise each window width. The last needs two limbs, except with IFMA.
const BASES: [u64; 7] = [3, 15, 127, 511, 513, (1 << 26) - 1, (1 << 48) - 1];

#[test]
fn wide_residues_are_exact_on_each_side_of_each_boundary() {
    for (bits, base) in boundaries().zip(BASES.into_iter().cycle()) {
        check_on_every_kernel(bits, Base::Near(base), if bits < 300 { 19 } else { 4 }, true);
    }
    for base in BASES {
        check_on_every_kernel(100, Base::Near(base), 9, false);
    }
    // For windows of w = 4, 3 and 2 bits, 2, 16 and 512 are the largest bases whose base^(2^w − 1)
    // is a valid factor with 29-bit limbs.
    for (bits, base) in [(83, 2), (400, 2), (200, 16), (400, 512)] {
        check_on_every_kernel(bits, Base::Shared(base), 9, false);
    }
    check_on_every_kernel(3560, Base::Near(3), 2, true);
}

/// Emulates the two IFMA instructions, so that any CPU tests the rest of that path.
#[test]
fn the_52_bit_limbs_are_exact_on_the_plain_multiplier() {
    for (bits, base) in boundaries().filter(|&bits| bits < 700).zip(BASES.into_iter().cycle()) {
        let numbers = moduli(bits, 5, true);
        let moduli = Vec::from_iter(numbers.iter().map(Modulus::<LONG>::of));
        let exponents =
            Vec::from_iter(moduli.iter().map(|m| Wide::exponent(Exponent::OddPartAbove, m)));
        let lanes = wide::lanes(&moduli, &[Single::splat(base); 5], &exponents);
        for (task, each) in [(Task::Power, 1), (Task::Lucas, 2)] {
            let mut results = vec![Wide::<LONG>::ZERO; 5 * each];
            Work {
                task,
                lanes: &lanes,
                results: &mut Vec::from_iter(results.iter_mut().map(|x| &mut x.0[..])),
            }
            .run::<Plain52>();
            for ((results, m), r) in results.chunks(each).zip(&moduli).zip(&numbers) {
                let power = || {
                    vec![BigUint::from(base).modpow(&plain_exponent(Exponent::OddPartAbove, r), r)]
                };
                let plain = if each == 1 { power() } else { plain_lucas(base, r).to_vec() };
                assert_eq!(
                    Vec::from_iter(results.iter().map(|x| m.integer(x))),
                    plain,
                    "{bits} bits"
                );
            }
        }
    }
}
