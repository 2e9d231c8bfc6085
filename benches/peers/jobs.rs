//! The workloads.

/// A name, and the options of `count`.
pub type Workload = (&'static str, &'static str);

/// The options of the sparse workload, except for `--range`.
pub const SPARSE: &str = "--k 12 --d 3 --rho 1.5";

pub const SPARSE_E2: Workload = ("sparse, e = 2", "--k 12 --d 3 --rho 1.5 --range 1e6..1e9");
pub const SPARSE_E1: Workload = ("sparse, e = 1", "--k 7 --d 2 --rho 1.7 --range 1e6..1e9");
pub const TABLE_7: Workload = ("Table 7", "--k 12 --d 3 --rho 1.1..1.55:0.05 --range 1e4..1e8");
pub const TABLE_1: Workload = (
    "Table 1",
    "--k 3..18 --d 1,2,3,5,6,7,10,11,15,19,21,23,31,35,39,43,47,123 --rho 1.8 --range 5..5e5",
);
pub const TABLE_4: Workload = (
    "Table 4",
    "--k 3..18 --d 13,14,17,22,30,33,51,55,59,67,71,79,83,87,91,95,111,219 --rho 2 --range 5..1e5",
);
pub const BOXALL: Workload =
    ("Boxall's grid", "--k 3..30 --d 1..15 --rho 1.7 --range 1e6..85698768");
pub const DENSE: Workload = ("dense", "--k 8 --d 5 --rho 2.5 --range 5..1e5");
pub const LONG_DENSE: Workload = ("dense, to 1e6", "--k 8 --d 5 --rho 2.5 --range 5..1e6");
pub const COMPOSITE: Workload = ("composite r", "--k 6 --d 7 --rho 1.8 --range 5..1e7 --composite");

pub const WIDE: [Workload; 5] = [
    ("ρ = 1.5, 2^65..2^65+1e7", "--k 12 --d 3 --rho 1.5 --range 2^65..2^65+1e7"),
    ("ρ = 1.9, 2^127..2^127+3e6", "--k 12 --d 3 --rho 1.9 --range 2^127..2^127+3e6"),
    ("ρ = 1.9, 2^255..2^255+2e6", "--k 12 --d 3 --rho 1.9 --range 2^255..2^255+2e6"),
    ("ρ = 2.02, 2^255..2^255+1e5", "--k 12 --d 3 --rho 2.02 --range 2^255..2^255+1e5"),
    ("k = 6, D = 7, ρ = 2.02, 2^447..2^447+3e4", "--k 6 --d 7 --rho 2.02 --range 2^447..2^447+3e4"),
];
