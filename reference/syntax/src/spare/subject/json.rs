//! Reads a tree from JSON, at any depth, with no intermediate value.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::Builder;
use crate::deeper;

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), String> {
    let mut reader = serde_json::Deserializer::from_str(text);
    reader.disable_recursion_limit();
    let read = Subtree(builder).deserialize(&mut reader).and_then(|()| reader.end());
    read.map_err(|error| error.to_string())
}

struct Subtree<'a, 'specification>(&'a mut Builder<'specification>);

impl<'de> DeserializeSeed<'de> for Subtree<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        deeper(|| reader.deserialize_any(self))
    }
}

impl<'de> Visitor<'de> for Subtree<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a token, or a list of a production's name and its children")
    }

    fn visit_str<E: Error>(self, token: &str) -> Result<(), E> {
        self.0.token(token).map_err(E::custom)
    }

    fn visit_bool<E: Error>(self, token: bool) -> Result<(), E> {
        self.visit_str(&token.to_string())
    }

    fn visit_i64<E: Error>(self, token: i64) -> Result<(), E> {
        self.visit_str(&token.to_string())
    }

    fn visit_u64<E: Error>(self, token: u64) -> Result<(), E> {
        self.visit_str(&token.to_string())
    }

    /// `serde_json` also presents as a map any number that is no machine integer.
    fn visit_map<A: MapAccess<'de>>(self, _: A) -> Result<(), A::Error> {
        Err(Error::custom("expected a list, or a token as a string, a Boolean or a 64-bit integer"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let head: Option<String> = items.next_element()?;
        let head = head.ok_or_else(|| Error::custom("expected a production's name after `[`"))?;
        self.0.open(&head).map_err(Error::custom)?;
        while items.next_element_seed(Subtree(self.0))?.is_some() {}
        self.0.close().map_err(Error::custom)
    }
}
