//! Types with unknowns in them, and their unification.

use std::ops::BitOr;
use std::sync::Arc;

use lockstep_syntax::deeper;
use lockstep_syntax::l3::types::{RecordId, RegisterId, SumId, Type, Width};
use rustc_hash::{FxHashMap, FxHashSet};

/// A type or a width that is being inferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(usize);

/// The outermost form of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Unknown(Kinds),
    Unit,
    Bool,
    Char,
    Nat,
    Int,
    /// Its term is a width.
    Bits(Term),
    Pair(Term, Term),
    List(Term),
    Option(Term),
    Set(Term),
    Map(Term, Term),
    Sum(SumId),
    Record(RecordId),
    Register(RegisterId),
    /// A width variable is equal only to itself.
    Width(Width),
}

/// The kinds of type that an unknown may still turn out to be. This is how overloading is typed:
/// `+` takes two operands of one unknown type, whose kinds are [`Kinds::NUMERIC`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds(u8);

impl Kinds {
    // In the order of selection of Appendix A.
    pub const BITS: Kinds = Kinds(1);
    pub const NAT: Kinds = Kinds(2);
    pub const INT: Kinds = Kinds(4);
    pub const BIT_STRING: Kinds = Kinds(8);
    /// Any list, bit-strings included.
    pub const LIST: Kinds = Kinds(8 | 16);
    pub const NUMERIC: Kinds = Kinds(15);
    pub const ANY: Kinds = Kinds(63);

    pub fn includes(self, other: Kinds) -> bool {
        self.0 & other.0 == other.0
    }

    /// The kind that is selected when nothing else decides.
    pub fn first(self) -> Kinds {
        Kinds(self.0.isolate_lowest_one())
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

struct Node {
    form: Form,
    /// A term that it is known to equal, or itself.
    parent: Term,
    /// The premises that wait for this unknown.
    watchers: Vec<usize>,
}

/// A union-find forest of terms. There is no occurs check: a term may become cyclic, which is
/// found when it is turned back into a type.
#[derive(Default)]
pub struct Terms {
    nodes: Vec<Node>,
    /// The premises that waited for an unknown which now has a form.
    pub woken: Vec<usize>,
}

/// The terms already made for the shared parts of a type, which keeps a type that doubles at each
/// synonym from being unfolded. The type is held so that its address stays its own.
pub type Imported = FxHashMap<(std::mem::Discriminant<Type>, [usize; 2]), (Type, Term)>;

impl Terms {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn make(&mut self, form: Form) -> Term {
        let term = Term(self.nodes.len());
        self.nodes.push(Node { form, parent: term, watchers: Vec::new() });
        term
    }

    pub fn unknown(&mut self) -> Term {
        self.make(Form::Unknown(Kinds::ANY))
    }

    pub fn of_kinds(&mut self, kinds: Kinds) -> Term {
        let term = self.unknown();
        self.narrow(term, kinds);
        term
    }

    pub fn bits(&mut self, width: Width) -> Term {
        let width = self.make(Form::Width(width));
        self.make(Form::Bits(width))
    }

    /// Pairs nested to the right, or `unit` if there is no factor.
    pub fn product(&mut self, factors: &[Term]) -> Term {
        let product =
            factors.iter().copied().rev().reduce(|rest, x| self.make(Form::Pair(x, rest)));
        product.unwrap_or_else(|| self.make(Form::Unit))
    }

    /// The term for a type whose width variables stand for these terms.
    pub fn import(&mut self, ty: &Type, widths: &[Term], imported: &mut Imported) -> Term {
        let address = |part: &Arc<Type>| Arc::as_ptr(part).addr();
        let key = match ty {
            Type::Tuple(parts) => [parts.as_ptr().addr(), 0],
            Type::List(part) | Type::Option(part) | Type::Set(part) => [address(part), 0],
            Type::Map(domain, codomain) => [address(domain), address(codomain)],
            _ => return self.import_form(ty, widths, imported),
        };
        let key = (std::mem::discriminant(ty), key);
        if let Some(&(_, term)) = imported.get(&key) {
            return term;
        }
        let term = deeper(|| self.import_form(ty, widths, imported));
        imported.insert(key, (ty.clone(), term));
        term
    }

    fn import_form(&mut self, ty: &Type, widths: &[Term], imported: &mut Imported) -> Term {
        let mut import = |part: &Type| self.import(part, widths, imported);
        let form = match ty {
            Type::Unit => Form::Unit,
            Type::Bool => Form::Bool,
            Type::Char => Form::Char,
            Type::Nat => Form::Nat,
            Type::Int => Form::Int,
            Type::Bits(Width::Variable(index)) => Form::Bits(widths[*index]),
            Type::Bits(fixed) => return self.bits(*fixed),
            Type::Tuple(parts) => {
                let factors: Vec<Term> = parts.iter().map(import).collect();
                return self.product(&factors);
            }
            Type::List(element) => Form::List(import(element)),
            Type::Option(element) => Form::Option(import(element)),
            Type::Set(element) => Form::Set(import(element)),
            Type::Map(domain, codomain) => Form::Map(import(domain), import(codomain)),
            Type::Sum(id) => Form::Sum(*id),
            Type::Record(id) => Form::Record(*id),
            Type::Register(id) => Form::Register(*id),
        };
        self.make(form)
    }

    /// The representative of all the terms that this one is known to equal.
    pub fn root(&mut self, mut term: Term) -> Term {
        while self.nodes[term.0].parent != term {
            let grandparent = self.nodes[self.nodes[term.0].parent.0].parent;
            self.nodes[term.0].parent = grandparent;
            term = grandparent;
        }
        term
    }

    pub fn form(&mut self, term: Term) -> Form {
        let root = self.root(term);
        self.nodes[root.0].form
    }

    /// Has a premise woken when this term, if it is unknown, gets a form.
    pub fn watch(&mut self, term: Term, premise: usize) {
        let root = self.root(term);
        if let Node { form: Form::Unknown(_), watchers, .. } = &mut self.nodes[root.0] {
            watchers.push(premise);
        }
    }

    /// Makes two terms equal. False if they cannot be.
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        self.walk(left, right, |terms, a, b| match (terms.form(a), terms.form(b)) {
            (Form::Unknown(these), Form::Unknown(those)) => terms.merge(a, b, these.0 & those.0),
            (Form::Unknown(kinds), _) => terms.bind(a, kinds, b),
            (_, Form::Unknown(kinds)) => terms.bind(b, kinds, a),
            _ => false,
        })
    }

    /// Whether two terms are equal already.
    pub fn are_equal(&mut self, left: Term, right: Term) -> bool {
        self.walk(left, right, |_, _, _| false)
    }

    /// Walks two terms together, and asks `reconcile` wherever their forms differ.
    fn walk(
        &mut self,
        left: Term,
        right: Term,
        reconcile: impl Fn(&mut Self, Term, Term) -> bool,
    ) -> bool {
        let (mut pending, mut entered) = (Vec::new(), FxHashSet::default());
        let mut next = Some((left, right));
        while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
            let (a, b) = (self.root(a), self.root(b));
            match (self.form(a), self.form(b)) {
                _ if a == b || entered.contains(&(a, b)) => {}
                (Form::Bits(n), Form::Bits(m)) => next = Some((n, m)),
                (Form::List(x), Form::List(y))
                | (Form::Option(x), Form::Option(y))
                | (Form::Set(x), Form::Set(y)) => {
                    entered.insert((a, b));
                    next = Some((x, y));
                }
                (Form::Pair(x, u), Form::Pair(y, v)) | (Form::Map(x, u), Form::Map(y, v)) => {
                    entered.insert((a, b));
                    pending.extend([(u, v), (x, y)]);
                }
                (x, y) if x == y && !matches!(x, Form::Unknown(_)) => {}
                _ if reconcile(self, a, b) => {}
                _ => return false,
            }
        }
        // Only now, so that an error can still show the two terms as they differ.
        for (a, b) in entered {
            let (a, b) = (self.root(a), self.root(b));
            self.nodes[b.0].parent = a;
        }
        true
    }

    /// Joins two unknowns, which have these kinds in common.
    fn merge(&mut self, a: Term, b: Term, common: u8) -> bool {
        if common == 0 {
            return false;
        }
        let watchers = |term: Term| self.nodes[term.0].watchers.len();
        let (root, other) = if watchers(a) < watchers(b) { (b, a) } else { (a, b) };
        let moved = std::mem::take(&mut self.nodes[other.0].watchers);
        self.nodes[root.0].watchers.extend(moved);
        self.nodes[other.0].parent = root;
        self.narrow(root, Kinds(common));
        true
    }

    /// Sets the kinds of an unknown root. If one is left, it gets the form of that kind.
    fn narrow(&mut self, root: Term, kinds: Kinds) {
        self.nodes[root.0].form = match kinds {
            Kinds::BITS => Form::Bits(self.unknown()),
            Kinds::NAT => Form::Nat,
            Kinds::INT => Form::Int,
            Kinds::BIT_STRING => Form::List(self.make(Form::Bool)),
            Kinds::LIST => Form::List(self.unknown()),
            _ => Form::Unknown(kinds),
        };
        if !matches!(self.nodes[root.0].form, Form::Unknown(_)) {
            self.woken.append(&mut self.nodes[root.0].watchers);
        }
    }

    fn bind(&mut self, unknown: Term, kinds: Kinds, known: Term) -> bool {
        let is_admitted = match self.form(known) {
            Form::Bits(_) => kinds.includes(Kinds::BITS),
            Form::Nat => kinds.includes(Kinds::NAT),
            Form::Int => kinds.includes(Kinds::INT),
            Form::List(_) if kinds.includes(Kinds::LIST) => true,
            Form::List(element) if kinds.includes(Kinds::BIT_STRING) => {
                let boolean = self.make(Form::Bool);
                self.unify(boolean, element)
            }
            _ => kinds == Kinds::ANY,
        };
        if is_admitted {
            self.nodes[unknown.0].parent = known;
            self.woken.append(&mut self.nodes[unknown.0].watchers);
        }
        is_admitted
    }
}
