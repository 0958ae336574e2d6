//! A basis of the kernel modulo one prime, a vector at a time.

use std::io;

use ff_elim::engine::Goal;
use ff_wiedemann::engine as wiedemann;
use matvec_core::{Error, Method, Transposable};

use super::choice::Question;
use super::problem::FieldProblem;
use super::structured::StructuredProblem;

/// From so many vectors on, a kernel repays the preparation of block projections.
const LARGE_KERNEL: usize = 256;

pub(super) struct Kernel<'a> {
    pub(super) a: &'a dyn Transposable,
    /// The most vectors that are wanted.
    pub(super) limit: usize,
    pub(super) sink: &'a mut dyn FnMut(&[u64]) -> io::Result<()>,
}

impl Question for Kernel<'_> {
    type Value = ();

    fn by_structure(&mut self, problem: &StructuredProblem<'_>) -> Result<Option<()>, Error> {
        problem.kernel_basis(self.limit, self.sink)
    }

    fn by_elimination(&mut self, problem: &mut FieldProblem<'_>) -> Result<Option<()>, Error> {
        let Some(form) = problem.eliminate(Goal::Kernel)? else { return Ok(None) };
        let count = self.limit.min(self.a.shape().1 - form.rank());
        problem.context.expect("kernel", count as f64);
        for free in form.free_columns().take(count) {
            let x = form.kernel_vector(&[(free, 1)])?;
            problem.context.advance(1.0)?;
            (self.sink)(&x)?;
        }
        Ok(Some(()))
    }

    fn by_products(&mut self, problem: &mut FieldProblem<'_>) -> Result<((), Method), Error> {
        Ok(((), by_products(problem, self.a, self.limit, &mut |vector| Ok((self.sink)(&vector)?))?))
    }
}

/// Sends a basis of the kernel of the view, found from products alone, and returns the route.
pub(super) fn by_products(
    problem: &mut FieldProblem<'_>,
    a: &dyn Transposable,
    limit: usize,
    sink: &mut dyn FnMut(Vec<u64>) -> Result<(), Error>,
) -> Result<Method, Error> {
    let (view, columns) = (&problem.view, problem.view.live().1.len());
    let projects = match problem.method() {
        Method::Auto if limit.min(columns) >= LARGE_KERNEL => {
            columns - wiedemann::least_rank(view)? >= LARGE_KERNEL
        }
        method => method == Method::Block,
    };
    if projects && wiedemann::certified_kernel(view, a, limit, sink)?.is_some() {
        return Ok(Method::Block);
    }
    wiedemann::kernel_basis(&mut problem.view, a, limit, &mut |_, vector| sink(vector))?;
    Ok(Method::Wiedemann)
}
