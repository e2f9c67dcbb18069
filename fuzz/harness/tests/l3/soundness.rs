//! Type soundness: a well-typed program gives values of its types, fails, or reaches a limit.

use lockstep_harness::l3::L3;
use lockstep_harness::{Choices, Language};
use lockstep_semantics::Recorder;
use lockstep_semantics::l3::statics::Scope;
use lockstep_syntax::l3::checked::{GlobalId, Program};
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::options::Options;
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{SourceFile, Stop};

use super::{Subject, on_each_machine, require};
use crate::seeded;

/// Looks at every part, where the reference's own check at each expression looks only at the top.
fn is_of_type(datum: &Datum, ty: &Type, program: &Program) -> bool {
    let is = |datum: &Datum, ty: &Type| is_of_type(datum, ty, program);
    let fits =
        |number: &rug::Integer, width: u32| *number >= 0 && number.significant_bits() <= width;
    match (datum, ty) {
        (Datum::Unit, Type::Unit)
        | (Datum::Bool(_), Type::Bool)
        | (Datum::Char(_), Type::Char)
        | (Datum::Number(_), Type::Int) => true,
        (Datum::Number(number), Type::Nat) => *number >= 0,
        (Datum::Number(number), Type::Bits(Width::Fixed(width))) => fits(number, *width),
        (Datum::Number(number), Type::Register(id)) => fits(number, program[*id].width),
        (Datum::Product(items), Type::Tuple(types)) => {
            items.len() == types.len()
                && items.iter().zip(types.iter()).all(|(item, ty)| is(item, ty))
        }
        (Datum::Product(items), Type::Record(id)) => {
            let fields = &program[*id].fields;
            items.len() == fields.len()
                && items.iter().zip(fields).all(|(item, field)| is(item, &field.ty))
        }
        (Datum::List(items), Type::List(ty)) => items.iter().all(|item| is(item, ty)),
        (Datum::Option(item), Type::Option(ty)) => item.iter().all(|item| is(item, ty)),
        (Datum::Set(members), Type::Set(ty)) => members.iter().all(|member| is(member, ty)),
        (Datum::Map(table), Type::Map(from, to)) => {
            is(&table.default, to)
                && table.entries.iter().all(|(key, value)| is(key, from) && is(value, to))
        }
        (Datum::Construct(index, argument), Type::Sum(id)) => {
            match (argument, program[*id].constructors.get(*index).map(|named| &named.argument)) {
                (Some(argument), Some(Some(ty))) => is(argument, ty),
                (argument, declared) => argument.is_none() && declared == Some(&None),
            }
        }
        _ => false,
    }
}

fn is_sound(ending: Result<Datum, Stop>, ty: &Type, program: &Program) -> Result<(), String> {
    let is_allowed = match &ending {
        Ok(value) => is_of_type(value, ty, program),
        Err(stop) => matches!(stop, Stop::Failed(_) | Stop::Exhausted { .. }),
    };
    require(is_allowed, || format!("{ending:?} at type {}", program.show(ty, &[])))
}

#[test]
fn values_and_states_have_their_static_types() {
    seeded::check(200, |bytes| {
        let case = L3.generate(&mut Choices::new(bytes)).case;
        let options: Options = case.options().map_err(|error| error.0)?;
        let log = &mut Recorder::default();
        let refused = |stop| format!("{stop:?}");
        let mut scope = Scope::check(&case.files, &case.limits, log).map_err(refused)?;
        let mut phrases = Vec::new();
        for text in
            [options.eval, options.step, options.until, options.finally].into_iter().flatten()
        {
            phrases.push(
                scope.phrase(0, &SourceFile::new("phrase", text), None, log).map_err(refused)?,
            );
        }
        on_each_machine(scope.program(), &case.limits, |Subject { program, machine }| {
            phrases.iter().try_for_each(|&phrase| {
                let ending = machine.call(phrase, &Datum::Unit).map_err(|halt| halt.stop);
                is_sound(ending, &program[phrase].body.ty, program)?;
                let mut globals = program.globals.iter().enumerate();
                globals.try_for_each(|(index, global)| {
                    is_sound(machine.global(GlobalId(index)), &global.ty, program)
                })
            })
        })
    });
}
