//! What the intrinsic functions do to their values.

pub(super) mod codes;
pub(super) mod dates;
pub(super) mod lists;
pub(super) mod names;
pub(super) mod numbers;
mod strings;
mod translation;

pub(super) use lists::build_list;
pub(super) use names::{name_of, quoted};
pub(super) use strings::{Characters, Part, Span, piece_count, pieces};
pub(super) use translation::Translation;

use super::Machine;
use super::fault::Run;
use super::value::Value;

pub(super) type Body = fn(&mut Machine, &[Value]) -> Run<Value>;
#[inline]
fn integer_or(arguments: &[Value], index: usize, default: i64) -> Run<i64> {
    arguments.get(index).map_or(Ok(default), Value::to_integer)
}
