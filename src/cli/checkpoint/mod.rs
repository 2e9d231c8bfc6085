//! Checkpoints: their format, their files, and adding up those of shards.

mod format;
pub(super) mod merge;
pub(super) mod store;
