//! A sieve that strikes the lifts whose q has a small prime factor, before any q is computed.
//!
//! Let s² ≡ −D modulo an odd prime p. Then p divides 4q = t² + D·u² exactly when t ≡ ±s·u. For the
//! lift (t₀ + 2r·i, u₀ + 2r·j), and with a = t₀/(2r) and b = u₀/(2r) modulo p, that says
//!
//! i ≡ ±s·(b + j) − a.
//!
//! The lifts with a fixed j form a *line*. In a line, each sign strikes every p-th value of i, and
//! the struck values shift by ±s when j grows by 1. If −D is not a square modulo p, then p divides
//! only one q in p², and is not used.
//!
//! A struck q is never p itself. r divides the curve's order q + 1 − t, which is at most (√q + 1)².
//! So q ≥ (√r − 1)² ≥ r/4 for r ≥ 4, and the sieve uses only primes below r/4.

use std::collections::BTreeMap;
use std::ops::Range;

use super::lattice::STRIP;
use crate::arith::kernel::Kernel;
use crate::arith::modular::words;
use crate::arith::primes::group::{self, Each, GROUP, PrimeGroup, each, least_of_signed};
use crate::arith::roots::sqrt::inverse_roots_of_small;

/// The largest supported bound on the sieving primes.
pub(super) const MAX_BOUND: u32 = 1 << 22;

/// A long integer, in limbs short enough to be reduced modulo any prime below [`MAX_BOUND`].
type Limbs = group::Limbs<{ 52 - MAX_BOUND.ilog2() }>;

/// The odd primes below `bound` modulo which −D is a square or 0, each with a square root s.
#[derive(Default)]
struct Table {
    bound: u32,
    primes: Vec<u32>,
    roots: Vec<u32>,
}

impl Table {
    fn extend_to(&mut self, bound: u32, d: u64) {
        let all = primal::Sieve::new(bound as usize);
        let new = all.primes_from(self.bound.max(3) as usize).map(|p| p as u32);
        let new = Vec::from_iter(new.take_while(|&p| p < bound));
        for (&p, inverse_root) in new.iter().zip(inverse_roots_of_small(d, &new)) {
            let d = d % u64::from(p);
            if inverse_root != 0 || d == 0 {
                self.primes.push(p);
                self.roots.push((d * inverse_root % u64::from(p)) as u32);
            }
        }
        self.bound = bound;
    }
}

/// The sieve's tables and buffers, reused from class to class.
pub(super) struct LiftSieve {
    kernel: Kernel,
    tables: BTreeMap<u64, Table>,
    /// 1/(2r) modulo each prime below the current bound, in groups of [`GROUP`] primes.
    inverses: Vec<Each<f64>>,
    /// For each prime p, a mask with the bits 0, p, 2p, … set. It is 0 if p divides r, so that p
    /// strikes nothing.
    patterns: Vec<Each<u32>>,
    limbs: [Limbs; 2],
    struck: Vec<u32>,
}

/// A sieve that is ready for the classes of one r and D.
pub(super) struct PreparedSieve<'a> {
    kernel: Kernel,
    table: &'a Table,
    inverses: &'a [Each<f64>],
    patterns: &'a [Each<u32>],
    limbs: &'a mut [Limbs; 2],
    struck: &'a mut Vec<u32>,
}

impl LiftSieve {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            kernel,
            tables: BTreeMap::new(),
            inverses: Vec::new(),
            patterns: Vec::new(),
            limbs: Default::default(),
            struck: Vec::new(),
        }
    }

    /// Prepares to sieve by the primes below both `bound` and r/4, in whole groups of [`GROUP`].
    pub fn prepare(&mut self, r: &[u64], d: u64, bound: u32) -> PreparedSieve<'_> {
        debug_assert!(bound <= MAX_BOUND);
        let Self { kernel, tables, inverses, patterns, limbs, struck } = self;
        let bound = if words::bits(r) > 32 { bound } else { bound.min(r[0] as u32 / 4) };
        let table = tables.entry(d).or_default();
        if table.bound < bound {
            table.extend_to(bound.max(table.bound + table.bound / 4).min(MAX_BOUND), d);
        }
        let groups = table.primes[..table.primes.partition_point(|&p| p < bound)].as_chunks().0;
        limbs[0].set(r, 2.0);
        inverses.resize(groups.len(), [0.0; GROUP]);
        patterns.resize(groups.len(), [0; GROUP]);
        kernel.run(
            #[inline(always)]
            || {
                for ((primes, inverse), pattern) in
                    groups.iter().zip(&mut *inverses).zip(&mut *patterns)
                {
                    let moduli = PrimeGroup::new(primes);
                    *inverse = moduli.inverses(&moduli.residues(&limbs[0]));
                    *pattern = each!(|i| u32::from(inverse[i] != 0.0));
                    for doubling in 0..4 {
                        *pattern =
                            each!(|i| pattern[i] | pattern[i].unbounded_shl(primes[i] << doubling));
                    }
                }
            },
        );
        PreparedSieve { kernel: *kernel, table, inverses, patterns, limbs, struck }
    }
}

impl PreparedSieve<'_> {
    /// Sieves the lifts (±`t` + 2r·i, `u` + 2r·j) with i in `columns` and j in `lines`. Returns a
    /// mask for each strip and each j, whose set bits are the lifts with a composite q.
    pub fn strike(
        &mut self,
        (t, is_negative): (&[u64], bool),
        u: &[u64],
        columns: Range<i32>,
        lines: Range<i32>,
    ) -> &[u32] {
        let Self { kernel, table, inverses, patterns, limbs: [t_limbs, u_limbs], struck } = self;
        struck.clear();
        struck.resize(columns.len().div_ceil(STRIP as usize) * lines.len(), 0);
        if struck.is_empty() {
            return struck;
        }
        t_limbs.set(t, if is_negative { -1.0 } else { 1.0 });
        u_limbs.set(u, 1.0);
        let groups = table.primes.as_chunks().0.iter().zip(table.roots.as_chunks::<GROUP>().0);
        let (first_column, first_line) = (f64::from(columns.start), f64::from(lines.start));
        kernel.run(
            #[inline(always)]
            || {
                for ((p, s), (inverse, pattern)) in groups.zip(inverses.iter().zip(*patterns)) {
                    let m = PrimeGroup::new(p);
                    let (t, u) = (m.residues(t_limbs), m.residues(u_limbs));
                    let mut a: Each<f64> = each!(|i| t[i] * inverse[i] + first_column);
                    let s_b: Each<f64> =
                        each!(|i| f64::from(s[i] as i32)
                            * m.reduce(i, u[i] * inverse[i] + first_line));
                    for strip in struck.chunks_exact_mut(lines.len()) {
                        let plus = each!(|i| m.least_residue(i, s_b[i] - a[i]));
                        let minus = each!(|i| m.least_residue(i, -s_b[i] - a[i]));
                        strike_strip(strip, [p, s, pattern], plus, minus);
                        a = each!(|i| a[i] + f64::from(STRIP));
                    }
                }
            },
        );
        struck
    }
}

/// Strikes the lifts with t ≡ ±s·u modulo each prime of a group, in one mask for each line. `plus`
/// and `minus` are the first bit positions for the two signs in the first line, and may lie beyond
/// the mask.
#[inline(always)]
fn strike_strip(
    strip: &mut [u32],
    [p, s, pattern]: [&Each<u32>; 3],
    mut plus: Each<u32>,
    mut minus: Each<u32>,
) {
    for line in strip {
        let mut struck = 0;
        for i in 0..GROUP {
            struck |= pattern[i].unbounded_shl(plus[i]) | pattern[i].unbounded_shl(minus[i]);
            plus[i] = least_of_signed((plus[i] + s[i]).wrapping_sub(p[i]), p[i]);
            minus[i] = least_of_signed(minus[i].wrapping_sub(s[i]), p[i]);
        }
        *line |= struck;
    }
}
