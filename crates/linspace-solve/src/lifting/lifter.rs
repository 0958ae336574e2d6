//! The two forms of the residual of the lifting loop, in residues and in long integers, behind one interface.

use dashu_int::IBig;
use ff_lanes::Lanes;
use matvec_core::Error;
use matvec_core::engine::{Context, malformed};

use super::base::Base;
use super::integer::IntegerLifter;
use super::step::BatchLifter;
use super::stream::DigitStream;

/// The inverse of N modulo M, with the residual r of the digits so far.
pub(super) enum Lifter<'a> {
    Batches(BatchLifter<'a>),
    Integer(IntegerLifter<'a>),
}

impl<'a> Lifter<'a> {
    pub(super) fn base(&self) -> Base<'_> {
        match self {
            Self::Batches(lifter) => Base::Batches(&lifter.digits),
            Self::Integer(lifter) => lifter.base(),
        }
    }

    /// Returns how many threads of this process work on it.
    pub(super) fn workers(&self) -> usize {
        match self {
            Self::Batches(lifter) => lifter.workers(),
            Self::Integer(lifter) => lifter.workers(),
        }
    }

    /// Returns whether its residual is in long integers.
    pub(super) fn is_in_integers(&self) -> bool {
        matches!(self, Self::Integer(_))
    }

    /// Sets r to zero, to start on another right-hand side.
    pub(super) fn reset(&mut self) {
        match self {
            Self::Batches(lifter) => lifter.reset(),
            Self::Integer(lifter) => lifter.reset(),
        }
    }

    pub(super) fn has_zero_residual(&self) -> bool {
        match self {
            Self::Batches(lifter) => lifter.has_zero_residual(),
            Self::Integer(lifter) => lifter.has_zero_residual(),
        }
    }

    /// Finds the next digit z. Returns `false` if the primes have turned out unlucky.
    pub(super) fn step(
        &mut self,
        stream: &mut DigitStream<'_>,
        context: &Context,
    ) -> Result<bool, Error> {
        match self {
            Self::Batches(lifter) => lifter.step(stream, context),
            Self::Integer(lifter) => lifter.step(stream, context),
        }
    }

    /// Returns the entry of z in a `row` that this process owns, in the form of its [`Base`].
    #[inline]
    pub(super) fn digit(&self, row: usize) -> impl ExactSizeIterator<Item = Lanes> + Clone {
        (0..self.base().width()).map(move |k| match self {
            Self::Batches(lifter) => lifter.digit(row, k),
            Self::Integer(lifter) => lifter.digit(row)[k],
        })
    }

    /// Returns uᵀz for each of some `vectors` u of integers below 2²⁴.
    pub(super) fn project(&self, vectors: &[Vec<f32>]) -> Result<Vec<IBig>, Error> {
        match self {
            Self::Batches(lifter) => lifter.project(vectors),
            Self::Integer(lifter) => Ok(vectors.iter().map(|u| lifter.project(u)).collect()),
        }
    }

    /// Returns the lifter whose state is saved. A run with a checkpoint has no other kind.
    pub(super) fn saved(&self) -> Result<&BatchLifter<'a>, Error> {
        let Self::Batches(lifter) = self else { return Err(malformed()) };
        Ok(lifter)
    }

    /// Returns the lifter that a saved state is restored to.
    pub(super) fn restored(&mut self) -> Result<&mut BatchLifter<'a>, Error> {
        let Self::Batches(lifter) = self else { return Err(malformed()) };
        Ok(lifter)
    }
}
