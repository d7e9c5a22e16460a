//! A small input for each kind of fault that fuzzing has found.

use crate::support::run;

#[test]
fn an_ebcdic_export_may_hold_the_byte_of_a_line_feed() {
    let line = "mcharset translate --format text -t ibm037 | mcharset translate -f ibm037";
    run(line, "x\n1:00 ZWR\n^A=\"\u{8E}\"\n").prints("x UTF-8\n1:00 ZWR\n^A=$C(142)\n");
}
