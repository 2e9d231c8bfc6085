//! Turns a request into searches that are ready to run, or refuses it.

use super::route::{self, Entropy};
use super::short_loop::{self, Loops, MAX_DIGITS};
use super::{
    admission, families, forecast::Forecast, goal::Goal, request::Request, sizes,
    subgroup::Subgroup,
};
use crate::arith::real::Magnitude;
use crate::error::{Cause, Error, Message, Result, Setting, error, excerpt, joined, message};
use crate::runner::Runner;
use crate::search::{Triple, listing::Listing, sweep::Size};

/// The searches for a valid and feasible request.
pub(super) struct Plan {
    /// Has only the usable k and D, and the greatest length of q among `parts`.
    pub goal: Goal,
    /// One search for each length of q, ascending. There are several only if a security level needs
    /// different lengths for different k.
    pub parts: Vec<Part>,
    /// The seed, unless nothing is drawn or the draws are secret.
    pub seed: Option<u64>,
    /// Remarks on what was chosen for the caller, such as the bit lengths and the seed.
    pub remarks: Vec<Message>,
}

/// The search for the k that share one bit length of q.
pub(super) struct Part {
    pub goal: Goal,
    pub listing: Listing,
    /// The predicted number of triples that this search could find.
    pub predicted: Magnitude,
    /// The first triple of `listing`, if planning has already found it.
    pub first: Option<Triple>,
}

impl Plan {
    pub fn new(request: &Request, runner: &Runner) -> Result<Self> {
        let goal = admission::admitted(Goal::of(request)?)?;
        let is_random = goal.is_drawn() || request.q_bits.is_some() || request.security.is_some();
        let entropy = match request.seed {
            None if is_random => fresh_entropy(&goal.subgroup)?,
            seed => Entropy::Seed(seed.unwrap_or(0)),
        };
        let seed = match entropy {
            Entropy::Seed(seed) if is_random => Some(seed),
            _ => None,
        };
        let (mut parts, mut refusals) = (Vec::new(), Vec::new());
        for goal in goals_by_q_bits(&goal, request) {
            match Part::new(goal.clone(), request, entropy, runner) {
                Ok(part) => parts.push(part),
                Err(error) if matches!(error.cause(), Cause::Cancelled | Cause::System) => {
                    return Err(error);
                }
                Err(error) => refusals.push((goal, error)),
            }
        }
        parts.sort_by_key(|part| part.goal.demands.q_bits);
        let Some(longest) = parts.last() else {
            return Err(refusals.swap_remove(0).1);
        };
        let mut remarks = Vec::from_iter(refusals.iter().map(|(goal, error)| {
            message!(("warning: k = {} is left out: ", excerpt(joined(&goal.degrees))) { error.message().clone() }).into_warning()
        }));
        remarks.extend(request.security.map(|level| remark_on_lengths(&parts, level)));
        remarks.extend(seed.filter(|_| request.seed.is_none()).map(|seed| message!("seed {seed}")));
        Ok(Self { goal: goal.with_q_bits(longest.goal.demands.q_bits), parts, seed, remarks })
    }

    /// Returns the estimated seconds that all the searches take on one core.
    pub fn seconds(&self) -> Magnitude {
        self.parts.iter().filter_map(|part| part.listing.seconds).sum()
    }
}

impl Part {
    fn new(mut goal: Goal, request: &Request, entropy: Entropy, runner: &Runner) -> Result<Self> {
        let (is_given, loops) = (request.q_bits.is_some(), goal.loops());
        sizes::check_last_r(&goal)?;
        loops.iter().try_for_each(|loops| check_for_a_prime(&goal, loops, runner))?;
        if let Some(level) = request.security {
            goal.demands.q_bits = Some(sizes::q_bits_for_security(&goal, level)?);
        }
        sizes::check_q_bits(&goal, is_given)?;
        let forecast = loops
            .iter()
            .fold(Forecast::of(&goal)?, |forecast, loops| forecast.for_short_loops(&goal, loops));
        let (seconds, predicted) = (forecast.seconds(&goal)?, forecast.triples(&goal));
        sizes::check_least_q(&goal)?;
        let mut first = None;
        match request.security {
            Some(level) if is_given => families::check_clear_of_special(&goal, level, runner)?,
            Some(level) => {
                let (bits, found) =
                    families::q_bits_clear_of_special(&goal, level, entropy, runner)?;
                // The order of other searches depends on how many triples are wanted.
                (goal.demands.q_bits, first) = (Some(bits), found.filter(|_| goal.short_loop));
            }
            None => {}
        }
        let mut listing = route::listing(&goal, entropy.size(&goal), entropy)?;
        listing.seconds = Some(seconds);
        if let Some(level) = request.security {
            listing = listing.requiring(move |triple| families::is_secure(triple, level));
        }
        Ok(Self { goal, listing, predicted, first })
    }

    /// Returns the error for a search that has ended with no triple.
    pub fn none_found(&self, runner: &Runner) -> Error {
        let goal = &self.goal;
        let first = |goal: &Goal, least_bits| {
            let mut goal = goal.clone();
            goal.demands.limit = 1;
            let listing = route::listing(&goal, Size::AtLeast(least_bits), Entropy::Seed(0));
            route::first_triple(&listing.ok()?, runner).ok()
        };
        if let Some(bits) = goal.demands.q_bits.filter(|_| !goal.is_drawn())
            && let Some(Some(next)) = first(&goal.with_q_bits(None), bits)
        {
            let error = error!(NoneFound at QBits: QBits ": this r has no q of {bits} bits");
            return error.with_limit(next.q.bits()).mended_by(Setting::QBits, next.q.bits());
        }
        let Some(bits) = goal.subgroup.drawn_bits() else {
            let rho = goal.demands.rho;
            return error!(NoneFound: "the search found no triple: this r has no q <= r^{rho} that meets these options");
        };
        // With no condition on q, every r ≡ 1 (mod k) with −D a square has a triple. So if that
        // search is empty too, there is no such r of this length.
        let why = match first(&goal.with_no_demand_on_q(), 1) {
            Some(None) if !goal.short_loop => {
                let modulus = num_integer::lcm(
                    num_bigint::BigUint::from(1u8) << goal.demands.r_twos,
                    goal.degrees[0].get().into(),
                );
                let d = match goal.discriminants[..] {
                    [d] => d.to_string(),
                    _ => "D".into(),
                };
                let what =
                    if goal.subgroup.is_composite() { "product of two primes" } else { "prime" };
                format!("no {what} of {bits} bits is 1 mod {} with -{d} a square", excerpt(modulus))
            }
            _ => format!("no r of {bits} bits has a q that meets these options"),
        };
        error!(NoneFound: "the search found no triple: {why}")
    }
}

/// Fails, suggesting another length, if no candidate T gives a prime r = Φ_k(T).
fn check_for_a_prime(goal: &Goal, loops: &Loops, runner: &Runner) -> Result<()> {
    let (k, bits, twos, kernel) =
        (goal.degrees[0], goal.subgroup.bits(), goal.demands.r_twos, runner.kernel());
    if loops.surely_has_a_prime() || runner.watched(|| Ok(loops.has_a_prime(kernel)?))? {
        return Ok(());
    }
    let with_twos = if twos > 1 { format!(" with 2^{twos} dividing r - 1") } else { String::new() };
    let error = error!(NonePredicted at Bits:
        ShortLoop ": no T with at most {MAX_DIGITS} non-zero signed binary digits gives a prime r = Phi_{k}(T) of {bits} bits{with_twos}"
    );
    let other = runner.watched(|| Ok(short_loop::nearest_length(k, bits, twos, kernel)?))?;
    Err(other.into_iter().fold(error, |error, bits| error.mended_by(Setting::Bits, bits)))
}

/// Groups the k that need the same length of q for the security level, from the largest k down.
/// With no level, or with a given length, there is one group.
fn goals_by_q_bits(goal: &Goal, request: &Request) -> Vec<Goal> {
    let Some(level) = request.security.filter(|_| request.q_bits.is_none()) else {
        return vec![goal.clone()];
    };
    let with_degrees = |degrees: &[_]| Goal { degrees: degrees.to_vec(), ..goal.clone() };
    let lengths = Vec::from_iter(
        goal.degrees
            .iter()
            .map(|&k| (k, sizes::q_bits_for_security(&with_degrees(&[k]), level).ok())),
    );
    let runs = lengths.chunk_by(|(_, first), (_, second)| first == second).rev();
    runs.map(|run| with_degrees(&Vec::from_iter(run.iter().map(|(k, _)| *k)))).collect()
}

fn remark_on_lengths(parts: &[Part], level: u64) -> Message {
    let length = |part: &Part| {
        let bits = part.goal.demands.q_bits.expect("the level has picked a length");
        match parts.len() {
            1 => bits.to_string(),
            _ => format!("{bits} for k = {}", excerpt(joined(&part.goal.degrees))),
        }
    };
    let (r_bits, lengths) =
        (parts[0].goal.subgroup.bits(), Vec::from_iter(parts.iter().map(length)).join(", "));
    message!("for an estimated {level} bits of security, r has {r_bits} bits and q has {lengths}")
}

/// A 64-bit seed would give away the factors of a composite r to anyone who saw it or tried all
/// seeds, so such an r gets a 256-bit key that is never shown.
fn fresh_entropy(subgroup: &Subgroup) -> Result<Entropy> {
    let mut key = [0; 32];
    let entropy = match subgroup {
        Subgroup::CompositeBits(_) => getrandom::fill(&mut key).map(|()| Entropy::Key(key)),
        _ => getrandom::u64().map(Entropy::Seed),
    };
    entropy.map_err(|e| error!(System at Seed: "cannot draw a seed: {e}; give " Seed))
}
