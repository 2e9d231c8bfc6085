//! A curve of the std-curves database. Its member `order` is r, the order of the generator.

use super::{members::Members, node::Node};
use crate::error::{error, excerpt};
use crate::import::{fields::Fields, names::Key};

pub(super) fn read(curve: Node, fields: &mut Fields) {
    let mut members = Members::of(curve);
    for (path, wanted) in [("field.type", "Prime"), ("form", "Weierstrass")] {
        if let Some(found) = members
            .take(path)
            .into_iter()
            .map(Node::text)
            .find(|found| !found.eq_ignore_ascii_case(wanted))
        {
            fields.fail(error!(Malformed:
                "its {path} is {}; verify checks Weierstrass curves over prime fields",
                excerpt(found)
            ));
        }
    }
    if curve.at("params.a.raw").or(curve.at("params.b.raw")).is_none() {
        fields.fail(
            error!(Malformed: "params has no a.raw and no b.raw; give them as std-curves does"),
        );
    }
    members.take_as("order", Key::R, fields);
    members.read(&["params", "characteristics", "raw"], fields);
}
