//! The budgets of the random draws that `generate` makes. Each decides when one method of drawing
//! gives way to another, and so affects the result for a seed.
//!
//! A *lift* is a pair of integers (t, u) in a given residue class mod r, and a *line* is the set of
//! lifts of a class that have the same u. To *solve* a line is to find its traces t for which the
//! required power of 2 divides q − 1. A line can be *skipped* far more cheaply if all those traces
//! are huge. See `sweep::lifts::ascending`.

use std::f64::consts::LN_2;

/// To find a prime factor for a composite r, this many numbers are drawn at once, and the first
/// prime among them is taken.
pub(crate) const FACTOR_BATCH: usize = 128;
/// After this many batches of random numbers with no prime, or this many pairs of prime factors of
/// r that were drawn before, the primes of the requested bit length are assumed to be exhausted.
pub(crate) const FACTOR_PATIENCE: usize = 1 << 12;
/// After this many consecutive random draws that give no new pair (t, u), the search stops drawing
/// and enumerates the pairs instead.
pub(crate) const LIFT_PATIENCE: u32 = 1 << 14;

/// The cost of solving for the traces t that make the required power of 2 divide q − 1 for one
/// value of u (one *line*). The unit is the cost of the quick test that skips a u with no small
/// such t.
pub(crate) const SOLVING_COST: u64 = 256;
/// The work allowed for one r when 2^N must divide q − 1 with N ≥ 2, in units of the cost of
/// skipping one value of u. The least such q appears after about 2^(N/2 + 4) values of u. For N
/// above about 40 that exceeds this budget, so the q that is found may not be the least.
const LINE_BUDGET: u64 = 1 << 24;
/// For the first this many values of u (*lines*), the traces t that make 2^N divide q − 1 are
/// always solved for. Only later values of u may be skipped for having no small such t. If N is at
/// most 16 and few triples are wanted, the search ends before any is skipped.
const FIRST_LINES: u64 = 1 << 13;
/// When 2^N must divide q − 1, a quick test modulo 2^(N+2) skips each value of u for which no small
/// trace achieves that. The test uses 128-bit arithmetic, and so needs N + 2 to be at most this.
pub(crate) const MAX_SKIPPING_BITS: u64 = 126;

/// The work that remains allowed for one r, in the search of its values of u (its *lines*) for a
/// trace t that makes the required power of 2 divide q − 1.
pub(crate) struct LineBudget {
    /// The remaining work, in units of the cost of skipping one value of u.
    pub work: u64,
    /// The number of values of u for which the traces t that make the required power of 2 divide
    /// q − 1 must still be computed in full, before a quick test may skip any u.
    pub first_lines: u64,
}

impl LineBudget {
    /// Returns the budget for finding `triples` triples in which 2^`q_twos` divides q − 1.
    pub fn new(q_twos: u32, triples: u64) -> Self {
        let extra = (triples - 1).min(1 << 12);
        match q_twos {
            1 => Self { work: u64::MAX, first_lines: u64::MAX },
            _ => Self {
                work: LINE_BUDGET + extra * LINE_BUDGET / 64,
                first_lines: FIRST_LINES * (1 + extra),
            },
        }
    }
}

/// Returns the least cost of one value of u when 2^`q_twos` must divide q − 1: 1 if a quick test
/// can skip the u for which no small trace t achieves that, and otherwise the cost of solving
/// for t.
pub(crate) fn cost_of_a_line(q_twos: u32) -> u64 {
    if u64::from(q_twos) + 2 <= MAX_SKIPPING_BITS { 1 } else { SOLVING_COST }
}

/// Returns the largest number of values of u that may be tried for one r, when 2^`q_twos` must
/// divide q − 1.
pub(crate) fn most_lines(q_twos: u32) -> f64 {
    (LINE_BUDGET / cost_of_a_line(q_twos)) as f64
}

/// Returns the largest number of values of u that one residue class of (t, u) may skip in a row for
/// having no small suitable trace t. The limit leaves the other classes their share of the work
/// that is allowed for one r.
pub(crate) fn longest_stretch(classes: usize) -> u64 {
    (LINE_BUDGET / 8 / classes as u64).clamp(256, 4096)
}

/// Returns a bound on |t|/r for a search with no upper bound on q: a value of u is skipped unless
/// some trace t within the bound makes 2^`q_twos` divide q − 1. The bound admits every trace that
/// can give a q of about `q_bits` bits. It is also large enough that at least about one value of u
/// in a thousand is not skipped.
pub(crate) fn guessed_trace_bound(q_bits: u64, r_bits: u64, q_twos: u32) -> u128 {
    let of_q = (q_bits / 2 + 4).saturating_sub(r_bits);
    1 << of_q.max(q_twos.saturating_sub(11).into()).min(127)
}

/// Whether random draws will soon find `triples` triples with a q of `q_bits` bits. That requires a
/// residue class mod r to have far more suitable pairs (t, u) than are needed, and about one value
/// of u in a hundred or more to have a suitable t. Suitable means that q has that length and that
/// 2^`q_twos` divides q − 1.
pub(crate) fn lifts_abound(q_bits: u64, ln_r: f64, q_twos: u32, triples: u64) -> bool {
    let ln_radius = q_bits as f64 / 2.0 * LN_2 - ln_r;
    let ln_thinning = f64::from(q_twos) * LN_2;
    let needed = 64.0 * q_bits as f64 * triples as f64;
    2.0 * ln_radius - ln_thinning > libm::log(needed) && ln_radius - ln_thinning > -5.0
}
