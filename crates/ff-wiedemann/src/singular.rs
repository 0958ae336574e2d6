//! Rank, kernel and solutions of a matrix of any shape over F_p, in linear space: the results of
//! Theorems 3 and 4 of Kaltofen and Saunders, "On Wiedemann's Method of Solving Sparse Linear
//! Systems". Blocks are tried first. What they leave open is settled over an extension K.
//!
//! There B = D·Nᵀ·E·N for random diagonals D and E, which cost less than Toeplitz matrices. Let N
//! have rank r. By the Cauchy-Binet formula, the principal minors of Nᵀ·E·N on the first 1, …, r
//! columns of a basis are nonzero polynomials in E. Then the characteristic polynomial of B is a
//! power of x times a g of degree r, whose constant term and discriminant are nonzero polynomials
//! in D, as in Wiedemann's lemma. So B has the kernel of N, g(B) vanishes on its range, and a
//! random projection shows all of g, except with a chance below 6·(r + 1)²/|K|. What it shows never
//! has a higher degree than r.

use std::cell::Cell;

use ff_ring::Ring;
use ff_ring::extension::{Element, Extension, ZERO};
use matvec_core::engine::MAX_ATTEMPTS;
use matvec_core::{Error, Transposable};

use crate::block;
use crate::scalar::{BlackBox, RowScaled, wiedemann};
use crate::view::View;

/// An attempt fails once in 2 to this power: for a result that is not checked, and for one that is.
const SURE: f64 = 72.0;
const CHECKED: f64 = 3.0;
/// The most kernel vectors that one attempt over an extension gives.
const VECTORS_PER_ATTEMPT: usize = 16;
/// Blocks miss by bad luck now and then, above all in small fields. They are tried so often before
/// the extension, which takes tens of times as long as each.
const BLOCK_ATTEMPTS: usize = 12;

/// What a system has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solved {
    /// A solution, uniformly random among all.
    Solution(Vec<u64>),
    /// None, as this u with uᵀA = 0 and uᵀb ≠ 0 shows.
    Inconsistent(Vec<u64>),
}

/// Returns the rank of a view of `a`. It is never too high, and the chance that it is too low is
/// counted in the run.
pub fn rank(view: &View<'_>, a: &dyn Transposable) -> Result<usize, Error> {
    let columns = view.columns.len();
    let most = view.rows.len().min(columns);
    if most == 0 {
        return Ok(0);
    }
    let (mut rank, mut known) = (0, 0);
    for misses in 0..BLOCK_ATTEMPTS {
        let is_within_reach = Cell::new(false);
        let wants = |least: usize, width: usize| {
            is_within_reach.set(least.max(rank) + width >= columns);
            least.max(rank) < most && least.max(rank) + known < columns && is_within_reach.get()
        };
        match block::search_again(view, misses, &wants)? {
            Some(found) => {
                (rank, known) = (rank.max(found.least_rank), known.max(found.pivots.len()))
            }
            None => continue,
        }
        if rank == most || rank + known >= columns || !is_within_reach.get() {
            break;
        }
    }
    let log2_allowed = view.context.take_failure_share();
    // One attempt is enough unless the largest extension is too small for a huge matrix.
    let mut log2_failure = 0.0;
    while rank < most && rank + known < columns {
        if log2_failure <= log2_allowed {
            view.context.add_failure(log2_failure);
            break;
        }
        let b = ScaledGram::new(view, a, SURE.max(1.0 - log2_allowed))?;
        rank = rank.max(b.rank());
        log2_failure += b.log2_failure;
    }
    Ok(rank)
}

/// A lower bound on the rank of a view, from blocks alone.
pub fn least_rank(view: &View<'_>) -> Result<usize, Error> {
    Ok(block::search(view, None, &|_, _| false)?.map_or(0, |found| found.least_rank))
}

/// A lower bound on the rank of a view of `a` that is as a rule the rank.
pub(crate) fn likely_rank(view: &View<'_>, a: &dyn Transposable) -> Result<usize, Error> {
    match least_rank(view)? {
        full if full == view.rows.len().min(view.columns.len()) => Ok(full),
        least => Ok(ScaledGram::new(view, a, CHECKED)?.rank().max(least)),
    }
}

/// Passes up to `limit` vectors of a basis of the kernel to `sink`, proven. Each comes with a
/// column where it is not zero and all later ones are, and that column is then taken out of the
/// view.
pub fn kernel_basis(
    view: &mut View<'_>,
    a: &dyn Transposable,
    mut limit: usize,
    sink: &mut dyn FnMut(usize, Vec<u64>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut least_rank, mut fruitless, mut misses) = (0, 0, 0);
    while limit > 0 && view.columns.len() > least_rank {
        let (columns, mut pivots) = (view.columns.len(), Vec::new());
        let mut deliver = |pivot: usize, vector| {
            pivots.push(pivot as u32);
            if pivots.len() > limit { Ok(()) } else { sink(pivot, vector) }
        };
        if misses >= BLOCK_ATTEMPTS {
            let b = ScaledGram::new(view, a, CHECKED)?;
            least_rank = least_rank.max(b.rank());
            b.kernel_vectors(columns - least_rank)?
                .into_iter()
                .try_for_each(|(pivot, vector)| deliver(pivot, vector))?;
            fruitless = if pivots.is_empty() { fruitless + 1 } else { 0 };
        } else if let Some(found) = block::search_again(view, misses, &|rank, _| rank < columns)? {
            least_rank = least_rank.max(found.least_rank);
            found
                .pivots
                .iter()
                .enumerate()
                .try_for_each(|(k, &pivot)| deliver(pivot, (found.vector)(k)))?;
        }
        if fruitless == MAX_ATTEMPTS {
            return Err(Error::Unlucky("the kernel"));
        }
        misses += usize::from(pivots.is_empty());
        limit = limit.saturating_sub(pivots.len());
        view.columns.retain(|column| !pivots.contains(column));
    }
    Ok(())
}

/// A solution of N·x = `c` for a view of all of `a`, or a combination of the rows of N that shows
/// there to be none. Either is checked. The solution is uniform unless an event of 2⁻⁷⁰ has
/// happened.
pub fn solve_any(view: &View<'_>, a: &dyn Transposable, c: &[u64]) -> Result<Solved, Error> {
    let (n, prime) = (view.columns.len(), view.prime);
    let found = block::search(view, Some(c), &|rank, width| rank + width > n)?;
    if let Some(found) = found.filter(|found| {
        found.least_rank + found.pivots.len() > n && found.pivots.first() == Some(&n)
    }) {
        let (mut sum, mut words) = (vec![0; n], view.context.words());
        for k in 0..found.pivots.len() {
            let vector = (found.vector)(k);
            let factor = prime
                .inverse(vector[n])
                .map_or_else(|| words.residue(prime), |scale| prime.sub(0, scale));
            sum.iter_mut()
                .zip(vector)
                .for_each(|(sum, entry)| *sum = prime.add(*sum, prime.mul(factor, entry)));
        }
        return Ok(Solved::Solution(sum));
    }
    for _ in 0..MAX_ATTEMPTS {
        if let Some(solved) = ScaledGram::new(view, a, SURE)?.solve(c)? {
            return Ok(solved);
        }
    }
    Err(Error::Unlucky("a singular system"))
}

/// The matrix B = D·Nᵀ·E·N with its polynomial g. The diagonals are zero outside the view.
struct ScaledGram<'a> {
    view: &'a View<'a>,
    a: &'a dyn Transposable,
    field: Extension,
    column_scales: Vec<Element>,
    row_scales: Vec<Element>,
    g: Vec<Element>,
    log2_failure: f64,
}

/// The black box is the symmetric matrix Nᵀ·E·N, without D.
impl BlackBox<Extension> for &ScaledGram<'_> {
    fn order(&self) -> usize {
        self.a.shape().1
    }

    fn degree_bound(&self) -> usize {
        self.view.rows.len().min(self.view.columns.len()) + 1
    }

    fn is_symmetric(&self) -> bool {
        true
    }

    fn apply(&mut self, x: &[Element], y: &mut [Element]) -> Result<(), Error> {
        self.weighted(self.view.apply(&self.field, x)?).map(|image| y.copy_from_slice(&image))
    }
}

impl<'a> ScaledGram<'a> {
    fn new(view: &'a View<'a>, a: &'a dyn Transposable, failure_bits: f64) -> Result<Self, Error> {
        view.reserve_vectors(4, 11)?;
        let most = view.rows.len().min(view.columns.len());
        let log2_bad = (6.0 * (most as f64 + 1.0).powi(2)).log2();
        let field = Extension::new(view.prime, log2_bad + failure_bits);
        let (log2_failure, (column_scales, row_scales, g)) =
            (log2_bad + field.log2_chance(), Default::default());
        let mut b = Self { view, a, field, column_scales, row_scales, g, log2_failure };
        (b.column_scales, b.row_scales) =
            (b.random(&view.columns, a.shape().1), b.random(&view.rows, a.shape().0));

        let context = view.context;
        context.expect("sequence", most as f64);
        b.g = wiedemann(&b.field, &mut &b, Some(&b.column_scales), &mut context.words(), context)?;
        b.g.drain(..b.g.iter().take_while(|&&coefficient| coefficient == ZERO).count());
        Ok(b)
    }

    fn rank(&self) -> usize {
        self.g.len() - 1
    }

    /// A vector of this `length` that is random at the `live` positions.
    fn random(&self, live: &[u32], length: usize) -> Vec<Element> {
        let (mut vector, mut words) = (vec![ZERO; length], self.view.context.words());
        live.iter().for_each(|&k| vector[k as usize] = self.field.random(&mut words));
        vector
    }

    /// Nᵀ·E·y.
    fn weighted(&self, mut y: Vec<Element>) -> Result<Vec<Element>, Error> {
        self.field.scale_each(&self.row_scales, &mut y);
        self.view.apply_transposed(self.a, &self.field, &y)
    }

    /// D·Nᵀ·E·y.
    fn lift(&self, y: Vec<Element>) -> Result<Vec<Element>, Error> {
        let mut x = self.weighted(y)?;
        self.field.scale_each(&self.column_scales, &mut x);
        Ok(x)
    }

    /// Returns B as a black box.
    fn scaled(&self) -> RowScaled<'_, Extension, &Self> {
        RowScaled { ring: &self.field, diagonal: &self.column_scales, a: self }
    }

    /// Up to `count` independent vectors of the kernel, each with its pivot, from the coordinates
    /// of g(B)·z. Over a small field a few of those may depend on the others.
    fn kernel_vectors(&self, count: usize) -> Result<Vec<(usize, Vec<u64>)>, Error> {
        let (view, field, prime, count) =
            (self.view, &self.field, self.view.prime, count.min(VECTORS_PER_ATTEMPT));
        let mut found: Vec<(usize, Vec<u64>)> = Vec::new();
        for _ in 0..count.div_ceil(field.degree) {
            let z = self.random(&view.columns, self.a.shape().1);
            let x = self.scaled().evaluate(&self.g, &z)?;
            let image = view.apply(field, &x)?;
            if view.rows.iter().any(|&row| image[row as usize] != ZERO) {
                break;
            }
            for index in 0..field.degree {
                let mut vector = field.coordinates(&x, index);
                for (pivot, earlier) in &found {
                    let factor =
                        prime.mul(vector[*pivot], prime.inverse(earlier[*pivot]).unwrap_or(0));
                    vector
                        .iter_mut()
                        .zip(earlier)
                        .for_each(|(own, &other)| *own = prime.sub(*own, prime.mul(factor, other)));
                }
                found.extend(
                    vector.iter().rposition(|&entry| entry != 0).map(|pivot| (pivot, vector)),
                );
                if found.len() == count {
                    return Ok(found);
                }
            }
        }
        Ok(found)
    }

    /// x = z + B⁻¹·D·Nᵀ·E·(c − N·z) has a uniform part in the kernel, and a residual r with
    /// Nᵀ·E·r = 0. If r is not zero, a coordinate of E·r is as a rule the proof.
    fn solve(&self, c: &[u64]) -> Result<Option<Solved>, Error> {
        let (view, field, prime) = (self.view, &self.field, self.view.prime);
        let minus = field.constant(prime.get() - 1);
        let residual = |x: &[Element]| {
            let mut residual = Vec::from_iter(c.iter().map(|&entry| field.constant(entry)));
            view.apply(field, x)
                .map(|image| (field.add_scaled(&minus, &image, &mut residual), residual).1)
        };
        let mut x = self.random(&view.columns, view.columns.len());
        let correction = self.scaled().solve(&self.g, &self.lift(residual(&x)?)?)?;
        field.add_scaled(&field.constant(1), &correction, &mut x);
        let mut u = residual(&x)?;
        if u.iter().all(|&entry| entry == ZERO) {
            return Ok(Some(Solved::Solution(field.coordinates(&x, 0))));
        }
        field.scale_each(&self.row_scales, &mut u);
        if view.apply_transposed(self.a, field, &u)?.iter().any(|&entry| entry != ZERO) {
            return Ok(None);
        }
        let separates = |u: &Vec<u64>| {
            prime.reduce_wide(u.iter().zip(c).fold(0, |sum, (&u, &c)| prime.accumulate(sum, u, c)))
                != 0
        };
        Ok((0..field.degree)
            .map(|index| field.coordinates(&u, index))
            .find(separates)
            .map(Solved::Inconsistent))
    }
}
