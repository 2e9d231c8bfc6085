//! The public function `pairing`, which verifies a curve's parameters and builds a pairing on it.

use num_bigint::{BigInt, BigUint};

use super::{Claim, Verdict, subject, verify};
use crate::curve::weierstrass::{Curve, Point};
use crate::error::Error;
use crate::pairing::{self, Tower, TowerClaim};
use crate::runner::Runner;

/// All the parameters that a cryptographic library needs to compute a pairing on a curve. They
/// include no factor of a composite r. The example of [`pairing()`] makes one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pairing {
    /// The embedding degree.
    pub k: u32,
    /// The order of G1, of G2 and of the pairing's values.
    pub r: BigUint,
    /// The trace.
    pub t: BigInt,
    /// The curve over F_q.
    pub curve: Curve,
    /// The generator of G1.
    pub point: Point,
    /// The curve's number of points, divided by r.
    pub cofactor: BigUint,
    /// The extension fields up to F_(q^k), the twist of the curve, the generator of G2 on that
    /// twist, and the value of the pairing at the generators of G1 and G2.
    pub tower: Tower,
    /// What [`verify()`](crate::verify()) found, such as D and the estimated security.
    pub verdict: Verdict,
}

/// Verifies a claim (the parameters given for a curve) and builds the pairing on its curve.
/// Whatever the claim gives is checked and kept: the curve, the point, and the parts of
/// [`Claim::tower`]. The rest follows from fixed rules, so the same claim always gives the same
/// result. Before it is returned, the pairing is tested to be bilinear and non-degenerate.
///
/// # Errors
///
/// The error's kind is `Invalid` if the claim is false or the pairing is degenerate. It is
/// `PastLimit` if a number is too long, k is not from 2 to 64, r is below 5, or the claim gives no
/// curve and the class number of D is above 2,500.
///
/// ```
/// let mut claim = cpinch::Claim::new(97, 103);
/// claim.curve = Some([0.into(), 5.into()]);
/// let pairing = cpinch::pairing(&claim)?;
/// assert_eq!((pairing.k, pairing.tower.twist_degree), (12, 6));
/// assert_eq!(pairing.tower.modulus, [1u8, 0, 1].map(cpinch::BigUint::from));
/// assert_eq!(pairing.tower.pairing.len(), 12);
/// # Ok::<(), cpinch::Error>(())
/// ```
pub fn pairing(claim: &Claim) -> Result<Pairing, Error> {
    let mut verdict = verify(&Claim { tower: None, ..claim.clone() });
    if let Some(error) = verdict.error {
        return Err(error);
    }
    verdict.tower_is_checked = claim.tower.is_some();
    let subject = subject(claim, &verdict)?;
    let tower =
        pairing::complete(&subject, claim.tower.as_deref().unwrap_or(&TowerClaim::default()))?;
    let cofactor = subject.order() / &subject.r;
    let pairing::Subject { k, r, t, curve, point, .. } = subject;
    Ok(Pairing { k: k as u32, r, t, curve, point, cofactor, tower, verdict })
}

impl Runner<'_> {
    /// Does what [`pairing()`] does, with the same errors, and with this runner's progress reports
    /// and cancelling. The example of [`Progress::activity`](crate::Progress::activity) calls it.
    pub fn pairing(&self, claim: &Claim) -> Result<Pairing, Error> {
        self.watched(|| pairing(claim))
    }
}

/// Turns a pairing back into an input for `verify`, which states its curve and its generator of G1.
/// The tower of fields is left out.
impl From<&Pairing> for Claim {
    fn from(Pairing { k, r, t, curve, point, verdict, .. }: &Pairing) -> Self {
        let signed = |n: &BigUint| BigInt::from(n.clone());
        Self {
            t: Some(t.clone()),
            k: Some((*k).into()),
            d: verdict.d.as_ref().map(signed),
            curve: Some([&curve.a, &curve.b].map(signed)),
            point: Some([&point.x, &point.y].map(signed)),
            composite: true,
            ..Self::new(signed(r), signed(&curve.q))
        }
    }
}
