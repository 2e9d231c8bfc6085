//! Counts and lists over every D.
