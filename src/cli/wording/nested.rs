//! A problem may hold a whole error or warning as its cause. The file that words such a problem is
//! handed these functions for that, so that it need not import the file that calls it.

use super::message::Message;
use crate::diagnostic::{Error, Warning};

#[derive(Clone, Copy)]
pub(super) struct NestedWording {
    pub(super) error: fn(&Error) -> Message,
    pub(super) warning: fn(&Warning) -> Message,
}
