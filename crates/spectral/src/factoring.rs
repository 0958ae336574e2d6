//! The steps towards sparse floating factors, within limits on time and memory. What would pass a
//! limit ends in [`Error::Stalled`], by which a route hands over to the next.

use matvec_core::Error;
use matvec_core::engine::{Context, Held};
use verified_float::FixedFloat;
use verified_float::sparse::{Analysis, Ordering, Pattern, Symmetry, pair_weak_unknowns};

const TOO_DEAR: Error = Error::Stalled("the sparse factorisation");

/// The row, the column and the value of an entry.
pub(crate) type Triplet<T> = (u32, u32, T);

/// The limits on time and memory within which factors are made.
#[derive(Clone, Copy)]
pub(crate) struct Factoring<'a> {
    pub(crate) work_limit: f64,
    pub(crate) allowance: usize,
    pub(crate) context: &'a Context,
}

impl<'a> Factoring<'a> {
    /// Returns the bytes that can still be held, if need be by widening the budget.
    fn bytes_left(&self) -> usize {
        self.context.room(self.allowance).saturating_add(self.context.spare(self.allowance))
    }

    pub(crate) fn hold(&self, bytes: usize) -> Result<Held<'a>, Error> {
        if bytes > self.bytes_left() {
            return Err(TOO_DEAR);
        }
        self.context.widen(bytes.saturating_sub(self.context.room(self.allowance)));
        Ok(self.context.hold(bytes))
    }

    /// Returns an empty list for so many entries, with the claim on its memory.
    pub(crate) fn list<T>(&self, count: usize) -> Result<(Vec<Triplet<T>>, Held<'a>), Error> {
        if count >= Pattern::MAX_ENTRIES {
            return Err(TOO_DEAR);
        }
        let held = self.hold(count * size_of::<Triplet<T>>())?;
        Ok((Vec::with_capacity(count), held))
    }

    /// Returns the entries of TᵀT from those of T, by Gustavson's method.
    pub(crate) fn gram_entries<T: FixedFloat>(
        &self,
        order: usize,
        mut by_rows: Vec<Triplet<T>>,
    ) -> Result<(Vec<Triplet<T>>, Held<'a>), Error> {
        by_rows.sort_unstable_by_key(|entry| entry.0);
        // A row of T leaves a dense block in the factors.
        let longest = by_rows.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).max().unwrap_or(0);
        if (longest as f64).powi(3) / 6.0 > self.work_limit {
            return Err(TOO_DEAR);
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

    /// Claims the memory for the factors of an `analysis` in `T`, and announces their work.
    pub(crate) fn hold_factors<T: FixedFloat>(
        &self,
        analysis: &Analysis,
    ) -> Result<Held<'a>, Error> {
        let estimate = analysis.estimate::<T>(self.context.threads());
        if analysis.estimate::<T>(1).factor_work > self.work_limit {
            return Err(TOO_DEAR);
        }
        self.context.expect("factoring", estimate.factor_work);
        self.hold(estimate.bytes)
    }

    /// Orders and analyses the pattern, unless the order alone shows that the factors are too dear.
    pub(crate) fn analyse<T: FixedFloat>(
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
            ordering.terms * T::TERM_WORK <= self.work_limit
                && ordering.fill * size_of::<T>() as f64 <= self.bytes_left() as f64
        };
        let ordering = Ordering::new(&pattern, &pair_weak_unknowns(&pattern, &sizes));
        let ordering = ordering.filter(is_hopeful).ok_or(TOO_DEAR)?;
        self.context.advance(0.0)?;
        let analysis =
            Analysis::new(&pattern, ordering, symmetry, self.bytes_left()).ok_or(TOO_DEAR)?;
        self.hold(analysis.bytes())?;
        Ok(analysis)
    }
}

/// Returns the key by which entries are sorted.
pub(crate) fn place<T>(entry: &Triplet<T>) -> (u32, u32) {
    (entry.0, entry.1)
}
