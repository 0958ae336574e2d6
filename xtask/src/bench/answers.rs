//! Holds the answers that solvers give to one question against each other.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::fraction::Fraction;

pub(super) struct Answer {
    pub(super) source: String,
    /// The determinant, or the compared entries of the solution.
    pub(super) values: Vec<Fraction>,
    /// The digits that should be right. `None` is exact.
    pub(super) digits: Option<usize>,
}

#[derive(Default)]
pub(super) struct Answers(Vec<Answer>);

impl Answers {
    /// Fails unless `new` agrees with every earlier answer, to the digits of the coarser.
    pub(super) fn add(&mut self, new: Answer) -> Result<()> {
        for old in &self.0 {
            let digits = old.digits.into_iter().chain(new.digits).min();
            let mut pairs = old.values.iter().zip(&new.values);
            let agree = old.values.len() == new.values.len()
                && pairs.all(|(old, new)| old.agrees_with(new, digits));
            ensure!(agree, "its answer differs from that of {}", old.source);
        }
        self.0.push(new);
        Ok(())
    }

    /// The values of the last answer added.
    pub(super) fn latest(&self) -> &[Fraction] {
        self.0.last().map_or(&[], |answer| &answer.values)
    }
}

/// The numbers on the `wanted` lines, counted from 1, of a file that has to have `length` lines.
pub(super) fn read_lines(path: &Path, wanted: &[usize], length: usize) -> Result<Vec<Fraction>> {
    let (mut values, mut count) = (Vec::new(), 0);
    for line in BufReader::new(File::open(path)?).lines() {
        let line = line?;
        count += 1;
        if wanted.contains(&count) {
            values.push(line.parse()?);
        }
    }
    ensure!(count == length, "it printed {count} lines, not {length}");
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coarse_answer_does_not_excuse_a_fine_one() {
        let mut answers = Answers::default();
        let mut add = |text: &str, digits| {
            let values = text.split(' ').map(|word| word.parse().unwrap()).collect();
            answers.add(Answer { source: String::new(), values, digits }).is_ok()
        };
        assert!(add("1 0.333333", Some(6)) && add("1 1/3", None));
        assert!(add("1 3.3333333333333333e-1", Some(17)));
        assert!(!add("1 3.3333333333333343e-1", Some(17)));
        assert!(!add("1 3.3333333333333333e-1", None));
        assert!(!add("1", None));
    }
}
