//! The two ends of a dialogue. Callers end some requests without a line break and then wait, so
//! nothing is read beyond what a request needs.

use crate::source::{Failure, Result};
use std::cell::RefCell;
use std::io::{BufRead, ErrorKind, Write};
use std::path::Path;

/// Longer than any command or number. The rest of a line or a word is dropped.
const LONGEST_TEXT: usize = 100;

/// Why a request is not answered.
pub enum Interruption {
    /// The caller has gone.
    End,
    /// The request is malformed, for this reason.
    Malformed(&'static str),
    Failure(Failure),
}

impl<T: Into<Failure>> From<T> for Interruption {
    fn from(failure: T) -> Self {
        Interruption::Failure(failure.into())
    }
}

pub type Reply<T = ()> = std::result::Result<T, Interruption>;

pub struct Console<'a> {
    input: &'a mut dyn BufRead,
    output: RefCell<&'a mut dyn Write>,
}

impl<'a> Console<'a> {
    pub fn new(input: &'a mut dyn BufRead, output: &'a mut dyn Write) -> Self {
        Console { input, output: RefCell::new(output) }
    }

    pub fn say(&self, text: impl AsRef<str>) -> Reply {
        let mut stdout = self.output.borrow_mut();
        match stdout.write_all(text.as_ref().as_bytes()).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Interruption::End),
            written => Ok(written.map_err(Failure::io("write", Path::new("stdout")))?),
        }
    }

    fn byte(&mut self) -> Result<Option<u8>> {
        let buffer = self.input.fill_buf().map_err(Failure::io("read", Path::new("stdin")))?;
        let byte = buffer.first().copied();
        self.input.consume(byte.is_some().into());
        Ok(byte)
    }

    /// The next byte that is not blank.
    pub fn symbol(&mut self) -> Reply<u8> {
        loop {
            let byte = self.byte()?.ok_or(Interruption::End)?;
            if !byte.is_ascii_whitespace() {
                return Ok(byte);
            }
        }
    }

    fn text_until(&mut self, is_end: fn(&u8) -> bool) -> Reply<String> {
        let mut text = vec![self.symbol()?];
        while let Some(byte) = self.byte()?.filter(|byte| !is_end(byte)) {
            text.extend((text.len() < LONGEST_TEXT).then_some(byte));
        }
        Ok(String::from_utf8_lossy(&text).trim_end().to_owned())
    }

    /// The next line that is not blank.
    pub fn line(&mut self) -> Reply<String> {
        self.text_until(|&byte| byte == b'\n')
    }

    /// The next word, if it is a number below `count`.
    pub fn number_below(&mut self, count: usize) -> Reply<Option<usize>> {
        let word = self.text_until(u8::is_ascii_whitespace)?;
        Ok(word.parse().ok().filter(|&number| number < count))
    }
}
