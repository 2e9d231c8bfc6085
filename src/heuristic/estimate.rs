//! The predictions that need no enumeration of r: the paper's integral I, its factors, and its
//! variants.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::bateman_horn::EulerProducts;
use super::prediction::{Caveat, FieldInvariants, paper_integral, rho_is_predicted};
use super::{every_d, score};
use super::{li::li_of_exp, lines::Lines};
use crate::arith::quadratic::forms::class_numbers;
use crate::arith::{integer::ln, real::Magnitude, real::quadrature::integral};
use crate::error::{Error, Result, Setting};
use crate::params::Stat;
use crate::params::{Discriminant, ExcludedPair, Range, Rho};
use crate::runner::{Runner, Stoppable, interruption_point};
use crate::search::{Cell, Job};

/// The paper's prediction I of the number of triples for one (k, D, ρ), with the invariants of
/// Q(√−D) that it is made of.
///
/// ```
/// use cpinch::{Job, Runner, Stat};
///
/// let job = Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..5e5".parse()?)?;
/// let prediction = Runner::new()?.predict(&job)?[0];
/// assert_eq!((prediction.cell.e(), prediction.w, prediction.h), (2, 6, 1));
/// assert_eq!(prediction.i(Stat::N1).unwrap().to_text(4), "1132");
/// assert_eq!(prediction.i_over_e(Stat::N2).unwrap().to_text(3), "283");
/// assert_eq!(prediction.ratio(1230).unwrap().to_text(3), "1.09");
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The k, D and ρ.
    pub cell: Cell,
    /// The number of units of Q(√−D). Over every D, this, `h` and `l` are 0.
    pub w: u32,
    /// The class number of Q(√−D).
    pub h: u64,
    /// L(1, χ), the value at 1 of the Dirichlet L-function of Q(√−D).
    pub l: f64,
    /// Why there is no prediction, or why it should be read with care.
    pub caveat: Option<Caveat>,
    /// I without its constant factor e·w/h, or `None` where I does not apply.
    integral: Option<Magnitude>,
}

impl Prediction {
    /// Returns the prediction of each cell over `range`. `fields` has an entry for each D.
    pub(crate) fn all(job: &Job, range: &Range, fields: &[FieldInvariants]) -> Vec<Self> {
        let integrals = Vec::from_iter(job.rhos.iter().map(|&rho| paper_integral(rho, range)));
        let predict = |(index, cell): (usize, Cell)| {
            let field = fields[index / job.rhos.len() % fields.len()];
            let caveat = match cell.caveat() {
                Some(Caveat::EveryD) if !job.max_d.is_empty() => Some(Caveat::BoundedD),
                caveat if !cell.is_predicted() => caveat,
                _ if job.max_cofactor.is_some() => Some(Caveat::BoundedCofactor),
                _ if job.is_composite() => Some(Caveat::Composite),
                caveat => caveat,
            };
            let (w, l) = if field.h == 0 { (0, 0.0) } else { (cell.d.units(), field.l_value()) };
            let has_i = matches!(caveat, None | Some(Caveat::BarretoNaehrig));
            Self {
                cell,
                w,
                h: field.h,
                l,
                caveat,
                integral: has_i.then(|| integrals[index % job.rhos.len()]),
            }
        };
        job.cells().enumerate().map(predict).collect()
    }

    pub(crate) fn field(&self) -> FieldInvariants {
        FieldInvariants { d: self.cell.d, h: self.h }
    }

    /// Returns `integral` times e·w/h, or `None` where I does not apply.
    fn scaled(&self, integral: Magnitude) -> Option<Magnitude> {
        self.integral.map(|_| integral * self.field().factor(self.cell.k))
    }

    /// Returns I for the count N1, N2 or N3, or `None` where it does not apply.
    pub fn i(&self, stat: Stat) -> Option<Magnitude> {
        Some(self.scaled(self.integral?)? * self.cell.share(stat))
    }

    /// Returns I/e(k, D) for a count. It is the same for every k, so the paper's tables print it
    /// once, at the head of each D's column.
    pub fn i_over_e(&self, stat: Stat) -> Option<Magnitude> {
        Some(self.integral? * (self.field().weight() * self.cell.share(stat)))
    }

    /// Returns N1/I, or `None` where I is 0 or does not apply.
    pub fn ratio(&self, n1: u64) -> Option<Magnitude> {
        score::ratio(n1, self.i(Stat::N1)?)
    }
}

/// Every prediction that needs no enumeration of r. Those derived from the paper's integral I are
/// `None` where it does not apply. The example of [`estimate`] makes one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// I, with the invariants of Q(√−D) that it is made of.
    pub prediction: Prediction,
    /// I with li(x) for the number of primes up to x, where the paper takes x/ln x.
    pub i_li: Option<Magnitude>,
    /// The paper's closed form for I as the end of the range tends to infinity.
    pub asymptotic: Option<Magnitude>,
    /// I by the Bateman-Horn conjecture, if it was asked for and D ≡ 1 or 2 (mod 4).
    pub bateman_horn: Option<BatemanHorn>,
    /// The prediction B, with an integral for its sum over the primes. It exists only for
    /// (k, D) = (3, 3), (4, 1) and (6, 3), which the paper excludes.
    pub b: Option<Magnitude>,
    /// Why `bateman_horn` is `None`, if it was asked for.
    pub remark: Option<&'static str>,
    /// The prediction A, for a job over every D.
    pub a: Option<Magnitude>,
}

/// The paper's second derivation of I, which uses Euler products in place of the class number. The
/// example of [`estimate`] makes one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BatemanHorn {
    /// C(f_1) = Π (p − 1 − χ(p))/(p − 1), over the odd primes up to the bound.
    pub c_f1: f64,
    /// C_g = Π (1 − 1/p)·(1 + 1/(p − 1 − χ(p))), over the same primes.
    pub c_g: f64,
    /// I, computed from these two products.
    pub i: Option<Magnitude>,
}

/// Predicts the counts of each (k, D, ρ) of a job without enumerating, for any range up to 2^4096.
/// `bateman_horn` is the largest prime of the Euler products, if they are wanted.
///
/// # Errors
///
/// `bateman_horn` is not from 2 to 10^9.
///
/// ```
/// let job = cpinch::Job::new(["8".parse()?], ["5".parse()?], ["1.8".parse()?], "2^255..2^256".parse()?)?;
/// let estimate = cpinch::estimate(&job, Some(100_000))?[0];
/// let i = estimate.prediction.i(cpinch::Stat::N1).unwrap();
/// for other in [estimate.i_li, estimate.bateman_horn.unwrap().i] {
///     assert!(((other.unwrap() / i).to_f64() - 1.0).abs() < 0.01);
/// }
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn estimate(job: &Job, bateman_horn: Option<u64>) -> Result<Vec<Estimate>, Error> {
    Runner::new()?.estimate(job, bateman_horn)
}

impl Runner<'_> {
    /// Returns the paper's prediction for each (k, D, ρ) of a job, in the order of [`Job::cells`].
    /// The example of [`Prediction`] calls it.
    ///
    /// # Errors
    ///
    /// The call is cancelled.
    pub fn predict(&self, job: &Job) -> Result<Vec<Prediction>, Error> {
        Ok(Prediction::all(job, &job.range, &self.fields(job)?))
    }

    /// Runs [`estimate`] on this runner. See there for the errors and an example.
    pub fn estimate(&self, job: &Job, bateman_horn: Option<u64>) -> Result<Vec<Estimate>, Error> {
        job.check_bounded()?;
        let bound =
            bateman_horn.map(|bound| Setting::BatemanHorn.checked(&bound.into())).transpose()?;
        let products = match bound.filter(|_| !job.is_over_every_d()) {
            Some(bound) => self.for_each_d(job, &|d| EulerProducts::new(d, bound))?,
            None => vec![None; job.discriminants.len()],
        };
        let kernel = self.kernel();
        let (li_integrals, of_lines, of_a) = self.watched(|| {
            let integrals = job.rhos.iter().map(|&rho| li_integral(rho, &job.range));
            Ok((
                integrals.collect::<Stoppable<Vec<_>>>()?,
                smooth_b(job)?,
                every_d::sums(job, &[job.range.end()], kernel)?,
            ))
        })?;
        let estimate = |(index, prediction): (usize, Prediction)| {
            let Prediction { cell, integral, .. } = prediction;
            let a = of_a.get(&cell).map(|sums| sums[0].mean);
            let products = products[index / job.rhos.len() % products.len()];
            Estimate {
                prediction: Prediction {
                    caveat: prediction.caveat.filter(|_| a.is_none()),
                    ..prediction
                },
                a,
                remark: (bateman_horn.is_some() && products.is_none())
                    .then_some("Bateman-Horn needs D = 1 or 2 (mod 4)"),
                b: of_lines.get(&cell).copied(),
                i_li: prediction.scaled(li_integrals[index % job.rhos.len()]),
                asymptotic: integral
                    .and_then(|_| prediction.scaled(asymptotic(cell.rho, &job.range)?)),
                bateman_horn: products.map(|products| BatemanHorn {
                    c_f1: products.c_f1,
                    c_g: products.c_g,
                    i: integral
                        .map(|integral| integral * (f64::from(cell.e()) * products.weight())),
                }),
            }
        };
        Ok(self.predict(job)?.into_iter().enumerate().map(estimate).collect())
    }

    /// Computes the class number for each D, which takes most of a second near the limit of 10^13.
    pub(crate) fn fields(&self, job: &Job) -> Result<Vec<FieldInvariants>> {
        // A class number takes time proportional to √D. If the total is small, starting threads
        // would double it.
        let steps = job.discriminants.iter().map(|d| d.get().isqrt() + 10).sum::<u64>();
        if steps < 10_000 || job.is_over_every_d() {
            return Ok(job.discriminants.iter().copied().map(FieldInvariants::of).collect());
        }
        // A table of class numbers for the whole interval costs about √D·(√D + its width), and one
        // class number about 100·√D.
        let pays = |ds: &[Discriminant]| {
            let (least, most) = (ds[0].get(), ds[ds.len() - 1].get());
            u128::from(most / most.isqrt() + most - least) < 100 * ds.len() as u128
        };
        let (portions, mut fields) = (job.discriminants.chunks(1 << 14), Vec::new());
        if !portions.clone().any(pays) {
            return self.for_each_d(job, &|d| Ok(FieldInvariants::of(d)));
        }
        let work = |ds: &[Discriminant]| -> Stoppable<Vec<_>> {
            let least = ds[0].get();
            let table = pays(ds).then(|| class_numbers(least, ds[ds.len() - 1].get()));
            let field = |&d: &Discriminant| match &table {
                Some(table) => {
                    Ok(FieldInvariants { d, h: table[(d.get() - least) as usize].into() })
                }
                None => interruption_point().map(|()| FieldInvariants::of(d)),
            };
            ds.iter().map(field).collect()
        };
        self.map_in_order(portions, work, |portion| {
            fields.extend(portion.into_iter().flatten());
            ControlFlow::Continue(())
        })?;
        Ok(fields)
    }

    /// Applies `f` to each D in parallel, in up to a thousand tasks.
    fn for_each_d<R: Send + 'static>(
        &self,
        job: &Job,
        f: &(dyn Fn(Discriminant) -> Stoppable<R> + Sync),
    ) -> Result<Vec<R>> {
        let mut results = Vec::with_capacity(job.discriminants.len());
        let portions = job.discriminants.chunks(job.discriminants.len().div_ceil(1000));
        let work = |portion: &[Discriminant]| {
            portion
                .iter()
                .map(|&d| interruption_point().and_then(|()| f(d)))
                .collect::<Stoppable<Vec<_>>>()
        };
        self.map_in_order(portions, work, |portion| {
            results.extend(portion.into_iter().flatten());
            ControlFlow::Continue(())
        })?;
        Ok(results)
    }
}

/// Returns B for each cell of an excluded pair, with an integral for its sum over the primes.
fn smooth_b(job: &Job) -> Stoppable<BTreeMap<Cell, Magnitude>> {
    let mut of_cells = BTreeMap::new();
    for pair @ ExcludedPair { k, d } in job.excluded_pairs() {
        let lines = Lines::of(pair);
        for &rho in &job.rhos {
            of_cells
                .insert(Cell { k, d, rho }, lines.smooth(rho, job.range.start(), job.range.end())?);
        }
    }
    Ok(of_cells)
}

/// Returns I_li without the factor e·w/h: ½·∫ li(z^ρ)/(z² ln z) dz, or 0 for a ρ with no
/// prediction.
fn li_integral(rho: Rho, range: &Range) -> Stoppable<Magnitude> {
    interruption_point()?;
    if !rho_is_predicted(rho) {
        return Ok(Magnitude::ZERO);
    }
    let rho = rho.to_f64();
    Ok(integral(range.start(), range.end(), |y| {
        li_of_exp(rho * y) / Magnitude::exp(2.0 * y) * (0.5 / y)
    }))
}

/// Returns the asymptotic form of I without the factor e·w/h: x^(ρ−1)/(2ρ(ρ−1)·ln²x), where x is
/// the end of the range, or `None` if x < 5.
fn asymptotic(rho: Rho, range: &Range) -> Option<Magnitude> {
    let (y, excess) = (ln(range.end()), rho.minus(1));
    (*range.end() >= 5u8.into())
        .then(|| Magnitude::exp(excess * y) * (0.5 / (rho.to_f64() * excess * y * y)))
}
