//! Long numbers as slices of words, from the least significant up.
//!
//! A Montgomery product is summed column by column, with the multiples of n that clear the low
//! columns taken in as it goes. A column then stays in three registers.

/// The longest plain factor of [`scale`].
pub(crate) const FACTOR_BITS: u32 = 48;

/// Runs `$body` for each `$column` below `$count`. Where the constant `$unrolled` is not 0 it is
/// that count, and the loop is unrolled: the compiler will not do so for a triangle of products.
macro_rules! for_each_column {
    ($column:ident < $count:expr, $unrolled:expr, $body:block) => {
        if const { $unrolled == 0 } {
            for $column in 0..$count $body
        } else {
            for_each_column!(@ $column, $unrolled, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17
                18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37);
        }
    };
    (@ $column:ident, $unrolled:expr, $body:block, $($index:literal)*) => {
        const { assert!($unrolled <= 38) };
        $(if const { $index < $unrolled } {
            let $column: usize = $index;
            $body
        })*
    };
}
pub(crate) use for_each_column;

/// Without the zeros on top.
#[inline]
pub(crate) fn trimmed(x: &[u64]) -> &[u64] {
    &x[..x.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1)]
}

#[inline]
pub(crate) fn bits(x: &[u64]) -> u32 {
    let x = trimmed(x);
    x.last().map_or(0, |top| 64 * x.len() as u32 - top.leading_zeros())
}

/// For x > 0.
#[inline]
pub(crate) fn trailing_zeros(x: &[u64]) -> u32 {
    let lowest = x.iter().position(|&word| word != 0).expect("x is not 0");
    64 * lowest as u32 + x[lowest].trailing_zeros()
}

/// The `width` ≤ 64 bits from bit `start` up.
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

/// x ← x + y, and the carry. y is at least as long.
#[inline(always)]
pub(crate) fn add(x: &mut [u64], y: &[u64]) -> bool {
    x.iter_mut().zip(y).fold(false, |carry, (x, &y)| {
        let (sum, first) = x.overflowing_add(y);
        let (sum, second) = sum.overflowing_add(carry.into());
        *x = sum;
        first | second
    })
}

/// x ← x − y, and the borrow. y is at least as long.
#[inline(always)]
pub(crate) fn sub(x: &mut [u64], y: &[u64]) -> bool {
    x.iter_mut().zip(y).fold(false, |borrow, (x, &y)| {
        let (difference, first) = x.overflowing_sub(y);
        let (difference, second) = difference.overflowing_sub(borrow.into());
        *x = difference;
        first | second
    })
}

/// x ← x + c, and the carry.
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

/// x ← x/d, where the odd d divides x and has this inverse mod 2^64.
#[inline]
pub(crate) fn divide_exactly(x: &mut [u64], d: u64, inverse: u64) {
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

/// x ← (x + top·2^(64·len)) mod n, for a small multiple of n.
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

/// x ← n − x, which is the complement of x, plus n + 1.
pub(crate) fn negate(x: &mut [u64], n: &[u64]) {
    x.iter_mut().for_each(|word| *word = !*word);
    add(x, n);
    add_word(x, 1);
}

/// x/n for x ≤ n, to an absolute error below 2^-50. They have one length, of two words or more,
/// and n fills all of it unless it is two.
#[inline]
pub(crate) fn ratio(x: &[u64], n: &[u64]) -> f64 {
    let top = |x: &[u64]| u128::from(x[x.len() - 1]) << 64 | u128::from(x[x.len() - 2]);
    let shift = 65u32.saturating_sub(top(n).leading_zeros());
    (top(x) >> shift) as i64 as f64 / (top(n) >> shift) as i64 as f64
}

/// x ← x·c mod n. The quotient is estimated from below, to within 2, and then mended exactly.
#[inline]
pub(crate) fn scale(x: &mut [u64], c: u64, n: &[u64]) {
    let quotient = (ratio(x, n) * c as i64 as f64 - 0.5) as i64 as u64;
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

/// The sum of a column, in three words.
#[derive(Clone, Copy, Default)]
struct Column {
    low: u128,
    top: u64,
}

impl Column {
    #[inline(always)]
    fn add(&mut self, other: Self) {
        let (low, carry) = self.low.overflowing_add(other.low);
        *self = Self { low, top: self.top.wrapping_add(other.top).wrapping_add(carry.into()) };
    }

    #[inline(always)]
    fn add_product(&mut self, a: u64, b: u64) {
        self.add(Self { low: u128::from(a) * u128::from(b), top: 0 });
    }

    /// Adds a[i]·b[column − i] for each i of a range.
    #[inline(always)]
    fn add_products(&mut self, a: &[u64], b: &[u64], column: usize, from: usize, to: usize) {
        for (&a, &b) in a[from..to].iter().zip(b[column + 1 - to..column + 1 - from].iter().rev()) {
            self.add_product(a, b);
        }
    }

    /// Takes in the multiples of n, and moves on to the next column. `out` holds their factors
    /// until the high columns put the result in their place.
    #[inline(always)]
    fn finish(&mut self, column: usize, out: &mut [u64], n: &[u64], inverse: u64) {
        let len = n.len();
        self.add_products(out, n, column, (column + 1).saturating_sub(len), column.min(len));
        if column < len {
            out[column] = (self.low as u64).wrapping_mul(inverse.wrapping_neg());
            self.add_product(out[column], n[0]);
        } else {
            out[column - len] = self.low as u64;
        }
        *self = Self { low: self.low >> 64 | u128::from(self.top) << 64, top: 0 };
    }
}

/// `LEN` is the length of n, or 0 for any.
#[inline(always)]
fn mul_of<const LEN: usize>(out: &mut [u64], a: &[u64], b: &[u64], n: &[u64], inverse: u64) {
    let len = if LEN == 0 { n.len() } else { LEN };
    let (out, a, b, n, mut sum) = (&mut out[..len], &a[..len], &b[..len], &n[..len], Column::default());
    for_each_column!(column < 2 * len, 2 * LEN, {
        sum.add_products(a, b, column, (column + 1).saturating_sub(len), (column + 1).min(len));
        sum.finish(column, out, n, inverse);
    });
    reduce(out, sum.low as u64, n);
}

#[inline(always)]
fn square_of<const LEN: usize>(out: &mut [u64], a: &[u64], n: &[u64], inverse: u64) {
    let len = if LEN == 0 { n.len() } else { LEN };
    let (out, a, n, mut sum) = (&mut out[..len], &a[..len], &n[..len], Column::default());
    for_each_column!(column < 2 * len, 2 * LEN, {
        let mut cross = Column::default();
        cross.add_products(a, a, column, (column + 1).saturating_sub(len), column.div_ceil(2));
        sum.add(cross);
        sum.add(cross);
        if column % 2 == 0 {
            sum.add_product(a[column / 2], a[column / 2]);
        }
        sum.finish(column, out, n, inverse);
    });
    reduce(out, sum.low as u64, n);
}

/// Calls a function with the length of n as a constant, up to 640 bits.
macro_rules! by_length {
    ($n:ident, $function:ident $arguments:tt) => {
        by_length!($n, $function $arguments, 2 3 4 5 6 7 8 9 10)
    };
    ($n:ident, $function:ident $arguments:tt, $($len:literal)*) => {
        match $n.len() {
            $($len => $function::<$len> $arguments,)*
            _ => $function::<0> $arguments,
        }
    };
}

/// out ← a·b/2^(64·len) mod n, where n has at most `N` words and this inverse mod 2^64.
#[inline(always)]
pub(crate) fn mul<const N: usize>(out: &mut [u64], a: &[u64], b: &[u64], n: &[u64], inverse: u64) {
    #[inline(never)]
    fn any(out: &mut [u64], a: &[u64], b: &[u64], n: &[u64], inverse: u64) {
        by_length!(n, mul_of(out, a, b, n, inverse));
    }
    if N == 2 { mul_of::<2>(out, a, b, n, inverse) } else { any(out, a, b, n, inverse) }
}

/// As [`mul`], with b = a.
#[inline(always)]
pub(crate) fn square<const N: usize>(out: &mut [u64], a: &[u64], n: &[u64], inverse: u64) {
    #[inline(never)]
    fn any(out: &mut [u64], a: &[u64], n: &[u64], inverse: u64) {
        by_length!(n, square_of(out, a, n, inverse));
    }
    if N == 2 { mul_of::<2>(out, a, a, n, inverse) } else { any(out, a, n, inverse) }
}

/// Σ a·b over pairs of residues, divided by 2^(64·len) mod n once. `wide` is room for 2·len + 1
/// words.
pub(crate) fn sum_of_products<'a>(
    out: &mut [u64],
    pairs: impl Iterator<Item = (&'a [u64], &'a [u64])>,
    n: &[u64],
    inverse: u64,
    wide: &mut [u64],
) {
    let len = n.len();
    wide.fill(0);
    pairs.for_each(|(a, b)| add_product(wide, a, b));
    let mut sum = Column::default();
    for (column, &word) in wide[..2 * len].iter().enumerate() {
        sum.add(Column { low: word.into(), top: 0 });
        sum.finish(column, out, n, inverse);
    }
    reduce(out, sum.low as u64 + wide[2 * len], n);
}

/// wide ← wide + a·b.
fn add_product(wide: &mut [u64], a: &[u64], b: &[u64]) {
    #[inline(always)]
    fn of<const LEN: usize>(wide: &mut [u64], a: &[u64], b: &[u64]) {
        let len = if LEN == 0 { a.len() } else { LEN };
        let (wide, a, b, mut sum) = (&mut wide[..=2 * len], &a[..len], &b[..len], Column::default());
        for_each_column!(column < 2 * len, 2 * LEN, {
            sum.add(Column { low: wide[column].into(), top: 0 });
            sum.add_products(a, b, column, (column + 1).saturating_sub(len), (column + 1).min(len));
            wide[column] = sum.low as u64;
            sum = Column { low: sum.low >> 64 | u128::from(sum.top) << 64, top: 0 };
        });
        wide[2 * len] += sum.low as u64;
    }
    by_length!(a, of(wide, a, b));
}
