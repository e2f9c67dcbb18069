//! HLL's static semantics: scopes (§5), types (§6), typing (§7) and the restrictions (§8, §9.2).
//!
//! Rules are stated with `e : τ` for "`e` has type `τ`", and `e : τ @ b` where the static flag
//! matters. Causality (§15) needs unfolding, so each engine checks it for itself.

mod access;
mod binder;
mod case;
mod collection;
mod constant;
mod declaration;
mod definition;
mod exhaustivity;
mod expression;
mod free;
mod inference;
mod judgment;
mod operator;
mod pool;
mod relations;
mod scope;
mod system;
mod type_definition;
mod types;
mod unfolding;

use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::{checked, parser, tree};
use lockstep_syntax::{Diagnostic, Limit, Limits, SourceFile, Span, Stop};

pub(super) use self::binder::NON_EMPTY_DOMAIN;
use self::judgment::Checker;
use self::pool::Pool;
use self::types::Word;
use crate::{Recorder, rules};

rules! { Static:
    SYNTAX "hll/syntax" "§3" ["HLL-1"]: "the text follows the grammar" => "the text is a model";
}

/// Parses the files as one model, and checks it.
pub fn check(
    files: &[SourceFile],
    options: &Options,
    limits: &Limits,
    recorder: &mut Recorder,
    warnings: &mut Vec<Diagnostic>,
) -> Result<checked::Model, Stop> {
    let tree = parser::parse_files(files, limits)?;
    recorder.apply(&SYNTAX, Span::default());
    check_tree(&tree, options, limits, recorder, warnings)
}

pub fn check_tree(
    tree: &tree::Model,
    options: &Options,
    limits: &Limits,
    recorder: &mut Recorder,
    warnings: &mut Vec<Diagnostic>,
) -> Result<checked::Model, Stop> {
    let pool = Pool::gather(tree, recorder)?;
    let default_word = options.default_int_bits.map(|bits| Word::signed(bits.get()));
    limits.check(Limit::IntegerBits, default_word.map_or(0, |word| word.bits))?;
    Checker::new(&pool, default_word, limits, recorder, warnings).system()
}
