//! `lockstep certify`.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use lockstep_harness::certify::{
    self, Certification, Filter, KnownFailures, Report, Suite, Verdict,
};
use lockstep_harness::{Error, Language};
use lockstep_syntax::Mode;

use crate::engines::Engines;
use crate::exit::Exit;
use crate::language::LanguageName;
use crate::terminal::{Output, counted};
use crate::{certificate, progress};

/// Judge an outside tool against a definition, rule by rule
#[derive(Args)]
#[command(group(ArgGroup::new("job").required(true).args(["tool", "export", "judge"])))]
#[command(after_help = "\
Examples:
  lockstep certify hvhdl --tool ghdl --out certificate
  lockstep certify hll --tool 'python3 adapter.py' --cases 5000 --known known.txt
  lockstep certify l3 --tool ./my-checker --checker
  lockstep certify hll --export suite
  lockstep certify hll --judge suite --out certificate

Exit status:
  0 conforms, or has only known failures    1 differs    2 could not do the job    3 incomplete")]
pub struct Certify {
    #[arg(value_name = "LANG", value_parser = LanguageName)]
    language: &'static dyn Language,

    /// How many cases are generated, beside those of the corpus
    #[arg(long, value_name = "N", default_value_t = 500, conflicts_with = "judge")]
    cases: u64,

    /// [default: random, and printed]
    #[arg(long, value_name = "S", conflicts_with = "judge")]
    seed: Option<u64>,

    /// The tool is a checker alone: ask it for static verdicts, and judge the static rules
    #[arg(long, conflicts_with = "judge")]
    checker: bool,

    /// Only the cases that apply this rule, given by id or requirement tag. `*` is any text
    #[arg(long, value_name = "RULE", conflicts_with = "judge")]
    rule: Vec<String>,

    /// Only the cases with this in their name, such as corpus, near-miss or generated/12
    #[arg(long, value_name = "NAME", conflicts_with = "judge")]
    only: Vec<String>,

    /// Known failures, one a line: the name of a case, or the signature of a finding
    #[arg(long, value_name = "FILE", conflicts_with = "export")]
    known: Option<PathBuf>,

    /// Where the findings and the reports go [default: certificate, and only if there are findings]
    #[arg(long, value_name = "DIR", conflicts_with = "export")]
    out: Option<PathBuf>,

    /// The tool's version, for the report [default: what the tool says]
    #[arg(long, value_name = "TEXT", conflicts_with = "export")]
    tool_version: Option<String>,

    /// Write the suite and its expected outcomes to this folder, for a tool that runs elsewhere
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,

    /// Judge the results that were brought back for the suite in this folder
    #[arg(long, value_name = "DIR")]
    judge: Option<PathBuf>,

    /// Where those results are [default: results, within the suite's folder]
    #[arg(long, value_name = "DIR", conflicts_with_all = ["tool", "export"])]
    results: Option<PathBuf>,

    /// How many cases run at once [default: one for each core]
    #[arg(long, value_name = "J")]
    jobs: Option<NonZero<usize>>,

    /// How many different findings are minimized; more failures are only counted
    #[arg(long, value_name = "N", default_value = "10")]
    max_findings: NonZero<usize>,

    /// Minimize each disagreement with a tool, even one that resembles a finding. This is slow,
    /// but lets no rare fault hide behind a frequent one
    #[arg(long)]
    minimize_all: bool,

    #[command(flatten)]
    engines: Engines,

    #[command(flatten)]
    output: Output,
}

impl Certify {
    pub fn execute(self) -> Result<Exit, Error> {
        if let Some(folder) = &self.export {
            return self.export(folder);
        }
        let certification = Certification {
            jobs: super::jobs(self.jobs),
            out: self.out.clone().unwrap_or_else(|| "certificate".into()),
            known: self.known.as_deref().map(KnownFailures::read).transpose()?.unwrap_or_default(),
            max_findings: self.max_findings.get(),
            minimizes_all: self.minimize_all,
        };
        if let Some(out) = &self.out {
            std::fs::create_dir_all(out).map_err(|error| Error::in_file(out, error))?;
        }
        certificate::check_room(&certification.out)?;
        let mut report = self.certify(&certification)?;
        self.sign(&mut report);
        let is_written = self.out.is_some() || !report.findings.is_empty();
        if is_written {
            certificate::write(&report, &certification.out)?;
        }
        let folder = is_written.then_some(certification.out.as_path());
        self.output.report(&report, || certificate::summary(&report, folder))?;
        Ok(Exit::of(
            report.verdict == Verdict::Differs,
            report.verdict != Verdict::Conforms && report.known == 0,
        ))
    }

    fn certify(&self, certification: &Certification) -> Result<Report, Error> {
        let engines = || self.engines.pair();
        let display = progress::line("{elapsed:>4} {wide_msg}");
        let watch = &mut |report: &Report| display.set_message(certificate::counts(report));
        let report = match &self.judge {
            Some(folder) => {
                let results = self.results.clone().unwrap_or_else(|| folder.join("results"));
                certification.judge(self.language, folder, &results, &engines, watch)
            }
            None => certification.run(&self.suite(), &engines, watch),
        };
        display.finish_and_clear();
        report
    }

    fn suite(&self) -> Suite {
        let seed = super::announced_seed(self.seed);
        Suite {
            language: self.language.name().to_owned(),
            mode: if self.checker { Mode::Check } else { Mode::Run },
            seed,
            generated: self.cases,
            filter: Filter { rules: self.rule.clone(), only: self.only.clone() },
        }
    }

    fn export(&self, folder: &Path) -> Result<Exit, Error> {
        let exported = certify::export(
            &self.suite(),
            &|| self.engines.pair(),
            super::jobs(self.jobs),
            folder,
        )?;
        self.output.report(&exported, || {
            let (cases, folder) = (counted(exported.cases.len(), "case"), folder.display());
            format!(
                "{cases} in {folder}/cases, with their outcomes in {folder}/expected.\n\
                 Save the tool's outcome for cases/NAME.json as {folder}/results/NAME.json, and then run\n  \
                 lockstep certify {} --judge {}",
                self.language.name(),
                shell_words::quote(&folder.to_string()),
            )
        })?;
        Ok(Exit::of(false, exported.cases.is_empty()))
    }

    /// Fills in what the report says of the tool, and the commands that repeat the run.
    fn sign(&self, report: &mut Report) {
        report.tool =
            self.engines.tool.clone().unwrap_or_else(|| "results brought back".to_owned());
        report.tool_version = self.tool_version.clone().or(report.tool_version.take());

        let option = |flag: &str, value: &dyn ToString| [format!("--{flag}"), value.to_string()];
        let path = |flag: &'static str, path: &Option<PathBuf>| {
            path.iter().flat_map(|path| option(flag, &path.display())).collect::<Vec<_>>()
        };
        let mut words = ["lockstep", "certify", self.language.name()].map(str::to_owned).to_vec();
        words.extend(self.engines.words());
        words.extend([path("judge", &self.judge), path("results", &self.results)].concat());
        if self.judge.is_none() {
            words.extend(
                [option("seed", &report.suite.seed), option("cases", &self.cases)].concat(),
            );
            words.extend(self.checker.then(|| "--checker".to_owned()));
        }
        for finding in &mut report.findings {
            let only = self.judge.is_none().then(|| option("only", &finding.name));
            finding.filed.repeat = shell_words::join(words.iter().chain(only.iter().flatten()));
        }
        words.extend(self.rule.iter().flat_map(|rule| option("rule", rule)));
        words.extend(self.only.iter().flat_map(|name| option("only", name)));
        words.extend(path("known", &self.known));
        report.command = shell_words::join(words);
    }
}
