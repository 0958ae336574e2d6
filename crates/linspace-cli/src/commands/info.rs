//! `linspace info A`: the shape and structure of a matrix, and what each route would take.

use std::path::PathBuf;

use linspace::plumbing::{self, Description};
use linspace::{Budget, Prediction};
use serde_json::{Map, Value, json};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::{Common, Precision};
use crate::output::{Output, are_apart, plot_pattern};

#[derive(clap::Args)]
pub(crate) struct Info {
    /// The file of a matrix, or - for standard input
    #[arg(value_name = "A")]
    matrix: PathBuf,
    #[command(flatten)]
    precision: Precision,
    /// Draw the sparsity pattern and its diagonal blocks to FILE, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Info {
    pub(super) fn run(&self, common: &Common, output: Output) -> Result<(), Failure> {
        if !are_apart(common.output.as_deref(), &[self.plot.as_deref()]) {
            return Err(Failure::bad_input(
                "the description and the plot each need a place of their own",
            ));
        }
        let open = |path| Output::open(Some(path), false)?.for_description();
        let (output, plot) =
            (output.for_description()?, self.plot.as_deref().map(open).transpose()?);
        let a = Input::read_operand(&self.matrix, common)?;
        let options = self.precision.apply(common.options());
        let description = Description::new(&a.matrix, common.method, &options);
        let description = description.map_err(|error| Failure::of_matrix(&a.name, &error))?;
        if let Some(file) = plot {
            let picture = plot_pattern(
                &a.name,
                &a.matrix,
                plumbing::block_form(&a.matrix, &options)?.as_ref(),
            );
            file.describe(&picture, &Value::Null)?;
        }
        output.describe(&text(&description), &json(&description))
    }
}

fn text(Description { facts, routes, choices }: &Description) -> String {
    let mut text =
        String::from_iter(facts.iter().map(|(name, value)| format!("{name:18}{value}\n")));
    for (name, route) in choices {
        let (time, memory) = cost(route);
        text += &format!("{name:18}{}, about {time} s in {memory}\n", route.method);
    }
    if !routes.is_empty() {
        text += "\ncommand  method       seconds  memory\n";
    }
    for (command, route) in routes {
        let (time, memory) = cost(route);
        text += &format!("{command:9}{:11}{time:>9}  {memory:>6}\n", route.method);
    }
    text
}

fn json(Description { facts, routes, choices }: &Description) -> Value {
    let facts = facts.iter().map(|(name, value)| ((*name).to_owned(), json!(value)));
    let route = |(command, Prediction { method, time, memory, .. }): &(&str, Prediction)| {
        json!({
            "command": command,
            "method": method.to_string(),
            "seconds": time.map(|time| seconds(time.as_secs_f64())),
            "memory_bytes": memory.map(|bytes| bytes.to_string()),
        })
    };
    let routes = ("routes".to_owned(), routes.iter().map(route).collect());
    let choices = choices.iter().map(|(name, choice)| {
        let command = name.split('_').next().unwrap_or(name);
        ((*name).to_owned(), route(&(command, *choice)))
    });
    Map::from_iter(facts.chain(choices).chain([routes])).into()
}

/// Spells the seconds and the memory of a route.
fn cost(Prediction { time, memory, .. }: &Prediction) -> (String, String) {
    let time = time.map_or("-".into(), |time| seconds(time.as_secs_f64()));
    (time, memory.map_or("-".into(), |bytes| Budget::rounded_up(bytes).to_string()))
}

/// With two significant digits, or as a whole number.
fn seconds(time: f64) -> String {
    let decimals = (1.0 - time.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{time:.decimals$}")
}
