//! Factors a cofactor as far as a budget allows: by trial division, by Pollard's rho on what fits a
//! word, and by ECM. The budget counts work and not time, so every machine gives the same result.

use std::ops::ControlFlow;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::ecm::Bounds;
use crate::arith::lanes::GANG;
use crate::arith::primes::{factor::Factorization, is_prime};
use crate::error::Result;
use crate::notation::MAX_BITS;
use crate::runner::{Event, Outbox, Stop, Stoppable, pipeline};

/// B1, and the number of batches of eight curves before the next. The levels suit factors of 15, 20,
/// 25, 30 and 35 digits. A factor of 15 digits takes about 30 curves, so the first level
/// misses it with the probability e^(−144/30) ≈ 1%.
const LEVELS: [(usize, u64); 5] =
    [(2000, 18), (11_000, 20), (50_000, 50), (250_000, 120), (1_000_000, u64::MAX)];

/// The work of one batch, in arbitrary units.
fn cost(b1: usize, bits: u64) -> f64 {
    b1 as f64 * (bits.div_ceil(64).pow(2) + 16) as f64
}

/// An effort of 1 is the cost of the first level, with n's length clamped to 768–3072 bits.
fn budget(n: &BigUint, effort: u32) -> f64 {
    let (b1, batches) = LEVELS[0];
    cost(b1, n.bits().clamp(768, 3072)) * batches as f64 * f64::from(effort)
}

/// Returns the factors of n > 0 that the effort finds. `reach` is told the share that is spent.
pub(super) fn factor(
    n: &BigUint,
    effort: u32,
    reach: &dyn Fn(f64) -> Stoppable,
) -> Result<Factorization> {
    let Factorization { powers, rest } = Factorization::of(n);
    let (budget, mut spent) = (budget(&rest, effort), 0.0);
    let mut primes = Vec::from_iter(powers.into_iter().map(|(p, _)| p));
    // Each part comes with the number of batches that have been tried on it.
    let mut pending = vec![(rest, 0)];
    while let Some((mut part, tried)) = pending.pop() {
        primes.iter().for_each(|p| _ = divide_out(&mut part, p));
        if part.bits() <= 64 {
            primes.extend(Factorization::of(&part).into_factors());
        } else if part.bits() > MAX_BITS {
            continue;
        } else if is_prime(&BigInt::from(part.clone())) {
            primes.push(part);
        } else if let Some(e) = [2, 3, 5, 7].into_iter().find(|&e| part.nth_root(e).pow(e) == part)
        {
            pending.push((part.nth_root(e), tried));
        } else if let Some((factor, tried)) = split(&part, tried, budget, &mut spent, reach)? {
            // The smaller part needs less work, so it comes first.
            let mut parts = [&part / &factor, factor];
            parts.sort();
            pending.extend(parts.into_iter().rev().map(|part| (part, tried)));
        }
    }
    primes.sort();
    let mut rest = n.clone();
    let powers =
        primes.into_iter().map(|p| (divide_out(&mut rest, &p), p)).map(|(e, p)| (p, e)).collect();
    Ok(Factorization { powers, rest })
}

/// Divides n by the highest power of p that it can, and returns the exponent.
pub(super) fn divide_out(n: &mut BigUint, p: &BigUint) -> u32 {
    let mut exponent = 0;
    while n.is_multiple_of(p) {
        (*n, exponent) = (&*n / p, exponent + 1);
    }
    exponent
}

/// Tries further curves on all threads, and returns the factor that the first of them finds, with the
/// number of batches tried by then.
fn split(
    n: &BigUint,
    mut tried: u64,
    budget: f64,
    spent: &mut f64,
    reach: &dyn Fn(f64) -> Stoppable,
) -> Result<Option<(BigUint, u64)>> {
    let (stop, mut found, mut end) = (Stop::current(), None, 0u64);
    for (b1, batches) in LEVELS {
        let cost = cost(b1, n.bits());
        end = end.saturating_add(batches);
        let mut numbers = tried..end.min(tried + ((budget - *spent) / cost) as u64);
        if numbers.is_empty() || found.is_some() {
            continue;
        }
        let bounds = Bounds::new(b1);
        let work = |number, outbox: &Outbox<Stoppable<_>>| {
            outbox.send(bounds.try_curves(n, 6 + number * GANG as u64, stop.machine().kernel))
        };
        pipeline::in_order(&stop, stop.machine().threads, &mut numbers, &work, &mut |event| {
            if let Event::Message(factor) = event {
                (found, tried, *spent) = (factor?, tried + 1, *spent + cost);
            }
            reach(*spent / budget)?;
            Ok(if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
    }
    Ok(found.map(|factor| (factor, tried)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::random::Random;

    #[test]
    fn the_default_effort_finds_factors_of_15_digits() {
        let mut random = Random::new(34, 0);
        let mut prime = |digits: u32| {
            let least = BigUint::from(10u8).pow(digits - 1);
            let draws = std::iter::repeat_with(|| random.below(&(&least * 9u8)) + &least);
            draws.into_iter().find(|n| is_prime(&BigInt::from(n.clone()))).unwrap()
        };
        for _ in 0..6 {
            let powers =
                vec![(prime(3), 2), (prime(8), 3), (prime(12), 1), (prime(15), 1), (prime(40), 2)];
            let found =
                factor(&powers.iter().map(|(p, e)| p.pow(*e)).product(), 1, &|_| Ok(())).unwrap();
            assert_eq!((found.powers, found.rest), (powers, 1u8.into()));
        }
    }
}
