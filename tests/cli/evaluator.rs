use crate::support::{Folder, Run, run};

const SITE: &str = "SITE quit\nSHOUT(s) quit $tr(s,\"xyz\",\"XYZ\")\nHUSH(s) quit $tr(s,\"XYZ\",\"xyz\")\nLAST(s) quit $e(s,$l(s))\n\
    HIGH(c) quit c>191\nCOUNT() quit $increment(n)_$increment(^n)\nSPIN(s) for  set s=1\nDEEP do DEEP\nFAIL(s) quit 1/s\n";

fn site() -> Folder {
    Folder::new().with("SITE.m", SITE)
}

fn commands(profile: &str, code: &str) -> Run {
    site().with("code", code).run(
        &format!("mcharset run -p {profile} -c \"$(cat code)\""),
        "one\r\ntwo",
    )
}

#[test]
fn the_language() {
    let examples = [
        (
            r#"w 1+2*3," ",2/3," ",-7#3," ",2**10," ",+"-1E2x"," ",10]9,10]]9"#,
            "9 .666666666666666666 2 1024 -100 01",
        ),
        (
            r#"w $fn(-1234.5,",P",2),$j(.5,5,1),$tr("mmdd","md","1"),$p("a^b^c","^",2,9),$f("abc","b"),$re("aé")"#,
            "(1,234.50)  0.511b^c3éa",
        ),
        (
            r#"s $p(x,",",3)="c",$e(x,5)="!",(a,b(1))=x m c(0)=b zwr"#,
            "a=\",,c !\"\nb(1)=\",,c !\"\nc(0,1)=\",,c !\"\nx=\",,c !\"\n",
        ),
        (
            r#"s ^A(1,2)=0,^A(1,5,6)="q" s x=$d(^A(1,2)),^(3)=$a(^(5,6)) w $q(^A(1,2)),$r"#,
            "^A(1,5,3)^A(1,2)",
        ),
        (
            r#"s v="a(1)",@v@(2)=5,p="1N" w @v@(2)?@p,$na(@v) x "n v s v=9" w v"#,
            "1a(1)a(1)",
        ),
        ("f i=1:2:5,\"x\" d\n . q:i=3\n . w i", "15x"),
        ("s ^t=1 ts  s ^t=2 k ^t tro  w ^t,$tl", "10"),
        (r#"s x="a=1 ;note" s @x w /clear(1),a"#, "1"),
        (
            r#"x "n $et s $et=""w $p($ec,$c(44),2) tro  s $ec="""""""""" ts" w $tl"#,
            "M420",
        ),
        (
            r#"s $et="w $tl,$d(^a) s $ec=""""" x "n $et s $et=""s y=1/0"" ts  s ^a=1,x=zz""#,
            "00",
        ),
        (r#"s $et="w 1 h" w $$FAIL^SITE(0)"#, "1"),
        (
            r#"s $et="w $ec,$st(-1),$st(2,""ECODE"") s $ec=""""" x "n $et s $et=""s $ec="""",U2,"""""" s $ec="",U1,""""#,
            ",U1,U2,2,U2,",
        ),
        (
            r#"s e="",^|e|a(1)=5 w ^a(1),$na(^|"x"|a(1,2),1),$na(^["x",1]a)"#,
            r#"5^|"x"|a(1)^["x",1]a"#,
        ),
        (r#"s e="" w @e i @e w $t"#, "1"),
        (
            "s a=1,a(1)=2,a(2)=3 zkill a w $d(a),$zp(a(2)),$zf(\"éa\",\"a\")",
            "1014",
        ),
        (
            r#"w $zd(60000)," ",$zd("1,50000","DAY MON YEAR 12:60 AM","a,b")"#,
            "04/10/05 FRI a 1841 01:53 PM",
        ),
        (
            "w 3**2.5,\" \",27/7**.5",
            "15.5884572681198954 1.96396101212393105",
        ),
        ("s n=0 ts (n) s n=n+1 w n tre:$tr<2  tc", "111"),
        (
            r#"x "n $et s $et=""w $p($ec,$c(44),2) s $ec="""""""""" w $$FAIL^SITE(0)" w "!""#,
            "M9!",
        ),
        ("r a#2,*b,c,d,e w a,b,c,d,$zeof,?12,$x", "on101two1   12"),
        (r#"i "ab12"?.L(word)1.N(number) w number,word"#, "12ab"),
        (
            "w $t(+0^SITE),$t(SHOUT+7^SITE),$t(+99^SITE)",
            "SITEFAIL(s) quit 1/s",
        ),
        (
            "s i=0 WHILE i<3 {\n s i=i+1\n IF i=1 { w \"a\" }\n ELSEIF i=2 { w \"b\" } ELSE { w \"c\" }\n} w i",
            "abc3",
        ),
        (
            r#"s l=$lb("é",,-300,.5,$lb("亜")) w $ll(l),$li(l),$lg(l,2,"-"),$li(l,3),$li(l,4),$li($li(l,5)),$lv(l),$lv("x")"#,
            "5é--300.5亜10",
        ),
        (
            r#"w $c(2,8)=$lb($double(0)),$li($c(3,7,2)),$li($lb($j(1,300)))=$j(1,300),$zwa($zwc(513)),$zh("FF"),$zh(255)"#,
            "1-1001513255FF",
        ),
    ];
    for (code, expected) in examples {
        commands("UTF-8", code).prints(expected);
    }
}

#[test]
fn exclusive_kill_takes_an_array_that_has_another_name() {
    let routine = " set x=1 do KILL(.x) write $data(x) quit\nKILL(a) kill (a) quit\n";
    Folder::new()
        .with("K.m", routine)
        .run("mcharset run ^K", "")
        .prints("0");
}

#[test]
fn a_routine_starts_after_its_heading_at_the_bottom_of_the_stack() {
    let folder = Folder::new()
        .with(
            "A.m",
            " write $stack,$$^B(2),$name(@$$ARRAY@(1)) quit\nARRAY() quit \"a\"\n",
        )
        .with("B.m", ";; A heading\n\n ; of comments\nB(n) quit n*2\n");
    folder.run("mcharset run ^A", "").prints("04a(1)");
}

#[test]
fn an_error_leaves_no_operand_behind() {
    let routine = " write \"<\"_$piece(\"a\"_$$TRY(.x)_\",b\",\",\")_\">\",$data(x) quit\n\
        TRY(y) new $etrap set $etrap=\"set $ecode=\"\"\"\" quit 7\" quit \"lost\"_$$TRY(.y,$extract($get(z,\"lost\"),1/0))\n";
    Folder::new()
        .with("A.m", routine)
        .run("mcharset run ^A", "")
        .prints("<a7>0");
}

#[test]
fn strings_are_the_profiles_codes() {
    commands("DOS", r#"w $a("é"),$c(148),$l($c(300))"#).prints("130ö0");
    commands("EBCDIC", r#"w $a(1),"1"+1,1]"a""#).prints("24121");
    commands("JIS90", r#"w $a("あ"),$c(92,12321),$a($c(200000))"#).prints("9250¥亜8481");
    commands("M", r#"w $l("é"),$c(255)"#).prints(b"2\xFF");
    commands(
        "UTF-16",
        r#"w $l("😀"),$wl("😀"),$l($c(65536)),$wc(128512)"#,
    )
    .prints("210😀");
    commands(
        "ISO-8859-USA",
        r#"s (é("f"),é("É"))=1 w $o(é("")),"é"]]"f",$%COMPARE^CHARACTER("b","A")"#,
    )
    .prints("É01");
    commands("DEC", r#"w "€""#)
        .exits(1)
        .says(&["U+20AC", "DEC"]);
}

#[test]
fn character_sets_can_be_listed_called_and_changed() {
    commands(
        "UTF-8",
        r#"w $o(^$C("DEC")),@(^$C("DEC","PATCODE","U")_"(215)"),$o(^$R(""))"#,
    )
    .prints("DOS1SITE");
    let own = r#"s ^$C("Y","COLLATE")="$$LAST^SITE",^$C("Y","PATCODE","H")="$$HIGH^SITE",^$J($J,"CHARACTER")="Y",a("ab")=1,a("ba")=1 w $o(a("")),"é"?1H"#;
    commands("DEC", own).prints("ba1");
    let foreign = r#"s ^$G("G","CHARACTER")="DOS",^$C("DEC","OUTPUT","DOS")="$$SHOUT^SITE",^G="ax" w ^G s ^$C("DEC","INPUT","DOS")="$$HUSH^SITE" w ^G"#;
    commands("DEC", foreign).prints("aXax");
    commands("M", r#"s a(1)=1,^$J($J,"CHARACTER")="ASCII""#)
        .exits(1)
        .says(&["M24"]);
}

#[test]
fn an_untrapped_error_is_located() {
    commands("M", "w 1,$$FAIL^SITE(0)")
        .exits(1)
        .wrote("1")
        .says(&["M9 at FAIL^SITE", "quit 1/s", "^\n"]);
    Folder::new()
        .with("A.m", "A write 1\n quit\n this is data\n")
        .run("mcharset run A.m && mcharset run A+2^A", "")
        .exits(1)
        .wrote("1")
        .says(&["A+2^A"]);
}

#[test]
fn limits_stop_code_that_would_not() {
    commands("M", "d DEEP^SITE").exits(1).says(&["--max-depth"]);
    commands("M", "s x=\"@x\" w @x")
        .exits(1)
        .says(&["--max-depth"]);
    commands("M", "s x=1 f  s x=x_x")
        .exits(1)
        .says(&["M75", "--max-string"]);
    commands("M", &format!("w {}1", "(".repeat(9000)))
        .exits(1)
        .says(&["--max-nesting"]);
    run("mcharset run --max-arrays 4M -c 'f i=1:1 s a(i)=i'", "")
        .exits(1)
        .says(&["--max-arrays"]);
    site()
        .run(
            "mcharset match -R . --max-steps 9999 --expr '$$SPIN^SITE(X)'",
            "a\n",
        )
        .exits(1)
        .says(&["<stdin>:1", "SPIN^SITE", "--max-steps"]);
    for work in [
        "s y=x+1",
        "i x=1",
        "s y=$p(x,1,2)",
        "s y=$l(x,0)",
        "s y=$re(x)",
    ] {
        let routine = format!("LONG() s x=$tr($j(0,999999),\" \",0) f i=1:1:99 {work}\n q 1\n");
        let command = "mcharset match -R . --max-steps 999999 --expr '$$LONG^A()'";
        Folder::new()
            .with("A.m", routine)
            .run(command, "a\n")
            .exits(1)
            .says(&["--max-steps"]);
    }
}

#[test]
fn code_reaches_nothing_outside() {
    for code in [
        r#"o "made":newversion"#,
        "j ^SITE",
        r#"zsystem "touch made""#,
        r#"d ^@"../SITE""#,
        "w $&a.b(1)",
    ] {
        commands("M", code).exits(1).wrote("");
    }
}

#[test]
fn routines_load_however_they_were_saved() {
    let folder = Folder::new().with("_win.M", "\u{FEFF}%WIN\twrite $text(+2)\r\n\tquit\x1A");
    folder.run("mcharset run ^%WIN", "").prints(" quit");
}

#[test]
fn hooks_drive_every_command() {
    let profile = "format = 1\nname = 'Y'\nextends = 'DEC'\npatcodes.H = '$$HIGH^SITE'\ncollation.algorithm = '$$LAST^SITE'\noutput.DOS = '$$SHOUT^SITE'";
    let folder = site().with("y.toml", profile);
    folder
        .run("mcharset sort -p y.toml", "ab\nba\n")
        .prints("ba\nab\n");
    folder
        .run("mcharset match -p y.toml 1H", "a\né\n")
        .prints("é\n");
    folder
        .run("mcharset translate -f y.toml -t DOS", "ax\r\n")
        .prints("aX\r\n");
    folder
        .run("mcharset sort --expr '$L(X)'", "0123456789\nab\n")
        .prints("ab\n0123456789\n");
    folder
        .run("mcharset match --expr 'X>9'", "9\n10\n")
        .prints("10\n");
    folder
        .run(
            "yes | head -300000 | mcharset translate -R . -j3 --expr '$$COUNT^SITE()' | uniq",
            "",
        )
        .wrote("11\n");
    folder
        .run("mcharset translate -R . --expr '$$FAIL^SITE(X)'", "1\n0\n")
        .exits(1)
        .wrote("1\n")
        .says(&["<stdin>:2", "M9 at FAIL^SITE"]);
    folder
        .run("rm SITE.m; mcharset profile check y.toml", "")
        .exits(2)
        .says(&["no routine SITE"]);
}

#[test]
fn a_decided_operator_passes_over_what_changes_nothing() {
    let folder = Folder::new().with("R.m", "SAY(x) write x quit 1\n");
    for (commands, expected) in [
        ("write $d(u)&(u?1n),'$d(u)!(u=1),0&(1/0),1'!u", "0100"),
        ("write 0&(^w(9,9)=1),$reference", "0^w(9,9)"),
        (r#"write 0&$$SAY^R("a"),1!$i(n),n,0&(u="$$@")"#, "a0110"),
        (r#"write "a"_$$SAY^R("b")_"c""#, "ab1c"),
    ] {
        folder.run("mcharset run", commands).prints(expected);
    }
    folder
        .run("mcharset run", "write 1&u")
        .exits(1)
        .says(&["M6"]);
}

#[test]
fn parameters_are_new_however_a_label_is_reached() {
    let routine =
        "R set a=1 do SET write a do JUMP write a quit\nJUMP goto SET\nSET(a) set a=2 quit\n";
    Folder::new()
        .with("R.m", routine)
        .run("mcharset run R.m", "")
        .prints("11");
}
