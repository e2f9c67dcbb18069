//! Valid port maps (§1.5.10).

use lockstep_syntax::Stop;
use lockstep_syntax::hvhdl::checked::{
    Class, Expr, Formal, InputAssociation, ObjectId, OutputAssociation,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Partial;
use super::drivers::{Part, drive};
use super::expressions::{fits, lengths_of};
use super::statements::CHECK_BY_TYPES;
use super::static_expressions::mapped_value;
use super::types::same_type;
use crate::hvhdl::context::Context;
use crate::hvhdl::differences::legality;
use crate::hvhdl::domains::{Component, Scope, Type, show_type};
use crate::{Derived, Rule};

crate::rules! { Static:
    pub VALID_IPM "hvhdl/valid-ipm" "ValidIPM, §1.5.10":
        "i lists L,  L has each input port, or each element of it" => "the input port map i is valid";
    pub LIST_IPM_SIMPLE "hvhdl/list-ipm-simple" "ListIPMSimple, §1.5.10":
        "f ∈ Ins(Δc),  no part of f is in L,  e has the base type and lengths of f" => "L ⊢ (f, e) lists L ∪ {f}";
    LIST_IPM_PARTIAL "hvhdl/list-ipm-partial" "ListIPMPartial, §1.5.10":
        "f ∈ Ins(Δc),  SE_g(eᵢ),  eᵢ ⇓ i, within the bounds,  f, (f, i) ∉ L,  e has the base type and lengths of f(i)"
        => "L ⊢ (f(eᵢ), e) lists L ∪ {(f, i)}";
    LIST_IPM_CONS "hvhdl/list-ipm-cons" "ListIPMCons, §1.5.10":
        "L ⊢ assoc lists L′,  L′ ⊢ ipmap lists L″" => "L ⊢ assoc, ipmap lists L″";
    VALID_OPM "hvhdl/valid-opm" "ValidOPM, §1.5.10": "o lists L and A" => "the output port map o is valid";
    LIST_OPM_SIMPLE_TO_SIMPLE "hvhdl/list-opm-simple-to-simple" "ListOPMSimpleToSimple, §1.5.10":
        "f ∈ Outs(Δc),  a ∈ Sigs(Δ) ∪ Outs(Δ),  f and a have the same type,  no part of f is in L, or of a in A"
        => "(f, a) lists L ∪ {f} and A ∪ {a}";
    LIST_OPM_SIMPLE_TO_PARTIAL "hvhdl/list-opm-simple-to-partial" "ListOPMSimpleToPartial, §1.5.10":
        "SE_g(e),  e ⇓ j, within the bounds,  f and a(j) have the same type,  no part of f is in L, or of a(j) in A"
        => "(f, a(e)) lists L ∪ {f} and A ∪ {(a, j)}";
    LIST_OPM_SIMPLE_TO_OPEN "hvhdl/list-opm-simple-to-open" "ListOPMSimpleToOpen, §1.5.10":
        "f ∈ Outs(Δc),  no part of f is in L" => "(f, open) lists L ∪ {f} and A";
    LIST_OPM_PARTIAL_TO_SIMPLE "hvhdl/list-opm-partial-to-simple" "ListOPMPartialToSimple, §1.5.10":
        "SE_g(e),  e ⇓ i, within the bounds,  f(i) and a have the same type,  f, (f, i) ∉ L,  no part of a is in A"
        => "(f(e), a) lists L ∪ {(f, i)} and A ∪ {a}";
    LIST_OPM_PARTIAL_TO_PARTIAL "hvhdl/list-opm-partial-to-partial" "ListOPMPartialToPartial, §1.5.10":
        "SE_g(e),  SE_g(e′),  e ⇓ i and e′ ⇓ j, within the bounds,  f(i) and a(j) have the same type,  f, (f, i) ∉ L,  a, (a, j) ∉ A"
        => "(f(e), a(e′)) lists L ∪ {(f, i)} and A ∪ {(a, j)}";
    LIST_OPM_CONS "hvhdl/list-opm-cons" "ListOPMCons, §1.5.10":
        "L, A ⊢ assoc lists L′ and A′,  L′, A′ ⊢ opmap lists L″ and A″" => "L, A ⊢ assoc, opmap lists L″ and A″";
}

crate::notes! { Erratum:
    WHOLE_AFTER_PART "hvhdl/erratum-whole-after-part" "ListIPMSimple, ListOPMSimpleToSimple":
        "a port cannot be associated as a whole after one of its elements has been";
}

pub fn input_rule(formal_is_indexed: bool) -> &'static Rule {
    if formal_is_indexed { &LIST_IPM_PARTIAL } else { &LIST_IPM_SIMPLE }
}

/// `actual_is_indexed` is `None` for `open`.
pub fn output_rule(formal_is_indexed: bool, actual_is_indexed: Option<bool>) -> &'static Rule {
    match (formal_is_indexed, actual_is_indexed) {
        (_, None) => &LIST_OPM_SIMPLE_TO_OPEN,
        (false, Some(false)) => &LIST_OPM_SIMPLE_TO_SIMPLE,
        (false, Some(true)) => &LIST_OPM_SIMPLE_TO_PARTIAL,
        (true, Some(false)) => &LIST_OPM_PARTIAL_TO_SIMPLE,
        (true, Some(true)) => &LIST_OPM_PARTIAL_TO_PARTIAL,
    }
}

/// L: the ports that a map has associated so far.
type Listed = FxHashMap<ObjectId, Listing>;

enum Listing {
    Whole,
    /// Each by the position of its first scalar.
    Elements(FxHashSet<usize>),
}

pub(super) fn valid_inputs<'p>(
    cx: &mut Context<'p, '_>,
    component: &Component<'p>,
) -> Result<(), Stop> {
    let instance = component.source;
    cx.judge(instance.span, |cx| {
        let mut listed = Listed::default();
        cx.each(
            &LIST_IPM_CONS,
            instance.span,
            &instance.inputs,
            |cx, InputAssociation { formal, actual }| {
                cx.judge(formal.span, |cx| {
                    let rule = input_rule(formal.index.is_some());
                    let ty = list(cx, component, formal, &mut listed, rule)?;
                    cx.log.apply(&CHECK_BY_TYPES, actual.span);
                    rule.gives(fits(cx, &component.scope, actual, ty, rule)?)
                })
            },
        )?;
        match component
            .design
            .source
            .ports
            .iter()
            .find_map(|&port| missing(cx, component, port, &listed))
        {
            Some(name) => Err(VALID_IPM
                .premise("L has each")
                .rejects(instance.span, format!("the input `{name}` is not associated"))),
            None => VALID_IPM.gives(()),
        }
    })
}

/// `check_pm`, for one port: the name of a part of it that must be associated, and is not.
fn missing(cx: &Context, component: &Component, port: ObjectId, listed: &Listed) -> Option<String> {
    let object = &cx.program[port];
    match (listed.get(&port), component.design.scope.signal(port).0) {
        (None, _) => {
            (object.class == Class::Input && object.value.is_none()).then(|| object.name.clone())
        }
        (Some(Listing::Elements(starts)), Type::Array { element, low, high, .. }) => {
            let is_listed =
                |index: &u32| starts.contains(&((index - low) as usize * element.scalars()));
            (*low..=*high)
                .find(|index| !is_listed(index))
                .map(|index| format!("{}({index})", object.name))
        }
        (Some(_), _) => None,
    }
}

pub(super) fn valid_outputs<'p>(
    cx: &mut Context<'p, '_>,
    partial: &mut Partial,
    component: &Component<'p>,
) -> Result<(), Stop> {
    let instance = component.source;
    cx.judge(instance.span, |cx| {
        let mut listed = Listed::default();
        cx.each(&LIST_OPM_CONS, instance.span, &instance.outputs, |cx, association| {
            cx.judge(association.formal.span, |cx| {
                output(cx, partial, component, association, &mut listed)
            })
        })?;
        VALID_OPM.gives(())
    })
}

fn output(
    cx: &mut Context,
    partial: &mut Partial,
    component: &Component,
    OutputAssociation { formal, actual, .. }: &OutputAssociation,
    listed: &mut Listed,
) -> Derived<()> {
    let rule =
        output_rule(formal.index.is_some(), actual.as_ref().map(|name| !name.indexes.is_empty()));
    let ty = list(cx, component, formal, listed, rule)?;
    let Some(actual) = actual else { return rule.gives(()) };
    let (whole, signal) = component.scope.signal(actual.object);
    let part = select(cx, &component.scope, whole, &actual.indexes, rule)?;
    if !same_type(ty, part.ty) {
        if lengths_of(ty) == lengths_of(part.ty) {
            cx.log.apply(&legality::OUTPUT_TYPE, actual.span);
        }
        let message = format!(
            "expected exactly the port's type, {}, found {}",
            show_type(ty),
            show_type(part.ty)
        );
        return Err(rule.premise("same type").rejects(actual.span, message));
    }
    rule.gives(drive(cx, partial, signal, &part, actual.span, Some(rule))?)
}

/// Adds a formal to L, and gives its type.
fn list<'c>(
    cx: &mut Context,
    component: &'c Component,
    formal: &Formal,
    listed: &mut Listed,
    rule: &Rule,
) -> Result<&'c Type, Stop> {
    let (whole, _) = component.design.scope.signal(formal.port);
    let part = select(cx, &component.scope, whole, formal.index.as_slice(), rule)?;
    let is_new = match (listed.get_mut(&formal.port), &formal.index) {
        (None, None) => listed.insert(formal.port, Listing::Whole).is_none(),
        (None, Some(_)) => listed
            .insert(formal.port, Listing::Elements([part.start].into_iter().collect()))
            .is_none(),
        (Some(Listing::Elements(starts)), Some(_)) => starts.insert(part.start),
        (Some(Listing::Elements(_)), None) => {
            cx.log.apply(&WHOLE_AFTER_PART, formal.span);
            false
        }
        (Some(Listing::Whole), _) => false,
    };
    match is_new {
        true => Ok(part.ty),
        false => Err(rule.premise(" L").rejects(
            formal.span,
            format!("`{}` is associated twice", cx.program[formal.port].name),
        )),
    }
}

fn select<'t>(
    cx: &mut Context,
    scope: &Scope,
    whole: &'t Type,
    indexes: &[Expr],
    rule: &Rule,
) -> Result<Part<'t>, Stop> {
    indexes.iter().try_fold(Part::whole(whole), |part, index| {
        let value = mapped_value(cx, scope, index, rule)?;
        part.element(value.number())
            .map_err(|message| rule.premise("within the bounds").rejects(index.span, message))
    })
}
