//! Rank and kernel of a black box of any shape, against elimination.

use ff_wiedemann::{Certainty, Options, Prime, kernel, kernel_basis, rank};
use test_support::black_box::Hidden;
use test_support::{matrix, modular, planted};

#[test]
fn rank_and_kernel_agree_with_elimination() {
    for prime in [2, 3, 65521, (1 << 63) - 25].map(|p| Prime::new(p).unwrap()) {
        for (rows, columns, planted_rank) in [(6, 11, 4), (11, 6, 6), (9, 9, 5), (3, 4, 0)] {
            let table = planted(rows, columns, planted_rank, 1);
            let residues = modular::reduce(&table, prime).unwrap();
            let expected = modular::rank(residues.clone(), prime);
            let a = Hidden(matrix(&table));
            assert_eq!(rank(&a, prime, &Options::new()).unwrap().value, expected);

            let answer = kernel(&a, prime, &Options::new()).unwrap();
            let basis = answer.value;
            assert_eq!(answer.report.certainty, Certainty::Proven);
            assert_eq!(basis.len(), columns - expected);
            assert!(basis.iter().all(|x| modular::apply(&residues, x, prime) == vec![0; rows]));
            assert_eq!(modular::rank(basis, prime), columns - expected);
        }
    }
}

#[test]
fn a_seed_gives_the_same_first_vectors_on_any_thread_count() {
    let a = Hidden(matrix(&planted(20, 30, 12, 2)));
    let prime = Prime::new(65521).unwrap();
    let whole = kernel(&a, prime, &Options::new().seed(5).threads(1)).unwrap().value;
    let mut first = Vec::new();
    kernel_basis(&a, prime, Some(3), &Options::new().seed(5).threads(2), |vector| {
        first.push(vector.to_vec());
        Ok(())
    })
    .unwrap();
    assert_eq!(first, whole[..3]);
}
