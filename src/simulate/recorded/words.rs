//! Splits a stream into words, and knows on which line each stands.
//!
//! The parser of the crate `vcd` is not used: it reads byte by byte, lets a word grow without a
//! limit, and refuses the kinds of scopes and variables that SystemVerilog simulators write.

use std::io::{ErrorKind as IoErrorKind, Read};

use crate::limits;
use crate::source::{Diagnostic, ErrorKind, Fallible};

const USUAL_BUFFER: usize = 64 << 10;
/// Of a word in a message.
const MOST_QUOTED: usize = 40;

pub struct Words {
    name: String,
    stream: Box<dyn Read>,
    buffer: Vec<u8>,
    /// The bytes from `next` to `filled` are still to be looked at.
    next: usize,
    filled: usize,
    /// Where the latest word starts. It ends at `next`.
    start: usize,
    line: usize,
}

impl Words {
    pub fn new(name: String, stream: Box<dyn Read>) -> Words {
        Words {
            name,
            stream,
            buffer: vec![0; USUAL_BUFFER],
            next: 0,
            filled: 0,
            start: 0,
            line: 1,
        }
    }

    pub fn file_name(&self) -> &str {
        &self.name
    }

    /// It is empty at the end of the file.
    pub fn word(&self) -> &[u8] {
        &self.buffer[self.start..self.next]
    }

    /// Goes to the next word, and tells whether there is one.
    pub fn advance(&mut self) -> Fallible<bool> {
        let mut line = self.line;
        loop {
            while self.next < self.filled && self.buffer[self.next] <= b' ' {
                line += usize::from(self.buffer[self.next] == b'\n');
                self.next += 1;
            }
            self.start = self.next;
            if self.next < self.filled {
                break;
            }
            if !self.refill()? {
                return Ok(false);
            }
        }
        self.line = line;
        loop {
            let rest = &self.buffer[self.next..self.filled];
            let length = rest.iter().position(|&byte| byte <= b' ');
            self.next += length.unwrap_or(rest.len());
            if length.is_some() || !self.refill()? {
                return Ok(true);
            }
        }
    }

    /// Goes to the next word of something that is not finished.
    pub fn go_on(&mut self, inside: &str) -> Fallible<()> {
        if self.advance()? {
            return Ok(());
        }
        let error = self.error(&format!("the file ends inside {inside}"));
        Err(error.help("the simulation may have been stopped before it had written all"))
    }

    /// Goes to the `$end` of a command.
    pub fn skip_command(&mut self) -> Fallible<()> {
        let command = self.quoted();
        while self.word() != b"$end" {
            self.go_on(&command)?;
        }
        Ok(())
    }

    /// Reads on, and keeps the word that has begun. Tells whether there was more.
    fn refill(&mut self) -> Fallible<bool> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.filled, 0);
            self.filled -= self.start;
            self.next -= self.start;
            self.start = 0;
        }
        if self.filled == self.buffer.len() {
            if self.filled >= limits::RECORDED_WORD_BYTES {
                let limit = limits::RECORDED_WORD_BYTES >> 20;
                return Err(self.past_limit(&format!("a word is past the limit of {limit} MiB")));
            }
            self.buffer.resize(2 * self.filled, 0);
        }
        loop {
            match self.stream.read(&mut self.buffer[self.filled..]) {
                Ok(count) => {
                    self.filled += count;
                    return Ok(count > 0);
                }
                Err(error) if error.kind() == IoErrorKind::Interrupted => {}
                Err(error) => {
                    let error = self.located(&format!("cannot read on: {error}"));
                    return Err(error.of_kind(ErrorKind::File));
                }
            }
        }
    }

    /// The latest word, for a message.
    pub fn quoted(&self) -> String {
        let word = self.word();
        let start = String::from_utf8_lossy(&word[..word.len().min(MOST_QUOTED)]);
        let rest = if word.len() > MOST_QUOTED { "…" } else { "" };
        format!("`{}{rest}`", start.replace(char::is_control, "\u{fffd}"))
    }

    pub fn error(&self, message: &str) -> Diagnostic {
        self.located(message).of_kind(ErrorKind::Syntax)
    }

    pub fn past_limit(&self, message: &str) -> Diagnostic {
        self.located(message).of_kind(ErrorKind::Limit)
    }

    fn located(&self, message: &str) -> Diagnostic {
        let Words { name, line, .. } = self;
        Diagnostic::new(format!("{name}:{line}: {message}")).in_line(name, *line)
    }
}
