//! The functions that collect what a sink would be given.

use linspace::{Matrix, Number, Options, Prime, exact, modular, spectra};
use nalgebra::{DMatrix, DVector};
use test_support::{matrix, modular as reference, planted};

fn diagonal(values: &[Number]) -> DMatrix<f64> {
    DMatrix::from_diagonal(&DVector::from_vec(values.iter().map(Number::to_f64).collect()))
}

#[test]
fn a_nullspace_is_annihilated_and_independent() {
    let table = planted(4, 7, 3, 1);
    let prime = Prime::new(65521).unwrap();
    let basis = exact::nullspace(&matrix(&table), &Options::new()).unwrap().value;
    let basis = test_support::table(basis.len(), 7, |k, j| basis[k][j].clone());
    assert_eq!(reference::rank(reference::reduce(&basis, prime).unwrap(), prime), 4);
    let images = test_support::exact::product(&table, &test_support::exact::transpose(&basis));
    assert_eq!(images, test_support::table(4, 4, |_, _| 0));

    let basis = modular::nullspace(&matrix(&table), prime, &Options::new()).unwrap().value;
    let residues = reference::reduce(&table, prime).unwrap();
    assert!(basis.iter().all(|x| reference::apply(&residues, x, prime) == [0; 4]));
    assert_eq!((basis.len(), reference::rank(basis, prime)), (4, 4));
}

#[test]
fn an_inverse_modulo_a_prime_comes_by_rows() {
    let a = Matrix::from_rows([[1, 2], [0, 1]]).unwrap();
    let inverse = modular::inverse(&a, Prime::new(7).unwrap(), &Options::new()).unwrap();
    assert_eq!(inverse.value, [[1, 5], [0, 1]]);
}

#[test]
fn eigenpairs_multiply_back_to_the_matrix() {
    let a = DMatrix::from_row_slice(3, 3, &[4.0, 1.0, -2.0, 1.0, 0.5, 3.0, -2.0, 3.0, 7.0]);
    let pairs = spectra::eigenpairs(&Matrix::try_from(&a).unwrap(), &Options::new()).unwrap().value;
    let v = DMatrix::from(&pairs.vectors);
    assert!(pairs.values.is_sorted());
    assert!((&v * diagonal(&pairs.values) * v.transpose() - a).amax() < 1e-8);
}

#[test]
fn singular_triplets_multiply_back_to_the_matrix() {
    let wide = DMatrix::from_row_slice(2, 3, &[3.0, 2.0, 2.0, 2.0, 3.0, -2.0]);
    for a in [wide.transpose(), wide] {
        let svd = spectra::svd(&Matrix::try_from(&a).unwrap(), &Options::new()).unwrap().value;
        let sigma = diagonal(&svd.values);
        assert!((&sigma - DMatrix::from_row_slice(2, 2, &[5.0, 0.0, 0.0, 3.0])).amax() < 1e-12);
        let product = DMatrix::from(&svd.left) * sigma * DMatrix::from(&svd.right).transpose();
        assert!((product - a).amax() < 1e-8);
    }
}
