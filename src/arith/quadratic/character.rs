//! The quadratic character χ(n) = (D*/n) of Q(√−D), a Kronecker symbol of period |D*|. An odd prime
//! r splits, with χ(r) = 1, exactly when −D is a non-zero square mod r.

use std::hint::select_unpredictable;
use std::sync::OnceLock;

use num_bigint::BigUint;

use super::QuadraticField;
use crate::arith::integer::residue;
use crate::arith::kernel::{Ints, Kernel, Pack, Reals};
use crate::arith::lanes::{
    Exponent, FLOAT_BITS, OnResidues, ResidueVector, Small, TILE, Tile, tiles,
};
use crate::arith::primes::{candidates::Candidates, factor::distinct_factors};
use crate::arith::roots::entry::{self, EntryList, Period};
use crate::arith::roots::sqrt::Splitting;

pub(crate) struct Character {
    d: QuadraticField,
    /// A bitmap of one period, with bit n set if χ(n) = 1. It is filled on first use, and is `None`
    /// if the period is too long.
    table: Option<OnceLock<Vec<u64>>>,
}

impl Character {
    /// Uses a table if the period is at most `longest_table`.
    pub fn new(d: impl Into<QuadraticField>, longest_table: u64) -> Self {
        debug_assert!(longest_table < 1 << 31, "the lanes reduce by periods below 2^31");
        let d = d.into();
        Self { d, table: (d.abs_discriminant() <= longest_table).then(OnceLock::new) }
    }

    pub fn period(&self) -> u64 {
        self.d.abs_discriminant()
    }

    pub fn is_tabled(&self) -> bool {
        self.table.is_some()
    }

    /// χ(n). Since χ is odd, it is −1 exactly where the table has χ(−n) = 1.
    pub fn at(&self, n: u64) -> i8 {
        let (period, n) = (self.d.abs_discriminant(), n % self.d.abs_discriminant());
        let bit = |table: &[u64], n: u64| (table[n as usize / 64] >> (n % 64) & 1) as i8;
        self.table().map_or_else(|| self.symbol(n), |table| bit(table, n) - bit(table, period - n))
    }

    /// Whether χ(r) = 1.
    pub fn splits(&self, r: &BigUint) -> bool {
        self.at(residue(r, self.d.abs_discriminant())) == 1
    }

    /// The period and the table, for looking up χ(`base` + offset), or `None` if there is no table.
    pub fn splitting(&self, base: &BigUint) -> Option<Splitting<'_>> {
        Some((Period::new(base, self.d.abs_discriminant()), self.table()?))
    }

    /// Whether χ(r) = 1, for each prime r of a batch.
    pub fn splits_each(&self, primes: &Candidates, kernel: Kernel) -> Vec<bool> {
        // A lookup uses only the 32-bit offsets, so the narrowest residue type will do.
        let bits = if self.is_tabled() { 1 } else { primes.ends()[1].bits() };
        if self.is_tabled() || (bits <= FLOAT_BITS && kernel != Kernel::SCALAR) {
            return SplitsEach { character: self, primes, kernel }.run_for(bits, kernel);
        }
        let base = residue(&primes.base, self.d.abs_discriminant());
        primes.offsets.iter().map(|&offset| self.at(base + u64::from(offset)) == 1).collect()
    }

    /// Sets root ← 1/(2√−D), given a root of unity ζ of order n = |D*|. The Gauss sum Σ χ(a)·ζ^a is
    /// √D*, and costs n multiplications, whereas a general square root costs two exponentiations.
    #[inline(always)]
    pub fn half_inverse_root_by_gauss<W: ResidueVector>(
        &self,
        tile: &Tile<W>,
        zeta: &[W],
        root: &mut [W],
    ) {
        let (n, mut power) = (self.d.abs_discriminant(), zeta.to_vec());
        root.copy_from_slice(zeta);
        for a in 2..n {
            tile.mul(&mut power, zeta);
            let sign = self.at(a);
            for ((root, power), m) in root.iter_mut().zip(&power).zip(tile.moduli()) {
                match sign {
                    1 => *root = root.add(power, m),
                    -1 => *root = root.sub(power, m),
                    _ => {}
                }
            }
        }
        // The sum is √−D if n = D, and 2√−D if n = 4D. Since 1/√−D = √−D/(−D), divide it by −D or
        // −2D respectively, and then halve it.
        let divisor = if n == self.d.d() { n } else { n / 2 } as u32;
        for (root, m) in root.iter_mut().zip(tile.moduli()) {
            *root = root.mul(&W::negative_inverse(divisor, m), m).halved(m);
        }
    }

    fn table(&self) -> Option<&[u64]> {
        let fill = || {
            let mut values = self.values();
            values.resize((values.len() + 1).next_multiple_of(64), 0);
            Vec::from_iter(values.as_chunks().0.iter().map(positive_bits))
        };
        self.table.as_ref().map(|table| table.get_or_init(fill).as_slice())
    }

    /// χ over one period, as the product of `even_part` and the Legendre symbols modulo the odd
    /// primes of the period.
    fn values(&self) -> Vec<i8> {
        let twos = self.period().trailing_zeros();
        let mut values = Vec::from_iter((0..1 << twos).map(|n| self.even_part(n)));
        for p in distinct_factors(self.period() >> twos).into_iter().map(|p| p as usize) {
            let (mut legendre, mut square) = (vec![-1; p], 0);
            for odd in (1..p).step_by(2) {
                square += odd;
                square = square.min(square.wrapping_sub(p));
                legendre[square] = 1;
            }
            legendre[0] = 0;
            values = values.repeat(p);
            for values in values.chunks_exact_mut(p) {
                values.iter_mut().zip(&legendre).for_each(|(value, symbol)| *value *= symbol);
            }
        }
        values
    }

    /// With D* = −2^twos·odd, reciprocity makes χ(n) the Jacobi symbol (n/odd) times this character
    /// modulo 2^twos.
    fn even_part(&self, n: u64) -> i8 {
        let twos = self.period().trailing_zeros();
        let odd = self.period() >> twos;
        let flips = (odd % 4 == 1 && n % 4 == 3) ^ (twos == 3 && matches!(n % 8, 3 | 5));
        match (twos, n % 2) {
            (1.., 0) => 0,
            (1.., _) if flips => -1,
            _ => 1,
        }
    }

    fn symbol(&self, n: u64) -> i8 {
        match self.even_part(n) {
            0 => 0,
            sign => sign * jacobi(n, self.period() >> self.period().trailing_zeros()),
        }
    }
}

/// A bit for each value, set for 1 and clear for 0 or −1.
fn positive_bits(values: &[i8; 64]) -> u64 {
    values.as_chunks::<8>().0.iter().rev().fold(0, |bits, eight| {
        let bytes = u64::from_le_bytes(eight.map(|value| value as u8));
        let flags = bytes & !(bytes >> 1) & 0x0101_0101_0101_0101;
        // The multiplication gathers the low bits of the eight bytes in the top byte.
        bits << 8 | flags.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// [`Character::splits_each`] with SIMD, by the table or else by Euler's criterion, which is ten
/// times as fast as a scalar Jacobi symbol.
struct SplitsEach<'a> {
    character: &'a Character,
    primes: &'a Candidates,
    kernel: Kernel,
}

impl OnResidues for SplitsEach<'_> {
    type Output = Vec<bool>;
    const IS_NARROW: bool = true;

    fn run<W: ResidueVector>(self) -> Vec<bool> {
        let Self { character, primes, kernel } = self;
        let (mut list, mut masks) = (EntryList::<W>::default(), Vec::new());
        entry::list::<W>(primes, None, &mut list);
        let (list, base) = (list.reader(), primes.base_item::<W>());
        W::enter(
            #[inline(always)]
            || {
                if let Some((period, table)) = character.splitting(&primes.base) {
                    for index in 0..list.vectors() {
                        masks.push(
                            period.residues::<W>(list.get(index)).to_integers().are_in(table),
                        );
                    }
                    return;
                }
                let low_bits = Small::<W>::splat(residue(&primes.base, 4));
                let (mut tile, mut powers) = (Tile::<W>::new(kernel), Vec::new());
                let bases = [Small::<W>::splat(character.d.d()); TILE];
                for vectors in tiles(list.vectors()) {
                    for (m, index) in tile.resize(vectors.len()).iter_mut().zip(vectors.clone()) {
                        *m = W::modulus_at(&base, list.get(index).offsets());
                    }
                    let powers = tile.layer(&mut powers);
                    tile.power(&bases[..tile.len()], Exponent::Cofactor(2), powers);
                    for ((index, power), m) in vectors.zip(&*powers).zip(tile.moduli()) {
                        let is_three_mod_four =
                            ((list.get(index).offsets() + low_bits) << 62).signs();
                        masks
                            .push(W::select(is_three_mod_four, &power.negated(m), power).is_one(m));
                    }
                }
            },
        );
        let mut flags = vec![false; masks.len() * W::LANES];
        for (flags, mask) in flags.chunks_exact_mut(W::LANES).zip(masks) {
            flags.iter_mut().enumerate().for_each(|(lane, flag)| *flag = mask >> lane & 1 == 1);
        }
        flags.truncate(primes.len());
        flags
    }
}

/// The Jacobi symbol (a/n) for an odd n, by the binary algorithm. With no division and no branch
/// but the loop's, it is faster than the one in `num-modular`.
fn jacobi(mut a: u64, mut n: u64) -> i8 {
    // Bit 1 of `sign` is set when the symbol so far is −1. The other bits are meaningless.
    let mut sign = 0;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        sign ^= (u64::from(twos) << 1 & (n ^ n >> 1)) ^ select_unpredictable(a < n, a & n, 0);
        (a, n) = (a.abs_diff(n), a.min(n));
    }
    if n == 1 { 1 - (sign & 2) as i8 } else { 0 }
}

#[cfg(test)]
mod tests {
    use num_modular::ModularSymbols;

    use super::*;
    use crate::arith::primes::is_prime;

    #[test]
    fn the_symbol_is_kroneckers() {
        let small = (1..=200u64).filter(|d| (2..15).all(|p| !d.is_multiple_of(p * p)));
        for d in small.chain([9_999_999_999_998, 1_000_000_007]).map(QuadraticField::of_square_free)
        {
            let tabled = Character::new(d, 1000);
            for n in (0..800).chain((1 << 62)..(1 << 62) + 300) {
                let plain = (-(d.abs_discriminant() as i64)).kronecker(&n);
                assert_eq!(Character::new(d, 0).at(n as u64), plain, "{d:?}, n = {n}");
                assert_eq!(tabled.at(n as u64), plain, "{d:?}, n = {n}");
            }
        }
    }

    #[test]
    fn tables_and_powers_agree_with_the_symbol() {
        for base in [0, (1i64 << 50) - 5001, 1 << 60] {
            let offsets = (3..5000).filter(|&n| is_prime(&(base + i64::from(n)))).collect();
            let primes = Candidates::new(base.unsigned_abs().into(), offsets, true);
            for d in [1, 2, 15, 4099, 1_000_000_007].map(QuadraticField::of_square_free) {
                let splits = |lane| Character::new(d, 0).splits(&primes.get(lane));
                let plain: Vec<bool> = (0..primes.len() as u32).map(splits).collect();
                for (kernel, longest) in
                    Kernel::available().into_iter().flat_map(|k| [(k, 0), (k, 5000)])
                {
                    assert_eq!(Character::new(d, longest).splits_each(&primes, kernel), plain);
                }
            }
        }
    }
}
