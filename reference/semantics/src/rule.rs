//! The rule table. Errors, coverage, the rule book and the corpus all name a rule by its id.

use std::sync::LazyLock;

use lockstep_syntax::{Diagnostic, FailureKind, Span, Stop};
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::derivation::{Conclusion, Derived};
use crate::premise;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Static,
    Dynamic,
    /// The definition as printed cannot be meant, and is amended.
    Erratum,
    /// The definition leaves a choice, and one is made.
    OpenPoint,
}

impl Kind {
    /// Errata and open points are notes: recorded as rules are, and counted apart.
    pub fn is_note(self) -> bool {
        matches!(self, Kind::Erratum | Kind::OpenPoint)
    }
}

#[derive(Debug)]
pub struct Rule {
    /// `language/name`.
    pub id: &'static str,
    pub kind: Kind,
    /// The rule's name, number or section in its definition.
    pub source: &'static str,
    /// The definition's requirement tag, where it has one.
    pub tag: Option<&'static str>,
    /// Separated by a comma and two spaces. Empty for an axiom or a note.
    pub premises: &'static str,
    pub conclusion: &'static str,
    /// Why no program can apply the rule, if none can.
    pub unreachable: Option<&'static str>,
}

/// How [`rules!`](crate::rules) enters a rule in the table.
#[doc(hidden)]
pub struct Entry {
    pub rule: &'static Rule,
    /// The file and line of the `rules!` block.
    pub block: (&'static str, u32),
    /// The names in the block, in order, and the name of this rule.
    pub names: &'static str,
    pub name: &'static str,
}

inventory::collect!(Entry);

/// Every rule and note, by language and kind, and then in the order of declaration.
pub fn table() -> &'static [&'static Rule] {
    static TABLE: LazyLock<Vec<&'static Rule>> = LazyLock::new(|| {
        let mut entries: Vec<&Entry> = inventory::iter::<Entry>.into_iter().collect();
        entries.sort_by_cached_key(|entry| {
            let place = entry.names.split_whitespace().position(|name| name == entry.name);
            (entry.rule.language(), entry.rule.kind, entry.block, place)
        });
        entries.into_iter().map(|entry| entry.rule).collect()
    });
    &TABLE
}

impl Rule {
    pub fn with_id(id: &str) -> Option<&'static Rule> {
        static BY_ID: LazyLock<FxHashMap<&str, &Rule>> =
            LazyLock::new(|| table().iter().map(|&rule| (rule.id, rule)).collect());
        BY_ID.get(id).copied()
    }

    /// The rule of which a premise has failed, if that is the reason to stop.
    pub fn behind(stop: &Stop) -> Option<&'static Rule> {
        match stop {
            Stop::Rejected(diagnostic) | Stop::Unsupported(diagnostic) => diagnostic.rule,
            Stop::Failed(failure) => failure.diagnostic.rule,
            Stop::Exhausted { .. } | Stop::BadRequest(_) => None,
        }
        .and_then(Rule::with_id)
    }

    pub fn language(&self) -> &'static str {
        self.id.split_once('/').map_or(self.id, |(language, _)| language)
    }

    /// The id without its language.
    pub fn name(&self) -> &'static str {
        self.id.split_once('/').map_or(self.id, |(_, name)| name)
    }

    pub fn each_premise(&self) -> impl Iterator<Item = &'static str> {
        premise::each(self.premises)
    }

    pub fn statement(&self) -> String {
        match self.premises {
            "" => self.conclusion.to_owned(),
            premises => format!("{premises}  ⟹  {}", self.conclusion),
        }
    }

    /// The rule applies, and its conclusion has this value.
    pub fn gives<T>(&'static self, value: T) -> Derived<T> {
        Ok(Conclusion { rule: self, value })
    }

    /// A premise of this static rule does not hold. [`Rule::premise`] can say which.
    pub fn rejects(&self, span: Span, message: impl Into<String>) -> Stop {
        self.some_premise().rejects(span, message)
    }

    /// A premise of this dynamic rule does not hold, and no other rule applies.
    pub fn fails(&self, kind: FailureKind, span: Span, message: impl Into<String>) -> Stop {
        self.some_premise().fails(kind, span, message)
    }

    pub fn warns(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(span, message).by(self.id)
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Rule {}

impl std::hash::Hash for Rule {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

/// Declares rules of one [`Kind`], each as a `static`, and enters them in the [`table`].
///
/// ```
/// lockstep_semantics::rules! { Dynamic:
///     NOT "demo/not" "§2.1" ["REQ-4"]: "e ⇓ b" => "not e ⇓ ¬b";
///     VOID "demo/void" "§2.2": "" => "void ⇓ ()", unreachable "no program can write `void`";
/// }
/// assert_eq!(NOT.statement(), "e ⇓ b  ⟹  not e ⇓ ¬b");
/// ```
#[macro_export]
macro_rules! rules {
    ($kind:ident: $(
        $visibility:vis $name:ident $id:literal $source:literal $([$tag:literal])?:
            $premises:literal => $conclusion:literal $(, unreachable $reason:literal)?;
    )*) => {
        $($visibility static $name: $crate::Rule = $crate::Rule {
            id: $id,
            kind: $crate::Kind::$kind,
            source: $source,
            tag: [$(Some($tag),)? None][0],
            premises: $premises,
            conclusion: $conclusion,
            unreachable: [$(Some($reason),)? None][0],
        };)*
        const _: () = {
            const NAMES: &str = stringify!($($name)*);
            $($crate::inventory::submit!($crate::rule::Entry {
                rule: &$name,
                block: (file!(), line!()),
                names: NAMES,
                name: stringify!($name),
            });)*
        };
    };
}

/// Declares errata or open points. Each has an entry under its id in `proofs-notes/`.
///
/// ```
/// lockstep_semantics::notes! { OpenPoint:
///     ORDER "demo/open-operand-order" "§2.3": "operands are evaluated left to right";
/// }
/// assert!(ORDER.kind.is_note());
/// ```
#[macro_export]
macro_rules! notes {
    ($kind:ident: $($visibility:vis $name:ident $id:literal $source:literal: $reading:literal;)*) => {
        $crate::rules! { $kind: $($visibility $name $id $source: "" => $reading;)* }
    };
}
