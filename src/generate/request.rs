//! What a caller asks `generate` for.

use std::fmt;

use super::subgroup::Subgroup;
use crate::error::{Change, Error, Setting, SettingValue, refuse};
use crate::params::{Discriminant, EmbeddingDegree, Rho};
use crate::secret::hidden_if;

/// The curves that `generate` is to find. [`Request::new`] gives the defaults, and each field may
/// then be changed, as the example of [`generate()`](crate::generate()) shows.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// How r is chosen.
    pub subgroup: Subgroup,
    /// The embedding degrees to try. A random r needs exactly one.
    pub degrees: Vec<EmbeddingDegree>,
    /// The CM discriminants D to try. By default they are the square-free numbers up to 1000, and
    /// for a composite r of over 1024 bits only those of class number up to 8.
    pub discriminants: Option<Vec<Discriminant>>,
    /// The ceiling on ln q / ln r, by default 8.
    pub rho: Rho,
    /// The number of triples to return, by default 1. If r is random, each has its own r.
    pub limit: u64,
    /// The exact bit length of q, up to 16,384 bits. By default the least q is taken.
    pub q_bits: Option<u64>,
    /// The estimated bits of security to reach, up to 512. The length of q is chosen for it,
    /// separately for each k, or is checked against it if `q_bits` is set.
    pub security: Option<u64>,
    /// r − 1 must be divisible by 2 to this power, which may be up to 512.
    pub r_two_adicity: u32,
    /// q − 1 must be divisible by 2 to this power, which may be up to 512.
    pub q_two_adicity: u32,
    /// Whether F_(q^k) must be pairing-friendly, as Koblitz and Menezes define it.
    pub friendly_field: bool,
    /// Whether to build a curve and a point for each triple. It is true by default.
    pub curve: bool,
    /// The same seed gives the same parameters in every release. By default a seed is drawn, but
    /// the primes of a composite r then come from the system's randomness, as secrets must.
    pub seed: Option<u64>,
    /// Whether to draw r as Φ_k(T) for a T with at most six non-zero signed binary digits, with
    /// t ≡ T + 1 (mod r), so that the Miller loop of the ate pairing is short. It needs k ≥ 3 and a
    /// random prime r.
    pub short_loop: bool,
}

impl Request {
    /// A request for one curve, with the least q.
    pub fn new(k: EmbeddingDegree, subgroup: Subgroup) -> Self {
        Self {
            subgroup,
            degrees: vec![k],
            discriminants: None,
            rho: Rho::MAX,
            limit: 1,
            q_bits: None,
            security: None,
            r_two_adicity: 0,
            q_two_adicity: 0,
            friendly_field: false,
            curve: true,
            seed: None,
            short_loop: false,
        }
    }

    /// Makes a change to one setting, such as [`Error::remedy`] advises. The example of [`Change`]
    /// calls it.
    ///
    /// # Errors
    ///
    /// The setting is not part of a request, or the value is of the wrong kind or out of range.
    pub fn apply(&mut self, change: &Change) -> Result<(), Error> {
        use SettingValue::{Integer, On, Unset};
        let Change { setting, value } = change;
        let number = || match value {
            Integer(n) => setting.checked(n).map(Some),
            _ => Ok(None),
        };
        match (setting, value) {
            (Setting::K, Integer(k)) if *k == 1.into() => self.degrees = vec![EmbeddingDegree::ONE],
            (Setting::K, Integer(k)) => self.degrees = vec![k.try_into()?],
            (Setting::D, Integer(d)) => self.discriminants = Some(vec![d.try_into()?]),
            (Setting::D, Unset) => self.discriminants = None,
            (Setting::Rho, SettingValue::Rho(rho)) => self.rho = *rho,
            (Setting::Rho, Unset) => self.rho = Rho::MAX,
            (Setting::Bits, Integer(bits)) => {
                self.subgroup = Subgroup::of_bits(bits, self.subgroup.is_composite())?
            }
            (Setting::QBits, Integer(_) | Unset) => self.q_bits = number()?,
            (Setting::Security, Integer(_) | Unset) => self.security = number()?,
            (Setting::Seed, Integer(_) | Unset) => self.seed = number()?,
            (Setting::Limit, Integer(_) | Unset) => self.limit = number()?.unwrap_or(1),
            (Setting::RTwoAdicity, Integer(_) | Unset) => {
                self.r_two_adicity = number()?.unwrap_or(0) as u32
            }
            (Setting::QTwoAdicity, Integer(_) | Unset) => {
                self.q_two_adicity = number()?.unwrap_or(0) as u32
            }
            (Setting::FriendlyField, On | Unset) => self.friendly_field = *value == On,
            (Setting::ShortLoop, On | Unset) => self.short_loop = *value == On,
            (Setting::Curve, On | Unset) => self.curve = *value == On,
            _ => {
                refuse!(Conflict: "Request::apply cannot set {setting} to {value}; assign the request's field instead, if it has one")
            }
        }
        Ok(())
    }
}

/// Hides the seed if r is a random composite, since the factors of r could be recomputed from it.
impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seed_is_secret = matches!(self.subgroup, Subgroup::CompositeBits(_));
        f.debug_struct("Request")
            .field("subgroup", &self.subgroup)
            .field("degrees", &self.degrees)
            .field("discriminants", &self.discriminants)
            .field("rho", &self.rho)
            .field("limit", &self.limit)
            .field("q_bits", &self.q_bits)
            .field("security", &self.security)
            .field("r_two_adicity", &self.r_two_adicity)
            .field("q_two_adicity", &self.q_two_adicity)
            .field("friendly_field", &self.friendly_field)
            .field("curve", &self.curve)
            .field("short_loop", &self.short_loop)
            .field("seed", &self.seed.as_ref().map(|seed| hidden_if(seed_is_secret, seed)))
            .finish()
    }
}
