//! Reads a curve from the JSON that the curve generator ecgen writes. The member `order` is the
//! number of points. Each item of `subgroups` has a generator, and may list `points` of other
//! orders. The embedding degree that ecgen reports is the order of q modulo the whole number of
//! points, and not modulo r.

use crate::error::error;
use crate::notation;

use super::{members::Members, node::Node};
use crate::arith::primes::is_prime;
use crate::import::{fields::Fields, names::Key};

/// Reads the curve, with one of its points as the generator: the point of the largest prime order,
/// or if no order is prime, the point of the largest order.
pub(super) fn read(curve: Node, fields: &mut Fields) {
    if curve.at("field.p").is_none() {
        fields
            .fail(error!(Malformed: "its field has no p; verify checks curves over prime fields"));
    }
    let mut members = Members::of(curve);
    members.take("subgroups");
    members.take_as("meta.frobenius", Key::T, fields);
    members.take_as("meta.embedding_degree", Key::DegreeOfOrder, fields);
    members.read(&["meta"], fields);
    let subgroups = || curve.at("subgroups").into_iter().flat_map(Node::items);
    let points = || subgroups().filter_map(|subgroup| subgroup.at("points")).flat_map(Node::items);
    let rank = |point: &Node| {
        let order = notation::integer(&point.at("order")?.text()).ok()?;
        (order.bits() <= notation::MAX_BITS).then(|| (is_prime(&order), order))
    };
    if let Some(point) = points().chain(subgroups()).max_by_key(rank) {
        let mut members = Members::of(point);
        members.take("points");
        members.take_as("order", Key::R, fields);
        members.read(&[], fields);
        let place = |point: Node| ["x", "y", "order"].map(|name| point.at(name).map(Node::text));
        if points().chain(subgroups()).any(|other| place(other) != place(point)) {
            fields.pass_over("the other points of subgroups");
        }
    }
}
