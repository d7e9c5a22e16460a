//! M code whose source or input is too long to write out.

use crate::support::Folder;

#[test]
fn an_expression_that_nests_too_deeply_is_stopped() {
    let folder = Folder::new().with("code", format!("w {}1", "(".repeat(9000)));
    folder
        .run(r#"mcharset run -p M -c "$(cat code)""#, "")
        .exits(1)
        .says(&["--max-nesting"]);
}

#[test]
fn work_on_a_long_string_counts_as_many_steps() {
    let line = "mcharset match -R . --max-steps 999999 --expr '$$LONG^A()'";
    for work in [
        "s y=x+1",
        "i x=x",
        "s y=$p(x,1,2)",
        "s y=$l(x,0)",
        "s y=$re(x)",
    ] {
        let routine = format!("LONG() s x=$tr($j(0,999999),\" \",0) f i=1:1:99 {work}\n q 1\n");
        let folder = Folder::new().with("A.m", routine);
        folder.run(line, "a\n").exits(1).says(&["--max-steps"]);
    }
}

#[test]
fn a_routine_in_another_encoding_is_pointed_out_once() {
    let folder = Folder::new()
        .with("R.m", b"K(x) quit x=\"caf\xE9\"\n")
        .with("f", "café\n".repeat(200_000));
    let outcome = folder
        .run("mcharset match -j3 -R . --expr '$$K^R(X)' f", "")
        .exits(1);
    assert_eq!(outcome.stderr.matches("not UTF-8").count(), 1);

    folder
        .run(
            "mcharset translate -f latin1 -t IBM037 --in-place R.m; mcharset run ^R",
            "",
        )
        .exits(1)
        .says(&["EBCDIC"]);
}
