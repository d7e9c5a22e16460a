//! The evaluator's shortcuts give up on a subscripted variable, so a program that keeps its values in
//! one is the plain twin of a program that keeps them in simple variables.

use fastrand::Rng;

use crate::support::Folder;

const VALUES: [&str; 12] = [
    "0",
    "1",
    "2",
    "3",
    "-1",
    "2.5",
    "40",
    "\"\"",
    "\"^\"",
    "\"12^ab^^3.50\"",
    "\"é^ß^7\"",
    "\"a long^text of^more than one^short string\"",
];

/// `~` and `` ` `` stand around the number of a value.
fn expression(rng: &mut Rng, depth: u32) -> String {
    const FORMS: [&str; 20] = [
        "(%+%)",
        "(%-%)",
        "(%*%)",
        "(%\\7)",
        "(%#3)",
        "(%_%_%)",
        "(%=%)",
        "(%<%)",
        "(%>%)",
        "(%?.N)",
        "$l(%)",
        "$f(%,%)",
        "$a(%,%)",
        "$e(%,%)",
        "$e(%,%,%)",
        "$p(%,%,%)",
        "$p(%,%,%,%)",
        "$re(%)",
        "$j(%,%#9)",
        "$tr(%,\"ab^\",\"1é\")",
    ];
    if depth == 0 || rng.u8(..4) == 0 {
        return format!("~{}`", rng.usize(..VALUES.len()));
    }
    let form = FORMS[rng.usize(..FORMS.len())];
    form.chars().map(|part| if part == '%' { expression(rng, depth - 1) } else { part.into() }).collect()
}

#[test]
fn shortcuts_agree_with_the_plain_evaluator() {
    let mut rng = Rng::with_seed(1995);
    let mut program: String =
        VALUES.iter().enumerate().map(|(index, value)| format!(" set ~{index}`={value}\n")).collect();
    for _ in 0..2000 {
        let [whole, piece] = [3, 2].map(|depth| expression(&mut rng, depth));
        program +=
            &format!(" set ~99`={whole} write ~99` set $piece(~99`,~8`,~{}`)={piece} write ~99`,!\n", rng.usize(..6));
    }
    for profile in ["UTF-8", "M", "EBCDIC"] {
        let with = |open: &str, close: &str| program.replace('~', open).replace('`', close);
        let folder = Folder::new().with("QUICK.m", with("v", "")).with("PLAIN.m", with("v(", ")"));
        let script = format!(
            "mcharset run -p {profile} ^QUICK >quick && mcharset run -p {profile} ^PLAIN | cmp - quick && wc -l <quick | tr -d ' '"
        );
        folder.run(&script, "").prints("2000\n");
    }
}
