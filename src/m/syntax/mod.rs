//! The first stage: from M source to a tree. It knows nothing of variables, values or running.
//!
//! [`Source`] divides a routine into lines and finds its labels. A [`Parser`] turns one line, or
//! one string that is used as code, into the types of `command` and `expression`. `regions` only
//! tells code from literals and comments, for what must be known before that.

mod command;
mod expression;
mod keywords;
mod names;
mod parse;
mod regions;
mod source;

pub(super) use command::{
    Action, Branch, Command, ForLoop, ForParameter, Read, RestartedLocals, SubscriptRange, Target,
    Zwrite,
};
pub(super) use expression::{
    Actual, Arithmetic, Base, Call, Choice, EntryReference, Expression, ListArgument,
    MaybeIndirect, Reference, Relation, Unary,
};
pub(super) use keywords::{Function, Inspection, Special, Verb};
pub(super) use names::significant;
pub(super) use parse::{ParseResult, Parser, STACK_FOR_NESTING, SyntaxFault};
pub(crate) use regions::{Literals, Region, regions, respace};
pub(super) use source::{LabelLine, NextLine, Source};
