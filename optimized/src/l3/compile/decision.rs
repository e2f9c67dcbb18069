//! `l3/decision-tree`: lowers a `match` (§1.11.7) to switches on fields of bits.
//!
//! The longest run of cases that all test some same bits becomes one switch on those bits. If no case
//! of the run matches, the next run is tried. No case is repeated, so the code grows with the source.

use std::collections::BTreeMap;

use lockstep_syntax::l3::checked::{Arm, Expr, LocalId};
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{FailureKind, deeper};

use super::Pass;
use super::control::{Join, Label};
use super::emit::{Word, Words};
use super::lowering::Lowering;
use super::pattern::{Demands, Found, Test};
use super::vector::mask;
use crate::l3::runtime::failure;

/// How many of a case's tests are considered for a switch.
const CANDIDATES: usize = 8;

/// One alternative of an arm.
struct Case<'p> {
    demands: Demands<'p>,
    arm: usize,
}

impl Case<'_> {
    fn test_of(&self, word: Word) -> Option<usize> {
        self.demands.tests.iter().position(|test| test.word == word)
    }

    /// The bits that the case needs in a field, which it then no longer tests.
    fn take(&mut self, field: Field) -> u64 {
        let at = self.test_of(field.word).expect("every case of a run tests its field");
        let test = &mut self.demands.tests[at];
        let key = test.bits >> field.low & mask(field.width);
        test.mask &= !(mask(field.width) << field.low);
        test.bits &= test.mask;
        if test.mask == 0 {
            self.demands.tests.remove(at);
        }
        key
    }
}

#[derive(Clone, Copy)]
struct Field {
    word: Word,
    low: u32,
    width: u32,
}

/// The ways into an arm's body. Each brings the words of the same locals.
struct Entrance {
    good_match: Option<LocalId>,
    join: Join,
    bindings: Vec<(LocalId, Words)>,
}

/// The length of the first run, and if it has several cases, the field to switch on.
fn first_run(cases: &[Case]) -> (usize, Option<Field>) {
    let mut common: Vec<Test> = cases[0].demands.tests.iter().take(CANDIDATES).copied().collect();
    let mut length = 0;
    for case in cases {
        let shared = |test: &Test| {
            let mask = test.mask & case.demands.tests[case.test_of(test.word)?].mask;
            (mask != 0).then_some(Test { mask, ..*test })
        };
        let narrowed: Vec<Test> = common.iter().filter_map(shared).collect();
        if narrowed.is_empty() {
            break;
        }
        (common, length) = (narrowed, length + 1);
    }
    if length < 2 {
        return (1, None);
    }
    let Test { word, mask, .. } = common[0];
    let fields =
        (0..u64::BITS).map(|low| Field { word, low, width: (mask >> low).trailing_ones() });
    (length, fields.max_by_key(|field| field.width))
}

impl<'p> Lowering<'_, 'p> {
    pub fn match_on(&mut self, subject: &'p Expr, arms: &'p [Arm], ty: &Type) -> Words {
        let (code, subject) = (self.code, self.inspected(subject));
        let patterns = arms
            .iter()
            .enumerate()
            .flat_map(|(arm, own)| own.patterns.iter().map(move |p| (arm, p)));
        let cases =
            patterns.map(|(arm, pattern)| Case { demands: self.demands(pattern, &subject), arm });
        let cases = cases.filter(|case| !case.demands.is_refuted).collect();
        let entrance = |arm: &Arm| Entrance {
            good_match: arm.good_match,
            join: Join::default(),
            bindings: Vec::new(),
        };
        let mut entrances: Vec<Entrance> = arms.iter().map(entrance).collect();
        let (no_match, mut after) = (Label::default(), Join::default());
        self.decide(cases, &no_match, &mut entrances);

        for (arm, Entrance { join, bindings, .. }) in arms.iter().zip(entrances) {
            let Some(words) = code.meet(join) else { continue };
            let mut words = words.into_iter();
            for (local, own) in bindings {
                self.bind(local, words.by_ref().take(own.len()).collect());
            }
            code.arrive(&mut after, self.branch(&arm.body));
        }
        code.cold(|| {
            if code.enter(&no_match) {
                self.fail(|| failure(FailureKind::NoMatch, "no case matches the value"));
                code.arrive(&mut after, Words::new());
            }
        });
        code.meet_value(after, self.layout(ty).size())
    }

    /// Ends the block, going to the arm of the first case that matches.
    fn decide(&mut self, cases: Vec<Case<'p>>, otherwise: &Label, entrances: &mut [Entrance]) {
        let mut cases = cases.into_iter();
        while cases.len() > 0 {
            let (length, field) = first_run(cases.as_slice());
            let next_run = Label::default();
            let next = if length == cases.len() { otherwise } else { &next_run };
            let mut run = cases.by_ref().take(length);
            match field {
                Some(field) => self.switch(field, run.collect(), next, entrances),
                None => self.conclude(run.next().expect("a run has a case"), next, entrances),
            }
            if !self.code.enter(&next_run) {
                return;
            }
        }
        self.code.jump(otherwise);
    }

    fn switch(
        &mut self,
        field: Field,
        run: Vec<Case<'p>>,
        otherwise: &Label,
        entrances: &mut [Entrance],
    ) {
        self.count(Pass::DecisionTree);
        let mut groups = BTreeMap::<u64, Vec<Case>>::new();
        for mut case in run {
            groups.entry(case.take(field)).or_default().push(case);
        }
        let code = self.code;
        let key = code.and(code.shift_right(field.word, u64::from(field.low)), mask(field.width));
        let labels: Vec<_> = groups.keys().map(|&key| (key, Label::default())).collect();
        code.switch(key, &labels, otherwise);
        for ((_, label), group) in labels.iter().zip(groups.into_values()) {
            if code.enter(label) {
                deeper(|| self.decide(group, otherwise, entrances));
            }
        }
    }

    fn conclude(&mut self, case: Case<'p>, otherwise: &Label, entrances: &mut [Entrance]) {
        let (entrance, mut found) = (&mut entrances[case.arm], Found::default());
        self.satisfy(case.demands, otherwise, &mut found);
        found.bindings.extend(entrance.good_match.map(|local| (local, found.is_good.alone())));
        found.bindings.sort_by_key(|(local, _)| *local);
        let words = found.bindings.iter().flat_map(|(_, words)| words.iter().copied()).collect();
        self.code.arrive(&mut entrance.join, words);
        entrance.bindings = found.bindings;
    }
}
