//! `$ZCONVERT(STRING,FROM,TO)`, which converts bytes from one encoding to another.

use std::cell::RefCell;
use std::rc::Rc;

use super::bytes::{bytes_of, string_of};
use super::process::Process;
use crate::encoding::{BOM, Encoding, Kernel, Shift, ShiftWriter, Step};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::value::Value;
use crate::show::{character_name, printable};

pub(in crate::m) fn convert(process: &mut Process, arguments: &[Value]) -> MResult<Value> {
    let bytes = bytes_of(process, &arguments[0])?;
    let from = encoding_named(&arguments[1].to_words())?;
    let to = encoding_named(&arguments[2].to_words())?;
    let text = decode(&bytes, &from)?;
    if from.name() == to.name() {
        return Ok(arguments[0].clone());
    }
    string_of(process, &encode(&text, &to)?)
}

/// How many encodings a thread keeps. Code seldom uses more than two.
const MOST_KEPT: usize = 8;

thread_local! {
    /// Loading an encoding builds its tables, which costs far more than converting a string.
    static LOADED: RefCell<Vec<(String, Rc<Encoding>)>> = const { RefCell::new(Vec::new()) };
}

fn encoding_named(name: &str) -> MResult<Rc<Encoding>> {
    LOADED.with_borrow_mut(|loaded| {
        if let Some((_, encoding)) = loaded.iter().find(|(known, _)| known == name) {
            return Ok(Rc::clone(encoding));
        }
        let Some(encoding) = Encoding::named(name).map(Rc::new) else {
            let message = format!("there is no encoding '{}'", printable(name));
            return ErrorCode::ARGUMENT.raise(message);
        };
        if loaded.len() == MOST_KEPT {
            loaded.remove(0);
        }
        loaded.push((name.to_owned(), Rc::clone(&encoding)));
        Ok(encoding)
    })
}

/// The encoding with its byte order settled, and the length of the BOM that settled it. A string is
/// not a file, so U+FEFF is a character unless the name leaves the order open, as `UTF-16` does.
fn in_byte_order(encoding: &Rc<Encoding>, bytes: &[u8]) -> (Rc<Encoding>, usize) {
    if !encoding.needs_bom() {
        return (Rc::clone(encoding), 0);
    }
    let (ordered, bom_length) = Encoding::of_input(Some(encoding), bytes);
    // With no BOM, GT.M takes it to be big-endian.
    if bom_length == 0
        && let Ok(big_endian) = encoding_named(&format!("{}BE", encoding.name()))
    {
        return (big_endian, 0);
    }
    (Rc::new(ordered), bom_length)
}

fn decode(bytes: &[u8], from: &Rc<Encoding>) -> MResult<String> {
    let (ordered, bom_length) = in_byte_order(from, bytes);
    let decoder = ordered.decoder(Kernel::best(), Shift::Ascii);
    let mut text = String::with_capacity(bytes.len());
    for (range, step) in decoder.steps(&bytes[bom_length..]) {
        match step {
            Step::Character(character, _) => text.push(character),
            Step::Escape(_) => {}
            Step::Invalid(_) | Step::Incomplete => {
                let position = bom_length + range.start + 1;
                let message = format!("byte {position} of the string is not valid {}", from.name());
                return ErrorCode::CHARACTER.raise(message);
            }
        }
    }
    Ok(text)
}

fn encode(text: &str, to: &Encoding) -> MResult<Vec<u8>> {
    let mut mark = None;
    if to.needs_bom() && !text.is_empty() {
        mark = Some(BOM);
    }
    let mut bytes = Vec::with_capacity(text.len());
    for character in mark.into_iter().chain(text.chars()) {
        let Some(encoded) = to.encode_character(character) else {
            let message = format!("{} is not in {}", character_name(character), to.name());
            return ErrorCode::CHARACTER.raise(message);
        };
        bytes.extend_from_slice(&encoded);
    }
    if to.is_stateful() {
        let mut shifts = ShiftWriter::default();
        bytes = shifts.convert(&bytes).to_vec();
        bytes.extend_from_slice(shifts.finish());
    }
    Ok(bytes)
}
