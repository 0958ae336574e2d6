//! Solves Poisson's equation on a grid in linear space, as a stored matrix and as a black box, and
//! prints the seconds of each. The one argument is the side of the grid.

use linspace_solve::{Budget, Error, Matrix, Operator, Options, Prime, solve};

/// The five-point Laplacian on a square grid with this side.
struct Stencil {
    side: usize,
    /// Whether it offers products in floating point, which are optional.
    has_doubles: bool,
}

impl Stencil {
    /// Sets each entry of y to `combine` of the same entry of x and of its four neighbours.
    fn sweep<T: Copy + Default>(&self, x: &[T], y: &mut [T], combine: impl Fn(T, [T; 4]) -> T) {
        let side = self.side;
        let edge = vec![T::default(); side];
        let line = |row: usize| if row < side { &x[row * side..][..side] } else { &edge };
        for (row, y) in y.chunks_mut(side).enumerate() {
            let (above, own, below) = (line(row.wrapping_sub(1)), line(row), line(row + 1));
            let beside = |j: usize| own.get(j).copied().unwrap_or_default();
            for (j, y) in y.iter_mut().enumerate() {
                let around = [above[j], beside(j.wrapping_sub(1)), beside(j + 1), below[j]];
                *y = combine(own[j], around);
            }
        }
    }

    fn stored(&self) -> Result<Matrix, Error> {
        let side = self.side;
        let n = side * side;
        let across = (0..n).filter(|i| i % side > 0).map(|i| (i, i - 1));
        let down = (side..n).map(|i| (i, i - side));
        let links = across.chain(down).flat_map(|(i, j)| [(i, j, -1), (j, i, -1)]);
        Matrix::from_triplets(n, n, links.chain((0..n).map(|i| (i, i, 4))))
    }
}

impl Operator for Stencil {
    fn shape(&self) -> (usize, usize) {
        (self.side * self.side, self.side * self.side)
    }

    fn log2_norm(&self) -> f64 {
        3.0
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.sweep(x, y, |own, around| {
            prime.reduce(4 * i128::from(own) - around.map(i128::from).iter().sum::<i128>())
        });
    }

    fn apply_in_doubles(&self, x: &[f64], y: &mut [f64]) -> bool {
        if self.has_doubles {
            self.sweep(x, y, |own, around| 4.0 * own - around.iter().sum::<f64>());
        }
        self.has_doubles
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let side = std::env::args().nth(1).map_or(Ok(60), |side| side.parse())?;
    let [plain, with_doubles] = [false, true].map(|has_doubles| Stencil { side, has_doubles });
    let b = Matrix::from_fn(side * side, 1, |i, _| 1 + i % 7)?;
    let options = Options::new().memory(Budget::Linear);
    let stored = solve(&plain.stored()?, &b, &options)?;
    println!("{:.4} s stored", stored.report.elapsed.as_secs_f64());
    for (name, stencil) in [("black box", plain), ("black box with doubles", with_doubles)] {
        let found = solve(&stencil, &b, &options)?;
        assert!(stored.value.iter().eq(found.value.iter()));
        println!("{:.4} s {name}", found.report.elapsed.as_secs_f64());
    }
    Ok(())
}
