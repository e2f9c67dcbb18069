//! The corpus as it was when Lockstep was built, for use outside a checkout.

use std::path::{Component, Path, PathBuf};

use include_dir::{Dir, DirEntry, File, include_dir};
use lockstep_syntax::{Case, SourceFile, source};

use super::{is_json, is_other_document};
use crate::{Error, Language, store};

static CORPUS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../corpus");

#[derive(Clone, Debug)]
pub struct Entry {
    /// The path within the language's folder, with no extension, such as `rules/floor-division`.
    pub name: String,
    pub case: Case,
}

/// The cases of one language, in order of their names.
pub fn built_in(language: &dyn Language) -> Vec<Entry> {
    let files = CORPUS.get_dir(language.name()).map(files_under).unwrap_or_default();
    let mut entries: Vec<Entry> = files
        .into_iter()
        .filter(|file| is_json(file.path()))
        .filter_map(|file| entry(file).expect("each case of the corpus is loaded by a test"))
        .collect();
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    entries
}

fn files_under(folder: &'static Dir) -> Vec<&'static File<'static>> {
    let files = |entry: &'static DirEntry| match entry {
        DirEntry::Dir(folder) => files_under(folder),
        DirEntry::File(file) => vec![file],
    };
    folder.entries().iter().flat_map(files).collect()
}

fn entry(file: &File) -> Result<Option<Entry>, Error> {
    let path = file.path();
    if is_other_document(&store::parse_json(path, file.contents())?) {
        return Ok(None);
    }
    let read = |source: &Path, _: &_| {
        let source = without_dots(source);
        let file = CORPUS.get_file(&source).ok_or_else(|| Error::in_file(&source, "not found"))?;
        Ok(SourceFile::new(source.display().to_string(), source::decode(file.contents())))
    };
    let case = store::parse_case(path, file.contents(), |limits| limits, read)?;
    let name: PathBuf = path.with_extension("").components().skip(1).collect();
    Ok(Some(Entry { name: name.display().to_string(), case }))
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut path, component| {
        match component {
            Component::ParentDir => _ = path.pop(),
            other => path.push(other),
        }
        path
    })
}
