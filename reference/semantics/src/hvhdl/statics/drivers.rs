//! Each scalar of a signal has at most one driver (Remark 4, as amended).

use std::ops::Range;

use lockstep_syntax::hvhdl::checked::{self, Expr, Spelling, Statement, StatementKind};
use lockstep_syntax::{Span, Stop};
use rustc_hash::FxHashMap;

use super::Partial;
use super::static_expressions::static_value;
use crate::Rule;
use crate::hvhdl::context::Context;
use crate::hvhdl::differences::legality;
use crate::hvhdl::domains::{Scope, SignalId, Type};

crate::rules! { Static:
    SINGLE_DRIVER "hvhdl/single-driver" "Remark 4, §1.6.4":
        "no other process or output association drives a scalar that this one does"
        => "the events of cs and cs′ are disjoint, in every phase";
}

crate::notes! { Erratum:
    DRIVERS "hvhdl/erratum-drivers" "ParRunInit, ParRE, ParFE, ParComb, Remark 4":
        "drivers are per scalar, and are checked at elaboration";
}

/// For each scalar of a signal, the position in the behavior of the statement that drives it.
#[derive(Default)]
pub struct Drivers(FxHashMap<SignalId, Vec<Option<usize>>>);

/// The part of a signal or a port that static indexes select.
pub struct Part<'t> {
    pub ty: &'t Type,
    /// The position of its first scalar in the whole.
    pub start: usize,
}

impl<'t> Part<'t> {
    pub fn whole(ty: &'t Type) -> Self {
        Part { ty, start: 0 }
    }

    /// `Err` says that the index is out of bounds.
    pub fn element(&self, index: i64) -> Result<Self, String> {
        let Type::Array { element, low, high, .. } = self.ty else {
            unreachable!("only an array is indexed")
        };
        if !(i64::from(*low)..=i64::from(*high)).contains(&index) {
            return Err(format!("the index {index} is outside the bounds {low} to {high}"));
        }
        let offset = (index - i64::from(*low)) as usize;
        Ok(Part { ty: element, start: self.start + offset * element.scalars() })
    }

    pub fn scalars(&self) -> Range<usize> {
        self.start..self.start + self.ty.scalars()
    }
}

/// A process drives the longest static prefix of each of its targets.
pub(super) fn of_process(
    cx: &mut Context,
    partial: &mut Partial,
    scope: &Scope,
    process: &checked::Process,
) -> Result<(), Stop> {
    let mut targets = Vec::new();
    Statement::walk(&process.body, &mut |statement| {
        if let StatementKind::SignalAssign { target, .. } = &statement.kind {
            targets.push(target);
        }
    });
    for target in targets {
        let (ty, signal) = scope.signal(target.object);
        if let Some(part) = static_prefix(cx, scope, ty, &target.indexes)? {
            drive(cx, partial, signal, &part, target.span, None)?;
        }
    }
    Ok(())
}

/// `None` if the assignment can only fail.
fn static_prefix<'t>(
    cx: &mut Context,
    scope: &Scope,
    ty: &'t Type,
    indexes: &[Expr],
) -> Result<Option<Part<'t>>, Stop> {
    let (mut part, objects) = (Part::whole(ty), &cx.program.objects);
    for index in indexes.iter().take_while(|index| index.is_static(objects)) {
        match static_value(cx, scope, index, &SINGLE_DRIVER)
            .map(|index| part.element(index.number()))
        {
            Ok(Ok(element)) => part = element,
            Ok(Err(_)) | Err(Stop::Rejected(_)) => return Ok(None),
            Err(stop) => return Err(stop),
        }
    }
    Ok(Some(part))
}

/// Makes the statement being elaborated the driver of `part`. A process may do that many times.
/// An output port map may not, and `once` is the rule that says so.
pub(super) fn drive(
    cx: &mut Context,
    partial: &mut Partial,
    signal: SignalId,
    part: &Part,
    span: Span,
    once: Option<&Rule>,
) -> Result<(), Stop> {
    let (driven, this) = (&partial.signals[signal.0], partial.behavior.len());
    cx.fuel.burn(part.scalars().len() as u64)?;
    if partial.drivers.0.contains_key(&signal) && part.ty.scalars() < driven.ty.scalars() {
        cx.log.apply(&DRIVERS, span);
    }
    let drivers =
        partial.drivers.0.entry(signal).or_insert_with(|| vec![None; driven.ty.scalars()]);
    for scalar in part.scalars() {
        let rule = match (drivers[scalar].replace(this), once) {
            (Some(other), _) if other != this => &SINGLE_DRIVER,
            (Some(_), Some(once)) => once,
            _ => continue,
        };
        if *driven.ty.leaf() == Type::Boolean(Spelling::StdLogic) {
            cx.log.apply(&legality::RESOLUTION, span);
        }
        let name = driven.ty.component(&driven.object.name, scalar);
        return Err(rule
            .premise("no other")
            .rejects(span, format!("`{name}` already has a driver")));
    }
    cx.log.apply(&SINGLE_DRIVER, span);
    Ok(())
}
