//! The routines that a machine has loaded, with as much of each as has been compiled.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::m::library::Library;
use crate::m::machine::program::Command;
use crate::m::string::Str;
use crate::m::syntax::{NextLine, Source};
use crate::m::variables::Symbol;

/// Lines of code: a routine, or a string that is executed.
pub(in crate::m) struct Routine {
    pub(in crate::m) source: Source,
    /// One for each line of the source.
    pub(in crate::m) lines: Box<[CompiledLine]>,
}

/// Each part is compiled when it is first needed, as most lines of a large routine never are.
#[derive(Default)]
pub(in crate::m) struct CompiledLine {
    pub(in crate::m) formals: OnceCell<Rc<[Symbol]>>,
    pub(in crate::m) body: OnceCell<LineBody>,
    /// The line as `$TEXT` gives it, before the character set has a say.
    pub(in crate::m) text: OnceCell<Str>,
}

pub(in crate::m) struct LineBody {
    pub(in crate::m) commands: Vec<Command>,
    /// What follows the line, and any block of it in braces or of dots.
    pub(in crate::m) following: NextLine,
}

impl Routine {
    pub(in crate::m) fn new(name: &str, source: Vec<u8>) -> Self {
        let source = Source::new(name, source);
        let lines = source.lines.iter().map(|_| CompiledLine::default());
        Self {
            lines: lines.collect(),
            source,
        }
    }

    /// Code that is no routine, such as XECUTE's. It has no name and no labels.
    pub(in crate::m) fn unnamed(source: &[u8]) -> Self {
        Self::new("", source.to_vec())
    }
}

/// Each routine has a number, which stays the same while the machine lasts.
pub(in crate::m) struct Routines {
    pub(in crate::m) library: Arc<dyn Library>,
    /// The name of the character set that `^$ROUTINE` gave when it was last laid out.
    pub(in crate::m) published_in: Option<String>,
    loaded: Vec<Rc<Routine>>,
    numbers: HashMap<String, usize>,
}

impl Routines {
    /// The number of an empty routine, which is the home of code that was called from no routine.
    pub(in crate::m) const NONE: usize = 0;

    pub(in crate::m) fn new(library: Arc<dyn Library>) -> Self {
        Self {
            library,
            published_in: None,
            loaded: vec![Rc::new(Routine::unnamed(b""))],
            numbers: HashMap::new(),
        }
    }

    #[inline(always)]
    pub(in crate::m) fn get(&self, number: usize) -> Rc<Routine> {
        Rc::clone(&self.loaded[number])
    }

    pub(in crate::m) fn number_of(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// Adds a routine, and returns its number.
    pub(in crate::m) fn add(&mut self, name: &str, source: Vec<u8>) -> usize {
        let number = self.loaded.len();
        self.loaded.push(Rc::new(Routine::new(name, source)));
        self.numbers.insert(name.to_owned(), number);
        number
    }
}
