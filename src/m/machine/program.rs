//! Compiled code: what `compile` makes of a tree, and what a machine runs.
//!
//! Each command, operator and function is a closure that was made for its operands. The other types
//! here mirror those of `syntax`, with [`Operand`]s for expressions and [`Symbol`]s for names.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use super::process::Machine;
use crate::m::array::Key;
use crate::m::fault::{Fault, MResult};
use crate::m::repertoire::{Repertoire, StringForm};
use crate::m::syntax::{self, NextLine};
use crate::m::value::Value;
use crate::m::variables::{Symbol, Variables};
use crate::number::Decimal;
use crate::pattern::{self, Pattern};

/// What compiling needs of a machine: slots for names, and the character set for literals.
pub(in crate::m) struct CompileScope<'a> {
    pub(in crate::m) variables: &'a mut Variables,
    pub(in crate::m) repertoire: &'a Repertoire,
}

/// The compiler, as a machine sees it. M code can run strings, so the two stages call each other,
/// and the machine is handed this table so that it need not import the stage above it.
pub(in crate::m) struct Compiler {
    pub(in crate::m) commands: fn(&mut CompileScope, &[syntax::Command]) -> Vec<Command>,
    pub(in crate::m) expression: fn(&mut CompileScope, &syntax::Expression) -> Operand,
    pub(in crate::m) reference: fn(&mut CompileScope, &syntax::Reference) -> Reference,
    pub(in crate::m) target: fn(&mut CompileScope, &syntax::Target) -> Target,
    pub(in crate::m) entry: fn(&mut CompileScope, &syntax::EntryReference) -> EntryReference,
    pub(in crate::m) name:
        fn(&mut CompileScope, &syntax::MaybeIndirect<String>) -> MaybeIndirect<Symbol>,
    pub(in crate::m) pattern: fn(
        &mut CompileScope,
        &syntax::MaybeIndirect<pattern::Syntax>,
    ) -> MaybeIndirect<PatternSite>,
}

/// A result of a closure, and the form in which it is handed back.
///
/// An `MResult` of one machine word comes back in registers, and any other goes through memory. So
/// a truth is widened to a word, and a number leaves its exponent in the machine.
pub(in crate::m) trait ClosureResult: Sized {
    type Handed;

    fn hand(self, machine: &mut Machine) -> Self::Handed;

    fn take(handed: Self::Handed, machine: &Machine) -> Self;
}

impl ClosureResult for Decimal {
    type Handed = i64;

    #[inline(always)]
    fn hand(self, machine: &mut Machine) -> i64 {
        let (coefficient, exponent) = self.parts();
        machine.stacks.exponent = exponent;
        coefficient
    }

    #[inline(always)]
    fn take(coefficient: i64, machine: &Machine) -> Self {
        Self::from_parts(coefficient, machine.stacks.exponent)
    }
}

impl ClosureResult for bool {
    type Handed = usize;

    #[inline(always)]
    fn hand(self, _: &mut Machine) -> usize {
        self.into()
    }

    #[inline(always)]
    fn take(word: usize, _: &Machine) -> Self {
        word != 0
    }
}

/// The results that are handed back as they are.
pub(in crate::m) trait HandedAsItIs {}
impl HandedAsItIs for () {}
impl HandedAsItIs for Value {}
impl HandedAsItIs for Flow {}

impl<T: HandedAsItIs> ClosureResult for T {
    type Handed = Self;

    #[inline(always)]
    fn hand(self, _: &mut Machine) -> Self {
        self
    }

    #[inline(always)]
    fn take(handed: Self, _: &Machine) -> Self {
        handed
    }
}

type BoxedClosure<T> = Box<dyn Fn(&mut Machine) -> MResult<T>>;

pub(in crate::m) struct Closure<T: ClosureResult>(BoxedClosure<T::Handed>);

impl<T: ClosureResult> Closure<T> {
    pub(in crate::m) fn new(run: impl Fn(&mut Machine) -> MResult<T> + 'static) -> Self {
        Self(Box::new(move |machine| Ok(run(machine)?.hand(machine))))
    }

    #[inline(always)]
    pub(in crate::m) fn run(&self, machine: &mut Machine) -> MResult<T> {
        Ok(T::take((self.0)(machine)?, machine))
    }
}

/// A compiled expression. It gives its result in the form that comes naturally to it, and the
/// machine converts that only where another is wanted.
#[repr(u8)]
pub(in crate::m) enum Operand {
    Constant(Value),
    /// A local with no subscripts, the commonest operand by far.
    Local(Symbol),
    Number(Closure<Decimal>),
    Truth(Closure<bool>),
    /// Appends its string to the stack of text.
    Text(Closure<()>),
    Value(Closure<Value>),
    Concatenation(Vec<Operand>),
    /// `$SELECT`, whose result has the form of the choice that is taken.
    Select(Vec<Choice>),
    /// An extrinsic function, whose result has the form of the QUIT that ends it.
    Call(Box<Call>),
}

impl Operand {
    /// An operand that fails if it is reached.
    pub(in crate::m) fn failing(fault: Fault) -> Self {
        Self::Value(Closure::new(move |_| Err(fault.clone().into())))
    }

    /// Whether its result is always built on the stack of text.
    #[inline(always)]
    pub(in crate::m) fn is_built(&self) -> bool {
        matches!(self, Self::Text(_) | Self::Concatenation(_))
    }

    /// Whether its result is always a number.
    pub(in crate::m) fn is_numeric(&self) -> bool {
        matches!(
            self,
            Self::Constant(Value::Number(_)) | Self::Number(_) | Self::Truth(_)
        )
    }
}

pub(in crate::m) struct Choice {
    pub(in crate::m) condition: Operand,
    pub(in crate::m) value: Operand,
}

/// The stack that a result was left on. It is a whole word, so that it comes back in a register.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub(in crate::m) enum ResultStack {
    Text,
    Values,
}

pub(in crate::m) struct Command {
    /// Where it is in its source.
    pub(in crate::m) at: usize,
    pub(in crate::m) action: Closure<Flow>,
}

/// The commands of each line between braces, or of the rest of a FOR's line.
pub(in crate::m) type Block = Vec<Vec<Command>>;

/// What comes after a command.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub(in crate::m) enum Flow {
    NextCommand,
    /// The rest of the line is passed over, as after an IF that is false.
    NextLine,
    Quit,
    /// QUIT with a result, which is on the stack of text.
    ReturnText,
    /// QUIT with a result, which is on the stack of values.
    ReturnValue,
    /// The top frame goes on from its new target.
    Goto,
}

impl Flow {
    /// Where the result is, if there is one.
    #[inline(always)]
    pub(super) fn result_stack(self) -> Option<ResultStack> {
        match self {
            Self::ReturnText => Some(ResultStack::Text),
            Self::ReturnValue => Some(ResultStack::Values),
            _ => None,
        }
    }
}

/// Something that is written in place, or is named by `@` and an expression.
pub(in crate::m) enum MaybeIndirect<T> {
    Direct(T),
    Indirect(Operand),
}

pub(in crate::m) struct Reference {
    pub(in crate::m) base: Base,
    pub(in crate::m) subscripts: Vec<Subscript>,
    /// Whether each subscript is a constant or a local, so that evaluating them changes nothing.
    pub(in crate::m) has_simple_subscripts: bool,
}

#[repr(u8)]
pub(in crate::m) enum Subscript {
    /// A constant, whose key is made once.
    Key(Key),
    Local(Symbol),
    Other(Operand),
}

pub(in crate::m) enum Base {
    Named(Symbol),
    Naked,
    Indirect(Operand),
    /// A global in the environment that `parts` name, between these `brackets`.
    Extended {
        symbol: Symbol,
        brackets: [u8; 2],
        parts: Vec<Operand>,
    },
    Fault(Box<Fault>),
}

/// What SET can assign to.
pub(in crate::m) enum Target {
    Variable(Reference),
    /// `$PIECE`, or `$EXTRACT` if there is no delimiter.
    Part {
        variable: Reference,
        delimiter: Option<Operand>,
        bounds: Vec<Operand>,
    },
    Special(syntax::Special),
    /// `@X`, whose value may be any of the others.
    Indirect(Operand),
}

/// A pattern where it stands in the code. It is compiled when it is first matched, as its codes
/// mean what the character set then says.
pub(in crate::m) struct PatternSite {
    pub(super) syntax: pattern::Syntax,
    pub(super) compiled: RefCell<Option<CompiledPattern>>,
}

pub(super) struct CompiledPattern {
    pub(super) pattern: Rc<Pattern>,
    /// How many times the character set had changed when it was compiled.
    pub(super) generation: u64,
}

impl PatternSite {
    pub(in crate::m) fn new(mut syntax: pattern::Syntax, repertoire: &Repertoire) -> Self {
        if repertoire.form == StringForm::Bytes {
            syntax.split_into_bytes();
        }
        Self {
            syntax,
            compiled: RefCell::new(None),
        }
    }
}

/// `LABEL+OFFSET^ROUTINE`, with any part left out.
pub(in crate::m) struct EntryReference {
    pub(in crate::m) label: Option<MaybeIndirect<String>>,
    pub(in crate::m) offset: Option<Operand>,
    pub(in crate::m) routine: Option<MaybeIndirect<String>>,
    /// Where its label led last time, if the label and the routine are constant.
    pub(in crate::m) known: Cell<Option<KnownEntry>>,
}

impl EntryReference {
    /// Whether its label and its routine are written out, or left out.
    pub(super) fn has_constant_names(&self) -> bool {
        let is_indirect = |part: &Option<_>| matches!(part, Some(MaybeIndirect::Indirect(_)));
        !is_indirect(&self.label) && !is_indirect(&self.routine)
    }
}

#[derive(Clone, Copy)]
pub(in crate::m) struct KnownEntry {
    /// The routine that it was reached from. XECUTE may run one string in several.
    pub(super) from: usize,
    pub(super) point: EntryPoint,
}

/// The line that an entry reference names.
#[derive(Clone, Copy)]
pub(in crate::m) struct EntryPoint {
    pub(super) routine: usize,
    pub(super) line: usize,
    /// What runs first. That is a later line if this one has no commands.
    pub(super) first: NextLine,
}

pub(in crate::m) struct Call {
    pub(in crate::m) entry: EntryReference,
    pub(in crate::m) actuals: Vec<Actual>,
    pub(in crate::m) has_parentheses: bool,
    /// What it calls, once it has been made, if all the parts of its entry are constant.
    pub(in crate::m) callee: OnceCell<Callee>,
}

/// A line that has been found fit for a call.
#[derive(Clone)]
pub(in crate::m) struct Callee {
    /// The routine that the call was made from. XECUTE may run one string in several.
    pub(super) from: usize,
    pub(super) routine: usize,
    pub(super) first: NextLine,
    /// The line's own list, if it has one. It is at least as long as the call's list of actuals.
    pub(super) formals: Option<Rc<[Symbol]>>,
}

impl Callee {
    #[inline(always)]
    pub(super) fn formals(&self) -> &[Symbol] {
        self.formals.as_deref().unwrap_or_default()
    }
}

pub(in crate::m) enum Actual {
    Missing,
    Value(Operand),
    Reference(MaybeIndirect<Symbol>),
}

/// A DO with no argument.
#[derive(Default)]
pub(in crate::m) struct DotBlock {
    /// Where its block starts, once that has been looked for.
    pub(super) first: Cell<Option<NextLine>>,
}

/// A block that runs if all of its conditions are true.
pub(in crate::m) struct Branch {
    pub(in crate::m) conditions: Vec<Operand>,
    pub(in crate::m) block: Block,
}

/// A FOR that has a variable.
pub(in crate::m) struct ForLoop {
    pub(in crate::m) variable: Reference,
    pub(in crate::m) parameters: Vec<ForParameter>,
    pub(in crate::m) body: LoopBody,
}

pub(in crate::m) enum ForParameter {
    Value(Operand),
    Count {
        start: Operand,
        step: Operand,
        limit: Option<Operand>,
    },
}

pub(in crate::m) enum LoopBody {
    Lines(Block),
    /// Nothing but a DO with no argument, which stands at `at`. One frame then serves many rounds.
    DotBlock {
        at: usize,
        block: DotBlock,
    },
}

pub(in crate::m) struct Read {
    pub(in crate::m) target: Reference,
    pub(in crate::m) reads_code: bool,
    pub(in crate::m) count: Option<Operand>,
    pub(in crate::m) timeout: Option<Operand>,
}

pub(in crate::m) struct Zwrite {
    pub(in crate::m) variable: Reference,
    pub(in crate::m) ranges: Vec<SubscriptRange>,
    pub(in crate::m) has_descendants: bool,
}

pub(in crate::m) enum SubscriptRange {
    Exactly(Operand),
    Between(Option<Operand>, Option<Operand>),
}

/// The closure of a command that never changes what runs next.
pub(in crate::m) fn plain_command(
    run: impl Fn(&mut Machine) -> MResult<()> + 'static,
) -> Closure<Flow> {
    Closure::new(move |machine| {
        run(machine)?;
        Ok(Flow::NextCommand)
    })
}
