//! Everything that depends on the operating system. A port to one that is not Unix replaces this folder.

mod seats;
mod signals;
mod unix;

pub(super) use seats::Seats;
pub(super) use signals::remove_on_signal;
pub(super) use unix::*;
