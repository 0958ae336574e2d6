//! Sparse LU with partial pivoting, by `faer`, in an order whose fill is bounded beforehand.
//!
//! Whatever rows are exchanged, L and U each fit in the Cholesky factor of AᵀA (George and Ng,
//! "Symbolic Factorization for Sparse Gaussian Elimination with Partial Pivoting").

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::perm::PermRef;
use faer::sparse::linalg::lu::simplicial::{self, SimplicialLu};
use faer::sparse::linalg::{colamd, qr};
use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};

use super::Estimate;
use crate::cost;

/// The matrix with the given columns, each of which `fill` passes as (row, value), ascending.
pub(super) fn by_columns(
    n: usize,
    capacity: usize,
    mut fill: impl FnMut(usize, &mut dyn FnMut(usize, f64)),
) -> SparseColMat<u32, f64> {
    let mut starts = Vec::with_capacity(n + 1);
    let (mut rows, mut values) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
    starts.push(0);
    for column in 0..n {
        fill(column, &mut |row, value| {
            rows.push(row as u32);
            values.push(value);
        });
        starts.push(rows.len() as u32);
    }
    SparseColMat::new(SymbolicSparseColMat::new_checked(n, n, starts, None, rows), values)
}

/// A permutation with its inverse.
pub(super) struct Order(pub(super) Vec<u32>, pub(super) Vec<u32>);

impl Order {
    pub(super) fn new(n: usize) -> Self {
        Self(vec![0; n], vec![0; n])
    }

    pub(super) fn view(&self) -> PermRef<'_, u32> {
        PermRef::new_checked(&self.0, &self.1, self.0.len())
    }
}

pub(super) struct Sparse {
    factors: SimplicialLu<u32, f64>,
    rows: Order,
    columns: Order,
}

impl Sparse {
    /// The heap of [`Self::order`] with its argument, which also covers the scratch of the
    /// factorisation and of a solve.
    pub(super) fn scratch_bytes(n: usize, entries: usize) -> usize {
        24 * entries + 64 * n + Self::ordering_scratch(n, entries).size_bytes() + 1024
    }

    fn ordering_scratch(n: usize, entries: usize) -> StackReq {
        StackReq::any_of(&[
            colamd::order_scratch::<u32>(n, n, entries),
            qr::col_etree_scratch::<u32>(n, n),
            qr::postorder_scratch::<u32>(n),
            qr::column_counts_aat_scratch::<u32>(n, n),
        ])
    }

    /// An order of the columns of A, from Aᵀ, with the estimate of its factors beyond scratch.
    pub(super) fn order(transposed: &SparseColMat<u32, f64>) -> Option<(Order, Estimate)> {
        let (n, a) = (transposed.ncols(), transposed.transpose().to_col_major().ok()?);
        let mut memory = MemBuffer::new(Self::ordering_scratch(n, a.compute_nnz()));
        let stack = MemStack::new(&mut memory);
        let mut order = Order::new(n);
        colamd::order(&mut order.0, &mut order.1, a.symbolic(), Default::default(), stack).ok()?;
        let [mut parents, mut post, mut counts, mut firsts] = [(); 4].map(|()| vec![0u32; n]);
        let tree = qr::col_etree(a.symbolic(), Some(order.view()), &mut parents, stack);
        qr::postorder(&mut post, tree, stack);
        let columns = Some(order.view());
        qr::column_counts_ata(
            &mut counts,
            &mut firsts,
            transposed.symbolic(),
            columns,
            tree,
            &post,
            stack,
        );
        let fill: u64 = counts.iter().map(|&count| u64::from(count) + 2).sum();
        let terms: f64 = counts.iter().map(|&count| f64::from(count).powi(2)).sum();
        let estimate = Estimate {
            factor_work: cost::SPARSE_TERM * terms + 40.0 * fill as f64,
            solve_work: 1.2 * fill as f64 + 20.0 * n as f64,
            // Two factors at 12 bytes an entry in vectors that double, one of which may be moving.
            bytes: usize::try_from(56 * (fill + n as u64) + 32 * n as u64 + 512).ok()?,
        };
        (fill < 1 << 30).then_some((order, estimate))
    }

    /// Factors A, from Aᵀ.
    pub(super) fn new(transposed: &SparseColMat<u32, f64>, columns: Order) -> Option<Self> {
        let (n, a) = (transposed.ncols(), transposed.transpose().to_col_major().ok()?);
        let (mut factors, mut rows) = (SimplicialLu::new(), Order::new(n));
        let mut memory =
            MemBuffer::new(simplicial::factorize_simplicial_numeric_lu_scratch::<u32, f64>(n, n));
        let stack = MemStack::new(&mut memory);
        simplicial::factorize_simplicial_numeric_lu(
            &mut rows.0,
            &mut rows.1,
            &mut factors,
            a.as_ref(),
            columns.view(),
            stack,
        )
        .ok()?;
        Some(Self { factors, rows, columns })
    }

    pub(super) fn solve(&self, x: &mut [f64]) {
        let n = x.len();
        let mut memory =
            MemBuffer::new(simplicial::solve_in_place_scratch::<u32, f64>(n, 1, Par::Seq));
        let (x, stack) = (MatMut::from_column_major_slice_mut(x, n, 1), MemStack::new(&mut memory));
        self.factors.solve_in_place_with_conj(
            self.rows.view(),
            self.columns.view(),
            Conj::No,
            x,
            Par::Seq,
            stack,
        );
    }
}
