//! A matrix holds exactly what it was given, over the least denominators.

use matvec_core::{
    BigInt, BigRational, Entry, Error, MAX_DIMENSION, Matrix, MatrixBuilder, Operator, Scalar,
};
use num_integer::Integer;
use proptest::collection::vec;
use proptest::prelude::*;
use test_support::strategies::{any_square, config, mixed};
use test_support::{Table, hard, integer, matrix, ratio, rational_table, table};

fn assert_holds(a: &Matrix, expected: &Table) {
    assert_eq!(&rational_table(a.rows(), a.columns(), |i, j| a.get(i, j)), expected);
    assert_eq!(a.nonzeros(), expected.iter().flatten().filter(|&x| *x != integer(0)).count());
    for (i, row) in expected.iter().enumerate() {
        let least = row.iter().fold(BigInt::ONE, |common, entry| common.lcm(entry.denom()));
        assert_eq!(a.denominators().get(i).unwrap_or(&BigInt::ONE), &least);
    }
}

/// A scalar with its value, found without the product.
type Valued = (Scalar, BigRational);

fn decimals(largest_exponent: i32) -> impl Strategy<Value = Valued> {
    let significands = prop_oneof![-130..130i64, any::<i64>(), Just(i64::MIN), Just(5i64.pow(27))];
    (significands, -largest_exponent..=largest_exponent)
        .prop_map(|(m, e)| (Scalar::decimal(m, e), integer(m) * integer(10).pow(e)))
}

fn floats() -> impl Strategy<Value = Valued> {
    prop_oneof![any::<f64>(), -1e6..1e6]
        .prop_filter_map("finite", |x| Some((x.into_scalar().ok()?, BigRational::from_float(x)?)))
}

fn scalars() -> impl Strategy<Value = Valued> {
    let fractions = mixed().prop_map(|x| (x.clone().into(), x));
    prop_oneof![
        8 => decimals(0),
        8 => decimals(14),
        1 => decimals(70),
        2 => floats(),
        1 => fractions,
    ]
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn rows_come_back(a in any_square(6)) {
        assert_holds(&matrix(&a), &a);
    }

    #[test]
    fn triplets_in_any_order_are_summed(triplets in vec((0..7usize, 0..9usize, scalars()), 0..30)) {
        let mut builder = MatrixBuilder::new(7, 9).unwrap();
        let (mut expected, mut counts) = (table(7, 9, |_, _| 0), [0; 63]);
        for (i, j, (scalar, value)) in triplets {
            builder.add(i, j, scalar).unwrap();
            expected[i][j] += value;
            counts[9 * i + j] += 1;
        }
        let repeats = counts.iter().map(|&count| count.max(1) - 1).sum();
        let first = counts.iter().position(|&count| count > 1);
        prop_assert_eq!(builder.repeated(), first.map(|k| (repeats, k / 9, k % 9)));
        assert_holds(&builder.build().unwrap(), &expected);
    }

    #[test]
    fn scalars_have_their_value((scalar, value) in scalars()) {
        prop_assert_eq!(scalar.is_zero(), value == integer(0));
        prop_assert_eq!(&scalar.to_rational(), &value);
        prop_assert_eq!((-scalar).to_rational(), -value);
    }
}

#[test]
fn hard_matrices_come_back() {
    hard::matrices().iter().for_each(|(_, a)| assert_holds(&matrix(a), a));
}

#[test]
fn numerators_cross_the_width_of_machine_integers() {
    for significand in [1, -1, 3, i64::MAX, i64::MIN] {
        for exponent in 0..60 {
            let row = [Scalar::decimal(significand, 0), Scalar::decimal(7, -exponent)];
            let expected = vec![vec![integer(significand), integer(7) / integer(10).pow(exponent)]];
            assert_holds(&Matrix::from_rows([row]).unwrap(), &expected);
        }
    }
}

#[test]
fn floats_are_dyadic_rationals() {
    let a = Matrix::from_rows([[0.1, -0.0, 5e-324, f64::MAX]]).unwrap();
    let two = integer(2);
    let tenth = ratio(3_602_879_701_896_397i64, 1i64 << 55);
    assert_holds(&a, &vec![vec![tenth, integer(0), two.pow(-1074), two.pow(1024) - two.pow(971)]]);
    assert_eq!(Matrix::column([0.1f32]).unwrap().get(0, 0), ratio(13_421_773, 1 << 27));
}

#[test]
fn columns_diagonals_and_extreme_integers() {
    let (low, high) = ([i128::MIN, -1], [u128::MAX, 1 << 63]);
    assert_holds(&Matrix::column(low).unwrap(), &table(2, 1, |i, _| low[i]));
    let expected = table(2, 2, |i, j| if i == j { high[i] } else { 0 });
    assert_holds(&Matrix::diagonal(high).unwrap(), &expected);
    assert_eq!(Matrix::from_rows([[0; 0]; 3]).unwrap().shape(), (3, 0));
    assert_eq!(Matrix::column([1]).unwrap().get(1, 1), integer(0));
}

#[test]
fn sprs_and_nalgebra_are_copied_exactly() {
    let entry = |i: usize, j: usize| ((i + 2 * j) % 3) as f64 / (1 + j) as f64;
    let expected = rational_table(3, 4, |i, j| BigRational::from_float(entry(i, j)).unwrap());
    let dense = nalgebra::DMatrix::from_fn(3, 4, entry);
    assert_holds(&Matrix::try_from(&dense).unwrap(), &expected);
    assert_holds(&Matrix::try_from(&dense.rows(1, 2)).unwrap(), &expected[1..].to_vec());

    let mut sparse = sprs::TriMat::new((3, 4));
    (0..12).for_each(|k| sparse.add_triplet(k % 3, k / 3, entry(k % 3, k / 3)));
    assert_holds(&Matrix::try_from(&sparse.to_csr::<usize>()).unwrap(), &expected);
    assert_holds(&Matrix::try_from(&sparse.to_csc::<usize>()).unwrap(), &expected);
}

#[test]
fn sprs_may_have_more_rows_or_columns_than_its_index_type_counts() {
    let long = 70_000;
    let pointers = Vec::from_iter((0..=long).map(|k| u32::from(k > 1) + u32::from(k > 65_537)));
    let csr = sprs::CsMatI::<i64, u16, u32>::new((long, 3), pointers, vec![2, 2], vec![5, 7]);
    let entries = |a: Matrix, places: [(usize, usize); 2]| places.map(|(i, j)| a.get(i, j));
    let expected = [integer(5), integer(7)];
    assert_eq!(entries(Matrix::try_from(&csr).unwrap(), [(1, 2), (65_537, 2)]), expected);
    let csc = csr.transpose_view();
    assert_eq!(entries(Matrix::try_from(&csc).unwrap(), [(2, 1), (2, 65_537)]), expected);
    let slice = csr.slice_outer(2..);
    assert_eq!(Matrix::try_from(&slice).unwrap().get(65_535, 2), integer(7));
}

#[test]
fn bad_input_names_its_cause() {
    let cases = [
        (Matrix::column([f64::NAN]), "NaN"),
        (Matrix::column([f64::NEG_INFINITY]), "-inf"),
        (Matrix::from_rows([vec![1, 2], vec![3]]), "row 1 has 1 entries"),
        (Matrix::from_triplets(2, 3, [(2, 0, 1)]), "outside the 2 × 3"),
        (Matrix::from_triplets(2, 3, [(0, 3, 1)]), "outside the 2 × 3"),
        (Matrix::column([BigRational::new_raw(1.into(), 0.into())]), "denominator zero"),
        (Matrix::column([Scalar::decimal(1, i32::MIN)]), "exponent"),
    ];
    for (result, cause) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(matches!(MatrixBuilder::new(1, MAX_DIMENSION + 1), Err(Error::TooLarge(_))));
    assert!(Scalar::ratio(1.into(), 0.into()).is_none());
}
