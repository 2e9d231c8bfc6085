//! The residue type for multi-word moduli, with one lane. Lone multiplications are rare, and
//! scalar. Exponentiations are nearly all the work, and use `limbs` if the kernel allows.

use super::limbs::{self, Problem, Task};
use super::{Exponent, ResidueVector, Single, TrialDivisors, lucas};
use crate::arith::integer::{Int, word_inverse};
use crate::arith::kernel::{Kernel, Mask, Pack, PlainInts, PlainReals};
use crate::arith::modular::{Modulus, Wide, words};

/// With fewer moduli than this, scalar code is faster than SIMD.
const MIN_MODULI_FOR_SIMD: usize = 2;

impl<const N: usize> Pack for Wide<N> {
    const LANES: usize = 1;
    type Item = Self;
    const BLANK: Self = Self::ZERO;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    fn splat(item: Self) -> Self {
        item
    }

    fn load(items: &[Self]) -> Self {
        items[0]
    }

    fn store(&self, items: &mut [Self]) {
        items[0] = *self;
    }

    fn store_only(&self, _: Mask, items: &mut [Self]) {
        self.store(items);
    }

    fn select(mask: Mask, if_set: &Self, if_clear: &Self) -> Self {
        *if mask & 1 == 1 { if_set } else { if_clear }
    }
}

impl<const N: usize> ResidueVector for Wide<N> {
    type Reals = PlainReals<1>;
    type Modulus = Modulus<N>;

    fn item<T: Int>(n: &T) -> Self {
        Self::of(n.words())
    }

    fn integer<T: Int>(item: &Self) -> T {
        T::from_words(words::trimmed(&item.0))
    }

    fn gather(table: &[Self], PlainInts([index]): Single) -> Self {
        table[index as usize]
    }

    fn modulus_at(base: &Self, PlainInts([offset]): Single) -> Modulus<N> {
        let mut r = *base;
        words::add_word(&mut r.0, offset);
        Modulus::new(&r)
    }

    fn modulus(&self) -> Modulus<N> {
        Modulus::new(self)
    }

    fn one(m: &Modulus<N>) -> Self {
        m.one
    }

    fn residue(PlainInts([n]): Single, m: &Modulus<N>) -> Self {
        m.scaled(&m.one, n)
    }

    fn sum_of_multiples(n: &[Self], x: &[Self], m: &Modulus<N>) -> Self {
        n.iter().zip(x).fold(Self::ZERO, |sum, (n, x)| m.add(&sum, &m.mul(&m.residue(n), x)))
    }

    fn negative_inverse(n: u32, m: &Modulus<N>) -> Self {
        m.residue(&Self::exponent(Exponent::Cofactor(n), m))
    }

    #[inline]
    fn mul(&self, b: &Self, m: &Modulus<N>) -> Self {
        m.mul(self, b)
    }

    #[inline]
    fn square(&self, m: &Modulus<N>) -> Self {
        m.square(self)
    }

    fn add(&self, b: &Self, m: &Modulus<N>) -> Self {
        m.add(self, b)
    }

    #[inline]
    fn sub(&self, b: &Self, m: &Modulus<N>) -> Self {
        m.sub(self, b)
    }

    fn halved(&self, m: &Modulus<N>) -> Self {
        m.halved(self)
    }

    fn is_one(&self, m: &Modulus<N>) -> Mask {
        self.equals(&m.one, m)
    }

    fn equals(&self, b: &Self, m: &Modulus<N>) -> Mask {
        self.0[..m.len()].iter().eq(&b.0[..m.len()]).into()
    }

    fn is_blank(&self) -> Mask {
        self.0.iter().all(|&word| word == 0).into()
    }

    fn plain(&self, m: &Modulus<N>) -> Self {
        m.plain(self)
    }

    fn size(&self, m: &Modulus<N>) -> PlainReals<1> {
        let ratio = words::ratio(&m.plain(self).0[..m.len()], m.words());
        PlainReals([ratio.min(1.0 - ratio)])
    }

    fn exponent(exponent: Exponent, m: &Modulus<N>) -> Self {
        let mut result = m.n;
        let e = &mut result.0[..m.len()];
        e[0] -= 1;
        if let Exponent::Cofactor(k) = exponent {
            let odd = u64::from(k >> k.trailing_zeros());
            words::shift_right(e, k.trailing_zeros());
            words::divide_exactly(e, odd, word_inverse(odd));
            return result;
        }
        if let Exponent::OddPartAbove = exponent {
            words::shift_right(e, 1);
            words::add_word(e, 1);
        }
        let halvings =
            words::trailing_zeros(e) + u32::from(matches!(exponent, Exponent::HalfOddPart));
        words::shift_right(e, halvings);
        result
    }

    fn length(&self) -> u32 {
        words::bits(&self.0)
    }

    fn has_bit(&self, bit: u32) -> Mask {
        words::field(&self.0, bit, 1) as Mask
    }

    fn has_factor_in(&self, divisors: &TrialDivisors, kernel: Kernel) -> Mask {
        divisors.divide(words::trimmed(&self.0), kernel).into()
    }

    fn power(
        kernel: Kernel,
        moduli: &[Modulus<N>],
        bases: &[Single],
        exponent: Exponent,
        x: &mut [Self],
    ) {
        if try_simd(kernel, moduli, bases, exponent, Task::Power, x).is_none() {
            scalar_powers(moduli, bases, exponent, x);
        }
    }

    fn lucas(kernel: Kernel, moduli: &[Modulus<N>], p: &[Single], v: &mut [[Self; 2]]) {
        if try_simd(kernel, moduli, p, Exponent::OddPartAbove, Task::Lucas, v.as_flattened_mut())
            .is_none()
        {
            lucas::ladder(moduli, p, v);
        }
    }
}

/// Fixed-window exponentiation, with all moduli in lockstep. The factor c^digit fits in a word, so
/// it costs little beside a squaring.
fn scalar_powers<const N: usize>(
    moduli: &[Modulus<N>],
    bases: &[Single],
    exponent: Exponent,
    x: &mut [Wide<N>],
) {
    let exponents: Vec<Wide<N>> = moduli.iter().map(|m| Wide::exponent(exponent, m)).collect();
    let largest = bases.iter().map(|base| base.0[0]).max().unwrap_or(1);
    let fits = |width: &u32| {
        largest.checked_pow((1 << width) - 1).is_some_and(|c| c >> words::FACTOR_BITS == 0)
    };
    let width = [5, 4, 3, 2].into_iter().find(fits).unwrap_or(1);
    x.iter_mut().zip(moduli).for_each(|(x, m)| *x = m.one);
    for window in (0..exponents.iter().map(Wide::length).max().unwrap_or(0).div_ceil(width)).rev() {
        for _ in 0..width {
            x.iter_mut().zip(moduli).for_each(|(x, m)| m.square_in_place(x));
        }
        for (((x, m), e), base) in x.iter_mut().zip(moduli).zip(&exponents).zip(bases) {
            let digit = words::field(&e.0, window * width, width) as u32;
            let factor = if base.0[0] == 2 { 1 << digit } else { base.0[0].pow(digit) };
            words::scale(&mut x.0[..m.len()], factor, m.words());
        }
    }
}

/// `None` if the kernel has no SIMD multiplier, or the moduli are too few to benefit.
fn try_simd<const N: usize>(
    kernel: Kernel,
    moduli: &[Modulus<N>],
    bases: &[Single],
    exponent: Exponent,
    task: Task,
    results: &mut [Wide<N>],
) -> Option<()> {
    if moduli.len() < MIN_MODULI_FOR_SIMD {
        return None;
    }
    let exponents: Vec<Wide<N>> = moduli.iter().map(|m| Wide::exponent(exponent, m)).collect();
    let lanes = lanes(moduli, bases, &exponents);
    results.fill(Wide::ZERO);
    let mut results: Vec<&mut [u64]> = results.iter_mut().map(|x| &mut x.0[..]).collect();
    kernel.on_limbs(limbs::Work { task, lanes: &lanes, results: &mut results })
}

pub(super) fn lanes<'a, const N: usize>(
    moduli: &'a [Modulus<N>],
    bases: &[Single],
    exponents: &'a [Wide<N>],
) -> Vec<Problem<'a>> {
    let lane = |((m, base), exponent): ((&'a Modulus<N>, &Single), &'a Wide<N>)| Problem {
        n: m.words(),
        inverse: m.inverse,
        one: &m.one.0[..m.len()],
        exponent: &exponent.0[..m.len()],
        base: base.0[0],
    };
    moduli.iter().zip(bases).zip(exponents).map(lane).collect()
}
