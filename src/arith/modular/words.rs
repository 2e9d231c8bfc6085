//! Multi-precision arithmetic on slices of 64-bit words, least significant first.

/// The three array capacities that the code is compiled for, in words. `LONG` holds the largest
/// number that the input parser accepts.
pub(crate) const SHORT: usize = 2;
pub(crate) const MEDIUM: usize = 16;
pub(crate) const LONG: usize = 257;

/// The maximum bit length of the multiplier c in [`scale`].
pub(crate) const FACTOR_BITS: u32 = 48;

/// x without its leading zero words.
#[inline]
pub(crate) fn trimmed(x: &[u64]) -> &[u64] {
    &x[..x.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1)]
}

#[inline]
pub(crate) fn bits(x: &[u64]) -> u32 {
    let x = trimmed(x);
    x.last().map_or(0, |top| 64 * x.len() as u32 - top.leading_zeros())
}

/// x must not be 0.
#[inline]
pub(crate) fn trailing_zeros(x: &[u64]) -> u32 {
    let lowest = x.iter().position(|&word| word != 0).expect("x is not 0");
    64 * lowest as u32 + x[lowest].trailing_zeros()
}

/// The `width` ≤ 64 bits of x from bit `start` up. Bits past the end are 0.
#[inline]
pub(crate) fn field(x: &[u64], start: u32, width: u32) -> u64 {
    let word = |i: usize| u128::from(x.get(start as usize / 64 + i).copied().unwrap_or(0));
    ((word(1) << 64 | word(0)) >> (start % 64)) as u64 & u64::MAX >> (64 - width)
}

#[inline]
pub(crate) fn shift_right(x: &mut [u64], bits: u32) {
    for i in 0..x.len() {
        x[i] = field(x, 64 * i as u32 + bits, 64);
    }
}

/// Sets x ← x + y, and returns the carry. y must be at least as long as x.
#[inline(always)]
pub(crate) fn add(x: &mut [u64], y: &[u64]) -> bool {
    debug_assert!(y.len() >= x.len());
    x.iter_mut().zip(y).fold(false, |carry, (x, &y)| {
        let (sum, first) = x.overflowing_add(y);
        let (sum, second) = sum.overflowing_add(carry.into());
        *x = sum;
        first | second
    })
}

/// Sets x ← x − y, and returns the borrow. y must be at least as long as x.
#[inline(always)]
pub(crate) fn sub(x: &mut [u64], y: &[u64]) -> bool {
    debug_assert!(y.len() >= x.len());
    x.iter_mut().zip(y).fold(false, |borrow, (x, &y)| {
        let (difference, first) = x.overflowing_sub(y);
        let (difference, second) = difference.overflowing_sub(borrow.into());
        *x = difference;
        first | second
    })
}

/// Sets x ← x + c, and returns the carry.
#[inline]
pub(crate) fn add_word(x: &mut [u64], mut c: u64) -> bool {
    for word in x {
        let (sum, carry) = word.overflowing_add(c);
        (*word, c) = (sum, carry.into());
        if !carry {
            return false;
        }
    }
    true
}

/// Sets x ← x/d, where d is odd and divides x, and `inverse` is 1/d mod 2^64.
#[inline]
pub(crate) fn divide_exactly(x: &mut [u64], d: u64, inverse: u64) {
    debug_assert_eq!(d.wrapping_mul(inverse), 1);
    x.iter_mut().fold(0, |carry, word| {
        let (low, borrow) = word.overflowing_sub(carry);
        *word = low.wrapping_mul(inverse);
        ((u128::from(*word) * u128::from(d)) >> 64) as u64 + u64::from(borrow)
    });
}

#[inline(always)]
fn is_below(x: &[u64], n: &[u64]) -> bool {
    x.iter().rev().lt(n.iter().rev())
}

/// Sets x ← (x + top·2^(64·len)) mod n, where x has `len` words. It subtracts n repeatedly, so the
/// quotient must be small.
#[inline(always)]
pub(crate) fn reduce(x: &mut [u64], mut top: u64, n: &[u64]) {
    while top > 0 || !is_below(x, n) {
        top -= u64::from(sub(x, n));
    }
}

#[inline(always)]
pub(crate) fn add_modulo(x: &mut [u64], y: &[u64], n: &[u64]) {
    let carry = add(x, y);
    reduce(x, carry.into(), n);
}

#[inline(always)]
pub(crate) fn sub_modulo(x: &mut [u64], y: &[u64], n: &[u64]) {
    if sub(x, y) {
        add(x, n);
    }
}

/// x ← n − x, as !x + n + 1.
pub(crate) fn negate(x: &mut [u64], n: &[u64]) {
    x.iter_mut().for_each(|word| *word = !*word);
    add(x, n);
    add_word(x, 1);
}

/// x/n for x ≤ n, with an absolute error below 2^-50. The slices must have the same length, at
/// least 2. If it is more, the top word of n must not be 0.
#[inline]
pub(crate) fn ratio(x: &[u64], n: &[u64]) -> f64 {
    debug_assert!(x.len() == n.len() && (n.len() == 2 || n[n.len() - 1] != 0));
    let top = |x: &[u64]| u128::from(x[x.len() - 1]) << 64 | u128::from(x[x.len() - 2]);
    let shift = 65u32.saturating_sub(top(n).leading_zeros());
    (top(x) >> shift) as i64 as f64 / (top(n) >> shift) as i64 as f64
}

/// x ← x·c mod n. The floating-point quotient is too low by at most 2, which subtraction corrects.
#[inline]
pub(crate) fn scale(x: &mut [u64], c: u64, n: &[u64]) {
    debug_assert!(c <= 1 << FACTOR_BITS, "the estimate of the quotient holds");
    let quotient = ((ratio(x, n) - 1.0 / (1u64 << 49) as f64) * c as i64 as f64) as i64 as u64;
    let top = x.iter_mut().zip(n).fold(0, |carry: i128, (word, &n)| {
        let product = |a: u64, b: u64| (u128::from(a) * u128::from(b)) as i128;
        let sum = carry + product(*word, c) - product(n, quotient);
        *word = sum as u64;
        sum >> 64
    });
    reduce(x, top as u64, n);
}

/// x ← x·2^bits mod n.
#[inline]
pub(crate) fn shift_modulo(x: &mut [u64], mut bits: u32, n: &[u64]) {
    while bits > 0 {
        let step = bits.min(FACTOR_BITS);
        scale(x, 1 << step, n);
        bits -= step;
    }
}

/// x ← 2^e mod n.
#[inline]
pub(crate) fn power_of_two(x: &mut [u64], e: u32, n: &[u64]) {
    let start = e.min(bits(n) - 1);
    for (i, word) in (0..).zip(&mut *x) {
        *word = u64::from(i == start / 64) << (start % 64);
    }
    shift_modulo(x, e - start, n);
}
