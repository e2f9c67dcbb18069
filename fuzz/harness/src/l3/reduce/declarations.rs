//! Reductions of declarations, signatures and types.

use std::ops::ControlFlow;

use lockstep_syntax::Case;
use lockstep_syntax::l3::tree::{
    Annotation, Declaration, DeclarationKind, Expr, ExprKind, Name, Number, Specification,
    TypeExpr, WidthExpr,
};
use rustc_hash::FxHashSet;

use super::expressions::{PHRASES, number, substitute, unwrap};
use super::walk::{self, Mention};
use super::{Reducer, runs, set_tree};

/// The names by which a declaration is used. `None` for one that acts without being named.
fn declared(declaration: &Declaration) -> Option<Vec<&Name>> {
    use DeclarationKind::*;
    Some(match &declaration.kind {
        Synonym(name, _) => vec![name],
        Construct(name, variants) => variants.iter().map(|v| &v.name).chain([name]).collect(),
        Record(name, _) => vec![name],
        Register(register, _) => vec![&register.name],
        Globals(globals) => globals.iter().map(|global| &global.name).collect(),
        Exception(exception) => vec![&exception.name],
        Function { signature, .. } | Component { signature, .. } => vec![&signature.name],
        Hints(_) | ClearHints(_) | Instruction { .. } | Run => return None,
    })
}

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').map(str::to_owned)
}

/// Which declarations the run needs, directly or through others.
fn needed(tree: &mut Specification, case: &Case) -> Vec<bool> {
    let mut used: FxHashSet<String> =
        words(&serde_json::Value::from(case.run.clone()).to_string()).collect();
    used.extend(PHRASES.iter().filter_map(|key| case.run.get(*key)?.as_str()).flat_map(words));
    if ["steps", "until", "trace"].iter().any(|key| case.run.contains_key(*key)) {
        used.insert("Next".to_owned());
    }
    let mut needed = vec![false; tree.declarations.len()];
    for (index, declaration) in tree.declarations.iter_mut().enumerate().rev() {
        let is_used = |names: Vec<&Name>| names.iter().any(|name| used.contains(&name.text));
        needed[index] = declared(declaration).is_none_or(is_used);
        if needed[index] {
            walk::each_mention(declaration, &mut |mention| {
                if let Mention::Name(name) = mention {
                    used.insert(name.text.clone());
                }
            });
        }
    }
    needed
}

/// Removes the declarations that the run does not need.
pub fn sweep(tree: &mut Specification, case: &Case) {
    let mut needed = needed(tree, case).into_iter();
    tree.declarations.retain(|_| needed.next() == Some(true));
}

impl Reducer<'_> {
    /// If some declarations are unused and cannot go, they are the point of the case, as the fault
    /// of a near miss may be. Later candidates then keep all declarations.
    pub(super) fn unused_declarations(&mut self, tree: &Specification) -> ControlFlow<()> {
        self.offer_tree(tree, |_| {})?;
        self.sweeps = needed(&mut tree.clone(), self.case).into_iter().all(|is_needed| is_needed);
        ControlFlow::Continue(())
    }

    pub(super) fn each_declaration(&mut self, tree: &Specification) -> ControlFlow<()> {
        for run in runs(tree.declarations.len()) {
            self.offer_tree(tree, |tree| drop(tree.declarations.drain(run)))?;
        }
        for (index, declaration) in tree.declarations.iter().enumerate() {
            if let DeclarationKind::Function { body, .. } = &declaration.kind {
                self.offer_tree(tree, |tree| without_result(&mut tree.declarations[index]))?;
                self.results(tree, index, body)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Has a function give what one of its statements assigns to a global, and stop there.
    fn results(&mut self, tree: &Specification, index: usize, body: &Expr) -> ControlFlow<()> {
        let statements = match &*body.kind {
            ExprKind::Block(statements) => statements,
            _ => std::slice::from_ref(body),
        };
        for (at, statement) in statements.iter().enumerate() {
            let ExprKind::Assign(place, value) = &*statement.kind else { continue };
            let ExprKind::Name(global) = &*place.kind else { continue };
            let Some(ty) = type_of_global(tree, global) else { continue };
            self.offer_tree(tree, |tree| {
                if let DeclarationKind::Function { result, body, .. } =
                    &mut tree.declarations[index].kind
                {
                    let kept = statements[..at].iter().chain([value]).cloned().collect();
                    (*result, *body) = (ty, ExprKind::Block(kept).into());
                    unwrap(body);
                }
            })?;
        }
        ControlFlow::Continue(())
    }

    /// Puts what a name stands for in its place: a function's body, a synonym's type, or the value
    /// that a global is given.
    pub(super) fn inlining(&mut self, tree: &Specification) -> ControlFlow<()> {
        for declaration in &tree.declarations {
            match &declaration.kind {
                DeclarationKind::Function { signature, body, .. } => {
                    let names: Vec<_> =
                        signature.parameters.iter().flatten().map(|p| &p.name).collect();
                    self.offer_tree(tree, |tree| inline(tree, &signature.name, &names, body))?;
                    self.entry_points(
                        tree,
                        &signature.name,
                        signature.parameters.as_ref().map(Vec::len),
                    )?;
                }
                DeclarationKind::Synonym(name, ty) => {
                    self.offer_tree(tree, |tree| {
                        replace_type(tree, &TypeExpr::Named(name.clone()), ty)
                    })?;
                }
                _ => {}
            }
        }
        for expr in walk::expressions(tree) {
            if let ExprKind::Assign(place, value) = &*expr.kind
                && let ExprKind::Name(global) = &*place.kind
                && let Some(ty) = type_of_global(tree, global)
            {
                let annotated = ExprKind::Annotated(value.clone(), annotation(ty)).into();
                for value in [value, &annotated] {
                    self.offer_tree(tree, |tree| propagate(tree, global, value))?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Has the run call a function that takes nothing, in place of what it calls now.
    fn entry_points(
        &mut self,
        tree: &Specification,
        name: &Name,
        parameters: Option<usize>,
    ) -> ControlFlow<()> {
        let phrase = match parameters {
            None => name.text.clone(),
            Some(0) => format!("{}()", name.text),
            Some(_) => return ControlFlow::Continue(()),
        };
        self.offer(|case| {
            case.run.insert("finally".to_owned(), phrase.into());
            let mut tree = tree.clone();
            sweep(&mut tree, case);
            set_tree(case, &tree);
        })
    }

    /// Drops a parameter with its arguments, the constraints, or the measure.
    pub(super) fn signatures(&mut self, tree: &Specification) -> ControlFlow<()> {
        for (index, declaration) in tree.declarations.iter().enumerate() {
            let Some(signature) = walk::signature(&mut declaration.clone()).cloned() else {
                continue;
            };
            self.offer_tree(tree, |tree| {
                if let DeclarationKind::Function { is_inline, .. } =
                    &mut tree.declarations[index].kind
                {
                    *is_inline = false;
                }
                walk::signature(&mut tree.declarations[index])
                    .into_iter()
                    .for_each(|s| s.measure = None);
            })?;
            for constraint in 0..signature.constraints.len() {
                self.offer_tree(tree, |tree| {
                    walk::signature(&mut tree.declarations[index])
                        .map(|s| s.constraints.remove(constraint));
                })?;
            }
            for position in 0..signature.parameters.as_ref().map_or(0, |all| all.len().max(1)) {
                self.offer_tree(tree, |tree| drop_parameter(tree, index, position))?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Drops a constructor, a field, a global or a hint.
    pub(super) fn entries(&mut self, tree: &Specification) -> ControlFlow<()> {
        use DeclarationKind::*;
        for (index, declaration) in tree.declarations.iter().enumerate() {
            let length = match &declaration.kind {
                Construct(_, variants) => variants.len(),
                Record(_, typed) | Globals(typed) => typed.len(),
                Register(_, fields) => fields.len(),
                Hints(hints) => hints.len(),
                _ => 0,
            };
            for run in runs(length).filter(|run| run.len() < length) {
                self.offer_tree(tree, |tree| match &mut tree.declarations[index].kind {
                    Construct(_, variants) => drop(variants.drain(run)),
                    Record(_, typed) | Globals(typed) => drop(typed.drain(run)),
                    Register(_, fields) => drop(fields.drain(run)),
                    Hints(hints) => drop(hints.drain(run)),
                    _ => {}
                })?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Makes a type or a width simpler wherever it is written.
    pub(super) fn types(&mut self, tree: &Specification) -> ControlFlow<()> {
        let (types, widths) = mentioned(tree);
        for ty in types.iter().rev() {
            let parts: Vec<TypeExpr> =
                walk::parts(&mut ty.clone()).into_iter().map(|part| part.clone()).collect();
            for simpler in
                parts.into_iter().chain(["nat", "bool"].map(|name| TypeExpr::Named(name.into())))
            {
                self.offer_tree(tree, |tree| replace_type(tree, ty, &simpler))?;
            }
        }
        let small = [1, 8].map(|bits| WidthExpr::Number(Number::spelled(bits)));
        for width in &widths {
            let others = widths.iter().filter(|_| matches!(width, WidthExpr::Name(_)));
            for other in small.iter().chain(others) {
                self.offer_tree(tree, |tree| replace_width(tree, width, other))?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// The types and the widths that are written in a tree, each once.
pub fn mentioned(tree: &Specification) -> (Vec<TypeExpr>, Vec<WidthExpr>) {
    let (mut types, mut widths) = (Vec::new(), Vec::new());
    each_mention(&mut tree.clone(), &mut |mention| match mention {
        Mention::Type(ty) if !types.contains(ty) => types.push(ty.clone()),
        Mention::Width(width) if !widths.contains(width) => widths.push(width.clone()),
        _ => {}
    });
    (types, widths)
}

fn each_mention(tree: &mut Specification, visit: &mut dyn FnMut(Mention)) {
    tree.declarations.iter_mut().for_each(|declaration| walk::each_mention(declaration, visit));
}

fn replace_type(tree: &mut Specification, old: &TypeExpr, new: &TypeExpr) {
    each_mention(tree, &mut |mention| match mention {
        Mention::Type(ty) if ty == old => *ty = new.clone(),
        _ => {}
    });
}

/// A name for a width is replaced where it stands as a number too.
fn replace_width(tree: &mut Specification, old: &WidthExpr, new: &WidthExpr) {
    each_mention(tree, &mut |mention| match mention {
        Mention::Width(width) if width == old => *width = new.clone(),
        _ => {}
    });
    if let (WidthExpr::Name(name), WidthExpr::Number(bits)) = (old, new) {
        let bodies = tree.declarations.iter_mut().flat_map(walk::bodies_mut);
        bodies.for_each(|body| substitute(body, &name.text, &number(&bits.text).into()));
    }
}

pub fn annotation(ty: TypeExpr) -> Annotation {
    match ty {
        TypeExpr::Bits(width) => Annotation::Width(width),
        other => Annotation::Type(other),
    }
}

fn type_of_global(tree: &Specification, name: &Name) -> Option<TypeExpr> {
    let global = tree.declarations.iter().find_map(|declaration| match &declaration.kind {
        DeclarationKind::Globals(globals) => globals.iter().find(|global| global.name == *name),
        _ => None,
    });
    Some(match &global?.annotation {
        Annotation::Type(ty) => ty.clone(),
        Annotation::Width(width) => TypeExpr::Bits(width.clone()),
    })
}

/// Makes a function a procedure, by dropping the last statement of its body.
fn without_result(declaration: &mut Declaration) {
    if let DeclarationKind::Function { result, body, .. } = &mut declaration.kind {
        *result = TypeExpr::Named("unit".into());
        match &mut *body.kind {
            ExprKind::Block(statements) if statements.len() > 1 => drop(statements.pop()),
            _ => *body = ExprKind::Nothing.into(),
        }
        unwrap(body);
    }
}

/// Replaces each call by the body, with the arguments in place of the parameters.
fn inline(tree: &mut Specification, function: &Name, parameters: &[&Name], body: &Expr) {
    let mut body = body.clone();
    walk::each_expression(&mut body, &mut |expr| {
        if let ExprKind::Return(result) = &*expr.kind {
            *expr = result.clone();
        }
    });
    walk::rewrite(tree, &mut |expr| {
        let arguments = match &*expr.kind {
            ExprKind::Name(name) if name == function => &[][..],
            ExprKind::Apply(name, argument) if name == function => match &*argument.kind {
                ExprKind::Tuple(items) if parameters.len() > 1 => items,
                _ => std::slice::from_ref(argument),
            },
            _ => return hoist(expr),
        };
        let mut body = body.clone();
        for (parameter, argument) in parameters.iter().zip(arguments) {
            substitute(&mut body, &parameter.text, argument);
        }
        *expr = body;
    });
}

/// Moves the statements of an inlined block out of the assignment or binding of its result.
fn hoist(expr: &mut Expr) {
    if let ExprKind::Assign(_, value) | ExprKind::Let(_, value) | ExprKind::Return(value) =
        &mut *expr.kind
        && let ExprKind::Block(statements) = &mut *value.kind
        && let Some(result) = statements.pop()
    {
        let mut statements = std::mem::take(statements);
        *value = result;
        statements.push(expr.clone());
        *expr = ExprKind::Block(statements).into();
    }
    unwrap(expr);
}

/// Drops the assignments to a global, and puts a value wherever it is read.
fn propagate(tree: &mut Specification, global: &Name, value: &Expr) {
    walk::rewrite(tree, &mut |expr| {
        if let ExprKind::Assign(place, _) = &*expr.kind
            && matches!(&*place.kind, ExprKind::Name(name) if name == global)
        {
            *expr = ExprKind::Nothing.into();
        }
    });
    let bodies = tree.declarations.iter_mut().flat_map(walk::bodies_mut);
    bodies.for_each(|body| substitute(body, &global.text, value));
}

/// With the last parameter go the brackets.
fn drop_parameter(tree: &mut Specification, index: usize, position: usize) {
    let Some(signature) = walk::signature(&mut tree.declarations[index]) else { return };
    let (function, mut parameters) =
        (signature.name.clone(), signature.parameters.take().unwrap_or_default());
    let is_last = parameters.len() <= 1;
    if !is_last {
        parameters.remove(position);
        signature.parameters = Some(parameters);
    }
    walk::rewrite(tree, &mut |expr| match &mut *expr.kind {
        ExprKind::Apply(name, _) if *name == function && is_last => {
            *expr = ExprKind::Name(name.clone()).into()
        }
        ExprKind::Apply(name, argument) if *name == function => {
            if let ExprKind::Tuple(items) = &mut *argument.kind
                && position < items.len()
            {
                items.remove(position);
                unwrap(argument);
            }
        }
        _ => {}
    });
}
