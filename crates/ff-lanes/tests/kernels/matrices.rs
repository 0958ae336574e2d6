//! Products with a `LimbMatrix`, and products of dense matrices of residues.

use ff_lanes::{LANES, Lanes, LimbMatrix, Prime, Stored, with_field};
use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::{batches, big, check, vectors};

/// Returns rows on both sides of each limit: narrow and wide, short and long, one limb and several.
fn extreme_rows(n: u32, rng: &mut ChaCha8Rng) -> Vec<Vec<(u32, BigInt)>> {
    let power = |bits: u32| BigInt::from(1) << bits;
    let mut rows = vec![vec![], vec![(0, 3.into()), (5, power(2000)), (6, -power(48))]];
    for length in [1, 11, 12, 13, 25, 32, 35, n - 1, n] {
        let at_limit = [15, 16, 17, 1023, 1024, 1025].map(|norm| BigInt::from(norm / length + 1));
        for value in at_limit.into_iter().chain([power(48) - 1, 1 - power(96), power(48)]) {
            rows.push((0..length).map(|j| (j, value.clone())).collect());
        }
        let mut random = || BigInt::from(rng.random::<i128>() >> rng.random_range(0..127) | 1);
        rows.push((n - length..n).map(|j| (j, random())).collect());
    }
    rows.extend([15, 16, 1023, 1024].map(|norm| vec![(1, (norm - 1).into()), (2, 1.into())]));
    // Narrow rows of each length up to 16 have a loop of their own.
    for length in (1..=17).flat_map(|length| [length; 2]) {
        rows.push((0..length).map(|j| (2 * j, [1, -1][rng.random_range(0..2)].into())).collect());
    }
    rows
}

fn limb_matrix(columns: usize, rows: &[Vec<(u32, BigInt)>]) -> LimbMatrix {
    let mut matrix = LimbMatrix::new(columns);
    rows.iter().for_each(|row| assert!(matrix.push_row(row)));
    matrix
}

#[test]
fn products_are_exact() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let n = 41;
    let rows = extreme_rows(n as u32, rng);
    let matrix = limb_matrix(n, &rows);
    for (i, row) in rows.iter().enumerate() {
        assert_eq!(&Vec::from_iter(matrix.row(i).map(|(j, value)| (j as u32, value))), row);
        assert!(matrix.pattern(i).eq(row.iter().map(|entry| entry.0 as usize)));
    }
    for batch in &batches() {
        for (x, b) in vectors(batch, n, rng).iter().zip(&vectors(batch, rows.len(), rng)) {
            let (mut y, mut shifted, mut transposed) = (b.clone(), b.clone(), x.clone());
            matrix.apply(batch, x, &mut y);
            matrix.apply_plus(batch, x, (x[0], b), &mut shifted);
            matrix.apply_transposed(batch, b, &mut transposed);
            for (i, row) in rows.iter().enumerate() {
                let exact = |l| row.iter().map(|(j, a)| a * big(x[*j as usize], l)).sum::<BigInt>();
                check(batch, y[i], exact);
                check(batch, shifted[i], |l| exact(l) + big(x[0], l) * big(b[i], l));
            }
            for (j, &found) in transposed.iter().enumerate() {
                let terms = |l| (0..rows.len()).map(|i| matrix.get(i, j) * big(b[i], l)).sum();
                check(batch, found, terms);
            }
        }
    }
    for prime in [2, (1 << 63) - 25].map(|p| Prime::new(p).unwrap()) {
        let (mut x, mut y) = (vec![prime.get() - 1; n], vec![0; rows.len()]);
        matrix.apply_mod(prime, &x, &mut y);
        let negated = |sum: BigInt| prime.reduce_big(&-sum);
        assert!(rows.iter().map(|row| negated(row.iter().map(|e| &e.1).sum())).eq(y));
        matrix.apply_transposed_mod(prime, &vec![prime.get() - 1; rows.len()], &mut x);
        assert!((0..n).map(|j| negated((0..rows.len()).map(|i| matrix.get(i, j)).sum())).eq(x));
    }
}

/// A form of storage other than `Lanes`, for which the kernels are compiled anew.
#[derive(Clone, Copy)]
struct Integers([i64; LANES]);

impl Stored for Integers {
    fn load(self) -> Lanes {
        Lanes::from_balanced(self.0)
    }

    fn store(lanes: Lanes) -> Self {
        Self(lanes.balanced())
    }
}

#[test]
fn chosen_rows_and_gram_products_are_exact() {
    let rng = &mut ChaCha8Rng::seed_from_u64(6);
    let n = 41;
    let rows = extreme_rows(n as u32, rng);
    let matrix = limb_matrix(n, &rows);
    for batch in &batches() {
        for (x, weights) in vectors(batch, n, rng).iter().zip(&vectors(batch, rows.len(), rng)) {
            let exact = |i: usize, l| -> BigInt {
                rows[i].iter().map(|(j, a)| a * big(x[*j as usize], l)).sum()
            };
            let products = matrix.times(batch, x);
            for i in 0..rows.len() {
                check(batch, with_field!(batch, |field| products.get(field, i)), |l| exact(i, l));
            }

            let first = 3;
            let stored = Vec::from_iter(x.iter().copied().map(Integers::store));
            let mut part = vec![Integers::store(Lanes::ONE); rows.len() - 2 * first];
            matrix.apply_rows(batch, &stored, first, &mut part);
            for (i, found) in (first..).zip(part) {
                check(batch, found.load(), |l| exact(i, l));
            }

            let mut expected = vec![[BigInt::ZERO; LANES]; n];
            for (i, row) in rows.iter().enumerate() {
                for (l, weight) in weights[i].balanced().into_iter().enumerate() {
                    let factor = exact(i, l) * weight;
                    row.iter().for_each(|(j, a)| expected[*j as usize][l] += a * &factor);
                }
            }
            let mut gram = x.clone();
            matrix.apply_gram(batch, &|i| weights[i], x, &mut gram);
            for (found, expected) in gram.into_iter().zip(expected) {
                check(batch, found, |l| expected[l].clone());
            }
        }
    }
}

#[test]
fn products_of_dense_matrices_are_exact() {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    let count = 2;
    // A sum is reduced after 7 or 12 terms, and the columns are taken in pairs.
    let shapes = [1, 7, 8, 12, 13, 25].map(|inner| [(1, inner, 1), (3, inner, 2), (2, inner, 5)]);
    for batch in &batches() {
        for shape @ (rows, inner, columns) in shapes.concat() {
            let lefts = vectors(batch, count * rows * inner, rng);
            let [largest, _, random] = &vectors(batch, count * inner * columns, rng);
            let starts = vectors(batch, count * rows * columns, rng);
            for ((left, right), start) in lefts.iter().zip([largest, largest, random]).zip(starts) {
                let mut sum = start.clone();
                batch.add_matrix_products(shape, left, right, &mut sum);
                for (at, found) in sum.into_iter().enumerate() {
                    let row = &left[at / columns * inner..][..inner];
                    let matrix = &right[at / (rows * columns) * inner * columns..];
                    let column = || matrix[at % columns..].iter().step_by(columns);
                    check(batch, found, |l| {
                        let terms = row.iter().zip(column()).map(|(&a, &b)| big(a, l) * big(b, l));
                        terms.sum::<BigInt>() + big(start[at], l)
                    });
                }
            }
        }
    }
}

#[test]
fn a_tile_is_exact_up_to_the_range_of_doubles() {
    use ff_lanes::{Isa, Strip, Tile};
    let entry =
        |a: usize, b: usize| ((1 << 22) - (a * a + 7 * b) as i64) * (1 - 2 * (b as i64 % 2));
    for (isa, depth) in Isa::available().flat_map(|isa| [0, 1, 256].map(|depth| (isa, depth))) {
        let left = Vec::from_iter((0..depth).map(|k| std::array::from_fn(|i| entry(k, i) as f64)));
        let strip = |k| Strip(std::array::from_fn(|j| entry(k + 1, j) as f64));
        let mut tile = [Strip([1.0; 24]); 8] as Tile;
        isa.multiply_tile(&left, &Vec::from_iter((0..depth).map(strip)), &mut tile);
        for (i, j) in (0..8).flat_map(|i| (0..24).map(move |j| (i, j))) {
            let exact: i64 = (0..depth).map(|k| entry(k, i) * entry(k + 1, j)).sum();
            assert_eq!(tile[i].0[j], exact as f64, "{isa:?}");
        }
    }
}
