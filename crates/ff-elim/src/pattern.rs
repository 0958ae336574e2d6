//! The nonzero pattern of a stored matrix, read in place, and the parity of a permutation.

use ff_lanes::LimbMatrix;

/// No row, column or position. Dimensions are far below it.
pub(crate) const NONE: u32 = u32::MAX;

/// The work of following one entry in a graph search.
pub(crate) const EDGE_WORK: f64 = 4.0;

/// The stored terms of one row. A search can leave it and come back to the same term.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    columns: &'a [u32],
    limbs: &'a [f64],
    /// A row with wide entries stores no zeros, though a lowest limb may be zero.
    wide: bool,
}

impl<'a> Terms<'a> {
    #[inline(always)]
    pub(crate) fn of(matrix: &'a LimbMatrix, row: u32) -> Self {
        let plane = matrix.low_plane(row as usize);
        let wide = matrix.upper_planes(row as usize).len() > 0;
        Self { columns: plane.columns(), limbs: plane.limbs(), wide }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.columns.len()
    }

    /// The column of a term, unless it is a stored zero.
    #[inline(always)]
    pub(crate) fn column(&self, term: usize) -> Option<u32> {
        (self.wide || self.limbs[term] != 0.0).then(|| self.columns[term])
    }

    #[inline(always)]
    pub(crate) fn columns(self) -> impl Iterator<Item = u32> + 'a {
        (0..self.len()).filter_map(move |term| self.column(term))
    }

    #[inline(always)]
    pub(crate) fn contains(&self, column: u32) -> bool {
        self.columns.binary_search(&column).is_ok_and(|term| self.column(term).is_some())
    }
}

/// The terms of a row in all its planes.
pub(crate) fn stored_terms(matrix: &LimbMatrix, row: u32) -> usize {
    matrix.planes(row as usize).map(|plane| plane.limbs().len()).sum()
}

/// Whether a permutation of `0..len` is odd. It is sorted in the process.
pub(crate) fn sort_is_odd(permutation: &mut [u32]) -> bool {
    let mut odd = false;
    for home in 0..permutation.len() {
        while permutation[home] as usize != home {
            permutation.swap(home, permutation[home] as usize);
            odd = !odd;
        }
    }
    odd
}
