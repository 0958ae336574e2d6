//! What is written is read back unchanged, and no damage to a file causes a panic.

use std::io::ErrorKind::InvalidInput;

use crate::common::{market, read, seeded};
use matfile::{ArrayWriter, CoordinateWriter, Field};
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::sample::{Index, select};

/// The rows, the columns, and the values in column-major order.
type Dense = (usize, usize, Vec<BigRational>);

fn dense() -> impl Strategy<Value = Dense> {
    (0..6usize, 0..6usize).prop_flat_map(|(rows, columns)| {
        let value = "0|-?[0-9]{1,3}|-?[0-9]{1,30}(/[1-9][0-9]{0,20})?";
        let value = value.prop_map(|text| text.parse::<BigRational>().unwrap());
        (Just(rows), Just(columns), prop::collection::vec(value, rows * columns))
    })
}

fn read_dense(bytes: impl AsRef<[u8]>) -> Dense {
    let matrix = read(bytes).unwrap().into_matrix();
    let (rows, columns) = (matrix.rows(), matrix.columns());
    (rows, columns, (0..rows * columns).map(|at| matrix.get(at % rows, at / rows)).collect())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn arrays((rows, columns, values) in dense()) {
        let mut writer = ArrayWriter::new(Vec::new(), Field::Rational, rows, columns)?;
        values.iter().try_for_each(|value| writer.push(value))?;
        prop_assert_eq!(read_dense(writer.finish()?), (rows, columns, values));
    }

    #[test]
    fn shuffled_coordinates_and_sms(
        (matrix, order) in dense().prop_flat_map(|matrix| {
            let order = Just(Vec::from_iter(0..matrix.2.len())).prop_shuffle();
            (Just(matrix), order)
        })
    ) {
        let (rows, columns, ref values) = matrix;
        let mut writer =
            CoordinateWriter::new(Vec::new(), Field::Rational, rows, columns, values.len())?;
        let mut sms = format!("{rows} {columns} M\n");
        for at in order {
            writer.push(at % rows, at / rows, &values[at])?;
            sms += &format!("{} {} {}\n", at % rows + 1, at / rows + 1, values[at]);
        }
        prop_assert_eq!(&read_dense(writer.finish()?), &matrix);
        prop_assert_eq!(&read_dense(sms + "0 0 0\n"), &matrix);
    }

    #[test]
    fn converted_matrices(
        values in prop_oneof![
            prop::collection::vec("0|-?[0-9]{1,25}", 6),
            prop::collection::vec("0|-?[0-9]{1,25}([.][0-9]{1,9})?(e-?[0-9]{1,2})?", 6),
            prop::collection::vec("0|-?[0-9]{1,25}(/[1-9][0-9]{0,9}|e-[0-9])", 6),
        ]
    ) {
        let text = market("array real general", &format!("2 3\n{}", values.join("\n")));
        let (matrix, mut written, mut sms) = (read(&text)?.into_matrix(), Vec::new(), Vec::new());
        matfile::write_matrix_market(&matrix, &mut written)?;
        matfile::write_sms(&matrix, &mut sms)?;
        prop_assert_eq!(written.contains(&b'/'), written.starts_with(market("coordinate rational", "").trim().as_bytes()));
        prop_assert_eq!(read_dense(written), read_dense(&text));
        prop_assert_eq!(read_dense(sms), read_dense(&text));
    }
}

fn samples() -> Vec<String> {
    vec![
        market("coordinate real symmetric", "3 3 3\n1 1 1.5e1\n3 1 -2/3\n3 2 4\n"),
        market("array integer skew-symmetric", "3 3\n1\n2\n3\n"),
        "2 3 M\n1 2 5\n2 3 -1\n0 0 0\n".to_owned(),
        "2 2 3\n1 2 5\n2 1 6\n2 2 7\n".to_owned(),
        "2 1\n1\n2\n".to_owned(),
        "Title\n3 1 1 1\nRSA 2 2 2 0\n(3I2) (2I2) (1P2E8.1)\n 1 3 3\n 1 2\n  .3E+01-1.5E-01\n"
            .to_owned(),
    ]
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn damaged_files_are_read_or_blamed_on_one_of_their_lines(
        sample in select(samples()),
        edits in prop::collection::vec(
            (any::<Index>(), 0..2usize, select(&b"0129 \n\r.-+e/%M\0\xff"[..])),
            1..4,
        ),
    ) {
        let mut bytes = sample.into_bytes();
        for (at, removed, byte) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..at + removed, [byte]);
        }
        if let Some(line) = read(&bytes).err().and_then(|error| error.line()) {
            let lines = bytes.split(|byte| b"\r\n".contains(byte)).count() as u64;
            prop_assert!((1..=lines).contains(&line));
        }
    }
}

#[test]
fn a_file_that_lost_its_last_lines_is_refused() {
    for sample in samples() {
        // Before a format shows, the first lines are a row of numbers, with or without a title.
        let unmarked =
            usize::from(sample.starts_with('2')) + 2 * usize::from(sample.starts_with('T'));
        for (end, _) in sample.trim_end().match_indices('\n').skip(unmarked) {
            assert!(read(&sample[..=end]).is_err(), "{}", &sample[..=end]);
        }
    }
}

#[test]
fn decimals_are_written_in_their_shortest_form() {
    let tiny = format!("0.{}1e-100000", "0".repeat(20));
    for (value, expected) in [
        ("0.50", "0.5"),
        ("-1/8", "-0.125"),
        ("12e2", "1200"),
        ("25e-9", "2.5e-8"),
        ("-3e400", "-3e400"),
        ("12.75", "12.75"),
        (&tiny, &tiny),
    ] {
        let mut written = Vec::new();
        matfile::write_matrix_market(read(format!("{value} 0.1")).unwrap().matrix(), &mut written)
            .unwrap();
        let expected =
            market("coordinate real general", &format!("1 2 2\n1 1 {expected}\n1 2 0.1\n"));
        assert_eq!(String::from_utf8(written).unwrap(), expected);
    }
}

#[test]
fn coordinates_are_written_from_one() {
    let mut writer = CoordinateWriter::new(Vec::new(), Field::Integer, 2, 3, 1).unwrap();
    writer.push(1, 2, -7).unwrap();
    let expected = market("coordinate integer general", "2 3 1\n2 3 -7\n");
    assert_eq!(writer.finish().unwrap(), expected.as_bytes());
}

#[test]
fn writers_hold_to_their_header() {
    let mut array = ArrayWriter::new(Vec::new(), Field::Real, 1, 1).unwrap();
    array.push(0.5).unwrap();
    assert_eq!(array.push(0.5).unwrap_err().kind(), InvalidInput);

    let mut sparse = CoordinateWriter::new(Vec::new(), Field::Real, 2, 3, 1).unwrap();
    assert_eq!(sparse.push(2, 0, 1).unwrap_err().kind(), InvalidInput);
    assert_eq!(sparse.push(0, 3, 1).unwrap_err().kind(), InvalidInput);
    assert_eq!(sparse.finish().unwrap_err().kind(), InvalidInput);
}
