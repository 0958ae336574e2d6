//! The route that a structured matrix brings with it.

use ff_structured::Structured;
use ff_structured::engine::no_structure;
use matvec_core::{Error, Method, Operator};

use crate::{Choice, Planner};

impl<'a> Planner<'a, '_> {
    /// The route of `a` itself if it is forced, fits, or is the smaller; otherwise `rival`. Beyond
    /// the least orders it is faster than any that works by products.
    pub(crate) fn or_structured(
        &self,
        rival: Choice<'a>,
        a: &'a dyn Operator,
    ) -> Result<Choice<'a>, Error> {
        let is_forced = self.method == Method::Structured;
        let Some(a) = Structured::of(a).filter(|_| is_forced || self.method == Method::Auto) else {
            return if is_forced { Err(no_structure()) } else { Ok(rival) };
        };
        let route = a.route();
        let price = (self.price)(&route.cost(), self.room);
        let own = Choice { route, price, missed: None, held: self.context.hold(0) };
        Ok(if is_forced || price.bytes <= self.room.max(rival.price.bytes) { own } else { rival })
    }
}
