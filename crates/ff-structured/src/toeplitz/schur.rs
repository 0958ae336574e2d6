//! The recursive Schur decomposition of a Toeplitz-like matrix, on its generator alone.
//!
//! Read the rows of G and H as the coefficients of two vectors of polynomials. The first pivot is
//! d = g₀·h₀ᵀ, and with the projection P = h₀ᵀ·g₀/d its Schur complement has the generator
//! G·(I − P + x·P)/x and H·(I − Pᵀ + x·Pᵀ)/x, which is no longer. So k pivots depend on k rows, and
//! act as one r × r matrix of polynomials on each side. The leading half of them is found first and
//! applied by transforms, then the other half: O(r²·n·log n·(r + log n)) operations in all.
//!
//! Such a matrix has r²·k entries, so pivots are taken in blocks of about n/2r, and memory is
//! O(r·n).

use ff_lanes::{Batch, LANES, Lanes, Spectrum, Transform, with_field};
use matvec_core::Error;
use matvec_core::engine::Context;

use super::Generator;
use super::product::transform_work;

/// So many pivots are taken one by one.
const LEAF: usize = 32;

/// For G and for H, rows of r entries or matrices of r², lowest power first.
type Sides = [Vec<Lanes>; 2];

/// What is left when no pivot is, or the next one is zero in every live lane.
pub(super) struct Eliminated {
    pub(super) pivots: usize,
    pub(super) product: Lanes,
    /// The lanes in which no pivot was zero. The others hold nothing of use.
    pub(super) live: [bool; LANES],
    pub(super) complement: Generator,
    /// The inverse of the leading square of those pivots, if it was wanted.
    pub(super) inverse: Option<Generator>,
}

fn block_length(order: usize, r: usize) -> usize {
    1 << (order / (2 * r)).max(LEAF).min(order.next_power_of_two()).ilog2()
}

/// The work of eliminating a matrix of this `order` with r pairs.
pub(super) fn work(order: usize, r: usize) -> f64 {
    let (block, pairs) = (block_length(order, r), r as f64);
    let levels = f64::from((block / LEAF).max(1).ilog2() + 2);
    let level = pairs * (6.0 * pairs + 4.0) * transform_work(block) / block as f64;
    let leaf = 1000.0 + 8.0 * LEAF as f64 * pairs * (pairs + 1.0);
    order as f64 * (leaf + levels * (level + 4.0 * pairs.powi(3)))
}

/// Its heap, with the generator and the result, where a spectrum has so many `parts`.
pub(super) fn bytes((rows, columns): (usize, usize), r: usize, parts: usize) -> usize {
    let block = block_length(rows.min(columns), r) + 2;
    // The generator and the inverse, in two layouts one after the other; then the spectra of two
    // halves and of their product, beside the matrices that they come from and go to.
    let lanes = r * (2 * (rows + columns) + rows.max(columns) + 8)
        + r * block * (r * (4 * parts + 3) + 4 * parts + 4);
    lanes * Lanes::BYTES
}

/// Takes pivots down the diagonal of a matrix whose generator is [normal](Generator::normalise).
///
/// The inverse is minus the Schur complement in [T I; I 0]. The normal form has h = e₀ in pair 0
/// and g = e₀ in pair 1, so the generator of that matrix has just one more nonzero row on each
/// side.
pub(super) fn eliminate(
    Generator { rows, columns, pairs }: Generator,
    wants_inverse: bool,
    transform: &Transform,
    context: &Context,
) -> Result<Eliminated, Error> {
    let (r, order) = (pairs.len(), rows.min(columns));
    let (g, h): (Vec<_>, Vec<_>) = pairs.into_iter().map(|[g, h]| (g, h)).unzip();
    let mut sides = [g, h].map(by_rows);
    let mut borders = [0, 1].map(|side| {
        let mut border = Vec::with_capacity(if wants_inverse { (order + 1) * r } else { r });
        border.extend((0..r).map(|k| if k == side { Lanes::ONE } else { Lanes::ZERO }));
        border
    });
    let (product, live, pivot_work) = (Lanes::ONE, [true; LANES], work(order, r) / order as f64);
    let mut schur = Schur { r, transform, product, live, pivot_work, context };

    let (mut pivots, block) = (0, block_length(order, r));
    while pivots < order {
        let wanted = block.min(order - pivots);
        let (taken, steps) = schur.take(sides.each_ref().map(|side| &side[..wanted * r]))?;
        pivots += taken;
        for ((side, border), step) in sides.iter_mut().zip(&mut borders).zip(steps) {
            let step = transform.forward(&step, r * r, 2 * block);
            schur.apply(&step, block, side)?;
            side.drain(..taken * r);
            if wants_inverse {
                border.resize((pivots + 1) * r, Lanes::ZERO);
                schur.apply(&step, block, border)?;
            }
        }
        if taken < wanted {
            break;
        }
    }

    let generator = |[g, h]: Sides, rows: usize, columns: usize| {
        let (g, h) = (by_columns(g, r, rows), by_columns(h, r, columns));
        Generator { rows, columns, pairs: g.into_iter().zip(h).map(|(g, h)| [g, h]).collect() }
    };
    let complement = generator(sides, rows - pivots, columns - pivots);
    borders[0].iter_mut().for_each(|x| *x = -*x);
    let inverse = wants_inverse.then(|| generator(borders, pivots, pivots));
    Ok(Eliminated { pivots, product: schur.product, live: schur.live, complement, inverse })
}

fn by_rows(columns: Vec<Vec<Lanes>>) -> Vec<Lanes> {
    let r = columns.len();
    (0..columns[0].len() * r).map(|place| columns[place % r][place / r]).collect()
}

fn by_columns(rows: Vec<Lanes>, r: usize, count: usize) -> Vec<Vec<Lanes>> {
    (0..r).map(|k| (0..count).map(|i| rows[i * r + k]).collect()).collect()
}

struct Schur<'a> {
    r: usize,
    transform: &'a Transform,
    product: Lanes,
    live: [bool; LANES],
    pivot_work: f64,
    context: &'a Context,
}

impl Schur<'_> {
    /// Takes a pivot for each of the leading rows given, or stops short. Returns how many, k, and
    /// for each side the k + 1 coefficients of their matrix.
    fn take(&mut self, sides: [&[Lanes]; 2]) -> Result<(usize, Sides), Error> {
        let Self { r, transform, .. } = *self;
        let count = sides[0].len() / r;
        if count <= LEAF {
            self.context.advance(count as f64 * self.pivot_work)?;
            return Ok(self.take_singly(sides.map(<[Lanes]>::to_vec)));
        }
        let length = count.next_power_of_two();
        let half = length / 2;
        let (taken, first) = self.take(sides.map(|side| &side[..half * r]))?;
        if taken < half {
            return Ok((taken, first));
        }
        let first =
            first.map(|step| (step[..r * r].to_vec(), transform.forward(&step, r * r, length)));
        // What wraps around falls on the first half, which is not wanted.
        let rest = [0, 1].map(|k| {
            let rows = transform.forward(sides[k], r, length);
            transform.inverse(transform.multiply(&rows, &first[k].1, r))[half * r..count * r]
                .to_vec()
        });
        let (more, [second_g, second_h]) = self.take([&rest[0], &rest[1]])?;
        let [first_g, first_h] = first;
        let both = [(first_g, second_g), (first_h, second_h)];
        Ok((half + more, both.map(|(first, second)| self.compose(first, second, length))))
    }

    /// The product of a matrix of degree `length`/2, given by its constant term and its spectrum,
    /// and a `second` of at most that degree.
    fn compose(
        &self,
        (constant, first): (Vec<Lanes>, Spectrum),
        second: Vec<Lanes>,
        length: usize,
    ) -> Vec<Lanes> {
        let (r, transform, batch) = (self.r, self.transform, self.transform.batch());
        let spectrum = transform.multiply(&first, &transform.forward(&second, r * r, length), r);
        drop(first);
        let cyclic = transform.inverse(spectrum);
        // The highest term may have wrapped around onto the constant one, which is known.
        let mut product = Vec::with_capacity((length + 1) * r * r);
        product.resize(r * r, Lanes::ZERO);
        batch.add_matrix_products((r, r, r), &constant, &second[..r * r], &mut product);
        product.extend_from_slice(&cyclic[r * r..]);
        (0..r * r).for_each(|k| product.push(batch.sub(cyclic[k], product[k])));
        product.truncate(length / 2 * r * r + second.len());
        product
    }

    /// [`take`](Self::take), by one pivot after another.
    fn take_singly(&mut self, mut sides: Sides) -> (usize, Sides) {
        let (r, batch) = (self.r, self.transform.batch());
        let count = sides[0].len() / r;
        let mut steps = [0, 1].map(|_| {
            let mut step = Vec::with_capacity((count + 1) * r * r);
            step.extend((0..r * r).map(|k| Lanes::indicator([k / r == k % r; LANES])));
            step
        });
        let (mut firsts, mut direction) = (vec![Lanes::ZERO; 2 * r], vec![Lanes::ZERO; r]);
        for taken in 0..count {
            let (g, h) = firsts.split_at_mut(r);
            g.copy_from_slice(&sides[0][taken * r..][..r]);
            h.copy_from_slice(&sides[1][taken * r..][..r]);
            let pivot = batch.dot(g, h);
            let live = std::array::from_fn(|lane| self.live[lane] && pivot.lane(lane) != 0.0);
            if live == [false; LANES] {
                return (taken, steps);
            }
            (self.live, self.product) = (live, batch.mul(self.product, pivot));
            let reciprocal = batch.inverse(pivot);
            for (k, (own, other)) in [(&*g, &*h), (&*h, &*g)].into_iter().enumerate() {
                direction.copy_from_slice(own);
                batch.scale(reciprocal, &mut direction);
                shift_along(batch, other, &direction, &mut sides[k][taken * r..], 1);
                steps[k].resize((taken + 2) * r * r, Lanes::ZERO);
                shift_along(batch, other, &direction, &mut steps[k], r);
            }
        }
        (count, steps)
    }

    /// Multiplies `rows` in place by a matrix of degree at most `block`, and keeps their number.
    fn apply(&self, step: &Spectrum, block: usize, rows: &mut [Lanes]) -> Result<(), Error> {
        let (transform, size) = (self.transform, block * self.r);
        for start in (0..rows.len()).step_by(size).rev() {
            self.context.advance(0.0)?;
            let (from, end) = (start.saturating_sub(size), rows.len().min(start + size));
            let window = transform.forward(&rows[from..end], self.r, 2 * block);
            let product = transform.inverse(transform.multiply(&window, step, self.r));
            rows[start..end].copy_from_slice(&product[start - from..end - from]);
        }
        Ok(())
    }
}

/// Multiplies a matrix of polynomials, of so many rows in `height`, by I + (x −
/// 1)·`test`ᵀ·`direction`.
fn shift_along(
    batch: &Batch,
    test: &[Lanes],
    direction: &[Lanes],
    coefficients: &mut [Lanes],
    height: usize,
) {
    let r = test.len();
    with_field!(batch, |field| for first in 0..height {
        let mut before = Lanes::ZERO;
        for row in coefficients[first * r..].chunks_mut(height * r) {
            let row = &mut row[..r];
            let component = field.dot(
                Lanes::ZERO,
                r,
                #[inline(always)]
                |k| (row[k], test[k]),
            );
            let change = field.sub(before, component);
            for (entry, &direction) in row.iter_mut().zip(direction) {
                *entry = field.mul_add(change, direction, *entry);
            }
            before = component;
        }
    });
}
