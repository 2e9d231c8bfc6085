//! The sum in the prediction E: Σ W(r) with W(r) = li(r^ρ)/r², over the actual primes r that the
//! search enumerates.
//!
//! Over a short span of r, W(r) agrees with a parabola to seven digits. So a prime only adds to the
//! count, mean and mean square of the primes in its span, and W is evaluated once for each span and
//! ρ.
//!
//! Sums are kept in fixed point, where addition is associative: threads, checkpoints and shards
//! cannot change a bit of them.

use std::ops;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::li::li_of_exp;
use super::prediction::rho_is_predicted;
use crate::arith::integer::{ln, residue};
use crate::arith::{primes::candidates::Candidates, real::Magnitude};
use crate::params::{Range, Rho};
use crate::search::{Job, sweep::Run};

/// W(r).
pub(super) fn weight(rho: Rho, ln_r: f64) -> Magnitude {
    li_of_exp(rho.to_f64() * ln_r) / Magnitude::exp(2.0 * ln_r)
}

/// Returns the unit of a fixed-point sum: 2^-64 times the larger W at the range's two ends, where
/// an end below 5 counts as 5. Stored files rely on this rule.
pub(crate) fn unit(rho: Rho, range: &Range) -> Magnitude {
    let at = |r: &BigUint| weight(rho.max(Rho::ratio(1, 1)), ln(r).max(libm::log(5.0)));
    at(range.start()).max(at(range.end())) * libm::exp2(-64.0)
}

/// Accumulates Σ W(r) for each cell over part of a block.
pub(crate) struct Accumulator<'a> {
    job: &'a Job,
    /// The unit of the fixed-point sums, for each ρ.
    units: &'a [Magnitude],
    sums: Vec<f64>,
}

impl<'a> Accumulator<'a> {
    pub fn new(job: &'a Job, units: &'a [Magnitude]) -> Self {
        Self { job, units, sums: vec![0.0; job.cell_count()] }
    }

    /// Adds W(r) to the sums for each prime r in `slots`.
    pub fn add(&mut self, run: &Run, slots: ops::Range<usize>) {
        if self.job.is_composite() {
            return slots.for_each(|slot| self.add_product(run, slot));
        }
        let (job, Candidates { base, offsets, .. }) = (self.job, &run.candidates);
        let (mut start, progression) = (slots.start, job.progression());
        for span in self.spans(base, &offsets[..slots.end], slots.start) {
            let slots = std::mem::replace(&mut start, span.end)..span.end;
            let distance = |slot: usize| i64::from(offsets[slot]) - i64::from(span.middle);
            for (degree, k) in job.degrees.iter().enumerate() {
                let is_everyone = progression.is_multiple_of(k.get());
                let members =
                    (!is_everyone).then(|| members(&run.candidates, slots.clone(), k.get()));
                for discriminant in 0..job.discriminants.len() {
                    let splits = run.splits.get(discriminant);
                    let term =
                        |slot: usize| (splits.is_none_or(|splits| splits[slot]), distance(slot));
                    let moments = match &members {
                        None => moments(slots.clone().map(term)),
                        Some(members) => moments(members.iter().map(|&slot| term(slot))),
                    };
                    let sums = &mut self.sums[job.cell_index(degree, discriminant, 0)..];
                    for (sum, [w0, w1, w2]) in sums.iter_mut().zip(&span.taylor) {
                        *sum += w0 * moments[0] + w1 * moments[1] + w2 * moments[2];
                    }
                }
            }
        }
    }

    /// Adds li(r^ρ)/φ(r)² for one composite r = p1·p2. It is not smooth in r, so spans do not
    /// apply.
    fn add_product(&mut self, run: &Run, slot: usize) {
        let (job, r, p1) =
            (self.job, run.candidates.get(slot as u32), &run.candidates.factors[slot]);
        if run.splits.iter().all(|splits| !splits[slot]) {
            return;
        }
        let (y, to_totient) =
            (ln(&r), [p1, &(&r / p1)].map(|p| p.to_f64().map_or(1.0, |p| p / (p - 1.0))));
        let factor = (to_totient[0] * to_totient[1]).powi(2);
        let term = |(&rho, &unit)| {
            if rho_is_predicted(rho) { (weight(rho, y) / unit).to_f64() * factor } else { 0.0 }
        };
        let terms: Vec<f64> = job.rhos.iter().zip(self.units).map(term).collect();
        for (degree, k) in job.degrees.iter().enumerate() {
            let is_member = residue(p1, k.get().into()) == 1 && residue(&r, k.get().into()) == 1;
            for discriminant in (0..run.splits.len()).filter(|&i| is_member && run.splits[i][slot])
            {
                let sums = &mut self.sums[job.cell_index(degree, discriminant, 0)..];
                sums.iter_mut().zip(&terms).for_each(|(sum, term)| *sum += term);
            }
        }
    }

    /// Returns each cell's sum, as a multiple of its ρ's unit.
    pub fn finish(self) -> Vec<u128> {
        self.sums.into_iter().map(|sum| sum as u128).collect()
    }

    /// Cuts the candidates from the slot `start` on into spans so short that a quadratic Taylor
    /// polynomial gives W with a relative error below 10^-7.
    fn spans(&self, base: &BigUint, offsets: &[u32], start: usize) -> Vec<Span> {
        let relative_width = 1.0 / (128.0 * self.job.largest_rho().minus(2).max(1.0));
        let floor = Magnitude::of_integer(base).to_f64();
        let mut spans: Vec<Span> = Vec::new();
        while let Some(&first) = offsets.get(spans.last().map_or(start, |span| span.end)) {
            let last = first.saturating_add(((floor + f64::from(first)) * relative_width) as u32);
            let end = offsets.partition_point(|&offset| offset <= last);
            let middle = first.midpoint(offsets[end - 1]);
            let y = ln(&(base + middle));
            let taylor =
                self.job.rhos.iter().zip(self.units).map(|(&rho, &unit)| taylor(rho, y, unit));
            spans.push(Span { end, middle, taylor: taylor.collect() });
        }
        spans
    }
}

struct Span {
    /// The first slot after this span.
    end: usize,
    middle: u32,
    /// For each ρ, the Taylor coefficients of W at `middle`.
    taylor: Vec<[f64; 3]>,
}

/// Returns the slots of the primes r ≡ 1 (mod k), by Lemire's test: k divides a 32-bit n just when
/// n·⌈2^64/k⌉ mod 2^64 is below ⌈2^64/k⌉.
fn members(primes: &Candidates, slots: ops::Range<usize>, k: u32) -> Vec<usize> {
    let (phase, scale) =
        (residue(&primes.base, k.into()) + u64::from(k) - 1, u64::MAX / u64::from(k) + 1);
    let (mut members, mut len) = (vec![0; slots.len() + 1], 0);
    for (slot, &offset) in slots.clone().zip(&primes.offsets[slots]) {
        members[len] = slot;
        len += usize::from((phase + u64::from(offset)).wrapping_mul(scale) < scale);
    }
    members.truncate(len);
    members
}

/// Each item says whether a prime splits in Q(√−D), and gives its offset δ from the middle of its
/// span. Returns the count, Σ δ and Σ δ² over the primes that split.
fn moments(terms: impl Iterator<Item = (bool, i64)>) -> [f64; 3] {
    let (mut count, mut sum, mut squares) = (0, 0, 0u128);
    for (splits, delta) in terms {
        let delta = delta * i64::from(splits);
        (count, sum, squares) =
            (count + i64::from(splits), sum + delta, squares + u128::from((delta * delta) as u64));
    }
    [count as f64, sum as f64, squares as f64]
}

/// Returns W, W′ and W″/2 at r = exp(y), as multiples of `unit`. With V = r^(ρ−2)/y, they follow
/// from r·W′ = V − 2W and r²·W″ = (ρ − 5 − 1/y)·V + 6W.
fn taylor(rho: Rho, y: f64, unit: Magnitude) -> [f64; 3] {
    if !rho_is_predicted(rho) {
        return [0.0; 3];
    }
    let w = (weight(rho, y) / unit).to_f64();
    let v = (Magnitude::exp(rho.minus(2) * y) / unit).to_f64() / y;
    let inverse = libm::exp(-y);
    [w, (v - 2.0 * w) * inverse, ((rho.minus(5) - 1.0 / y) * v + 6.0 * w) * inverse * inverse / 2.0]
}
