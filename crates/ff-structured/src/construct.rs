//! Structured matrices from their defining vectors, which are checked and cleared of denominators.

use matvec_core::engine::{cleared, rationals, validate};
use matvec_core::{BigInt, BigRational, Entry, Error, MAX_DIMENSION, Matrix};
use num_traits::{One, Zero};

use crate::Structured;
use crate::bounds::Bounds;
use crate::matrix::Form;
use crate::nodes::Nodes;
use crate::toeplitz::{ToeplitzLike, Vectors, unit};

/// Refuses a column and a row that disagree where they meet, unless both are empty.
fn check_corner(
    name: &str,
    column: Option<&BigRational>,
    row: Option<&BigRational>,
) -> Result<(), Error> {
    let fault = match (column, row) {
        _ if column == row => return Ok(()),
        (Some(column), Some(row)) => {
            format!(
                "it is {:.60} in the column and {:.60} in the row",
                column.to_string(),
                row.to_string()
            )
        }
        _ => "one of them is empty".into(),
    };
    Err(Error::Invalid(format!("the column and the row of a {name} entry, but {fault}")))
}

impl Structured {
    /// The matrix that is constant along each diagonal. Both vectors start with the corner entry.
    pub fn toeplitz(
        first_column: impl IntoIterator<Item: Entry>,
        first_row: impl IntoIterator<Item: Entry>,
    ) -> Result<Self, Error> {
        let (column, row) = (rationals(first_column)?, rationals(first_row)?);
        check_corner("Toeplitz matrix share their first", column.first(), row.first())?;
        let shape = (column.len(), row.len());
        let diagonals = row.into_iter().skip(1).rev().chain(column);
        Self::from_diagonals(shape, cleared(diagonals.collect()), false)
    }

    /// The matrix that is constant along each antidiagonal. The row starts where the column ends.
    ///
    /// ```
    /// let a = ff_structured::Structured::hankel([1, 2], [2, 3, 4])?.to_matrix()?;
    /// assert_eq!(a.get(0, 2).to_string(), "3");
    /// # Ok::<(), ff_structured::Error>(())
    /// ```
    pub fn hankel(
        first_column: impl IntoIterator<Item: Entry>,
        last_row: impl IntoIterator<Item: Entry>,
    ) -> Result<Self, Error> {
        let (column, row) = (rationals(first_column)?, rationals(last_row)?);
        check_corner("Hankel matrix share the bottom left", column.last(), row.first())?;
        let shape = (column.len(), row.len());
        let diagonals = column.into_iter().chain(row.into_iter().skip(1)).rev();
        Self::from_diagonals(shape, cleared(diagonals.collect()), true)
    }

    /// The square matrix in which each column is the one before, rotated down by one place.
    pub fn circulant(first_column: impl IntoIterator<Item: Entry>) -> Result<Self, Error> {
        let column = rationals(first_column)?;
        Self::toeplitz(&column, column.iter().take(1).chain(column.iter().skip(1).rev()))
    }

    /// Sylvester's matrix of two polynomials that are not zero, given constant term first. Its
    /// determinant is their resultant.
    ///
    /// It has deg g rows with the coefficients of f, the leading one first, then deg f rows with
    /// those of g.
    pub fn sylvester(
        f: impl IntoIterator<Item: Entry>,
        g: impl IntoIterator<Item: Entry>,
    ) -> Result<Self, Error> {
        let descending = |p: Vec<BigRational>| p.into_iter().rev().skip_while(Zero::is_zero);
        let f = Vec::from_iter(descending(rationals(f)?));
        let f_length = f.len();
        let (both, common) = cleared(f.into_iter().chain(descending(rationals(g)?)).collect());
        let (f, g) = both.split_at(f_length);
        if f.is_empty() || g.is_empty() {
            return Err(Error::Invalid("the zero polynomial has no Sylvester matrix".into()));
        }
        let (second, n) = (g.len() - 1, both.len() - 2);
        let row = |p: &[BigInt], shift: usize| {
            let at = |j: usize| j.checked_sub(shift).and_then(|k| p.get(k)).cloned();
            Vec::from_iter((0..n).map(|j| at(j).unwrap_or_default()))
        };
        // Only the first row of g is not the row above it, shifted.
        let change = row(g, 0).into_iter().zip(row(f, second)).map(|(g, f)| g - f).collect();
        let pairs = vec![[unit(n, 0), row(f, 0)], [unit(n, second), change]];
        let t = ToeplitzLike { rows: n, columns: n, vectors: Vectors::Pairs(pairs) };
        Self::over(common, t, false, Bounds::of_sylvester(f, g))
    }

    /// The matrix A with A − Z·A·Zᵀ = G·Hᵀ, where Z shifts down by one place. So its entry at
    /// (i, j) is the one at (i − 1, j − 1) plus row i of `g` times row j of `h`.
    ///
    /// With r columns in each, a product takes r times as long and a decomposition r² to r³ times.
    pub fn from_generators(g: &Matrix, h: &Matrix) -> Result<Self, Error> {
        /// The entries of the generators, which are kept whether they are zero or not.
        const MAX_ENTRIES: usize = 1 << 28;
        let (rows, columns, length) = (g.rows(), h.rows(), g.columns());
        if h.columns() != length {
            return Err(Error::Invalid(format!(
                "the generators must have as many columns as each other, not {length} and {}",
                h.columns()
            )));
        } else if (rows + columns + 1).saturating_mul(length) > MAX_ENTRIES {
            return Err(Error::TooLarge(format!("generators have at most {MAX_ENTRIES} entries")));
        }
        let by_columns = |m: &Matrix| {
            cleared((0..length).flat_map(|k| (0..m.rows()).map(move |i| m.get(i, k))).collect())
        };
        let ((g, below_g), (h, below_h)) = (by_columns(g), by_columns(h));
        let pairs = g.chunks(rows.max(1)).zip(h.chunks(columns.max(1)));
        let pairs = Vec::from_iter(pairs.map(|(g, h)| [g.to_vec(), h.to_vec()]));
        let bounds = Bounds::of_pairs((rows, columns), &pairs);
        let t = ToeplitzLike { rows, columns, vectors: Vectors::Pairs(pairs) };
        Self::over(below_g * below_h, t, false, bounds)
    }

    /// The matrix of 1/(xᵢ − yⱼ). No xᵢ may equal a yⱼ.
    pub fn cauchy(
        x: impl IntoIterator<Item: Entry>,
        y: impl IntoIterator<Item: Entry>,
    ) -> Result<Self, Error> {
        let mut nodes = rationals(x)?;
        let rows = nodes.len();
        nodes.extend(rationals(y)?);
        let (mut x, common) = cleared(nodes);
        let y = x.split_off(rows);
        Self::from_nodes(Nodes::cauchy(x, y, &common)?)
    }

    /// The matrix of xᵢʲ for j from 0 to `columns` − 1.
    pub fn vandermonde(x: impl IntoIterator<Item: Entry>, columns: usize) -> Result<Self, Error> {
        if columns > MAX_DIMENSION {
            return Err(Error::TooLarge(format!("the limit is {MAX_DIMENSION} columns")));
        }
        let (above, below) = rationals(x)?.into_iter().map(BigRational::into_raw).unzip();
        Self::from_nodes(Nodes::vandermonde(above, below, columns)?)
    }

    fn from_nodes((nodes, denominators): (Nodes<BigInt>, Vec<BigInt>)) -> Result<Self, Error> {
        let denominators =
            if denominators.iter().all(One::is_one) { Vec::new() } else { denominators };
        Self { bounds: nodes.bounds(), form: Form::Nodes(nodes), denominators }.checked()
    }

    /// From its diagonals, the top right one first, over a common denominator.
    pub(crate) fn from_diagonals(
        (rows, columns): (usize, usize),
        (diagonals, common): (Vec<BigInt>, BigInt),
        is_reversed: bool,
    ) -> Result<Self, Error> {
        let (bounds, vectors) = match rows.min(columns) {
            0 => (Bounds::default(), Vectors::Pairs(Vec::new())),
            _ => (Bounds::of_diagonals((rows, columns), &diagonals), Vectors::Diagonals(diagonals)),
        };
        Self::over(common, ToeplitzLike { rows, columns, vectors }, is_reversed, bounds)
    }

    fn over(
        common: BigInt,
        t: ToeplitzLike<BigInt>,
        is_reversed: bool,
        bounds: Bounds,
    ) -> Result<Self, Error> {
        let denominators = if common.is_one() { Vec::new() } else { vec![common; t.rows] };
        Self { form: Form::Toeplitz { t, is_reversed }, denominators, bounds }.checked()
    }

    fn checked(self) -> Result<Self, Error> {
        validate(&self).map(|()| self)
    }
}
