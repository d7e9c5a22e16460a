//! The intrinsic functions whose arguments are expressions.

mod codes;
mod dates;
mod lists;
mod names;
mod numbers;
mod strings;
mod translation;

use std::ops::RangeInclusive;

pub(super) use lists::build_list;
pub(super) use names::{name_of, quoted};
pub(super) use strings::{Characters, Part, Span, piece_count, pieces};
pub(super) use translation::Translation;

use super::Machine;
use super::compile::{self, Expr, strings as own};
use super::fault::Run;
use super::repertoire::Repertoire;
use super::spelling::is_one_of;
use super::value::Value;

pub(super) type Body = fn(&mut Machine, &[Value]) -> Run<Value>;
type Compiler = fn(&Repertoire, Vec<Expr>) -> Expr;

enum Kind {
    /// It is handed values, and runs no M code.
    Pure(Body),
    /// It is handed values, and may run M code.
    Calling(Body),
    Compiled(Compiler),
}

pub(super) struct Function {
    /// Its name, then its abbreviations.
    names: &'static str,
    pub(super) arguments: RangeInclusive<usize>,
    kind: Kind,
}

impl Function {
    pub(super) fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// There must be as many `arguments` as it takes.
    pub(super) fn compile(&self, repertoire: &Repertoire, arguments: Vec<Expr>) -> Expr {
        match self.kind {
            Kind::Pure(body) => compile::plain_function(body, true, arguments),
            Kind::Calling(body) => compile::plain_function(body, false, arguments),
            Kind::Compiled(compiler) => compiler(repertoire, arguments),
        }
    }
}

const fn pure(names: &'static str, arguments: RangeInclusive<usize>, body: Body) -> Function {
    Function { names, arguments, kind: Kind::Pure(body) }
}

const fn calling(names: &'static str, arguments: RangeInclusive<usize>, body: Body) -> Function {
    Function { names, arguments, kind: Kind::Calling(body) }
}

const fn compiled(names: &'static str, arguments: RangeInclusive<usize>, compiler: Compiler) -> Function {
    Function { names, arguments, kind: Kind::Compiled(compiler) }
}

const MANY: usize = usize::MAX;

static FUNCTIONS: &[Function] = &[
    compiled("ASCII A", 1..=2, own::ascii),
    compiled("CHAR C", 1..=MANY, own::char),
    compiled("EXTRACT E", 1..=3, own::extract),
    compiled("FIND F", 2..=3, own::find),
    pure("FNUMBER FN", 2..=3, numbers::format),
    compiled("JUSTIFY J", 2..=2, own::justify),
    pure("JUSTIFY J", 3..=3, numbers::justify),
    compiled("LENGTH L", 1..=2, own::length),
    compiled("PIECE P ZPIECE ZPI", 2..=4, own::piece),
    pure("QLENGTH QL", 1..=1, names::length),
    pure("QSUBSCRIPT QS", 2..=2, names::subscript),
    pure("RANDOM R", 1..=1, numbers::random),
    compiled("REVERSE RE", 1..=1, own::reverse),
    pure("STACK ST", 1..=2, Machine::stack_function),
    compiled("TRANSLATE TR", 2..=3, own::translate),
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
    pure("ZDATE ZD", 1..=4, dates::format),
    pure("ZEXTRACT ZE", 1..=3, codes::byte_extract),
    pure("ZFIND ZF", 2..=3, codes::byte_find),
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

/// The rows for a name, each for its own numbers of arguments.
pub(super) fn named(word: &str) -> impl Iterator<Item = &'static Function> {
    FUNCTIONS.iter().filter(move |function| is_one_of(word, function.names))
}

#[inline]
fn integer_or(arguments: &[Value], index: usize, default: i64) -> Run<i64> {
    arguments.get(index).map_or(Ok(default), Value::to_integer)
}
