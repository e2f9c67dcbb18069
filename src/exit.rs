//! Exit statuses, which scripts rely on.

use std::process::ExitCode;

use lockstep_syntax::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Well = 0,
    /// A program is rejected, a run fails, or engines disagree.
    Finding = 1,
    /// The job could not be done.
    Trouble = 2,
    NoVerdict = 3,
}

impl Exit {
    /// A finding outweighs the lack of a verdict elsewhere.
    pub fn of(found: bool, undecided: bool) -> Exit {
        match (found, undecided) {
            (true, _) => Exit::Finding,
            (false, true) => Exit::NoVerdict,
            (false, false) => Exit::Well,
        }
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Exit {
        Exit::of(matches!(status, Status::Rejected | Status::Failed), !status.is_verdict())
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(exit as u8)
    }
}
