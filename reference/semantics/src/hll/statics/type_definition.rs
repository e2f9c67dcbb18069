//! Typing type definitions (§7.2.5), and references to them (§8.5).

use std::rc::Rc;

use lockstep_syntax::hll::tree::{self, Path, Suffix};
use lockstep_syntax::hll::types::{Enum, Label, Sort, Type};
use lockstep_syntax::{Limit, Stop};
use rustc_hash::FxHashMap;

use super::judgment::Checker;
use super::pool::{NamedType, TypeBody};
use super::scope::TypeId;
use super::types::Denotation;
use crate::{Derived, notes, rules};

rules! { Static:
    ENUM_DEFINITION "hll/enum-definition" "(enum definition)" ["HLL-7"]:
        "" => "enum {l1, …, ln} T  gives the type T, and each li : T @ 2";
    SORT_CONTRIBUTION_1 "hll/sort-contribution-1" "(sort contribution 1)" ["HLL-28"]:
        "the li differ" => "sort {l1, …, ln} < S  gives the sort S, and each li : S @ 2";
    SORT_CONTRIBUTION_2 "hll/sort-contribution-2" "(sort contribution 2)" ["HLL-28"]:
        "each Si is a sort" => "sort S1, …, Sn < S  gives the sort S, above each Si";
    NON_ENUM_DEFINITION "hll/non-enum-definition" "(non-enum definition)" ["HLL-7"]:
        "τ is a type" => "τ T  makes T stand for τ";
    ARRAY_TYPE_DEFINITION "hll/array-type-definition" "(array-type definition)" ["HLL-7"]:
        "τ^(e1, …, en) T s  makes T stand for τ'" => "τ T s [e1, …, en]  does too";
    FUNCTION_TYPE_DEFINITION "hll/function-type-definition" "(function-type definition)" ["HLL-7"]:
        "(τ1 * … * τn -> τ) T s  makes T stand for τ'" => "τ T s (τ1, …, τn)  does too";
    TYPE_DEFINITIONS "hll/type-definitions" "(type definitions)" ["HLL-7"]:
        "two groups of type definitions are well typed,  they give different names"
        => "together they are well typed";
    NAMED_TYPE_REFERENCE "hll/named-type-reference" "Restriction 5" ["HLL-11"]:
        "T is defined,  its definition does not lead back to T" => "T is a type";
}

notes! { Erratum:
    CARDINAL "hll/erratum-cardinal" "Definition 7":
        "a value that two subsorts share is counted once, and an empty range has no values";
}

#[derive(Default)]
pub struct NamedTypes {
    /// `None` while the definition is being checked.
    meanings: FxHashMap<TypeId, Option<Denotation>>,
    /// How many definitions are being checked.
    open: u64,
    /// The parts of all named types, written out. Names can double this at each definition.
    parts: usize,
}

impl<'p> Checker<'p> {
    pub fn type_definitions(&mut self) -> Result<(), Stop> {
        for index in 0..self.pool.types.len() {
            self.named_type(TypeId(index))?;
        }
        if let [_, second, ..] = &self.pool.types[..] {
            self.recorder.apply(&TYPE_DEFINITIONS, second.span);
        }
        Ok(())
    }

    pub fn type_reference(&mut self, path: &Path) -> Derived<Denotation> {
        let refuse = |words, cause| {
            NAMED_TYPE_REFERENCE
                .premise(words)
                .rejects(path.span(), format!("the type `{path}` {cause}"))
        };
        let id = self.pool.scopes.named_type(self.scope, path);
        let meaning =
            self.named_type(id.ok_or_else(|| refuse("T is defined", "is not defined"))?)?;
        NAMED_TYPE_REFERENCE
            .gives(meaning.ok_or_else(|| refuse("lead back", "is defined in terms of itself"))?)
    }

    /// The type that a path names.
    pub fn type_named(&mut self, path: &Path) -> Result<Type, Stop> {
        Ok(self.holds(path.span(), |checker| checker.type_reference(path))?.ty)
    }

    /// The enumeration or the sort that introduces a value.
    pub fn label_type(&self, label: Label) -> Type {
        let meaning = &self.named_types.meanings[&self.pool.labels[label.0 as usize].owner];
        meaning.as_ref().expect("types are checked before expressions").ty.clone()
    }

    /// Checks a definition when it is first needed. `None` if that is from within itself.
    fn named_type(&mut self, id: TypeId) -> Result<Option<Denotation>, Stop> {
        if let Some(meaning) = self.named_types.meanings.get(&id) {
            return Ok(meaning.clone());
        }
        let named = &self.pool.types[id.0];
        self.named_types.meanings.insert(id, None);
        self.named_types.open += 1;
        self.limits.check(Limit::Recursion, self.named_types.open)?;
        let user = std::mem::replace(&mut self.scope, named.scope);
        let meaning = self.holds(named.span, |checker| checker.type_definition(named))?;
        self.scope = user;
        self.named_types.open -= 1;
        self.measure(&meaning.ty).map_err(|stop| stop.at(named.span))?;
        self.named_types.meanings.insert(id, Some(meaning.clone()));
        Ok(Some(meaning))
    }

    fn type_definition(&mut self, named: &'p NamedType) -> Derived<Denotation> {
        match &named.body {
            TypeBody::Alias(ty, suffixes) => self.alias(ty, suffixes),
            TypeBody::Enum(values) => {
                let enumeration = Enum { name: named.name.clone(), values: values.clone() };
                ENUM_DEFINITION.gives(Type::Enum(Rc::new(enumeration)).into())
            }
            TypeBody::Sort { values, subsorts } => self.sort(named, values, subsorts),
        }
    }

    /// The first suffix is the outermost mapping.
    fn alias(&mut self, base: &'p tree::Type, suffixes: &'p [Suffix]) -> Derived<Denotation> {
        let [outer, inner @ ..] = suffixes else {
            return NON_ENUM_DEFINITION.gives(self.denotation(base)?);
        };
        let element = self.holds(base.span, |checker| checker.alias(base, inner))?.ty;
        let rule = match outer {
            Suffix::Dimensions(_) => &ARRAY_TYPE_DEFINITION,
            Suffix::Parameters(_) => &FUNCTION_TYPE_DEFINITION,
        };
        rule.gives(self.suffix(outer)?.of(element).into())
    }

    fn sort(&mut self, named: &NamedType, own: &[Label], paths: &[&Path]) -> Derived<Denotation> {
        let subsorts = paths.iter().map(|path| match self.type_named(path)? {
            Type::Sort(sort) => Ok(sort),
            ty => {
                let message = format!("expected a sort below `{}`, found `{ty}`", named.name);
                Err(SORT_CONTRIBUTION_2.premise("is a sort").rejects(path.span(), message))
            }
        });
        let mut subsorts = subsorts.collect::<Result<Vec<_>, _>>()?;
        subsorts.sort_by(|a, b| a.names.cmp(&b.names));
        subsorts.dedup();
        self.count_parts(subsorts.iter().map(|sort| sort.values.len()).sum())?;
        let below = self.sorts.enter(&named.name, &subsorts);
        self.count_parts(below)?;

        let inherited = subsorts.iter().flat_map(|sort| &sort.values);
        let mut values: Vec<_> = own.iter().chain(inherited).copied().collect();
        values.sort();
        if values.windows(2).any(|pair| pair[0] == pair[1]) {
            self.recorder.apply(&CARDINAL, named.span);
            values.dedup();
        }
        if !own.is_empty() && !paths.is_empty() {
            self.recorder.apply(&SORT_CONTRIBUTION_1, named.span);
        }
        let rule = if paths.is_empty() { &SORT_CONTRIBUTION_1 } else { &SORT_CONTRIBUTION_2 };
        rule.gives(Type::Sort(Rc::new(Sort { names: [named.name.clone()].into(), values })).into())
    }

    /// Keeps a named type, written out, within the limits that hold for types in the source.
    fn measure(&mut self, ty: &Type) -> Result<(), Stop> {
        let mut pending = vec![(ty, 1_u64)];
        while let Some((ty, depth)) = pending.pop() {
            self.limits.check(Limit::Nesting, depth)?;
            self.count_parts(1)?;
            let components = ty.fields().into_iter().chain(ty.mapping().map(|m| &m.element));
            pending.extend(components.map(|component| (component, depth + 1)));
        }
        Ok(())
    }

    fn count_parts(&mut self, more: usize) -> Result<(), Stop> {
        self.named_types.parts += more;
        self.limits.check(Limit::Scalars, self.named_types.parts)
    }
}
