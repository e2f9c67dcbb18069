//! The cache only grows (§4.5.12, §4.5.14).

use super::domain::Domain;
use super::{case, check, holds, value};

const VISITS: usize = 3;

/// Visits one node with the values `v0`, `v1`, ..., and reads its cache into `c0`, `c1`, ...
#[test]
fn the_cache_only_grows_and_covers_what_was_collected() {
    check(400, 100, |choices| {
        let domain = Domain::random(choices);
        let (name, as_sets) = (&domain.name, choices.coin());
        let powerset = if as_sets { "powerset of " } else { "" };
        let (strict, position) = (*choices.pick(&["", "strict "]), choices.range(1..=2));
        // A strict function skips its body on the bottom, so it would not collect that result.
        let strict = if position == 1 { strict } else { "" };
        let visit = |n| {
            let value = domain.value(choices);
            format!("v{n} = {value}, r{n} = Visit[[Node]] v{n}, c{n} = [[Node]]'cache")
        };
        let visits = (0..VISITS).map(visit).collect::<Vec<_>>().join(",\n");
        let claim = |claim: &str| {
            let specification = format!(
                "domains Root, Node = syntactic;\n{}\
                 semantics F[[Root]] : boolean;\n\
                   Visit[[Node]] : {strict}{name}1 --> {name}2 collect {powerset}{name}{position};\n\
                 equations Visit[[node]] = lambda x . x;\n\
                   F[[root Node]] = let {visits} in {claim};",
                domain.declarations
            );
            case(&specification, "(root (node))")
        };
        let Some(grew) = value(&claim(&format!("not (c0 = c{})", VISITS - 1)))? else {
            return Ok(false);
        };
        let covers = |n| match as_sets {
            true => format!("v{n} in c{n}"),
            false => format!("v{n} + c{n} = c{n}"),
        };
        let grows = (1..VISITS).map(|n| format!("c{} + c{n} = c{n}", n - 1));
        holds(&claim(&grows.chain((0..VISITS).map(covers)).collect::<Vec<_>>().join(" and ")))?;
        Ok(grew == true)
    });
}
