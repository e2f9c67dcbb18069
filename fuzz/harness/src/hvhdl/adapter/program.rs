//! A simulator's executable: the options that choose it, finding it, and running it.

use std::env;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use super::Halt;
use crate::Error;
use crate::engine::{ToolLimits, Transcript};

/// The values of the options `names`, each given as `NAME VALUE` or `NAME=VALUE`, or not at all.
pub fn options<'w, const N: usize>(
    adapter: &str,
    names: [&str; N],
    words: &'w [String],
) -> Result<[Option<&'w str>; N], Error> {
    let (mut values, mut words) = ([None; N], words.iter());
    while let Some(word) = words.next() {
        let (name, attached) =
            word.split_once('=').map_or((&**word, None), |it| (it.0, Some(it.1)));
        let Some(position) = names.iter().position(|known| *known == name) else {
            let known = names.join(" and ");
            let message = format!("the adapter `{adapter}` has no option `{name}`; it has {known}");
            return Err(Error::new(message));
        };
        let value = attached.or_else(|| words.next().map(String::as_str));
        let lacking = || Error::new(format!("`{name}` of the adapter `{adapter}` needs a value"));
        values[position] = Some(value.ok_or_else(lacking)?);
    }
    Ok(values)
}

pub struct Program {
    /// Absolute, since it is run in other folders.
    path: PathBuf,
    limits: ToolLimits,
}

impl Program {
    /// The first of `names` that is the path of a file, or the name of one on the `PATH`.
    pub fn find(names: &[&str], limits: ToolLimits) -> Result<Program, Error> {
        let folders = env::var_os("PATH").unwrap_or_default();
        let places = |name: &&str| match name.contains(path::is_separator) {
            true => vec![PathBuf::from(name)],
            false => env::split_paths(&folders).map(|folder| folder.join(name)).collect(),
        };
        let found = names.iter().flat_map(places).find(|path| path.is_file());
        let path = found.and_then(|path| path::absolute(path).ok()).ok_or_else(|| {
            Error::new(format!(
                "the tool `{}` does not start: no such program; put it on the PATH, or name it with `--program PATH` inside --tool",
                names[0]
            ))
        })?;
        Ok(Program { path, limits })
    }

    /// An executable that the simulator has built.
    pub fn built(&self, path: PathBuf) -> Program {
        Program { path, limits: self.limits }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What it prints for `--version`, unless that fails.
    pub fn banner(&self) -> Result<Option<String>, Error> {
        let transcript =
            Transcript::of(Command::new(&self.path).arg("--version"), "", self.limits)?;
        Ok(transcript.ok().filter(|it| it.status.success()).map(|it| it.text))
    }

    /// Its own temporary files go into `folder` too, so that none outlives a crash.
    pub(super) fn run(&self, folder: &Path, arguments: &[&[&str]]) -> Result<Transcript, Halt> {
        let mut command = Command::new(&self.path);
        command.args(arguments.concat()).current_dir(folder);
        command.env("TMPDIR", folder).env("NVC_COLORS", "never");
        Transcript::of(&mut command, "", self.limits)?.map_err(Halt::Reply)
    }
}
