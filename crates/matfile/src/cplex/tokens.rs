//! Cuts the lines of an LP file into tokens, a few ahead of the parser.

use std::collections::{HashSet, VecDeque};

use super::CplexCause;
use super::sections::{Section, split_header, strip_words};
use crate::error::{Cause, Excerpt, Fault};
use crate::fields::strip_blank;
use crate::lines::Lines;
use crate::number;

/// The parser sees this many tokens at a time.
const LOOKAHEAD: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    /// Returns the relation that holds when the two sides are swapped.
    pub(super) fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Header(Section),
    /// The name of a row, which a colon follows.
    Label,
    Name,
    /// A number without its sign, or a word for infinity.
    Number,
    Plus,
    Minus,
    Times,
    Relation(Relation),
    /// A character that no linear program has, or the arrow of an indicator constraint.
    Other,
    EndOfFile,
}

/// A symbol comes before any other that is its beginning.
const SYMBOLS: [(&str, Kind); 13] = [
    ("->", Kind::Other),
    ("+", Kind::Plus),
    ("-", Kind::Minus),
    ("−", Kind::Minus),
    ("*", Kind::Times),
    ("<=", Kind::Relation(Relation::AtMost)),
    ("=<", Kind::Relation(Relation::AtMost)),
    ("<", Kind::Relation(Relation::AtMost)),
    (">=", Kind::Relation(Relation::AtLeast)),
    ("=>", Kind::Relation(Relation::AtLeast)),
    (">", Kind::Relation(Relation::AtLeast)),
    ("==", Kind::Relation(Relation::Equal)),
    ("=", Kind::Relation(Relation::Equal)),
];

pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) text: Vec<u8>,
    pub(super) line: u64,
}

pub(super) struct Tokens<'a, 'text> {
    lines: &'a mut Lines<'text>,
    /// The bytes at the end of the current line that have not been cut yet.
    uncut: usize,
    ahead: VecDeque<Token>,
    /// The variables so far that are spelt like a header, such as `gen` or `end`.
    keyword_names: HashSet<Vec<u8>>,
}

impl<'a, 'text> Tokens<'a, 'text> {
    pub(super) fn new(lines: &'a mut Lines<'text>) -> Result<Self, Fault> {
        let mut tokens =
            Self { lines, uncut: 0, ahead: VecDeque::new(), keyword_names: HashSet::new() };
        for _ in 0..LOOKAHEAD {
            let token = tokens.cut()?;
            tokens.ahead.push_back(token);
        }
        Ok(tokens)
    }

    /// Returns the token that comes after `skipped` others, which are fewer than [`LOOKAHEAD`].
    pub(super) fn peek(&self, skipped: usize) -> &Token {
        &self.ahead[skipped]
    }

    pub(super) fn take(&mut self) -> Result<Token, Fault> {
        let fresh = self.cut()?;
        let next = std::mem::replace(&mut self.ahead[0], fresh);
        self.ahead.rotate_left(1);
        Ok(next)
    }

    /// Takes the next token if it is of this `kind`.
    pub(super) fn take_if(&mut self, kind: Kind) -> Result<Option<Token>, Fault> {
        (self.peek(0).kind == kind).then(|| self.take()).transpose()
    }

    fn cut(&mut self) -> Result<Token, Fault> {
        let mut starts_line = false;
        while self.uncut == 0 || is_spent(self.rest()) {
            if !self.lines.advance()? {
                self.uncut = 0;
                let line = self.lines.number();
                return Ok(Token { kind: Kind::EndOfFile, text: Vec::new(), line });
            }
            self.uncut = self.lines.text().len();
            starts_line = true;
        }
        let text = skip_blanks(self.rest());
        let opening = match starts_line {
            true => self.opening(text).map_err(|cause| self.lines.fault(cause))?,
            false => None,
        };
        let (mut kind, length) = opening.unwrap_or_else(|| classify(text));
        let (word, mut rest) = text.split_at(length);
        if let (Kind::Name | Kind::Label | Kind::Header(_), [b':', after @ ..]) =
            (kind, skip_blanks(rest))
        {
            kind = if kind == Kind::Name { Kind::Label } else { kind };
            rest = after;
        }
        let token = Token { kind, text: word.to_vec(), line: self.lines.number() };
        self.uncut = rest.len();
        if kind == Kind::Name && split_header(&token.text).is_some() {
            self.keyword_names.insert(token.text.clone());
        }
        Ok(token)
    }

    fn rest(&self) -> &[u8] {
        let line = self.lines.text();
        &line[line.len() - self.uncut..]
    }

    /// Returns the kind and length of a header or a label, if the `text` of a line starts with one.
    fn opening(&self, text: &[u8]) -> Result<Option<(Kind, usize)>, Cause> {
        // A label may be any word, since names that come from MPS files often start with a digit.
        let length = text.iter().take_while(|byte| !b" \t:\\".contains(byte)).count();
        if length > 0 && skip_blanks(&text[length..]).starts_with(b":") {
            return Ok(Some((Kind::Label, length)));
        }
        let Some((section, rest)) = split_header(text) else { return Ok(None) };
        let word = &text[..text.len() - rest.len()];
        let is_variable = self.keyword_names.contains(word);
        let is_indented = text.len() < self.lines.text().len();
        if is_variable && !is_indented && is_spent(rest) {
            return Err(CplexCause::KeywordAsName(Excerpt::new(word)).into());
        }
        let rest = skip_blanks(rest);
        let starts_bound = matches!(rest, [b'<' | b'>' | b'=', ..])
            || strip_words(rest, "free").is_some_and(is_spent);
        Ok((!is_variable && !starts_bound).then_some((Kind::Header(section), word.len())))
    }
}

pub(super) fn skip_blanks(mut text: &[u8]) -> &[u8] {
    while let Some(rest) = strip_blank(text) {
        text = rest;
    }
    text
}

/// Whether nothing but blanks and a comment is left of a line.
fn is_spent(text: &[u8]) -> bool {
    matches!(skip_blanks(text), [] | [b'\\', ..])
}

/// Returns the kind and length of the token that `text` starts with. The text is not empty.
fn classify(text: &[u8]) -> (Kind, usize) {
    if let Some((symbol, kind)) = SYMBOLS.iter().find(|own| text.starts_with(own.0.as_bytes())) {
        return (*kind, symbol.len());
    }
    match text {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number_length(text)),
        // These would turn the rest of `1,5` or `1.5/2` into a variable.
        [b',' | b';' | b'/' | b'[', ..] => (Kind::Other, 1),
        _ => match name_length(text) {
            0 => (Kind::Other, 1),
            length if number::infinity_sign(&text[..length]).is_some() => (Kind::Number, length),
            length => (Kind::Name, length),
        },
    }
}

/// Returns the length of the decimal or the fraction at the start of `text`. A name may touch it.
fn number_length(text: &[u8]) -> usize {
    let end_of_digits = |start: usize| {
        start + text[start..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count()
    };
    let length = end_of_digits(0);
    match text[length..] {
        [b'e' | b'E' | b'/', b'0'..=b'9', ..] => end_of_digits(length + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end_of_digits(length + 2),
        _ => length,
    }
}

/// Returns the length of the name at the start of `text`. Its brackets may hold operators, as in
/// Gurobi's `flow[a-b,2]`.
pub(super) fn name_length(text: &[u8]) -> usize {
    let mut depth = 0usize;
    for (index, &byte) in text.iter().enumerate() {
        match byte {
            b'[' => depth += 1,
            b']' if depth > 0 => depth -= 1,
            ..=b' ' | 0x7f | b'\\' => return index,
            b'+' | b'-' | b'*' | b'^' | b'<' | b'>' | b'=' | b':' | b']' if depth == 0 => {
                return index;
            }
            0x80..
                if ["\u{a0}", "−"].iter().any(|own| text[index..].starts_with(own.as_bytes())) =>
            {
                return index;
            }
            _ => {}
        }
    }
    text.len()
}
