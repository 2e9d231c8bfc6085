//! `audit` and `verify --glv`.
