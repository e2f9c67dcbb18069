//! Instruction set definitions (§1.15): `define`, the type `instruction`, and `Run`.

use std::cell::OnceCell;
use std::rc::Rc;

use lockstep_syntax::l3::checked::{
    Arm, Call, Expr, ExprKind, Function, FunctionId, Literal, Local, LocalId, Pattern, PatternKind,
};
use lockstep_syntax::l3::tree::{self, Name, Signature};
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Span, Stop, deeper};
use rustc_hash::FxHashMap;

use super::Scope;
use super::definitions::Header;
use super::names::{Access, Callee, Operation};
use super::types::Measured;
use crate::{Derived, Recorder, rules};

rules! { Static:
    INSTRUCTION "l3/declare-instruction" "§1.15":
        "Run is not defined yet,  each group of G is new or in its earlier place,  I is new,  b : unit given xᵢ : τᵢ,  any width variable has a list of widths"
        => "define G > I (xᵢ :: τᵢ) = b  adds I to the group G";
    RUN "l3/declare-run" "§1.15":
        "there is an instruction,  the names of all instructions and groups are still new"
        => "define Run  gives the type instruction, a sum type for each group, and Run : instruction → unit";
}

/// The instructions that have been defined, in their groups.
#[derive(Clone, Default)]
pub struct InstructionSet {
    /// The members of each group. The first group is the whole set, once there is a member.
    groups: Vec<Vec<Member>>,
    /// For a group, its index and its parent's. For an instruction, nothing.
    names: FxHashMap<String, Option<(usize, usize)>>,
    is_closed: bool,
}

#[derive(Clone)]
enum Member {
    Group(Name, usize),
    /// One constructor. An instruction that is defined for several widths has one for each.
    Instruction {
        name: Name,
        argument: Option<Measured>,
        function: FunctionId,
        widths: Vec<Width>,
    },
}

impl InstructionSet {
    /// The group at the end of a path, which is made if it is new.
    fn group(&mut self, path: &[Name]) -> Result<usize, Stop> {
        if self.groups.is_empty() {
            self.groups.push(Vec::new());
        }
        path.iter().try_fold(0, |parent, name| match self.names.get(&name.text) {
            Some(&Some((group, its_parent))) if its_parent == parent => Ok(group),
            _ => {
                let group = self.groups.len();
                self.claim(name, Some((group, parent)))?;
                self.groups[parent].push(Member::Group(name.clone(), group));
                self.groups.push(Vec::new());
                Ok(group)
            }
        })
    }

    fn claim(&mut self, name: &Name, place: Option<(usize, usize)>) -> Result<(), Stop> {
        let user = match self.names.insert(name.text.clone(), place) {
            None => return Ok(()),
            Some(None) => "an instruction",
            Some(Some(_)) => "a group of instructions",
        };
        let premise = if place.is_some() { "each group of G" } else { "I is new" };
        Err(INSTRUCTION
            .premise(premise)
            .rejects(name.span, format!("`{}` is already {user}", name.text)))
    }
}

impl Scope {
    pub(super) fn instruction(
        &mut self,
        path: &[Name],
        signature: &Signature,
        body: &tree::Expr,
        log: &mut Recorder,
    ) -> Derived<()> {
        let name = &signature.name;
        if self.names.instructions.is_closed {
            return Err(INSTRUCTION
                .premise("Run is not")
                .rejects(name.span, "no instruction can follow `define Run`"));
        }
        let group = self.names.instructions.group(path)?;
        self.names.instructions.claim(name, None)?;
        let header = self.header(signature, None, &INSTRUCTION, log)?;
        // With a width variable, the constructors have names of their own, such as `Load@32`.
        if header.widths.is_empty() {
            self.names.check_new_operation(name, INSTRUCTION.premise("I is new"))?;
        }
        let function = self.define(&header, Access::Call, body, &INSTRUCTION, log)?.function;
        self.program.functions[function.0].name = format!("dfn'{}", name.text);
        let constructors = self.constructors(&header, function)?;
        self.names.instructions.groups[group].extend(constructors);
        INSTRUCTION.gives(())
    }

    fn constructors(&self, header: &Header, function: FunctionId) -> Result<Vec<Member>, Stop> {
        let (name, argument) = (header.signature.name.clone(), header.argument(&self.limits)?);
        let listed = match &header.widths[..] {
            [] => {
                return Ok(vec![Member::Instruction { name, argument, function, widths: vec![] }]);
            }
            [variable] => variable.allowed.members(),
            _ => None,
        };
        let Some(listed) = listed else {
            let message = "an instruction has one width variable at most, and lists its widths \
                           as in `with N in 32, 64`";
            return Err(INSTRUCTION.premise("width variable").rejects(name.span, message));
        };
        let constructor = |bits| {
            let width = self.fixed_width(bits, name.span)?;
            let at_width = |ty: Measured| Measured { ty: ty.ty.under(&[width.under(&[])]), ..ty };
            let name = Name { text: format!("{}@{bits}", name.text), span: name.span };
            let argument = argument.clone().map(at_width);
            Ok(Member::Instruction { name, argument, function, widths: vec![width] })
        };
        listed.map(constructor).collect()
    }

    pub(super) fn run(&mut self, span: Span) -> Derived<()> {
        let set = &mut self.names.instructions;
        if std::mem::replace(&mut set.is_closed, true) {
            return Err(RUN.rejects(span, "`Run` is already defined"));
        }
        let groups = std::mem::take(&mut set.groups);
        if groups.is_empty() {
            return Err(RUN.premise("there is").rejects(span, "no instruction has been defined"));
        }
        let name = Name { text: "Run".to_owned(), span };
        self.names.check_new_operation(&name, RUN.premise("still new"))?;
        let ty = self.group_type(&Name { text: "instruction".to_owned(), span }, &groups, 0)?.ty;

        let mut dispatch = Dispatch { scope: self, groups: &groups, locals: Vec::new(), span };
        let (parameter, instruction) = dispatch.bind(&ty);
        let (body, locals) = (dispatch.matching(instruction, 0), dispatch.locals);
        let run = Function { name: name.text, span, widths: Vec::new(), parameter, locals, body };
        let callee = Callee {
            function: self.add_function(run),
            widths: Vec::new(),
            parameter: Some(ty),
            result: Type::Unit,
            access: Access::Call,
            constant: OnceCell::new(),
        };
        self.names.operations.insert("Run".to_owned(), Operation::Function(Rc::new(callee)));
        RUN.gives(())
    }

    /// Declares the sum type of a group, after those of the groups within it.
    fn group_type(
        &mut self,
        name: &Name,
        groups: &[Vec<Member>],
        group: usize,
    ) -> Result<Measured, Stop> {
        let mut constructors = Vec::new();
        for member in &groups[group] {
            constructors.push(match member {
                Member::Group(name, inner) => {
                    (name.clone(), Some(deeper(|| self.group_type(name, groups, *inner))?))
                }
                Member::Instruction { name, argument, .. } => (name.clone(), argument.clone()),
            });
        }
        self.sum(name, constructors, false, &RUN)?;
        Ok(self.names.types[&name.text].clone())
    }
}

/// Writes the body of `Run`: a `match` for each group, and a call for each instruction.
struct Dispatch<'a> {
    scope: &'a Scope,
    groups: &'a [Vec<Member>],
    locals: Vec<Local>,
    span: Span,
}

impl Dispatch<'_> {
    /// A new variable, as a pattern and as an expression.
    fn bind(&mut self, ty: &Type) -> (Pattern, Expr) {
        let (local, span) = (LocalId(self.locals.len()), self.span);
        self.locals.push(Local { name: "operands".to_owned(), ty: ty.clone(), is_mutable: false });
        (
            Pattern { kind: PatternKind::Bind(local), ty: ty.clone(), span },
            Expr { kind: ExprKind::Local(local), ty: ty.clone(), span },
        )
    }

    fn matching(&mut self, subject: Expr, group: usize) -> Expr {
        let members = self.groups[group].iter().enumerate();
        let arms = members.map(|(index, member)| self.arm(&subject.ty, index, member)).collect();
        Expr { kind: ExprKind::Match(Box::new(subject), arms), ty: Type::Unit, span: self.span }
    }

    fn arm(&mut self, ty: &Type, index: usize, member: &Member) -> Arm {
        let Type::Sum(sum) = *ty else { unreachable!("a group is a sum type") };
        let declared = &self.scope.program[sum].constructors[index].argument;
        let (pattern, operands) = declared.as_ref().map(|ty| self.bind(ty)).unzip();
        let unit = Expr { kind: ExprKind::Literal(Literal::Unit), ty: Type::Unit, span: self.span };
        let argument = operands.unwrap_or(unit);
        let body = match member {
            Member::Group(_, inner) => deeper(|| self.matching(argument, *inner)),
            Member::Instruction { name, function, widths, .. } => {
                let call = Call { function: *function, widths: widths.clone(), argument };
                Expr { kind: ExprKind::Call(Box::new(call)), ty: Type::Unit, span: name.span }
            }
        };
        let kind = PatternKind::Construct(index, pattern.map(Box::new));
        let patterns = vec![Pattern { kind, ty: ty.clone(), span: self.span }];
        Arm { patterns, good_match: None, body }
    }
}
