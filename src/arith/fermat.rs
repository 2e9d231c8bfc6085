//! The strong test to base 2, on a fixed number of words.
//!
//! It is nearly all the cost of a search past 2^128. Multiplying by the base is a doubling, so it
//! needs only Montgomery squares, and need not run in constant time as the crates' do.

use num_bigint::BigUint;

/// Words from the least significant up.
type Words<const N: usize> = [u64; N];

/// Whether the odd n > 1, of at most N words, is a strong probable prime to base 2. `inverse` is
/// 1/n mod 2^64.
#[inline(always)]
pub(super) fn is_strong_base_two<const N: usize>(n: &BigUint, inverse: u64) -> bool {
    let words = |x: &BigUint| {
        let mut digits = x.iter_u64_digits();
        std::array::from_fn(|_| digits.next().unwrap_or(0))
    };
    let one = (BigUint::from(1u8) << (64 * N)) % n;
    let (minus_one, one): (Words<N>, Words<N>) = (words(&(n - &one)), words(&one));
    let modulus = Modulus { n: words(n), factor: inverse.wrapping_neg() };
    let (bits, twos) = (n.bits() as usize, (n - 1u8).trailing_zeros().expect("n > 1") as usize);
    let mut x = one;
    for bit in (1..bits).rev() {
        x = modulus.square(&x);
        if modulus.n[bit / 64] >> (bit % 64) & 1 == 1 {
            x = modulus.double(&x);
        }
        // From bit = twos on, x is 2^m and then its squares, where n − 1 = 2^twos·m.
        if bit <= twos && (x == minus_one || (bit == twos && x == one)) {
            return true;
        }
    }
    false
}

struct Modulus<const N: usize> {
    n: Words<N>,
    /// −1/n mod 2^64.
    factor: u64,
}

/// a·b + c + carry, which fits two words.
#[inline(always)]
fn mul_add(a: u64, b: u64, c: u64, carry: &mut u64) -> u64 {
    let sum = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(*carry);
    *carry = (sum >> 64) as u64;
    sum as u64
}

impl<const N: usize> Modulus<N> {
    /// x²/2^(64N) mod n. The cross products are taken once and doubled; then multiples of n
    /// clear the low half, a word at a time.
    #[inline(always)]
    fn square(&self, x: &Words<N>) -> Words<N> {
        let mut wide = [[0; N]; 2];
        let t = wide.as_flattened_mut();
        for i in 0..N {
            let mut carry = 0;
            for j in i + 1..N {
                t[i + j] = mul_add(x[i], x[j], t[i + j], &mut carry);
            }
            t[i + N] = carry;
        }
        let (mut shifted_out, mut carry) = (0, 0);
        for i in 0..N {
            let (low, high) = (t[2 * i], t[2 * i + 1]);
            t[2 * i] = mul_add(x[i], x[i], low << 1 | shifted_out, &mut carry);
            t[2 * i + 1] = mul_add(0, 0, high << 1 | low >> 63, &mut carry);
            shifted_out = high >> 63;
        }
        let [mut low, high] = wide;
        let mut overflow = 0;
        for above in high {
            let (multiple, mut carry) = (low[0].wrapping_mul(self.factor), 0);
            mul_add(multiple, self.n[0], low[0], &mut carry);
            for j in 1..N {
                low[j - 1] = mul_add(multiple, self.n[j], low[j], &mut carry);
            }
            low[N - 1] = mul_add(overflow, 1, above, &mut carry);
            overflow = carry;
        }
        self.reduced(low, overflow)
    }

    #[inline(always)]
    fn double(&self, x: &Words<N>) -> Words<N> {
        let doubled = std::array::from_fn(|i| x[i] << 1 | if i > 0 { x[i - 1] >> 63 } else { 0 });
        self.reduced(doubled, x[N - 1] >> 63)
    }

    /// x + overflow·2^(64N) mod n, where that is below 2n.
    #[inline(always)]
    fn reduced(&self, mut x: Words<N>, overflow: u64) -> Words<N> {
        if overflow != 0 || x.iter().rev().ge(self.n.iter().rev()) {
            // x − n = x + !n + 1.
            let mut carry = 1;
            for (x, n) in x.iter_mut().zip(self.n) {
                *x = mul_add(*x, 1, !n, &mut carry);
            }
        }
        x
    }
}
