//! The Hilbert class polynomial Π (X − j) modulo q, from the polynomial of Weber's invariant.
//!
//! A power of the invariant is, up to a power of 2 and a sign, a root x of (x − 16)³ = j·x. With
//! x = 16·(1 + u) and j = 256·J, that becomes u³ = J·(1 + u). Each step below turns a polynomial
//! into one whose roots are the images of its roots under some map. All steps are identities over
//! the integers with 2 inverted, and so hold modulo every odd q.

use super::invariant::Invariant;
use crate::field::polynomial::{add_at, product, subtract_at};
use crate::field::{Field, Ring};
use crate::runner::{Stoppable, interruption_point};

type Polynomial<F> = Vec<<F as Ring>::Element>;

/// Returns the monic Hilbert class polynomial, given the class polynomial f of Weber's invariant.
pub(super) fn from_weber<F: Field>(
    field: &F,
    invariant: Invariant,
    mut f: Polynomial<F>,
) -> Stoppable<Polynomial<F>> {
    let exponent = 24 / (invariant.power * invariant.cubing);
    for _ in 0..exponent.trailing_zeros() {
        interruption_point()?;
        f = with_roots_squared(field, &f);
    }
    if exponent.is_multiple_of(3) {
        f = with_roots_cubed(field, &f);
    }
    // The roots are now the 24th powers of Weber's function, divided by 2^twos.
    let twos = (invariant.halvings * exponent / 2) as u32;
    let power_of_two =
        |exponent: u32| (0..exponent).fold(field.one(), |power, _| field.double(&power));
    let to_one_plus_u = match invariant.d % 4 {
        1 => power_of_two(twos - 4),
        2 => field.negated(&power_of_two(twos - 4)),
        // For D ≡ 3 (mod 4), Weber's function is evaluated at forms of discriminant −4D, but j at
        // forms of discriminant −D. Then x is 2^12 divided by the 24th power, so invert the roots
        // by reversing f.
        _ => {
            f.reverse();
            field.mul(&power_of_two(8), &field.inverse(&power_of_two(twos)))
        }
    };
    let of_u = with_roots_minus_one(field, with_roots_scaled(field, f, &to_one_plus_u))?;
    let of_j = if invariant.d % 8 == 3 {
        from_all_three_roots(field, of_u)
    } else {
        from_one_root(field, &of_u)?
    };
    let f = with_roots_scaled(field, of_j, &power_of_two(8));
    let over_leading = field.inverse(&f[f.len() - 1]);
    Ok(f.iter().map(|c| field.mul(c, &over_leading)).collect())
}

/// Returns A, B, … with f(X) = A(X^N) + X·B(X^N) + ….
fn interleaved<E: Clone, const N: usize>(f: &[E]) -> [Vec<E>; N] {
    std::array::from_fn(|first| f.iter().skip(first).step_by(N).cloned().collect())
}

/// Graeffe's method: with f(X) = A(X²) + X·B(X²), the result is A² − X·B².
fn with_roots_squared<F: Field>(field: &F, f: &[F::Element]) -> Polynomial<F> {
    let [a, b] = interleaved(f);
    let mut squared = vec![field.zero(); f.len()];
    add_at(field, &mut squared, 0, &product(field, &a, &a));
    subtract_at(field, &mut squared, 1, &product(field, &b, &b));
    squared
}

/// With f(X) = A(X³) + X·B(X³) + X²·C(X³), the result is A³ + X·(B³ − 3ABC) + X²·C³.
fn with_roots_cubed<F: Field>(field: &F, f: &[F::Element]) -> Polynomial<F> {
    let [a, b, c] = interleaved(f);
    let of_three = |x: &[_], y: &[_], z: &[_]| product(field, &product(field, x, y), z);
    let mut cubed = vec![field.zero(); f.len()];
    for (shift, part) in [&a, &b, &c].into_iter().enumerate() {
        add_at(field, &mut cubed, shift, &of_three(part, part, part));
    }
    let mixed = of_three(&a, &b, &c);
    (0..3).for_each(|_| subtract_at(field, &mut cubed, 1, &mixed));
    cubed
}

fn with_roots_scaled<F: Field>(
    field: &F,
    mut f: Polynomial<F>,
    factor: &F::Element,
) -> Polynomial<F> {
    let mut power = field.one();
    for c in f.iter_mut().rev() {
        *c = field.mul(c, &power);
        power = field.mul(&power, factor);
    }
    f
}

/// Returns f(X + 1), by repeated synthetic division by X − 1.
fn with_roots_minus_one<F: Field>(field: &F, mut f: Polynomial<F>) -> Stoppable<Polynomial<F>> {
    for done in 0..f.len() {
        interruption_point()?;
        for i in (done..f.len() - 1).rev() {
            let (lower, upper) = f.split_at_mut(i + 1);
            field.add_to(&mut lower[i], &upper[0]);
        }
    }
    Ok(f)
}

/// Returns the polynomial H in J, when the roots of f include all three u for each J. Then
/// f(u) = Σ H_i·u^(3i)·(1 + u)^(h−i), where h is the degree of H, so the leading coefficient of f
/// is H_h. Removing that term leaves a multiple of 1 + u, and the quotient has the same form with
/// h − 1 for h.
fn from_all_three_roots<F: Field>(field: &F, mut f: Polynomial<F>) -> Polynomial<F> {
    let mut from_the_top = Vec::new();
    while let Some(top) = f.pop() {
        from_the_top.push(top);
        // Divide by 1 + u from the constant term up. The quotient has degree 3(h − 1), so the two
        // highest remaining coefficients are not needed.
        f.truncate(f.len().saturating_sub(2));
        for i in 1..f.len() {
            let (lower, upper) = f.split_at_mut(i);
            field.subtract_from(&mut upper[0], &lower[i - 1]);
        }
    }
    from_the_top.reverse();
    from_the_top
}

/// Returns the polynomial in J, when f has one root u for each J. It is a resultant: the product of
/// f over the three roots of u³ = J·(1 + u). Reduce f to A + B·u + C·u², where A, B and C are
/// polynomials in J. The product is then the determinant of multiplication by f, whose columns are
/// (A, B, C), (JC, A + JC, B) and (JB, JB + JC, A + JC).
fn from_one_root<F: Field>(field: &F, f: &[F::Element]) -> Stoppable<Polynomial<F>> {
    // The term uⁿ gives A, B and C a degree of at most n/2.
    let zero = vec![field.zero(); f.len() / 2 + 2];
    let times_j = |a: &[F::Element]| [&zero[..1], &a[..a.len() - 1]].concat();
    let sum = |mut a: Polynomial<F>, b: &[F::Element]| {
        add_at(field, &mut a, 0, b);
        a
    };
    let times_u = |[a, b, c]: [Polynomial<F>; 3]| {
        let jc = times_j(&c);
        [jc.clone(), sum(a, &jc), b]
    };
    let mut first = [zero.clone(), zero.clone(), zero.clone()];
    for coefficient in f.iter().rev() {
        interruption_point()?;
        first = times_u(first);
        field.add_to(&mut first[0][0], coefficient);
    }
    let second = times_u(first.clone());
    let third = times_u(second.clone());
    let mut determinant = vec![field.zero(); f.len()];
    for (i, entry) in first.iter().enumerate() {
        let (next, last) = ((i + 1) % 3, (i + 2) % 3);
        let mut minor = product(field, &second[next], &third[last]);
        subtract_at(field, &mut minor, 0, &product(field, &second[last], &third[next]));
        add_at(field, &mut determinant, 0, &product(field, entry, &minor));
    }
    Ok(determinant)
}
