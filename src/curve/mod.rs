//! Real curves: the CM method, which builds one from a triple, the proof of a claimed order, and
//! an estimate of security.

pub(crate) mod cm;
pub(crate) mod counting;
pub(crate) mod glv;
pub(crate) mod group;
pub(crate) mod order;
pub(crate) mod security;
pub(crate) mod weierstrass;
