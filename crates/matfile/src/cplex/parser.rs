//! The grammar of an LP file: its sections, and the statements in each.

use matvec_core::Scalar;

use super::CplexCause;
use super::model::{Expression, Model};
use super::sections::Section;
use super::tokens::{Kind, Relation, Token, Tokens};
use crate::error::{Cause, Excerpt, Fault};
use crate::lines::Lines;
use crate::program::growth::Exponents;
use crate::program::infinity::{Extended, Given};
use crate::program::{Integers, ProgramFile, ProgramReader};
use crate::{decode, number};

pub(super) struct Parser<'a, 'text> {
    tokens: Tokens<'a, 'text>,
    model: Model,
    integers: Integers,
    exponents: Exponents,
}

impl<'a, 'text> Parser<'a, 'text> {
    pub(super) fn new(lines: &'a mut Lines<'text>, reader: &ProgramReader) -> Result<Self, Fault> {
        Ok(Self {
            tokens: Tokens::new(lines)?,
            model: Model::new(reader),
            integers: reader.integers,
            exponents: Exponents::default(),
        })
    }

    pub(super) fn read(mut self) -> Result<ProgramFile, Fault> {
        let mut previous = None;
        loop {
            let Kind::Header(section) = self.next() else {
                return Err(self.unexpected(match previous {
                    None => "Minimize or Maximize, with no colon",
                    Some(_) => "+ or - before a term, or Subject To",
                }));
            };
            let header = self.tokens.take()?;
            match (previous.replace(section), section) {
                (None, Section::Objective(sense)) => {
                    self.tokens.take_if(Kind::Label)?;
                    let objective = self.expression()?;
                    self.model.set_objective(sense, objective);
                }
                (None | Some(Section::Objective(_)), Section::Constraints) => {
                    self.statements(Self::constraint)?;
                }
                (_, Section::Objective(_) | Section::Constraints) => {
                    let cause = CplexCause::Misplaced(Excerpt::new(&header.text));
                    return Err(blame(header.line, cause));
                }
                (_, Section::Bounds) => self.statements(Self::bound)?,
                (_, Section::Generals | Section::Binaries) => {
                    self.statements(|parser| parser.integer(section == Section::Binaries))?;
                }
                (_, Section::Refused(what)) => {
                    self.statements(|_| Err(blame(header.line, CplexCause::NotLinear(what))))?;
                }
                (_, Section::End) if self.next() == Kind::EndOfFile => return self.model.finish(),
                (_, Section::End) => return Err(blame(self.line(), CplexCause::AfterEnd)),
            }
        }
    }

    /// Takes one `statement` after another, up to the end of the section.
    fn statements(
        &mut self,
        statement: impl Fn(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        while !matches!(self.next(), Kind::Header(_) | Kind::EndOfFile) {
            statement(self)?;
        }
        Ok(())
    }

    /// Takes `[label:] [value relation] expression relation value`.
    fn constraint(&mut self) -> Result<(), Fault> {
        let name = self.tokens.take_if(Kind::Label)?.map(|label| decode::name(&label.text));
        let mut limits = Vec::new();
        if self.after_value().is_some_and(|token| matches!(token.kind, Kind::Relation(_))) {
            let value = self.value()?;
            let relation = self.relation()?;
            // A row without variables, such as `0 >= -5`, is no range.
            let line = self.line();
            if self.after_value().is_some_and(|token| token.line > line) {
                let constant = self.model.finite(value)?;
                let limit = (relation, self.value()?);
                return self.model.add_row(
                    name,
                    Expression { terms: Vec::new(), constant },
                    [limit],
                );
            }
            limits.push((relation.reversed(), value));
        }
        let expression = self.expression()?;
        let line = self.last_limit(&mut limits)?;
        // Otherwise the `y` of `x <= 2 y` would start the next constraint.
        if self.line() == line && self.next() != Kind::Label {
            return Err(self.unexpected("the end of the line, with all variables on the left"));
        }
        self.model.add_row(name, expression, limits)
    }

    /// Takes `name free` or `[value relation] name [relation value]`, with at least one relation.
    fn bound(&mut self) -> Result<(), Fault> {
        let mut limits = Vec::new();
        if self.next() != Kind::Name {
            let value = self.value()?;
            limits.push((self.relation()?.reversed(), value));
        }
        let name = self.expect(Kind::Name, "the name of a variable")?;
        let column = self.model.column(name.text);
        if limits.is_empty() && self.tokens.peek(0).text.eq_ignore_ascii_case(b"free") {
            self.tokens.take()?;
            self.model.set_free(column, name.line);
        } else if limits.is_empty() || matches!(self.next(), Kind::Relation(_)) {
            self.last_limit(&mut limits)?;
        }
        limits.into_iter().try_for_each(|limit| self.model.set_bound(column, limit))
    }

    /// Takes the name of an integer variable.
    fn integer(&mut self, is_binary: bool) -> Result<(), Fault> {
        let name = self.expect(Kind::Name, "the name of a variable")?;
        if self.integers != Integers::Relax {
            return Err(blame(name.line, CplexCause::Integer(Excerpt::new(&name.text))));
        }
        let column = self.model.column(name.text);
        self.model.relax(column, is_binary);
        Ok(())
    }

    /// Adds `relation value` to the `limits`, and returns the line of the value.
    fn last_limit(&mut self, limits: &mut Vec<(Relation, Given)>) -> Result<u64, Fault> {
        let relation = self.relation()?;
        let value = self.value()?;
        let line = value.line;
        let closes = |first: Relation| first != relation && first == relation.reversed();
        if limits.first().is_some_and(|first| !closes(first.0)) {
            return Err(blame(line, CplexCause::MixedRelations));
        }
        limits.push((relation, value));
        Ok(line)
    }

    /// Takes a sum of terms and constants, which may be empty.
    fn expression(&mut self) -> Result<Expression, Fault> {
        let mut sum = Expression::default();
        let mut has_term = matches!(self.next(), Kind::Name | Kind::Number);
        while has_term || matches!(self.next(), Kind::Plus | Kind::Minus) {
            has_term = false;
            let is_negative = self.signs()?;
            let has_number = self.next() == Kind::Number;
            let coefficient = match has_number {
                true => self.coefficient(is_negative)?,
                false => Scalar::from(if is_negative { -1i64 } else { 1 }),
            };
            let is_product = has_number && self.tokens.take_if(Kind::Times)?.is_some();
            if self.next() == Kind::Number {
                return Err(self.unexpected("a variable, whose name cannot start with a digit"));
            }
            if has_number && !is_product && self.next() != Kind::Name {
                sum.constant += coefficient.to_rational();
            } else {
                let name = self.expect(Kind::Name, "a term, such as 2 x")?;
                sum.terms.push((self.model.column(name.text), coefficient));
            }
        }
        Ok(sum)
    }

    fn coefficient(&mut self, is_negative: bool) -> Result<Scalar, Fault> {
        let Token { text, line, .. } = self.number(is_negative)?;
        let value = number::value(&text).and_then(|value| self.model.decimals.take(value));
        value.map_err(|cause| cause.at(line))
    }

    /// Takes a number or an infinity, with its sign.
    fn value(&mut self) -> Result<Given, Fault> {
        let is_negative = self.signs()?;
        let Token { text, line, .. } = self.number(is_negative)?;
        let value = Extended::parse(&text, &self.model.decimals).map_err(|cause| cause.at(line))?;
        Ok(Given { value, line })
    }

    /// Takes the token of a number, and puts the sign into its text.
    fn number(&mut self, is_negative: bool) -> Result<Token, Fault> {
        let mut token = self.expect(Kind::Number, "a number")?;
        self.exponents.count(&[&token.text]).map_err(|cause| cause.at(token.line))?;
        if is_negative {
            token.text.insert(0, b'-');
        }
        Ok(token)
    }

    /// Takes any signs, as in `+ -2 x`, and returns whether their product is negative.
    fn signs(&mut self) -> Result<bool, Fault> {
        let mut is_negative = false;
        while matches!(self.next(), Kind::Plus | Kind::Minus) {
            is_negative ^= self.tokens.take()?.kind == Kind::Minus;
        }
        Ok(is_negative)
    }

    fn relation(&mut self) -> Result<Relation, Fault> {
        match self.next() {
            Kind::Relation(relation) => self.tokens.take().map(|_| relation),
            _ => Err(self.unexpected("<=, >= or =, or a sign before a term")),
        }
    }

    /// Returns the token after the value that comes next, if one does.
    fn after_value(&self) -> Option<&Token> {
        let signs = usize::from(matches!(self.next(), Kind::Plus | Kind::Minus));
        (self.tokens.peek(signs).kind == Kind::Number).then(|| self.tokens.peek(signs + 1))
    }

    fn expect(&mut self, kind: Kind, expected: &'static str) -> Result<Token, Fault> {
        self.tokens.take_if(kind)?.ok_or_else(|| self.unexpected(expected))
    }

    fn next(&self) -> Kind {
        self.tokens.peek(0).kind
    }

    fn line(&self) -> u64 {
        self.tokens.peek(0).line
    }

    /// Blames the next token, which is not what is `expected`.
    fn unexpected(&self, expected: &'static str) -> Fault {
        let Token { kind, text, line } = self.tokens.peek(0);
        let cause = match &text[..] {
            _ if *kind == Kind::EndOfFile => CplexCause::NoEnd,
            b"[" | b"^" | b"*" => CplexCause::NotLinear("quadratic terms"),
            b"->" => CplexCause::NotLinear("indicator constraints"),
            _ => CplexCause::Unexpected { found: Excerpt::new(text), expected },
        };
        blame(*line, cause)
    }
}

fn blame(line: u64, cause: CplexCause) -> Fault {
    Cause::from(cause).at(line)
}
