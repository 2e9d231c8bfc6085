//! Products of polynomials, by Karatsuba's method. Coefficients run from the constant up.

mod root;

use num_bigint::BigInt;

pub(super) use root::root;

use crate::arith::modular::{Modulus, Wide, words};

/// The arithmetic of the coefficients.
pub(super) trait Ring {
    type Element: Clone;
    /// Up to this length the plain product is faster.
    const SHORT: usize;

    fn zero(&self) -> Self::Element;

    fn add(&self, a: &mut Self::Element, b: &Self::Element);

    fn sub(&self, a: &mut Self::Element, b: &Self::Element);

    /// Σ a[i]·b[len − 1 − i], for slices of one length.
    fn convolve(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element;
}

pub(super) struct Integers;

impl Ring for Integers {
    type Element = BigInt;
    const SHORT: usize = 1;

    fn zero(&self) -> BigInt {
        BigInt::ZERO
    }

    fn add(&self, a: &mut BigInt, b: &BigInt) {
        *a += b;
    }

    fn sub(&self, a: &mut BigInt, b: &BigInt) {
        *a -= b;
    }

    fn convolve(&self, a: &[BigInt], b: &[BigInt]) -> BigInt {
        a.iter().zip(b.iter().rev()).map(|(a, b)| a * b).sum()
    }
}

impl<const N: usize> Ring for Modulus<N> {
    type Element = Wide<N>;
    const SHORT: usize = 13;

    fn zero(&self) -> Wide<N> {
        Wide::ZERO
    }

    fn add(&self, a: &mut Wide<N>, b: &Wide<N>) {
        words::add_modulo(&mut a.0[..self.len()], &b.0, self.words());
    }

    fn sub(&self, a: &mut Wide<N>, b: &Wide<N>) {
        words::sub_modulo(&mut a.0[..self.len()], &b.0, self.words());
    }

    fn convolve(&self, a: &[Wide<N>], b: &[Wide<N>]) -> Wide<N> {
        self.sum_of_products(a.iter().zip(b.iter().rev()))
    }
}

/// sum ← sum + X^shift·a, as far as sum reaches.
pub(super) fn add_at<R: Ring>(ring: &R, sum: &mut [R::Element], shift: usize, a: &[R::Element]) {
    sum.iter_mut().skip(shift).zip(a).for_each(|(sum, a)| ring.add(sum, a));
}

pub(super) fn product<R: Ring>(ring: &R, a: &[R::Element], b: &[R::Element]) -> Vec<R::Element> {
    let (len, is_square) = ((a.len() + b.len()).saturating_sub(1), std::ptr::eq(a, b));
    let half = a.len().max(b.len()).div_ceil(2);
    if a.len().min(b.len()) <= R::SHORT.max(half) {
        return plain_product(ring, a, b, len);
    }
    let folded = |a: &[R::Element]| {
        let mut sum = a[..half].to_vec();
        add_at(ring, &mut sum, 0, &a[half..]);
        sum
    };
    let (mut whole, high) =
        (product(ring, &a[..half], &b[..half]), product(ring, &a[half..], &b[half..]));
    let (sum, other_sum) = (folded(a), (!is_square).then(|| folded(b)));
    let mut middle = product(ring, &sum, other_sum.as_ref().unwrap_or(&sum));
    for part in [&whole, &high] {
        middle.iter_mut().zip(part).for_each(|(middle, part)| ring.sub(middle, part));
    }
    whole.push(ring.zero());
    whole.extend(high);
    add_at(ring, &mut whole, half, &middle);
    whole
}

/// The first `len` coefficients of a·b. As Mulders showed, it pays to cut past the middle.
fn low_product<R: Ring>(
    ring: &R,
    a: &[R::Element],
    b: &[R::Element],
    len: usize,
) -> Vec<R::Element> {
    let (a, b, cut) = (&a[..len.min(a.len())], &b[..len.min(b.len())], (3 * len).div_ceil(4));
    if a.len().min(b.len()) <= cut.max(3 * R::SHORT) {
        return plain_product(ring, a, b, len);
    }
    let mut low = product(ring, &a[..cut], &b[..cut]);
    low.truncate(len);
    add_at(ring, &mut low, cut, &low_product(ring, &a[cut..], b, len - cut));
    add_at(ring, &mut low, cut, &low_product(ring, a, &b[cut..], len - cut));
    low
}

/// The first `len` coefficients, one by one. A square takes its cross products once.
fn plain_product<R: Ring>(
    ring: &R,
    a: &[R::Element],
    b: &[R::Element],
    len: usize,
) -> Vec<R::Element> {
    let coefficient = |n: usize| {
        let terms = |from: usize, to: usize| match from < to {
            true => ring.convolve(&a[from..to], &b[n + 1 - to..=n - from]),
            false => ring.zero(),
        };
        let from = (n + 1).saturating_sub(b.len());
        if !std::ptr::eq(a, b) {
            return terms(from, a.len().min(n + 1));
        }
        let (cross, mut sum) =
            (terms(from, n.div_ceil(2)), terms(n.div_ceil(2), a.len().min(n / 2 + 1)));
        ring.add(&mut sum, &cross);
        ring.add(&mut sum, &cross);
        sum
    };
    (0..len).map(coefficient).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fast_products_equal_the_definition() {
        let polynomial = |len: usize, seed: u32| -> Vec<BigInt> {
            (1..=len as u32).map(|i| (i.wrapping_mul(seed) as i32).into()).collect()
        };
        for (m, n) in (1..24).flat_map(|m| (1..24).map(move |n| (m, n))) {
            let (a, b) = (polynomial(m, 0x9e37_79b9), polynomial(n, 0x85eb_ca6b));
            let mut plain = vec![BigInt::ZERO; m + n - 1];
            (0..m * n).for_each(|i| plain[i / n + i % n] += &a[i / n] * &b[i % n]);
            assert_eq!(product(&Integers, &a, &b), plain);
            assert_eq!(low_product(&Integers, &a, &b, m.max(n)), plain[..m.max(n)]);
            assert_eq!(product(&Integers, &a, &a), product(&Integers, &a, &a.clone()));
        }
    }
}
