//! What interrupts M code.

use crate::diagnostic::{CodeProblem, Error, RaisedError, Remedy, Setting};
use crate::number::NumberFault;

pub(crate) type MResult<T> = Result<T, Box<Interrupt>>;

pub(crate) enum Interrupt {
    Fault(Fault),
    /// With the exit status.
    Halt(u8),
    /// TRESTART, on its way to the TSTART.
    Restart,
    /// The standard streams failed, which M code cannot trap.
    Host(Error),
}

/// An error that `$ETRAP` or `$ZTRAP` can catch.
#[derive(Clone)]
pub(crate) struct Fault {
    /// As `$ECODE` lists them, between commas.
    pub(super) codes: String,
    pub(super) message: String,
    /// Where it happened, and that line with a caret. Set by the first frame that sees it.
    pub(super) place: Option<(String, String)>,
    /// Whether a hook's steps ran out or Ctrl-C was pressed, after which no trap may run.
    pub(super) is_final: bool,
    /// Whether it has met an empty `$ZTRAP`. As in GT.M, only an `$ETRAP` can then catch it.
    pub(super) skips_ztraps: bool,
    /// What the user is told besides, which M code does not see.
    pub(super) origin: Option<Origin>,
}

/// What outside the M code made it fail.
#[derive(Clone)]
pub(super) enum Origin {
    /// It went past the limit that this setting raises.
    Limit(Setting),
    /// A routine could not be had.
    Host(Error),
}

impl Fault {
    /// A limit that the user may raise has been passed.
    pub(super) fn past_limit(
        code: ErrorCode,
        setting: Setting,
        message: impl Into<String>,
    ) -> Self {
        Self {
            origin: Some(Origin::Limit(setting)),
            ..code.fault(message)
        }
    }

    pub(super) fn no_routine(name: &str, cause: Error) -> Self {
        Self {
            origin: Some(Origin::Host(cause)),
            ..ErrorCode::NO_ROUTINE.fault(format!("there is no routine {name}"))
        }
    }

    fn into_error(self) -> Error {
        let code = self.codes.split(',').next().unwrap_or_default().to_owned();
        let (place, excerpt) = self.place.unwrap_or_default();
        let raised = RaisedError {
            code,
            message: self.message,
            cause: None,
            place,
            excerpt,
        };
        match self.origin {
            None => Error::data(CodeProblem::Raised(raised)),
            Some(Origin::Limit(setting)) => {
                Error::data(CodeProblem::Raised(raised)).with_remedy(Remedy::RaiseLimit(setting))
            }
            Some(Origin::Host(cause)) => Error::data(CodeProblem::Raised(RaisedError {
                cause: Some(cause),
                ..raised
            })),
        }
    }
}

/// A kind of error: the standard's code if there is one, then GT.M's, which routines also test for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ErrorCode(pub(super) &'static str);

impl ErrorCode {
    pub(super) const NAKED: Self = Self("M1,Z150372946");
    pub(super) const FORMAT_CONFLICT: Self = Self("M2,Z150372842");
    pub(super) const RANDOM: Self = Self("M3,Z150373586");
    pub(super) const SELECT: Self = Self("M4,Z150373698");
    pub(super) const LINE_BELOW_ZERO: Self = Self("M5");
    pub(super) const UNDEFINED_LOCAL: Self = Self("M6,Z150373850");
    pub(super) const UNDEFINED_GLOBAL: Self = Self("M7,Z150372994");
    pub(super) const UNKNOWN_SPECIAL: Self = Self("M8,Z150373074");
    pub(super) const DIVISION: Self = Self("M9,Z150373210");
    pub(super) const PATTERN_COUNT: Self = Self("M10");
    pub(super) const FELL_INTO_FORMALS: Self = Self("M11");
    pub(super) const NEGATIVE_OFFSET: Self = Self("M12");
    pub(super) const NO_LABEL: Self = Self("M13,Z150373194");
    pub(super) const NO_LINE: Self = Self("M13,Z150375970");
    pub(super) const NO_ROUTINE: Self = Self("M13,Z150373978");
    pub(super) const LEVEL: Self = Self("M14");
    pub(super) const UNDEFINED_INDEX: Self = Self("M15");
    pub(super) const UNWANTED_VALUE: Self = Self("M16,Z150374450");
    pub(super) const MISSING_VALUE: Self = Self("M17,Z150374554");
    pub(super) const READ_COUNT: Self = Self("M18");
    pub(super) const MERGE_OVERLAP: Self = Self("M19,Z150379322");
    pub(super) const NO_FORMALS: Self = Self("M20,Z150374466");
    pub(super) const REPEATED_FORMAL: Self = Self("M21");
    pub(super) const GLOBAL_HAS_DATA: Self = Self("M22");
    pub(super) const NO_JOB: Self = Self("M23");
    pub(super) const COLLATION_IN_USE: Self = Self("M24");
    pub(super) const NO_ENVIRONMENT: Self = Self("M26");
    pub(super) const CANNOT_RESTART: Self = Self("M27");
    pub(super) const READ_ONLY: Self = Self("M29");
    pub(super) const ROUTINE_EXISTS: Self = Self("M33");
    pub(super) const BAD_STRUCTURED_SUBSCRIPT: Self = Self("M38");
    pub(super) const NAME_COUNT: Self = Self("M39,Z150376002");
    pub(super) const QUIT_IN_TRANSACTION: Self = Self("M42,Z150376082");
    pub(super) const NO_TRANSACTION: Self = Self("M44,Z150376058");
    pub(super) const BAD_GOTO: Self = Self("M45");
    pub(super) const REPEATED_LABEL: Self = Self("M57");
    pub(super) const TOO_MANY_ACTUALS: Self = Self("M58,Z150374474");
    pub(super) const UNDEFINED_STRUCTURED: Self = Self("M60");
    pub(super) const STRING_TOO_LONG: Self = Self("M75,Z150373290");
    pub(super) const BAD_NAME: Self = Self("M90,Z150379530");
    pub(super) const OVERFLOW: Self = Self("M92,Z150373506");
    pub(super) const IMAGINARY: Self = Self("M95,Z150376226");
    pub(super) const BAD_ERROR_CODE: Self = Self("M101,Z150379498");
    pub(super) const BIT_COUNT: Self = Self("Z150376154");
    pub(super) const BIT_STRING: Self = Self("Z150376162");
    pub(super) const BIT_POSITION: Self = Self("Z150376170");
    pub(super) const NO_LABEL_TO_PRINT: Self = Self("M13,Z150374026");
    pub(super) const SYNTAX: Self = Self("ZSYNTAX");
    pub(super) const ARGUMENT: Self = Self("ZARGUMENT");
    pub(super) const CHARACTER: Self = Self("ZCHARACTER");
    pub(super) const END_OF_INPUT: Self = Self("ZENDOFINPUT");
    pub(super) const INTERRUPT: Self = Self("ZINTERRUPT");
    pub(super) const LIMIT: Self = Self("ZLIMIT");
    pub(super) const LIST: Self = Self("ZLIST");
    pub(super) const UNSUPPORTED: Self = Self("ZUNSUPPORTED");

    pub(super) fn fault(self, message: impl Into<String>) -> Fault {
        Fault {
            codes: self.0.to_owned(),
            message: message.into(),
            place: None,
            is_final: false,
            skips_ztraps: false,
            origin: None,
        }
    }

    #[cold]
    pub(super) fn raise<T>(self, message: impl Into<String>) -> MResult<T> {
        Err(self.fault(message).into())
    }
}

impl From<Fault> for Box<Interrupt> {
    #[cold]
    fn from(fault: Fault) -> Self {
        Self::new(Interrupt::Fault(fault))
    }
}

impl From<NumberFault> for Box<Interrupt> {
    #[cold]
    fn from(fault: NumberFault) -> Self {
        match fault {
            NumberFault::Overflow => ErrorCode::OVERFLOW.fault("a number must be below 1E47"),
            NumberFault::DivisionByZero => ErrorCode::DIVISION.fault("division by zero"),
            NumberFault::Imaginary => {
                ErrorCode::IMAGINARY.fault("a negative number has no real power that is a fraction")
            }
        }
        .into()
    }
}

impl Interrupt {
    /// The error to report for code that had to give a result.
    pub(crate) fn into_error(self) -> Error {
        match self {
            Self::Fault(fault) => fault.into_error(),
            Self::Halt(_) | Self::Restart => Error::data(CodeProblem::HaltedWithoutResult),
            Self::Host(error) => error,
        }
    }
}
