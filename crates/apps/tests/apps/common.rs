use apps::lp::{Program, ProgramBuilder, Sense};
use apps::{BigRational, Budget, Method, Number, Options};
use test_support::{Table, exact, noise};

/// The default route, and the one in linear space.
pub(crate) fn routes() -> [Options; 2] {
    let options = Options::new().seed(1).threads(1);
    [options.clone(), options.method(Method::Wiedemann).memory(Budget::Linear)]
}

pub(crate) fn normal_solution(a: &Table, b: &[BigRational]) -> Option<Vec<BigRational>> {
    let transposed = exact::transpose(a);
    exact::solve(&exact::product(&transposed, a), &exact::apply(&transposed, b))
}

pub(crate) fn rationals<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Vec<BigRational> {
    numbers.into_iter().map(Number::to_rational).collect()
}

/// A dense program with boxed variables, for which zero is feasible.
pub(crate) fn packing(rows: usize, columns: usize) -> Program {
    let mut builder = ProgramBuilder::new(Sense::Maximize);
    for j in 0..columns {
        builder.variable(format!("x{j}"), 10 + noise(j, 99, 9), 0..=5).unwrap();
    }
    for i in 0..rows {
        let terms = (0..columns).map(|j| (j, 5 + noise(i, j, 9)));
        builder.constraint(format!("r{i}"), terms, ..=100 + noise(i, 77, 50)).unwrap();
    }
    builder.build().unwrap()
}
