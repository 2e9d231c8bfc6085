//! The routes against each other, on seeded random jobs.

use super::*;
use crate::arith::integer::random::Random;
use crate::arith::kernel::Kernel;
use crate::params::{EmbeddingDegree, Range, Rho};
use crate::search::sweep::Options;
use crate::search::{Job, Shard, Triple, blocks::Plan};

struct Listed<'a>(&'a Job, Vec<(Triple, usize)>);

impl Collector for Listed<'_> {
    fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()> {
        self.1.push((found.to_triple(self.0), found.rho));
        ControlFlow::Continue(())
    }
}

fn list(job: &Job, route: Route, kernel: Kernel) -> Vec<(Triple, usize)> {
    let options = Options { extent: Extent::Ordered, route: Some(route), ..Options::default() };
    let plan = Plan::new(job, &job.range, Shard::WHOLE).unwrap();
    let (sweep, mut listed) =
        (Sweep::new(job, &plan, options, None, kernel), Listed(job, Vec::new()));
    assert!(sweep.block(&job.range.clone().into(), &mut listed, &Stop::default()).is_continue());
    listed.1
}

#[test]
fn every_route_lists_the_same_triples() {
    let (mut random, mut total) = (Random::new(32, 0), 0);
    for round in 0..120 {
        let pool: &[u32] = if round % 2 == 0 { &[3, 4, 6] } else { &[2, 3, 5, 6, 8, 10, 12, 15] };
        let degrees =
            [(); 2].map(|()| EmbeddingDegree::new(pool[random.index(pool.len())]).unwrap());
        let (start, width, rho) = [
            (2, 60, 240),
            (2, 400, 200),
            (1u64 << 9, 30_000, 140),
            (1 << 20, 1 << 18, 125),
            (1 << 33, 1 << 18, 130),
        ][round % 5];
        let start = start + random.index(start as usize * 2) as u64;
        let range = Range::new(start, start + width).unwrap();
        let rhos = [(); 2].map(|()| Rho::new(rho - random.index(50) as u64, 100).unwrap());
        let listed = Discriminant::between(1, [3, 20, 300][random.index(3)]);
        let [job, every] = [listed.clone(), vec![Discriminant::ALL]].map(|discriminants| {
            let job = Job::new(degrees, discriminants, rhos, range.clone()).unwrap();
            if round % 3 == 0 { job.with_max_cofactor(1 << (round % 11)).unwrap() } else { job }
        });
        let kernel = Kernel::available()[random.index(Kernel::available().len())];
        let expected = list(&job, Route::Discriminants, kernel);
        let mut all = list(&every, Route::Cofactors, kernel);
        assert_eq!(list(&job, Route::Cofactors, kernel), expected, "{job:?}");
        if job.is_quadratic() {
            assert_eq!(list(&job, Route::Pairs, kernel), expected, "{job:?}");
            assert_eq!(list(&every, Route::Pairs, kernel), all, "{job:?}");
        }
        all.retain(|(triple, _)| listed.contains(&triple.d));
        assert_eq!(all, expected, "{job:?}");
        total += expected.len();
    }
    assert!(total > 3000);
}

/// Windows around the r of two Barreto-Naehrig and two MNT curves.
#[test]
fn the_routes_agree_on_long_numbers() {
    for (k, bits) in [(12, 60), (12, 130), (6, 70), (6, 125)] {
        let is_prime = crate::arith::primes::is_prime;
        let seeds = (0u32..)
            .map(|i| (num_bigint::BigInt::from(1) << (bits / if k == 6 { 2 } else { 4 })) + i);
        let mut curves = seeds.map(|x| match k {
            6 => (4 * &x * &x - 2 * &x + 1, 4 * &x * &x + 1),
            _ => [18, 24].map(|c| (((36 * &x + 36) * &x + c) * &x + 6) * &x + 1).into(),
        });
        let (r, q) = curves.find(|(r, q)| is_prime(r) && is_prime(q)).unwrap();
        let range = format!("{r}-5000..{r}+5000").parse().unwrap();
        let d = Discriminant::of_square_free(3);
        let job = Job::new(
            [k.to_string().parse().unwrap()],
            [if k == 6 { Discriminant::ALL } else { d }],
            [Rho::ratio(21, 20)],
            range,
        )
        .unwrap();
        let options = |route| Options { route: Some(route), ..Options::default() };
        let plan = Plan::new(&job, &job.range, Shard::WHOLE).unwrap();
        for route in [Route::Cofactors, if k == 6 { Route::Pairs } else { Route::Discriminants }] {
            struct Fields(Vec<num_bigint::BigInt>);
            impl Collector for Fields {
                fn triple<T: Int>(&mut self, found: Found<T>) -> ControlFlow<()> {
                    self.0.push(found.q.to_signed_big());
                    ControlFlow::Continue(())
                }
            }
            let (sweep, mut fields) =
                (Sweep::new(&job, &plan, options(route), None, Kernel::SCALAR), Fields(Vec::new()));
            let _ = sweep.block(&job.range.clone().into(), &mut fields, &Stop::default());
            assert!(fields.0.contains(&q), "{route:?} at {r}");
        }
    }
}
