//! The CPLEX LP format.

use surefoot_model::covariance::Sparse;
use surefoot_model::error::{Result, bail, error, quoted};
use surefoot_model::program::{Column, Row};

use super::builder::{Builder, bound, check_bounds, coefficient, cut_short, unsupported};
use super::tokens::{Kind, Relation, Token, Tokens};
use crate::headers::words::is_in;

const MINIMISE: &str = "minimize minimise minimum min";
const MAXIMISE: &str = "maximize maximise maximum max";

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Constraints,
    Bounds,
    Integers,
    Binaries,
    /// It is accepted while it is empty, as HiGHS writes it.
    Unsupported(&'static str),
    End,
}

/// The words that begin each section. A longer heading comes before one that it starts with.
const HEADINGS: [(&[&str], Section); 12] = [
    (&["subject", "to"], Section::Constraints),
    (&["such", "that"], Section::Constraints),
    (&["st s.t. st. s.t"], Section::Constraints),
    (&["lazy", "constraints"], Section::Constraints),
    (&["user", "cuts"], Section::Constraints),
    (&["bounds bound"], Section::Bounds),
    (&["general", "constraints"], Section::Unsupported("general constraints")),
    (&["general generals gen integer integers"], Section::Integers),
    (&["binary binaries bin"], Section::Binaries),
    (&["semi semis"], Section::Unsupported("semi-continuous variables")),
    (&["sos"], Section::Unsupported("SOS constraints")),
    (&["end"], Section::End),
];

/// A sum of terms.
#[derive(Default)]
struct Sum {
    terms: Sparse,
    constant: Option<f64>,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    model: Builder,
}

pub fn is_like(start: &str) -> bool {
    let Some(first) = start.lines().map(str::trim).find(|line| !line.is_empty()) else { return false };
    let (word, rest) = first.split_once([' ', '\t', ':', '\\']).unwrap_or((first, ""));
    let is_sense = [MINIMISE, MAXIMISE].iter().any(|words| is_in(words, &word.to_lowercase()));
    // A table can have a column called min, so a short word needs more to go by.
    let is_heading = rest.is_empty() || word.len() > "minimum".len() || first.contains([':', '\\']);
    (first.starts_with('\\') && !first.contains([',', ';', '\t']))
        || first.starts_with("\\*")
        || first.starts_with("\\ ")
        || (is_sense && is_heading)
}

pub fn read(text: &str) -> Result<Builder> {
    let mut parser = Parser { tokens: Tokens::new(text), model: Builder::default() };
    match parser.read_sections() {
        Ok(()) => Ok(parser.model),
        Err(error) => Err(error.at_line(parser.tokens.line)),
    }
}

impl<'a> Parser<'a> {
    fn read_sections(&mut self) -> Result<()> {
        self.objective()?;
        let mut binaries = Vec::new();
        let mut section = None;
        loop {
            if let Some((next, words)) = self.heading()? {
                self.tokens.skip(words);
                section = Some(next);
            } else if self.tokens.peek(0)?.is_none() {
                return Err(cut_short("End"));
            } else {
                match section {
                    Some(Section::Constraints) => self.constraint()?,
                    Some(Section::Bounds) => self.bounds()?,
                    Some(Section::Integers) => _ = self.integer()?,
                    Some(Section::Binaries) => binaries.push(self.integer()?),
                    Some(Section::Unsupported(what)) => return Err(unsupported(what)),
                    _ => return Err(self.tokens.expected("+, - or a section such as Subject To")),
                }
            }
            if section == Some(Section::End) {
                break;
            }
        }
        if self.tokens.peek(0)?.is_some() {
            return Err(self.tokens.expected("nothing after End"));
        }
        for column in binaries {
            let Column { lower, upper, .. } = &mut self.model.columns[column];
            *lower = lower.max(0.0);
            *upper = upper.min(1.0);
        }
        Ok(())
    }

    /// The section that begins here, and the number of tokens in its heading.
    fn heading(&mut self) -> Result<Option<(Section, usize)>> {
        let Some(first) = self.tokens.peek(0)?.filter(|token| token.starts_line && token.kind == Kind::Name)
        else {
            return Ok(None);
        };
        // A variable or a row can have a section's name. Headings are seldom indented, and nothing is computed on them.
        if first.is_indented && self.model.find(first.text).is_some() {
            return Ok(None);
        }
        let word = first.text.to_lowercase();
        for (words, section) in HEADINGS.into_iter().filter(|(words, _)| is_in(words[0], &word)) {
            let is_on_line = |token: &Token| token.line == first.line;
            let mut length = words.len();
            let second = self.tokens.peek(1)?.filter(is_on_line);
            if length > 1 && !second.is_some_and(|second| second.text.eq_ignore_ascii_case(words[1])) {
                continue;
            }
            match second.map(|second| second.kind) {
                Some(Kind::Sign(_)) if word == "semi" => length += 2,
                Some(Kind::Colon | Kind::Relation(_) | Kind::Sign(_)) => return Ok(None),
                _ => {}
            }
            return Ok(self.tokens.peek(length - 1)?.map(|_| (section, length)));
        }
        Ok(None)
    }

    fn objective(&mut self) -> Result<()> {
        let sense = self.tokens.peek(0)?.map(|token| token.text.to_lowercase()).unwrap_or_default();
        if !is_in(MINIMISE, &sense) && !is_in(MAXIMISE, &sense) {
            return Err(self.tokens.expected("Minimize or Maximize"));
        }
        self.model.maximises = is_in(MAXIMISE, &sense);
        self.tokens.skip(1);
        match self.tokens.peek(0)?.map(|token| token.text) {
            Some(":") => {
                bail!(Unreadable, "this is lp_solve's format, and not CPLEX's: write the model as MPS")
            }
            Some("multi") => return Err(unsupported("several objectives")),
            _ => {}
        }
        self.label()?;
        let Sum { terms, constant } = self.sum()?;
        self.model.constant = coefficient(constant.unwrap_or(0.0))?;
        for (column, value) in terms {
            self.model.columns[column].cost += value;
        }
        Ok(())
    }

    fn is_at_label(&mut self) -> Result<bool> {
        Ok(self.tokens.peek_kind(1)? == Some(Kind::Colon))
    }

    fn label(&mut self) -> Result<Option<&'a str>> {
        let is_at_label = self.is_at_label()?;
        let label = self.tokens.peek(0)?.filter(|_| is_at_label);
        if label.is_some() {
            self.tokens.skip(2);
        }
        Ok(label.map(|label| label.text))
    }

    /// The product of the signs that come next, if there are any.
    fn sign(&mut self) -> Result<Option<f64>> {
        let mut product = None;
        while let Some(Kind::Sign(sign)) = self.tokens.peek_kind(0)? {
            product = Some(sign * product.unwrap_or(1.0));
            self.tokens.skip(1);
        }
        Ok(product)
    }

    fn number(&mut self) -> Result<Option<f64>> {
        let Some(Kind::Number(value)) = self.tokens.peek_kind(0)? else { return Ok(None) };
        self.tokens.skip(1);
        Ok(Some(value))
    }

    fn signed_number(&mut self) -> Result<f64> {
        let sign = self.sign()?.unwrap_or(1.0);
        let value = self.number()?.ok_or_else(|| self.tokens.expected("a number"))?;
        Ok(bound(sign * value))
    }

    fn relation(&mut self) -> Result<Option<Relation>> {
        let Some(Kind::Relation(relation)) = self.tokens.peek_kind(0)? else { return Ok(None) };
        self.tokens.skip(1);
        Ok(Some(relation))
    }

    fn variable(&mut self) -> Result<Option<usize>> {
        let Some(token) = self.tokens.peek(0)?.filter(|token| token.kind == Kind::Name) else {
            return Ok(None);
        };
        if self.heading()?.is_some() || self.is_at_label()? {
            return Ok(None);
        }
        self.tokens.skip(1);
        self.model.column(token.text).map(Some)
    }

    fn sum(&mut self) -> Result<Sum> {
        let mut sum = Sum::default();
        let mut sign = self.sign()?;
        loop {
            let number = self.number()?;
            let value = sign.unwrap_or(1.0) * number.unwrap_or(1.0);
            match self.variable()? {
                Some(column) => sum.terms.push((column, coefficient(value)?)),
                None if number.is_some() => *sum.constant.get_or_insert(0.0) += value,
                None if sign.is_some() => return Err(self.tokens.expected("a number or a variable")),
                None => {}
            }
            sign = self.sign()?;
            if sign.is_none() {
                return Ok(sum);
            }
        }
    }

    /// Such as `c: x + y <= 1`, or the range `c: 1 <= x + y <= 2`.
    fn constraint(&mut self) -> Result<()> {
        let name = self.label()?.map_or_else(|| format!("R{}", self.model.rows.len() + 1), str::to_owned);
        let mut lower = f64::NEG_INFINITY;
        let mut upper = f64::INFINITY;
        let mut sum = self.sum()?;
        let mut relation = self.relation()?.ok_or_else(|| self.tokens.expected("+, -, <=, >= or ="))?;
        let mut has_right_side = true;
        if let (Some(left), []) = (sum.constant, &sum.terms[..]) {
            relation.mirrored().limit(bound(left), &mut lower, &mut upper);
            sum = self.sum()?;
            match self.relation()? {
                Some(second) if second == relation => relation = second,
                Some(_) => bail!("the two signs of a range must be the same"),
                None => has_right_side = false,
            }
        }
        if has_right_side {
            relation.limit(self.signed_number()?, &mut lower, &mut upper);
        }
        if self.tokens.peek(0)?.is_some_and(|next| !next.starts_line) && !self.is_at_label()? {
            return Err(self.tokens.expected("the end of the line, since a right side is one number"));
        }
        check_bounds(&name, lower, upper)?;
        let constant = coefficient(sum.constant.unwrap_or(0.0))?;
        self.model.add_row(Row { name, terms: sum.terms, lower: lower - constant, upper: upper - constant })
    }

    /// Such as `x free`, `x <= 1` or `0 <= x <= 1`.
    fn bounds(&mut self) -> Result<()> {
        let mut limits = Vec::new();
        if self.tokens.peek_kind(0)? != Some(Kind::Name) {
            let value = self.signed_number()?;
            let relation = self.relation()?.ok_or_else(|| self.tokens.expected("<=, >= or ="))?;
            limits.push((relation.mirrored(), value));
        }
        let column = self.variable()?.ok_or_else(|| self.tokens.expected("a variable"))?;
        if let Some(relation) = self.relation()? {
            limits.push((relation, self.signed_number()?));
        } else if limits.is_empty() {
            if !self.tokens.peek(0)?.is_some_and(|next| next.text.eq_ignore_ascii_case("free")) {
                let name = quoted(&self.model.columns[column].name);
                return Err(error!("{name} is neither a section nor followed by a bound or by free"));
            }
            self.tokens.skip(1);
            limits = vec![(Relation::AtLeast, f64::NEG_INFINITY), (Relation::AtMost, f64::INFINITY)];
        }
        let Column { name, lower, upper, .. } = &mut self.model.columns[column];
        for (relation, value) in limits {
            relation.limit(value, lower, upper);
        }
        check_bounds(name, *lower, *upper)
    }

    fn integer(&mut self) -> Result<usize> {
        let known = self.model.columns.len();
        let column = self.variable()?.ok_or_else(|| self.tokens.expected("a variable"))?;
        // A slip in this list would leave the intended variable continuous.
        if column == known && self.model.warnings.is_empty() {
            let name = quoted(&self.model.columns[column].name);
            self.model
                .warnings
                .push(format!("{name} is declared an integer, but is not used in the model.").into());
        }
        self.model.columns[column].is_integer = true;
        Ok(column)
    }
}
