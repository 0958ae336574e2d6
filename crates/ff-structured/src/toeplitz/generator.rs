//! Displacement generators modulo a batch: their compression, and their products with triangular
//! Toeplitz matrices. Each operation on r pairs takes O(r²·n) operations or O(r) transforms.

use ff_lanes::{Batch, LANES, Lanes, Transform};
use matvec_core::engine::Context;
use matvec_core::{BigInt, Error};

use super::{Pair, ToeplitzLike, Vectors};

pub(crate) struct Generator {
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) pairs: Vec<Pair<Lanes>>,
}

fn unit(length: usize, place: usize) -> Vec<Lanes> {
    (0..length).map(|i| if i == place { Lanes::ONE } else { Lanes::ZERO }).collect()
}

/// The first `count` entries of L(`column`)·`x`.
pub(super) fn lower(
    transform: &Transform,
    column: &[Lanes],
    x: &[Lanes],
    count: usize,
) -> Vec<Lanes> {
    let [column, x] = [column, x].map(|vector| &vector[..count.min(vector.len())]);
    let length = (column.len() + x.len() - 1).max(count).next_power_of_two();
    let [column, x] = [column, x].map(|vector| transform.forward(vector, 1, length));
    let product = transform.multiply_in_place(column, &x);
    drop(x);
    transform.inverse(product)[..count].to_vec()
}

/// L(`column`)ᵀ·`x`. A Toeplitz matrix is its own transpose turned by half a circle.
fn upper(transform: &Transform, column: &[Lanes], x: &[Lanes]) -> Vec<Lanes> {
    let mut y = lower(transform, column, &Vec::from_iter(x.iter().rev().copied()), x.len());
    y.reverse();
    y
}

impl Generator {
    /// That of the leading `rows` × `columns` of `t`.
    pub(crate) fn leading(
        t: &ToeplitzLike<BigInt>,
        (rows, columns): (usize, usize),
        batch: &Batch,
    ) -> Self {
        let mut pairs = t.map(|x| batch.from_big(x)).into_pairs(Lanes::ZERO, Lanes::ONE);
        for [g, h] in &mut pairs {
            g.truncate(rows);
            h.truncate(columns);
        }
        Self { rows, columns, pairs }
    }

    pub(super) fn into_matrix(self) -> ToeplitzLike<Lanes> {
        ToeplitzLike { rows: self.rows, columns: self.columns, vectors: Vectors::Pairs(self.pairs) }
    }

    pub(super) fn transpose(&mut self) {
        self.pairs.iter_mut().for_each(|pair| pair.reverse());
        (self.rows, self.columns) = (self.columns, self.rows);
    }

    /// Leaves as many nonzero pairs in each lane as its displacement has rank, and drops those that
    /// are zero in all: Proposition 13.11 of Pan.
    pub(super) fn compress(&mut self, batch: &Batch) {
        for _ in 0..2 {
            self.make_independent(batch);
            self.transpose();
        }
    }

    /// Makes the nonzero vectors g of each lane independent, by elimination with that lane's own
    /// pivots. What is taken from one g is made up for in another h.
    fn make_independent(&mut self, batch: &Batch) {
        for k in 0..self.pairs.len() {
            let Some(([g, h], later)) = self.pairs[k..].split_first_mut() else { continue };
            let places: [_; LANES] =
                std::array::from_fn(|lane| g.iter().position(|x| x.lane(lane) != 0.0));
            let at_pivots = |vector: &[Lanes]| {
                let mut values = Lanes::ZERO;
                for (lane, place) in places.iter().enumerate() {
                    place.iter().for_each(|&i| values.copy_lane(lane, vector[i]));
                }
                values
            };
            let reciprocal = batch.inverse(at_pivots(g));
            batch.scale(Lanes::indicator(places.map(|place| place.is_some())), h);
            for [other_g, other_h] in later {
                let factor = batch.mul(at_pivots(other_g), reciprocal);
                batch.add_scaled(-factor, g, other_g);
                batch.add_scaled(factor, other_h, h);
            }
        }
        self.pairs.retain(|pair| !pair.iter().any(|vector| vector.iter().all(|x| x.is_zero())));
    }

    /// The lanes in which the matrix is zero.
    pub(super) fn zeros(mut self, batch: &Batch) -> [bool; LANES] {
        self.compress(batch);
        let all = || self.pairs.iter().flatten().flatten();
        std::array::from_fn(|lane| all().all(|x| x.lane(lane) == 0.0))
    }

    /// Brings a matrix that is not empty to the form (first column, e₀), (e₀, rest of the first
    /// row), and then the fewest pairs for the displacement elsewhere.
    pub(super) fn normalise(&mut self, batch: &Batch) {
        let [mut column, mut row] = [self.rows, self.columns].map(|n| vec![Lanes::ZERO; n]);
        for [g, h] in &mut self.pairs {
            batch.add_scaled(std::mem::take(&mut h[0]), g, &mut column);
            batch.add_scaled(std::mem::take(&mut g[0]), h, &mut row);
        }
        self.compress(batch);
        self.pairs.splice(..0, [[column, unit(self.columns, 0)], [unit(self.rows, 0), row]]);
    }

    /// T ← U·T for U = L(`u`)ᵀ, which adds one pair in the first row and one other.
    ///
    /// The new displacement is U times the old plus (U·Z − Z·U)·T·Zᵀ, and that commutator is
    /// e₀·(u₁, u₂, …, 0) in its first row less (0, …, u₂, u₁)ᵀ in its last column.
    pub(super) fn multiply_by_upper(
        &mut self,
        u: &[Lanes],
        transform: &Transform,
        context: &Context,
    ) -> Result<(), Error> {
        let Self { rows, columns, .. } = *self;
        // Z·Tᵀ·x.
        let shifted_image = |x: Vec<Lanes>| {
            let mut image = vec![Lanes::ZERO; columns];
            for [g, h] in &self.pairs {
                context.advance(0.0)?;
                let term = lower(transform, h, &upper(transform, g, &x), columns);
                transform.batch().add_scaled(Lanes::ONE, &term[..columns - 1], &mut image[1..]);
            }
            Ok::<_, Error>(image)
        };
        let first = shifted_image([&u[1..], &[Lanes::ZERO]].concat())?;
        let last = shifted_image(unit(rows, rows - 1))?;
        // U keeps a g that is zero below its first entry, so such a pair stays in the first row.
        self.pairs.iter_mut().for_each(|[g, _]| *g = upper(transform, u, g));
        let column = (0..rows).map(|i| if i == 0 { Lanes::ZERO } else { -u[rows - i] }).collect();
        self.pairs.extend([[unit(rows, 0), first], [column, last]]);
        Ok(())
    }
}
