//! Finds everything that would stop a conversion, and the `translate` command that gets past it.
//! Nothing here writes converted text.
//!
//! There are two ways in. A [`Checker`] runs the conversion that the user asked for without
//! stopping at faults, for the `check` command. [`diagnose`] detects an input's encoding, for
//! `detect`. Both end in [`Advice`], which is made in three steps:
//!
//! 1. The [`adviser`] decides whether any command is needed, and whether to go by detection or by
//!    the options that the user gave.
//! 2. [`draft`] turns what detection found into options.
//! 3. [`refine`] runs a [`trial`] of those on the whole input, and changes them for whatever it
//!    meets, until they lose nothing. If no options do, the advice says what is lost.

mod advice;
mod adviser;
mod checker;
mod diagnosis;
mod draft;
mod listener;
mod recording;
mod refine;
mod summary;
mod trial;

pub(crate) use advice::{Advice, Remark};
pub(crate) use checker::Checker;
pub(crate) use diagnosis::diagnose;
pub(crate) use listener::{Listener, NodeAtLine};
pub(crate) use summary::{Subject, Summary};
