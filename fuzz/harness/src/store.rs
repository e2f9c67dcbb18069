//! Cases and reports on disk. A file is written whole or not at all.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use lockstep_syntax::case::{Expectation, FORMAT};
use lockstep_syntax::{Case, Limit, Limits, Mode, SourceFile, source};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

pub use crate::layout::layout;
use crate::{Error, Language};

/// The most that is read of a file that is not source: a case, a table, an image, a report.
const MAX_DATA_BYTES: u64 = 1 << 30;

/// The most levels of a document. A tree in a case has one for each statement of a sequence.
const MAX_DEPTH: usize = 10_000;

#[derive(Serialize, Deserialize)]
struct StoredCase {
    language: String,
    files: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    mode: Mode,
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    run: Map<String, Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    expect: Option<Expectation>,
}

fn is_default(mode: &Mode) -> bool {
    *mode == Mode::default()
}

fn read_at_most(path: &Path, bytes: u64) -> Result<Vec<u8>, Error> {
    let mut content = Vec::new();
    File::open(path)
        .and_then(|file| file.take(bytes).read_to_end(&mut content))
        .map_err(|error| Error::in_file(path, error))?;
    Ok(content)
}

pub fn read_data(path: &Path) -> Result<Vec<u8>, Error> {
    let content = read_at_most(path, MAX_DATA_BYTES + 1)?;
    if content.len() as u64 > MAX_DATA_BYTES {
        return Err(Error::in_file(path, format!("larger than {MAX_DATA_BYTES} bytes")));
    }
    Ok(content)
}

/// Reads a source file. Of one past the size limit, only enough is read for the run to say so.
pub fn read_source(path: &Path, limits: &Limits) -> Result<SourceFile, Error> {
    // Decoding shrinks a file by four at most: a CRLF in UTF-16 becomes one byte.
    let enough = limits.get(Limit::SourceBytes).saturating_add(2).saturating_mul(4);
    Ok(SourceFile::new(path.display().to_string(), source::decode(&read_at_most(path, enough)?)))
}

/// Reads a JSON document of ours, and refuses one from a later version of the format.
pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    parse_json(path, &read_data(path)?)
}

pub(crate) fn parse_json<T: DeserializeOwned>(path: &Path, content: &[u8]) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Versioned {
        format: Option<u32>,
    }
    let text = source::decode(content);
    if let Ok(Versioned { format: Some(format) }) = serde_json::from_str(&text)
        && format != FORMAT
    {
        return Err(Error::in_file(path, format!("format {format}; this release reads {FORMAT}")));
    }
    parse_bounded(&text).map_err(|error| Error::in_file(path, error))
}

/// Parses JSON from outside, which may be as deep as a value can be but no deeper.
pub(crate) fn parse_bounded<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    if depth(text) > MAX_DEPTH {
        return Err(format!("nested more than {MAX_DEPTH} levels deep"));
    }
    parse_deep(text.as_bytes()).map_err(|error| error.to_string())
}

/// Parses JSON that is deeper than `serde_json` allows by itself, and whose depth has been bounded.
pub(crate) fn parse_deep<T: DeserializeOwned>(text: &[u8]) -> serde_json::Result<T> {
    let mut reader = serde_json::Deserializer::from_slice(text);
    reader.disable_recursion_limit();
    let parsed = stacker::maybe_grow(32 << 20, 64 << 20, || T::deserialize(&mut reader))?;
    reader.end().map(|()| parsed)
}

/// How deeply the lists and objects of a JSON text are nested.
fn depth(text: &str) -> usize {
    let (mut open, mut deepest, mut is_quoted) = (0_usize, 0, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match (byte, is_quoted) {
            (b'"', _) => is_quoted = !is_quoted,
            (b'\\', true) => drop(bytes.next()),
            (b'[' | b'{', false) => open += 1,
            (b']' | b'}', false) => open = open.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(open);
    }
    deepest
}

pub fn load_case(path: &Path) -> Result<Case, Error> {
    load_case_with(path, |limits| limits)
}

/// Loads a case whose limits `adjust` may change before its sources are read.
pub fn load_case_with(path: &Path, adjust: impl FnOnce(Limits) -> Limits) -> Result<Case, Error> {
    parse_case(path, &read_data(path)?, adjust, read_source)
}

pub(crate) fn parse_case(
    path: &Path,
    content: &[u8],
    adjust: impl FnOnce(Limits) -> Limits,
    read_source: impl Fn(&Path, &Limits) -> Result<SourceFile, Error>,
) -> Result<Case, Error> {
    let stored: StoredCase = parse_json(path, content)?;
    let language =
        <dyn Language>::named(&stored.language).map_err(|error| Error::in_file(path, error))?;
    // Other fields are passed over, but these would be missed.
    let fields: BTreeMap<String, IgnoredAny> = parse_json(path, content)?;
    let options = language.run_options().iter().map(|option| option.key);
    let mut keys = options.chain(Limit::ALL.map(Limit::key));
    if let Some(key) = keys.find(|&key| fields.contains_key(key) && !stored.run.contains_key(key)) {
        return Err(Error::in_file(path, format!("`{key}` belongs inside `run`")));
    }
    if stored.files.is_empty() {
        return Err(Error::in_file(path, "`files` is empty"));
    }
    let mut case = Case::new(&stored.language, Vec::new());
    (case.mode, case.expect) = (stored.mode, stored.expect);
    case.set_stored_run(stored.run).map_err(|error| Error::in_file(path, error))?;
    case.limits = adjust(case.limits);
    for name in stored.files {
        let source = path.parent().unwrap_or(Path::new("")).join(name);
        let file =
            read_source(&source, &case.limits).map_err(|error| Error::in_file(path, error))?;
        case.files.push(file);
    }
    Ok(case)
}

/// What to do where a file with other content is in the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

impl Existing {
    pub fn replace_if(forced: bool) -> Existing {
        if forced { Existing::Replace } else { Existing::Keep }
    }
}

/// Writes `NAME.json` with any `extra` fields, and beside it the sources, named after it.
pub fn save_case(
    path: &Path,
    case: &Case,
    extra: Map<String, Value>,
    existing: Existing,
) -> Result<(), Error> {
    let names = source_names(path, &case.language, case.files.len())?;
    if names.iter().any(|name| path.ends_with(name)) {
        return Err(Error::in_file(path, "the name of a case should end in .json"));
    }
    let mut files: Vec<_> = std::iter::zip(&names, &case.files)
        .map(|(name, file)| (path.with_file_name(name), file.text.clone()))
        .collect();

    let (language, expect) = (case.language.clone(), case.expect.clone());
    let stored =
        StoredCase { language, files: names, mode: case.mode, run: case.stored_run(), expect };
    let mut document = Map::from_iter([("format".to_owned(), json!(FORMAT))]);
    if let Value::Object(fields) = json!(stored) {
        document.extend(fields.into_iter().chain(extra));
    }
    // The case comes last, so that it never names a source that is not there.
    files.push((path.to_owned(), layout(&Value::Object(document))));

    for (path, text) in &files {
        check_way(path, existing, || Ok(read_data(path)? == text.as_bytes()))?;
    }
    files.iter().try_for_each(|(path, text)| write(path, text.as_bytes()))
}

/// `STEM.json` in `folder`, or else `STEM-2.json` and so on: the first at which saving the case
/// takes the place of nothing but itself.
pub fn free_path(folder: &Path, stem: &str, case: &Case) -> Result<PathBuf, Error> {
    let texts = |case: &Case| case.files.iter().map(|file| file.text.clone()).collect::<Vec<_>>();
    let is_same = |old: Case| texts(&old) == texts(case) && old.stored_run() == case.stored_run();
    let mut path = folder.join(format!("{stem}.json"));
    for number in 2.. {
        let sources = source_names(&path, &case.language, case.files.len())?;
        let is_taken = path.exists() || sources.iter().any(|name| folder.join(name).exists());
        if !is_taken || load_case(&path).is_ok_and(is_same) {
            break;
        }
        path = folder.join(format!("{stem}-{number}.json"));
    }
    Ok(path)
}

fn source_names(path: &Path, language: &str, count: usize) -> Result<Vec<String>, Error> {
    let extension = <dyn Language>::named(language)?.extensions()[0];
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(match count {
        1 => vec![format!("{stem}.{extension}")],
        _ => (1..=count).map(|n| format!("{stem}-{n}.{extension}")).collect(),
    })
}

/// Removes what [`save_case`] wrote for a case with this many files.
pub(crate) fn remove_case(path: &Path, language: &str, files: usize) -> Result<(), Error> {
    let sources = source_names(path, language, files)?.into_iter().map(|n| path.with_file_name(n));
    std::iter::once(path.to_owned())
        .chain(sources)
        .try_for_each(|path| fs::remove_file(&path).map_err(|error| Error::in_file(&path, error)))
}

/// Writes a file that the user named. One that is in the way is replaced only if it is empty, if
/// that was asked for, or if its content `is_ours`.
pub fn write_output(
    path: &Path,
    content: &[u8],
    existing: Existing,
    is_ours: impl FnOnce(&[u8]) -> bool,
) -> Result<(), Error> {
    check_way(path, existing, || read_data(path).map(|old| old == content || is_ours(&old)))?;
    write(path, content)
}

/// As [`write_output`], for content too long to hold. `is_ours` sees the first `head` bytes.
pub fn stream_output(
    path: &Path,
    existing: Existing,
    head: usize,
    is_ours: impl FnOnce(&[u8]) -> bool,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    check_way(path, existing, || Ok(is_ours(&read_at_most(path, head as u64)?)))?;
    write_with(path, fill)
}

fn check_way(
    path: &Path,
    existing: Existing,
    may_go: impl FnOnce() -> Result<bool, Error>,
) -> Result<(), Error> {
    let holds_something = fs::metadata(path).is_ok_and(|old| old.is_file() && old.len() > 0);
    if existing == Existing::Keep && holds_something && !may_go()? {
        return Err(Error::in_file(path, "exists already; --force replaces it"));
    }
    Ok(())
}

/// Replaces a file in one step, making its folder if need be.
pub fn write(path: &Path, content: &[u8]) -> Result<(), Error> {
    write_with(path, |out| out.write_all(content))
}

fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let fill = |file: &File| {
        let mut out = io::BufWriter::new(file);
        fill(&mut out).and_then(|()| out.flush())
    };
    let attempt = || -> io::Result<()> {
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A pipe or a device such as /dev/stdout is written to, and never replaced. A reader that
            // has seen enough and closes it is no error.
            let is_closed = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
            return fill(&File::create(&path)?)
                .or_else(|e| if is_closed(&e) { Ok(()) } else { Err(e) });
        }
        let folder = path.parent().filter(|folder| !folder.is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other("the file is read-only"));
        }
        let usual = Permissions::from_mode(0o666);
        let file = tempfile::Builder::new().permissions(usual).tempfile_in(folder)?;
        fill(file.as_file())?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
            // Otherwise a power cut could leave neither the old content nor the new.
            file.as_file().sync_data()?;
        }
        file.persist(&path)?;
        Ok(())
    };
    attempt().map_err(|error| Error::in_file(path, error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_format_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/case.json");
        write(&path, br#"{"format": 2}"#).unwrap();
        let error = load_case(&path).unwrap_err().to_string();
        assert!(error.ends_with("format 2; this release reads 1"), "{error}");
    }
}
