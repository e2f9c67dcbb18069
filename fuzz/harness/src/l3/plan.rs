//! Checks a model, and turns the options of a run into functions of it.

use lockstep_semantics::Recorder;
use lockstep_semantics::l3::statics::Scope;
use lockstep_syntax::l3::checked::{FunctionId, GlobalId, Program};
use lockstep_syntax::l3::image::Image;
use lockstep_syntax::l3::machine::{Binding, Host};
use lockstep_syntax::l3::options::{Options, STEPS_UNTIL};
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Limit, Limits, SourceFile, Stop};

use super::image;
use super::loader::Loader;

/// The name that models give to their next-state function.
pub const USUAL_STEP: &str = "Next";

/// A checked specification, to which phrases and declarations can be added.
pub struct Model {
    scope: Scope,
    pub limits: Limits,
    pub bindings: Vec<Binding>,
    /// The case's files, and then each text that was added.
    pub sources: Vec<SourceFile>,
    /// Its entry point and symbols can be named in phrases.
    pub image: Option<Image>,
}

/// What a run does, in order. The phrases are functions of `()`.
#[derive(Default)]
pub struct Plan {
    pub eval: Option<FunctionId>,
    pub loader: Option<Loader>,
    pub steps: Option<StepLoop>,
    pub finally: Option<FunctionId>,
    /// The globals to report.
    pub globals: Vec<GlobalId>,
}

#[derive(Clone, Copy)]
pub struct StepLoop {
    pub step: FunctionId,
    pub until: Option<FunctionId>,
    pub most: u64,
    pub is_traced: bool,
}

impl Model {
    pub fn check(case: &Case, log: &mut Recorder) -> Result<Model, Stop> {
        let scope = Scope::check(&case.files, &case.limits, log)?;
        Ok(Model { scope, sources: case.files.clone(), ..Model::empty(&case.limits) })
    }

    pub fn empty(limits: &Limits) -> Model {
        let scope = Scope::new(limits);
        Model { scope, limits: *limits, bindings: Vec::new(), sources: Vec::new(), image: None }
    }

    /// Checks a case's files and options. `out` gets the phrases, for errors to be located in.
    pub fn for_case(
        case: &Case,
        log: &mut Recorder,
        out: &mut Produced,
    ) -> Result<(Model, Plan), Stop> {
        let options = case.options()?;
        let mut model = Model::check(case, log)?;
        let plan = model.plan(options, log);
        out.more_files = model.sources[case.files.len()..].to_vec();
        Ok((model, plan?))
    }

    pub fn program(&self) -> &Program {
        self.scope.program()
    }

    pub fn into_program(self) -> Program {
        self.scope.into_program()
    }

    pub fn declare(&mut self, file: SourceFile, log: &mut Recorder) -> Result<(), Stop> {
        let index = self.add_source(file)?;
        self.scope.declare(index, &self.sources[index], log)
    }

    pub fn phrase(
        &mut self,
        mut file: SourceFile,
        expected: Option<&Type>,
        log: &mut Recorder,
    ) -> Result<FunctionId, Stop> {
        if let Some(image) = &self.image {
            file.text = image::with_addresses(&file.text, image)?;
        }
        let index = self.add_source(file)?;
        self.scope.phrase(index, &self.sources[index], expected, log)
    }

    fn add_source(&mut self, file: SourceFile) -> Result<usize, Stop> {
        self.limits.check(Limit::SourceBytes, file.text.len())?;
        self.sources.push(file);
        Ok(self.sources.len() - 1)
    }

    pub fn plan(&mut self, mut options: Options, log: &mut Recorder) -> Result<Plan, Stop> {
        let bindings = options.bind.iter().map(|(map, host)| binding(self.program(), map, host));
        self.bindings = bindings.collect::<Result<_, _>>()?;
        self.image = options.image.take();
        Ok(Plan {
            eval: self.option("eval", options.eval.as_deref(), None, log)?,
            loader: Loader::new(self.program(), self.image.as_ref(), &options)?,
            steps: self.step_loop(&options, log)?,
            finally: self.option("finally", options.finally.as_deref(), None, log)?,
            globals: self.globals(options.globals.as_deref())?,
        })
    }

    fn option(
        &mut self,
        key: &str,
        text: Option<&str>,
        expected: Option<&Type>,
        log: &mut Recorder,
    ) -> Result<Option<FunctionId>, Stop> {
        text.map(|text| self.phrase(SourceFile::new(format!("<{key}>"), text), expected, log))
            .transpose()
    }

    pub fn step_loop(
        &mut self,
        options: &Options,
        log: &mut Recorder,
    ) -> Result<Option<StepLoop>, Stop> {
        let is_implied = implies_steps(options);
        if is_implied
            && options.step.is_none()
            && self.program().function_named(USUAL_STEP).is_none()
        {
            let problem =
                format!("the model has no `{USUAL_STEP}`; say what a step is with --step");
            return Err(Stop::bad_request(problem));
        }
        let step = options.step.as_deref().or(is_implied.then_some(USUAL_STEP));
        let Some(step) = self.option("step", step, Some(&Type::Unit), log)? else {
            return Ok(None);
        };
        let until = self.option("until", options.until.as_deref(), Some(&Type::Bool), log)?;
        let most = options.steps.unwrap_or(if until.is_some() { STEPS_UNTIL } else { 1 });
        Ok(Some(StepLoop { step, until, most, is_traced: options.trace }))
    }

    /// The globals in a list of names, in the order of declaration; or all of them.
    pub fn globals(&self, names: Option<&str>) -> Result<Vec<GlobalId>, Stop> {
        let program = self.program();
        let Some(names) = names else {
            return Ok((0..program.globals.len()).map(GlobalId).collect());
        };
        let names = names.split([',', ' ']).filter(|name| !name.is_empty());
        let mut globals = names.map(|name| global(program, name)).collect::<Result<Vec<_>, _>>()?;
        globals.sort();
        globals.dedup();
        Ok(globals)
    }
}

impl Plan {
    /// The phrase whose value is the run's.
    pub fn valued(&self) -> Option<FunctionId> {
        self.finally.or(self.eval)
    }
}

/// Whether the options ask for a step loop, even if they do not say what a step is.
pub fn implies_steps(options: &Options) -> bool {
    options.until.is_some() || options.steps.is_some() || options.trace
}

fn global(program: &Program, name: &str) -> Result<GlobalId, Stop> {
    program
        .global_named(name)
        .ok_or_else(|| Stop::bad_request(format!("the model has no global `{name}`")))
}

fn binding(program: &Program, name: &str, target: &str) -> Result<Binding, Stop> {
    let map = global(program, name)?;
    let refusal =
        |why: String| Stop::bad_request(format!("cannot bind `{name}` to `{target}`: {why}"));
    let (host, offered) = match (target, program.function_named(target)) {
        ("print", _) => (Host::Print, Type::map(Type::string(), Type::Unit)),
        ("println", _) => (Host::PrintLine, Type::map(Type::string(), Type::Unit)),
        (_, Some(id)) if program[id].widths.is_empty() => (
            Host::Function(id),
            Type::map(program[id].parameter.ty.clone(), program[id].body.ty.clone()),
        ),
        _ => {
            return Err(refusal(
                "expected `print`, `println` or an operation with no width variables".to_owned(),
            ));
        }
    };
    if program[map].ty != offered {
        let (wanted, offered) = (program.show(&program[map].ty, &[]), program.show(&offered, &[]));
        return Err(refusal(format!("expected {wanted}, found {offered}")));
    }
    Ok(Binding { map, host })
}
