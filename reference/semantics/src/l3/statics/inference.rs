//! How the types within one definition are inferred.
//!
//! Each rule gives its phrase a [`Term`], unifies terms as its premises demand, and returns a
//! [`Draft`]: the term, and how to build the checked node once every term is known. A premise that
//! needs a term which is still unknown waits for it. At the end of the definition, whatever
//! overloading is left is settled by the order of selection of Appendix A, and the drafts are built.

use std::fmt::Display;
use std::rc::Rc;

use indexmap::IndexSet;
use lockstep_syntax::l3::checked::{self, Local, LocalId};
use lockstep_syntax::l3::tree::{Annotation, Name, WidthExpr};
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Limit, Span, Stop, deeper};
use rustc_hash::FxHashMap;

use super::Scope;
use super::constraints::WidthVariable;
use super::names::Callee;
use super::solution::Solution;
use super::terms::{Form, Imported, Term, Terms};
use super::types::{Measured, TypeReader};
use crate::{Derived, Premise, Recorder};

pub struct Inference<'a> {
    pub scope: &'a Scope,
    pub log: &'a mut Recorder,
    pub terms: Terms,
    pub solution: Solution,
    /// The definition itself, where it may be called.
    pub own: Option<(&'a str, Rc<Callee>)>,
    /// The width variables of the signature.
    pub widths: &'a [WidthVariable],
    /// The signature's width variables, and then any other name that the body uses as a width,
    /// which stands for one width that is to be inferred.
    width_names: IndexSet<String>,
    pub width_terms: Vec<Term>,
    imported: Imported,
    variables: Vec<Variable>,
    /// The variables of each name that are in scope, the innermost last.
    visible: FxHashMap<String, Vec<VariableId>>,
    /// The variables that are in scope, in the order of their binding.
    bound: Vec<VariableId>,
    locals: Vec<Local>,
    /// Grows at each possible mention of a variable. A phrase that adds none is closed.
    pub mentions: usize,
    /// How many indices around this phrase are being checked again, to be evaluated.
    pub evaluating: usize,
    /// How many arms around this phrase are being checked for a second time or more.
    pub copying: usize,
    copied: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableId(usize);

pub struct Variable {
    pub name: String,
    pub ty: Term,
    pub is_mutable: bool,
    /// Bound without being named, as `GOOD_MATCH` is.
    pub is_implicit: bool,
    span: Span,
    /// The variable that this one is, in an earlier alternative of the same arm.
    pub same_as: Option<VariableId>,
    local: Option<LocalId>,
}

/// A node of the checked tree that has a type.
pub trait Node {
    type Kind;

    fn new(kind: Self::Kind, ty: Type, span: Span) -> Self;
}

macro_rules! nodes {
    ($($node:ident: $kind:ident,)*) => {$(
        impl Node for checked::$node {
            type Kind = checked::$kind;

            fn new(kind: Self::Kind, ty: Type, span: Span) -> Self {
                Self { kind, ty, span }
            }
        }
    )*};
}

nodes! { Expr: ExprKind, Place: PlaceKind, Pattern: PatternKind, }

/// Something that is done once every term is known.
pub type Later<T> = Box<dyn FnOnce(&mut Inference) -> Result<T, Stop>>;

pub struct Draft<N: Node> {
    pub ty: Term,
    pub span: Span,
    build: Option<Later<N::Kind>>,
}

impl<N: Node> Draft<N> {
    /// Its span is set when its judgment is concluded.
    pub fn new(
        ty: Term,
        build: impl FnOnce(&mut Inference) -> Result<N::Kind, Stop> + 'static,
    ) -> Self {
        Draft { ty, span: Span::default(), build: Some(Box::new(build)) }
    }

    /// A draft of a node that depends on no term but its own type.
    pub fn ready(ty: Term, kind: N::Kind) -> Self
    where
        N::Kind: 'static,
    {
        Draft::new(ty, |_| Ok(kind))
    }

    #[must_use]
    pub fn at(mut self, span: Span) -> Self {
        self.span = span;
        self
    }

    pub fn finish(mut self, cx: &mut Inference) -> Result<N, Stop> {
        let build = self.build.take().expect("a draft is built once");
        let kind = deeper(|| build(cx))?;
        Ok(N::new(kind, cx.solved(self.ty, self.span)?.ty, self.span))
    }

    pub fn boxed(self, cx: &mut Inference) -> Result<Box<N>, Stop> {
        self.finish(cx).map(Box::new)
    }

    pub fn finish_all(drafts: Vec<Self>, cx: &mut Inference) -> Result<Vec<N>, Stop> {
        drafts.into_iter().map(|draft| draft.finish(cx)).collect()
    }

    pub fn finish_any(draft: Option<Self>, cx: &mut Inference) -> Result<Option<Box<N>>, Stop> {
        draft.map(|draft| draft.boxed(cx)).transpose()
    }
}

impl<N: Node> Drop for Draft<N> {
    /// A draft holds those of its operands, so a chain of operators is deep here too.
    fn drop(&mut self) {
        if let Some(build) = self.build.take() {
            deeper(|| drop(build));
        }
    }
}

impl<'a> Inference<'a> {
    pub fn new(scope: &'a Scope, widths: &'a [WidthVariable], log: &'a mut Recorder) -> Self {
        let mut terms = Terms::default();
        let rigid = |index| terms.make(Form::Width(Width::Variable(index)));
        Inference {
            scope,
            log,
            width_terms: (0..widths.len()).map(rigid).collect(),
            terms,
            solution: Solution::default(),
            own: None,
            widths,
            width_names: widths.iter().map(|width| width.name.clone()).collect(),
            imported: Imported::default(),
            variables: Vec::new(),
            visible: FxHashMap::default(),
            bound: Vec::new(),
            locals: Vec::new(),
            mentions: 0,
            evaluating: 0,
            copying: 0,
            copied: 0,
        }
    }

    /// Derives one judgment, and records it.
    pub fn judge<N: Node>(
        &mut self,
        span: Span,
        derive: impl FnOnce(&mut Self) -> Derived<Draft<N>>,
    ) -> Result<Draft<N>, Stop> {
        self.copied += u64::from(self.copying > 0);
        self.scope.limits.check(Limit::Scalars, self.copied).map_err(|stop| stop.at(span))?;
        let premises = self.log.begin();
        let derived = deeper(|| derive(self)).and_then(|it| self.resume().map(|()| it));
        let (terms, scope, widths) = (&mut self.terms, self.scope, self.widths);
        let show = |draft: &Draft<N>| terms.show(draft.ty, &scope.program, widths);
        let draft = self.log.settle(premises, span, derived, show)?;
        self.await_solution(draft.ty);
        Ok(draft.at(span))
    }

    /// The premise that `what`, whose type is `found`, has the type `expected`.
    pub fn expect(
        &mut self,
        expected: Term,
        found: Term,
        span: Span,
        premise: Premise,
        what: impl Display,
    ) -> Result<(), Stop> {
        if self.terms.unify(expected, found) {
            return Ok(());
        }
        let (expected, found) = (self.show(expected), self.show(found));
        Err(premise.rejects(span, format!("{what}: expected {expected}, found {found}")))
    }

    pub fn show(&mut self, term: Term) -> String {
        self.terms.show(term, &self.scope.program, self.widths)
    }

    /// The term for a type that is declared, or written in this definition.
    pub fn term_of(&mut self, ty: &Type) -> Term {
        self.terms.import(ty, &self.width_terms, &mut self.imported)
    }

    pub fn annotation(&mut self, annotation: &Annotation) -> Result<Term, Stop> {
        self.written(|reader| reader.annotation(annotation))
    }

    pub fn written_bits(&mut self, width: &WidthExpr) -> Result<Term, Stop> {
        self.written(|reader| reader.bits(width))
    }

    fn written(
        &mut self,
        read: impl FnOnce(&mut TypeReader) -> Result<Measured, Stop>,
    ) -> Result<Term, Stop> {
        let variables = Some(&mut self.width_names);
        let ty = read(&mut TypeReader { scope: self.scope, log: self.log, variables })?.ty;
        self.mentions += usize::from(!self.width_names.is_empty());
        self.width_terms.resize_with(self.width_names.len(), || self.terms.unknown());
        Ok(self.term_of(&ty))
    }

    pub fn width_named(&self, name: &str) -> Option<usize> {
        self.width_names.get_index_of(name).filter(|&index| index < self.widths.len())
    }

    /// A new variable, which is not in scope yet.
    pub fn declare(&mut self, name: &Name, ty: Term, is_mutable: bool) -> VariableId {
        let (name, span) = (name.text.clone(), name.span);
        self.variables.push(Variable {
            name,
            ty,
            is_mutable,
            is_implicit: false,
            span,
            same_as: None,
            local: None,
        });
        VariableId(self.variables.len() - 1)
    }

    /// Brings a variable into scope, until the enclosing [`Inference::scoped`] ends.
    pub fn bind(&mut self, id: VariableId) -> VariableId {
        self.visible.entry(self.variables[id.0].name.clone()).or_default().push(id);
        self.bound.push(id);
        id
    }

    pub fn scoped<T>(&mut self, within: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        let result = within(self);
        for id in self.bound.drain(outer..) {
            self.visible.get_mut(&self.variables[id.0].name).and_then(Vec::pop);
        }
        result
    }

    pub fn variable_named(&self, name: &str) -> Option<VariableId> {
        self.visible.get(name)?.last().copied()
    }

    pub fn variable(&mut self, id: VariableId) -> &mut Variable {
        &mut self.variables[id.0]
    }

    /// The variable's place in the checked function. For drafts that are being built.
    pub fn local(&mut self, id: VariableId) -> Result<LocalId, Stop> {
        let id = self.variables[id.0].same_as.unwrap_or(id);
        let Variable { ref name, ty, is_mutable, span, local, .. } = self.variables[id.0];
        if let Some(local) = local {
            return Ok(local);
        }
        let local = Local { name: name.clone(), is_mutable, ty: self.solved(ty, span)?.ty };
        let local = self.add_local(local);
        self.variables[id.0].local = Some(local);
        Ok(local)
    }

    pub fn add_local(&mut self, local: Local) -> LocalId {
        self.locals.push(local);
        LocalId(self.locals.len() - 1)
    }

    pub fn into_locals(self) -> Vec<Local> {
        self.locals
    }
}
