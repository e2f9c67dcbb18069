//! Concrete VHDL, as it is written.
//!
//! Nothing is resolved here: `f(x)` may be an indexed name, a conversion or a call. A design unit
//! with a construct that is outside the subset is kept as text.

use crate::source::Span;
use crate::stop::Diagnostic;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct File {
    pub units: Vec<Unit>,
}

/// An identifier in the case in which it is written.
pub use crate::Identifier as Ident;

impl Ident {
    /// The form in which VHDL's identifiers are compared, and shown in results.
    pub fn key(&self) -> String {
        self.text.to_lowercase()
    }

    /// Whether this is `word`, an ASCII word in any case.
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }
}

/// `name`, or a selected name such as `work.petri.all`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub prefix: Vec<Ident>,
    pub last: Ident,
}

impl Path {
    /// Splits `dotted` at its dots.
    pub fn new(dotted: &str) -> Self {
        let (prefix, last) = dotted.rsplit_once('.').unwrap_or(("", dotted));
        Path {
            prefix: prefix.split_terminator('.').map(Ident::new).collect(),
            last: Ident::new(last),
        }
    }

    pub fn span(&self) -> Span {
        self.prefix.first().unwrap_or(&self.last).span.to(self.last.span)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unit {
    pub context: Vec<Clause>,
    pub kind: UnitKind,
    /// The unit without its context.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clause {
    Library(Ident),
    Use(Path),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UnitKind {
    Entity(Entity),
    Architecture(Architecture),
    Package(Package),
    Unsupported(UnsupportedUnit),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entity {
    pub header: Header,
    pub declarations: Vec<Declaration>,
}

/// What an entity and a component declaration have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    pub name: Ident,
    pub generics: Vec<Objects>,
    pub ports: Vec<Ports>,
}

/// `a, b : subtype := value`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Objects {
    pub names: Vec<Ident>,
    pub subtype: Subtype,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ports {
    pub mode: Mode,
    pub objects: Objects,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    In,
    Out,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Architecture {
    pub name: Ident,
    pub entity: Ident,
    pub block: Block,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Package {
    pub name: Ident,
    pub declarations: Vec<Declaration>,
}

/// Source text that was passed over, because of a construct outside the subset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    pub text: String,
    /// Names the first such construct.
    pub reason: Diagnostic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnsupportedUnit {
    pub class: UnitClass,
    pub name: Ident,
    /// The entities and components that it seems to instantiate.
    pub instantiates: Vec<Ident>,
    pub skipped: Skipped,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UnitClass {
    Entity,
    Architecture {
        entity: Ident,
    },
    Package,
    /// A package body or a configuration.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Constant(Objects),
    Signal(Objects),
    Variable(Objects),
    Subtype(Ident, Subtype),
    Type(Ident, TypeDefinition),
    Component(Header),
    Use(Vec<Path>),
    /// The declaration or specification of a user's attribute, as text. It has no meaning in a
    /// simulation.
    Attribute(String),
    /// Only in a package, where it does no harm until one of its names is used.
    Unsupported(Vec<Ident>, Skipped),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeDefinition {
    Enumeration(Vec<Ident>),
    /// `range 0 to 7`.
    Integer(Range),
    /// `array (0 to 7) of element`.
    Array {
        indexes: Range,
        element: Subtype,
    },
    /// `array (natural range <>) of element`.
    UnconstrainedArray {
        index: Path,
        element: Subtype,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subtype {
    pub mark: Path,
    pub constraint: Option<Box<Constraint>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    /// `natural range 0 to 7`.
    Range(Range),
    /// `bit_vector(7 downto 0)`.
    Index(Range),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Range {
    Bounds {
        left: Expr,
        direction: Direction,
        right: Expr,
    },
    /// `v'range` or `v'reverse_range`.
    Attribute(Name),
    /// `state_t`, or `natural range 0 to 7`.
    Subtype(Subtype),
}

impl Range {
    pub fn span(&self) -> Span {
        match self {
            Range::Bounds { left, right, .. } => left.span.to(right.span),
            Range::Attribute(name) => name.span,
            Range::Subtype(subtype) => subtype.mark.span(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    To,
    Downto,
}

/// The inside of an architecture or of a generate statement.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub statements: Vec<Concurrent>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Concurrent {
    /// Instances and generate statements must have one.
    pub label: Option<Ident>,
    pub kind: ConcurrentKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ConcurrentKind {
    Process(Process),
    Assign(Assignment),
    Select(Selection),
    Instance(Instance),
    ForGenerate { parameter: Ident, range: Range, block: Block },
    IfGenerate { condition: Expr, block: Block },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Process {
    pub sensitivity: Sensitivity,
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sensitivity {
    /// Empty where the process has no list.
    List(Vec<Name>),
    /// `process (all)`.
    All,
}

/// `target <= a when c else b`. Every alternative but the last has a condition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    pub target: Name,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub value: Expr,
    pub condition: Option<Expr>,
}

/// `with selector select target <= a when 0, b when others`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection {
    pub selector: Expr,
    pub target: Name,
    pub alternatives: Vec<Element>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub unit: Instantiated,
    pub generics: Vec<Association>,
    pub ports: Vec<Association>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Instantiated {
    Entity { name: Path, architecture: Option<Ident> },
    Component(Path),
}

impl Instantiated {
    pub fn name(&self) -> &Path {
        let (Instantiated::Entity { name, .. } | Instantiated::Component(name)) = self;
        name
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Association {
    /// `None` in a positional association.
    pub formal: Option<Name>,
    /// `None` for `open`.
    pub actual: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub label: Option<Ident>,
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementKind {
    Signal(Assignment),
    Variable(Assignment),
    /// `if` and each `elsif`, then `else`.
    If {
        arms: Vec<Arm>,
        otherwise: Option<Vec<Statement>>,
    },
    Case {
        selector: Expr,
        arms: Vec<CaseArm>,
    },
    For {
        parameter: Ident,
        range: Range,
        body: Vec<Statement>,
    },
    Null,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    pub condition: Expr,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CaseArm {
    pub choices: Vec<Choice>,
    pub body: Vec<Statement>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    Value(Expr),
    Range(Range),
    Others,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub path: Path,
    pub suffixes: Vec<Suffix>,
    pub span: Span,
}

impl Name {
    pub fn new(dotted: &str) -> Self {
        Name { path: Path::new(dotted), suffixes: Vec::new(), span: Span::default() }
    }

    /// The identifier, if the name is nothing more.
    pub fn simple(&self) -> Option<&Ident> {
        (self.path.prefix.is_empty() && self.suffixes.is_empty()).then_some(&self.path.last)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Suffix {
    /// `(e)`: an index, or the argument of a conversion or a function.
    Argument(Expr),
    /// `'length`.
    Attribute(Ident),
    /// `'(e)`. The expression is a [`ExprKind::Parenthesized`] or an [`ExprKind::Aggregate`].
    Qualified(Expr),
}

/// The printer adds the parentheses that precedence needs, so a tree may leave them out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

impl Expr {
    pub fn new(kind: ExprKind) -> Self {
        Expr { kind, span: Span::default() }
    }

    /// The expression inside any parentheses around it.
    pub fn bare(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::Parenthesized(inner) = &expr.kind {
            expr = inner;
        }
        expr
    }

    pub fn as_name(&self) -> Option<&Name> {
        match &self.bare().kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// As written: `255`, `1_000`, `16#FF#`, `1E3`.
    Number(String),
    Character(char),
    /// What stands between the quotes.
    String(String),
    /// As written: `x"0F"`.
    BitString(String),
    Name(Box<Name>),
    Parenthesized(Box<Expr>),
    /// An aggregate of one element names it.
    Aggregate(Vec<Element>),
    Unary(UnaryOp, Box<Expr>),
    /// Operators of one [`Level`], applied from the left.
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
}

/// A value and the choices that it is for: none in a positional element of an aggregate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    pub choices: Vec<Choice>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Abs,
    Plus,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Xnor,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Subtract,
    /// This and those below are in the subset only between locally static operands.
    Multiply,
    Divide,
    Mod,
    Rem,
    Power,
}

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Logical,
    Relational,
    Adding,
    Multiplying,
    Factor,
    Primary,
}

impl BinaryOp {
    pub fn level(self) -> Level {
        use BinaryOp::*;
        match self {
            And | Or | Xor | Nand | Nor | Xnor => Level::Logical,
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => Level::Relational,
            Add | Subtract => Level::Adding,
            Multiply | Divide | Mod | Rem => Level::Multiplying,
            Power => Level::Factor,
        }
    }

    /// Whether `a self b next c` may be written without parentheses.
    pub fn chains_with(self, next: BinaryOp) -> bool {
        match self.level() {
            Level::Logical => self == next && !matches!(self, BinaryOp::Nand | BinaryOp::Nor),
            Level::Adding | Level::Multiplying => self.level() == next.level(),
            Level::Relational | Level::Factor | Level::Primary => false,
        }
    }

    pub fn symbol(self) -> &'static str {
        use BinaryOp::*;
        match self {
            And => "and",
            Or => "or",
            Xor => "xor",
            Nand => "nand",
            Nor => "nor",
            Xnor => "xnor",
            Equal => "=",
            NotEqual => "/=",
            Less => "<",
            LessEqual => "<=",
            Greater => ">",
            GreaterEqual => ">=",
            Add => "+",
            Subtract => "-",
            Multiply => "*",
            Divide => "/",
            Mod => "mod",
            Rem => "rem",
            Power => "**",
        }
    }
}
