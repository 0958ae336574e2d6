use std::f64::consts::PI;

use nalgebra::DMatrix;
use num_traits::{Signed, ToPrimitive};
use spectral::{BigInt, BigRational, Budget, Eigenpairs, Matrix, Number, Options};
use test_support::{Table, exact, integer, matrix, ratio, table};

pub(crate) fn options() -> Options {
    Options::new().seed(1)
}

/// The default budget, and one that holds no basis for a matrix of order 100 or more.
pub(crate) fn budgets() -> [Options; 2] {
    [options(), options().threads(1).memory(Budget::Bytes(300 << 10))]
}

pub(crate) fn tenth(power: u32) -> BigRational {
    ratio(1, BigInt::from(10).pow(power))
}

/// The adjacency matrix of a graph.
pub(crate) fn graph(n: usize, are_joined: impl Fn(usize, usize) -> bool) -> Table {
    table(n, n, |i, j| u8::from(i != j && are_joined(i.min(j), i.max(j))))
}

/// The Laplacian of a grid with a fixed boundary, and its eigenvalues in ascending order.
pub(crate) fn grid(side: usize) -> (Matrix, Vec<f64>) {
    let n = side * side;
    let edges = (0..n).flat_map(|i| {
        [(i % side + 1 < side).then_some((i, i + 1)), (i + side < n).then_some((i, i + side))]
    });
    let entries = edges
        .flatten()
        .flat_map(|(i, j)| [(i, j, -1), (j, i, -1)])
        .chain((0..n).map(|i| (i, i, 4)));
    let wave = |k: usize| 2.0 - 2.0 * (PI * (k + 1) as f64 / (side + 1) as f64).cos();
    let mut values = Vec::from_iter((0..n).map(|k| wave(k / side) + wave(k % side)));
    values.sort_by(f64::total_cmp);
    (Matrix::from_triplets(n, n, entries).unwrap(), values)
}

/// Asserts the documented bounds on the `pairs` of the pencil (A, M) exactly, with the residuals in
/// the 2-norm. So the norm of M must be at most one.
#[track_caller]
pub(crate) fn assert_pairs(
    a: &Matrix,
    mass: Option<&Matrix>,
    pairs: &Eigenpairs,
    epsilon: &BigRational,
) {
    let apply = |matrix: &Matrix, x: &[BigRational]| {
        let mut y = vec![integer(0); x.len()];
        matrix.triplets().for_each(|(i, j, entry)| y[i] += entry * &x[j]);
        y
    };
    // All entries are decimals, so one power of ten makes them integers, which are much faster.
    let places = (0..pairs.values.len()).flat_map(|k| (0..a.rows()).map(move |i| (i, k)));
    let scale =
        places.map(|place| pairs.vectors[place].to_parts().1).max().map_or(integer(1), integer);
    let column = |k: usize| {
        Vec::from_iter((0..a.rows()).map(|i| pairs.vectors[(i, k)].to_rational() * &scale))
    };
    let (vectors, square) = (Vec::from_iter((0..pairs.values.len()).map(column)), &scale * &scale);
    for (k, (value, x)) in pairs.values.iter().zip(&vectors).enumerate() {
        let weighted = mass.map_or(x.clone(), |mass| apply(mass, x));
        let (numerator, denominator) = value.to_rational().into_raw();
        let squares = apply(a, x)
            .into_iter()
            .zip(&weighted)
            .map(|(y, w)| (y * &denominator - w * &numerator).pow(2));
        assert!(
            squares.sum::<BigRational>() <= (epsilon * &denominator).pow(2) * &square,
            "residual {k}"
        );
        for (l, product) in exact::apply(&vectors[..=k].to_vec(), &weighted).into_iter().enumerate()
        {
            assert!(
                (product / &square - integer(k == l)).abs() <= *epsilon.min(&tenth(9)),
                "{k} and {l}"
            );
        }
    }
}

pub(crate) fn in_f64(a: &Table) -> DMatrix<f64> {
    DMatrix::from_fn(a.len(), a[0].len(), |i, j| a[i][j].to_f64().unwrap())
}

pub(crate) fn rationals(numbers: &[Number]) -> Vec<BigRational> {
    numbers.iter().map(Number::to_rational).collect()
}

/// Asserts that `found` is `expected`, once that is sorted upward, within `error`.
#[track_caller]
pub(crate) fn assert_near<'a>(
    found: impl IntoIterator<Item = &'a Number>,
    mut expected: Vec<f64>,
    error: f64,
) {
    expected.sort_by(f64::total_cmp);
    let found = Vec::from_iter(found.into_iter().map(Number::to_f64));
    assert_eq!(found.len(), expected.len());
    assert!(
        found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= error),
        "{found:?} for {expected:?}"
    );
}

/// Asserts that no entry of VᵀV − I exceeds `error`.
#[track_caller]
pub(crate) fn assert_orthonormal(vectors: &Table, error: &BigRational) {
    for (i, vector) in vectors.iter().enumerate() {
        for (j, product) in exact::apply(&vectors[..=i].to_vec(), vector).into_iter().enumerate() {
            assert!((product - integer(i == j)).abs() <= *error, "vectors {i} and {j}");
        }
    }
}

/// ‖A·x − value·y‖².
pub(crate) fn residual(
    a: &Table,
    x: &[BigRational],
    value: &BigRational,
    y: &[BigRational],
) -> BigRational {
    exact::apply(a, x).iter().zip(y).map(|(sum, y)| (sum - value * y).pow(2)).sum()
}

/// Checks Theorem 17 for what `eigendecompose` gives, and returns the values.
#[track_caller]
pub(crate) fn decompose(a: &Table, epsilon: &BigRational, options: Options) -> Vec<Number> {
    let (mut values, mut vectors) = (Vec::new(), Vec::new());
    spectral::eigendecompose(&matrix(a), &options.tolerance(epsilon), |value, vector| {
        let vector = rationals(vector);
        assert!(residual(a, &vector, &value.to_rational(), &vector) <= epsilon * epsilon);
        values.push(value);
        vectors.push(vector);
        Ok(())
    })
    .unwrap();
    assert_eq!(values.len(), a.len());
    assert_orthonormal(&vectors, epsilon.min(&tenth(9)));
    values
}
