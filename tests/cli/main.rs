//! The binary, as its users meet it.

mod checkpoints;
mod curves;
mod enumerator;
mod input;
mod output;
mod predictions;
mod readme;
mod reference;
mod shards;
mod support;
mod verify;
