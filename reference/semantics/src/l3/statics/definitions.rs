//! Constants and operations (§1.12), components (§1.13), and phrases to evaluate.

use std::cell::OnceCell;
use std::rc::Rc;

use indexmap::IndexSet;
use lockstep_syntax::l3::checked::{self, Function, FunctionId};
use lockstep_syntax::l3::tree::{Expr, Name, Signature, TypeExpr};
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Limits, Stop};
use rug::Integer;

use super::Scope;
use super::constraints::WidthVariable;
use super::declarations::distinct;
use super::inference::Inference;
use super::names::{Access, Callee, Operation};
use super::statements::result_span;
use super::terms::Form;
use super::types::{Measured, TypeReader};
use crate::l3::dynamics::closed_nat;
use crate::{Derived, Premise, Recorder, Rule, rules};

rules! { Static:
    OPERATION "l3/declare-operation" "§1.12, §1.14":
        "f is new,  the xᵢ and width variables are distinct,  b : σ given xᵢ : τᵢ and f itself"
        => "σ f (xᵢ :: τᵢ) = b  gives f : τ₁ * … * τₖ → σ";
    MEASURE "l3/type-measure" "§1.14": "e : nat given the parameters" => "measure e  is well typed";
    COMPONENT "l3/declare-component" "§1.13":
        "C is new,  r : σ given xᵢ : τᵢ,  w : unit given v : σ too"
        => "component C (xᵢ :: τᵢ) :: σ { value = r  assign v = w }  lets C be read and assigned";
    PHRASE "l3/type-phrase" "§2": "b : τ,  τ is the type that its use needs"
        => "b can be evaluated";
}

/// A signature with its types read.
#[derive(Clone)]
pub struct Header<'t> {
    pub signature: &'t Signature,
    pub widths: Vec<WidthVariable>,
    pub parameters: Vec<(&'t Name, Measured)>,
    pub result: Measured,
}

impl Header<'_> {
    /// The type of the one argument, unless the signature has no brackets.
    pub fn argument(&self, limits: &Limits) -> Result<Option<Measured>, Stop> {
        let factors = self.parameters.iter().map(|(_, ty)| ty.clone()).collect();
        let product = Measured::product(factors, limits)?;
        Ok(self.signature.parameters.is_some().then_some(product))
    }
}

impl Scope {
    pub(super) fn function(
        &mut self,
        result: &TypeExpr,
        signature: &Signature,
        body: &Expr,
        log: &mut Recorder,
    ) -> Derived<()> {
        self.check_new_definition(&signature.name, OPERATION.premise("new"))?;
        let header = self.header(signature, Some(result), &OPERATION, log)?;
        let callee = self.define(&header, Access::Call, body, &OPERATION, log)?;
        self.names.operations.insert(signature.name.text.clone(), Operation::Function(callee));
        OPERATION.gives(())
    }

    pub(super) fn component(
        &mut self,
        signature: &Signature,
        ty: &TypeExpr,
        read: &Expr,
        (value, write): (&Name, &Expr),
        log: &mut Recorder,
    ) -> Derived<()> {
        let name = &signature.name.text;
        self.check_new_definition(&signature.name, COMPONENT.premise("new"))?;
        let mut header = self.header(signature, Some(ty), &COMPONENT, log)?;
        let reader = self.define(&header, Access::Read, read, &COMPONENT, log)?;
        self.names.operations.insert(name.clone(), Operation::Function(reader.clone()));

        let ty = std::mem::replace(&mut header.result, Measured::scalar(Type::Unit));
        let anonymous = Name::from("_");
        if header.parameters.is_empty() {
            header.parameters.push((&anonymous, Measured::scalar(Type::Unit)));
        }
        header.parameters.insert(0, (value, ty));
        check_distinct(&header, &COMPONENT)?;
        let mut writer =
            Inference::new(self, &header.widths, log).define(&header, write, &COMPONENT)?;
        writer.name = format!("write'{name}");
        let access = Access::ReadAndWrite(self.add_function(writer));
        let callee = Rc::new(Callee { access, ..Callee::clone(&reader) });
        self.names.operations.insert(name.clone(), Operation::Function(callee));
        COMPONENT.gives(())
    }

    fn check_new_definition(&self, name: &Name, premise: Premise) -> Result<(), Stop> {
        if name.text == "Run" {
            return Err(premise.rejects(name.span, "`Run` is reserved for `define Run`"));
        }
        self.names.check_new_operation(name, premise)
    }

    /// Reads a signature. Each name in it that is used as a width, and is no constant, is a width
    /// variable. Without a result type, the result is `unit`.
    pub(super) fn header<'t>(
        &self,
        signature: &'t Signature,
        result: Option<&TypeExpr>,
        rule: &Rule,
        log: &mut Recorder,
    ) -> Result<Header<'t>, Stop> {
        let mut variables = IndexSet::new();
        let mut reader = TypeReader { scope: self, log, variables: Some(&mut variables) };
        let result = result.map_or(Ok(Measured::scalar(Type::Unit)), |ty| reader.ty(ty))?;
        let mut parameters = Vec::new();
        for parameter in signature.parameters.iter().flatten() {
            parameters.push((&parameter.name, reader.annotation(&parameter.annotation)?));
        }
        let widths = self.width_variables(&variables, &signature.constraints, log)?;
        let header = Header { signature, widths, parameters, result };
        check_distinct(&header, rule)?;
        Ok(header)
    }

    /// Checks a body that may call itself, and adds it to the program.
    pub(super) fn define(
        &mut self,
        header: &Header,
        access: Access,
        body: &Expr,
        rule: &'static Rule,
        log: &mut Recorder,
    ) -> Result<Rc<Callee>, Stop> {
        let callee = Rc::new(Callee {
            function: FunctionId(self.program.functions.len()),
            widths: header.widths.clone(),
            parameter: header.argument(&self.limits)?.map(|argument| argument.ty),
            result: header.result.ty.clone(),
            access,
            constant: OnceCell::new(),
        });
        let mut inference = Inference::new(self, &header.widths, log);
        inference.own = Some((&header.signature.name.text, callee.clone()));
        let function = inference.define(header, body, rule)?;
        self.add_function(function);
        Ok(callee)
    }

    pub(super) fn add_function(&mut self, function: Function) -> FunctionId {
        self.program.functions.push(function);
        FunctionId(self.program.functions.len() - 1)
    }

    pub(super) fn check_phrase(
        &self,
        phrase: &Expr,
        expected: Option<&Type>,
        log: &mut Recorder,
    ) -> Result<Function, Stop> {
        let premises = log.begin();
        let function = Inference::new(self, &[], log).phrase(phrase, expected);
        let show = |function: &Function| self.program.show(&function.body.ty, &[]).to_string();
        log.settle(premises, phrase.span, function.and_then(|it| PHRASE.gives(it)), show)
    }

    /// The value of a pure constant (§1.12) of type `nat`.
    pub(super) fn constant_value<'a>(&self, callee: &'a Callee) -> Option<&'a Integer> {
        let is_constant = callee.parameter.is_none() && callee.result == Type::Nat;
        // A run's own limits must not change any type.
        let function = || &self.program[callee.function];
        let evaluate =
            || is_constant.then(|| closed_nat(&self.program, function(), &Limits::default()))?;
        callee.constant.get_or_init(evaluate).as_ref()
    }
}

fn check_distinct(header: &Header, rule: &Rule) -> Result<(), Stop> {
    let name = &header.signature.name;
    let widths =
        header.widths.iter().map(|width| Name { text: width.name.clone(), span: name.span });
    let widths: Vec<Name> = widths.collect();
    let parameters = header.parameters.iter().map(|&(name, _)| name);
    distinct([name].into_iter().chain(&widths).chain(parameters), rule.premise("distinct"))
}

impl Inference<'_> {
    fn define(
        mut self,
        header: &Header,
        body: &Expr,
        rule: &'static Rule,
    ) -> Result<Function, Stop> {
        let name = &header.signature.name;
        let parameter = self.parameters(header);
        let mut measure = None;
        if let Some(written) = &header.signature.measure {
            let nat = self.terms.make(Form::Nat);
            measure =
                Some(self.check(&written.value, nat, MEASURE.premise("nat"), "the measure")?);
            self.log.apply(&MEASURE, written.value.span);
        }
        let result = self.term_of(&header.result.ty);
        let draft = self.infer(body)?;
        let what = format_args!("the result of `{}`", name.text);
        self.expect(result, draft.ty, result_span(body), rule.premise("b : "), what)?;
        self.solve(name.span)?;
        measure.map(|measure| measure.finish(&mut self)).transpose()?;
        let (parameter, body) = (parameter.finish(&mut self)?, draft.finish(&mut self)?);
        let widths = header.widths.iter().map(|width| width.name.clone()).collect();
        let locals = self.into_locals();
        Ok(Function { name: name.text.clone(), span: name.span, widths, parameter, locals, body })
    }

    pub(super) fn phrase(
        mut self,
        phrase: &Expr,
        expected: Option<&Type>,
    ) -> Result<Function, Stop> {
        let span = phrase.span;
        let draft = self.infer(phrase)?;
        if let Some(expected) = expected {
            let expected = self.term_of(expected);
            self.expect(
                expected,
                draft.ty,
                result_span(phrase),
                PHRASE.premise("use needs"),
                "the value",
            )?;
        }
        self.solve(span)?;
        let body = draft.finish(&mut self)?;
        let parameter =
            checked::Pattern { kind: checked::PatternKind::Wildcard, ty: Type::Unit, span };
        let (name, locals) = ("phrase'".to_owned(), self.into_locals());
        Ok(Function { name, span, widths: Vec::new(), parameter, locals, body })
    }
}
