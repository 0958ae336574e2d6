//! Block forward substitution, with a route of its own for each diagonal block.
//!
//! Time and memory are the sums of those of the blocks, plus one product and O(n) words. Whatever
//! the blocks' routes prove, this proves.

use std::array::from_fn;

use ff_lanes::{Batch, LANES, LIMB_BITS, Lanes, LimbMatrix, with_field};
use matvec_core::engine::{Context, Cost, Draw, Inverse, Inversion, Route, Words};
use matvec_core::{Error, Method};

use crate::numeric::{Pivots, WAVE, check_lengths, negate_and_invert};
use crate::pattern::stored_terms;
use crate::ticker::Ticker;
use crate::{Block, BlockForm, Blocks, cost};

/// The heap of a generator of random words.
const DRAW_BYTES: usize = 1024;

/// A block triangular matrix with a route `R` for each block larger than 1 × 1.
pub struct Substitution<'a, R> {
    blocks: &'a Blocks<'a>,
    routes: Vec<R>,
    cost: Cost,
    /// The work of a solve outside the blocks' own routes.
    coupling_work: f64,
}

impl<'a, R: Route> Substitution<'a, R> {
    /// The heap that [`new`](Self::new) keeps, beyond what the routes allocate.
    pub fn bytes(form: &BlockForm) -> usize {
        form.blocks().filter(|block| block.len() > 1).count() * size_of::<R>()
    }

    /// Asks `route_for` for the route of each large block, in solving order.
    pub fn new(
        blocks: &'a Blocks<'a>,
        mut route_for: impl FnMut(&'a Block<'a>) -> Result<R, Error>,
    ) -> Result<Self, Error> {
        let (n, singles) = (blocks.form.order(), blocks.singles().count());
        let terms: usize = (0..n as u32).map(|row| stored_terms(blocks.matrix, row)).sum();
        let coupling_work = terms as f64 + cost::SOLVE_ROW * n as f64;
        let mut cost = Cost::default();
        cost.prime_bits = Batch::MAX_BITS;
        cost.determinant_work = cost::FACTOR_ROW * singles as f64;
        cost.invert_work = cost.determinant_work;
        cost.solve_work = coupling_work;
        cost.inverse_bytes = (singles + 2 * blocks.form.largest_block()) * Lanes::BYTES
            + blocks.large().len() * size_of::<Box<dyn Inverse>>()
            + size_of::<Sweep<'_>>();
        let mut routes = Vec::with_capacity(blocks.large().len());
        let (mut heaviest, mut scratch) = (0.0, WAVE.min(singles) * Lanes::BYTES);
        for block in blocks.large() {
            let route = route_for(block)?;
            let own = route.cost();
            if own.solve_work > heaviest {
                (heaviest, cost.prime_bits) = (own.solve_work, own.prime_bits);
            }
            cost.prime_twos = cost.prime_twos.max(own.prime_twos);
            cost.determinant_work += own.determinant_work + cost::BLOCK_SETUP;
            cost.invert_work += own.invert_work + cost::BLOCK_SETUP;
            cost.solve_work += own.solve_work + cost::BLOCK_SOLVE;
            cost.inverse_bytes = cost.inverse_bytes.saturating_add(own.inverse_bytes);
            // A block's inverse does not exist yet while it is being made.
            scratch = scratch.max(own.setup_bytes.saturating_sub(own.inverse_bytes));
            routes.push(route);
        }
        cost.setup_bytes = cost.inverse_bytes.saturating_add(scratch).saturating_add(DRAW_BYTES);
        Ok(Self { blocks, routes, cost, coupling_work })
    }

    /// Passes the entry of each 1 × 1 block through `pivots` to `keep`.
    fn admit_singles(
        &self,
        batch: &Batch,
        mut keep: impl FnMut(Lanes),
        context: &Context,
    ) -> Result<Pivots, Error> {
        let (mut pivots, mut ticker) =
            (Pivots::new(self.blocks.form.sign() < 0), Ticker::new(context));
        for (row, column) in self.blocks.singles() {
            let pivot = pivots.admit(entry(self.blocks.matrix, batch, row, column as u32), &[]);
            pivots.product = batch.mul(pivots.product, pivot);
            keep(pivot);
            ticker.tick(cost::FACTOR_ROW)?;
        }
        ticker.flush()?;
        Ok(pivots)
    }
}

/// One entry modulo each prime.
fn entry(matrix: &LimbMatrix, batch: &Batch, row: usize, column: u32) -> Lanes {
    with_field!(batch, |field| {
        let mut total = Lanes::ZERO;
        for plane in matrix.planes(row).rev() {
            let limb = plane.columns().binary_search(&column).map_or(0.0, |k| plane.limbs()[k]);
            let shifted = field.mul(total, field.splat((1u64 << LIMB_BITS) as f64));
            total = field.add(shifted, field.splat(limb));
        }
        total
    })
}

/// The same primes with a new stream of words. It is seeded from `draw` and not taken from the
/// run's context, so that it does not depend on what other threads do.
fn split(draw: &mut Draw) -> Draw {
    Draw { batch: draw.batch, words: Words::from_seed(draw.words.word()) }
}

impl<R: Route> Route for Substitution<'_, R> {
    /// That of the blocks' routes. A triangular matrix is its own elimination.
    fn method(&self) -> Method {
        self.routes.first().map_or(Method::Elimination, R::method)
    }

    fn cost(&self) -> Cost {
        self.cost
    }

    fn determinant(
        &self,
        mut draw: Draw,
        context: &Context,
    ) -> Result<[Option<u64>; LANES], Error> {
        let primes = draw.batch.primes();
        let mut product =
            self.admit_singles(&draw.batch, |_| (), context)?.determinants(&draw.batch);
        for route in &self.routes {
            if product == [Some(0); LANES] {
                break;
            }
            let factor = route.determinant(split(&mut draw), context)?;
            product = from_fn(|lane| match (product[lane], factor[lane]) {
                (Some(0), _) | (_, Some(0)) => Some(0),
                (a, b) => Some(primes[lane].mul(a?, b?)),
            });
        }
        Ok(product)
    }

    fn invert(&self, mut draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        let (blocks, batch) = (self.blocks, draw.batch);
        let mut reciprocals = Vec::with_capacity(blocks.singles().count());
        let pivots = self.admit_singles(&batch, |pivot| reciprocals.push(pivot), context)?;
        if let Some(failure) = pivots.failure() {
            return Ok(failure);
        }
        let wave = WAVE.min(reciprocals.len());
        negate_and_invert(&batch, &mut reciprocals, &mut vec![Lanes::ZERO; wave]);
        let mut inverses = Vec::with_capacity(self.routes.len());
        for route in &self.routes {
            match route.invert(split(&mut draw), context)? {
                Inversion::Ready(inverse) => inverses.push(inverse),
                failure => return Ok(failure),
            }
        }
        let scratch = vec![Lanes::ZERO; 2 * blocks.form.largest_block()];
        let work = self.coupling_work;
        Ok(Inversion::Ready(Box::new(Sweep {
            blocks,
            batch,
            reciprocals,
            inverses,
            scratch,
            work,
        })))
    }
}

/// The inverses of all the diagonal blocks.
struct Sweep<'a> {
    blocks: &'a Blocks<'a>,
    batch: Batch,
    /// −1/entry for each 1 × 1 block.
    reciprocals: Vec<Lanes>,
    inverses: Vec<Box<dyn Inverse + 'a>>,
    scratch: Vec<Lanes>,
    work: f64,
}

impl Inverse for Sweep<'_> {
    fn solve(&mut self, b: &[Lanes], x: &mut [Lanes], context: &Context) -> Result<bool, Error> {
        let (Blocks { matrix, form, .. }, batch) = (self.blocks, self.batch);
        check_lengths(form.order(), b, x)?;
        context.advance(self.work)?;
        // With zeros for the unknowns to come, a stored row yields just its part in earlier blocks.
        x.fill(Lanes::ZERO);
        let (mut reciprocals, mut inverses) = (self.reciprocals.iter(), self.inverses.iter_mut());
        with_field!(batch, |field| {
            for block in form.blocks() {
                let (rows, columns) = (&form.rows()[block.clone()], &form.columns()[block]);
                let products = matrix.times(&batch, x);
                if let (&[row], &[column]) = (rows, columns)
                    && let Some(&reciprocal) = reciprocals.next()
                {
                    let excess = field.sub(products.get(field, row as usize), b[row as usize]);
                    x[column as usize] = field.mul(excess, reciprocal);
                } else if let Some(inverse) = inverses.next() {
                    let (right, solution) = self.scratch[..2 * rows.len()].split_at_mut(rows.len());
                    for (right, &row) in right.iter_mut().zip(rows) {
                        *right = field.sub(b[row as usize], products.get(field, row as usize));
                    }
                    if !inverse.solve(right, solution, context)? {
                        return Ok(false);
                    }
                    columns.iter().zip(solution).for_each(|(&j, value)| x[j as usize] = *value);
                }
            }
            Ok(true)
        })
    }
}
