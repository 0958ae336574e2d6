//! The inverse and the determinant of a square matrix modulo one prime, by dense elimination.
//!
//! The inverse is the right half of the reduced echelon form of [N I], in about n³ multiply-adds.
//! The determinant takes a third of that. Both use all the threads of the run.

use ff_lanes::{LANES, LimbMatrix, Prime};
use matvec_core::engine::{Context, Cost, Draw, Inversion, Route};
use matvec_core::{Error, Method};

use super::{DenseEchelon, Packing, with_packing};

/// The largest size of prime whose products take one multiplication of doubles.
pub const FLOAT_PRIME_BITS: u32 = 22;

/// The work of loading an entry, and of reducing it at each level of the recursion.
const ENTRY_WORK: f64 = 12.0;

/// A square integer matrix that is eliminated as a dense one.
///
/// As a [`Route`] it gives determinants only, for one prime of a batch after another.
#[derive(Clone, Copy)]
pub struct DenseSquare<'a> {
    matrix: &'a LimbMatrix,
    threads: usize,
}

impl<'a> DenseSquare<'a> {
    /// Returns the view of a square `matrix` for a run with this `context`.
    pub fn new(matrix: &'a LimbMatrix, context: &Context) -> Self {
        Self { matrix, threads: context.threads() }
    }

    /// Returns the work of all threads, and the heap, of [`Self::for_inverse_rows`] modulo a prime
    /// of so many `bits`.
    pub fn inverse_cost(&self, bits: u32) -> (f64, usize) {
        self.elimination_cost(bits, 2 * self.matrix.rows(), 1.0)
    }

    /// Returns the work and the heap for rows of this `width` and `cubes` times n³ multiply-adds.
    fn elimination_cost(&self, bits: u32, width: usize, cubes: f64) -> (f64, usize) {
        fn of<P: Packing>(packing: P, n: usize, width: usize, threads: usize) -> (f64, usize) {
            let block = P::BLOCK_ROWS.min(n);
            (packing.term_work(), DenseEchelon::new(packing, width).bytes(n, block, threads))
        }
        // Every prime of one size has the same packing.
        let sample = Prime::new(if bits <= FLOAT_PRIME_BITS { 3 } else { (1 << 61) - 1 });
        let n = self.matrix.rows();
        let (term, bytes) = sample.map_or((0.0, 0), |prime| {
            with_packing!(prime, |packing| of(packing, n, width, self.threads))
        });
        let work = cubes * term * (n as f64).powi(3) + ENTRY_WORK * n as f64 * width as f64;
        (work, bytes + 32 * n)
    }

    /// Shows `visit` each row of the inverse modulo `prime`, with its index. Returns `false`, and
    /// shows none, if there is no inverse.
    pub fn for_inverse_rows(
        &self,
        prime: Prime,
        context: &Context,
        visit: &mut dyn FnMut(usize, &[u64]),
    ) -> Result<bool, Error> {
        let n = self.matrix.rows();
        with_packing!(prime, |packing| {
            let Some(mut echelon) = self.eliminate(packing, 2 * n, context)? else {
                return Ok(false);
            };
            echelon.substitute_back(context)?;
            let rows = echelon.panels.iter().flat_map(|panel| panel.chunks(echelon.stride));
            let mut residues = vec![0; n];
            for (row, pivot) in rows.zip(&echelon.pivots) {
                residues.iter_mut().zip(n..).for_each(|(own, j)| *own = packing.get(row, j));
                visit(pivot.column, &residues);
            }
        });
        Ok(true)
    }

    fn determinant_modulo(&self, prime: Prime, context: &Context) -> Result<u64, Error> {
        let n = self.matrix.rows();
        let pivots = with_packing!(prime, |packing| {
            self.eliminate(packing, n, context)?.map(|echelon| echelon.pivots)
        });
        let Some(mut pivots) = pivots else { return Ok(0) };
        let mut product = pivots.iter().fold(1, |product, pivot| prime.mul(product, pivot.value));
        for k in 0..n {
            while pivots[k].column != k {
                let place = pivots[k].column;
                pivots.swap(k, place);
                product = prime.sub(0, product);
            }
        }
        Ok(product)
    }

    /// Returns an echelon form of the first `width` columns of [N I], unless N is singular.
    fn eliminate<P: Packing>(
        &self,
        packing: P,
        width: usize,
        context: &Context,
    ) -> Result<Option<DenseEchelon<P>>, Error> {
        let n = self.matrix.rows();
        let (mut echelon, mut entries) = (DenseEchelon::new(packing, width), Vec::new());
        for top in (0..n).step_by(P::BLOCK_ROWS) {
            let height = P::BLOCK_ROWS.min(n - top);
            let mut block = vec![P::Word::default(); height * echelon.stride];
            for (i, row) in (top..).zip(block.chunks_mut(echelon.stride)) {
                self.matrix.set_to_row_mod(i, packing.prime(), &mut entries);
                packing.load(row, &entries);
                if n + i < width {
                    packing.set(row, n + i, 1);
                }
            }
            echelon.add(block, context)?;
            if echelon.pivots.iter().filter(|pivot| pivot.column < n).count() < top + height {
                return Ok(None);
            }
            context.advance(echelon.work(top, height).min(self.cost().determinant_work))?;
        }
        Ok(Some(echelon))
    }
}

impl Route for DenseSquare<'_> {
    fn method(&self) -> Method {
        Method::Elimination
    }

    fn cost(&self) -> Cost {
        let (work, bytes) = self.elimination_cost(FLOAT_PRIME_BITS, self.matrix.rows(), 1.0 / 3.0);
        let mut cost = Cost::default();
        cost.prime_bits = FLOAT_PRIME_BITS;
        cost.determinant_work = LANES as f64 * work;
        cost.setup_bytes = bytes;
        cost.is_parallel = true;
        cost
    }

    fn determinant(&self, draw: Draw, context: &Context) -> Result<[Option<u64>; LANES], Error> {
        let mut found = [None; LANES];
        for (residue, prime) in found.iter_mut().zip(draw.batch.primes()) {
            *residue = Some(self.determinant_modulo(prime, context)?);
        }
        Ok(found)
    }

    fn invert(&self, _: Draw, _: &Context) -> Result<Inversion<'_>, Error> {
        Err(Error::Invalid("the elimination was prepared for determinants only".into()))
    }
}
