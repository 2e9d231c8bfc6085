//! Steps 2 and 3: the classes of (t, u) mod r that may hold a triple, where
//! x = t/2 ≡ (g + 1)/2 and y = u/2 ≡ (g − 1)/(2√−D).

use std::cell::OnceCell;

use super::Job;
use super::filter::Filter;
use super::traces::{Primes, Traces};
use crate::arith::candidates::{Candidates, Lane, gather, lanes_where};
use crate::arith::character::Character;
use crate::arith::integer::Int;
use crate::arith::lanes::{Kernel, Lanes};
use crate::arith::sqrt::{SquareRoots, inverse_root_by_gauss};
use crate::arith::unity::RootFinder;
use crate::params::EmbeddingDegree;

/// Up to this |D*|, a Gauss sum is cheaper than a square root.
const LONGEST_GAUSS_SUM: u64 = 32;

/// t and ±u modulo the candidate in a lane, both in 0..r.
pub(super) struct Class<T> {
    pub lane: Lane,
    /// The position of k in the job.
    pub degree: usize,
    /// The position of D in the job.
    pub discriminant: usize,
    pub t: T,
    pub u: T,
}

/// A run of candidates for r, sorted out by k.
pub(crate) struct Run {
    pub candidates: Candidates,
    /// For each k, the lanes with r ≡ 1 (mod k), or `None` for all.
    pub members: Vec<Option<Vec<Lane>>>,
}

/// What steps 2 and 3 need of a job.
pub(super) struct ClassFinder<'a> {
    job: &'a Job,
    kernel: Kernel,
    progression: u32,
    finders: Vec<RootFinder>,
    /// Whether some D allows an odd trace.
    odd_trace: bool,
    pub characters: Vec<Character>,
}

impl<'a> ClassFinder<'a> {
    pub fn new(job: &'a Job, kernel: Kernel, longest_table: u64) -> Self {
        Self {
            job,
            kernel,
            progression: job.progression(),
            finders: job.degrees.iter().map(|&k| RootFinder::new(k)).collect(),
            odd_trace: job.discriminants.iter().any(|d| d.allows_odd_trace()),
            characters: job
                .discriminants
                .iter()
                .map(|&d| Character::new(d, longest_table))
                .collect(),
        }
    }

    /// Drops the candidates that cheaply show −D to be no square for any D of the job.
    pub fn drop_inert(&self, candidates: Candidates) -> Candidates {
        match (&self.characters[..], &self.job.discriminants[..]) {
            ([character], [d])
                if character.is_tabled() && u64::from(self.progression) % d.conductor() != 0 =>
            {
                candidates.select(&lanes_where(&character.splits_each(&candidates)))
            }
            _ => candidates,
        }
    }

    pub fn sort_out(&self, candidates: Candidates) -> Run {
        let members = |k: &EmbeddingDegree| {
            let is_member =
                || candidates.residues(k.get()).map(|rest| rest == 1).collect::<Vec<_>>();
            (!self.progression.is_multiple_of(k.get())).then(|| lanes_where(&is_member()))
        };
        Run { members: self.job.degrees.iter().map(members).collect(), candidates }
    }

    /// Step 2, and the half of step 3 that no D enters. `None` if no trace can fit.
    pub fn roots<L: Lanes>(&self, run: &Run) -> Option<Roots<L>> {
        let filter =
            Filter::new(&run.candidates, self.job.largest_rho(), self.odd_trace, self.kernel);
        let primes = Primes::<L>::new(run.candidates.clone(), self.kernel);
        let mut traces = Traces::new();
        for (degree, (finder, members)) in self.finders.iter().zip(&run.members).enumerate() {
            match members {
                None => traces.add(degree, finder, &primes, filter),
                Some(members) if members.is_empty() => {}
                Some(members) => traces.add(degree, finder, &primes.select(members), filter),
            }
        }
        (!traces.lanes.is_empty()).then(|| Roots::new(primes, traces, filter))
    }

    /// The rest of step 3, for one D.
    pub fn classes<L: Lanes, T: Int>(
        &self,
        roots: &Roots<L>,
        discriminant: usize,
    ) -> Vec<Class<T>> {
        let Roots { moduli, traces, .. } = roots;
        let mut y = self.inverse_root(roots, discriminant);
        moduli.mul(&mut y, &roots.y_times_root);
        let y_sizes = moduli.map_sizes(&y, |size| size);
        let class = |i: Lane| {
            let twice = |column: &[L::Residue]| moduli.doubled(i, &column[i as usize]);
            let (lane, degree) = (traces.lanes[i as usize], traces.degrees[i as usize].into());
            Class { lane, degree, discriminant, t: twice(&roots.x), u: twice(&y) }
        };
        let d = self.job.discriminants[discriminant];
        roots.filter.fitting(&roots.x_sizes, &y_sizes, d).into_iter().map(class).collect()
    }

    /// 1/√−D for each root, or 0 where there is none.
    fn inverse_root<L: Lanes>(&self, roots: &Roots<L>, discriminant: usize) -> Vec<L::Residue> {
        let (d, character) = (self.job.discriminants[discriminant], &self.characters[discriminant]);
        if let [k] = self.job.degrees[..]
            && d.e(k) == 2
            && d.conductor() <= LONGEST_GAUSS_SUM
        {
            let mut g = roots.traces.halves.clone();
            roots.moduli.add(&mut g, &roots.traces.halves);
            let zeta = roots.moduli.raised(&g, k.get() / d.conductor() as u32);
            return inverse_root_by_gauss(&roots.moduli, &zeta, d, character);
        }
        let owners = roots.owners.get_or_init(|| Owners::new(&roots.primes, &roots.traces.lanes));
        // Without a table, trying the square root is the quickest test for a square.
        let wanted = match character.is_tabled() {
            true => character.splits_each(&owners.candidates),
            false => vec![true; owners.candidates.len()],
        };
        gather(&owners.square_roots.inverse_root(d.get(), &wanted), &owners.of_root)
    }
}

/// The roots of unity of a run whose trace may fit, ready to be tried with each D.
pub(super) struct Roots<L: Lanes> {
    filter: Filter,
    primes: Primes<L>,
    owners: OnceCell<Owners<L>>,
    traces: Traces<L>,
    // The columns below have an entry for each root.
    moduli: L,
    x: Vec<L::Residue>,
    x_sizes: Vec<f64>,
    /// y·√−D = (g − 1)/2.
    y_times_root: Vec<L::Residue>,
}

impl<L: Lanes> Roots<L> {
    fn new(primes: Primes<L>, traces: Traces<L>, filter: Filter) -> Self {
        let moduli = primes.moduli.select(&traces.lanes);
        let (mut x, mut y_times_root) = (traces.halves.clone(), moduli.negative_inverse(2));
        moduli.sub(&mut x, &y_times_root);
        moduli.add(&mut y_times_root, &traces.halves);
        let x_sizes = moduli.map_sizes(&x, |size| size);
        Self { filter, primes, owners: OnceCell::new(), traces, moduli, x, x_sizes, y_times_root }
    }
}

/// The candidates that have a root: one square root serves all the roots of each.
struct Owners<L: Lanes> {
    candidates: Candidates,
    square_roots: SquareRoots<L>,
    /// For each root, the position of its candidate here.
    of_root: Vec<Lane>,
}

impl<L: Lanes> Owners<L> {
    fn new(primes: &Primes<L>, lanes: &[Lane]) -> Self {
        let mut has_root = vec![false; primes.lanes.len()];
        lanes.iter().for_each(|&lane| has_root[lane as usize] = true);
        let owners = primes.select(&lanes_where(&has_root));
        let mut position = vec![0; primes.lanes.len()];
        (0..).zip(&owners.lanes).for_each(|(i, &lane)| position[lane as usize] = i);
        Self {
            square_roots: SquareRoots::new(
                &owners.moduli,
                &owners.candidates.twos(),
                &owners.non_residues,
            ),
            candidates: owners.candidates,
            of_root: gather(&position, lanes),
        }
    }
}
