//! The names of commands, functions and special variables.
//!
//! Each table gives a name in full and then its abbreviations, with spaces between them.

use std::ops::RangeInclusive;

fn is_one_of(word: &str, spellings: &str) -> bool {
    spellings.split(' ').any(|spelling| spelling == word)
}

fn full_name(spellings: &'static str) -> &'static str {
    match spellings.split_once(' ') {
        Some((first, _)) => first,
        None => spellings,
    }
}

fn look_up<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    let mut rows = table.iter();
    let (_, meaning) = rows.find(|(spellings, _)| is_one_of(word, spellings))?;
    Some(*meaning)
}

/// The word that a command begins with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::m) enum Verb {
    Break,
    Close,
    Do,
    Else,
    For,
    Goto,
    Halt,
    Hang,
    If,
    Job,
    Kill,
    Lock,
    Merge,
    New,
    Open,
    Quit,
    Read,
    Set,
    Tcommit,
    Trestart,
    Trollback,
    Tstart,
    Use,
    View,
    While,
    Write,
    Xecute,
    Zhalt,
    Zkill,
    Zprint,
    Zshow,
    Zwrite,
}

const VERBS: &[(&str, Verb)] = &[
    ("BREAK B", Verb::Break),
    ("CLOSE C", Verb::Close),
    ("DO D", Verb::Do),
    ("ELSE E", Verb::Else),
    ("FOR F", Verb::For),
    ("GOTO G", Verb::Goto),
    ("HALT", Verb::Halt),
    // With no argument, H is HALT.
    ("HANG H", Verb::Hang),
    ("IF I", Verb::If),
    ("JOB J", Verb::Job),
    ("KILL K", Verb::Kill),
    ("LOCK L", Verb::Lock),
    ("MERGE M", Verb::Merge),
    ("NEW N", Verb::New),
    ("OPEN O", Verb::Open),
    ("QUIT Q", Verb::Quit),
    ("READ R", Verb::Read),
    ("SET S", Verb::Set),
    ("TCOMMIT TC", Verb::Tcommit),
    ("TRESTART TRE", Verb::Trestart),
    ("TROLLBACK TRO", Verb::Trollback),
    ("TSTART TS", Verb::Tstart),
    ("USE U", Verb::Use),
    ("VIEW V", Verb::View),
    ("WHILE", Verb::While),
    ("WRITE W", Verb::Write),
    ("XECUTE X", Verb::Xecute),
    ("ZHALT", Verb::Zhalt),
    ("ZKILL ZK ZWITHDRAW ZWI", Verb::Zkill),
    ("ZPRINT ZP", Verb::Zprint),
    ("ZSHOW ZSH", Verb::Zshow),
    ("ZWRITE ZWR ZW", Verb::Zwrite),
];

impl Verb {
    pub(super) fn named(word: &str) -> Option<Self> {
        look_up(VERBS, word)
    }

    /// Whether it governs the rest of its line, or a block in braces. It then has no
    /// postconditional.
    pub(super) fn has_scope(self) -> bool {
        matches!(self, Self::If | Self::Else | Self::For | Self::While)
    }
}

/// A special variable, such as `$TEST`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::m) enum Special {
    Device,
    Ecode,
    Estack,
    Etrap,
    Horolog,
    Io,
    Job,
    Key,
    Quit,
    Reference,
    Stack,
    Storage,
    System,
    Test,
    Tlevel,
    Trestart,
    X,
    Y,
    Zchset,
    Zcmdline,
    Zdateform,
    Zeof,
    Zerror,
    Zhorolog,
    Zlevel,
    Zpatnumeric,
    Zposition,
    Zstatus,
    Ztrap,
    Zversion,
}

const SPECIALS: &[(&str, Special)] = &[
    ("DEVICE D", Special::Device),
    ("ECODE EC", Special::Ecode),
    ("ESTACK ES", Special::Estack),
    ("ETRAP ET", Special::Etrap),
    ("HOROLOG H", Special::Horolog),
    ("IO I PRINCIPAL P ZIO", Special::Io),
    ("JOB J", Special::Job),
    ("KEY K", Special::Key),
    ("QUIT Q", Special::Quit),
    ("REFERENCE R", Special::Reference),
    ("STACK ST", Special::Stack),
    ("STORAGE S", Special::Storage),
    ("SYSTEM SY", Special::System),
    ("TEST T", Special::Test),
    ("TLEVEL TL", Special::Tlevel),
    ("TRESTART TR", Special::Trestart),
    ("X", Special::X),
    ("Y", Special::Y),
    ("ZCHSET", Special::Zchset),
    ("ZCMDLINE ZCM ZCMD", Special::Zcmdline),
    ("ZDATEFORM ZDA", Special::Zdateform),
    ("ZEOF ZEO", Special::Zeof),
    ("ZERROR ZE", Special::Zerror),
    ("ZHOROLOG ZH", Special::Zhorolog),
    ("ZLEVEL ZL", Special::Zlevel),
    ("ZPATNUMERIC ZPATN", Special::Zpatnumeric),
    ("ZPOSITION ZPOS", Special::Zposition),
    ("ZSTATUS ZS", Special::Zstatus),
    ("ZTRAP ZT", Special::Ztrap),
    ("ZVERSION ZV ZVER", Special::Zversion),
];

impl Special {
    pub(super) fn named(word: &str) -> Option<Self> {
        look_up(SPECIALS, word)
    }

    /// Each one with its full name, in the order of the names.
    pub(in crate::m) fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let rows = SPECIALS.iter();
        rows.map(|&(spellings, special)| (full_name(spellings), special))
    }
}

/// The full name of a structured system variable, such as `JOB` for `^$J`.
pub(super) fn structured_variable(word: &str) -> Option<&'static str> {
    const STRUCTURED: [&str; 7] = [
        "CHARACTER C",
        "DEVICE D",
        "GLOBAL G",
        "JOB J",
        "LOCK L",
        "ROUTINE R",
        "SYSTEM S SY",
    ];
    let mut all = STRUCTURED.into_iter();
    all.find(|spellings| is_one_of(word, spellings))
        .map(full_name)
}

/// A function whose first argument is a variable, and not that variable's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::m) enum Inspection {
    Data,
    Get,
    Increment,
    Name,
    Next,
    Order,
    Query,
    Zprevious,
}

const INSPECTIONS: &[(&str, Inspection)] = &[
    ("DATA D", Inspection::Data),
    ("GET G", Inspection::Get),
    ("INCREMENT INCR I ZINCREMENT ZINCR", Inspection::Increment),
    ("NAME NA", Inspection::Name),
    ("NEXT N", Inspection::Next),
    ("ORDER O", Inspection::Order),
    ("QUERY Q", Inspection::Query),
    ("ZPREVIOUS ZP", Inspection::Zprevious),
];

impl Inspection {
    pub(super) fn named(word: &str) -> Option<Self> {
        look_up(INSPECTIONS, word)
    }

    pub(super) fn may_have_second_argument(self) -> bool {
        matches!(self, Self::Get | Self::Increment | Self::Name | Self::Order)
    }
}

/// A function whose arguments are all expressions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::m) enum Function {
    // The standard's.
    Ascii,
    Char,
    Extract,
    Find,
    Fnumber,
    Justify,
    Length,
    Piece,
    Qlength,
    Qsubscript,
    Random,
    Reverse,
    Stack,
    Translate,
    View,
    // The draft's library, and the function behind the routines that are generated for profiles.
    Collate,
    Compare,
    Lower,
    Patcode,
    Upper,
    Zprofile,
    // GT.M's.
    Zascii,
    Zbitand,
    Zbitcount,
    Zbitfind,
    Zbitget,
    Zbitlen,
    Zbitnot,
    Zbitor,
    Zbitset,
    Zbitstr,
    Zbitxor,
    Zchar,
    Zconvert,
    Zdate,
    Zextract,
    Zfind,
    Zjustify,
    Zlength,
    Zsubstr,
    Ztranslate,
    Zwidth,
    Zwrite,
    // Caché's.
    Double,
    IsUnicode,
    List,
    ListGet,
    ListLength,
    ListValid,
    Wascii,
    Wchar,
    WisWide,
    Wlength,
    Zhex,
    ZisWide,
    Zlascii,
    Zlchar,
    Zwascii,
    Zwchar,
}

const MANY: usize = usize::MAX;

/// Each function's spellings, and how many arguments it takes.
const FUNCTIONS: &[(&str, Function, RangeInclusive<usize>)] = &[
    ("ASCII A", Function::Ascii, 1..=2),
    ("CHAR C", Function::Char, 1..=MANY),
    ("EXTRACT E", Function::Extract, 1..=3),
    ("FIND F", Function::Find, 2..=3),
    ("FNUMBER FN", Function::Fnumber, 2..=3),
    ("JUSTIFY J", Function::Justify, 2..=3),
    ("LENGTH L", Function::Length, 1..=2),
    ("PIECE P ZPIECE ZPI", Function::Piece, 2..=4),
    ("QLENGTH QL", Function::Qlength, 1..=1),
    ("QSUBSCRIPT QS", Function::Qsubscript, 2..=2),
    ("RANDOM R", Function::Random, 1..=1),
    ("REVERSE RE", Function::Reverse, 1..=1),
    ("STACK ST", Function::Stack, 1..=2),
    ("TRANSLATE TR", Function::Translate, 2..=3),
    ("VIEW V", Function::View, 1..=MANY),
    ("%COLLATE", Function::Collate, 1..=2),
    ("%COMPARE", Function::Compare, 2..=3),
    ("%LOWER", Function::Lower, 1..=2),
    ("%PATCODE", Function::Patcode, 2..=3),
    ("%UPPER", Function::Upper, 1..=2),
    ("ZPROFILE", Function::Zprofile, 4..=4),
    ("ZASCII ZA", Function::Zascii, 1..=2),
    ("ZBITAND", Function::Zbitand, 2..=2),
    ("ZBITCOUNT", Function::Zbitcount, 1..=1),
    ("ZBITFIND", Function::Zbitfind, 2..=3),
    ("ZBITGET", Function::Zbitget, 2..=2),
    ("ZBITLEN", Function::Zbitlen, 1..=1),
    ("ZBITNOT", Function::Zbitnot, 1..=1),
    ("ZBITOR", Function::Zbitor, 2..=2),
    ("ZBITSET", Function::Zbitset, 3..=3),
    ("ZBITSTR", Function::Zbitstr, 1..=2),
    ("ZBITXOR", Function::Zbitxor, 2..=2),
    ("ZCHAR ZCH", Function::Zchar, 1..=MANY),
    ("ZCONVERT ZCO ZCVT", Function::Zconvert, 2..=3),
    ("ZDATE ZD", Function::Zdate, 1..=4),
    ("ZEXTRACT ZE", Function::Zextract, 1..=3),
    ("ZFIND ZF", Function::Zfind, 2..=3),
    ("ZJUSTIFY ZJ", Function::Zjustify, 2..=3),
    ("ZLENGTH ZL", Function::Zlength, 1..=2),
    ("ZSUBSTR ZSUB", Function::Zsubstr, 2..=3),
    ("ZTRANSLATE ZTR", Function::Ztranslate, 2..=3),
    ("ZWIDTH ZW", Function::Zwidth, 1..=1),
    ("ZWRITE", Function::Zwrite, 1..=2),
    ("DOUBLE", Function::Double, 1..=1),
    ("SYSTEM.VERSION.ISUNICODE", Function::IsUnicode, 0..=0),
    ("LIST LI", Function::List, 1..=3),
    ("LISTGET LG", Function::ListGet, 1..=3),
    ("LISTLENGTH LL", Function::ListLength, 1..=1),
    ("LISTVALID LV", Function::ListValid, 1..=1),
    ("WASCII WA", Function::Wascii, 1..=2),
    ("WCHAR WC", Function::Wchar, 1..=MANY),
    ("WISWIDE", Function::WisWide, 1..=1),
    ("WLENGTH WL", Function::Wlength, 1..=1),
    ("ZHEX ZH", Function::Zhex, 1..=1),
    ("ZISWIDE", Function::ZisWide, 1..=1),
    ("ZLASCII ZLA", Function::Zlascii, 1..=2),
    ("ZLCHAR ZLC", Function::Zlchar, 1..=MANY),
    ("ZWASCII ZWA", Function::Zwascii, 1..=2),
    ("ZWCHAR ZWC", Function::Zwchar, 1..=MANY),
];

/// What the table says of one function.
pub(super) struct Signature {
    pub(super) function: Function,
    pub(super) name: &'static str,
    pub(super) argument_counts: RangeInclusive<usize>,
}

impl Signature {
    pub(super) fn named(word: &str) -> Option<Self> {
        let mut rows = FUNCTIONS.iter();
        let (spellings, function, counts) = rows.find(|row| is_one_of(word, row.0))?;
        Some(Self {
            function: *function,
            name: full_name(spellings),
            argument_counts: counts.clone(),
        })
    }
}
