//! The reports and the route's cost bound the heap that is really used.

use ff_lanes::Lanes;
use ff_wiedemann::{
    Matrix, Options, Prime, Wiedemann, determinant, kernel_vector, minimal_polynomial, solve,
};
use matvec_core::engine::{Context, Inversion, Primes, Route};
use matvec_core::{Budget, Gram, Operator, Report, Shift};
use test_support::black_box::Laplacian;
use test_support::heap::{PeakAlloc, peak};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// One test, because the allocator's count is shared between threads.
#[test]
fn stated_memory_is_an_upper_bound() {
    let n = 1500;
    let (p, b) = (Prime::new((1 << 50) - 27).unwrap(), vec![1; n]);
    let options = Options::new().seed(1).threads(1).memory(Budget::Linear);
    let chain = (1..n).flat_map(|i| [(i, i, i as f64 / 4.0), (i, i - 1, 0.5)]);
    let singular = Matrix::from_triplets(n, n, chain).unwrap();
    let composed = Shift::new(Gram::new(&singular).unwrap(), 0.5).unwrap();
    for a in [&Laplacian(n) as &dyn Operator, &singular, &composed] {
        let problems: [&dyn Fn() -> Option<Report>; 4] = [
            &|| Some(determinant(a, p, &options).unwrap().report),
            &|| Some(minimal_polynomial(a, p, &options).unwrap().report),
            &|| Some(kernel_vector(a, p, &options).unwrap().report),
            &|| solve(a, &b, p, &options).ok().map(|x| x.report),
        ];
        for problem in problems {
            if let (Some(report), bytes) = peak(problem) {
                assert!(bytes <= report.memory, "{bytes} bytes, but {report}");
            }
        }

        let (scalar, context) = (Wiedemann::new(a).unwrap(), Context::new(&options).unwrap());
        let fixed = Primes::new(&context, 50).draw().unwrap().batch;
        for (blocks, batch) in [(n, None), (512, None), (64, None), (200, Some(&fixed))] {
            let route = scalar.in_blocks(blocks, batch);
            let mut draw = Primes::for_route(&context, &route.cost()).draw().unwrap();
            draw.batch = *batch.unwrap_or(&draw.batch);
            let (b, mut x) = (vec![Lanes::ONE; n], vec![Lanes::ZERO; n]);
            let before = HEAP.current_usage();
            let (inversion, bytes) = peak(|| route.invert(draw, &context).unwrap());
            assert!(bytes <= route.cost().setup_bytes, "{bytes} in {blocks}: {:?}", route.cost());
            if let Inversion::Ready(mut inverse) = inversion {
                let kept = HEAP.current_usage() - before;
                let (_, bytes) = peak(|| assert!(inverse.solve(&b, &mut x, &context).unwrap()));
                assert!(kept + bytes <= route.cost().inverse_bytes);
            }
        }
    }
}
