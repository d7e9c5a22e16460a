//! Reading an input as lines, for every command that works on lines.
//!
//! A line keeps its own bytes, which are what gets printed. Its *text* is what gets compared: the
//! same line decoded and composed, without its line end.
//!
//! [`LineOptions`] hold what the user said about all inputs. From those and from one input's first
//! bytes, the `input` module makes a [`LineFormat`], which finds, decodes and streams its lines.
//!
//! | File | Job |
//! |---|---|
//! | `options`, `format` | What the user said, and where the lines of one input are |
//! | `returns` | Tells whether lines end in CR alone |
//! | `chunks`, `decode`, `separator` | Stream whole lines, make their text, and find their fields |
//! | `typed` | Standard input as M code's READ sees it |

mod chunks;
mod decode;
mod format;
mod options;
mod returns;
mod separator;
mod typed;

pub(crate) use chunks::LineChunk;
pub(crate) use decode::TextBuffers;
pub(crate) use format::{Line, LineFormat};
pub(crate) use options::{LineOptions, is_auto};
pub(crate) use returns::{FIRST_LINE_WINDOW, end_in_returns};
pub(crate) use separator::Separator;
pub(crate) use typed::TextReader;
