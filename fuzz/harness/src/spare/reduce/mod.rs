//! Reductions of a SPARE case: of its specification, its tree and its arguments.

mod expression;
mod function;
mod guesses;
mod literal;
mod run;
mod sweep;
mod values;

use std::ops::ControlFlow;

use lockstep_syntax::spare::tree::{DomainDefinition, ItemKind, Specification};
use lockstep_syntax::{Case, SourceFile, spare};
use serde_json::{Map, Value};

use self::values::Evidence;
use super::Checked;
use super::construct::name;
use crate::reduction::{Candidates, runs};

pub fn reduce(case: &Case, skip: usize, offer: &mut dyn FnMut(Case) -> ControlFlow<()>) {
    let Ok(specification) = spare::parse(&case.files, &case.limits) else { return };
    let checked = super::checked(case).ok();
    let root = checked.as_ref().map(|checked| checked.root().name.as_str());
    let mut swept = specification.clone();
    root.iter().for_each(|root| sweep::sweep(&mut swept, root, case.run.get("tree")));
    // If the case still has dead items after the first reduction, it is for a reason.
    let sweeps = root.is_some() && swept == specification;
    let candidates = Candidates::new(skip, offer);
    let mut reducer = Reducer {
        case,
        specification: &specification,
        root,
        sweeps,
        used: sweep::uses(&specification),
        candidates,
    };
    let _ = (|| {
        reducer.offer(|specification, _| *specification = swept)?;
        if let Some(checked @ Checked { specification, request }) = &checked {
            let evidence = Evidence::of(case, checked);
            reducer.prune(&evidence)?;
            reducer.fold(&evidence)?;
            reducer.isolate(&evidence)?;
            reducer.tree(specification, request)?;
        }
        reducer.items()?;
        if let Some(Checked { specification, request }) = &checked {
            reducer.functions(specification, request)?;
        }
        reducer.expressions()?;
        reducer.arguments()?;
        reducer.declarations()?;
        if let Some(checked @ Checked { specification, .. }) = &checked {
            reducer.narrower_results(specification, &name(&checked.root().name), 2..=4)?;
        }
        reducer.guesses(checked.as_ref())
    })();
}

struct Reducer<'a> {
    case: &'a Case,
    specification: &'a Specification,
    /// The function that is run, if the case is accepted.
    root: Option<&'a str>,
    /// Whether a candidate loses the items that it leaves unused.
    sweeps: bool,
    /// The names that a candidate must not leave bound and unused.
    used: sweep::Uses,
    candidates: Candidates<'a>,
}

type Run = Map<String, Value>;

impl Reducer<'_> {
    /// Offers the case with `edit` applied to its specification and its `run`.
    fn offer(&mut self, edit: impl FnOnce(&mut Specification, &mut Run)) -> ControlFlow<()> {
        self.candidates.offer(|| {
            let (mut specification, mut case) = (self.specification.clone(), self.case.clone());
            edit(&mut specification, &mut case.run);
            if let Some(root) = self.root {
                sweep::drop_stranded_clauses(&mut specification, &self.used);
                // Among other items, the function that is run by default may be another.
                case.run.entry("function").or_insert_with(|| root.into());
                if let Some(root) = case.run["function"].as_str().filter(|_| self.sweeps) {
                    sweep::sweep(&mut specification, root, case.run.get("tree"));
                }
            }
            case.files = vec![SourceFile::new(&case.files[0].name, spare::print(&specification))];
            case
        })
    }

    /// Leaves out runs of items, long ones first, and last ones first as they depend on the others.
    fn items(&mut self) -> ControlFlow<()> {
        runs(self.specification.items.len())
            .try_for_each(|run| self.offer(|specification, _| drop(specification.items.drain(run))))
    }

    /// Leaves out one member of each list in a declaration, or one option.
    fn declarations(&mut self) -> ControlFlow<()> {
        for (index, item) in self.specification.items.iter().enumerate() {
            for choice in (0..).take_while(|&choice| leave_out(&mut item.kind.clone(), choice)) {
                self.offer(|specification, _| {
                    _ = leave_out(&mut specification.items[index].kind, choice)
                })?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// Makes the omission of this number, if the item has so many to make.
fn leave_out(item: &mut ItemKind, mut choice: usize) -> bool {
    fn from<T>(list: &mut Vec<T>, least: usize, choice: &mut usize) -> bool {
        let count = if list.len() > least { list.len() } else { 0 };
        if *choice < count {
            list.remove(*choice);
            return true;
        }
        *choice -= count;
        false
    }
    let signature = match item {
        ItemKind::Domain(declaration) => {
            return from(&mut declaration.names, 1, &mut choice)
                || from(&mut declaration.ordering, 0, &mut choice)
                || match &mut declaration.definition {
                    DomainDefinition::Enumeration(values) => from(values, 1, &mut choice),
                    DomainDefinition::Union(parts) | DomainDefinition::Product(parts) => {
                        from(parts, 2, &mut choice)
                    }
                    _ => false,
                };
        }
        ItemKind::Equation(_) => return false,
        ItemKind::Auxiliary(function) => &mut function.signature,
        ItemKind::Semantic(function) => {
            if function.collect.is_some() {
                let Some(later) = choice.checked_sub(1) else {
                    return function.collect.take().is_some();
                };
                choice = later;
            }
            &mut function.signature
        }
    };
    let strict = signature.parameters.iter_mut().filter(|parameter| parameter.strict).nth(choice);
    strict.map(|parameter| parameter.strict = false).is_some()
}
