//! The binary, as its users meet it.

mod advice;
mod checkpoints;
mod composite;
mod curves;
mod enumerator;
mod exports;
mod families;
mod frozen;
mod generate;
mod input;
mod layouts;
mod library;
mod output;
mod pairings;
mod predictions;
mod published;
mod readme;
mod reference;
mod results;
mod secrecy;
mod shards;
mod signals;
mod slurm;
mod support;
mod unchecked;
mod verify;
