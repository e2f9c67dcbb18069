//! Short ways to write the nodes of a concrete tree, which have no place in a source file.

use lockstep_syntax::Span;
use lockstep_syntax::hvhdl::tree::{
    Alternative, Architecture, Arm, Assignment, Association, BinaryOp, Block, Clause, Concurrent,
    ConcurrentKind, Constraint, Declaration, DeclarationKind, Direction, Entity, Expr, ExprKind,
    Header, Ident, Instantiated, Name, Objects, Path, Range, Statement, StatementKind, Subtype,
    Suffix, UnaryOp, Unit, UnitKind,
};

pub fn number(value: i64) -> Expr {
    let magnitude = Expr::new(ExprKind::Number(value.abs().to_string()));
    if value < 0 { unary(UnaryOp::Minus, magnitude) } else { magnitude }
}

pub fn bit(high: bool) -> Expr {
    Expr::new(ExprKind::Character(if high { '1' } else { '0' }))
}

pub fn word(text: &str) -> Expr {
    read(Name::new(text))
}

pub fn read(name: Name) -> Expr {
    Expr::new(ExprKind::Name(Box::new(name)))
}

pub fn suffixed(mut name: Name, suffix: Suffix) -> Name {
    name.suffixes.push(suffix);
    name
}

/// `name(argument)`: an element, a conversion or a call.
pub fn applied(name: Name, argument: Expr) -> Name {
    suffixed(name, Suffix::Argument(argument))
}

pub fn attribute(name: Name, attribute: &str) -> Name {
    suffixed(name, Suffix::Attribute(Ident::new(attribute)))
}

pub fn parenthesized(inner: Expr) -> Expr {
    Expr::new(ExprKind::Parenthesized(Box::new(inner)))
}

pub fn unary(op: UnaryOp, operand: Expr) -> Expr {
    Expr::new(ExprKind::Unary(op, Box::new(operand)))
}

/// Extends the chain on the left where VHDL needs no parentheses.
pub fn binary(mut left: Expr, op: BinaryOp, right: Expr) -> Expr {
    match &mut left.kind {
        ExprKind::Chain(_, rest) if rest[0].0.chains_with(op) => {
            rest.push((op, right));
            left
        }
        _ => Expr::new(ExprKind::Chain(Box::new(left), vec![(op, right)])),
    }
}

pub fn shifted(expr: Expr, by: i64) -> Expr {
    match by {
        0 => expr,
        1.. => binary(expr, BinaryOp::Add, number(by)),
        _ => binary(expr, BinaryOp::Subtract, number(-by)),
    }
}

pub fn range(low: Expr, high: Expr, direction: Direction) -> Range {
    match direction {
        Direction::To => Range::Bounds { left: low, direction, right: high },
        Direction::Downto => Range::Bounds { left: high, direction, right: low },
    }
}

pub fn subtype(mark: &str, constraint: Option<Constraint>) -> Subtype {
    Subtype { mark: Path::new(mark), constraint: constraint.map(Box::new) }
}

pub fn objects(name: &str, subtype: Subtype, value: Option<Expr>) -> Objects {
    Objects { names: vec![Ident::new(name)], subtype, value }
}

pub fn declaration(kind: DeclarationKind) -> Declaration {
    Declaration { kind, span: Span::default() }
}

pub fn assignment(target: Name, value: Expr) -> Assignment {
    Assignment { target, alternatives: vec![Alternative { value, condition: None }] }
}

pub fn statement(kind: StatementKind) -> Statement {
    Statement { label: None, kind, span: Span::default() }
}

pub fn conditional(arms: Vec<Arm>, otherwise: Option<Vec<Statement>>) -> Statement {
    statement(StatementKind::If { arms, otherwise })
}

pub fn concurrent(label: Option<&str>, kind: ConcurrentKind) -> Concurrent {
    Concurrent { label: label.map(Ident::new), kind, span: Span::default() }
}

pub fn association(formal: Name, actual: Option<Expr>) -> Association {
    Association { formal: Some(formal), actual, span: Span::default() }
}

pub fn entity_of_work(name: &str) -> Instantiated {
    Instantiated::Entity { name: Path::new(&format!("work.{name}")), architecture: None }
}

/// The clauses that make `std_logic` visible, and the declarations of a package.
pub fn context(package: Option<&str>) -> Vec<Clause> {
    let own = package.map(|package| Clause::Use(Path::new(&format!("work.{package}.all"))));
    let ieee = Clause::Use(Path::new("ieee.std_logic_1164.all"));
    [Clause::Library(Ident::new("ieee")), ieee].into_iter().chain(own).collect()
}

pub fn unit(context: Vec<Clause>, kind: UnitKind) -> Unit {
    Unit { context, kind, span: Span::default() }
}

/// An entity and its architecture.
pub fn design(context: Vec<Clause>, header: Header, block: Block) -> [Unit; 2] {
    let architecture = Architecture { name: Ident::new("rtl"), entity: header.name.clone(), block };
    [
        unit(context, UnitKind::Entity(Entity { header, declarations: Vec::new() })),
        unit(Vec::new(), UnitKind::Architecture(architecture)),
    ]
}
