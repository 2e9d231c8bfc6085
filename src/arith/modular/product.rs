//! Montgomery multiplication on slices of words. It computes the full product row by row, and then
//! adds multiples of n to cancel the low half one word at a time.

use super::words::{self, LONG, SHORT};

/// Runs `$body` for each `$i` in `0..$count`. If the constant `$unrolled` is not 0, it must equal
/// `$count`, and the loop is fully unrolled. The compiler does not do this itself for nested loops
/// whose inner length varies.
macro_rules! unrolled_for {
    ($i:ident < $count:expr, $unrolled:expr, $body:block) => {
        if const { $unrolled == 0 } {
            for $i in 0..$count $body
        } else {
            unrolled_for!(@ $i, $unrolled, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17
                18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37);
        }
    };
    (@ $i:ident, $unrolled:expr, $body:block, $($index:literal)*) => {
        const { assert!($unrolled <= 38) };
        $(if const { $index < $unrolled } {
            let $i: usize = $index;
            $body
        })*
    };
}
pub(crate) use unrolled_for;

/// Computes a·b + c + carry, which fits in two words. Returns the low word, and stores the high
/// word in `carry`.
#[inline(always)]
pub(crate) fn mul_add(a: u64, b: u64, c: u64, carry: &mut u64) -> u64 {
    let sum = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(*carry);
    *carry = (sum >> 64) as u64;
    sum as u64
}

/// Sets t ← t + a·b, and returns the carry word.
#[inline(always)]
pub(crate) fn add_row(t: &mut [u64], a: &[u64], b: u64) -> u64 {
    let mut carry = 0;
    for (t, &a) in t.iter_mut().zip(a) {
        *t = mul_add(a, b, *t, &mut carry);
    }
    carry
}

/// Sets t ← a·b. t must be zero on entry, and twice as long as a. `LEN` is the length of a and b,
/// or 0 if that is only known at run time.
#[inline(always)]
fn product<const LEN: usize>(t: &mut [u64], a: &[u64], b: &[u64]) {
    unrolled_for!(i < a.len(), LEN, {
        t[i + a.len()] = add_row(&mut t[i..i + a.len()], a, b[i]);
    });
}

/// Sets t ← a², with the same requirements as `product`. Each cross product is computed once and
/// doubled.
#[inline(always)]
pub(crate) fn square_product<const LEN: usize>(t: &mut [u64], a: &[u64]) {
    unrolled_for!(i < a.len(), LEN, {
        t[i + a.len()] = add_row(&mut t[2 * i + 1..i + a.len()], &a[i + 1..], a[i]);
    });
    let (mut shifted_out, mut carry) = (0, 0);
    for ([low, high], &a) in t.as_chunks_mut().0.iter_mut().zip(a) {
        let doubled = (*low << 1 | shifted_out, *high << 1 | *low >> 63);
        shifted_out = *high >> 63;
        *low = mul_add(a, a, doubled.0, &mut carry);
        *high = mul_add(0, 0, doubled.1, &mut carry);
    }
}

/// Montgomery reduction: sets out ← (t + top·2^(128·len))/2^(64·len) mod n, where n has `len`
/// words.
#[inline(always)]
fn reduce<const LEN: usize>(out: &mut [u64], t: &mut [u64], top: u64, n: &[u64], inverse: u64) {
    let mut overflow = 0;
    unrolled_for!(i < n.len(), LEN, {
        let multiple = t[i].wrapping_mul(inverse.wrapping_neg());
        let carry = add_row(&mut t[i..i + n.len()], n, multiple);
        t[i + n.len()] = mul_add(carry, 1, t[i + n.len()], &mut overflow);
    });
    out.copy_from_slice(&t[n.len()..]);
    words::reduce(out, top + overflow, n);
}

/// Moduli of up to this many words (1,536 bits) use a smaller scratch buffer than the longest ones.
const MID_LEN: usize = 24;

/// Binds `$len` to the length of n, and `$t` to a slice of twice as many zeros on the stack.
macro_rules! with_scratch {
    ($t:ident, $len:ident, $LEN:ident, $n:ident) => {
        let (mut short, mut mid, mut long);
        // Zeroing the largest buffer would take much of the time of a medium multiplication.
        let ($len, $t): (_, &mut [u64]) = if $LEN == 0 && $n.len() <= MID_LEN {
            mid = [0; 2 * MID_LEN];
            ($n.len(), &mut mid[..2 * $n.len()])
        } else if $LEN == 0 {
            long = [0; 2 * LONG];
            ($n.len(), &mut long[..2 * $n.len()])
        } else {
            short = [[0; $LEN]; 2];
            ($LEN, short.as_flattened_mut())
        };
    };
}

#[inline(always)]
fn mul_of<const LEN: usize>(x: &mut [u64], y: &[u64], n: &[u64], inverse: u64) {
    with_scratch!(t, len, LEN, n);
    product::<LEN>(t, &x[..len], &y[..len]);
    reduce::<LEN>(&mut x[..len], t, 0, &n[..len], inverse);
}

#[inline(always)]
fn square_of<const LEN: usize>(x: &mut [u64], n: &[u64], inverse: u64) {
    with_scratch!(t, len, LEN, n);
    square_product::<LEN>(t, &x[..len]);
    reduce::<LEN>(&mut x[..len], t, 0, &n[..len], inverse);
}

/// Pairs of slices of words.
type Pairs<'a, 'b> = dyn Iterator<Item = (&'b [u64], &'b [u64])> + 'a;

#[inline(always)]
fn sum_of<const LEN: usize>(out: &mut [u64], pairs: &mut Pairs, n: &[u64], inverse: u64) {
    with_scratch!(sum, len, LEN, n);
    with_scratch!(t, _len, LEN, n);
    let mut top = 0;
    for (a, b) in pairs {
        t.fill(0);
        product::<LEN>(t, &a[..len], &b[..len]);
        top += u64::from(words::add(sum, t));
    }
    reduce::<LEN>(&mut out[..len], sum, top, &n[..len], inverse);
}

/// Calls a function with the number of words in n as its const parameter, or with 0 if n has more
/// than 12 words (768 bits).
macro_rules! by_length {
    ($n:ident, $function:ident $arguments:tt) => {
        by_length!($n, $function $arguments, 2 3 4 5 6 7 8 9 10 11 12)
    };
    ($n:ident, $function:ident $arguments:tt, $($len:literal)*) => {
        match $n.len() {
            $($len => $function::<$len> $arguments,)*
            _ => $function::<0> $arguments,
        }
    };
}

/// Sets x ← x·y/2^(64·len) mod n, where n has `len` words and `inverse` is 1/n mod 2^64.
#[inline(always)]
pub(super) fn mul<const N: usize>(x: &mut [u64; N], y: &[u64], n: &[u64], inverse: u64) {
    #[inline(never)]
    fn any(x: &mut [u64], y: &[u64], n: &[u64], inverse: u64) {
        by_length!(n, mul_of(x, y, n, inverse));
    }
    if N == SHORT { mul_of::<SHORT>(x, y, n, inverse) } else { any(x, y, n, inverse) }
}

/// Sets x ← x²/2^(64·len) mod n. It is [`mul`] with y = x.
#[inline(always)]
pub(super) fn square<const N: usize>(x: &mut [u64; N], n: &[u64], inverse: u64) {
    #[inline(never)]
    fn any(x: &mut [u64], n: &[u64], inverse: u64) {
        by_length!(n, square_of(x, n, inverse));
    }
    if N == SHORT { square_of::<SHORT>(x, n, inverse) } else { any(x, n, inverse) }
}

/// Sets out ← (Σ a·b)/2^(64·len) mod n over a few pairs (a, b), with a single Montgomery reduction.
pub(super) fn sum(out: &mut [u64], pairs: &mut Pairs, n: &[u64], inverse: u64) {
    by_length!(n, sum_of(out, pairs, n, inverse));
}
