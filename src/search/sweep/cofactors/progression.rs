//! The odd q of one root and one trace form an arithmetic progression with difference 2r. Long
//! progressions are sieved, and the survivors are tested in batches.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use num_modular::ModularUnaryOps;

use super::Root;
use crate::arith::{integer::Int, primes::Tester};
use crate::params::{Rho, power::Base};
use crate::runner::Stop;
use crate::search::sweep::{Sweep, buffer_pool::Loan};
use crate::search::tuning::LONGEST_BATCH;

/// The number of terms that are sieved at a time.
const SEGMENT: usize = 1 << 14;
/// A sieving prime pays for its set-up once it has this many terms.
const TERMS_PER_PRIME: usize = 16;

static SIEVING_PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    primal::Primes::all().skip(1).take(SEGMENT / TERMS_PER_PRIME).map(|p| p as u32).collect()
});

type Visit<'a, T> = dyn FnMut(&Root<T>, &T, &T) -> ControlFlow<()> + 'a;

/// A type of its own, so that the pool does not lend the tester of r, whose buffers have another
/// width.
struct QTester(Tester);

pub(super) struct Progressions<'a, T> {
    rho: Rho,
    max_cofactor: Option<T>,
    stop: &'a Stop,
    tester: Loan<'a, QTester>,
    q: Vec<T>,
    /// For each stretch of `q`: where it ends, the index of its root, and its trace.
    stretches: Vec<(usize, usize, T)>,
    /// The r of the last sieve, and −1/(2r) modulo the first sieving primes, or 0 modulo r itself.
    inverses: (T, Vec<u32>),
    is_struck: Vec<bool>,
}

impl<'a, T: Int> Progressions<'a, T> {
    pub fn new(sweep: &'a Sweep, rho: Rho, stop: &'a Stop) -> Self {
        Self {
            rho,
            max_cofactor: sweep.job.max_cofactor.map(|most| T::of(most as i64)),
            stop,
            tester: sweep.buffers.lend(|| QTester(Tester::new(sweep.kernel))),
            q: Vec::new(),
            stretches: Vec::new(),
            inverses: (T::zero(), Vec::new()),
            is_struck: Vec::new(),
        }
    }

    /// Calls `visit` with the root, t and q of each prime q up to r^ρ, and perhaps just beyond.
    /// After `enough` terms it stops at the next change of r. Returns the number of roots done.
    pub fn for_each_prime(
        &mut self,
        roots: &[Root<T>],
        enough: usize,
        visit: &mut Visit<T>,
    ) -> ControlFlow<(), usize> {
        let (mut done, mut terms) = (0, 0usize);
        for same_r in roots.chunk_by(|a, b| a.r == b.r) {
            let r = &same_r[0].r;
            let most_q = Base::new(r.clone()).ceiling(self.rho);
            let most_t = (most_q.clone() * T::of(4)).sqrt();
            for Root { g, .. } in same_r {
                let mut t = (g.clone() + T::one() + most_t.clone()).mod_floor(r) - most_t.clone();
                while t <= most_t {
                    let (first, count) = self.progression(r, &t, &most_q);
                    terms = terms.saturating_add(count.to_usize().unwrap_or(usize::MAX));
                    self.queue(roots, done, &t, first, count, visit)?;
                    t += r;
                }
                done += 1;
            }
            if terms >= enough && enough < usize::MAX {
                break;
            }
        }
        self.flush(roots, visit).map_continue(|()| done)
    }

    /// Returns the least odd q of a trace, and the number of them within the bounds.
    fn progression(&self, r: &T, t: &T, most_q: &T) -> (T, T) {
        let (below, one) = (t.clone() - T::of(2), T::one());
        let mut least = T::zero().plus_square(1, &below) / (r.clone() * T::of(4)) + one.clone();
        // q is odd just if n ≡ t (mod 2).
        if least.is_odd() != t.is_odd() {
            least += &one;
        }
        let most = (most_q.clone() + one.clone() - t.clone()) / r.clone();
        let most = self.max_cofactor.iter().cloned().fold(most, T::min);
        let count = ((most - least.clone() + T::of(2)) / T::of(2)).max(T::zero());
        (least * r.clone() + t.clone() - one, count)
    }

    fn queue(
        &mut self,
        roots: &[Root<T>],
        root: usize,
        t: &T,
        mut q: T,
        mut count: T,
        visit: &mut Visit<T>,
    ) -> ControlFlow<()> {
        let step = roots[root].r.clone() * T::of(2);
        while count.is_positive() {
            let len = count.to_usize().map_or(SEGMENT, |count| count.min(SEGMENT));
            self.sieve(&roots[root].r, &q, len);
            let mut end = self.q.len();
            self.q.resize(end + len, T::zero());
            // Compaction without a branch.
            for &is_struck in &self.is_struck {
                self.q[end] = q.clone();
                end += usize::from(!is_struck);
                q += &step;
            }
            self.q.truncate(end);
            self.stretches.push((end, root, t.clone()));
            if end >= LONGEST_BATCH {
                self.flush(roots, visit)?;
            }
            count = count - T::of(len as i64);
        }
        ControlFlow::Continue(())
    }

    /// Strikes those of the `len` terms from `first` that have a small proper factor.
    fn sieve(&mut self, r: &T, first: &T, len: usize) {
        self.is_struck.clear();
        self.is_struck.resize(len, false);
        let primes = &SIEVING_PRIMES[..len / TERMS_PER_PRIME];
        let primes = &primes[..primes.partition_point(|&p| T::of(p.into()) < *first)];
        let (known_r, inverses) = &mut self.inverses;
        if known_r != r && !primes.is_empty() {
            *known_r = r.clone();
            inverses.clear();
        }
        for (i, &p) in primes.iter().enumerate() {
            if i == inverses.len() {
                inverses.push((2 * r.modulo(p.into()) as u32).invm(&p).map_or(0, |x| p - x));
            }
            if inverses[i] != 0 {
                let start = first.modulo(p.into()) as u32 * inverses[i] % p;
                let multiples = self.is_struck.iter_mut().skip(start as usize).step_by(p as usize);
                multiples.for_each(|is_struck| *is_struck = true);
            }
        }
    }

    fn flush(&mut self, roots: &[Root<T>], visit: &mut Visit<T>) -> ControlFlow<()> {
        self.stop.check()?;
        let mut stretch = 0;
        for &position in self.tester.0.primes(&self.q) {
            while self.stretches[stretch].0 <= position {
                stretch += 1;
            }
            let (_, root, t) = &self.stretches[stretch];
            visit(&roots[*root], t, &self.q[position])?;
        }
        self.q.clear();
        self.stretches.clear();
        ControlFlow::Continue(())
    }
}
