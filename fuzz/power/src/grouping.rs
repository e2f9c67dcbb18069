//! Runs a campaign's triage on engines with two faults, and sees what became of each fault.

use lockstep_harness::compare::Standard;
use lockstep_harness::triage::{Filing, Finding, Known, Origin, Signature, Triage};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Error, store};
use lockstep_syntax::Case;

use crate::catalogue::{Catalogue, Description};
use crate::search::{Subject, Subjects};

/// What became of one fault in a campaign.
#[derive(Clone, Debug)]
pub struct Fate {
    pub fault: Description,
    /// The disagreements that this fault causes, and the engine's other fault does not.
    pub cases: usize,
    /// How many of those an open point excused, so that they were no disagreement after all.
    pub excused: usize,
    /// The findings whose minimized case shows it.
    pub findings: Vec<(Signature, Case)>,
}

/// How a campaign is run.
#[derive(Clone, Copy)]
pub struct Terms {
    /// An outside tool has an allowance for minimizing, and is excused by open points.
    pub standard: Standard,
    /// It has at least this many cases. Then it goes on until each fault has caused a disagreement.
    pub least: u64,
    pub most: u64,
}

/// Runs the first cases of a seed against an engine with these faults.
pub fn campaign(
    subjects: &mut Subjects,
    faults: &[Description],
    terms: Terms,
) -> Result<Vec<Fate>, Error> {
    let catalogue = subjects.catalogue;
    let folder = tempfile::tempdir().map_err(|error| Error::new(error.to_string()))?;
    let filing = Filing {
        out: folder.path().to_owned(),
        known: Known::default(),
        max_findings: usize::MAX,
        minimizes_all: false,
    };
    let engine = catalogue.engine(faults).held_to(terms.standard);
    let mut triage = Triage::new(&filing, Pair::against(engine));
    let mut fates: Vec<_> = faults
        .iter()
        .map(|&fault| Fate { fault, cases: 0, excused: 0, findings: Vec::new() })
        .collect();
    let mut findings: Vec<Finding> = Vec::new();
    for index in 0..terms.most {
        if index >= terms.least && fates.iter().all(|fate| fate.cases > 0) {
            break;
        }
        let Some(subject) = subjects.get(index)? else { continue };
        let Some(shown) = subject.shows(catalogue, faults)? else { continue };
        let mut trial = triage.pair.compare_with(&subject.case, shown.reference)?;
        let found = triage.divergence(&subject.case, &mut trial)?;
        if let [cause] = &mut causes(catalogue, &mut fates, subject)?[..] {
            cause.cases += 1;
            cause.excused += usize::from(found.is_none());
        }
        let Some(found) = found else { continue };
        triage.take(Origin { name: index.to_string(), index }, found, &mut findings)?;
    }
    for finding in findings {
        let mut minimized = Subject::new(store::load_case(&finding.case)?);
        for cause in causes(catalogue, &mut fates, &mut minimized)? {
            cause.findings.push((finding.signature.clone(), minimized.case.clone()));
        }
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
