//! H-VHDL, by the rules of the chapter "H-VHDL" of V. Iampietro's thesis.
//!
//! [`check`] is the front end of both engines: it parses VHDL and lowers it to the abstract syntax.
//! [`run`] then elaborates the result (`statics`, §1.5) and simulates it (`dynamics`, §1.6).
//! `differences` says where standard VHDL would not agree. No rule depends on it.

mod context;
mod differences;
mod domains;
mod dynamics;
mod lower;
mod statics;

use lockstep_syntax::hvhdl::checked::{Class, Program};
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::parser::parse;
use lockstep_syntax::hvhdl::stimulus::InputPort;
use lockstep_syntax::hvhdl::trace::Column;
use lockstep_syntax::hvhdl::tree::File;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Limits, Mode, Span, Stop};

use self::context::Context;
pub use self::differences::warnings::warnings;
use self::lower::{Library, SYNTAX, keep_if_any, lower, lower_packages};
use crate::Recorder;

/// The programs that a case is about, one for each top level.
///
/// A run has exactly one. A check that names no top level has one for each candidate, and so none
/// if its files hold only packages.
pub fn check(case: &Case, options: &Options, log: &mut Recorder) -> Result<Vec<Program>, Stop> {
    let files = case.files.iter().enumerate();
    let files = files.map(|(number, file)| parse(number, &file.text, &case.limits));
    let files = files.collect::<Result<Vec<_>, _>>()?;
    log.apply(&SYNTAX, Span::default());
    let library = Library::new(&files)?;
    let tops = top_levels(&library, options, case)?;
    if tops.is_empty() {
        lower_packages(&library, &case.limits, log)?;
    }
    tops.iter().map(|top| lower(&library, top, options, &case.limits, log)).collect()
}

/// The entities that a case is about, whether or not they are well formed.
pub fn top_entities(files: &[File], options: &Options, case: &Case) -> Result<Vec<String>, Stop> {
    top_levels(&Library::new(files)?, options, case)
}

fn top_levels(library: &Library, options: &Options, case: &Case) -> Result<Vec<String>, Stop> {
    if let Some(top) = options.top.as_ref().map(|top| top.to_lowercase()) {
        if library.entity_names().any(|name| name == top) {
            return Ok(vec![top]);
        }
        let known = library.entity_names().collect::<Vec<_>>().join(", ");
        return Err(Stop::bad_request(format!(
            "no entity is called `{top}`; the files have: {known}"
        )));
    }
    let mut roots = library.roots();
    if roots.len() > 1 {
        let lowered =
            |top: &str| lower(library, top, options, &case.limits, &mut Recorder::default());
        keep_if_any(&mut roots, |top| !matches!(lowered(top), Err(Stop::Unsupported(_))));
    }
    match roots.len() {
        0 if case.mode == Mode::Run => Err(Stop::bad_request("the files have no entity to run")),
        2.. if case.mode == Mode::Run || !options.generics.is_empty() => Err(Stop::bad_request(
            format!("the top level could be any of {}; choose one with --top", roots.join(", ")),
        )),
        _ => Ok(roots.into_iter().map(str::to_owned).collect()),
    }
}

/// Elaborates the program and, unless the case asks for a check only, simulates it.
pub fn run(
    program: &Program,
    options: &Options,
    case: &Case,
    log: &mut Recorder,
    out: &mut Produced,
) -> Result<(), Stop> {
    let mut context = Context::new(program, &case.limits, log);
    match case.mode {
        Mode::Check => statics::elaborate(&mut context).map(drop),
        Mode::Run => dynamics::simulation::full(&mut context, options, out),
    }
}

/// What elaboration makes of the top level.
pub struct Interface {
    pub inputs: Vec<InputPort>,
    pub outputs: Vec<Column>,
    /// Everything that the trace shows.
    pub columns: Vec<Column>,
}

pub fn interface(program: &Program, options: &Options, limits: &Limits) -> Result<Interface, Stop> {
    let mut log = Recorder::default();
    let mut context = Context::new(program, limits, &mut log);
    let (design, state) = statics::elaborate(&mut context)?;
    let outputs = design.signals.iter().filter(|signal| signal.object.class == Class::Output);
    let outputs =
        outputs.map(|port| Column { name: port.object.name.clone(), shape: port.ty.clone() });
    Ok(Interface {
        inputs: dynamics::observe::input_ports(&design, &state),
        outputs: outputs.collect(),
        columns: dynamics::observe::columns(&mut context, &design, options.deep)?,
    })
}
