//! The `<Type>`s of a grammar, each read once.

use anoa_base::code::{Code, Language};
use anoa_base::limits::Limits;
use anoa_base::math::HashMap;
use anoa_base::source::Diagnostics;
use anoa_rust::{self as rust, Type};

pub struct Tags<'a> {
    language: Language,
    limits: &'a Limits,
    /// By their text. Those with errors are not kept, so that each place gets its message.
    known: HashMap<String, Option<Type>>,
}

impl<'a> Tags<'a> {
    pub fn new(language: Language, limits: &'a Limits) -> Self {
        Self { language, limits, known: HashMap::default() }
    }

    pub fn read(&mut self, tag: &Code, faults: &mut Diagnostics) -> Option<Type> {
        if let Some(known) = self.known.get(&tag.text) {
            return known.clone();
        }
        let ty = match self.language {
            Language::Rust => faults.ok(rust::stored_type(tag, self.limits)),
            Language::C => Some(Type::opaque(tag)),
        };
        let Some(ty) = ty else { return Type::opaque(tag) };
        self.known.entry(tag.text.clone()).or_insert(ty).clone()
    }
}
