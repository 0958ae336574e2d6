//! The characteristic polynomial over F_p, in linear space and for every prime.
//!
//! It is f·h for a factor f of the minimal polynomial, and h has a degree m that is often small.
//! Chistov's identity gives its first m coefficients with no division: by Cramer's rule
//! 1/det(I − x·A) = Πₖ [(I − x·Aₖ)⁻¹]ₖₖ, over the leading squares Aₖ. That takes m·n products.

use ff_lanes::Prime;
use ff_ring::packed::Packed;
use ff_ring::polynomial::{product, series_inverse};
use ff_ring::with_packed;
use matvec_core::engine::{Context, square_order};
use matvec_core::{Answer, Error, Method, Operator, Options};

use crate::square::minimal_factor;
use crate::view::View;
use crate::workers::WorkerGroups;

/// det(x·I − A), constant term first, proven.
pub fn characteristic_polynomial(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    square_order(a)?;
    let context = &Context::new(options)?;
    let polynomial = characteristic_of(&View::new(a, prime, context)?)?;
    Ok(context.conclude(Method::Wiedemann)?.with(polynomial))
}

/// Returns the characteristic polynomial of a view of a square operator.
pub fn characteristic_of(view: &View<'_>) -> Result<Vec<u64>, Error> {
    let n = view.columns.len();
    let prime = view.prime;
    // Highest coefficient first, a monic polynomial is a series with the constant term one.
    let mut f = minimal_factor(view, 8.0)?.0;
    f.reverse();
    let terms = n + 2 - f.len();
    let reciprocal = with_packed!(prime, |packed| reciprocal(packed, view, terms))?;
    let mut polynomial =
        product(prime, &f, &series_inverse(&prime, &product(prime, &reciprocal, &f, terms)), n + 1);
    polynomial.reverse();
    Ok(polynomial)
}

/// So many `terms` of 1/det(I − x·A), with a leading square in each element of a row.
fn reciprocal<P: Packed<Ring = Prime>>(
    packed: &P,
    view: &View<'_>,
    terms: usize,
) -> Result<Vec<u64>, Error> {
    let (n, w, prime, context) = (view.columns.len(), P::WIDTH, view.prime, view.context);
    view.reserve((2 * n + terms) * size_of::<P::Row>() + 128 * n + view.product_bytes())?;
    let (scales, mut total) = (view.reciprocals(), vec![1]);
    context.expect("characteristic polynomial", n as f64);
    for first in (0..n).step_by(w).take_while(|_| terms > 1) {
        let end = n.min(first + w);
        let (mut x, mut y, mut series) =
            (vec![P::ZERO; n], vec![P::ZERO; n], Vec::with_capacity(terms));
        (first..end).for_each(|k| packed.set(&mut x[k], k - first, 1));
        while series.len() < terms && !x.iter().rev().all(|row| packed.is_zero(row)) {
            series.push(
                packed.row(|lane| x.get(first + lane).map_or(0, |row| packed.get(row, lane))),
            );
            WorkerGroups::all(context).apply(packed, view.a, &x, &mut y)?;
            y[end..].fill(P::ZERO);
            (first..end)
                .for_each(|k| (0..k - first).for_each(|lane| packed.set(&mut y[k], lane, 0)));
            for (row, &scale) in y.chunks_mut(1).zip(&scales) {
                packed.add_scaled(scale, &[std::mem::replace(&mut row[0], P::ZERO)], row);
            }
            std::mem::swap(&mut x, &mut y);
            context.advance(0.0)?;
        }
        for lane in 0..end - first {
            total = product(
                prime,
                &total,
                &Vec::from_iter(series.iter().map(|row| packed.get(row, lane))),
                terms,
            );
        }
        context.advance(w as f64)?;
    }
    total.resize(terms, 0);
    Ok(total)
}
