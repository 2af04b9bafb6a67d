//! serde_json has to convert numbers and strings before it tells what they are; the others need not.

use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

pub fn json(text: &str) -> u64 {
    serde_json::from_str::<Count>(text).unwrap().0
}

struct Count(u64);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Count(1))
    }
}

macro_rules! scalars {
    ($($method:ident($($ty:ty)?))*) => { $(fn $method<E>(self $(, _: $ty)?) -> Result<Self, E> { Ok(self) })* };
}

impl<'de> Visitor<'de> for Count {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("any value")
    }

    scalars!(visit_unit() visit_bool(bool) visit_u64(u64) visit_i64(i64) visit_f64(f64) visit_str(&str));

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(Count(count)) = items.next_element()? {
            self.0 += count;
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Self, A::Error> {
        while let Some((IgnoredAny, Count(count))) = members.next_entry()? {
            self.0 += count;
        }
        Ok(self)
    }
}
