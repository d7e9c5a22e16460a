//! The Japanese, Chinese and Korean encodings.
//!
//! `codec` converts those that have no state, by the byte ranges in `layout` and the tables that
//! `web` takes from encoding_rs. `iso_2022_jp` builds the one stateful encoding on top of EUC-JP.

mod codec;
mod iso_2022_jp;
mod layout;
mod web;

pub(super) use codec::EastAsian;
pub(super) use iso_2022_jp::encode_stateless;
pub(crate) use iso_2022_jp::{Shift, ShiftWriter};
pub(super) use layout::LOWEST_TRAIL;
