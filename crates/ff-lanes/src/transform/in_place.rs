//! Transforms of single polynomials in memory that the caller keeps, for those who take thousands.
//!
//! A vector with room for a spectrum is never reallocated, and [`Transform::inverse`] returns it.

use super::{Spectrum, Transform};
use crate::{Lanes, with_field};

impl Transform {
    /// An empty vector with room for a spectrum of one polynomial modulo x^`length` − 1.
    pub fn buffer(&self, length: usize) -> Vec<Lanes> {
        Vec::with_capacity(self.parts.len() * length)
    }

    /// Like [`forward`](Self::forward) for one polynomial, in the memory of its coefficients.
    pub fn forward_in_place(&self, mut values: Vec<Lanes>, length: usize) -> Spectrum {
        assert!(length.is_power_of_two() && values.len() <= length);
        values.reserve_exact(self.parts.len() * length - values.len());
        values.resize(length, Lanes::ZERO);
        (1..self.parts.len()).for_each(|_| values.extend_from_within(..length));
        for (part, values) in self.parts.iter().zip(values.chunks_mut(length)) {
            if self.parts.len() > 1 {
                with_field!(part.batch, |field| for value in values.iter_mut() {
                    *value = field.reduce(*value);
                });
            }
            part.forward(values, 1);
        }
        Spectrum { values, width: 1 }
    }

    /// Like [`multiply`](Self::multiply) for two polynomials, in the memory of the first.
    pub fn multiply_in_place(&self, mut left: Spectrum, right: &Spectrum) -> Spectrum {
        assert_eq!((left.width, right.width, left.values.len()), (1, 1, right.values.len()));
        let length = right.values.len() / self.parts.len();
        let factors = left.values.chunks_mut(length).zip(right.values.chunks(length));
        for (part, (left, right)) in self.parts.iter().zip(factors) {
            part.batch.scale_each(right, left);
        }
        left
    }
}

impl Spectrum {
    /// A copy in the memory of `buffer`.
    pub fn copy_into(&self, mut buffer: Vec<Lanes>) -> Self {
        buffer.clone_from(&self.values);
        Self { values: buffer, width: self.width }
    }

    /// Its memory, emptied.
    pub fn into_buffer(mut self) -> Vec<Lanes> {
        self.values.clear();
        self.values
    }
}
