//! Default options on the nonsingular public matrices of order 400 and more.
//!
//! linspace reads each file as it is. The peers get it with denominators cleared row by row.

use anyhow::Result;

use super::contest::Contest;
use crate::bench::case::Case;
use crate::bench::report::Report;
use crate::bench::sweep::Sweep;
use crate::corpus::catalogue::{self, Content};
use crate::corpus::determinant::Residues;

pub(super) fn run(sweep: &Sweep) -> Result<Report> {
    let directory = sweep.data()?;
    let orders = sweep.choose(400..=usize::MAX, 400..=500);
    let mut contest = Contest::default();
    for file in catalogue::list(directory)? {
        let Content::Square(system) = file.load()? else { continue };
        let n = system.order();
        let is_singular = || file.is_singular.unwrap_or_else(|| Residues::of(&system).are_zero());
        if orders.contains(&n) && sweep.selects(&file.name, n) && !is_singular() {
            contest.add(&mut Case::new(sweep, file.name, &system, Some(file.files))?)?;
        }
    }
    Ok(contest.report())
}
