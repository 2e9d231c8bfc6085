//! Step 4 for a q of a given size, drawn by a seed.
//!
//! Where lifts abound, a random column and a random trace of it will soon give one. Where they are
//! few, all are taken in turn from a random q on, so that none is missed.

use std::collections::BTreeSet;
use std::f64::consts::LN_2;
use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::classes::Class;
use super::columns::{Key, Search};
use crate::arith::integer::Int;
use crate::arith::integer::random::Random;

/// Draws in a row that give no new lift, after which the lifts are taken to be few.
const PATIENCE: u32 = 1 << 14;

impl Search<'_, '_, '_> {
    pub fn draw(&mut self, bits: u64, seed: u64) -> ControlFlow<()> {
        let (least, mut end) = (BigInt::one() << (bits - 1), BigInt::one() << bits);
        if !self.admits(&least) {
            return ControlFlow::Continue(());
        }
        if !self.admits(&end) {
            end = end.min(self.ceiling() + 1);
        }
        // Each r has a stream of its own.
        let (mut random, mut seen) =
            (Random::new(seed, self.base.r.modulo(u64::MAX)), BTreeSet::new());
        let t_max = (&end * 4u8).sqrt();
        let u_max = |class| &t_max / self.d(class).isqrt();
        let classes: Vec<_> = self
            .classes
            .iter()
            .map(|&class| (class, u_max(class)))
            .filter(|(class, u_max)| class.u <= *u_max)
            .collect();
        let mut misses = if !classes.is_empty() && self.has_plenty(bits) { 0 } else { PATIENCE };
        while misses < PATIENCE && self.queue.wants_more() {
            self.queue.stop.check()?;
            let (class, u_max) = &classes[random.index(classes.len())];
            let key = self.random_lift(class, &t_max, u_max, &mut random);
            misses =
                match key.filter(|key| least <= key.0 && key.0 < end && seen.insert(key.clone())) {
                    Some(key) => {
                        if self.offer(key)? {
                            0
                        } else {
                            misses + 1
                        }
                    }
                    None => misses + 1,
                };
        }
        let start = &least + BigInt::from(random.below((&end - &least).magnitude()));
        self.ascend(&start, Some(&end), &seen)?;
        self.ascend(&least, Some(&start), &seen)
    }

    /// Whether a class has far more lifts than are needed, and one column in a hundred has one.
    fn has_plenty(&self, bits: u64) -> bool {
        let (ln_radius, ln_thinning) =
            (bits as f64 / 2.0 * LN_2 - self.base.ln, f64::from(self.wanted.q_twos) * LN_2);
        let needed = 64.0 * bits as f64 * self.wanted.count as f64;
        2.0 * ln_radius - ln_thinning > libm::log(needed) && ln_radius - ln_thinning > -5.0
    }

    /// A lift with |t| and u within about these bounds, unless the column drawn has none.
    fn random_lift(
        &self,
        class: &Class<BigInt>,
        t_max: &BigInt,
        u_max: &BigInt,
        random: &mut Random,
    ) -> Option<Key> {
        let mut term = |first: &BigInt, period: &BigInt, bound: &BigInt| {
            let reach: BigInt = bound / period + 1;
            first + period * (BigInt::from(random.below((&reach * 2u8).magnitude())) - reach)
        };
        let u = Some(term(&class.u, &(&self.base.r * 2), u_max).abs()).filter(|u| !u.is_zero())?;
        let d_u_squared = BigInt::zero().plus_square(self.d(class), &u);
        let traces = self.solver.traces(&class.t, &d_u_squared)?;
        let t = traces
            .firsts
            .iter()
            .map(|first| term(first, &traces.period, t_max))
            .collect::<Vec<_>>();
        let t = t[random.index(t.len())].clone();
        Some((d_u_squared.plus_square(1, &t) >> 2u8, class.origin, t))
    }
}
