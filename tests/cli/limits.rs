//! The limits in `docs/limits.md`. Below each one a job succeeds, and past it the job is refused
//! quickly and clearly, even with little memory.

#![cfg(target_os = "linux")]

use crate::support::{Folder, Outcome};

/// Redirects three short lines to a command, and then a line that never ends.
const ENDLESS_LINE: &str = r"< <(printf '^A=1\n^A=2\n^A=3\n'; yes | tr -d '\n')";

/// Runs `line` with 400 MB of memory and 20 seconds of processor time.
fn capped(folder: &Folder, line: &str) -> Outcome {
    folder.run(&format!("ulimit -d 400000 -t 20; {line}"), "")
}

#[test]
fn an_endless_line_is_refused_where_it_must_be_held() {
    let folder = Folder::new();
    for job in [
        "sort",
        "match 1N",
        "translate --repair",
        "translate --expr X",
        "translate --format zwr",
        "check --fallback latin1",
    ] {
        let line = format!("mcharset {job} -j2 {ENDLESS_LINE}");
        capped(&folder, &line)
            .exits(2)
            .says(&["longer than the limit of"]);
    }
}

/// Returns the number of bytes that a message such as `... the limit of 24 MiB` names.
fn stated_limit(message: &str) -> usize {
    let (_, rest) = message
        .split_once("the limit of ")
        .unwrap_or_else(|| panic!("{message}"));
    rest.split_once(" MiB").unwrap().0.parse::<usize>().unwrap() << 20
}

#[test]
fn the_stated_limit_on_a_line_holds_for_its_worst_content() {
    let cap = "ulimit -c 0 -v 500000";
    for (job, start, worst) in [
        ("sort", "", &b"e\xCC\x81"[..]),
        ("sort -S 1M -r -E cp1252", "", b"\x80"),
        ("sort -S 1M -p FRENCH", "", b"\x80"),
        ("sort -u --locale fr", "", b"\x80"),
        ("sort -p FRENCH --emit-keys", "", b"\x80"),
        ("match .E", "", b"\x80"),
        ("match -E cp1252 --contains -o 1E", "", b"\x80"),
        ("match --json .E", "", b"\x01"),
        ("translate --repair", "", "Ã©".as_bytes()),
        ("translate --fallback cp1252", "", b"\x80"),
        (
            "translate -f cp1252 --repair -t ascii --unmappable escape",
            "",
            b"\x80",
        ),
        ("translate -f cp1252 --format zwr", "^A=\"", b"\x01"),
    ] {
        let endless = format!("{cap}; mcharset {job} -j4 {ENDLESS_LINE}");
        let limit = stated_limit(&Folder::new().run(&endless, "").exits(2).stderr);
        let line = |length: usize| {
            [
                start.as_bytes(),
                &worst.repeat(length / worst.len()),
                b"\"\n",
            ]
            .concat()
        };
        // Several such lines, so that each thread would have one if it could.
        let folder = Folder::new()
            .with("below", line(limit - 16).repeat(3))
            .with("past", line(limit + (2 << 20)));
        folder
            .run(&format!("{cap}; mcharset {job} -j4 below >/dev/null"), "")
            .exits(0);
        folder
            .run(&format!("{cap}; mcharset {job} -j4 past >/dev/null"), "")
            .exits(2)
            .says(&["the limit of"]);
    }
}

#[test]
fn threads_stacks_and_buffers_fit_the_memory() {
    let folder = Folder::new().with("R.m", "DEEP do DEEP\n").with(
        "N.m",
        format!(" write {}1{}", "(-".repeat(3000), ")".repeat(3000)),
    );
    folder
        .run("seq 1500000 >f; seq 20000 | tr -d 0-9 >empty", "")
        .exits(0);
    for cap in ["ulimit -c 0 -d 200000", "ulimit -c 0 -v 400000"] {
        let run = |job: &str| folder.run(&format!("{cap}; mcharset {job}"), "");
        run("sort -j64 f | wc -l")
            .prints("1500000\n")
            .says(&["-j 64", "taken as -j"]);
        run("sort -S 8G f | wc -l")
            .prints("1500000\n")
            .says(&["-S asks for more"]);
        run("match -j256 -c --expr 'X#2' f").prints("750000\n");
        run("translate --to-records 32760 empty | wc -c").prints("655200000\n");
        run("eval --max-nesting 100000 1+1")
            .prints("2\n")
            .says(&["--max-nesting is taken as"]);
        run("run --max-nesting 100000 N.m")
            .exits(1)
            .says(&["nested too deeply"]);
        run("run --max-depth 1000000000 DEEP^R")
            .exits(1)
            .says(&["ZLIMIT"]);
    }
}

#[test]
fn memory_that_is_refused_is_a_message_and_replaces_nothing() {
    // No limit counts what M code makes of the lines of one chunk.
    let folder = Folder::new().with("f", "x\n".repeat(1000));
    capped(
        &folder,
        "mcharset translate --expr '$justify(X,1000000)' --in-place f",
    )
    .exits(2)
    .says(&["no more memory"]);
    assert_eq!(folder.names(), ["f"]);
    assert_eq!(folder.read("f"), "x\n".repeat(1000).into_bytes());
}

/// Makes a section of a profile that has the given number of something.
type SectionMaker = fn(usize) -> String;

/// The first of a long run of ideographs, each of which can be a key of its own.
const FIRST_KEY: char = '\u{20000}';

fn weights(count: usize) -> String {
    let mut section = String::from("[collation.weights]\n");
    for (index, key) in (FIRST_KEY..).take(count).enumerate() {
        let weight = if index % 2 == 0 {
            format!("[{index}]")
        } else {
            r#""ab""#.to_owned()
        };
        section += &format!("\"{key}\" = {weight}\n");
    }
    section
}

fn followers(count: usize) -> String {
    let mut section = String::from("[collation.after]\n");
    for (key, follower) in (FIRST_KEY..).zip('\u{60000}'..).take(count) {
        section += &format!("\"{key}\" = [\"{follower}\"]\n");
    }
    section
}

fn ignored_codes(count: usize) -> String {
    // Every other code is left out, so that the codes cannot merge into ranges.
    let codes: String = (0..count)
        .map(|index| format!("{},", 0x10000 + 2 * index))
        .collect();
    format!("[collation]\nignore = [{codes}]")
}

fn contractions(count: usize) -> String {
    let rows: String = (0..count)
        .map(|index| format!("\"a{index}b\" = [1]\n"))
        .collect();
    format!("[collation.weights]\n{rows}")
}

fn expansion(length: usize) -> String {
    format!("[collation.weights]\nx = \"{}\"", "a".repeat(length))
}

fn levels(count: usize) -> String {
    format!("[collation]\nlevels = {count}")
}

#[test]
fn a_collation_has_limits_and_loads_in_linear_time_below_them() {
    let limits: [(SectionMaker, usize); 6] = [
        (weights, 200_000),
        (followers, 200_000),
        (ignored_codes, 200_000),
        (contractions, 1024),
        (expansion, 64),
        (levels, 32),
    ];
    for (section, limit) in limits {
        let profile = |count: usize| format!("format = 1\nname = \"YA\"\n{}\n", section(count));
        let folder = Folder::new()
            .with("below.toml", profile(limit))
            .with("past.toml", profile(limit + 1));
        capped(&folder, "echo a | mcharset sort -p below.toml").prints("a\n");
        capped(&folder, "echo a | mcharset sort -p past.toml")
            .exits(2)
            .says(&[&limit.to_string()]);
    }
}

/// Makes a folder of `count` profiles, in which `0.toml` extends `1.toml`, and so on.
fn chain_of_profiles(count: u32) -> Folder {
    let folder = Folder::new();
    for number in 0..count {
        let parent = number + 1;
        let profile = format!("format = 1\nname = \"Y{number}\"\nextends = \"{parent}.toml\"\n");
        folder.write(&format!("{number}.toml"), profile);
    }
    folder
}

#[test]
fn just_below_each_other_limit_all_is_well() {
    let folder = chain_of_profiles(63)
        .with("63.toml", "format = 1\nname = \"YLAST\"\n")
        .with(
            "large.toml",
            format!(
                "format = 1\nname = \"YA\"\n{}",
                "# a comment\n".repeat(1_398_000)
            ),
        )
        .with("deep", "1(".repeat(100) + "1N" + &")".repeat(100))
        .with("long", "1N".repeat(100_000))
        .with(
            "lists",
            format!("x\n1:00 ZWR\n^A={}1{}\n", "$lb(".repeat(64), ")".repeat(64)),
        )
        .with(
            "R.m",
            "DEEP(n) do:n>1 DEEP(n-1) quit\nLOOP(n) for i=1:1:n\n quit i\n",
        )
        .with(
            "N.m",
            format!(" write {}1{}", "(".repeat(498), ")".repeat(498)),
        );
    for job in [
        "profile check 0.toml",
        "profile check large.toml",
        "match -f deep <<<1",
        "match -vf long <<<1",
        "translate lists",
        "translate --to-records 24000000 <<<1",
        "run -c 'do DEEP^R(9990)'",
        "run N.m",
        "eval '$length($justify(1,1048576))'",
        "run -c 'for i=1:1:150000 set a(i)=$justify(i,1000)'",
        "translate -R . --expr '$$LOOP^R(19999000)' <<<1",
        &format!("run -c 'set a({}1)=1'", "1,".repeat(254)),
    ] {
        capped(&folder, &format!("mcharset {job} >/dev/null"))
            .exits(0)
            .quietly();
    }
}

#[test]
fn a_long_line_below_the_limit_is_taken() {
    let folder = Folder::new().with("f", "Ã© é ".repeat(3_000_000) + "\n");
    for job in [
        "sort",
        "match .E",
        "translate --repair",
        "translate --normalize nfd",
        "translate --fallback latin1",
    ] {
        capped(&folder, &format!("mcharset {job} -j2 f | wc -l")).prints("1\n");
    }
}

#[test]
fn patterns_have_limits() {
    let folder = Folder::new()
        .with("deep", "1(".repeat(101) + "1N" + &")".repeat(101))
        .with("long", "1N".repeat(100_001));
    capped(&folder, "mcharset match -f deep /dev/null")
        .exits(2)
        .says(&["100 "]);
    capped(&folder, "mcharset match -f long /dev/null")
        .exits(2)
        .says(&["100000"]);
    capped(
        &folder,
        "echo 1 | mcharset match '1000000(1000000(1000000N,1A))'",
    )
    .exits(1)
    .quietly();
}

#[test]
fn profiles_have_limits() {
    let folder = chain_of_profiles(70);
    capped(&folder, "mcharset profile check 0.toml")
        .exits(2)
        .says(&["64 ancestors"]);
    capped(
        &folder,
        "ln -s /dev/zero endless.toml; mcharset sort -p ./endless.toml",
    )
    .exits(2)
    .says(&["16 MiB"]);
}

#[test]
fn m_code_has_limits() {
    let routine = r#"DEEP do DEEP
LOOP(x) for  set x=1
TEXT() quit x_$$TEXT
PASS(y) do PASS(x_1)
TRAP() set $etrap="set $ecode="""" quit 1" do FAIL
FAIL write 1/0
KEY() quit a(x_1,$$KEY)
"#;
    let folder = Folder::new()
        .with("R.m", routine)
        .with("N.m", format!(" write {}1", "(".repeat(100_000)));
    for (job, option) in [
        ("run DEEP^R", "--max-depth"),
        ("run N.m", "--max-nesting"),
        ("run -c 'set s=1 for  set s=s_s'", "--max-string"),
        (
            "run -c 'for i=1:1 set a(i)=$justify(i,1000)'",
            "--max-arrays",
        ),
        ("run -c 'set s=1 for  set s=$name(a(s,s))'", "--max-string"),
        ("run -c 'set x=$j(1,999999) write $$TEXT^R'", "--max-arrays"),
        ("run -c 'set x=$j(1,999999) do PASS^R(1)'", "--max-arrays"),
        ("run -c 'set x=$j(1,999999) write $$KEY^R'", "--max-arrays"),
        (
            "run -c 'set x=$j(1,999999) tstart  for  set ^a=x_1'",
            "--max-arrays",
        ),
        ("run -c 'for  new'", "--max-arrays"),
        ("run -c 'for  new $etrap'", "--max-arrays"),
        ("run -c 'for  tstart'", "--max-arrays"),
        ("sort -R . --expr '$$TRAP^R' R.m", "--max-steps"),
        ("translate -R . --expr '$$LOOP^R(X)' R.m", "--max-steps"),
    ] {
        capped(&folder, &format!("mcharset {job}"))
            .exits(1)
            .says(&[option]);
    }
}

#[test]
fn lists_in_an_export_have_a_limit() {
    let folder = Folder::new().with("f", format!("^A={}", "$lb(".repeat(100_000)));
    capped(&folder, "mcharset translate --format zwr f")
        .exits(1)
        .says(&["64 deep"]);
}

#[test]
fn records_subscripts_and_small_files_have_limits() {
    let folder = Folder::new();
    capped(&folder, "mcharset translate --from-records 2000000000")
        .exits(2)
        .says(&["1 GiB"]);
    capped(
        &folder,
        &format!("mcharset run -c 'set a({}1)=1'", "1,".repeat(255)),
    )
    .exits(1)
    .says(&["255"]);
    for job in ["match -f /dev/zero", "run </dev/zero"] {
        capped(&folder, &format!("mcharset {job}"))
            .exits(2)
            .says(&["16 MiB"]);
    }
}
