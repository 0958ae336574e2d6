//! The shape and structure of a matrix, and what each route would take on it.

use super::{BlockForm, Structure, chosen_route, structure};
use crate::{Error, Matrix, Method, Operator, Options, Prediction, exact, systems};

/// Facts by name, and the predictions for each command.
pub struct Description {
    /// Each fact under its name.
    pub facts: Vec<(&'static str, String)>,
    /// Each route under the name of its command.
    pub routes: Vec<(&'static str, Prediction)>,
    /// The routes that would be taken, each under the name of its occasion.
    pub choices: Vec<(&'static str, Prediction)>,
}

impl Description {
    /// Describes `a`, with predictions for a right-hand side of ones under `method`.
    pub fn new(a: &Matrix, method: Method, options: &Options) -> Result<Self, Error> {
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
            match structure(a, options)? {
                Structure::Singular { rank } => facts.push(("structural_rank", rank.to_string())),
                Structure::Blocks(form) => {
                    facts.push(("structural_rank", a.rows().to_string()));
                    facts.push(("blocks", form.block_count().to_string()));
                    facts.push(("largest_block", form.largest_block().to_string()));
                    drop(form);
                    let solves =
                        systems::predict(a, &Matrix::from_fn(a.rows(), 1, |_, _| 1)?, options)?;
                    let determinants = exact::predict_determinant(a, options)?;
                    choices = chosen(a, &solves, &determinants, method, options)?;
                    routes.extend(solves.into_iter().map(|route| ("solve", route)));
                    routes.extend(determinants.into_iter().map(|route| ("det", route)));
                }
            }
        }
        Ok(Self { facts, routes, choices })
    }
}

/// Returns the block triangular form, if `a` is square and its pattern allows it an inverse.
pub fn block_form(a: &Matrix, options: &Options) -> Result<Option<BlockForm>, Error> {
    match structure(a, options) {
        Ok(Structure::Blocks(form)) => Ok(Some(form)),
        Ok(Structure::Singular { .. }) | Err(Error::NotSquare { .. }) => Ok(None),
        Err(error) => Err(error),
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
    let solve = chosen_route(a, solves.iter().filter(is_allowed), options)?;
    let is_refined = solve.is_some_and(|route| route.method == Method::Refine);
    let liftings = solves.iter().filter(|route| route.method != Method::Refine);
    let fallback = chosen_route(a, liftings.clone(), options)?.filter(|_| is_refined);
    // A long determinant comes from the denominator of one solution, if lifting is the faster.
    let by_residues = chosen_route(a, determinants.iter().filter(is_allowed), options)?;
    let by_lifting = chosen_route(a, liftings.filter(is_allowed), options)?;
    let det = by_residues.into_iter().chain(by_lifting).min_by_key(|route| route.time);
    let choices = [("solve_route", solve), ("solve_fallback", fallback), ("det_route", det)];
    Ok(choices.into_iter().filter_map(|(name, route)| Some((name, route?))).collect())
}
