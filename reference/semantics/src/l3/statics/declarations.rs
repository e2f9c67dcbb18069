//! Declarations of types, state, exceptions and hints.

use lockstep_syntax::Stop;
use lockstep_syntax::l3::checked::{
    BitRange, Constructor, Exception, ExceptionId, Field, Global, GlobalId, Record, Register,
    RegisterField, Sum,
};
use lockstep_syntax::l3::tree::{
    BitField, Declaration, DeclarationKind, Hint, Name, Number, TypeExpr, Typed, Variant,
};
use lockstep_syntax::l3::types::{RecordId, RegisterId, SumId, Type, Width};

use super::Scope;
use super::names::Operation;
use super::types::{Extent, Measured, TypeReader};
use crate::{Derived, Premise, Recorder, Rule, rules};

rules! { Static:
    SYNONYM "l3/declare-synonym" "§1.2": "T is a new type name,  τ is a type"
        => "type T = τ  makes T stand for τ";
    CONSTRUCT "l3/declare-construct" "§1.7": "T and each Cᵢ are new,  each τᵢ is an earlier type"
        => "construct T { Cᵢ :: τᵢ }  gives Cᵢ : τᵢ → T";
    RECORD "l3/declare-record" "§1.8":
        "T is new,  the fᵢ are distinct and name no operation,  each τᵢ is an earlier type"
        => "record T { fᵢ :: τᵢ }  gives T the fields fᵢ : τᵢ";
    REGISTER "l3/declare-register" "§1.9":
        "R is new,  the fᵢ are distinct,  n > h ≥ l in each range h-l,  no bit is in two ranges"
        => "register R :: bits(n) { rangesᵢ : fᵢ }  gives R the fields fᵢ, of bits(k), or bool if k = 1";
    GLOBAL "l3/declare-global" "§1.4": "x is new,  τ is a type"
        => "declare x :: τ  gives the mutable x : τ";
    EXCEPTION "l3/declare-exception" "§1.11.4": "E is a new exception name,  τ is a type"
        => "exception E :: τ  lets #E be raised with a τ";
    HINT "l3/declare-hint" "§1.11.7": "τ is an equality type"
        => "pattern x :: τ  makes τ the hint for x";
    CLEAR "l3/clear-hint" "§1.11.7": "" => "clear pattern x  leaves x without a hint";
}

impl Scope {
    pub(super) fn declaration(
        &mut self,
        declaration: &Declaration,
        log: &mut Recorder,
    ) -> Derived<()> {
        use DeclarationKind::*;
        match &declaration.kind {
            Synonym(name, ty) => self.synonym(name, ty, log),
            Construct(name, variants) => self.construct(name, variants, log),
            Record(name, fields) => self.record(name, fields, log),
            Register(register, fields) => self.register(register, fields, log),
            Globals(globals) => self.globals(globals, log),
            Exception(exception) => self.exception(exception, log),
            Hints(hints) => self.hints(hints, log),
            ClearHints(names) => self.clear_hints(names),
            Function { result, signature, body, .. } => self.function(result, signature, body, log),
            Component { signature, ty, read, value, write } => {
                self.component(signature, ty, read, (value, write), log)
            }
            Instruction { groups, signature, body } => {
                self.instruction(groups, signature, body, log)
            }
            Run => self.run(declaration.span),
        }
    }

    pub(super) fn declare_primitive_types(&mut self) {
        let scalars = [
            ("unit", Type::Unit),
            ("bool", Type::Bool),
            ("char", Type::Char),
            ("nat", Type::Nat),
            ("int", Type::Int),
        ];
        let types = &mut self.names.types;
        types.extend(scalars.map(|(name, ty)| (name.to_owned(), Measured::scalar(ty))));
        types.insert("string".to_owned(), Measured::scalar(Type::Char).inside(Type::list));

        let modes =
            ["roundTiesToEven", "roundTowardPositive", "roundTowardNegative", "roundTowardZero"];
        let orders = ["FP_LT", "FP_EQ", "FP_GT", "FP_UN"];
        for (name, members) in [("ieee_rounding", modes), ("ieee_compare", orders)] {
            let constructors =
                members.map(|name| Constructor { name: name.to_owned(), argument: None }).into();
            let sum = Sum { name: name.to_owned(), constructors, is_enumeration: true };
            self.add_sum(sum, Extent::SCALAR);
        }
        // §1.2 and §A.8 call the one type by two names.
        self.names.types.insert("rounding".into(), Measured::scalar(Type::Sum(SumId::ROUNDING)));

        let flags = ["DivideByZero", "InvalidOp", "Overflow", "Precision", "Underflow"];
        let fields = flags.map(|name| Field { name: name.to_owned(), ty: Type::Bool }).into();
        let extent = Extent::around(flags.map(|_| Extent::SCALAR));
        self.add_record(Record { name: "ieee_flags".to_owned(), fields }, extent);
    }

    fn add_type(&mut self, name: &str, ty: Type, extent: Extent) {
        self.names.extents.insert(ty.clone(), extent);
        self.names.types.insert(name.to_owned(), Measured { ty, extent });
    }

    fn add_sum(&mut self, sum: Sum, extent: Extent) -> SumId {
        let id = SumId(self.program.sums.len());
        self.add_type(&sum.name, Type::Sum(id), extent);
        for (index, constructor) in sum.constructors.iter().enumerate() {
            let operation = Operation::Constructor(id, index);
            self.names.operations.insert(constructor.name.clone(), operation);
        }
        self.program.sums.push(sum);
        id
    }

    fn add_fields<'a>(&mut self, owner: &Type, names: impl Iterator<Item = &'a String>) {
        for (index, name) in names.enumerate() {
            self.names.fields.entry(name.clone()).or_default().insert(owner.clone(), index);
        }
    }

    fn add_record(&mut self, record: Record, extent: Extent) {
        let ty = Type::Record(RecordId(self.program.records.len()));
        self.add_fields(&ty, record.fields.iter().map(|field| &field.name));
        self.add_type(&record.name, ty, extent);
        self.program.records.push(record);
    }

    fn synonym(&mut self, name: &Name, ty: &TypeExpr, log: &mut Recorder) -> Derived<()> {
        self.names.check_new_type(name, SYNONYM.premise("new"))?;
        let ty = TypeReader { scope: self, log, variables: None }.ty(ty)?;
        self.names.types.insert(name.text.clone(), ty);
        SYNONYM.gives(())
    }

    fn construct(&mut self, name: &Name, variants: &[Variant], log: &mut Recorder) -> Derived<()> {
        let mut constructors = Vec::new();
        for Variant { name, argument } in variants {
            let argument = argument.as_ref().map(|ty| self.closed_type(ty, log)).transpose()?;
            constructors.push((name.clone(), argument));
        }
        let is_enumeration = variants.iter().all(|variant| variant.argument.is_none());
        self.sum(name, constructors, is_enumeration, &CONSTRUCT)?;
        CONSTRUCT.gives(())
    }

    /// Declares a sum type and its constructors, which `rule` requires to be new.
    pub(super) fn sum(
        &mut self,
        name: &Name,
        constructors: Vec<(Name, Option<Measured>)>,
        is_enumeration: bool,
        rule: &Rule,
    ) -> Result<SumId, Stop> {
        self.names.check_new_type(name, rule.premise("new"))?;
        distinct(constructors.iter().map(|(name, _)| name), rule.premise("new"))?;
        constructors
            .iter()
            .try_for_each(|(name, _)| self.names.check_new_operation(name, rule.premise("new")))?;
        let arguments = constructors.iter().filter_map(|(_, argument)| argument.as_ref());
        let extent = Extent::around(arguments.map(|ty| ty.extent)).within(&self.limits)?;
        let constructors = constructors
            .into_iter()
            .map(|(name, ty)| Constructor { name: name.text, argument: ty.map(|ty| ty.ty) })
            .collect();
        Ok(self.add_sum(Sum { name: name.text.clone(), constructors, is_enumeration }, extent))
    }

    fn record(&mut self, name: &Name, written: &[Typed], log: &mut Recorder) -> Derived<()> {
        self.names.check_new_type(name, RECORD.premise("T is new"))?;
        distinct(written.iter().map(|field| &field.name), RECORD.premise("distinct"))?;
        let (mut fields, mut extents) = (Vec::new(), Vec::new());
        for Typed { name, annotation } in written {
            self.names.check_new_field(name, RECORD.premise("name no operation"))?;
            let Measured { ty, extent } = self.closed_type(annotation, log)?;
            fields.push(Field { name: name.text.clone(), ty });
            extents.push(extent);
        }
        let extent = Extent::around(extents).within(&self.limits)?;
        self.add_record(Record { name: name.text.clone(), fields }, extent);
        RECORD.gives(())
    }

    fn register(&mut self, head: &Typed, written: &[BitField], log: &mut Recorder) -> Derived<()> {
        self.names.check_new_type(&head.name, REGISTER.premise("R is new"))?;
        self.names.check_new_register(&head.name, REGISTER.premise("R is new"))?;
        let Type::Bits(Width::Fixed(width)) = self.closed_type(&head.annotation, log)?.ty else {
            return Err(REGISTER.rejects(head.annotation.span(), "a register is a bit-vector"));
        };
        let is_named = |field: &BitField| !field.name.text.ends_with('!');
        distinct(
            written.iter().filter(|f| is_named(f)).map(|field| &field.name),
            REGISTER.premise("distinct"),
        )?;
        let mut taken = vec![false; width as usize];
        let mut fields = Vec::new();
        for field in written {
            let ranges = field.ranges.iter().map(|range| self.bit_range(range, &mut taken));
            let ranges: Vec<BitRange> = ranges.collect::<Result<_, _>>()?;
            let bits = ranges.iter().map(|range| range.width()).sum();
            if is_named(field) {
                self.names.check_new_field(&field.name, REGISTER.some_premise())?;
                let ty = if bits == 1 { Type::Bool } else { Type::bits(bits) };
                fields.push(RegisterField { name: field.name.text.clone(), ranges, ty });
            }
        }
        let (id, name) = (RegisterId(self.program.registers.len()), head.name.text.clone());
        self.add_fields(&Type::Register(id), fields.iter().map(|field| &field.name));
        self.add_type(&name, Type::Register(id), Extent::SCALAR);
        self.names.operations.insert(name.clone(), Operation::Register(id));
        self.program.registers.push(Register { name, width, fields });
        REGISTER.gives(())
    }

    /// Claims a range of bits, none of which may be `taken` yet.
    fn bit_range(
        &self,
        (high, low): &(Number, Option<Number>),
        taken: &mut [bool],
    ) -> Result<BitRange, Stop> {
        let low = low.as_ref().unwrap_or(high);
        let reject = |words, message: String| {
            Err(REGISTER.premise(words).rejects(high.span.to(low.span), message))
        };
        let (high, low) = (self.number(high)?, self.number(low)?);
        if high < low {
            return reject(
                "h ≥ l",
                "a range runs from its high bit down to its low bit".to_owned(),
            );
        }
        let range = match (high.to_u32(), low.to_u32()) {
            (Some(high), Some(low)) if (high as usize) < taken.len() => BitRange { high, low },
            _ => {
                return reject(
                    "n > h",
                    format!("the register's highest bit is {}", taken.len() - 1),
                );
            }
        };
        for bit in range.low..=range.high {
            if std::mem::replace(&mut taken[bit as usize], true) {
                return reject("two ranges", format!("bit {bit} is already in a field"));
            }
        }
        Ok(range)
    }

    fn globals(&mut self, globals: &[Typed], log: &mut Recorder) -> Derived<()> {
        for Typed { name, annotation } in globals {
            self.names.check_new_global(name, GLOBAL.premise("new"))?;
            let ty = self.closed_type(annotation, log)?.ty;
            self.names.globals.insert(name.text.clone(), GlobalId(self.program.globals.len()));
            self.program.globals.push(Global { name: name.text.clone(), ty });
        }
        GLOBAL.gives(())
    }

    fn exception(
        &mut self,
        Variant { name, argument }: &Variant,
        log: &mut Recorder,
    ) -> Derived<()> {
        self.names.check_new_exception(name, EXCEPTION.premise("new"))?;
        let argument = argument.as_ref().map(|ty| self.closed_type(ty, log)).transpose()?;
        self.names.exceptions.insert(name.text.clone(), ExceptionId(self.program.exceptions.len()));
        let exception = Exception { name: name.text.clone(), argument: argument.map(|ty| ty.ty) };
        self.program.exceptions.push(exception);
        EXCEPTION.gives(())
    }

    fn hints(&mut self, hints: &[Hint], log: &mut Recorder) -> Derived<()> {
        for Hint { names, annotation } in hints {
            let Measured { ty, extent } = self.closed_type(annotation, log)?;
            if extent.has_map {
                return Err(HINT
                    .premise("equality")
                    .rejects(annotation.span(), "a hint cannot be or hold a map"));
            }
            self.names.hints.extend(names.iter().map(|name| (name.text.clone(), ty.clone())));
        }
        HINT.gives(())
    }

    fn clear_hints(&mut self, names: &[Name]) -> Derived<()> {
        if names.is_empty() {
            self.names.hints.clear();
        }
        for name in names {
            self.names.hints.remove(&name.text);
        }
        CLEAR.gives(())
    }
}

/// Requires that no name comes twice.
pub fn distinct<'a>(
    mut names: impl Iterator<Item = &'a Name>,
    premise: Premise,
) -> Result<(), Stop> {
    let mut seen = rustc_hash::FxHashSet::default();
    match names.find(|name| !seen.insert(&name.text)) {
        Some(name) => Err(premise.rejects(name.span, format!("`{}` is declared twice", name.text))),
        None => Ok(()),
    }
}
