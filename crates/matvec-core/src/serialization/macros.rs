//! The macros with which each crate lists the serialized forms of its results.
//!
//! The calling crate depends on `serde` and imports `SerdeForm`. A list that misses a field or a
//! variant does not compile.

/// Implements `Serialize` and `Deserialize` for a type through its `SerdeForm`.
#[doc(hidden)]
#[macro_export]
macro_rules! serde_by_form {
    ($name:ident $(<$parameter:ident>)?) => {
        impl<$($parameter: SerdeForm)?> serde::Serialize for $name<$($parameter)?> {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serde::Serialize::serialize(&self.to_form(), serializer)
            }
        }

        impl<'de, $($parameter: SerdeForm)?> serde::Deserialize<'de> for $name<$($parameter)?> {
            fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
                let form = serde::Deserialize::deserialize(reader)?;
                Self::from_form(form).map_err(serde::de::Error::custom)
            }
        }
    };
}

/// Serializes a struct as the forms of its fields. A `check` may refuse a value that was read.
#[doc(hidden)]
#[macro_export]
macro_rules! serde_struct {
    (
        $name:ident $(<$parameter:ident>)? { $($field:ident: $type:ty),* $(,)? }
        $(, check = $check:path)?
    ) => {
        const _: () = {
            #[doc(hidden)]
            #[derive(serde::Serialize, serde::Deserialize)]
            #[serde(bound = "")]
            pub struct Form<$($parameter: SerdeForm)?> {
                $($field: <$type as SerdeForm>::Form),*
            }

            impl<$($parameter: SerdeForm)?> SerdeForm for $name<$($parameter)?> {
                type Form = Form<$($parameter)?>;

                fn to_form(&self) -> Self::Form {
                    Form { $($field: self.$field.to_form()),* }
                }

                fn from_form(form: Self::Form) -> Result<Self, $crate::Error> {
                    let value = Self { $($field: SerdeForm::from_form(form.$field)?),* };
                    $($check(&value)?;)?
                    Ok(value)
                }
            }
        };
        $crate::serde_by_form!($name $(<$parameter>)?);
    };
}

/// Serializes an enum under the names of its variants in snake case. The one field of a tuple
/// variant is listed with a name, which is not serialized. A `check` may refuse a value that was
/// read.
#[doc(hidden)]
#[macro_export]
macro_rules! serde_enum {
    (
        $name:ident {$(
            $variant:ident $(($inner:ident: $inner_type:ty))? $({ $($field:ident: $type:ty),* })?
        ),* $(,)?}
        $(, check = $check:path)?
    ) => {
        const _: () = {
            #[doc(hidden)]
            #[derive(serde::Serialize, serde::Deserialize)]
            #[serde(rename_all = "snake_case")]
            pub enum Form {$(
                $variant
                $((<$inner_type as SerdeForm>::Form))?
                $({ $($field: <$type as SerdeForm>::Form),* })?
            ),*}

            impl SerdeForm for $name {
                type Form = Form;

                fn to_form(&self) -> Form {
                    match self {$(
                        Self::$variant $(($inner))? $({ $($field),* })? => Form::$variant
                            $(($inner.to_form()))?
                            $({ $($field: $field.to_form()),* })?
                    ),*}
                }

                fn from_form(form: Form) -> Result<Self, $crate::Error> {
                    let value = match form {$(
                        Form::$variant $(($inner))? $({ $($field),* })? => Self::$variant
                            $((SerdeForm::from_form($inner)?))?
                            $({ $($field: SerdeForm::from_form($field)?),* })?
                    ),*};
                    $($check(&value)?;)?
                    Ok(value)
                }
            }
        };
        $crate::serde_by_form!($name);
    };
}
