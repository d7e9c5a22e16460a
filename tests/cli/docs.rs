//! Runs the `console` examples in the README and the manual.
//!
//! A page's examples share a copy of `docs/samples`. A `toml` or `mumps` block whose first line is
//! a comment with a file's name is written to that file first.

use std::path::Path;

use crate::support::Folder;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Runs the examples of a page, and returns how many commands they have.
fn check_page(page: &Path) -> usize {
    let folder = Folder::new();
    folder
        .run(
            &format!("mkdir docs && cp -r '{ROOT}/docs/samples' docs"),
            "",
        )
        .exits(0);

    let markdown = std::fs::read_to_string(page).unwrap();
    let mut command_count = 0;
    // Fences come in pairs, so every other piece is the inside of a block.
    for block in markdown.split("```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').unwrap();
        if language == "console" {
            command_count += check_console_block(page, &folder, body);
        } else if let Some(name) = file_name(language, body) {
            folder.write(name, body);
        }
    }
    command_count
}

/// Runs each line that starts with `$ `, which must print the lines under it.
/// Returns how many commands there are.
fn check_console_block(page: &Path, folder: &Folder, body: &str) -> usize {
    let mut command_count = 0;
    for example in format!("\n{body}").split("\n$ ").skip(1) {
        let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
        let shown = folder.run(&format!("exec 2>&1; {command}"), "").text();
        assert_eq!(
            shown.replace('\r', "").trim_end(),
            expected.trim_end(),
            "{}: {command}",
            page.display()
        );
        command_count += 1;
    }
    command_count
}

/// Returns the last word of a block's first line, if it names a file in the block's language.
fn file_name<'a>(language: &str, body: &'a str) -> Option<&'a str> {
    let extension = match language {
        "toml" => ".toml",
        "mumps" => ".m",
        _ => return None,
    };
    let last_word = body.lines().next()?.split_whitespace().last();
    last_word.filter(|word| word.ends_with(extension))
}

#[test]
fn the_examples_print_what_they_show() {
    let root = Path::new(ROOT);
    let mut command_count = check_page(&root.join("README.md"));
    for entry in root.join("docs").read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_file() {
            command_count += check_page(&path);
        }
    }
    assert!(command_count > 0);
}
