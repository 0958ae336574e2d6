//! Parses a Fortran format such as `(1X,4(1PE12.4))` into a flat list of edit descriptors.

use crate::error::Excerpt;

/// A format may have this many descriptors once its repeat counts are written out.
const MAX_DESCRIPTORS: usize = 1 << 18;
/// Groups may be nested this deeply.
const MAX_DEPTH: usize = 32;

/// The reason why a format is not read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FormatFlaw {
    #[error("a format is missing, or its parenthesis is not closed")]
    Missing,
    #[error("a descriptor or a comma is malformed or missing at {0}")]
    Syntax(Excerpt),
    #[error("the descriptor at {0} is not supported")]
    Unsupported(Excerpt),
    #[error("the counts, the widths or the nesting are too large")]
    TooLarge,
    #[error("a line with no numeric field is not supported")]
    EmptyRecord,
    #[error("fields that overlap are not supported")]
    Overlap,
}

/// An edit descriptor that has an effect on input.
#[derive(Clone, Copy)]
pub(super) enum Descriptor {
    /// `Iw` reads an integer.
    Integer { width: u16 },
    /// `Fw.d` reads a real number, and `E`, `D`, `G`, `ES` and `EN` do the same on input.
    Real { width: u16, decimals: u16 },
    /// `kP` sets the scale factor of the real fields that follow.
    Scale(i32),
    /// `nX` and `TRn` move right by so many columns.
    Right(u16),
    /// `TLn` moves left by so many columns.
    Left(u16),
    /// `Tn` moves to this column, counted from 1.
    Column(u16),
    /// `/` moves to the next line.
    NextRecord,
}

/// The descriptors of a format, with groups and repeat counts written out.
pub(super) struct Descriptors {
    pub(super) list: Vec<Descriptor>,
    /// The index at which reading resumes when the list is used up (format reversion). It is the
    /// start of the last outermost group, or 0 if there is no group.
    pub(super) reversion: usize,
}

impl Descriptors {
    /// Parses a format, in which blanks and letter case do not matter.
    pub(super) fn parse(text: &[u8]) -> Result<Self, FormatFlaw> {
        let text = String::from_utf8_lossy(text).replace(char::is_whitespace, "");
        let text = text.to_ascii_uppercase();
        let inside = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        let mut parser = Parser { rest: inside.unwrap_or(&text), list: Vec::new() };
        let reversion = parser.items(0)?;
        if !parser.rest.is_empty() {
            return Err(syntax(parser.rest));
        }
        Ok(Self { list: parser.list, reversion })
    }
}

/// A recursive-descent parser, which appends to `list` as it consumes `rest`.
struct Parser<'a> {
    rest: &'a str,
    list: Vec<Descriptor>,
}

impl Parser<'_> {
    /// Parses up to a closing parenthesis or the end. Returns where the last group starts.
    fn items(&mut self, depth: usize) -> Result<usize, FormatFlaw> {
        if depth > MAX_DEPTH {
            return Err(FormatFlaw::TooLarge);
        }
        let mut last_group = 0;
        while !self.rest.is_empty() && !self.rest.starts_with(')') {
            if self.eat(",") || self.eat(":") || self.scale_factor()? {
                continue;
            }
            let item = self.rest;
            let start = self.list.len();
            let count = if self.is_at_digit() { self.positive(item)? } else { 1 };
            if self.eat("X") {
                self.list.push(Descriptor::Right(count));
                continue;
            }
            if self.eat("(") {
                self.items(depth + 1)?;
                if !self.eat(")") {
                    return Err(FormatFlaw::Missing);
                }
                last_group = start;
            } else if self.eat("/") {
                self.list.push(Descriptor::NextRecord);
            } else {
                let descriptor = self.lettered(item)?;
                self.list.extend(descriptor);
                // Without a comma, the digits of `I52X` could be divided in two ways.
                if !self.rest.is_empty() && !self.rest.starts_with([',', ')', '/', ':']) {
                    return Err(syntax(item));
                }
            }
            self.repeat(start, count.into())?;
        }
        Ok(last_group)
    }

    /// Parses `kP` if it comes next, and says whether it did.
    fn scale_factor(&mut self) -> Result<bool, FormatFlaw> {
        let item = self.rest;
        let sign = if self.eat("-") { -1 } else { 1 };
        if sign > 0 {
            self.eat("+");
        }
        if self.is_at_digit() {
            let power = self.number(item)?;
            if self.eat("P") {
                self.list.push(Descriptor::Scale(sign * i32::from(power)));
                return Ok(true);
            }
        }
        self.rest = item;
        Ok(false)
    }

    /// Parses a descriptor that starts with its letters. Some have no effect on input.
    fn lettered(&mut self, item: &str) -> Result<Option<Descriptor>, FormatFlaw> {
        let length = self.rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (letters, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(Some(match letters {
            "I" | "F" | "E" | "D" | "G" | "ES" | "EN" => {
                let width = self.positive(item)?;
                let decimals = if self.eat(".") { self.number(item)? } else { 0 };
                // The width of the exponent matters only on output, as does the `.m` of `Iw.m`.
                if self.eat("E") {
                    self.number(item)?;
                }
                match letters {
                    "I" => Descriptor::Integer { width },
                    _ => Descriptor::Real { width, decimals },
                }
            }
            "T" => Descriptor::Column(self.positive(item)?),
            "TL" => Descriptor::Left(self.positive(item)?),
            "TR" => Descriptor::Right(self.positive(item)?),
            "S" | "SP" | "SS" | "BN" => return Ok(None),
            "" if !rest.starts_with(['\'', '"', '*', '$']) => return Err(syntax(item)),
            _ => return Err(FormatFlaw::Unsupported(Excerpt::new(item.as_bytes()))),
        }))
    }

    /// Makes the descriptors from `start` on occur `count` times in all.
    fn repeat(&mut self, start: usize, count: usize) -> Result<(), FormatFlaw> {
        let length = self.list.len() - start;
        let total = length.saturating_mul(count).saturating_add(start);
        if total > MAX_DESCRIPTORS {
            return Err(FormatFlaw::TooLarge);
        }
        while self.list.len() < total {
            self.list.extend_from_within(start..start + length);
        }
        Ok(())
    }

    fn positive(&mut self, item: &str) -> Result<u16, FormatFlaw> {
        Some(self.number(item)?).filter(|&number| number > 0).ok_or_else(|| syntax(item))
    }

    /// Parses an unsigned number. An error quotes the `item` that it belongs to.
    fn number(&mut self, item: &str) -> Result<u16, FormatFlaw> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        if length == 0 {
            return Err(syntax(item));
        }
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        digits.parse().or(Err(FormatFlaw::TooLarge))
    }

    fn is_at_digit(&self) -> bool {
        self.rest.starts_with(|character: char| character.is_ascii_digit())
    }

    /// Consumes `token` if it comes next, and says whether it did.
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }
}

fn syntax(item: &str) -> FormatFlaw {
    FormatFlaw::Syntax(Excerpt::new(item.as_bytes()))
}
