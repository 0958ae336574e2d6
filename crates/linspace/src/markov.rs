//! The stationary distribution of a Markov chain, from its transition matrix or its generator. The
//! rarest state gets as many correct digits as the most likely one.

pub use apps::{stationary, stationary_into};
