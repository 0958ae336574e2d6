//! `linspace info A`: the shape and structure of a matrix, and what each route would take.

use std::path::PathBuf;

use linspace::plumbing::{self, BlockForm, Structure};
use linspace::{Budget, Error, Matrix, Method, Operator, Options, Prediction, exact, systems};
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

/// Facts by name, and the predictions for each command.
struct Description {
    facts: Vec<(&'static str, String)>,
    routes: Vec<(&'static str, Prediction)>,
    /// The routes that would be taken, each under the name of its occasion.
    choices: Vec<(&'static str, Prediction)>,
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
        let a = Input::read(&self.matrix)?;
        let options = self.precision.apply(common.options());
        let description =
            Description::new(&a.matrix, &a.right_hand_side(None)?, common.method, &options);
        let description = description.map_err(|error| Failure::of_matrix(&a.name, &error))?;
        if let Some(file) = plot {
            let picture =
                plot_pattern(&a.name, &a.matrix, block_form(&a.matrix, &options)?.as_ref());
            file.describe(&picture, &Value::Null)?;
        }
        output.describe(&description.text(), &description.json())
    }
}

/// Nothing unless the matrix is square and its pattern allows it an inverse.
fn block_form(a: &Matrix, options: &Options) -> Result<Option<BlockForm>, Error> {
    match plumbing::structure(a, options) {
        Ok(Structure::Blocks(form)) => Ok(Some(form)),
        Ok(Structure::Singular { .. }) | Err(Error::NotSquare { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}

impl Description {
    fn new(a: &Matrix, b: &Matrix, method: Method, options: &Options) -> Result<Self, Error> {
        let entries = if a.denominators().is_empty() { "integer" } else { "rational" };
        let mut facts = vec![
            ("rows", a.rows().to_string()),
            ("columns", a.columns().to_string()),
            ("nonzeros", a.nonzeros().to_string()),
            ("entries", entries.into()),
            ("entry_bits", a.profile().entry_bits.to_string()),
        ];
        let mut routes = Vec::new();
        let mut choices = Vec::new();
        if a.rows() == a.columns() {
            let mirrors = |i: usize| a.numerators().pattern(i).all(|j| a.get(i, j) == a.get(j, i));
            let is_symmetric = a.profile().symmetric || (0..a.rows()).all(mirrors);
            facts.push(("symmetric", if is_symmetric { "yes" } else { "no" }.into()));
            facts.push(("determinant_bits", a.profile().log2_minors.ceil().to_string()));
            match plumbing::structure(a, options)? {
                Structure::Singular { rank } => facts.push(("structural_rank", rank.to_string())),
                Structure::Blocks(form) => {
                    facts.push(("structural_rank", a.rows().to_string()));
                    facts.push(("blocks", form.block_count().to_string()));
                    facts.push(("largest_block", form.largest_block().to_string()));
                    drop(form);
                    let solves = systems::predict(a, b, options)?;
                    let determinants = exact::predict_determinant(a, options)?;
                    choices = chosen(a, &solves, &determinants, method, options)?;
                    routes.extend(solves.into_iter().map(|route| ("solve", route)));
                    routes.extend(determinants.into_iter().map(|route| ("det", route)));
                }
            }
        }
        Ok(Self { facts, routes, choices })
    }

    fn text(&self) -> String {
        let mut text =
            String::from_iter(self.facts.iter().map(|(name, value)| format!("{name:18}{value}\n")));
        for (name, route) in &self.choices {
            let (time, memory) = cost(route);
            text += &format!("{name:18}{}, about {time} s in {memory}\n", route.method);
        }
        if !self.routes.is_empty() {
            text += "\ncommand  method       seconds  memory\n";
        }
        for (command, route) in &self.routes {
            let (time, memory) = cost(route);
            text += &format!("{command:9}{:11}{time:>9}  {memory:>6}\n", route.method);
        }
        text
    }

    fn json(&self) -> Value {
        let facts = self.facts.iter().map(|(name, value)| ((*name).to_owned(), json!(value)));
        let route = |(command, Prediction { method, time, memory, .. }): &(&str, Prediction)| {
            json!({
                "command": command,
                "method": method.to_string(),
                "seconds": time.map(|time| seconds(time.as_secs_f64())),
                "memory_bytes": memory.map(|bytes| bytes.to_string()),
            })
        };
        let routes = ("routes".to_owned(), self.routes.iter().map(route).collect());
        let choices = self.choices.iter().map(|(name, choice)| {
            let command = name.split('_').next().unwrap_or(name);
            ((*name).to_owned(), route(&(command, *choice)))
        });
        Map::from_iter(facts.chain(choices).chain([routes])).into()
    }
}

/// Returns the routes that `solve` and `det` would take under `--method`, and the one that takes
/// over if refinement fails.
fn chosen(
    a: &Matrix,
    solves: &[Prediction],
    determinants: &[Prediction],
    method: Method,
    options: &Options,
) -> Result<Vec<(&'static str, Prediction)>, Error> {
    let is_allowed = |route: &&Prediction| method == Method::Auto || route.method == method;
    let solve = plumbing::chosen_route(a, solves.iter().filter(is_allowed), options)?;
    let is_refined = solve.is_some_and(|route| route.method == Method::Refine);
    let liftings = solves.iter().filter(|route| route.method != Method::Refine);
    let fallback = plumbing::chosen_route(a, liftings.clone(), options)?.filter(|_| is_refined);
    // A long determinant comes from the denominator of one solution, if lifting is the faster.
    let by_residues = plumbing::chosen_route(a, determinants.iter().filter(is_allowed), options)?;
    let by_lifting = plumbing::chosen_route(a, liftings.filter(is_allowed), options)?;
    let det = by_residues.into_iter().chain(by_lifting).min_by_key(|route| route.time);
    let choices = [("solve_route", solve), ("solve_fallback", fallback), ("det_route", det)];
    Ok(choices.into_iter().filter_map(|(name, route)| Some((name, route?))).collect())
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
