//! The parts of a profile that it may either spell out or leave to M code.

use std::collections::HashMap;

use super::algoref::Algoref;

/// What each character becomes. One that is not here stays as it is.
pub(crate) type Replacements = HashMap<char, String>;

/// Conversions, each with the name of the character set at its other end.
pub(crate) type Conversions = Vec<(String, Rule<Replacements>)>;

/// A class or a conversion, given as data or as the M function that computes it.
#[derive(Clone)]
pub(crate) enum Rule<T> {
    Listed(T),
    Routine(Algoref),
}

impl<T> Rule<T> {
    pub(crate) fn listed(&self) -> Option<&T> {
        match self {
            Self::Listed(listed) => Some(listed),
            Self::Routine(_) => None,
        }
    }

    pub(crate) fn routine(&self) -> Option<&Algoref> {
        match self {
            Self::Listed(_) => None,
            Self::Routine(algoref) => Some(algoref),
        }
    }
}

impl<T: Default> Default for Rule<T> {
    fn default() -> Self {
        Self::Listed(T::default())
    }
}
