//! What examples/README.md says of each example.

use nalgebra::DMatrix;

use crate::harness::{Folder, SOLVE_SPRINGS, SPRINGS};

fn in_f64(folder: &Folder, name: &str) -> DMatrix<f64> {
    let matrix = linspace::files::read_path(folder.path(name)).unwrap().into_matrix();
    DMatrix::from_fn(matrix.rows(), matrix.columns(), |i, j| {
        let integer: u64 = matrix.get(i, j).to_string().parse().unwrap();
        assert!(integer < 1 << f64::MANTISSA_DIGITS, "the input must not be rounded");
        integer as f64
    })
}

#[test]
fn hilbert_is_right_where_f64_is_wrong() {
    let folder = Folder::new();
    let (a, b) = (in_f64(&folder, "hilbert.mtx"), in_f64(&folder, "hilbert.b.mtx"));
    let planted = DMatrix::from_fn(14, 1, |i, _| (i + 1) as f64);
    assert_eq!(&a * &planted, b);

    let floating = a.lu().solve(&b).unwrap();
    let worst = (&floating - &planted).component_div(&planted).amax();
    assert!(worst > 0.5, "{floating}");

    let expected: String =
        planted.iter().map(|x| format!("{x:.16e}\n").replace('e', "e+")).collect();
    assert_eq!(folder.answer("solve hilbert.mtx hilbert.b.mtx"), expected);
}

#[test]
fn springs_have_two_exact_columns() {
    assert_eq!(Folder::new().answer(&format!("{SOLVE_SPRINGS} --exact")), SPRINGS);
}

#[test]
fn range_passes_that_of_f64() {
    let printed = Folder::new().answer("solve range.mtx --digits 3");
    assert_eq!(printed, "1.00e-400\n0\n1.00e+0\n1.00e+400\n");
}

#[test]
fn singular_is_so_only_before_rounding() {
    let folder = Folder::new();
    assert_eq!(folder.answer("det singular.mtx"), "0\n");
    folder.run("solve singular.mtx").fails(1, &["singular.mtx", "is singular", "--any"]);

    let rounded: String =
        [1, 4, 7, 2, 5, 8, 3, 6, 9].map(|k| format!("\n{:.60}", f64::from(k) / 10.0)).concat();
    folder.matrix("rounded", "array", &format!("3 3{rounded}"));
    assert_ne!(folder.answer("det rounded"), "0\n");
}
