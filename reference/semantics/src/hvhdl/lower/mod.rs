//! Lowers concrete VHDL to the abstract syntax of §1.3.
//!
//! On the way it resolves names and overloading, and checks each premise of §1.5 that does not
//! depend on the generics. Both engines start from the result.

mod aggregates;
mod case;
mod clocking;
mod concurrent;
mod declarations;
mod design;
mod expressions;
mod guards;
mod instance;
mod library;
mod literals;
mod local;
mod names;
mod scope;
mod sequential;
mod standard;
mod types;

use std::collections::VecDeque;

use indexmap::IndexMap;
use lockstep_syntax::hvhdl::checked::{Design, DesignId, Expr, Object, ObjectId, Program, Reset};
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::{Limit, Limits, Span, Stop};
use rustc_hash::FxHashMap;

use self::design::{Pending, Specialization};
pub use self::library::{Library, keep_if_any};
use self::local::Local;
use self::scope::{PackageState, Scope, ScopeId};
use self::standard::Standard;
use self::types::Subtype;
use crate::{Recorder, Rule};

crate::rules! { Static:
    pub SYNTAX "hvhdl/syntax" "§1.3": "" => "the text is VHDL, and lowers to the abstract syntax";
    pub NAME "hvhdl/name" "§1.4.2":
        "id is declared once in its region,  the declaration is visible" => "id denotes it";
}

type Lowered<T> = Result<T, Stop>;

/// The program whose top level is the entity `top`.
pub fn lower(
    library: &Library,
    top: &str,
    options: &Options,
    limits: &Limits,
    log: &mut Recorder,
) -> Lowered<Program> {
    let mut lowering = Lowering::new(library, limits);
    let clocking = clocking::of_top_level(library, top);
    let unit = library.design(top, None, Span::default())?;
    let lowered = lowering.design(unit, clocking.roles()).and_then(|top| {
        let dimensioning = lowering.dimensioning(top, &options.generics)?;
        while let Some(pending) = lowering.pending.pop_front() {
            lowering.architecture(pending)?;
        }
        lowering.check_recursion()?;
        Ok((top, dimensioning))
    });
    lowering.record_differences(log);
    let (top, dimensioning) = lowered?;
    log.apply(&NAME, unit.entity.header.name.span);
    lowering.cases.iter().for_each(|&span| log.apply(&case::WT_CASE, span));
    let Lowering { objects, constants, designs, .. } = lowering;
    let reset = clocking.reset.map(|level| Reset { name: level.port, active: level.active });
    Ok(Program { objects, constants, designs, top, dimensioning, clock: clocking.clock, reset })
}

/// Checks packages that no design may use.
pub fn lower_packages(library: &Library, limits: &Limits, log: &mut Recorder) -> Lowered<()> {
    let mut lowering = Lowering::new(library, limits);
    let lowered = library.package_names().try_for_each(|name| lowering.package(name).map(drop));
    lowering.record_differences(log);
    lowered
}

struct Lowering<'t> {
    library: &'t Library<'t>,
    limits: &'t Limits,
    standard: Standard,
    scopes: Vec<Scope<'t>>,
    /// Where names are looked up and declared.
    scope: ScopeId,
    packages: FxHashMap<String, PackageState>,
    /// How many packages are being lowered, each for the one before.
    package_depth: u64,
    /// Whether a package is in use that gives arithmetic to vectors of bits.
    vector_arithmetic: bool,

    objects: Vec<Object>,
    /// The VHDL subtype of each object.
    subtypes: Vec<Subtype>,
    /// The values of the locally static constants.
    locals: FxHashMap<ObjectId, Local>,
    constants: Vec<ObjectId>,
    designs: Vec<Design>,
    specializations: FxHashMap<Specialization, DesignId>,
    /// The designs whose interface is lowered, and whose architecture is not yet.
    pending: VecDeque<Pending<'t>>,
    /// Where a `case` or a selected assignment has been lowered.
    cases: Vec<Span>,
    /// The open points that the text rests on, each with its first place.
    differences: IndexMap<&'static Rule, Span>,
    /// How many nodes have been duplicated.
    copied: u64,
}

impl<'t> Lowering<'t> {
    fn new(library: &'t Library<'t>, limits: &'t Limits) -> Self {
        let standard = Standard::new();
        Lowering {
            library,
            limits,
            scopes: vec![standard.scope()],
            standard,
            scope: ScopeId::STANDARD,
            packages: FxHashMap::default(),
            package_depth: 0,
            vector_arithmetic: false,
            objects: Vec::new(),
            subtypes: Vec::new(),
            locals: FxHashMap::default(),
            constants: Vec::new(),
            designs: Vec::new(),
            specializations: FxHashMap::default(),
            pending: VecDeque::new(),
            cases: Vec::new(),
            differences: IndexMap::new(),
            copied: 0,
        }
    }

    /// Standard VHDL gives another verdict on what stands here.
    fn differs(&mut self, point: &'static Rule, span: Span) {
        self.differences.entry(point).or_insert(span);
    }

    fn record_differences(&self, log: &mut Recorder) {
        self.differences.iter().for_each(|(point, span)| log.apply(point, *span));
    }

    /// Lowering duplicates some expressions and statements, and copies of copies could grow without
    /// bound. So each is counted.
    fn count_copied(&mut self, nodes: u64, span: Span) -> Lowered<()> {
        self.copied += nodes;
        self.limits.check(Limit::Scalars, self.copied).map_err(|stop| stop.at(span))
    }

    fn copy(&mut self, expr: &Expr, span: Span) -> Lowered<Expr> {
        let mut nodes = 0;
        expr.walk(&mut |_| nodes += 1);
        self.count_copied(nodes, span)?;
        Ok(Expr { span, ..expr.clone() })
    }
}
