//! Turns the words in which the reference shows a value into an expression that has the value.

use lockstep_syntax::spare::domains::{DomainId, Domains, Structure};
use lockstep_syntax::spare::operator::{Infix, Prefix};
use lockstep_syntax::spare::tree::{Expr, ExprKind, Primitive};
use rug::Integer;

use crate::spare::construct::{apply, expr, infix, natural, prefix, variable};

/// Lifted and topped domains add no words to a value, so only this bounds how they nest.
const LEVELS: usize = 32;

/// `None` if the value is shown only in part, or holds a function or a piece of syntax.
pub fn literal(domains: &Domains, domain: DomainId, shown: &str) -> Option<Expr> {
    let mut reader = Reader { domains, rest: shown };
    reader.value(domain, LEVELS).filter(|_| reader.rest.is_empty())
}

struct Reader<'a> {
    domains: &'a Domains,
    rest: &'a str,
}

impl Reader<'_> {
    fn take(&mut self, words: &str) -> Option<()> {
        self.rest = self.rest.strip_prefix(words)?;
        Some(())
    }

    /// It says its domain, since the place where it will stand may not.
    fn value(&mut self, domain: DomainId, levels: usize) -> Option<Expr> {
        if self.take("⊥").is_some() {
            return Some(self.cast(domain, expr(ExprKind::Bottom)));
        }
        if self.take("⊤").is_some() {
            return Some(self.cast(domain, expr(ExprKind::Top)));
        }
        let bare = self.proper_value(domain, levels.checked_sub(1)?)?;
        Some(if domain.is_bare() { bare } else { self.cast(domain, bare) })
    }

    fn cast(&self, domain: DomainId, value: Expr) -> Expr {
        match &self.domains[domain].name {
            Some(name) => apply(variable(name), [value]),
            None => value,
        }
    }

    fn proper_value(&mut self, domain: DomainId, levels: usize) -> Option<Expr> {
        let domains = self.domains;
        match *domains.structure(domain) {
            Structure::Primitive(Primitive::Boolean) => {
                let truth =
                    [false, true].into_iter().find(|it| self.take(&it.to_string()).is_some());
                truth.map(ExprKind::Boolean).map(expr)
            }
            Structure::Primitive(Primitive::Integer) => self.integer(),
            Structure::Primitive(Primitive::Label) => Some(self.label()),
            Structure::Primitive(_) | Structure::Function { .. } => None,
            Structure::Enumeration(ref enumeration) => {
                let mut values = enumeration.values.iter();
                let value = values.find(|value| self.take(&format!("\"{value}\"")).is_some())?;
                Some(expr(ExprKind::String(value.clone())))
            }
            Structure::Lifted(base) | Structure::Topped(base) => self.value(base, levels),
            Structure::Union(ref tags) => {
                let mut tags = tags.iter().copied();
                let tag =
                    tags.find(|&it| self.take(&format!("{}:", domains.show(it))).is_some())?;
                self.value(tag, levels)
            }
            Structure::Product(ref parts) => {
                let mut parts = parts.iter();
                let parts = self.list(["(", ")"], |it| it.value(*parts.next()?, levels))?;
                Some(expr(ExprKind::Tuple(parts)))
            }
            Structure::Powerset(element) => {
                let elements = self.list(["{", "}"], |it| it.value(element, levels))?;
                Some(expr(match elements.is_empty() {
                    true => ExprKind::EmptySet,
                    false => ExprKind::Set(elements),
                }))
            }
            Structure::List(item) => {
                let items = self.list(["[", "]"], |it| it.value(item, levels))?;
                let nil = expr(ExprKind::Nil);
                Some(items.into_iter().rfold(nil, |rest, item| infix(Infix::Cons, item, rest)))
            }
            Structure::Store { key, value } => {
                let entries = self.list(["{", "}"], |it| {
                    let key = it.value(key, levels)?;
                    it.take(" ↦ ")?;
                    Some((key, it.value(value, levels)?))
                })?;
                Some(entries.into_iter().fold(expr(ExprKind::Bottom), |store, (key, value)| {
                    let [store, value, key] = [store, value, key].map(Into::into);
                    expr(ExprKind::Update { store, each: None, value, key })
                }))
            }
        }
    }

    /// No literal names a node, so the current one stands in for each.
    fn label(&mut self) -> Expr {
        self.rest = self.rest.trim_start_matches(|c: char| !", )]}".contains(c));
        expr(ExprKind::Label(expr(ExprKind::Current).into()))
    }

    fn integer(&mut self) -> Option<Expr> {
        let is_negative = self.take("-").is_some();
        let end = self.rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest.len());
        let digits;
        (digits, self.rest) = self.rest.split_at(end);
        let magnitude = natural(digits.parse::<Integer>().ok()?);
        Some(if is_negative { prefix(Prefix::Minus, magnitude) } else { magnitude })
    }

    fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        self.take(open)?;
        let mut items = Vec::new();
        while self.take(close).is_none() {
            self.take(if items.is_empty() { "" } else { ", " })?;
            items.push(item(self)?);
        }
        Some(items)
    }
}
