//! Declares the grammar and the functions of a case, and writes their equations.

use lockstep_syntax::spare::tree::{
    Auxiliary, Collect, DomainDeclaration, DomainDefinition, Equation, Expr, ExprKind, ItemKind,
    Parameter, Primitive, SemanticDeclaration, Signature,
};

use super::Generator;
use super::domains::{Shape, Ty};
use super::expression::Place;
use crate::spare::construct::{expr, item, lambdas, let_in, name, variable};

pub struct Nonterminal {
    pub name: String,
    /// Each is the nonterminals of its children. The first has only leaves, so that a tree can end.
    /// A leaf has none.
    pub productions: Vec<Vec<usize>>,
    /// For a leaf, the domain that its tokens spell. `None` for an identifier.
    pub tokens: Option<Ty>,
    pub cache: Option<Cache>,
}

/// What the functions on one nonterminal collect.
#[derive(Clone, Copy)]
pub struct Cache {
    pub selected: Ty,
    pub powerset: bool,
}

#[derive(Clone)]
pub struct Callable {
    pub name: String,
    /// `None` for an auxiliary function, whose first parameter is a node.
    pub nonterminal: Option<usize>,
    pub parameters: Vec<Ty>,
    pub result: Ty,
    /// Whether one of its arguments is collected.
    pub collects_argument: bool,
}

pub fn production_name(index: usize) -> String {
    // Some are keywords, which a production's name may be.
    ["stop", "if", "add", "seq"]
        .get(index)
        .map_or_else(|| format!("p{index}"), |&word| word.to_owned())
}

impl Generator<'_, '_> {
    /// Declares and defines everything, and gives the function to run.
    pub(super) fn declare_functions(&mut self, size: usize) -> Callable {
        let inner = self.grammar(size);
        let auxiliaries = self.choices.range(0..=(size / 40).min(4));
        for _ in 0..auxiliaries {
            self.auxiliary(size / 8 / auxiliaries);
        }
        let second_functions = self.choices.range(0..=(size / 100).min(2));
        let owners = (0..inner).chain(0..inner).take(inner + second_functions);
        let functions: Vec<Callable> =
            owners.map(|nonterminal| self.semantic_function(nonterminal)).collect();
        for leaf in inner..self.nonterminals.len() {
            self.external(leaf);
        }
        if self.features.probes {
            self.declare_probe();
        }
        let count: usize = functions
            .iter()
            .flat_map(|f| f.nonterminal)
            .map(|n| self.nonterminals[n].productions.len())
            .sum();
        for (place, function) in functions.iter().enumerate() {
            for production in
                0..self.nonterminals[function.nonterminal.unwrap_or(0)].productions.len()
            {
                // A nonterminal's first function has every equation, and so gives the grammar.
                if place < inner || !self.risk() {
                    self.equation(function, production, size / 2 / count);
                }
            }
        }
        functions[0].clone()
    }

    /// The nonterminals with productions come first. Gives their number.
    fn grammar(&mut self, size: usize) -> usize {
        let inner = self.choices.range(1..=(1 + size / 120).min(3));
        let mut leaves = vec![None, Some(Ty::INTEGER)];
        let readable = |ty: &Ty| {
            matches!(
                self.base(*ty),
                Shape::Enumeration(..) | Shape::Primitive(Primitive::Integer | Primitive::Boolean)
            )
        };
        let readable: Vec<Ty> = self.domains_where(|_| true).into_iter().filter(readable).collect();
        leaves.extend((0..self.choices.below(3)).map(|_| Some(*self.choices.pick(&readable))));
        let all = inner + leaves.len();
        for nonterminal in 0..inner {
            let mut productions = vec![
                (0..self.choices.below(4)).map(|_| self.choices.range(inner..=all - 1)).collect(),
            ];
            for _ in 0..self.choices.range(usize::from(size > 20)..=(size / 50).clamp(1, 4)) {
                // Each nonterminal leads to the next, so that all can be reached.
                let next = if productions.len() == 1 {
                    (nonterminal + 1) % inner
                } else {
                    self.choices.below(inner)
                };
                let mut children = vec![next];
                children.extend((0..self.choices.below(4)).map(|_| self.choices.below(all)));
                self.choices.shuffle(&mut children);
                productions.push(children);
            }
            let name = self.fresh("Node");
            self.nonterminals.push(Nonterminal { name, productions, tokens: None, cache: None });
        }
        for tokens in leaves {
            let name = self.fresh("Leaf");
            self.nonterminals.push(Nonterminal {
                name,
                productions: Vec::new(),
                tokens,
                cache: None,
            });
        }
        if self.features.probes {
            self.add_probe_to_grammar();
        }
        let names = self.nonterminals.iter().map(|nonterminal| name(&nonterminal.name)).collect();
        let definition = DomainDefinition::Primitive(Primitive::Syntactic);
        self.items.push(item(ItemKind::Domain(DomainDeclaration {
            names,
            definition,
            ordering: Vec::new(),
        })));
        inner
    }

    /// The shape under any `lifted` and `topped`.
    pub(super) fn base(&self, ty: Ty) -> Shape {
        match self.shape(ty) {
            Shape::Lifted(base) | Shape::Topped(base) => self.base(base),
            shape => shape,
        }
    }

    /// Each occurrence is numbered by its position.
    fn signature(&mut self, parameters: &[Ty], result: Ty) -> Signature {
        let may_be_strict = self.traits(result).bottom || self.risk();
        let mut written = Vec::new();
        for (position, &ty) in parameters.iter().enumerate() {
            let strict = may_be_strict && self.choices.chance(1, 6);
            written.push(Parameter {
                strict,
                domain: name(&format!("{}{position}", self.name_of(ty))),
            });
        }
        Signature {
            parameters: written,
            result: name(&format!("{}{}", self.name_of(result), parameters.len())),
        }
    }

    fn auxiliary(&mut self, size: usize) {
        let ty = self.domain_where(|_| true);
        let (mut parameters, result) = match self.shape(ty) {
            Shape::Function(parameters, result) => (parameters, result),
            _ => {
                ((0..self.choices.range(1..=3)).map(|_| self.domain_where(|_| true)).collect(), ty)
            }
        };
        parameters.insert(0, Ty::NODE);
        let signature = self.signature(&parameters, result);
        self.place = Place::default();
        let body = self.lambda(&parameters, result, size);
        let text = self.fresh("aux");
        self.items.push(item(ItemKind::Auxiliary(Auxiliary {
            name: name(&text),
            signature,
            body,
        })));
        self.callables.push(Callable {
            name: text,
            nonterminal: None,
            parameters,
            result,
            collects_argument: false,
        });
    }

    fn semantic_function(&mut self, nonterminal: usize) -> Callable {
        let count = self.choices.weighted(&[(1, 0), (3, 1), (5, 2), (4, 3)]);
        // The function that is run takes and gives what JSON can show.
        let shown = self.callables.iter().all(|callable| callable.nonterminal.is_none())
            && !self.choices.chance(1, 30);
        let parameters: Vec<Ty> =
            (0..count).map(|_| self.domain_where(|d| d.traits.comparable)).collect();
        let result = match self.choices.below(3) {
            0 if count > 0 => parameters[0],
            1 => {
                let components =
                    (0..3).map(|_| self.domain_where(|d| d.traits.comparable)).collect();
                self.declare(Shape::Product(components))
            }
            _ => self.domain_where(|d| d.traits.comparable || !shown),
        };
        let signature = self.signature(&parameters, result);
        let positions: Vec<Ty> = parameters.iter().copied().chain([result]).collect();
        let collected = self.collected_position(nonterminal, &positions);
        let collect = collected.map(|(position, component)| Collect {
            powerset: self.nonterminals[nonterminal].cache.is_some_and(|cache| cache.powerset),
            domain: signature
                .parameters
                .get(position)
                .map_or(&signature.result, |p| &p.domain)
                .clone(),
            component: component.map(|index| index + 1),
        });
        let collects_argument = collected.is_some_and(|(position, _)| position < count);
        let callable = Callable {
            name: self.fresh("F"),
            nonterminal: Some(nonterminal),
            parameters,
            result,
            collects_argument,
        };
        self.declare_semantic(&callable, signature, collect);
        callable
    }

    /// A position and perhaps a component of it, which agree with what the nonterminal collects.
    fn collected_position(
        &mut self,
        nonterminal: usize,
        positions: &[Ty],
    ) -> Option<(usize, Option<usize>)> {
        let mut candidates = Vec::new();
        for (position, &ty) in positions.iter().enumerate().filter(|_| self.features.collects) {
            candidates.push((position, None, ty));
            if let Shape::Product(components) = self.shape(ty) {
                candidates.extend(
                    components.into_iter().enumerate().map(|(i, part)| (position, Some(i), part)),
                );
            }
        }
        let earlier = self.nonterminals[nonterminal].cache;
        candidates.retain(|&(.., ty)| {
            self.traits(ty).comparable && earlier.is_none_or(|cache| cache.selected == ty)
        });
        let (position, component, selected) = self.pick_from(candidates)?;
        let powerset = !(self.traits(selected).joins || self.risk()) || self.choices.chance(1, 5);
        self.nonterminals[nonterminal].cache.get_or_insert(Cache { selected, powerset });
        Some((position, component))
    }

    fn external(&mut self, leaf: usize) {
        let Some(result) = self.nonterminals[leaf].tokens else { return };
        let text = self.fresh("Token");
        let signature = self.signature(&[], result);
        let callable = Callable {
            name: text,
            nonterminal: Some(leaf),
            parameters: Vec::new(),
            result,
            collects_argument: false,
        };
        self.declare_semantic(&callable, signature, None);
    }

    fn declare_semantic(
        &mut self,
        callable: &Callable,
        signature: Signature,
        collect: Option<Collect>,
    ) {
        let nonterminal = &self.nonterminals[callable.nonterminal.unwrap_or(0)];
        self.items.push(item(ItemKind::Semantic(SemanticDeclaration {
            name: name(&callable.name),
            nonterminal: name(&nonterminal.name),
            signature,
            collect,
            external: nonterminal.productions.is_empty(),
        })));
        self.callables.push(callable.clone());
    }

    fn equation(&mut self, function: &Callable, production: usize, size: usize) {
        let nonterminal = function.nonterminal.unwrap_or(0);
        let kinds = self.nonterminals[nonterminal].productions[production].iter().enumerate();
        let children: Vec<_> = kinds
            .map(|(i, &kind)| (format!("{}{i}", self.nonterminals[kind].name), kind))
            .collect();
        self.place = Place {
            nonterminal: Some(nonterminal),
            children: children.clone(),
            calls_left: 3,
            ..Place::default()
        };
        let body = match self.choices.below(8) {
            6 | 7
                if let Some(body) = self.fixed_point(
                    &function.parameters,
                    function.result,
                    function.collects_argument,
                    size,
                ) =>
            {
                body
            }
            5 if !function.parameters.is_empty() && self.traits(function.result).joins => {
                self.function_union(&function.parameters, function.result, size)
            }
            _ => self.equation_body(function, size),
        };
        self.items.push(item(ItemKind::Equation(Equation {
            function: name(&function.name),
            production: name(&production_name(production)),
            children: children.iter().map(|(child, _)| name(child)).collect(),
            body,
        })));
    }

    /// Asks each child for its meaning first, so that the whole tree takes part.
    fn equation_body(&mut self, function: &Callable, size: usize) -> Expr {
        self.scoped(|g| {
            let variables: Vec<String> = function.parameters.iter().map(|&ty| g.bind(ty)).collect();
            let mut clauses = Vec::new();
            for (child, kind) in g.place.children.clone() {
                let meanings = g
                    .callables
                    .iter()
                    .filter(|callable| callable.nonterminal == Some(kind))
                    .cloned()
                    .collect();
                let (value, ty) = match g.pick_from(meanings) {
                    Some(meaning) => (
                        g.call(&meaning, Some(&child), meaning.parameters.len(), size / 6),
                        meaning.result,
                    ),
                    None => (
                        expr(ExprKind::Label(expr(ExprKind::Child(name(&child))).into())),
                        Ty::LABEL,
                    ),
                };
                clauses.push((g.bind(ty), value));
            }
            lambdas(&variables, let_in(clauses, g.check(function.result, size.max(2))))
        })
    }

    /// A call of an auxiliary function, or of a semantic one on `child`, with its first arguments.
    pub(super) fn call(
        &mut self,
        callable: &Callable,
        child: Option<&str>,
        count: usize,
        size: usize,
    ) -> Expr {
        let function = match child {
            Some(child) => {
                expr(ExprKind::Meaning { function: name(&callable.name), child: name(child) })
            }
            None => variable(&callable.name),
        };
        self.applied(function, &callable.parameters[..count], size)
    }
}
