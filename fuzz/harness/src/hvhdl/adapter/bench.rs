//! The testbench: an entity that restates the top level's generics and ports, and instantiates it.
//!
//! It is made from the text alone, so a program that our checker rejects gets one too.

use lockstep_syntax::hvhdl::checked::Spelling;
use lockstep_syntax::hvhdl::lexer::{Token, lex};
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::parser::parse;
use lockstep_syntax::hvhdl::printer::print;
use lockstep_syntax::hvhdl::shape::Shape;
use lockstep_syntax::hvhdl::trace::Column;
use lockstep_syntax::hvhdl::tree::{
    Clause, DeclarationKind, Entity, Expr, ExprKind, File, Header, Ident, Objects, Path, UnitKind,
};
use lockstep_syntax::{Case, Diagnostic, Stop};
use serde_json::Value;

use super::library::Library;
use super::mirror;
use super::stimulus::{Run, literal};
use crate::hvhdl::construct::{declaration, unit};

pub const BENCH: &str = "lockstep_bench";
/// The label of the top level's instance.
const TOP: &str = "lockstep_top";
/// The signal that counts the stable states.
pub const COUNT: &str = "lockstep_count";
/// What the testbench reports at its end.
pub const FINISHED: &str = "lockstep: finished";

pub struct Bench {
    /// With its context.
    entity: String,
    statements: String,
    /// For each column of the trace, where the waveform has it.
    probes: Vec<Probe>,
}

/// The signals that together have the scalars of a column, in order.
pub struct Probe {
    /// Matches them all.
    pub pattern: String,
    pub paths: Vec<String>,
}

impl Bench {
    /// For a program with no top level. It uses the packages, so that they are elaborated.
    pub fn idle(case: &Case) -> Bench {
        let trees = case.files.iter().filter_map(|file| parse(0, &file.text, &case.limits).ok());
        let clauses = trees.flat_map(|tree| tree.units).filter_map(|unit| match unit.kind {
            UnitKind::Package(package) => Some(format!("use work.{}.all;\n", package.name.text)),
            _ => None,
        });
        let entity = format!("{}entity {BENCH} is end;\n", clauses.collect::<String>());
        Bench { entity, statements: announcement(), probes: Vec::new() }
    }

    pub fn around(
        trees: &[File],
        top: &str,
        options: &Options,
        run: Option<&Run>,
    ) -> Result<Bench, Stop> {
        let library = Library(trees);
        let (context, Entity { header, .. }) =
            library.entity(top).ok_or_else(|| beyond(format!("restate the entity `{top}`")))?;
        let mut given = Vec::new();
        let mut generics: Vec<Objects> = header.generics.iter().flat_map(one_by_one).collect();
        for generic in &mut generics {
            let name = generic.names[0].key();
            match options.generics.iter().find(|(key, _)| key.to_lowercase() == name) {
                Some((_, cell)) => {
                    let spelling = library.spelling(&generic.subtype.mark);
                    let value = generic_value(cell, spelling).ok_or_else(|| {
                        Stop::bad_request(format!("the generic `{name}` cannot be {cell}"))
                    })?;
                    generic.value = Some(verbatim(value));
                    given.push(name);
                }
                None if generic.value.is_some() => {}
                None => {
                    return Err(Stop::bad_request(format!("the generic `{name}` has no value")));
                }
            }
        }
        if given.len() < options.generics.len() {
            return Err(Stop::bad_request(format!(
                "a generic is given that `{top}` does not have"
            )));
        }
        let mut signals: Vec<_> =
            header.ports.iter().flat_map(|it| one_by_one(&it.objects)).collect();
        for signal in &mut signals {
            signal.value = run.and_then(|run| first_value(signal, run, library)).map(verbatim);
        }
        let ports: Vec<_> = signals.iter().map(|signal| signal.names[0].key()).collect();
        let (generic_map, port_map) = (map("generic", &given), map("port", &ports));
        let processes = run.map_or_else(announcement, Run::processes);
        Ok(Bench {
            entity: entity(context, generics, signals),
            statements: format!("{TOP} : entity work.{top}{generic_map}{port_map};\n{processes}"),
            probes: Vec::new(),
        })
    }

    /// Finds each column a place in the waveform. One that the simulator cannot dump is mirrored.
    pub fn watch(
        &mut self,
        trees: &[File],
        top: &str,
        columns: &[Column],
        dumps: fn(&Shape) -> bool,
    ) -> Result<(), Stop> {
        for (number, Column { name, shape }) in columns.iter().enumerate() {
            let path = format!("{TOP}.{name}");
            if dumps(shape) {
                self.probes.push(Probe { pattern: path.clone(), paths: vec![path] });
                continue;
            }
            let mark = Library(trees).public_type(top, name).ok_or_else(|| {
                beyond(format!("watch `{name}`, an array of arrays whose type is in no package"))
            })?;
            let label = format!("lockstep_mirror{number}");
            self.statements += &mirror::block(&label, &format!(".{BENCH}.{path}"), &mark, shape);
            let paths = mirror::rows(&label, shape);
            self.probes.push(Probe { pattern: format!("{label}.*"), paths });
        }
        Ok(())
    }

    pub fn probes(&self) -> &[Probe] {
        &self.probes
    }

    pub fn watched(&self) -> Vec<String> {
        self.probes.iter().map(|probe| probe.pattern.clone()).chain([COUNT.to_owned()]).collect()
    }

    pub fn text(&self) -> String {
        let Bench { entity, statements, .. } = self;
        format!(
            "{entity}architecture lockstep of {BENCH} is
  signal {COUNT} : std.standard.natural;
begin
{statements}end;
"
        )
    }
}

/// The case needs something that no testbench of ours can do.
pub fn beyond(what: String) -> Stop {
    Stop::unsupported(Diagnostic::unlocated(format!("the testbench cannot {what}")))
}

fn announcement() -> String {
    format!("process begin report \"{FINISHED}\"; wait; end process;\n")
}

fn entity(context: &[Clause], generics: Vec<Objects>, signals: Vec<Objects>) -> String {
    // The literals of a type that is named through its package are not yet visible.
    let marks = generics.iter().chain(&signals).map(|objects| &objects.subtype.mark);
    let opened = marks
        .filter(|mark| mark.prefix.len() == 2)
        .map(|mark| Clause::Use(Path { last: Ident::new("all"), ..mark.clone() }));
    let context = context.iter().cloned().chain(opened).collect();
    let header = Header { name: Ident::new(BENCH), generics, ports: Vec::new() };
    let declarations = signals.into_iter().map(DeclarationKind::Signal).map(declaration).collect();
    print(&File { units: vec![unit(context, UnitKind::Entity(Entity { header, declarations }))] })
}

fn one_by_one(objects: &Objects) -> impl Iterator<Item = Objects> {
    objects.names.iter().map(|name| Objects { names: vec![name.clone()], ..objects.clone() })
}

/// The clock starts low, the reset active, and an input at its default. An output gets none.
fn first_value(signal: &Objects, run: &Run, library: Library) -> Option<String> {
    let name = signal.names[0].key();
    if let Some(port) = run.inputs.iter().find(|port| port.name == name) {
        return Some(literal(&port.shape, &port.default));
    }
    let high = match run.reset.as_ref().filter(|reset| reset.name == name) {
        Some(reset) => reset.active,
        None if run.clock.as_ref() == Some(&name) => false,
        None => return None,
    };
    Some(literal(&Shape::Boolean(library.spelling(&signal.subtype.mark)?), &[high.into()]))
}

/// A truth value, a number or a name, and nothing else that could be read as VHDL.
fn generic_value(cell: &Value, spelling: Option<Spelling>) -> Option<String> {
    if let Some(shape) = spelling.map(Shape::Boolean) {
        let mut scalars = Vec::new();
        return shape.read(cell, &mut scalars).ok().map(|()| literal(&shape, &scalars));
    }
    let text = cell.as_str().map_or_else(|| cell.to_string(), |text| text.trim().to_owned());
    let tokens: Vec<_> = lex(0, &text).iter().map(|lexeme| lexeme.kind).collect();
    matches!(tokens[..], [Token::Number | Token::Identifier]).then_some(text)
}

/// The printer writes a number as it stands.
fn verbatim(text: String) -> Expr {
    Expr::new(ExprKind::Number(text))
}

fn map(kind: &str, names: &[String]) -> String {
    let associations: Vec<_> = names.iter().map(|name| format!("{name} => {name}")).collect();
    match associations.is_empty() {
        true => String::new(),
        false => format!("\n  {kind} map ({})", associations.join(", ")),
    }
}
