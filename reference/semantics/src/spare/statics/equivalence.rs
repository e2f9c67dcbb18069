//! Type equivalence, lifting, and the structure of a type (§3.8.1).

use lockstep_syntax::spare::domains::{DomainId, Need, Structure};
use lockstep_syntax::{Span, Stop, deeper};

use super::Checker;
use crate::{Premise, Rule, notes, rules};

rules! { Static:
    SAME_NAME "spare/same-name" "§3.8.1, rule 17.1": "" => "D ↔ D";
    TWO_NAMES "spare/equivalent-names" "§3.8.1, rule 17.2": "the structure of D ↔ the structure of D'" => "D ↔ D'";
    NAME_STRUCTURE "spare/name-and-structure" "§3.8.1, rule 17.3": "the structure of D ↔ σ" => "D ↔ σ";
    STRUCTURE_NAME "spare/structure-and-name" "§3.8.1, rule 17.4": "D ↔ σ" => "σ ↔ D";
    CONSTANT_FUNCTION "spare/constant-function" "§3.8.1, rule 17.5": "D ↔ D'" => "D ↔ function --> D'";
    ANY_LEFT "spare/any-type-left" "§3.8.1, rule 17.6": "τ is not Γ" => "Γ ↔ τ";
    ANY_RIGHT "spare/any-type-right" "§3.8.1, rule 17.7": "τ is not Γ" => "τ ↔ Γ";
    FUNCTIONS "spare/equivalent-functions" "§3.8.1, rule 17.8":
        "σ and σ' are functions of the same domains, name for name" => "σ ↔ σ'";
    CACHE_STORE "spare/cache-and-store" "§3.8.1, rule 17.9": "" => "cache K --> V ↔ store K --> V",
        unreachable "no declaration or expression has a cache domain";
    STORE_CACHE "spare/store-and-cache" "§3.8.1, rule 17.10": "" => "store K --> V ↔ cache K --> V",
        unreachable "no declaration or expression has a cache domain";
    LIFTS_EQUIVALENT "spare/lifts-equivalent" "§3.8.1, rule 18.1": "τ ↔ τ'" => "τ lifts τ'";
    LIFTS_NAMES "spare/lifts-names" "§3.8.1, rule 18.2": "the structure of D lifts D'" => "D lifts D'";
    LIFTS_STRUCTURE "spare/name-lifts-structure" "§3.8.1, rule 18.3": "the structure of D lifts σ" => "D lifts σ";
    LIFTS_NAME "spare/structure-lifts-name" "§3.8.1, rule 18.4": "σ is built on D" => "σ lifts D";
    LIFTS_LIFTED "spare/lifted-lifts" "§3.8.1, rule 18.5": "D lifts τ" => "lifted D lifts τ";
    LIFTS_TOPPED "spare/topped-lifts" "§3.8.1, rule 18.6": "D lifts τ" => "topped D lifts τ";
    OWN_STRUCTURE "spare/structure-of-structure" "§3.8.1, rule 19.1": "" => "σ has structure σ";
    NAMED_STRUCTURE "spare/structure-of-name" "§3.8.1, rule 19.2": "D is declared as σ" => "D has structure σ";
}

notes! { Erratum:
    BARE_PRIMITIVE "spare/erratum-bare-primitive" "§3.8.1, rule 17.2":
        "a bare primitive is equivalent to any name declared as it";
    COLLECTED_POWERSET "spare/erratum-collected-powerset" "§3.8.1, rule 17.2":
        "the powerset of a collect option is equivalent to any powerset of the same domain";
    ARITY_ONE "spare/erratum-function-of-arity-one" "§3.8.1, J19": "a function of no parameters is its range";
    LIFTING_NAMES "spare/erratum-lifting-keeps-names" "§3.8.1, rules 18.2 and 18.4":
        "a lifted or topped domain lifts the very name that it is built on";
    UNION_OPERAND "spare/erratum-union-operand" "§3.8.4 with §4.2":
        "a standard operator accepts a union with a component that it fits";
}

impl Checker<'_> {
    /// A bare primitive has a name only to be written by. The report types literals by its structure.
    fn is_name(&self, ty: DomainId) -> bool {
        !ty.is_bare() && self.checked.domains[ty].name.is_some()
    }

    /// J19.
    pub(super) fn structure(&mut self, ty: DomainId, span: Span) -> Structure {
        self.recorder.apply(if self.is_name(ty) { &NAMED_STRUCTURE } else { &OWN_STRUCTURE }, span);
        self.checked.domains.structure(ty).clone()
    }

    pub(super) fn anonymous(&mut self, structure: Structure) -> DomainId {
        let domains = &mut self.checked.domains;
        *self
            .anonymous
            .entry(structure)
            .or_insert_with_key(|structure| domains.add(None, structure.clone()))
    }

    pub(super) fn function_type(
        &mut self,
        parameters: &[DomainId],
        result: DomainId,
        span: Span,
    ) -> DomainId {
        if parameters.is_empty() {
            self.recorder.apply(&ARITY_ONE, span);
            self.recorder.apply(&CONSTANT_FUNCTION, span);
            return result;
        }
        self.anonymous(Structure::Function { parameters: parameters.to_vec(), result })
    }

    /// J17.
    pub(super) fn equivalent(&mut self, left: DomainId, right: DomainId, span: Span) -> bool {
        let names = (self.is_name(left), self.is_name(right));
        if left == right && names.0 {
            self.recorder.apply(&SAME_NAME, span);
            return true;
        }
        let domains = &self.checked.domains;
        let structural = match domains.structure(left) {
            _ if domains.structure(left) != domains.structure(right) => return false,
            Structure::Function { .. } => &FUNCTIONS,
            _ if names == (true, true) => return false,
            Structure::Primitive(_) => &BARE_PRIMITIVE,
            _ => &COLLECTED_POWERSET,
        };
        self.recorder.apply(structural, span);
        match names {
            (true, true) => self.recorder.apply(&TWO_NAMES, span),
            (true, false) => self.recorder.apply(&NAME_STRUCTURE, span),
            (false, true) => self.recorder.apply(&STRUCTURE_NAME, span),
            (false, false) => {}
        }
        true
    }

    /// Equivalence, except that any node is not yet a node of one nonterminal.
    pub(super) fn fits(&mut self, expected: DomainId, found: DomainId, span: Span) -> bool {
        (found != DomainId::SYNTACTIC || expected == found)
            && self.equivalent(expected, found, span)
    }

    /// The premise `expected ↔ found ⇒ τ`.
    pub(super) fn conform(
        &mut self,
        premise: Premise,
        expected: Option<DomainId>,
        found: DomainId,
        span: Span,
    ) -> Result<DomainId, Stop> {
        let Some(expected) = expected else {
            self.recorder.apply(&ANY_LEFT, span);
            return Ok(found);
        };
        if self.fits(expected, found, span) {
            return Ok(expected);
        }
        let (wanted, actual) = (self.show(expected), self.show(found));
        let castable =
            self.lifts(expected, found, span) || self.tags_for(expected, found, span).len() == 1;
        let advice =
            if castable { format!("; cast it, as in `{wanted} (...)`") } else { String::new() };
        Err(premise.rejects(span, format!("expected {wanted}, found {actual}{advice}")))
    }

    /// `found ↔ expected ⇒ τ`, which is how the rules for variables put it.
    pub(super) fn conform_variable(
        &mut self,
        premise: Premise,
        found: DomainId,
        expected: Option<DomainId>,
        span: Span,
    ) -> Result<DomainId, Stop> {
        if expected.is_some() {
            return self.conform(premise, expected, found, span);
        }
        self.recorder.apply(&ANY_RIGHT, span);
        Ok(found)
    }

    /// `left ↔ right ⇒ τ` for two operands. A name wins over a structure.
    pub(super) fn unify(
        &mut self,
        premise: Premise,
        left: DomainId,
        right: DomainId,
        span: Span,
    ) -> Result<DomainId, Stop> {
        if !self.equivalent(left, right, span) {
            let (left, right) = (self.show(left), self.show(right));
            return Err(
                premise.rejects(span, format!("expected one type, found {left} and {right}"))
            );
        }
        let right_wins =
            right == DomainId::SYNTACTIC || (left != DomainId::SYNTACTIC && !self.is_name(left));
        Ok(if right_wins { right } else { left })
    }

    /// J18: whether `outer` is `inner` under any number of `lifted` and `topped`.
    pub(super) fn lifts(&mut self, outer: DomainId, inner: DomainId, span: Span) -> bool {
        if self.fits(outer, inner, span) {
            self.recorder.apply(&LIFTS_EQUIVALENT, span);
            return true;
        }
        let (rule, base) = match *self.checked.domains.structure(outer) {
            Structure::Lifted(base) => (&LIFTS_LIFTED, base),
            Structure::Topped(base) => (&LIFTS_TOPPED, base),
            _ => return false,
        };
        if !deeper(|| self.lifts(base, inner, span)) {
            return false;
        }
        let steps: &[&Rule] = match self.is_name(inner) {
            true => &[rule, &LIFTING_NAMES, &LIFTS_NAME, &LIFTS_NAMES],
            false => &[rule, &LIFTS_STRUCTURE],
        };
        steps.iter().for_each(|step| self.recorder.apply(step, span));
        true
    }

    /// The components of `union` that a value of `ty` may be injected as: `ty` itself if it is one.
    pub(super) fn tags_for(&mut self, union: DomainId, ty: DomainId, span: Span) -> Vec<DomainId> {
        let Structure::Union(mut tags) = self.checked.domains.structure(union).clone() else {
            return vec![];
        };
        if tags.contains(&ty) {
            return vec![ty];
        }
        tags.sort();
        tags.dedup();
        tags.retain(|&tag| self.fits(tag, ty, span));
        tags
    }

    /// The domains that meet a standard operator's `need` in an operand of type `ty`. There is one
    /// at least.
    pub(super) fn operand(
        &mut self,
        premise: Premise,
        ty: DomainId,
        need: Need,
        span: Span,
    ) -> Result<Vec<DomainId>, Stop> {
        let offered = self.checked.domains.offers(ty, need);
        if offered.is_empty() {
            let wanted = match need {
                Need::Integer => "an integer".to_owned(),
                Need::Boolean => "a Boolean".to_owned(),
                Need::List => "a list".to_owned(),
                Need::Product => "a product".to_owned(),
                Need::Powerset => "a set".to_owned(),
                Need::Tag(tag) => format!("a union that holds {}", self.show(tag)),
            };
            return Err(
                premise.rejects(span, format!("expected {wanted}, found {}", self.show(ty)))
            );
        }
        self.structure(ty, span);
        let direct =
            offered == [ty] || (need == Need::Integer && self.lifts(ty, DomainId::INTEGER, span));
        if !direct {
            self.recorder.apply(&UNION_OPERAND, span);
        }
        Ok(offered)
    }

    /// The same, for an operator whose type depends on which domain it is.
    pub(super) fn sole_operand(
        &mut self,
        premise: Premise,
        ty: DomainId,
        need: Need,
        span: Span,
    ) -> Result<DomainId, Stop> {
        match self.operand(premise, ty, need, span)?[..] {
            [only] => Ok(only),
            ref several => {
                let (first, second, union) =
                    (self.show(several[0]), self.show(several[1]), self.show(ty));
                Err(premise.rejects(
                    span,
                    format!("both {first} and {second} of {union} fit the operator"),
                ))
            }
        }
    }

    /// The domain of the elements of a list or a set.
    pub(super) fn element(
        &mut self,
        premise: Premise,
        ty: DomainId,
        need: Need,
        span: Span,
    ) -> Result<DomainId, Stop> {
        let container = self.sole_operand(premise, ty, need, span)?;
        Ok(self.checked.domains.structure(container).parts()[0])
    }

    /// Component `number` of a product, from 1.
    pub(super) fn component(
        &mut self,
        premise: Premise,
        ty: DomainId,
        number: usize,
        span: Span,
    ) -> Result<DomainId, Stop> {
        let Structure::Product(components) = self.structure(ty, span) else {
            return Err(
                premise.rejects(span, format!("expected a product, found {}", self.show(ty)))
            );
        };
        number.checked_sub(1).and_then(|index| components.get(index).copied()).ok_or_else(|| {
            let (product, count) = (self.show(ty), components.len());
            premise.rejects(span, format!("{product} has components 1 to {count}, and no {number}"))
        })
    }
}
