//! The value of `--entries` or `--rows`. It stays a list of ranges until the length of the answer
//! is known, so a mistyped range costs no memory.

use std::num::IntErrorKind;
use std::ops::Range;
use std::str::FromStr;

use crate::failure::Failure;

/// Disjoint ranges of rows, counted from 0, in the order given.
#[derive(Clone, Debug)]
pub(crate) struct Entries(Vec<Range<usize>>);

impl Entries {
    /// Returns the chosen entries of a solution that has `length`.
    pub(crate) fn of_solution(&self, length: usize) -> Result<Vec<usize>, Failure> {
        self.chosen(length, "--entries asks for entry", "solution")
    }

    /// Returns the chosen rows of an inverse of this `order`.
    pub(crate) fn of_inverse(&self, order: usize) -> Result<Vec<usize>, Failure> {
        self.chosen(order, "--rows asks for row", "inverse")
    }

    fn chosen(&self, length: usize, request: &str, answer: &str) -> Result<Vec<usize>, Failure> {
        match self.0.iter().find(|range| range.end > length) {
            Some(Range { end, .. }) => Err(Failure::bad_input(format_args!(
                "{request} {end}, but the {answer} has only {length}"
            ))),
            None => Ok(self.0.iter().cloned().flatten().collect()),
        }
    }
}

impl FromStr for Entries {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let ranges: Vec<_> = text.split(',').map(range).collect::<Result<_, _>>()?;
        // A repeat in a Matrix Market file would be read back as twice the value.
        let mut sorted = ranges.clone();
        sorted.sort_unstable_by_key(|range| range.start);
        match sorted.windows(2).find(|pair| pair[1].start < pair[0].end) {
            Some(pair) => Err(format!("entry {} is listed twice", pair[1].start + 1)),
            None => Ok(Self(ranges)),
        }
    }
}

fn range(text: &str) -> Result<Range<usize>, String> {
    let position = |digits: &str| match digits.trim().parse::<usize>() {
        Ok(0) => Err("entries count from 1".to_owned()),
        Ok(position) => Ok(position),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
            Err(format!("no solution has as many as {digits} entries"))
        }
        Err(_) => Err(format!("{text:?} is neither a position nor a range; write it like 1,5-9")),
    };
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let (first, last) = (position(first)?, position(last)?);
    if first > last {
        return Err(format!("the range {first}-{last} is reversed; write {last}-{first}"));
    }
    Ok(first - 1..last)
}
