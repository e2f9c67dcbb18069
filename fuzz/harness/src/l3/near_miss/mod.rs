//! Generates programs that break one premise of one typing rule.
//!
//! A fault from [`faults`] is planted in a generated program, at any statement or among the
//! declarations, and its holes are filled from the scope at that point.

mod faults;

use lockstep_syntax::case::Expectation;
use lockstep_syntax::l3::types::Type;

use self::faults::{DECLARATIONS, STATEMENTS};
use super::generate::Generator;
use crate::Choices;
use crate::language::Generated;

pub fn near_miss(choices: &mut Choices) -> Generated {
    let index = choices.below(STATEMENTS.len() + DECLARATIONS.len() + 1);
    let mut generator = Generator::new(choices);
    let rule = if let Some(&(rule, prelude, statement)) = STATEMENTS.get(index) {
        generator.prelude.extend((!prelude.is_empty()).then(|| prelude.to_owned()));
        // A tool that has no blocks within blocks would refuse the program for the wrong reason.
        let is_nested = generator.is_portable() && statement.starts_with('{');
        let guard = if is_nested { "when true do " } else { "" };
        generator.plant =
            Some(Box::new(move |generator| format!("{guard}{}", fill(generator, statement))));
        rule
    } else if let Some(&(rule, declarations)) = DECLARATIONS.get(index - STATEMENTS.len()) {
        let declarations = fill(&mut generator, declarations);
        // A keyword must follow: a declaration that starts with `(` would be read as an argument.
        generator.definitions.push(format!("{declarations}  type after_miss = unit"));
        rule
    } else {
        "type-phrase"
    };
    let mut generated = generator.program();
    if rule == "type-phrase" {
        generated.case.run.insert("step".to_owned(), "0n1".into());
    }
    generated.case.expect = Some(Expectation::rejected_by(&format!("l3/{rule}")));
    generated
}

/// Replaces each hole, which is `$` and a word:
///
/// | hole | filled with |
/// | --- | --- |
/// | `$A`, `$B` | the names of two different types |
/// | `$a`, `$b` | an expression of each |
/// | `$bool`, `$nat`, `$int`, `$string`, `$w8` (8 bits), … | an expression of that type |
/// | `$notbool`, `$notnat`, … | an expression of any other type |
/// | `$map` | a map |
/// | `$opaque` | an option or a pair, which no overloaded operation takes |
fn fill(generator: &mut Generator, template: &str) -> String {
    generator.choose_depth();
    let first = generator.any_type();
    let second = other_than(generator, &first);
    let mut pieces = template.split('$');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (hole, rest) =
            piece.split_at(piece.find(|c: char| !c.is_alphanumeric()).unwrap_or(piece.len()));
        let ty = match hole {
            "A" | "a" => first.clone(),
            "B" | "b" => second.clone(),
            "map" => Type::map(Type::Nat, first.clone()),
            "opaque" if generator.choices.coin() => Type::option(Type::Nat),
            "opaque" => Type::product(vec![Type::Nat, Type::Bool]),
            _ => match hole.strip_prefix("not") {
                Some(excluded) => other_than(generator, &named(excluded)),
                None => named(hole),
            },
        };
        text += &match hole {
            "A" | "B" => generator.show(&ty),
            _ => generator.closed(&ty).bracketed().to_string(),
        };
        text += rest;
    }
    text
}

fn other_than(generator: &mut Generator, excluded: &Type) -> Type {
    Some(generator.any_type()).filter(|ty| ty != excluded).unwrap_or(Type::option(excluded.clone()))
}

fn named(hole: &str) -> Type {
    match hole {
        "unit" => Type::Unit,
        "bool" => Type::Bool,
        "nat" => Type::Nat,
        "int" => Type::Int,
        "string" => Type::string(),
        "bitstring" => Type::bit_string(),
        _ => Type::bits(hole[1..].parse().expect("the other holes are `w` and a width")),
    }
}
