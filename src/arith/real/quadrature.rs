//! Numerical integration over a range of r, however narrow or wide it is and however large r is.
//!
//! After the substitution y = ln z, the integrands are e^(cy) divided by a power of y, with |c|
//! ≤ 7. They are steep at the upper end, and close to their pole y = 0 at the lower end. So the
//! range is split into subintervals (*panels*) that double in width from both ends towards the
//! middle. Gauss-Legendre quadrature on each gives twelve digits with at most 28 panels.

use std::sync::LazyLock;

use num_bigint::BigUint;

use super::Magnitude;
use crate::arith::integer;

const NODES: usize = 12;

/// The Gauss-Legendre nodes on −1..1, with their weights. The nodes are the zeros of the Legendre
/// polynomial P_n, found by Newton's method.
static RULE: LazyLock<[(f64, f64); NODES]> = LazyLock::new(|| {
    let n = NODES as f64;
    let value_and_slope = |x: f64| {
        let step = |(below, p), j| (p, ((2.0 * j + 1.0) * x * p - j * below) / (j + 1.0));
        let (below, p) = (1..NODES).map(|j| j as f64).fold((1.0, x), step);
        (p, n * (x * p - below) / (x * x - 1.0))
    };
    std::array::from_fn(|i| {
        let mut x = libm::cos(std::f64::consts::PI * (i as f64 + 0.75) / (n + 0.5));
        for _ in 0..5 {
            let (p, slope) = value_and_slope(x);
            x -= p / slope;
        }
        let slope = value_and_slope(x).1;
        (x, 2.0 / ((1.0 - x * x) * slope * slope))
    })
});

/// Returns ∫ f from a to b, by one application of the Gauss-Legendre rule.
pub(crate) fn panel(a: f64, b: f64, f: impl Fn(f64) -> f64) -> f64 {
    let (middle, half) = (f64::midpoint(a, b), (b - a) / 2.0);
    half * RULE.iter().map(|(x, weight)| weight * f(middle + half * x)).sum::<f64>()
}

/// ln(b/a) for 0 < a ≤ b, computed as ln(1 + (b − a)/a) to avoid cancellation.
pub(crate) fn log_ratio(a: &BigUint, b: &BigUint) -> Magnitude {
    let x = Magnitude::of_integer(&(b - a)) / Magnitude::of_integer(a);
    match x.ln() {
        ..-40.0 => x,
        40.0.. => Magnitude::of(x.ln()),
        _ => Magnitude::of(libm::log1p(x.to_f64())),
    }
}

/// ∫ f dz from max(a, 5) to b, where `f` is given ln z.
pub(crate) fn integral(a: &BigUint, b: &BigUint, f: impl Fn(f64) -> Magnitude) -> Magnitude {
    let a = a.max(&BigUint::from(5u8)).clone();
    if *b <= a {
        return Magnitude::ZERO;
    }
    let (bottom, length) = (integer::ln(&a), log_ratio(&a, b));
    let g = |y: f64| f(y) * Magnitude::exp(y);
    if length.ln() < -30.0 {
        return g(bottom) * length;
    }
    let length = length.to_f64();
    let scale = g(bottom).max(g(bottom + length));
    let scaled = |offset: f64| (g(bottom + offset) / scale).to_f64();
    let (mut sum, mut near) = (0.0, 0.0);
    while near < length / 2.0 {
        let far = f64::min(2.0 * near + 0.25, length / 2.0);
        sum += panel(near, far, |offset| scaled(offset) + scaled(length - offset));
        near = far;
    }
    scale * sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_integrate_to_their_closed_form() {
        let two = |n: u32| BigUint::from(1u8) << n;
        for (a, b) in [(5u8.into(), 6u8.into()), (5u8.into(), two(4096)), (two(255), two(256))] {
            for c in [-0.9, 0.001, 0.8, 7.0] {
                let power = |z: &BigUint| Magnitude::exp(c * integer::ln(z));
                let exact = power(&b).distance(power(&a)) * (1.0 / f64::abs(c));
                let found = integral(&a, &b, |y| Magnitude::exp((c - 1.0) * y));
                assert!((found / exact).ln().abs() < 2e-11, "c = {c}");
            }
        }
        let narrow = integral(&two(4000), &(two(4000) + 1000u32), |_| Magnitude::of(1.0));
        assert_eq!(narrow.to_text(10), "1000.000000");
    }
}
