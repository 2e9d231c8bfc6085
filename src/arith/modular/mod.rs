//! Arithmetic modulo one odd multi-word number, on fixed-capacity arrays of words.
//!
//! x is stored in Montgomery form, as x·2^(64·len) mod n, where n has `len` words. The arithmetic
//! does not allocate, and does not run in constant time.

mod product;
pub(crate) mod words;

use num_bigint::{BigInt, BigUint};

pub(crate) use product::{add_row, mul_add, square_product, unrolled_for};
pub(crate) use words::{LONG, MEDIUM, SHORT};

use super::integer::{Int, word_inverse};

/// Evaluates `$work` with the constant `$capacity` set to the smallest of `SHORT`, `MEDIUM` and
/// `LONG` words that holds `$bits` bits.
macro_rules! with_capacity {
    ($bits:expr, $capacity:ident => $work:expr) => {{
        use $crate::arith::modular::{LONG, MEDIUM, SHORT};
        let words = u64::div_ceil($bits, 64) as usize;
        if words <= SHORT {
            const $capacity: usize = SHORT;
            $work
        } else if words <= MEDIUM {
            const $capacity: usize = MEDIUM;
            $work
        } else {
            const $capacity: usize = LONG;
            $work
        }
    }};
}
pub(crate) use with_capacity;

/// x^e mod an odd n > 1.
pub(crate) fn power(x: &BigUint, e: &BigUint, n: &BigUint) -> BigUint {
    with_capacity!(n.bits(), N => {
        let m = Modulus::<N>::of(n);
        m.integer(&m.power(&m.residue_of(&(x % n)), &e.to_u64_digits()))
    })
}

/// A square root of x modulo an odd prime p, if there is one.
///
/// For p ≡ 3 (mod 4) the root is x^((p+1)/4). Otherwise this uses Müller's method: choose c so that
/// P² − 4 is a non-residue, where P = x·c² − 2. Then the term V_((p−1)/4) of the Lucas sequence
/// with parameter P is ±c·√x. Unlike Tonelli-Shanks, the cost does not grow with the power of 2 in
/// p − 1.
pub(crate) fn sqrt(x: &BigUint, p: &BigUint) -> Option<BigUint> {
    let x = x % p;
    if x == BigUint::ZERO || p.bit(1) {
        return Some(power(&x, &((p + 1u8) >> 2u8), p)).filter(|root| root * root % p == x);
    }
    let is_square = |x: &BigUint| power(x, &(p >> 1u8), p) != p - 1u8;
    let c = is_square(&x).then(|| (1u32..).find(|&c| !is_square(&(&x * c * c + p - 4u8))))??;
    with_capacity!(p.bits(), N => {
        let m = Modulus::<N>::of(p);
        let two = m.add(&m.one, &m.one);
        let first = m.sub(&m.residue_of(&(&x * c * c % p)), &two);
        let (v, _) = (2..p.bits()).rev().fold((two, first), |(v, next), bit| {
            let odd = m.sub(&m.mul(&v, &next), &first);
            let even = m.sub(&m.square(if p.bit(bit) { &next } else { &v }), &two);
            if p.bit(bit) { (odd, even) } else { (even, odd) }
        });
        Some(m.integer(&v) * BigUint::from(c).modinv(p)? % p)
    })
}

/// A number of up to `N` words, least significant first. The methods of [`Modulus`] take and return
/// Montgomery form, except where they call a number *plain*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wide<const N: usize>(pub [u64; N]);

impl<const N: usize> Wide<N> {
    pub const ZERO: Self = Self([0; N]);

    pub fn of(words: impl Iterator<Item = u64>) -> Self {
        let mut wide = Self::ZERO;
        words.enumerate().for_each(|(i, word)| wide.0[i] = word);
        wide
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Modulus<const N: usize> {
    pub n: Wide<N>,
    pub one: Wide<N>,
    /// 1/n mod 2^64.
    pub inverse: u64,
    len: usize,
}

impl<const N: usize> Modulus<N> {
    /// n must be odd and above 1.
    pub fn new(n: &Wide<N>) -> Self {
        debug_assert!(n.0[0] % 2 == 1 && words::bits(&n.0) > 1, "the modulus is odd and above 1");
        let len = words::trimmed(&n.0).len().max(SHORT);
        let mut m = Self { n: *n, one: Wide::ZERO, inverse: word_inverse(n.0[0]), len };
        let len = m.len();
        if len == SHORT {
            let n = u128::from(n.0[1]) << 64 | u128::from(n.0[0]);
            let one = n.wrapping_neg() % n;
            m.one.0[..SHORT].copy_from_slice(&[one as u64, (one >> 64) as u64]);
        } else {
            words::power_of_two(&mut m.one.0[..len], 64 * len as u32, &n.0[..len]);
        }
        m
    }

    pub fn of(n: &BigUint) -> Self {
        Self::new(&Wide::of(n.iter_u64_digits()))
    }

    /// The number of words in use, at least `SHORT`.
    #[inline(always)]
    pub fn len(&self) -> usize {
        if N == SHORT { SHORT } else { self.len.min(N) }
    }

    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.n.0[..self.len()]
    }

    /// x·c, for a plain c of up to [`words::FACTOR_BITS`] bits.
    pub fn scaled(&self, x: &Wide<N>, c: u64) -> Wide<N> {
        let mut product = *x;
        words::scale(&mut product.0[..self.len()], c, self.words());
        product
    }

    /// Converts a plain integer below n to Montgomery form.
    pub fn residue(&self, x: &Wide<N>) -> Wide<N> {
        debug_assert!(x.0.iter().rev().lt(self.n.0.iter().rev()), "the integer is reduced");
        let mut residue = *x;
        words::shift_modulo(&mut residue.0[..self.len()], 64 * self.len() as u32, self.words());
        residue
    }

    pub fn residue_of(&self, x: &BigUint) -> Wide<N> {
        self.residue(&Wide::of(x.iter_u64_digits()))
    }

    pub fn integer(&self, x: &Wide<N>) -> BigUint {
        BigInt::from_words(words::trimmed(&self.plain(x).0)).into_parts().1
    }

    /// 1/x, for a prime n.
    pub fn inverse(&self, x: &Wide<N>) -> Wide<N> {
        let mut exponent = self.n;
        words::sub(&mut exponent.0, &Wide::<N>::of([2].into_iter()).0);
        self.power(x, &exponent.0)
    }

    /// Converts from Montgomery form to the plain integer in 0..n.
    #[inline]
    pub fn plain(&self, x: &Wide<N>) -> Wide<N> {
        self.mul(x, &Wide::of([1].into_iter()))
    }

    #[inline]
    pub fn mul(&self, a: &Wide<N>, b: &Wide<N>) -> Wide<N> {
        let mut product = *a;
        product::mul(&mut product.0, &b.0, self.words(), self.inverse);
        product
    }

    /// Σ a·b, with one Montgomery reduction. Its final correction is linear in the number of pairs.
    pub fn sum_of_products<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Wide<N>, &'a Wide<N>)>,
    ) -> Wide<N> {
        let mut sum = Wide::ZERO;
        product::sum(
            &mut sum.0,
            &mut pairs.map(|(a, b)| (&a.0[..], &b.0[..])),
            self.words(),
            self.inverse,
        );
        sum
    }

    #[inline]
    pub fn square(&self, a: &Wide<N>) -> Wide<N> {
        let mut square = *a;
        self.square_in_place(&mut square);
        square
    }

    #[inline]
    pub fn square_in_place(&self, a: &mut Wide<N>) {
        product::square(&mut a.0, self.words(), self.inverse);
    }

    #[inline]
    pub fn add(&self, a: &Wide<N>, b: &Wide<N>) -> Wide<N> {
        let mut sum = *a;
        words::add_modulo(&mut sum.0[..self.len()], &b.0, self.words());
        sum
    }

    #[inline]
    pub fn sub(&self, a: &Wide<N>, b: &Wide<N>) -> Wide<N> {
        let mut difference = *a;
        words::sub_modulo(&mut difference.0[..self.len()], &b.0, self.words());
        difference
    }

    pub fn halved(&self, x: &Wide<N>) -> Wide<N> {
        let mut half = *x;
        let words = &mut half.0[..self.len()];
        let carry = x.0[0] % 2 == 1 && words::add(words, self.words());
        words::shift_right(words, 1);
        words[self.len() - 1] |= u64::from(carry) << 63;
        half
    }

    /// x^e, by fixed 4-bit windows.
    pub fn power(&self, x: &Wide<N>, e: &[u64]) -> Wide<N> {
        let mut table = [self.one; 16];
        for digit in 1..16 {
            table[digit] = self.mul(&table[digit - 1], x);
        }
        let mut power = self.one;
        for window in (0..words::bits(e).div_ceil(4)).rev() {
            (0..4).for_each(|_| self.square_in_place(&mut power));
            power = self.mul(&power, &table[words::field(e, 4 * window, 4) as usize]);
        }
        power
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::random::Random;

    #[test]
    fn products_equal_biguints_at_every_length() {
        let mut random = Random::new(1, 0);
        for bits in (1..=18).flat_map(|words| [64 * words - 1, 64 * words, 64 * words + 1]) {
            let top = BigUint::from(1u8) << bits;
            for n in [&top - 1u8, &top / 2u8 + 1u8, random.below(&top) | BigUint::from(3u8)] {
                with_capacity!(bits, N => {
                    let (m, values) = (Modulus::<N>::of(&n), [&n - 1u8, random.below(&n), BigUint::ZERO]);
                    let residues = values.each_ref().map(|x| m.residue_of(x));
                    let sum = m.sum_of_products(residues.iter().zip(&residues).cycle().take(39));
                    assert_eq!(m.integer(&sum), values.iter().map(|x| x * x * 13u8).sum::<BigUint>() % &n);
                    assert_eq!(power(&values[1], &values[0], &n), values[1].modpow(&values[0], &n));
                });
            }
        }
    }

    #[test]
    fn exactly_the_squares_have_a_square_root() {
        for p in primal::Primes::all().skip(1).take(60).chain([257, 12_289]) {
            let squares = std::collections::BTreeSet::from_iter((0..p).map(|x| x * x % p));
            for x in 0..p.min(300) {
                let square = sqrt(&x.into(), &p.into()).map(|root| root.pow(2) % p);
                assert_eq!(square, squares.contains(&x).then(|| x.into()), "{x} mod {p}");
            }
        }
    }
}
