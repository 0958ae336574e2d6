//! The serialized forms, which are a part of the API, and the refusal of malformed ones.

use std::fmt::Debug;

use linspace::lp::{self, ProgramBuilder, Sense};
use linspace::polynomials::Polynomial;
use linspace::regression::{Formula, regress};
use linspace::spectra::Eigenpairs;
use linspace::{Certainty, Matrix, Number, Options, Prime, Solution, exact, modular, systems};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json, to_value};
use test_support::ratio;

/// Returns the JSON of `value`, after checking that reading it back loses nothing.
fn written<T: Serialize + DeserializeOwned>(value: &T) -> Value {
    let json = to_value(value).unwrap();
    assert_eq!(to_value(from_value::<T>(json.clone()).unwrap()).unwrap(), json);
    json
}

fn assert_refused<T: DeserializeOwned + Debug>(json: Value, reason: &str) {
    let message = from_value::<T>(json).unwrap_err().to_string();
    assert!(message.contains(reason), "{message}");
}

#[test]
fn a_matrix_is_its_exact_triplets() {
    let a = Matrix::from_triplets(2, 3, [(0, 2, ratio(1, 3)), (1, 0, ratio(-7, 1))]).unwrap();
    let json = json!({"rows": 2, "columns": 3, "triplets": [[0, 2, "1/3"], [1, 0, "-7"]]});
    assert_eq!(written(&a), json);
    assert_eq!(from_value::<Matrix>(json).unwrap(), a);
}

#[test]
fn an_answer_has_its_numbers_as_strings() {
    let a = Matrix::diagonal([3.0, 0.5]).unwrap();
    let options = Options::new().digits(3).seed(u64::MAX);
    let json = written(&systems::solve(&a, &Matrix::column([1, 0]).unwrap(), &options).unwrap());
    assert_eq!(json["value"], json!({"rows": 2, "columns": 1, "entries": ["3.33e-1", "0"]}));
    assert_eq!(json["report"]["seed"], "18446744073709551615");

    let json = written(&exact::determinant(&a, &options).unwrap());
    assert_eq!(json["value"], "3/2");
    assert_eq!(json["report"]["certainty"], "proven");
    assert_eq!(written(&Certainty::Probable { bits: 70 }), json!({"probable": {"bits": 70}}));

    let solved = modular::solve_any(&a, &[1, 1], Prime::new(7).unwrap(), &options).unwrap();
    assert_eq!(written(&solved)["value"], json!({"solution": ["5", "2"]}));
    assert_eq!(written(&Polynomial::new([0.5, -2.0]).unwrap()), json!(["1/2", "-2"]));
}

#[test]
fn fits_and_outcomes_keep_their_fields() {
    let options = Options::new().exact();
    let table = Matrix::from_rows([[1, 0], [2, 1], [2, 2]]).unwrap();
    let fit = written(&regress(&table, &Formula::new(0), &options).unwrap().value);
    assert_eq!(fit["terms"][1]["estimate"], "1/2");
    assert_eq!(fit["r_squared"], "3/4");

    let mut builder = ProgramBuilder::new(Sense::Maximize);
    let x = builder.variable("x", 1, 0..).unwrap();
    builder.constraint("limit", [(x, 3)], ..=2).unwrap();
    let outcome = written(&lp::solve(&builder.build().unwrap(), &options).unwrap().value);
    assert_eq!(outcome["optimal"]["primal"], json!(["2/3"]));
    assert_eq!(outcome["optimal"]["dual"], json!(["1/3"]));
}

#[test]
fn malformed_values_are_errors() {
    let matrix = |triplet| json!({"rows": 1, "columns": 1, "triplets": [triplet]});
    assert_refused::<Matrix>(matrix(json!([0, 1, "1"])), "lies outside");
    assert_refused::<Matrix>(matrix(json!([0, 0, "1/0"])), "not an integer or a fraction");
    assert_refused::<Matrix>(json!({"rows": u64::MAX, "columns": 1, "triplets": []}), "limit");
    assert_refused::<Number>(json!("1e"), "is not an integer");
    assert_refused::<Number>(json!(0.1), "expected a string");
    assert_refused::<Certainty>(json!({"probable": {"bits": 3}}), "2^-64");
    let empty = |rows: u64, columns: u64| json!({"rows": rows, "columns": columns, "entries": []});
    assert_refused::<Solution>(empty(2, 1), "no solution has");
    assert_refused::<Solution>(empty(1 << 32, 1 << 32), "no solution has");
    assert_refused::<Eigenpairs>(json!({"values": ["1"], "vectors": empty(0, 0)}), "0 vectors");
}
