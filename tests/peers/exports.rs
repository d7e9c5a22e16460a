//! Exports that GT.M writes, converted and sorted, must load into GT.M as the same database.

use proptest::prelude::*;

use crate::support::Folder;
use crate::{GTM, seeded};

/// Makes M code for a string of any bytes, a number, or a string that resembles a number.
fn string() -> impl Strategy<Value = String> {
    let byte = prop_oneof![3 => any::<u8>(), 2 => 0x20..0x7Fu8, 1 => Just(b'"')];
    let length = prop_oneof![30 => 1..12usize, 1 => 200..250usize];
    let codes = length.prop_flat_map(move |length| prop::collection::vec(byte.clone(), length));
    let call = codes.prop_map(|codes| {
        let codes: Vec<String> = codes.iter().map(u8::to_string).collect();
        format!("$C({})", codes.join(","))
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

/// Makes a folder with `old.zwr`, the extract of a database that holds `nodes` and every byte.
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

/// Asserts that `line` succeeds and prints nothing, as `cmp` does when its inputs are the same.
#[track_caller]
fn assert_same(folder: &Folder, line: &str) {
    folder.run(line, "").prints("");
}

/// Loads `file` into an empty database in `mode`, and extracts that as `again.zwr`.
/// Its nodes must be those of the export that the command `expected` prints.
#[track_caller]
fn assert_reloads(folder: &Folder, mode: &str, file: &str, expected: &str) {
    let line = format!(
        "{GTM} M create && {GTM} {mode} mupip load {file} >&2 && rm -f again.zwr \
         && {GTM} {mode} mupip extract again.zwr >&2 \
         && cmp <(tail -n +3 again.zwr) <({expected} | tail -n +3)"
    );
    assert_same(folder, &line);
}

#[track_caller]
fn translate(folder: &Folder, arguments: &str) {
    folder
        .run(&format!("mcharset translate {arguments}"), "")
        .exits(0);
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(4) })]

    #[test]
    fn a_database_goes_to_utf8_and_back(nodes in prop::collection::vec(node(), 1500)) {
        let folder = extracted(&nodes);
        for encoding in ["cp1252", "latin1", "IBM437"] {
            translate(&folder, &format!("-f {encoding} old.zwr -o new.zwr"));
            assert_reloads(&folder, "UTF-8", "new.zwr", "mcharset sort new.zwr");

            translate(&folder, &format!("-t {encoding} again.zwr -o back.zwr"));
            assert_reloads(&folder, "M", "back.zwr", "cat old.zwr");

            let straight_back = format!("mcharset translate -t {encoding} new.zwr");
            assert_same(&folder, &format!("{straight_back} | cmp - old.zwr"));
        }
    }

    #[test]
    fn binary_globals_keep_their_bytes_in_utf8_mode(nodes in prop::collection::vec(node(), 1500)) {
        let folder = extracted(&nodes);
        let skip_all = "--skip-global A,AB,%Z,a,ALL,RUN";
        translate(&folder, &format!("-f cp1252 {skip_all} old.zwr -o new.zwr"));
        assert_reloads(&folder, "UTF-8", "new.zwr", "cat new.zwr");

        // The first bytes are skipped because the header has the time of each extract.
        let back = format!("mcharset translate -t cp1252 {skip_all} again.zwr");
        assert_same(&folder, &format!("{back} | cmp - old.zwr -i 60"));
    }

    #[test]
    fn a_shuffled_export_sorts_back(nodes in prop::collection::vec(node(), 1500)) {
        let folder = extracted(&nodes);
        let shuffled = "(head -2 old.zwr; tail -n +3 old.zwr | shuf --random-source=FILL.m)";
        for options in ["-p M", "", "-p M -S 32K"] {
            let line = format!("{shuffled} | mcharset sort {options} | cmp - old.zwr");
            folder.run(&line, "").prints("").quietly();
        }
    }

    #[test]
    fn go_is_written_as_mupip_writes_it(nodes in prop::collection::vec(node(), 1500)) {
        let folder = extracted(&nodes);

        // GO cannot hold a value with a line feed or a carriage return, so those nodes are dropped.
        folder.run(r"LC_ALL=C grep -avE '=.*[(,]1[03][,)]' old.zwr >some.zwr", "").exits(0);
        assert_reloads(&folder, "M", "some.zwr", "cat some.zwr");
        folder.run(&format!("{GTM} M mupip extract -format=go theirs.go"), "").exits(0);

        for (format, input, expected) in [
            ("go", "some.zwr", "theirs.go"),
            ("zwr", "theirs.go", "some.zwr"),
        ] {
            let ours = format!("mcharset translate -f latin1 -t latin1 --to-format {format}");
            let line = format!("{ours} {input} | tail -n +3 | cmp - <(tail -n +3 {expected})");
            assert_same(&folder, &line);
        }

        translate(&folder, "-f cp1252 theirs.go -o new.go");
        let expected = "mcharset translate -f cp1252 some.zwr | mcharset sort";
        assert_reloads(&folder, "UTF-8", "new.go", expected);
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
        let is_new_system = block.starts_with("# On the new system");
        let mode = if is_new_system { "UTF-8" } else { "M" };
        if is_new_system {
            folder.run(&format!("{GTM} M create"), "").exits(0);
        }
        let script = format!("set -e; mupip() {{ {GTM} {mode} mupip \"$@\"; }}\n{block}");
        folder.run(&script, "").exits(0);
    }
    let read = r#"write ^PAT(3,0),!,$zlength(^SCAN(1))"#;
    folder
        .run(&format!("{GTM} UTF-8 mumps -run %XCMD '{read}'"), "")
        .prints("O’BRIEN,SEÁN^555-0102\n6\n");
}
