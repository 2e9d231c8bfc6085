//! Steps 2 and 3: the classes of (t, u) mod r that may hold a triple.
//!
//! Frobenius is x + y√−D, with x = t/2 ≡ (g + 1)/2 and y = u/2 ≡ (g − 1)/(2√−D), and has norm q.
//! A class can meet the ellipse q ≤ r^ρ only if its least lift does. For ρ < 2 few do, and most
//! fail on x alone, before any square root is taken. These tests are in floating point, with a
//! margin: they only filter.

use num_integer::Integer;

use super::Job;
use crate::arith::candidates::{Candidates, Lane, gather, lanes_where};
use crate::arith::character::Character;
use crate::arith::integer::{self, Int};
use crate::arith::lanes::{Kernel, Lanes};
use crate::arith::sqrt::SquareRoots;
use crate::arith::unity::{RootFinder, non_residues};
use crate::params::{Discriminant, EmbeddingDegree};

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
    roots: Vec<RootFinder>,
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
            roots: job.degrees.iter().map(|&k| RootFinder::new(k)).collect(),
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

    /// Step 2, and the half of step 3 that no D enters: the roots of unity whose trace may fit.
    pub fn traces<L: Lanes>(&self, run: &Run) -> Option<Traces<L>> {
        let filter = Filter::new(&run.candidates, self.job, self.kernel);
        let all = Primes::<L>::new(run.candidates.clone(), self.kernel);
        let (mut lanes, mut degrees, mut x) = (Vec::new(), Vec::new(), Vec::new());
        for (degree, members) in run.members.iter().enumerate() {
            if members.as_ref().is_some_and(Vec::is_empty) {
                continue;
            }
            let members = members.as_ref().map(|members| all.select(members));
            let (k, finder) = (self.job.degrees[degree].get(), &self.roots[degree]);
            members.as_ref().unwrap_or(&all).for_each_x(k, finder, |primes, xs| {
                let sizes = primes.moduli.size(xs);
                let fitting = filter.fitting(&sizes, &sizes, 0.0, self.odd_trace);
                lanes.extend(fitting.iter().map(|&i| primes.lanes[i as usize]));
                x.extend(fitting.iter().map(|&i| xs[i as usize].clone()));
            });
            degrees.resize(lanes.len(), degree as u16);
        }
        (!lanes.is_empty()).then(|| Traces::new(filter, &all, lanes, degrees, x))
    }

    /// The rest of step 3, for one D.
    pub fn classes<L: Lanes, T: Int>(
        &self,
        traces: &Traces<L>,
        discriminant: usize,
    ) -> Vec<Class<T>> {
        let (d, character) = (self.job.discriminants[discriminant], &self.characters[discriminant]);
        let (y, fitting) = traces.fitting_y(d, character);
        let class = |i: Lane| {
            let twice = |column: &[L::Residue]| traces.moduli.doubled(i, &column[i as usize]);
            let (lane, degree) = (traces.lanes[i as usize], traces.degrees[i as usize].into());
            Class { lane, degree, discriminant, t: twice(&traces.x), u: twice(&y) }
        };
        fitting.into_iter().map(class).collect()
    }
}

/// Some of the candidates of a run, with the columns that the roots need.
struct Primes<L> {
    /// Where each stands in the run.
    lanes: Vec<Lane>,
    candidates: Candidates,
    moduli: L,
    non_residues: Vec<u64>,
}

impl<L: Lanes> Primes<L> {
    fn new(candidates: Candidates, kernel: Kernel) -> Self {
        Self {
            lanes: (0..candidates.len() as Lane).collect(),
            moduli: L::new(&candidates, kernel),
            non_residues: non_residues(&candidates),
            candidates,
        }
    }

    fn select(&self, some: &[Lane]) -> Self {
        Self {
            lanes: gather(&self.lanes, some),
            candidates: self.candidates.select(some),
            moduli: self.moduli.select(some),
            non_residues: gather(&self.non_residues, some),
        }
    }

    /// Visits the column x = (g + 1)/2 for each of the φ(k) primitive k-th roots of unity g.
    /// Candidates that prove composite on the way are left out.
    fn for_each_x(&self, k: u32, finder: &RootFinder, mut visit: impl FnMut(&Self, &[L::Residue])) {
        let (mut root, kept) = finder.find(&self.candidates, &self.moduli, &self.non_residues);
        let kept = kept.map(|kept| {
            root = gather(&root, &kept);
            self.select(&kept)
        });
        let primes = kept.as_ref().unwrap_or(self);
        // For an even k only the odd powers are primitive.
        let stride = 2 - k % 2;
        let (half, step) = (primes.moduli.half(), primes.moduli.raised(&root, stride));
        let (mut half_power, mut x) = (root, Vec::new());
        primes.moduli.mul(&mut half_power, &half);
        for i in (1..k).step_by(stride as usize) {
            if i > 1 {
                primes.moduli.mul(&mut half_power, &step);
            }
            if i.gcd(&k) == 1 {
                x.clone_from(&half_power);
                primes.moduli.add(&mut x, &half);
                visit(primes, &x);
            }
        }
    }
}

/// The roots of unity of a run whose trace may fit, ready to be tried with each D.
pub(super) struct Traces<L: Lanes> {
    filter: Filter,
    /// The candidates that have a trace. They need square roots.
    owners: Candidates,
    square_roots: SquareRoots<L>,
    // The columns below have an entry for each trace.
    owner: Vec<Lane>,
    lanes: Vec<Lane>,
    degrees: Vec<u16>,
    moduli: L,
    x: Vec<L::Residue>,
    x_sizes: Vec<f64>,
    /// (g − 1)/2 = x − 1 = y·√−D.
    x_less_one: Vec<L::Residue>,
}

impl<L: Lanes> Traces<L> {
    fn new(
        filter: Filter,
        all: &Primes<L>,
        lanes: Vec<Lane>,
        degrees: Vec<u16>,
        x: Vec<L::Residue>,
    ) -> Self {
        let mut has_trace = vec![false; all.lanes.len()];
        lanes.iter().for_each(|&lane| has_trace[lane as usize] = true);
        let owners = all.select(&lanes_where(&has_trace));
        let mut position = vec![0; all.lanes.len()];
        (0..).zip(&owners.lanes).for_each(|(i, &lane)| position[lane as usize] = i);

        let moduli = all.moduli.select(&lanes);
        let mut x_less_one = x.clone();
        moduli.sub(&mut x_less_one, &moduli.constant(1));
        Self {
            filter,
            square_roots: SquareRoots::new(
                &owners.moduli,
                &owners.candidates.twos(),
                &owners.non_residues,
            ),
            owners: owners.candidates,
            owner: gather(&position, &lanes),
            x_sizes: moduli.size(&x),
            lanes,
            degrees,
            moduli,
            x,
            x_less_one,
        }
    }

    /// The column of y, and the traces whose class may meet the ellipse.
    fn fitting_y(&self, d: Discriminant, character: &Character) -> (Vec<L::Residue>, Vec<Lane>) {
        // Without a table, trying the square root is the quickest test for a square.
        let wanted = match character.is_tabled() {
            true => character.splits_each(&self.owners),
            false => vec![true; self.owners.len()],
        };
        let mut y = gather(&self.square_roots.inverse_root(d.get(), &wanted), &self.owner);
        self.moduli.mul(&mut y, &self.x_less_one);
        let sizes = self.moduli.size(&y);
        let fitting =
            self.filter.fitting(&self.x_sizes, &sizes, d.get() as f64, d.allows_odd_trace());
        (y, fitting)
    }
}

/// The ellipse x² + D·y² ≤ r^ρ, scaled by 1/r and widened to hold for a whole run.
#[derive(Clone, Copy)]
struct Filter {
    radius: f64,
    kernel: Kernel,
}

impl Filter {
    /// The power errs by less than 10^-10 of itself. A size errs by less than 2^-50, which
    /// √D < 2^22 magnifies to less than 4·10^-9.
    fn new(candidates: &Candidates, job: &Job, kernel: Kernel) -> Self {
        let exponent = job.largest_rho().minus(2) / 2.0;
        let [first, last] = candidates.ends().map(|r| libm::exp(exponent * integer::ln(&r)));
        Self { radius: first.max(last) * (1.0 + 1e-9) + 1e-8, kernel }
    }

    /// The lanes where a lift may fit, given |x|/r and |y|/r for the least lift with t and u
    /// even. The least with both odd lies half a period away in each. D = 0 tests x alone;
    /// otherwise y = 0, which no root of unity gives, marks a lane where −D is no square.
    fn fitting(self, x: &[f64], y: &[f64], d: f64, odd_trace: bool) -> Vec<Lane> {
        let (mut flags, bound) = (vec![false; x.len()], self.radius * self.radius);
        self.kernel.run(
            #[inline(always)]
            || {
                let fits = |x: f64, y: f64| x * x + d * y * y <= bound;
                for ((flag, &x), &y) in flags.iter_mut().zip(x).zip(y) {
                    *flag = (fits(x, y) | (odd_trace & fits(0.5 - x, 0.5 - y)))
                        & ((y > 0.0) | (d == 0.0));
                }
            },
        );
        lanes_where(&flags)
    }
}
