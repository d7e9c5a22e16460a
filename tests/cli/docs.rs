//! Runs the `console` examples in the README and the manual.
//!
//! A page's examples share a copy of `docs/samples`. A `toml` or `mumps` block whose first line is
//! a comment with a file's name is written to that file first.

use std::path::Path;

use crate::support::Folder;

fn check(page: &Path) -> usize {
    let root = env!("CARGO_MANIFEST_DIR");
    let mut folder = Folder::new();
    folder
        .run(
            &format!("mkdir docs && cp -r '{root}/docs/samples' docs"),
            "",
        )
        .exits(0);
    let mut commands = 0;
    for block in std::fs::read_to_string(page)
        .unwrap()
        .split("```")
        .skip(1)
        .step_by(2)
    {
        let (language, body) = block.split_once('\n').unwrap();
        let file = body
            .lines()
            .next()
            .and_then(|line| line.split_whitespace().last())
            .unwrap_or_default();
        if language == "console" {
            for example in format!("\n{body}").split("\n$ ").skip(1) {
                let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
                let shown = folder.run(&format!("exec 2>&1; {command}"), "").text();
                assert_eq!(
                    shown.replace('\r', "").trim_end(),
                    expected.trim_end(),
                    "{}: {command}",
                    page.display()
                );
                commands += 1;
            }
        } else if [("toml", ".toml"), ("mumps", ".m")]
            .iter()
            .any(|kind| kind.0 == language && file.ends_with(kind.1))
        {
            folder = folder.with(file, body);
        }
    }
    commands
}

#[test]
fn the_examples_print_what_they_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    assert!(
        pages
            .chain([root.join("README.md")])
            .map(|page| check(&page))
            .sum::<usize>()
            > 0
    );
}
