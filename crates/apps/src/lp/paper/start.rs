//! A perfectly centred starting point, at the scale of the data.
//!
//! Newton's method does not see how rows and columns are scaled, so scaling matters only here and
//! in the norm of a residual. Logarithms of scales are fitted to those of the entries by least
//! squares.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use verified_float::real::{self, Real};

use super::form::{Form, Place};
use super::newton::Iterate;

const SWEEPS: usize = 8;

/// The point, and log₂ of the size that each row of A has there.
pub(super) fn start(form: &Form<'_>, b: &[Real], c: &[Real], bits: usize) -> (Iterate, Vec<f64>) {
    let (mut rows, quantities) = scales(form);
    let mut columns = Vec::with_capacity(form.columns);
    for (place, &scale) in form.places.iter().zip(&quantities) {
        match place {
            Place::Fixed => {}
            Place::Above(_) | Place::Below(_) => columns.push(scale),
            Place::Free(_) | Place::Boxed(..) => columns.extend([scale; 2]),
        }
    }
    let largest = |values: &[Real], scale: &dyn Fn(usize) -> f64| {
        let nonzero = values.iter().enumerate().filter(|entry| !real::is_zero(entry.1));
        nonzero.map(|(k, value)| real::log2(value) + scale(k)).reduce(f64::max)
    };
    let primal = largest(&b[..form.constraints], &|i| -rows[i]).unwrap_or(0.0);
    let dual = largest(c, &|k| columns[k]).unwrap_or(0.0);

    let power = |log2: f64| real::from_integer(IBig::ONE, bits) << log2.round() as isize;
    let mut x = Vec::from_iter(columns.iter().map(|scale| power(scale + primal)));
    rows.iter_mut().for_each(|size| *size += primal);
    for place in &form.places {
        if let Place::Boxed(k, row) = *place {
            x[k] = x[k].clone().min(b[row].clone() >> 1);
            x[k + 1] = &b[row] - &x[k];
            rows.push(real::log2(&b[row]));
        }
    }
    x.push(power(0.0));
    let product = power(primal + dual);
    let s = x.iter().map(|x| &product / x).collect();
    (Iterate { x, y: vec![Real::ZERO; form.rows], s }, rows)
}

/// r and q such that each log₂|Bᵢⱼ| + qⱼ is near rᵢ.
fn scales(form: &Form<'_>) -> (Vec<f64>, Vec<f64>) {
    let (mut rows, mut quantities) = (vec![0.0; form.constraints], vec![0.0; form.places.len()]);
    let lengths = |i| {
        let terms = form.row(i).filter(|term| !matches!(form.places[term.0], Place::Fixed));
        terms.map(|(j, a)| (j, a.bit_len() as f64))
    };
    let mean = |(sum, count): (f64, f64)| sum / count.max(1.0);
    for _ in 0..SWEEPS {
        let mut totals = vec![(0.0, 0.0); quantities.len()];
        for (i, row) in rows.iter_mut().enumerate() {
            let add = |(sum, count), (j, length): (usize, f64)| {
                (sum + length + quantities[j], count + 1.0)
            };
            *row = mean(lengths(i).fold((0.0, 0.0), add));
            for (j, length) in lengths(i) {
                totals[j] = (totals[j].0 + *row - length, totals[j].1 + 1.0);
            }
        }
        quantities = totals.into_iter().map(mean).collect();
    }
    (rows, quantities)
}
