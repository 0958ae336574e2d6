use proptest::prelude::*;
use spectral::{BigRational, Number, Options, Transposable, singular_values, svd};
use test_support::{Table, exact, integer, matrix, noise, rational_table, strategies, table};

use crate::common::{
    assert_near, assert_orthonormal, budgets, in_f64, options, rationals, residual, tenth,
};

/// Checks Corollary 18 for each triple and each pair of vectors, and returns the values.
#[track_caller]
pub(crate) fn decompose(
    a: &Table,
    operator: &dyn Transposable,
    epsilon: &BigRational,
    options: Options,
) -> Vec<Number> {
    let (transposed, mut values, mut left, mut right) =
        (exact::transpose(a), Vec::new(), Vec::new(), Vec::new());
    svd(operator, &options.tolerance(epsilon), |value, u, v| {
        let (sigma, u, v) = (value.to_rational(), rationals(u), rationals(v));
        assert!(
            residual(a, &v, &sigma, &u).max(residual(&transposed, &u, &sigma, &v))
                <= epsilon * epsilon
        );
        values.push(value);
        left.push(u);
        right.push(v);
        Ok(())
    })
    .unwrap();
    assert_eq!(values.len(), a.len().min(transposed.len()));
    for vectors in [left, right] {
        assert_orthonormal(&vectors, &(epsilon.min(&tenth(9)) / integer(values.len())));
    }
    values
}

proptest! {
    #![proptest_config(strategies::config(30))]

    #[test]
    fn any_shape_and_rank_agrees_with_nalgebra(rows in 1..7usize, columns in 1..7usize, rank in 1..7usize, salt in 0..99usize) {
        let a = exact::product(&table(rows, rank, |i, j| noise(i + salt, j, 2)), &table(rank, columns, |i, j| noise(i, j + salt, 2)));
        let expected = in_f64(&a).singular_values().as_slice().to_vec();
        assert_near(decompose(&a, &matrix(&a), &tenth(10), options()).iter().rev(), expected.clone(), 2e-10);
        assert_near(singular_values(&matrix(&a), &options().tolerance(1e-10)).unwrap().value.iter().rev(), expected, 2e-10);
    }
}

/// The values fall steadily through ε, so no gap is near it.
#[test]
fn graded_values_get_orthogonal_vectors() {
    let a = rational_table(7, 6, |i, j| tenth(5 * j as u32) * integer(noise(i, j, 9)));
    decompose(&a, &matrix(&a), &tenth(6), options());
    let zero = table(2, 3, |_, _| 0);
    assert!(decompose(&zero, &matrix(&zero), &tenth(6), options()).iter().all(Number::is_zero));
}

/// The components are a wide one, a tall one, an empty column and two empty rows.
#[test]
fn components_of_any_shapes_share_their_null_vectors() {
    let a = table(7, 5, |i, j| match (i, j) {
        (0, 0..3) | (2..6, 3) => i + j + 1,
        _ => 0,
    });
    for a in [exact::transpose(&a), a] {
        for epsilon in [tenth(9), tenth(30)] {
            let values = decompose(&a, &matrix(&a), &epsilon, options());
            assert_near(
                values.iter().rev(),
                vec![0.0, 0.0, 0.0, 14f64.sqrt(), 230f64.sqrt()],
                1e-9,
            );
        }
    }
}

#[test]
fn a_large_sparse_matrix_needs_no_basis() {
    let a = table(100, 140, |i, j| if (i + 3 * j) % 11 == 0 { noise(i, j, 50) } else { 0 });
    for options in budgets() {
        let values = singular_values(&matrix(&a), &options.tolerance(1e-7)).unwrap().value;
        assert_near(values.iter().rev(), in_f64(&a).singular_values().as_slice().to_vec(), 1e-7);
    }
}
