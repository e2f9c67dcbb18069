//! Drops globals, each with every write to any part of it. One write cannot go alone, since a part
//! that is left unassigned brings in an open point.

use std::ops::ControlFlow;

use lockstep_syntax::l3::tree::{DeclarationKind, Expr, ExprKind, Name, Specification};
use rustc_hash::FxHashMap;

use super::{Reducer, runs, walk};

impl Reducer<'_> {
    /// Runs of those that are only written, as most are once the statements that read them are gone.
    pub(super) fn unread_globals(&mut self, tree: &Specification) -> ControlFlow<()> {
        let mut reads: FxHashMap<&str, isize> = FxHashMap::default();
        for expr in walk::expressions(tree) {
            if let ExprKind::Name(name) | ExprKind::Apply(name, _) = &*expr.kind {
                *reads.entry(&name.text).or_default() += 1;
            } else if let Some(name) = assigned(expr) {
                *reads.entry(&name.text).or_default() -= 1;
            }
        }
        let mut unread = globals(tree);
        unread.retain(|name| reads.get(name.text.as_str()) == Some(&0));
        runs(unread.len()).try_for_each(|run| self.offer_tree(tree, |it| forget(it, &unread[run])))
    }

    pub(super) fn each_global(&mut self, tree: &Specification) -> ControlFlow<()> {
        globals(tree)
            .into_iter()
            .try_for_each(|name| self.offer_tree(tree, |it| forget(it, &[name])))
    }
}

fn globals(tree: &Specification) -> Vec<&Name> {
    let declared = tree.declarations.iter().flat_map(|declaration| match &declaration.kind {
        DeclarationKind::Globals(globals) => &globals[..],
        _ => &[],
    });
    declared.map(|global| &global.name).collect()
}

/// The variable to which a statement assigns, or to a part of which.
pub fn assigned(statement: &Expr) -> Option<&Name> {
    use ExprKind::{Apply, Assign, Bit, Dot, DotApply, RegisterBits, Slice};
    let Assign(place, _) = &*statement.kind else { return None };
    let mut place = place;
    loop {
        place = match &*place.kind {
            ExprKind::Name(name) | Apply(name, _) => return Some(name),
            Dot(whole, _) | DotApply(whole, ..) | RegisterBits(whole) => whole,
            Bit(whole, _) | Slice { whole, .. } => whole,
            _ => return None,
        };
    }
}

fn forget(tree: &mut Specification, names: &[&Name]) {
    let is_dropped = |statement: &Expr| assigned(statement).is_some_and(|it| names.contains(&it));
    walk::rewrite(tree, &mut |expr| {
        if is_dropped(expr) {
            *expr = ExprKind::Nothing.into();
        } else if let ExprKind::Block(statements) = &mut *expr.kind {
            // The last statement gives the block its value.
            let last = statements.pop();
            statements.retain(|it| !is_dropped(it) && !matches!(*it.kind, ExprKind::Nothing));
            statements.extend(last);
        }
    });
    tree.declarations.retain_mut(|declaration| match &mut declaration.kind {
        DeclarationKind::Globals(globals) => {
            globals.retain(|global| !names.contains(&&global.name));
            !globals.is_empty()
        }
        _ => true,
    });
}
