//! glibc's encoding names and aliases.

use std::collections::BTreeMap;
use std::{fs, process::Command};

/// What glibc converts without a module, so that its module lists leave them out.
const BUILT_IN: &[&str] = &[
    "ASCII ANSI_X3.4-1968 ANSI_X3.4 ANSI_X3.4-1986 ISO-IR-6 ISO_646.IRV:1991 ISO646-US US-ASCII US IBM367 CP367 \
     CSASCII OSF00010020",
    "UTF-8 ISO-IR-193 OSF05010001 ISO-10646/UTF8",
    "UCS-2 UCS-2LE UNICODELITTLE ISO-10646/UCS2 OSF00010100 OSF00010101 OSF00010102",
    "UCS-2BE UNICODEBIG",
    "UCS-4 UCS-4BE CSUCS4 ISO-10646 ISO-10646/UCS4 10646-1:1993 10646-1:1993/UCS4 OSF00010104 OSF00010105 OSF00010106",
    "UCS-4LE WCHAR_T",
];

/// Aliases that are better known than glibc's own name for the encoding.
const PREFERRED: &[&str] = &["SHIFT_JIS", "GB2312", "CP949"];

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

/// Each encoding's names, the main one first. Names that differ only in `-` and `_` count once.
pub fn read() -> Vec<Vec<String>> {
    let mut by_module: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for line in module_lists().lines() {
        let (module, alias) = match line
            .split_whitespace()
            .map(|word| word.trim_end_matches('/'))
            .collect::<Vec<_>>()[..]
        {
            ["alias", alias, module] => (module, alias),
            ["module", module, "INTERNAL", ..] => (module, module),
            _ => continue,
        };
        by_module
            .entry(module.to_uppercase())
            .or_insert_with(|| vec![module.to_uppercase()])
            .push(alias.to_uppercase());
    }
    let built_in = BUILT_IN
        .iter()
        .map(|names| names.split_whitespace().map(String::from).collect());
    let mut encodings: Vec<Vec<String>> = built_in.chain(by_module.into_values()).collect();
    let mut owners: BTreeMap<String, usize> = BTreeMap::new();
    for (index, names) in encodings.iter_mut().enumerate() {
        names.sort_by_key(|name| !PREFERRED.contains(&name.as_str()));
        names.retain(|name| {
            let owner = owners.insert(name.replace(['-', '_'], ""), index);
            assert!(
                owner.is_none_or(|owner| owner == index),
                "{name} is ambiguous"
            );
            owner.is_none()
        });
    }
    encodings.sort();
    encodings
}
