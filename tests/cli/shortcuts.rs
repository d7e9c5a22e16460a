//! Holds the M compiler's shortcuts to its general path, by running random programs in both forms.
//!
//! The compiler gives constants and simple locals closures of their own, builds strings in place,
//! and counts loops with integers. A program that keeps its values in an array, and passes every
//! result through a call, gets none of that. It must print the same as its twin that does.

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
    r#"for &=%#9:1:%#9 do
 . . write &,$test,$data(y) if &#2
 . . new y set y=1 quit:&=4  new $etrap set $etrap="set $ecode=""""" write 1/(&#3)"#,
];

/// The end of each program, and the functions that it calls.
const ENDING: &str = " quit
SAME(same) set same(1)=same quit $get(same(1))
CHANGE(to) set (x,x(1))=to quit 2
";

/// How many commands a program has. Each prints one line.
const COMMAND_COUNT: usize = 3000;

/// The same M code in two forms.
#[derive(Default)]
struct Twins {
    /// This form lets the compiler take its shortcuts.
    quick: String,
    plain: String,
}

impl Twins {
    fn push(&mut self, quick: &str, plain: &str) {
        self.quick += quick;
        self.plain += plain;
    }

    fn push_to_both(&mut self, code: &str) {
        self.push(code, code);
    }

    /// Adds `form` with a random operand for each `%`, nested at most `depth` deep.
    fn push_form(&mut self, rng: &mut Rng, form: &str, depth: u32) {
        for character in form.chars() {
            match character {
                '&' => self.push("x", "x(1)"),
                '%' => self.push_operand(rng, depth),
                _ => self.push_to_both(&character.to_string()),
            }
        }
    }

    fn push_operand(&mut self, rng: &mut Rng, depth: u32) {
        if depth == 0 || rng.u8(..3) == 0 {
            let index = rng.usize(..VALUES.len());
            let constant_or_local = if rng.bool() {
                VALUES[index].to_owned()
            } else {
                format!("v{index}")
            };
            self.push(&constant_or_local, &format!("v({index})"));
        } else {
            let form = FORMS[rng.usize(..FORMS.len())];
            self.push("", "$$SAME(");
            self.push_form(rng, form, depth - 1);
            self.push("", ")");
        }
    }
}

fn random_programs(rng: &mut Rng) -> Twins {
    let mut programs = Twins::default();
    for (index, value) in VALUES.iter().enumerate() {
        programs.push_to_both(&format!(" set (v{index},v({index}))={value}\n"));
    }
    // An error is printed like any other result, and the program goes on.
    programs.push_to_both(r#" set (x,x(1))="",$etrap="write $ecode set $ecode="""" quit:$quit 0""#);
    programs.push_to_both("\n");

    for _ in 0..COMMAND_COUNT {
        let command = COMMANDS[rng.usize(..COMMANDS.len())];
        let lines = format!(" do\n . {command}\n write &,! set:$length(&)>99 &=1\n");
        programs.push_form(rng, &lines, 3);
    }
    programs.push_to_both(ENDING);
    programs
}

#[test]
fn compiled_shortcuts_agree_with_the_plain_way() {
    let programs = random_programs(&mut Rng::with_seed(1995));
    let folder = Folder::new()
        .with("QUICK.m", programs.quick)
        .with("PLAIN.m", programs.plain);
    for profile in ["UTF-8", "M", "EBCDIC"] {
        let script = format!(
            "mcharset run -p {profile} ^QUICK >quick \
             && mcharset run -p {profile} ^PLAIN | cmp - quick && wc -l <quick | tr -d ' '"
        );
        folder.run(&script, "").prints(format!("{COMMAND_COUNT}\n"));
    }
}
