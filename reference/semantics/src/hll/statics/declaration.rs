//! Typing declarations (§7.2.3) and inputs (§7.2.6).

use lockstep_syntax::hll::checked::StreamId;
use lockstep_syntax::hll::tree::{Declaration, Name, Suffix};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, Stop};

use super::judgment::{Checker, Flag, Signature};
use super::pool::{Declared, Origin};
use super::relations::{
    finite_domain, finite_domain_as_printed, no_empty_type, ordered_domain,
    ordered_domain_as_printed, sized,
};
use crate::{Derived, Premise, notes, rules};

rules! { Static:
    SIMPLE_DECLARATION "hll/simple-declaration" "(simple declaration)" ["HLL-7"]:
        "τ is a type,  b ≤ 1" => "τ v  gives  v : τ @ b";
    IMPLICIT_SIMPLE_DECLARATION "hll/implicit-simple-declaration" "(implicit simple declaration)"
        ["HLL-7"]: "b ≤ 1" => "v  gives  v : bool @ b";
    DECLARATION "hll/declaration" "(declaration)" ["HLL-7"]:
        "each τ vi is well typed" => "τ v1, …, vn  gives what they give";
    IMPLICIT_DECLARATION "hll/implicit-declaration" "(implicit declaration)" ["HLL-7"]:
        "each vi is well typed" => "v1, …, vn  gives what they give";
    ARRAY_DECLARATION "hll/array-declaration" "(array declaration)" ["HLL-7"]:
        "τ^(e1, …, en) a s  gives  a : τ'" => "τ a s [e1, …, en]  gives  a : τ' @ 0";
    FUNCTION_DECLARATION "hll/function-declaration" "(function declaration)" ["HLL-7"]:
        "(τ1 * … * τn -> τ) f s  gives  f : τ'" => "τ f s (τ1, …, τn)  gives  f : τ' @ 0";
    DECLARATIONS "hll/declarations" "(declarations)" ["HLL-7"]:
        "two groups of declarations are well typed,  they give different names"
        => "together they are well typed";
    INPUT "hll/input" "(input)" ["HLL-7"]:
        "a declaration gives v : τ,  τ is sized, of finite and ordered domain, and not empty"
        => "it is an input";
}

notes! { Erratum:
    SORT_ORDER "hll/erratum-sort-order" "Definition 5":
        "a sort needs an order only as the parameter of a function, so it may be an input or output";
    FINITE_COMPONENTS "hll/erratum-finite-components" "Definition 4":
        "a tuple or a structure is of finite domain only if its components are";
    UNDEFINED_STREAM "hll/erratum-undefined-stream" "§14.1":
        "a declared stream that is used and has no definition is sized, finite and not empty";
    UNSIZED_INPUT "hll/erratum-unsized-input" "§6.12.4":
        "an input with a plain int is rejected, unless a default integer size is set";
}

impl<'p> Checker<'p> {
    pub fn declarations(&mut self) -> Result<(), Stop> {
        let pool = self.pool;
        for input in &pool.inputs {
            self.holds(input.item.span, |checker| checker.input(input))?;
        }
        for declared in &pool.declarations {
            self.declaration(declared)?;
        }
        if let Some(second) = pool.inputs.iter().chain(&pool.declarations).nth(1) {
            self.recorder.apply(&DECLARATIONS, second.item.span);
        }
        Ok(())
    }

    fn declaration(&mut self, declared: &Declared<'p, Declaration>) -> Result<(), Stop> {
        self.scope = declared.scope;
        self.holds(declared.item.span, |checker| {
            let written = declared.item.ty.as_ref().map(|ty| checker.ty(ty)).transpose()?;
            for (stream, name) in streams(declared) {
                let mut ty = checker.declared_type(written.as_ref(), name, &name.suffixes)?;
                if checker.pool.combinatorial(stream).is_none() {
                    ty = checker.sized_by_default(ty);
                }
                let flag = if name.suffixes.is_empty() { Flag::Declared } else { Flag::Varying };
                *checker.signature_mut(stream) = Signature { ty, flag };
            }
            if written.is_some() { &DECLARATION } else { &IMPLICIT_DECLARATION }.gives(())
        })
    }

    /// The first suffix is the outermost mapping.
    fn declared_type(
        &mut self,
        base: Option<&Type>,
        name: &Name,
        suffixes: &'p [Suffix],
    ) -> Result<Type, Stop> {
        let rules = |checker: &mut Self| match (suffixes, base) {
            ([], Some(ty)) => SIMPLE_DECLARATION.gives(ty.clone()),
            ([], None) => IMPLICIT_SIMPLE_DECLARATION.gives(Type::Bool),
            ([outer, inner @ ..], _) => {
                let element = checker.declared_type(base, name, inner)?;
                let rule = match outer {
                    Suffix::Dimensions(_) => &ARRAY_DECLARATION,
                    Suffix::Parameters(_) => &FUNCTION_DECLARATION,
                };
                rule.gives(checker.suffix(outer)?.of(element))
            }
        };
        self.judge(name.id.span, rules, Type::to_string)
    }

    fn input(&mut self, declared: &Declared<'p, Declaration>) -> Derived<()> {
        self.declaration(declared)?;
        for (stream, name) in streams(declared) {
            let (ty, span) = (self.signature(stream).ty.clone(), name.id.span);
            let role = format!("the input `{}`", name.id.text);
            if !sized(&ty) {
                self.recorder.apply(&UNSIZED_INPUT, span);
            }
            self.require_free(&ty, span, &role)?;
            self.require_ordered(&ty, span, INPUT.premise("τ is sized"), &role)?;
        }
        INPUT.gives(())
    }

    /// A declared stream is an input at the steps that no definition covers (§14.1).
    pub fn undefined_streams(&mut self) -> Result<(), Stop> {
        for (index, stream) in self.pool.streams.iter().enumerate() {
            let id = StreamId(index as u32);
            if stream.origin == Origin::Declaration && stream.initial.is_none() && !self.is_idle(id)
            {
                let ty = self.signature(id).ty.clone();
                let missing =
                    if stream.next.is_some() { "initial definition" } else { "definition" };
                let role = format!("`{}`, which is an input as it has no {missing},", stream.name);
                self.require_free(&ty, stream.span, &role)
                    .inspect_err(|_| self.recorder.apply(&UNDEFINED_STREAM, stream.span))?;
            }
        }
        Ok(())
    }

    /// Whether a stream is only declared, with a type that no input may have. §8 makes an input of
    /// a stream that is used, so this one is well typed and stands for nothing.
    pub fn is_idle(&self, id: StreamId) -> bool {
        let (stream, ty) = (self.pool.stream(id), &self.signature(id).ty);
        let only_declared =
            stream.origin == Origin::Declaration && stream.next.is_none() && !stream.used;
        only_declared && !(sized(ty) && no_empty_type(ty) && finite_domain(ty))
    }

    /// The premises under which any value of a type can be chosen.
    fn require_free(&mut self, ty: &Type, span: Span, role: &str) -> Result<(), Stop> {
        require_storable(ty, span, INPUT.premise("τ is sized"), role)?;
        self.require_finite(ty, span, INPUT.premise("τ is sized"), role)
    }

    /// The premise FiniteDom.
    pub fn require_finite(
        &mut self,
        ty: &Type,
        span: Span,
        premise: Premise,
        role: &str,
    ) -> Result<(), Stop> {
        if finite_domain(ty) {
            return Ok(());
        }
        if finite_domain_as_printed(ty) {
            self.recorder.apply(&FINITE_COMPONENTS, span);
        }
        let message = format!("{role} must be of finite domain, and `{ty}` has an `int` parameter");
        Err(premise.rejects(span, message))
    }

    /// The premise HasOrderedDomain.
    pub fn require_ordered(
        &mut self,
        ty: &Type,
        span: Span,
        premise: Premise,
        role: &str,
    ) -> Result<(), Stop> {
        if !ordered_domain(ty) {
            let cause = format!("`{ty}` has a sort as a parameter");
            return Err(
                premise.rejects(span, format!("{role} must have an ordered domain, and {cause}"))
            );
        }
        if !ordered_domain_as_printed(ty) {
            self.recorder.apply(&SORT_ORDER, span);
        }
        Ok(())
    }
}

/// The premises Sized and noEmptyType, which inputs and memories share.
pub fn require_storable(ty: &Type, span: Span, premise: Premise, role: &str) -> Result<(), Stop> {
    let message = if !sized(ty) {
        format!(
            "{role} must be sized, and its type is `{ty}`; \
             give each `int` a range or a number of bits, or set --default-int-bits"
        )
    } else if !no_empty_type(ty) {
        format!("{role} must be able to take a value, and its type `{ty}` has none")
    } else {
        return Ok(());
    };
    Err(premise.rejects(span, message))
}

fn streams<'t>(declared: &Declared<'t, Declaration>) -> impl Iterator<Item = (StreamId, &'t Name)> {
    (declared.first.0..).map(StreamId).zip(&declared.item.names)
}
