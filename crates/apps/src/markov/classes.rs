//! The closed classes of a chain: the strong components of its graph that no transition leaves.

use matvec_core::engine::Context;
use matvec_core::{Error, Matrix};

const OUTSIDE: u32 = u32::MAX;

/// The only closed class of a chain.
pub(super) struct ClosedClass {
    /// The states of the class, ascending.
    pub(super) states: Vec<u32>,
    /// The place in `states` of each state of the chain, or `OUTSIDE`.
    positions: Vec<u32>,
}

impl ClosedClass {
    /// Returns the most heap that [`find`](Self::find) takes for `n` states, its error included.
    pub(super) fn peak_bytes(n: usize) -> usize {
        48 * n
    }

    /// Finds the class, or fails with all the closed classes if there are several.
    pub(super) fn find(chain: &Matrix, context: &Context) -> Result<Self, Error> {
        let (component_of, count) = ff_elim::graph_components(chain.numerators(), context)?;
        // The size of each closed component, and zero for the others.
        let mut sizes = vec![0u32; count];
        component_of.iter().for_each(|&own| sizes[own as usize] += 1);
        for (state, &own) in component_of.iter().enumerate() {
            if chain.numerators().pattern(state).any(|next| component_of[next] != own) {
                sizes[own as usize] = 0;
            }
        }
        if sizes.iter().filter(|&&size| size > 0).count() > 1 {
            let mut classes =
                Vec::from_iter(sizes.iter().map(|&size| Vec::with_capacity(size as usize)));
            for (state, &own) in component_of.iter().enumerate() {
                if sizes[own as usize] > 0 {
                    classes[own as usize].push(state);
                }
            }
            classes.retain(|class| !class.is_empty());
            classes.sort_unstable();
            return Err(Error::closed_classes(classes));
        }
        let mut states = Vec::with_capacity(sizes.iter().sum::<u32>() as usize);
        let mut positions = component_of;
        for (state, slot) in (0..).zip(&mut positions) {
            let is_closed = sizes[*slot as usize] > 0;
            *slot = if is_closed { states.len() as u32 } else { OUTSIDE };
            states.extend(is_closed.then_some::<u32>(state));
        }
        Ok(Self { states, positions })
    }

    /// Returns the place of a `state` in the class, unless it is transient.
    pub(super) fn position(&self, state: usize) -> Option<usize> {
        Some(self.positions[state]).filter(|&place| place != OUTSIDE).map(|place| place as usize)
    }

    /// Returns the heap that the class keeps.
    pub(super) fn bytes(&self) -> usize {
        size_of::<u32>() * (self.states.len() + self.positions.len())
    }
}
