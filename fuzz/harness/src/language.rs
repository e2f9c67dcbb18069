//! What the harness needs to know of a language.

use std::ops::ControlFlow;
use std::path::Path;

use lockstep_optimized::PassCounts;
use lockstep_semantics::{Recorder, Rule, rule};
use lockstep_syntax::outcome::{Produced, Unwritten};
use lockstep_syntax::rows::BadRow;
use lockstep_syntax::{Case, Limits, Mode, Outcome, SourceFile, Stop};
use serde_json::Value;

use crate::engine::request::Request;
use crate::engine::{Adapter, Answer, Builtin};
use crate::explain::Guide;
use crate::prompt::Prompt;
use crate::proof::Prover;
use crate::sheet::Sheet;
use crate::trace::Tracer;
use crate::triage::Routine;
use crate::{Choices, Error, LANGUAGES};

pub trait Language: Sync {
    /// The name in cases, rule ids and commands.
    fn name(&self) -> &'static str;

    /// The extensions of its source files, in lower case. Generated files get the first.
    fn extensions(&self) -> &'static [&'static str];

    /// The keys of `run`, each of which is also an option of `lockstep run`.
    fn run_options(&self) -> &'static [RunOption];

    /// Checks the case and, unless its mode is `check`, runs it by the rules.
    fn reference(&self, case: &Case, log: &mut Recorder, out: &mut Produced) -> Result<(), Stop>;

    /// The same, with the optimized evaluator behind the shared front end.
    fn optimized(&self, case: &Case, log: &mut PassCounts, out: &mut Produced) -> Result<(), Stop>;

    /// The same, for a caller that will only print the result as JSON. The language may leave it in
    /// `unwritten`, and not in `out`.
    fn optimized_for_printing(
        &self,
        case: &Case,
        out: &mut Produced,
        _unwritten: &mut Option<Unwritten>,
    ) -> Result<(), Stop> {
        self.optimized(case, &mut PassCounts::default(), out)
    }

    /// Parses one file and prints it again, with its comments.
    fn format(&self, file: &SourceFile, limits: &Limits) -> Result<String, Stop>;

    /// Checks that the printed file parses to the tree that the file does. `Err` says what differs.
    /// A file that does not parse passes.
    fn round_trips(&self, file: &SourceFile) -> Result<(), String>;

    /// A case that is well-typed by construction. The checker is never asked.
    fn generate(&self, choices: &mut Choices) -> Generated;

    /// A case that breaks one premise of one rule, and expects to be rejected by that rule.
    fn near_miss(&self, choices: &mut Choices) -> Generated;

    /// Offers cases that are one reduction away from `case`, the boldest first, until `offer`
    /// breaks. The order depends on the case alone. Candidates need not be well-typed, and the
    /// minimizer keeps only those that are shorter or plainer.
    ///
    /// After a success the minimizer asks again with `skip` set to the number that failed, and
    /// those first candidates need not be built.
    fn reduce(&self, case: &Case, skip: usize, offer: &mut dyn FnMut(Case) -> ControlFlow<()>);

    /// For a run that only a condition ends: the case, with the steps that the reference took as its
    /// most. Many reductions would otherwise never halt.
    fn bounded(&self, _case: &Case, _reference: &Answer) -> Option<Case> {
        None
    }

    /// The rules and marks that are in many minimized cases without being the cause.
    fn routine(&self) -> &'static Routine {
        &Routine::NONE
    }

    /// Names for the constructs of a program that the rules applied do not tell apart, such as
    /// operators that share a rule. They are part of a finding's signature.
    fn marks(&self, _case: &Case, _reference: &Answer) -> Vec<&'static str> {
        Vec::new()
    }

    /// The same case with everything that `random` fills in written out, so that any tool can run
    /// it.
    fn spell_out(&self, case: &Case) -> Result<Case, Stop> {
        Ok(case.clone())
    }

    /// The program's inputs and outputs, for the request to an outside tool:
    /// `{"inputs": [{"name", "type"}], "outputs": [{"name", "type"}]}`.
    fn interface(&self, case: &Case) -> Result<Value, Stop>;

    /// Both of those, as far as the program has them. A language for which both check the program
    /// does that once here.
    fn request(&self, case: &Case) -> Request {
        Request::new(case, self.spell_out(case), self.interface(case))
    }

    /// Whether the definition lets a tool reject this valid program, whose run has this result.
    fn may_be_refused(&self, _case: &Case, _result: Option<&Value>) -> bool {
        false
    }

    /// The outside tools that `--tool` knows by name.
    fn adapters(&self) -> &'static [Adapter] {
        &[]
    }

    /// The result of a run, as text for people.
    fn show(&self, case: &Case, result: &Value) -> String;

    /// What `lockstep explain` needs to know of it.
    fn guide(&self) -> &dyn Guide;

    /// The files that an error may be in: the case's own, and any source text in its `run`.
    fn sources(&self, case: &Case) -> Vec<SourceFile> {
        case.files.clone()
    }

    /// What streams and shows its traces, if its result is a list of steps or states.
    fn tracer(&self) -> Option<&'static dyn Tracer> {
        None
    }

    /// The signals of a run, for `--vcd`.
    fn waveform(&self, case: &Case, result: &Value) -> Result<Vec<Signal>, Stop> {
        let none = || Stop::bad_request(format!("a run of {} has no waveform", self.name()));
        let tracer = self.tracer().ok_or_else(none)?;
        Ok(tracer.view(case)?.signals(tracer.trace(result))?.into_signals())
    }

    /// The trace of a run, for `--csv`.
    fn sheet(&self, case: &Case, result: &Value) -> Result<Sheet, Stop> {
        let none = || Stop::bad_request(format!("a run of {} has no trace", self.name()));
        let tracer = self.tracer().ok_or_else(none)?;
        Ok(tracer.view(case)?.sheet(tracer.trace(result))?.into_sheet())
    }

    /// The first row of `inputs` that the program refuses, if the program itself is sound.
    fn bad_row(&self, _case: &Case) -> Option<BadRow> {
        None
    }

    /// Shares worth watching in a result, such as how many of its values are nil.
    fn measure(&self, _result: &Value) -> Vec<Share> {
        Vec::new()
    }

    /// Runs both engines together, and ends both after the first step at which their states differ.
    /// This is for runs whose result does not show every step. With `None`, each engine is run alone.
    fn side_by_side(&self, _case: &Case) -> Option<SideBySide> {
        None
    }

    /// What decides a program's proof obligations, if the language has any.
    fn prover(&self) -> Option<&'static dyn Prover> {
        None
    }

    /// An empty session on one engine or both, if the language has a prompt.
    fn prompt(&self, _engines: &[Builtin]) -> Option<Box<dyn Prompt>> {
        None
    }
}

/// The outcomes of two engines that ran in lock step.
#[derive(Clone, Debug)]
pub struct SideBySide {
    pub reference: Outcome,
    pub optimized: Outcome,
    /// How many steps the reference completed.
    pub steps: u64,
}

/// Whether the case leaves any input to a seed.
pub(crate) fn has_random_inputs(case: &Case) -> bool {
    case.mode == Mode::Run
        && case.run.get(RunOption::RANDOM.key).is_some_and(|seed| !seed.is_null())
}

impl dyn Language {
    pub fn named(name: &str) -> Result<&'static dyn Language, Error> {
        LANGUAGES.iter().copied().find(|language| language.name() == name).ok_or_else(|| {
            let known: Vec<_> = LANGUAGES.iter().map(|language| language.name()).collect();
            Error::new(format!("unknown language `{name}`; expected one of {}", known.join(", ")))
        })
    }

    /// The language that a file's extension stands for.
    pub fn of_file(path: &Path) -> Option<&'static dyn Language> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        LANGUAGES.iter().copied().find(|language| language.extensions().contains(&&*extension))
    }

    /// Its rules, errata and open points.
    pub fn rules(&self) -> impl Iterator<Item = &'static Rule> {
        rule::table().iter().copied().filter(|rule| rule.language() == self.name())
    }
}

/// A generated case, with the figures that show whether the generator is worth running.
#[derive(Clone, Debug)]
pub struct Generated {
    pub case: Case,
    /// The number of nodes in the program's tree.
    pub size: usize,
    /// At least [`DYNAMIC_OPERANDS`].
    pub shares: Vec<Share>,
}

/// The share of leaf operands that are not constants, but arrive through inputs or state.
pub const DYNAMIC_OPERANDS: &str = "operands from inputs or state";

/// A fraction that a campaign adds up over its cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    pub name: &'static str,
    pub part: u64,
    pub whole: u64,
}

/// A key of `run`, and the command-line option that sets it.
#[derive(Clone, Copy, Debug)]
pub struct RunOption {
    pub key: &'static str,
    pub flag: &'static str,
    pub value: OptionValue,
    pub help: &'static str,
}

/// How an option's argument becomes the value in `run`. Languages that share a flag share this.
#[derive(Clone, Copy, Debug)]
pub enum OptionValue {
    /// No argument; `true`.
    Switch,
    /// A natural number.
    Count,
    /// A string, called by this name in the help.
    Text(&'static str),
    /// `NAME=VALUE`, repeated; an object of strings.
    Pairs,
    /// A file in JSON or CSV; a list of rows.
    Rows,
    /// A file, whose bytes this function turns into the value. A case holds the value, not the path.
    File(fn(&[u8]) -> Result<Value, String>),
}

impl RunOption {
    pub const INPUTS: RunOption = RunOption {
        key: "inputs",
        flag: "inputs",
        value: OptionValue::Rows,
        help: "Rows of inputs, in JSON or CSV. Past the last row, the last row holds",
    };
    pub const STEPS: RunOption = RunOption {
        key: "steps",
        flag: "steps",
        value: OptionValue::Count,
        help: "How many steps or clock cycles to run [default: one for each row of inputs]",
    };
    pub const RANDOM: RunOption = RunOption {
        key: "random",
        flag: "random",
        value: OptionValue::Count,
        help: "Fill in the inputs that are not given, at random from this seed",
    };
    pub const LAST: RunOption = RunOption {
        key: "last",
        flag: "last",
        value: OptionValue::Switch,
        help: "Keep only the final step or state",
    };
}

/// One scalar over time.
#[derive(Clone, Debug)]
pub struct Signal {
    /// The enclosing namespaces or instances, outermost first.
    pub scope: Vec<String>,
    pub name: String,
    /// A Boolean, an integer, a name, or null where it is undefined.
    pub values: Vec<Value>,
}
