//! Compares a finished census with the predictions I, E, C, B and A.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::family::{FamilyCount, FamilyTriples};
use super::{Census, Counts, Purpose, Stat, stages::Cumulative};
use crate::arith::{kernel::Kernel, real::Magnitude};
use crate::error::{Error, error, excerpt, require};
use crate::heuristic::lines::{Lines, NearPrimes};
use crate::heuristic::score::{self, LEAST_NORMAL_MEAN, Observation, Score};
use crate::heuristic::{
    cofactor,
    estimate::Prediction,
    every_d,
    prediction::{Caveat, FieldInvariants, least_modelled_r, share_below},
};
use crate::params::{ExcludedPair, Range};
use crate::runner::{Runner, Stoppable};
use crate::search::{Cell, Job};

/// One of the formulas that predict N1, the number of triples.
///
/// ```
/// assert_eq!(cpinch::Predictor::E.name(), "E");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Predictor {
    /// The paper's prediction, an integral over the range of r.
    I,
    /// The sum, over the actual primes r, of a term proportional to li(r^ρ)/r².
    E,
    /// The sum over the primes r and the possible cofactors (q + 1 − t)/r. It refines E, which uses
    /// only the cofactors' mean density.
    C,
    /// The prediction for the three pairs (k, D) that the paper excludes. It sums over the primes r
    /// and the quadratic polynomials of which q must be a value.
    B,
    /// The prediction over every D at once. It sums over the primes r and the cofactors.
    A,
}

impl Predictor {
    /// Returns the predictor's letter: "I", "E", "C", "B" or "A".
    pub fn name(self) -> &'static str {
        ["I", "E", "C", "B", "A"][self as usize]
    }

    /// Returns the predictors that a summary shows by default: A over every D, else C if the
    /// cofactor is bounded, else I and E.
    pub fn usual(job: &Job) -> &'static [Self] {
        match (job.is_over_every_d(), job.max_cofactor) {
            (true, _) => &[Self::A],
            (false, Some(_)) => &[Self::C],
            (false, None) => &[Self::I, Self::E],
        }
    }

    /// Returns a count's variance over its mean: 2 for B, whose triples come in pairs with the same
    /// r and q, and otherwise the Poisson value 1. That of A depends on the cell: see
    /// [`CellFit::variance`].
    ///
    /// ```
    /// assert_eq!(cpinch::Predictor::B.dispersion(), 2.0);
    /// ```
    pub fn dispersion(self) -> f64 {
        if self == Self::B { 2.0 } else { 1.0 }
    }
}

/// Parses a predictor's letter, in upper or lower case.
impl std::str::FromStr for Predictor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = [Self::I, Self::E, Self::C, Self::B, Self::A]
            .into_iter()
            .find(|known| text.trim().eq_ignore_ascii_case(known.name()));
        named.ok_or_else(
            || error!(Malformed: "'{}' is no predictor; give I, E, C, B or A", excerpt(text)),
        )
    }
}

/// Selects the slow, optional parts of a fit. By default all are computed.
///
/// ```
/// let mut options = cpinch::FitOptions::default();
/// options.every_step = false;
/// assert!(options.c && options.family);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FitOptions {
    /// Whether to compare at the end of every step, and not only at the end of the range.
    pub every_step: bool,
    /// Whether to compute the prediction C.
    pub c: bool,
    /// Whether to count the triples of the Barreto-Naehrig family.
    pub family: bool,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self { every_step: true, c: true, family: true }
    }
}

/// The counts and predictions of every cell, from the start of the job's range up to one bound on
/// r.
///
/// ```
/// use cpinch::{Census, FitOptions, Job, Predictor, Purpose, Runner, Shard, Stat};
///
/// let job = Job::new(["12".parse()?], ["3".parse()?], ["1.5".parse()?], "1e4..1e8".parse()?)?;
/// let mut census = Census::new(job, Purpose::Fit { summary: false, steps: Some(4) }, Shard::WHOLE)?;
/// let runner = Runner::new()?;
/// census.run(&runner)?;
/// let stages = census.fit(&runner, FitOptions::default())?;
/// assert_eq!(stages[1].range.to_string(), "10000..1000000");
///
/// let cell = stages[3].cells[0];
/// assert_eq!((cell.counts.n1, cell.prediction(Predictor::E).unwrap().to_text(3)), (355, "318".into()));
/// assert!(cell.ratio(Predictor::C).unwrap() > cell.ratio_without_family().unwrap());
/// assert!(cell.score(Predictor::C).unwrap().to_f64() > cell.score_without_family().unwrap().to_f64());
/// assert!(cell.score_of_share(Stat::N2).unwrap().to_f64().abs() < 3.0);
/// assert_eq!(stages[3].summary(Predictor::I).observed, 355);
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// The range of r that is covered.
    pub range: Range,
    /// The cells, in the order of [`Job::cells`].
    pub cells: Vec<CellFit>,
}

/// The counts of one cell, with their predictions and z-scores. See [`Stage`] for an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CellFit {
    /// The k, D and ρ.
    pub cell: Cell,
    /// The exact counts.
    pub counts: Counts,
    /// How many of the counted triples belong to the Barreto-Naehrig family.
    pub family: FamilyCount,
    /// Why there is no prediction, or why it should be read with care.
    pub caveat: Option<Caveat>,
    predictions: [Option<Magnitude>; 5],
    /// The variance over the mean of A, where A has a score.
    dispersion_of_a: Option<f64>,
    /// The r from which the model holds.
    pub(super) modelled: u64,
    /// The part of each prediction that comes from r below `modelled`.
    early: [Magnitude; 5],
}

impl CellFit {
    /// Returns a prediction of N1, or `None` where it does not apply or was not wanted.
    pub fn prediction(&self, predictor: Predictor) -> Option<Magnitude> {
        self.predictions[predictor as usize]
    }

    /// Returns the variance of N1 under a predictor that has a score.
    pub fn variance(&self, predictor: Predictor) -> Option<Magnitude> {
        self.observation(predictor).map(Observation::variance)
    }

    /// Returns N1 over the prediction.
    pub fn ratio(&self, predictor: Predictor) -> Option<Magnitude> {
        score::ratio(self.counts.n1, self.prediction(predictor)?)
    }

    /// Returns the z-score: N1 minus the prediction, over the square root of the
    /// [`variance`](Self::variance).
    pub fn score(&self, predictor: Predictor) -> Option<Score> {
        self.observation(predictor)?.score()
    }

    /// Returns [`score`](Self::score) where 5 or more triples are predicted, and elsewhere the
    /// normal deviate whose two-sided tail is [`p_under`](Self::p_under) the predictor.
    pub fn calibrated_score(&self, predictor: Predictor) -> Option<Score> {
        self.observation(predictor)?.calibrated_score()
    }

    /// Returns the exact two-sided Poisson tail of N1: twice the smaller tail, at most 1. For B and
    /// A it is that of the number of clusters, each of the size variance/mean.
    pub fn p_under(&self, predictor: Predictor) -> Option<Magnitude> {
        self.observation(predictor)?.p()
    }

    /// Returns [`p_under`](Self::p_under) the best prediction: the first of A, B, C and E that the
    /// cell has.
    pub fn p(&self) -> Option<Magnitude> {
        self.best()?.p()
    }

    /// Returns the r from which the model holds, which is the least with r^ρ ≥ 4·|D*|, if more than
    /// one standard deviation of some prediction comes from below it.
    pub fn holds_from(&self) -> Option<u64> {
        let is_ruled = |predictor| {
            self.observation(predictor)
                .is_some_and(|seen| self.early(predictor) > seen.variance().sqrt())
        };
        ([Predictor::I, Predictor::E, Predictor::C].into_iter().any(is_ruled))
            .then_some(self.modelled)
    }

    /// Returns the cell's note, for a job's [`Stage`] that ends at r = `end`: its caveat, and any
    /// other reason not to take its numbers at face value.
    pub fn note(&self, job: &Job, end: &BigUint) -> Option<String> {
        let is_sparse = self.best().is_some_and(Observation::is_sparse);
        let remarks = [
            self.caveat.map(|caveat| caveat.to_string()),
            self.family.remark().map(String::from).or_else(|| job.remark_if_final(end)),
            self.holds_from().map(model_remark),
            is_sparse.then(|| {
                format!("the prediction is under {LEAST_NORMAL_MEAN}, so read p and not z")
            }),
        ];
        remarks.into_iter().flatten().reduce(|all, next| format!("{all}; {next}"))
    }

    pub(super) fn observation(&self, predictor: Predictor) -> Option<Observation> {
        let mean = self.prediction(predictor)?;
        let dispersion =
            if predictor == Predictor::A { self.dispersion_of_a? } else { predictor.dispersion() };
        Some(Observation { count: self.counts.n1, mean, dispersion })
    }

    pub(super) fn early(&self, predictor: Predictor) -> Magnitude {
        self.early[predictor as usize]
    }

    fn best(&self) -> Option<Observation> {
        [Predictor::A, Predictor::B, Predictor::C, Predictor::E]
            .into_iter()
            .find_map(|best| self.observation(best))
    }

    /// Returns the binomial z-score of N2 or N3: each of the N1 triples meets the congruence on q
    /// with the predicted probability.
    pub fn score_of_share(&self, stat: Stat) -> Option<Score> {
        self.prediction(Predictor::E)?;
        Score::binomial(stat.of(&self.counts), self.counts.n1, self.cell.share(stat))
    }

    /// Returns the number of triples outside the Barreto-Naehrig family, over C.
    pub fn ratio_without_family(&self) -> Option<Magnitude> {
        score::ratio(self.without_family()?, self.prediction(Predictor::C)?)
    }

    /// Returns the z-score against C of the triples outside the Barreto-Naehrig family.
    pub fn score_without_family(&self) -> Option<Score> {
        Score::poisson(self.without_family()?, self.prediction(Predictor::C)?)
    }

    fn without_family(&self) -> Option<u64> {
        self.counts.n1.checked_sub(self.family.get()?)
    }
}

pub(super) fn model_remark(holds_from: u64) -> String {
    format!("the model does not hold where r^rho < 4|D*|; it holds from r = {holds_from}")
}

impl Census {
    /// Compares the counts with the predictions. Returns a [`Stage`] for each step, or only for the
    /// last if `options.every_step` is off.
    ///
    /// # Errors
    ///
    /// The census was not taken for a fit, is unfinished or is one shard of several, or the call is
    /// cancelled.
    pub fn fit(&self, runner: &Runner, options: FitOptions) -> Result<Vec<Stage>, Error> {
        let purpose = self.purpose.name();
        require!(matches!(self.purpose, Purpose::Fit { .. }), Conflict: "this census was taken for {purpose}, and lacks the sums of a fit; take one for a fit");
        let results = self.cumulative()?;
        let results = &results[if options.every_step { 0 } else { results.len() - 1 }..];
        let (fields, kernel) = (runner.fields(&self.job)?, runner.kernel());
        runner.watched(|| Ok(stages(&self.job, results, &fields, options, kernel)?))
    }
}

fn stages(
    job: &Job,
    results: &[Cumulative],
    fields: &[FieldInvariants],
    options: FitOptions,
    kernel: Kernel,
) -> Stoppable<Vec<Stage>> {
    let sums_of_e =
        Vec::from_iter(results.iter().map(|up_to| (up_to.range.end(), &up_to.prime_sums[..])));
    let family = options.family.then(|| FamilyTriples::of(job, kernel));
    let starts_early =
        |cell: Cell| *job.range.start() < least_modelled_r(job, cell.d, cell.rho).into();
    let sums = (!job.is_composite()
        && !job.is_over_every_d()
        && (options.c || job.cells().any(starts_early)))
    .then(|| cofactor::sums(job, fields, &sums_of_e, options.c, kernel))
    .transpose()?;
    let sums_of_b = sums_of_b(job, results, kernel)?;
    let ends = Vec::from_iter(results.iter().map(|up_to| up_to.range.end()));
    let sums_of_a = every_d::sums(job, &ends, kernel)?;
    // The predictions scale with the number of classes: φ(k) for a prime r, and 2·φ(k)² for a
    // product of two primes.
    let classes = |totient: f64| if job.is_composite() { 2.0 * totient * totient } else { totient };
    let classes = Vec::from_iter(job.degrees.iter().map(|k| classes(k.totient().into())));
    let stage = |(step, up_to): (usize, &Cumulative)| {
        let fit = |(index, prediction): (usize, Prediction)| {
            let Prediction { cell, caveat, .. } = prediction;
            let a = sums_of_a.get(&cell).map(|sums| sums[step]);
            let modelled = least_modelled_r(job, cell.d, cell.rho);
            let factor =
                classes[index / job.rhos.len() / fields.len()] * prediction.field().weight();
            let scaled = |sums: &[Magnitude]| cell.is_predicted().then(|| sums[index] * factor);
            let c = sums.as_ref().filter(|_| options.c).and_then(|sums| scaled(&sums.c[step]));
            let i = prediction.i(Stat::N1);
            let e = job.is_classical().then(|| scaled(&up_to.prime_sums)).flatten();
            let [whole_i, whole_e, whole_c] = [i, e, c].map(|x| x.unwrap_or(Magnitude::ZERO));
            let share = e.map_or(0.0, |_| share_below(modelled, cell.rho, &up_to.range));
            // A stage that ends before the model holds is early as a whole.
            let [early_c, early_e] = match &sums {
                Some(sums) => sums.early[index].map(|sum| sum * factor),
                None => [Magnitude::ZERO, whole_e * share],
            };
            CellFit {
                cell,
                counts: up_to.counts[index],
                family: family.as_ref().map_or(FamilyCount::NotCounted, |family| {
                    family.count(cell, up_to.range.end())
                }),
                caveat: match a {
                    Some(a) => a.dispersion.is_none().then_some(Caveat::Unscored),
                    None if caveat == Some(Caveat::BoundedCofactor) && c.is_some() => {
                        Cell { rho: cell.rho.min(job.reach(job.range.end())), ..cell }.caveat()
                    }
                    None => caveat,
                },
                modelled,
                dispersion_of_a: a.and_then(|a| a.dispersion),
                predictions: [
                    i,
                    e,
                    c,
                    sums_of_b.get(&cell).map(|sums| sums[step]),
                    a.map(|a| a.mean),
                ],
                early: [
                    whole_i * share,
                    early_e.min(whole_e),
                    early_c.min(whole_c),
                    Magnitude::ZERO,
                    Magnitude::ZERO,
                ],
            }
        };
        let cells = Prediction::all(job, &up_to.range, fields).into_iter().enumerate().map(fit);
        Stage { range: up_to.range.clone(), cells: cells.collect() }
    };
    Ok(results.iter().enumerate().map(stage).collect())
}

/// B up to each bound in `results`, for the cells of the pairs (3, 3), (4, 1) and (6, 3).
fn sums_of_b(
    job: &Job,
    results: &[Cumulative],
    kernel: Kernel,
) -> Stoppable<BTreeMap<Cell, Vec<Magnitude>>> {
    let mut sums = BTreeMap::new();
    for pair @ ExcludedPair { k, d } in job.excluded_pairs() {
        let (lines, near) = (Lines::of(pair), NearPrimes::of(pair, &job.range, kernel));
        for (index, cell) in job.cells().enumerate().filter(|(_, cell)| (cell.k, cell.d) == (k, d))
        {
            let stages = Vec::from_iter(
                results.iter().map(|up_to| (up_to.range.end(), up_to.prime_sums[index])),
            );
            sums.insert(cell, lines.sums(cell.rho, &near, &stages)?);
        }
    }
    Ok(sums)
}
