//! `linspace lstsq A [b]`: the least-squares solution.

use linspace::{Report, regression};

use crate::failure::Failure;
use crate::options::Common;
use crate::output::Output;
use crate::structured::AsOperator;
use crate::system::SystemArgs;

#[derive(clap::Args)]
pub(crate) struct Lstsq {
    #[command(flatten)]
    system: SystemArgs,
}

impl Lstsq {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<Report, Failure> {
        let a = self.system.matrix(common)?;
        let system = self.system.complete(&a, common)?;
        system.write(output, Failure::from, |b, options, sink| {
            regression::lstsq_into(a.matrix.operator(), b, options, sink)
        })
    }
}
