//! Every edit to single characters, composed into one pass: delete, keep, map, case, and
//! then a profile's conversion table.

use super::{Case, TranslateOptions};
use crate::charset::{Replacements, TypedSet};
use crate::diagnostic::{Concern, Error, OptionProblem, Result, Setting, Warning};
use crate::encoding::kernel::{self, ByteMap, Memo, MemoEntry, Recoding};
use crate::encoding::{Buffer, Encoding, Kernel, NEL, utf8};
use crate::stream::Reporter;

/// What the profiles add to the edits.
#[derive(Default)]
pub(super) struct ProfileTables {
    /// Where changing case differs from Unicode's.
    pub(super) case: Replacements,
    pub(super) conversion: Replacements,
}

/// The plain statement of the edits. The faster forms are tabulated from it.
struct Rules {
    delete: Vec<TypedSet>,
    keep: Vec<TypedSet>,
    keeps_nel: bool,
    map: Vec<(TypedSet, TypedSet)>,
    case: Option<Case>,
    tables: ProfileTables,
    to: Encoding,
}

enum Method {
    /// ASCII stays ASCII, and everything else is either all kept or all deleted.
    Bytes {
        map: Box<ByteMap>,
        keeps_the_rest: bool,
    },
    Characters(Box<Recoding>, Memo),
}

pub(super) struct CharMap {
    rules: Rules,
    method: Method,
}

impl Rules {
    fn deletes(&self, character: char) -> bool {
        let is_in = |sets: &[TypedSet]| sets.iter().any(|set| set.has(character));
        let is_line_end = matches!(character, '\n' | '\r') || character == NEL && self.keeps_nel;
        is_in(&self.delete) || !(self.keep.is_empty() || is_line_end || is_in(&self.keep))
    }

    /// Appends what `character` becomes.
    fn apply(&self, character: char, output: &mut Buffer) {
        if self.deletes(character) {
            return;
        }
        let partner = self
            .map
            .iter()
            .find_map(|(old, new)| Some(new.get(old.position(character)?)));
        let Some(mapped) = partner.unwrap_or(Some(character)) else {
            return;
        };
        let cased = self
            .case
            .map(|case| match (self.tables.case.get(&mapped), case) {
                (Some(cased), _) => cased.clone(),
                (None, Case::Upper) => mapped.to_uppercase().collect(),
                (None, Case::Lower) => mapped.to_lowercase().collect(),
            });
        let mut convert = |character: char| match self.tables.conversion.get(&character) {
            Some(text) => output.push(text.as_bytes()),
            None => output.push_character(character),
        };
        // Latin-1 has ÿ and µ but not their capitals, and changing case should not fail on them.
        let is_writable = |character: char| {
            self.to.has(character) || self.tables.conversion.contains_key(&character)
        };
        match cased.filter(|cased| cased.chars().all(is_writable) || !is_writable(mapped)) {
            Some(cased) => cased.chars().for_each(convert),
            None => convert(mapped),
        }
    }

    /// A concern for each map that has nothing to do, as earlier edits take all of its characters.
    fn shadowed_maps(&self) -> Vec<Concern> {
        let mut concerns = Vec::new();
        for (index, (old, _)) in self.map.iter().enumerate() {
            let is_taken = |character: char| {
                self.deletes(character)
                    || self.map[..index]
                        .iter()
                        .any(|(earlier, _)| earlier.has(character))
            };
            if let Some(character) = old.get(0)
                && old.characters().all(is_taken)
            {
                concerns.push(Concern::MapIsShadowed { character });
            }
        }
        concerns
    }

    fn image(&self, character: char) -> Vec<u8> {
        let mut image = Buffer::default();
        self.apply(character, &mut image);
        image.to_vec()
    }

    fn fastest_method(&self) -> Method {
        let ascii: Vec<Vec<u8>> = ('\0'..='\x7F')
            .map(|character| self.image(character))
            .collect();
        let mut sets = self
            .delete
            .iter()
            .chain(&self.keep)
            .chain(self.map.iter().map(|(old, _)| old));
        let keeps_the_rest = self.keep.is_empty();
        let treats_the_rest_alike = sets.all(TypedSet::is_ascii)
            && self.tables.conversion.keys().all(char::is_ascii)
            && if keeps_the_rest {
                self.case.is_none()
            } else {
                !self.keeps_nel
            };
        if treats_the_rest_alike && ascii.iter().all(|image| image.len() <= 1) {
            let image = |byte: u8| {
                ascii
                    .get(usize::from(byte))
                    .cloned()
                    .unwrap_or_else(|| vec![byte; keeps_the_rest.into()])
            };
            return Method::Bytes {
                map: Box::new(ByteMap::new(|byte| Some(image(byte)))),
                keeps_the_rest,
            };
        }
        let single = |byte: u8| {
            if let [image] = ascii[usize::from(byte)][..] {
                Some(image)
            } else {
                None
            }
        };
        Method::Characters(Box::new(Recoding::of_utf8(single)), Memo::default())
    }
}

fn parse_set(setting: Setting, written: &str) -> Result<TypedSet> {
    TypedSet::parse(written).map_err(|problem| {
        Error::usage(OptionProblem::BadSet {
            setting,
            written: written.to_owned(),
            problem,
        })
    })
}

/// A concern for each set that has what tr would read as a repeat or an equivalence class.
fn repeats_and_classes_of_tr(options: &TranslateOptions) -> Vec<Concern> {
    let maps = options
        .map
        .iter()
        .flat_map(|(old, new)| [old, new])
        .map(|set| (Setting::Map, set));
    let deleted = options.delete.iter().map(|set| (Setting::Delete, set));
    let kept = options.keep.iter().map(|set| (Setting::Keep, set));
    let concern = |(setting, written): (Setting, &String)| {
        Some(Concern::TrSyntaxInSet {
            setting,
            piece: TypedSet::syntax_of_tr(written)?.to_owned(),
        })
    };
    maps.chain(deleted)
        .chain(kept)
        .filter_map(concern)
        .collect()
}

impl CharMap {
    /// The most that a character's UTF-8 grows by in a kernel.
    const GROWTH: usize = 3;

    /// Nothing if the options ask for no edit. `keeps_nel` says whether NEL is a line end.
    pub(super) fn new(
        options: &TranslateOptions,
        keeps_nel: bool,
        tables: ProfileTables,
        to: &Encoding,
        reporter: &Reporter,
    ) -> Result<Option<Self>> {
        let sets = |setting: Setting, written: &[String]| {
            written
                .iter()
                .map(|set| parse_set(setting, set))
                .collect::<Result<Vec<_>>>()
        };
        let pairs = options
            .map
            .iter()
            .map(|(old, new)| Ok((parse_set(Setting::Map, old)?, parse_set(Setting::Map, new)?)));
        let rules = Rules {
            delete: sets(Setting::Delete, &options.delete)?,
            keep: sets(Setting::Keep, &options.keep)?,
            keeps_nel,
            map: pairs.collect::<Result<_>>()?,
            case: options.case,
            tables,
            to: to.clone(),
        };
        for concern in repeats_and_classes_of_tr(options)
            .into_iter()
            .chain(rules.shadowed_maps())
        {
            reporter.warn(Warning::new(concern));
        }
        let has_sets = !(rules.delete.is_empty() && rules.keep.is_empty() && rules.map.is_empty());
        let is_idle = !has_sets && rules.case.is_none() && rules.tables.conversion.is_empty();
        Ok((!is_idle).then(|| Self {
            method: rules.fastest_method(),
            rules,
        }))
    }

    /// Appends the edited `text`, and returns how many characters were deleted.
    pub(super) fn apply(&self, kernel: Kernel, text: &[u8], output: &mut Buffer) -> usize {
        if let (
            Method::Bytes {
                map,
                keeps_the_rest,
            },
            false,
        ) = (&self.method, kernel.is_plain())
        {
            let written = map.apply(kernel, text, output).unwrap_or_default();
            return if *keeps_the_rest {
                text.len()
            } else {
                utf8::count_characters(text)
            } - written;
        }
        let (mut by_kernel, mut by_rules) = (0, 0);
        let fast = |text: &[u8], room: &mut [u8]| {
            let Method::Characters(recoding, memo) = &self.method else {
                return kernel::Converted::NOTHING;
            };
            let entry = |character: char| {
                MemoEntry::new(character.len_utf8(), &self.rules.image(character))
            };
            let moved = kernel.recode(
                recoding,
                memo,
                &|key| MemoEntry::of_code_point(key, entry),
                text,
                room,
            );
            by_kernel += moved.dropped;
            moved
        };
        kernel::alternate(text, output, Self::GROWTH, fast, |text, output| {
            let ((character, length), before) = (utf8::first(text), output.len());
            self.rules.apply(character, output);
            by_rules += usize::from(output.len() == before);
            Some(length)
        });
        by_kernel + by_rules
    }
}
