//! The table of the intrinsic functions whose arguments are expressions.

use std::ops::RangeInclusive;

use super::strings as own;
use crate::m::Machine;
use crate::m::closure::Code;
use crate::m::functions::{Body, codes, dates, lists, names, numbers};
use crate::m::repertoire::Repertoire;
use crate::m::spelling::is_one_of;
use crate::m::tree::{Expr, are_pure};

type Compiler = fn(&Repertoire, Vec<Expr>) -> Expr;

enum Kind {
    /// It is handed values, and runs no M code.
    Pure(Body),
    /// It is handed values, and may run M code.
    Calling(Body),
    Compiled(Compiler),
}

pub(in crate::m) struct Function {
    /// Its name, then its abbreviations.
    names: &'static str,
    pub(in crate::m) arguments: RangeInclusive<usize>,
    kind: Kind,
}

impl Function {
    pub(in crate::m) fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// There must be as many `arguments` as it takes.
    pub(in crate::m) fn compile(&self, repertoire: &Repertoire, arguments: Vec<Expr>) -> Expr {
        match self.kind {
            Kind::Pure(body) => plain_function(body, true, arguments),
            Kind::Calling(body) => plain_function(body, false, arguments),
            Kind::Compiled(compiler) => compiler(repertoire, arguments),
        }
    }
}

const fn pure(names: &'static str, arguments: RangeInclusive<usize>, body: Body) -> Function {
    Function {
        names,
        arguments,
        kind: Kind::Pure(body),
    }
}

const fn calling(names: &'static str, arguments: RangeInclusive<usize>, body: Body) -> Function {
    Function {
        names,
        arguments,
        kind: Kind::Calling(body),
    }
}

const fn compiled(
    names: &'static str,
    arguments: RangeInclusive<usize>,
    compiler: Compiler,
) -> Function {
    Function {
        names,
        arguments,
        kind: Kind::Compiled(compiler),
    }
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
pub(in crate::m) fn named(word: &str) -> impl Iterator<Item = &'static Function> {
    FUNCTIONS
        .iter()
        .filter(move |function| is_one_of(word, function.names))
}

/// A function that is handed the values of its arguments.
fn plain_function(body: Body, is_pure: bool, arguments: Vec<Expr>) -> Expr {
    Expr::Value(Code::new(is_pure && are_pure(&arguments), move |machine| {
        machine.call_function(body, &arguments)
    }))
}
