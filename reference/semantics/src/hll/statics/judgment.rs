//! The typing environment (§7.1), and the premises that many rules share.

use lockstep_syntax::hll::checked::{Expr, ExprKind, StreamId, Variable};
use lockstep_syntax::hll::tree::{self, Id};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::stop::MOST_WARNINGS;
use lockstep_syntax::{Diagnostic, Limits, Span, Stop, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constant::Constants;
use super::inference::Demands;
use super::pool::{Origin, Pool};
use super::relations::{Sorts, compatible};
use super::scope::{ROOT, ScopeId, is_simple};
use super::type_definition::NamedTypes;
use super::types::Word;
use crate::{Derived, Premise, Recorder, notes, rules};

rules! { Static:
    TYPE_SUBSUMPTION "hll/type-subsumption" "(type subsumption)" ["HLL-7"]:
        "e : τ,  τ is a subtype of τ'" => "e : τ'";
    STATIC_SUBSUMPTION "hll/static-subsumption" "(static subsumption)" ["HLL-7"]:
        "e : τ @ b,  b' ≤ b" => "e : τ @ b'";
}

notes! { Erratum:
    DECLARED_STATIC "hll/erratum-declared-static" "(simple declaration)":
        "a declared stream is static only if it has a combinatorial definition that is static";
}

notes! { OpenPoint:
    STATIC_ITEMS "hll/open-static-items" "(domain map), Definition 15":
        "a variable over $items counts as static, although its value may change from step to step";
}

/// A static flag (Definition 15). Combining two takes the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flag {
    /// 0
    Varying,
    /// Also 0, though the rules as printed allow 1: it varies only with declared streams.
    Declared,
    /// 1 as printed, though it varies with a variable over `$items`.
    Item,
    /// 1
    Static,
    /// 2
    Constant,
}

/// What the environment holds for a name.
#[derive(Clone, Debug)]
pub struct Signature {
    pub ty: Type,
    pub flag: Flag,
}

/// The conclusion of a rule for expressions.
pub struct Typed {
    pub kind: ExprKind,
    pub ty: Type,
    pub flag: Flag,
}

impl Typed {
    pub fn varying(kind: ExprKind, ty: Type) -> Self {
        Typed { kind, ty, flag: Flag::Varying }
    }
}

/// An expression that has been checked, with its static flag.
pub struct Flagged {
    pub expr: Expr,
    pub flag: Flag,
}

/// An iterator, a parameter, a quantified variable or a pattern variable.
#[derive(Clone)]
pub struct Local<'p> {
    pub id: &'p Id,
    pub variable: Variable,
    pub signature: Signature,
}

pub struct Checker<'p> {
    pub pool: &'p Pool<'p>,
    pub limits: &'p Limits,
    pub recorder: &'p mut Recorder,
    warnings: &'p mut Vec<Diagnostic>,
    /// The default integer size of Definition 3.
    pub default_word: Option<Word>,
    /// The namespace of the item that is being checked.
    pub scope: ScopeId,
    /// Constants, types and declarations see only the constants (system).
    pub sees_streams: bool,
    /// One for each stream. It is `bool @ 0` until more is known (Definition 16).
    signatures: Vec<Signature>,
    /// The variables in scope, with the innermost of each name last.
    locals: FxHashMap<&'p str, Vec<Local<'p>>>,
    pub variable_names: Vec<String>,
    pub constants: Constants,
    pub named_types: NamedTypes,
    pub sorts: Sorts,
    pub demands: Demands,
}

impl<'p> Checker<'p> {
    pub fn new(
        pool: &'p Pool<'p>,
        default_word: Option<Word>,
        limits: &'p Limits,
        recorder: &'p mut Recorder,
        warnings: &'p mut Vec<Diagnostic>,
    ) -> Self {
        Checker {
            pool,
            limits,
            recorder,
            warnings,
            default_word,
            scope: ROOT,
            sees_streams: false,
            signatures: vec![Signature { ty: Type::Bool, flag: Flag::Varying }; pool.streams.len()],
            locals: FxHashMap::default(),
            variable_names: Vec::new(),
            constants: Constants::default(),
            named_types: NamedTypes::default(),
            sorts: Sorts::default(),
            demands: Demands::default(),
        }
    }

    /// Derives one judgment: whatever `rules` derives becomes a premise of the rule it gives.
    pub fn judge<T>(
        &mut self,
        span: Span,
        rules: impl FnOnce(&mut Self) -> Derived<T>,
        show: impl FnOnce(&T) -> String,
    ) -> Result<T, Stop> {
        let premises = self.recorder.begin();
        let derived = deeper(|| rules(self)).map_err(|stop| stop.at(span));
        self.recorder.settle(premises, span, derived, show)
    }

    /// A judgment that concludes no type.
    pub fn holds<T>(
        &mut self,
        span: Span,
        rules: impl FnOnce(&mut Self) -> Derived<T>,
    ) -> Result<T, Stop> {
        self.judge(span, rules, |_| String::new())
    }

    /// A judgment on an expression.
    pub fn typed(
        &mut self,
        span: Span,
        rules: impl FnOnce(&mut Self) -> Derived<Typed>,
    ) -> Result<Flagged, Stop> {
        let Typed { kind, ty, flag } = self.judge(span, rules, |typed| typed.ty.to_string())?;
        Ok(Flagged { expr: Expr { kind, ty, span }, flag })
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning);
        }
    }

    pub fn signature(&self, stream: StreamId) -> &Signature {
        &self.signatures[stream.0 as usize]
    }

    pub fn signature_mut(&mut self, stream: StreamId) -> &mut Signature {
        &mut self.signatures[stream.0 as usize]
    }

    pub fn local(&self, path: &tree::Path) -> Option<&Local<'p>> {
        self.locals.get(path.id.text.as_str())?.last().filter(|_| is_simple(path))
    }

    pub fn new_local(&mut self, id: &'p Id, ty: Type, flag: Flag) -> Local<'p> {
        let variable = Variable(self.variable_names.len() as u32);
        self.variable_names.push(id.text.clone());
        Local { id, variable, signature: Signature { ty, flag } }
    }

    /// Checks `body` with these variables hiding all else of their names (Definition 18).
    pub fn under<T>(&mut self, locals: &[Local<'p>], body: impl FnOnce(&mut Self) -> T) -> T {
        for local in locals {
            self.locals.entry(&local.id.text).or_default().push(local.clone());
        }
        let result = body(self);
        for local in locals {
            self.locals.entry(&local.id.text).or_default().pop();
        }
        result
    }

    /// The premise `e : bool` or `e : int`, where `e` plays the part `role`.
    pub fn operand(
        &mut self,
        expr: &'p tree::Expr,
        ty: &Type,
        premise: Premise,
        role: &str,
    ) -> Result<Flagged, Stop> {
        let operand = self.expr(expr)?;
        self.require(&operand.expr, ty, premise, role).map(|()| operand)
    }

    /// The same premise, of an expression that has been checked.
    pub fn require(
        &mut self,
        expr: &Expr,
        ty: &Type,
        premise: Premise,
        role: &str,
    ) -> Result<(), Stop> {
        if !compatible(&expr.ty, ty) {
            return Err(self.mismatch(expr, &format!("`{ty}`"), premise, role));
        }
        self.subsume(expr, ty);
        Ok(())
    }

    /// Takes an expression at a supertype of its own type.
    pub fn subsume(&mut self, expr: &Expr, ty: &Type) {
        self.meet(&expr.ty, ty);
        if expr.ty != *ty {
            self.recorder.apply_showing(&TYPE_SUBSUMPTION, expr.span, || ty.to_string());
        }
    }

    pub fn mismatch(&self, found: &Expr, expected: &str, premise: Premise, role: &str) -> Stop {
        let mut message = format!("expected {expected} for {role}, found `{}`", found.ty);
        if let ExprKind::Stream(id) = found.kind
            && let stream = self.pool.stream(id)
            && stream.origin == Origin::Use
        {
            message += &format!(": `{}` is not declared, so it is a Boolean input", stream.name);
        }
        premise.rejects(found.span, message)
    }

    /// The least type that `so_far` and the type of `expr` are both subtypes of.
    pub fn join(
        &mut self,
        so_far: &Type,
        expr: &Expr,
        premise: Premise,
        role: &str,
    ) -> Result<Type, Stop> {
        let Some(union) = self.sorts.union(so_far, &expr.ty) else {
            return Err(self.mismatch(expr, &format!("`{so_far}`"), premise, role));
        };
        self.meet(so_far, &union);
        self.subsume(expr, &union);
        Ok(union)
    }

    /// The premise that a flag is 1.
    pub fn require_static(
        &mut self,
        flag: Flag,
        span: Span,
        premise: Premise,
        role: &str,
    ) -> Result<(), Stop> {
        match flag {
            Flag::Declared => self.recorder.apply(&DECLARED_STATIC, span),
            Flag::Item => self.recorder.apply(&STATIC_ITEMS, span),
            _ => {}
        }
        if flag < Flag::Item {
            let message = format!(
                "{role} must be static: made of literals, constants, iterators and streams \
                 defined from those, with operators and `if`"
            );
            return Err(premise.rejects(span, message));
        }
        Ok(())
    }

    /// The same premise, of an operand.
    pub fn require_static_operand(
        &mut self,
        operand: &Flagged,
        premise: Premise,
        role: &str,
    ) -> Result<(), Stop> {
        if operand.flag == Flag::Constant {
            self.recorder.apply(&STATIC_SUBSUMPTION, operand.expr.span);
        }
        self.require_static(operand.flag, operand.expr.span, premise, role)
    }
}

/// The premise that some names differ from each other.
pub fn distinct<'i>(ids: impl IntoIterator<Item = &'i Id>, premise: Premise) -> Result<(), Stop> {
    let mut seen = FxHashSet::default();
    match ids.into_iter().find(|id| !seen.insert(&id.text)) {
        Some(id) => {
            Err(premise.rejects(id.span, format!("`{}` is introduced twice here", id.text)))
        }
        None => Ok(()),
    }
}
