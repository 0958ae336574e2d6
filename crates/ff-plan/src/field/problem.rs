//! An operator modulo one prime, and its elimination where that is the route to take.

use ff_elim::SparseRow;
use ff_elim::engine::{Allowance, Goal, Reduction, Source, reduce};
use ff_ring::Ring;
use ff_wiedemann::engine::View;
use matvec_core::engine::Context;
use matvec_core::{Error, Matrix, Method, Operator, Prime};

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

    /// Eliminates the matrix for a `goal`, if that is the route to take.
    pub(super) fn eliminate(&self, goal: Goal) -> Result<Option<Reduction>, Error> {
        self.source().map_or(Ok(None), |source| self.within_limits(source, goal))
    }

    /// Does the same for [N `c`].
    pub(super) fn eliminate_beside(
        &self,
        c: &[u64],
        goal: Goal,
    ) -> Result<Option<Reduction>, Error> {
        let Some(source) = self.source() else { return Ok(None) };
        let border = |i: usize| SparseRow::from_iter((c[i] != 0).then_some((0, c[i])));
        self.within_limits(source.beside(1, c.len(), &border), goal)
    }

    /// Returns the numerators N, if they are stored.
    pub(super) fn source(&self) -> Option<Source<'a>> {
        self.a.entries().map(|matrix| Source::new(matrix.numerators(), self.prime))
    }

    /// Eliminates a `source`, unless another route is forced or is likely to be faster.
    pub(super) fn within_limits(
        &self,
        source: Source<'_>,
        goal: Goal,
    ) -> Result<Option<Reduction>, Error> {
        // No other route finds a rank profile.
        let is_forced = self.method() == Method::Elimination || goal == Goal::Profile;
        let Some(WorkLimit { operations, is_hasty }) =
            work_limit(self, source.borders(), is_forced)
        else {
            return Ok(None);
        };
        let room = self.view.room();
        let spare =
            if time_of(operations) > LONG_JOB { self.context.spare_beyond(room) } else { 0 };
        // An `auto` budget lends its spare bytes to what is several times faster than its rival.
        let spare_work = operations / LEAST_GAIN;
        let allowance = match is_forced {
            true => {
                Allowance { room: room + spare, work: operations, spare: 0, spare_work, is_hasty }
            }
            false => Allowance { room, work: operations, spare, spare_work, is_hasty },
        };
        let outcome = reduce(source, goal, allowance, self.context)?;
        if outcome.is_ok() {
            let taken = self.context.peak_bytes().saturating_sub(self.context.total(room));
            self.context.widen(taken.min(spare));
        }
        match outcome {
            Err(bytes) if is_forced => Err(self.context.refusal(2 * bytes, room + spare)),
            form => Ok(form.ok()),
        }
    }

    /// A random solution from the `form` of a system with so many `unknowns`, if it has one.
    pub(super) fn solution(
        &self,
        form: &Reduction,
        unknowns: usize,
    ) -> Result<Option<Vec<u64>>, Error> {
        if !form.is_consistent() {
            return Ok(None);
        }
        let mut words = self.context.words();
        let values = Vec::from_iter((0..unknowns).map(|_| words.residue(self.prime)));
        let free = form.free_columns().map(|j| (j, values[j]));
        form.kernel_vector(&Vec::from_iter(free.chain([(unknowns, self.prime.get() - 1)])))
            .map(Some)
    }

    /// Returns a u with Nᵀ·u = 0 and `c`ᵀu = 1 for an inconsistent system, by elimination on a
    /// transposed copy if that fits.
    pub(super) fn separate(&self, c: &[u64]) -> Result<Option<Vec<u64>>, Error> {
        /// A random u with Nᵀ·u = 0 is orthogonal to c with a chance of about 1/p, or a half at
        /// most.
        const TRIALS: usize = 128;
        let (Some(matrix), prime) = (self.a.entries(), self.prime) else { return Ok(None) };
        let building = 144 * matrix.nonzeros() + 128 * (matrix.rows() + matrix.columns());
        if building > self.view.room() {
            return Ok(None);
        }
        self.context.note(building);
        // A residue has up to two limbs, in lists that may have grown to three times their length.
        let _copy = self.context.hold(72 * matrix.nonzeros() + 80 * matrix.columns());
        let column = |i: usize| {
            let entries = matrix.numerators().row_mod(i, prime).into_iter();
            entries.map(move |(j, value)| (j as usize, i, value))
        };
        let entries = (0..c.len()).flat_map(column);
        let transposed = Matrix::from_triplets(matrix.columns(), c.len(), entries)?;
        let source = Source::new(transposed.numerators(), prime);
        let Some(form) = self.within_limits(source, Goal::Kernel)? else { return Ok(None) };
        let mut words = self.context.words();
        for _ in 0..TRIALS {
            let free = Vec::from_iter(form.free_columns().map(|i| (i, words.residue(prime))));
            let u = form.kernel_vector(&free)?;
            if let Some(scale) = prime.inverse(prime.dot(c, &u)) {
                return Ok(Some(u.into_iter().map(|entry| prime.mul(entry, scale)).collect()));
            }
        }
        Err(Error::Unlucky("the proof of inconsistency"))
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use matvec_core::{Budget, Options};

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
            let form = problem.eliminate(Goal::Rank)?;
            assert_eq!(problem.view.room() > room, form.is_some());
            Ok::<_, Error>(form.map(|form| form.rank()))
        };
        assert_eq!(rank(Budget::Auto, Method::Auto).unwrap(), Some(2000));
        assert_eq!(rank(Budget::Auto, Method::Elimination).unwrap(), Some(2000));
        assert_eq!(rank(Budget::Default, Method::Auto).unwrap(), None);
        assert!(rank(Budget::Default, Method::Elimination).is_err());
    }
}
