//! A value as L3's interpreter holds it, and its reading as a [`Datum`].

use std::collections::BTreeMap;

use lockstep_syntax::l3::checked::Program;
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::types::{Type, Width};
use rug::Integer;
use serde::Deserialize;

/// What `value` in `driver.sml` writes. Numbers are in decimal.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Term {
    Unit,
    Bool(bool),
    Char(u8),
    Nat(String),
    Int(String),
    /// The width, and the unsigned value.
    Bits(u32, String),
    Tuple(Vec<Term>),
    List(Vec<Term>),
    Set(Vec<Term>),
    /// Also `None` and `Some`.
    Construct(String, Option<Box<Term>>),
    Record(BTreeMap<String, Term>),
    /// The bit-vector that `&` gives.
    Register(Box<Term>),
    /// The default, and every update in the order in which it was made.
    Map(Box<Term>, Vec<(Term, Term)>),
    /// `UNKNOWN`, which the interpreter keeps symbolic, or a term that it left unevaluated.
    Other(String),
}

pub struct Reader<'a> {
    program: &'a Program,
    /// What stood in the first place that held no value of its type.
    pub misfit: Option<String>,
}

impl<'a> Reader<'a> {
    pub fn new(program: &'a Program) -> Self {
        Reader { program, misfit: None }
    }

    /// A part that is no value of its type is noted in [`Reader::misfit`], and reads as zero.
    pub fn read(&mut self, term: &Term, ty: &Type) -> Datum {
        self.fitting(term, ty).unwrap_or_else(|| {
            self.misfit.get_or_insert_with(|| match term {
                Term::Other(text) => text.clone(),
                _ => format!("{term:?}, which is no {}", self.program.show(ty, &[])),
            });
            self.zero(ty)
        })
    }

    fn fitting(&mut self, term: &Term, ty: &Type) -> Option<Datum> {
        let program = self.program;
        let number = |digits: &str| digits.parse::<Integer>().ok();
        Some(match (term, ty) {
            (Term::Unit, Type::Unit) => Datum::Unit,
            (Term::Bool(truth), Type::Bool) => Datum::Bool(*truth),
            (Term::Char(byte), Type::Char) => Datum::Char(*byte),
            (Term::Nat(digits), Type::Nat) | (Term::Int(digits), Type::Int) => {
                Datum::Number(number(digits)?)
            }
            (Term::Bits(width, digits), Type::Bits(Width::Fixed(bits))) if width == bits => {
                Datum::Number(number(digits).filter(|n| *n >= 0 && n.significant_bits() <= *bits)?)
            }
            (Term::Register(bits), Type::Register(id)) => {
                self.read(bits, &Type::bits(program[*id].width))
            }
            (Term::Tuple(items), Type::Tuple(types)) if items.len() == types.len() => {
                Datum::Product(items.iter().zip(&**types).map(|(x, ty)| self.read(x, ty)).collect())
            }
            (Term::Record(items), Type::Record(id)) if items.len() == program[*id].fields.len() => {
                let fields = program[*id].fields.iter();
                let read = fields.map(|field| Some(self.read(items.get(&field.name)?, &field.ty)));
                Datum::Product(read.collect::<Option<_>>()?)
            }
            (Term::List(items), Type::List(ty)) => {
                Datum::List(items.iter().map(|item| self.read(item, ty)).collect())
            }
            (Term::Set(members), Type::Set(ty)) => {
                Datum::Set(members.iter().map(|member| self.read(member, ty)).collect())
            }
            (Term::Construct(name, argument), Type::Option(ty)) => match (&**name, argument) {
                ("None", None) => Datum::Option(None),
                ("Some", Some(item)) => Datum::Option(Some(Box::new(self.read(item, ty)))),
                _ => return None,
            },
            (Term::Construct(name, argument), Type::Sum(id)) => {
                let constructors = &program[*id].constructors;
                let index = constructors.iter().position(|declared| declared.name == *name)?;
                match (argument, &constructors[index].argument) {
                    (None, None) => Datum::Construct(index, None),
                    (Some(x), Some(ty)) => {
                        Datum::Construct(index, Some(Box::new(self.read(x, ty))))
                    }
                    _ => return None,
                }
            }
            (Term::Map(default, updates), Type::Map(from, to)) => {
                // An update that a later one replaced is no part of the value, so it is not read.
                let latest: BTreeMap<Datum, &Term> =
                    updates.iter().map(|(key, value)| (self.read(key, from), value)).collect();
                let default = self.read(default, to);
                Datum::map(default, latest.into_iter().map(|(key, x)| (key, self.read(x, to))))
            }
            _ => return None,
        })
    }

    fn zero(&self, ty: &Type) -> Datum {
        match ty {
            Type::Unit => Datum::Unit,
            Type::Bool => Datum::Bool(false),
            Type::Char => Datum::Char(0),
            Type::Nat | Type::Int | Type::Bits(_) | Type::Register(_) => Datum::number(0),
            Type::Tuple(types) => Datum::Product(types.iter().map(|ty| self.zero(ty)).collect()),
            Type::List(_) => Datum::List(Vec::new()),
            Type::Option(_) => Datum::Option(None),
            Type::Set(_) => Datum::Set(Default::default()),
            Type::Map(_, codomain) => Datum::map(self.zero(codomain), []),
            Type::Sum(id) => {
                let argument = self.program[*id].constructors[0].argument.as_ref();
                Datum::Construct(0, argument.map(|ty| Box::new(self.zero(ty))))
            }
            Type::Record(id) => {
                Datum::Product(self.program[*id].fields.iter().map(|f| self.zero(&f.ty)).collect())
            }
        }
    }
}
