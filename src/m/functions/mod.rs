//! The intrinsic functions whose arguments are plain values.

mod codes;
mod lists;
mod names;
mod numbers;
mod strings;

use std::ops::RangeInclusive;

pub(super) use lists::{build_list, double_item};
pub(super) use names::{name_of, quoted};
pub(super) use strings::{Translation, pieces, position, set_extract, set_piece};

use super::Machine;
use super::fault::Run;
use super::spelling::is_one_of;
use super::value::Value;

type Body = fn(&mut Machine, &[Value]) -> Run<Value>;

pub(super) struct Function {
    /// Its name, then its abbreviations.
    names: &'static str,
    pub(super) arguments: RangeInclusive<usize>,
    /// Whether it runs no M code.
    pub(super) is_pure: bool,
    pub(super) body: Body,
    pub(super) shortcut: Shortcut,
}

/// The functions that the evaluator also has a quicker way for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shortcut {
    None,
    Ascii,
    Extract,
    Find,
    Justify,
    Length,
    Piece,
    Reverse,
}

impl Function {
    const fn or(self, shortcut: Shortcut) -> Self {
        Self { shortcut, ..self }
    }

    pub(super) fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }
}

const fn pure(names: &'static str, arguments: RangeInclusive<usize>, body: Body) -> Function {
    Function { names, arguments, is_pure: true, body, shortcut: Shortcut::None }
}

const fn calling(names: &'static str, arguments: RangeInclusive<usize>, body: Body) -> Function {
    Function { names, arguments, is_pure: false, body, shortcut: Shortcut::None }
}

const MANY: usize = usize::MAX;

static FUNCTIONS: &[Function] = &[
    pure("ASCII A", 1..=2, codes::ascii).or(Shortcut::Ascii),
    pure("CHAR C", 1..=MANY, codes::char),
    pure("EXTRACT E", 1..=3, strings::extract).or(Shortcut::Extract),
    pure("FIND F", 2..=3, strings::find).or(Shortcut::Find),
    pure("FNUMBER FN", 2..=3, numbers::format),
    pure("JUSTIFY J", 2..=3, numbers::justify).or(Shortcut::Justify),
    pure("LENGTH L", 1..=2, strings::length).or(Shortcut::Length),
    pure("PIECE P ZPIECE ZPI", 2..=4, strings::piece).or(Shortcut::Piece),
    pure("QLENGTH QL", 1..=1, names::length),
    pure("QSUBSCRIPT QS", 2..=2, names::subscript),
    pure("RANDOM R", 1..=1, numbers::random),
    pure("REVERSE RE", 1..=1, strings::reverse).or(Shortcut::Reverse),
    pure("STACK ST", 1..=2, Machine::stack_function),
    pure("TRANSLATE TR", 2..=3, strings::translate),
    // The draft's library.
    calling("%COLLATE", 1..=2, Machine::library_collate),
    calling("%COMPARE", 2..=3, Machine::library_compare),
    calling("%LOWER", 1..=2, Machine::library_lower),
    calling("%PATCODE", 2..=3, Machine::library_patcode),
    calling("%UPPER", 1..=2, Machine::library_upper),
    calling("ZPROFILE", 4..=4, Machine::profile_function),
    // GT.M's.
    pure("ZASCII ZA", 1..=2, codes::byte_ascii),
    pure("ZCHAR ZCH", 1..=MANY, codes::byte_char),
    pure("ZCONVERT ZCO ZCVT", 2..=2, codes::convert_case),
    pure("ZEXTRACT ZE", 1..=3, codes::byte_extract),
    pure("ZLENGTH ZL", 1..=2, codes::byte_length),
    pure("ZWRITE", 1..=2, names::zwrite),
    // Caché's.
    pure("DOUBLE", 1..=1, numbers::double),
    pure("LIST LI", 1..=3, lists::list),
    pure("LISTGET LG", 1..=3, lists::get),
    pure("LISTLENGTH LL", 1..=1, lists::length),
    pure("LISTVALID LV", 1..=1, lists::is_valid),
    pure("SYSTEM.VERSION.ISUNICODE", 0..=0, codes::is_unicode),
    pure("WASCII WA", 1..=2, codes::wide_ascii),
    pure("WCHAR WC", 1..=MANY, codes::wide_char),
    pure("WISWIDE", 1..=1, codes::has_code_above::<0xFFFF>),
    pure("WLENGTH WL", 1..=1, codes::wide_length),
    pure("ZHEX ZH", 1..=1, numbers::hex),
    pure("ZISWIDE", 1..=1, codes::has_code_above::<0xFF>),
    pure("ZLASCII ZLA", 1..=2, codes::word_ascii::<4>),
    pure("ZLCHAR ZLC", 1..=MANY, codes::word_char::<4>),
    pure("ZWASCII ZWA", 1..=2, codes::word_ascii::<2>),
    pure("ZWCHAR ZWC", 1..=MANY, codes::word_char::<2>),
];

pub(super) fn named(word: &str) -> Option<&'static Function> {
    FUNCTIONS.iter().find(|function| is_one_of(word, function.names))
}

#[inline]
fn integer_or(arguments: &[Value], index: usize, default: i64) -> Run<i64> {
    arguments.get(index).map_or(Ok(default), Value::to_integer)
}

/// The first and last of some characters or pieces, as how many to skip and how many to take.
#[inline]
pub(super) fn span(bounds: &[Value]) -> Run<(usize, usize)> {
    let first = integer_or(bounds, 0, 1)?;
    Ok(span_of(first, integer_or(bounds, 1, first)?))
}

#[inline]
pub(super) fn span_of(first: i64, last: i64) -> (usize, usize) {
    let skipped = first.max(1) - 1;
    (skipped as usize, (last - skipped).max(0) as usize)
}
