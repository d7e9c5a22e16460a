//! The `M>` prompt, on a terminal that zsh provides.

use crate::support::Folder;

/// The start of a zsh script that runs the prompt. `enter` types a line at the next prompt, and
/// `await` reads until the terminal has shown some text. A test that fails runs out of time.
const PRELUDE: &str = r#"
zmodload zsh/zpty
zpty m mcharset run
await() { zpty -r m seen "*$1*" || exit 1; print -r -- "$seen"; }
enter() { await 'M> '; zpty -w -n m "$1"$'\r'; }
control_c() { zpty -w -n m $'\3'; }
"#;

/// Runs `script` on a terminal that can edit lines, and on one that cannot.
fn converse(script: &str) {
    for terminal in ["xterm", "dumb"] {
        let folder = Folder::new().with("script", format!("{PRELUDE}{script}"));
        let line = format!("TERM={terminal} zsh -f script");
        folder.run(&line, "").exits(0);
    }
}

#[test]
fn the_prompt_says_how_to_leave() {
    converse(
        r#"
        await 'runs M commands; to leave, type HALT or press Ctrl-D'
        for word in exit QUIT 'quit()'; do
            enter $word; await 'mcharset: to leave'
        done
        enter 'write 6*7'; await 42
        "#,
    );
}

#[test]
fn control_c_stops_code_and_keeps_the_variables() {
    converse(
        r#"
        print 'L for  do\n . set y=1\nG goto G' > L.m
        enter 'set x=6,$etrap="set $ecode="""" for  set y=2"'
        for code in 'for  set y=1' 'do ^L' 'do G^L' 'hang 999' 'read y' 'read *y'; do
            enter "write x*111,! $code"; await 666
            control_c; await ZINTERRUPT
        done
        enter 'write x*111,! read y write y*x'; await 666
        zpty -w m 7; await 42
        "#,
    );
}

#[test]
fn control_c_at_the_prompt_drops_the_line() {
    converse(
        r#"
        await 'M> '; zpty -w -n m 'halt '; sleep 0.3
        control_c; sleep 0.3
        zpty -w -n m $'for i=1:1:9999 write:i=9999 i+2\r'; await 10001
        "#,
    );
}

#[test]
fn the_prompt_finds_a_new_routine_and_reads_no_break_spaces() {
    converse(
        r#"
        enter 'write $data(^$routine("NEW"))+76 do ^NEW'; await 'no routine'
        print ' write $data(^$routine("NEW"))*101' > NEW.m
        enter $'do\xC2\xA0^NEW'; await 'U+00A0*1111'
        "#,
    );
}
