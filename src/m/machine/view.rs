//! VIEW and `$VIEW`, with those of GT.M's keywords that reach nothing outside the process.
//!
//! A keyword that would change results is either obeyed or an error. None is ignored.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::process::Machine;
use super::program::Operand;
use super::state::PatternTable;
use crate::charset::{Charset, Ranges, Rule};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::repertoire::{Repertoire, StringForm};
use crate::m::value::Value;
use crate::show::printable;

/// The keywords that only tune or log GT.M's database and memory, whatever their parameters.
const WITHOUT_EFFECT: [&str; 16] = [
    "DBFLUSH",
    "DBSYNC",
    "EPOCH",
    "FLUSH",
    "GVDUPSETNOOP",
    "JNLFLUSH",
    "JNLWAIT",
    "LOGNONTP",
    "LOGTPRESTART",
    "LV_GCOL",
    "LV_REHASH",
    "NOISOLATION",
    "NOLOGNONTP",
    "NOLOGTPRESTART",
    "POOLLIMIT",
    "STP_GCOL",
];

/// GT.M's name for the pattern table that a process begins with.
const OWN_TABLE: &str = "M";

fn refuse<T>(what: &str, words: &[&str]) -> MResult<T> {
    let words = printable(words.join(":"));
    ErrorCode::UNSUPPORTED.raise(format!("{what} of {words} is not supported"))
}

/// The pattern codes of `lender`, as a process in the set `own` must have them to mean the same.
fn patcodes_to_lend(lender: &Charset, own: &Charset) -> MResult<BTreeMap<String, Rule<Ranges>>> {
    let has_same_codes = lender.codes.encoding.name() == own.codes.encoding.name()
        && lender.codes.numbering == own.codes.numbering;
    let mut patcodes = BTreeMap::new();
    for (name, rule) in &lender.patcodes {
        let rule = match rule.listed() {
            // A list may hold characters that its set lacks, which are not in the class.
            Some(listed) => Rule::Listed(lender.codes.restrict(listed)),
            // A routine is asked about codes, so it suits only a set that has the same ones.
            None if has_same_codes => rule.clone(),
            None => return refuse_table(lender, own),
        };
        patcodes.insert(name.clone(), rule);
    }
    Ok(patcodes)
}

fn refuse_table<T>(lender: &Charset, own: &Charset) -> MResult<T> {
    let message = format!(
        "a process in {} cannot use the pattern codes of {}",
        own.name, lender.name
    );
    ErrorCode::UNSUPPORTED.raise(message)
}

impl Machine {
    /// `parts` are the keyword and its parameters.
    pub(in crate::m) fn view(&mut self, parts: &[Operand]) -> MResult<()> {
        let mut words = Vec::new();
        for part in parts {
            words.push(self.evaluate(part)?.to_words().to_uppercase());
        }
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        match words[..] {
            [keyword, ..] if WITHOUT_EFFECT.contains(&keyword) => {}
            // These ask for what is always so.
            ["UNDEF" | "LVNULLSUBS" | "FULL_BOOLEAN"]
            | ["LABELS", "LOWER"]
            | ["ZDATE_FORM", "0"] => {}
            ["NOBADCHAR"] => self.traps.allows_bad_characters = true,
            ["BADCHAR"] if self.can_hold_bad_characters() => {
                return ErrorCode::UNSUPPORTED.raise(
                    "VIEW of BADCHAR is not supported in UTF-8: a bad byte is always one character",
                );
            }
            ["BADCHAR"] => self.traps.allows_bad_characters = false,
            ["PATCODE", name] => self.choose_pattern_table(name)?,
            _ => return refuse("VIEW", &words),
        }
        Ok(())
    }

    /// `$VIEW`
    pub(in crate::m) fn view_function(&mut self, arguments: &[Value]) -> MResult<Value> {
        let in_capitals = |argument: &Value| argument.to_words().to_uppercase();
        let words: Vec<String> = arguments.iter().map(in_capitals).collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        Ok(match words[..] {
            ["BADCHAR"] if self.can_hold_bad_characters() => false.into(),
            ["BADCHAR"] => (!self.traps.allows_bad_characters).into(),
            ["PATCODE"] => match self.pattern_table() {
                Some(table) => Value::text(self.repertoire.import(table.name.as_bytes())),
                None => Value::text(OWN_TABLE),
            },
            ["UNDEF" | "LVNULLSUBS" | "LABELS"] => true.into(),
            ["FULL_BOOLEAN"] => Value::text("Standard Boolean evaluation side effects"),
            _ => return refuse("$VIEW", &words),
        })
    }

    /// In any other form of string, BADCHAR has nothing to find, as in GT.M's M mode.
    fn can_hold_bad_characters(&self) -> bool {
        self.repertoire.form == StringForm::Utf8
    }

    /// The table in force, unless the process has its own pattern codes.
    fn pattern_table(&self) -> Option<&PatternTable> {
        let table = self.device.pattern_table.as_ref();
        table.filter(|table| Arc::ptr_eq(&table.changed, &self.repertoire.charset))
    }

    /// Gives the process the pattern codes of the character set called `name`.
    fn choose_pattern_table(&mut self, name: &str) -> MResult<()> {
        let own = match self.pattern_table() {
            Some(table) => Arc::clone(&table.own),
            None if name == OWN_TABLE => return Ok(()),
            None => Arc::clone(&self.repertoire.charset),
        };
        if name == OWN_TABLE {
            self.take_charset(own);
            return Ok(());
        }
        if !self.device.has_terminal() {
            return ErrorCode::UNSUPPORTED
                .raise("code that runs for each line cannot change the pattern table");
        }
        let lender = self.charsets.named(name)?;
        // A table lists characters, and a plain byte above 127 is none of them.
        if self.repertoire.form == StringForm::Bytes && !lender.codes.is_ascii() {
            return refuse_table(&lender, &own);
        }
        let changed = Arc::new(Charset {
            patcodes: patcodes_to_lend(&lender, &own)?,
            ..Charset::clone(&own)
        });
        self.take_charset(Arc::clone(&changed));
        let name = lender.name.clone();
        self.device.pattern_table = Some(PatternTable { name, own, changed });
        Ok(())
    }

    /// `charset` has the codes of the process's set, so no string needs to be converted.
    fn take_charset(&mut self, charset: Arc<Charset>) {
        self.repertoire = Repertoire::new(charset);
        self.charsets.switch_to(&self.repertoire);
    }
}
