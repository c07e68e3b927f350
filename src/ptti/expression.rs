//! ptti's expressions, as arithmetic only: numbers, names, `+ - * / // % **`, brackets, calls of
//! listed functions, and `x[STATE]`. Nothing here can run code.

use super::functions::Function;
use crate::error::{Error, Result};
use crate::random::Stream;

const LONGEST: usize = 2000;
const DEEPEST_NESTING: usize = 50;

type Operator = fn(f64, f64) -> f64;

#[derive(Debug, Clone)]
pub enum Expression {
    Number(f64),
    /// A slot of the caller's choosing.
    Variable(usize),
    Operation(Operator, Box<[Expression; 2]>),
    Call(Function, Vec<Expression>),
}

/// Gives the slot for a name; `x[IU]` is asked for as written.
pub type Names<'a> = &'a mut dyn FnMut(&str) -> Result<usize>;

impl Expression {
    pub fn parse(text: &str, names: Names) -> Result<Self> {
        let mut parser = Parser::new(text, names)?;
        let expression = parser.sum(0)?;
        parser.finish(expression)
    }

    /// A quantity whose zero is a threshold. `a > b` is read as a - b, and `a < b` as b - a.
    pub fn parse_condition(text: &str, names: Names) -> Result<Self> {
        let mut parser = Parser::new(text, names)?;
        let left = parser.sum(0)?;
        let condition = if parser.take(">=") || parser.take(">") {
            Self::operation(|a, b| a - b, left, parser.sum(0)?)
        } else if parser.take("<=") || parser.take("<") {
            Self::operation(|a, b| b - a, left, parser.sum(0)?)
        } else {
            left
        };
        parser.finish(condition)
    }

    fn operation(operator: Operator, left: Self, right: Self) -> Self {
        Self::Operation(operator, Box::new([left, right]))
    }

    pub fn is_random(&self) -> bool {
        match self {
            Self::Number(_) | Self::Variable(_) => false,
            Self::Operation(_, operands) => operands.iter().any(Self::is_random),
            Self::Call(function, arguments) => {
                function.is_random() || arguments.iter().any(Self::is_random)
            }
        }
    }

    /// NaN where the arithmetic or a function's arguments make no sense.
    pub fn evaluate(&self, variable: &impl Fn(usize) -> f64, stream: &mut Stream) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Variable(slot) => variable(*slot),
            Self::Operation(operator, operands) => operator(
                operands[0].evaluate(variable, stream),
                operands[1].evaluate(variable, stream),
            ),
            Self::Call(function, arguments) => {
                let arguments: Vec<f64> =
                    arguments.iter().map(|argument| argument.evaluate(variable, stream)).collect();
                function.call(&arguments, stream)
            }
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    names: Names<'a>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, names: Names<'a>) -> Result<Self> {
        if text.len() > LONGEST {
            return Err(Error::input(format!(
                "the expression is longer than {LONGEST} characters"
            ))
            .remedy("split it among helper parameters"));
        }
        Ok(Self { rest: text, names })
    }

    fn unexpected(&self) -> Error {
        let found = if self.rest.trim().is_empty() {
            "ends too soon".to_owned()
        } else {
            format!("cannot go on with `{}`", crate::error::excerpt(self.rest.trim()))
        };
        Error::input(format!("the expression {found}")).remedy("only arithmetic is allowed: numbers, earlier names, + - * / **, brackets and functions such as normal(mean, sd)")
    }

    fn finish(&self, expression: Expression) -> Result<Expression> {
        if self.rest.trim().is_empty() { Ok(expression) } else { Err(self.unexpected()) }
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.take(symbol) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn take_while(&mut self, belongs: impl Fn(usize, char) -> bool) -> &'a str {
        let rest = self.rest.trim_start();
        let end =
            rest.char_indices().find(|&(at, c)| !belongs(at, c)).map_or(rest.len(), |(at, _)| at);
        self.rest = &rest[end..];
        &rest[..end]
    }

    fn name(&mut self) -> &'a str {
        self.take_while(|_, c| c.is_alphanumeric() || c == '_')
    }

    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        mut operand: impl FnMut(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let mut left = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            left = Expression::operation(operator, left, operand(self)?);
        }
        Ok(left)
    }

    fn sum(&mut self, depth: usize) -> Result<Expression> {
        self.chain(&[("+", |a, b| a + b), ("-", |a, b| a - b)], |parser| parser.product(depth))
    }

    fn product(&mut self, depth: usize) -> Result<Expression> {
        self.chain(
            &[
                ("*", |a, b| a * b),
                ("//", |a, b| (a / b).floor()),
                ("/", |a, b| a / b),
                ("%", |a, b| a - b * (a / b).floor()),
            ],
            |parser| parser.signed(depth),
        )
    }

    /// As in Python, `-2 ** 2` is -4 and `2 ** 3 ** 2` is 512.
    fn signed(&mut self, depth: usize) -> Result<Expression> {
        if depth > DEEPEST_NESTING {
            return Err(Error::input(format!(
                "the expression is nested more than {DEEPEST_NESTING} deep"
            ))
            .remedy("split it among helper parameters"));
        }
        if self.take("-") {
            return Ok(Expression::operation(
                |a, b| a - b,
                Expression::Number(0.0),
                self.signed(depth + 1)?,
            ));
        }
        if self.take("+") {
            return self.signed(depth + 1);
        }
        let base = self.atom(depth + 1)?;
        Ok(if self.take("**") {
            Expression::operation(libm::pow, base, self.signed(depth + 1)?)
        } else {
            base
        })
    }

    fn atom(&mut self, depth: usize) -> Result<Expression> {
        if self.take("(") {
            let inner = self.sum(depth)?;
            return self.expect(")").map(|()| inner);
        }
        let text = self.rest.trim_start();
        if text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            let digits = self.take_while(|at, c| {
                c.is_ascii_digit()
                    || "._eE".contains(c)
                    || ("+-".contains(c) && text[..at].ends_with(['e', 'E']))
            });
            return digits.replace('_', "").parse().map(Expression::Number).map_err(|_| {
                Error::input(format!("`{digits}` is not a number")).remedy("correct it")
            });
        }
        match self.name() {
            "" => Err(self.unexpected()),
            name if self.take("(") => self.call(Function::named(name)?, depth),
            "x" if self.take("[") => {
                let state = self.name();
                self.expect("]")?;
                (self.names)(&format!("x[{state}]")).map(Expression::Variable)
            }
            name => (self.names)(name).map(Expression::Variable),
        }
    }

    fn call(&mut self, function: Function, depth: usize) -> Result<Expression> {
        let is_list = function.takes_list() && self.take("[");
        let closing = if is_list { "]" } else { ")" };
        let (mut positional, mut named) = (Vec::new(), Vec::new());
        while !self.take(closing) {
            let before = self.rest;
            match self.name() {
                keyword if !keyword.is_empty() && self.take("=") => {
                    named.push((keyword, self.sum(depth)?))
                }
                _ => {
                    self.rest = before;
                    positional.push(self.sum(depth)?);
                }
            }
            if !self.take(",") {
                self.expect(closing)?;
                break;
            }
        }
        if is_list {
            self.expect(")")?;
        }
        let (function, arguments) =
            function.bind(positional, named, is_list, Expression::Number)?;
        Ok(Expression::Call(function, arguments))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;

    fn value(text: &str, seed: u64) -> Result<f64> {
        let mut names =
            |name: &str| if name == "c0" { Ok(0) } else { Err(Error::input("unknown")) };
        Ok(Expression::parse(text, &mut names)?
            .evaluate(&|_| 11.0, &mut Key::from_seed(seed).stream()))
    }

    #[test]
    fn arithmetic_is_pythons() {
        let cases = [
            ("-2 ** 2", -4.0),
            ("2 ** 3 ** 2", 512.0),
            ("2**-1", 0.5),
            ("1 - 2 - 3", -4.0),
            ("8 / 2 / 2", 2.0),
            ("-7 // 2", -4.0),
            ("-7 % 3", 2.0),
            ("c0 * (1e-1+.4)", 5.5),
            ("max(1, c0, 3) + min([4, 2])", 13.0),
            ("round(2.5)", 2.0),
        ];
        for (text, expected) in cases {
            assert_eq!(value(text, 0).unwrap(), expected, "{text}");
        }
    }

    #[test]
    fn anything_but_arithmetic_is_refused() {
        let (deep, signs) = (format!("{}1{}", "(".repeat(900), ")".repeat(900)), "-".repeat(1900));
        for text in [
            "__import__('os')",
            "c0.real",
            "open('f')",
            "[1 for i in c0]",
            "lambda: 1",
            "1 +",
            "normal(1, 2, 3)",
            "dirichlet([1, 2])",
            &deep,
            &signs,
        ] {
            assert!(value(text, 0).is_err(), "{text}");
        }
    }

    #[test]
    fn random_functions_have_numpys_means() {
        let cases = [
            ("beta(2, 6)", 0.25),
            ("binomial(10, 0.3)", 3.0),
            ("chisquare(4)", 4.0),
            ("choice([1, 2, 6])", 3.0),
            ("choice(5)", 2.0),
            ("exponential(3)", 3.0),
            ("f(5, 12)", 1.2),
            ("gamma(2, scale=3)", 6.0),
            ("geometric(0.25)", 4.0),
            ("gumbel(1, 2)", 2.154431),
            ("hypergeometric(6, 4, 5)", 3.0),
            ("abs(laplace(0, 2))", 2.0),
            ("logistic(2)", 2.0),
            ("lognormal(0, 0.5)", 1.133148),
            ("logseries(0.5)", 1.0 / 2f64.ln()),
            ("negative_binomial(3, 0.25)", 9.0),
            ("noncentral_chisquare(3, 2)", 5.0),
            ("noncentral_f(3, 20, 3)", 2.222222),
            ("normal(scale=2, loc=5)", 5.0),
            ("pareto(5)", 0.25),
            ("poisson(2.5)", 2.5),
            ("power(3)", 0.75),
            ("rand()", 0.5),
            ("randint(2, 5)", 3.0),
            ("randint(4)", 1.5),
            ("randn() ** 2", 1.0),
            ("random_integers(4)", 2.5),
            ("rayleigh(2)", 2.506628),
            ("standard_gamma(3)", 3.0),
            ("standard_t(10) ** 2", 1.25),
            ("triangular(0, 1, 5)", 2.0),
            ("uniform(2, 4)", 3.0),
            ("vonmises(1, 50)", 1.0),
            ("wald(2, 3)", 2.0),
            ("weibull(2)", 0.886227),
            ("zipf(5)", 1.043778),
        ];
        for (text, expected) in cases {
            let draws: Vec<f64> = (0..20_000).map(|seed| value(text, seed).unwrap()).collect();
            let mean = draws.iter().sum::<f64>() / 2e4;
            let se = (draws.iter().map(|draw| (draw - mean).powi(2)).sum::<f64>()).sqrt() / 2e4;
            assert!(se > 0.0 && (mean - expected).abs() < 4.0 * se, "{text}: {mean} ± {se}");
        }
    }
}
