//! Runs a plan, and warns about its results.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::{
    advice, families, forecast::Forecast, goal::Goal, parameters::Parameters, plan::Plan,
    request::Request, sizes, subgroup::Subgroup,
};
use crate::arith::integer::ln;
use crate::curve::cm;
use crate::error::{Message, Result, message};
use crate::pairing::centered;
use crate::params::{Discriminant, EmbeddingDegree};
use crate::runner::{Runner, Stoppable};
use crate::search::{Job, Triple};

/// A request with its plan, ready to run.
pub(crate) struct Generation {
    request: Request,
    plan: Plan,
    /// The k, the D and the range of r that the results can have.
    pub job: Job,
    pub seed: Option<u64>,
}

/// An encoded result, with what the remarks need. Workers encode ahead, so only a row that is taken
/// may cause a remark.
struct Row<X> {
    encoded: Vec<X>,
    k: EmbeddingDegree,
    d: Discriminant,
    special: Option<Message>,
}

impl Generation {
    pub fn new(request: &Request, runner: &Runner) -> Result<Self> {
        let plan =
            Plan::new(request, runner).map_err(|error| advice::added_to(error, request, runner))?;
        if request.curve {
            cm::check_class_numbers(&plan.goal.discriminants)?;
        }
        Ok(Self { request: request.clone(), job: plan.goal.job()?, seed: plan.seed, plan })
    }

    /// Returns about the largest ln q / ln r that the results will have.
    pub fn expected_rho(&self) -> f64 {
        let goal = &self.plan.goal;
        let ln_r = ln(goal.subgroup.range().end());
        // The n least primes q of an r are usually below r²·D·n·ln r, so ln q may exceed 2·ln r by
        // ln(D·n·ln r). The 3 allows for an unlucky r.
        let of_least = || {
            libm::log(goal.discriminants[0].get() as f64 * ln_r * goal.demands.limit as f64) + 3.0
        };
        let margin = if goal.demands.q_bits.is_some() { 0.0 } else { of_least() };
        goal.demands.rho.to_f64().min((goal.ln_q() + margin) / ln_r)
    }

    /// Passes each result through `encode` to `take`. Fails if no triple is found.
    pub fn run<X: Send + 'static>(
        &self,
        runner: &Runner,
        encode: &(dyn Fn(Parameters, &mut Vec<X>) + Sync),
        take: &mut dyn FnMut(&[X]) -> ControlFlow<()>,
    ) -> Result<()> {
        let (request, Plan { goal, parts, remarks, .. }) = (&self.request, &self.plan);
        // A given r may have no triple, and then only the error should be printed. So its remarks
        // wait until the search succeeds.
        let (early, late) = remarks.split_at(if goal.is_drawn() { remarks.len() } else { 0 });
        early.iter().for_each(|remark| runner.remark(remark));
        if request.curve {
            cm::prepare(&goal.discriminants, runner)?;
        }
        // With a security level, the length of q already allows for a special form.
        let looks_for_special = request.security.is_none() && !goal.subgroup.is_composite();
        let (on_special, mut lower_twist) = (OnceLock::new(), None);
        let encode = |triple: Triple, rows: &mut Vec<Row<X>>| -> Stoppable<()> {
            let is_wanted = looks_for_special && on_special.get().is_none();
            let special = is_wanted.then(|| families::remark_if_special(&triple)).flatten();
            let mut row = Row { encoded: Vec::new(), k: triple.k, d: triple.d, special };
            let ate_loop = request.short_loop.then(|| centered(&(&triple.t - 1), &triple.r));
            encode(
                Parameters { ate_loop, ..Parameters::of(triple, request.curve)? },
                &mut row.encoded,
            );
            rows.push(row);
            Ok(())
        };
        // Two triples of one composite r can reveal its factors, except for k = 1, where all have
        // t ≡ 2 and u ≡ 0 (mod r).
        let rows_reveal_factors =
            matches!(goal.subgroup, Subgroup::Factors(_)) && goal.degrees != [EmbeddingDegree::ONE];
        let (mut found, wanted) = (0, request.limit);
        for (done, part) in parts.iter().enumerate() {
            // The parts share the wanted triples evenly, and later ones make up any shortfall.
            let quota = (wanted - found).div_ceil((parts.len() - done) as u64);
            let mut take = |rows: &[Row<X>]| {
                let Row { encoded, k, d, special } = &rows[0];
                special.iter().for_each(|remark| drop(on_special.set(remark.clone())));
                if twist_degree(*k, *d) < twist_degree(*k, best_twisted(*k)) {
                    lower_twist.get_or_insert(*k);
                }
                found += 1;
                if rows_reveal_factors && found == 2 {
                    runner.remark(&message!(
                        "warning: two rows of one composite r can reveal its factors; publish one, and destroy the others"
                    ).into_warning());
                }
                take(encoded)
            };
            let is_over = match part.first.as_ref().filter(|_| quota == 1) {
                Some(triple) => {
                    let encoded = || {
                        let mut rows = Vec::new();
                        Ok(encode(triple.clone(), &mut rows).map(|()| rows)?)
                    };
                    take(&runner.watched(encoded)?).is_break()
                }
                None => part.listing.run(runner, quota, &encode, &mut take)?.is_break(),
            };
            if is_over {
                return Ok(());
            }
        }
        if found == 0 {
            return Err(advice::added_to(parts[0].none_found(runner), request, runner));
        }
        late.iter().chain(on_special.get()).for_each(|remark| runner.remark(remark));
        if let Some(k) = lower_twist.filter(|_| request.discriminants.is_none()) {
            remark_on_twist(goal, k).inspect(|remark| runner.remark(remark));
        }
        if found < wanted {
            runner.remark(&message!("warning: the search ended with {found} of {wanted} triples, since no more meet these options").into_warning());
        }
        Ok(())
    }
}

fn twist_degree(k: EmbeddingDegree, d: Discriminant) -> u32 {
    num_integer::gcd(k.get(), d.units())
}

/// Returns a D whose curves have the highest twist for k. If that is more than quadratic, √−D lies
/// in the k-th cyclotomic field, so D suits every r.
fn best_twisted(k: EmbeddingDegree) -> Discriminant {
    let fields = [1, 3].into_iter().flat_map(Discriminant::new);
    fields.max_by_key(|&d| twist_degree(k, d)).expect("1 and 3 are square-free")
}

/// Says which D gives a higher twist, unless the goal is out of reach with that D.
fn remark_on_twist(goal: &Goal, k: EmbeddingDegree) -> Option<Message> {
    let d = best_twisted(k);
    let goal = Goal { degrees: vec![k], discriminants: vec![d], ..goal.clone() };
    sizes::check_last_r(&goal).and_then(|()| sizes::check_q_bits(&goal, true)).ok()?;
    let forecast = Forecast::of(&goal).ok()?;
    let degree = twist_degree(k, d);
    (forecast.seconds(&goal).is_ok() && forecast.triples(&goal).to_f64() > 3.0).then(|| {
        message!(D " {d} would give k = {k} a twist of degree {degree}, for a smaller G2 and a faster pairing")
    })
}
