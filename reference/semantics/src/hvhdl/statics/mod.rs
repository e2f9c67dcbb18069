//! Elaboration (§1.5): from a design and a dimensioning function to Δ and the default state.
//!
//! A rule's premises about names, modes and base types hold whatever the generics are, so the
//! lowering has checked them, under the same rule. The premises about values are checked here.

pub mod behavior;
pub mod declarations;
pub mod drivers;
pub mod expressions;
pub mod port_map;
pub mod statements;
pub mod static_expressions;
pub mod types;

use std::rc::Rc;

use lockstep_syntax::hvhdl::checked::{Design, ObjectId};
use lockstep_syntax::{Limit, Span, Stop};
use rustc_hash::FxHashMap;

use self::drivers::Drivers;
use super::context::Context;
use super::differences::legality;
use super::domains::{Behavior, ElaboratedDesign, Scope, Signal, State, Value};

crate::rules! { Static:
    DESIGN_ELAB "hvhdl/design-elab" "DesignElab, §1.5.1":
        "M ⊢ gens ⇒ Δ,  Δ ⊢ ports ⇒ Δ′, σ,  Δ′, σ ⊢ sigs ⇒ Δ″, σ′,  Δ″, σ′ ⊢ cs ⇒ Δ‴, σ″"
        => "M ⊢ design gens ports sigs cs ⇒ Δ‴, σ″";
}

/// M: the values that a generic map gives, each with the place of its actual.
type Dimensioning = FxHashMap<ObjectId, (Value, Span)>;

/// The part of Δ and σ that has been built so far, for one design.
struct Partial<'p, 'h> {
    hierarchy: &'h mut Hierarchy,
    signals: Vec<Signal<'p>>,
    behavior: Vec<Behavior<'p>>,
    state: State,
    drivers: Drivers,
}

/// What the designs of one elaboration share.
#[derive(Default)]
struct Hierarchy {
    packages: Rc<Scope>,
    /// How many instances and generate statements are around the place being elaborated.
    depth: u64,
    /// Scalars, instances, processes and copies of blocks.
    size: u64,
}

impl<'p, 'h> Partial<'p, 'h> {
    fn new(hierarchy: &'h mut Hierarchy) -> Self {
        let (state, drivers) = Default::default();
        Partial { hierarchy, signals: Vec::new(), behavior: Vec::new(), state, drivers }
    }

    /// Counts what is about to be allocated.
    fn grow(&mut self, cx: &Context, amount: usize, span: Span) -> Result<(), Stop> {
        self.hierarchy.size = self.hierarchy.size.saturating_add(amount as u64);
        cx.limits.check(Limit::Scalars, self.hierarchy.size).map_err(|stop| stop.at(span))
    }

    /// Elaborates an instance, or a copy of a block.
    fn descend<T>(
        &mut self,
        cx: &mut Context<'p, '_>,
        span: Span,
        inner: impl FnOnce(&mut Context<'p, '_>, &mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        self.grow(cx, 1, span)?;
        self.hierarchy.depth += 1;
        cx.limits.check(Limit::Nesting, self.hierarchy.depth).map_err(|stop| stop.at(span))?;
        let elaborated = inner(cx, self)?;
        self.hierarchy.depth -= 1;
        Ok(elaborated)
    }
}

/// Elaborates the constants of the packages, and then the top level.
pub fn elaborate<'p>(cx: &mut Context<'p, '_>) -> Result<(ElaboratedDesign<'p>, State), Stop> {
    let (program, mut hierarchy, mut packages) =
        (cx.program, Hierarchy::default(), Scope::default());
    let top = &program[program.top];
    declarations::signals(
        cx,
        &mut Partial::new(&mut hierarchy),
        &mut packages,
        &program.constants,
        top.span,
    )?;
    let dimensioning = behavior::generic_map(cx, &packages, &program.dimensioning, top.span)?;
    hierarchy.packages = Rc::new(packages);
    let (design, state) = design(cx, &mut hierarchy, top, &dimensioning)?;
    legality::record_laxity(cx, &design);
    Ok((design, state))
}

fn design<'p>(
    cx: &mut Context<'p, '_>,
    hierarchy: &mut Hierarchy,
    source: &'p Design,
    dimensioning: &Dimensioning,
) -> Result<(ElaboratedDesign<'p>, State), Stop> {
    cx.judge(source.span, |cx| {
        let mut scope = Scope::inside(&hierarchy.packages);
        let mut partial = Partial::new(hierarchy);
        declarations::generics(cx, &mut partial, &mut scope, source, dimensioning)?;
        declarations::ports(cx, &mut partial, &mut scope, source)?;
        declarations::signals(
            cx,
            &mut partial,
            &mut scope,
            &source.block.declarations,
            source.span,
        )?;
        let scope = Rc::new(scope);
        behavior::statements(cx, &mut partial, &scope, &source.block.statements, source.span)?;
        let Partial { signals, behavior, state, .. } = partial;
        DESIGN_ELAB.gives((ElaboratedDesign { source, scope, signals, behavior }, state))
    })
}
