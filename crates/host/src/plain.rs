//! Plain data, and the Rust functions on it that Fungi code may call.

use fungi_runtime::{Tag, Value};

pub(crate) use sealed::{Convert, Registered};

/// Rust types that are Fungi data without names, pointers or functions: `()`, `u64` (`Nat`),
/// `i64` (`Int`), `f64` (`Float`), `bool`, `String` (`Str`), and vectors, pairs and triples of those.
pub trait Plain: Convert {}

impl<T: Convert> Plain for T {}

/// Rust functions of up to four [`Plain`] arguments that return a `Plain` value, or a `Result` of
/// one and a `String`. `Args` is the tuple of the argument types.
pub trait HostFunction<Args>: sealed::Register<Args> {}

impl<Args, F: sealed::Register<Args>> HostFunction<Args> for F {}

mod sealed {
    use fungi_runtime::Value;

    pub trait Convert: Sized {
        fn type_name() -> String;
        fn into_fungi(self) -> Value;
        fn from_fungi(value: &Value) -> Option<Self>;
    }

    pub trait Returned {
        type Output: Convert;
        fn into_result(self) -> Result<Self::Output, String>;
    }

    pub trait Register<Args> {
        fn register(self) -> Registered;
    }

    #[derive(Clone)]
    pub struct Registered {
        pub params: Vec<String>,
        pub result: String,
        pub function: fungi_runtime::HostFunction,
    }
}

impl Registered {
    /// A Fungi function with its signature. The body only has to type-check: it is never run.
    pub(crate) fn declaration(&self, name: &str) -> String {
        let args: Vec<String> = (0..self.params.len()).map(|position| format!("{name}_{position}")).collect();
        let params: Vec<String> = args.iter().zip(&self.params).map(|(arg, ty)| format!("{arg}: {ty}")).collect();
        format!("fn {name}({}) -> {} {{ {name}({}) }}\n", params.join(", "), self.result, args.join(", "))
    }
}

macro_rules! scalar {
    ($($rust:ty => $fungi:ident),*) => {$(
        impl Convert for $rust {
            fn type_name() -> String {
                stringify!($fungi).to_owned()
            }

            fn into_fungi(self) -> Value {
                Value::$fungi(self.into())
            }

            fn from_fungi(value: &Value) -> Option<$rust> {
                if let Value::$fungi(inner) = value { Some(scalar!(@own $fungi inner)) } else { None }
            }
        }
    )*};
    (@own Str $inner:ident) => { $inner.to_string() };
    (@own $fungi:ident $inner:ident) => { (*$inner).into() };
}

scalar!(u64 => Nat, i64 => Int, f64 => Float, bool => Bool, String => Str);

impl<T: Convert> Convert for Vec<T> {
    fn type_name() -> String {
        format!("Vec[{}]", T::type_name())
    }

    fn into_fungi(self) -> Value {
        Value::Vector(self.into_iter().map(T::into_fungi).collect())
    }

    fn from_fungi(value: &Value) -> Option<Vec<T>> {
        let Value::Vector(vector) = value else { return None };
        vector.iter().map(|element| T::from_fungi(&element)).collect()
    }
}

fn tuple_parts(value: &Value) -> Option<&[Value]> {
    match value {
        Value::Unit => Some(&[]),
        Value::Compound(compound) if compound.tag == Tag::Tuple => Some(&compound.fields),
        _ => None,
    }
}

macro_rules! tuple {
    ($($part:ident: $Part:ident),*) => {
        impl<$($Part: Convert),*> Convert for ($($Part,)*) {
            fn type_name() -> String {
                format!("({})", <[String]>::join(&[$($Part::type_name()),*], ", "))
            }

            fn into_fungi(self) -> Value {
                let ($($part,)*) = self;
                Value::compound(Tag::Tuple, Box::new([$($part.into_fungi()),*]))
            }

            fn from_fungi(value: &Value) -> Option<Self> {
                let [$($part),*] = tuple_parts(value)? else { return None };
                Some(($($Part::from_fungi($part)?,)*))
            }
        }
    };
}

tuple!();
tuple!(a: A, b: B);
tuple!(a: A, b: B, c: C);

impl<T: Convert> sealed::Returned for T {
    type Output = T;

    fn into_result(self) -> Result<T, String> {
        Ok(self)
    }
}

impl<T: Convert> sealed::Returned for Result<T, String> {
    type Output = T;

    fn into_result(self) -> Result<T, String> {
        self
    }
}

macro_rules! function {
    ($($arg:ident: $Arg:ident),*) => {
        impl<F, R: sealed::Returned, $($Arg: Convert),*> sealed::Register<($($Arg,)*)> for F
        where
            F: Fn($($Arg),*) -> R + Send + Sync + 'static,
        {
            fn register(self) -> Registered {
                let function = move |args: &[Value]| {
                    let mistyped = || "an argument does not have its declared type".to_owned();
                    let [$($arg),*] = args else { return Err(mistyped()) };
                    self($($Arg::from_fungi($arg).ok_or_else(mistyped)?),*).into_result().map(Convert::into_fungi)
                };
                let (params, result) = (vec![$($Arg::type_name()),*], R::Output::type_name());
                Registered { params, result, function: std::sync::Arc::new(function) }
            }
        }
    };
}

function!();
function!(a: A);
function!(a: A, b: B);
function!(a: A, b: B, c: C);
function!(a: A, b: B, c: C, d: D);
