//! The prediction C, which sums over the cofactors of r where E takes their mean:
//!
//! C = φ(k)·w/h · Σ_r r/(r − 1)² · Σ_(n ≤ H) a(n)/(L·ln(r·n)), with H = r^(ρ−1).
//!
//! Past a bound on n, L stands for a(n), and the inner sum is an integral. The *near* primes, the
//! first of the range, are taken one by one. For the *far* rest, C is their part of E times the ratio
//! of C to E over the smooth density of primes. So C needs nothing of a sweep but E.

use std::ops::ControlFlow;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::cofactor_weights::{Norms, Weights};
use super::li::li_of_exp;
use super::prediction::{FieldInvariants, rho_is_predicted};
use crate::arith::primes::{
    Tester,
    sieve::{Sieve, Terms},
};
use crate::arith::real::{Magnitude, quadrature::panel};
use crate::arith::{integer::ln, kernel::Kernel, quadratic::Character};
use crate::params::Rho;
use crate::search::Job;

/// The bound on n of the definition.
const MOST_NORMS: usize = 1 << 16;
/// The tables of all D have about so many entries, and each at least `FEWEST_NORMS`.
const NORM_BUDGET: usize = 1 << 21;
const FEWEST_NORMS: usize = 256;
/// The near primes get about so many nanoseconds.
const NEAR_BUDGET: f64 = 1.2e7;
/// Once H is this large, C/E is smooth in r, and so many terms of each k are enough of them.
const MANY_COFACTORS: f64 = 1000.0;
const FEWEST_TERMS: f64 = 2000.0;
/// Past this, one prime is much like the next.
const NEAR_BITS: u64 = 40;
/// From this ln H on, C is E to nine digits.
const LN_HUGE: f64 = 36.0;

/// For each stage, which has an end of the range and E's sum for each cell, C's sum for each cell.
/// Both lack the factor φ(k)·w/h.
pub(crate) fn sums(
    job: &Job,
    fields: &[FieldInvariants],
    stages: &[(&BigUint, &[Magnitude])],
    kernel: Kernel,
) -> Vec<Vec<Magnitude>> {
    let (primes, far_start) = near_primes(job, kernel);
    let most_cofactors = libm::exp(job.largest_rho().minus(1) * ln(job.range.end()).max(0.0));
    let affordable = (NORM_BUDGET / fields.len()).clamp(FEWEST_NORMS, MOST_NORMS);
    let norms = Norms::up_to(affordable.min(most_cofactors.max(4096.0) as usize));
    let members =
        |k: u32| Vec::from_iter((0..primes.len()).filter(|&i| primes[i] % u64::from(k) == 1));
    let members: Vec<_> = job.degrees.iter().map(|k| members(k.get())).collect();
    let logs: Vec<f64> = primes.iter().map(|&r| libm::log(r as f64)).collect();
    let (mut li, mut sums) =
        (Li::default(), vec![vec![Magnitude::ZERO; job.cell_count()]; stages.len()]);
    let predicted = job.rhos.iter().enumerate().filter(|(_, rho)| rho_is_predicted(**rho));
    let by_rho: Vec<(usize, Vec<Near>, Vec<Option<Far>>)> = predicted
        .map(|(index, &rho)| {
            let near = primes
                .iter()
                .zip(&logs)
                .map(|(&r, &y)| Near::new(r, y, rho, norms.bound(), &mut li))
                .collect();
            let far = |&(end, _): &(&BigUint, _)| {
                (*end >= far_start).then(|| Far::new(&far_start, end, rho, norms.bound()))
            };
            (index, near, stages.iter().map(far).collect())
        })
        .collect();
    let near_ends: Vec<usize> =
        stages.iter().map(|(end, _)| primes.partition_point(|&r| **end >= r.into())).collect();

    let (mut weights, mut terms) = (Weights::default(), Vec::new());
    for (discriminant, &field) in fields.iter().enumerate() {
        weights.fill(field, &norms);
        let character = Character::new(field.d, 2 * primes.len() as u64);
        let splits: Vec<bool> = primes.iter().map(|&r| character.at(r) == 1).collect();
        for (rho, near, far) in &by_rho {
            terms.clear();
            terms.extend(
                near.iter()
                    .zip(&splits)
                    .map(|(near, &splits)| if splits { near.terms(&weights) } else { [0.0; 2] }),
            );
            let ratios: Vec<f64> =
                far.iter().map(|far| far.as_ref().map_or(0.0, |far| far.ratio(&weights))).collect();
            for (degree, members) in members.iter().enumerate() {
                let (cell, mut members, [mut c, mut e]) = (
                    job.cell_index(degree, discriminant, *rho),
                    members.iter().peekable(),
                    [0.0; 2],
                );
                for (stage, (_, of_e)) in stages.iter().enumerate() {
                    while let Some(&i) = members.next_if(|&&i| i < near_ends[stage]) {
                        (c, e) = (c + terms[i][0], e + terms[i][1]);
                    }
                    let far_e = if of_e[cell] > Magnitude::of(e) {
                        of_e[cell].distance(Magnitude::of(e))
                    } else {
                        Magnitude::ZERO
                    };
                    sums[stage][cell] = Magnitude::of(c) + far_e * ratios[stage];
                }
            }
        }
    }
    sums
}

/// As many primes of the job's progression as its grid needs and can afford, and the r where the rest start.
fn near_primes(job: &Job, kernel: Kernel) -> (Vec<u64>, BigUint) {
    let (range, m) = (&job.range, job.progression());
    let Some(start) = range.start().to_u64().filter(|start| start >> NEAR_BITS == 0) else {
        return (Vec::new(), range.start().clone());
    };
    let (degrees, fields, rhos) =
        (job.degrees.len() as f64, job.discriminants.len() as f64, job.rhos.len() as f64);
    let nanos =
        40.0 + 4.0 * degrees + 30.0 * rhos + fields * (15.0 + rhos * (25.0 + degrees / 4.0));
    let wanted = (NEAR_BUDGET / nanos).max(32.0);
    // A term is prime about twice in ln r.
    let width = wanted * f64::from(m) * libm::log(start as f64 + wanted * f64::from(m)) / 3.0;
    let least_rho = job.rhos.iter().find(|rho| rho_is_predicted(**rho));
    let smooth_from = least_rho.map_or(0.0, |rho| libm::pow(MANY_COFACTORS, 1.0 / rho.minus(1)));
    let largest_k = job.degrees.last().map_or(1, |k| k.get());
    let width = width.min((smooth_from - start as f64).max(FEWEST_TERMS * f64::from(largest_k)));
    let near = range
        .clipped(range.start(), &(start + width as u64).into())
        .expect("the start is in the range");
    let bound = near.end().sqrt().to_u32().map_or(u32::MAX, |root| root.min(1 << 16));
    let (mut primes, mut tester) = (Vec::new(), Tester::new(kernel));
    let _ = Sieve::new(Terms::one_modulo(m), near.start(), bound, kernel).for_each_run(
        &near.to_inclusive(),
        4096,
        &mut |run| {
            let run = run.tested::<i64>(&mut tester);
            primes.extend((0..run.len() as u32).map(|slot| run.narrow::<i64>(slot) as u64));
            ControlFlow::Continue(())
        },
    );
    (primes, near.end() + 1u8)
}

/// li(e^x)/e^x, to five digits from a table that fills as it is read.
#[derive(Default)]
struct Li(Vec<Option<f64>>);

impl Li {
    const STEPS: f64 = 64.0;

    fn at(&mut self, x: f64) -> f64 {
        let (index, share) = ((x * Self::STEPS) as usize, (x * Self::STEPS).fract());
        self.0.resize(self.0.len().max(index + 2), None);
        let mut knot =
            |i: usize| *self.0[i].get_or_insert_with(|| scaled_li(i as f64 / Self::STEPS));
        knot(index) * (1.0 - share) + knot(index + 1) * share
    }
}

fn scaled_li(x: f64) -> f64 {
    (li_of_exp(x) / Magnitude::exp(x)).to_f64()
}

/// ⌊H⌋, or the bound on n if that is less. H is whole for a whole ρ, and must not round below.
fn last_norm(cofactors: f64, bound: usize) -> usize {
    ((cofactors * (1.0 + 1e-12)) as usize).min(bound)
}

/// What one near prime's terms need, whatever the field.
struct Near {
    y: f64,
    last_norm: usize,
    /// The integral past the bound on n.
    tail: f64,
    /// r/(r − 1)².
    factor: f64,
    of_e: f64,
}

impl Near {
    fn new(r: u64, y: f64, rho: Rho, bound: usize, li: &mut Li) -> Self {
        let (r, cofactors, edge) = (r as f64, libm::exp(rho.minus(1) * y), bound as f64);
        let whole = cofactors * li.at(rho.to_f64() * y);
        let tail = if cofactors > edge { whole - edge * li.at(y + libm::log(edge)) } else { 0.0 };
        Self {
            y,
            last_norm: last_norm(cofactors, bound),
            tail,
            factor: r / ((r - 1.0) * (r - 1.0)),
            of_e: whole / r,
        }
    }

    /// Of C and of E.
    fn terms(&self, weights: &Weights) -> [f64; 2] {
        let width = if self.y < 5.0 { 0.1 } else { 0.4 };
        [
            self.factor
                * (self.tail + weights.sum(0, self.last_norm, width, |log| 1.0 / (self.y + log))),
            self.of_e,
        ]
    }
}

/// Integrals over the far primes, in y = ln r and with their density 1/y, whatever the field.
struct Far {
    ends: [f64; 2],
    excess: f64,
    bound: usize,
    /// Those of E, and of C past the bound on n.
    of_e: f64,
    tail: f64,
    /// The mean of r²/(r − 1)².
    factor: f64,
}

impl Far {
    fn new(start: &BigUint, end: &BigUint, rho: Rho, bound: usize) -> Self {
        let (low, excess, ln_bound) =
            (ln(start).max(libm::log(5.0)), rho.minus(1), libm::log(bound as f64));
        // Over a narrower window the ratio does not change.
        let high = ln(end).max(low + 1e-7);
        let integral = |from: f64, f: &dyn Fn(f64) -> f64| {
            let panels =
                (excess * (high - from) / 6.0 + 2.0 * libm::log(high / from)).ceil().max(1.0);
            let edge = |i: u32| from + (high - from) * f64::from(i) / panels;
            (0..panels as u32).map(|i| panel(edge(i), edge(i + 1), |y| f(y) / y)).sum::<f64>()
        };
        let mut far = Self { ends: [low, high], excess, bound, of_e: 1.0, tail: 1.0, factor: 1.0 };
        if excess * high < LN_HUGE {
            let whole = |y: f64| libm::exp(excess * y) * scaled_li(rho.to_f64() * y);
            let past_bound = |y: f64| whole(y) - bound as f64 * scaled_li(y + ln_bound);
            far.of_e = integral(low, &whole);
            far.tail = if excess * high > ln_bound {
                integral(low.max(ln_bound / excess), &past_bound)
            } else {
                0.0
            };
            far.factor = integral(low, &|y| whole(y) / libm::expm1(-y).powi(2)) / far.of_e;
        }
        far
    }

    /// C/E. With the sums exchanged, n has the weight ∫ dy/(y·(y + ln n)) over the r with H ≥ n.
    fn ratio(&self, weights: &Weights) -> f64 {
        let [low, high] = self.ends;
        if self.excess * high >= LN_HUGE {
            return 1.0;
        }
        let of_norm = |log: f64| {
            let from = low.max(log / self.excess);
            let x = (high - from).max(0.0) / (from * (high + log));
            if log > 1e-9 { libm::log1p(log * x) / log } else { x }
        };
        let [always, ever] = self.ends.map(|y| last_norm(libm::exp(self.excess * y), self.bound));
        let head = weights.sum(0, always, 0.1, of_norm) + weights.sum(always, ever, 0.06, of_norm);
        self.factor * (head + self.tail) / self.of_e
    }
}
