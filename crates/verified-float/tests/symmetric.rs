//! The dense eigensolver and the sparse inertia, held to nalgebra.

use std::sync::Arc;

use matvec_core::Options;
use matvec_core::engine::Context;
use nalgebra::DMatrix;
use test_support::noise;
use verified_float::octet::{Octet, interleave};
use verified_float::sparse::{Analysis, LdlFactors, Ordering, Pattern, Symmetry};
use verified_float::symmetric::Eigensystem;

fn symmetric(n: usize, entry: impl Fn(usize, usize) -> f64) -> DMatrix<f64> {
    DMatrix::from_fn(n, n, |i, j| entry(i.min(j), i.max(j)))
}

#[test]
fn eigenpairs_are_orthonormal_with_small_residuals() {
    let context = &Context::new(&Options::new().threads(2)).unwrap();
    for a in [
        symmetric(1, |_, _| -3.0),
        symmetric(5, |_, _| 0.0),
        symmetric(150, |i, j| 1e-200 * noise(i, j, 99) as f64),
        symmetric(128, |i, j| f64::from((i ^ j).is_power_of_two())),
        symmetric(
            141,
            |i, j| if i == j { (i % 21).abs_diff(10) as f64 } else { f64::from(j == i + 1) },
        ),
        symmetric(90, |i, j| 1.0 / (i + j + 1) as f64),
        symmetric(430, |i, j| f64::from(i == 0 || j == i + 1)),
    ] {
        let (n, size) = (a.nrows(), a.amax().max(1e-300));
        let found = Eigensystem::new(a.as_slice().to_vec(), n, context).unwrap();
        let q = DMatrix::from_vec(n, n, found.vectors);
        let values = DMatrix::from_diagonal(&found.values.into());
        assert!(((&a * &q - &q * values) / size).amax() < 1e-12, "{n}");
        assert!((q.transpose() * q - DMatrix::identity(n, n)).amax() < 1e-13, "{n}");
    }
}

#[test]
fn the_inertia_counts_negative_eigenvalues() {
    let context = &Context::new(&Options::new().threads(2)).unwrap();
    let n = 200;
    let base = symmetric(n, |i, j| if noise(i, j, 15) == 0 { noise(j, i, 9) as f64 } else { 0.0 });
    let values = base.symmetric_eigenvalues();
    for shift in [-90.0, -3.3, 0.0, 0.1, 20.0] {
        let a = &base - DMatrix::identity(n, n) * shift;
        let places = |i: usize| Vec::from_iter((0..n).filter(|&j| i == j || a[(i, j)] != 0.0));
        let pattern =
            Pattern::new(n, n * n, |i, row| row.extend(places(i).iter().map(|&j| j as u32)));
        let entries =
            Vec::from_iter((0..n).flat_map(|i| places(i).into_iter().map(move |j| (i, j))));
        let ordering = Ordering::new(&pattern, &[]).unwrap();
        let analysis = Analysis::new(&pattern, ordering, Symmetry::Symmetric, usize::MAX).unwrap();
        let entries = Vec::from_iter(entries.into_iter().map(|place| a[place]));
        let factors = LdlFactors::new(Arc::new(analysis), &entries, context).unwrap();
        let inertia = factors.inertia(a.norm());
        let below = |point: f64| values.iter().filter(|&&value| value < point).count();
        let counts = below(shift - inertia.distance)..=below(shift + inertia.distance);
        assert!(counts.contains(&inertia.negative), "{shift}: {inertia:?}");
        // The diagonal has zeros, which only a shift removes.
        assert_eq!(inertia.distance < 1e-4, shift != 0.0, "{shift}: {inertia:?}");
        if shift != 0.0 {
            let mut panel = interleave(a.as_slice(), n);
            factors.solve(&mut panel, &mut vec![Octet::default(); n]);
            let is_unit =
                |i: usize| (0..8).all(|k| (panel[i].0[k] - f64::from(i == k)).abs() < 1e-7);
            assert!((0..n).all(is_unit), "{shift}");
        }
    }
}
