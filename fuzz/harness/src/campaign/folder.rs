//! The folder that holds one campaign's results, and that no other campaign may write to.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::report::UNEXAMINED;
use super::{Checkpoint, Report, State};
use crate::store::{self, Existing};
use crate::{Error, corpus};

const REPORT: &str = "report.json";
const PAGE: &str = "report.html";
/// It is JSON, under a name that nothing will take for a case.
const CHECKPOINT: &str = "checkpoint";

/// The most work that a kill can cost. A new finding is saved at once.
const SAVE_EVERY: Duration = Duration::from_secs(2);

pub struct Folder {
    path: PathBuf,
    /// Locked until this is dropped. `None` while the folder is not needed, and may not exist.
    lock: Option<File>,
    last_saved: Option<Saved>,
}

struct Saved {
    at: Instant,
    findings: Vec<PathBuf>,
    had_a_disagreement: bool,
}

impl Folder {
    /// Makes the folder if need be, and keeps other campaigns out of it.
    pub fn open(path: &Path) -> Result<Folder, Error> {
        if path.to_str().is_none() {
            return Err(Error::in_file(path, "a report cannot hold a name that is not UTF-8"));
        }
        fs::create_dir_all(path).map_err(|error| Error::in_file(path, error))?;
        let lock = File::open(path).map_err(|error| Error::in_file(path, error))?;
        // Some network file systems have no locks. The check of the report still holds there.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::in_file(path, "another campaign is writing to this folder"));
        }
        Ok(Folder { path: path.to_owned(), lock: Some(lock), last_saved: None })
    }

    /// A folder for a user who named none: `usual`, or one under it if another campaign's results
    /// are there. It is made only if there is a disagreement to save.
    pub fn spare(usual: &Path, report: &Report) -> Folder {
        let is_free = |path: &PathBuf| {
            !path.is_dir()
                || Folder::open(path).is_ok_and(|folder| folder.occupant(report).is_none())
        };
        let numbered = (1..).map(|attempt| match attempt {
            1 => usual.join(format!("seed-{}", report.seed)),
            _ => usual.join(format!("seed-{}-{attempt}", report.seed)),
        });
        let path = std::iter::once(usual.to_owned()).chain(numbered).find(is_free);
        Folder { path: path.unwrap_or_default(), lock: None, last_saved: None }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether anything is written here.
    pub fn is_in_use(&self) -> bool {
        self.lock.is_some()
    }

    /// Readies the folder for a new report. Results that it would not simply repeat stay, unless
    /// they are to be replaced.
    pub fn make_way_for(&self, report: &Report, existing: Existing) -> Result<(), Error> {
        match (self.occupant(report), existing) {
            (Some(occupant), Existing::Keep) => return Err(Error::in_file(&self.path, occupant)),
            (_, Existing::Keep) => {}
            (_, Existing::Replace) => {
                let findings = read_report(&self.path).map(|old| old.findings).unwrap_or_default();
                let unexamined = corpus::find_cases(&self.path.join(UNEXAMINED));
                let cases = findings.into_iter().map(|finding| finding.case);
                cases.chain(unexamined.unwrap_or_default()).for_each(|case| remove_case(&case));
            }
        }
        for name in [CHECKPOINT, PAGE] {
            let _ = fs::remove_file(self.path.join(name));
        }
        Ok(())
    }

    /// What `report` would overwrite, and what the user can do about it.
    fn occupant(&self, report: &Report) -> Option<String> {
        const CHOICE: &str = "choose another --out, or replace it with --force";
        let name = [REPORT, PAGE, CHECKPOINT].into_iter().find(|n| self.path.join(n).exists())?;
        let Ok(old) = read_report(&self.path) else {
            return Some(format!("holds a {name} that is not a campaign's; {CHOICE}"));
        };
        let is_same = old.mismatch(report).is_none()
            && (old.shard, old.plan.seconds) == (report.shard, report.plan.seconds);
        match old.state {
            _ if old.sum(|tally| tally.cases) == 0 && !old.shows_a_disagreement() => None,
            _ if !is_same => {
                Some(format!("holds the report of another campaign ({}); {CHOICE}", old.command()))
            }
            State::Finished | State::OutOfTime | State::Partial => None,
            State::Interrupted | State::Running => Some(
                "holds an unfinished run of this campaign; `fuzz --resume` goes on with it, and \
                 --force starts again"
                    .to_owned(),
            ),
        }
    }

    pub fn has_checkpoint(path: &Path) -> bool {
        path.join(CHECKPOINT).is_file()
    }

    pub fn checkpoint(&self) -> Result<Checkpoint, Error> {
        let mut checkpoint: Checkpoint = store::read_json(&self.path.join(CHECKPOINT))?;
        checkpoint.move_to(&self.path);
        Ok(checkpoint)
    }

    /// Saves the checkpoint and its report, if they hold news or the last ones are stale.
    pub fn keep_up_with(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        let report = checkpoint.report();
        let now = Saved {
            at: Instant::now(),
            findings: report.findings.iter().map(|finding| finding.case.clone()).collect(),
            had_a_disagreement: report.shows_a_disagreement(),
        };
        let is_fresh = self.last_saved.as_ref().is_some_and(|last| {
            last.at.elapsed() < SAVE_EVERY
                && last.findings == now.findings
                && last.had_a_disagreement >= now.had_a_disagreement
        });
        if is_fresh && report.state == State::Running {
            return Ok(());
        }
        if !self.is_in_use() {
            if !now.had_a_disagreement {
                return Ok(());
            }
            // Of two campaigns that chose one spare folder at once, the second saves only findings.
            let Ok(opened) = Folder::open(&self.path) else { return Ok(()) };
            if opened.occupant(&report).is_some() {
                return Ok(());
            }
            self.lock = opened.lock;
        }
        self.last_saved = Some(now);
        self.save_report(&report)?;
        self.save(CHECKPOINT, checkpoint)
    }

    pub fn save_report(&self, report: &Report) -> Result<(), Error> {
        self.save(REPORT, report)
    }

    pub fn save_page(&self, html: &str) -> Result<PathBuf, Error> {
        let path = self.path.join(PAGE);
        store::write(&path, html.as_bytes()).map(|()| path)
    }

    fn save(&self, name: &str, document: &impl Serialize) -> Result<(), Error> {
        let path = self.path.join(name);
        let value = serde_json::to_value(document).map_err(|error| Error::in_file(&path, error))?;
        store::write(&path, store::layout(&value).as_bytes())
    }
}

/// The report in a folder, which may have been moved since.
pub(super) fn read_report(folder: &Path) -> Result<Report, Error> {
    let path = folder.join(REPORT);
    let mut report: Report = store::read_json(&path)?;
    if !(1..=report.shard.count).contains(&report.shard.number) {
        return Err(Error::in_file(&path, format!("there is no shard {}", report.shard)));
    }
    report.move_to(folder);
    Ok(report)
}

/// The sources of a saved case and then the case itself. They all lie in one folder.
pub(super) fn files_of_case(case: &Path) -> Result<Vec<PathBuf>, Error> {
    #[derive(Deserialize)]
    struct Sources {
        files: Vec<PathBuf>,
    }
    let Sources { files } = store::read_json(case)?;
    let beside = |name: PathBuf| match name.file_name() {
        Some(plain) if plain == name => Ok(case.with_file_name(name)),
        _ => Err(Error::in_file(case, format!("{} is not beside it", name.display()))),
    };
    files.into_iter().map(beside).chain([Ok(case.to_owned())]).collect()
}

/// Removes a case that a campaign saved, if it is still there.
pub(super) fn remove_case(case: &Path) {
    for file in files_of_case(case).unwrap_or_default().iter().rev() {
        let _ = fs::remove_file(file);
    }
}
