//! The function a(n) in the prediction C: the total weight of the ideals of norm n. An ideal's
//! weight is the Hardy-Littlewood singular series for its being the cofactor of r in π − 1.
//!
//! The weight is a product over all prime ideals. A prime ideal of norm N contributes x = N/(N − 1)
//! if it divides the cofactor ideal, and y = 1 − 1/(N − 1)² otherwise. So a(n) is a product of one
//! local factor for each rational prime.

use super::prediction::FieldInvariants;
use crate::arith::quadratic::Character;

/// Factorisations and logarithms of every n up to a bound, shared by all D.
pub(super) struct Norms {
    /// For each n, (p^j, p), where p is its least prime factor and p^j exactly divides n.
    parts: Vec<(u32, u32)>,
    logs: Vec<f64>,
}

impl Norms {
    pub fn up_to(bound: usize) -> Self {
        let mut parts: Vec<(u32, u32)> = vec![(1, 1); bound + 1];
        for p in 2..=bound {
            if parts[p].1 == 1 {
                for n in (p..=bound).step_by(p) {
                    if parts[n].1 == 1 {
                        let below = if parts[n / p].1 == p as u32 { parts[n / p].0 } else { 1 };
                        parts[n] = (below * p as u32, p as u32);
                    }
                }
            }
        }
        Self { parts, logs: (0..=bound).map(|n| libm::log(n.max(1) as f64)).collect() }
    }

    pub fn bound(&self) -> usize {
        self.parts.len() - 1
    }
}

/// Returns the local factor of a(n) at p, where p^j exactly divides n and `chi` is χ(p).
fn local_factor(p: f64, chi: i8, j: u32) -> f64 {
    let norm = if chi < 0 { p * p } else { p };
    let (x, y) = (norm / (norm - 1.0), 1.0 - 1.0 / ((norm - 1.0) * (norm - 1.0)));
    match (chi, j) {
        (1, 0) => y * y,
        (1, _) => 2.0 * x * y + f64::from(j - 1) * x * x,
        (_, 0) => y,
        (-1, _) if j % 2 == 1 => 0.0,
        _ => x,
    }
}

/// Entry n of the first vector holds Σ a(m)/L and Σ a(m)·ln(m)/L over m ≤ n, where L = L(1, χ) is
/// the mean of a. The second vector is scratch space for `fill`.
#[derive(Default)]
pub(super) struct Weights(Vec<[f64; 2]>, Vec<f64>);

impl Weights {
    /// Recomputes the sums for Q(√−D).
    pub fn fill(&mut self, field: FieldInvariants, norms: &Norms) {
        let (Self(sums, relative), character) =
            (self, Character::new(field.d, norms.bound() as u64 / 4));
        // a(n) has a local factor at every prime, even one that does not divide n. `common` is the
        // product over all odd primes of that factor for j = 0. `relative[n]` is what the primes
        // that divide n change in it, so it is multiplicative, and a(n) = `common`·`relative[n]`
        // for an even n. An odd n also needs the factor at 2, which `scales` supplies.
        //
        // The loop covers the primes up to the bound M. Each p above it has a factor of 1 − 1/p² on
        // average, so `common` starts at their product, about 1 − 1/(M·(ln M + 1)).
        let (mut common, at_two) = (
            1.0 - 1.0 / (norms.bound() as f64 * (norms.logs[norms.bound()] + 1.0)),
            character.at(2),
        );
        relative.clear();
        relative.extend([0.0, 1.0]);
        for (n, &(power, p)) in norms.parts.iter().enumerate().skip(2) {
            relative.push(if power as usize != n {
                relative[power as usize] * relative[(n as u32 / power) as usize]
            } else if p == 2 {
                local_factor(2.0, at_two, power.ilog2())
            } else {
                // n is a power of an odd prime p. `absent`, its local factor with j = 0, goes into
                // `common` once, so it is divided out here.
                let chi = character.at(p.into());
                let absent = local_factor(p.into(), chi, 0);
                common *= if power == p { absent } else { 1.0 };
                local_factor(p.into(), chi, power.ilog(p)) / absent
            });
        }
        // At p = 2 the factor for j = 0 may be 0, so it cannot be divided out like the others.
        let scales =
            [1.0, local_factor(2.0, at_two, 0)].map(|at_two| at_two * common / field.l_value());
        let mut total = [0.0; 2];
        sums.clear();
        sums.extend(relative.iter().zip(&norms.logs).enumerate().map(|(n, (relative, log))| {
            let a = relative * scales[n % 2];
            total = [total[0] + a, total[1] + a * log];
            total
        }));
    }

    /// Approximates Σ (a(n)/L)·f(ln n) over `after` < n ≤ `last`, for a smooth f. The n are grouped
    /// into bins, and f is evaluated once a bin, at the weighted mean of ln n. The highest bin has
    /// the relative width `width`. Lower bins carry less weight, so their relative widths grow.
    #[inline]
    pub fn sum(
        &self,
        after: usize,
        mut last: usize,
        mut width: f64,
        f: impl Fn(f64) -> f64,
    ) -> f64 {
        let mut sum = 0.0;
        while last > after {
            let below = ((last as f64 / (1.0 + width)) as usize).clamp(after, last - 1);
            let [weight, moment] = [0, 1].map(|i| self.0[last][i] - self.0[below][i]);
            if weight > 1e-9 {
                sum += weight * f(moment / weight);
            }
            (last, width) = (below, width * (1.0 + 0.8 * width));
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::quadratic::forms::class_number;
    use crate::params::Discriminant;

    #[test]
    fn the_mean_of_a_is_l() {
        let (norms, mut weights) = (Norms::up_to(1 << 16), Weights::default());
        for d in [1, 2, 3, 7, 15, 23, 163].map(|d| Discriminant::new(d).unwrap()) {
            weights.fill(FieldInvariants { d, h: class_number(d) }, &norms);
            assert!(
                (weights.sum(0, 1 << 16, 0.1, |_| 1.0) / 65_536.0 - 1.0).abs() < 3e-3,
                "D = {d}"
            );
        }
    }
}
