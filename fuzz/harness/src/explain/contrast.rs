//! Where the reference's answer first differs from another engine's, or from an expectation.

use lockstep_semantics::Kind;
use lockstep_syntax::case::Expectation;
use lockstep_syntax::{Case, Outcome};
use serde::Serialize;
use serde_json::{Value, json};

use super::Question;
use crate::Language;
use crate::compare::{self, Fault, Route, Standard, Verdict};
use crate::engine::{Answer, Reply, catch_panic};

#[derive(Debug, Serialize)]
pub struct Contrast {
    /// The name of the other engine, or `expected`.
    pub with: String,
    /// The other answer was read from a finding, and not asked for again.
    pub recorded: bool,
    pub detail: String,
    /// Such as `result.steps[2].outputs[0]`, or `status`.
    pub path: String,
    /// The two values there. One that is absent is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other: Option<Value>,
    /// The open points that the run rests on, if the other engine is free to choose otherwise.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub open_points: Vec<&'static str>,
    /// Asks for the derivation of the reference's value.
    #[serde(skip)]
    pub question: Option<Question>,
}

/// The other side, as far as it is known.
struct Side<'a> {
    name: &'a str,
    status: Value,
    error: Option<Value>,
    result: Option<&'a Value>,
    standard: Standard,
}

impl Contrast {
    /// With another engine's reply, unless the two agree.
    pub fn with_engine(
        language: &dyn Language,
        case: &Case,
        reference: &Answer,
        (name, reply): (&str, &Reply),
        standard: Standard,
    ) -> Option<Contrast> {
        let Verdict::Diverged(found) = compare::compare_strictly(reference, reply, standard) else {
            return None;
        };
        let mut outcomes = (reference.reply.outcome()?.clone(), reply.outcome().cloned());
        let mut detail = found.detail;
        // A result may show only the last state, in which the first difference has spread or gone.
        if standard == Standard::Ours
            && matches!(found.kind, Fault::Result | Fault::Status | Fault::Failure)
            && let Ok(Some(both)) = catch_panic(|| language.side_by_side(case))
            && let (ours, theirs) =
                (Reply::from(both.reference.clone()), both.optimized.clone().into())
            && let Verdict::Diverged(early) = compare::compare(&ours.into(), &theirs, standard)
        {
            (outcomes, detail) = ((both.reference, Some(both.optimized)), early.detail);
        }
        let (ours, theirs) = (&outcomes.0, outcomes.1.as_ref());
        let side = Side {
            name,
            status: theirs.map_or_else(|| json!(reply.to_string()), |it| json!(it.status)),
            error: theirs.and_then(|it| it.error.as_ref()).map(|error| json!(error)),
            result: theirs.and_then(|it| it.result.as_ref()),
            standard,
        };
        let choices = reference.fired_of(Kind::OpenPoint).filter(|_| standard == Standard::Outside);
        let open_points = choices.map(|rule| rule.id).collect();
        Some(Contrast { open_points, ..Contrast::new(language, case, ours, side, detail) })
    }

    /// With the other engine's answer in the `finding` of a case file, unless the reference now agrees.
    pub fn with_finding(
        language: &dyn Language,
        case: &Case,
        reference: &Answer,
        finding: &Value,
    ) -> Option<Contrast> {
        let mut others = finding.as_object()?.iter().filter(|(name, _)| *name != "reference");
        let (name, reply) = others.find_map(|(name, answer)| {
            let outcome = serde_json::from_value::<Outcome>(answer.clone()).map(Reply::from);
            Some((name, outcome.or_else(|_| serde_json::from_value(answer.clone())).ok()?))
        })?;
        let standard = Standard::of_engine_named(name);
        let contrast = Contrast::with_engine(language, case, reference, (name, &reply), standard)?;
        Some(Contrast { recorded: true, ..contrast })
    }

    /// With what the case expects, unless the reference meets it.
    pub fn with_expectation(
        language: &dyn Language,
        case: &Case,
        reference: &Answer,
        expect: &Expectation,
    ) -> Option<Contrast> {
        let detail = compare::unmet_by_reference(expect, reference)?;
        let side = Side {
            name: "expected",
            status: json!(expect.status),
            error: expect.error.as_ref().map(|error| json!(error)),
            result: expect.result.as_ref(),
            standard: Standard::Outside,
        };
        let mut contrast = Contrast::new(language, case, reference.reply.outcome()?, side, detail);
        let about_all_but_rules = Expectation { rules: Vec::new(), ..expect.clone() };
        if compare::unmet_by_reference(&about_all_but_rules, reference).is_none() {
            let applied: Vec<_> =
                expect.rules.iter().filter(|id| reference.fired.contains(id)).collect();
            contrast.path = "rules".to_owned();
            (contrast.reference, contrast.other) =
                (Some(json!(applied)), Some(json!(expect.rules)));
        }
        Some(contrast)
    }

    fn new(
        language: &dyn Language,
        case: &Case,
        ours: &Outcome,
        other: Side,
        detail: String,
    ) -> Self {
        let guide = language.guide();
        let mut contrast = Contrast {
            with: other.name.to_owned(),
            recorded: false,
            detail,
            path: "status".to_owned(),
            reference: Some(json!(ours.status)),
            other: Some(other.status.clone()),
            open_points: Vec::new(),
            question: None,
        };
        let has_same_status = contrast.reference == contrast.other;
        let results = ours.result.as_ref().zip(other.result);
        let route = results.and_then(|(mine, theirs)| {
            Route::to_difference(mine, theirs, guide.history(), other.standard)
        });
        if let (Some((mine, theirs)), Some(route)) = (results, route) {
            let [mine, theirs] = [mine, theirs].map(|result| route.follow(result));
            // A run that ends early lacks what follows, and then it is the ending that differs.
            if has_same_status || mine.is_some() && theirs.is_some() {
                contrast.path = format!("result{route}");
                (contrast.reference, contrast.other) = (mine.cloned(), theirs.cloned());
            }
            contrast.question = guide.at_path(case, ours, &route.0);
        } else if has_same_status
            && ours.error.is_some()
            && (results.is_some() || other.result.is_none())
        {
            contrast.path = "error".to_owned();
            (contrast.reference, contrast.other) = (Some(json!(ours.error)), other.error);
        } else if has_same_status {
            contrast.path = "result".to_owned();
            (contrast.reference, contrast.other) = (ours.result.clone(), other.result.cloned());
        }
        contrast
    }
}
