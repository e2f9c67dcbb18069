//! Visits the parts of a model's tree, to measure it or to change it.

use lockstep_syntax::deeper;
use lockstep_syntax::hll::tree::{
    Accessor, Binding, DefinitionKind, Domain, Expr, ExprKind, Formals, Id, Items, Model, Name,
    Path, Pattern, Suffix, Type, TypeDefinitionKind, TypeKind,
};

/// A node of a tree.
pub enum Node<'t> {
    Model(&'t mut Model),
    Section(&'t mut Items),
    Name(&'t mut Name),
    Expr(&'t mut Expr),
    Type(&'t mut Type),
    Path(&'t mut Path),
    /// An identifier that is declared, bound or defined, or that ends or qualifies a path.
    Id(&'t mut Id),
}

impl<'t> Node<'t> {
    /// The nodes directly below this one, in the order of the text.
    pub fn children(self) -> Vec<Node<'t>> {
        let mut children = Children(Vec::new());
        match self {
            Node::Model(model) => {
                children.0.extend(model.sections.iter_mut().map(|s| Node::Section(&mut s.items)));
            }
            Node::Section(items) => children.of_section(items),
            Node::Name(name) => {
                children.ids([&mut name.id]);
                children.suffixes(&mut name.suffixes);
            }
            Node::Expr(expr) => children.of_expr(&mut expr.kind),
            Node::Type(ty) => children.of_type(&mut ty.kind),
            Node::Path(path) => children.ids(path.namespaces.iter_mut().chain([&mut path.id])),
            Node::Id(_) => {}
        }
        children.0
    }

    /// The same node, for a shorter while.
    pub fn reborrow(&mut self) -> Node<'_> {
        match self {
            Node::Model(model) => Node::Model(model),
            Node::Section(items) => Node::Section(items),
            Node::Name(name) => Node::Name(name),
            Node::Expr(expr) => Node::Expr(expr),
            Node::Type(ty) => Node::Type(ty),
            Node::Path(path) => Node::Path(path),
            Node::Id(id) => Node::Id(id),
        }
    }

    /// Visits this node and then all below it. A node may be changed before its children are taken.
    pub fn each(self, mut visit: impl FnMut(Node<'_>)) {
        let mut pending = vec![self];
        while let Some(mut node) = pending.pop() {
            visit(node.reborrow());
            pending.extend(node.children().into_iter().rev());
        }
    }

    /// The outermost expressions below this node.
    pub fn expressions(self) -> Vec<&'t mut Expr> {
        let below = |child| match child {
            Node::Expr(expr) => vec![expr],
            other => deeper(|| Node::expressions(other)),
        };
        self.children().into_iter().flat_map(below).collect()
    }
}

/// The number of expressions, types and declared names.
pub fn size(model: &mut Model) -> usize {
    let mut count = 0;
    Node::Model(model).each(|node| {
        count += usize::from(matches!(node, Node::Expr(_) | Node::Type(_) | Node::Name(_)));
    });
    count
}

struct Children<'t>(Vec<Node<'t>>);

impl<'t> Children<'t> {
    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'t mut Expr>) {
        self.0.extend(exprs.into_iter().map(Node::Expr));
    }

    fn types(&mut self, types: impl IntoIterator<Item = &'t mut Type>) {
        self.0.extend(types.into_iter().map(Node::Type));
    }

    fn ids(&mut self, ids: impl IntoIterator<Item = &'t mut Id>) {
        self.0.extend(ids.into_iter().map(Node::Id));
    }

    fn names(&mut self, ty: Option<&'t mut Type>, names: &'t mut [Name]) {
        self.types(ty);
        self.0.extend(names.iter_mut().map(Node::Name));
    }

    fn of_section(&mut self, items: &'t mut Items) {
        match items {
            Items::Constants(constants) => constants.iter_mut().for_each(|constant| {
                self.ids([&mut constant.name]);
                self.exprs([&mut constant.value]);
            }),
            Items::Types(types) => {
                types.iter_mut().for_each(|item| self.type_definition(&mut item.kind))
            }
            Items::Inputs(items) | Items::Declarations(items) => {
                items.iter_mut().for_each(|item| self.names(item.ty.as_mut(), &mut item.names));
            }
            Items::Definitions(items) => {
                items.iter_mut().for_each(|item| self.definition(&mut item.kind))
            }
            Items::Outputs(exprs) | Items::Obligations(exprs) => self.exprs(exprs),
            Items::Constraints(items) => self.exprs(items.iter_mut().map(|item| &mut item.expr)),
            Items::Namespaces(namespaces) => namespaces.iter_mut().for_each(|namespace| {
                self.0.extend([Node::Id(&mut namespace.name), Node::Model(&mut namespace.body)]);
            }),
        }
    }

    fn type_definition(&mut self, kind: &'t mut TypeDefinitionKind) {
        match kind {
            TypeDefinitionKind::Named(ty, names) => self.names(Some(ty), names),
            TypeDefinitionKind::Sort(name) => self.ids([name]),
            TypeDefinitionKind::Enum { values, name }
            | TypeDefinitionKind::SortValues { values, name } => {
                self.ids(values.iter_mut().chain([name]));
            }
            TypeDefinitionKind::Subsorts { subsorts, name } => {
                self.0.extend(subsorts.iter_mut().map(Node::Path));
                self.ids([name]);
            }
        }
    }

    fn definition(&mut self, kind: &'t mut DefinitionKind) {
        let (lhs, first, second) = match kind {
            DefinitionKind::Combinatorial(lhs, rhs)
            | DefinitionKind::Initial(lhs, rhs)
            | DefinitionKind::Next(lhs, rhs) => (lhs, rhs, None),
            DefinitionKind::Memory(lhs, initial, next) => (lhs, initial, Some(next)),
            DefinitionKind::Unfolding(ids, rhs) => {
                self.ids(ids.iter_mut().flatten());
                return self.exprs([rhs]);
            }
        };
        self.ids([&mut lhs.id]);
        self.formals(&mut lhs.formals);
        self.exprs([first].into_iter().chain(second));
    }

    fn formals(&mut self, formals: &'t mut [Formals]) {
        for Formals::Iterators(ids) | Formals::Parameters(ids) in formals {
            self.ids(ids);
        }
    }

    fn suffixes(&mut self, suffixes: &'t mut [Suffix]) {
        for suffix in suffixes {
            match suffix {
                Suffix::Dimensions(lengths) => self.exprs(lengths),
                Suffix::Parameters(types) => self.types(types),
            }
        }
    }

    fn of_type(&mut self, kind: &'t mut TypeKind) {
        match kind {
            TypeKind::Bool | TypeKind::Int => {}
            TypeKind::Word(_, bits) => self.exprs([&mut **bits]),
            TypeKind::Range(low, high) => self.exprs([&mut **low, high]),
            TypeKind::Tuple(types) => self.types(types),
            TypeKind::Struct(fields) => self.types(fields.iter_mut().map(|(_, ty)| ty)),
            TypeKind::Array(element, lengths) => {
                self.types([&mut **element]);
                self.exprs(lengths);
            }
            TypeKind::Function(parameters, result) => {
                self.types(parameters.iter_mut().chain([&mut **result]))
            }
            TypeKind::Named(path) => self.0.push(Node::Path(path)),
        }
    }

    fn of_expr(&mut self, kind: &'t mut ExprKind) {
        match kind {
            ExprKind::Bool(_) | ExprKind::Int(_) => {}
            ExprKind::Path(path) => self.0.push(Node::Path(path)),
            ExprKind::Unary(_, operand) | ExprKind::Next(operand) => self.exprs([&mut **operand]),
            ExprKind::Chain(first, links) => {
                self.exprs(
                    [&mut **first].into_iter().chain(links.iter_mut().map(|link| &mut link.1)),
                );
            }
            ExprKind::Member(element, domain) => {
                self.exprs([&mut **element]);
                self.domain(domain);
            }
            ExprKind::If(branches, otherwise) => {
                self.exprs(branches.iter_mut().flat_map(|(condition, branch)| [condition, branch]));
                self.exprs([&mut **otherwise]);
            }
            ExprKind::Lambda(suffixes, formals, body) => {
                self.suffixes(suffixes);
                self.formals(formals);
                self.exprs([&mut **body]);
            }
            ExprKind::Access(composite, accessor) => {
                self.exprs([&mut **composite]);
                self.accessor(accessor);
            }
            ExprKind::Pre { ty, delayed, initial } => {
                self.types(ty.as_deref_mut());
                self.exprs([&mut **delayed].into_iter().chain(initial.as_deref_mut()));
            }
            ExprKind::Cast(ty, operand) => self.0.extend([Node::Type(ty), Node::Expr(operand)]),
            ExprKind::FromBits(_, operand, count) | ExprKind::ToBits(_, operand, count) => {
                self.exprs([&mut **operand, count]);
            }
            ExprKind::Population(_, counted, count) => {
                self.exprs(counted.iter_mut().chain([&mut **count]))
            }
            ExprKind::With(old, accessors, new) => {
                self.exprs([&mut **old]);
                accessors.iter_mut().for_each(|accessor| self.accessor(accessor));
                self.exprs([&mut **new]);
            }
            ExprKind::Case(inspected, arms) => {
                self.exprs(inspected);
                for arm in arms {
                    arm.patterns.iter_mut().for_each(|pattern| self.pattern(pattern));
                    self.exprs([&mut arm.body]);
                }
            }
            ExprKind::Quantified(_, bindings, body) => {
                self.bindings(bindings);
                self.exprs([&mut **body]);
            }
            ExprKind::Select { bindings, predicate, default } => {
                self.bindings(bindings);
                self.exprs([&mut **predicate].into_iter().chain(default.as_deref_mut()));
            }
            ExprKind::Collection(items) => self.exprs(items),
        }
    }

    fn accessor(&mut self, accessor: &'t mut Accessor) {
        if let Accessor::Index(indexes) | Accessor::Apply(indexes) = accessor {
            self.exprs(indexes);
        }
    }

    fn pattern(&mut self, pattern: &'t mut Pattern) {
        match pattern {
            Pattern::Value(value) => self.exprs([value]),
            Pattern::Sort(sort, variable) => {
                self.0.push(Node::Path(sort));
                self.ids(variable);
            }
            Pattern::Any(_) => {}
        }
    }

    fn bindings(&mut self, bindings: &'t mut [Binding]) {
        for binding in bindings {
            self.ids([&mut binding.variable]);
            self.domain(&mut binding.domain);
        }
    }

    fn domain(&mut self, domain: &'t mut Domain) {
        match domain {
            Domain::Range(low, high) => self.exprs([low, high]),
            Domain::Type(ty) => self.types([ty]),
            Domain::Items(path) => self.0.push(Node::Path(path)),
        }
    }
}
