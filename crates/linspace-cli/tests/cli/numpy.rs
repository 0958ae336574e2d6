//! Files that come from or go to NumPy and SciPy: `--doubles`, and `-o x.npy`.

use linspace::BigRational;

use crate::harness::{Folder, SOLVE_SPRINGS};

const PRINTED: f64 = 0.1 + 0.2;

fn exactly(double: f64) -> BigRational {
    BigRational::from_float(double).unwrap()
}

#[test]
fn doubles_hold_for_every_kind_of_input() {
    let folder = Folder::new();
    folder.matrix("A", "array", &format!("1 1\n{PRINTED}"));
    folder.write("b", "0.1");
    folder.write("table", &format!("x,y\n0,0\n1,{PRINTED}\n"));
    folder.write("model", &format!("ROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n LO x {PRINTED}\nENDATA"));
    for arguments in ["det A", "regress table --response y --exact", "lp model --exact"] {
        let expected = exactly(PRINTED).to_string();
        let with_flag = folder.run(&format!("{arguments} -q --doubles"));
        assert!(
            with_flag.stdout.contains(&expected) && with_flag.stderr.is_empty(),
            "{with_flag:?}"
        );
        let without = folder.run(&format!("{arguments} -q"));
        assert!(without.stdout.contains("7500000000000001/25000000000000000"), "{without:?}");
        assert_eq!(
            [without.stderr.lines().count(), without.stderr.matches("--doubles").count()],
            [1; 2]
        );
    }
    let quotient = exactly(0.1) / exactly(PRINTED);
    assert_eq!(folder.answer("solve A b --exact --doubles"), format!("{quotient}\n"));
}

#[test]
fn typed_decimals_get_no_note() {
    let folder = Folder::new();
    for value in ["0.1", "0.12345678901234567890123", "9007199254740993"] {
        folder.matrix("A", "array", &format!("1 1\n{value}"));
        assert_eq!(folder.run("det A -q").stderr, "", "{value}");
    }
}

#[test]
fn doubles_keep_fractions_and_declared_integers_and_refuse_to_overflow() {
    let folder = Folder::new();
    folder.matrix("A", "array", "1 1\n1/3");
    assert_eq!(folder.answer("det A --doubles"), "1/3\n");
    folder.write("A", "%%MatrixMarket matrix array integer general\n1 1\n9007199254740993\n");
    assert_eq!(folder.answer("det A --doubles"), "9007199254740993\n");
    for value in ["1e400", "1e-400"] {
        folder.matrix("A", "array", &format!("1 1\n{value}"));
        folder.run("det A --doubles").fails(2, &["line 3", "beyond the range of doubles"]);
    }
}

/// Returns the header of the `.npy` file that a run writes, and its values as words.
fn written(folder: &Folder, arguments: &str) -> (String, Vec<u64>) {
    folder.answer(&format!("{arguments} -o x.npy"));
    let bytes = std::fs::read(folder.path("x.npy")).unwrap();
    assert_eq!(&bytes[..8], b"\x93NUMPY\x01\x00");
    let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    assert_eq!((start % 64, bytes[start - 1]), (0, b'\n'));
    let words = bytes[start..].chunks(8).map(|word| u64::from_le_bytes(word.try_into().unwrap()));
    (String::from_utf8_lossy(&bytes[10..start]).trim_end().into(), words.collect())
}

#[test]
fn npy_files_have_the_type_the_shape_and_the_values() {
    let folder = Folder::new();
    folder.write("A", "2,1\n0,4\n");
    let doubles = |values: &[f64]| Vec::from_iter(values.iter().map(|value| value.to_bits()));
    for (arguments, kind, order, shape, values) in [
        ("solve A", "<f8", "True", "2,", doubles(&[0.375, 0.25])),
        ("inverse A", "<f8", "True", "2, 2", doubles(&[0.5, 0.0, -0.125, 0.25])),
        ("inverse A --rows 1", "<f8", "False", "1, 2", doubles(&[0.5, -0.125])),
        ("det A", "<i8", "True", "", vec![8]),
    ] {
        let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape})}}");
        assert_eq!(written(&folder, arguments), (header, values), "{arguments}");
    }
}

#[test]
fn what_npy_cannot_hold_is_refused_and_leaves_no_file() {
    let folder = Folder::new();
    folder.write("long", "100000000000000000000");
    let files = folder.file_count();
    for (arguments, words) in [
        (&format!("{SOLVE_SPRINGS} --exact")[..], "fractions"),
        ("solve range.mtx", "beyond the range of doubles"),
        ("det long", "beyond 64 bits"),
        ("info long", "no matrix"),
        ("det long --json", "--json"),
    ] {
        folder.run(&format!("{arguments} -o x.npy")).fails(2, &["x.npy", words]);
        assert_eq!(folder.file_count(), files, "{arguments}");
    }
}
