//! The adapter `l3`, which drives the interpreter of L3 itself.
//!
//! L3 is given the files and phrases as they are written, and it alone says whether they are well
//! formed. Our checker only supplies the types by which its values are read.

mod machine;
mod session;
mod term;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use lockstep_semantics::Recorder;
use lockstep_syntax::case::FORMAT;
use lockstep_syntax::l3::options::Options;
use lockstep_syntax::outcome::{Message, Produced};
use lockstep_syntax::{Case, Mode, Outcome, SourceFile, Status, Stop};
use serde_json::json;

use self::machine::Remote;
use self::session::{Expected, Request, Response, Session};
use super::plan::{Model, USUAL_STEP, implies_steps};
use super::run::Run;
use super::{L3, image};
use crate::engine::{Adapter, Answer, Engine, Reply, ToolLimits, Transcript, catch_panic};
use crate::{Error, Language};

pub const ADAPTER: Adapter = Adapter { name: "l3", start };

/// The phrases of a run, by their keys.
const EVAL: &str = "eval";
const STEP: &str = "step";
const UNTIL: &str = "until";
const FINALLY: &str = "finally";

/// The key of the result under which a place is listed if it held `UNKNOWN`, or anything else that
/// is no value. Our engines never have it, so such a result agrees with none of theirs.
const NO_VALUE: &str = "no_value";

fn start(options: &[String], limits: ToolLimits) -> Result<Box<dyn Engine>, Error> {
    let program = match options {
        [] => Some("l3"),
        [option, path] if option == "--program" => Some(path.as_str()),
        [option] => option.strip_prefix("--program="),
        _ => None,
    };
    let program = program.ok_or_else(|| {
        let found = options.join(" ");
        Error::new(format!("the adapter `l3` takes only `--program PATH`; found `{found}`"))
    })?;
    let (poly, version) = Default::default();
    Ok(Box::new(Release { program: program.into(), limits, poly, version, session: None }))
}

/// An installation of L3. It is started when needed, kept for the next case, and replaced if it dies.
struct Release {
    program: PathBuf,
    limits: ToolLimits,
    /// The version of Poly/ML, once the program has shown itself to be L3.
    poly: OnceCell<String>,
    version: OnceCell<Option<String>>,
    session: Option<Session>,
}

impl Release {
    fn poly_version(&self) -> Result<Result<&str, Reply>, Error> {
        if let Some(version) = self.poly.get() {
            return Ok(Ok(version));
        }
        let greeting = session::greet(&self.program, self.limits).map_err(|error| {
            Error::new(format!(
                "{error}; put L3's `bin` folder on the PATH, or give --tool 'l3 --program PATH'"
            ))
        })?;
        Ok(greeting.map(|version| self.poly.get_or_init(|| version).as_str()))
    }

    /// L3 does not know its own version. Its release notes lie beside its library, the latest first.
    fn latest_note(&self) -> Option<String> {
        let mut command = Command::new(&self.program);
        let library = Transcript::of(command.arg("--lib-path"), "", self.limits).ok()?.ok()?.text;
        let notes = fs::read_to_string(Path::new(library.trim_end()).join("../RELEASE_NOTES"));
        notes.ok()?.lines().next()?.split_once(':').map(|(date, _)| date.to_owned())
    }
}

impl Engine for Release {
    fn name(&self) -> &str {
        ADAPTER.name
    }

    fn version(&self) -> Option<String> {
        let ask = || {
            let poly = self.poly_version().ok()?.ok()?;
            let date = self.latest_note().map(|date| format!(" (last release note {date})"));
            Some(format!("L3{}, under Poly/ML {poly}", date.unwrap_or_default()))
        };
        self.version.get_or_init(ask).clone()
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        if case.language != L3.name() {
            let message = format!("L3 does not read the language `{}`", case.language);
            let outcome = outcome(Status::Unsupported, Some(saying(message)));
            return Ok(Reply::from(Outcome { language: case.language.clone(), ..outcome }).into());
        }
        if let Err(reply) = self.poly_version()? {
            return Ok(reply.into());
        }
        let mut session = match self.session.take() {
            Some(session) => session,
            None => Session::start(&self.program, self.limits)?,
        };
        let put = |(index, file): (usize, &SourceFile)| {
            session.folder.put(&format!("{index}.spec"), &file.text)
        };
        let paths = case.files.iter().enumerate().map(put).collect::<Result<Vec<_>, _>>()?;
        session.begin_case();
        let reply = match catch_panic(|| answer(&mut session, case, &paths)) {
            Ok(Ok(reply)) => {
                self.session = Some(session);
                reply
            }
            Ok(Err(reply)) => reply,
            Err(panic) => Reply::Crashed(format!("the adapter: {panic}")),
        };
        Ok(reply.into())
    }
}

/// `paths` are copies of the case's files. After an `Err` the session is of no more use.
fn answer(session: &mut Session, case: &Case, paths: &[String]) -> Result<Reply, Reply> {
    let phrases = match case.options().map_err(Stop::from).and_then(|options| phrases(&options)) {
        Ok(phrases) => phrases,
        Err(stop) => return Ok(ended(case, |_| Err(stop))),
    };
    let files =
        case.files.iter().zip(paths).map(|(file, path)| (file.name.clone(), Request::Load(path)));
    let phrases = phrases.iter().map(|Phrase { name, text, ty }| {
        (format!("<{name}>"), Request::Phrase { name, text, ty: *ty })
    });
    for (file, request) in [(String::new(), Request::Reset)].into_iter().chain(files).chain(phrases)
    {
        match session.ask(request)? {
            Response::Done => {}
            Response::Rejected { line, message } => {
                let error = Message { file: Some(file), line, ..saying(message) };
                return Ok(outcome(Status::Rejected, Some(error)).into());
            }
            other => return Err(unexpected(other)),
        }
    }
    match case.mode {
        Mode::Check => Ok(outcome(Status::Ok, None).into()),
        _ => evaluate(session, case),
    }
}

/// Runs a case whose files and phrases L3 has accepted.
fn evaluate(session: &mut Session, case: &Case) -> Result<Reply, Reply> {
    let (model, plan) =
        match Model::for_case(case, &mut Recorder::default(), &mut Produced::default()) {
            Ok(checked) => checked,
            Err(Stop::Rejected(_)) => {
                let warning =
                    "L3 accepts the program. It was not run, as Lockstep has no types for it";
                let warnings = vec![saying(warning.to_owned())];
                return Ok(Outcome { warnings, ..outcome(Status::Ok, None) }.into());
            }
            Err(stop) => return Ok(ended(case, |_| Err(stop))),
        };
    let mut remote = Remote::new(session, &model, &plan)?;
    let reply = ended(case, |out| {
        let ending = Run::new(&model, &plan, &mut remote).complete(out);
        if let Some(result) = out.result.as_mut().filter(|_| !remote.misfits.is_empty()) {
            result[NO_VALUE] = json!(remote.misfits);
        }
        ending
    });
    remote.trouble.map_or(Ok(reply), Err)
}

struct Phrase {
    name: &'static str,
    text: String,
    ty: Expected,
}

fn phrases(options: &Options) -> Result<Vec<Phrase>, Stop> {
    let step = options.step.as_deref().or(implies_steps(options).then_some(USUAL_STEP));
    let given = [
        (EVAL, options.eval.as_deref(), Expected::Any),
        (STEP, step, Expected::Unit),
        (UNTIL, options.until.as_deref(), Expected::Bool),
        (FINALLY, options.finally.as_deref(), Expected::Any),
    ];
    let phrase = |name, text: &str, ty| {
        let addressed = options.image.as_ref().map(|image| image::with_addresses(text, image));
        Ok(Phrase { name, text: addressed.unwrap_or_else(|| Ok(text.to_owned()))?, ty })
    };
    given.into_iter().filter_map(|(name, text, ty)| Some(phrase(name, text?, ty))).collect()
}

fn ended(case: &Case, run: impl FnOnce(&mut Produced) -> Result<(), Stop>) -> Reply {
    Outcome::of(case, run).map_or_else(|refusal| Reply::Refused(refusal.0), Reply::from)
}

/// What to answer when L3 gives a response that is none of those that a request has.
fn unexpected(response: Response) -> Reply {
    let stopped = |status, message: &str| outcome(status, Some(saying(message.to_owned()))).into();
    match response {
        Response::OutOfMemory => stopped(Status::Exhausted, "L3 ran out of memory"),
        Response::TooDeep => stopped(Status::Unsupported, "a value is nested too deeply to read"),
        other => Reply::Crashed(format!("answered out of turn: {other:?}")),
    }
}

fn outcome(status: Status, error: Option<Message>) -> Outcome {
    let language = L3.name().to_owned();
    Outcome { format: FORMAT, language, status, result: None, error, warnings: Vec::new() }
}

fn saying(message: String) -> Message {
    Message { message, ..Message::default() }
}
