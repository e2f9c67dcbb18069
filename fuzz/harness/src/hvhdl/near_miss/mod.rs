//! Cases that break one premise of one rule of elaboration.
//!
//! A fragment of VHDL is planted in a generated hierarchy. It has a sound form and a broken one,
//! which differ in one place, so a test can show that nothing else is wrong with it.

mod premises;

use lockstep_syntax::Limits;
use lockstep_syntax::case::Expectation;
use lockstep_syntax::hvhdl::parser::parse;
use lockstep_syntax::hvhdl::tree::{Block, Unit, UnitKind};

pub use self::premises::{PREMISES, portable_premises};
use super::generate::hierarchy;
use crate::Choices;
use crate::language::Generated;

/// One way to break a rule. In its text, `[a|b]` is `a` in the sound form and `b` in the broken one,
/// and `$L` and `$H` are two numbers with `1 <= L < H`.
pub struct Premise {
    /// Without `hvhdl/`.
    pub rule: &'static str,
    fragment: Fragment,
    /// Whether standard VHDL too accepts the sound form and rejects the broken one.
    pub is_portable: bool,
}

#[derive(Clone, Copy)]
enum Fragment {
    Declarations(&'static str),
    Concurrent(&'static str),
    /// In a process that has the variables `x` and `xs`.
    Sequential(&'static str),
    /// Of an instance of [`PROBE`].
    Maps(&'static str),
    /// The statements of [`PROBE`].
    Architecture(&'static str),
    /// The clauses of an entity, and the maps of its instance.
    Header(&'static str, &'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Sound,
    Broken,
}

/// What every fragment may use.
const SIGNALS: &str = "
    signal b, c : boolean; signal p, q : bit; signal m, n : natural range $L to $H;
    signal v, w : bit_vector($L to $H); signal longer : bit_vector($L to $H + 1);
    type counts is array (natural range <>) of natural range $L to $H;
    type rows is array (0 to 1) of bit_vector($L to $H);
    signal ms : counts(0 to 1); signal vs : rows;";

const PROBE: &str = "
    generic (g : natural range $L to $H := $L);
    port (
      i : in bit := '0'; pair : in bit_vector($L to $L + 1) := \"00\";
      o : out bit; count : out natural range $L to $H; os : out bit_vector($L to $H));";

pub fn near_miss(choices: &mut Choices) -> Generated {
    let premise = match choices.is_portable() {
        true => *choices.pick(&portable_premises().collect::<Vec<_>>()),
        false => choices.pick(PREMISES),
    };
    let mut generated = premise.planted(Form::Broken, choices);
    generated.case.expect = Some(Expectation::rejected_by(&format!("hvhdl/{}", premise.rule)));
    generated
}

impl Premise {
    pub fn planted(&self, form: Form, choices: &mut Choices) -> Generated {
        let low = choices.range(1..=9u32);
        let high = low + choices.range(1..=4);
        let text = in_form(&self.text(choices), form);
        let text = text.replace("$L", &low.to_string()).replace("$H", &high.to_string());
        let mut units = match parse(0, &text, &Limits::default()) {
            Ok(file) => file.units,
            Err(stop) => unreachable!("a fragment parses, but {stop:?} in\n{text}"),
        };
        let planted = std::mem::take(last_block(&mut units));
        units.pop();

        let size = choices.size() / 2;
        let mut host = hierarchy(choices, size);
        let block = last_block(&mut host.units);
        block.declarations.extend(planted.declarations);
        let position = choices.below(block.statements.len() + 1);
        block.statements.splice(position..position, planted.statements);
        host.units.splice(0..0, units);
        host.into_case()
    }

    /// Some units, and then an architecture whose block is to join that of the top level. The
    /// fragment stands in that block, in a generate statement, or in an instance.
    fn text(&self, choices: &mut Choices) -> String {
        let (mut units, mut declarations) = (String::new(), SIGNALS.to_owned());
        let mut instance = |header: &str, body: &str, maps: &str| {
            units = format!(
                "entity probe is {header} end; architecture a of probe is begin {body} end;"
            );
            format!("probed : entity work.probe {maps};")
        };
        let statements = match self.fragment {
            Fragment::Declarations(text) => {
                declarations += text;
                String::new()
            }
            Fragment::Concurrent(text) => text.to_owned(),
            Fragment::Sequential(text) => {
                let body =
                    *choices.pick(&["@", "@", "if c then @ end if;", "if false then @ end if;"]);
                let variables = "variable x : natural; variable xs : bit_vector($L to $H);";
                format!("process (all) {variables} begin {} end process;", body.replace('@', text))
            }
            Fragment::Maps(maps) => instance(PROBE, "", maps),
            Fragment::Architecture(body) => instance(PROBE, body, ""),
            Fragment::Header(header, maps) => instance(header, "", maps),
        };
        let block = format!("{declarations} begin {statements}");
        let block = match choices.below(4) {
            0 | 1 => block,
            2 => format!("begin copies : for copy in 1 to 2 generate {block} end generate;"),
            _ => {
                units += &format!("entity holder is end; architecture a of holder is {block} end;");
                "begin held : entity work.holder;".to_owned()
            }
        };
        format!("{units} architecture a of top is {block} end;")
    }
}

fn in_form(text: &str, form: Form) -> String {
    let mut parts = text.split(['[', '|', ']']);
    match [(); 5].map(|()| parts.next()) {
        [Some(before), Some(sound), Some(broken), Some(after), None] => {
            [before, if form == Form::Sound { sound } else { broken }, after].concat()
        }
        _ => unreachable!("a fragment has one pair of alternatives: {text}"),
    }
}

fn last_block(units: &mut [Unit]) -> &mut Block {
    match units.last_mut().map(|unit| &mut unit.kind) {
        Some(UnitKind::Architecture(architecture)) => &mut architecture.block,
        _ => unreachable!("the last unit is an architecture"),
    }
}
