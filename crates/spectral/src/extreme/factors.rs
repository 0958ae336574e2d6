//! Sparse floating factors that solve with the Gram matrix of a tall T.
//!
//! They promise nothing, and their user checks each solution by its residuals.

use std::sync::Arc;

use matvec_core::engine::{Context, Held};
use matvec_core::{Error, Matrix};
use verified_float::float::add_scaled;
use verified_float::sparse::{
    Analysis, Ordering, Pattern, SparseFactors, Symmetry, pair_weak_unknowns,
};
use verified_float::{FixedFloat, convert};

use super::bracket::{UNCERTIFIED, unit};
use crate::rows::Rows;

/// Factors may take so much work for each entry. Beyond that, exact solves are as a rule faster.
const WORK_PER_ENTRY: f64 = 5e5;

/// The matrix that is factored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum System {
    /// A square T, and Tᵀ unless that is the same.
    Square,
    /// TᵀT, which has more fill and the square of the condition number, but needs no pivoting.
    Normal,
}

/// The products with T and with Tᵀ.
pub(super) struct TallRows<'a, T>(pub(super) Rows<'a, T>);

impl<T: FixedFloat> TallRows<'_, T> {
    fn is_transposed(&self) -> bool {
        self.0.matrix.rows() < self.0.matrix.columns()
    }

    fn product(&self, x: &[T], transposes: bool) -> Vec<T> {
        if transposes { self.0.apply_transposed(x) } else { self.0.apply(x, self.0.matrix.rows()) }
    }

    pub(super) fn apply(&self, x: &[T]) -> Vec<T> {
        self.product(x, self.is_transposed())
    }

    pub(super) fn apply_transposed(&self, y: &[T]) -> Vec<T> {
        self.product(y, !self.is_transposed())
    }
}

/// The row, the column and the value of an entry.
type Triplet<T> = (u32, u32, T);

/// The factors of one matrix, with the claim on their memory.
struct HeldFactors<'a, T> {
    factors: SparseFactors<T>,
    _held: Held<'a>,
}

/// The factors of a [`System`].
pub(super) struct GramFactors<'a, T> {
    system: System,
    direct: HeldFactors<'a, T>,
    transposed: Option<HeldFactors<'a, T>>,
}

impl<F: FixedFloat> HeldFactors<'_, F> {
    /// Replaces x by the solution, to the precision of the factors.
    fn solve<T: FixedFloat>(&self, x: &mut [T]) {
        let mut rounded = Vec::from_iter(x.iter().map(|&entry| convert::<T, F>(entry)));
        self.factors.solve(&mut rounded);
        x.iter_mut().zip(rounded).for_each(|(entry, own)| *entry = convert(own));
    }
}

impl<F: FixedFloat> GramFactors<'_, F> {
    /// Replaces r and s by the x and y that have Tᵀy ≈ r and T·x − y ≈ s.
    pub(super) fn solve<T: FixedFloat>(&self, tall: &TallRows<'_, T>, r: &mut [T], s: &mut [T]) {
        if self.system == System::Normal {
            add_scaled(&T::from_f64(1.0), &tall.apply_transposed(s), r);
            self.direct.solve(r);
            s.iter_mut().zip(tall.apply(r)).for_each(|(own, image)| *own = image - &*own);
        } else {
            self.transposed.as_ref().unwrap_or(&self.direct).solve(r);
            add_scaled(&T::from_f64(1.0), r, s);
            self.direct.solve(s);
            r.swap_with_slice(s);
        }
    }
}

/// The limits on time and memory within which factors are made.
pub(super) struct Factoring<'a> {
    work_limit: f64,
    allowance: usize,
    context: &'a Context,
}

impl<'a> Factoring<'a> {
    pub(super) fn new(matrix: &Matrix, allowance: usize, context: &'a Context) -> Self {
        Self { work_limit: WORK_PER_ENTRY * matrix.nonzeros() as f64, allowance, context }
    }

    /// Factors a `system` in the numbers `F`, or returns [`Error::Stalled`] if that would pass the
    /// limits.
    pub(super) fn factors<T: FixedFloat, F: FixedFloat>(
        &self,
        tall: &TallRows<'_, T>,
        system: System,
    ) -> Result<GramFactors<'a, F>, Error> {
        let matrix = tall.0.matrix;
        let order = matrix.rows().min(matrix.columns());
        let (mut entries, mut _held) = self.list(matrix.nonzeros())?;
        tall.0.for_each_entry(|i, j, value| {
            let (i, j) = if tall.is_transposed() { (j, i) } else { (i, j) };
            entries.push((i as u32, j as u32, convert::<T, F>(value)));
        });
        if system == System::Normal {
            (entries, _held) = self.gram_entries(order, entries)?;
        }
        entries.sort_unstable_by_key(place);
        let is_symmetric = system == System::Normal || is_symmetric(&entries);
        let symmetry = if is_symmetric { Symmetry::Symmetric } else { Symmetry::General };
        let direct = self.factor(order, &entries, symmetry)?;
        let mut transposed = None;
        if !is_symmetric {
            entries.iter_mut().for_each(|(i, j, _)| std::mem::swap(i, j));
            entries.sort_unstable_by_key(place);
            transposed = Some(self.factor(order, &entries, symmetry)?);
        }
        Ok(GramFactors { system, direct, transposed })
    }

    /// Returns the bytes that can still be held, if need be by widening the budget.
    fn bytes_left(&self) -> usize {
        self.context.room(self.allowance).saturating_add(self.context.spare(self.allowance))
    }

    fn hold(&self, bytes: usize) -> Result<Held<'a>, Error> {
        if bytes > self.bytes_left() {
            return Err(UNCERTIFIED);
        }
        self.context.widen(bytes.saturating_sub(self.context.room(self.allowance)));
        Ok(self.context.hold(bytes))
    }

    /// Returns an empty list for so many entries, with the claim on its memory.
    fn list<T>(&self, count: usize) -> Result<(Vec<Triplet<T>>, Held<'a>), Error> {
        if count >= Pattern::MAX_ENTRIES {
            return Err(UNCERTIFIED);
        }
        let held = self.hold(count * size_of::<Triplet<T>>())?;
        Ok((Vec::with_capacity(count), held))
    }

    /// Returns the entries of TᵀT from those of T, by Gustavson's method.
    fn gram_entries<T: FixedFloat>(
        &self,
        order: usize,
        mut by_rows: Vec<Triplet<T>>,
    ) -> Result<(Vec<Triplet<T>>, Held<'a>), Error> {
        by_rows.sort_unstable_by_key(|entry| entry.0);
        // A row of T leaves a dense block in the factors.
        let longest = by_rows.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).max().unwrap_or(0);
        if (longest as f64).powi(3) / 6.0 > self.work_limit {
            return Err(UNCERTIFIED);
        }
        let _held = self.hold(size_of_val(&by_rows[..]) + order * (size_of::<Option<T>>() + 4))?;
        let mut by_columns = by_rows.clone();
        by_columns.sort_unstable_by_key(|entry| entry.1);
        let mut sums: Vec<Option<T>> = vec![None; order];
        let mut touched = Vec::with_capacity(order);
        let mut multiply = |take: &mut dyn FnMut(Triplet<T>)| {
            by_columns.chunk_by(|a, b| a.1 == b.1).try_for_each(|column| {
                for &(i, _, factor) in column {
                    let row = &by_rows[by_rows.partition_point(|entry| entry.0 < i)..];
                    for &(_, j, value) in row.iter().take_while(|entry| entry.0 == i) {
                        let sum = sums[j as usize].get_or_insert_with(|| {
                            touched.push(j);
                            T::ZERO
                        });
                        *sum = T::fused(&factor, &value, *sum);
                    }
                }
                for j in touched.drain(..) {
                    take((column[0].1, j, sums[j as usize].take().unwrap_or(T::ZERO)));
                }
                self.context.advance(0.0)
            })
        };
        let mut count = 0;
        multiply(&mut |_| count += 1)?;
        let (mut entries, held) = self.list(count)?;
        multiply(&mut |entry| entries.push(entry))?;
        Ok((entries, held))
    }

    /// Factors the matrix of these sorted `entries`.
    fn factor<T: FixedFloat>(
        &self,
        order: usize,
        entries: &[Triplet<T>],
        symmetry: Symmetry,
    ) -> Result<HeldFactors<'a, T>, Error> {
        let analysis = self.analyse(order, entries, symmetry)?;
        let estimate = analysis.estimate::<T>(self.context.threads());
        if estimate.factor_work > self.work_limit {
            return Err(UNCERTIFIED);
        }
        let held = self.hold(estimate.bytes.saturating_add(analysis.bytes()))?;
        let _values_held = self.hold(entries.len() * size_of::<T>())?;
        let values = Vec::from_iter(entries.iter().map(|entry| entry.2));
        self.context.expect("factoring", estimate.factor_work);
        let factors = SparseFactors::new(Arc::new(analysis), &values, self.context)?;
        Ok(HeldFactors { factors, _held: held })
    }

    /// Orders and analyses the pattern, unless the order alone shows that the factors are too dear.
    fn analyse<T: FixedFloat>(
        &self,
        order: usize,
        entries: &[Triplet<T>],
        symmetry: Symmetry,
    ) -> Result<Analysis, Error> {
        let count = entries.len();
        let _held = self.hold(8 * (count + order) + Ordering::scratch_bytes(order, count))?;
        let mut rest = entries.iter().peekable();
        let pattern = Pattern::new(order, count, |i, columns| {
            let row = std::iter::from_fn(|| rest.next_if(|entry| entry.0 as usize == i));
            columns.extend(row.map(|entry| entry.1));
        });
        let sizes = Vec::from_iter(entries.iter().map(|entry| entry.2.to_f64().abs() as f32));
        let is_hopeful = |ordering: &Ordering| {
            ordering.terms / self.context.threads() as f64 <= self.work_limit
                && ordering.fill * size_of::<T>() as f64 <= self.bytes_left() as f64
        };
        let ordering = Ordering::new(&pattern, &pair_weak_unknowns(&pattern, &sizes));
        let ordering = ordering.filter(is_hopeful).ok_or(UNCERTIFIED)?;
        self.context.advance(0.0)?;
        let analysis =
            Analysis::new(&pattern, ordering, symmetry, self.bytes_left()).ok_or(UNCERTIFIED)?;
        self.hold(analysis.bytes())?;
        Ok(analysis)
    }
}

fn place<T>(entry: &Triplet<T>) -> (u32, u32) {
    (entry.0, entry.1)
}

/// Returns whether sorted `entries` are symmetric but for their rounding.
fn is_symmetric<T: FixedFloat>(entries: &[Triplet<T>]) -> bool {
    entries.iter().all(|&(i, j, value)| {
        entries.binary_search_by_key(&(j, i), place).is_ok_and(|image| {
            (value - &entries[image].2).to_f64().abs() <= 16.0 * unit::<T>() * value.to_f64().abs()
        })
    })
}
