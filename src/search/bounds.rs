//! Jobs over every D, and the bounds on D and on the cofactor (q + 1 − t)/r.

use std::borrow::Cow;

use num_bigint::BigUint;

use super::{Job, distinct};
use crate::arith::integer::{exp, ln};
use crate::error::{Error, Result, Setting, error, excerpt, message, refuse, require};
use crate::notation;
use crate::params::{Discriminant, MAX_CELLS, Range, Rho};

/// The largest q whose D is found. Then 4q − t² fits a word, and factors in microseconds.
const MOST_FACTORED_Q: f64 = 1e18;

/// Up to this bound on D, the sweep gets the list of all D below it, and so has every route.
const MOST_LISTED_D: u64 = 100_000;

impl Job {
    /// Splits a job over [every D](Discriminant::ALL) into one cell for each bound, which holds the
    /// triples with D up to it. A list has the triples up to the largest.
    ///
    /// ```
    /// use cpinch::{Discriminant, Job};
    /// let job = Job::new(["12".parse()?], [Discriminant::ALL], ["1.5".parse()?], "5..1e4".parse()?)?;
    /// assert_eq!(cpinch::count(&job)?[0].1.n1, 2490);
    /// let counts = cpinch::count(&job.with_max_d(Job::max_d_list("1e4,1e6")?)?)?;
    /// assert_eq!([counts[0].1.n1, counts[1].1.n1], [568, 2286]);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The job has a list of D, or there is no bound, a bound of 0 or over a million cells.
    pub fn with_max_d(self, bounds: impl IntoIterator<Item = BigUint>) -> Result<Self, Error> {
        let max_d = distinct(bounds);
        require!(self.is_over_every_d(), Conflict at MaxD: MaxD " bounds a job over every D; drop it, or give " D " all");
        require!(max_d.first().is_some_and(|least| least.bits() > 0), OutOfRange at MaxD: MaxD ": give bounds from 1 up");
        let cells = max_d.len().saturating_mul(self.degrees.len() * self.rhos.len());
        require!(cells <= MAX_CELLS, OutOfRange at MaxD: "the grid has {cells} cells and the limit is a million; split it over several runs");
        Ok(Self { discriminants: vec![Discriminant::ALL; max_d.len()], max_d, ..self })
    }

    /// Reads the bounds for [`with_max_d`](Self::with_max_d), with commas between them.
    ///
    /// # Errors
    ///
    /// One is malformed or not positive.
    pub fn max_d_list(text: &str) -> Result<Vec<BigUint>, Error> {
        let bound = |item| match notation::integer(item)?.to_biguint() {
            Some(bound) if bound.bits() > 0 => Ok(bound),
            _ => {
                refuse!(OutOfRange at MaxD: "{} is no bound on D; give bounds from 1 up", excerpt(item))
            }
        };
        text.split(',').map(bound).collect()
    }

    /// Keeps the triples whose cofactor is at most `most`. With 1, the curves have prime order.
    ///
    /// ```
    /// use cpinch::{Discriminant, Job, Rho};
    /// let job = Job::new(["6".parse()?], [Discriminant::ALL], [Rho::UNBOUNDED], "1e3..1e7".parse()?)?;
    /// assert_eq!(cpinch::count(&job.with_max_cofactor(1)?)?[0].1.n1, 99);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The bound is not from 1 to 10^15.
    pub fn with_max_cofactor(self, most: u64) -> Result<Self, Error> {
        Ok(Self { max_cofactor: Some(Setting::MaxCofactor.checked(&most.into())?), ..self })
    }

    /// Returns whether the job's discriminant is [`Discriminant::ALL`].
    pub fn is_over_every_d(&self) -> bool {
        self.discriminants.first() == Some(&Discriminant::ALL)
    }

    /// Returns the bound on D of the cell at this position in [`cells`](Self::cells).
    pub fn max_d(&self, cell: usize) -> Option<&BigUint> {
        self.max_d.get(cell / self.rhos.len() % self.discriminants.len())
    }

    /// Returns the bound on the cofactor.
    pub fn max_cofactor(&self) -> Option<u64> {
        self.max_cofactor
    }

    /// Whether the job is of the paper's kind: a list of D, with no bound on the cofactor.
    pub(crate) fn is_classical(&self) -> bool {
        !self.is_over_every_d() && self.max_cofactor.is_none()
    }

    pub(crate) fn without_discriminants(&self) -> Self {
        Self { discriminants: Vec::new(), max_d: Vec::new(), ..self.clone() }
    }

    /// Returns a job with the same triples, for the sweep and its cost.
    pub(crate) fn swept(&self) -> Cow<'_, Self> {
        match self.max_d.last().and_then(|most| u64::try_from(most).ok()) {
            Some(most @ ..=MOST_LISTED_D) => Cow::Owned(Self {
                discriminants: Discriminant::between(1, most),
                ..self.without_discriminants()
            }),
            _ => Cow::Borrowed(self),
        }
    }

    /// Returns the index of the least bound that admits d, or the number of bounds if none does.
    pub(crate) fn least_bound(&self, d: Discriminant) -> usize {
        self.max_d.partition_point(|most| u64::try_from(most).is_ok_and(|most| most < d.get()))
    }

    /// Whether every Φ_k is a quadratic.
    pub(crate) fn is_quadratic(&self) -> bool {
        self.degrees.iter().all(|k| k.totient() == 2)
    }

    /// The largest ln q / ln r that `rho` and the bound N on the cofactor allow at r = e^y. By
    /// Hasse's theorem, q ≤ (√(N·r) + 1)².
    pub(crate) fn exponent(&self, rho: Rho, y: f64) -> f64 {
        let by_cofactor = |most: u64| {
            let half = (libm::log(most as f64) + y) / 2.0;
            2.0 * (half + libm::log1p(libm::exp(-half))) / y
        };
        self.max_cofactor.map_or(f64::INFINITY, by_cofactor).min(rho.to_f64())
    }

    /// A ρ such that q ≤ r^ρ in every triple from this r on.
    pub(crate) fn reach(&self, r: &BigUint) -> Rho {
        const SCALE: u64 = 1 << 24;
        let rho = self.largest_rho();
        if self.max_cofactor.is_none() {
            return rho;
        }
        let exponent = self.exponent(rho, ln(r).max(1.0));
        rho.min(Rho::ratio((exponent * SCALE as f64) as u64 + 2, SCALE))
    }

    /// Refuses a job that bounds neither ρ nor the cofactor.
    pub(crate) fn check_bounded(&self) -> Result<()> {
        let is_bounded = self.max_cofactor.is_some() || self.largest_rho() != Rho::UNBOUNDED;
        require!(is_bounded, Missing at Rho: "nothing bounds q; give " Rho " or " MaxCofactor);
        Ok(())
    }

    /// Refuses a job over every D whose q are too long for each D to be found.
    pub(crate) fn check_factorable(&self) -> Result<()> {
        let (rho, y, limit) =
            (self.largest_rho(), ln(self.range.end()), libm::log(MOST_FACTORED_Q));
        if !self.swept().is_over_every_d() || y < 1.0 || self.exponent(rho, y) * y <= limit + 1e-6 {
            return Ok(());
        }
        let by_cofactor = self.max_cofactor.map_or(0, |most| MOST_FACTORED_Q as u64 / most);
        let by_rho = exp(limit / rho.to_f64() + 1e-12);
        // Six digits hide the rounding error of the root.
        let unit = BigUint::from(10u8).pow(by_rho.to_string().len().saturating_sub(6) as u32);
        let last = (by_rho / &unit * unit).max(by_cofactor.into());
        let error = error!(OutOfRange at Range: "each D is found only for q up to 1e18, which here means r up to {last}; ").with_limit(last.clone());
        let otherwise = message!("give a list of D or " MaxD " up to {MOST_LISTED_D}, or count with no bound on D");
        Err(match Range::new(self.range.start().clone(), last) {
            Ok(range) => error
                .followed_by(message!("end the range there, or " {otherwise}))
                .mended_by(Setting::Range, range),
            Err(_) => error.followed_by(otherwise),
        })
    }
}
