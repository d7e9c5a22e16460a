//! Publishes a profile's rules in `^$CHARACTER`, where each must be the name of an M function.
//!
//! A rule that a profile spells out as a table has no M code, so a routine is generated for its
//! set. For set DEC that is `%DEC`, with a label for each rule, such as `PATCODEU`, that calls
//! `$ZPROFILE`.

use std::fmt::Write;

use crate::charset::{Algoref, Charset};
use crate::m::machine::process::Machine;
use crate::m::syntax::significant;

/// A node of a structured system variable.
pub(in crate::m) struct Row {
    pub(in crate::m) subscripts: Vec<String>,
    pub(in crate::m) value: String,
}

pub(in crate::m) fn row(subscripts: &[&str], value: &str) -> Row {
    Row {
        subscripts: subscripts.iter().map(|&word| word.to_owned()).collect(),
        value: value.to_owned(),
    }
}

/// One rule of a set, which is the node `^$CHARACTER(SET,node,detail)`.
struct PublishedRule<'c> {
    node: &'static str,
    /// A pattern code or another set's name, in capitals. It is empty for the other rules.
    detail: String,
    algoref: Option<&'c Algoref>,
}

impl PublishedRule<'_> {
    fn label(&self) -> String {
        as_m_name(&format!("{}{}", self.node, self.detail))
    }
}

/// Makes `words` a name that M allows: punctuation goes, and other letters become hexadecimal.
fn as_m_name(words: &str) -> String {
    let mut name = String::new();
    for character in words.chars() {
        if character == '%' || character.is_ascii_alphanumeric() {
            name.push(character);
        } else if character.is_alphanumeric() {
            let _ = write!(name, "{:X}", u32::from(character));
        }
    }
    significant(name.as_bytes())
}

fn routine_name(charset: &Charset) -> String {
    as_m_name(&format!("%{}", charset.name))
}

fn rules_of(charset: &Charset) -> Vec<PublishedRule<'_>> {
    let mut rules = Vec::new();
    let mut add = |node, detail: &str, algoref| {
        let detail = detail.to_uppercase();
        rules.push(PublishedRule {
            node,
            detail,
            algoref,
        });
    };
    add("COLLATE", "", charset.collation.algorithm.as_ref());
    add("IDENT", "", charset.ident.routine());
    add("LOWER", "", charset.lower.routine());
    add("UPPER", "", charset.upper.routine());
    add("PATCODE", "E", None);
    for (code, class) in &charset.patcodes {
        add("PATCODE", code, class.routine());
    }
    for (other, conversion) in &charset.input {
        add("INPUT", other, conversion.routine());
    }
    for (other, conversion) in &charset.output {
        add("OUTPUT", other, conversion.routine());
    }
    rules
}

/// The nodes that `^$CHARACTER` has for `charset`.
pub(in crate::m) fn published_rows(charset: &Charset) -> Vec<Row> {
    let mut rows = vec![row(&[&charset.name], "")];
    for rule in rules_of(charset) {
        let algoref = match rule.algoref {
            Some(algoref) => algoref.to_string(),
            None => format!("$${}^{}", rule.label(), routine_name(charset)),
        };
        rows.push(if rule.detail.is_empty() {
            row(&[&charset.name, rule.node], &algoref)
        } else {
            row(&[&charset.name, rule.node, &rule.detail], &algoref)
        });
    }
    rows
}

impl Machine {
    /// The source of the routine that is generated for a set, if `name` is that of one.
    pub(in crate::m) fn generated_routine(&mut self, name: &str) -> Option<Vec<u8>> {
        if !name.starts_with('%') {
            return None;
        }
        let mut known = self.charsets.known().iter();
        let charset = known.find(|charset| routine_name(charset) == name)?;
        let mut source = String::new();
        for rule in rules_of(charset) {
            let PublishedRule { node, detail, .. } = &rule;
            let label = rule.label();
            let set = &charset.name;
            source += &format!("{label}(x) quit $zprofile(\"{set}\",\"{node}\",\"{detail}\",x)\n");
        }
        Some(source.into())
    }
}
