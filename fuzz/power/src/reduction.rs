//! Minimizes a case that shows a fault, and measures how that went.

use std::time::Duration;

use lockstep_harness::Error;
use lockstep_harness::minimize::{Divergence, minimize};
use lockstep_harness::trial::Pair;
use lockstep_syntax::Case;

use crate::catalogue::{Catalogue, Description};
use crate::search::Subject;

pub struct Reduction {
    pub small: Divergence,
    pub processor_time: Duration,
}

/// Minimizes a case against an engine with these misreadings. `None` if that gets the case right.
pub fn reduce(
    catalogue: Catalogue,
    misreadings: &[Description],
    case: &Case,
) -> Result<Option<Reduction>, Error> {
    let pair = &mut Pair::against(catalogue.engine(misreadings));
    let Some(found) = Divergence::of(case.clone(), pair.compare(case)?) else { return Ok(None) };
    let start = processor_time()?;
    let small = minimize(pair, found)?;
    Ok(Some(Reduction { small, processor_time: processor_time()? - start }))
}

/// `fault`, and each other misreading that the case shows neither alone nor beside those before it.
fn with_bystanders(
    catalogue: Catalogue,
    fault: Description,
    case: &Case,
) -> Result<Vec<Description>, Error> {
    let (mut subject, mut carried) = (Subject::new(case.clone()), vec![fault]);
    let answer = |carried: &[Description]| catalogue.engine(carried).reply_if_touched(case);
    let alone = answer(&carried);
    for other in catalogue.misreadings() {
        carried.push(other);
        if subject.shows(catalogue, &[other])?.is_some() || answer(&carried) != alone {
            carried.pop();
        }
    }
    Ok(carried)
}

/// What the minimizer ends with if it loses `fault`, when the engine has its bystanders too.
pub fn slip(
    catalogue: Catalogue,
    fault: Description,
    case: &Case,
) -> Result<Option<Divergence>, Error> {
    let carried = with_bystanders(catalogue, fault, case)?;
    let Some(Reduction { small, .. }) = reduce(catalogue, &carried, case)? else {
        return Ok(None);
    };
    Ok(Subject::new(small.case.clone()).shows(catalogue, &[fault])?.is_none().then_some(small))
}

/// How long this thread has run, which other work on the machine does not change.
fn processor_time() -> Result<Duration, Error> {
    let path = std::path::Path::new("/proc/thread-self/schedstat");
    let text = std::fs::read_to_string(path).map_err(|error| Error::in_file(path, error))?;
    let nanoseconds = text.split(' ').next().and_then(|field| field.parse().ok());
    nanoseconds.map(Duration::from_nanos).ok_or_else(|| Error::in_file(path, "expected a count"))
}
