//! What the names of columns and members mean.

/// The keys before `Name` are the numbers of a claim, and those after it the parts of its tower.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Key {
    R,
    Q,
    T,
    Cofactor,
    PointCount,
    K,
    D,
    A,
    B,
    X,
    Y,
    P1,
    P2,
    /// ecgen's embedding degree, which is taken modulo the whole number of points.
    DegreeOfOrder,
    J,
    Name,
    Modulus,
    Xi,
    TwistDegree,
    TwistType,
    A2,
    B2,
    X2,
    Y2,
    Cofactor2,
    Pairing,
}

/// The names of columns and of JSON's members. `p` counts only where there is no `q`.
const NAMES: [(&str, Key); 28] = [
    ("r", Key::R),
    ("q", Key::Q),
    ("t", Key::T),
    ("h", Key::Cofactor),
    ("n", Key::PointCount),
    ("k", Key::K),
    ("D", Key::D),
    ("a", Key::A),
    ("b", Key::B),
    ("x", Key::X),
    ("y", Key::Y),
    ("p1", Key::P1),
    ("p2", Key::P2),
    ("name", Key::Name),
    ("p", Key::Q),
    ("cofactor", Key::Cofactor),
    ("order", Key::PointCount),
    ("j", Key::J),
    ("modulus", Key::Modulus),
    ("xi", Key::Xi),
    ("twist_degree", Key::TwistDegree),
    ("twist_type", Key::TwistType),
    ("a2", Key::A2),
    ("b2", Key::B2),
    ("x2", Key::X2),
    ("y2", Key::Y2),
    ("cofactor2", Key::Cofactor2),
    ("pairing", Key::Pairing),
];

impl Key {
    /// What a name means, in any letter case, in a record that has a `q` or has none.
    pub(super) fn named(name: &str, has_q: bool) -> Option<Self> {
        let is_meant = |known: &str| name.eq_ignore_ascii_case(known) && !(has_q && known == "p");
        NAMES.iter().find(|(known, _)| is_meant(known)).map(|(_, key)| *key)
    }

    pub(super) fn is_of_the_tower(self) -> bool {
        self > Self::Name
    }

    pub(super) fn name(self) -> &'static str {
        NAMES.iter().find(|(_, key)| *key == self).map_or("k", |(name, _)| name)
    }
}
