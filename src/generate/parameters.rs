//! What `generate` gives: a triple, with its factors, its curve and a point.

use num_bigint::{BigInt, BigUint};

use crate::arith::primes::is_prime;
use crate::curve::cm;
use crate::curve::weierstrass::{Curve, Point};
use crate::notation::MAX_BITS;
use crate::runner::Stoppable;
use crate::search::Triple;
use crate::verify::Claim;

/// One result of a search: a triple (r, t, q), and its curve and point if they were asked for.
/// `Debug` does not show the factors of a composite r, which are secret. See
/// [`generate()`](crate::generate()) for an example.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameters {
    /// k, D, r, t, u and q. It holds nothing secret.
    pub triple: Triple,
    /// The two primes of a composite r, ascending, if they are known. They must be kept secret.
    pub factors: Option<[BigUint; 2]>,
    /// A curve with exactly q + 1 − t points, if one was asked for. It is also `None` for q = 3,
    /// where no ordinary curve has the form y² = x³ + ax + b, and in a list over every D for
    /// a class number above 2,500.
    pub curve: Option<Curve>,
    /// A point of order r on `curve`.
    pub point: Option<Point>,
    /// The Miller loop length T of the ate pairing, with r = Φ_k(T) and t ≡ T + 1 (mod r), if a
    /// short loop was asked for.
    pub ate_loop: Option<BigInt>,
}

crate::secret::debug_without_secret!(Parameters: triple, curve, point, ate_loop; factors);

impl Parameters {
    /// Wraps a triple, and builds its curve and point by the CM method if `wants_curve`.
    pub(crate) fn of(mut triple: Triple, wants_curve: bool) -> Stoppable<Self> {
        let factors = triple.factor.take().map(|p1| [p1.clone(), &triple.r / p1]);
        let (curve, point) = wants_curve
            .then(|| cm::build(&triple, factors.as_ref()))
            .transpose()?
            .flatten()
            .unzip();
        Ok(Self { triple, factors, curve, point, ate_loop: None })
    }
}

/// The claim with which `verify` checks the parameters independently.
impl From<&Parameters> for Claim {
    fn from(Parameters { triple, factors, curve, point, ate_loop }: &Parameters) -> Self {
        let signed = |n: &BigUint| BigInt::from(n.clone());
        let r = signed(&triple.r);
        Self {
            composite: r.bits() <= MAX_BITS && !is_prime(&r),
            t: Some(triple.t.clone()),
            ate_loop: ate_loop.clone(),
            k: Some(triple.k.get().into()),
            d: Some(triple.d.get().into()),
            curve: curve.as_ref().map(|curve| [&curve.a, &curve.b].map(signed)),
            point: point.as_ref().map(|point| [&point.x, &point.y].map(signed)),
            factors: factors.as_ref().map(|factors| factors.each_ref().map(signed)),
            ..Self::new(r, signed(&triple.q))
        }
    }
}
