//! Lists the positions of the zero bits in a slice of words, without data-dependent branches.

/// For each byte, the positions of its clear bits.
static CLEAR: [[u16; 8]; 256] = {
    let (mut table, mut byte) = ([[0; 8]; 256], 0);
    while byte < 256 {
        let (mut bit, mut next) = (0, 0);
        while bit < 8 {
            table[byte][next] = bit;
            next += !byte >> bit & 1;
            bit += 1;
        }
        byte += 1;
    }
    table
};

/// The portable [`super::Kernel::clear_bits`], which returns the number of positions. It writes all
/// eight table entries for each byte, and advances only past the valid ones.
#[inline(always)]
pub(super) fn by_table(words: &[[u8; 8]], positions: &mut [u16]) -> usize {
    let mut len = 0;
    for (first, word) in (0..=u16::MAX).step_by(64).zip(words) {
        let (output, mut before) = (&mut positions[len..len + 64], 0);
        for (i, &byte) in (0..8).zip(word) {
            let mut eight = CLEAR[usize::from(byte)];
            for position in &mut eight {
                *position += first + 8 * i;
            }
            output[before..before + 8].copy_from_slice(&eight);
            before += byte.count_zeros() as usize;
        }
        len += before;
    }
    len
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use crate::arith::kernel::Kernel;

    #[test]
    fn every_kernel_lists_the_clear_bits_at_every_density() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let word = |i: u32| match i % 16 {
            0 => u64::MAX,
            1 | 15 => 0,
            n => (0..n / 2).fold(0, |word, _| word | random.next_u64()),
        };
        let words = Vec::from_iter((0..1024).map(word).map(u64::to_le_bytes));
        let is_clear =
            |&bit: &u16| words.as_flattened()[usize::from(bit / 8)] >> (bit % 8) & 1 == 0;
        let plain = Vec::from_iter((0..=u16::MAX).filter(is_clear));
        for kernel in Kernel::available() {
            assert_eq!(kernel.clear_bits(&words, &mut vec![0; 1 << 16]), plain);
        }
    }
}
