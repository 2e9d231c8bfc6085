//! A Cargo package for arkworks 0.6, with the optimal ate pairing on the highest twist. The Rust in
//! `files/` is the same for every curve, and `constants` writes the rest.

mod constants;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::rust::{generator, remark_on_fft, two_adicity, words};
use super::{comments::comments, template::filled};
use crate::arith::primes::is_prime;
use crate::audit::{Finding, Group, findings};
use crate::error::{Error, Message, Result, Setting, error, excerpt, message, refuse, require};
use crate::pairing::TowerClaim;
use crate::runner::Runner;
use crate::verify::{Claim, Pairing};

/// Keywords, and the crates that the package itself uses.
const TAKEN_NAMES: &str = "abstract alloc ark_algebra_test_templates ark_ec ark_ff ark_serialize ark_std as async await become box break const continue core crate do dyn else enum extern false final fn for gen if impl in let loop macro match mod move mut override priv proc_macro pub ref return self Self static std struct super test trait true try type typeof unsafe unsized use virtual where while yield zeroize _";

/// The names in a package. [`Pairing::package`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PackageOptions {
    /// The name of the Cargo package.
    pub name: String,
    /// The path of another crate's type to use as `Fr`, such as `ark_bls12_377::Fq`.
    pub scalar_field: Option<String>,
    /// The curve's own name, for the README.
    pub curve_name: Option<String>,
}

/// The files of a Cargo package.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Package {
    /// Each file's relative path, with `/` between its parts, and its text.
    pub files: Vec<(String, String)>,
    /// What the user should know before using it.
    pub remarks: Vec<Message>,
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !TAKEN_NAMES.split(' ').any(|taken| taken == text)
}

impl PackageOptions {
    /// Returns the options for a package with its own scalar field.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), scalar_field: None, curve_name: None }
    }

    /// Checks the names, as [`Pairing::package`] does first.
    ///
    /// # Errors
    ///
    /// Cargo or Rust would not take one of them.
    pub fn check(&self) -> Result<(), Error> {
        require!(is_identifier(&self.library()), Malformed at Crate:
            "'{}' cannot name a crate; use letters, digits, - and _, with a letter first, and no keyword or dependency, as in my-curve", excerpt(&self.name));
        if let Some(path) = &self.scalar_field {
            let is_a_path = path.contains("::") && path.split("::").all(is_identifier);
            require!(is_a_path, Malformed at ScalarField: "'{}' is not a type of another crate; write it like ark_bls12_377::Fq", excerpt(path));
            require!(self.dependency() != Some(self.library().replace('_', "-")), Conflict at Crate: "the crate has the name of its dependency; give it another");
        }
        Ok(())
    }

    fn library(&self) -> String {
        self.name.replace('-', "_").to_ascii_lowercase()
    }

    fn dependency(&self) -> Option<String> {
        Some(self.scalar_field.as_ref()?.split("::").next()?.replace('_', "-"))
    }
}

impl Pairing {
    /// Returns a crate for arkworks 0.6 that is tuned for this curve.
    ///
    /// ```
    /// let mut claim = cpinch::Claim::new(97, 103);
    /// claim.curve = Some([0.into(), 5.into()]);
    /// let package = cpinch::pairing(&claim)?.package(&cpinch::export::PackageOptions::new("toy"))?;
    /// assert!(package.files.iter().any(|(path, _)| path == "src/curves/g2.rs"));
    /// # Ok::<(), cpinch::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A name is unusable, r is composite, or (k, D) is not (4, 1), (6, 3), (8, 1) or (12, 3).
    pub fn package(&self, options: &PackageOptions) -> Result<Package, Error> {
        options.check()?;
        self.check_fits_a_crate()?;
        let pairing = &self.with_ate()?;
        let (k, q, r) = (pairing.k, &pairing.curve.q, &pairing.r);
        macro_rules! copied {
            ($($path:literal)+) => { [$((concat!("src/", $path), include_str!(concat!("files/", $path)).to_owned())),+] };
        }
        let mut files = Vec::from(copied!(
            "lib.rs" "curves/mod.rs" "curves/endomorphism.rs" "curves/final_exponent.rs" "curves/g1.rs" "curves/g2.rs"
            "curves/miller.rs" "fields/factor.rs" "tests/mod.rs" "tests/arkworks.rs" "tests/groups.rs" "tests/pairing.rs"
        ));
        files.extend(copied!("fields/fq2.rs").into_iter().filter(|_| k != 6));
        files.extend(copied!("fields/quartic.rs").into_iter().filter(|_| k == 4 || k == 8));
        files.extend(copied!("fields/fq8.rs").into_iter().filter(|_| k == 8));
        let tower = match k {
            4 => include_str!("files/fields/k4.rs"),
            6 => include_str!("files/fields/k6.rs"),
            8 => include_str!("files/fields/k8.rs"),
            _ => include_str!("files/fields/k12.rs"),
        };
        let fr = match &options.scalar_field {
            Some(path) => filled(
                include_str!("files/fields/foreign.rs.txt"),
                &[("path", path.clone()), ("words", words(r))],
            ),
            None => prime_field("Fr", "The scalar field.", r),
        };
        let values = values(pairing, options)?;
        files.extend([
            ("src/fields/mod.rs", tower.into()),
            ("src/fields/fq.rs", prime_field("Fq", "The field of the curve.", q)),
            ("src/fields/fr.rs", fr),
            ("src/constants.rs", constants::text(pairing)?),
            ("Cargo.toml", filled(include_str!("files/Cargo.toml.txt"), &values)),
            ("README.md", filled(include_str!("files/README.md.txt"), &values)),
            ("rustfmt.toml", "use_small_heuristics = \"Max\"\n".into()),
        ]);
        let guessed = options.dependency().filter(|name| !name.starts_with("ark-")).map(|name| {
            message!("Cargo.toml takes {name} from crates.io in any version; set its name and source there")
        });
        let files = files.into_iter().map(|(path, text)| (path.into(), text)).collect();
        Ok(Package { files, remarks: guessed.into_iter().chain(remark_on_fft(r)).collect() })
    }

    fn check_fits_a_crate(&self) -> Result<()> {
        let k = self.k;
        let (d, degree) = match k {
            4 | 8 => (1u32, 4),
            6 | 12 => (3, 6),
            _ => {
                refuse!(NotExportable at Crate: "a crate needs k = 4, 6, 8 or 12, and k is {k}; generate with " K " 4 or 8 and " D " 1, or " K " 6 or 12 and " D " 3")
            }
        };
        if self.curve.largest_twist_degree(k as usize) != degree {
            let error = error!(NotExportable at Crate: "a crate for k = {k} needs the twist of degree {degree}, which this curve lacks; generate with " D " {d}");
            return Err(error.mended_by(Setting::D, d));
        }
        require!(is_prime(&BigInt::from(self.r.clone())), NotExportable at Crate: "arkworks needs a prime r; generate without " Composite);
        Ok(())
    }

    /// Returns this pairing on its highest twist, with the value of its ate pairing.
    fn with_ate(&self) -> Result<Self> {
        let own = self.on_its_highest_twist()?.tower;
        // The twist is over F_q or F_(q²).
        require!(own.xi.len() == 1 || own.modulus[1].is_zero(), NotExportable at Crate: "arkworks needs a modulus v^2 - c; leave out the row's tower and G2");
        let given = |list: &[BigUint]| Some(list.iter().cloned().map(BigInt::from).collect());
        let [modulus, xi, x2, y2] =
            [&own.modulus, &own.xi, &own.x2, &own.y2].map(|list| given(list));
        let tower = TowerClaim { modulus, xi, x2, y2, with_ate: true, ..TowerClaim::default() };
        let claim = Claim { tower: Some(Box::new(tower)), ..self.into() };
        Ok(Self { tower: crate::verify::pairing(&claim)?.tower, ..self.clone() })
    }
}

impl Runner<'_> {
    /// [`Pairing::package`] on this runner, with the same errors.
    pub fn package(&self, pairing: &Pairing, options: &PackageOptions) -> Result<Package, Error> {
        self.watched(|| pairing.package(options))
    }
}

fn prime_field(name: &str, what: &str, modulus: &BigUint) -> String {
    let values = [
        ("name", name.into()),
        ("what", what.into()),
        ("modulus", modulus.to_string()),
        ("generator", generator(modulus).to_string()),
        ("words", modulus.bits().div_ceil(64).to_string()),
    ];
    filled(include_str!("files/fields/prime.rs.txt"), &values)
}

/// The rows of the README's table of cofactors.
fn audit(Pairing { k, r, t, curve, .. }: &Pairing) -> Result<String> {
    let row = |Finding { group, factors, unfactored, small_bits, secure, rho_bits, .. }| {
        let shown = |(p, e): (BigUint, u32)| {
            let prime = if p.bits() > 80 {
                format!("(a prime of {} bits)", p.bits())
            } else {
                p.to_string()
            };
            if e == 1 { prime } else { format!("{prime}^{e}") }
        };
        let left = unfactored.map(|rest| format!("({} bits unfactored)", rest.bits()));
        let product = factors
            .into_iter()
            .map(shown)
            .chain(left)
            .reduce(|all, next| format!("{all} · {next}"));
        let verdict = match (secure, rho_bits) {
            (Some(secure), _) => secure.to_string(),
            (_, Some(bits)) => format!("rho takes 2^{bits} steps"),
            _ => "unknown".into(),
        };
        format!(
            "| {} | {} | {small_bits} | {verdict} |\n",
            Group::name(group),
            product.unwrap_or("1".into())
        )
    };
    Ok(findings(&curve.q, t, r, Some(&(*k).into()), 1)?.into_iter().map(row).collect())
}

/// The values for the manifest and the README.
fn values(pairing: &Pairing, options: &PackageOptions) -> Result<Vec<(&'static str, String)>> {
    let Pairing { k, r, t, curve, point, tower, .. } = pairing;
    let (q, is_sextic) = (&curve.q, tower.twist_degree == 6);
    let versioned = |name: String| {
        format!("{name} = \"{}\"\n", if name.starts_with("ark-") { "0.6" } else { "*" })
    };
    let zeroize =
        if *k == 8 { "zeroize = { version = \"1\", default-features = false }\n" } else { "" };
    let spaced =
        |list: &Vec<BigUint>| Vec::from_iter(list.iter().map(BigUint::to_string)).join(" ");
    let lists = [&tower.modulus, &tower.xi, &tower.x2, &tower.y2].map(spaced).join(",");
    let input = format!(
        "r,t,q,a,b,x,y,modulus,xi,x2,y2\n{r},{t},{q},{},{},{},{},{lists}",
        curve.a, curve.b, point.x, point.y
    );
    Ok(vec![
        ("name", options.name.clone()),
        ("library", options.library()),
        ("dependencies", options.dependency().map(versioned).unwrap_or_default() + zeroize),
        (
            "options",
            options.scalar_field.iter().map(|path| format!(" --scalar-field {path}")).collect(),
        ),
        ("version", env!("CARGO_PKG_VERSION").into()),
        ("comments", comments(pairing, options.curve_name.as_deref(), "-")),
        ("equation", if is_sextic { "y² = x³ + b" } else { "y² = x³ + a·x" }.into()),
        (
            "coefficient",
            if is_sextic { format!("b = {}", curve.b) } else { format!("a = {}", curve.a) },
        ),
        ("k", k.to_string()),
        ("D", if is_sextic { "3" } else { "1" }.into()),
        ("d", tower.twist_degree.to_string()),
        ("type", format!("{:?}", tower.twist_type)),
        ("twist_field", if tower.xi.len() == 1 { "F_q" } else { "F_(q²)" }.into()),
        ("r", r.to_string()),
        ("t", t.to_string()),
        ("q", q.to_string()),
        ("r_bits", r.bits().to_string()),
        ("q_bits", q.bits().to_string()),
        ("two_adicity", two_adicity(r).to_string()),
        ("audit", audit(pairing)?),
        ("input", input),
    ])
}
