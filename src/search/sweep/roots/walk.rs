//! From one root of unity to all the others of its order, by a walk through its powers.
//!
//! g stands for −g too. If its order n is a multiple of 4, that is another root of order n, and if n
//! is odd it is one of order 2n. So the walks have the orders that are odd or multiples of 4.

use std::collections::BTreeMap;

use crate::arith::lanes::{ResidueVector, Selection};
use crate::arith::roots::entry::EntriesWithValues;
use crate::arith::roots::unity::{RootOrder, RootTile};
use crate::params::EmbeddingDegree;
use crate::search::sweep::filter::Filter;

/// Whether a root of a walk is taken as g or as −g.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

/// The positions in the job's list of k of the orders of g and of −g, where it has them.
#[derive(Clone, Copy, Default)]
struct Degrees {
    plus: Option<u16>,
    minus: Option<u16>,
}

/// The walk through the roots of one order n.
pub(crate) struct Walk {
    pub order: RootOrder,
    /// For each power that the walk passes, whether it is primitive. If 4 | n they are the odd powers
    /// below n/2, and otherwise all the powers below n.
    stops: Vec<bool>,
    degrees: Degrees,
    /// The position of the last earlier walk whose order divides n. Its primes include this walk's.
    pub(super) divisor: Option<usize>,
}

impl Walk {
    /// The walks that give the roots of all these orders, by ascending n.
    pub fn all(degrees: &[EmbeddingDegree]) -> Vec<Self> {
        let mut orders = BTreeMap::<u32, Degrees>::new();
        for (degree, k) in (0..).zip(degrees.iter().map(|k| k.get())) {
            match k % 4 {
                0 => {
                    *orders.entry(k).or_default() =
                        Degrees { plus: Some(degree), minus: Some(degree) }
                }
                2 => orders.entry(k / 2).or_default().minus = Some(degree),
                _ => orders.entry(k).or_default().plus = Some(degree),
            }
        }
        let walk = |(position, (&n, &degrees)): (usize, (&u32, _))| {
            let divisor = orders.keys().take(position).rposition(|earlier| n % earlier == 0);
            let order = RootOrder::new(n);
            let powers =
                if order.is_even() { (1..n / 2).step_by(2) } else { (1..n.max(2)).step_by(1) };
            let stops =
                powers.map(|power| order.odd_primes.iter().all(|l| power % l != 0)).collect();
            Self { order, stops, degrees, divisor }
        };
        orders.iter().enumerate().map(walk).collect()
    }

    /// The position in the job of the order of a root with this sign, if the job has that k.
    #[inline]
    pub fn degree(&self, sign: Sign) -> Option<u16> {
        match sign {
            Sign::Plus => self.degrees.plus,
            Sign::Minus => self.degrees.minus,
        }
    }

    /// Walks from the roots of a tile, and appends those that are small enough for some trace.
    pub(super) fn append_small_roots<W: ResidueVector>(
        &self,
        start: &mut RootTile<W>,
        filter: Filter,
        small: &mut EntriesWithValues<W>,
    ) {
        let RootTile { tile, entries, roots, steps, found } = start;
        W::enter(
            #[inline(always)]
            move || {
                let (roots, steps) = (tile.layer(roots), tile.layer(steps));
                for (stop, &is_primitive) in self.stops.iter().enumerate() {
                    if stop > 0 {
                        tile.mul(roots, steps);
                    }
                    if is_primitive {
                        let mut is_small = Selection::default();
                        for (word, (g, m)) in roots.iter().zip(tile.moduli()).enumerate() {
                            is_small.set(word, found.mask(word) & filter.admits_root(g.size(m)));
                        }
                        small.append(&is_small, &entries[..], &*roots);
                    }
                }
            },
        );
    }
}
