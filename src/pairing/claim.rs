//! A pairing's tower of fields and twist, as computed (`Tower`) and as claimed (`TowerClaim`).

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::error::{Error, Result, excerpt, refuse};
use crate::field::Field;

/// Which of the two twists of the same degree contains G2. In a [`Tower`], w generates F_(q^k).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TwistType {
    /// The twist y² = x³ + a·w⁴·x + b·w⁶, which (x, y) ↦ (x/w², y/w³) takes to the curve.
    M,
    /// The twist y² = x³ + a·x/w⁴ + b/w⁶, which (x, y) ↦ (x·w², y·w³) takes to the curve.
    D,
}

/// Parses M or D, in either case.
impl std::str::FromStr for TwistType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "M" | "m" => Ok(Self::M),
            "D" | "d" => Ok(Self::D),
            _ => {
                refuse!(Malformed at Twist: "'{}' is no type of twist; write M or D", excerpt(text))
            }
        }
    }
}

/// The fields F_(q^e) = F_q\[v\]/(f) and F_(q^k) = F_(q^e)\[w\]/(w^d − ξ), with G2 and a value of
/// the pairing.
///
/// An element of F_(q^e) is given by its e coefficients below q, the constant first. The example of
/// [`pairing()`](crate::pairing()) reads a tower.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tower {
    /// The e + 1 coefficients of the monic polynomial f, constant first.
    pub modulus: Vec<BigUint>,
    /// The element ξ of F_(q^e).
    pub xi: Vec<BigUint>,
    /// The degree d of the twist. For d = 1 the twist is the curve itself, over F_(q^k).
    pub twist_degree: u32,
    /// The type of the twist. For d ≤ 2 either works, and the default is M.
    pub twist_type: TwistType,
    /// The coefficient a of the twist y² = x³ + ax + b, in F_(q^e).
    pub a2: Vec<BigUint>,
    /// The coefficient b of the twist.
    pub b2: Vec<BigUint>,
    /// The x of the generator of G2, on the twist.
    pub x2: Vec<BigUint>,
    /// The y of the generator of G2.
    pub y2: Vec<BigUint>,
    /// The twist's number of points, divided by r.
    pub cofactor2: BigUint,
    /// The reduced Tate pairing of the two generators, as the e coordinates of its coefficient of
    /// w⁰, then those of w¹, and so on.
    pub pairing: Vec<BigUint>,
    /// The Miller loop length T of the ate pairing, if [`TowerClaim::with_ate`] asked for it and
    /// k ≥ 3.
    pub ate_loop: Option<BigInt>,
    /// The ate pairing of the two generators, in the same form as `pairing`. It is 1 in the rare
    /// case that r² divides T^k − 1.
    pub ate: Option<Vec<BigUint>>,
}

impl Tower {
    /// The largest embedding degree for which a tower is built or checked.
    ///
    /// ```
    /// assert!(cpinch::pairing(&cpinch::Claim::new(97, 103))?.tower.pairing.len() <= cpinch::Tower::MAX_DEGREE);
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub const MAX_DEGREE: usize = crate::limits::MAX_TOWER_DEGREE;

    /// Returns whether the ate pairing has been computed, and is not 1.
    ///
    /// ```
    /// let mut claim = cpinch::Claim::new(97, 103);
    /// claim.tower.get_or_insert_default().with_ate = true;
    /// let tower = cpinch::pairing(&claim)?.tower;
    /// assert!(tower.has_a_useful_ate() && tower.ate_loop == Some(6.into()));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    pub fn has_a_useful_ate(&self) -> bool {
        // The value's order divides r, and k > 1, so it lies in F_q only if it is 1.
        self.ate.iter().flatten().skip(1).any(|coefficient| coefficient.bits() > 0)
    }
}

/// Any parts of a [`Tower`], under the same names, to be checked and then used. A field element may
/// omit trailing zero coefficients.
///
/// ```
/// let mut tower = cpinch::TowerClaim::default();
/// tower.twist_degree = Some(3.into());
/// let mut claim = cpinch::Claim::new(97, 103);
/// claim.tower = Some(Box::new(tower));
/// assert_eq!(cpinch::verify(&claim).failure.unwrap(), "the twist has the degree 6 and not 3");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are those of Tower")]
pub struct TowerClaim {
    pub modulus: Option<Vec<BigInt>>,
    pub xi: Option<Vec<BigInt>>,
    pub twist_degree: Option<BigInt>,
    pub twist_type: Option<TwistType>,
    pub a2: Option<Vec<BigInt>>,
    pub b2: Option<Vec<BigInt>>,
    pub x2: Option<Vec<BigInt>>,
    pub y2: Option<Vec<BigInt>>,
    pub cofactor2: Option<BigInt>,
    pub pairing: Option<Vec<BigInt>>,
    pub ate: Option<Vec<BigInt>>,
    /// Compute the ate pairing too, as a test vector.
    pub with_ate: bool,
    /// Take the quadratic twist even if j is 0 or 1728, as PBC's type d parameters and arkworks'
    /// MNT models do.
    pub quadratic_twist: bool,
    /// The number of points over F_(q^k): PBC's nk.
    pub whole_order: Option<BigInt>,
    /// The number of points over F_(q^k), divided by r²: PBC's hk.
    pub whole_cofactor: Option<BigInt>,
}

pub(super) fn reduced(coefficients: &[BigInt], q: &BigUint) -> Vec<BigUint> {
    let q = BigInt::from(q.clone());
    coefficients.iter().map(|c| c.mod_floor(&q).into_parts().1).collect()
}

pub(super) fn element_of<F: Field>(
    field: &F,
    name: &str,
    coefficients: &[BigInt],
) -> Result<F::Element> {
    if coefficients.len() > field.degree() {
        refuse!(WrongTower: "{name} has {} coefficients, and its field has the degree {}",
            coefficients.len(),
            field.degree()
        );
    }
    Ok(field.element(&reduced(coefficients, field.characteristic())))
}

pub(super) fn check_element<F: Field>(
    field: &F,
    name: &str,
    claimed: &Option<Vec<BigInt>>,
    found: &F::Element,
) -> Result<()> {
    match claimed {
        Some(claimed) if element_of(field, name, claimed)? != *found => {
            refuse!(WrongTower: "{name} is not what the rest of the row gives; if it is of another tower or other points, give those too"
            )
        }
        _ => Ok(()),
    }
}

/// Checks a value of a pairing. If it is wrong, tries what other libraries give: a small power, and
/// the even powers of w before the odd ones, as in arkworks.
pub(super) fn check_value<F: Field>(
    field: &F,
    twist_degree: usize,
    name: &str,
    claimed: &Option<Vec<BigInt>>,
    found: &F::Element,
) -> Result<()> {
    const LARGEST_POWER: i32 = 12;
    let (Err(error), Some(claimed)) = (check_element(field, name, claimed, found), claimed) else {
        return Ok(());
    };
    let claimed = field.coefficients(&element_of(field, name, claimed)?);
    let (inverse, mut powers) = (field.inverse(found), [field.one(), field.one()]);
    for n in 1..=LARGEST_POWER {
        powers = [field.mul(&powers[0], found), field.mul(&powers[1], &inverse)];
        for (power, n) in powers.iter().zip([n, -n]) {
            let ours = field.coefficients(power);
            let chunks = ours.chunks(ours.len() / twist_degree);
            let reordered = chunks.clone().step_by(2).chain(chunks.skip(1).step_by(2)).flatten();
            let of_power = if n == 1 { String::new() } else { format!(" to the power {n}") };
            if ours == claimed {
                refuse!(WrongTower: "{name} is the true value{of_power}, as another final exponent gives; check which pairing it is");
            } else if reordered.eq(&claimed) {
                refuse!(WrongTower: "{name} is the true value{of_power} with its coefficients in arkworks' order; give those of 1, w, w^2 and so on in turn");
            }
        }
    }
    Err(error)
}
