//! Enumerates the lifts of a class in an ellipse t² + D·u² ≤ 4·q_max.
//!
//! Since u and −u give the same triple, u runs over the positive numbers ≡ ±u₀ (mod 2r). A *chord*
//! is the set of lifts that have the same t, so its values of u form two arithmetic progressions.

use std::hint::select_unpredictable;
use std::ops::ControlFlow;

use super::queue::Residues;
use crate::arith::integer::Int;
use crate::params::Discriminant;
use crate::search::{sweep::classes::Class, tuning::LONG_CHORD_BITS};

/// Receives t and q of a lift, and whether it is wanted. Unwanted lifts are passed too, because the
/// queue can drop them without a branch.
pub(super) trait Sink<T>: FnMut(&T, T, bool) -> ControlFlow<()> {}

impl<T, F: FnMut(&T, T, bool) -> ControlFlow<()>> Sink<T> for F {}

/// `T` must hold 20·q_max and 8r.
pub(super) struct Ellipse<T> {
    four_q_max: T,
    t_max: T,
}

impl<T: Int> Ellipse<T> {
    pub fn new(q_max: T) -> Self {
        let four_q_max = q_max * T::of(4);
        Self { t_max: four_q_max.sqrt(), four_q_max }
    }

    /// Whether every class has many values of t in the ellipse.
    fn is_large(&self, r: &T) -> bool {
        self.t_max.bits() >= r.bits() + LONG_CHORD_BITS
    }

    /// A larger u lies outside the ellipse, and its D·u² might overflow `T`.
    #[inline(always)]
    fn u_max(&self, d: Discriminant) -> T {
        self.t_max.clone() >> (d.get().ilog2() / 2)
    }

    /// Passes one lift to the sink, unless q is obviously too large.
    #[inline(always)]
    pub fn one_lift(
        &self,
        t: &T,
        u: &T,
        d: Discriminant,
        residues: Residues,
        sink: &mut impl Sink<T>,
    ) -> ControlFlow<()> {
        if *u > self.u_max(d) || t.abs() > self.t_max {
            return ControlFlow::Continue(());
        }
        let norm = T::zero().plus_square(1, t).plus_square(d.get(), u);
        let (fits, q) = (norm <= self.four_q_max, norm >> 2);
        let is_wanted = fits & residues.admit(&q);
        sink(t, q, is_wanted)
    }

    /// Passes to the sink the four lifts with |t| ≤ 2r and u ≤ 2r, in no particular order. For
    /// ρ ≤ 2 no other can give a triple, since t² + D·u² = 4q ≤ 4r².
    #[inline(always)]
    pub fn nearest_four(
        &self,
        r: &T,
        Class { t, u, .. }: &Class<T>,
        d: Discriminant,
        residues: Residues,
        sink: &mut impl Sink<T>,
    ) -> ControlFlow<()> {
        let period = r.clone() + r.clone();
        let step_across_zero =
            select_unpredictable(t.is_positive(), -period.clone(), period.clone());
        let (other_t, other_u) = (step_across_zero + t.clone(), period - u.clone());
        self.one_lift(t, u, d, residues, sink)?;
        self.one_lift(&other_t, u, d, residues, sink)?;
        self.one_lift(t, &other_u, d, residues, sink)?;
        self.one_lift(&other_t, &other_u, d, residues, sink)
    }

    /// Passes to the sink every lift in the ellipse, ordered by t and then by u. The classes must
    /// share one (r, k, D) and be sorted by t. If r is composite, two of them may have the same t.
    pub fn for_each_lift(
        &self,
        r: &T,
        classes: &[Class<T>],
        d: Discriminant,
        residues: Residues,
        mut sink: impl Sink<T>,
    ) -> ControlFlow<()> {
        let (period, u_max, is_large) = (r.clone() + r.clone(), self.u_max(d), self.is_large(r));
        // The traces of a class are its least t, with |t| ≤ r, plus the multiples of 2r. So only
        // multiples up to `t_max` + r in size are needed. Near ρ = 2 the last is 2r itself, which
        // saves a division.
        let reach = self.t_max.clone() + r.clone();
        let last = match reach < period.clone() + period.clone() {
            true => period.clone(),
            false => reach / period.clone() * period.clone(),
        };
        let mut shift = -last.clone();
        while shift <= last {
            for classes in classes.chunk_by(|a, b| a.t == b.t) {
                let t = classes[0].t.clone() + shift.clone();
                let may_have_a_triple = |class: &&Class<T>| {
                    class.u <= u_max
                        && !(is_large && has_no_wanted_prime(r, &t, &class.u, d, residues))
                };
                if t.abs() <= self.t_max {
                    let mut progressions =
                        classes.iter().filter(may_have_a_triple).filter_map(|class| {
                            Progression::new(&t, class.u.clone(), period.clone(), d)
                        });
                    let (first, second) = (progressions.next(), progressions.next());
                    first.map_or(ControlFlow::Continue(()), |first| {
                        self.chord(&t, (first, second), (d, &u_max), residues, &mut sink)
                    })?;
                }
            }
            shift += &period;
        }
        ControlFlow::Continue(())
    }

    /// Passes to the sink the chord at t, merging one or two progressions by ascending u.
    #[inline(always)]
    fn chord(
        &self,
        t: &T,
        (mut next, mut other): (Progression<T>, Option<Progression<T>>),
        (d, u_max): (Discriminant, &T),
        residues: Residues,
        sink: &mut impl Sink<T>,
    ) -> ControlFlow<()> {
        let t_squared = T::zero().plus_square(1, t);
        loop {
            if let Some(other) = other.as_mut().filter(|other| other.u < next.u) {
                std::mem::swap(&mut next, other);
            }
            let Some(norm) = (next.u <= *u_max)
                .then(|| t_squared.plus_square(d.get(), &next.u))
                .filter(|norm| *norm <= self.four_q_max)
            else {
                return ControlFlow::Continue(());
            };
            let q = norm >> 2;
            let is_wanted = residues == Residues::ANY || residues.admit(&q);
            sink(t, q, is_wanted)?;
            next.u += &next.gap;
            std::mem::swap(&mut next.gap, &mut next.later_gap);
        }
    }
}

/// For a fixed t, the positive u that are ≡ ±u₀ (mod 2r) and make q odd, in ascending order. The
/// differences between consecutive values alternate between `gap` and `later_gap`.
struct Progression<T> {
    u: T,
    gap: T,
    later_gap: T,
}

impl<T: Int> Progression<T> {
    /// Takes u₀ = `least`, with 0 < `least` < r, and `period` = 2r. Returns `None` if q is even for
    /// every u.
    #[inline(always)]
    fn new(t: &T, mut least: T, mut period: T, d: Discriminant) -> Option<Self> {
        // For an even t, q = x² + D·y² with x = t/2 and y = u/2. If D is even, q is odd exactly
        // when x is. If D is odd, q is odd when x and y differ in parity, which is so for every
        // other y.
        let is_odd_half = |even: &T| even.words().next().is_some_and(|low| low & 2 != 0);
        if t.is_even() && d.get() % 2 == 1 {
            if is_odd_half(t) == is_odd_half(&least) {
                least = period.clone() - least;
            }
            period = period.clone() + period;
        } else if t.is_even() && !is_odd_half(t) {
            return None;
        }
        let twice = least.clone() + least.clone();
        Some(Self { u: least, gap: period - twice.clone(), later_gap: twice })
    }
}

/// Whether the chord at t can be skipped, because its q share a prime factor or none has a wanted
/// residue mod 12. For a large ρ it would be too long to enumerate. q mod 12 depends only on t and
/// u mod 24, so it repeats after 12 steps of u.
fn has_no_wanted_prime<T: Int>(r: &T, t: &T, u: &T, d: Discriminant, residues: Residues) -> bool {
    let t = t.abs();
    let [r, t_small, u] = [r, &t, u].map(|n| n.modulo(48));
    let q = |j: u64| (t_small.pow(2) + d.get() % 48 * (u + 2 * r * j).pow(2)) / 4;
    // An odd prime p that divides both t and D also divides q. So q is composite, or else q = p
    // divides t and the curve is not ordinary. Neither gives a triple.
    num_integer::gcd(t.modulo(d.get()), d.get()) > 2
        || (0..12).all(|j| !residues.contain((q(j) % 12) as u32))
}
