//! The options that supply the curve parameters to `verify` and `pairing`.

use std::path::PathBuf;

use super::{cell, input::Input, key::Key};
use super::{entry::Entry, fields::Fields};
use crate::cli::failure::Result;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("subgroup").multiple(true).args(["r", "t", "n", "a", "b"]).requires("q"))]
pub(in crate::cli) struct ClaimArgs {
    /// The file to read: a table with the columns r and q (or p), assignments such as q = 103, the JSON of cpinch, std-curves or ecgen, or a PBC parameter file [default: stdin]
    #[arg(conflicts_with_all = [
        "r", "q", "t", "h", "n", "k", "d", "a", "b", "x", "y", "p1", "p2", "j", "name",
    ])]
    pub file: Option<PathBuf>,
    /// The order of the subgroup [default: the largest prime factor of the number of points]
    #[arg(long, short, allow_hyphen_values = true)]
    r: Option<String>,
    /// The prime number of elements of the field
    #[arg(long, short, visible_alias = "p", requires = "subgroup", allow_hyphen_values = true)]
    q: Option<String>,
    /// The trace of Frobenius [default: derived from the other values]
    #[arg(long, short, allow_hyphen_values = true)]
    t: Option<String>,
    /// The cofactor (q + 1 - t)/r
    #[arg(long, visible_alias = "cofactor", requires = "subgroup", allow_hyphen_values = true)]
    h: Option<String>,
    /// The number of points, q + 1 - t; without --r, a prime n is taken as r
    #[arg(long, visible_alias = "order", allow_hyphen_values = true)]
    n: Option<String>,
    /// The claimed embedding degree
    #[arg(long, short, requires = "subgroup", allow_hyphen_values = true)]
    k: Option<String>,
    /// The claimed square-free D in 4q = t^2 + D*u^2, or a discriminant of the field Q(sqrt(-D))
    #[arg(
        long,
        short,
        visible_short_alias = 'D',
        alias = "D",
        requires = "subgroup",
        allow_hyphen_values = true
    )]
    d: Option<String>,
    /// The coefficient a of the curve y^2 = x^3 + ax + b [default with --b: 0]
    #[arg(long, allow_hyphen_values = true)]
    a: Option<String>,
    /// The coefficient b of the curve y^2 = x^3 + ax + b [default with --a: 0]
    #[arg(long, allow_hyphen_values = true)]
    b: Option<String>,
    /// The x-coordinate of a point of order r
    #[arg(long, requires_all = ["subgroup", "y"], allow_hyphen_values = true)]
    x: Option<String>,
    /// The y-coordinate of the point of order r
    #[arg(long, requires = "x", allow_hyphen_values = true)]
    y: Option<String>,
    /// One prime factor of a composite r
    #[arg(long, requires_all = ["subgroup", "p2", "composite"], allow_hyphen_values = true)]
    p1: Option<String>,
    /// The second prime factor of a composite r
    #[arg(long, requires = "p1", allow_hyphen_values = true)]
    p2: Option<String>,
    /// The j-invariant; without --a and --b, the curve is built from this j-invariant
    #[arg(long, requires = "subgroup", allow_hyphen_values = true)]
    j: Option<String>,
    /// A name for the curve, which is copied to the output
    #[arg(long, requires = "subgroup", allow_hyphen_values = true)]
    name: Option<String>,
    /// Accept a composite r
    #[arg(long)]
    pub composite: bool,
}

/// Where the curve parameters to be checked come from.
pub(in crate::cli) enum Source {
    Options(Box<Entry>),
    File(Input),
}

impl ClaimArgs {
    /// Returns the curve parameters that the options give, or else reads the file. An option that
    /// is not a number ends the command with exit status 2, whereas in a file it would only make
    /// its row fail.
    pub fn read(&self) -> Result<Source> {
        if self.q.is_none() {
            return Input::read(self.file.as_deref(), self.composite).map(Source::File);
        }
        let options = [
            (Key::R, &self.r),
            (Key::Q, &self.q),
            (Key::T, &self.t),
            (Key::Cofactor, &self.h),
            (Key::N, &self.n),
            (Key::K, &self.k),
            (Key::D, &self.d),
            (Key::A, &self.a),
            (Key::B, &self.b),
            (Key::X, &self.x),
            (Key::Y, &self.y),
            (Key::P1, &self.p1),
            (Key::P2, &self.p2),
            (Key::J, &self.j),
            (Key::Name, &self.name),
        ];
        let mut fields = Fields::default();
        for (key, text) in options {
            if let Some(text) = text {
                fields.set(key, text);
            }
        }
        let claim = fields.claim_with(cell::integer_of_option)?;
        Ok(Source::Options(Box::new(fields.entry(1, Ok(claim), self.composite))))
    }
}
