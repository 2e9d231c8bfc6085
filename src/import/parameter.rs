//! The one list of the values that a claim can have: their names, and their places in a [`Claim`].

use num_bigint::BigInt;

use super::{cell, element};
use crate::error::{Result, refuse};
use crate::pairing::{TowerClaim, TwistType};
use crate::verify::{Claim, Decimal, Value};

/// The parameters, in the order of [`PARAMETERS`].
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Key {
    R,
    Q,
    T,
    Cofactor,
    N,
    K,
    D,
    A,
    B,
    X,
    Y,
    P1,
    P2,
    J,
    DegreeOfOrder,
    CurveOrder,
    AteLoop,
    Name,
    Point,
    U,
    Rho,
    Modulus,
    Xi,
    TwistDegree,
    TwistType,
    A2,
    B2,
    X2,
    Y2,
    Cofactor2,
    WholeOrder,
    WholeCofactor,
    Ate,
    Pairing,
}

impl Key {
    pub fn parameter(self) -> &'static Parameter {
        &PARAMETERS[self as usize]
    }

    /// Whether this is an integer that `verify` always checks.
    pub fn is_an_integer(self) -> bool {
        self < Self::Name
    }

    pub fn is_of_the_tower(self) -> bool {
        self >= Self::Modulus
    }

    /// The name in messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::DegreeOfOrder => "k",
            Self::CurveOrder => "n",
            Self::Point => "the generator",
            _ => self.parameter().names().next().unwrap_or_default(),
        }
    }
}

/// A value that an input can give for a curve.
///
/// ```
/// use cpinch::import::Parameter;
///
/// let mut claim = cpinch::Claim::new(97, 103);
/// let trace = Parameter::all().iter().find(|each| each.names().eq(["t"])).unwrap();
/// trace.assign(&mut claim, "2^3 - 1")?;
/// assert_eq!(claim.t, Some(7.into()));
/// assert!(trace.synonyms().any(|name| name == "trace"));
/// # Ok::<(), cpinch::Error>(())
/// ```
#[derive(Debug)]
pub struct Parameter {
    pub(super) key: Key,
    names: &'static [&'static str],
    synonyms: &'static str,
    meaning: &'static str,
    place: fn(&mut Claim) -> Place<'_>,
}

/// The type of a [`Parameter`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An integer.
    Integer,
    /// A list of integers, such as the coefficients of an element of an extension field.
    List,
    /// A rounded decimal.
    Decimal,
    /// Text.
    Text,
}

/// A field of a claim.
enum Place<'a> {
    Needed(&'a mut BigInt),
    Integer(&'a mut Option<BigInt>),
    /// A number of points over an extension field, which may be past the usual limit.
    Long(&'a mut Option<BigInt>),
    Half(&'a mut Option<[BigInt; 2]>, usize),
    Pair(&'a mut Option<[BigInt; 2]>),
    /// Coefficients, which may be written as a polynomial.
    Element(&'a mut Option<Vec<BigInt>>),
    /// Coefficients in a basis of two generators, which no polynomial in one unknown gives.
    Coordinates(&'a mut Option<Vec<BigInt>>),
    Rounded(&'a mut Option<Decimal>),
    Twist(&'a mut Option<TwistType>),
    Nowhere,
}

use Place::*;

fn tower(claim: &mut Claim) -> &mut TowerClaim {
    claim.tower.get_or_insert_default()
}

macro_rules! parameters {
    ($($key:ident $names:tt $synonyms:literal $meaning:literal $place:expr;)+) => {
        [$(Parameter { key: Key::$key, names: &$names, synonyms: $synonyms, meaning: $meaning, place: $place }),+]
    };
}

/// A name that could mean several things, such as `c` or `discriminant`, is left out on purpose.
static PARAMETERS: [Parameter; Key::Pairing as usize + 1] = parameters! {
    R ["r"] "order_r prime_r subgroup_order scalar_modulus scalar_field_modulus fr_modulus"
        "The order of the subgroup [default: the largest prime factor of the number of points]"
        |c| Integer(&mut c.r);
    Q ["q", "p"] "prime prime_p prime_q field_p field_prime field_modulus field_size field_order base_field_modulus fq_modulus fp_modulus"
        "The prime number of elements of the field" |c| Needed(&mut c.q);
    T ["t"] "trace tr trace_t frobenius_trace trace_of_frobenius"
        "The trace of Frobenius [default: derived from the other values]" |c| Integer(&mut c.t);
    Cofactor ["h", "cofactor"] "cofactor_h cofactor_g1 g1_cofactor cofactor1"
        "The cofactor (q + 1 - t)/r" |c| Integer(&mut c.cofactor);
    N ["n", "order"] "cardinality number_of_points num_points"
        "The number of points, q + 1 - t; without r, a prime n is taken as r" |c| Integer(&mut c.n);
    K ["k"] "embedding_degree embedding_degree_k" "The claimed embedding degree" |c| Integer(&mut c.k);
    D ["D"] "cm_discriminant"
        "The claimed square-free D in 4q = t^2 + D*u^2, or a discriminant of the field Q(sqrt(-D))"
        |c| Integer(&mut c.d);
    A ["a"] "a4 curve_a coeff_a coefficient_a"
        "The coefficient a of the curve y^2 = x^3 + ax + b [default with b: 0]" |c| Half(&mut c.curve, 0);
    B ["b"] "a6 curve_b coeff_b coefficient_b"
        "The coefficient b of the curve y^2 = x^3 + ax + b [default with a: 0]" |c| Half(&mut c.curve, 1);
    X ["x"] "Gx g1_x gen_x generator_x base_point_x"
        "The x-coordinate of a point of order r" |c| Half(&mut c.point, 0);
    Y ["y"] "Gy g1_y gen_y generator_y base_point_y"
        "The y-coordinate of the point of order r" |c| Half(&mut c.point, 1);
    P1 ["p1"] "" "One prime factor of a composite r" |c| Half(&mut c.factors, 0);
    P2 ["p2"] "" "The second prime factor of a composite r" |c| Half(&mut c.factors, 1);
    J ["j"] "j_invariant"
        "The j-invariant; without a and b, the curve is built from this j-invariant" |c| Integer(&mut c.j);
    DegreeOfOrder ["degree_of_order"] ""
        "The order of q modulo the whole number of points" |c| Integer(&mut c.degree_of_order);
    CurveOrder [] "curve_order ec_order group_order order_n"
        "The number of points, or r" |c| Integer(&mut c.order);
    AteLoop ["ate_loop"] "ate_loop" "The length of the ate pairing's loop" |c| Integer(&mut c.ate_loop);
    Name ["name"] "curve_name" "A name for the curve, which is copied to the output" |_| Nowhere;
    Point [] "G G1 gen generator generator_g1 g1_generator base_point"
        "The pair (x, y)" |c| Pair(&mut c.point);
    U ["u"] "" "The u in 4q = t^2 + D*u^2" |c| Integer(&mut c.u);
    Rho ["rho"] "" "ln q / ln r" |c| Rounded(&mut c.rho);
    Modulus ["modulus"] "" "The polynomial that defines the twist's field" |c| Element(&mut tower(c).modulus);
    Xi ["xi"] "" "The element that defines F_(q^k) over the twist's field" |c| Element(&mut tower(c).xi);
    TwistDegree ["twist_degree"] "twist_degree" "The degree of the twist" |c| Integer(&mut tower(c).twist_degree);
    TwistType ["twist_type"] "twist_type" "The type of the twist, M or D" |c| Twist(&mut tower(c).twist_type);
    A2 ["a2"] "" "The coefficient a of the twist" |c| Element(&mut tower(c).a2);
    B2 ["b2"] "" "The coefficient b of the twist" |c| Element(&mut tower(c).b2);
    X2 ["x2"] "g2_x" "The x-coordinate of the generator of G2" |c| Element(&mut tower(c).x2);
    Y2 ["y2"] "g2_y" "The y-coordinate of the generator of G2" |c| Element(&mut tower(c).y2);
    Cofactor2 ["cofactor2"] "cofactor_g2 g2_cofactor" "The cofactor of G2" |c| Long(&mut tower(c).cofactor2);
    WholeOrder ["whole_order"] "" "The number of points over F_(q^k)" |c| Long(&mut tower(c).whole_order);
    WholeCofactor ["whole_cofactor"] ""
        "The number of points over F_(q^k), divided by r^2" |c| Long(&mut tower(c).whole_cofactor);
    Ate ["ate"] "" "The ate pairing of the generators" |c| Coordinates(&mut tower(c).ate);
    Pairing ["pairing"] "" "The Tate pairing of the generators" |c| Coordinates(&mut tower(c).pairing);
};

impl Parameter {
    /// Returns every parameter.
    pub fn all() -> &'static [Self] {
        &PARAMETERS
    }

    /// Returns the primary names, which match in any letter case. Some parameters have only
    /// synonyms.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.iter().copied()
    }

    /// Returns the further names that a file may use. They also match whatever `_`, `-`, `.` and
    /// spaces stand in them.
    pub fn synonyms(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.synonyms.split_ascii_whitespace()
    }

    /// Returns a description of one line.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// Returns whether this is the name, or one of the integers that define the curve over F_q and
    /// its subgroup. The command has an option for each of those.
    pub fn is_basic(&self) -> bool {
        self.key <= Key::J || self.key == Key::Name
    }

    /// Returns the type of the value.
    pub fn kind(&self) -> Kind {
        match (self.place)(&mut Claim::default()) {
            Needed(_) | Integer(_) | Long(_) | Half(..) => Kind::Integer,
            Pair(_) | Element(_) | Coordinates(_) => Kind::List,
            Rounded(_) => Kind::Decimal,
            Twist(_) | Nowhere => Kind::Text,
        }
    }

    /// Sets this parameter of a claim. The other half of a pair, such as a beside b, is 0 until it
    /// is set. A claim has no name, so the name is ignored.
    ///
    /// # Errors
    ///
    /// The text is no value of this parameter's type.
    pub fn assign(&self, claim: &mut Claim, text: &str) -> Result<()> {
        self.assign_with(claim, text, cell::integer_of_option)
    }

    pub(super) fn assign_with(
        &self,
        claim: &mut Claim,
        text: &str,
        integer: fn(&str) -> Result<BigInt>,
    ) -> Result<()> {
        match (self.place)(claim) {
            Needed(place) => *place = integer(text)?,
            Integer(place) => *place = Some(integer(text)?),
            Long(place) => *place = Some(element::long_integer(text)?),
            Half(place, i) => {
                let n = integer(text)?;
                place.get_or_insert_default()[i] = n;
            }
            Pair(place) => match element::coefficients(text)?.try_into() {
                Ok(pair) => *place = Some(pair),
                Err(_) => refuse!(Malformed: "it is not a pair of numbers; write it as [x, y]"),
            },
            Element(place) => *place = Some(element::coefficients(text)?),
            Coordinates(place) => *place = Some(element::list(text)?),
            Rounded(place) => *place = Some(text.parse()?),
            Twist(place) => *place = Some(text.parse()?),
            Nowhere => {}
        }
        Ok(())
    }

    /// Returns the values that a claim gives, each with its parameter.
    pub fn values(claim: &Claim) -> Vec<(&'static Self, Value)> {
        let mut claim = claim.clone();
        let value = |parameter: &'static Self| {
            let value = match (parameter.place)(&mut claim) {
                Needed(n) => Value::Integer(n.clone()),
                Integer(n) | Long(n) => Value::Integer(n.take()?),
                Half(pair, i) => Value::Integer(pair.as_ref()?[i].clone()),
                Element(list) | Coordinates(list) => Value::Integers(list.take()?),
                Rounded(decimal) => Value::Text(decimal.take()?.to_string()),
                Twist(kind) => Value::Text(format!("{:?}", kind.take()?)),
                Pair(_) | Nowhere => return None,
            };
            Some((parameter, value))
        };
        PARAMETERS.iter().filter_map(value).collect()
    }
}

#[test]
fn the_table_is_in_the_order_of_the_keys() {
    assert!(PARAMETERS.iter().enumerate().all(|(i, parameter)| parameter.key as usize == i));
}
