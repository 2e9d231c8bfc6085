//! The character χ(n) = (D*/n) of Q(√−D). For an odd prime r it says whether −D is a square
//! mod r, and it depends only on r mod |D*|.

use std::sync::OnceLock;

use num_bigint::BigUint;
use num_modular::ModularSymbols;

use super::{candidates::residues, integer::residue};
use crate::params::Discriminant;

pub(crate) struct Character {
    d: Discriminant,
    /// χ over one period, filled at first use, where the period is short enough to pay.
    table: Option<OnceLock<Vec<i8>>>,
}

impl Character {
    /// `longest_table` is below 2^31.
    pub fn new(d: Discriminant, longest_table: u64) -> Self {
        Self { d, table: (d.conductor() <= longest_table).then(OnceLock::new) }
    }

    pub fn is_tabled(&self) -> bool {
        self.table.is_some()
    }

    pub fn at(&self, n: u64) -> i8 {
        let n = n % self.d.conductor();
        self.table().map_or_else(|| self.symbol(n), |table| table[n as usize])
    }

    /// Whether χ(r) = 1.
    pub fn splits(&self, r: &BigUint) -> bool {
        self.at(residue(r, self.d.conductor())) == 1
    }

    /// For each r = base + offset, whether χ(r) = 1. The offsets are below 2^31.
    pub fn splits_each(&self, base: &BigUint, offsets: impl Iterator<Item = u32>) -> Vec<bool> {
        let period = self.d.conductor();
        match self.table() {
            Some(table) => {
                residues(base, offsets, period as u32).map(|n| table[n as usize] == 1).collect()
            }
            None => {
                let base = residue(base, period);
                offsets.map(|offset| self.at(base + u64::from(offset)) == 1).collect()
            }
        }
    }

    fn table(&self) -> Option<&[i8]> {
        let fill = || (0..self.d.conductor()).map(|n| self.symbol(n)).collect();
        self.table.as_ref().map(|table| table.get_or_init(fill).as_slice())
    }

    fn symbol(&self, n: u64) -> i8 {
        (-(self.d.conductor() as i64)).kronecker(&(n as i64))
    }
}
