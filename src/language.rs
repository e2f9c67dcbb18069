//! A language as an argument, whose names the help lists and a shell completes.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, Command};
use lockstep_harness::{LANGUAGES, Language};

#[derive(Clone)]
pub struct LanguageName;

impl TypedValueParser for LanguageName {
    type Value = &'static dyn Language;

    fn parse_ref(
        &self,
        command: &Command,
        argument: Option<&Arg>,
        name: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        <dyn Language>::named.parse_ref(command, argument, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(LANGUAGES.iter().map(|language| language.name().into())))
    }
}
