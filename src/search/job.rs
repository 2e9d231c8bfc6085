//! What to search: a grid of (k, D, ρ) and a range of r.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::error::{Error, Result, error, excerpt, refuse};
use crate::params::{Discriminant, EmbeddingDegree, ExcludedPair, MAX_CELLS, Range, Rho};

/// One combination (k, D, ρ) of a job's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// The embedding degree.
    pub k: EmbeddingDegree,
    /// The CM discriminant.
    pub d: Discriminant,
    /// The bound on ln q / ln r.
    pub rho: Rho,
}

/// Every combination of some k, D and ρ, over one range of r.
///
/// ```
/// use cpinch::Job;
/// let (ks, ds) = (["12".parse()?, "8".parse()?], ["3".parse()?]);
/// let job = Job::new(ks, ds, ["1.8".parse()?], "5..5e5".parse()?)?;
/// assert_eq!(job.cells().map(|cell| cell.k.get()).collect::<Vec<_>>(), [8, 12]);
/// assert_eq!((job.degrees().len(), job.discriminants().len(), job.rhos().len()), (2, 1, 1));
/// assert_eq!(job.range().to_string(), "5..500000");
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    pub(crate) degrees: Vec<EmbeddingDegree>,
    pub(crate) discriminants: Vec<Discriminant>,
    pub(crate) rhos: Vec<Rho>,
    pub(crate) range: Range,
    pub(crate) moduli: Moduli,
    /// The ascending bounds on D in a job over every D. `discriminants` has `ALL` once for each.
    pub(crate) max_d: Vec<BigUint>,
    pub(crate) max_cofactor: Option<u64>,
}

/// What r runs over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moduli {
    Primes,
    /// The products p1·p2 of odd primes p1 < p2 that are both 1 mod k and modulo each of which −D
    /// is a square.
    Composites,
}

/// The limit on Σ φ(k)² over the pairs (k, D). One composite r has up to four times that many
/// classes, all held in memory.
const MAX_COMPOSITE_ROOTS: u64 = 1 << 18;

impl Job {
    /// Sorts each list and drops its repeats. The grid must have from one to a million cells.
    pub fn new(
        degrees: impl IntoIterator<Item = EmbeddingDegree>,
        discriminants: impl IntoIterator<Item = Discriminant>,
        rhos: impl IntoIterator<Item = Rho>,
        range: Range,
    ) -> Result<Self, Error> {
        let job = Self::of_any_degree(degrees, discriminants, rhos, range)?;
        if job.degrees[0] == EmbeddingDegree::ONE {
            refuse!(Conflict at K: "k = 1 cannot be counted or listed; give a degree from 2 up, or generate it");
        }
        Ok(job)
    }

    /// Returns the same job with r running over the products of two different primes. Such an r
    /// must be below 2^64.
    ///
    /// # Errors
    ///
    /// The sum of φ(k)² over the pairs of k and D is above 2^18.
    ///
    /// ```
    /// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..5e5".parse()?)?;
    /// assert_eq!(cpinch::count(&job.composite()?)?[0].1.n1, 2674);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn composite(self) -> Result<Self, Error> {
        self.over(Moduli::Composites)
    }

    /// As [`Job::new`], but k may be 1 if it is the only degree.
    pub(crate) fn of_any_degree(
        degrees: impl IntoIterator<Item = EmbeddingDegree>,
        discriminants: impl IntoIterator<Item = Discriminant>,
        rhos: impl IntoIterator<Item = Rho>,
        range: Range,
    ) -> Result<Self> {
        let (degrees, discriminants, rhos) =
            (distinct(degrees), distinct(discriminants), distinct(rhos));
        match degrees.len() as u128 * discriminants.len() as u128 * rhos.len() as u128 {
            0 => refuse!(Missing: "the grid is empty; give at least one k, one D and one rho"),
            cells if cells > MAX_CELLS as u128 => {
                Err(error!(OutOfRange: "the grid has {cells} cells and the limit is a million; split it over several runs").with_limit(MAX_CELLS))
            }
            _ if discriminants.len() > 1 && discriminants[0] == Discriminant::ALL => {
                refuse!(Conflict at D: "all includes every other D; give it alone")
            }
            _ => Ok(Self { degrees, discriminants, rhos, range, moduli: Moduli::Primes, max_d: Vec::new(), max_cofactor: None }),
        }
    }

    /// The cells, ordered by k, then D, then ρ.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.degrees.iter().flat_map(move |&k| {
            let cells = move |&d| self.rhos.iter().map(move |&rho| Cell { k, d, rho });
            self.discriminants.iter().flat_map(cells)
        })
    }

    /// Returns the values of k, ascending.
    pub fn degrees(&self) -> &[EmbeddingDegree] {
        &self.degrees
    }

    /// Returns the values of D, ascending.
    pub fn discriminants(&self) -> &[Discriminant] {
        &self.discriminants
    }

    /// Returns the values of ρ, ascending.
    pub fn rhos(&self) -> &[Rho] {
        &self.rhos
    }

    /// Returns the range of r.
    pub fn range(&self) -> &Range {
        &self.range
    }

    /// Returns a bound above which no r has a triple; a sweep stops there. It exists for prime r
    /// when every ρ is below 2 and every (k, D) is (3, 3), (4, 1) or (6, 3).
    ///
    /// ```
    /// let job = cpinch::Job::new(["6".parse()?], ["3".parse()?], ["1.8".parse()?], "5..1e18".parse()?)?;
    /// assert_eq!(job.last_r(), Some(1024u32.into()));
    /// assert_eq!(cpinch::count(&job)?[0].1.n1, 42);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn last_r(&self) -> Option<BigUint> {
        let of_pair = |(k, d)| {
            ExcludedPair::of(k, d).filter(|_| !self.is_composite())?.last_r(self.largest_rho())
        };
        self.pairs().map(of_pair).try_fold(BigUint::ZERO, |most, last| Some(most.max(last?)))
    }

    /// Returns a remark that the count is final, if `end` has reached [`last_r`](Self::last_r).
    ///
    /// ```
    /// let job = cpinch::Job::new(["4".parse()?], ["1".parse()?], ["1.8".parse()?], "5..99".parse()?)?;
    /// assert!(job.remark_if_final(job.range().end()).unwrap().ends_with("no prime r above 32 has a triple"));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn remark_if_final(&self, end: &BigUint) -> Option<String> {
        let last = self.last_r().filter(|last| last <= end)?;
        Some(format!("the count is final: no prime r above {} has a triple", excerpt(last)))
    }

    /// The job's pairs among (3, 3), (4, 1) and (6, 3), to which the prediction B applies. There
    /// are none if r is composite or the cofactor is bounded.
    pub(crate) fn excluded_pairs(&self) -> impl Iterator<Item = ExcludedPair> {
        self.pairs().filter_map(|(k, d)| {
            ExcludedPair::of(k, d).filter(|_| !self.is_composite() && self.max_cofactor.is_none())
        })
    }

    /// Returns the part of the range that can have triples.
    pub(crate) fn part_with_triples(&self) -> Option<Range> {
        self.last_r()
            .map_or(Some(self.range.clone()), |last| self.range.clipped(self.range.start(), &last))
    }

    pub(crate) fn over(self, moduli: Moduli) -> Result<Self> {
        if moduli == Moduli::Composites && self.is_over_every_d() {
            refuse!(Conflict at D: "a composite r needs a list of D, such as 1..100; give one, or drop " Composite);
        }
        if moduli == Moduli::Composites && self.composite_roots() > MAX_COMPOSITE_ROOTS {
            let roots = self.composite_roots();
            let error = error!(OutOfRange at K: "a composite r has phi(k)^2 roots for each k and D, {roots} here, and the limit is {MAX_COMPOSITE_ROOTS}; give fewer D or a smaller k");
            return Err(error.with_limit(MAX_COMPOSITE_ROOTS));
        }
        Ok(Self { moduli, ..self })
    }

    /// Returns whether r runs over products of two primes.
    ///
    /// ```
    /// let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..99".parse()?)?;
    /// assert!(!job.is_composite() && job.composite()?.is_composite());
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn is_composite(&self) -> bool {
        self.moduli == Moduli::Composites
    }

    /// Σ φ(k)² over the pairs (k, D), a measure of the memory for one r: a product of two primes
    /// has φ(k)² roots of unity of order k modulo both.
    pub(crate) fn composite_roots(&self) -> u64 {
        self.degrees.iter().map(|k| u64::from(k.totient()).pow(2)).sum::<u64>()
            * self.discriminants.len() as u64
    }

    /// The pairs (k, D), in the order of the cells.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (EmbeddingDegree, Discriminant)> {
        self.degrees.iter().flat_map(|&k| self.discriminants.iter().map(move |&d| (k, d)))
    }

    /// Returns the number of cells.
    ///
    /// ```
    /// let rhos = cpinch::Rho::list("1.5..2:0.1")?;
    /// assert_eq!(cpinch::Job::new(["12".parse()?], ["3".parse()?], rhos, "5..99".parse()?)?.cell_count(), 6);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn cell_count(&self) -> usize {
        self.degrees.len() * self.discriminants.len() * self.rhos.len()
    }

    /// Returns the position in [`Job::cells`] of the cell whose k, D and ρ have these indices in
    /// the job's lists.
    ///
    /// ```
    /// let (ks, ds) = (cpinch::EmbeddingDegree::list("3..6")?, cpinch::Discriminant::list("1,2")?);
    /// let job = cpinch::Job::new(ks, ds, ["2".parse()?], "5..99".parse()?)?;
    /// assert_eq!(job.cells().nth(job.cell_index(2, 1, 0)).unwrap().k.get(), 5);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn cell_index(&self, degree: usize, discriminant: usize, rho: usize) -> usize {
        (degree * self.discriminants.len() + discriminant) * self.rhos.len() + rho
    }

    pub(crate) fn largest_rho(&self) -> Rho {
        *self.rhos.last().expect("the grid is not empty")
    }

    /// The largest m such that every odd r that is 1 modulo one of the job's k is 1 modulo m.
    pub(crate) fn progression(&self) -> u32 {
        self.degrees.iter().fold(0, |m, k| m.gcd(&k.get().lcm(&2)))
    }
}

/// The values in ascending order, each once.
pub(crate) fn distinct<T: Ord>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values: Vec<T> = values.into_iter().collect();
    values.sort_unstable();
    values.dedup();
    values
}
