//! Tarjan's strong components ("Depth-First Search and Linear Graph Algorithms") without
//! recursion, in O(entries) time and 5n words.
//!
//! The vertices are the columns. Each points to the columns of its matched row: to the unknowns
//! that it depends on.

use ff_lanes::LimbMatrix;
use matvec_core::Error;
use matvec_core::engine::Context;

use crate::pattern::{EDGE_WORK, Terms};
use crate::ticker::Ticker;

/// Returns the strong component of each vertex of the graph whose adjacency matrix is the square
/// `matrix`, and the number of components. It takes 24 bytes for each vertex.
pub fn graph_components(
    matrix: &LimbMatrix,
    context: &Context,
) -> Result<(Vec<u32>, usize), Error> {
    let identity = Vec::from_iter(0..matrix.rows() as u32);
    strong_components(matrix, &identity, &mut Ticker::new(context))
}

/// The component of each column, and their number. A component depends only on earlier ones.
pub(crate) fn strong_components(
    matrix: &LimbMatrix,
    row_of: &[u32],
    ticker: &mut Ticker<'_>,
) -> Result<(Vec<u32>, usize), Error> {
    let n = row_of.len();
    // Zero for a new vertex; for an open one, the least height in `open` that it is known to reach;
    // for a closed one, the complement of its component, which is above every height as n ≤ 2³¹.
    let mut labels = vec![0u32; n];
    let mut open: Vec<u32> = Vec::with_capacity(n);
    // (column, next term, height)
    let mut path: Vec<(u32, u32, u32)> = Vec::with_capacity(n);
    let mut count = 0u32;
    for root in 0..n as u32 {
        let mut entering = (labels[root as usize] == 0).then_some(root);
        loop {
            if let Some(column) = entering.take() {
                open.push(column);
                labels[column as usize] = open.len() as u32;
                path.push((column, 0, open.len() as u32));
            }
            let Some((column, next, height)) = path.last_mut() else { break };
            let terms = Terms::of(matrix, row_of[*column as usize]);
            let mut least = labels[*column as usize];
            // The term that leads down is read again on the way back, to take the child's label.
            for term in *next as usize..terms.len() {
                let Some(target) = terms.column(term) else { continue };
                if labels[target as usize] == 0 {
                    (*next, entering) = (term as u32, Some(target));
                    break;
                }
                least = least.min(labels[target as usize]);
            }
            labels[*column as usize] = least;
            if entering.is_none() {
                if least == *height {
                    open.drain(least as usize - 1..).for_each(|j| labels[j as usize] = !count);
                    count += 1;
                }
                path.pop();
                ticker.tick(EDGE_WORK * (terms.len() + 1) as f64)?;
            }
        }
    }
    labels.iter_mut().for_each(|label| *label = !*label);
    Ok((labels, count as usize))
}
