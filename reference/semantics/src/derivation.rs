//! Records which rules a check or a run applies and, when asked, the tree that they form.

use lockstep_syntax::{Span, Stop};
use rustc_hash::FxHashSet;

use crate::rule::Rule;

/// A value, with the rule that concluded it.
#[derive(Debug)]
pub struct Conclusion<T> {
    pub rule: &'static Rule,
    pub value: T,
}

/// What a function that is the meaning of some rules returns. See [`Rule::gives`].
pub type Derived<T> = Result<Conclusion<T>, Stop>;

/// One application of a rule, above the applications that derive its premises.
#[derive(Debug)]
pub struct Derivation {
    pub rule: &'static Rule,
    pub span: Span,
    /// The type or value concluded. Empty where the rule only holds.
    pub conclusion: String,
    pub premises: Vec<Derivation>,
}

impl Drop for Derivation {
    /// A derivation is as deep as the run was, so it is taken apart without recursion.
    fn drop(&mut self) {
        while let Some(mut premise) = self.premises.pop() {
            self.premises.append(&mut premise.premises);
        }
    }
}

/// Where the premises of a judgment begin. See [`Recorder::begin`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Premises(usize);

#[derive(Debug, Default)]
pub struct Recorder {
    fired: FxHashSet<&'static Rule>,
    /// The derivations that are not yet a premise of another. `None` unless trees are kept.
    roots: Option<Vec<Derivation>>,
}

impl Recorder {
    /// A recorder that keeps derivation trees, and so takes memory in proportion to the run.
    pub fn with_trees() -> Self {
        Recorder { roots: Some(Vec::new()), ..Recorder::default() }
    }

    /// Starts a judgment. Whatever is recorded until it is concluded becomes its premises.
    #[inline]
    pub fn begin(&self) -> Premises {
        Premises(self.roots.as_ref().map_or(0, Vec::len))
    }

    /// Ends a judgment and hands on its value. `show` is called only if trees are kept.
    #[inline]
    pub fn conclude<T>(
        &mut self,
        premises: Premises,
        span: Span,
        Conclusion { rule, value }: Conclusion<T>,
        show: impl FnOnce(&T) -> String,
    ) -> T {
        self.fire(rule);
        if let Some(roots) = &mut self.roots {
            let premises = roots.split_off(premises.0);
            roots.push(Derivation { rule, span, conclusion: show(&value), premises });
        }
        value
    }

    /// Records an erratum, an open point, or a rule that needs no derivation of its own.
    pub fn apply(&mut self, rule: &'static Rule, span: Span) {
        self.conclude(self.begin(), span, Conclusion { rule, value: () }, |()| String::new());
    }

    fn fire(&mut self, rule: &'static Rule) {
        self.fired.insert(rule);
    }

    pub fn has_fired(&self, rule: &'static Rule) -> bool {
        self.fired.contains(rule)
    }

    /// The rules and notes that were applied, in the order of their ids.
    pub fn fired(&self) -> Vec<&'static Rule> {
        let mut fired: Vec<_> = self.fired.iter().copied().collect();
        fired.sort_by_key(|rule| rule.id);
        fired
    }

    /// The finished derivations. After a stop, the last are premises of the rule that failed.
    pub fn derivations(&self) -> &[Derivation] {
        self.roots.as_deref().unwrap_or_default()
    }
}
