//! Turns source files or a case file, and the options given with them, into a case.

use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use lockstep_harness::engine::memory;
use lockstep_harness::language::{OptionValue, RunOption};
use lockstep_harness::{Error, LANGUAGES, Language, corpus, store};
use lockstep_syntax::{Case, Limit, Limits, Stop, table};
use serde_json::{Map, Value, json};

use crate::failure;
use crate::language::LanguageName;

#[derive(Args)]
pub struct Program {
    /// Source files, which are one program in the order given; or one case (.json)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The language, where the files' extension does not say it
    #[arg(long, value_name = "LANG", value_parser = LanguageName)]
    lang: Option<&'static dyn Language>,

    #[command(flatten)]
    run: RunOptions,

    #[command(flatten)]
    limits: LimitOptions,
}

impl Program {
    /// The name of the first file, without its folder or extension.
    pub fn stem(&self) -> String {
        self.files[0].file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn only_file(&self) -> Option<&Path> {
        self.files.first().filter(|_| self.files.len() == 1).map(PathBuf::as_path)
    }

    /// Lets the files be left out, in which case the program is empty and of this language.
    pub fn or_empty(self, language: &'static dyn Language) -> Program {
        Program { lang: self.lang.or(self.files.is_empty().then_some(language)), ..self }
    }

    /// The case file, if that is what was given.
    pub fn case_file(&self) -> Option<&Path> {
        self.files.first().map(PathBuf::as_path).filter(|path| corpus::is_json(path))
    }

    /// Takes back an option of the run that was given a number, where it expects text.
    pub fn take_number(&mut self, flag: &str) -> Option<u64> {
        let number = self.run.0.get_one::<String>(flag)?.parse().ok()?;
        self.run.0.remove_one::<String>(flag).and(Some(number))
    }

    /// The case. An option overrides what a case file says.
    pub fn load(&self) -> Result<(&'static dyn Language, Case), Error> {
        let mut case = match self.files.as_slice() {
            [path] if corpus::is_json(path) => {
                // A case may be large itself, and its language is not known until it has been read.
                watch_memory("", &self.limits.over(Limits::default()));
                store::load_case_with(path, |limits| self.limits.over(limits))?
            }
            paths => {
                let limits = self.limits.over(Limits::default());
                let files = paths.iter().map(|path| store::read_source(path, &limits));
                let files = files.collect::<Result<_, _>>()?;
                Case { limits, ..Case::new(language_of(paths, self.lang)?.name(), files) }
            }
        };
        let language = <dyn Language>::named(&case.language)?;
        watch_memory(language.name(), &case.limits);
        self.run.apply(language, &mut case)?;
        Ok((language, case))
    }
}

/// From now on, the command ends with the status `exhausted` if it outgrows the limit on memory.
pub fn watch_memory(language: &str, limits: &Limits) {
    memory::watch(language, limits, failure::report_memory);
}

/// The language that was named, or else the one that the files' extensions agree on.
pub fn language_of(
    paths: &[PathBuf],
    named: Option<&'static dyn Language>,
) -> Result<&'static dyn Language, Error> {
    let mut chosen = named;
    for path in paths.iter().filter(|_| named.is_none()) {
        let language = <dyn Language>::of_file(path).ok_or_else(|| {
            Error::in_file(path, "the extension names no language; say which with --lang")
        })?;
        let first = chosen.get_or_insert(language).name();
        if first != language.name() {
            let problem =
                format!("this is {}, and the files before it are {first}", language.name());
            return Err(Error::in_file(path, problem));
        }
    }
    chosen.ok_or_else(|| Error::new("no files were given"))
}

/// Implements [`Args`] for options that are built from a table, and read from the matches later.
macro_rules! tabled_args {
    ($options:ident, $arguments:expr) => {
        impl FromArgMatches for $options {
            fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
                Ok($options(matches.clone()))
            }

            fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
                self.0 = matches.clone();
                Ok(())
            }
        }

        impl Args for $options {
            fn augment_args(command: Command) -> Command {
                command.args($arguments)
            }

            fn augment_args_for_update(command: Command) -> Command {
                Self::augment_args(command)
            }
        }
    };
}

/// One option for each [`Limit`].
pub struct LimitOptions(ArgMatches);

tabled_args!(LimitOptions, Limit::ALL.map(limit_argument));

fn limit_argument(limit: Limit) -> Arg {
    let help = format!("At most this many {} [default: {}]", limit.unit(), limit.default_value());
    let argument = Arg::new(limit.key()).long(limit.option()).value_name("N");
    argument.value_parser(value_parser!(u64)).help(help).help_heading("Limits")
}

impl LimitOptions {
    pub fn over(&self, limits: Limits) -> Limits {
        Limit::ALL.into_iter().fold(limits, |limits, limit| {
            self.0.get_one(limit.key()).map_or(limits, |&value| limits.with(limit, value))
        })
    }
}

/// One option for each key of `run`, in any language.
struct RunOptions(ArgMatches);

tabled_args!(RunOptions, every_run_option().into_iter().map(run_argument));

fn every_run_option() -> Vec<&'static RunOption> {
    let mut options: Vec<&RunOption> = Vec::new();
    for option in LANGUAGES.iter().flat_map(|language| language.run_options()) {
        if options.iter().all(|listed| listed.flag != option.flag) {
            options.push(option);
        }
    }
    options
}

fn own_option(language: &dyn Language, flag: &str) -> Option<&'static RunOption> {
    language.run_options().iter().find(|option| option.flag == flag)
}

fn run_argument(option: &RunOption) -> Arg {
    let takers = LANGUAGES.iter().filter(|language| own_option(**language, option.flag).is_some());
    let takers: Vec<_> = takers.map(|language| language.name()).collect();
    let help = format!("{} ({})", option.help, takers.join(", "));
    let argument = Arg::new(option.flag).long(option.flag).help(help).help_heading("The run");
    match option.value {
        OptionValue::Switch => argument.num_args(0).default_missing_value("true"),
        OptionValue::Count => argument.value_name("N").value_parser(value_parser!(u64)),
        OptionValue::Text(name) => argument.value_name(name).allow_hyphen_values(true),
        OptionValue::Pairs => argument.value_name("NAME=VALUE").action(ArgAction::Append),
        OptionValue::Rows | OptionValue::File(_) => {
            argument.value_name("FILE").value_parser(value_parser!(PathBuf))
        }
    }
}

impl RunOptions {
    fn apply(&self, language: &dyn Language, case: &mut Case) -> Result<(), Error> {
        let mut given = every_run_option();
        given.retain(|option| self.0.value_source(option.flag) == Some(ValueSource::CommandLine));
        // A table is read against the program's inputs, which the other options may change.
        given.sort_by_key(|option| matches!(option.value, OptionValue::Rows));
        for RunOption { flag, .. } in given {
            let option = own_option(language, flag).ok_or_else(|| {
                Error::new(format!("--{flag} does not apply to {}", language.name()))
            })?;
            self.set(option, language, case)?;
        }
        Ok(())
    }

    fn set(
        &self,
        option: &RunOption,
        language: &dyn Language,
        case: &mut Case,
    ) -> Result<(), Error> {
        let (matches, flag) = (&self.0, option.flag);
        let path = || matches.get_one::<PathBuf>(flag).expect("the option was given");
        let value = match option.value {
            OptionValue::Switch => json!(true),
            OptionValue::Count => json!(matches.get_one::<u64>(flag)),
            OptionValue::Text(_) => json!(matches.get_one::<String>(flag)),
            OptionValue::Pairs => {
                let earlier = case.run.get(option.key).and_then(Value::as_object);
                let mut pairs = earlier.cloned().unwrap_or_else(Map::new);
                for pair in matches.get_many::<String>(flag).into_iter().flatten() {
                    let (name, value) = pair.split_once('=').ok_or_else(|| {
                        Error::new(format!("--{flag}: expected NAME=VALUE, found `{pair}`"))
                    })?;
                    pairs.insert(name.trim().to_owned(), json!(value.trim()));
                }
                pairs.into()
            }
            OptionValue::Rows => return set_rows(option.key, path(), language, case),
            OptionValue::File(read) => {
                read(&store::read_data(path())?).map_err(|error| Error::in_file(path(), error))?
            }
        };
        case.run.insert(option.key.to_owned(), value);
        Ok(())
    }
}

/// Reads a file of rows. They are checked here, where it is still known how the file numbers them.
fn set_rows(key: &str, path: &Path, language: &dyn Language, case: &mut Case) -> Result<(), Error> {
    let bytes = store::read_data(path)?;
    let interface = match language.interface(case) {
        // The run will say what is wrong with the program.
        Err(Stop::Rejected(_) | Stop::Unsupported(_)) => None,
        interface => Some(interface.unwrap_or_default()),
    };
    let inputs = interface.iter().filter_map(|it| it["inputs"].as_array()).flatten();
    let names: Vec<&str> = inputs.filter_map(|input| input["name"].as_str()).collect();
    let table::Table { rows, numbering } = match table::read(&bytes, &names) {
        Ok(table) => table,
        Err(_) if interface.is_none() => return Ok(()),
        Err(problem) => return Err(Error::in_file(path, problem)),
    };
    case.run.insert(key.to_owned(), rows.into_iter().map(Value::Object).collect());
    language.bad_row(case).map_or(Ok(()), |bad| Err(Error::in_file(path, numbering.message(&bad))))
}
