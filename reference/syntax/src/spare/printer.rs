//! Prints a specification. What is printed parses back to the same tree.

use pretty::{Arena, DocAllocator};

use super::lexer::Kind;
use super::operator::{Infix, Level, Test};
use super::tree::{
    Collect, DomainDeclaration, DomainDefinition, Expr, ExprKind, Item, ItemKind, Name, Signature,
    Specification,
};
use crate::comments::{Comment, Comments};
use crate::cursor::Grammar;
use crate::layout::{Doc, INDENT, WIDTH, render};
use crate::{Limits, Notation, Stop, deeper};

pub fn print(specification: &Specification) -> String {
    lay_out(specification, &Comments::default())
}

impl Notation for Specification {
    fn parse(text: &str, limits: &Limits) -> Result<Specification, Stop> {
        Ok(Specification { items: super::parser::items_of(0, text, limits)? })
    }

    fn comments(text: &str) -> Comments<'_> {
        Kind::comments(text)
    }

    fn print(&self, comments: &Comments) -> String {
        lay_out(self, comments)
    }
}

/// A comment after an item stays on its line, and any other comes before the item that it is in or
/// above.
fn lay_out(specification: &Specification, comments: &Comments) -> String {
    let source = comments.source();
    let between = |from: u32, to: u32| source.get(from as usize..to as usize).unwrap_or_default();
    let mut text = String::new();
    let (mut section, mut end) = ("", 0);
    for item in &specification.items {
        let heading = heading(item);
        let gap = between(end, item.span.start);
        let is_blank = |line: &str| line.ends_with('\n') && line.trim().is_empty();
        let blank_line = gap.split_inclusive('\n').skip(1).any(is_blank);
        if !text.is_empty() && (heading != section || blank_line) {
            text.push('\n');
        }
        if heading != section {
            // A comment at the start of its line belongs above the heading.
            let at_margin = |comment: &Comment| {
                let before = &source[..comment.span.start as usize];
                comment.span.start < item.span.start
                    && (before.is_empty() || before.ends_with('\n'))
            };
            while let Some(comment) = comments.next_if(at_margin) {
                text += &format!("{}\n", comment.text);
            }
            text += &format!("{heading}\n");
        }
        while let Some(comment) = comments.next_before(item.span.end) {
            text += &format!("  {}\n", comment.text);
        }
        let arena = Arena::new();
        let doc =
            arena.text("  ").append(Printer(&arena).item(item).nest(INDENT as isize)).append(";");
        render(&doc, WIDTH, &mut text);
        (section, end) = (heading, item.span.end);
        if let Some(comment) =
            comments.next_if(|c| between(end, c.span.start).trim_matches([' ', '\t']).is_empty())
        {
            text += &format!(" {}", comment.text);
        }
        text.push('\n');
    }
    text + &comments
        .pending()
        .iter()
        .map(|comment| format!("{}\n", comment.text))
        .collect::<String>()
}

fn heading(item: &Item) -> &'static str {
    match item.kind {
        ItemKind::Domain(_) => "domains",
        ItemKind::Auxiliary(_) => "auxiliary",
        ItemKind::Semantic(_) => "semantics",
        ItemKind::Equation(_) => "equations",
    }
}

fn joined(names: &[Name], separator: &str) -> String {
    names.iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join(separator)
}

fn signature(signature: &Signature) -> String {
    let parameters = signature.parameters.iter().map(|parameter| {
        format!("{}{}", if parameter.strict { "strict " } else { "" }, parameter.domain.text)
    });
    match parameters.collect::<Vec<_>>().join(", ").as_str() {
        "" => signature.result.text.clone(),
        parameters => format!("{parameters} --> {}", signature.result.text),
    }
}

fn collect(collect: &Collect) -> String {
    let powerset = if collect.powerset { "powerset of " } else { "" };
    let component = collect.component.map_or_default(|n| format!("^{n}"));
    format!(" collect {powerset}{}{component}", collect.domain.text)
}

fn level(expr: &Expr) -> Level {
    use ExprKind::{Conditional, Fix, Lambda, Let};
    match &expr.kind {
        Lambda(..) | Fix { .. } | Let(..) | Conditional { .. } => Level::Open,
        ExprKind::Infix(operator, ..) => operator.level(),
        ExprKind::Is(..) => Level::Relation,
        ExprKind::Prefix(..) | ExprKind::Arithmetic(..) => Level::Prefix,
        ExprKind::Apply(..) => Level::Application,
        _ => Level::Postfix,
    }
}

/// Whether a membership test stands outside all brackets, where a `let` would end at its `in`.
fn has_bare_in(expr: &Expr) -> bool {
    deeper(|| match &expr.kind {
        ExprKind::Infix(Infix::In, ..) => true,
        ExprKind::Infix(_, left, right) => has_bare_in(left) || has_bare_in(right),
        ExprKind::Is(body, _)
        | ExprKind::Lambda(_, body)
        | ExprKind::Fix { body, .. }
        | ExprKind::Let(_, body) => has_bare_in(body),
        ExprKind::Conditional { condition, then, otherwise } => {
            has_bare_in(condition) || has_bare_in(then) || has_bare_in(otherwise)
        }
        _ => false,
    })
}

#[derive(Clone, Copy)]
struct Printer<'a>(&'a Arena<'a>);

impl<'a> Printer<'a> {
    fn text(self, text: impl Into<String>) -> Doc<'a> {
        self.0.text(text.into())
    }

    /// `body` after `head`, on the next line if it does not fit.
    fn hang(self, head: Doc<'a>, body: Doc<'a>) -> Doc<'a> {
        head.append(self.0.line().append(body).nest(INDENT as isize)).group()
    }

    fn list(self, open: &str, items: impl Iterator<Item = Doc<'a>>, close: &str) -> Doc<'a> {
        let items = self.0.intersperse(items, self.text(",").append(self.0.line()));
        self.text(open).append(items.nest(1)).append(self.text(close)).group()
    }

    fn item(self, item: &Item) -> Doc<'a> {
        match &item.kind {
            ItemKind::Domain(declaration) => self.domain(declaration),
            ItemKind::Auxiliary(auxiliary) => {
                let head =
                    format!("{} : {} is", auxiliary.name.text, signature(&auxiliary.signature));
                self.binders(head, &auxiliary.body)
            }
            ItemKind::Semantic(function) => self.text(format!(
                "{}[[{}]] : {}{}{}",
                function.name.text,
                function.nonterminal.text,
                signature(&function.signature),
                function.collect.as_ref().map(collect).unwrap_or_default(),
                if function.external { " external" } else { "" },
            )),
            ItemKind::Equation(equation) => {
                let production =
                    format!("{} {}", equation.production.text, joined(&equation.children, " "));
                let head = format!("{}[[{}]] =", equation.function.text, production.trim_end());
                self.binders(head, &equation.body)
            }
        }
    }

    fn domain(self, declaration: &DomainDeclaration) -> Doc<'a> {
        let definition = match &declaration.definition {
            DomainDefinition::Enumeration(values) => {
                self.list("{", values.iter().map(|v| self.text(format!("\"{}\"", v.text))), "}")
            }
            DomainDefinition::Primitive(primitive) => self.text(primitive.text()),
            DomainDefinition::Lifted(base) => self.text(format!("lifted {}", base.text)),
            DomainDefinition::Topped(base) => self.text(format!("topped {}", base.text)),
            DomainDefinition::Product(components) => self.text(joined(components, " * ")),
            DomainDefinition::Union(components) => self.text(joined(components, " + ")),
            DomainDefinition::Powerset(element) => {
                self.text(format!("powerset of {}", element.text))
            }
            DomainDefinition::List(element) => self.text(format!("list of {}", element.text)),
            DomainDefinition::Store { key, value } => {
                self.text(format!("store {} --> {}", key.text, value.text))
            }
            DomainDefinition::Function { parameters, result } => {
                let head = format!("function {}", joined(parameters, ", "));
                self.text(format!("{} --> {}", head.trim_end(), result.text))
            }
        };
        let doc = self.text(format!("{} = ", joined(&declaration.names, ", "))).append(definition);
        if declaration.ordering.is_empty() {
            return doc;
        }
        let pair = |(a, b): &(Name, Name)| self.text(format!("<\"{}\", \"{}\">", a.text, b.text));
        self.hang(doc, self.list("ordered by (", declaration.ordering.iter().map(pair), ")"))
    }

    /// Keeps the `fix` and `lambda` that open `body` on the line of `head`.
    fn binders(self, mut head: String, mut body: &Expr) -> Doc<'a> {
        loop {
            (head, body) = match &body.kind {
                ExprKind::Lambda(variable, body) => {
                    (format!("{head} lambda {} .", variable.text), body)
                }
                ExprKind::Fix { test, bound, name, body } => {
                    let test = match test {
                        Some(Test::Argument) => "argument ",
                        Some(Test::Cache) => "cache ",
                        None => "",
                    };
                    let bound = bound.map_or_default(|bound| format!("bounded ({bound}) "));
                    (format!("{head} fix {test}{bound}{} .", name.text), body)
                }
                _ => return self.hang(self.text(head.trim_start()), self.at(Level::Open, body)),
            };
        }
    }

    /// The expression, in parentheses if it is looser than `least`.
    fn at(self, least: Level, expr: &Expr) -> Doc<'a> {
        let doc = deeper(|| self.expression(expr));
        if level(expr) < least { doc.nest(1).parens() } else { doc }
    }

    fn open(self, expr: &Expr) -> Doc<'a> {
        self.at(Level::Open, expr)
    }

    fn expression(self, expr: &Expr) -> Doc<'a> {
        let tight = |expr: &Expr| self.at(Level::Postfix, expr);
        match &expr.kind {
            ExprKind::Integer(n) => self.text(n.to_string()),
            ExprKind::Boolean(truth) => self.text(truth.to_string()),
            ExprKind::String(text) => self.text(format!("\"{text}\"")),
            ExprKind::Nil => self.text("nil"),
            ExprKind::Bottom => self.text("bottom"),
            ExprKind::Top => self.text("top"),
            ExprKind::EmptySet => self.text("bottom[]"),
            ExprKind::Current => self.text("$"),
            ExprKind::Name(name) => self.text(&name.text),
            ExprKind::Child(child) => self.text(format!("[[{}]]", child.text)),
            ExprKind::Meaning { function, child } => {
                self.text(format!("{}[[{}]]", function.text, child.text))
            }
            ExprKind::Set(elements) => self.list("{", elements.iter().map(|e| self.open(e)), "}"),
            ExprKind::Tuple(parts) => self.list("(", parts.iter().map(|e| self.open(e)), ")"),
            ExprKind::Parenthesized(inner) => self.open(inner).nest(1).parens(),
            ExprKind::Prefix(operator, operand) => {
                self.text(format!("{} ", operator.text())).append(self.at(Level::Prefix, operand))
            }
            ExprKind::Arithmetic(operator, left, right) => self
                .hang(self.text(format!("{} ", operator.text())).append(tight(left)), tight(right)),
            ExprKind::Apply(..) => self.application(expr),
            ExprKind::Infix(..) | ExprKind::Is(..) => {
                self.chain(level(expr), expr).nest(INDENT as isize).group()
            }
            ExprKind::Project(tuple, n) => tight(tuple).append(self.text(format!("^{n}"))),
            ExprKind::Label(owner) => tight(owner).append("'label"),
            ExprKind::Cache(owner) => tight(owner).append("'cache"),
            ExprKind::Lookup { store, key } => tight(store).append(self.open(key).brackets()),
            ExprKind::Update { store, each, value, key } => {
                let mut update =
                    self.hang(self.open(value), self.text("/ ").append(self.open(key)));
                if let Some((variable, set)) = each {
                    let head = self.text(format!("foreach {} in ", variable.text));
                    update = self.hang(head.append(self.open(set)).append(" do"), update);
                }
                tight(store).append(update.brackets())
            }
            ExprKind::Lambda(..) | ExprKind::Fix { .. } => self.binders(String::new(), expr),
            ExprKind::Conditional { .. } => self.conditional(expr),
            ExprKind::Let(clauses, body) => {
                let clause = |(variable, value): &(Name, Expr)| {
                    let least = if has_bare_in(value) { Level::Postfix } else { Level::Open };
                    self.hang(self.text(format!("{} =", variable.text)), self.at(least, value))
                };
                let clauses = self.list("", clauses.iter().map(clause), " in").nest(3);
                self.text("let ")
                    .append(clauses)
                    .append(self.0.line())
                    .append(self.open(body))
                    .group()
            }
        }
    }

    fn application(self, mut expr: &Expr) -> Doc<'a> {
        let mut arguments = Vec::new();
        while let ExprKind::Apply(function, argument) = &expr.kind {
            arguments.push(self.at(Level::Postfix, argument));
            expr = function;
        }
        let function = self.at(Level::Postfix, expr);
        match <[Doc; 1]>::try_from(arguments) {
            Ok([only]) => function.append(" ").append(only),
            Err(all) => {
                self.hang(function, self.0.intersperse(all.into_iter().rev(), self.0.line()))
            }
        }
    }

    /// The operands of a run of operators of one level, with a possible break before each operator.
    fn chain(self, of: Level, expr: &Expr) -> Doc<'a> {
        let (operator, left, right) = match &expr.kind {
            ExprKind::Infix(operator, left, right) if operator.level() == of => {
                (operator, left, right)
            }
            ExprKind::Is(operand, domain) if of == Level::Relation => {
                let operand = deeper(|| self.chain(of, operand));
                return operand.append(self.text(format!(" is {}", domain.text)));
            }
            _ => return self.at(of, expr),
        };
        let (left, right) = deeper(|| match of {
            Level::List => (self.at(of.tighter(), left), self.chain(of, right)),
            _ => (self.chain(of, left), self.at(of.tighter(), right)),
        });
        left.append(self.0.line()).append(operator.text()).append(" ").append(right)
    }

    fn conditional(self, mut expr: &Expr) -> Doc<'a> {
        let mut arms = Vec::new();
        while let ExprKind::Conditional { condition, then, otherwise } = &expr.kind {
            arms.push(self.hang(self.at(Level::Or, condition).append(" -->"), self.open(then)));
            expr = otherwise;
        }
        arms.push(self.open(expr));
        self.0.intersperse(arms, self.text(",").append(self.0.line())).group()
    }
}
