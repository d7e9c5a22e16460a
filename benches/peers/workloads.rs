//! What is timed. In a command, `$FILE` stands for the workload's file.

/// The file of a workload that reads none.
pub const NO_FILE: &str = "/dev/null";

/// One job, as mcharset does it and as other programs do.
pub struct Workload {
    pub name: &'static str,
    /// The name of a file of the corpus, or [`NO_FILE`].
    pub file: &'static str,
    /// What follows `mcharset` in a line of bash.
    pub arguments: &'static str,
    /// Lines of bash that do the same job.
    pub peers: &'static [&'static str],
    pub expected: Expected,
}

/// What mcharset must print for its time to count.
pub enum Expected {
    PeersOutput,
    /// What a peer's output becomes when it is piped through this command.
    PeersOutputThrough(&'static str),
    /// A peer's lines, in the order of ISO-8859-USA. No peer has that order: a locale such as
    /// en_US weighs accents before case, and the standard's Table A.2 weighs case first.
    PeersLinesInTableA2Order,
    /// Nothing, as the file is sound, but a fault that is added to the file must be reported.
    NoFault,
}

impl Workload {
    pub fn with_file(&self, command: &str) -> String {
        command.replace("$FILE", self.file)
    }

    pub fn our_command(&self) -> String {
        self.with_file(&format!(r#""$MCHARSET" {}"#, self.arguments))
    }

    pub fn peer_commands(&self) -> Vec<String> {
        self.peers.iter().map(|peer| self.with_file(peer)).collect()
    }

    const fn expecting(self, expected: Expected) -> Self {
        Self { expected, ..self }
    }
}

const fn workload(
    name: &'static str,
    file: &'static str,
    arguments: &'static str,
    peers: &'static [&'static str],
) -> Workload {
    Workload {
        name,
        file,
        arguments,
        peers,
        expected: Expected::PeersOutput,
    }
}

macro_rules! conversion {
    ($text:literal, $from:literal, $to:literal) => {
        workload(
            concat!("translate ", $text, ", ", $from, " to ", $to),
            concat!($text, ".", $from),
            concat!("translate -f ", $from, " -t ", $to, " $FILE"),
            &[
                concat!("iconv -f ", $from, " -t ", $to, " $FILE"),
                concat!("uconv -f ", $from, " -t ", $to, " $FILE"),
            ],
        )
    };
}

/// So many rounds of a routine in the style of application code. The routines in `tuning` are there
/// to be profiled. Those in `reporting` never are, so that their figures hold for other code.
macro_rules! application {
    ($half:literal, $subject:literal, $routine:literal, $rounds:literal) => {
        workload(
            concat!("M application, ", $half, ": ", $subject),
            NO_FILE,
            concat!(
                r#"run -R "$BENCHES/"#,
                $half,
                r#"" -c 'do RUN^"#,
                $routine,
                "(",
                $rounds,
                ")'"
            ),
            &[concat!(
                "ROUTINES=$BENCHES/",
                $half,
                " gtm M mumps -run %XCMD 'do RUN^",
                $routine,
                "(",
                $rounds,
                ")'"
            )],
        )
    };
}

pub const WORKLOADS: &[Workload] = &[
    conversion!("prose", "latin1", "utf-8"),
    conversion!("prose", "utf-8", "latin1"),
    conversion!("prose", "ibm037", "utf-8"),
    conversion!("prose", "ibm037", "latin1"),
    conversion!("prose", "utf-16le", "utf-8"),
    conversion!("prose", "utf-8", "utf-16le"),
    conversion!("dictionary", "cp932", "utf-8"),
    conversion!("dictionary", "utf-8", "cp932"),
    conversion!("cyrillic", "cp1251", "utf-8"),
    conversion!("cyrillic", "utf-8", "cp1251"),
    conversion!("japanese", "cp932", "utf-8"),
    conversion!("japanese", "utf-8", "cp932"),
    workload(
        "translate --map",
        "prose.utf-8",
        "translate --map a-z A-Z $FILE",
        &["tr a-z A-Z <$FILE"],
    ),
    workload(
        "translate --delete",
        "prose.utf-8",
        "translate --delete aeiou $FILE",
        &["tr -d aeiou <$FILE"],
    ),
    workload(
        "translate on one thread",
        "prose.latin1",
        "translate -j1 -f latin1 $FILE",
        &["iconv -f latin1 -t utf-8 $FILE"],
    ),
    workload(
        "translate between pipes",
        "prose.latin1",
        "translate -f latin1 < <(cat $FILE) | cat",
        &["iconv -f latin1 -t utf-8 < <(cat $FILE) | cat"],
    ),
    workload(
        "translate to a file",
        "prose.latin1",
        "translate -f latin1 $FILE >out && cat out && rm out",
        &["iconv -f latin1 -t utf-8 $FILE >out && cat out && rm out"],
    ),
    workload(
        "translate fixed records",
        "cards.ibm037",
        "translate -f ibm037 --from-records 120 $FILE",
        &[
            "iconv -f ibm037 -t latin1 $FILE | dd conv=unblock cbs=120 bs=64k \
             | iconv -f latin1 -t utf-8",
        ],
    ),
    workload(
        "check",
        "prose.utf-8",
        "check -t latin1 $FILE",
        &["iconv -f utf-8 -t latin1 $FILE >/dev/null"],
    )
    .expecting(Expected::NoFault),
    workload(
        "sort by bytes",
        "names.utf-8",
        "sort -p ASCII $FILE",
        &["LC_ALL=C sort $FILE"],
    ),
    workload(
        "sort on three levels",
        "names.utf-8",
        "sort -p ISO-8859-USA $FILE",
        &["LC_ALL=en_US.UTF-8 sort $FILE"],
    )
    .expecting(Expected::PeersLinesInTableA2Order),
    workload(
        "sort numbers",
        "numbers.utf-8",
        "sort -p M $FILE",
        &["LC_ALL=C sort -n $FILE"],
    ),
    workload(
        "sort, spilling",
        "names.utf-8",
        "sort -p ASCII -S 16M $FILE",
        &["LC_ALL=C sort -S 16M $FILE"],
    ),
    workload(
        "sort by two keys",
        "names.utf-8",
        "sort -p ASCII -t, -k2,2 -k1,1r $FILE",
        &["LC_ALL=C sort -t, -k2,2 -k1,1r $FILE"],
    ),
    workload(
        "sort long shared prefixes",
        "paths.utf-8",
        "sort -p ASCII $FILE",
        &["LC_ALL=C sort $FILE"],
    ),
    workload(
        "sort many duplicates",
        "repeats.utf-8",
        "sort -p ASCII $FILE",
        &["LC_ALL=C sort $FILE"],
    ),
    workload(
        "sort sorted input",
        "sorted.utf-8",
        "sort -p ASCII $FILE",
        &["LC_ALL=C sort $FILE"],
    ),
    // grep stops early when it writes to the null device, hence the pipes.
    workload(
        "match a record layout",
        "records.utf-8",
        r#"match -c '1.U1","1.U1"^"3N1"-"2N1"-"4N1"^".E' $FILE | cat"#,
        &[r"rg -c '^\p{Lu}+,\p{Lu}+\^[0-9]{3}-[0-9]{2}-[0-9]{4}\^' $FILE | cat"],
    ),
    workload(
        "match classes",
        "records.utf-8",
        r#"match -c --contains '5N1"-"4N' $FILE | cat"#,
        &[
            "rg -c '[0-9]{5}-[0-9]{4}' $FILE | cat",
            "LC_ALL=C grep -cE '[0-9]{5}-[0-9]{4}' $FILE | cat",
        ],
    ),
    workload(
        "match a literal",
        "records.utf-8",
        r#"match -c --contains '1"ierungen"' $FILE | cat"#,
        &[
            "rg -c ierungen $FILE | cat",
            "LC_ALL=C grep -c ierungen $FILE | cat",
        ],
    ),
    workload(
        "match and print Cyrillic",
        "cyrillic.utf-8",
        r#"match -n '1.8L1" ".E' $FILE | cat"#,
        &[r"rg -n '^\p{Ll}{1,8} ' $FILE | cat"],
    ),
    // iconv neither marks a header as UTF-8 nor converts the byte in a `$C()`, so in these two
    // workloads sed does that for it.
    workload(
        "translate an export",
        "nodes.latin1",
        "translate -f latin1 $FILE",
        &["iconv -f latin1 -t utf-8 $FILE"],
    )
    .expecting(Expected::PeersOutputThrough("sed '1s/$/ UTF-8/'")),
    workload(
        "translate an export, `$C()` in each node",
        "escapes.latin1",
        "translate -f cp1252 $FILE",
        &["iconv -f cp1252 -t utf-8 $FILE"],
    )
    .expecting(Expected::PeersOutputThrough(
        r#"sed '1s/$/ UTF-8/; s/"_$C(146)_"/’/'"#,
    )),
    // GT.M writes a header of its own, where mcharset keeps the input's.
    workload(
        "sort an export",
        "nodes.latin1",
        "sort -p M $FILE",
        &["gtm M create && gtm M mupip load $FILE >&2 \
             && gtm M mupip extract out >&2 && cat out && rm out"],
    )
    .expecting(Expected::PeersOutputThrough("(head -2 $FILE; tail -n +3)")),
    workload(
        "M code, arithmetic",
        NO_FILE,
        r#"run -R "$BENCHES" SUMS^LOADS"#,
        &[r#"ROUTINES=$BENCHES gtm M mumps -run SUMS^LOADS"#],
    ),
    workload(
        "M code, text",
        NO_FILE,
        r#"run -R "$BENCHES" FIELDS^LOADS"#,
        &[r#"ROUTINES=$BENCHES gtm M mumps -run FIELDS^LOADS"#],
    ),
    workload(
        "M code, arrays",
        NO_FILE,
        r#"run -R "$BENCHES" INDEX^LOADS"#,
        &[r#"ROUTINES=$BENCHES gtm M mumps -run INDEX^LOADS"#],
    ),
    workload(
        "M code as a sort key",
        "words.utf-8",
        r#"sort -p ASCII -R "$BENCHES" --expr '$$RHYME^LOADS(X)' $FILE"#,
        &[r#"ROUTINES=$BENCHES gtm UTF-8 mumps -run RHYMES^LOADS <$FILE"#],
    ),
    application!("reporting", "dates", "RCALEND", 20400),
    application!("reporting", "names", "RPERSON", 13800),
    application!("reporting", "JSON", "RPAYLOAD", 9300),
    application!("reporting", "HL7", "RADMIT", 9400),
    application!("reporting", "checksums", "RVERIFY", 7600),
    application!("reporting", "base64", "RARMOR", 8100),
    application!("reporting", "wrapping", "RCOLUMN", 7000),
    application!("reporting", "money", "RLEDGER", 18600),
    application!("tuning", "dates", "TDATE", 11900),
    application!("tuning", "names", "TNAME", 8200),
    application!("tuning", "JSON", "TJSON", 3800),
    application!("tuning", "HL7", "THLSEVEN", 6700),
    application!("tuning", "checksums", "TCHECK", 4500),
    application!("tuning", "base64", "TBASE", 6200),
    application!("tuning", "wrapping", "TWRAP", 13500),
    application!("tuning", "money", "TMONEY", 17400),
];
