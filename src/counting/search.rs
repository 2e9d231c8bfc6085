//! A search whose results are streamed: all the triples in a range of r, or the triples that a
//! `Request` to `generate` asks for.

use std::fmt;
use std::ops::ControlFlow;

use num_bigint::BigInt;

use crate::curve::cm;
use crate::error::{Error, Result, Setting, message};
use crate::generate::{Generation, Parameters, Request};
use crate::params::friendly_field_modulus;
use crate::runner::Runner;
use crate::search::{Job, Shard, Triple, listing::Listing};

/// The options of a search that lists a job's triples: which triples to list, and whether to build
/// a curve for each. By default all are listed, without curves. The example of [`Search`] shows how
/// to set the options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListOptions {
    /// The search stops after this many triples.
    pub limit: Option<u64>,
    /// The part of the job to list, if the job is divided among several processes.
    pub shard: Shard,
    /// Whether F_(q^k) must be pairing-friendly, as Koblitz and Menezes define it.
    pub friendly_field: bool,
    /// Whether to build a curve and a point for each triple.
    pub curve: bool,
    /// Whether the caller may stop at any triple, as the user of a lazy iterator does. A range of r
    /// that would take over a century to search is then accepted, provided that its first hundred
    /// triples can be found in less. Progress is then measured towards those hundred.
    pub lazy: bool,
}

/// The number of triples that a lazy search plans for, if its whole range would take too long.
const FIRST_TRIPLES: u64 = 100;

impl Default for ListOptions {
    fn default() -> Self {
        Self { limit: None, shard: Shard::WHOLE, friendly_field: false, curve: false, lazy: false }
    }
}

impl ListOptions {
    /// Checks a whole number of any length as a value of [`limit`](Self::limit), which may be 0.
    ///
    /// # Errors
    ///
    /// It is negative, or does not fit 64 bits.
    ///
    /// ```
    /// assert!(cpinch::ListOptions::checked_limit(&(-1).into()).is_err());
    /// ```
    pub fn checked_limit(limit: &BigInt) -> Result<u64, Error> {
        Setting::Limit.checked_between(limit, 0, u64::MAX)
    }
}

/// A search that has been checked and planned. Running it streams its results in bounded memory,
/// and in the same order on any number of threads.
///
/// ```
/// use std::ops::ControlFlow;
/// use cpinch::{Job, ListOptions, Runner, Search};
///
/// let job = Job::new(["12".parse()?], ["3".parse()?], ["1.1".parse()?], "50..1e18".parse()?)?;
/// let mut options = ListOptions::default();
/// (options.limit, options.curve) = (Some(1), true);
/// let search = Search::list(job, options)?;
/// assert_eq!((search.job().cell_count(), search.expected_rho(), search.seed()), (1, 1.1, None));
///
/// let mut curves = Vec::new();
/// search.for_each(&Runner::new()?, |parameters| {
///     curves.extend(parameters.curve.clone());
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!((&curves[0].q, &curves[0].b), (&103u8.into(), &5u8.into()));
/// # Ok::<(), cpinch::Error>(())
/// ```
pub struct Search(Kind);

enum Kind {
    List(Box<Listing>, ListOptions),
    Generate(Box<Generation>),
}

/// Shows only the lists of k and D, since the other fields may be secret.
impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Job { degrees, discriminants, .. } = self.job();
        f.debug_struct("Search")
            .field("k", degrees)
            .field("d", discriminants)
            .finish_non_exhaustive()
    }
}

impl Search {
    /// Plans to list the triples of a job with q ≤ r^ρ for the job's largest ρ, ordered by r, k, D,
    /// t and u.
    ///
    /// # Errors
    ///
    /// The range ends above 2^2048, finding the wanted number of triples would take one core over a
    /// century, or curves are wanted and the class number of some D is above 2,500.
    pub fn list(job: Job, mut options: ListOptions) -> Result<Self, Error> {
        if lacks_a_friendly_degree(&job, options) {
            options.limit = Some(0);
        }
        let plan =
            |wanted| Listing::ascending(job.clone(), options.shard, wanted, options.friendly_field);
        let may_want_many = options.limit.is_none_or(|limit| limit > FIRST_TRIPLES);
        let listing = match plan(options.limit) {
            Err(_) if options.lazy && may_want_many => plan(Some(FIRST_TRIPLES))?,
            planned => planned?,
        };
        if options.curve {
            cm::check_class_numbers(&listing.job.discriminants)?;
        }
        Ok(Self(Kind::List(Box::new(listing), options)))
    }

    /// Plans the search of [`generate`](crate::generate()), and draws its seed if the request has
    /// none.
    ///
    /// # Errors
    ///
    /// The request contradicts itself or is past a limit, or the search is predicted to find
    /// nothing or to take over a day.
    ///
    /// ```
    /// let mut request = cpinch::Request::new("8".parse()?, cpinch::Subgroup::Bits(256));
    /// request.q_bits = Some(544);
    /// let search = cpinch::Search::generate(&request, &cpinch::Runner::new()?)?;
    /// assert!(search.seed().is_some() && (search.expected_rho() - 2.125).abs() < 0.01);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn generate(request: &Request, runner: &Runner) -> Result<Self, Error> {
        Generation::new(request, runner)
            .map(|generation| Self(Kind::Generate(Box::new(generation))))
    }

    /// Returns the k, the D and the range of r that the results can have.
    pub fn job(&self) -> &Job {
        match &self.0 {
            Kind::List(listing, _) => &listing.job,
            Kind::Generate(generation) => &generation.job,
        }
    }

    /// Returns an estimate of the largest ln q / ln r among the results, from which a caller can
    /// choose the widths of its output columns.
    pub fn expected_rho(&self) -> f64 {
        match &self.0 {
            Kind::List(listing, _) => listing.job.reach(listing.job.range.end()).to_f64(),
            Kind::Generate(generation) => generation.expected_rho(),
        }
    }

    /// Returns the seed that gives the same results again. There is none if nothing is drawn at
    /// random, or if the draws are secret.
    pub fn seed(&self) -> Option<u64> {
        match &self.0 {
            Kind::List(..) => None,
            Kind::Generate(generation) => generation.seed,
        }
    }

    /// Runs the search, and passes each result to `visit` until it breaks.
    ///
    /// # Errors
    ///
    /// The call is cancelled, or a search planned by `Search::generate` finds no triple.
    pub fn for_each(
        &self,
        runner: &Runner,
        mut visit: impl FnMut(&Parameters) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.run(runner, &|parameters, row| row.push(parameters), &mut |row| visit(&row[0]))
    }

    /// Runs the search, and has the worker threads turn each result into bytes with `encode`, which
    /// appends to a buffer. The bytes of each result then go to `write`, until it breaks. This is
    /// the fast way to write millions of rows.
    ///
    /// # Errors
    ///
    /// As for [`for_each`](Self::for_each).
    ///
    /// ```
    /// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.1".parse()?], "50..1000".parse()?)?;
    /// let mut text = Vec::new();
    /// cpinch::Search::list(job, Default::default())?.for_each_encoded(
    ///     &cpinch::Runner::new()?,
    ///     |parameters, buffer| buffer.extend(format!("{}\n", parameters.triple.r).bytes()),
    ///     |row| std::ops::ControlFlow::Continue(text.extend(row)),
    /// )?;
    /// assert!(text.starts_with(b"97\n"));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn for_each_encoded(
        &self,
        runner: &Runner,
        encode: impl Fn(&Parameters, &mut Vec<u8>) + Sync,
        mut write: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.run(runner, &|parameters, buffer| encode(&parameters, buffer), &mut write)
    }

    fn run<X: Send + 'static>(
        &self,
        runner: &Runner,
        encode: &(dyn Fn(Parameters, &mut Vec<X>) + Sync),
        take: &mut dyn FnMut(&[X]) -> ControlFlow<()>,
    ) -> Result<()> {
        let (listing, options) = match &self.0 {
            Kind::Generate(generation) => return generation.run(runner, encode, take),
            Kind::List(listing, options) => (listing, *options),
        };
        if lacks_a_friendly_degree(&listing.job, options) {
            runner.remark(&message!(
                "warning: no field of these degrees is pairing-friendly; use an even k = 2^i*3^j, such as 6, 8 or 12"
            ).into_warning());
        }
        if options.curve {
            cm::prepare(&listing.job.discriminants, runner)?;
        }
        let with_curve = |triple, curve, row: &mut Vec<X>| {
            Parameters::of(triple, curve).map(|parameters| encode(parameters, row))
        };
        let encode = |triple, row: &mut Vec<X>| with_curve(triple, options.curve, row);
        let limit = options.limit.unwrap_or(u64::MAX);
        if !(options.curve && listing.job.is_over_every_d()) {
            return listing.run(runner, limit, &encode, take).map(drop);
        }
        // Workers encode ahead, so a missing curve is counted only when its row is taken.
        let encode_and_mark = |triple: Triple, rows: &mut Vec<(Vec<X>, bool)>| {
            let is_past = !cm::class_polynomial::is_within_the_limit(triple.d);
            let mut row = Vec::new();
            with_curve(triple, !is_past, &mut row).map(|()| rows.push((row, is_past)))
        };
        let mut left_out = 0;
        let _ = listing.run(runner, limit, &encode_and_mark, &mut |rows| {
            left_out += u64::from(rows[0].1);
            take(&rows[0].0)
        })?;
        if left_out > 0 {
            let most = cm::class_polynomial::MAX_CLASS_NUMBER;
            runner.remark(&message!("warning: the curves of {left_out} rows are left out, since their class numbers are above {most}; " MaxD " leaves out such rows").into_warning());
        }
        Ok(())
    }
}

/// Returns whether pairing-friendly fields are wanted, and no k of the job has any.
fn lacks_a_friendly_degree(job: &Job, options: ListOptions) -> bool {
    options.friendly_field
        && job.degrees.iter().all(|k| friendly_field_modulus(k.get().into()).is_none())
}
