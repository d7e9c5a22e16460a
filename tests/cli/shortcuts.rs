//! Code is compiled for its operands: constants and simple locals get closures of their own, strings
//! are built in place, and integers count loops. A program that keeps its values in an array, and passes
//! every result through a call, gets none of that, and is the plain twin of one that does.

use fastrand::Rng;

use crate::support::Folder;

const VALUES: [&str; 14] = [
    "0",
    "1",
    "2",
    "3",
    "-1",
    "2.5",
    "40",
    "\"\"",
    "\"^\"",
    "\"ab\"",
    "\"12^ab^^3.50\"",
    "\"é^ß^7\"",
    "\"a long^text of^more than one^short string\"",
    "\"a long^text with é^far from^its start\"",
];

/// `%` is any operand, and `&` is the variable that the program changes.
const FORMS: &[&str] = &[
    "(%+%)",
    "(%-%)",
    "(%*%)",
    "(%+%*%-%)",
    "(%\\7)",
    "(%#3)",
    "(%_%_%)",
    "(%=%)",
    "(%'=%)",
    "(%<%)",
    "(%'>%)",
    "(%[%)",
    "(%]%)",
    "(%?.N)",
    "$s(%:%,1:%)",
    "$l(%)",
    "$l(%,%)",
    "$f(%,%)",
    "$f(%,%,%)",
    "$a(%)",
    "$a(%,%)",
    "$c(%#9+97,233)",
    "$e(%)",
    "$e(%,%)",
    "$e(%,%,%)",
    "$p(%,%)",
    "$p(%,%,%)",
    "$p(%,%,%,%)",
    "$re(%)",
    "$j(%,9)",
    "$j(%,1)",
    "$j(%,%#40)",
    "$tr(%,%)",
    "$tr(%,%,%)",
    "$tr(%,\"abc\",\"ABC\")",
    "&",
    "$$CHANGE(%)",
];

const COMMANDS: &[&str] = &[
    "set &=%",
    "set &=&_%",
    "set &=&_%_%",
    "set $piece(&,\"^\",%#6)=%",
    "set $piece(&,\"^\",2)=%",
    "set $piece(&,%,%#4,%#6)=%",
    "set $extract(&,%#30,%#50)=%",
    "set kept=&,$extract(&,2)=% write kept",
    "for &=%#9:1:%#9 write &",
    "for &=%#9:-2:%#9-5 write &",
    "for &=%#9:1:%#9 do\n . . write &,$test,$data(y) if &#2\n . . new y set y=1 quit:&=4  new $etrap set $etrap=\"set $ecode=\"\"\"\"\" write 1/(&#3)",
];

/// The quick program and the plain one.
fn expand(rng: &mut Rng, form: &str, depth: u32) -> [String; 2] {
    let mut twins = [String::new(), String::new()];
    for part in form.chars() {
        let [quick, plain] = match part {
            '&' => ["x".to_owned(), "x(1)".to_owned()],
            '%' if depth == 0 || rng.u8(..3) == 0 => {
                let index = rng.usize(..VALUES.len());
                [
                    if rng.bool() {
                        VALUES[index].to_owned()
                    } else {
                        format!("v{index}")
                    },
                    format!("v({index})"),
                ]
            }
            '%' => {
                let form = FORMS[rng.usize(..FORMS.len())];
                let [quick, plain] = expand(rng, form, depth - 1);
                [quick, format!("$$SAME({plain})")]
            }
            _ => [part.to_string(), part.to_string()],
        };
        twins[0] += &quick;
        twins[1] += &plain;
    }
    twins
}

#[test]
fn compiled_shortcuts_agree_with_the_plain_way() {
    let mut rng = Rng::with_seed(1995);
    let values = VALUES
        .iter()
        .enumerate()
        .map(|(index, value)| format!(" set (v{index},v({index}))={value}\n"));
    let start = values.collect::<String>()
        + " set (x,x(1))=\"\",$etrap=\"write $ecode set $ecode=\"\"\"\" quit:$quit 0\"\n";
    let mut programs = [start.clone(), start];
    for _ in 0..3000 {
        let line = format!(
            " do\n . {}\n write &,! set:$length(&)>99 &=1\n",
            COMMANDS[rng.usize(..COMMANDS.len())]
        );
        programs
            .iter_mut()
            .zip(expand(&mut rng, &line, 3))
            .for_each(|(program, line)| *program += &line);
    }
    let [quick, plain] = programs.map(|program| {
        program + " quit\nSAME(same) set same(1)=same quit $get(same(1))\nCHANGE(to) set (x,x(1))=to quit 2\n"
    });
    let folder = Folder::new().with("QUICK.m", quick).with("PLAIN.m", plain);
    for profile in ["UTF-8", "M", "EBCDIC"] {
        let script = format!(
            "mcharset run -p {profile} ^QUICK >quick && mcharset run -p {profile} ^PLAIN | cmp - quick && wc -l <quick | tr -d ' '"
        );
        folder.run(&script, "").prints("3000\n");
    }
}
