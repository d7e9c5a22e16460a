//! Random expressions and programs, run by mcharset and by GT.M.

use proptest::test_runner::TestRunner;

use crate::grammar::expand;
use crate::support::Folder;
use crate::{GTM, seeded};

/// Runs the labels `t1`, `t2` and so on, which are added after it, each from the same variables.
///
/// For each it prints the number, what the code writes, any error as in `<M9>`, and after a `|`
/// the variables. Errors that the standard does not name are all `<Z>`, as systems differ in them.
/// The labels from `twice` on are there for the random code to call.
const DRIVER: &str = r#"test use $p:nowrap for k=1:1 quit:$text(@("t"_k))=""  write k,": " do one(k) write !
 quit
one(k) new (k) new $etrap,$estack set $etrap="quit:$estack  trollback:$tlevel  write ""<"",$select($ecode["",M"":$piece($ecode,"","",2),1:""Z""),"">"" set $ecode="""" do state"
 kill ^g set n=2,s="p,q",r="a(1)",p="1.E1N",e="n",f="twice",l="say",a(1,1)=4,a("a")="z",^g(1)=1,^g(2,"a")="v" if 1
 do @("t"_k),state quit
state write " |",$test new v for v="x","y","s","n","a","^g" write:$data(@v)#2 " ",v,"=",@v for  set v=$query(@v) quit:v=""  write " ",v,"=",@v
 quit
twice(v) if 0
 quit v_v
bump(v) set v=$get(v)+1 quit v
put(to,v) set to(9)=$get(v,"none") quit
say write "s"
 write "t" quit
risk(d) new $etrap set $etrap="write ""!"",$quit set $ecode=""""" write 6/d,"ok" quit
retry(d) set $ztrap="write ""!"",$etrap set d=4,$ecode="""""
 write "r",6/d quit
escape(d) new $ztrap set $ztrap="goto escaped" write 6/d quit
escaped write $ecode["M9" set $ecode="" quit
rescue(d) new $ztrap set $ztrap="set $ecode="""" quit -1" quit 6/d
shown(v) new (v) zshow "V":w write $piece(w("V",1)," ;") quit
block(v) if v do  write "after",$test
 . new v set v=1 if 0
 . for v=1:1:2 do  quit:v
 . . write v
 else  write "else"
 quit
"#;

/// Returns the part of the driver's output that belongs to the label with this number.
fn result_of(output: &str, number: usize) -> &str {
    // The first result follows no line feed. If a later one is missing, its run ended early, and
    // all of the output is shown in its place.
    let rest = match output.find(&format!("\n{number}: ")) {
        Some(start) => &output[start..],
        None => output,
    };
    match rest.split_once(&format!("\n{}: ", number + 1)) {
        Some((result, _)) => result.trim(),
        None => rest.trim(),
    }
}

/// Runs lines from `random_line` in GT.M's `mode` and in mcharset's profile of the same name.
fn compare(mode: &str, random_line: impl Fn(&mut TestRunner) -> String) {
    let mut runner = TestRunner::new(seeded(4000));
    let lines: Vec<String> = (0..runner.config().cases)
        .map(|_| random_line(&mut runner))
        .collect();
    let mut routine = DRIVER.to_owned();
    for (line, number) in lines.iter().zip(1..) {
        routine += &format!("t{number} {line}\n quit\n");
    }

    let folder = Folder::new().with("test.m", routine);
    let run_gtm = format!("{GTM} {mode} create && timeout -s KILL 15 {GTM} {mode} mumps -run test");
    let theirs = folder.run(&run_gtm, "").stdout;
    let run_mcharset = format!("timeout 15 mcharset run -p {mode} ^test");
    let ours = folder.run(&run_mcharset, "").exits(0).stdout;
    assert_same_results(
        &lines,
        &String::from_utf8_lossy(&theirs),
        &String::from_utf8_lossy(&ours),
    );
}

fn assert_same_results(lines: &[String], their_output: &str, our_output: &str) {
    let mut differences = Vec::new();
    for (line, number) in lines.iter().zip(1..) {
        let theirs = result_of(their_output, number);
        let ours = result_of(our_output, number);
        if theirs != ours {
            let report = format!("{line}\n  GT.M {theirs:.200}\n  ours {ours:.200}\n");
            differences.push((line.len(), report));
        }
    }

    // Nothing is shrunk, so the shortest lines are the ones to show.
    differences.sort();
    let shown: String = differences
        .iter()
        .take(9)
        .map(|(_, report)| report.as_str())
        .collect();
    assert!(
        differences.is_empty(),
        "{} of {} differ\n{shown}",
        differences.len(),
        lines.len()
    );
}

#[test]
fn arithmetic() {
    compare("M", |runner| {
        format!("write {}", expand(runner, "number", 3))
    });
}

#[test]
fn powers_that_are_fractions() {
    compare("M", |runner| {
        let base = expand(runner, "number", 2);
        format!(
            "set v={base} write $select(v<0:-v,v:v,1:2)**{}",
            expand(runner, "fraction", 0)
        )
    });
}

#[test]
fn expressions() {
    compare("UTF-8", |runner| {
        format!("set v={} write v", expand(runner, "value", 3))
    });
}

#[test]
fn programs() {
    compare("UTF-8", |runner| {
        (0..3)
            .map(|_| expand(runner, "command", 2))
            .collect::<Vec<_>>()
            .join(" ")
    });
}
