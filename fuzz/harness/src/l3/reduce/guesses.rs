//! Reductions that need a type, and try each that the tree mentions. They are many, so they wait
//! until the tree is small.

use std::ops::ControlFlow;

use lockstep_syntax::l3::tree::{
    Declaration, DeclarationKind, Expr, ExprKind, Number, Signature, Specification, TypeExpr,
    WidthExpr,
};
use lockstep_syntax::{Case, Span};

use super::declarations::{annotation, mentioned, sweep};
use super::expressions::number;
use super::{Reducer, set_tree, walk};

const MOST_EXPRESSIONS: usize = 60;
const ENTRY: &str = "main";

impl Reducer<'_> {
    pub(super) fn guesses(&mut self, tree: &Specification) -> ControlFlow<()> {
        let expressions = walk::expressions(tree);
        if expressions.len() > MOST_EXPRESSIONS {
            return ControlFlow::Continue(());
        }
        self.cases_taken(tree, &expressions)?;
        let (mut types, widths) = mentioned(tree);
        let named =
            ["unit", "bool", "nat", "int", "string"].map(|name| TypeExpr::Named(name.into()));
        let byte = WidthExpr::Number(Number::spelled(8));
        for ty in named.into_iter().chain(widths.into_iter().chain([byte]).map(TypeExpr::Bits)) {
            if !types.contains(&ty) {
                types.push(ty);
            }
        }
        let is_compound = |expr: &Expr| !walk::operands(expr).is_empty();
        for expr in expressions.iter().rev().filter(|expr| is_compound(expr)) {
            for ty in &types {
                self.extract(tree, expr, ty)?;
            }
        }
        for (position, expr) in expressions.iter().enumerate() {
            if is_compound(expr) || matches!(*expr.kind, ExprKind::Name(_)) {
                self.typed_constants(tree, position, &types)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Has the run give the number of the case that a match takes, whatever its cases do.
    fn cases_taken(&mut self, tree: &Specification, expressions: &[&Expr]) -> ControlFlow<()> {
        for expr in expressions {
            let ExprKind::Match(subject, arms) = &*expr.kind else { continue };
            let mut arms = arms.clone();
            arms.iter_mut().zip(0..).for_each(|(arm, place)| arm.body = number(place).into());
            let numbered = ExprKind::Match(subject.clone(), arms).into();
            let nat = TypeExpr::Named("nat".into());
            self.extract(tree, &numbered, &nat)?;
            self.offer(|case| {
                case.run.clear();
                evaluate_last(case, tree, numbered, nat);
            })?;
        }
        ControlFlow::Continue(())
    }

    /// Has the run evaluate one expression of the tree, and nothing round it.
    fn extract(&mut self, tree: &Specification, body: &Expr, ty: &TypeExpr) -> ControlFlow<()> {
        self.offer(|case| evaluate_last(case, tree, body.clone(), ty.clone()))
    }

    /// Replaces an expression by a bit-vector constant that says its width.
    fn typed_constants(
        &mut self,
        tree: &Specification,
        position: usize,
        types: &[TypeExpr],
    ) -> ControlFlow<()> {
        for ty in types.iter().filter(|ty| matches!(ty, TypeExpr::Bits(_))) {
            for value in [0, 1] {
                let constant = ExprKind::Annotated(number(value).into(), annotation(ty.clone()));
                self.offer_tree(tree, |tree| *walk::expression(tree, position) = constant.into())?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// Makes `body` the phrase that the run ends with.
pub fn evaluate_last(case: &mut Case, tree: &Specification, body: Expr, result: TypeExpr) {
    let mut tree = tree.clone();
    tree.declarations.retain_mut(|declaration| {
        walk::signature(declaration).is_none_or(|signature| signature.name.text != ENTRY)
    });
    let signature =
        Signature { name: ENTRY.into(), parameters: None, constraints: Vec::new(), measure: None };
    let kind = DeclarationKind::Function { is_inline: false, result, signature, body };
    tree.declarations.push(Declaration { kind, span: Span::default() });
    case.run.insert("finally".to_owned(), ENTRY.into());
    sweep(&mut tree, case);
    set_tree(case, &tree);
}
