//! Random expressions and programs, run by mcharset and by GT.M.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::Folder;
use crate::{GTM, seeded};

/// Each `~KIND~` in a template is replaced by one of that kind's templates. Those that hold no
/// other come first, and are the only ones used at the greatest depth.
const GRAMMAR: &[(&str, &[&str])] = &[
    ("int", &["0", "1", "2", "3", "-1", "5", "2.7", "\"2x\""]),
    (
        "number",
        &[
            "0",
            "1",
            "-3",
            "7",
            "10",
            ".5",
            "-.25",
            "3.14159",
            "1000000",
            "999999.999",
            "123456789012",
            "1E15",
            "1E-5",
            "999999999999999999",
            ".333333333333333333",
            "12345678.9012345678",
            "7E25",
            "\"12abc\"",
            "\"-.50\"",
            "\"1E3\"",
            "n",
            "(~number~~arithmetic~~number~)",
            "(~number~~arithmetic~~number~~arithmetic~~number~)",
            "-~number~",
            "(~number~**(~int~\\1))",
        ],
    ),
    (
        "fraction",
        &[".5", "-.5", "1.5", ".3", "(1/3)", "(-2/7)", "2.25"],
    ),
    ("arithmetic", &["+", "-", "*", "/", "\\", "#"]),
    (
        "relation",
        &[
            "=", "<", ">", "[", "]", "]]", "&", "!", "'=", "'<", "'>", "'[", "']", "']]", "'&",
            "'!", "_", "_",
        ],
    ),
    (
        "delimiter",
        &["\",\"", "\"a\"", "\"ab\"", "\"\"", "\"é\"", "1"],
    ),
    (
        "subscript",
        &["1", "2", "-1.5", "\"a\"", "\"01\"", "\"2\"", "n"],
    ),
    (
        "variable",
        &[
            "x",
            "y",
            "a",
            "^g",
            "a(~subscript~)",
            "a(~subscript~,~subscript~)",
            "^g(~subscript~)",
            "^g(~subscript~,~subscript~)",
            "^(~subscript~)",
            "@r",
            "@r@(~subscript~)",
        ],
    ),
    (
        "element",
        &[
            "a(\"\")",
            "^g(\"\")",
            "a(~subscript~)",
            "^g(~subscript~)",
            "a(~subscript~,~subscript~)",
            "@r@(\"\")",
        ],
    ),
    (
        "value",
        &[
            "\"\"",
            "\"a,b,,c\"",
            "\"abab\"",
            "\"été, 1\"",
            "\"say \"\"hi\"\"\"",
            "\"007\"",
            "12",
            "s",
            "$test",
            "$quit",
            "$tlevel",
            "~number~",
            "~number~",
            "(~value~~relation~~value~)",
            "(~value~~relation~~value~~relation~~value~)",
            "'~value~",
            "+~value~",
            "(~value~?.A1P.E)",
            "(~value~'?1.N)",
            "(~value~?@p)",
            "@e",
            "$$twice(~value~)",
            "$$bump(.n)",
            "$$@f(~value~)",
            "$ascii(~value~)",
            "$a(~value~,~int~)",
            "$char(65,~int~+40)",
            "$data(~variable~)",
            "$get(~variable~)",
            "$g(~variable~,~value~)",
            "$extract(~value~)",
            "$e(~value~,~int~)",
            "$e(~value~,~int~,~int~)",
            "$find(~value~,~delimiter~)",
            "$f(~value~,~delimiter~,~int~)",
            "$fnumber(~number~,\",\")",
            "$fn(~number~,\"P,\",2)",
            "$fn(~number~,\"T+\",0)",
            "$fn(~number~,\"-\",3)",
            "$justify(~value~,~int~+4)",
            "$j(~number~,8,2)",
            "$length(~value~)",
            "$l(~value~,~delimiter~)",
            "$name(~variable~)",
            "$na(~variable~,1)",
            "$order(~element~)",
            "$o(~element~,-1)",
            "$next(a(~subscript~))",
            "$query(~variable~)",
            "$piece(~value~,~delimiter~)",
            "$p(~value~,~delimiter~,~int~)",
            "$p(~value~,~delimiter~,~int~,~int~)",
            "$qlength($na(~variable~))",
            "$qsubscript($na(~variable~),~int~)",
            "$random(1)",
            "$reverse(~value~)",
            "$select(~value~:~value~,n>2:~value~)",
            "$text(twice+(~int~+1))",
            "$translate(~value~,~value~)",
            "$tr(~value~,\"abé\",~value~)",
            "$increment(~variable~,~int~)",
            "$zconvert(~value~,\"U\")",
            "$zwrite(~value~_$c(9))",
            "$zlength(~value~)",
            "$zfind(~value~,~delimiter~,~int~)",
            "$zprevious(~element~)",
            "$zdate(~int~*9999_\",\"_(n*21000),\"DAY DD-MON-YEAR 12:60:SS AM, YY.MM 24\")",
            "$zascii(~value~,~int~)",
        ],
    ),
    (
        "command",
        &[
            "kill x",
            "kill (r,s,n,p,e,f,a)",
            "new x",
            "new (r,s,n,p,e,f)",
            "else ",
            "if ",
            "lock +a:0",
            "do say",
            "hang 0",
            "use $principal",
            "write ?9,$x",
            "set ~variable~=~value~",
            "set ~variable~=~value~",
            "set (~variable~,~variable~)=~value~",
            "set:~value~ ~variable~=~value~",
            "set s=s_~value~",
            "set $piece(~variable~,~delimiter~,~int~)=~value~",
            "set $p(s,\",\",~int~,~int~)=~value~",
            "set $extract(~variable~,~int~,~int~)=~value~",
            "set @(\"x=\"_~int~)",
            "kill ~variable~",
            "zkill ~variable~",
            "merge ~variable~=~variable~",
            "write $e(~value~,1,n+99)",
            "write:~value~ +~value~,!",
            "write *65,s",
            "if ~value~",
            "if ~value~,~value~",
            "for i=~int~:1:3",
            "for j=3:-1.5:0",
            "for m=~value~,~value~",
            "for q=1:1 quit:q>2 ",
            "quit:~value~ ",
            "do say:~value~,put(.a,~value~)",
            "do put(.x)",
            "do @l",
            "do say+1",
            "goto say:~value~",
            "xecute \"new x set x=1 write x\":~value~",
            "tstart  set ^g(~subscript~)=1 kill ^g(~subscript~) trollback ",
            "tstart  set ^g(~subscript~)=~int~ tcommit ",
            "do risk(~int~)",
            "do block(~value~)",
        ],
    ),
];

const ROUTINE: &str = r#"test use $p:nowrap for k=1:1 quit:$text(@("t"_k))=""  write k,": " do one(k) write !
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
block(v) if v do  write "after",$test
 . new v set v=1 if 0
 . for v=1:1:2 do  quit:v
 . . write v
 else  write "else"
 quit
"#;

fn expand(runner: &mut TestRunner, kind: &str, depth: u32) -> String {
    let templates = GRAMMAR.iter().find(|rule| rule.0 == kind).unwrap().1;
    let usable: Vec<&str> = templates
        .iter()
        .copied()
        .filter(|template| depth > 0 || !template.contains('~'))
        .collect();
    let template = select(usable).new_tree(runner).unwrap().current();
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 0 {
            part.to_owned()
        } else {
            expand(runner, part, depth - 1)
        }
    };
    template.split('~').enumerate().map(part).collect()
}

fn compare(mode: &str, profile: &str, line: impl Fn(&mut TestRunner) -> String) {
    let mut runner = TestRunner::new(seeded(4000));
    let lines: Vec<String> = (0..runner.config().cases)
        .map(|_| line(&mut runner))
        .collect();
    let tests: String = lines
        .iter()
        .zip(1..)
        .map(|(line, number)| format!("t{number} {line}\n quit\n"))
        .collect();
    let folder = Folder::new().with("test.m", ROUTINE.to_owned() + &tests);
    let theirs = folder
        .run(
            &format!("{GTM} {mode} create && timeout -s KILL 15 {GTM} {mode} mumps -run test"),
            "",
        )
        .stdout;
    let ours = folder
        .run(&format!("timeout 15 mcharset run -p {profile} ^test"), "")
        .exits(0)
        .stdout;
    let [theirs, ours] = [theirs, ours].map(|output| String::from_utf8_lossy(&output).into_owned());
    let result = |output: &'_ str, number: usize| -> String {
        let start = output.find(&format!("\n{number}: ")).unwrap_or(0);
        output[start..][..output[start..]
            .find(&format!("\n{}: ", number + 1))
            .unwrap_or(output.len() - start)]
            .trim()
            .to_owned()
    };
    let results = lines
        .iter()
        .zip(1..)
        .map(|(line, number)| (line, result(&theirs, number), result(&ours, number)));
    let mut differences: Vec<_> = results.filter(|(_, theirs, ours)| theirs != ours).collect();
    differences.sort_by_key(|difference| difference.0.len());
    let shown: String = differences
        .iter()
        .take(9)
        .map(|(line, theirs, ours)| format!("{line}\n  GT.M {theirs:.200}\n  ours {ours:.200}\n"))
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
    compare("M", "M", |runner| {
        format!("write {}", expand(runner, "number", 3))
    });
}

#[test]
fn powers_that_are_fractions() {
    compare("M", "M", |runner| {
        let base = expand(runner, "number", 2);
        format!(
            "set v={base} write $select(v<0:-v,v:v,1:2)**{}",
            expand(runner, "fraction", 0)
        )
    });
}

#[test]
fn expressions() {
    compare("UTF-8", "UTF-8", |runner| {
        format!("set v={} write v", expand(runner, "value", 3))
    });
}

#[test]
fn programs() {
    compare("UTF-8", "UTF-8", |runner| {
        (0..3)
            .map(|_| expand(runner, "command", 2))
            .collect::<Vec<_>>()
            .join(" ")
    });
}
