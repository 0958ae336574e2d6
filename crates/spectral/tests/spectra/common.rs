use nalgebra::DMatrix;
use num_traits::{Signed, ToPrimitive};
use spectral::{BigInt, BigRational, Budget, Number, Options};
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
