//! Misreadings of elaboration (§1.5), initialization (§1.6.4) and port maps (§1.6.7).

use lockstep_syntax::Span;
use lockstep_syntax::hvhdl::checked::{
    Class, Concurrent, ExprKind, InputAssociation, Instance, Name, Object, ObjectId, Process,
    Program, StatementKind, Type,
};

use super::ADDED;
use super::edit::{blocks, expr, instances, statement, statements, values};
use super::processes::design;
use crate::catalogue::{Misreading, any, misreading};

/// A design that may instantiate `c`, which has this header and these statements.
macro_rules! hierarchy {
    ($header:literal, $inner:literal; $($outer:literal),*) => {
        concat!(
            "entity c is ", $header, " end;\narchitecture a of c is begin ", $inner, " end;\n",
            design!($($outer),*)
        )
    };
}

pub const MISREADINGS: &[Misreading<Program>] = &[
    misreading(
        "reset-waits-for-edge",
        "the reset block does not run during initialization (RstExec)",
        [
            design!(
                "clk, rst : in bit; y : out bit",
                "",
                "process (clk, rst) begin if rst = '1' then y <= '1'; elsif rising_edge(clk) then y <= '0'; end if; end process;"
            ),
            "{}",
        ],
        |program| {
            statements(program, |statement| match statement {
                StatementKind::Rst { reset, .. } => !std::mem::take(reset).is_empty(),
                _ => false,
            })
        },
    ),
    misreading(
        "variable-starts-at-default",
        "a variable's initial value is ignored (§1.5)",
        [
            design!(
                "y : out bit",
                "",
                "process (all) variable v : bit := '1'; begin y <= v; end process;"
            ),
            "{}",
        ],
        |program| {
            any(&mut program.objects, |it| it.class == Class::Variable && it.value.take().is_some())
        },
    ),
    misreading(
        "generic-keeps-default",
        "statements read a generic's default, and not its actual (Gen)",
        [
            hierarchy!(
                "generic (g : natural := 0); port (o : out natural);", "o <= g;";
                "y : out natural", "", "u : entity work.c generic map (g => 1) port map (o => y);"
            ),
            "{}",
        ],
        generic_keeps_default,
    ),
    misreading(
        "partial-input-off-by-one",
        "each element of a partly mapped input takes its neighbour's actual (MapIPPartial)",
        [
            hierarchy!(
                "port (i : in bit_vector(0 to 1); o : out bit);", "o <= i(0);";
                "y : out bit", "", "u : entity work.c port map (i(0) => '1', i(1) => '0', o => y);"
            ),
            "{}",
        ],
        |program| instances(program, partial_input_off_by_one),
    ),
    misreading(
        "partial-output-is-first",
        "a lone element of an output is its first, whatever the index (MapOPPartialToSimple)",
        [
            hierarchy!(
                "port (o : out bit_vector(0 to 1));", "o <= \"01\";";
                "y : out bit", "", "u : entity work.c port map (o(1) => y);"
            ),
            "{}",
        ],
        partial_output_is_first,
    ),
    misreading(
        "port-takes-a-round",
        "a Boolean input of an instance gets its actual one round late (CompRE)",
        [
            hierarchy!(
                "port (clk, i : in bit; o : out bit);", "o <= i when rising_edge(clk);";
                "clk, x : in bit; y : out bit", "", "u : entity work.c port map (clk, x, y);"
            ),
            r#"{"inputs": [{"x": true}]}"#,
        ],
        port_takes_a_round,
    ),
];

fn generic_keeps_default(program: &mut Program) -> bool {
    let objects = program.objects.clone();
    values(program, |read| {
        let ExprKind::Name(name) = &read.kind else { return false };
        let Object { class: Class::Generic, value: Some(default), .. } = &objects[name.object.0]
        else {
            return false;
        };
        *read = default.clone();
        true
    })
}

fn partial_input_off_by_one(instance: &mut Instance) -> bool {
    let before = instance.inputs.clone();
    any(instance.inputs.iter_mut().enumerate(), |(place, input)| {
        let others = before[place + 1..].iter().chain(&before[..place]);
        let mut neighbours = others.filter(|other| other.formal.port == input.formal.port);
        neighbours.next().map(|next| input.actual = next.actual.clone()).is_some()
    })
}

fn partial_output_is_first(program: &mut Program) -> bool {
    let objects = program.objects.clone();
    instances(program, |instance| {
        let ports: Vec<_> = instance.outputs.iter().map(|output| output.formal.port).collect();
        any(&mut instance.outputs, |output| {
            let (port, Some(index)) = (output.formal.port, &mut output.formal.index) else {
                return false;
            };
            let Type::Array { indexes, .. } = &*objects[port.0].ty else { return false };
            // Any other bound may read a generic of the instance, which is not in scope here.
            let is_misread = matches!(indexes.low.kind, ExprKind::Natural(_))
                && ports.iter().filter(|&&other| other == port).count() == 1;
            if is_misread {
                *index = indexes.low.clone();
            }
            is_misread
        })
    })
}

/// Each actual goes through a signal of its own.
fn port_takes_a_round(program: &mut Program) -> bool {
    let mut objects = std::mem::take(&mut program.objects);
    let is_changed = blocks(program, |block| {
        let inputs = block.statements.iter_mut().flat_map(|statement| match statement {
            Concurrent::Instance(instance) => &mut instance.inputs[..],
            _ => &mut [],
        });
        let mut copies = Vec::new();
        for InputAssociation { formal, actual } in inputs {
            let port = objects[formal.port.0].clone();
            if !matches!(*port.ty, Type::Boolean(_)) || actual.is_static(&objects) {
                continue;
            }
            let (object, span) = (ObjectId(objects.len()), Span::default());
            let name = format!("s{}{ADDED}", object.0);
            objects.push(Object { name, class: Class::Signal, value: None, is_read: true, ..port });
            block.declarations.push(object);
            let target = Name { object, indexes: Vec::new(), span };
            let value = std::mem::replace(actual, expr(ExprKind::Name(target.clone())));
            copies.push(Concurrent::Process(Process {
                label: None,
                clocked: false,
                hears_reset: false,
                sensitivity: Vec::new(),
                declarations: Vec::new(),
                body: vec![statement(StatementKind::SignalAssign { target, value })],
                span,
            }));
        }
        let is_changed = !copies.is_empty();
        block.statements.extend(copies);
        is_changed
    });
    program.objects = objects;
    is_changed
}
