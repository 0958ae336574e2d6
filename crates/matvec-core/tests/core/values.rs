//! A matrix as a value: its equality, its entries, its product, and pointers to it.

use std::sync::Arc;

use matvec_core::{BigInt, Error, Matrix, Operator, Prime, Scalar, Transposable};
use test_support::{Table, exact, matrix, noise, ratio, rational_table};

/// Returns a table with zeros, fractions, and entries of several limbs.
fn mixed(rows: usize, columns: usize, salt: usize) -> Table {
    rational_table(rows, columns, |i, j| {
        let numerator = BigInt::from(noise(i + salt, j, 2)) << (70 * (i % 3));
        ratio(numerator, 4 + noise(j, i + salt, 3))
    })
}

#[test]
fn equality_is_by_shape_and_value() {
    let halves = Matrix::from_rows([[0.5, 0.0]]).unwrap();
    let cancelled = [(0, 0, Scalar::decimal(50, -2)), (0, 1, 3.into()), (0, 1, (-3).into())];
    assert_eq!(halves, Matrix::from_triplets(1, 2, cancelled).unwrap());
    assert_ne!(halves, Matrix::from_rows([[0.5]]).unwrap());
    assert_ne!(halves, Matrix::from_rows([[0.0, 0.5]]).unwrap());
    assert_ne!(halves, Matrix::from_rows([[1, 0]]).unwrap());
}

#[test]
fn triplets_are_the_nonzeros_in_order() {
    let table = mixed(6, 9, 0);
    let all = (0..6).flat_map(|i| (0..9).map(move |j| (i, j)));
    let expected = all.map(|(i, j)| (i, j, table[i][j].clone())).filter(|t| t.2 != ratio(0, 1));
    assert_eq!(Vec::from_iter(matrix(&table).triplets()), Vec::from_iter(expected));
}

#[test]
fn the_product_is_exact() {
    let left = mixed(5, 7, 1);
    let right = mixed(7, 4, 2);
    let product = matrix(&left).times(&matrix(&right)).unwrap();
    assert_eq!(product.shape(), (5, 4));
    assert_eq!(rational_table(5, 4, |i, j| product.get(i, j)), exact::product(&left, &right));
    assert!(matches!(matrix(&right).times(&matrix(&left)), Err(Error::Invalid(_))));
}

#[test]
fn a_box_and_an_arc_forward_to_their_operator() {
    fn check(a: impl Transposable) {
        let prime = Prime::new(101).unwrap();
        let mut y = [0; 2];
        a.apply_mod(prime, &[1, 10], &mut y);
        assert_eq!(y, [21, 43]);
        a.apply_transposed_mod(prime, &[1, 10], &mut y);
        assert_eq!(y, [31, 42]);
        assert_eq!(a.denominators(), [2.into(), 1.into()]);
        assert!(a.entries().is_some());
    }
    let a = Matrix::from_rows([[0.5, 1.0], [3.0, 4.0]]).unwrap();
    check(Box::new(a.clone()) as Box<dyn Transposable>);
    check(Arc::new(a) as Arc<dyn Transposable + Send>);
}
