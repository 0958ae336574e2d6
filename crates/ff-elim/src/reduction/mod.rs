//! Elimination modulo one prime, for a matrix of any shape, rank and density.
//!
//! A dense matrix goes to dense elimination. A sparse one is split into its [connected
//! components](direct_sum). Each loses its [structural pivots](peel), which need no arithmetic.
//! What is left is their [Schur complement](schur). That is
//! [spanned](span) by dense elimination, of its rows or of random combinations of them, or else it
//! is eliminated as a sparse matrix. Neither price is known beforehand, since one depends on the
//! rank and the other on the fill, so the two take turns with growing allowances. The sparse
//! one begins only if the pattern shows that the complement is sparse.

mod black_box;
mod direct_sum;
mod form;
mod integers;
mod peel;
mod schur;
mod span;

use ff_lanes::{LimbMatrix, Prime};
use matvec_core::Error;
use matvec_core::engine::{Context, PROOF_WORK};

pub use self::black_box::SchurComplement;
use self::direct_sum::Split;
pub use self::form::Reduction;
use self::form::Rest;
pub use self::integers::UnitPivots;
use self::peel::{peel, peel_bytes};
use self::schur::{Numbering, Schur};
use self::span::{Span, Vectors};
use crate::dense::{Packing, Pivot, with_packing};
use crate::echelon::{Echelon, PivotRule, Rows, SparseRow};

/// A matrix with no more entries is eliminated as a sparse one at once.
const FEW_ENTRIES: usize = 2000;
/// A matrix is dense if it has an entry in one of so many places.
const DENSE_SHARE: usize = 12;
/// The work of one operation of a sparse elimination.
const OPERATION_WORK: f64 = 8.0;
/// Dense elimination has so much work for each entry before the sparse one is first tried.
const FIRST_TURN: f64 = 1500.0;
/// A Schur complement with no more rows, or no more columns, is spanned in a few passes.
const FEW_LINES: usize = 64;
/// Where a sparse elimination goes first, it has so many operations for each entry.
const LITTLE_FILL: f64 = 16.0;
/// In each turn the allowances grow by this factor, and the sparse one is smaller by as much.
const TURN_GROWTH: f64 = 4.0;

/// What is wanted of an elimination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The rank alone.
    Rank,
    /// The rows and the columns of a largest nonsingular square.
    Basis,
    /// The free columns, and vectors of the kernel.
    Kernel,
    /// The columns outside the column rank profile, their vectors of the kernel, and a basis.
    Profile,
    /// The determinant of a square matrix, and the solutions for its borders. The work may end
    /// with too low a rank as soon as the matrix is seen to be singular.
    Square,
}

/// A matrix modulo a prime, with further columns for right-hand sides, which are its *borders*.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    matrix: &'a LimbMatrix,
    prime: Prime,
    borders: usize,
    border: &'a (dyn Fn(usize) -> SparseRow + Sync),
    /// Bounds on the entries without the borders and with them.
    own_entries: usize,
    entry_count: usize,
}

impl<'a> Source<'a> {
    /// Returns `matrix` without borders.
    pub fn new(matrix: &'a LimbMatrix, prime: Prime) -> Self {
        let entries = (0..matrix.rows()).map(|i| matrix.low_plane(i).columns().len()).sum();
        let border = &|_| SparseRow::new();
        Self { matrix, prime, borders: 0, border, own_entries: entries, entry_count: entries }
    }

    /// Adds so many `borders` with at most so many `entries`, which `border` gives row by row.
    #[must_use]
    pub fn beside(
        self,
        borders: usize,
        entries: usize,
        border: &'a (dyn Fn(usize) -> SparseRow + Sync),
    ) -> Self {
        Self { borders, border, entry_count: self.own_entries + entries, ..self }
    }

    /// Returns the number of borders.
    pub fn borders(&self) -> usize {
        self.borders
    }

    fn shape(&self) -> (usize, usize) {
        (self.matrix.rows(), self.matrix.columns() + self.borders)
    }

    /// Returns whether it goes to dense elimination as a whole.
    pub fn is_dense(&self) -> bool {
        DENSE_SHARE * self.own_entries >= self.matrix.rows().saturating_mul(self.matrix.columns())
    }

    fn row(&self, i: usize, entries: &mut SparseRow) {
        self.matrix.set_to_row_mod(i, self.prime, entries);
        if self.borders > 0 {
            let first = self.matrix.columns() as u32;
            entries.extend((self.border)(i).into_iter().map(|(k, value)| (first + k, value)));
        }
    }

    /// Returns a bound on the heap of the structural pivots, and of their complement both ways.
    fn peeled_bytes(&self) -> usize {
        let complement = Schur::<u64>::bytes_for(self.shape(), self.entry_count);
        let (rows, columns) = self.shape();
        peel_bytes(self.shape(), self.own_entries).max(2 * complement + 64 * (rows + columns))
    }

    fn structural_pivots(&self, context: &Context) -> Result<Vec<(u32, u32)>, Error> {
        let entries = |i, row: &mut SparseRow| self.matrix.set_to_row_mod(i, self.prime, row);
        peel((self.matrix.rows(), self.matrix.columns()), &entries, |_| true, context)
    }

    /// Returns the Schur complement of structural `pivots`, and those with their values.
    fn complement(&self, pivots: &[(u32, u32)]) -> (Schur<u64>, Numbering, Vec<Pivot>) {
        let (prime, mut found) = (self.prime, Vec::with_capacity(pivots.len()));
        let divide = |value: u64, rest: &mut [u64]| {
            let (row, column) = pivots[found.len()];
            found.push(Pivot { row: row as usize, column: column as usize, value });
            let factor = prime.sub(0, prime.inverse(value).unwrap_or(0));
            if factor != 1 {
                rest.iter_mut().for_each(|entry| *entry = prime.mul(*entry, factor));
            }
        };
        let entries = |i, row: &mut SparseRow| self.row(i, row);
        let (schur, numbering) =
            Schur::new(self.shape(), (&entries, self.entry_count), pivots, divide);
        (schur, numbering, found)
    }
}

/// What an elimination may take.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// The bytes that are free.
    pub room: usize,
    /// The work of the route that would be taken instead, which may be infinite.
    pub work: f64,
    /// Further bytes that may be taken.
    pub spare: usize,
    /// The most work that justifies taking them.
    pub spare_work: f64,
    /// Whether a sparse elimination is to stop as soon as it looks unlikely to fit.
    pub is_hasty: bool,
}

/// The result, or the bytes that had been reached when the allowance ran out.
type Attempt<T> = Result<Result<T, usize>, Error>;

/// Eliminates a matrix for a `goal`, unless that passes the `allowance`. The chance that a rank or
/// a basis is too small is counted in the run. No vector of a kernel is ever wrong.
pub fn reduce(
    source: Source<'_>,
    goal: Goal,
    allowance: Allowance,
    context: &Context,
) -> Attempt<Reduction> {
    let mut job = Job { source, goal, allowance, held: 0, context };
    if source.entry_count <= FEW_ENTRIES {
        return job.finish_sparse(&[]);
    }
    match job.by_components()? {
        Split::Done(found) => Ok(found.map(|pivots| job.reduction(pivots, Rest::Nothing))),
        Split::Small => {
            job.allowance.is_hasty = false;
            match job.finish_sparse(&[])? {
                Err(_) => Job { allowance, ..job }.connected(),
                outcome => Ok(outcome),
            }
        }
        Split::Whole => job.connected(),
    }
}

struct Job<'a> {
    source: Source<'a>,
    goal: Goal,
    allowance: Allowance,
    /// The bytes of the allowance that are in use.
    held: usize,
    context: &'a Context,
}

/// Which of the two eliminations has finished first.
enum Winner {
    Dense,
    Sparse(Box<Reduction>),
    Neither,
}

impl Job<'_> {
    /// Eliminates the matrix without looking for its components.
    fn connected(mut self) -> Attempt<Reduction> {
        let Self { source, goal, allowance, context, .. } = self;
        let mut pivots = Vec::new();
        if source.entry_count > FEW_ENTRIES {
            if goal == Goal::Profile && !source.is_dense() {
                // No structural pivots shorten the rows here, so one block of them is costly.
                let operations = LITTLE_FILL * source.entry_count as f64;
                if let Ok(reduction) = self.sparse(&[], allowance.room, operations)? {
                    return Ok(Ok(reduction));
                }
            }
            let found = if source.is_dense() || goal == Goal::Profile {
                with_packing!(source.prime, |packing| self.whole(packing))?
            } else if source.peeled_bytes() <= allowance.room + allowance.spare {
                context.note(source.peeled_bytes());
                pivots = source.structural_pivots(context)?;
                with_packing!(source.prime, |packing| self.peeled(packing, &pivots))?
            } else {
                None
            };
            if let Some(reduction) = found {
                return Ok(Ok(reduction));
            }
        }
        self.held = size_of_val(&pivots[..]);
        self.finish_sparse(&pivots)
    }

    /// Gives the whole allowance to a sparse elimination after these structural `pivots`.
    fn finish_sparse(&self, pivots: &[(u32, u32)]) -> Attempt<Reduction> {
        let Allowance { room, work, spare, spare_work, .. } = self.allowance;
        // The limits are on the operations here, which leaves a sparse elimination more time than
        // its rival: what it has done would be lost.
        match self.sparse(pivots, room, work)? {
            Err(bytes) if bytes > room && spare > 0 => {
                self.sparse(pivots, room + spare, spare_work)
            }
            outcome => Ok(outcome),
        }
    }

    fn reduction(&self, pivots: Vec<Pivot>, rest: Rest) -> Reduction {
        Reduction { prime: self.source.prime, columns: self.source.matrix.columns(), pivots, rest }
    }

    fn needs_rows(&self) -> bool {
        matches!(self.goal, Goal::Kernel | Goal::Profile) || self.source.borders > 0
    }

    /// Eliminates the whole matrix as a sparse one, after these structural `pivots`.
    fn sparse(&self, pivots: &[(u32, u32)], room: usize, operations: f64) -> Attempt<Reduction> {
        let Self { source, context, held, .. } = *self;
        let entries = |i| {
            let mut row = SparseRow::new();
            source.row(i, &mut row);
            row
        };
        let (height, columns) = (source.matrix.rows(), source.matrix.columns());
        let held = held + size_of::<Pivot>() * height.min(source.shape().1);
        let (_held, Some(room)) = (context.hold(held.min(room)), room.checked_sub(held)) else {
            return Ok(Err(held));
        };
        let rows = (0..height as u32).collect();
        let matrix =
            Rows { ring: source.prime, rows, columns, borders: source.borders, entries: &entries };
        let rule =
            if self.goal == Goal::Profile { PivotRule::Leftmost } else { PivotRule::After(pivots) };
        let limits = (room, operations, self.allowance.is_hasty);
        Ok(match Echelon::by_rule(matrix, rule, limits, context)? {
            Err(bytes) => Err(held + bytes),
            Ok(mut form) => {
                let borders = form.take_borders(columns..columns + source.borders, room, context);
                Ok(self.reduction(form.pivots_with_values(), Rest::Sparse(form, borders)))
            }
        })
    }

    /// Grows a `span` until it is complete, unless a sparse elimination after these `pivots` is
    /// faster, or the allowance runs out.
    fn race<P: Packing>(
        &self,
        span: &mut Span<'_, P>,
        pivots: &[(u32, u32)],
    ) -> Result<Winner, Error> {
        let Self { allowance, context, held, .. } = *self;
        let _held = context.hold(held);
        let (worst_work, worst_bytes) = span.worst_case();
        let limit_for = |bytes: usize| match held.saturating_add(bytes) {
            bytes if bytes <= allowance.room => allowance.work,
            _ => allowance.spare_work,
        };
        // Unless the worst case is worth its price, a low rank is given only a short chance.
        let room = (allowance.room + allowance.spare).saturating_sub(held);
        let is_safe = worst_bytes <= room && worst_work <= limit_for(worst_bytes);
        let mut turn = FIRST_TURN * self.source.entry_count as f64 + PROOF_WORK;
        context.expect("elimination", worst_work);
        while !span.is_complete() && !self.is_known_singular(span) {
            let may_spare = is_safe && worst_bytes > allowance.room.saturating_sub(held)
                || span.work < allowance.spare_work / TURN_GROWTH;
            let own = if may_spare { room } else { allowance.room.saturating_sub(held) };
            let Ok(bytes) = span.grow(own, context)? else { return Ok(Winner::Neither) };
            if !is_safe && span.work > limit_for(0) / TURN_GROWTH && !span.is_complete() {
                return Ok(Winner::Neither);
            }
            if span.work > turn
                && span.worst_case().0 > turn
                && !self.source.is_dense()
                && !span.is_complete()
            {
                let _span = context.hold(bytes);
                let operations = span.work / (TURN_GROWTH * OPERATION_WORK);
                let rival = Job { held: 0, ..*self };
                let left = allowance.room.saturating_sub(held + bytes);
                if let Ok(reduction) = rival.sparse(pivots, left, operations)? {
                    return Ok(Winner::Sparse(Box::new(reduction)));
                }
                turn = TURN_GROWTH * span.work;
            }
        }
        if self.needs_rows() && span.is_complete() {
            span.substitute_back(room, context)?;
        }
        Ok(Winner::Dense)
    }

    fn is_known_singular<P: Packing>(&self, span: &Span<'_, P>) -> bool {
        self.goal == Goal::Square && span.echelon.pivots.len() < span.echelon.rows_added
    }

    /// Eliminates the whole matrix as a dense one.
    fn whole<P: Packing>(&mut self, packing: P) -> Result<Option<Reduction>, Error> {
        self.held = 64 * self.source.shape().1;
        let mut span = Span::new(packing, Vectors::Rows(self.source));
        Ok(match self.race(&mut span, &[])? {
            Winner::Dense => {
                let pivots = std::mem::take(&mut span.echelon.pivots);
                Some(self.reduction(pivots, Rest::Dense(Box::new(span.echelon))))
            }
            Winner::Sparse(reduction) => Some(*reduction),
            Winner::Neither => None,
        })
    }

    /// Eliminates the Schur complement of these `structural` pivots.
    fn peeled<P: Packing>(
        &mut self,
        packing: P,
        structural: &[(u32, u32)],
    ) -> Result<Option<Reduction>, Error> {
        let Self { goal, context, .. } = *self;
        let (schur, numbering, mut pivots) = self.source.complement(structural);
        self.held = self.source.peeled_bytes();
        let entries = self.source.entry_count as f64;
        if schur.inputs.min(schur.outputs()) > FEW_LINES && schur.fill_bound() <= 2.0 * entries {
            let (room, operations) = (self.allowance.room, LITTLE_FILL * entries);
            if let Ok(reduction) = self.sparse(structural, room, operations)? {
                return Ok(Some(reduction));
            }
        }
        // The rows of S are the images of its transpose. For a rank either side will do, and the
        // one with the shorter images is cheaper.
        let by_rows = goal != Goal::Rank || schur.inputs < schur.outputs();
        let (map, other) = match by_rows {
            true => (schur.transposed(), (goal == Goal::Basis).then_some(schur)),
            false => (schur, None),
        };
        let is_proof_cheap = Span::<P>::work_of_images(&map) <= PROOF_WORK;
        let vectors = match goal == Goal::Square || is_proof_cheap {
            true => Vectors::Images(&map, None),
            false => Vectors::Samples(&map, context.take_failure_share()),
        };
        let mut span = Span::new(packing, vectors);
        match self.race(&mut span, structural)? {
            Winner::Dense => {}
            Winner::Sparse(reduction) => return Ok(Some(*reduction)),
            Winner::Neither => return Ok(None),
        }
        // The vectors of a kernel are checked.
        if goal != Goal::Kernel {
            context.add_failure(span.log2_failure());
        }

        let mut found = std::mem::take(&mut span.echelon.pivots);
        let rest = self.needs_rows().then_some(span.echelon);
        if let Some(schur) = other.filter(|_| matches!(vectors, Vectors::Samples(..))) {
            // Samples are no rows. Those come from the columns that the samples have picked.
            let columns = Vec::from_iter(found.iter().map(|pivot| pivot.column));
            let mut span = Span::new(packing, Vectors::Images(&schur, Some(&columns)));
            match self.race(&mut span, structural)? {
                Winner::Dense => {}
                Winner::Sparse(reduction) => return Ok(Some(*reduction)),
                Winner::Neither => return Ok(None),
            }
            found
                .iter_mut()
                .zip(&span.echelon.pivots)
                .for_each(|(own, other)| own.row = other.column);
        }
        let original = |numbers: &[u32], k: usize| {
            numbers.get(structural.len() + k).map_or(0, |&k| k as usize)
        };
        pivots.extend(found.into_iter().map(|pivot| Pivot {
            row: original(&numbering.rows, pivot.row),
            column: original(&numbering.columns, if by_rows { pivot.column } else { 0 }),
            ..pivot
        }));
        let rest = rest.map_or(Rest::Nothing, |form| Rest::Peeled(map, numbering, Box::new(form)));
        Ok(Some(self.reduction(pivots, rest)))
    }
}
