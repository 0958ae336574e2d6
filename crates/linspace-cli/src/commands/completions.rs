//! `linspace completions SHELL`: a script that completes commands and options.

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use crate::Cli;
use crate::failure::Failure;
use crate::output::Output;

#[derive(clap::Args)]
pub(crate) struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self, output: Output) -> Result<(), Failure> {
        // Into memory, because the generator panics when a write fails.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "linspace", &mut script);
        let script = String::from_utf8_lossy(&script);
        output.describe(&script, &json!({"shell": self.shell.to_string(), "script": script}))
    }
}
