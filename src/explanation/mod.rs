//! What `lockstep explain` has to say, in whichever form it is shown.

pub mod rows;
pub mod text;

use std::collections::BTreeMap;

use lockstep_harness::Language;
use lockstep_harness::explain::{
    Contrast, Explanation, Part, Question, Section, Target, When, describe, shortened,
};
use lockstep_semantics::Rule;
use lockstep_syntax::case::FORMAT;
use lockstep_syntax::outcome::Message;
use lockstep_syntax::{Case, FailureKind, Mode, Outcome, SourceFile, Status};
use serde::Serialize;
use serde_json::{Value, json};

use crate::exit::Exit;
use crate::rule::entry;

pub struct Report {
    /// The reference's, without the result.
    pub outcome: Outcome,
    /// Which premise of [`Report::failed_rule`] does not hold, if that is known.
    pub failed_premise: Option<&'static str>,
    pub difference: Option<Contrast>,
    /// The output that was asked for, and when.
    pub subject: Option<String>,
    pub sections: Vec<Section>,
    pub sources: Vec<SourceFile>,
    /// Names that `--output` takes, if the question was not narrowed.
    pub outputs: Vec<String>,
    is_narrowed: bool,
}

#[derive(Serialize)]
struct Document<'r> {
    format: u32,
    language: &'r str,
    status: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'r Message>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failed_premise: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<&'r Contrast>,
    #[serde(skip_serializing_if = "Option::is_none")]
    subject: Option<&'r str>,
    derivations: &'r [Section],
    rules: BTreeMap<&'static str, Value>,
}

impl Report {
    pub fn new(
        language: &dyn Language,
        case: &Case,
        outcome: Outcome,
        difference: Option<Contrast>,
    ) -> Self {
        let has_run = outcome.status == Status::Ok && case.mode == Mode::Run;
        let outputs = has_run.then(|| language.guide().names(case).ok()).flatten();
        Report {
            outcome: Outcome { result: None, ..outcome },
            failed_premise: None,
            difference,
            subject: None,
            sections: Vec::new(),
            sources: language.sources(case),
            outputs: outputs.unwrap_or_default(),
            is_narrowed: false,
        }
    }

    pub fn answer(&mut self, question: Question, explanation: Explanation) {
        self.is_narrowed = question.target != Target::Whole || question.when != When::Any;
        self.subject = question.subject.map(|name| match question.when {
            When::At(moment) => format!("{name} at {}", describe(moment)),
            When::Any => format!("{name} at the end of the run"),
        });
        if self.subject.is_some() || self.is_narrowed {
            self.outputs.clear();
        }
        Explanation {
            sections: self.sections,
            sources: self.sources,
            failed_premise: self.failed_premise,
        } = explanation;
    }

    /// The explanation itself has reached a limit.
    pub fn exhaust(&mut self, error: Message) {
        (self.outcome.status, self.outcome.error) = (Status::Exhausted, Some(error));
        (self.difference, self.outputs) = (None, Vec::new());
    }

    pub fn exit(&self) -> Exit {
        match &self.difference {
            Some(difference) => Exit::of(difference.open_points.is_empty(), true),
            None => self.outcome.status.into(),
        }
    }

    pub fn document(&self) -> impl Serialize {
        let status = json!(self.outcome.status);
        Document {
            format: FORMAT,
            language: &self.outcome.language,
            status: if self.difference.is_some() { json!("diverged") } else { status },
            error: self.outcome.error.as_ref(),
            failed_premise: self.failed_premise,
            difference: self.difference.as_ref(),
            subject: self.subject.as_deref(),
            derivations: &self.sections,
            rules: self.rules().into_iter().map(|(id, rule)| (id, entry(rule))).collect(),
        }
    }

    pub fn failed_rule(&self) -> Option<&'static Rule> {
        Rule::with_id(self.outcome.error.as_ref()?.rule.as_ref()?)
    }

    /// Every rule that is mentioned.
    pub fn rules(&self) -> BTreeMap<&'static str, &'static Rule> {
        let applied = self.sections.iter().flat_map(Section::nodes).filter_map(|node| node.rule);
        applied.chain(self.failed_rule()).map(|rule| (rule.id, rule)).collect()
    }

    /// How the reference ended, unless it ended well.
    pub fn headline(&self) -> Option<String> {
        let error = self.outcome.error.as_ref()?;
        let step = error.step.filter(|&step| step > 0);
        let ending = match self.outcome.status {
            Status::Rejected => "The program is rejected".to_owned(),
            Status::Failed => {
                "The run fails".to_owned() + &step.map_or_default(|n| format!(" in step {n}"))
            }
            Status::Exhausted => "A limit is reached".to_owned(),
            _ => return Some("The program is outside the language that Lockstep reads".to_owned()),
        };
        Some(match self.failed_rule() {
            Some(rule)
                if error.kind == Some(FailureKind::Exception) || rule.premises.is_empty() =>
            {
                format!("{ending}, by {}", rule.id)
            }
            Some(rule) => format!("{ending}: a premise of {} does not hold", rule.id),
            None => ending,
        })
    }

    pub fn title(&self, part: Part) -> String {
        let has_stopped = self.outcome.status != Status::Ok && !self.is_narrowed;
        match (part, &self.subject) {
            (Part::Failure, _) => {
                "The judgment that stops, with the premises derived for it".to_owned()
            }
            (_, Some(subject)) => format!("The value of {subject}"),
            _ if has_stopped => "Derived up to there".to_owned(),
            (Part::Static, _) => "Static derivation".to_owned(),
            (Part::Dynamic, _) => "Dynamic derivation".to_owned(),
        }
    }

    /// Why there is no tree, where one would be expected.
    pub fn absence(&self) -> Option<String> {
        match &self.subject {
            _ if self.sections.iter().any(|section| section.part != Part::Failure) => None,
            Some(subject) => Some(format!(
                "No rule has written {subject}: it is an input, or still has its first value."
            )),
            None => (self.outcome.status == Status::Ok).then(|| "No rule is applied.".to_owned()),
        }
    }
}

/// A difference in words.
#[derive(Serialize)]
pub struct Sides {
    pub headline: String,
    /// Each side's name and value.
    pub values: [[String; 2]; 2],
    pub caveat: Option<String>,
}

impl From<&Contrast> for Sides {
    fn from(contrast: &Contrast) -> Self {
        const ROOM: usize = 400;
        let Contrast { with, path, open_points, .. } = contrast;
        let shown = |value: &Option<Value>| match value {
            Some(value) => shortened(value.to_string().chars(), ROOM),
            None => "nothing".to_owned(),
        };
        let name =
            shortened(with.chars(), ROOM) + if contrast.recorded { ", as recorded" } else { "" };
        let caveat = (!open_points.is_empty()).then(|| {
            format!(
                "The run rests on {}, where a tool may choose otherwise.",
                open_points.join(", ")
            )
        });
        Sides {
            headline: format!("The first difference is at {}", shortened(path.chars(), ROOM)),
            values: [
                ["reference".to_owned(), shown(&contrast.reference)],
                [name, shown(&contrast.other)],
            ],
            caveat,
        }
    }
}
