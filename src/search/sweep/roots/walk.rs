//! A *walk* steps through the powers of one primitive n-th root of unity, to obtain all the others.
//!
//! Each root g that a walk visits also stands for −g. If n is a multiple of 4, then −g is another
//! root of order n. If n is odd, then −g has order 2n. So walks are needed only for orders that are
//! odd or multiples of 4.

use std::collections::BTreeMap;

use crate::arith::lanes::{ResidueVector, Selection};
use crate::arith::roots::entry::{EntriesWithValues, NonResidue, Tag};
use crate::arith::roots::unity::{RootOrder, RootTile};
use crate::params::EmbeddingDegree;
use crate::search::sweep::filter::Filter;

/// Whether a root of unity g is taken as itself or as −g.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

/// An index in the list that [`Walk::all`] returns. It is stored with each root.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WalkIndex(u32);

impl WalkIndex {
    /// Enough bits for any index, since a job has at most one walk for each k.
    pub const BITS: u32 = EmbeddingDegree::MAX.ilog2() + 1;

    #[inline(always)]
    pub fn new(index: usize) -> Self {
        debug_assert!(index >> Self::BITS == 0);
        Self(index as u32)
    }

    #[inline(always)]
    pub fn get(self) -> usize {
        self.0 as usize
    }
}

impl Tag for WalkIndex {
    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    #[inline(always)]
    fn to_bits(self) -> u32 {
        self.0
    }
}

/// The indices in the job of the orders of g and of −g, or `None` if the job lacks that k.
#[derive(Clone, Copy, Default)]
struct Degrees {
    plus: Option<u16>,
    minus: Option<u16>,
}

/// A plan for visiting the primitive n-th roots of unity, up to sign, as the powers of one of them.
pub(crate) struct Walk {
    pub order: RootOrder,
    /// For each power visited, whether it is primitive. The exponents are the odd numbers below n/2
    /// if 4 divides n, and otherwise all the positive numbers below n.
    primitive_steps: Vec<bool>,
    degrees: Degrees,
    /// The index of the last earlier walk whose order divides n. The primes r ≡ 1 (mod n) are
    /// picked from that walk's primes, and not from the whole run.
    pub(super) divisor: Option<usize>,
}

impl Walk {
    /// The walks that together give the primitive roots for every k, sorted by order.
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
            let primitive_steps =
                powers.map(|power| order.odd_primes.iter().all(|l| power % l != 0)).collect();
            Self { order, primitive_steps, degrees, divisor }
        };
        orders.iter().enumerate().map(walk).collect()
    }

    /// The index in the job of the order of g or −g, if the job has that k.
    #[inline]
    pub fn degree(&self, sign: Sign) -> Option<usize> {
        match sign {
            Sign::Plus => self.degrees.plus.map(usize::from),
            Sign::Minus => self.degrees.minus.map(usize::from),
        }
    }

    /// Walks from a tile of roots, and appends the small roots of either parity to `small`.
    pub(super) fn append_small_roots<W: ResidueVector>(
        &self,
        start: &mut RootTile<W>,
        filter: Filter,
        small: &mut EntriesWithValues<W, NonResidue>,
    ) {
        let RootTile { tile, entries, roots, steps, found } = start;
        W::enter(
            #[inline(always)]
            move || {
                let (roots, steps) = (tile.layer(roots), tile.layer(steps));
                let keeps_all = filter.admits_nearly_every_root(W::PRODUCT_EXCESS);
                for (step, &is_primitive) in self.primitive_steps.iter().enumerate() {
                    if keeps_all || !is_primitive {
                        if step > 0 {
                            tile.mul(roots, steps);
                        }
                        if is_primitive {
                            small.append(found, &entries[..], &*roots);
                        }
                        continue;
                    }
                    let mut is_small = Selection::default();
                    let each = roots.iter_mut().zip(&*steps).zip(tile.moduli()).enumerate();
                    if step == 0 {
                        for (i, ((g, _), m)) in each {
                            is_small.set(i, found.mask(i) & filter.admits_root(g.size(m)));
                        }
                    } else {
                        for (i, ((g, factor), m)) in each {
                            *g = g.mul(factor, m);
                            let distance = g.size_of_product(m);
                            is_small.set(i, found.mask(i) & filter.admits_root(distance));
                        }
                    }
                    small.append(&is_small, &entries[..], &*roots);
                }
            },
        );
    }
}
