//! Past a limit of `docs/limits.md` comes a quick, clear refusal, even with little memory.

#![cfg(target_os = "linux")]

use crate::support::{Folder, Run};

/// Runs `line` with 400 MB of memory and 20 seconds of processor time.
fn capped(folder: &Folder, line: &str) -> Run {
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
        let line = format!("mcharset {job} -j2 < <(printf '^A=1\\n^A=2\\n^A=3\\n'; yes | tr -d '\\n')");
        capped(&folder, &line).exits(2).says(&["longer than the limit of 97 MiB"]);
    }
}

#[test]
fn a_long_line_below_the_limit_is_taken() {
    let folder = Folder::new().with("f", "Ã© é ".repeat(3_000_000) + "\n");
    for job in ["sort", "match .E", "translate --repair", "translate --normalize nfd", "translate --fallback latin1"] {
        capped(&folder, &format!("mcharset {job} -j2 f | wc -l")).prints("1\n");
    }
}

#[test]
fn patterns_have_limits() {
    let folder =
        Folder::new().with("deep", "1(".repeat(101) + "1N" + &")".repeat(101)).with("long", "1N".repeat(100_001));
    capped(&folder, "mcharset match -f deep /dev/null").exits(2).says(&["100 "]);
    capped(&folder, "mcharset match -f long /dev/null").exits(2).says(&["100000"]);
    capped(&folder, "echo 1 | mcharset match '1000000(1000000(1000000N,1A))'").exits(1).quietly();
}

#[test]
fn profiles_have_limits() {
    let profile = |number: u32| format!("format = 1\nname = \"Y{number}\"\nextends = \"{}.toml\"\n", number + 1);
    let folder = (0..70).fold(Folder::new(), |folder, number| folder.with(&format!("{number}.toml"), profile(number)));
    capped(&folder, "mcharset profile check 0.toml").exits(2).says(&["64 ancestors"]);
    capped(&folder, "ln -s /dev/zero endless.toml; mcharset sort -p ./endless.toml").exits(2).says(&["16 MiB"]);
}

#[test]
fn m_code_has_limits() {
    let folder = Folder::new()
        .with(
            "R.m",
            "DEEP do DEEP\nLOOP(x) for  set x=1\nTEXT() quit x_$$TEXT\nPASS(y) do PASS(x_1)\nTRAP() set $etrap=\"set $ecode=\"\"\"\" quit 1\" do FAIL\nFAIL write 1/0\nKEY() quit a(x_1,$$KEY)\n",
        )
        .with("N.m", format!(" write {}1", "(".repeat(100_000)));
    for (job, option) in [
        ("run DEEP^R", "--max-depth"),
        ("run N.m", "--max-nesting"),
        ("run -c 'set s=1 for  set s=s_s'", "--max-string"),
        ("run -c 'for i=1:1 set a(i)=$justify(i,1000)'", "--max-arrays"),
        ("run -c 'set s=1 for  set s=$name(a(s,s))'", "--max-string"),
        ("run -c 'set x=$j(1,999999) write $$TEXT^R'", "--max-arrays"),
        ("run -c 'set x=$j(1,999999) do PASS^R(1)'", "--max-arrays"),
        ("run -c 'set x=$j(1,999999) write $$KEY^R'", "--max-arrays"),
        ("run -c 'set x=$j(1,999999) tstart  for  set ^a=x_1'", "--max-arrays"),
        ("run -c 'for  new'", "--max-arrays"),
        ("run -c 'for  new $etrap'", "--max-arrays"),
        ("run -c 'for  tstart'", "--max-arrays"),
        ("sort -R . --expr '$$TRAP^R' R.m", "--max-steps"),
        ("translate -R . --expr '$$LOOP^R(X)' R.m", "--max-steps"),
    ] {
        capped(&folder, &format!("mcharset {job}")).exits(1).says(&[option]);
    }
}

#[test]
fn lists_in_an_export_have_a_limit() {
    let folder = Folder::new().with("f", format!("^A={}", "$lb(".repeat(100_000)));
    capped(&folder, "mcharset translate --format zwr f").exits(1).says(&["64 deep"]);
}

#[test]
fn records_subscripts_and_small_files_have_limits() {
    let folder = Folder::new();
    capped(&folder, "mcharset translate --from-records 2000000000").exits(2).says(&["1 GiB"]);
    capped(&folder, &format!("mcharset run -c 'set a({}1)=1'", "1,".repeat(255))).exits(1).says(&["255"]);
    for job in ["match -f /dev/zero", "run </dev/zero"] {
        capped(&folder, &format!("mcharset {job}")).exits(2).says(&["16 MiB"]);
    }
}
