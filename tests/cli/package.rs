//! The arkworks crate that `pairing --crate` writes.
