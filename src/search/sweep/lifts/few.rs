//! Finds a requested number of lifts for each r: those with the smallest q, or random ones whose q
//! has a given bit length.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_traits::One;

use super::queue::{Lifter, Queue, Residues, Visitor};
use super::{ascending, drawn, one_r::OneR, two_adic::TraceSolver};
use crate::arith::primes::candidates::Candidates;
use crate::params::power::Base;
use crate::runner::Stop;
use crate::search::Job;
use crate::search::sweep::{Size, Wanted};
use crate::search::sweep::{Sweep, classes::Class};

pub(in crate::search::sweep) struct FewLifts<'a> {
    job: &'a Job,
    wanted: Wanted,
    residues: Vec<Residues>,
    queue: Queue<'a, BigInt>,
}

impl<'a> FewLifts<'a> {
    pub fn new(sweep: &Sweep<'a>, wanted: Wanted, stop: &'a Stop) -> Self {
        Self {
            job: sweep.job,
            wanted,
            residues: Residues::wanted(sweep),
            queue: Queue::new(stop, true),
        }
    }
}

impl Lifter<BigInt> for FewLifts<'_> {
    fn for_each_batch(
        &mut self,
        primes: &Candidates,
        classes: &mut [Class<BigInt>],
        visit: &mut Visitor<BigInt>,
    ) -> ControlFlow<()> {
        let Self { job, wanted, residues, queue } = self;
        classes.sort_unstable();
        for classes in classes.chunk_by(|a, b| a.origin.slot() == b.origin.slot()) {
            let slot = classes[0].origin.slot();
            if !primes.is_prime(slot) {
                continue;
            }
            let base = &Base::new(primes.narrow(slot));
            let may_have_a_q =
                |class: &&Class<BigInt>| residues[class.origin.degree()] != Residues::NONE;
            let classes = classes.iter().filter(may_have_a_q).collect();
            let solver = TraceSolver::new(&base.r, wanted.q_twos);
            queue.restart(wanted.count);
            let mut search =
                OneR { job, wanted: *wanted, residues, base, classes, solver, queue, visit };
            match wanted.size {
                Size::AtLeast(bits) => ascending::offer_all(
                    &mut search,
                    &(BigInt::one() << (bits - 1)),
                    None,
                    &BTreeSet::new(),
                )?,
                Size::Drawn { bits, seed } => drawn::offer_some(&mut search, bits, seed)?,
            }
            queue.flush(visit)?;
        }
        ControlFlow::Continue(())
    }
}
