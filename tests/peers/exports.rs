//! Exports that GT.M writes, converted and sorted, must load into GT.M as the same database.

use proptest::prelude::*;

use crate::support::Folder;
use crate::{GTM, seeded};

/// A string as M code, of any bytes.
fn string() -> impl Strategy<Value = String> {
    let byte = prop_oneof![3 => any::<u8>(), 2 => 0x20..0x7Fu8, 1 => Just(b'"')];
    let length = prop_oneof![30 => 1..12usize, 1 => 200..250usize];
    let codes = length.prop_flat_map(move |length| prop::collection::vec(byte.clone(), length));
    let call = codes.prop_map(|codes| {
        format!(
            "$C({})",
            codes
                .iter()
                .map(u8::to_string)
                .collect::<Vec<_>>()
                .join(",")
        )
    });
    prop_oneof![6 => call, 2 => "-?[1-9][0-9]{0,5}(\\.[0-9]{0,2}[1-9])?", 1 => "\"[0-9.-]{0,3}\""]
}

fn node() -> impl Strategy<Value = String> {
    (
        "(A|AB|%Z|a)",
        prop::collection::vec(string(), 1..3),
        string(),
    )
        .prop_map(|(name, subscripts, value)| {
            format!(" set ^{name}({})={value}\n", subscripts.join(","))
        })
}

/// A folder with `old.zwr`, the extract of a database of `nodes` and of every byte.
fn extracted(nodes: &[String]) -> Folder {
    let every_byte =
        " for i=0:1:255 set ^ALL($C(i))=$C(i),^ALL=$GET(^ALL)_$C(i),^RUN=$GET(^RUN)_$C(1,129)\n";
    let folder = Folder::new().with("FILL.m", format!("FILL\n{}{every_byte}", nodes.concat()));
    folder
        .run(
            &format!("{GTM} M create && {GTM} M mumps -run FILL && {GTM} M mupip extract old.zwr"),
            "",
        )
        .exits(0);
    folder
}

/// Loads `file` into an empty database, and compares the extract of that with `expected`.
fn reload(mode: &str, file: &str, expected: &str) -> String {
    format!(
        "{GTM} M create && {GTM} {mode} mupip load {file} >&2 && rm -f again.zwr && \
         {GTM} {mode} mupip extract again.zwr >&2 && cmp <(tail -n +3 again.zwr) <({expected} | tail -n +3)"
    )
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(4) })]

    #[test]
    fn a_database_goes_to_utf8_and_back(nodes in prop::collection::vec(node(), 1500)) {
        let folder = extracted(&nodes);
        for encoding in ["cp1252", "latin1", "IBM437"] {
            folder.run(&format!("mcharset translate -f {encoding} old.zwr -o new.zwr"), "").exits(0);
            folder.run(&reload("UTF-8", "new.zwr", "mcharset sort new.zwr"), "").prints("");
            folder.run(&format!("mcharset translate -t {encoding} again.zwr -o back.zwr"), "").exits(0);
            folder.run(&reload("M", "back.zwr", "cat old.zwr"), "").prints("");
            folder.run(&format!("mcharset translate -t {encoding} new.zwr | cmp - old.zwr"), "").prints("");
        }
    }

    #[test]
    fn binary_globals_keep_their_bytes_in_utf8_mode(nodes in prop::collection::vec(node(), 1500)) {
        let (folder, skipped) = (extracted(&nodes), "--skip-global A,AB,%Z,a,ALL,RUN");
        folder.run(&format!("mcharset translate -f cp1252 {skipped} old.zwr -o new.zwr"), "").exits(0);
        folder.run(&reload("UTF-8", "new.zwr", "cat new.zwr"), "").prints("");
        folder.run(&format!("mcharset translate -t cp1252 {skipped} again.zwr | cmp - old.zwr -i 60"), "").prints("");
    }

    #[test]
    fn a_shuffled_export_sorts_back(nodes in prop::collection::vec(node(), 1500)) {
        let folder = extracted(&nodes);
        for options in ["-p M", "", "-p M -S 32K"] {
            let shuffled = "(head -2 old.zwr; tail -n +3 old.zwr | shuf --random-source=FILL.m)";
            folder.run(&format!("{shuffled} | mcharset sort {options} | cmp - old.zwr"), "").prints("").quietly();
        }
    }

    #[test]
    fn go_is_written_as_mupip_writes_it(nodes in prop::collection::vec(node(), 1500)) {
        let folder = extracted(&nodes);
        let carriable = r"LC_ALL=C grep -avE '=.*[(,]1[03][,)]' old.zwr >some.zwr";
        folder.run(&format!("{carriable} && {} && {GTM} M mupip extract -format=go theirs.go", reload("M", "some.zwr", "cat some.zwr")), "").exits(0);
        let same = "mcharset translate -f latin1 -t latin1";
        folder.run(&format!("{same} --to-format go some.zwr | tail -n +3 | cmp - <(tail -n +3 theirs.go)"), "").prints("");
        folder.run(&format!("{same} --to-format zwr theirs.go | tail -n +3 | cmp - <(tail -n +3 some.zwr)"), "").prints("");
        folder.run("mcharset translate -f cp1252 theirs.go -o new.go", "").exits(0);
        folder.run(&reload("UTF-8", "new.go", "mcharset translate -f cp1252 some.zwr | mcharset sort"), "").prints("");
    }
}

#[test]
fn a_routine_archive_is_restored_in_utf8_mode() {
    let folder = Folder::new().with(
        "GREET.m",
        b"GREET ; caf\xE9\n\n write $length(\"Zo\xEB\"),!\n",
    );
    folder
        .run(
            &format!("{GTM} M mumps -run %RO"),
            "GREET\n\nold.ro\nlabel\n\n",
        )
        .exits(0);
    folder
        .run(
            "rm GREET.m && mcharset translate -f latin1 old.ro -o new.ro",
            "",
        )
        .prints("")
        .quietly();
    folder
        .run(&format!("{GTM} UTF-8 mumps -run %RI"), "N\nnew.ro\n./\n")
        .exits(0);
    folder
        .run(&format!("{GTM} UTF-8 mumps -run GREET"), "")
        .prints("3\n");
}

/// The guide's `sh` blocks are for the old system and for the new, as their first lines say.
#[test]
fn the_migration_guide_moves_a_database() {
    let root = env!("CARGO_MANIFEST_DIR");
    let folder = Folder::new();
    folder
        .run(
            &format!("{GTM} M create && {GTM} M mupip load '{root}/docs/samples/clinic.zwr'"),
            "",
        )
        .exits(0);
    let guide = std::fs::read_to_string(format!("{root}/docs/migration.md")).unwrap();
    let blocks: Vec<&str> = guide
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix("sh\n"))
        .collect();
    for block in &blocks {
        let is_new = block.starts_with("# On the new system");
        let (mode, fresh) = if is_new {
            ("UTF-8", format!("{GTM} M create"))
        } else {
            ("M", String::new())
        };
        folder
            .run(
                &format!("set -e; mupip() {{ {GTM} {mode} mupip \"$@\"; }}\n{fresh}\n{block}"),
                "",
            )
            .exits(0);
    }
    let read = r#"write ^PAT(3,0),!,$zlength(^SCAN(1))"#;
    folder
        .run(&format!("{GTM} UTF-8 mumps -run %XCMD '{read}'"), "")
        .prints("O’BRIEN,SEÁN^555-0102\n6\n");
}
