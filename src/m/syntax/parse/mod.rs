//! A parser by recursive descent. `cursor` has the [`Parser`] and its small steps, and each of the
//! other files adds the methods for one part of the grammar.

mod arguments;
mod blocks;
mod commands;
mod cursor;
mod expressions;
mod intrinsics;
mod references;

pub(in crate::m) use cursor::{ParseResult, Parser, STACK_FOR_NESTING, SyntaxFault};
