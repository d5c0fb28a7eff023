//! Lines with any ending, lent from one buffer.

use std::io::{ErrorKind, Read};

use crate::error::{Fault, Parsed, refuse};
use crate::{ReadErrorKind, limits};

/// Large enough to make reads rare, and small enough to stay in the cache.
const CHUNK_BYTES: usize = 64 << 10;

pub(crate) struct Lines<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    /// The bytes not yet handed out are `buffer[start..end]`.
    start: usize,
    end: usize,
    number: u64,
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(source: Box<dyn Read + 'a>) -> Lines<'a> {
        Lines { source, buffer: Vec::new(), start: 0, end: 0, number: 0, after_return: false }
    }

    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// The next line with its number.
    pub(crate) fn next(&mut self) -> Parsed<Option<(u64, &[u8])>> {
        let mut length = 0;
        loop {
            if let Some(more) = memchr::memchr3(b'\n', b'\r', 0, &self.buffer[self.start + length..self.end]) {
                let (start, end) = (self.start, self.start + length + more);
                let second_half = self.after_return && start == end && self.buffer[end] == b'\n';
                (self.start, self.after_return) = (end + 1, self.buffer[end] == b'\r');
                if second_half {
                    continue;
                }
                self.number += 1;
                if self.buffer[end] == 0 {
                    refuse!("a NUL byte: this is not a text file");
                }
                return Ok(Some((self.number, &self.buffer[start..end])));
            }
            length = self.end - self.start;
            if length > limits::LINE_BYTES {
                return Err(Fault::new(ReadErrorKind::Limit, "the line is too long"));
            }
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, length);
            self.buffer.resize(length + CHUNK_BYTES, 0);
            match self.source.read(&mut self.buffer[length..]) {
                Ok(0) if length == 0 => return Ok(None),
                Ok(0) => (self.buffer[length], self.end) = (b'\n', length + 1),
                Ok(count) => self.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
}
