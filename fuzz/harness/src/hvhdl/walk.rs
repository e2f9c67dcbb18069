//! Visits the nodes of a concrete tree, each before those inside it, and lets the visitor edit them.

use lockstep_syntax::deeper;
use lockstep_syntax::hvhdl::tree::{
    Assignment, Association, Block, Choice, Concurrent, ConcurrentKind, Constraint, Declaration,
    DeclarationKind, Element, Expr, ExprKind, Header, Name, Objects, Range, Sensitivity, Statement,
    StatementKind, Subtype, Suffix, TypeDefinition, Unit, UnitKind,
};

pub enum Node<'t> {
    Header(&'t mut Header),
    Declarations(&'t mut Vec<Declaration>),
    Objects(&'t mut Objects),
    Subtype(&'t mut Subtype),
    Block(&'t mut Block),
    Concurrent(&'t mut Concurrent),
    /// The names in a list are not visited again.
    Sensitivity(&'t mut Sensitivity),
    Statements(&'t mut Vec<Statement>),
    Statement(&'t mut Statement),
    Assignment(&'t mut Assignment),
    Expr(&'t mut Expr),
    /// Any name but a formal.
    Name(&'t mut Name),
}

pub struct Walk<F>(pub F);

pub fn walk(units: &mut [Unit], visit: impl FnMut(Node)) {
    let mut walk = Walk(visit);
    units.iter_mut().for_each(|unit| walk.unit(unit));
}

/// The number of declared objects, statements and expressions.
pub fn size(units: &mut [Unit]) -> usize {
    let mut size = 0;
    walk(units, |node| {
        use Node::{Concurrent, Expr, Objects, Statement};
        size += usize::from(matches!(node, Objects(_) | Concurrent(_) | Statement(_) | Expr(_)));
    });
    size
}

impl<F: FnMut(Node)> Walk<F> {
    pub fn unit(&mut self, unit: &mut Unit) {
        match &mut unit.kind {
            UnitKind::Entity(entity) => {
                self.header(&mut entity.header);
                self.declarations(&mut entity.declarations);
            }
            UnitKind::Architecture(architecture) => self.block(&mut architecture.block),
            UnitKind::Package(package) => self.declarations(&mut package.declarations),
            UnitKind::Unsupported(_) => {}
        }
    }

    fn header(&mut self, header: &mut Header) {
        self.0(Node::Header(header));
        header.generics.iter_mut().for_each(|generics| self.objects(generics));
        header.ports.iter_mut().for_each(|ports| self.objects(&mut ports.objects));
    }

    fn declarations(&mut self, declarations: &mut Vec<Declaration>) {
        use DeclarationKind as D;
        self.0(Node::Declarations(declarations));
        for declaration in declarations {
            match &mut declaration.kind {
                D::Constant(objects) | D::Signal(objects) | D::Variable(objects) => {
                    self.objects(objects)
                }
                D::Subtype(_, subtype) => self.subtype(subtype),
                D::Type(_, definition) => self.definition(definition),
                D::Component(header) => self.header(header),
                D::Use(_) | D::Attribute(_) | D::Unsupported(..) => {}
            }
        }
    }

    fn definition(&mut self, definition: &mut TypeDefinition) {
        match definition {
            TypeDefinition::Enumeration(_) => {}
            TypeDefinition::Integer(range) => self.range(range),
            TypeDefinition::Array { indexes, element } => {
                self.range(indexes);
                self.subtype(element);
            }
            TypeDefinition::UnconstrainedArray { element, .. } => self.subtype(element),
        }
    }

    fn objects(&mut self, objects: &mut Objects) {
        self.0(Node::Objects(objects));
        self.subtype(&mut objects.subtype);
        objects.value.iter_mut().for_each(|value| self.expr(value));
    }

    fn subtype(&mut self, subtype: &mut Subtype) {
        self.0(Node::Subtype(subtype));
        if let Some(Constraint::Range(range) | Constraint::Index(range)) =
            subtype.constraint.as_deref_mut()
        {
            deeper(|| self.range(range));
        }
    }

    fn range(&mut self, range: &mut Range) {
        match range {
            Range::Bounds { left, right, .. } => {
                self.expr(left);
                self.expr(right);
            }
            Range::Attribute(name) => self.name(name),
            Range::Subtype(subtype) => self.subtype(subtype),
        }
    }

    pub fn block(&mut self, block: &mut Block) {
        self.0(Node::Block(block));
        self.declarations(&mut block.declarations);
        block.statements.iter_mut().for_each(|statement| deeper(|| self.concurrent(statement)));
    }

    fn concurrent(&mut self, statement: &mut Concurrent) {
        self.0(Node::Concurrent(statement));
        match &mut statement.kind {
            ConcurrentKind::Process(process) => {
                self.0(Node::Sensitivity(&mut process.sensitivity));
                self.declarations(&mut process.declarations);
                self.statements(&mut process.body);
            }
            ConcurrentKind::Assign(assignment) => self.assignment(assignment),
            ConcurrentKind::Select(selection) => {
                self.expr(&mut selection.selector);
                self.name(&mut selection.target);
                self.elements(&mut selection.alternatives);
            }
            ConcurrentKind::Instance(instance) => {
                for Association { formal, actual, .. } in
                    instance.generics.iter_mut().chain(&mut instance.ports)
                {
                    formal.iter_mut().for_each(|formal| self.suffixes(formal));
                    actual.iter_mut().for_each(|actual| self.expr(actual));
                }
            }
            ConcurrentKind::ForGenerate { range, block, .. } => {
                self.range(range);
                self.block(block);
            }
            ConcurrentKind::IfGenerate { condition, block } => {
                self.expr(condition);
                self.block(block);
            }
        }
    }

    pub fn statements(&mut self, statements: &mut Vec<Statement>) {
        self.0(Node::Statements(statements));
        statements.iter_mut().for_each(|statement| deeper(|| self.statement(statement)));
    }

    fn statement(&mut self, statement: &mut Statement) {
        self.0(Node::Statement(statement));
        match &mut statement.kind {
            StatementKind::Signal(assignment) | StatementKind::Variable(assignment) => {
                self.assignment(assignment)
            }
            StatementKind::If { arms, otherwise } => {
                for arm in arms {
                    self.expr(&mut arm.condition);
                    self.statements(&mut arm.body);
                }
                otherwise.iter_mut().for_each(|body| self.statements(body));
            }
            StatementKind::Case { selector, arms } => {
                self.expr(selector);
                for arm in arms {
                    self.choices(&mut arm.choices);
                    self.statements(&mut arm.body);
                }
            }
            StatementKind::For { range, body, .. } => {
                self.range(range);
                self.statements(body);
            }
            StatementKind::Null => {}
        }
    }

    fn assignment(&mut self, assignment: &mut Assignment) {
        self.0(Node::Assignment(assignment));
        self.name(&mut assignment.target);
        for alternative in &mut assignment.alternatives {
            self.expr(&mut alternative.value);
            alternative.condition.iter_mut().for_each(|condition| self.expr(condition));
        }
    }

    fn elements(&mut self, elements: &mut [Element]) {
        for element in elements {
            self.choices(&mut element.choices);
            self.expr(&mut element.value);
        }
    }

    fn choices(&mut self, choices: &mut [Choice]) {
        for choice in choices {
            match choice {
                Choice::Value(value) => self.expr(value),
                Choice::Range(range) => self.range(range),
                Choice::Others => {}
            }
        }
    }

    pub fn expr(&mut self, expr: &mut Expr) {
        use ExprKind as E;
        self.0(Node::Expr(expr));
        deeper(|| match &mut expr.kind {
            E::Number(_) | E::Character(_) | E::String(_) | E::BitString(_) => {}
            E::Name(name) => self.name(name),
            E::Parenthesized(inner) | E::Unary(_, inner) => self.expr(inner),
            E::Aggregate(elements) => self.elements(elements),
            E::Chain(first, rest) => {
                self.expr(first);
                rest.iter_mut().for_each(|(_, operand)| self.expr(operand));
            }
        })
    }

    fn name(&mut self, name: &mut Name) {
        self.0(Node::Name(name));
        self.suffixes(name);
    }

    fn suffixes(&mut self, name: &mut Name) {
        for suffix in &mut name.suffixes {
            if let Suffix::Argument(operand) | Suffix::Qualified(operand) = suffix {
                self.expr(operand);
            }
        }
    }
}
