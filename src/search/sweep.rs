//! The five steps of Cocks and Pinch, over one block of r and a whole grid of (k, D, ρ).

use std::cell::OnceCell;
use std::ops::ControlFlow;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

pub(crate) use super::classes::Run;
use super::classes::{Class, ClassFinder};
use super::lift::{Ellipse, Lift, Residues, Weight};
use super::{Job, Triple, blocks::Plan, pipeline::Stop};
use crate::arith::candidates::{Candidates, Lane, lanes_where};
use crate::arith::character::Character;
use crate::arith::integer::{self, Int};
use crate::arith::lanes::{FLOAT_BITS, Kernel, Word};
use crate::arith::{power::Base, sieve::Sieve};
use crate::params::{Range, friendly_field_modulus};

/// Exact primes come from the sieve alone while its base primes have at most this many bits.
pub(crate) const FULL_SIEVE_BITS: u32 = 27;
/// Candidates handled together: enough to fill the tiles of the second and third tries.
const RUN_LENGTH: usize = 8192;
/// About the most traces, square roots or sorted classes held at once.
const RUN_BUDGET: usize = 1 << 17;
/// Wide lanes gain nothing from long runs, and a stop is noticed between runs.
const WIDE_RUN_LENGTH: usize = 8;

/// The order in which the triples of a block are found.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Order {
    #[default]
    Any,
    /// By r, k, D, t and u.
    Trace,
    /// By r, k, D and q, and only the first so many for each (r, k, D).
    LeastQ(u64),
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    pub order: Order,
    /// Keep only the triples whose field F_(q^k) is pairing-friendly.
    pub friendly_field: bool,
    /// Show the collector no composite among the primes.
    pub exact_primes: bool,
}

/// A triple, with the positions in the job of its k, its D and the least ρ that admits it.
pub(crate) struct Found<'a, T> {
    pub degree: usize,
    pub discriminant: usize,
    pub rho: usize,
    pub r: &'a T,
    pub lift: Lift<T>,
}

impl<T: Int> Found<'_, T> {
    pub fn into_triple(self, job: &Job) -> Triple {
        let (k, d) = (job.degrees[self.degree], job.discriminants[self.discriminant]);
        let Lift { t, u, q } = self.lift;
        Triple { k, d, r: self.r.to_big(), t: t.into(), u: u.to_big(), q: q.to_big() }
    }
}

pub(crate) trait Collector {
    /// A run of candidates for r, and the character of each D.
    fn primes(&mut self, _run: &Run, _characters: &[Character]) {}

    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()>;
}

pub(crate) struct Sweep<'a> {
    pub job: &'a Job,
    options: Options,
    kernel: Kernel,
    sieve: Sieve,
    finder: ClassFinder<'a>,
    /// For each k, the residues wanted of q.
    residues: Vec<Residues>,
    run_length: usize,
}

impl<'a> Sweep<'a> {
    pub fn new(job: &'a Job, plan: &Plan, options: Options, kernel: Kernel) -> Self {
        // glibc hands freed memory back to the system until it has freed one larger block, and
        // then every run would fault its buffers in again: a quarter of the time of a short job.
        drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 22)));
        let m = job.progression();
        let all_terms = (job.range.width() / m).to_u64().unwrap_or(u64::MAX);
        let bound = sieve_bound(&job.range, all_terms.min(plan.width / u64::from(m)), options);
        // A table of a character must cost little beside the sweep, and all of them 16 MB at most.
        let longest_table =
            (all_terms / 1000).max(4096).min((1 << 24) / job.discriminants.len() as u64);
        // A candidate has φ(m) < m roots of unity for each k, on average.
        let (roots, discriminants) = (job.degrees.len() * m as usize / 2, job.discriminants.len());
        let held =
            if options.order == Order::Any { roots + discriminants } else { roots * discriminants };
        let residues = job.degrees.iter().map(|k| match options.friendly_field {
            true => {
                friendly_field_modulus(k.get().into()).map_or(Residues::NONE, Residues::one_modulo)
            }
            false => Residues::ANY,
        });
        let finder = ClassFinder::new(job, kernel, longest_table);
        Self {
            job,
            options,
            kernel,
            sieve: Sieve::new(m, bound, finder.inert_terms(), kernel),
            finder,
            residues: residues.collect(),
            run_length: (RUN_BUDGET / held).clamp(1, RUN_LENGTH),
        }
    }

    /// Sweeps a block in the narrowest arithmetic that holds it: a `Word` for the residues mod r,
    /// and an `Int` for t, u and q.
    pub fn block(
        &self,
        block: &Range,
        collector: &mut impl Collector,
        stop: &Stop,
    ) -> ControlFlow<()> {
        let r_bits = block.end().bits();
        let q_bits = self.job.largest_rho().to_f64().max(1.0) * integer::ln(block.end())
            / std::f64::consts::LN_2;
        let mut pass = Pass { sweep: self, collector, stop };
        macro_rules! with_word {
            ($word:ty, $run_length:expr) => {
                match q_bits {
                    ..56.0 => pass.five_steps::<$word, i64>(block, $run_length),
                    ..120.0 => pass.five_steps::<$word, i128>(block, $run_length),
                    _ => pass.five_steps::<$word, BigInt>(block, $run_length),
                }
            };
        }
        match r_bits {
            _ if r_bits <= FLOAT_BITS && self.kernel.is_vector() => {
                with_word!(f64, self.run_length)
            }
            ..=64 => with_word!(u64, self.run_length),
            _ => with_word!(BigUint, self.run_length.min(WIDE_RUN_LENGTH)),
        }
    }
}

/// How far to sieve blocks of so many terms. A base prime costs a division in every block, and
/// saves a power for each survivor that it strikes, or a whole test if primes must be exact.
fn sieve_bound(range: &Range, terms: u64, options: Options) -> u32 {
    let root = range.end().sqrt().to_u64().unwrap_or(u64::MAX);
    if options.exact_primes && root <= (64 * terms).min(1 << FULL_SIEVE_BITS) {
        return root as u32;
    }
    let worthwhile = match range.end().bits() {
        bits if bits <= FLOAT_BITS => terms / 2,
        ..=64 => terms * 2,
        _ => terms * 128,
    };
    worthwhile.clamp(1 << 12, 1 << 24).min(root) as u32
}

/// The sweep of one block.
struct Pass<'a, C> {
    sweep: &'a Sweep<'a>,
    collector: &'a mut C,
    stop: &'a Stop,
}

impl<C: Collector> Pass<'_, C> {
    fn five_steps<W: Word, T: Int>(&mut self, block: &Range, run_length: usize) -> ControlFlow<()> {
        let Sweep { options, sieve, finder, .. } = self.sweep;
        // 1. The primes r ≡ 1 (mod k).
        sieve.for_each_run(block, run_length, |mut candidates| {
            self.stop.check()?;
            if options.exact_primes && !candidates.all_prime {
                let is_prime: Vec<_> =
                    (0..candidates.len() as Lane).map(|lane| candidates.is_prime(lane)).collect();
                candidates =
                    Candidates { all_prime: true, ..candidates.select(&lanes_where(&is_prime)) };
            }
            if candidates.len() == 0 {
                return ControlFlow::Continue(());
            }
            let run = finder.sort_out(candidates);
            self.collector.primes(&run, &finder.characters);

            // 2 and 3. The primitive k-th roots of unity g, and with each D for which −D is a
            // square, the class t ≡ g + 1, u ≡ (g − 1)/√−D.
            let (mut lattices, mut held) = (Lattices::new(&run.candidates), Vec::new());
            finder.for_each_class::<W>(&run, &mut |class, m| {
                let class = class.to_integers::<T>(m);
                // 4 and 5. The lifts of t and u that make q prime: at once, or else in order.
                if options.order == Order::Any {
                    return self.lift(&[class], &mut lattices);
                }
                held.push(class);
                ControlFlow::Continue(())
            })?;
            let key = |class: &Class<T>| (class.lane, class.degree, class.discriminant);
            held.sort_unstable_by(|a, b| key(a).cmp(&key(b)).then_with(|| a.t.cmp(&b.t)));
            held.chunk_by(|a, b| key(a) == key(b))
                .try_for_each(|classes| self.lift(classes, &mut lattices))
        })
    }

    /// Steps 4 and 5 for classes of one (r, k, D), ascending in t.
    fn lift<T: Int>(
        &mut self,
        classes: &[Class<T>],
        lattices: &mut Lattices<T>,
    ) -> ControlFlow<()> {
        self.stop.check()?;
        let (job, first) = (self.sweep.job, &classes[0]);
        let (lattice, residues) = (lattices.of(first.lane), self.sweep.residues[first.degree]);
        let d = Weight::new(job.discriminants[first.discriminant]);
        if let Order::LeastQ(wanted) = self.sweep.options.order {
            return self.least_first(classes, lattice, &d, wanted);
        }
        let base = &lattice.base;
        let ellipse = || Ellipse::new(base.r.clone(), T::zero(), base.ceiling(job.largest_rho()));
        let ellipse = lattice.ellipse.get_or_init(ellipse);
        if residues == Residues::NONE || (ellipse.is_large() && !lattice.is_prime()) {
            return ControlFlow::Continue(());
        }
        ellipse.for_each_lift(classes, &d, residues, |lift| {
            self.test(first, lattice, lift).map_continue(drop)
        })
    }

    /// The first `wanted` triples by q. Shells of the ellipse are sorted and tested in turn;
    /// they double in area until one holds some thousands of lifts.
    fn least_first<T: Int>(
        &mut self,
        classes: &[Class<T>],
        lattice: &Lattice<T>,
        d: &Weight<T>,
        mut wanted: u64,
    ) -> ControlFlow<()> {
        let (r, rhos) = (&lattice.base.r, &self.sweep.job.rhos);
        let residues = self.sweep.residues[classes[0].degree];
        let (mut q_min, mut thickness) = (T::zero(), r.clone());
        while lattice.is_prime()
            && lattice.base.first_admitting(rhos, &(q_min.clone() + T::one())).is_some()
        {
            let (mut shell, q_max) = (Vec::new(), q_min.clone() + thickness.clone());
            Ellipse::new(r.clone(), q_min, q_max.clone()).for_each_lift(
                classes,
                d,
                residues,
                |lift| {
                    shell.push(lift);
                    self.stop.check()
                },
            )?;
            if shell.len() < 1 << 12 {
                thickness = q_max.clone();
            }
            shell.sort_by(|a, b| a.q.cmp(&b.q));
            for lift in shell {
                wanted -= u64::from(self.test(&classes[0], lattice, lift)?);
                if wanted == 0 {
                    return ControlFlow::Continue(());
                }
            }
            q_min = q_max;
        }
        ControlFlow::Continue(())
    }

    /// Step 5: collects the lift if it is a triple, and says whether it was.
    fn test<T: Int>(
        &mut self,
        class: &Class<T>,
        lattice: &Lattice<T>,
        lift: Lift<T>,
    ) -> ControlFlow<(), bool> {
        self.stop.check()?;
        if lift.q.is_prime()
            && !lift.t.is_multiple_of(&lift.q)
            && lattice.is_prime()
            && let Some(rho) = lattice.base.first_admitting(&self.sweep.job.rhos, &lift.q)
        {
            let (degree, discriminant) = (class.degree, class.discriminant);
            self.collector.triple(Found { degree, discriminant, rho, r: &lattice.base.r, lift })?;
            return ControlFlow::Continue(true);
        }
        ControlFlow::Continue(false)
    }
}

/// What the classes of one r share, each part computed when first needed.
struct Lattice<T> {
    base: Base<T>,
    ellipse: OnceCell<Ellipse<T>>,
    is_prime: OnceCell<bool>,
}

impl<T: Int> Lattice<T> {
    /// A pseudoprime may come this far.
    fn is_prime(&self) -> bool {
        *self.is_prime.get_or_init(|| self.base.r.is_prime())
    }
}

/// The lattices of the few lanes of a run that have a class.
struct Lattices<'a, T> {
    candidates: &'a Candidates,
    positions: Vec<u32>,
    made: Vec<Lattice<T>>,
}

impl<'a, T: Int> Lattices<'a, T> {
    fn new(candidates: &'a Candidates) -> Self {
        Self { candidates, positions: vec![u32::MAX; candidates.len()], made: Vec::new() }
    }

    fn of(&mut self, lane: Lane) -> &Lattice<T> {
        let position = &mut self.positions[lane as usize];
        if *position == u32::MAX {
            *position = self.made.len() as u32;
            let is_prime =
                if self.candidates.all_prime { OnceCell::from(true) } else { OnceCell::new() };
            self.made.push(Lattice {
                base: Base::new(self.candidates.narrow(lane)),
                ellipse: OnceCell::new(),
                is_prime,
            });
        }
        &self.made[*position as usize]
    }
}
