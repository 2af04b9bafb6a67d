//! Values as text: numbers with a blank after each, and lists and strings after their lengths.
//!
//! Only the program that wrote a text reads it, after comparing a checksum. So it has no version, and reading cannot fail.

use anoa_base::math::CollectVec;
use anoa_grammar::{NonterminalId, RuleId, Symbol, TerminalId};
use anoa_parser::hints::Hints;
use anoa_parser::lr::compact::Compact;
use anoa_parser::lr::shapes::{Shape, Shapes};
use anoa_parser::lr::splits::Splits;
use anoa_parser::lr::{StateId, Tables};
use std::fmt::Write;

pub trait Stored: Sized {
    fn store(&self, out: &mut String);

    /// Takes the value off the start of the text.
    fn load(text: &mut &str) -> Self;

    fn to_text(&self) -> String {
        let mut text = String::new();
        self.store(&mut text);
        text
    }
}

impl Stored for u64 {
    fn store(&self, out: &mut String) {
        let _ = write!(out, "{self} ");
    }

    fn load(text: &mut &str) -> Self {
        let (bytes, mut number, mut len) = (text.as_bytes(), 0, 0);
        while bytes[len] != b' ' {
            (number, len) = (10 * number + (bytes[len] - b'0') as u64, len + 1);
        }
        *text = &text[len + 1..];
        number
    }
}

impl Stored for String {
    fn store(&self, out: &mut String) {
        self.len().store(out);
        *out += self;
    }

    fn load(text: &mut &str) -> Self {
        let (len, own) = (usize::load(text), *text);
        *text = &own[len..];
        own[..len].to_owned()
    }
}

impl<T: Stored> Stored for Vec<T> {
    fn store(&self, out: &mut String) {
        self.len().store(out);
        for item in self {
            item.store(out);
        }
    }

    fn load(text: &mut &str) -> Self {
        (0..usize::load(text)).map(|_| T::load(text)).collect_vec()
    }
}

impl<T: Stored> Stored for Option<T> {
    fn store(&self, out: &mut String) {
        self.is_some().store(out);
        if let Some(value) = self {
            value.store(out);
        }
    }

    fn load(text: &mut &str) -> Self {
        if bool::load(text) { Some(T::load(text)) } else { None }
    }
}

impl<T: Stored> Stored for [T; 2] {
    fn store(&self, out: &mut String) {
        self[0].store(out);
        self[1].store(out);
    }

    fn load(text: &mut &str) -> Self {
        [T::load(text), T::load(text)]
    }
}

macro_rules! tuples {
    ($(($($at:tt $ty:ident),*))*) => {$(
        impl<$($ty: Stored),*> Stored for ($($ty,)*) {
            fn store(&self, _out: &mut String) {
                $(self.$at.store(_out);)*
            }

            #[allow(clippy::unused_unit)]
            fn load(_text: &mut &str) -> Self {
                ($($ty::load(_text),)*)
            }
        }
    )*};
}

tuples! { () (0 A, 1 B) (0 A, 1 B, 2 C) }

/// Each type with the way to its number, and the way back.
macro_rules! numbers {
    ($($ty:ty: |$it:ident| $number:expr, $back:expr;)*) => {$(
        impl Stored for $ty {
            fn store(&self, out: &mut String) {
                let $it = *self;
                ($number as u64).store(out);
            }

            fn load(text: &mut &str) -> Self {
                let $it = u64::load(text);
                $back
            }
        }
    )*};
}

numbers! {
    bool: |it| it, it != 0;
    u8: |it| it, it as u8;
    u16: |it| it, it as u16;
    u32: |it| it, it as u32;
    usize: |it| it, it as usize;
    RuleId: |it| it.0, RuleId(it as u32);
    StateId: |it| it.0, StateId(it as u32);
    Symbol: |it| match it {
        Symbol::Terminal(id) => 2 * id.0,
        Symbol::Nonterminal(id) => 2 * id.0 + 1,
    }, match it % 2 {
        0 => TerminalId(it as u32 / 2).into(),
        _ => NonterminalId(it as u32 / 2).into(),
    };
}

macro_rules! structs {
    ($($ty:ident { $($field:ident),* })*) => {$(
        impl Stored for $ty {
            fn store(&self, out: &mut String) {
                $(self.$field.store(out);)*
            }

            fn load(text: &mut &str) -> Self {
                Self { $($field: Stored::load(text)),* }
            }
        }
    )*};
}

structs! {
    Tables { compact, hints, shapes, splits }
    Compact { origins, symbols, eager, first_stacked, starts, reductions, chains }
    Hints {
        state_labels, label_sets, state_names, name_sets, whole_tokens, nesting, pairs, lists, completions, insertable,
        examples, keywords, clause_words, has_error_rules
    }
    Shapes { nodes, roots, reductions, starters }
    Shape { len, kind, fields }
    Splits { code, conflicts, rules, units, predicates, symbols, mergers }
}
