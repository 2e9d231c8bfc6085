//! Decides where the sweep tests whether r *splits* in Q(√−D), that is, whether −D is a non-zero
//! square modulo r. Only such an r can have triples for that D.

use crate::arith::quadratic::Character;
use crate::search::sweep::{JobKind, Options};
use crate::search::{Job, tuning};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SplitTest {
    /// The sieve removes the r that do not split. This is cheapest, but needs prime r and a single
    /// D whose character has a short period.
    InSieve,
    /// Every character is evaluated at every candidate, into `Run::splits`. With a single D and
    /// prime r, the r that do not split are dropped before step 2.
    AfterSieve,
    /// Step 3 finds out while it computes √−D, which it does only for the r with a small root.
    InStepThree,
}

impl SplitTest {
    /// `characters` has one character for each D. The sieve can use one whose period is at most
    /// `longest_pattern`.
    pub fn choose(
        job: &Job,
        options: Options,
        characters: &[Character],
        longest_pattern: u64,
    ) -> Self {
        match (JobKind::of(job), characters) {
            (JobKind::PrimeR, [character]) if character.period() <= longest_pattern => {
                Self::InSieve
            }
            // The prediction E is a sum over all the primes that split, even those with no small
            // root.
            _ if options.exact_primes => Self::AfterSieve,
            (JobKind::PrimeR, [character])
                if character.is_tabled() || tuning::early_split_test_pays(job) =>
            {
                Self::AfterSieve
            }
            _ => Self::InStepThree,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SplitTest::*;
    use super::*;

    #[test]
    fn each_kind_of_job_gets_the_cheapest_test_that_serves_it() {
        let (small, large) = ("5..1e6", "1e30..2e30");
        for (ds, range, composite, exact_primes, expected) in [
            (&["3"][..], small, false, false, InSieve),
            (&["3"], small, false, true, InSieve),
            (&["3"], small, true, false, InStepThree),
            (&["3"], small, true, true, AfterSieve),
            (&["1001"], small, false, false, InStepThree),
            (&["103"], small, false, false, AfterSieve),
            (&["1001"], large, false, false, AfterSieve),
            (&["1", "3"], large, false, false, InStepThree),
            (&["1", "3"], small, false, true, AfterSieve),
        ] {
            let (k, rho) = (["12".parse().unwrap()], ["1.5".parse().unwrap()]);
            let job =
                Job::new(k, ds.iter().map(|d| d.parse().unwrap()), rho, range.parse().unwrap());
            let job = if composite { job.unwrap().composite() } else { job }.unwrap();
            let characters =
                Vec::from_iter(job.discriminants.iter().map(|&d| Character::new(d, 200)));
            let options = Options { exact_primes, ..Options::default() };
            assert_eq!(SplitTest::choose(&job, options, &characters, 100), expected, "{job:?}");
        }
    }
}
