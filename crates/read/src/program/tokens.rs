//! The words, numbers and signs of an LP file.

use std::collections::VecDeque;
use std::str::Lines;

use surefoot_model::error::{Error, Result, ensure, error, quoted};

use super::builder::unsupported;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Name,
    Number(f64),
    /// 1 or −1.
    Sign(f64),
    Relation(Relation),
    Colon,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
    pub starts_line: bool,
    pub is_indented: bool,
}

/// A line is split only when it is needed, so an error names the first fault in the file.
pub struct Tokens<'a> {
    lines: Lines<'a>,
    lines_read: usize,
    ahead: VecDeque<Token<'a>>,
    /// The line of the last token that was taken.
    pub line: usize,
}

impl Relation {
    /// The same relation, read from right to left.
    pub fn mirrored(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }

    /// Puts a value into the bounds that it limits.
    pub fn limit(self, value: f64, lower: &mut f64, upper: &mut f64) {
        if self != Self::AtMost {
            *lower = value;
        }
        if self != Self::AtLeast {
            *upper = value;
        }
    }
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { lines: text.lines(), lines_read: 0, ahead: VecDeque::new(), line: 1 }
    }

    /// The token that comes after so many others.
    pub fn peek(&mut self, skipped: usize) -> Result<Option<Token<'a>>> {
        while self.ahead.len() <= skipped {
            let Some(line) = self.lines.next() else { return Ok(None) };
            self.lines_read += 1;
            self.split(line).map_err(|error| error.at_line(self.lines_read))?;
        }
        Ok(Some(self.ahead[skipped]))
    }

    pub fn peek_kind(&mut self, skipped: usize) -> Result<Option<Kind>> {
        Ok(self.peek(skipped)?.map(|token| token.kind))
    }

    /// Drops tokens that have been peeked at.
    pub fn skip(&mut self, count: usize) {
        for token in self.ahead.drain(..count) {
            self.line = token.line;
        }
    }

    /// The error for the next token, which is not what must come.
    pub fn expected(&mut self, what: &str) -> Error {
        match self.peek(0) {
            Ok(Some(token)) => {
                error!("expected {what}, but found {}", quoted(token.text)).at_line(token.line)
            }
            Ok(None) => {
                error!("expected {what}, but the file ends, so it may be cut short").at_line(self.line)
            }
            Err(error) => error,
        }
    }

    fn split(&mut self, line: &'a str) -> Result<()> {
        let is_indented = line.starts_with(char::is_whitespace);
        let mut rest = line.split('\\').next().unwrap_or_default().trim();
        let mut starts_line = true;
        while !rest.is_empty() {
            let (kind, length) = first_token(rest)?;
            let (text, after) = rest.split_at(length);
            self.ahead.push_back(Token { kind, text, line: self.lines_read, starts_line, is_indented });
            rest = after.trim_start();
            starts_line = false;
        }
        Ok(())
    }
}

/// With its length. The text must not be empty.
fn first_token(text: &str) -> Result<(Kind, usize)> {
    let relation = |relation: Relation, length: usize| Ok((Kind::Relation(relation), length));
    match text.as_bytes() {
        [b'-', b'>', ..] | [b'<', b'-', b'>', ..] => Err(unsupported("indicator constraints")),
        [b':', b':', ..] => Err(unsupported("SOS constraints")),
        [b'[' | b'^', ..] => Err(unsupported("quadratic terms")),
        [b'*', ..] => Err(error!(
            "a coefficient stands before its variable without *, and quadratic terms are not supported"
        )),
        [b'<', b'=', ..] | [b'=', b'<', ..] => relation(Relation::AtMost, 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => relation(Relation::AtLeast, 2),
        [b'=', b'=', ..] => relation(Relation::Equal, 2),
        [b'<', ..] => relation(Relation::AtMost, 1),
        [b'>', ..] => relation(Relation::AtLeast, 1),
        [b'=', ..] => relation(Relation::Equal, 1),
        [b'+', ..] => Ok((Kind::Sign(1.0), 1)),
        [b'-', ..] => Ok((Kind::Sign(-1.0), 1)),
        [b':', ..] => Ok((Kind::Colon, 1)),
        [b'0'..=b'9' | b'.', ..] => number(text),
        _ if text.starts_with(['−', '–', '≤', '≥']) => Err(error!("write the signs as -, <= and >=")),
        _ => {
            let length = name_length(text);
            let name = &text[..length];
            // A name may hold brackets, so 2 (a + b) would pass for the variables "(a" and "b)".
            let is_grouping = name.starts_with('(') && name.matches('(').count() > name.matches(')').count();
            ensure!(!is_grouping, "the format has no brackets around sums: multiply them out");

            let is_infinity = ["inf", "infinity"].iter().any(|word| name.eq_ignore_ascii_case(word));
            Ok((if is_infinity { Kind::Number(f64::INFINITY) } else { Kind::Name }, length))
        }
    }
}

fn number(text: &str) -> Result<(Kind, usize)> {
    let digits = |from: usize| {
        from + text[from..].bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count()
    };
    let mut length = digits(0);
    match &text.as_bytes()[length..] {
        [b'e' | b'E', b'0'..=b'9', ..] => length = digits(length + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => length = digits(length + 2),
        _ => {}
    }
    let rest = &text[length..];
    let word = &text[..name_length(text).max(length)];
    // A row can be called 1a. Anywhere else that would be a coefficient and its variable.
    if !rest.is_empty() && text[word.len()..].starts_with(':') {
        return Ok((Kind::Name, word.len()));
    }
    // Names may hold these marks, so 1,5 x or 1/2 x would pass for a number and a name.
    match text[..length].parse() {
        Ok(value) if !rest.starts_with([',', '/', ';']) => Ok((Kind::Number(value), length)),
        _ => Err(error!("{} is not a number", quoted(word))),
    }
}

/// A name can end in an index such as [a,-1], in which only a space or the bracket ends it.
fn name_length(text: &str) -> usize {
    let mut depth = 0_usize;
    for (at, letter) in text.char_indices() {
        match letter {
            _ if letter.is_whitespace() => return at,
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            '+' | '-' | '*' | '^' | '<' | '>' | '=' | ':' if depth == 0 => return at,
            _ => {}
        }
    }
    text.len()
}
