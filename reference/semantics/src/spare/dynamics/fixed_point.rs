//! Fixed points (§4.5.8) and their termination tests (§4.5.13).

use lockstep_syntax::Stop;
use lockstep_syntax::spare::checked::{Expr, FixTest, Variable};
use lockstep_syntax::spare::domains::DomainId;
use lockstep_syntax::spare::operator::Test;

use super::Machine;
use super::expression::FUNCTION_NAME;
use super::value::{Meaning, Scope, Value};
use crate::{Derived, notes, rules};

rules! { Dynamic:
    FIX "spare/fix" "§4.5.8, rule 31.50": "e ⇓ v with f defined as e, as a new instance" => "fix f . e ⇓ v";
    UNTESTED "spare/fixtest-none" "§4.5.13, rule 31.3": "there is no test and no bound,  e ⇓ v" => "fixtest e ⇓ v",
        unreachable "the coercions insert fixtest only where there is a termination option";
    FIRST "spare/fixtest-first" "§4.5.13, rule 31.4":
        "the instance has not been entered,  its bound is not 0,  e ⇓ v with this entry recorded" => "fixtest e ⇓ v";
    BOUND_REACHED "spare/fixtest-bound-reached" "§4.5.13, rule 31.5": "no run of the body is left" => "fixtest e ⇓ ⊤";
    COUNTED "spare/fixtest-counted" "§4.5.13":
        "there is no test,  a run is left,  e ⇓ v with this entry recorded" => "fixtest e ⇓ v";
    SAME_ARGUMENTS "spare/fixtest-same-arguments" "§4.5.13, rule 31.6":
        "a run is left,  each argument equals that of the last entry" => "fixtest argument e ⇓ ⊥";
    NEW_ARGUMENTS "spare/fixtest-new-arguments" "§4.5.13, rule 31.7":
        "a run is left,  an argument differs from that of the last entry,  e ⇓ v with this entry recorded" => "fixtest argument e ⇓ v";
    SAME_CACHE "spare/fixtest-same-cache" "§4.5.13, rule 31.8":
        "a run is left,  the cache at $ equals that of the last entry" => "fixtest cache e ⇓ ⊥";
    NEW_CACHE "spare/fixtest-new-cache" "§4.5.13, rule 31.9":
        "a run is left,  the cache at $ differs from that of the last entry,  e ⇓ v with this entry recorded" => "fixtest cache e ⇓ v";
}

notes! { Erratum:
    CLOSURE "spare/erratum-fix-is-a-closure" "§4.5.8, rule 31.50, with rule 31.9":
        "the body of a fix keeps its variables and its node when it recurs";
    INSTANCES "spare/erratum-fix-instances" "§4.5.13, rule 31.4": "each evaluation of a fix is an instance of its own";
    FIRST_RECORDS "spare/erratum-first-entry-records" "§4.5.13, rule 31.4":
        "the first entry records the arguments or the cache, for the second to compare with";
    NO_BOUND "spare/erratum-no-bound" "§3.8.10, rule 21.3, with §4.5.13": "a fix with no bound always has a run left";
    REMAINING_BOUND "spare/erratum-remaining-bound" "§4.5.13, rule 31.5":
        "bounded (n) runs the body n times at most, with or without a test";
    THROUGH_APPLY "spare/erratum-entries-through-apply" "§4.5.14, J32":
        "an application is inside the same entries as its caller, and a closure keeps none";
}

/// One evaluation of a `fix`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instance(u64);

/// What an entry into the body leaves for the entries inside it.
#[derive(Clone)]
pub struct Entry<'a> {
    /// What is tested, each with its domain. A cache with no entry and no bottom is `None`.
    seen: Vec<(Option<Value<'a>>, DomainId)>,
    /// How many more times the body may run.
    runs_left: Option<u64>,
}

impl<'a> Machine<'a> {
    pub(super) fn fixed_point(
        &mut self,
        variable: Variable,
        body: &'a Expr,
        scope: &Scope<'a>,
    ) -> Derived<Value<'a>> {
        self.instances += 1;
        let scope = scope.with(variable, Meaning::FixedPoint(body, Instance(self.instances)));
        FIX.gives(self.eval(body, &scope)?)
    }

    pub(super) fn recur(&mut self, variable: Variable, scope: &Scope<'a>) -> Derived<Value<'a>> {
        let (&Meaning::FixedPoint(body, _), scope) = self.look_up(variable, scope)? else {
            unreachable!("the checker tells variables from fixed points");
        };
        self.note(&CLOSURE);
        FUNCTION_NAME.gives(self.descend(|machine| machine.eval(body, scope))?)
    }

    pub(super) fn fix_test(&mut self, fix: &'a FixTest, scope: &Scope<'a>) -> Derived<Value<'a>> {
        let &Meaning::FixedPoint(_, instance) = self.look_up(fix.fix, scope)?.0 else {
            unreachable!("the checker tells variables from fixed points");
        };
        let last = self.entries.get(&instance).cloned();
        self.note(if last.is_some() { &THROUGH_APPLY } else { &INSTANCES });

        let runs_left = last.as_ref().map_or(fix.bound, |last| last.runs_left);
        match runs_left {
            Some(0) => {
                self.note(&REMAINING_BOUND);
                return BOUND_REACHED.gives(self.top(&BOUND_REACHED, fix.body.ty)?);
            }
            None if last.is_some() => self.note(&NO_BOUND),
            _ => {}
        }
        let entry =
            Entry { seen: self.tested(fix, scope)?, runs_left: runs_left.map(|runs| runs - 1) };
        let rule = match (&last, fix.test) {
            (None, None) => &FIRST,
            (None, Some(_)) => {
                self.note(&FIRST_RECORDS);
                &FIRST
            }
            (Some(_), None) => &COUNTED,
            (Some(last), Some(test)) => {
                let (same, new) = match test {
                    Test::Argument => (&SAME_ARGUMENTS, &NEW_ARGUMENTS),
                    Test::Cache => (&SAME_CACHE, &NEW_CACHE),
                };
                if self.sees_the_same(last, &entry)? {
                    return same.gives(self.bottom(same, fix.body.ty)?);
                }
                new
            }
        };

        // The entry is passed down to the body, and is gone when the body returns.
        self.entries.insert(instance, entry);
        let value = self.eval(&fix.body, scope)?;
        match last {
            Some(last) => self.entries.insert(instance, last),
            None => self.entries.remove(&instance),
        };
        rule.gives(value)
    }

    fn tested(
        &mut self,
        fix: &FixTest,
        scope: &Scope<'a>,
    ) -> Result<Vec<(Option<Value<'a>>, DomainId)>, Stop> {
        if fix.test == Some(Test::Cache) {
            return Ok(vec![(
                self.find_cached(scope.current())?,
                self.cache_domain(scope.current()),
            )]);
        }
        fix.arguments
            .iter()
            .map(|&(variable, domain)| Ok((Some(self.value_of(variable, scope)?), domain)))
            .collect()
    }

    fn sees_the_same(&mut self, last: &Entry<'a>, this: &Entry<'a>) -> Result<bool, Stop> {
        for ((before, domain), (now, _)) in last.seen.iter().zip(&this.seen) {
            let same = match (before, now) {
                (Some(before), Some(now)) => self.equal(*domain, before, now)?,
                _ => before.is_none() && now.is_none(),
            };
            if !same {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
