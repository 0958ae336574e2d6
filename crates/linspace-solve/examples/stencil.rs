//! Solves Poisson's equation on a grid in linear space, as a black box and as a stored matrix, and
//! prints the time of each. The one argument is the side of the grid.

use linspace_solve::{Budget, Error, Matrix, Operator, Options, Prime, solve};

/// The five-point Laplacian on a square grid with this side.
struct Stencil(usize);

impl Stencil {
    fn neighbours(&self, row: usize, column: usize) -> impl Iterator<Item = usize> + use<> {
        let side = self.0;
        let places = [
            (row.wrapping_sub(1), column),
            (row, column.wrapping_sub(1)),
            (row, column + 1),
            (row + 1, column),
        ];
        places
            .into_iter()
            .filter(move |&(i, j)| i < side && j < side)
            .map(move |(i, j)| i * side + j)
    }

    fn stored(&self) -> Result<Matrix, Error> {
        let n = self.shape().0;
        let row = |i: usize| {
            self.neighbours(i / self.0, i % self.0).map(move |j| (i, j, -1)).chain([(i, i, 4)])
        };
        Matrix::from_triplets(n, n, (0..n).flat_map(row))
    }
}

impl Operator for Stencil {
    fn shape(&self) -> (usize, usize) {
        (self.0 * self.0, self.0 * self.0)
    }

    fn log2_norm(&self) -> f64 {
        3.0
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        for (row, y) in y.chunks_mut(self.0).enumerate() {
            for (column, y) in y.iter_mut().enumerate() {
                let around: i128 = self.neighbours(row, column).map(|j| i128::from(x[j])).sum();
                *y = prime.reduce(4 * i128::from(x[row * self.0 + column]) - around);
            }
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let stencil = Stencil(std::env::args().nth(1).map_or(Ok(60), |side| side.parse())?);
    let b = Matrix::from_fn(stencil.shape().0, 1, |i, _| 1 + i % 7)?;
    let options = Options::new().memory(Budget::Linear);
    let stored = solve(&stencil.stored()?, &b, &options)?;
    println!("stored:    {}", stored.report);
    let black_box = solve(&stencil, &b, &options)?;
    println!("black box: {}", black_box.report);
    assert!(stored.value.iter().eq(black_box.value.iter()));
    Ok(())
}
