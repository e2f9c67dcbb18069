//! L3 itself, through the adapter `l3`, fails exactly the corpus cases that `docs/tools/l3.md` lists.

use std::env;
use std::path::Path;
use std::time::Duration;

use libtest_mimic::{Failed, Trial};
use lockstep_harness::corpus::{self, Replay};
use lockstep_harness::engine::{Builtin, Tool, ToolLimits};
use lockstep_harness::store;
use lockstep_harness::trial::Pair;

/// The long runs in the other folders take L3 minutes.
const FOLDERS: [&str; 3] = ["errata", "rules", "tools"];

pub fn trial() -> Trial {
    let path = env::var_os("PATH").unwrap_or_default();
    let is_installed = env::split_paths(&path).any(|folder| folder.join("l3").is_file());
    Trial::test("L3 itself", fails_the_listed_cases).with_ignored_flag(!is_installed)
}

fn fails_the_listed_cases() -> Result<(), Failed> {
    let page = include_str!("../../docs/tools/l3.md");
    let limits = ToolLimits { patience: Duration::from_secs(120), output_bytes: 1 << 26 };
    let mut pair =
        Pair { reference: Box::new(Builtin::Reference), other: Tool::engine("l3", limits)? };
    let mut surprises = Vec::new();
    for folder in FOLDERS {
        for path in corpus::find_cases(&Path::new("corpus/l3").join(folder))? {
            let name = path.file_stem().unwrap_or_default().display();
            let is_listed = page.contains(&format!("`{folder}/{name}`"));
            let replay = corpus::replay(&mut pair, &store::load_case(&path)?)?;
            if is_listed != matches!(replay, Replay::Failed(_)) {
                surprises.push(format!("{folder}/{name}: {replay:?}"));
            }
        }
    }
    if surprises.is_empty() { Ok(()) } else { Err(surprises.join("\n").into()) }
}
