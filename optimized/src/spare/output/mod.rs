//! The result of a run: the value and the cache, which stay in the heap until they are written.

mod shape;
mod size;
mod text;

use std::io::{self, Write};

use lockstep_syntax::spare::checked::Specification;
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::spare::subject::{NodeId, Subject};
use lockstep_syntax::{Limit, Limits, Stop};
use serde_json::{Map, Value as Json};

use super::machine::Machine;
use super::values::{Heap, Typed, Value};
use crate::PassCounts;
use shape::Shapes;
use size::Scales;
use text::Writer;

/// Text is passed on when this much has gathered.
const CHUNK_BYTES: usize = 128 << 10;
/// Enough native stack to read the JSON of one level of a domain.
const LEVEL_BYTES: usize = 8 << 10;

/// What a run has found. It is read with the specification and the tree of that run.
pub struct Findings {
    heap: Heap,
    /// By domain.
    bottoms: Vec<Option<Value>>,
    /// `None` if the run failed.
    value: Option<Typed>,
    /// Only a node with a production collects, and no two of those have one name.
    cache: Vec<(NodeId, Typed)>,
    /// No domain is deeper than this.
    depth: usize,
}

impl Findings {
    pub(super) fn of(
        machine: Machine,
        request: &Request,
        value: Option<Value>,
        limits: &Limits,
    ) -> Result<Findings, Stop> {
        let Machine { specification, subject, values, cache, .. } = machine;
        // Where the arguments stop among a function's parameters, any function domain will do.
        let declared = specification.functions[request.function.0].ty;
        let value =
            value.map(|value| value.of(request.result_domain(specification).unwrap_or(declared)));
        let cache = (0..).map(NodeId).zip(cache).filter_map(|(node, entry)| {
            Some((node, entry?.of(specification.collected[&subject.node(node).nonterminal])))
        });
        let mut findings = Findings {
            bottoms: specification.domains.ids().map(|domain| values.least(domain)).collect(),
            heap: values.heap,
            value,
            cache: cache.collect(),
            depth: limits.get(Limit::Nesting).min(specification.domains.ids().len() as u64)
                as usize,
        };
        let (shapes, cache) = findings.shapes(specification, subject);
        Scales::new(shapes, limits).total(value.into_iter().chain(cache.iter().map(|it| it.1)))?;
        Ok(findings)
    }

    fn shapes<'a>(
        &'a mut self,
        specification: &'a Specification,
        subject: &'a Subject,
    ) -> (Shapes<'a>, &'a [(NodeId, Typed)]) {
        let Findings { heap, bottoms, cache, .. } = self;
        (Shapes { heap, bottoms, domains: &specification.domains, subject }, cache)
    }

    /// Writes the result as JSON, holding little more than one of its values as text at a time.
    pub fn write(
        &mut self,
        specification: &Specification,
        subject: &Subject,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let value = self.value;
        let (shapes, cache) = self.shapes(specification, subject);
        let mut writer = Writer::new(shapes);
        writer.mark("{");
        if let Some(value) = value {
            writer.mark("\"value\":").value(value).mark(",");
        }
        writer.mark("\"cache\":{");
        for (place, &(node, entry)) in cache.iter().enumerate() {
            writer.comma(place).string(&subject.node(node).name).mark(":").value(entry);
            if writer.text().len() > CHUNK_BYTES {
                out.write_all(writer.text())?;
                writer.clear();
            }
        }
        out.write_all(writer.mark("}}").text())
    }

    /// The same as a JSON value. Its parts are read from their text, so that there is one way to
    /// write them, and campaigns test it.
    pub(super) fn into_json(
        mut self,
        specification: &Specification,
        subject: &Subject,
        passes: &mut PassCounts,
    ) -> Json {
        let (value, stack) = (self.value, self.depth * LEVEL_BYTES);
        let (shapes, cache) = self.shapes(specification, subject);
        let mut writer = Writer::new(shapes);
        let mut read = |typed| {
            if writer.text().len() > CHUNK_BYTES {
                writer.clear();
            }
            let start = writer.text().len();
            let text = str::from_utf8(&writer.value(typed).text()[start..]).expect("it is text");
            let mut reader = serde_json::Deserializer::from_str(text);
            reader.disable_recursion_limit();
            reader.into_iter::<Json>().next().and_then(Result::ok).expect("the writer writes JSON")
        };
        let result = stacker::maybe_grow(stack, 2 * stack, || {
            let mut result = Map::from_iter(value.map(|value| ("value".to_owned(), read(value))));
            let named =
                |&(node, entry): &(NodeId, _)| (subject.node(node).name.clone(), read(entry));
            result.insert("cache".to_owned(), Json::Object(cache.iter().map(named).collect()));
            result
        });
        self.heap.tally.report(passes);
        Json::Object(result)
    }
}
