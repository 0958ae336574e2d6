//! Wiedemann's method on each diagonal block, as one route that owns its views of the blocks.

use ff_elim::{BlockForm, Blocks, Substitution};
use ff_lanes::LANES;
use ff_wiedemann::Wiedemann;
use matvec_core::engine::{Context, Cost, Draw, Inversion, Route};
use matvec_core::{Error, Method};

type Named<'a> = (Blocks<'a>, Method);
type Routes<'a> = Substitution<'a, Wiedemann<'a>>;

self_cell::self_cell!(
    pub(crate) struct ByBlocks<'a> {
        owner: Named<'a>,
        #[covariant]
        dependent: Routes,
    }
);

impl<'a> ByBlocks<'a> {
    /// The heap of the views and the routes.
    pub(crate) fn bytes(form: &BlockForm) -> usize {
        Blocks::bytes(form) + Routes::bytes(form)
    }

    /// With block projections if a `count` of them is given.
    pub(crate) fn wiedemann(blocks: Blocks<'a>, count: Option<usize>) -> Result<Self, Error> {
        let method = if count.is_some() { Method::Block } else { Method::Wiedemann };
        Self::try_new((blocks, method), |(blocks, _)| {
            Substitution::new(blocks, |block| {
                Wiedemann::new(block)
                    .map(|route| count.map_or(route, |count| route.in_blocks(count, None)))
            })
        })
    }
}

impl Route for ByBlocks<'_> {
    fn method(&self) -> Method {
        self.borrow_owner().1
    }

    fn cost(&self) -> Cost {
        self.borrow_dependent().cost()
    }

    fn determinant(&self, draw: Draw, context: &Context) -> Result<[Option<u64>; LANES], Error> {
        self.borrow_dependent().determinant(draw, context)
    }

    fn invert(&self, draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        self.borrow_dependent().invert(draw, context)
    }
}
