//! The words for remedies, and the spelling of each setting.

use crate::diagnostic::{Remedy, Setting};

/// The option, or the environment variable, by which the user gives `setting`.
pub(super) fn flag(setting: Setting) -> &'static str {
    match setting {
        Setting::From => "-f",
        Setting::LineEncoding => "-E",

        Setting::Invalid => "--invalid",
        Setting::Unmappable => "--unmappable",
        Setting::FromRecords => "--from-records",
        Setting::ToRecords => "--to-records",
        Setting::Map => "--map",
        Setting::Delete => "--delete",
        Setting::Keep => "--keep",

        Setting::SkipGlobal => "--skip-global",
        Setting::NoLists => "--no-lists",
        Setting::Key => "-k",
        Setting::Separator => "-t",
        Setting::Numeric => "-n",
        Setting::IgnoreCase => "-f",
        Setting::IgnoreBlanks => "-b",
        Setting::Reverse => "-r",
        Setting::Locale => "--locale",
        Setting::NumbersFirst => "--numbers-first",
        Setting::ZeroTerminated => "-z",
        Setting::Header => "--header",
        Setting::EmitKeys => "--emit-keys",
        Setting::Expression => "--expr",

        Setting::SpillFolder => "-T",
        Setting::TemporaryFolder => "TMPDIR",
        Setting::MaxDepth => "--max-depth",
        Setting::MaxNesting => "--max-nesting",
        Setting::MaxString => "--max-string",
        Setting::MaxSteps => "--max-steps",
        Setting::MaxArrays => "--max-arrays",
    }
}

/// The `remedies` as `; do this, or do that`, to follow what was found.
pub(super) fn alternatives(remedies: &[Remedy]) -> String {
    if remedies.is_empty() {
        return String::new();
    }
    let worded: Vec<String> = remedies.iter().map(remedy).collect();
    format!("; {}", worded.join(", or "))
}

fn remedy(remedy: &Remedy) -> String {
    match remedy {
        Remedy::LeaveOut(setting) => format!("leave out {}", flag(*setting)),
        Remedy::RaiseLimit(setting) => format!("{} raises the limit", flag(*setting)),
        Remedy::ChooseOtherFolder(setting) => format!("{} names another folder", flag(*setting)),
        Remedy::NameEncoding => {
            "name the input's encoding with -f ('mcharset detect' finds it)".to_owned()
        }
        Remedy::ReadAsWider(wider) => format!("{wider} has this code, so try -f {wider}"),
        Remedy::FallBackTo(encoding) => format!("pass --fallback {encoding} in place of -f"),
        Remedy::Repair => "add --repair to read each word in its own encoding".to_owned(),
        Remedy::AllowInvalid => "pass --invalid skip, replace or escape".to_owned(),
        Remedy::AllowUnmappable => {
            "pass --unmappable translit, replace, skip, escape or xml".to_owned()
        }

        Remedy::Force => "pass --force to replace it all the same".to_owned(),
    }
}
