//! A case that is being edited.

use std::cell::OnceCell;
use std::rc::Rc;

use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::parser::parse;
use lockstep_syntax::hvhdl::printer::print;
use lockstep_syntax::hvhdl::tree::{Block, ConcurrentKind, File, Header, Unit, UnitKind};
use lockstep_syntax::{Case, SourceFile};
use rustc_hash::FxHashSet;

use super::rows;
use crate::hvhdl::walk::{Node, walk};
use crate::hvhdl::{Hvhdl, run_of};
use crate::reduction::evaluations::Evaluations;

/// Watching a run slows it, so each cycle gets no more fuel than this.
const FUEL: u64 = 200_000;

#[derive(Clone)]
pub struct Draft<'c> {
    original: &'c Case,
    /// Those of all the files, which become one.
    pub units: Vec<Unit>,
    pub options: Options,
    /// The entity that is run, if it is clear which.
    pub top: Option<String>,
    /// All copies of a draft share them.
    evaluations: Rc<OnceCell<Rc<Evaluations>>>,
}

impl<'c> Draft<'c> {
    pub fn of(case: &'c Case) -> Option<Self> {
        let mut units = Vec::new();
        for (number, file) in case.files.iter().enumerate() {
            units.extend(parse(number, &file.text, &case.limits).ok()?.units);
        }
        let options: Options = case.options().ok()?;
        let named = options.top.as_ref().map(|top| top.to_lowercase());
        let mut draft =
            Draft { original: case, units, options, top: None, evaluations: Rc::default() };
        draft.top = named.or_else(|| draft.only_root());
        Some(draft)
    }

    /// Those of the case as it was before any edit.
    pub fn evaluations(&self) -> Rc<Evaluations> {
        Rc::clone(
            self.evaluations.get_or_init(|| Evaluations::of(&Hvhdl, self.original, FUEL).into()),
        )
    }

    /// The one entity that nothing instantiates.
    fn only_root(&mut self) -> Option<String> {
        let instantiated = self.instantiated();
        let mut roots =
            self.headers().map(|it| it.name.key()).filter(|it| !instantiated.contains(it));
        roots.next().filter(|_| roots.next().is_none())
    }

    pub fn instantiated(&mut self) -> FxHashSet<String> {
        let mut entities = FxHashSet::default();
        walk(&mut self.units, |node| {
            if let Node::Concurrent(statement) = node
                && let ConcurrentKind::Instance(instance) = &statement.kind
            {
                entities.insert(instance.unit.name().last.key());
            }
        });
        entities
    }

    pub fn headers(&mut self) -> impl Iterator<Item = &mut Header> {
        self.units.iter_mut().filter_map(|unit| match &mut unit.kind {
            UnitKind::Entity(entity) => Some(&mut entity.header),
            _ => None,
        })
    }

    pub fn header(&mut self, entity: &str) -> Option<&mut Header> {
        self.headers().find(|header| header.name.key() == entity)
    }

    /// That of the entity's last architecture.
    pub fn block(&mut self, entity: &str) -> Option<&mut Block> {
        self.units.iter_mut().rev().find_map(|unit| match &mut unit.kind {
            UnitKind::Architecture(it) if it.entity.key() == entity => Some(&mut it.block),
            _ => None,
        })
    }

    /// The case as it stands, with the rows as they are.
    pub fn printed(&self) -> Case {
        let name = self.original.files.last().map_or("case.vhd", |file| &file.name);
        let files = vec![SourceFile::new(name, print(&File { units: self.units.clone() }))];
        Case { files, run: run_of(&self.options), ..self.original.clone() }
    }

    pub fn into_case(mut self) -> Case {
        if let Some(top) = self.top.clone() {
            let generics = self.header(&top).into_iter().flat_map(|header| &header.generics);
            let generics: Vec<_> = generics.flat_map(|it| &it.names).map(|it| it.key()).collect();
            self.options.generics.retain(|name, _| generics.contains(&name.to_lowercase()));
            self.options.top = (self.only_root().as_ref() != Some(&top)).then_some(top);
        }
        let case = self.printed();
        rows::fit(&case, &mut self.options);
        Case { run: run_of(&self.options), ..case }
    }
}
