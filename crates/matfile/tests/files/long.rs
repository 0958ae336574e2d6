//! Files long enough for the short cut through plain lines, for blocks, and for threads.

use std::collections::BTreeMap;

use crate::common::{Trickle, assert_refused, gzip, market, read, seeded, table};
use matfile::ErrorKind::{Ambiguous, Malformed};
use matfile::Note;
use num_rational::BigRational;
use proptest::prelude::*;

const ORDER: u64 = 3001;
const ENTRIES: u64 = 90_000;

/// Scattered entries: integers in the first rows, then decimals, and now and then a long one.
fn entry(k: u64) -> ((u64, u64), String, BigRational) {
    let hash = k.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let hash = (hash ^ hash >> 29).wrapping_mul(hash | 1);
    let (row, column) = ((hash >> 40) % ORDER, (hash >> 16 & 0xff_ffff) % ORDER);
    let significand = if row < 1000 {
        hash as i8 as i128
    } else {
        (hash as i64 as i128) << (k.is_multiple_of(997) as u8 * 50)
    };
    let places = if (1000..2500).contains(&row) { (k % 4 * (row % 9)) as i32 } else { 0 };
    let value = BigRational::new(significand.into(), 10i128.pow(places as u32).into());
    ((row, column), format!("{significand}e-{places}"), value)
}

fn long_file() -> String {
    let line = |((row, column), text, _): ((u64, u64), _, _)| {
        format!("{} {} {text}\n", row + 1, column + 1)
    };
    let entries = String::from_iter((0..ENTRIES).map(entry).map(line));
    market("coordinate real general", &format!("{ORDER} {ORDER} {ENTRIES}\n{entries}"))
}

#[test]
fn any_threads_and_line_ends_give_the_entries() {
    let mut expected = BTreeMap::<_, BigRational>::new();
    (0..ENTRIES)
        .map(entry)
        .for_each(|(position, _, value)| *expected.entry(position).or_default() += value);
    let repeated = ENTRIES as usize - expected.len();
    expected.retain(|_, value| *value != BigRational::default());
    for (threads, line_end) in [(1, "\n"), (2, "\r\n"), (5, "\r")] {
        let text = long_file().replace('\n', line_end);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let file =
            pool.install(|| matfile::read(Trickle::new(text.as_bytes(), 5000), "input")).unwrap();
        let notes = file.notes();
        assert!(
            matches!(notes, [Note::DuplicatesSummed { repeats, .. }] if *repeats == repeated),
            "{notes:?}"
        );
        assert_eq!(file.matrix().nonzeros(), expected.len());
        for (&(row, column), value) in &expected {
            assert_eq!(&file.matrix().get(row as usize, column as usize), value);
        }
    }
}

#[test]
fn the_first_fault_is_blamed_on_its_own_line() {
    // With a padding of 0, 1 or 2, some block ends between a CR and its LF.
    for (padding, line_end) in [(0, "\n"), (0, "\r"), (0, "\r\n"), (1, "\r\n"), (2, "\r\n")] {
        let values = format!(
            "{}{}x\n{}y\n",
            " ".repeat(padding),
            "1\n".repeat(500_000),
            "1\n".repeat(100_000)
        );
        let text = market("array real general", &format!("1000 1000\n{values}"));
        assert_refused(text.replace('\n', line_end), Malformed, Some(500_003), "`x`");
    }
    let text = long_file();
    assert_refused(format!("{text}\nx\n"), Malformed, Some(ENTRIES + 4), "more entries");
    assert_refused(
        text.replacen("90000", "90001", 1),
        Malformed,
        Some(ENTRIES + 2),
        "after 90000 of",
    );
    let lower = "2 1 1\n".repeat(100_000);
    let both = market("coordinate real symmetric", &format!("2 2 100001\n{lower}1 2 1\n"));
    assert_refused(both, Ambiguous, Some(100_003), "line 3 lie in opposite");
    let packed = gzip(text.as_bytes());
    assert!(
        read(&packed[..packed.len() - 4]).unwrap_err().to_string().contains("gzip data is damaged")
    );
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// The short cut is not taken near the end of a file.
    #[test]
    fn a_line_is_read_alike_with_and_without_the_short_cut(
        kind in "real|real|real|pattern",
        line in "[ \t]?0{0,9}[0-3][ \t]{0,2} [12]( {0,2}[-+]?[0-9]{0,21}[./]?[0-9]{0,12}([eED][-+]?[0-9]{0,3})?)?[ x%]?\r?",
    ) {
        let outcome = |tail: &str| {
            let file = read(market(&format!("coordinate {kind} general"), &format!("2 2 1\n{line}\n{tail}")));
            file.map(|file| table(&file)).map_err(|error| error.to_string())
        };
        prop_assert_eq!(outcome(&"\n".repeat(200)), outcome(""));
    }
}
