//! What each global name stands for.

use std::cell::OnceCell;
use std::rc::Rc;

use indexmap::IndexMap;
use lockstep_syntax::Stop;
use lockstep_syntax::l3::checked::{ExceptionId, FunctionId, GlobalId};
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::tree::Name;
use lockstep_syntax::l3::types::{RegisterId, SumId, Type};
use rug::Integer;
use rustc_hash::FxHashMap;

use super::constraints::WidthVariable;
use super::instructions::InstructionSet;
use super::types::{Extent, Measured};
use crate::Premise;

/// Types, exceptions and hints each have names of their own. The rest share theirs, and only a
/// field's name may stand for several things.
#[derive(Clone, Default)]
pub struct Names {
    pub types: FxHashMap<String, Measured>,
    /// The extent of each sum, record and register type.
    pub extents: FxHashMap<Type, Extent>,
    pub exceptions: FxHashMap<String, ExceptionId>,
    pub hints: FxHashMap<String, Type>,
    pub globals: FxHashMap<String, GlobalId>,
    pub operations: FxHashMap<String, Operation>,
    /// The record and register types that have a field of this name, each with the field's index.
    pub fields: FxHashMap<String, IndexMap<Type, usize>>,
    pub instructions: InstructionSet,
}

#[derive(Clone)]
pub enum Operation {
    Function(Rc<Callee>),
    Constructor(SumId, usize),
    /// The conversion from a bit-vector, which has the register's name (§1.9).
    Register(RegisterId),
}

/// What a call needs to know of a function or a component.
#[derive(Clone)]
pub struct Callee {
    pub function: FunctionId,
    pub widths: Vec<WidthVariable>,
    /// `None` if it is called without brackets.
    pub parameter: Option<Type>,
    pub result: Type,
    pub access: Access,
    /// Its value as a width, once a type has asked for it.
    pub constant: OnceCell<Option<Integer>>,
}

#[derive(Clone, Copy)]
pub enum Access {
    Call,
    /// A component within its own declaration, where it cannot be assigned (§1.13).
    Read,
    ReadAndWrite(FunctionId),
}

/// The constructors and constants that are built in without being a [`Primitive`].
const BUILT_IN: [&str; 4] = ["Nil", "None", "Some", "PROVER_EXPORT"];

impl Names {
    /// What already has this name among the primitives and operations.
    fn operation_named(&self, name: &str) -> Option<&'static str> {
        if BUILT_IN.contains(&name) || Primitive::named(name).is_some() {
            return Some("a primitive");
        }
        self.operations.get(name).map(|operation| match operation {
            Operation::Function(_) => "an operation",
            Operation::Constructor(..) => "a constructor",
            Operation::Register(_) => "a register",
        })
    }

    fn is_register(&self, name: &str) -> bool {
        matches!(self.operations.get(name), Some(Operation::Register(_)))
    }

    fn global_named(&self, name: &str) -> Option<&'static str> {
        self.globals.contains_key(name).then_some("a global variable")
    }

    pub fn check_new_type(&self, name: &Name, premise: Premise) -> Result<(), Stop> {
        unused(name, self.types.contains_key(&name.text).then_some("a type"), premise)
    }

    pub fn check_new_exception(&self, name: &Name, premise: Premise) -> Result<(), Stop> {
        unused(name, self.exceptions.contains_key(&name.text).then_some("an exception"), premise)
    }

    pub fn check_new_operation(&self, name: &Name, premise: Premise) -> Result<(), Stop> {
        let field = self.fields.contains_key(&name.text).then_some("a field");
        let user = self.operation_named(&name.text).or(self.global_named(&name.text)).or(field);
        unused(name, user, premise)
    }

    pub fn check_new_register(&self, name: &Name, premise: Premise) -> Result<(), Stop> {
        unused(name, self.operation_named(&name.text), premise)
    }

    pub fn check_new_field(&self, name: &Name, premise: Premise) -> Result<(), Stop> {
        let operation = self.operation_named(&name.text).filter(|_| !self.is_register(&name.text));
        unused(name, operation, premise)
    }

    pub fn check_new_global(&self, name: &Name, premise: Premise) -> Result<(), Stop> {
        self.check_new_field(name, premise)?;
        unused(name, self.global_named(&name.text), premise)
    }
}

fn unused(name: &Name, user: Option<&str>, premise: Premise) -> Result<(), Stop> {
    match user {
        Some(user) => Err(premise.rejects(name.span, format!("`{}` is already {user}", name.text))),
        None => Ok(()),
    }
}
