//! The prediction C. It sums over the cofactor ideals of r in π − 1 by their norm n, where E uses
//! only their average density:
//!
//! C = φ(k)·w/h · Σ_r r/(r − 1)² · Σ_(n ≤ H) a(n)/(L·ln(r·n)), with H = r^(ρ−1), or the job's
//! bound on the cofactor if that is less.
//!
//! Here a(n) is the total weight of the ideals of norm n (see `cofactor_weights`), and L is its
//! mean. Above a bound on n, a(n) is replaced by L and the inner sum by an integral, the *tail*.
//!
//! The first primes of the range, called *near*, are summed one by one. The remaining *far* primes
//! contribute their part of E times the ratio C/E, which is integrated over the smooth density of
//! primes. So C needs nothing from a sweep but E. With a bound on the cofactor there is no E, and
//! the smooth density serves alone.

use std::ops::ControlFlow;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::cofactor_weights::{Norms, Weights};
use super::li::li_of_exp;
use super::prediction::{FieldInvariants, least_modelled_r, rho_is_predicted, share_below};
use crate::arith::primes::{
    Tester,
    sieve::{Sieve, Terms},
};
use crate::arith::real::{Magnitude, quadrature::log_ratio, quadrature::panel};
use crate::arith::{integer::ln, kernel::Kernel, quadratic::Character};
use crate::params::{Range, Rho};
use crate::runner::{Stoppable, interruption_point};
use crate::search::Job;

/// The largest n for which a(n) is ever tabulated.
const MAX_NORM_BOUND: usize = 1 << 16;
/// About how many a(n) are tabulated for all D together. With many D this lowers the bound on n,
/// but never below `MIN_NORM_BOUND`.
const NORM_BUDGET: usize = 1 << 21;
const MIN_NORM_BOUND: usize = 256;
/// The time allowed for the near primes, in nanoseconds of a fixed cost model.
const NEAR_BUDGET: f64 = 1.2e7;
/// Once H reaches this value, C/E is smooth in r, so an integral can replace the sum over primes.
const MANY_COFACTORS: f64 = 1000.0;
/// Even where an integral would be accurate from the start, the near primes should span this many
/// integers ≡ 1 (mod k), for each k.
const MIN_TERMS: f64 = 2000.0;
/// A range that starts at 2^`NEAR_BITS` or above has no near primes, since neighbouring primes
/// contribute almost equally there.
const NEAR_BITS: u64 = 40;
/// From this ln H on, C and E agree to nine digits, so C/E is taken as 1.
const LN_HUGE: f64 = 36.0;

/// The sums for each cell, without the constant factor φ(k)·w/h.
pub(crate) struct Sums {
    /// C, for each stage.
    pub c: Vec<Vec<Magnitude>>,
    /// The parts of C and of E, at the last stage, that come from r below [`least_modelled_r`].
    pub early: Vec<[Magnitude; 2]>,
}

/// A stage is a bound on r, with E = Σ li(r^ρ)/r² up to it for each cell. Without `wants_c`, only
/// the early part of E is meaningful.
pub(crate) fn sums(
    job: &Job,
    fields: &[FieldInvariants],
    stages: &[(&BigUint, &[Magnitude])],
    wants_c: bool,
    kernel: Kernel,
) -> Stoppable<Sums> {
    let (primes, far_start) = near_primes(job, kernel);
    let most_cofactors =
        libm::exp(Last::of(job, job.largest_rho()).ln_at(ln(job.range.end()).max(0.0)));
    let affordable = (NORM_BUDGET / fields.len()).clamp(MIN_NORM_BOUND, MAX_NORM_BOUND);
    let norms = Norms::up_to(if wants_c {
        affordable.min(most_cofactors.max(4096.0) as usize)
    } else {
        MIN_NORM_BOUND
    });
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
                .map(|(&r, &y)| Near::new(r, y, Last::of(job, rho), norms.bound(), &mut li))
                .collect();
            let far = |&(end, _): &(&BigUint, _)| {
                (*end >= far_start)
                    .then(|| Far::new(&far_start, end, Last::of(job, rho), norms.bound()))
            };
            (index, near, stages.iter().map(far).collect())
        })
        .collect();
    let near_ends: Vec<usize> =
        stages.iter().map(|(end, _)| primes.partition_point(|&r| **end >= r.into())).collect();

    let far_range = stages.last().and_then(|(end, _)| job.range.clipped(&far_start, end));
    let mut early = vec![[Magnitude::ZERO; 2]; job.cell_count()];

    let (mut weights, mut terms) = (Weights::default(), Vec::new());
    for (discriminant, &field) in fields.iter().enumerate() {
        interruption_point()?;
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
            let (modelled, exponent) =
                (least_modelled_r(job, field.d, job.rhos[*rho]), job.rhos[*rho]);
            let early_end = primes.partition_point(|&r| r < modelled);
            // The early parts of the far primes' C and E, over all of their E.
            let early_shares = match &far_range {
                Some(far) if far_start < modelled.into() => {
                    let (last, end) =
                        (Last::of(job, exponent), far.end().clone().min(modelled.into()));
                    let up_to = |end| Far::new(&far_start, end, last, norms.bound());
                    let early = up_to(&end);
                    let share = match job.max_cofactor {
                        Some(_) => early.of_e / up_to(far.end()).of_e,
                        None => share_below(modelled, exponent, far),
                    };
                    [share * early.ratio(&weights), share]
                }
                _ => [0.0; 2],
            };
            for (degree, members) in members.iter().enumerate() {
                let early_near = [0, 1].map(|of| {
                    members
                        .iter()
                        .take_while(|&&i| i < early_end)
                        .fold(0.0, |sum, &i| sum + terms[i][of])
                });
                let (cell, mut members, [mut c, mut e]) = (
                    job.cell_index(degree, discriminant, *rho),
                    members.iter().peekable(),
                    [0.0; 2],
                );
                for (stage, (_, of_e)) in stages.iter().enumerate() {
                    while let Some(&i) = members.next_if(|&&i| i < near_ends[stage]) {
                        (c, e) = (c + terms[i][0], e + terms[i][1]);
                    }
                    let far_e = if of_e.is_empty() {
                        let k = job.degrees[degree];
                        let density = f64::from(field.d.e(k)) / f64::from(2 * k.totient());
                        far[stage].as_ref().map_or(Magnitude::ZERO, |far| far.smooth_e * density)
                    } else if of_e[cell] > Magnitude::of(e) {
                        of_e[cell].distance(Magnitude::of(e))
                    } else {
                        Magnitude::ZERO
                    };
                    sums[stage][cell] = Magnitude::of(c) + far_e * ratios[stage];
                    if stage + 1 == stages.len() {
                        early[cell] = [0, 1]
                            .map(|of| Magnitude::of(early_near[of]) + far_e * early_shares[of]);
                    }
                }
            }
        }
    }
    Ok(Sums { c: sums, early })
}

/// Returns the near primes in the job's progression, and the r at which the far ones start. It
/// takes as many as the accuracy requires, within the time budget.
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
    // The primes r ≡ 1 (mod m) lie about φ(m)·ln r apart. The 3 stands in for m/φ(m), which is 2
    // for m = 4, 3 for m = 6 or 12, and 3.75 for m = 30. A rough value will do, since `wanted` is
    // itself only an estimate of what the time budget allows.
    let width = wanted * f64::from(m) * libm::log(start as f64 + wanted * f64::from(m)) / 3.0;
    let least_rho = job.rhos.iter().find(|rho| rho_is_predicted(**rho));
    let smooth_from = match job.max_cofactor {
        Some(_) => f64::INFINITY,
        None => least_rho.map_or(0.0, |rho| libm::pow(MANY_COFACTORS, 1.0 / rho.minus(1))),
    };
    let largest_k = job.degrees.last().map_or(1, |k| k.get());
    let width = width.min((smooth_from - start as f64).max(MIN_TERMS * f64::from(largest_k)));
    let near = range
        .clipped(range.start(), &(start + width as u64).into())
        .expect("the start is in the range");
    (primes_in(&near, m, kernel), near.end() + 1u8)
}

/// Returns the primes ≡ 1 (mod m) of a short range below 2^63. m must be even.
pub(super) fn primes_in(near: &Range, m: u32, kernel: Kernel) -> Vec<u64> {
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
    primes
}

/// Computes li(e^x)/e^x to five digits, by linear interpolation in a lazily filled table.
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

/// Returns min(⌊H⌋, `bound`), where H = `cofactors`. H is raised slightly first: for an integer ρ
/// it is an integer, and a rounding error must not lower its floor.
fn last_norm(cofactors: f64, bound: usize) -> usize {
    ((cofactors * (1.0 + 1e-12)) as usize).min(bound)
}

/// H, the last cofactor, as a function of y = ln r.
#[derive(Clone, Copy)]
struct Last {
    rho_minus_one: f64,
    ln_most: f64,
}

impl Last {
    fn of(job: &Job, rho: Rho) -> Self {
        let ln_most = job.max_cofactor.map_or(f64::INFINITY, |most| libm::log(most as f64));
        Self { rho_minus_one: rho.minus(1), ln_most }
    }

    fn ln_at(self, y: f64) -> f64 {
        (self.rho_minus_one * y).min(self.ln_most)
    }
}

/// The parts of one near prime's terms in C and E that do not depend on D.
struct Near {
    /// ln r.
    y: f64,
    last_norm: usize,
    /// The integral that replaces the sum over the n above the bound.
    tail: f64,
    /// r/(r − 1)².
    factor: f64,
    of_e: f64,
}

impl Near {
    fn new(r: u64, y: f64, last: Last, bound: usize, li: &mut Li) -> Self {
        let (r, cofactors, edge) = (r as f64, libm::exp(last.ln_at(y)), bound as f64);
        let whole = cofactors * li.at(y + last.ln_at(y));
        let tail = if cofactors > edge { whole - edge * li.at(y + libm::log(edge)) } else { 0.0 };
        Self {
            y,
            last_norm: last_norm(cofactors, bound),
            tail,
            factor: r / ((r - 1.0) * (r - 1.0)),
            of_e: whole / r,
        }
    }

    /// Returns this prime's terms in C and in E, up to the constant factor.
    fn terms(&self, weights: &Weights) -> [f64; 2] {
        let width = if self.y < 5.0 { 0.1 } else { 0.4 };
        [
            self.factor
                * (self.tail + weights.sum(0, self.last_norm, width, |log| 1.0 / (self.y + log))),
            self.of_e,
        ]
    }
}

/// The integrals over the far primes that do not depend on D. The variable is y = ln r, and the
/// density of primes is 1/y.
struct Far {
    ends: [f64; 2],
    last: Last,
    bound: usize,
    /// What E would be if every prime counted, given a bound on the cofactor.
    smooth_e: Magnitude,
    /// `of_e` integrates over every cofactor, as E does, and `tail` only over those above `bound`.
    of_e: f64,
    tail: f64,
    /// The mean of r²/(r − 1)² over the far primes, weighted by their terms in E.
    factor: f64,
}

impl Far {
    fn new(start: &BigUint, end: &BigUint, last: Last, bound: usize) -> Self {
        let (low, rho_minus_one, ln_bound) =
            (ln(start).max(libm::log(5.0)), last.rho_minus_one, libm::log(bound as f64));
        // C/E is a quotient of two integrals, which would be 0/0 for a very narrow range. Widening
        // such a range does not noticeably change the quotient.
        let high = ln(end).max(low + 1e-7);
        let integral = |from: f64, f: &dyn Fn(f64) -> f64| {
            let growth = last.ln_at(high) - last.ln_at(from);
            // A bound on the cofactor puts a kink in the integrand.
            let of_kink = if last.ln_most.is_finite() { 32.0 } else { 0.0 };
            let panels = (growth / 6.0 + 2.0 * libm::log(high / from) + of_kink).ceil().max(1.0);
            let edge = |i: u32| from + (high - from) * f64::from(i) / panels;
            (0..panels as u32).map(|i| panel(edge(i), edge(i + 1), |y| f(y) / y)).sum::<f64>()
        };
        let mut far = Self {
            ends: [low, high],
            last,
            bound,
            smooth_e: Magnitude::ZERO,
            of_e: 1.0,
            tail: 1.0,
            factor: 1.0,
        };
        if last.ln_at(high) < LN_HUGE {
            let whole = |y: f64| libm::exp(last.ln_at(y)) * scaled_li(y + last.ln_at(y));
            let past_bound = |y: f64| whole(y) - bound as f64 * scaled_li(y + ln_bound);
            far.of_e = integral(low, &whole);
            far.smooth_e = log_ratio(start, end) * (far.of_e / (high - low));
            far.tail = if last.ln_at(high) > ln_bound {
                integral(low.max(ln_bound / rho_minus_one), &past_bound)
            } else {
                0.0
            };
            far.factor = integral(low, &|y| whole(y) / libm::expm1(-y).powi(2)) / far.of_e;
        }
        far
    }

    /// Returns C/E over these primes. Exchanging the sum over n with the integral over y gives
    /// a(n)/L the coefficient ∫ dy/(y·(y + ln n)), taken over the r with H ≥ n.
    fn ratio(&self, weights: &Weights) -> f64 {
        let [low, high] = self.ends;
        if self.last.ln_at(high) >= LN_HUGE {
            return 1.0;
        }
        let of_norm = |log: f64| {
            let from = low.max(log / self.last.rho_minus_one);
            let x = (high - from).max(0.0) / (from * (high + log));
            if log > 1e-9 { libm::log1p(log * x) / log } else { x }
        };
        let [always, ever] =
            self.ends.map(|y| last_norm(libm::exp(self.last.ln_at(y)), self.bound));
        let head = weights.sum(0, always, 0.1, of_norm) + weights.sum(always, ever, 0.06, of_norm);
        self.factor * (head + self.tail) / self.of_e
    }
}
