//! The structured system variables, such as `^$CHARACTER`.
//!
//! Each is laid out as an ordinary array whenever it is referred to, so every function and command
//! can read it. Only changing one is special.

mod change;
mod layout;
