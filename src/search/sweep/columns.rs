//! Step 4 for a few triples of each r: those of least q, or some of a given size.
//!
//! A column is the lifts with one u. Its traces are solved for, so that q has the wanted power of 2
//! in q − 1, and form progressions along which q grows with |t|. A heap merges those by q, and takes
//! in each column when q reaches it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::classes::{Class, Origin};
use super::lifts::{Lifter, Queue, Residues, Visitor};
use super::two_adic::{SCOUTED_BITS, Scout, TraceSolver};
use super::{Size, Sweep, Wanted};
use crate::arith::integer::{Int, power::Base};
use crate::arith::primes::candidates::Candidates;
use crate::search::{Job, pipeline::Stop};

/// Solving a column takes as long as passing over so many.
const SOLVING_COST: u64 = 256;
/// What the columns of one r may cost, if 4 | q − 1. The least q with 2^N | q − 1 lies near the
/// 2^(N/2 + 4)-th column, so past N = 40 or so a larger one is found.
const COLUMN_BUDGET: u64 = 1 << 24;
/// So many columns are solved whatever their traces. With few wanted, they are all for N ≤ 16.
const FIRST_COLUMNS: u64 = 1 << 13;

/// How many columns of one r are tried for a q with this 2-adicity, and the seconds for each.
pub(crate) fn columns_tried(q_twos: u32) -> (f64, f64) {
    let cost = if u64::from(q_twos) + 2 <= SCOUTED_BITS { 1 } else { SOLVING_COST };
    ((COLUMN_BUDGET / cost) as f64, 1e-8 * cost as f64)
}

pub(super) struct Columns<'a> {
    job: &'a Job,
    wanted: Wanted,
    residues: Vec<Residues>,
    queue: Queue<'a, BigInt>,
}

impl<'a> Columns<'a> {
    pub fn new(sweep: &Sweep<'a>, wanted: Wanted, stop: &'a Stop) -> Self {
        Self {
            job: sweep.job,
            wanted,
            residues: Residues::wanted(sweep),
            queue: Queue::new(stop, true),
        }
    }
}

impl Lifter<BigInt> for Columns<'_> {
    fn for_each_batch(
        &mut self,
        primes: &Candidates,
        classes: &mut [Class<BigInt>],
        visit: &mut Visitor<BigInt>,
    ) -> ControlFlow<()> {
        let Self { job, wanted, residues, queue } = self;
        classes.sort_unstable();
        for classes in classes.chunk_by(|a, b| a.origin.lane == b.origin.lane) {
            let lane = classes[0].origin.lane();
            let is_fertile =
                |class: &&Class<BigInt>| residues[class.origin.degree as usize] != Residues::NONE;
            if !primes.is_prime(lane) {
                continue;
            }
            let base = &Base::new(primes.narrow(lane));
            let (classes, solver) = (
                classes.iter().filter(is_fertile).collect(),
                TraceSolver::new(&base.r, wanted.q_twos),
            );
            queue.restart(wanted.count);
            let mut search =
                Search { job, wanted: *wanted, residues, base, classes, solver, queue, visit };
            match wanted.size {
                Size::AtLeast(bits) => {
                    search.ascend(&(BigInt::one() << (bits - 1)), None, &Default::default())?
                }
                Size::Drawn { bits, seed } => search.draw(bits, seed)?,
            }
            queue.flush(visit)?;
        }
        ControlFlow::Continue(())
    }
}

/// A lift, by its q, its class and its t.
pub(super) type Key = (BigInt, Origin, BigInt);

/// The search among the lifts of one r.
pub(super) struct Search<'a, 'b, 'c> {
    job: &'a Job,
    pub wanted: Wanted,
    residues: &'a [Residues],
    pub base: &'a Base<BigInt>,
    pub classes: Vec<&'a Class<BigInt>>,
    pub solver: TraceSolver<'a>,
    pub queue: &'a mut Queue<'b, BigInt>,
    visit: &'a mut Visitor<'c, BigInt>,
}

/// What the heap holds, after a lower bound on q. A column comes before the lifts that tie with it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Column { class: usize, u: BigInt },
    Lift { origin: Origin, t: BigInt, step: BigInt, d_u_squared: BigInt },
}

impl Search<'_, '_, '_> {
    pub fn d(&self, class: &Class<BigInt>) -> u64 {
        self.job.discriminants[class.origin.discriminant as usize].get()
    }

    pub fn admits(&self, q: &BigInt) -> bool {
        self.base.first_admitting(&self.job.rhos, q).is_some()
    }

    pub fn ceiling(&self) -> BigInt {
        self.base.ceiling(self.job.largest_rho())
    }

    /// Queues a lift unless its residue is not wanted, and says whether it did.
    pub fn offer(&mut self, (q, origin, t): Key) -> ControlFlow<(), bool> {
        let is_wanted = self.residues[origin.degree as usize].admit(&q);
        self.queue.push(origin, &t, q, is_wanted, self.visit).map_continue(|()| is_wanted)
    }

    /// Where no bound on q is known, the |t|/r up to which a column near this q is worth solving:
    /// all that can give a q of its size, and else about one column in a thousand.
    fn guessed_reach(&self, q: &BigInt) -> u128 {
        let of_q = (q.bits() / 2 + 4).saturating_sub(self.base.r.bits());
        1 << of_q.max(self.wanted.q_twos.saturating_sub(11).into()).min(127)
    }

    /// It stops after a stretch, so that other classes get their share of the budget.
    fn barren_columns(&self, class: &Class<BigInt>, u: &BigInt, reach: u128, budget: u64) -> u64 {
        let scout =
            (self.wanted.q_twos > 1).then(|| Scout::new(&self.solver, &class.t, self.d(class), u));
        let stretch = (COLUMN_BUDGET / 8 / self.classes.len() as u64).clamp(256, 4096);
        scout.flatten().map_or(0, |scout| scout.barren_columns(reach, stretch.min(budget)))
    }

    /// Offers the lifts with `least` ≤ q < `end` by ascending q, but for those already `seen`.
    pub fn ascend(
        &mut self,
        least: &BigInt,
        end: Option<&BigInt>,
        seen: &BTreeSet<Key>,
    ) -> ControlFlow<()> {
        let period: BigInt = &self.base.r * 2;
        let column = |search: &Self, class: usize, u: BigInt| {
            let bound = BigInt::zero().plus_square(search.d(search.classes[class]), &u) >> 2u8;
            Reverse((bound, Node::Column { class, u }))
        };
        let lift = |origin, t: BigInt, step, d_u_squared: BigInt| {
            Reverse((
                d_u_squared.plus_square(1, &t) >> 2u8,
                Node::Lift { origin, t, step, d_u_squared },
            ))
        };
        let mut heap = BinaryHeap::new();
        for (i, class) in self.classes.iter().enumerate() {
            // For k = 1 the two signs give the same columns.
            let own = Some(class.u.clone()).filter(|u| !u.is_multiple_of(&self.base.r));
            heap.extend(own.into_iter().chain([&period - &class.u]).map(|u| column(self, i, u)));
        }
        let extra = (self.wanted.count - 1).min(1 << 12);
        let (mut budget, mut unscouted) = match self.wanted.q_twos {
            1 => (u64::MAX, u64::MAX),
            _ => (COLUMN_BUDGET + extra * COLUMN_BUDGET / 64, FIRST_COLUMNS * (1 + extra)),
        };
        let known_reach =
            end.map(|end| ((end * 4u8).sqrt() / &self.base.r + 1u8).to_u128().unwrap_or(u128::MAX));
        while let Some(Reverse((q, node))) = heap.pop()
            && self.queue.wants_more()
            && end.is_none_or(|end| q < *end)
            && (q.is_zero() || self.admits(&q))
        {
            self.queue.stop.check()?;
            match node {
                Node::Lift { origin, t, step, d_u_squared } => {
                    heap.push(lift(origin, &t + &step, step, d_u_squared));
                    let key = (q, origin, t);
                    if !seen.contains(&key) {
                        self.offer(key)?;
                    }
                }
                Node::Column { class: i, u } if budget > 0 => {
                    let class = self.classes[i];
                    budget = budget.saturating_sub(SOLVING_COST);
                    unscouted = unscouted.saturating_sub(1);
                    let reach =
                        known_reach.or_else(|| (unscouted == 0).then(|| self.guessed_reach(&q)));
                    let barren = reach.map_or(0, |reach| {
                        self.barren_columns(class, &(&u + &period), reach, budget)
                    });
                    budget -= barren;
                    let d_u_squared = BigInt::zero().plus_square(self.d(class), &u);
                    heap.push(column(self, i, u + &period * (barren + 1)));
                    let Some(traces) = self.solver.traces(&class.t, &d_u_squared) else {
                        continue;
                    };
                    let lack: BigInt = least * 4 - &d_u_squared;
                    let nearest =
                        if lack.is_positive() { (lack - 1u8).sqrt() + 1 } else { BigInt::one() };
                    for first in &traces.firsts {
                        let above = &nearest + (first - &nearest).mod_floor(&traces.period);
                        let below = -(&nearest + (-first - &nearest).mod_floor(&traces.period));
                        heap.push(lift(
                            class.origin,
                            above,
                            traces.period.clone(),
                            d_u_squared.clone(),
                        ));
                        heap.push(lift(class.origin, below, -&traces.period, d_u_squared.clone()));
                    }
                }
                Node::Column { .. } => {}
            }
        }
        ControlFlow::Continue(())
    }
}
