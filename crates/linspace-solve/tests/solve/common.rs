//! Reference answers in the solver's own spelling.

use linspace_solve::{BigInt, BigRational, Error, Matrix, Method, Operator, Options, solve};
use num_traits::{Signed, Zero};
use test_support::{Table, exact, integer, matrix, ratio};

pub(crate) const METHODS: [Method; 5] =
    [Method::Auto, Method::Wiedemann, Method::Block, Method::Elimination, Method::Refine];

pub(crate) fn seeded() -> Options {
    Options::new().seed(1).threads(1)
}

pub(crate) fn column(b: &[BigRational]) -> Matrix {
    Matrix::column(b).unwrap()
}

/// The solution as it displays, row by row.
pub(crate) fn shown(a: &dyn Operator, b: &Matrix, options: &Options) -> Result<Vec<String>, Error> {
    Ok(solve(a, b, options)?.value.iter().map(ToString::to_string).collect())
}

/// `x` at so many digits, to nearest with ties to even, in exact arithmetic.
pub(crate) fn rounded(x: &BigRational, digits: u32) -> String {
    if x.is_zero() {
        return "0".into();
    }
    let power = |exponent: i32| integer(10).pow(exponent);
    let mut exponent =
        x.numer().abs().to_string().len() as i32 - x.denom().to_string().len() as i32;
    if x.abs() < power(exponent) {
        exponent -= 1;
    }
    let scaled = x.abs() * power(digits as i32 - 1 - exponent);
    let mut significand = scaled.round().to_integer();
    if scaled.fract() == ratio(1, 2) && significand.bit(0) {
        significand -= 1;
    }
    if significand == BigInt::from(10).pow(digits) {
        (significand, exponent) = (significand / 10, exponent + 1);
    }
    let text = significand.to_string();
    let (sign, point) = (if x.is_negative() { "-" } else { "" }, if digits > 1 { "." } else { "" });
    format!("{sign}{}{point}{}e{exponent:+}", &text[..1], &text[1..])
}

/// Checks `operator`, whose entries are `a`, exactly and at each number of digits.
pub(crate) fn check_operator(
    operator: &dyn Operator,
    (a, b): (&Table, &[BigRational]),
    digits: &[u32],
    options: &Options,
) {
    let run = |options: Options| shown(operator, &column(b), &options);
    let Some(x) = exact::solve(a, b) else {
        for options in [options.clone(), options.clone().exact()] {
            let outcome = run(options.clone());
            assert!(matches!(outcome, Err(Error::Singular(_))), "{outcome:?} with {options:?}");
        }
        return;
    };
    let fractions = Vec::from_iter(x.iter().map(ToString::to_string));
    assert_eq!(run(options.clone().exact()).unwrap(), fractions, "{options:?}");
    for &digits in digits {
        let decimals = Vec::from_iter(x.iter().map(|x| rounded(x, digits)));
        assert_eq!(run(options.clone().digits(digits.into())).unwrap(), decimals, "{options:?}");
    }
}

/// Checks a stored matrix on every route.
pub(crate) fn check(a: &Table, b: &[BigRational], digits: &[u32]) {
    for method in METHODS {
        check_operator(&matrix(a), (a, b), digits, &seeded().method(method));
    }
}

/// A nonsingular matrix with about five entries in a row and a long determinant.
pub(crate) fn scattered(n: usize) -> Matrix {
    let mut state = 1u64;
    let mut next = |below: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % below
    };
    let mut triplets = Vec::new();
    for i in 0..n {
        triplets.extend([(i, i, 101 + next(100) as i64), (i, (i + 1) % n, 1 + next(50) as i64)]);
        triplets.extend([(); 3].map(|()| (i, next(n), next(199) as i64 - 99)));
    }
    Matrix::from_triplets(n, n, triplets).unwrap()
}

pub(crate) fn ones(n: usize) -> Matrix {
    Matrix::from_fn(n, 1, |_, _| 1).unwrap()
}

pub(crate) fn entries(a: &Matrix) -> Table {
    test_support::rational_table(a.rows(), a.columns(), |i, j| a.get(i, j))
}

/// A five-point stencil on a square: the centre, the two points before it, and the two after.
pub(crate) fn grid(side: usize, [centre, before, after]: [i32; 3]) -> Matrix {
    let n = side * side;
    let across = (0..n).filter(|i| i % side > 0).map(|i| (i, i - 1));
    let edges = across.chain((side..n).map(|i| (i, i - side)));
    let neighbours = edges.flat_map(|(i, j)| [(i, j, before), (j, i, after)]);
    Matrix::from_triplets(n, n, neighbours.chain((0..n).map(|i| (i, i, centre)))).unwrap()
}

/// The Laplacian of a grid with uneven weights and no boundary, plus 10^−`exponent` in one corner.
/// It is an M-matrix, whose rows sum to zero but for that one.
pub(crate) fn leaky(side: usize, exponent: i32) -> Vec<(usize, usize, BigRational)> {
    let mut triplets = vec![(0, 0, integer(10).pow(-exponent))];
    for i in 0..side * side {
        let neighbours = [
            (i % side > 0, i.wrapping_sub(1)),
            (i % side + 1 < side, i + 1),
            (i >= side, i.wrapping_sub(side)),
            (i + side < side * side, i + side),
        ];
        for (_, j) in neighbours.into_iter().filter(|neighbour| neighbour.0) {
            let rate = integer(5 + test_support::noise(i, j, 4));
            triplets.extend([(i, j, -&rate), (i, i, rate)]);
        }
    }
    triplets
}

/// That matrix with the signs of some columns and rows turned, so that it is no M-matrix.
pub(crate) fn nearly_singular(side: usize, exponent: i32) -> Matrix {
    let sign = |k: usize| integer(if k % 3 == 1 { -1 } else { 1 });
    let turned = leaky(side, exponent).into_iter().map(|(i, j, x)| (i, j, x * sign(i) * sign(j)));
    Matrix::from_triplets(side * side, side * side, turned).unwrap()
}

/// Returns an integer of either sign and at most so many `bits`, which depends only on its `index`.
pub(crate) fn random_entry(index: usize, bits: u64) -> linspace_solve::BigInt {
    let mut words = matvec_core::engine::Words::from_seed(index as u64);
    let bytes = Vec::from_iter((0..=bits / 64).flat_map(|_| words.word().to_le_bytes()));
    linspace_solve::BigInt::from_signed_bytes_le(&bytes) >> (64 - bits % 64)
}
