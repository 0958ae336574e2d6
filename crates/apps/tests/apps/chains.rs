//! Stationary distributions against closed forms and an exact elimination.

use std::sync::{Arc, Mutex};

use apps::{Accuracy, BigRational, Error, Matrix, Number, Options, stationary};
use test_support::{exact, integer, matrix, noise, ratio, rational_table};

fn exact_options() -> Options {
    Options::new().seed(1).exact()
}

fn printed(chain: &Matrix, options: &Options) -> String {
    let pi = stationary(chain, options).unwrap().value;
    Vec::from_iter(pi.iter().map(Number::to_string)).join(" ")
}

fn refusal<const N: usize>(rows: [[f64; N]; N]) -> String {
    stationary(&Matrix::from_rows(rows).unwrap(), &exact_options()).unwrap_err().to_string()
}

#[test]
fn a_birth_death_chain_has_its_product_form() {
    let n = 40;
    let birth = |i: usize| ratio(i + 1, 10u64.pow(12));
    let death = |i: usize| ratio(7, i + 2);
    let steps = (1..n).flat_map(|i| [(i - 1, i, birth(i)), (i, i - 1, death(i))]);
    let rates = steps.flat_map(|(i, j, rate)| [(i, i, -&rate), (i, j, rate)]);
    let chain = Matrix::from_triplets(n, n, rates).unwrap();
    let mut weights = vec![integer(1)];
    (1..n).for_each(|i| weights.push(&weights[i - 1] * birth(i) / death(i)));
    let total: BigRational = weights.iter().sum();
    let pi = stationary(&chain, &Options::new().seed(1)).unwrap().value;
    let rounded = |weight| Number::new(&(weight / &total), Accuracy::Digits(17)).unwrap();
    assert!(pi.into_iter().eq(weights.iter().map(rounded)));
}

#[test]
fn both_forms_match_elimination() {
    for n in 1..12 {
        // Every third state is transient, and the others lie on a cycle.
        let recurrent = Vec::from_iter((0..n).filter(|i| i % 3 != 1));
        let next = |i: usize| *recurrent.iter().find(|&&j| j > i).unwrap_or(&0);
        let rate = |i: usize, j: usize| match i == j || (i % 3 != 1 && j % 3 == 1) {
            true => integer(0),
            false => ratio(noise(i + n, j, 3).max(0) + i64::from(j == next(i)), 50 + i + j % 2),
        };
        let diagonal = |i| -(0..n).map(|j| rate(i, j)).sum::<BigRational>();
        let generator = |i, j| if i == j { diagonal(i) } else { rate(i, j) };
        let balance =
            rational_table(n, n, |i, j| if i + 1 == n { integer(1) } else { generator(j, i) });
        let last = Vec::from_iter((0..n).map(|i| integer(u8::from(i + 1 == n))));
        let expected = exact::solve(&balance, &last).unwrap();
        for shift in [0, 1] {
            let table =
                rational_table(n, n, |i, j| generator(i, j) + integer(shift * u8::from(i == j)));
            let pi = stationary(&matrix(&table), &exact_options()).unwrap().value;
            assert_eq!(Vec::from_iter(pi.iter().map(Number::to_rational)), expected);
        }
    }
}

#[test]
fn chosen_states_keep_their_order_among_the_transient_ones() {
    let rows = [[-1, 1, 0, 0], [0, -1, 0, 1], [1, 1, -2, 0], [0, 3, 0, -3]];
    let chain = Matrix::from_rows(rows).unwrap();
    assert_eq!(printed(&chain, &exact_options()), "0 3/4 0 1/4");
    assert_eq!(printed(&chain, &exact_options().entries([3, 2, 3, 1, 0])), "1/4 0 1/4 3/4 0");
    assert_eq!(printed(&chain, &exact_options().entries([2])), "0");
    assert!(matches!(stationary(&chain, &exact_options().entries([4])), Err(Error::Invalid(_))));
    let absorbing = Matrix::from_rows([[0.5, 0.5], [0.0, 1.0]]).unwrap();
    assert_eq!(printed(&absorbing, &exact_options()), "0 1");
}

#[test]
fn a_rounded_diagonal_is_rebuilt_with_a_note() {
    let notes = Arc::new(Mutex::new(Vec::new()));
    let listener = Arc::clone(&notes);
    let options = exact_options().notes(move |note| listener.lock().unwrap().push(note.to_owned()));
    for rows in [[[1.0, 1e-30], [2e-30, 1.0]], [[-1.0, 1.0], [2.0, -2.00001]]] {
        assert_eq!(printed(&Matrix::from_rows(rows).unwrap(), &options), "2/3 1/3");
    }
    printed(&Matrix::from_rows([[0, 1], [1, 0]]).unwrap(), &options);
    let notes = notes.lock().unwrap();
    assert_eq!(notes.len(), 2);
    assert!(notes[0].contains("is 1 only up to rounding in rows 1, 2,"), "{notes:?}");
    assert!(notes[1].contains("is 0 only up to rounding in row 2,"), "{notes:?}");
}

#[test]
fn what_is_no_chain_is_refused_by_its_rows() {
    let cases = [
        (refusal([[1.5, -0.5], [0.5, 0.5]]), "row 1 and column 2"),
        (refusal([[0.5, 0.5], [0.5, 0.4]]), "not a transition matrix in row 2,"),
        (refusal([[-1.0, 2.0], [0.5, 0.5]]), "not a transition matrix in row 1,"),
        (refusal([[-1e-9, 1e-9], [1e-9, 0.0]]), "not a generator in row 2,"),
        (refusal([[0.0; 0]; 0]), "at least one state"),
    ];
    for (message, words) in cases {
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn several_closed_classes_are_named() {
    let rows = [[-2, 1, 1, 0], [0, -1, 0, 1], [0, 0, 0, 0], [0, 1, 0, -1]];
    let error = stationary(&Matrix::from_rows(rows).unwrap(), &exact_options()).unwrap_err();
    assert!(error.to_string().ends_with("{2, 4}, {3}"), "{error}");
    assert!(
        matches!(error, Error::ClosedClasses { classes, .. } if classes == [vec![1, 3], vec![2]])
    );
}

#[test]
fn a_transposed_chain_with_rare_transitions_is_refused() {
    let rows = [[999_999, 2], [1, 999_998]].map(|row| row.map(|own| ratio(own, 1_000_000)));
    let chain = Matrix::from_rows(rows).unwrap();
    let error = stationary(&chain, &exact_options()).unwrap_err();
    assert!(error.to_string().ends_with("transpose it"), "{error}");
}
