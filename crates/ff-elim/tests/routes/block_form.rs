//! The form is valid and finest, and its sign, rank and reach are right.

use ff_elim::{BlockForm, Blocks, Structure};
use matvec_core::engine::log2_magnitude;
use matvec_core::{BigRational, Error, Matrix, Operator, Prime};
use proptest::prelude::*;
use test_support::strategies::{config, small, square, symmetric, system, wide};
use test_support::{Table, exact, integer, matrix, rational_table};

use crate::common::{context, families, form_of};

/// Tables with few enough entries to fall into blocks.
pub(crate) fn sparse_tables() -> BoxedStrategy<Table> {
    let thinned = |zeros: u32| {
        let entries = prop_oneof![zeros => Just(integer(0)), 3 => small(), 1 => wide()].boxed();
        prop_oneof![3 => square(0..=9, entries.clone()), 1 => symmetric(0..=9, entries)]
    };
    (1..9u32).prop_flat_map(thinned).boxed()
}

/// The diagonal blocks.
pub(crate) fn diagonal_blocks(a: &Table, form: &BlockForm) -> Vec<Table> {
    let entry = |i: usize, j: usize| a[form.rows()[i] as usize][form.columns()[j] as usize].clone();
    let block = |start, n| rational_table(n, n, |i, j| entry(start + i, start + j));
    form.blocks().map(|positions| block(positions.start, positions.len())).collect()
}

/// The most nonzero entries in distinct rows and columns, over all sets of columns.
fn structural_rank(a: &Table) -> usize {
    let mut taken = std::collections::BTreeSet::from([0u32]);
    for row in a {
        let columns = Vec::from_iter((0..a.len()).filter(|&j| row[j] != integer(0)));
        let larger = taken.iter().flat_map(|set| columns.iter().map(move |j| set | 1 << j));
        taken.extend(Vec::from_iter(larger));
    }
    taken.iter().map(|set| set.count_ones() as usize).max().unwrap()
}

/// Whether a path of entries leads from each position to each other, by Warshall's algorithm.
fn paths(a: &Matrix, form: &BlockForm) -> Vec<Vec<bool>> {
    let is_entry = |i: u32, j: u32| a.get(i as usize, j as usize) != integer(0);
    let row = |&i: &u32| Vec::from_iter(form.columns().iter().map(|&j| is_entry(i, j)));
    let mut paths = Vec::from_iter(form.rows().iter().map(row));
    for k in 0..paths.len() {
        assert!(is_entry(form.rows()[k], form.columns()[k]));
        let onward = paths[k].clone();
        for row in paths.iter_mut().filter(|row| row[k]) {
            row.iter_mut().zip(&onward).for_each(|(path, onward)| *path |= onward);
        }
    }
    paths
}

fn check_form(a: &Matrix, form: &BlockForm) {
    let n = a.rows();
    for order in [form.rows(), form.columns()] {
        assert!(order.len() == n && (0..n as u32).all(|i| order.contains(&i)));
    }
    assert!((0..).zip(form.columns()).all(|(k, &j)| form.positions()[j as usize] == k));
    assert!(form.blocks().flatten().eq(0..n));
    let paths = paths(a, form);
    for block in form.blocks() {
        assert!(form.columns()[block.clone()].is_sorted());
        for row in &paths[block.clone()] {
            assert!(!row[block.clone()].contains(&false), "a block can be split");
            assert!(!row[block.end..].contains(&true), "an entry lies above the blocks");
        }
    }
    for source in (0..n).step_by(1 + n / 10) {
        let reached = form.reach(a.numerators(), |i| i == form.rows()[source] as usize).unwrap();
        assert!((0..n).all(|k| reached[form.columns()[k] as usize] == paths[k][source]));
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn forms_of_small_matrices(table in sparse_tables()) {
        let a = matrix(&table);
        match BlockForm::find(a.numerators(), &context()).unwrap() {
            Structure::Singular { rank } => {
                prop_assert!(rank < table.len());
                prop_assert_eq!(rank, structural_rank(&table));
            }
            Structure::Blocks(form) => {
                check_form(&a, &form);
                let blocks = diagonal_blocks(&table, &form);
                let product: BigRational = blocks.iter().map(exact::determinant).product();
                prop_assert_eq!(product * integer(form.sign()), exact::determinant(&table));
            }
        }
    }

    #[test]
    fn unknowns_out_of_reach_are_zero((table, b) in system(sparse_tables(), small())) {
        let a = matrix(&table);
        if let Some(x) = exact::solve(&table, &b) {
            let reached = form_of(&a).unwrap().reach(a.numerators(), |i| b[i] != integer(0));
            prop_assert!(x.iter().zip(reached.unwrap()).all(|(x, can)| can || *x == integer(0)));
        }
    }

    #[test]
    fn blocks_are_the_operators_they_claim(table in sparse_tables()) {
        let (a, p) = (matrix(&table), Prime::new((1 << 61) - 1).unwrap());
        let Some(form) = form_of(&a) else { return Ok(()) };
        let blocks = Blocks::new(a.numerators(), &form, &context()).unwrap();
        prop_assert_eq!(blocks.singles().count() + blocks.large().len(), form.block_count());
        let tables = diagonal_blocks(&table, &form);
        for block in blocks.large() {
            let own = &tables[block.index()];
            let x = Vec::from_iter((1..=own.len() as u64).map(|j| p.get() - j));
            let mut y = x.clone();
            block.apply_mod(p, &x, &mut y);
            let image = exact::apply(own, &Vec::from_iter(x.into_iter().map(integer)));
            prop_assert!(image.iter().map(|y| p.reduce_big(y.numer())).eq(y));

            let log2 = |value: BigRational| log2_magnitude(value.numer()) - 2e-4;
            let size = |x: &BigRational| x.clone().max(-x);
            let norm = own.iter().map(|row| row.iter().map(size).sum()).max().unwrap();
            prop_assert!(log2(norm) <= block.log2_norm());
            prop_assert!(log2(exact::determinant(own)) <= block.profile().log2_minors);
            prop_assert_eq!(block.profile().symmetric, *own == exact::transpose(own));
        }
    }
}

#[test]
fn forms_of_the_families() {
    for (name, a) in families(10) {
        check_form(&a, &form_of(&a).expect(name));
    }
}

#[test]
fn long_chains_need_no_deep_stack() {
    let n = 100_000;
    for (length, blocks) in [(n - 1, n), (n, 1)] {
        let diagonals = (0..n).map(|i| (i, i)).chain((0..length).map(|i| (i, (i + 1) % n)));
        let a = Matrix::from_triplets(n, n, diagonals.map(|(i, j)| (n - 1 - i, j, 1))).unwrap();
        assert_eq!(form_of(&a).unwrap().block_count(), blocks);
    }
}

#[test]
fn a_rectangle_has_no_form() {
    let a = Matrix::from_rows([[1, 2, 3], [4, 5, 6]]).unwrap();
    let refused = BlockForm::find(a.numerators(), &context());
    assert!(matches!(refused, Err(Error::NotSquare { rows: 2, columns: 3 })));
}
