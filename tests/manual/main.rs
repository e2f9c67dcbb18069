//! The manual is true: its commands run and print what it shows, and its links lead somewhere.
//!
//! `docs/architecture.md` says how a page marks its blocks.

mod page;
mod shell;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};

use self::page::{Block, Kind};
use self::shell::{LOCKSTEP, Shell};

fn main() -> ExitCode {
    let mut trials = vec![Trial::test("every_command_has_examples", every_command_has_examples)];
    for path in [PathBuf::from("README.md")].into_iter().chain(pages(Path::new("docs"))) {
        let text = fs::read_to_string(&path).unwrap();
        let (name, blocks) = (path.display().to_string(), page::blocks(&text));
        trials.push(Trial::test(format!("{name} (links)"), move || links_resolve(&path, &text)));
        for needs in blocks.iter().map(|block| &block.needs).collect::<BTreeSet<_>>() {
            let is_wanted =
                |block: &&Block| block.needs == *needs || matches!(block.kind, Kind::File { .. });
            let own: Vec<Block> = blocks.iter().filter(is_wanted).cloned().collect();
            let name = needs.as_ref().map_or(name.clone(), |it| format!("{name} (with {it})"));
            let is_missing = needs.as_ref().is_some_and(|program| !is_installed(program));
            trials.push(Trial::test(name, move || run(&own)).with_ignored_flag(is_missing));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn pages(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] });
    let paths = paths.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.collect::<BTreeSet<_>>().into_iter().collect()
}

fn is_installed(program: &str) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|it| it.join(program).is_file())
}

fn run(blocks: &[Block]) -> Result<(), Failed> {
    let mut shell = Shell::new();
    for block in blocks {
        match &block.kind {
            Kind::File { name, text } => shell.write(name, text),
            Kind::Commands(commands) => shell.run(commands)?,
            Kind::NotRun(commands) => shell.parse(commands)?,
        }
    }
    Ok(())
}

fn links_resolve(path: &Path, text: &str) -> Result<(), Failed> {
    for link in page::links(text) {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { path.to_owned() } else { path.with_file_name(file) };
        let has_heading = |text: String| page::anchors(&text).any(|own| own == anchor);
        if !target.exists()
            || !anchor.is_empty() && !fs::read_to_string(target).is_ok_and(has_heading)
        {
            return Err(format!("{link} leads nowhere").into());
        }
    }
    Ok(())
}

fn every_command_has_examples() -> Result<(), Failed> {
    let help = |words: &[&str]| {
        String::from_utf8(Command::new(LOCKSTEP).args(words).output().unwrap().stdout).unwrap()
    };
    let (overview, mut shell) = (help(&["--help"]), Shell::new());
    let listed = section(&overview, "Commands:").into_iter().filter(|it| !it.starts_with("   "));
    let names: Vec<_> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(names.contains(&"fuzz"), "{overview}");
    for name in names.into_iter().filter(|&name| name != "help") {
        let help = help(&[name, "--help"]);
        // An example may be followed by what it does.
        let lines =
            section(&help, "Example").into_iter().filter_map(|it| it.trim().split("  ").next());
        let examples = page::commands(&lines.collect::<Vec<_>>(), false);
        if !examples.iter().any(|example| example.text.contains(&format!("lockstep {name}"))) {
            return Err(format!("the help of `{name}` has no example").into());
        }
        shell.parse(&examples)?;
    }
    Ok(())
}

/// The lines under a heading of the help.
fn section<'h>(help: &'h str, heading: &str) -> Vec<&'h str> {
    let lines = help.lines().skip_while(|line| !line.starts_with(heading)).skip(1);
    lines.take_while(|line| !line.trim().is_empty()).collect()
}
