//! The built-in functions on numbers.

use fungi_frontend::Span;
use fungi_frontend::core::{FloatFunction, Primitive};

use super::{failure, mistyped};
use crate::error::Error;
use crate::value::Value;

pub fn apply(function: FloatFunction, x: f64) -> f64 {
    use FloatFunction::*;
    match function {
        Floor => x.floor(),
        Ceil => x.ceil(),
        Round => x.round(),
        Sqrt => x.sqrt(),
        Exp => x.exp(),
        Ln => x.ln(),
        Log2 => x.log2(),
        Log10 => x.log10(),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Asin => x.asin(),
        Acos => x.acos(),
        Atan => x.atan(),
    }
}

/// `to_nat` or `to_int`.
pub fn to_integer(op: Primitive, number: &Value, span: &Span) -> Result<Value, Error> {
    let whole = match number {
        Value::Nat(number) => i128::from(*number),
        Value::Int(number) => i128::from(*number),
        Value::Float(x) if f64::from(*x).is_nan() => return Err(failure(span, "NaN is no whole number".to_owned())),
        // This drops the fraction, and saturates far outside 64 bits.
        Value::Float(x) => f64::from(*x) as i128,
        _ => return Err(mistyped(span)),
    };
    let (converted, type_name) = match op {
        Primitive::ToNat => (u64::try_from(whole).map(Value::Nat), "Nat"),
        _ => (i64::try_from(whole).map(Value::Int), "Int"),
    };
    converted.map_err(|_| out_of_range(number.to_string(), whole < 0, type_name, span))
}

pub fn power(base: &Value, exponent: &Value, span: &Span) -> Result<Value, Error> {
    use Value::{Float, Int, Nat};
    // Past 64, only the parity matters: any base but 0, 1 and -1 overflows.
    let capped = |exponent: u64| exponent.min(64 + exponent % 2) as u32;
    let (result, is_negative, type_name) = match (base, exponent) {
        (Float(a), Float(b)) => return Ok(Value::float(f64::from(*a).powf((*b).into()))),
        (Nat(a), Nat(b)) => (a.checked_pow(capped(*b)).map(Nat), false, "Nat"),
        (Int(a), Nat(b)) => (a.checked_pow(capped(*b)).map(Int), *a < 0 && b % 2 == 1, "Int"),
        _ => return Err(mistyped(span)),
    };
    result.ok_or_else(|| out_of_range(format!("pow({base}, {exponent})"), is_negative, type_name, span))
}

#[cold]
pub fn out_of_range(what: String, is_below: bool, type_name: &str, span: &Span) -> Error {
    failure(span, format!("{what} {} `{type_name}`", if is_below { "underflows" } else { "overflows" }))
}
