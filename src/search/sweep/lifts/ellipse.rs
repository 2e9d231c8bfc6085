//! The lifts (t, u) of a class that lie in an ellipse t² + D·u² ≤ 4·q_max.
//!
//! u and −u give one triple, so u runs over the positive numbers ≡ ±u₀. A *chord* is the lifts with one t,
//! and so has two progressions of u.

use std::hint::select_unpredictable;
use std::ops::ControlFlow;

use super::queue::Residues;
use crate::arith::integer::Int;
use crate::params::Discriminant;
use crate::search::{sweep::classes::Class, tuning::LONG_CHORD_BITS};

/// Takes a lift's t and q, and whether it is wanted. One that is not is handed over all the same,
/// since dropping it can then be done with no branch.
pub(super) trait Sink<T>: FnMut(&T, T, bool) -> ControlFlow<()> {}

impl<T, F: FnMut(&T, T, bool) -> ControlFlow<()>> Sink<T> for F {}

/// The region q ≤ q_max. `T` must hold 20·q_max and 8r.
pub(super) struct Ellipse<T> {
    outer: T,
    t_max: T,
}

impl<T: Int> Ellipse<T> {
    pub fn new(q_max: T) -> Self {
        let outer = q_max * T::of(4);
        Self { t_max: outer.sqrt(), outer }
    }

    /// Whether every class has many chords.
    pub fn is_large(&self, r: &T) -> bool {
        self.t_max.bits() >= r.bits() + LONG_CHORD_BITS
    }

    /// A bound on u. For a larger u, D·u² lies outside the ellipse, and might not fit in `T`.
    #[inline(always)]
    fn u_max(&self, d: Discriminant) -> T {
        self.t_max.clone() >> (d.get().ilog2() / 2)
    }

    /// One lift alone.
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
        let (fits, q) = (norm <= self.outer, norm >> 2);
        let is_wanted = fits & residues.admit(&q);
        sink(t, q, is_wanted)
    }

    /// The four lifts of a class with |t| and u up to 2r, in no order. For ρ ≤ 2 no other has a triple.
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
        let across = select_unpredictable(t.is_positive(), -period.clone(), period.clone());
        let (other_t, other_u) = (across + t.clone(), period - u.clone());
        self.one_lift(t, u, d, residues, sink)?;
        self.one_lift(&other_t, u, d, residues, sink)?;
        self.one_lift(t, &other_u, d, residues, sink)?;
        self.one_lift(&other_t, &other_u, d, residues, sink)
    }

    /// Every lift of classes of one (r, k, D) whose q has a wanted residue, ordered by t and then
    /// u. The classes ascend in t, and those of a composite r may share one.
    pub fn for_each_lift(
        &self,
        r: &T,
        classes: &[Class<T>],
        d: Discriminant,
        residues: Residues,
        mut sink: impl Sink<T>,
    ) -> ControlFlow<()> {
        let (period, u_max, is_large) = (r.clone() + r.clone(), self.u_max(d), self.is_large(r));
        // The shifts of t run up to a multiple of the period beyond which no chord lies. Near ρ = 2 the
        // period itself is one, which saves a division.
        let reach = self.t_max.clone() + r.clone();
        let last = match reach < period.clone() + period.clone() {
            true => period.clone(),
            false => reach / period.clone() * period.clone(),
        };
        let mut shift = -last.clone();
        while shift <= last {
            for classes in classes.chunk_by(|a, b| a.t == b.t) {
                let t = classes[0].t.clone() + shift.clone();
                let is_fertile = |class: &&Class<T>| {
                    class.u <= u_max && !(is_large && is_barren(r, &t, &class.u, d, residues))
                };
                if t.abs() <= self.t_max {
                    let mut progressions = classes.iter().filter(is_fertile).filter_map(|class| {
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

    /// The lifts with this t, by ascending u.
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
                .filter(|norm| *norm <= self.outer)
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

/// The positive u of a chord that are ≡ ±u₀ and make q odd. Two gaps alternate between them.
struct Progression<T> {
    u: T,
    gap: T,
    later_gap: T,
}

impl<T: Int> Progression<T> {
    /// For 0 < `least` < r, and the period 2r.
    #[inline(always)]
    fn new(t: &T, mut least: T, mut period: T, d: Discriminant) -> Option<Self> {
        // For an even t, q = x² + D·y² is odd for an odd x if D is even, and else for every other y.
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

/// Whether a fixed divisor or residue rules out a whole chord, which for a large ρ is too long to
/// walk. q mod 12 depends on t and u mod 24, and so repeats after 12 periods of u.
fn is_barren<T: Int>(r: &T, t: &T, u: &T, d: Discriminant, residues: Residues) -> bool {
    let t = t.abs();
    let [r, t_small, u] = [r, &t, u].map(|n| n.modulo(48));
    let q = |j: u64| (t_small.pow(2) + d.get() % 48 * (u + 2 * r * j).pow(2)) / 4;
    // An odd p that divides t and D divides q, and q = p would not be ordinary.
    num_integer::gcd(t.modulo(d.get()), d.get()) > 2
        || (0..12).all(|j| !residues.contain((q(j) % 12) as u32))
}
