//! Bytes as editors save them: with a byte-order mark, in UTF-16, with any line ending. What comes
//! out is one byte at a time with `\n` for every line break, and never waits for more input than it
//! needs, since a client on a pipe sends nothing until it has its answer.

use std::io::{self, Read};

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Undecided,
    /// UTF-8, or Latin-1 where it is not valid.
    Bytes,
    Utf16 {
        big_endian: bool,
    },
}

pub struct Source<'a> {
    input: Box<dyn Read + 'a>,
    encoding: Encoding,
    /// Read, but not yet decoded.
    raw: Vec<u8>,
    decoded: Vec<u8>,
    next: usize,
    after_return: bool,
    ended: bool,
    /// The error that ended the input early.
    pub failure: Option<io::Error>,
    /// Line and column of the next byte.
    pub position: (usize, usize),
}

impl<'a> Source<'a> {
    pub fn new(input: impl Read + 'a) -> Source<'a> {
        Source {
            input: Box::new(input),
            encoding: Encoding::Undecided,
            raw: Vec::new(),
            decoded: Vec::new(),
            next: 0,
            after_return: false,
            ended: false,
            failure: None,
            position: (1, 1),
        }
    }

    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        if self.next == self.decoded.len() {
            self.refill();
        }
        self.decoded.get(self.next).copied()
    }

    #[inline]
    pub fn take(&mut self) -> Option<u8> {
        let byte = self.peek()?;
        self.next += 1;
        match byte {
            b'\n' => self.position = (self.position.0 + 1, 1),
            0x80..0xC0 => {}
            _ => self.position.1 += 1,
        }
        Some(byte)
    }

    #[cold]
    fn refill(&mut self) {
        self.decoded.clear();
        self.next = 0;
        while self.decoded.is_empty() && !self.ended {
            let mut chunk = [0; 16 << 10];
            match self.input.read(&mut chunk) {
                Ok(0) => self.ended = true,
                Ok(count) => self.raw.extend_from_slice(&chunk[..count]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.ended, self.failure) = (true, Some(error)),
            }
            self.decode();
        }
        if self.after_return || self.decoded.contains(&b'\r') {
            self.decoded.retain_mut(|byte| {
                let second_half = self.after_return && *byte == b'\n';
                self.after_return = *byte == b'\r';
                if self.after_return {
                    *byte = b'\n';
                }
                !second_half
            });
            if self.decoded.is_empty() && !self.ended {
                self.refill();
            }
        }
    }

    fn decode(&mut self) {
        if self.encoding == Encoding::Undecided {
            let (encoding, mark) = match self.raw[..] {
                [] | [_] | [0xEF, 0xBB] if !self.ended => return,
                [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
                [0xFF, 0xFE, ..] => (Encoding::Utf16 { big_endian: false }, 2),
                [0xFE, 0xFF, ..] => (Encoding::Utf16 { big_endian: true }, 2),
                [1..0x80, 0, ..] => (Encoding::Utf16 { big_endian: false }, 0),
                [0, 1..0x80, ..] => (Encoding::Utf16 { big_endian: true }, 0),
                _ => (Encoding::Bytes, 0),
            };
            self.encoding = encoding;
            self.raw.drain(..mark);
        }
        let Encoding::Utf16 { big_endian } = self.encoding else {
            return std::mem::swap(&mut self.raw, &mut self.decoded);
        };
        let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let mut units: Vec<u16> =
            self.raw.chunks_exact(2).map(|two| unit([two[0], two[1]])).collect();
        // The first half of a surrogate pair waits for the second.
        units.pop_if(|last| (0xD800..0xDC00).contains(last));
        self.raw.drain(..2 * units.len());
        self.decoded = String::from_utf16_lossy(&units).into_bytes();
    }
}
