//! The Lucas sequence V with Q = 1, from V_(2n) = V_n² − 2 and V_(2n+1) = V_n·V_(n+1) − P. Each bit
//! of the index costs two multiplications.

use super::{Exponent, ResidueVector, Small};
use crate::arith::kernel::Pack;

/// See [`ResidueVector::lucas`].
pub(super) fn ladder<W: ResidueVector>(moduli: &[W::Modulus], p: &[Small<W>], v: &mut [[W; 2]]) {
    W::enter(
        #[inline(always)]
        || {
            let (mut constants, mut bits) = (Vec::with_capacity(moduli.len()), 0);
            for ((v, &p), m) in v.iter_mut().zip(p).zip(moduli) {
                let exponent = W::exponent(Exponent::OddPartAbove, m);
                *v = [W::residue(Small::<W>::splat(2), m), W::residue(p, m)];
                bits = exponent.length().max(bits);
                constants.push((exponent, *v));
            }
            for bit in (0..bits).rev() {
                for ((v, (exponent, [two, p])), m) in v.iter_mut().zip(&constants).zip(moduli) {
                    let is_set = exponent.has_bit(bit);
                    let odd = v[0].mul(&v[1], m).sub(p, m);
                    let even = W::select(is_set, &v[1], &v[0]).square(m).sub(two, m);
                    *v = [W::select(is_set, &odd, &even), W::select(is_set, &even, &odd)];
                }
            }
        },
    );
}
