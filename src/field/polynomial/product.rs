//! Polynomial multiplication. It uses the ring's own fast method if that applies, the schoolbook
//! method for short polynomials, and Karatsuba's method otherwise.

use crate::field::traits::Ring;

/// Sets sum ← sum + X^shift·a, dropping any terms past the end of `sum`.
pub(crate) fn add_at<R: Ring>(ring: &R, sum: &mut [R::Element], shift: usize, a: &[R::Element]) {
    sum.iter_mut().skip(shift).zip(a).for_each(|(sum, a)| ring.add_to(sum, a));
}

/// Sets difference ← difference − X^shift·a, dropping any terms past the end of `difference`.
pub(crate) fn subtract_at<R: Ring>(
    ring: &R,
    difference: &mut [R::Element],
    shift: usize,
    a: &[R::Element],
) {
    difference
        .iter_mut()
        .skip(shift)
        .zip(a)
        .for_each(|(difference, a)| ring.subtract_from(difference, a));
}

/// Returns a·b. If `a` and `b` are the same slice, a faster squaring is used.
pub(crate) fn product<R: Ring>(ring: &R, a: &[R::Element], b: &[R::Element]) -> Vec<R::Element> {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if short.is_empty() {
        return Vec::new();
    }
    let len = long.len() + short.len() - 1;
    if let Some(product) = ring.long_product(long, short) {
        return product;
    }
    if short.len() <= R::SHORT_POLYNOMIAL {
        return low_product(ring, long, short, len);
    }
    let half = long.len().div_ceil(2);
    if short.len() > half {
        return by_karatsuba(ring, long, short, half);
    }
    let mut whole = product(ring, &long[..half], short);
    whole.resize(len, ring.zero());
    add_at(ring, &mut whole, half, &product(ring, &long[half..], short));
    whole
}

/// One step of Karatsuba's method. With a = a₀ + X^half·a₁ and b likewise, the middle term of a·b
/// is (a₀ + a₁)(b₀ + b₁) − a₀b₀ − a₁b₁.
fn by_karatsuba<R: Ring>(
    ring: &R,
    a: &[R::Element],
    b: &[R::Element],
    half: usize,
) -> Vec<R::Element> {
    let sum_of_halves = |a: &[R::Element]| {
        let mut sum = a[..half].to_vec();
        add_at(ring, &mut sum, 0, &a[half..]);
        sum
    };
    let low = product(ring, &a[..half], &b[..half]);
    let high = product(ring, &a[half..], &b[half..]);
    let sum_of_a = sum_of_halves(a);
    let sum_of_b = (!std::ptr::eq(a, b)).then(|| sum_of_halves(b));
    let mut middle = product(ring, &sum_of_a, sum_of_b.as_ref().unwrap_or(&sum_of_a));
    subtract_at(ring, &mut middle, 0, &low);
    subtract_at(ring, &mut middle, 0, &high);
    let mut whole = low;
    whole.push(ring.zero());
    whole.extend(high);
    add_at(ring, &mut whole, half, &middle);
    whole
}

/// Returns the first `len` coefficients of a·b, by the schoolbook method. For a square, each cross
/// product is computed once and doubled.
pub(super) fn low_product<R: Ring>(
    ring: &R,
    a: &[R::Element],
    b: &[R::Element],
    len: usize,
) -> Vec<R::Element> {
    let coefficient = |n: usize| {
        // Σ a_i·b_(n−i) over i in `from..to`.
        let terms = |from: usize, to: usize| match from < to {
            true => ring.convolution(&a[from..to], &b[n + 1 - to..=n - from]),
            false => ring.zero(),
        };
        let from = (n + 1).saturating_sub(b.len());
        if !std::ptr::eq(a, b) {
            return terms(from, a.len().min(n + 1));
        }
        let mut sum = ring.double(&terms(from, n.div_ceil(2)));
        if n.is_multiple_of(2) && n / 2 < a.len() {
            ring.add_to(&mut sum, &ring.square(&a[n / 2]));
        }
        sum
    };
    (0..len).map(coefficient).collect()
}
