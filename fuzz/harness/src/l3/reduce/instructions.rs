//! Turns instructions into plain procedures, which the other reductions can inline and drop.

use std::ops::ControlFlow;

use lockstep_syntax::l3::tree::{DeclarationKind, ExprKind, Name, Specification, TypeExpr};

use super::{Reducer, walk};

impl Reducer<'_> {
    /// `Run (Group (I (x)))` becomes `I (x)`, a call of a procedure with the instruction's body.
    pub(super) fn instructions(&mut self, tree: &Specification) -> ControlFlow<()> {
        self.offer_tree(tree, |tree| {
            let mut wrappers = vec![Name::from("Run")];
            tree.declarations.retain(|declaration| declaration.kind != DeclarationKind::Run);
            for declaration in &mut tree.declarations {
                let DeclarationKind::Instruction { groups, signature, body } =
                    declaration.kind.clone()
                else {
                    continue;
                };
                wrappers.extend(groups);
                let result = TypeExpr::Named("unit".into());
                declaration.kind =
                    DeclarationKind::Function { is_inline: false, result, signature, body };
            }
            walk::rewrite(tree, &mut |expr| match &*expr.kind {
                ExprKind::Apply(name, inner) if wrappers.contains(name) => *expr = inner.clone(),
                _ => {}
            });
        })
    }
}
