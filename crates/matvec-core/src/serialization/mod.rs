//! The feature `serde`: the form in which each result is serialized.
//!
//! A result is converted to a plain form that `serde` derives, and is checked on the way back.
//! Integers that may pass 2⁵³ and all rationals become strings, which no reader of JSON rounds.
//! Going through [`SerdeForm`] gives that form to the types of `num-bigint` too, wherever they
//! stand in a result.

mod macros;
mod results;

use std::time::Duration;

use num_bigint::BigInt;
use num_rational::BigRational;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Scalar};

/// A value that is serialized as another, plainer one.
pub trait SerdeForm: Sized {
    /// The type that is written and read in its place.
    type Form: Serialize + DeserializeOwned;

    /// Returns the form of this value.
    fn to_form(&self) -> Self::Form;

    /// Returns the value of a form, or an error if no value has that form.
    fn from_form(form: Self::Form) -> Result<Self, Error>;
}

macro_rules! as_itself {
    ($($type:ty),*) => {$(
        impl SerdeForm for $type {
            type Form = Self;

            fn to_form(&self) -> Self {
                self.clone()
            }

            fn from_form(form: Self) -> Result<Self, Error> {
                Ok(form)
            }
        }
    )*};
}

as_itself!(bool, u32, usize, Duration, String);

macro_rules! as_digits {
    ($($type:ty: $description:literal),*) => {$(
        impl SerdeForm for $type {
            type Form = String;

            fn to_form(&self) -> String {
                self.to_string()
            }

            fn from_form(text: String) -> Result<Self, Error> {
                text.parse()
                    .map_err(|_| Error::Invalid(format!("{text:?} is not {}", $description)))
            }
        }
    )*};
}

as_digits!(u64: "an unsigned integer of 64 bits", BigInt: "an integer");

impl SerdeForm for BigRational {
    type Form = String;

    fn to_form(&self) -> String {
        self.to_string()
    }

    fn from_form(text: String) -> Result<Self, Error> {
        let (numerator, denominator) = text.split_once('/').unwrap_or((&text, "1"));
        let parts = numerator.parse().ok().zip(denominator.parse().ok());
        parts
            .and_then(|(numerator, denominator)| Scalar::ratio(numerator, denominator))
            .map(|ratio| ratio.to_rational())
            .ok_or_else(|| Error::Invalid(format!("{text:?} is not an integer or a fraction")))
    }
}

impl<T: SerdeForm> SerdeForm for Vec<T> {
    type Form = Vec<T::Form>;

    fn to_form(&self) -> Self::Form {
        self.iter().map(T::to_form).collect()
    }

    fn from_form(form: Self::Form) -> Result<Self, Error> {
        form.into_iter().map(T::from_form).collect()
    }
}

impl<T: SerdeForm> SerdeForm for Option<T> {
    type Form = Option<T::Form>;

    fn to_form(&self) -> Self::Form {
        self.as_ref().map(T::to_form)
    }

    fn from_form(form: Self::Form) -> Result<Self, Error> {
        form.map(T::from_form).transpose()
    }
}

impl<A: SerdeForm, B: SerdeForm> SerdeForm for (A, B) {
    type Form = (A::Form, B::Form);

    fn to_form(&self) -> Self::Form {
        (self.0.to_form(), self.1.to_form())
    }

    fn from_form(form: Self::Form) -> Result<Self, Error> {
        Ok((A::from_form(form.0)?, B::from_form(form.1)?))
    }
}
