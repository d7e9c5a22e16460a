//! The manual pages under mandoc, and the completions in the shells that load them.

use crate::support::{Folder, run};

/// What is typed before the tab key, and what that then becomes.
const COMPLETIONS: &[(&str, &str)] = &[
    ("mcharset tra", "translate"),
    ("mcharset translate --unm", "--unmappable"),
    ("mcharset translate --unmappable tr", "translit"),
    ("mcharset profile ta", "table"),
    ("mcharset sort --emit", "--emit-keys"),
    ("mcharset match 1N pati", "patients.txt"),
];

/// A zsh script that starts the shell `$1` on a terminal, and has it load the completions with
/// `$2`. It then types `$3` and a tab, and prints the words of the completed line.
///
/// The terminal echoes what is typed, so `rea''dy` is split to match only once it has been run.
const TYPIST: &str = r#"
zmodload zsh/zpty
zpty shell "$1"
zpty -w shell "$2; mcharset() { echo \"words: \$* :end\"; exit; }; echo rea''dy"
zpty -r shell seen '*ready*'
zpty -w shell "$3"$'\t'
zpty -r shell seen '*words: * :end*'
print -r -- "${${seen##*words: }%% :end*}"
"#;

fn assert_completes(shell: &str, loading: &str) {
    let folder = Folder::new()
        .with("typist", TYPIST)
        .with("patients.txt", "");
    for (typed, word) in COMPLETIONS {
        let words = folder.run(
            &format!("HOME=$PWD TERM=dumb zsh -f typist '{shell}' '{loading}' '{typed}'"),
            "",
        );
        let words = words.exits(0).text();
        assert_eq!(
            words.trim_end().trim_end_matches('=').rsplit(' ').next(),
            Some(*word),
            "{shell}: {typed}"
        );
    }
}

#[test]
fn mandoc_finds_no_fault() {
    run("mcharset man pages && mandoc -T lint pages/*.1", "")
        .prints("")
        .quietly();
}

#[test]
fn bash_completes() {
    assert_completes("bash --norc -i", "source <(mcharset completions bash)");
}

#[test]
fn zsh_completes() {
    assert_completes(
        "zsh -f -i",
        "mcharset completions zsh >_mcharset; \
         fpath=($PWD $fpath); autoload compinit; compinit -u -D",
    );
}
