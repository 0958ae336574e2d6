//! Cauchy and Vandermonde systems by Lagrange's interpolation, behind the [`Route`] seam.
//!
//! Entry i of N·z is a scale times the value at node i of a polynomial. That has the coefficients z
//! for a Vandermonde matrix, and is Σ zⱼ·Π(t − yₖ) over k ≠ j for a Cauchy matrix. So the
//! determinant is a product of differences, and a solve is an interpolation: O(n²) operations in
//! O(n) words.

use ff_lanes::{Batch, LANES, Lanes, with_field};
use matvec_core::engine::{Context, Cost, Draw, Inverse, Inversion, Route};
use matvec_core::{BigInt, Error, Method};

use super::{Kind, Nodes};

pub(crate) struct Interpolation<'a>(&'a Nodes<BigInt>);

/// Points, each with the product of its differences from the others.
struct Points {
    points: Vec<Lanes>,
    weights: Vec<Lanes>,
    /// Π (tᵢ − tⱼ) over j < i.
    determinant: Lanes,
}

impl Points {
    fn new(points: Vec<Lanes>, batch: &Batch, context: &Context) -> Result<Self, Error> {
        let (mut weights, mut determinant) = (vec![Lanes::ONE; points.len()], Lanes::ONE);
        for (j, &other) in points.iter().enumerate() {
            context.advance(5.0 * points.len() as f64)?;
            // So far it has its differences from the earlier points.
            let own = weights[j];
            determinant = batch.mul(determinant, own);
            with_field!(batch, |field| for (weight, &point) in weights.iter_mut().zip(&points) {
                *weight = field.mul(*weight, field.sub(point, other));
            });
            weights[j] = own;
        }
        Ok(Self { points, weights, determinant })
    }
}

/// The matrix modulo a batch.
struct Lagrange {
    batch: Batch,
    /// The weights include the scales, and are inverted before a solve.
    rows: Points,
    columns: Option<Points>,
    determinant: Lanes,
    /// The lanes in which a node has no residue.
    unlucky: [bool; LANES],
}

impl<'a> Interpolation<'a> {
    pub(crate) fn new(nodes: &'a Nodes<BigInt>) -> Self {
        Self(nodes)
    }

    fn modulo(&self, batch: Batch, context: &Context) -> Result<Lagrange, Error> {
        let Nodes { columns: n, mut scales, mut x, kind } =
            self.0.map(|value| batch.from_big(value));
        let (mut columns, mut unlucky) = (None, [false; LANES]);
        match kind {
            Kind::Cauchy { y } => columns = Some(Points::new(y, &batch, context)?),
            Kind::Vandermonde { q } => {
                unlucky = batch.product(&q).zeros();
                (1..n).for_each(|_| batch.scale_each(&q, &mut scales));
                x.iter_mut().zip(q).for_each(|(x, q)| *x = batch.mul(*x, batch.inverse(q)));
            }
        }
        let mut rows = Points::new(x, &batch, context)?;
        batch.scale_each(&scales, &mut rows.weights);
        // At the points y, the polynomials of the columns are a diagonal matrix of their weights.
        let of_columns = columns.as_ref().map_or(Lanes::ONE, |columns| match n / 2 % 2 {
            0 => columns.determinant,
            _ => -columns.determinant,
        });
        let determinant = batch.product(&[batch.product(&scales), rows.determinant, of_columns]);
        Ok(Lagrange { batch, rows, columns, determinant, unlucky })
    }
}

impl Route for Interpolation<'_> {
    fn method(&self) -> Method {
        Method::Structured
    }

    fn cost(&self) -> Cost {
        let (n, mut cost) = (self.0.columns as f64, Cost::default());
        cost.prime_bits = Batch::MAX_BITS;
        cost.determinant_work = n * (10.0 * n + 1000.0);
        (cost.invert_work, cost.solve_work) = (n * (10.0 * n + 3000.0), 10.0 * n * n);
        cost.inverse_bytes = 6 * (self.0.columns + 8) * Lanes::BYTES;
        cost.setup_bytes = cost.inverse_bytes;
        cost
    }

    fn determinant(&self, draw: Draw, context: &Context) -> Result<[Option<u64>; LANES], Error> {
        let Lagrange { batch, determinant, unlucky, .. } = self.modulo(draw.batch, context)?;
        Ok(std::array::from_fn(|lane| (!unlucky[lane]).then(|| batch.residue(&determinant, lane))))
    }

    fn invert(&self, draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        let mut found = self.modulo(draw.batch, context)?;
        if found.determinant.is_zero() && !found.unlucky.contains(&true) {
            return Ok(Inversion::Singular);
        } else if found.determinant.zeros().contains(&true) || found.unlucky.contains(&true) {
            return Ok(Inversion::Unlucky);
        }
        let all =
            found.columns.iter_mut().chain([&mut found.rows]).flat_map(|own| &mut own.weights);
        all.for_each(|weight| *weight = draw.batch.inverse(*weight));
        Ok(Inversion::Ready(Box::new(found)))
    }
}

impl Inverse for Lagrange {
    fn solve(&mut self, b: &[Lanes], x: &mut [Lanes], context: &Context) -> Result<bool, Error> {
        let (Self { batch, rows, columns, .. }, n) = (&*self, b.len());
        // Over the points so far, leading term first: Π (t − tᵢ), and Lagrange's sum.
        let (mut product, mut sum) = (vec![Lanes::ZERO; n + 1], vec![Lanes::ZERO; n]);
        product[0] = Lanes::ONE;
        for (i, &point) in rows.points.iter().enumerate() {
            context.advance(10.0 * n as f64)?;
            let term = batch.mul(b[i], rows.weights[i]);
            with_field!(batch, |field| for k in (0..=i).rev() {
                let shifted =
                    if k == 0 { sum[0] } else { field.mul_add(-point, sum[k - 1], sum[k]) };
                sum[k] = field.mul_add(term, product[k], shifted);
                product[k + 1] = field.mul_add(-point, product[k], product[k + 1]);
            });
        }
        let Some(Points { points, weights, .. }) = columns else {
            x.iter_mut().zip(sum.iter().rev()).for_each(|(x, &coefficient)| *x = coefficient);
            return Ok(true);
        };
        x.fill(Lanes::ZERO);
        with_field!(batch, |field| for &coefficient in &sum {
            for (x, &point) in x.iter_mut().zip(points) {
                *x = field.mul_add(*x, point, coefficient);
            }
        });
        batch.scale_each(weights, x);
        Ok(true)
    }
}
