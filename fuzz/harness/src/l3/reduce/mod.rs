//! Offers the cases that are one reduction of the tree, or of the run, away from a case.
//!
//! Reductions know nothing of types. The minimizer drops the candidates that the checker rejects.

mod declarations;
mod expressions;
mod globals;
mod guesses;
mod instructions;
mod values;
mod walk;

use std::ops::ControlFlow;

use lockstep_syntax::l3::tree::{Expr, ExprKind, Name, Specification};
use lockstep_syntax::l3::{parser, printer};
use lockstep_syntax::{Case, SourceFile};
use serde_json::Value;

use self::values::Evidence;
use crate::engine::Answer;
use crate::reduction::{Candidates, runs};

/// Statements with fewer expressions than this are removed later than the rest.
const LARGE: usize = 8;

pub fn reduce(case: &Case, skip: usize, offer: &mut dyn FnMut(Case) -> ControlFlow<()>) {
    let mut reducer = Reducer { case, candidates: Candidates::new(skip, offer), sweeps: true };
    let _ = reducer.all();
}

/// See [`Language::bounded`](crate::Language::bounded).
pub fn with_last_step(case: &Case, reference: &Answer) -> Option<Case> {
    if !case.run.contains_key("until") || case.run.contains_key("steps") {
        return None;
    }
    let outcome = reference.reply.outcome()?;
    // A step that fails is not counted.
    let steps = outcome.result.as_ref()?["steps"].as_u64()? + u64::from(outcome.error.is_some());
    let mut bounded = case.clone();
    bounded.run.insert("steps".to_owned(), steps.into());
    Some(bounded)
}

struct Reducer<'a> {
    case: &'a Case,
    candidates: Candidates<'a>,
    /// Whether a candidate loses the declarations that it leaves unused.
    sweeps: bool,
}

impl Reducer<'_> {
    fn all(&mut self) -> ControlFlow<()> {
        self.run()?;
        let parse = |file: &SourceFile| parser::specification(0, &file.text, &self.case.limits);
        let Ok(files) = self.case.files.iter().map(parse).collect::<Result<Vec<_>, _>>() else {
            return self.lines();
        };
        let declarations = files.into_iter().flat_map(|file| file.declarations).collect();
        let tree = Specification { declarations };
        self.unused_declarations(&tree)?;
        self.without_phrases(&tree)?;
        self.without_assignments(&tree)?;
        self.statements(&tree, LARGE..)?;
        self.unread_globals(&tree)?;
        self.instructions(&tree)?;
        self.each_declaration(&tree)?;
        let evidence = Evidence::of(self.case);
        evidence.iter().try_for_each(|evidence| self.fold(&tree, evidence))?;
        self.statements(&tree, ..LARGE)?;
        self.each_global(&tree)?;
        evidence.iter().try_for_each(|evidence| self.values(&tree, evidence))?;
        self.expressions(&tree)?;
        self.inlining(&tree)?;
        self.signatures(&tree)?;
        self.entries(&tree)?;
        self.types(&tree)?;
        self.guesses(&tree)?;
        self.numbers(&tree)?;
        self.phrases()
    }

    /// Offers the case after a change.
    fn offer(&mut self, change: impl FnOnce(&mut Case)) -> ControlFlow<()> {
        self.candidates.offer(|| {
            let mut candidate = self.case.clone();
            change(&mut candidate);
            candidate
        })
    }

    /// Offers the tree after a change, as one file.
    fn offer_tree(
        &mut self,
        tree: &Specification,
        change: impl FnOnce(&mut Specification),
    ) -> ControlFlow<()> {
        let sweeps = self.sweeps;
        self.offer(|case| {
            let mut tree = tree.clone();
            change(&mut tree);
            if sweeps {
                declarations::sweep(&mut tree, case);
            }
            set_tree(case, &tree);
        })
    }

    fn run(&mut self) -> ControlFlow<()> {
        let run = &self.case.run;
        let groups = [
            &["step", "until", "steps", "trace"][..],
            &["image", "load", "load_offset", "big_endian"],
        ];
        for keys in groups.into_iter().filter(|keys| keys.iter().any(|key| run.contains_key(*key)))
        {
            self.offer(|case| case.run.retain(|key, _| !keys.contains(&key.as_str())))?;
        }
        // Without its count, a run that `until` ends may never halt.
        for key in run.keys().filter(|&key| key != "steps" || !run.contains_key("until")) {
            self.offer(|case| drop(case.run.shift_remove(key)))?;
        }
        for map in
            run.get("bind").and_then(Value::as_object).into_iter().flat_map(|maps| maps.keys())
        {
            self.offer(|case| {
                drop(case.run["bind"].as_object_mut().map(|maps| maps.shift_remove(map)))
            })?;
        }
        // A count of as many digits is no shorter, so only a tenth, or 1, is worth offering.
        if let Some(steps @ 10..) = run.get("steps").and_then(Value::as_u64) {
            for fewer in [1, steps / 10, 9] {
                self.offer(|case| case.run["steps"] = fewer.into())?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Drops a phrase together with the globals that only it assigns, which would be left `UNKNOWN`.
    fn without_phrases(&mut self, tree: &Specification) -> ControlFlow<()> {
        for key in ["eval", "finally"] {
            self.offer(|case| {
                let mut tree = tree.clone();
                case.run.shift_remove(key);
                declarations::sweep(&mut tree, case);
                set_tree(case, &tree);
            })?;
        }
        ControlFlow::Continue(())
    }

    /// Drops all assignments to the parts of a global. Dropping some would leave parts `UNKNOWN`.
    fn without_assignments(&mut self, tree: &Specification) -> ControlFlow<()> {
        let mut roots = Vec::new();
        for root in walk::expressions(tree).into_iter().filter_map(assigned_record) {
            roots.extend((!roots.contains(&root)).then_some(root));
        }
        roots.into_iter().try_for_each(|root| {
            self.offer_tree(tree, |tree| {
                walk::rewrite(tree, &mut |expr| {
                    if assigned_record(expr) == Some(root) {
                        *expr = ExprKind::Nothing.into();
                    }
                });
            })
        })
    }

    /// Removes runs of lines, from a program that does not parse.
    fn lines(&mut self) -> ControlFlow<()> {
        for (index, file) in self.case.files.iter().enumerate() {
            let lines: Vec<&str> = file.text.split_inclusive('\n').collect();
            for run in runs(lines.len()) {
                let rest = || [&lines[..run.start], &lines[run.end..]].concat().concat();
                self.offer(|case| case.files[index].text = rest())?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// The variable of which a statement assigns to a field.
fn assigned_record(statement: &Expr) -> Option<&Name> {
    let ExprKind::Assign(place, _) = &*statement.kind else { return None };
    globals::assigned(statement).filter(|_| matches!(*place.kind, ExprKind::Dot(..)))
}

fn set_tree(case: &mut Case, tree: &Specification) {
    case.files.truncate(1);
    if let Some(file) = case.files.first_mut() {
        file.text = printer::specification(tree);
    }
}
