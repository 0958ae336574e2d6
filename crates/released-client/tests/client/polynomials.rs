//! Computes with polynomials.
//!
//! Never edit this file to suit a change.

use linspace_poly::{Polynomial, gcd, lcm, pade, resultant, shortest_recurrence};

use crate::{Outcome, exact, spell};

#[test]
fn two_polynomials_have_a_gcd_an_lcm_and_a_resultant() -> Outcome {
    let f = Polynomial::new([-1, 0, 1])?;
    let g = Polynomial::new([1, 2, 1])?;
    assert_eq!(spell(gcd(&f, &g, &exact())?.value.coefficients()), "1 1");
    assert_eq!(spell(lcm(&f, &g, &exact())?.value.coefficients()), "-1 -1 1 1");
    assert_eq!(resultant(&f, &Polynomial::new([-2, 1])?, &exact())?.value.to_string(), "3");
    Ok(())
}

#[test]
fn a_sequence_has_an_approximant_and_a_recurrence() -> Outcome {
    let fibonacci = [1, 1, 2, 3, 5, 8];
    let approximant = pade(fibonacci, (0, 2), &exact())?.value;
    assert_eq!(spell(approximant.numerator.coefficients()), "1");
    assert_eq!(spell(approximant.denominator.coefficients()), "1 -1 -1");
    assert_eq!(spell(shortest_recurrence(fibonacci, &exact())?.value.coefficients()), "-1 -1 1");
    Ok(())
}
