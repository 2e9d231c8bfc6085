//! The final exponent: the easy part (q^k − 1)/Φ_k(q), and then a hard part, which is a multiple
//! of Φ_k(q)/r that r does not divide.
//!
//! The hard part is computed in the stages of `HARD_PART`. Value 0 is the result of the easy part.
//! Each stage makes one more value, as a product of powers of earlier ones with shared squarings.

use alloc::vec::Vec;

use ark_ff::{CyclotomicMultSubgroup, Field};

use super::endomorphism::{Digits, table_len};
use crate::TargetField;
use crate::constants::{HARD_PART, K, TWIST_DEGREE};
use crate::fields::cyclotomic_square;

/// The value with the number `base`, to the power q^`frobenius`·`digits`.
pub(crate) struct Power {
    pub base: usize,
    pub frobenius: usize,
    pub digits: Digits<'static>,
}

/// Returns `None` if f is 0.
pub(super) fn final_power(f: &TargetField) -> Option<TargetField> {
    let mut f = f.inverse()? * conjugate(f);
    if TWIST_DEGREE == 6 {
        f *= f.frobenius_map(K / 6);
    }
    // Each value heads the table of its odd powers.
    let mut tables = alloc::vec![alloc::vec![f]];
    for powers in HARD_PART {
        f = product(powers, &mut tables);
        tables.push(alloc::vec![f]);
    }
    Some(f)
}

/// Returns f^(q^(k/2)), which after the easy part is 1/f.
fn conjugate(f: &TargetField) -> TargetField {
    f.cyclotomic_inverse().unwrap_or_default()
}

fn product(powers: &[Power], tables: &mut [Vec<TargetField>]) -> TargetField {
    let image_table = |power: &Power| {
        let (table, len) = (&mut tables[power.base], table_len(power.digits));
        if table.len() < len {
            let mut square = table[0];
            cyclotomic_square(&mut square);
            (table.len()..len).for_each(|i| table.push(table[i - 1] * square));
        }
        let mut images = table[..len].to_vec();
        if power.frobenius > 0 {
            images.iter_mut().for_each(|f| f.frobenius_map_in_place(power.frobenius));
        }
        images
    };
    let tables = Vec::from_iter(powers.iter().map(image_table));
    let mut product: Option<TargetField> = None;
    for i in (0..powers.iter().map(|power| power.digits.len()).max().unwrap_or(0)).rev() {
        product.iter_mut().for_each(cyclotomic_square);
        for (power, table) in powers.iter().zip(&tables) {
            let factor = match power.digits.get(i) {
                None | Some(0) => continue,
                Some(&digit @ 1..) => table[digit as usize / 2],
                Some(&digit) => conjugate(&table[-digit as usize / 2]),
            };
            match &mut product {
                Some(product) => *product *= &factor,
                None => product = Some(factor),
            }
        }
    }
    product.unwrap_or(TargetField::ONE)
}
