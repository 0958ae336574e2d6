//! Berlekamp and Massey's algorithm over an extension.

use matvec_core::Error;
use matvec_core::engine::Context;

use super::{Element, Extension, ONE, ZERO};
use crate::generator::Generator;
use crate::packed::Words;

/// From so many terms on, a sequence over F_p itself is faster by divide and conquer, as measured.
const SUBQUADRATIC_TERMS: usize = 2500;

/// The monic f of least degree with Σⱼ fⱼ·sᵢ₊ⱼ = 0 for all i, constant term first.
pub(crate) fn recurrence(
    field: &Extension,
    sequence: &[Element],
    context: &Context,
) -> Result<Vec<Element>, Error> {
    let is_in_base = |term: &Element| term[0] < field.prime.get() && term[1..] == ZERO[1..];
    let mut reversed = match sequence.len() >= SUBQUADRATIC_TERMS && sequence.iter().all(is_in_base)
    {
        true => by_halves(field, sequence, context)?,
        false => term_by_term(field, sequence, context)?,
    };
    reversed.reverse();
    Ok(reversed)
}

fn term_by_term(
    field: &Extension,
    sequence: &[Element],
    context: &Context,
) -> Result<Vec<Element>, Error> {
    // `previous` is the recurrence before the last growth, which was `since` steps ago.
    let (mut current, mut previous, mut since, mut reciprocal) =
        (vec![ONE], vec![ONE], 0, field.negative(&ONE));
    for step in 0..sequence.len() {
        context.advance(0.0)?;
        since += 1;
        let discrepancy = field.dot(&ZERO, current.iter().zip(sequence[..=step].iter().rev()));
        if discrepancy == ZERO {
            continue;
        }
        let (degree, factor) = (current.len() - 1, field.mul(&discrepancy, &reciprocal));
        let before = (2 * degree <= step).then(|| current.clone());
        let length = current.len().max(step + 2 - degree);
        current.reserve_exact(length - current.len());
        current.resize(length, ZERO);
        field.add_scaled(&factor, &previous, &mut current[since..]);
        if let Some(before) = before {
            (previous, since, reciprocal) =
                (before, 0, field.negative(&field.inverse(&discrepancy)));
        }
    }
    Ok(current)
}

/// Of the two rows of a basis of approximants, it is the lower whose f has a constant term.
fn by_halves(
    field: &Extension,
    sequence: &[Element],
    context: &Context,
) -> Result<Vec<Element>, Error> {
    let (prime, unlucky) = (field.prime, || Error::Unlucky("the recurrence"));
    let terms = sequence.iter().map(|term| [term[0]]).collect();
    let generator =
        Generator::new(&Words::<1>(prime), terms, false, context)?.ok_or_else(unlucky)?;
    let coefficient = |row, power| generator.coefficient(row, power).next().map_or(0, |[own]| own);
    let rows = (0..2)
        .filter_map(|row| Some((generator.degrees[row], row, prime.inverse(coefficient(row, 0))?)));
    let (degree, row, scale) = rows.min().ok_or_else(unlucky)?;
    Ok((0..=degree)
        .map(|power| field.constant(prime.mul(coefficient(row, power), scale)))
        .collect())
}

#[cfg(test)]
mod tests {
    use ff_lanes::Prime;
    use matvec_core::Options;

    use super::*;

    #[test]
    fn both_methods_agree() {
        let context = &Context::new(&Options::new().seed(1)).unwrap();
        for (p, order, zeros) in [(2, 70, 0), (3, 150, 40), (65521, 99, 3), ((1 << 61) - 1, 0, 90)]
        {
            let (field, words) =
                (Extension::new(Prime::new(p).unwrap(), 0.0), &mut context.words());
            let mut random = || field.constant(words.residue(field.prime));
            let f = Vec::from_iter((0..order).map(|_| random()));
            let mut sequence =
                Vec::from_iter((0..zeros).map(|_| ZERO).chain((0..=order).map(|_| random())));
            for _ in 0..order + zeros + 9 {
                sequence.push(field.dot(&ZERO, f.iter().zip(sequence.iter().rev())));
            }
            assert_eq!(
                by_halves(&field, &sequence, context).unwrap(),
                term_by_term(&field, &sequence, context).unwrap()
            );
        }
    }
}
