//! A maximum matching of rows to columns, in O(√n · entries) time and 7n words.
//!
//! A greedy start after Karp and Sipser matches all of a permuted triangular matrix. Phases of
//! depth-first searches follow (Pothen and Fan, "Computing the Block Triangular Form of a Sparse
//! Matrix"). Should √n of them not suffice, the searches keep to breadth-first layers, for the
//! bound of Hopcroft and Karp.

use ff_lanes::LimbMatrix;
use matvec_core::Error;

use crate::pattern::{EDGE_WORK, NONE, Terms};
use crate::ticker::Ticker;

/// The row matched to each column, or [`NONE`]. A diagonal free of zeros is kept.
pub(crate) fn maximum_matching(
    matrix: &LimbMatrix,
    ticker: &mut Ticker<'_>,
) -> Result<Vec<u32>, Error> {
    let n = matrix.rows() as u32;
    if (0..n).all(|row| Terms::of(matrix, row).contains(row)) {
        return Ok((0..n).collect());
    }
    augment(matrix, greedy(matrix, ticker)?, n.isqrt(), ticker)
}

/// Matches a column that has one row left whenever there is one, which is never a mistake.
/// Otherwise the next row takes its diagonal entry, or its column with the fewest rows left.
fn greedy(matrix: &LimbMatrix, ticker: &mut Ticker<'_>) -> Result<Vec<u32>, Error> {
    let n = matrix.rows();
    // The number and the XOR of a column's remaining rows name the last one with no transpose.
    let mut remaining = vec![(0u32, 0u32); n];
    for row in 0..n as u32 {
        for column in Terms::of(matrix, row).columns() {
            let (count, xor) = &mut remaining[column as usize];
            (*count, *xor) = (*count + 1, *xor ^ row);
        }
    }
    let mut forced = Vec::with_capacity(n);
    forced.extend((0..n as u32).filter(|&column| remaining[column as usize].0 == 1));
    let (mut row_of, mut done) = (vec![NONE; n], vec![false; n]);
    let mut rows = 0..n as u32;
    loop {
        let (row, choice) = if let Some(column) = forced.pop() {
            let (1, row) = remaining[column as usize] else { continue };
            (row, Some(column))
        } else if let Some(row) = rows.find(|&row| !done[row as usize]) {
            let free = Terms::of(matrix, row).columns().filter(|&j| row_of[j as usize] == NONE);
            (row, free.min_by_key(|&j| (j != row, remaining[j as usize].0)))
        } else {
            return Ok(row_of);
        };
        done[row as usize] = true;
        if let Some(column) = choice {
            row_of[column as usize] = row;
        }
        let terms = Terms::of(matrix, row);
        for column in terms.columns() {
            let (count, xor) = &mut remaining[column as usize];
            (*count, *xor) = (*count - 1, *xor ^ row);
            if *count == 1 && row_of[column as usize] == NONE {
                forced.push(column);
            }
        }
        ticker.tick(3.0 * EDGE_WORK * (terms.len() + 1) as f64)?;
    }
}

/// Enlarges a matching until it is maximum, in layers after `plain_phases` phases.
fn augment(
    matrix: &LimbMatrix,
    row_of: Vec<u32>,
    plain_phases: u32,
    ticker: &mut Ticker<'_>,
) -> Result<Vec<u32>, Error> {
    let n = matrix.rows();
    let mut free = Vec::from_iter(0..n as u32);
    row_of.iter().filter(|&&row| row != NONE).for_each(|&row| free[row as usize] = NONE);
    free.retain(|&row| row != NONE);
    let (layers, looked, path) = (vec![0; n], vec![0; n], Vec::with_capacity(n));
    let mut search = Search { matrix, row_of, layers, looked, path };
    for phase in 0.. {
        let layered = phase >= plain_phases;
        if layered {
            search.find_layers(&free, ticker)?;
        } else {
            search.layers.fill(0);
        }
        let before = free.len();
        for root in &mut free {
            if search.augment_from(*root, layered, phase % 2 == 1, ticker)? {
                *root = NONE;
            }
        }
        free.retain(|&row| row != NONE);
        if free.is_empty() || free.len() == before {
            break;
        }
    }
    Ok(search.row_of)
}

struct Search<'a> {
    matrix: &'a LimbMatrix,
    row_of: Vec<u32>,
    /// Each row's distance from the free rows, or zero in a plain phase; [`NONE`] once visited.
    layers: Vec<u32>,
    /// How many terms of each row are known to lie in matched columns, which stay matched.
    looked: Vec<u32>,
    /// The rows of the current path, each with the number of its terms that have been tried.
    path: Vec<(u32, u32)>,
}

impl Search<'_> {
    fn find_layers(&mut self, free: &[u32], ticker: &mut Ticker<'_>) -> Result<(), Error> {
        self.layers.fill(NONE);
        free.iter().for_each(|&row| self.layers[row as usize] = 0);
        let queue = &mut self.path;
        queue.clear();
        queue.extend(free.iter().map(|&row| (row, 0)));
        let mut head = 0;
        while let Some(&(row, layer)) = queue.get(head) {
            head += 1;
            let terms = Terms::of(self.matrix, row);
            for next in terms.columns().map(|column| self.row_of[column as usize]) {
                if next != NONE && self.layers[next as usize] == NONE {
                    self.layers[next as usize] = layer + 1;
                    queue.push((next, layer + 1));
                }
            }
            ticker.tick(EDGE_WORK * terms.len() as f64)?;
        }
        Ok(())
    }

    /// Looks for a path to a free column through rows that this phase has not visited, and flips
    /// it. Reading rows `backwards` in every other phase keeps the searches out of one rut.
    fn augment_from(
        &mut self,
        root: u32,
        layered: bool,
        backwards: bool,
        ticker: &mut Ticker<'_>,
    ) -> Result<bool, Error> {
        let Self { matrix, row_of, layers, looked, path } = self;
        let nth =
            |terms: Terms<'_>, k| terms.column(if backwards { terms.len() - 1 - k } else { k });
        path.clear();
        path.push((root, 0));
        while let Some(&(row, tried)) = path.last() {
            let (terms, depth) = (Terms::of(matrix, row), path.len());
            let looked = &mut looked[row as usize];
            while (*looked as usize) < terms.len() {
                let column = terms.column(*looked as usize);
                *looked += 1;
                if let Some(column) = column.filter(|&j| row_of[j as usize] == NONE) {
                    row_of[column as usize] = row;
                    for &(row, tried) in &path[..depth - 1] {
                        if let Some(column) = nth(Terms::of(matrix, row), tried as usize - 1) {
                            row_of[column as usize] = row;
                        }
                    }
                    return Ok(true);
                }
            }
            let wanted = if layered { depth as u32 } else { 0 };
            let step = (tried as usize..terms.len()).find_map(|k| {
                let next = row_of[nth(terms, k)? as usize];
                (layers[next as usize] == wanted).then_some((k, next))
            });
            if let Some((k, next)) = step {
                layers[next as usize] = NONE;
                path[depth - 1].1 = k as u32 + 1;
                path.push((next, 0));
            } else {
                path.pop();
                ticker.tick(EDGE_WORK * (terms.len() + 1) as f64)?;
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use matvec_core::engine::Context;
    use matvec_core::{Matrix, Options};

    use super::*;

    #[test]
    fn layered_phases_alone_match_as_many_as_plain_ones() {
        let context = Context::new(&Options::new().seed(1)).unwrap();
        let (mut words, ticker) = (context.words(), &mut Ticker::new(&context));
        for n in 1..150 {
            let mut index = || words.word() as usize % n;
            let a = Matrix::from_triplets(n, n, (0..3 * n).map(|_| (index(), index(), 1))).unwrap();
            let [layered, plain] = [0, u32::MAX].map(|phases| {
                let row_of = augment(a.numerators(), vec![NONE; n], phases, ticker).unwrap();
                let pairs = (0..).zip(row_of).filter(|pair| pair.1 != NONE);
                let entries = pairs.filter(|&(j, i)| Terms::of(a.numerators(), i).contains(j));
                std::collections::BTreeSet::from_iter(entries.map(|pair| pair.1)).len()
            });
            assert_eq!(layered, plain);
        }
    }
}
