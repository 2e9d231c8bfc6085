//! Maps the names of columns, JSON members and variables to the curve parameters that they mean.
//! One table serves every input format.

/// A curve parameter that an input can give. The variants before `Name` are plain integers such as
/// q and r, and those from `Modulus` on are parts of its tower of fields and twist.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Key {
    R,
    Q,
    T,
    Cofactor,
    /// A value named n or "order". It is taken as the subgroup order r if it is prime and the input
    /// gives no r, and otherwise as the curve's number of points.
    N,
    K,
    D,
    A,
    B,
    X,
    Y,
    P1,
    P2,
    /// The order of q modulo the curve's whole number of points, and not modulo r. The curve
    /// generator ecgen reports this number as the embedding degree.
    DegreeOfOrder,
    /// The curve's number of points. If the input's value equals r, it is ignored, since some
    /// libraries call r the order of the curve.
    CurveOrder,
    J,
    AteLoop,
    Name,
    /// The generator of G1, with its x and y together in one value.
    Point,
    /// The u of 4q = t² + D·u², as cpinch writes it.
    U,
    /// ln q / ln r, as cpinch writes it.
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
    Ate,
    Pairing,
}

/// Each parameter with its primary names, and then its synonyms. A primary name matches in any
/// letter case. A synonym also matches with any of `_ - .` and spaces inside it, so `g1x` stands
/// for `G1_x` and `g1.x`. A name that could mean several things, such as `c`, `u2` or
/// `discriminant`, is left out on purpose.
const NAMES: [(Key, &[&str], &[&str]); 31] = [
    (
        Key::R,
        &["r"],
        &["orderr", "primer", "subgrouporder", "scalarmodulus", "scalarfieldmodulus", "frmodulus"],
    ),
    (
        Key::Q,
        &["q", "p"],
        &[
            "prime",
            "primep",
            "primeq",
            "fieldp",
            "fieldprime",
            "fieldmodulus",
            "fieldsize",
            "fieldorder",
            "basefieldmodulus",
            "fqmodulus",
            "fpmodulus",
        ],
    ),
    (Key::T, &["t"], &["trace", "tr", "tracet", "frobeniustrace", "traceoffrobenius"]),
    (Key::Cofactor, &["h", "cofactor"], &["cofactorh", "cofactorg1", "g1cofactor", "cofactor1"]),
    (Key::N, &["n", "order"], &["cardinality", "numberofpoints", "numpoints"]),
    (Key::CurveOrder, &[], &["curveorder", "ecorder", "grouporder", "ordern"]),
    (Key::K, &["k"], &["embeddingdegree", "embeddingdegreek"]),
    (Key::D, &["D"], &["cmdiscriminant"]),
    (Key::A, &["a"], &["a4", "curvea", "coeffa", "coefficienta"]),
    (Key::B, &["b"], &["a6", "curveb", "coeffb", "coefficientb"]),
    (Key::X, &["x"], &["gx", "g1x", "genx", "generatorx", "basepointx"]),
    (Key::Y, &["y"], &["gy", "g1y", "geny", "generatory", "basepointy"]),
    (Key::Point, &[], &["g", "g1", "gen", "generator", "generatorg1", "g1generator", "basepoint"]),
    (Key::P1, &["p1"], &[]),
    (Key::P2, &["p2"], &[]),
    (Key::J, &["j"], &["jinvariant"]),
    (Key::AteLoop, &["ate_loop"], &["ateloop"]),
    (Key::Ate, &["ate"], &[]),
    (Key::Name, &["name"], &["curvename"]),
    (Key::U, &["u"], &[]),
    (Key::Rho, &["rho"], &[]),
    (Key::Modulus, &["modulus"], &[]),
    (Key::Xi, &["xi"], &[]),
    (Key::TwistDegree, &["twist_degree"], &["twistdegree"]),
    (Key::TwistType, &["twist_type"], &["twisttype"]),
    (Key::A2, &["a2"], &[]),
    (Key::B2, &["b2"], &[]),
    (Key::X2, &["x2"], &["g2x"]),
    (Key::Y2, &["y2"], &["g2y"]),
    (Key::Cofactor2, &["cofactor2"], &["cofactorg2", "g2cofactor"]),
    (Key::Pairing, &["pairing"], &[]),
];
/// An input name longer than this is not compared with the synonyms of the curve parameters, since
/// no synonym is that long, even with a separator after each letter.
const LONGEST_NAME: usize = 40;

impl Key {
    /// Returns the parameter that has `name` as a primary name, such as `q`, and not merely as a
    /// synonym.
    pub fn of_primary(name: &str) -> Option<Self> {
        let has_it = |names: &[&str]| names.iter().any(|known| name.eq_ignore_ascii_case(known));
        NAMES.iter().find(|(_, primary, _)| has_it(primary)).map(|(key, ..)| *key)
    }

    fn of_synonym(name: &str) -> Option<Self> {
        let letters =
            || name.bytes().filter(|b| !b"_-. ".contains(b)).map(|b| b.to_ascii_lowercase());
        let has_it = |names: &[&str]| names.iter().any(|known| letters().eq(known.bytes()));
        NAMES
            .iter()
            .filter(|_| name.len() <= LONGEST_NAME)
            .find(|(.., synonyms)| has_it(synonyms))
            .map(|(key, ..)| *key)
    }

    /// Returns the parameter that a name means, without regard to the other names in the same
    /// input.
    pub fn named(name: &str) -> Option<Self> {
        Self::of_primary(name).or_else(|| Self::of_synonym(name))
    }

    /// Returns the parameter that each of one curve's names means. A name gets `None`, and so goes
    /// unchecked, if it is unknown, is a synonym of a parameter that is also given by its primary
    /// name, is `p` beside `q`, or is an `x` or a `y` without the other. A lone x is most often the
    /// parameter of a family.
    pub fn resolve(names: &[impl AsRef<str>]) -> Vec<Option<Self>> {
        let has =
            |wanted: &str| names.iter().any(|name| name.as_ref().eq_ignore_ascii_case(wanted));
        let (has_q, has_point) = (has("q"), has("x") && has("y"));
        let primary = |name: &str| match Self::of_primary(name)? {
            Self::Q if has_q && name.eq_ignore_ascii_case("p") => None,
            Self::X | Self::Y if !has_point => None,
            key => Some(key),
        };
        let mut keys = Vec::from_iter(names.iter().map(|name| primary(name.as_ref())));
        let mut is_taken = [false; Self::Pairing as usize + 1];
        keys.iter().flatten().for_each(|&key| is_taken[key as usize] = true);
        is_taken[Self::CurveOrder as usize] = is_taken[Self::N as usize];
        is_taken[Self::Point as usize] = has_point;
        for (key, name) in keys.iter_mut().zip(names) {
            *key = key
                .or_else(|| Self::of_synonym(name.as_ref()).filter(|&key| !is_taken[key as usize]));
        }
        // A point given under synonyms, such as Gx and Gy, is used only if both coordinates and a
        // curve coefficient are given.
        let has_key = |key| keys.contains(&Some(key));
        let (has_curve, has_both) =
            (has_key(Self::A) || has_key(Self::B), has_key(Self::X) && has_key(Self::Y));
        for key in keys.iter_mut().filter(|_| !has_point) {
            key.take_if(|key| match key {
                Self::X | Self::Y => !has_curve || !has_both,
                Self::Point => !has_curve,
                _ => false,
            });
        }
        keys
    }

    /// Returns whether this parameter is a plain integer, such as q or r.
    pub fn is_an_integer(self) -> bool {
        self < Self::Name
    }

    pub fn is_of_the_tower(self) -> bool {
        self >= Self::Modulus
    }

    /// Returns the name of this parameter in messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::DegreeOfOrder => "k",
            Self::CurveOrder => "n",
            Self::Point => "the generator",
            _ => {
                NAMES
                    .iter()
                    .find(|(key, ..)| *key == self)
                    .expect("the table has every other key")
                    .1[0]
            }
        }
    }
}
