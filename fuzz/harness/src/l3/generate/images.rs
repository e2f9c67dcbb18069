//! An image that the run loads into a memory, which is how values pass from the host to an engine.

use lockstep_syntax::l3::image::{Address, Image, Segment};
use lockstep_syntax::l3::types::Type;

use super::{Feature, Generator};

impl Generator<'_, '_> {
    /// Declares a memory that the rest of the program may use, and one of the ways into it.
    pub(super) fn declare_image(&mut self) {
        if !self.has(Feature::Image) {
            return;
        }
        let address = self.pick(&[Type::bits(8), Type::bits(8), Type::bits(64), Type::Nat]);
        let word = Type::bits(self.pick(&[8, 32, 64, 72, 128, 136]));
        let ty = Type::map(address.clone(), word.clone());
        let memory = self.input(&ty);
        self.types.palette.extend([ty, word.clone()]);
        let (address, word) = (self.show(&address), self.show(&word));
        // Each ends in a brace, or a name would be applied to a bracket that opens the next definition.
        let store = match self.choices.below(6) {
            3 => Some(format!("unit store (a :: {address}, w :: {word}) = {{ {memory}(a) <- w }}")),
            4 => Some(format!(
                "unit store (a :: {address}, ws :: {word} list) = \
                 {{ var at = a; foreach w in ws do {{ {memory}(at) <- w; at <- at + 1 }} }}"
            )),
            5 => Some(format!(
                "component store (a :: {address}) :: {word} \
                 {{ value = {{ {memory}(a) }} assign value = {memory}(a) <- value }}"
            )),
            _ => None,
        };
        self.options.load = Some(if store.is_some() { "store".to_owned() } else { memory });
        self.definitions.extend(store);
        self.options.big_endian = self.choices.chance(1, 4);
        // Every address fits in eight bits.
        let segments = self.some(1, 2, |g| Segment {
            address: Address(g.choices.range(0..=120)),
            bytes: g.some(1, 60, |g| g.choices.range(0..=u8::MAX)),
            zeros: g.pick(&[0, 0, 1, 20]),
        });
        self.options.image = Some(Image { segments, ..Image::default() });
    }
}
