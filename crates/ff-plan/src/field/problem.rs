//! An operator modulo one prime, and its elimination where that is the route to take.

use ff_elim::{Echelon, Rows, SparseRow};
use ff_wiedemann::engine::View;
use matvec_core::engine::Context;
use matvec_core::{Error, Method, Operator, Prime};

use super::choice::{WorkLimit, work_limit};
use crate::shortage::{LEAST_GAIN, LONG_JOB, time_of};

pub(super) struct FieldProblem<'a> {
    pub(super) a: &'a dyn Operator,
    pub(super) prime: Prime,
    pub(super) view: View<'a>,
    pub(super) context: &'a Context,
}

impl<'a> FieldProblem<'a> {
    pub(super) fn new(
        a: &'a dyn Operator,
        prime: Prime,
        context: &'a Context,
    ) -> Result<Self, Error> {
        let method = context.settings().method;
        method.check_for(
            "work modulo a prime",
            &[Method::Wiedemann, Method::Block, Method::Elimination, Method::Structured],
        )?;
        if method == Method::Elimination && a.entries().is_none() {
            return Err(method.needs_entries());
        }
        Ok(Self { a, prime, view: View::new(a, prime, context)?, context })
    }

    pub(super) fn method(&self) -> Method {
        self.context.settings().method
    }

    /// The echelon form of the view, or of [N `c`], if that is the route to take.
    pub(super) fn eliminate(&self, c: Option<&[u64]>) -> Result<Option<Echelon>, Error> {
        let entry = |i: usize| c.filter(|c| c[i] != 0).map(|c| (0, c[i]));
        self.eliminate_beside(usize::from(c.is_some()), &|i| entry(i).into_iter().collect())
    }

    /// Returns the echelon form with so many `borders`, which `border` gives row by row.
    pub(super) fn eliminate_beside(
        &self,
        borders: usize,
        border: &dyn Fn(usize) -> SparseRow,
    ) -> Result<Option<Echelon>, Error> {
        let Some(matrix) = self.a.entries() else { return Ok(None) };
        let ((rows, live), columns) = (self.view.live(), matrix.columns());
        let mut is_live = vec![false; columns];
        live.iter().for_each(|&j| is_live[j as usize] = true);
        let entries = |i: usize| {
            let mut row = matrix.numerators().row_mod(i, self.prime);
            row.retain(|entry| is_live[entry.0 as usize]);
            row.extend(border(i).into_iter().map(|(k, value)| (columns as u32 + k, value)));
            row
        };
        self.within_limits(Rows {
            ring: self.prime,
            rows: rows.to_vec(),
            columns,
            borders,
            entries: &entries,
        })
    }

    fn within_limits(&self, rows: Rows<'_>) -> Result<Option<Echelon>, Error> {
        let Some(WorkLimit { operations, is_hasty }) = work_limit(self, rows.borders) else {
            return Ok(None);
        };
        let is_forced = self.method() == Method::Elimination;
        let is_long = time_of(operations) > LONG_JOB;
        let spare = if is_long { self.context.spare_beyond(self.view.room()) } else { 0 };
        let may_retry = spare > 0 && !is_forced;
        let _again = self.context.hold(if may_retry { size_of_val(&rows.rows[..]) } else { 0 });
        let room = self.view.room();
        let eliminate =
            |rows, room, operations| Echelon::new(rows, (room, operations, is_hasty), self.context);
        let again = if may_retry { Some(Rows { rows: rows.rows.clone(), ..rows }) } else { None };
        let mut outcome = eliminate(rows, if is_forced { room + spare } else { room }, operations)?;
        // The price of an elimination is learnt only by trying, so an `auto` budget lends its spare
        // bytes to a second try, which stops unless it is several times faster than its rival.
        if let Some(rows) = again.filter(|_| matches!(outcome, Err(bytes) if bytes > room)) {
            outcome = eliminate(rows, room + spare, operations / LEAST_GAIN)?;
        }
        if outcome.is_ok() {
            let taken = self.context.peak_bytes().saturating_sub(self.context.total(room));
            self.context.widen(taken.min(spare));
        }
        match outcome {
            Err(bytes) if is_forced => Err(self.context.refusal(2 * bytes, room + spare)),
            form => Ok(form.ok()),
        }
    }

    /// A random solution from the form of a system with so many `unknowns`, if it has one.
    pub(super) fn solution(&self, form: &Echelon, unknowns: usize) -> Option<Vec<u64>> {
        form.pivots().all(|pivot| pivot.1 < unknowns).then(|| {
            let mut words = self.context.words();
            let mut x = Vec::from_iter(
                (0..unknowns).map(|_| words.residue(self.prime)).chain([self.prime.get() - 1]),
            );
            form.complete(&mut x);
            x.pop();
            x
        })
    }

    /// A u with Nᵀ·u = 0 and `c`ᵀu = 1, by elimination on a transposed copy if that fits.
    pub(super) fn separate(&self, c: &[u64]) -> Result<Option<Vec<u64>>, Error> {
        let (Some(matrix), height) = (self.a.entries(), c.len()) else { return Ok(None) };
        let bytes = 48 * (matrix.nonzeros() + height) + 96 * matrix.columns();
        if bytes > self.view.room() / 2 {
            return Ok(None);
        }
        let (_copy, mut transposed) =
            (self.context.hold(bytes), vec![SparseRow::new(); matrix.columns()]);
        for i in 0..height {
            matrix
                .numerators()
                .row_mod(i, self.prime)
                .into_iter()
                .for_each(|(j, value)| transposed[j as usize].push((i as u32, value)));
        }
        transposed
            .push((0..).zip(c.iter().copied().chain([1])).filter(|entry| entry.1 != 0).collect());
        let rows = Rows {
            ring: self.prime,
            rows: (0..transposed.len() as u32).collect(),
            columns: height,
            borders: 1,
            entries: &|j| transposed[j].clone(),
        };
        Ok(self.within_limits(rows)?.and_then(|form| self.solution(&form, height)))
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use matvec_core::{Budget, Matrix, Options};

    use super::*;

    #[test]
    fn only_an_auto_budget_grows_for_an_elimination() {
        let entries = (0..2000).flat_map(|i| [(i, 2 * i, 1), (i, 2 * i + 1, 2)]);
        let a = Matrix::from_triplets(2000, 4000, entries).unwrap();
        let rank = |budget, method| {
            let options = Options::new().seed(1).memory(budget).method(method);
            let child = Context::new(&options)?.child(600 << 10);
            let problem = FieldProblem::new(&a, Prime::new(7).unwrap(), &child)?;
            let room = problem.view.room();
            let form = problem.eliminate(None)?;
            assert_eq!(problem.view.room() > room, form.is_some());
            Ok::<_, Error>(form.map(|form| form.pivots().len()))
        };
        assert_eq!(rank(Budget::Auto, Method::Auto).unwrap(), Some(2000));
        assert_eq!(rank(Budget::Auto, Method::Elimination).unwrap(), Some(2000));
        assert_eq!(rank(Budget::Default, Method::Auto).unwrap(), None);
        assert!(rank(Budget::Default, Method::Elimination).is_err());
    }
}
