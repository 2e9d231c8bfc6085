//! A pairing-friendly elliptic curve for arkworks, written by cpinch. [`Curve`] is its pairing.
//!
//! README.md gives the curve and its estimated security. Nothing here runs in constant time.
#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(test)]
extern crate std;

#[rustfmt::skip]
mod constants;
mod curves;
mod fields;
#[cfg(test)]
mod tests;

pub use curves::*;
pub use fields::*;
