//! Reads a file of `tests/cases`.
//!
//! Each key is removed from its table as it is read, so any key that is left over is unknown.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Commands that run one after another in a folder of their own.
pub struct Case {
    pub file_name: String,
    pub name: String,
    pub files: Vec<File>,
    pub steps: Vec<Step>,
}

/// One command, and what must come of it.
pub struct Step {
    /// The line on which the command stands in its TOML file.
    pub line_number: usize,
    pub files: Vec<File>,
    pub command: String,
    pub stdin: Vec<u8>,
    pub assertions: Vec<Assertion>,
}

#[derive(Clone)]
pub struct File {
    pub path: String,
    pub content: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
pub enum Stream {
    Stdout,
    Stderr,
}

pub enum Assertion {
    /// The status is one of these.
    Status(Vec<i32>),
    Equals(Stream, Vec<u8>),
    Contains(Stream, Vec<u8>),
    FileAfter(File),
    /// The names are sorted.
    FolderAfter(Vec<String>),
}

type Value<'a> = Spanned<DeValue<'a>>;

/// What is wrong with a file, and at which byte.
struct Mistake {
    offset: usize,
    message: String,
}

fn mistake<T>(place: &Spanned<T>, message: impl Into<String>) -> Mistake {
    Mistake {
        offset: place.span().start,
        message: message.into(),
    }
}

pub fn parse(file_name: &str, source: &str) -> Result<Vec<Case>, String> {
    let document = DeTable::parse(source).map_err(|error| error.to_string())?;
    let document = Spanned::new(document.span(), DeValue::Table(document.into_inner()));
    read_cases(file_name, source, &document).map_err(|mistake| {
        let line = line_number(source, mistake.offset);
        format!("line {line}: {}", mistake.message)
    })
}

fn line_number(source: &str, offset: usize) -> usize {
    1 + source[..offset].matches('\n').count()
}

fn read_cases(file_name: &str, source: &str, document: &Value) -> Result<Vec<Case>, Mistake> {
    let mut top_level = UnreadKeys::of(document)?;
    let shared_files = top_level.take_files("files")?;
    let case_tables = top_level.require("case")?;
    top_level.finish()?;

    let mut cases: Vec<Case> = Vec::new();
    for table in filled_list(&case_tables)? {
        let mut keys = UnreadKeys::of(table)?;
        let name = string(&keys.require("name")?)?;
        if cases.iter().any(|case| case.name == name) {
            return Err(mistake(table, format!("two cases are named '{name}'")));
        }
        let files = [shared_files.clone(), keys.take_files("files")?].concat();
        let stdin = match keys.take("stdin") {
            Some(value) => bytes(&value)?,
            None => Vec::new(),
        };

        let mut steps = Vec::new();
        if let Some(step_tables) = keys.take("step") {
            keys.finish()?;
            for table in filled_list(&step_tables)? {
                steps.push(read_step(source, UnreadKeys::of(table)?, &stdin)?);
            }
        } else {
            steps.push(read_step(source, keys, &stdin)?);
        }

        cases.push(Case {
            file_name: file_name.to_owned(),
            name,
            files,
            steps,
        });
    }
    Ok(cases)
}

fn read_step(source: &str, mut keys: UnreadKeys, case_stdin: &[u8]) -> Result<Step, Mistake> {
    let command = keys.require("run")?;
    let files = keys.take_files("files")?;
    let stdin = match keys.take("stdin") {
        Some(value) => bytes(&value)?,
        None => case_stdin.to_vec(),
    };
    let assertions = read_assertions(&mut keys)?;
    keys.finish()?;

    if assertions.is_empty() {
        return Err(mistake(&command, "this step asserts nothing"));
    }
    Ok(Step {
        line_number: line_number(source, command.span().start),
        files,
        command: string(&command)?,
        stdin,
        assertions,
    })
}

fn read_assertions(keys: &mut UnreadKeys) -> Result<Vec<Assertion>, Mistake> {
    let mut assertions = Vec::new();
    if let Some(value) = keys.take("status") {
        assertions.push(Assertion::Status(exit_statuses(&value)?));
    }

    for (key, stream) in [("stdout", Stream::Stdout), ("stderr", Stream::Stderr)] {
        if let Some(value) = keys.take(key) {
            assertions.push(Assertion::Equals(stream, bytes(&value)?));
        }
        if let Some(parts) = keys.take(&format!("{key}-has")) {
            for value in filled_list(&parts)? {
                let part = bytes(value)?;
                if part.is_empty() {
                    return Err(mistake(value, "a string to look for must not be empty"));
                }
                assertions.push(Assertion::Contains(stream, part));
            }
        }
    }

    for file in keys.take_files("files-after")? {
        assertions.push(Assertion::FileAfter(file));
    }
    if let Some(value) = keys.take("folder-after") {
        let names = list(&value)?.iter().map(string);
        let mut names = names.collect::<Result<Vec<_>, _>>()?;
        names.sort();
        assertions.push(Assertion::FolderAfter(names));
    }
    Ok(assertions)
}

/// The keys of a table that have not been read yet.
struct UnreadKeys<'a>(Spanned<DeTable<'a>>);

impl<'a> UnreadKeys<'a> {
    fn of(value: &Value<'a>) -> Result<Self, Mistake> {
        Ok(Self(Spanned::new(value.span(), table(value)?.clone())))
    }

    fn take(&mut self, key: &str) -> Option<Value<'a>> {
        self.0.get_mut().remove(key)
    }

    fn require(&mut self, key: &str) -> Result<Value<'a>, Mistake> {
        self.take(key)
            .ok_or_else(|| mistake(&self.0, format!("'{key}' is missing")))
    }

    fn take_files(&mut self, key: &str) -> Result<Vec<File>, Mistake> {
        let mut files = Vec::new();
        if let Some(value) = self.take(key) {
            for (path, content) in table(&value)? {
                files.push(File {
                    path: path.get_ref().to_string(),
                    content: bytes(content)?,
                });
            }
        }
        Ok(files)
    }

    /// Fails if any key is still unread.
    fn finish(self) -> Result<(), Mistake> {
        match self.0.get_ref().keys().next() {
            Some(key) => Err(mistake(key, format!("unknown key '{}'", key.get_ref()))),
            None => Ok(()),
        }
    }
}

fn table<'v, 'a>(value: &'v Value<'a>) -> Result<&'v DeTable<'a>, Mistake> {
    match value.get_ref() {
        DeValue::Table(table) => Ok(table),
        _ => Err(mistake(value, "expected a table")),
    }
}

fn list<'v, 'a>(value: &'v Value<'a>) -> Result<&'v [Value<'a>], Mistake> {
    match value.get_ref() {
        DeValue::Array(items) => Ok(items),
        _ => Err(mistake(value, "expected a list")),
    }
}

fn filled_list<'v, 'a>(value: &'v Value<'a>) -> Result<&'v [Value<'a>], Mistake> {
    match list(value)? {
        [] => Err(mistake(value, "this list must not be empty")),
        items => Ok(items),
    }
}

fn string(value: &Value) -> Result<String, Mistake> {
    match value.get_ref() {
        DeValue::String(text) => Ok(text.to_string()),
        _ => Err(mistake(value, "expected a string")),
    }
}

/// Reads one status, or a list of them.
fn exit_statuses(value: &Value) -> Result<Vec<i32>, Mistake> {
    match value.get_ref() {
        DeValue::Array(_) => filled_list(value)?.iter().map(exit_status).collect(),
        _ => Ok(vec![exit_status(value)?]),
    }
}

fn exit_status(value: &Value) -> Result<i32, Mistake> {
    if let DeValue::Integer(number) = value.get_ref()
        && let Ok(status) = i32::from_str_radix(number.as_str(), number.radix())
    {
        return Ok(status);
    }
    Err(mistake(value, "expected an exit status"))
}

fn bytes(value: &Value) -> Result<Vec<u8>, Mistake> {
    unescape(&string(value)?)
        .ok_or_else(|| mistake(value, "malformed escape: bytes are written as in <xFF FE>"))
}

/// Turns each escape, such as `<xFF FE>`, into its bytes. Returns `None` if one is malformed.
fn unescape(mut text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = text.split_once("<x") {
        bytes.extend(plain.as_bytes());
        let (pairs, rest) = escape.split_once('>')?;
        for pair in pairs.split(' ') {
            if pair.len() != 2 || !pair.bytes().all(|digit| digit.is_ascii_hexdigit()) {
                return None;
            }
            bytes.push(u8::from_str_radix(pair, 16).ok()?);
        }
        text = rest;
    }
    bytes.extend(text.as_bytes());
    Some(bytes)
}
