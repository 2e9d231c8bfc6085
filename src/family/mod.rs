//! The polynomial families of pairing-friendly curves: whether a q belongs to one, and the triples
//! that one of them adds to the counts.

pub(crate) mod barreto_naehrig;
pub(crate) mod special;
mod table;
