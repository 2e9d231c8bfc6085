//! The subcommands, one to a file.

pub(super) mod audit;
pub(super) mod count;
pub(super) mod estimate;
pub(super) mod fit;
pub(super) mod generate;
pub(super) mod list;
pub(super) mod manual;
pub(super) mod merge;
pub(super) mod pairing;
pub(super) mod paper;
pub(super) mod status;
pub(super) mod table;
pub(super) mod verify;
