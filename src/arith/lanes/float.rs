//! Exact modular arithmetic in SIMD doubles, for moduli r < 2^50.
//!
//! A residue is represented by any integer x in its class with |x| < r. Below, fl rounds to a
//! double and fma is the fused multiply-add. To multiply a by b, where |ab| ≤ 2^50·r:
//!
//! - h = fl(ab), and l = fma(a, b, −h) is its rounding error, exactly.
//! - n is h·fl(1/r) rounded once to an integer. h errs by 2^-53 at most and 1/r by 1.2·2^-53, so
//!   |ab/r − n| ≤ 1/2 + 2^50·2.3·2^-53 < 1.
//! - h − n·r is an integer below r + |l| < 2^51, so the fma that forms it is exact, and so is
//!   adding l. The result ab − n·r is a residue again.
//!
//! Any two residues satisfy |ab| ≤ 2^50·r, and so do a residue a and the unreduced a·c when
//! c·r ≤ 2^50. If |ab| ≤ 2^53 then l = 0, which saves `short_mul` two operations.

use super::ladder::{self, LadderOps};
use super::{Exponent, ResidueVector, Small, TrialDivisors, lucas};
use crate::arith::integer::Int;
use crate::arith::kernel::{Bits, Ints, Kernel, Mask, Pack, ROUNDER, Reals};

/// Moduli have at most this many bits.
pub(crate) const FLOAT_BITS: u64 = 50;

#[derive(Clone, Copy)]
pub(crate) struct Float<V>(V);

#[derive(Clone, Copy)]
pub(crate) struct FloatModulus<V> {
    r: V,
    inverse: V,
}

impl<V: Reals> FloatModulus<V> {
    /// Returns x − n·r for n = round(x/r). For |x| ≤ 2r this is the representative nearest to 0:
    /// since r is odd, x/r is at least 1/(2r) > 2^-51 from any half-integer, and it is computed to
    /// within 1.2·2^-52.
    #[inline(always)]
    fn reduce(&self, x: V) -> V {
        x.less_nearest_multiple(self.r, self.inverse)
    }
}

impl<V: Reals> Float<V> {
    /// Wraps residues, or unreduced integers below 2^50.
    #[inline(always)]
    pub fn of(n: V) -> Self {
        Self(n)
    }

    /// The stored representative. After `add` or `sub` it is the one nearest to 0.
    #[inline(always)]
    pub fn get(self) -> V {
        self.0
    }
}

impl<V: Reals> Bits for Float<V> {
    type Ints = V::Ints;

    #[inline(always)]
    fn from_bits(bits: V::Ints) -> Self {
        Self(V::from_bits(bits))
    }

    #[inline(always)]
    fn to_bits(self) -> V::Ints {
        self.0.to_bits()
    }
}

impl<V: Reals> ResidueVector for Float<V> {
    type Reals = V;
    type Modulus = FloatModulus<V>;
    const PRODUCT_EXCESS: f64 = 2.3 / (1u64 << 53) as f64;

    #[inline(always)]
    fn item<T: Int>(n: &T) -> u64 {
        (n.words().next().unwrap_or(0) as i64 as f64).to_bits()
    }

    #[inline(always)]
    fn integer<T: Int>(item: &u64) -> T {
        T::of((f64::from_bits(*item) + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64)
    }

    #[inline(always)]
    fn gather(table: &[u64], indices: V::Ints) -> Self {
        Self::from_bits(V::Ints::gather(table, indices))
    }

    #[inline(always)]
    fn modulus_at(base: &u64, offsets: V::Ints) -> Self::Modulus {
        Self(Self::splat(*base).0 + V::from_integers(offsets)).modulus()
    }

    #[inline(always)]
    fn modulus(&self) -> Self::Modulus {
        FloatModulus { r: self.0, inverse: self.0.reciprocal() }
    }

    #[inline(always)]
    fn one(_: &Self::Modulus) -> Self {
        Self(V::of(1.0))
    }

    #[inline(always)]
    fn residue(n: V::Ints, m: &Self::Modulus) -> Self {
        Self(m.reduce(V::from_integers(n)))
    }

    /// Since |self·radix| < 2^48·r, `mul` reduces it to less than r·(1/2 + 2.3/32). Adding
    /// n < 0.27·r keeps it below r, so one reduction is enough.
    #[inline(always)]
    fn mul_add_limb(&self, radix: &Self, n: V::Ints, m: &Self::Modulus) -> Self {
        Self(self.mul(radix, m).0 + V::from_integers(n))
    }

    /// A sum of eight residues is below 2^53 and so exact. The total is therefore reduced after
    /// every seven terms.
    #[inline(always)]
    fn sum_of_multiples(n: &[u64], x: &[Self], m: &Self::Modulus) -> Self {
        let mut sum = V::of(0.0);
        for (n, x) in n.chunks(7).zip(x.chunks(7)) {
            let mut part = V::of(0.0);
            for (&n, x) in n.iter().zip(x) {
                part = part + Self::splat(n).mul(x, m).0;
            }
            sum = m.reduce(sum + part);
        }
        Self(sum)
    }

    #[inline(always)]
    fn negative_inverse(n: u32, m: &Self::Modulus) -> Self {
        Self::factor(Self::exponent(Exponent::Cofactor(n), m).to_bits())
    }

    #[inline(always)]
    fn mul(&self, b: &Self, m: &Self::Modulus) -> Self {
        let high = self.0 * b.0;
        Self(m.reduce(high) + self.0.mul_sub(b.0, high))
    }

    #[inline(always)]
    fn add(&self, b: &Self, m: &Self::Modulus) -> Self {
        Self(m.reduce(self.0 + b.0))
    }

    #[inline(always)]
    fn sub(&self, b: &Self, m: &Self::Modulus) -> Self {
        Self(m.reduce(self.0 - b.0))
    }

    #[inline(always)]
    fn negated(&self, _: &Self::Modulus) -> Self {
        Self(V::of(0.0) - self.0)
    }

    /// x/2 or (x + r)/2, whichever is an integer.
    #[inline(always)]
    fn halved(&self, m: &Self::Modulus) -> Self {
        let low_bits = (self.0 + V::of(ROUNDER)).to_bits();
        Self(Self::by_bit(low_bits, 0, Self(self.0 + m.r), *self).0 * V::of(0.5))
    }

    #[inline(always)]
    fn is_one(&self, m: &Self::Modulus) -> Mask {
        self.0.equals(V::of(1.0)) | self.0.equals(V::of(1.0) - m.r)
    }

    #[inline(always)]
    fn equals(&self, b: &Self, m: &Self::Modulus) -> Mask {
        self.sub(b, m).is_blank()
    }

    #[inline(always)]
    fn is_blank(&self) -> Mask {
        self.0.equals(V::of(0.0))
    }

    #[inline(always)]
    fn plain(&self, _: &Self::Modulus) -> Self {
        *self
    }

    #[inline(always)]
    fn size(&self, m: &Self::Modulus) -> V {
        self.0.fraction_of_product(m.inverse).abs()
    }

    /// By the module's comment, a product has |x|/r ≤ 1/2 + r·2.3·2^-53. So it is already the least
    /// representative, unless |x|/r is within r·2.3·2^-53 of 1/2.
    #[inline(always)]
    fn size_of_product(&self, m: &Self::Modulus) -> V {
        (self.0 * m.inverse).abs()
    }

    /// A multiple of r does not change a distance, so self ± b need not be reduced.
    #[inline(always)]
    fn sizes_around(&self, b: &Self, m: &Self::Modulus) -> [V; 2] {
        [Self(self.0 - b.0).size(m), Self(self.0 + b.0).size(m)]
    }

    /// Exponents are stored as integers, not doubles. (r − 1)/k is an integer below 2^50, so two
    /// roundings move it by at most 1/4, and the nearest integer is exact.
    #[inline(always)]
    fn exponent(exponent: Exponent, m: &Self::Modulus) -> Self {
        let even = match exponent {
            Exponent::OddPartAbove => m.r + V::of(1.0),
            _ => m.r - V::of(1.0),
        };
        if let Exponent::Cofactor(k) = exponent {
            return Self::from_bits((even * V::of(1.0 / f64::from(k))).to_integers());
        }
        let bits = even.to_integers();
        let odd = (even / V::from_integers(bits & (V::Ints::splat(0) - bits))).to_integers();
        Self::from_bits(odd >> matches!(exponent, Exponent::HalfOddPart).into())
    }

    #[inline(always)]
    fn length(&self) -> u32 {
        u64::BITS - ladder::union(self.to_bits()).leading_zeros()
    }

    #[inline(always)]
    fn has_bit(&self, bit: u32) -> Mask {
        (self.to_bits() << (63 - bit)).signs()
    }

    /// Tests whether round(n/p)·p = n. The computed n/p errs by less than 1/(4p), so it rounds to
    /// the exact quotient if p divides n.
    #[inline(always)]
    fn has_factor_in(&self, divisors: &TrialDivisors, _: Kernel) -> Mask {
        let mut found = 0;
        for group in &divisors.groups {
            for p in &group.primes {
                let quotient = self.0.mul_add(V::of(p.reciprocal), V::of(ROUNDER)) - V::of(ROUNDER);
                found |= (quotient * V::of(p.value)).equals(self.0);
            }
        }
        found
    }

    fn power(
        _: Kernel,
        moduli: &[Self::Modulus],
        bases: &[Small<Self>],
        exponent: Exponent,
        x: &mut [Self],
    ) {
        ladder::power(moduli, bases, exponent, x);
    }

    fn lucas(_: Kernel, moduli: &[Self::Modulus], p: &[Small<Self>], v: &mut [[Self; 2]]) {
        lucas::ladder(moduli, p, v);
    }
}

impl<V: Reals> LadderOps for Float<V> {
    const FOLDING_BITS: u32 = FLOAT_BITS as u32;
    const IS_FLOAT: bool = true;

    #[inline(always)]
    fn pick(indices: V::Ints, table: &[u64; 8]) -> Self {
        Self::from_bits(indices.pick_high(table))
    }

    #[inline(always)]
    fn integers_of(exponent: Self) -> V::Ints {
        exponent.to_bits()
    }

    #[inline(always)]
    fn by_bit(bits: V::Ints, bit: u32, if_set: Self, if_clear: Self) -> Self {
        Self::from_bits(bits.by_bit(bit, if_set.to_bits(), if_clear.to_bits()))
    }

    #[inline(always)]
    fn integers(m: &Self::Modulus) -> V::Ints {
        m.r.to_integers()
    }

    #[inline(always)]
    fn factor(c: V::Ints) -> Self {
        Self(V::from_integers(c))
    }

    #[inline(always)]
    fn scaled(self, c: Self) -> Self {
        Self(self.0 * c.0)
    }

    #[inline(always)]
    fn reduced(self, m: &Self::Modulus) -> Self {
        Self(m.reduce(self.0))
    }

    #[inline(always)]
    fn short_mul(self, b: Self, m: &Self::Modulus) -> Self {
        Self(m.reduce(self.0 * b.0))
    }
}
