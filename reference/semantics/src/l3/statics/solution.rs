//! The end of inference: premises that wait, the choice among overloads, and types from terms.

use lockstep_syntax::l3::checked::Program;
use lockstep_syntax::l3::tree::{Expr, ExprKind};
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Span, Stop, deeper};
use rustc_hash::FxHashMap;

use super::constraints::{WidthSet, WidthVariable};
use super::inference::{Inference, Later};
use super::terms::{Form, Kinds, Term, Terms};
use super::types::Measured;
use crate::{notes, rules};

rules! { Static:
    pub DETERMINED "l3/type-determined" "§1.12, Appendix A":
        "each overloaded operation that is still open takes its first type,  no type or width is then unknown"
        => "the definition is monomorphic";
}

notes! { OpenPoint:
    INFERENCE "l3/open-inference" "§1.12, Appendix A":
        "any part of a definition may decide an overloaded operation, and a recursive call is at the definition's own widths";
}

/// A premise that may have to wait for its terms. True once it is established.
type Waiting = Box<dyn Fn(&mut Inference) -> Result<bool, Stop>>;

/// The rounds in which what is still open gets a default. Within one, the order is the source's,
/// with operands before their operators.
#[derive(Clone, Copy)]
pub enum Round {
    Hints,
    Overloads,
    Widths,
    /// The premises that only check, and infer nothing.
    Checks,
}

#[derive(Default)]
pub struct Solution {
    waiting: Vec<Option<Waiting>>,
    rounds: [Vec<Later<()>>; 4],
    /// `None` while a term is being turned into a type.
    types: FxHashMap<Term, Option<Measured>>,
    /// For an observer: the applications so far with their types, which solving makes definite.
    judged: Vec<(u64, Term)>,
}

impl Inference<'_> {
    /// Tries a premise now and, if need be, whenever one of these terms becomes known.
    pub fn premise(
        &mut self,
        terms: &[Term],
        premise: impl Fn(&mut Inference) -> Result<bool, Stop> + 'static,
    ) -> Result<(), Stop> {
        if !premise(self)? {
            terms.iter().for_each(|&term| self.terms.watch(term, self.solution.waiting.len()));
            self.solution.waiting.push(Some(Box::new(premise)));
        }
        Ok(())
    }

    /// Tries again the premises that have been woken.
    pub fn resume(&mut self) -> Result<(), Stop> {
        while let Some(index) = self.terms.woken.pop() {
            if let Some(premise) = self.solution.waiting[index].take()
                && !premise(self)?
            {
                self.solution.waiting[index] = Some(premise);
            }
        }
        Ok(())
    }

    pub fn in_round(
        &mut self,
        round: Round,
        act: impl FnOnce(&mut Inference) -> Result<(), Stop> + 'static,
    ) {
        self.solution.rounds[round as usize].push(Box::new(act));
    }

    /// If nothing else decides the kind of this term, it takes the first that is open to it.
    pub fn select_first(&mut self, term: Term) {
        if let Form::Unknown(kinds) = self.terms.form(term) {
            self.prefer(term, kinds.first());
        }
    }

    /// If nothing else decides the kind of this term, it takes `preferred`, or failing that the
    /// first that is open to it.
    pub fn prefer(&mut self, term: Term, preferred: Kinds) {
        self.in_round(Round::Overloads, move |cx| {
            if let Form::Unknown(open) = cx.terms.form(term) {
                let chosen = if open.includes(preferred) { preferred } else { open.first() };
                let chosen = cx.terms.of_kinds(chosen);
                cx.terms.unify(term, chosen);
            }
            Ok(())
        });
    }

    /// Records the open point if `value` is an overloaded operation that its operands do not decide,
    /// and something else makes it other than the first choice, a bit-vector.
    pub fn note_open_overload(&mut self, value: &Expr, ty: Term) {
        let span = value.span;
        if matches!(*value.kind, ExprKind::Unary(..) | ExprKind::Binary(..))
            && matches!(self.terms.form(ty), Form::Unknown(kinds) if kinds.includes(Kinds::BITS))
        {
            self.in_round(Round::Checks, move |cx| {
                if !matches!(cx.terms.form(ty), Form::Bits(_)) {
                    cx.log.apply(&INFERENCE, span);
                }
                Ok(())
            });
        }
    }

    /// Records the open point if the argument of a recursive call leaves a width to its callee.
    pub fn note_open_widths(&mut self, argument: Term, span: Span) {
        let is_open = |cx: &mut Self, component| match cx.terms.form(component) {
            Form::Bits(width) => cx.known_width(width).is_none(),
            form => matches!(form, Form::Unknown(_)),
        };
        let components = self.terms.components(argument).unwrap_or_default();
        if components.into_iter().any(|component| is_open(self, component)) {
            self.log.apply(&INFERENCE, span);
        }
    }

    /// The application that was concluded last has this type, as it will be once solved.
    pub fn await_solution(&mut self, ty: Term) {
        if self.log.is_observed() {
            self.solution.judged.push((self.log.last_number(), ty));
        }
    }

    pub fn solve(&mut self, span: Span) -> Result<(), Stop> {
        self.resume()?;
        for round in 0..self.solution.rounds.len() {
            for act in std::mem::take(&mut self.solution.rounds[round]) {
                act(self)?;
                self.resume()?;
            }
        }
        for (number, ty) in std::mem::take(&mut self.solution.judged) {
            self.log.revise(number, || self.terms.show(ty, &self.scope.program, self.widths));
        }
        self.log.apply(&DETERMINED, span);
        Ok(())
    }

    /// The width that a term has become, if it has.
    pub fn known_width(&mut self, width: Term) -> Option<Width> {
        match self.terms.form(width) {
            Form::Width(width) => Some(width),
            _ => None,
        }
    }

    /// The widths that a term may have at run time, if it is a bit-vector of known width.
    pub fn widths_of(&mut self, ty: Term) -> Option<WidthSet> {
        let Form::Bits(width) = self.terms.form(ty) else { return None };
        self.known_width(width).map(|width| self.allowed(width))
    }

    pub fn allowed(&self, width: Width) -> WidthSet {
        match width {
            Width::Fixed(bits) => WidthSet::only(bits),
            Width::Variable(index) => self.widths[index].allowed.clone(),
        }
    }

    pub fn solved_width(&mut self, width: Term, span: Span) -> Result<Width, Stop> {
        let message = "a width here cannot be inferred; add an annotation";
        self.known_width(width).ok_or_else(|| DETERMINED.premise("unknown").rejects(span, message))
    }

    /// The type that a term has become. `span` is the phrase that has it.
    pub fn solved(&mut self, term: Term, span: Span) -> Result<Measured, Stop> {
        self.export(term, span)?.ok_or_else(|| {
            let known = match self.show(term) {
                unknown if unknown == "_" => String::new(),
                known => format!(" beyond {known}"),
            };
            DETERMINED
                .premise("unknown")
                .rejects(span, format!("this type cannot be inferred{known}; add an annotation"))
        })
    }

    /// `None` if some part is unknown.
    fn export(&mut self, term: Term, span: Span) -> Result<Option<Measured>, Stop> {
        let root = self.terms.root(term);
        let scalar = |ty| Ok(Some(Measured::scalar(ty)));
        let named = |ty| Ok(Some(Measured { extent: self.scope.names.extents[&ty], ty }));
        match self.terms.form(root) {
            Form::Unknown(_) => Ok(None),
            Form::Unit => scalar(Type::Unit),
            Form::Bool => scalar(Type::Bool),
            Form::Char => scalar(Type::Char),
            Form::Nat => scalar(Type::Nat),
            Form::Int => scalar(Type::Int),
            Form::Bits(width) => Ok(self.known_width(width).map(Type::Bits).map(Measured::scalar)),
            Form::Sum(id) => named(Type::Sum(id)),
            Form::Record(id) => named(Type::Record(id)),
            Form::Register(id) => named(Type::Register(id)),
            Form::Width(_) => unreachable!("a width is not a type"),
            _ => match self.solution.types.get(&root) {
                Some(Some(known)) => Ok(Some(known.clone())),
                Some(None) => Err(cyclic(span)),
                None => {
                    self.solution.types.insert(root, None);
                    let built = deeper(|| self.export_compound(root, span));
                    let built = built.map_err(|stop| stop.at(span))?;
                    self.solution.types.insert(root, built.clone());
                    Ok(built)
                }
            },
        }
    }

    fn export_compound(&mut self, root: Term, span: Span) -> Result<Option<Measured>, Stop> {
        let form = self.terms.form(root);
        let parts = match form {
            Form::List(part) | Form::Option(part) | Form::Set(part) => vec![part],
            Form::Map(domain, codomain) => vec![domain, codomain],
            _ => self.terms.components(root).ok_or_else(|| cyclic(span))?,
        };
        let parts = parts.into_iter().map(|part| self.export(part, span));
        let Some(mut parts) = parts.collect::<Result<Option<Vec<_>>, _>>()? else {
            return Ok(None);
        };
        let whole = match form {
            Form::List(_) => parts.remove(0).inside(Type::list),
            Form::Option(_) => parts.remove(0).inside(Type::option),
            Form::Set(_) => Measured::set(parts.remove(0), span)?,
            Form::Map(..) => Measured::map(parts.remove(0), parts.remove(0), span)?,
            _ => Measured::product(parts, &self.scope.limits)?,
        };
        whole.extent.within(&self.scope.limits)?;
        Ok(Some(whole))
    }
}

fn cyclic(span: Span) -> Stop {
    DETERMINED.rejects(span, "this type would have to contain itself")
}

impl Terms {
    /// The components of nested pairs. `None` if they never end.
    fn components(&mut self, mut rest: Term) -> Option<Vec<Term>> {
        let mut components = Vec::new();
        while let Form::Pair(first, second) = self.form(rest) {
            components.push(first);
            rest = second;
            if components.len() > self.len() {
                return None;
            }
        }
        components.push(rest);
        Some(components)
    }

    /// A term as a type is written, with `_` for what is unknown. A large one is cut short.
    pub fn show(&mut self, term: Term, program: &Program, widths: &[WidthVariable]) -> String {
        match self.form(term) {
            Form::Unknown(kinds) if kinds != Kinds::ANY => describe(kinds),
            _ => Shown { terms: self, program, widths, parts_left: 60 }.term(term),
        }
    }
}

fn describe(kinds: Kinds) -> String {
    let list = if kinds.includes(Kinds::LIST) { "a list" } else { "bool list" };
    let words = [
        (Kinds::BITS, "bits(_)"),
        (Kinds::NAT, "nat"),
        (Kinds::INT, "int"),
        (Kinds::BIT_STRING, list),
    ];
    let open = words.into_iter().filter(|&(kind, _)| kinds.includes(kind));
    let words: Vec<&str> = open.map(|(_, word)| word).collect();
    match kinds {
        Kinds::NUMERIC => "a number".to_owned(),
        _ => words.join(" or "),
    }
}

struct Shown<'a> {
    terms: &'a mut Terms,
    program: &'a Program,
    widths: &'a [WidthVariable],
    parts_left: usize,
}

impl Shown<'_> {
    fn term(&mut self, term: Term) -> String {
        let Some(parts_left) = self.parts_left.checked_sub(1) else { return "…".to_owned() };
        self.parts_left = parts_left;
        let named = |ty| self.program.show(&ty, &[]).to_string();
        match self.terms.form(term) {
            Form::Unknown(_) => "_".to_owned(),
            Form::Unit => named(Type::Unit),
            Form::Bool => named(Type::Bool),
            Form::Char => named(Type::Char),
            Form::Nat => named(Type::Nat),
            Form::Int => named(Type::Int),
            Form::Sum(id) => named(Type::Sum(id)),
            Form::Record(id) => named(Type::Record(id)),
            Form::Register(id) => named(Type::Register(id)),
            Form::Width(Width::Fixed(bits)) => bits.to_string(),
            Form::Width(Width::Variable(index)) => self.widths[index].name.clone(),
            Form::Bits(width) => format!("bits({})", self.term(width)),
            Form::List(element) if self.terms.form(element) == Form::Char => "string".to_owned(),
            Form::List(element) => self.operand(element) + " list",
            Form::Option(element) => self.operand(element) + " option",
            Form::Set(element) => self.operand(element) + " set",
            Form::Pair(first, rest) => format!("{} * {}", self.operand(first), self.side(rest)),
            Form::Map(from, to) => format!("{} -> {}", self.side(from), self.side(to)),
        }
    }

    fn side(&mut self, term: Term) -> String {
        if let Form::Pair(..) = self.terms.form(term) {
            self.term(term)
        } else {
            self.operand(term)
        }
    }

    fn operand(&mut self, term: Term) -> String {
        match self.terms.form(term) {
            Form::Pair(..) | Form::Map(..) => format!("({})", self.term(term)),
            _ => self.term(term),
        }
    }
}
