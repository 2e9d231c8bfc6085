//! A curve of the std-curves database. Its `order` is that of the generator.

use super::node::Node;
use crate::cli::claims::{fields::Fields, key::Key};
use crate::error::excerpt;

const PATHS: [(Key, &str); 11] = [
    (Key::Name, "name"),
    (Key::Q, "field.p"),
    (Key::R, "order"),
    (Key::Cofactor, "cofactor"),
    (Key::A, "params.a.raw"),
    (Key::B, "params.b.raw"),
    (Key::X, "generator.x.raw"),
    (Key::Y, "generator.y.raw"),
    (Key::T, "characteristics.trace_of_frobenius"),
    (Key::K, "characteristics.embedding_degree"),
    (Key::J, "characteristics.j_invariant"),
];

pub(super) fn read(curve: Node, fields: &mut Fields) {
    curve.copy(&PATHS, fields);
    curve.pass_over_the_rest("characteristics", &PATHS, fields);
    if curve.at("field.bits").is_some() {
        fields.pass_over("field.bits");
    }
    for (path, wanted) in [("field.type", "Prime"), ("form", "Weierstrass")] {
        if let Some(found) =
            curve.at(path).map(Node::text).filter(|found| !found.eq_ignore_ascii_case(wanted))
        {
            fields.fail(format!(
                "its {path} is {}; verify checks Weierstrass curves over prime fields",
                excerpt(found)
            ));
        }
    }
    if curve.at("params.a.raw").or(curve.at("params.b.raw")).is_none() {
        fields.fail("params has no a.raw and no b.raw; give them as std-curves does");
    }
}
