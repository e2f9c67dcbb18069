//! Runs a campaign's triage on engines with two faults, and sees what became of each fault.

use lockstep_harness::triage::{Filing, Finding, Known, Origin, Signature, Triage};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Error, store};

use crate::catalogue::{Catalogue, Description};
use crate::search::Subject;

/// What became of one fault in a campaign.
#[derive(Clone, Copy, Debug)]
pub struct Fate {
    pub fault: Description,
    /// The disagreements that this fault causes, and the engine's other fault does not.
    pub cases: usize,
    /// The findings whose minimized case shows it.
    pub findings: usize,
}

/// Runs the first cases of a seed against an engine with these faults, which poses as an outside tool
/// and so gets the smaller allowance for minimizing.
pub fn campaign(
    catalogue: Catalogue,
    faults: &[Description],
    subjects: &mut [Subject],
) -> Result<Vec<Fate>, Error> {
    let folder = tempfile::tempdir().map_err(|error| Error::new(error.to_string()))?;
    let filing =
        Filing { out: folder.path().to_owned(), known: Known::default(), max_findings: usize::MAX };
    let mut triage =
        Triage::new(&filing, Pair::against(catalogue.engine(faults).posing_as_a_tool()));
    let mut fates: Vec<_> =
        faults.iter().map(|&fault| Fate { fault, cases: 0, findings: 0 }).collect();
    let mut findings: Vec<Finding> = Vec::new();
    for (subject, index) in subjects.iter_mut().zip(0..) {
        let Some(shown) = subject.shows(catalogue, faults)? else { continue };
        let mut trial = triage.pair.compare_with(&subject.case, shown.reference)?;
        let Some(found) = triage.divergence(&subject.case, &mut trial)? else { continue };
        if let [cause] =
            &mut causes(catalogue, &mut fates, &mut Subject::new(found.case.clone()))?[..]
        {
            cause.cases += 1;
        }
        triage.take(Origin { name: index.to_string(), index }, found, &mut findings)?;
    }
    for finding in findings {
        let minimized = &mut Subject::new(store::load_case(&finding.case)?);
        causes(catalogue, &mut fates, minimized)?.into_iter().for_each(|cause| cause.findings += 1);
    }
    Ok(fates)
}

fn causes<'f>(
    catalogue: Catalogue,
    fates: &'f mut [Fate],
    subject: &mut Subject,
) -> Result<Vec<&'f mut Fate>, Error> {
    let mut causes = Vec::new();
    for fate in fates {
        if subject.shows(catalogue, &[fate.fault])?.is_some() {
            causes.push(fate);
        }
    }
    Ok(causes)
}

/// How many findings minimized cases with these signatures would be.
pub fn count_groups(signatures: &[Signature]) -> usize {
    let is_new =
        |&place: &usize| !signatures[..place].iter().any(|it| it.same_fault(&signatures[place]));
    (0..signatures.len()).filter(is_new).count()
}
