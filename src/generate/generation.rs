//! Runs the planned search for a request to `generate`, and issues warnings about its results.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::{
    advice, families, parameters::Parameters, plan::Plan, request::Request, subgroup::Subgroup,
};
use crate::arith::integer::ln;
use crate::curve::cm;
use crate::error::{Result, message};
use crate::pairing::centered;
use crate::params::EmbeddingDegree;
use crate::runner::Runner;
use crate::search::{Job, Triple};

/// A request with its plan, ready to run.
pub(crate) struct Generation {
    request: Request,
    plan: Plan,
    /// The k, the D and the range of r that the results can have.
    pub job: Job,
    pub seed: Option<u64>,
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
        // For a fixed r, the n least primes q are usually below r²·D·n·ln r, where n is the number
        // of triples wanted. So ln q may exceed 2·ln r by ln(D·n·ln r). This closure returns that
        // excess, plus 3 to allow for an unlucky r.
        let of_least = || {
            libm::log(goal.discriminants[0].get() as f64 * ln_r * goal.demands.limit as f64) + 3.0
        };
        let margin = if goal.demands.q_bits.is_some() { 0.0 } else { of_least() };
        goal.demands.rho.to_f64().min((goal.ln_q() + margin) / ln_r)
    }

    /// Runs the search. Each result is turned into a row of output by `encode`, and then passed to
    /// `take`. Fails if no triple is found.
    pub fn run<X: Send + 'static>(
        &self,
        runner: &Runner,
        encode: &(dyn Fn(Parameters, &mut Vec<X>) + Sync),
        take: &mut dyn FnMut(&[X]) -> ControlFlow<()>,
    ) -> Result<()> {
        let (request, Plan { goal, parts, remarks, .. }) = (&self.request, &self.plan);
        // An r that the caller supplied may turn out to have no triple. In that case only the error
        // should be printed, so the plan's remarks are held back until the search succeeds. For a
        // random r they are issued at once.
        let (early, late) = remarks.split_at(if goal.is_drawn() { remarks.len() } else { 0 });
        early.iter().for_each(|remark| runner.remark(remark));
        if request.curve {
            cm::prepare(&goal.discriminants, runner)?;
        }
        // No warning about a q of special form is needed if a security level was requested, since
        // the bit length of q then allows for it.
        let looks_for_special = request.security.is_none() && !goal.subgroup.is_composite();
        let on_first_special = OnceLock::new();
        let encode = |triple: Triple, row: &mut Vec<X>| {
            if looks_for_special
                && on_first_special.get().is_none()
                && let Some(remark) = families::remark_if_special(&triple)
            {
                let _ = on_first_special.set(remark);
            }
            let ate_loop = request.short_loop.then(|| centered(&(&triple.t - 1), &triple.r));
            encode(Parameters { ate_loop, ..Parameters::of(triple, request.curve)? }, row);
            Ok(())
        };
        // Two triples with the same composite r can reveal its factors. The exception is k = 1,
        // where every triple has t ≡ 2 and u ≡ 0 (mod r), so a second one reveals nothing new.
        let rows_reveal_factors =
            matches!(goal.subgroup, Subgroup::Factors(_)) && goal.degrees != [EmbeddingDegree::ONE];
        let (mut found, wanted) = (0, request.limit);
        for (done, part) in parts.iter().enumerate() {
            // There is one search (a *part*) for each bit length of q, and the wanted number of
            // triples is divided evenly among them. If one finds too few, the later ones make up
            // the shortfall.
            let quota = (wanted - found).div_ceil((parts.len() - done) as u64);
            let flow = part.listing.run(runner, quota, &encode, &mut |row| {
                found += 1;
                if rows_reveal_factors && found == 2 {
                    runner.remark(&message!(
                        "warning: two rows of one composite r can reveal its factors; publish one, and destroy the others"
                    ).into_warning());
                }
                take(row)
            })?;
            if flow.is_break() {
                return Ok(());
            }
        }
        if found == 0 {
            return Err(advice::added_to(parts[0].none_found(runner), request, runner));
        }
        late.iter().chain(on_first_special.get()).for_each(|remark| runner.remark(remark));
        if found < wanted {
            runner.remark(&message!("warning: the search ended with {found} of {wanted} triples, since no more meet these options").into_warning());
        }
        Ok(())
    }
}
