//! Recursive descent straight on the bytes, as one would write it for speed: no tokens, no messages.

pub fn json(text: &str) -> u64 {
    Reader { bytes: text.as_bytes(), at: 0 }.value().unwrap()
}

pub fn arithmetic(text: &str) -> u64 {
    let (mut reader, mut total) = (Reader { bytes: text.as_bytes(), at: 0 }, 0u64);
    while reader.peek().is_some() {
        total = total.wrapping_add(reader.sum().unwrap());
        reader.expect(b';').unwrap();
    }
    total
}

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Reader<'_> {
    /// How many bytes were skipped, if any.
    fn skip(&mut self, wanted: impl Fn(u8) -> bool) -> Option<usize> {
        let start = self.at;
        while self.bytes.get(self.at).is_some_and(|&byte| wanted(byte)) {
            self.at += 1;
        }
        (self.at > start).then_some(self.at - start)
    }

    fn eat(&mut self, any_of: &[u8]) -> bool {
        let is_there = self.bytes.get(self.at).is_some_and(|byte| any_of.contains(byte));
        self.at += usize::from(is_there);
        is_there
    }

    fn peek(&mut self) -> Option<u8> {
        self.skip(|byte| matches!(byte, b' ' | b'\n' | b'\t' | b'\r'));
        self.bytes.get(self.at).copied()
    }

    fn expect(&mut self, byte: u8) -> Option<()> {
        (self.peek()? == byte).then(|| self.at += 1)
    }

    fn value(&mut self) -> Option<u64> {
        match self.peek()? {
            b'"' => self.string()?,
            b't' => self.word(b"true")?,
            b'f' => self.word(b"false")?,
            b'n' => self.word(b"null")?,
            b'[' => return self.list(b']', Self::value),
            b'{' => {
                return self.list(b'}', |reader| {
                    reader.string().and_then(|()| reader.expect(b':')).and_then(|()| reader.value())
                });
            }
            _ => self.number()?,
        }
        Some(1)
    }

    fn list(&mut self, close: u8, item: impl Fn(&mut Self) -> Option<u64>) -> Option<u64> {
        self.at += 1;
        let mut count = 1;
        while self.expect(close).is_none() {
            if count > 1 {
                self.expect(b',')?;
            }
            count += item(self)?;
        }
        Some(count)
    }

    fn word(&mut self, word: &[u8]) -> Option<()> {
        self.bytes[self.at..].starts_with(word).then(|| self.at += word.len())
    }

    fn string(&mut self) -> Option<()> {
        self.expect(b'"')?;
        loop {
            self.skip(|byte| byte >= b' ' && byte != b'"' && byte != b'\\');
            self.at += match self.bytes.get(self.at..)? {
                [b'"', ..] => return self.expect(b'"'),
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', rest @ ..] if rest.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 6,
                _ => return None,
            };
        }
    }

    fn number(&mut self) -> Option<()> {
        let is_digit = |byte: u8| byte.is_ascii_digit();
        self.eat(b"-");
        if !self.eat(b"0") {
            self.skip(is_digit)?;
        }
        if self.eat(b".") {
            self.skip(is_digit)?;
        }
        if self.eat(b"eE") {
            self.eat(b"+-");
            self.skip(is_digit)?;
        }
        Some(())
    }

    fn sum(&mut self) -> Option<u64> {
        let mut value = self.product()?;
        while let Some(sign @ (b'+' | b'-')) = self.peek() {
            self.at += 1;
            let right = self.product()?;
            value =
                if sign == b'+' { value.wrapping_add(right) } else { value.wrapping_sub(right) };
        }
        Some(value)
    }

    fn product(&mut self) -> Option<u64> {
        let mut value = self.factor()?;
        while let Some(sign @ (b'*' | b'/')) = self.peek() {
            self.at += 1;
            let right = self.factor()?;
            value = if sign == b'*' {
                value.wrapping_mul(right)
            } else {
                value.checked_div(right).unwrap_or(0)
            };
        }
        Some(value)
    }

    fn factor(&mut self) -> Option<u64> {
        let first = self.peek()?;
        self.at += 1;
        match first {
            b'-' => self.factor().map(u64::wrapping_neg),
            b'(' => self.sum().filter(|_| self.expect(b')').is_some()),
            b'0'..=b'9' => {
                let mut value = u64::from(first - b'0');
                while let Some(digit @ b'0'..=b'9') = self.bytes.get(self.at) {
                    (value, self.at) = (value * 10 + u64::from(digit - b'0'), self.at + 1);
                }
                Some(value)
            }
            _ => None,
        }
    }
}
