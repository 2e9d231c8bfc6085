//! A curve as ecgen writes it. Its `order` is the number of points, and each of its `subgroups`
//! has a generator, and perhaps `points` of other orders. Its embedding degree is taken modulo the
//! whole number of points.

use super::node::Node;
use crate::arith::primes::is_prime;
use crate::cli::claims::{fields::Fields, key::Key};
use crate::params::number;

const CURVE: [(Key, &str); 8] = [
    (Key::Name, "name"),
    (Key::Q, "field.p"),
    (Key::A, "a"),
    (Key::B, "b"),
    (Key::PointCount, "order"),
    (Key::T, "meta.frobenius"),
    (Key::J, "meta.j"),
    (Key::DegreeOfOrder, "meta.embedding_degree"),
];
const POINT: [(Key, &str); 4] =
    [(Key::R, "order"), (Key::Cofactor, "cofactor"), (Key::X, "x"), (Key::Y, "y")];

/// The claim is about the point of the largest prime order, or else of the largest order.
pub(super) fn read(curve: Node, fields: &mut Fields) {
    if curve.at("field.p").is_none() {
        fields.fail("its field has no p; verify checks curves over prime fields");
    }
    curve.copy(&CURVE, fields);
    curve.pass_over_the_rest("meta", &CURVE, fields);
    let subgroups = || curve.at("subgroups").into_iter().flat_map(Node::items);
    let points = || subgroups().filter_map(|subgroup| subgroup.at("points")).flat_map(Node::items);
    let rank = |point: &Node| {
        let order = number::integer(&point.at("order")?.text()).ok()?;
        Some((is_prime(&order), order))
    };
    if let Some(point) = points().chain(subgroups()).max_by_key(rank) {
        point.copy(&POINT, fields);
        let place = |point: Node| ["x", "y", "order"].map(|name| point.at(name).map(Node::text));
        if points().chain(subgroups()).any(|other| place(other) != place(point)) {
            fields.pass_over("the other points of subgroups");
        }
    }
}
