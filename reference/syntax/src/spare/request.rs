//! What a run is asked: which function to interpret, on which tree, with which arguments (§4).

use serde::Deserialize;
use serde_json::Value;

use super::argument::{Argument, Reader};
use super::checked::{FunctionId, Specification};
use super::domains::{DomainId, Structure};
use super::subject::Subject;
use crate::{Case, Limit, Stop};

/// The keys of `run`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// The tree's text, in S-expressions or JSON, or the JSON itself.
    pub tree: Option<Value>,
    /// Unless one is named, the first semantic function of the last file that declares any.
    pub function: Option<String>,
    /// A list of values, or its JSON text.
    pub args: Option<Value>,
}

#[derive(Clone, Debug)]
pub struct Request {
    pub function: FunctionId,
    pub subject: Subject,
    /// Each with the domain of its parameter.
    pub arguments: Vec<(Argument, DomainId)>,
}

impl Request {
    pub fn read(case: &Case, specification: &Specification) -> Result<Request, Stop> {
        let options: Options = case.options()?;
        let function = function(options.function.as_deref(), specification)?;
        let declared = &specification.functions[function.0];

        let text = match options.tree {
            Some(Value::String(text)) => text,
            Some(json) => json.to_string(),
            None => {
                return Err(Stop::bad_request("a run needs a tree to analyse: give --tree FILE"));
            }
        };
        case.limits.check(Limit::SourceBytes, text.len())?;
        let subject = Subject::read(&text, specification, declared.nonterminal)
            .map_err(|problem| Stop::bad_request(format!("in the tree: {problem}")))?;

        let written = match options.args {
            None => Ok(Vec::new()),
            Some(Value::String(text)) => serde_json::from_str(&text),
            Some(json) => serde_json::from_value(json),
        };
        let written: Vec<Value> = written
            .map_err(|error| Stop::bad_request(format!("`args` must be a JSON list: {error}")))?;
        let parameters = parameters(specification, declared.ty, written.len());
        if written.len() > parameters.len() {
            let (name, most, given) = (&declared.name, parameters.len(), written.len());
            return Err(Stop::bad_request(format!("{given} arguments, but `{name}` takes {most}")));
        }
        let reader = Reader::new(&specification.domains, &subject);
        let read = |((json, domain), place): ((&Value, DomainId), usize)| match reader
            .read(json, domain)
        {
            Ok(argument) => Ok((argument, domain)),
            Err(problem) => Err(Stop::bad_request(format!("argument {place}: {problem}"))),
        };
        let arguments =
            written.iter().zip(parameters).zip(1..).map(read).collect::<Result<_, _>>()?;
        Ok(Request { function, subject, arguments })
    }

    /// The domain of the run's value. `None` if the arguments stop part of the way through a
    /// function's parameters, so that the value is a function.
    pub fn result_domain(&self, specification: &Specification) -> Option<DomainId> {
        let (mut ty, mut left) =
            (specification.functions[self.function.0].ty, self.arguments.len());
        while left > 0
            && let Structure::Function { parameters, result } = specification.domains.structure(ty)
        {
            (ty, left) = (*result, left.checked_sub(parameters.len())?);
        }
        Some(ty)
    }
}

fn function(name: Option<&str>, specification: &Specification) -> Result<FunctionId, Stop> {
    let names = || specification.functions.iter().map(|function| function.name.as_str());
    let last_file = specification.functions.last().map(|function| function.span.file);
    let found = specification.functions.iter().position(|function| match name {
        Some(name) => function.name == name,
        None => Some(function.span.file) == last_file,
    });
    found.map(FunctionId).ok_or_else(|| match name {
        Some(name) => {
            let known = names().collect::<Vec<_>>().join(", ");
            Stop::bad_request(format!("no semantic function is named `{name}`; there are: {known}"))
        }
        None => Stop::bad_request("the specification has no semantic function to run"),
    })
}

/// The parameters of a function, and of the functions that it gives, until there are `enough`.
fn parameters(specification: &Specification, mut ty: DomainId, enough: usize) -> Vec<DomainId> {
    let mut all = Vec::new();
    while all.len() < enough
        && let Structure::Function { parameters, result } = specification.domains.structure(ty)
    {
        all.extend(parameters);
        ty = *result;
    }
    all
}
