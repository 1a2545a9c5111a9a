//! The grammar of expressions.
//!
//! ```text
//! sum     = product (("+" | "-") product)*
//! product = signed (("*" | "/") signed)*
//! signed  = ("+" | "-") signed | power
//! power   = atom ("^" signed | superscript)?
//! atom    = number | name | name "(" sum ("," sum)* ")" | "(" sum ")"
//! ```

use super::hints::IMAGINARY_UNIT;
use super::scope::Scope;
use super::token::{Kind, Token, tokenise};
use crate::error::ExprError;
use crate::formula::Expr;

/// The deepest nesting of brackets, signs and powers. It bounds the parser's recursion.
pub(crate) const MAX_NESTING: usize = 100;

/// The most operations, counting those of a named expression each time that it is used.
const MAX_OPERATIONS: usize = 200_000;

type Parsed = Result<Expr, ExprError>;

impl Scope {
    /// Reads an expression.
    ///
    /// # Errors
    ///
    /// The error names the cause and gives its place in `text`.
    pub fn parse(&self, text: &str) -> Result<Expr, ExprError> {
        let mut parser = Parser {
            scope: self,
            tokens: tokenise(text)?,
            next: 0,
            depth: 0,
        };
        if parser.peek().kind == Kind::End {
            return Err(parser.peek().error("the expression is empty"));
        }
        let expr = parser.sum()?;
        if parser.peek().kind != Kind::End {
            return Err(parser.expected_operator());
        }
        if expr.size() > MAX_OPERATIONS {
            return Err(ExprError::new(format!(
                "the expression has more than {MAX_OPERATIONS} operations once its names are written out"
            )));
        }
        Ok(expr)
    }
}

struct Parser<'a> {
    scope: &'a Scope,
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next]
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek().kind == kind;
        self.next += usize::from(found);
        found
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        loop {
            if self.eat(Kind::Plus) {
                sum = sum + self.product()?;
            } else if self.eat(Kind::Minus) {
                sum = sum - self.product()?;
            } else {
                return Ok(sum);
            }
        }
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        loop {
            if self.eat(Kind::Times) {
                product = product * self.signed()?;
            } else if self.eat(Kind::Over) {
                product = product / self.signed()?;
            } else {
                return Ok(product);
            }
        }
    }

    /// Every cycle of the grammar passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_NESTING {
            return Err(self.peek().error(format!(
                "the expression is nested more than {MAX_NESTING} deep"
            )));
        }
        self.depth += 1;
        let signed = if self.eat(Kind::Minus) {
            -self.signed()?
        } else if self.eat(Kind::Plus) {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(signed)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if let Kind::Superscript(exponent) = self.peek().kind {
            self.next += 1;
            Ok(base.pow(exponent))
        } else if self.eat(Kind::Power) {
            Ok(base.pow(self.signed()?))
        } else {
            Ok(base)
        }
    }

    fn atom(&mut self) -> Parsed {
        let token = self.peek();
        if let Kind::Number(value) = token.kind {
            self.next += 1;
            Ok(value.into())
        } else if self.eat(Kind::Open) {
            let inner = self.sum()?;
            self.close(token)?;
            Ok(inner)
        } else if self.eat(Kind::Name) {
            self.named(token)
        } else {
            Err(self.expected_operand())
        }
    }

    fn named(&mut self, name: Token<'a>) -> Parsed {
        let open = self.peek();
        if !self.eat(Kind::Open) {
            return self
                .scope
                .value_of(name.text)
                .map_err(|message| name.error(message));
        }
        let callee = self
            .scope
            .callee(name.text)
            .map_err(|message| name.error(message))?;
        let mut arguments = Vec::new();
        if self.peek().kind != Kind::Close {
            arguments.push(self.sum()?);
            while self.eat(Kind::Comma) {
                arguments.push(self.sum()?);
            }
        }
        let call = name.start..self.peek().span().end;
        self.close(open)?;
        (callee.call(name.text, &arguments)).map_err(|message| ExprError::at(call, message))
    }

    fn close(&mut self, open: Token<'a>) -> Result<(), ExprError> {
        if self.eat(Kind::Close) {
            Ok(())
        } else if self.peek().kind == Kind::End {
            Err(open.error("this `(` is never closed"))
        } else {
            Err(self.expected_operator())
        }
    }

    fn expected_operand(&self) -> ExprError {
        let found = self.peek();
        let wanted = "expected a number, a name or `(`";
        found.error(match found.kind {
            Kind::End => format!("{wanted} after `{}`", self.tokens[self.next - 1].text),
            _ => format!("{wanted}, but found `{}`", found.text),
        })
    }

    /// Whether a name is the suffix of an imaginary number in Python or Julia, and nothing here.
    fn is_foreign_unit(&self, name: Token<'a>) -> bool {
        matches!(name.text, "j" | "J" | "im") && self.scope.value_of(name.text).is_err()
    }

    /// Explains a token that follows a complete operand but cannot continue it.
    fn expected_operator(&self) -> ExprError {
        let (before, found) = (self.tokens[self.next - 1], self.peek());
        let (left, right) = (before.text, found.text);
        found.error(match (before.kind, found.kind) {
            (_, Kind::Close) => "this `)` closes nothing".into(),
            (_, Kind::Comma) => {
                "a comma only separates a function's arguments; write decimals with a point".into()
            }
            (_, Kind::Power | Kind::Superscript(_)) => "a power of a power needs brackets".into(),
            (Kind::Number(_), Kind::Name) if self.is_foreign_unit(found) => {
                let meant = if left == "1" {
                    "i"
                } else {
                    &format!("{left}*i")
                };
                format!("{IMAGINARY_UNIT}; for `{left}{right}`, write `{meant}`")
            }
            (Kind::Number(_), Kind::Number(_)) => {
                format!("an operator is missing between `{left}` and `{right}`")
            }
            _ => format!(
                "an operator is missing before `{right}`; to multiply, write `{left}*{right}`"
            ),
        })
    }
}
