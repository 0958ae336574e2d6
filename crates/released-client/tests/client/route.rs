//! Brings a route of the user's own, and drives those of the libraries.
//!
//! Never edit this file to suit a change.

use ff_elim::{BlockForm, Blocks, Elimination, Goal, Limits, Structure, Substitution};
use ff_lanes::{LANES, Lanes};
use ff_plan::{Planner, Price};
use ff_wiedemann::Wiedemann;
use matvec_core::engine::{Context, Cost, Draw, Inverse, Inversion, Primes, Route};
use matvec_core::{Error, Matrix, Method, Options};

use crate::{Outcome, small};

/// A route of the user's own, which hands its work to Wiedemann's.
struct Relay<'a>(Wiedemann<'a>);

struct RelayedInverse<'a>(Box<dyn Inverse + 'a>);

impl Route for Relay<'_> {
    fn method(&self) -> Method {
        Method::Wiedemann
    }

    fn cost(&self) -> Cost {
        let mut cost = self.0.cost();
        cost.inverse_bytes += size_of::<RelayedInverse<'_>>();
        cost
    }

    fn determinant(&self, draw: Draw, context: &Context) -> Result<[Option<u64>; LANES], Error> {
        let Draw { batch, words } = draw;
        self.0.determinant(Draw { batch, words }, context)
    }

    fn invert(&self, draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        Ok(match self.0.invert(draw, context)? {
            Inversion::Ready(inverse) => Inversion::Ready(Box::new(RelayedInverse(inverse))),
            Inversion::Singular => Inversion::Singular,
            Inversion::Unlucky => Inversion::Unlucky,
        })
    }
}

impl Inverse for RelayedInverse<'_> {
    fn solve(&mut self, b: &[Lanes], x: &mut [Lanes], context: &Context) -> Result<bool, Error> {
        self.0.solve(b, x, context)
    }
}

fn context() -> Result<Context, Error> {
    Context::new(&Options::new().seed(1))
}

fn block_form(a: &Matrix, context: &Context) -> Result<BlockForm, Error> {
    match BlockForm::find(a.numerators(), context)? {
        Structure::Blocks(form) => Ok(form),
        Structure::Singular { rank } => panic!("the structural rank is only {rank}"),
    }
}

/// Checks that `route` solves a system with the matrix [`small`].
fn check_solve(route: &dyn Route, context: &Context) -> Outcome {
    let draw = Primes::for_route(context, &route.cost()).draw()?;
    let batch = draw.batch;
    let Inversion::Ready(mut inverse) = route.invert(draw, context)? else { panic!("no inverse") };
    let mut x = [batch.from_i64(0); 3];
    assert!(inverse.solve(&[4, 18, 23].map(|b| batch.from_i64(b)), &mut x, context)?);
    assert_eq!(x.map(|x| batch.residues(x)), [[1; LANES], [2; LANES], [3; LANES]]);
    Ok(())
}

#[test]
fn a_route_serves_the_diagonal_blocks() -> Outcome {
    let a = small();
    let context = context()?;
    let form = block_form(&a, &context)?;
    assert_eq!([form.order(), form.block_count(), form.largest_block()], [3, 1, 3]);
    let blocks = Blocks::new(a.numerators(), &form, &context)?;
    let route = Substitution::new(&blocks, |block| Wiedemann::new(block).map(Relay))?;
    let draw = Primes::for_route(&context, &route.cost()).draw()?;
    assert_eq!(route.determinant(draw, &context)?, [Some(56); LANES]);
    check_solve(&route, &context)
}

#[test]
fn elimination_is_a_route() -> Outcome {
    let a = small();
    let context = context()?;
    let form = block_form(&a, &context)?;
    let limits = Limits::new(1 << 24, f64::INFINITY);
    let route = Elimination::new(a.numerators(), &form, Goal::Solve, limits, &context)?.unwrap();
    assert_eq!(route.method(), Method::Elimination);
    check_solve(&route, &context)
}

#[test]
fn the_planner_chooses_a_route() -> Outcome {
    let a = small();
    let context = context()?;
    let form = block_form(&a, &context)?;
    let price = |cost: &Cost, _room| Price::of_solves(cost, 10);
    let planner = Planner::new(Method::Auto, 1 << 24, &price, &context);
    let choice = planner.for_solves(&a, Some(&form))?;
    assert!(choice.price.bytes <= 1 << 24);
    check_solve(&*choice.route, &context)
}
