//! `lstsq`, `regress` and `lp`.

use serde_json::{Value, json};

use crate::harness::Folder;

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// The slope is Σ(x − 3/2)·y / 5, and the line passes through the means.
#[test]
fn least_squares_prints_as_solve_does() {
    let folder = Folder::new();
    assert_eq!(folder.answer("lstsq line.mtx line.b.mtx --exact"), "3/50\n101/100\n");
    assert_eq!(folder.answer("lstsq line.mtx line.b.mtx --digits 2 --entries 2"), "1.0e+0\n");
    assert_eq!(folder.answer("lstsq singular.mtx --exact"), "-5\n0\n5\n");
    folder.run("lstsq line.mtx hilbert.b.mtx").fails(2, &["4 × 2", "14 × 1"]);
}

const POINTS: &str = "name,x,\"y\tz\",w\na,0,1,1\nb,1,2,1\nc,2,2,1\nd,NA,5,0\n";

/// The residuals are −1/6, 1/3 and −1/6.
#[test]
fn a_regression_prints_terms_and_then_statistics() {
    let folder = Folder::new();
    folder.write("t", POINTS);
    let flags = "--response 3 --predictors x --drop-missing --digits 4";
    let run = folder.run(&format!("regress t {flags}"));
    assert!(run.stderr.contains("incomplete rows dropped: 1"), "{run:?}");
    let printed = run.answer();
    let start = "term\testimate\tstd_error\nintercept\t1.167e+0\t3.727e-1\nx\t5.000e-1\t2.887e-1\n\n\
                 observations\t3\nresidual_sd\t4.082e-1\nr_squared\t7.500e-1\n";
    assert!(printed.starts_with(start) && printed.ends_with("dropped_rows\t1\n"), "{printed}");
    assert_eq!(
        folder.run_with_input(&format!("regress - {flags} --weights w"), "t").answer(),
        printed
    );

    let ridge = "regress t --response w --predictors 3 --no-intercept --ridge 0.5 --exact";
    assert!(folder.answer(ridge).contains("\ny\\tz\t10/69\tNA\n"));
    let terms = &parse(&folder.answer(&format!("{ridge} --json")))["terms"];
    assert_eq!(*terms, json!([{"term": "y\tz", "estimate": "10/69", "std_error": null}]));
}

#[test]
fn a_regression_names_what_is_wrong() {
    let folder = Folder::new();
    folder.write("t", POINTS);
    folder.run("regress t --response y").fails(2, &["no column \"y\"", "\"name\", \"x\""]);
    folder
        .run("regress t --response 3")
        .fails(2, &["t, line 2: column 1 (`name`)", "--predictors"]);
    folder.run("regress t --response 3 --predictors x").fails(2, &["line 5", "--drop-missing"]);
    folder
        .run("regress t --response 3 --predictors x,w --drop-missing")
        .fails(1, &["\"w\" is collinear with \"intercept\""]);
    folder.run("regress t --response 3 --ridge abc").fails(2, &["--ridge", "not a number"]);
    folder.run("regress t --response 3 -o fit.mtx").fails(2, &["no matrix"]);
    folder.write("t", "y,w\n1,1\n2,-1\n");
    folder.run("regress t --response y --weights w").fails(2, &["t, line 3: a weight is negative"]);
}

#[test]
fn a_polynomial_through_all_points_leaves_nothing() {
    let fit = "regress probe.csv --response millivolts --predictors kelvin --degree 11";
    assert!(Folder::new().answer(fit).contains("residual_sum_of_squares\t0\n"));
}

/// Both constraints are tight, so the values and the prices each solve a 2 × 2 system.
#[test]
fn a_program_prints_its_optimum() {
    let folder = Folder::new();
    let optimum = "optimal 4600/19\nbread 104/19\nbuns 74/19\n";
    assert_eq!(folder.answer("lp bakery.mps --exact"), optimum);
    let duals = "\nflour 60/19\noven 100/19\n\ngap 0\nprimal_residual 0\ndual_residual 0\n";
    assert_eq!(
        folder.run_with_input("lp - --exact --duals", "bakery.mps").answer(),
        [optimum, duals].concat()
    );
    assert!(folder.answer("lp bakery.mps").starts_with("optimal 2.4210526315789474e+2\n"));
    assert!(
        folder
            .answer("lp bakery.mps --eps 1e-9 --digits 8")
            .starts_with("approximate 2.4210526e+2\n")
    );
    let json = parse(&folder.answer("lp bakery.mps --exact --json"));
    assert_eq!(
        (&json["dual"][1], &json["report"]["proven"]),
        (&json!({"name": "oven", "value": "100/19"}), &json!(true))
    );
}

#[test]
fn a_program_without_an_optimum_prints_a_ray() {
    let folder = Folder::new();
    let model = |row: &str, marker: &str| {
        folder.write(
            "m",
            &format!("ROWS\n N c\n {row} r\nCOLUMNS\n{marker} x c -1 r 2\nRHS\n b r -1\nENDATA\n"),
        );
    };
    for (row, start) in [("L", "infeasible\nr -1\n"), ("G", "unbounded\nx 1\n\nx ")] {
        model(row, "");
        let run = folder.run("lp m --exact");
        assert!(run.status == Some(1) && run.stdout.starts_with(start), "{run:?}");
    }
    model("L", " m 'MARKER' 'INTORG'\n");
    folder.run("lp m").fails(2, &["m, line 5", "INTORG", "--relax"]);
    assert!(folder.run("lp m --relax").stdout.starts_with("infeasible"));
}
