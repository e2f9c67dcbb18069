//! Typing expressions (§7.2.1): which rules apply to each form, and names, literals, `if` and time.

use lockstep_syntax::hll::checked::{Expr, ExprKind};
use lockstep_syntax::hll::tree::{self, ExprKind as Written, Path};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, Stop};

use super::declaration::require_storable;
use super::judgment::{Checker, Flag, Flagged, Signature, Typed};
use super::relations::sized;
use super::scope::{Entity, is_simple};
use crate::{Derived, Premise, notes, rules};

rules! { Static:
    CONTEXT "hll/context" "(context)" ["HLL-7"]: "the environment has x : τ @ b" => "x : τ @ b";
    NAMESPACE_PATH "hll/namespace-path" "§5.2" ["HLL-30"]:
        "the namespaces n1, …, nk nest from here, or else from the root,  nk has x"
        => "n1::…::nk::x is that x";
    BOOL_LITERAL_1 "hll/bool-literal-1" "(bool literal 1)" ["HLL-7"]: "" => "true : bool @ 2";
    BOOL_LITERAL_2 "hll/bool-literal-2" "(bool literal 2)" ["HLL-7"]: "" => "false : bool @ 2";
    INT_LITERAL "hll/int-literal" "(int literal)" ["HLL-7"]: "" => "n : int @ 2";
    IF_THEN_ELSE "hll/if-then-else" "(if-then-else)" ["HLL-7"]:
        "c : bool @ b1,  e : τ @ b2,  e' : τ @ b3" => "if c then e else e' : τ @ min(b1, b2, b3)";
    NEXT "hll/next" "(next)" ["HLL-7"]: "e : τ" => "X(e) : τ @ 0";
    PRE_1 "hll/pre-1" "(pre 1)" ["HLL-7"]: "e : τ" => "pre(e) : τ @ 0";
    PRE_2 "hll/pre-2" "(pre 2)" ["HLL-7"]:
        "τ is a sized type that is not empty,  e : τ, apart from the ranges of integers"
        => "pre<τ>(e) : τ @ 0";
    PRE_3 "hll/pre-3" "(pre 3)" ["HLL-7"]: "e : τ,  i : τ" => "pre(e, i) : τ @ 0";
    PRE_4 "hll/pre-4" "(pre 4)" ["HLL-7"]:
        "τ is a sized type that is not empty,  e : τ and i : τ, apart from the ranges of integers"
        => "pre<τ>(e, i) : τ @ 0";
}

notes! { Erratum:
    INTEGER_OPERAND "hll/erratum-integer-operand" "(pre 2), (pre 4), (function application)":
        "any integer is accepted where a range is expected, and is nil when it is outside";
    UNSIZED_PRE "hll/erratum-unsized-pre" "§13, (pre 1), (pre 3)":
        "a pre with no type may hold an integer that has no bound, and holds it exactly";
}

impl<'p> Checker<'p> {
    pub fn expr(&mut self, expr: &'p tree::Expr) -> Result<Flagged, Stop> {
        self.typed(expr.span, |checker| checker.expression_rules(expr))
    }

    fn expression_rules(&mut self, expr: &'p tree::Expr) -> Derived<Typed> {
        let literal = |kind, ty| Typed { kind, ty, flag: Flag::Constant };
        match &expr.kind {
            Written::Bool(true) => BOOL_LITERAL_1.gives(literal(ExprKind::Bool(true), Type::Bool)),
            Written::Bool(false) => {
                BOOL_LITERAL_2.gives(literal(ExprKind::Bool(false), Type::Bool))
            }
            Written::Int(n) => INT_LITERAL.gives(literal(ExprKind::Int(n.clone()), Type::INT)),
            Written::Path(path) => self.context(path),
            Written::Unary(operator, operand) => self.unary(*operator, operand),
            Written::Chain(first, links) => self.chain(first, links),
            Written::Member(element, domain) => self.elementhood(element, domain),
            Written::If(branches, otherwise) => self.conditional(branches, otherwise),
            Written::Lambda(suffixes, formals, body) => {
                self.lambda(suffixes, formals, body, expr.span)
            }
            Written::Access(whole, accessor) => self.access(whole, accessor),
            Written::Next(operand) => {
                let operand = self.expr(operand)?.expr;
                let ty = operand.ty.clone();
                NEXT.gives(Typed::varying(ExprKind::Next(operand.into()), ty))
            }
            Written::Pre { ty: None, delayed, initial } => self.pre(delayed, initial.as_deref()),
            Written::Pre { ty: Some(ty), delayed, initial } => {
                self.typed_pre(ty, delayed, initial.as_deref())
            }
            Written::Cast(ty, operand) => self.cast(ty, operand),
            Written::FromBits(signedness, bits, n) => self.bits_to_integer(*signedness, bits, n),
            Written::ToBits(_, operand, n) => self.integer_to_bits(operand, n),
            Written::Population(comparison, counted, count) => {
                self.population_count(*comparison, counted, count)
            }
            Written::With(whole, accessors, part) => self.with(whole, accessors, part),
            Written::Case(inspected, arms) => self.case(inspected, arms, expr.span),
            Written::Quantified(quantifier, bindings, body) => {
                self.quantified(*quantifier, bindings, body)
            }
            Written::Select { bindings, predicate, default } => {
                self.select(bindings, predicate, default.as_deref())
            }
            Written::Collection(items) => self.unplaced_collection(items),
        }
    }

    pub fn context(&mut self, path: &Path) -> Derived<Typed> {
        let Some(typed) = self.lookup(path) else {
            let message = format!("`{path}` names no stream, constant or value");
            return Err(CONTEXT.premise("environment").rejects(path.span(), message));
        };
        if !is_simple(path) {
            self.recorder.apply(&NAMESPACE_PATH, path.span());
        }
        CONTEXT.gives(typed)
    }

    pub fn lookup(&self, path: &Path) -> Option<Typed> {
        let (kind, Signature { ty, flag }) = match self.local(path) {
            Some(local) => (ExprKind::Variable(local.variable), local.signature.clone()),
            None => match self.pool.scopes.entity(self.scope, path)? {
                Entity::Stream(id) => (ExprKind::Stream(id), self.signature(id).clone()),
                Entity::Label(label) => {
                    let ty = self.label_type(label);
                    (ExprKind::Label(label), Signature { ty, flag: Flag::Constant })
                }
            },
        };
        Some(Typed { kind, ty, flag })
    }

    /// One application of the rule stands for a whole cascade of `elif`.
    fn conditional(
        &mut self,
        branches: &'p [(tree::Expr, tree::Expr)],
        otherwise: &'p tree::Expr,
    ) -> Derived<Typed> {
        let (mut checked, mut flag) = (Vec::new(), Flag::Constant);
        for (condition, branch) in branches {
            let condition = self.operand(
                condition,
                &Type::Bool,
                IF_THEN_ELSE.premise("c : bool"),
                "a condition",
            )?;
            let branch = self.expr(branch)?;
            flag = flag.min(condition.flag).min(branch.flag);
            checked.push((condition.expr, branch.expr));
        }
        let otherwise = self.expr(otherwise)?;
        let results = checked.iter().map(|(_, branch)| branch).chain([&otherwise.expr]);
        let ty = self.common_type(
            results,
            IF_THEN_ELSE.premise("e' : τ"),
            "this branch, as for those before it",
        )?;
        let kind = ExprKind::If(checked, otherwise.expr.into());
        IF_THEN_ELSE.gives(Typed { kind, ty, flag: flag.min(otherwise.flag) })
    }

    /// The one type that a rule gives to several expressions.
    pub fn common_type<'e>(
        &mut self,
        mut exprs: impl Iterator<Item = &'e Expr>,
        premise: Premise,
        role: &str,
    ) -> Result<Type, Stop> {
        let first = exprs.next().expect("the rule has an operand").ty.clone();
        exprs.try_fold(first, |so_far, expr| self.join(&so_far, expr, premise, role))
    }

    fn pre(&mut self, delayed: &'p tree::Expr, initial: Option<&'p tree::Expr>) -> Derived<Typed> {
        let rule = if initial.is_some() { &PRE_3 } else { &PRE_1 };
        let delayed = Box::new(self.expr(delayed)?.expr);
        let initial = initial.map(|e| self.expr(e).map(|e| Box::new(e.expr))).transpose()?;
        let operands = [&*delayed].into_iter().chain(initial.as_deref());
        let ty =
            self.common_type(operands, rule.premise("i : τ"), "the first value of this `pre`")?;
        if !sized(&delayed.ty) {
            self.recorder.apply(&UNSIZED_PRE, delayed.span);
        }
        rule.gives(Typed::varying(ExprKind::Pre { typed: false, delayed, initial }, ty))
    }

    fn typed_pre(
        &mut self,
        written: &'p tree::Type,
        delayed: &'p tree::Expr,
        initial: Option<&'p tree::Expr>,
    ) -> Derived<Typed> {
        let rule = if initial.is_some() { &PRE_4 } else { &PRE_2 };
        let ty = self.ty(written)?;
        let ty = self.sized_by_default(ty);
        require_storable(&ty, written.span, rule.premise("sized type"), "a `pre` with a type")?;
        let mut operand = |e| {
            self.fitting(e, &ty, rule.premise("apart from"), "an operand of this `pre`")
                .map(Box::new)
        };
        let (delayed, initial) = (operand(delayed)?, initial.map(operand).transpose()?);
        rule.gives(Typed::varying(ExprKind::Pre { typed: true, delayed, initial }, ty))
    }

    /// The premise `e : τ`, where an integer outside its range in `τ` is left to run time.
    pub fn fitting(
        &mut self,
        expr: &'p tree::Expr,
        ty: &Type,
        premise: Premise,
        role: &str,
    ) -> Result<Expr, Stop> {
        let expr = self.expr(expr)?.expr;
        if self.sorts.subtype(&expr.ty, ty) {
            self.subsume(&expr, ty);
        } else if self.sorts.assignable(ty, &expr.ty) {
            self.recorder.apply(&INTEGER_OPERAND, expr.span);
        } else {
            return Err(self.mismatch(&expr, &format!("`{ty}`"), premise, role));
        }
        Ok(expr)
    }
}

/// A rule's refusal of a list that has the wrong length.
pub fn miscount(premise: Premise, span: Span, what: &str, expected: usize, found: usize) -> Stop {
    premise.rejects(span, format!("the number of {what} must be {expected}, and is {found}"))
}
