//! Arithmetic on a *gang*: eight residues modulo one odd n, as for eight curves of ECM.

use std::cell::RefCell;

use num_bigint::BigUint;
use num_integer::Integer;

use super::product::{Moduli, Multiplier, Shape};
use crate::arith::integer::word_inverse;
use crate::arith::kernel::{Kernel, Limb, OnLimbs, Twin};

pub(crate) const GANG: usize = 8;

/// Entry i holds limb i of all eight residues, in Montgomery's form. A product is below 2n. The sum
/// or difference of two products is below 4n, which is still fit to multiply.
pub(crate) type Residues = Vec<[u64; GANG]>;

/// Multiplies its first argument by the second, or else by itself.
type Multiply = Box<dyn FnMut(&mut Residues, Option<&Residues>)>;

pub(crate) struct Gang {
    n: BigUint,
    shape: Shape,
    twice_n: Vec<u64>,
    multiply: RefCell<Multiply>,
}

fn limbs(n: &BigUint, Shape { len, bits }: Shape) -> impl Iterator<Item = u64> {
    (0..len as u32).map(move |i| {
        (0..bits).rfold(0, |limb, bit| limb << 1 | u64::from(n.bit((i * bits + bit).into())))
    })
}

fn value(x: &Residues, lane: usize, bits: u32) -> BigUint {
    x.iter().rfold(BigUint::ZERO, |high, limb| (high << bits) + limb[lane])
}

struct OnVectors<'a>(&'a BigUint);

impl OnLimbs for OnVectors<'_> {
    type Output = (Shape, Multiply);

    fn run<L: Limb>(self) -> Self::Output {
        // IFMA cannot multiply by rows. Shorter vectors are paired, to keep the multiplier busy.
        if const { L::SPLITS_PRODUCT } {
            self.with(Multiplier::<L>::of::<0>())
        } else if const { L::LANES == GANG } {
            self.with(Multiplier::<L>::BY_ROWS)
        } else {
            self.with(Multiplier::<Twin<L>>::BY_ROWS)
        }
    }
}

impl OnVectors<'_> {
    fn with<L: Limb>(self, multiplier: Multiplier<L>) -> (Shape, Multiply) {
        let shape = Shape::of::<L>(self.0.bits() as u32);
        let n = Vec::from_iter(limbs(self.0, shape));
        let factor = word_inverse(n[0]).wrapping_neg() & ((1 << shape.bits) - 1);
        let (mut moduli, mut operands) = L::enter(|| {
            let (n, zeros) =
                (Vec::from_iter(n.into_iter().map(L::splat)), vec![L::splat(0); 2 * shape.len]);
            (Moduli { shape, n, factor: L::splat(factor), scratch: zeros.clone() }, zeros)
        });
        let multiply = move |a: &mut Residues, b: Option<&Residues>| {
            L::enter(
                #[inline(always)]
                || {
                    let (x, y) = operands.split_at_mut(shape.len);
                    for lane in (0..GANG).step_by(L::LANES) {
                        for (vector, limb) in x.iter_mut().zip(&*a) {
                            *vector = L::load(&limb[lane..]);
                        }
                        for (vector, limb) in y.iter_mut().zip(b.map_or(&[][..], |b| b)) {
                            *vector = L::load(&limb[lane..]);
                        }
                        match b {
                            Some(_) => (multiplier.mul)(&mut moduli, x, y),
                            None => (multiplier.square)(&mut moduli, x, 1),
                        }
                        for (vector, limb) in x.iter().zip(&mut *a) {
                            vector.store(&mut limb[lane..]);
                        }
                    }
                },
            )
        };
        (shape, Box::new(multiply))
    }
}

/// For a CPU without a vector multiplier. With limbs of 58 bits, a column of products fits 128 bits.
fn one_by_one(n: &BigUint) -> (Shape, Multiply) {
    // Four spare bits make R ≥ 16n, as in `product`.
    let shape @ Shape { len, bits } = Shape { len: (n.bits() + 4).div_ceil(58) as usize, bits: 58 };
    let (n, mask) = (Vec::from_iter(limbs(n, shape)), (1 << bits) - 1);
    let (factor, mut multiples) = (word_inverse(n[0]).wrapping_neg(), vec![0; len]);
    let multiply = move |a: &mut Residues, b: Option<&Residues>| {
        for lane in 0..GANG {
            let [x, y] =
                [&*a, b.unwrap_or(a)].map(|z| Vec::from_iter(z.iter().map(|limb| limb[lane])));
            let mut sum = 0;
            for column in 0..2 * len {
                let from = (column + 1).saturating_sub(len);
                let products = |x: &[u64], y: &[u64], to: usize| -> u128 {
                    let pairs =
                        x[from..to].iter().zip(y[column + 1 - to..column + 1 - from].iter().rev());
                    pairs.map(|(&x, &y)| u128::from(x) * u128::from(y)).sum()
                };
                sum += products(&x, &y, len.min(column + 1))
                    + products(&multiples, &n, len.min(column));
                if column < len {
                    multiples[column] = (sum as u64).wrapping_mul(factor) & mask;
                    sum += u128::from(multiples[column]) * u128::from(n[0]);
                } else {
                    a[column - len][lane] = sum as u64 & mask;
                }
                sum >>= bits;
            }
        }
    };
    (shape, Box::new(multiply))
}

impl Gang {
    pub fn new(n: &BigUint, kernel: Kernel) -> Self {
        let (shape, multiply) = kernel.on_limbs(OnVectors(n)).unwrap_or_else(|| one_by_one(n));
        Self {
            n: n.clone(),
            shape,
            twice_n: limbs(&(n * 2u8), shape).collect(),
            multiply: multiply.into(),
        }
    }

    pub fn modulus(&self) -> &BigUint {
        &self.n
    }

    fn plain(&self, numbers: [BigUint; GANG]) -> Residues {
        let mut x = vec![[0; GANG]; self.shape.len];
        for (lane, number) in numbers.iter().enumerate() {
            x.iter_mut().zip(limbs(number, self.shape)).for_each(|(row, limb)| row[lane] = limb);
        }
        x
    }

    pub fn residues(&self, numbers: [BigUint; GANG]) -> Residues {
        self.plain(
            numbers.map(|number| (number << (self.shape.len as u32 * self.shape.bits)) % &self.n),
        )
    }

    pub fn integers(&self, x: &Residues) -> [BigUint; GANG] {
        let x = self.mul(x, &self.plain([1u8; GANG].map(BigUint::from)));
        std::array::from_fn(|lane| value(&x, lane, self.shape.bits).mod_floor(&self.n))
    }

    pub fn mul(&self, a: &Residues, b: &Residues) -> Residues {
        let mut product = a.clone();
        self.multiply.borrow_mut()(&mut product, Some(b));
        product
    }

    pub fn square(&self, mut a: Residues) -> Residues {
        self.multiply.borrow_mut()(&mut a, None);
        a
    }

    pub fn add(&self, a: &Residues, b: &Residues) -> Residues {
        self.carried(0, |i, lane| a[i][lane] + b[i][lane])
    }

    /// Returns a − b + 2n, with −b in two's complement.
    pub fn sub(&self, a: &Residues, b: &Residues) -> Residues {
        let mask = (1 << self.shape.bits) - 1;
        self.carried(1, |i, lane| a[i][lane] + (mask - b[i][lane]) + self.twice_n[i])
    }

    #[inline(always)]
    fn carried(&self, carry: u64, column: impl Fn(usize, usize) -> u64) -> Residues {
        let (mut carries, bits) = ([carry; GANG], self.shape.bits);
        let limb = |i| {
            let sums: [u64; GANG] = std::array::from_fn(|lane| column(i, lane) + carries[lane]);
            carries = sums.map(|sum| sum >> bits);
            sums.map(|sum| sum & ((1 << bits) - 1))
        };
        (0..self.shape.len).map(limb).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::random::Random;

    #[test]
    fn every_kernel_agrees_with_big_integers() {
        let mut random = Random::new(8, 0);
        for (kernel, bits) in Kernel::available()
            .into_iter()
            .flat_map(|kernel| (65..3000).step_by(97).map(move |bits| (kernel, bits)))
        {
            let n = ((BigUint::from(1u8) << bits) - random.below(&(1u64 << 40).into()))
                | BigUint::from(1u8);
            let [a, b] = [(); 2].map(|()| [(); GANG].map(|()| random.below(&n)));
            let gang = Gang::new(&n, kernel);
            let [x, y] = [&a, &b].map(|numbers| gang.square(gang.residues(numbers.clone())));
            let found = gang.integers(&gang.mul(&gang.add(&x, &y), &gang.sub(&x, &y)));
            let expected = |i: usize| (a[i].pow(4) + (&n - b[i].pow(4) % &n)) % &n;
            assert_eq!(found, std::array::from_fn(expected), "{kernel:?} at {bits} bits");
        }
    }
}
