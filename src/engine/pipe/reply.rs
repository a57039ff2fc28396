//! A solver's replies. They are untrusted text, so one is kept flat and read without recursion.

use std::io::BufRead;

/// The most bytes in one reply; a program that prints without end must not use up memory.
const LONGEST: usize = 64 << 20;

/// One S-expression.
#[derive(Default)]
pub struct Reply {
    bytes: Vec<u8>,
    nodes: Vec<Node>,
}

struct Node {
    start: usize,
    end: usize,
    /// The position of the first node that is no part of this one.
    next: usize,
}

#[derive(Clone, Copy)]
pub struct Part<'a> {
    reply: &'a Reply,
    position: usize,
}

impl Reply {
    /// `None` when the input ends first. A reply that is too long is cut and comes back as an atom.
    pub fn read(input: &mut impl BufRead) -> Option<Reply> {
        let (mut reply, mut open) = (Reply::default(), Vec::new());
        loop {
            let start = reply.bytes.len();
            if start > LONGEST {
                reply.nodes = vec![Node { start: 0, end: start, next: 1 }];
                reply.bytes[0] = b'?';
                return Some(reply);
            }
            let first = reply.take(input)?;
            match first {
                b'(' => open.push(reply.nodes.len()),
                b')' if !open.is_empty() => {}
                b';' => reply.take_while(input, |byte| byte != b'\n'),
                b'"' | b'|' => {
                    reply.take_while(input, |byte| byte != first);
                    reply.take(input)?;
                }
                _ if first.is_ascii_whitespace() => {}
                _ => reply.take_while(input, |b| !b.is_ascii_whitespace() && !b"()".contains(&b)),
            }
            let (end, count) = (reply.bytes.len(), reply.nodes.len());
            if first == b';' || first.is_ascii_whitespace() {
                continue;
            } else if let Some(list) = open.pop_if(|_| first == b')') {
                (reply.nodes[list].end, reply.nodes[list].next) = (end, count);
            } else {
                reply.nodes.push(Node { start, end, next: count + 1 });
            }
            if open.is_empty() {
                return Some(reply);
            }
        }
    }

    fn take(&mut self, input: &mut impl BufRead) -> Option<u8> {
        let &byte = input.fill_buf().ok()?.first()?;
        input.consume(1);
        self.bytes.push(byte);
        Some(byte)
    }

    fn take_while(&mut self, input: &mut impl BufRead, accept: impl Fn(u8) -> bool) {
        while self.bytes.len() <= LONGEST
            && input.fill_buf().is_ok_and(|ahead| ahead.first().is_some_and(|&byte| accept(byte)))
        {
            self.take(input);
        }
    }

    pub fn root(&self) -> Part<'_> {
        Part { reply: self, position: 0 }
    }
}

impl<'a> Part<'a> {
    fn bytes(self) -> &'a [u8] {
        let node = &self.reply.nodes[self.position];
        &self.reply.bytes[node.start..node.end]
    }

    /// `None` for a list.
    pub fn atom(self) -> Option<&'a str> {
        let bytes = self.bytes();
        (!bytes.starts_with(b"(")).then(|| str::from_utf8(bytes).unwrap_or("?"))
    }

    pub fn is(self, word: &str) -> bool {
        self.bytes() == word.as_bytes()
    }

    /// Empty for an atom.
    pub fn items(self) -> Vec<Part<'a>> {
        let (nodes, mut items) = (&self.reply.nodes, Vec::new());
        let mut position = self.position + 1;
        while position < nodes[self.position].next {
            items.push(Part { reply: self.reply, position });
            position = nodes[position].next;
        }
        items
    }

    /// The beginning of the text on one line, for a message.
    pub fn brief(self) -> String {
        let bytes = self.bytes();
        let text = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
        text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
    }
}
