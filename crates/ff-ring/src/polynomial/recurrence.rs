//! The shortest linear recurrence of a sequence over a field: LinearRecurrence, Theorems 19 and 20
//! of Liu, Nguyen and Yang.

use ff_lanes::Prime;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::{Factors, SigmaSearch};
use crate::Ring;
use crate::packed::InWords;

/// From so many terms on, a sequence over F_p is faster by divide and conquer, as measured.
pub(crate) const SUBQUADRATIC_TERMS: usize = 2500;

/// Returns [`Ring::minimal_polynomial`] by the Berlekamp-Massey algorithm, in quadratic time.
pub(crate) fn berlekamp_massey<R: Ring + ?Sized>(
    field: &R,
    mut sequence: Vec<R::Element>,
    context: &Context,
) -> Result<Vec<R::Element>, Error> {
    let terms = sequence.len();
    sequence.reverse();
    // Both recurrences have their leading coefficient first. The previous one is that before the
    // last growth, which was `since` steps ago at a discrepancy of −1/`scale`.
    let mut current = vec![field.one()];
    let mut previous = vec![field.one()];
    let mut since = 0;
    let mut scale = field.neg(&field.one());
    for step in 0..terms {
        context.advance(0.0)?;
        since += 1;
        let discrepancy = field.dot(&current, &sequence[terms - 1 - step..][..current.len()]);
        if field.is_zero(&discrepancy) {
            continue;
        }
        let degree = current.len() - 1;
        let before = (2 * degree <= step).then(|| current.clone());
        let length = current.len().max(step + 2 - degree);
        current.reserve_exact(length - current.len());
        current.resize(length, R::Element::default());
        let factor = field.mul(&discrepancy, &scale);
        field.add_scaled(&factor, &previous, &mut current[since..][..previous.len()]);
        if let Some(before) = before {
            let inverse = field.inverse(&discrepancy).ok_or(Error::Unlucky("the recurrence"))?;
            (previous, since, scale) = (before, 0, field.neg(&inverse));
        }
    }
    current.reverse();
    Ok(current)
}

/// Returns the same from a σ-basis. Of its two rows, the answer is the lower whose f has a constant
/// term.
pub(crate) fn by_sigma_basis(
    prime: Prime,
    sequence: Vec<u64>,
    context: &Context,
) -> Result<Vec<u64>, Error> {
    let unlucky = || Error::Unlucky("the recurrence");
    let packed = &InWords::<1>(prime);
    let product = |factors: Factors<'_, _>| Ok(factors.by_karatsuba(packed, 2));
    let search = SigmaSearch { max_length: |_| usize::MAX, ..SigmaSearch::new(packed, &product) };
    let terms = sequence.into_iter().map(|term| [term]).collect();
    let basis = search.run(terms, context)?.ok_or_else(unlucky)?;
    let coefficient = |row, power| basis.coefficient(row, power).next().map_or(0, |[own]| own);
    let rows = (0..2)
        .filter_map(|row| Some((basis.degrees[row], row, prime.inverse(coefficient(row, 0))?)));
    let (degree, row, scale) = rows.min().ok_or_else(unlucky)?;
    Ok((0..=degree).rev().map(|power| prime.mul(coefficient(row, power), scale)).collect())
}

#[cfg(test)]
mod tests {
    use matvec_core::Options;

    use super::*;

    #[test]
    fn both_methods_agree() {
        let context = &Context::new(&Options::new().seed(1)).unwrap();
        for (p, order, zeros) in [(2, 70, 0), (3, 150, 40), (65521, 99, 3), ((1 << 61) - 1, 0, 90)]
        {
            let prime = Prime::new(p).unwrap();
            let words = &mut context.words();
            let f = Vec::from_iter((0..order).map(|_| prime.random(words)));
            let mut sequence = vec![0; zeros];
            sequence.extend((0..=order).map(|_| prime.random(words)));
            for _ in 0..order + zeros + 9 {
                sequence.push(prime.dot(&f, &sequence[sequence.len() - order..]));
            }
            assert_eq!(
                by_sigma_basis(prime, sequence.clone(), context).unwrap(),
                berlekamp_massey(&prime, sequence, context).unwrap()
            );
        }
    }
}
