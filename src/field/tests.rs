//! Tests the field operations against their definitions, for small and for multi-word q.

use num_bigint::BigUint;

use super::*;
use crate::arith::integer::random::Random;
use crate::arith::modular::MEDIUM;

fn check_laws<F: Field>(field: &F, random: &mut Random) {
    let mut draw = || {
        field.element(&Vec::from_iter(
            (0..field.degree()).map(|_| random.below(field.characteristic())),
        ))
    };
    let non_square = (1..)
        .map(|_| draw())
        .find(|a| {
            powers::plain_power(field, a, &(field.size() >> 1u8)) == Ok(field.negated(&field.one()))
        })
        .unwrap();
    for a in (0..6).map(|_| draw()).filter(|a| !field.is_zero(a)) {
        assert!(field.mul(&a, &field.inverse(&a)) == field.one());
        assert!(Ok(field.frobenius(&a)) == powers::plain_power(field, &a, field.characteristic()));
        let n = field.size() * 5u8 / 7u8;
        assert!(powers::power(field, &a, &n) == powers::plain_power(field, &a, &n));
        let square = field.square(&a);
        assert!(
            field.square(&powers::sqrt(field, &square, &non_square).unwrap().unwrap()) == square
        );
        assert!(powers::sqrt(field, &field.mul(&square, &non_square), &non_square) == Ok(None));
        assert!(field.element(&field.coefficients(&a)) == a);
    }
}

#[test]
fn towers_obey_the_laws_of_a_field() {
    let mut random = Random::new(1, 0);
    for q in [BigUint::from(5u8), 97u8.into(), (BigUint::from(3u8) << 189u8) + 1u8] {
        let prime = PrimeField::<MEDIUM>::new(&q);
        check_laws(&prime, &mut random);
        for degree in [1, 2, 5] {
            let monic = |_| {
                Vec::from_iter(
                    (0..degree).map(|_| prime.of(&random.below(&q))).chain([prime.one()]),
                )
            };
            let f =
                (0..).map(monic).find(|f| irreducible::is_irreducible(&prime, f).unwrap()).unwrap();
            let middle = Extension::new(&prime, &f).unwrap();
            check_laws(&middle, &mut random);
            let candidates = (0..).map(|i| middle.add(&middle.generator(), &middle.numbered(i)));
            let xi = candidates
                .into_iter()
                .find(|xi| irreducible::binomial_is_irreducible(&middle, 2, xi))
                .unwrap();
            check_laws(
                &Extension::new(&middle, &[middle.negated(&xi), middle.zero(), middle.one()])
                    .unwrap(),
                &mut random,
            );
        }
    }
}

/// By Gauss's formula, F_5 has (5⁴ − 5²)/4 monic irreducible quartics and (5³ − 5)/3 cubics.
#[test]
fn the_irreducible_polynomials_are_as_many_as_gauss_says() {
    let field = PrimeField::<MEDIUM>::new(&5u8.into());
    for (degree, count) in [(3, 40), (4, 150)] {
        let monic = |n: u32| {
            Vec::from_iter(
                (0..degree).map(|i| field.of(&(n / 5u32.pow(i) % 5).into())).chain([field.one()]),
            )
        };
        assert_eq!(
            (0..5u32.pow(degree))
                .filter(|&n| irreducible::is_irreducible(&field, &monic(n)).unwrap())
                .count(),
            count
        );
    }
}

#[test]
fn every_long_loop_can_be_stopped() {
    use crate::runner::{Stopped, when_stopped};
    let field = PrimeField::<MEDIUM>::new(&97u8.into());
    let [one, four, n] = [1u8, 4, 50].map(BigUint::from);
    let (one, four) = (field.of(&one), field.of(&four));
    let f = vec![field.negated(&four), field.zero(), one];
    let outcomes = when_stopped(|| {
        [
            powers::plain_power(&field, &four, &n).err(),
            powers::power(&field, &four, &n).err(),
            Extension::new(&field, &f).err(),
            polynomial::gcd(&field, f.clone(), vec![one, one]).err(),
            polynomial::root::root(&field, f.clone(), crate::arith::kernel::Kernel::SCALAR).err(),
        ]
    });
    assert_eq!(outcomes, [Some(Stopped); 5]);
}
