//! A register and its bit-vector are in bijection (§1.9), whatever the fields are.

use lockstep_harness::Choices;
use rug::Integer;

use super::{on_each_engine, require};
use crate::seeded;

/// A register whose field `F` is made of some ranges, among others that are named, marked or left out.
struct Layout {
    width: u32,
    declaration: String,
    /// The bits of the register that make up `F`, least significant first.
    field: Vec<u32>,
}

impl Layout {
    fn generate(choices: &mut Choices) -> Layout {
        let width = *choices.pick(&[1, 7, 8, 32, 63, 64, 65, 128, 129, 200]);
        let mut ranges = Vec::new();
        let mut low = 0;
        while low < width {
            let high = choices.range(low..=(width - 1).min(low + width / 3));
            ranges.push(low..=high);
            low = high + 1;
        }
        choices.shuffle(&mut ranges);
        let (own, others) = ranges.split_at(choices.range(1..=ranges.len()));
        let spelled =
            |range: &std::ops::RangeInclusive<u32>| format!("{}-{}", range.end(), range.start());
        let mut fields = format!("{}: F", own.iter().map(spelled).collect::<Vec<_>>().join(", "));
        for (index, range) in others.iter().enumerate() {
            let name = format!("G{index}");
            if let Some(name) =
                choices.pick(&[Some(&*name), Some("RAZ!"), Some("RAO!"), Some("UNK!"), None])
            {
                fields += &format!("\n  {}: {name}", spelled(range));
            }
        }
        let declaration = format!("register R :: bits({width}) {{ {fields} }}");
        Layout { width, declaration, field: own.iter().rev().cloned().flatten().collect() }
    }
}

#[test]
fn a_register_keeps_its_bits_and_a_field_changes_only_its_own() {
    seeded::check(100, |bytes| {
        let choices = &mut Choices::new(bytes);
        let Layout { width, declaration, field } = Layout::generate(choices);
        let text = format!(
            "{declaration}
            bits({width}) * nat * bits({width}) * nat probe (w::bits({width}), n::nat) =
            {{ var r = R (w); bits0 = &r; old = [r.F] :: nat; r.F <- [n]; (bits0, old, &r, [R (&r) == r]) }}"
        );
        let mut below =
            |bits: usize| choices.integer(&Integer::ZERO, &((Integer::from(1) << bits) - 1));
        let samples: Vec<_> =
            (0..20).map(|_| (below(width as usize), below(field.len()))).collect();
        on_each_engine(&text, |subject| {
            samples.iter().try_for_each(|(bits, part)| {
                let (mut read, mut written) = (Integer::new(), bits.clone());
                for (index, &position) in (0..).zip(&field) {
                    read.set_bit(index, bits.get_bit(position));
                    written.set_bit(position, part.get_bit(index));
                }
                let found = subject.numbers("probe", &[bits, part]);
                let expected = Ok([bits.clone(), read, written, Integer::from(1)]);
                require(found == expected, || {
                    format!("{text}\nat ({bits}, {part}): {found:?}, not {expected:?}")
                })
            })
        })
    });
}
