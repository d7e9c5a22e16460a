//! Makes random M code, for the routine `DRIVER` in `evaluator.rs` to run.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// Each rule has a name and its templates. In a template, `~name~` stands for any template of that
/// rule. The variables and labels are those that the driver sets up.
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

/// Returns a random expansion of `rule`. At depth 0, only templates that name no rule are used.
pub fn expand(runner: &mut TestRunner, rule: &str, depth: u32) -> String {
    let (_, templates) = GRAMMAR.iter().find(|(name, _)| *name == rule).unwrap();
    let mut usable = templates.to_vec();
    if depth == 0 {
        usable.retain(|template| !template.contains('~'));
    }
    let template = select(usable).new_tree(runner).unwrap().current();

    // Tildes come in pairs, so every other piece is the name of a rule.
    let mut code = String::new();
    for (index, piece) in template.split('~').enumerate() {
        if index % 2 == 0 {
            code += piece;
        } else {
            code += &expand(runner, piece, depth - 1);
        }
    }
    code
}
