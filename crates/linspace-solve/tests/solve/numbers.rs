//! Numbers and solutions as values: their order, their text, and their way back into a matrix.

use linspace_solve::{Accuracy, BigInt, Error, Matrix, Number, Options, solve};
use test_support::ratio;

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn rounded(numerator: i64, denominator: i64, digits: u64) -> Number {
    Number::new(&ratio(numerator, denominator), Accuracy::Digits(digits)).unwrap()
}

/// Returns numbers in every representation, many of them equal or nearly so.
fn assorted() -> Vec<Number> {
    let small = [(0, 1), (1, 3), (-2, 3), (2, 3), (1, 2), (1000, 7), (1, 1000), (-10, 1)];
    let mut values = Vec::from_iter(small.map(|(p, q)| ratio(p, q)));
    // Each has 1398 or 1399 digits and ends in 5, so that one digit fewer is a tie.
    values.extend([1, 3].map(|p| ratio(p, BigInt::ONE << 2000)));
    let digits = [1, 2, 30, 600, 601, 1397, 1398, 1400].map(Accuracy::Digits);
    let accuracies = || digits.into_iter().chain([Accuracy::Exact]);
    values.iter().flat_map(|x| accuracies().map(|a| Number::new(x, a).unwrap())).collect()
}

#[test]
fn the_order_is_that_of_the_rationals() {
    let numbers = assorted();
    let values = Vec::from_iter(numbers.iter().map(Number::to_rational));
    for (x, p) in numbers.iter().zip(&values) {
        for (y, q) in numbers.iter().zip(&values) {
            assert_eq!(x.cmp(y), (p.numer() * q.denom()).cmp(&(q.numer() * p.denom())), "{x} {y}");
        }
    }
}

#[test]
fn huge_exponents_and_lengths_are_not_expanded() {
    let ascending = [
        number("-1e+999999999999999999"),
        number("-1e-999999999999999999"),
        number("0"),
        number("1e-999999999999999999"),
        rounded(1, 3, 999_999_999_999),
        rounded(1, 3, 1_000_000_000_000),
        number("1/3"),
        number("2/3"),
        rounded(2, 3, 1_000_000_000_000),
        number("9.99e+999999999999999998"),
        number("1e+999999999999999999"),
    ];
    for (i, x) in ascending.iter().enumerate() {
        for (j, y) in ascending.iter().enumerate() {
            assert_eq!(x.cmp(y), i.cmp(&j), "numbers {i} and {j}");
        }
    }
    assert!(rounded(1, 2, 1_000_000_000_000) == number("0.5"));
}

#[test]
fn a_number_parses_from_what_it_displays() {
    for x in assorted() {
        let parsed = number(&x.to_string());
        assert_eq!(parsed.to_string(), x.to_string());
        assert_eq!(parsed, x);
    }
}

#[test]
fn ordinary_decimals_parse_and_other_text_does_not() {
    let spellings = [
        ("+12", "12"),
        ("-6/4", "-3/2"),
        ("-.5", "-5e-1"),
        ("12.", "1.2e+1"),
        ("0.0120", "1.20e-2"),
        ("25E3", "2.5e+4"),
        ("-0.0e7", "0"),
    ];
    for (text, displayed) in spellings {
        assert_eq!(number(text).to_string(), displayed);
    }
    let malformed = "|-|.|e5|1e|.-5|--1|1/0|1/-2|1/|1.5/2|1_0|1.2.3| 1|nan|½|1e9223372036854775807";
    for text in malformed.split('|') {
        assert!(matches!(text.parse::<Number>(), Err(Error::Invalid(_))), "{text:?}");
    }
}

#[test]
fn an_entry_is_the_value_displayed() {
    let a = Matrix::column([number("-1.25e-1"), number("2/3"), rounded(1, 3, 600)]).unwrap();
    let power = BigInt::from(10).pow(600);
    let expected = [ratio(-1, 8), ratio(2, 3), ratio(&power / 3, power)];
    assert_eq!([0, 1, 2].map(|row| a.get(row, 0)), expected);
    for x in [number("1e10000001"), number("1e-9999999999"), rounded(1, 3, 1_000_000_000_000)] {
        assert!(matches!(Matrix::column([x]), Err(Error::TooLarge(_))));
    }
}

#[test]
fn a_solution_iterates_by_rows_and_by_columns() {
    let a = Matrix::diagonal([1, 2]).unwrap();
    let b = Matrix::from_rows([[1, 2, 3], [8, 10, 12]]).unwrap();
    let x = solve(&a, &b, &Options::new()).unwrap().value;
    assert_eq!((x.len(), x.is_empty()), (6, false));
    let rows = x.row_iter().map(|row| Vec::from_iter(row.iter().map(Number::to_f64)));
    assert_eq!(Vec::from_iter(rows), [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    let columns = x.column_iter().map(|column| Vec::from_iter(column.map(Number::to_f64)));
    assert_eq!(Vec::from_iter(columns), [[1.0, 4.0], [2.0, 5.0], [3.0, 6.0]]);
    assert_eq!(Matrix::try_from(&x).unwrap(), Matrix::from_rows([[1, 2, 3], [4, 5, 6]]).unwrap());
}
