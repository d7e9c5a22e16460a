//! Reads glibc's encoding names and aliases from its lists of conversion modules.

use std::collections::BTreeMap;
use std::{fs, process::Command};

/// The names of the encodings that glibc converts without a module, and so does not list.
const BUILT_IN: &[&str] = &[
    "ASCII ANSI_X3.4-1968 ANSI_X3.4 ANSI_X3.4-1986 ISO-IR-6 ISO_646.IRV:1991 ISO646-US \
     US-ASCII US IBM367 CP367 CSASCII OSF00010020",
    "UTF-8 ISO-IR-193 OSF05010001 ISO-10646/UTF8",
    "UCS-2 UCS-2LE UNICODELITTLE ISO-10646/UCS2 OSF00010100 OSF00010101 OSF00010102",
    "UCS-2BE UNICODEBIG",
    "UCS-4 UCS-4BE CSUCS4 ISO-10646 ISO-10646/UCS4 10646-1:1993 10646-1:1993/UCS4 \
     OSF00010104 OSF00010105 OSF00010106",
    "UCS-4LE WCHAR_T",
];

/// Aliases that are better known than glibc's own name for the encoding.
const PREFERRED: &[&str] = &["SHIFT_JIS", "GB2312", "CP949"];

/// Returns the text of every `gconv-modules` file.
fn module_lists() -> String {
    let found = Command::new("find")
        .args([
            "/usr/lib",
            "/usr/lib64",
            "-name",
            "gconv-modules*",
            "-type",
            "f",
        ])
        .output();
    let paths = String::from_utf8(found.expect("find ran").stdout).expect("the paths are UTF-8");
    paths
        .lines()
        .filter_map(|path| fs::read_to_string(path).ok())
        .collect()
}

/// Returns the names of each encoding that has a module, with glibc's own name first.
fn names_with_modules() -> Vec<Vec<String>> {
    let mut by_module: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for line in module_lists().to_uppercase().lines() {
        // The lines that matter look like `ALIAS L1// ISO-8859-1//` and
        // `MODULE ISO-8859-1// INTERNAL ISO8859-1 1`.
        let words: Vec<&str> = line
            .split_whitespace()
            .map(|word| word.trim_end_matches('/'))
            .collect();
        let (["ALIAS", _, module] | ["MODULE", module, "INTERNAL", ..]) = words[..] else {
            continue;
        };
        let names = by_module
            .entry(module.to_owned())
            .or_insert_with(|| vec![module.to_owned()]);
        if let ["ALIAS", alias, _] = words[..] {
            names.push(alias.to_owned());
        }
    }
    by_module.into_values().collect()
}

/// Returns each encoding's names, with the main one first.
pub fn read() -> Vec<Vec<String>> {
    let mut encodings: Vec<Vec<String>> = BUILT_IN
        .iter()
        .map(|names| names.split_whitespace().map(String::from).collect())
        .collect();
    encodings.extend(names_with_modules());

    // The library ignores `-` and `_`, so names that differ only in those count once, and must
    // not belong to different encodings.
    let mut owners: BTreeMap<String, usize> = BTreeMap::new();
    for (index, names) in encodings.iter_mut().enumerate() {
        names.sort_by_key(|name| !PREFERRED.contains(&name.as_str()));
        names.retain(|name| {
            let earlier_owner = owners.insert(name.replace(['-', '_'], ""), index);
            assert!(
                earlier_owner.is_none_or(|owner| owner == index),
                "{name} is ambiguous"
            );
            earlier_owner.is_none()
        });
    }
    encodings.sort();
    encodings
}
