//! Floating-point numbers.

use std::cmp::Ordering;
use std::fmt;

/// The bits of an `f64`, with one pattern for every NaN. So `==` here says that no program can tell
/// two apart, and a [`Value`](super::Value) still travels in integer registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Float(u64);

/// Fixed here, since the bits of `f64::NAN` may differ between platforms and releases.
const NAN: u64 = 0x7FF8 << 48;

impl Float {
    /// The language's order. It is total: the zeros tie, and NaN ties with itself and is above all others.
    #[inline]
    pub(crate) fn order(self, other: Float) -> Ordering {
        let (a, b) = (f64::from(self), f64::from(other));
        a.partial_cmp(&b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan()))
    }

    pub(super) fn bits(self) -> u64 {
        self.0
    }

    /// The same for two that tie in [`Float::order`].
    pub(super) fn bits_for_hash(self) -> u64 {
        if f64::from(self) == 0.0 { 0 } else { self.0 }
    }
}

impl From<f64> for Float {
    #[inline]
    fn from(number: f64) -> Float {
        Float(if number.is_nan() { NAN } else { number.to_bits() })
    }
}

impl From<Float> for f64 {
    #[inline]
    fn from(number: Float) -> f64 {
        f64::from_bits(number.0)
    }
}

impl fmt::Display for Float {
    /// Unlike an `f64`'s own `Display`, it always has a point or an exponent.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", f64::from(*self))
    }
}
