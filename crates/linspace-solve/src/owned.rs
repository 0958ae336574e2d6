//! A solver that owns its matrix, and solves with the transpose too.

use std::io;
use std::sync::Arc;

use matvec_core::engine::{Context, Held, square_order, transposed_owned};
use matvec_core::{Answer, Error, Matrix, Options, Report, Transposable};

use crate::{Number, Solution, Solver};

/// A [`Solver`] that owns its matrix, so that it can be a field of a struct or move to another
/// thread.
///
/// Solves with A may take the whole memory budget until the first solve with Aᵀ. From then on each
/// of the two has half of it, and A is prepared again within that half.
///
/// ```
/// use linspace_solve::{Matrix, Options, OwnedSolver};
/// let a = Matrix::from_rows([[2, 1], [0, 4]])?;
/// let mut solver = OwnedSolver::new(a, &Options::new().exact())?;
/// let b = Matrix::column([1, 0])?;
/// assert_eq!(solver.solve(&b)?.value[1].to_string(), "0");
/// assert_eq!(solver.solve_transposed(&b)?.value[1].to_string(), "-1/8");
/// # Ok::<(), linspace_solve::Error>(())
/// ```
pub struct OwnedSolver<A = Matrix> {
    a: Arc<A>,
    options: Options,
    forward: Solver<'static>,
    /// The solver for Aᵀ, with the share of the budget that the transpose itself takes.
    transposed: Option<(Solver<'static>, Held<'static>)>,
}

impl<A: Transposable + Send + 'static> OwnedSolver<A> {
    /// Returns a solver for the square matrix `a`. The work waits for the first right-hand side.
    pub fn new(a: A, options: &Options) -> Result<Self, Error> {
        let a = Arc::new(a);
        let forward = Solver::owning(Box::new(Arc::clone(&a)), Context::new(options)?)?;
        Ok(Self { a, options: options.clone(), forward, transposed: None })
    }

    /// Returns the matrix.
    pub fn matrix(&self) -> &A {
        &self.a
    }

    /// Returns A⁻¹·b, as [`solve`](crate::solve) does.
    pub fn solve(&mut self, b: &Matrix) -> Result<Answer<Solution>, Error> {
        self.forward.solve(b)
    }

    /// Passes each entry of A⁻¹·b to `sink`, as [`solve_into`](crate::solve_into) does.
    pub fn solve_into(
        &mut self,
        b: &Matrix,
        sink: impl FnMut(usize, usize, Number) -> io::Result<()>,
    ) -> Result<Report, Error> {
        self.forward.solve_into(b, sink)
    }

    /// Returns the solution of Aᵀ·x = b.
    pub fn solve_transposed(&mut self, b: &Matrix) -> Result<Answer<Solution>, Error> {
        self.for_transpose()?.solve(b)
    }

    /// Passes each entry of the solution of Aᵀ·x = b to `sink`, and keeps none.
    pub fn solve_transposed_into(
        &mut self,
        b: &Matrix,
        sink: impl FnMut(usize, usize, Number) -> io::Result<()>,
    ) -> Result<Report, Error> {
        self.for_transpose()?.solve_into(b, sink)
    }

    fn for_transpose(&mut self) -> Result<&mut Solver<'static>, Error> {
        let transposed = self.transposed.take().map_or_else(|| self.divide_budget(), Ok)?;
        Ok(&mut self.transposed.insert(transposed).0)
    }

    /// Starts again with half of the budget for A, and returns the solver that has the other half.
    fn divide_budget(&mut self) -> Result<(Solver<'static>, Held<'static>), Error> {
        let context = Context::new(&self.options)?;
        let half = context.allowance(square_order(&*self.a)?, self.a.profile().entry_bits) / 2;
        let [forward, backward] = [(); 2].map(|()| context.child(half).with_entries_of(&context));
        self.forward = Solver::owning(Box::new(Arc::clone(&self.a)), forward)?;
        let room = backward.allowance(0, 0);
        let (transpose, held) = transposed_owned(Arc::clone(&self.a), room, &backward)?;
        let held = held.into_owned();
        Ok((Solver::owning(transpose, backward)?, held))
    }
}
