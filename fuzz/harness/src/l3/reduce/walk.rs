//! Visits the expressions, types and names of a tree.

use lockstep_syntax::deeper;
use lockstep_syntax::l3::tree::{
    Annotation, Declaration, DeclarationKind, Expr, ExprKind, Name, Pattern, PatternKind,
    SegmentKind, Signature, Specification, TypeExpr, WidthExpr,
};

/// Defines a function that lists the operands of an expression, by shared or by mutable reference.
macro_rules! operands {
    ($name:ident, $($access:tt)*) => {
        pub fn $name(expr: $($access)* Expr) -> Vec<$($access)* Expr> {
            use ExprKind::*;
            match $($access)* *expr.kind {
                Literal(_) | Quoted(_) | Name(_) | Nothing => Vec::new(),
                Unknown(a) | Raise(_, a) | Var(_, _, a) => a.into_iter().collect(),
                Apply(_, a) | Command(_, a) | Dot(a, _) | RegisterBits(a) | Cast(a) | Annotated(a, _) | Unary(_, a)
                | Split(_, _, a) | Return(a) | Let(_, a) => vec![a],
                DotApply(a, _, b) | Bit(a, b) | Binary(_, a, b) | When(a, b) | Assign(a, b)
                | Foreach { list: a, body: b, .. } => vec![a, b],
                Slice { whole: a, high: b, low: c } | If(a, b, c)
                | For { from: a, to: b, body: c, .. } => vec![a, b, c],
                Tuple(items) | List(items) | Set(items) | Block(items) => items.into_iter().collect(),
                Match(subject, arms) => {
                    [subject].into_iter().chain(arms.into_iter().map(|arm| $($access)* arm.body)).collect()
                }
            }
        }
    };
}

operands!(operands, &);
operands!(operands_mut, &mut);

macro_rules! bodies {
    ($name:ident, $($access:tt)*) => {
        pub fn $name(declaration: $($access)* Declaration) -> Vec<$($access)* Expr> {
            use DeclarationKind::*;
            match $($access)* declaration.kind {
                Function { body, .. } | Instruction { body, .. } => vec![body],
                Component { read, write, .. } => vec![read, write],
                _ => Vec::new(),
            }
        }
    };
}

bodies!(bodies, &);
bodies!(bodies_mut, &mut);

pub fn signature(declaration: &mut Declaration) -> Option<&mut Signature> {
    use DeclarationKind::*;
    match &mut declaration.kind {
        Function { signature, .. }
        | Component { signature, .. }
        | Instruction { signature, .. } => Some(signature),
        _ => None,
    }
}

/// The expressions under some roots, each before its operands.
pub fn preorder(roots: Vec<&Expr>) -> Vec<&Expr> {
    let (mut pending, mut all) = (roots, Vec::new());
    pending.reverse();
    while let Some(expr) = pending.pop() {
        all.push(expr);
        pending.extend(operands(expr).into_iter().rev());
    }
    all
}

pub fn expressions(tree: &Specification) -> Vec<&Expr> {
    preorder(tree.declarations.iter().flat_map(bodies).collect())
}

/// The expression at this position of [`preorder`].
pub fn nth(roots: Vec<&mut Expr>, position: usize) -> &mut Expr {
    let mut pending = roots;
    pending.reverse();
    for _ in 0..position {
        let expr = pending.pop().expect("the position is in the tree");
        pending.extend(operands_mut(expr).into_iter().rev());
    }
    pending.pop().expect("the position is in the tree")
}

pub fn expression(tree: &mut Specification, position: usize) -> &mut Expr {
    nth(tree.declarations.iter_mut().flat_map(bodies_mut).collect(), position)
}

/// Visits each expression after its operands.
pub fn each_expression(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr)) {
    deeper(|| operands_mut(expr).into_iter().for_each(|operand| each_expression(operand, visit)));
    visit(expr);
}

pub fn rewrite(tree: &mut Specification, visit: &mut dyn FnMut(&mut Expr)) {
    tree.declarations.iter_mut().flat_map(bodies_mut).for_each(|body| each_expression(body, visit));
}

/// What [`each_mention`] finds.
pub enum Mention<'a> {
    /// A name that is used, and not declared.
    Name(&'a Name),
    /// Visited after its parts.
    Type(&'a mut TypeExpr),
    Width(&'a mut WidthExpr),
}

type Visit<'v> = &'v mut dyn FnMut(Mention);

pub fn each_mention(declaration: &mut Declaration, visit: Visit) {
    use DeclarationKind::*;
    match &mut declaration.kind {
        Synonym(_, ty) | Function { result: ty, .. } | Component { ty, .. } => in_type(ty, visit),
        Construct(_, variants) => {
            variants
                .iter_mut()
                .flat_map(|v| &mut v.argument)
                .for_each(|ty| in_annotation(ty, visit));
        }
        Record(_, typed) | Globals(typed) => {
            typed.iter_mut().for_each(|typed| in_annotation(&mut typed.annotation, visit));
        }
        Register(typed, _) => in_annotation(&mut typed.annotation, visit),
        Exception(variant) => variant.argument.iter_mut().for_each(|ty| in_annotation(ty, visit)),
        Hints(hints) => {
            hints.iter_mut().for_each(|hint| in_annotation(&mut hint.annotation, visit))
        }
        ClearHints(_) | Instruction { .. } | Run => {}
    }
    if let Some(signature) = signature(declaration) {
        let parameters = signature.parameters.iter_mut().flatten();
        parameters.for_each(|parameter| in_annotation(&mut parameter.annotation, visit));
        signature.measure.iter_mut().for_each(|measure| in_body(&mut measure.value, visit));
    }
    bodies_mut(declaration).into_iter().for_each(|body| in_body(body, visit));
}

pub fn in_body(body: &mut Expr, visit: Visit) {
    use ExprKind::*;
    each_expression(body, &mut |expr| match &mut *expr.kind {
        Name(name)
        | Apply(name, _)
        | Command(name, _)
        | Dot(_, name)
        | DotApply(_, name, _)
        | Raise(name, _) => {
            visit(Mention::Name(name));
        }
        Annotated(_, ty) | Var(_, Some(ty), _) => in_annotation(ty, visit),
        Let(pattern, _) => in_pattern(pattern, visit),
        Match(_, arms) => {
            arms.iter_mut().flat_map(|arm| &mut arm.patterns).for_each(|p| in_pattern(p, visit));
        }
        _ => {}
    });
}

pub fn subpatterns(pattern: &mut Pattern) -> Vec<&mut Pattern> {
    use PatternKind::*;
    match &mut pattern.kind {
        Apply(_, inner) | Prefix(_, inner) | Annotated(inner, _) => vec![inner],
        Tuple(items) | List(items) => items.iter_mut().collect(),
        Cons(heads, rest) => heads.iter_mut().chain([&mut **rest]).collect(),
        _ => Vec::new(),
    }
}

fn in_pattern(pattern: &mut Pattern, visit: Visit) {
    deeper(|| subpatterns(pattern).into_iter().for_each(|inner| in_pattern(inner, visit)));
    match &mut pattern.kind {
        PatternKind::Name(name) | PatternKind::Apply(name, _) => visit(Mention::Name(name)),
        PatternKind::Annotated(_, ty) => in_annotation(ty, visit),
        PatternKind::Bits(segments) => {
            for segment in segments {
                if let SegmentKind::Variable(name) = &segment.kind {
                    visit(Mention::Name(name));
                }
                segment.width.iter_mut().for_each(|width| in_width(width, visit));
            }
        }
        _ => {}
    }
}

fn in_annotation(annotation: &mut Annotation, visit: Visit) {
    match annotation {
        Annotation::Type(ty) => in_type(ty, visit),
        Annotation::Width(width) => in_width(width, visit),
    }
}

pub fn parts(ty: &mut TypeExpr) -> Vec<&mut TypeExpr> {
    match ty {
        TypeExpr::Named(_) | TypeExpr::Bits(_) => Vec::new(),
        TypeExpr::Tuple(parts) => parts.iter_mut().collect(),
        TypeExpr::List(part) | TypeExpr::Option(part) | TypeExpr::Set(part) => vec![part],
        TypeExpr::Map(domain, codomain) => vec![domain, codomain],
    }
}

fn in_type(ty: &mut TypeExpr, visit: Visit) {
    deeper(|| parts(ty).into_iter().for_each(|part| in_type(part, visit)));
    match ty {
        TypeExpr::Named(name) => visit(Mention::Name(name)),
        TypeExpr::Bits(width) => in_width(width, visit),
        _ => {}
    }
    visit(Mention::Type(ty));
}

fn in_width(width: &mut WidthExpr, visit: Visit) {
    if let WidthExpr::Name(name) = width {
        visit(Mention::Name(name));
    }
    visit(Mention::Width(width));
}
