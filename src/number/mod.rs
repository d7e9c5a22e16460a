//! M's numbers, which are decimal and have 18 significant digits. Results agree with GT.M's to the
//! last digit. Only a power that is fractional or very large goes through floating point.
//!
//! | File | Job |
//! |---|---|
//! | `limits` | The precision and the range |
//! | `decimal` | The type [`Decimal`], its one normal form, rounding and comparison |
//! | `arithmetic` | The operators `+`, `*`, `/`, `\` and `#` |
//! | `power` | The operator `**` |
//! | `float` | Conversion to and from binary floating point |
//! | `text` | Reading a number from a string, and writing it |
//! | `numeral` | [`Numeral`], which orders digits of any length without computing with them |
//!
//! A number's *canonic form* is the one way in which M writes it. It has no plus sign, no exponent
//! and no zero that could be left out: `-1.5` and `.5`, but not `0.5`, `1.0` or `1E3`.

mod arithmetic;
mod decimal;
mod float;
mod limits;
mod numeral;
mod power;
mod text;

pub(crate) use decimal::{Decimal, NumberFault};
pub(crate) use numeral::Numeral;
