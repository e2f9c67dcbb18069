//! Seeded quickcheck properties: those of every language here, and each language's own in its folder.

mod campaigns;
mod explanations;
mod hll;
mod hvhdl;
mod l3;
mod misreading;
mod reductions;
mod seeded;
mod spare;
mod triage;

use lockstep_harness::trial::Class;
use lockstep_harness::{LANGUAGES, property};

#[test]
fn the_engines_agree_on_well_typed_programs() {
    for &language in LANGUAGES {
        seeded::check(400, move |bytes| property::engines_agree(language, Class::WellTyped, bytes));
    }
}

#[test]
fn a_near_miss_is_rejected_by_the_rule_that_it_breaks() {
    for &language in LANGUAGES {
        seeded::check(400, move |bytes| property::engines_agree(language, Class::NearMiss, bytes));
    }
}

/// libFuzzer starts from inputs of a few bytes.
#[test]
fn generators_need_no_minimum_of_bytes() {
    for &language in LANGUAGES {
        seeded::check(150, move |bytes| {
            let few = &bytes[1..][..usize::from(bytes[0])];
            property::engines_agree(language, Class::WellTyped, few)?;
            property::engines_agree(language, Class::NearMiss, few)
        });
    }
}

#[test]
fn a_damaged_program_gets_a_verdict_and_no_crash() {
    for &language in LANGUAGES {
        seeded::check(400, move |bytes| {
            let (damage, rest) = bytes.split_at(16);
            let case = Class::WellTyped.generate(language, rest).map_err(|e| e.to_string())?.case;
            let text: String = case.files.into_iter().map(|file| file.text).collect();
            let mut words: Vec<&str> = text.split_inclusive([' ', '(', ')', ';', '\n']).collect();
            let choices = &mut lockstep_harness::Choices::new(damage);
            let (here, there) = (choices.below(words.len()), choices.below(words.len()));
            match choices.below(4) {
                0 => words.truncate(here),
                1 => words[here] = "",
                2 => words[here] = words[there],
                _ => words.swap(here, there),
            }
            property::text_is_judged(language, words.concat().as_bytes())
        });
    }
}
