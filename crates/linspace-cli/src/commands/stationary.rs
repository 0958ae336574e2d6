//! `linspace stationary Q`: the stationary distribution of a Markov chain.

use std::path::PathBuf;

use linspace::{Error, Report, markov};

use crate::entries::Entries;
use crate::failure::Failure;
use crate::input::Input;
use crate::options::{Common, Precision};
use crate::output::{Layout, Output, Shape, Speller};

#[derive(clap::Args)]
pub(crate) struct Stationary {
    /// The file of a transition matrix or a generator, a row for each state that is left, or -
    #[arg(value_name = "Q")]
    matrix: PathBuf,
    #[command(flatten)]
    precision: Precision,
    /// Print only these states, counted from 1, in this order: 1,5-9
    #[arg(long, value_name = "LIST")]
    entries: Option<Entries>,
}

impl Stationary {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let chain = Input::read_operand(&self.matrix, common)?;
        let explain = |error: Error| Failure::of_matrix(&chain.name, &error);
        let rows = chain.order().map_err(explain)?;
        let chosen = self.entries.as_ref().map(|entries| entries.of_solution(rows)).transpose()?;
        let mut options = self.precision.apply(common.options());
        if let Some(states) = &chosen {
            options = options.entries(states.iter().copied());
        }
        let shape = Shape::Matrix { rows, columns: 1, chosen: chosen.as_deref() };
        let layout = Layout { name: "solution", field: self.precision.field(), shape };
        output.write(layout, explain, |table| {
            let mut speller = Speller::new(table, self.precision.spelling_threads(common));
            let push = |state, probability| speller.push(state, 0, probability);
            let report = markov::stationary_into(&chain.matrix, &options, push)?;
            Ok(speller.flush().map(|()| report)?)
        })
    }
}
