//! The cache: collecting results and arguments, and reading them back (§4.5.12, §4.5.14).

use lockstep_syntax::Stop;
use lockstep_syntax::spare::checked::{Collect, Expr};
use lockstep_syntax::spare::domains::DomainId;
use lockstep_syntax::spare::subject::NodeId;

use super::Machine;
use super::value::{Origin, Scope, Value};
use crate::derivation::{Event, Place};
use crate::{Derived, Rule, notes, rules};

rules! { Dynamic:
    CACHE "spare/cache" "§4.5.2, rule 31.38": "x ⇓ n,  the cache has v at n, or has nothing and v is ⊥" => "x'cache ⇓ v";
    FIRST_RESULT "spare/collect-first-result" "§4.5.12, rule 31.4":
        "e ⇓ v,  c takes w from v,  the cache has nothing at $" => "collect c e ⇓ v, and the cache has w at $";
    LATER_RESULT "spare/collect-later-result" "§4.5.12, rule 31.5":
        "e ⇓ v,  c takes w from v,  the cache has u at $" => "collect c e ⇓ v, and the cache has w ∇ u at $";
    TAKE_VALUE "spare/take-value" "§4.5.12, rule 33.1": "s selects w from v" => "collect s takes w from v";
    TAKE_SET "spare/take-singleton" "§4.5.12, rule 33.2": "s selects w from v" => "collect powerset of s takes {w} from v";
    SELECT_WHOLE "spare/select-whole" "§4.5.12, rule 34.1": "" => "D selects v from v";
    SELECT_COMPONENT "spare/select-component" "§4.5.12, rule 34.2": "" => "D^i selects v↓i from v";
    NO_ARGUMENT "spare/argument-not-collected" "§4.5.14, rule 33.1": "" => "an argument with no collect option leaves the cache as it is";
    FIRST_ARGUMENT "spare/collect-first-argument" "§4.5.14, rule 33.2":
        "c takes w from v,  the cache has nothing at $" => "after the argument v, the cache has w at $";
    LATER_ARGUMENT "spare/collect-later-argument" "§4.5.14, rule 33.3":
        "c takes w from v,  the cache has u at $" => "after the argument v, the cache has w ∇ u at $";
}

notes! { Erratum:
    ABSENT_ENTRY "spare/erratum-absent-cache" "§4.5.2, rule 31.38": "where nothing has been collected, the cache holds the bottom";
    BEFORE_BODY "spare/erratum-collect-before-body" "§4.5.14, rules 32.3 and 32.5": "an argument is collected before the body runs";
    OWN_NODE "spare/erratum-collect-at-own-node" "§4.5.14, rules 32.3 to 32.5":
        "an argument is collected at the node of the lambda's equation, and not at the caller's";
}

impl<'a> Machine<'a> {
    pub(super) fn cache_domain(&self, node: NodeId) -> DomainId {
        self.specification.collected[&self.subject.node(node).nonterminal]
    }

    /// What the cache holds at a node. `None` if it holds nothing and the domain has no bottom.
    pub(super) fn find_cached(&mut self, node: NodeId) -> Result<Option<Value<'a>>, Stop> {
        if let Some(value) = self.cache.get(&node) {
            return Ok(Some(value.clone()));
        }
        self.note(&ABSENT_ENTRY);
        self.find_bottom(self.cache_domain(node))
    }

    pub(super) fn cached(&mut self, node: NodeId) -> Derived<Value<'a>> {
        match self.find_cached(node)? {
            Some(value) => {
                self.tell_cache(Event::Reads, node);
                CACHE.gives(value)
            }
            None => CACHE.gives(self.bottom(&CACHE, self.cache_domain(node))?),
        }
    }

    pub(super) fn collect_result(
        &mut self,
        collect: &Collect,
        body: &'a Expr,
        scope: &Scope<'a>,
    ) -> Derived<Value<'a>> {
        let value = self.eval(body, scope)?;
        self.collect([&FIRST_RESULT, &LATER_RESULT], collect, &value, scope.current())?.gives(value)
    }

    /// J33 of §4.5.14. `scope` is the closure's.
    pub(super) fn collect_argument(
        &mut self,
        collect: Option<&Collect>,
        value: &Value<'a>,
        origin: Origin,
        scope: &Scope<'a>,
    ) -> Result<(), Stop> {
        let Some(collect) = collect else {
            self.note(&NO_ARGUMENT);
            return Ok(());
        };
        let node = scope.current();
        self.derive(|machine| {
            machine.note(&BEFORE_BODY);
            machine.note(&OWN_NODE);
            let rule = machine.collect([&FIRST_ARGUMENT, &LATER_ARGUMENT], collect, value, node)?;
            machine.tell_origin(origin);
            rule.gives(machine.cache[&node].clone())
        })
        .map(drop)
    }

    /// Updates the cache, and says by which of the two rules.
    fn collect(
        &mut self,
        [first, later]: [&'static Rule; 2],
        collect: &Collect,
        value: &Value<'a>,
        node: NodeId,
    ) -> Result<&'static Rule, Stop> {
        let taken = self.derive(|machine| machine.take(collect, value))?;
        let (rule, entry) = match self.cache.get(&node).cloned() {
            None => (first, taken),
            Some(earlier) => (later, self.join(later, collect.domain, &taken, &earlier)?),
        };
        let name = &self.subject.node(node).name;
        self.recorder
            .detail(|| format!("{name} ← {}", entry.sketch(self.specification, self.subject)));
        self.tell_cache(Event::Reads, node);
        self.tell_cache(Event::Writes, node);
        self.cache.insert(node, entry);
        Ok(rule)
    }

    fn tell_cache(&mut self, access: fn(Place) -> Event, node: NodeId) {
        self.recorder.tell(|| access(Place::State(vec![self.subject.node(node).name.clone()])));
    }

    /// J33 and J34 of §4.5.12.
    fn take(&mut self, collect: &Collect, value: &Value<'a>) -> Derived<Value<'a>> {
        let selected = self.derive(|_| match collect.component {
            None => SELECT_WHOLE.gives(value.clone()),
            Some(index) => SELECT_COMPONENT.gives(value.tuple()[index].clone()),
        })?;
        if collect.singleton {
            TAKE_SET.gives(self.set_of(vec![selected])?)
        } else {
            TAKE_VALUE.gives(selected)
        }
    }
}
