//! Input from an `io::Read`, and output for `yy.echo()`.

use super::Core;
use super::buffered::{Buffered, STRETCH, Supply};
use super::input::{Input, Text};
use crate::error::Cause;
use alloc::boxed::Box;
use alloc::vec::Vec;
use std::io::{self, ErrorKind, Read, Write};

pub type Stream<'reader, T> = Buffered<T, Reader<'reader>>;

/// `None` after its end.
pub struct Reader<'reader>(Option<Box<dyn Read + 'reader>>);

impl<'reader, T: Text + ?Sized> Stream<'reader, T> {
    pub fn new(reader: impl Read + 'reader) -> Self {
        Self::over(Reader(Some(Box::new(reader))))
    }
}

impl Supply for Reader<'_> {
    #[inline]
    fn read(&mut self, buffer: &mut Vec<u8>, filled: usize) -> Result<usize, Cause> {
        while let Some(reader) = &mut self.0 {
            if buffer.len() < filled + STRETCH {
                buffer.resize(filled + STRETCH, 0);
            }
            match reader.read(&mut buffer[filled..]) {
                Ok(0) => self.0 = None,
                Ok(count) => return Ok(count.min(buffer.len() - filled)),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(0)
    }

    #[inline]
    fn error(message: &'static str) -> Cause {
        io::Error::new(ErrorKind::InvalidData, message).into()
    }
}

/// Where `yy.echo()` writes: standard output, unless it is given a writer.
#[derive(Default)]
pub struct Output<'writer>(Option<Box<dyn Write + 'writer>>);

impl<'writer> Output<'writer> {
    pub fn new(writer: impl Write + 'writer) -> Self {
        Self(Some(Box::new(writer)))
    }

    pub fn echo<I: Input, Token>(&mut self, core: &mut Core<I, Token>) {
        let matched = core.reading.matched();
        let text = &matched[..matched.len().saturating_sub(core.reading.taken)];
        let outcome = match &mut self.0 {
            Some(writer) => writer.write_all(text),
            None => io::stdout().write_all(text),
        };
        if let Err(error) = outcome {
            core.fail(error.into(), true);
        }
    }
}
