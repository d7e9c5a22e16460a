//! A closure, and how its result comes back.

use super::Machine;
use super::fault::Run;
use super::value::Value;
use crate::number::Decimal;

/// A result, and the form in which a closure hands it back. One word comes in a register, where
/// anything else would go through memory.
pub(super) trait Outcome {
    type Handed;

    fn hand(self, machine: &mut Machine) -> Self::Handed;

    fn take(handed: Self::Handed, machine: &Machine) -> Self;
}

impl Outcome for Decimal {
    type Handed = i64;

    #[inline(always)]
    fn hand(self, machine: &mut Machine) -> i64 {
        machine.exponent = self.parts().1;
        self.parts().0
    }

    #[inline(always)]
    fn take(coefficient: i64, machine: &Machine) -> Self {
        Self::from_parts(coefficient, machine.exponent)
    }
}

impl Outcome for bool {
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
pub(super) trait Plain {}
impl Plain for () {}
impl Plain for Value {}

impl<T: Plain> Outcome for T {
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

type Closure<T> = dyn Fn(&mut Machine) -> Run<T>;

pub(super) struct Code<T: Outcome> {
    closure: Box<Closure<T::Handed>>,
    /// Whether it leaves every local as it is.
    pub(super) is_pure: bool,
}

impl<T: Outcome> Code<T> {
    pub(super) fn new(is_pure: bool, closure: impl Fn(&mut Machine) -> Run<T> + 'static) -> Self {
        Self {
            closure: Box::new(move |machine| Ok(closure(machine)?.hand(machine))),
            is_pure,
        }
    }

    #[inline(always)]
    pub(super) fn run(&self, machine: &mut Machine) -> Run<T> {
        Ok(T::take((self.closure)(machine)?, machine))
    }
}
