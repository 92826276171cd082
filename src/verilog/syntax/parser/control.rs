//! Branches and loops in processes.

use super::cursor::Parser;
use super::recovery::starts_item;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{
    Attribute, Case, Choice, Claims, Digit, Expr, ExprKind, For, Foreach, If, Matching, Name,
    StatementKind, Variables,
};

/// `(* full_case = 0 *)` is not.
fn is_set(attributes: &[Attribute], name: &str) -> bool {
    let is_zero = |value: &Expr| match &value.kind {
        ExprKind::Number(number) => number.digits.iter().all(|&digit| digit == Digit::Zero),
        _ => false,
    };
    let mut named = attributes
        .iter()
        .filter(|attribute| &*attribute.name.text == name);
    named.any(|attribute| !attribute.value.as_ref().is_some_and(is_zero))
}

impl Parser<'_> {
    /// An expression in parentheses.
    pub(super) fn condition(&mut self) -> Fallible<Expr> {
        let first = self.span();
        let after = self.past_brackets(self.position);
        let inside = self.in_parentheses(|parser| {
            let value = parser.expression()?;
            match (parser.next(), after) {
                ("matches" | "dist", Some(after)) => {
                    let is_pattern = parser.at("matches");
                    parser.position = after - 1;
                    let what = if is_pattern { "`matches`" } else { "`dist`" };
                    Ok(parser.expr_since(first, ExprKind::Unmodelled(what)))
                }
                ("=", _) => Err(parser.expected("`)`").help("write `==` to compare")),
                _ => Ok(value),
            }
        })?;
        Ok(inside.unwrap_or_else(|| self.expr_since(first, ExprKind::Unmodelled("a mistake"))))
    }

    pub(super) fn branching(&mut self, attributes: &[Attribute]) -> Fallible<StatementKind> {
        let keyword = self.next();
        let claims = Claims {
            at_most_one: keyword.starts_with("unique") || is_set(attributes, "parallel_case"),
            at_least_one: matches!(keyword, "unique" | "priority")
                || is_set(attributes, "full_case"),
        };
        if matches!(keyword, "unique" | "unique0" | "priority") {
            self.bump();
        }
        match self.next() {
            "if" => self.if_chain(claims).map(StatementKind::If),
            "case" | "casez" | "casex" => self.case(claims),
            _ => Err(self.expected("`if` or `case`")),
        }
    }

    fn if_chain(&mut self, claims: Claims) -> Fallible<If> {
        let mut chain = If {
            claims,
            arms: Vec::with_capacity(1),
            otherwise: None,
        };
        while self.eat("if") {
            chain.arms.push((self.condition()?, self.statement()?));
            if !self.eat("else") {
                return Ok(chain);
            }
        }
        chain.otherwise = Some(self.boxed_statement()?);
        Ok(chain)
    }

    fn case(&mut self, mut claims: Claims) -> Fallible<StatementKind> {
        let start = self.position;
        let opener = self.bump();
        // Its arms must not be taken for statements, so all of it is passed over.
        let subject = self.condition().inspect_err(|_| self.position = start)?;
        // The preprocessor keeps no other comments than those for synthesis.
        claims.at_most_one |= self.gap().contains("parallel_case");
        claims.at_least_one |= self.gap().contains("full_case");
        if self.at("matches") {
            self.position = start;
            return self.skipped_statement();
        }
        let matching = match opener.text {
            "casez" => Matching::Casez,
            "casex" => Matching::Casex,
            _ if self.eat("inside") => Matching::Inside,
            _ => Matching::Exact,
        };
        let mut case = Box::new(Case {
            claims,
            matching,
            subject,
            arms: vec![],
            default: None,
        });
        while !self.at_closer() && !starts_item(self.next()) {
            self.recovering(|parser| parser.case_arm(&mut case));
        }
        self.close("endcase", opener);
        Ok(StatementKind::Case(case))
    }

    fn case_arm(&mut self, case: &mut Case) -> Fallible<()> {
        if self.default_label(case.default.as_ref())? {
            case.default = Some(self.statement()?);
            return Ok(());
        }
        let labels = if case.matching == Matching::Inside {
            self.list(Self::choice)?
        } else {
            self.list(|parser| parser.expression().map(Choice::Value))?
        };
        self.expect(":")?;
        case.arms.push((labels, self.statement()?));
        Ok(())
    }

    /// Reads `default:`, and tells whether that came next.
    pub(super) fn default_label<T>(&mut self, earlier: Option<&T>) -> Fallible<bool> {
        if !self.at("default") {
            return Ok(false);
        }
        if earlier.is_some() {
            return Err(self.error(self.span(), "this `case` has a `default` already"));
        }
        self.bump();
        self.eat(":");
        Ok(true)
    }

    pub(super) fn looping(&mut self) -> Fallible<StatementKind> {
        Ok(match self.bump().text {
            "for" => {
                let header = self.in_parentheses(Self::for_header)?;
                let body = self.statement()?;
                header.map_or(StatementKind::Empty, |mut whole| {
                    whole.body = body;
                    StatementKind::For(whole)
                })
            }
            "foreach" => {
                let header = self.in_parentheses(Self::foreach_header)?;
                let body = self.statement()?;
                header.map_or(StatementKind::Empty, |(array, counters)| {
                    StatementKind::Foreach(Box::new(Foreach {
                        array,
                        counters,
                        body,
                    }))
                })
            }
            "while" => StatementKind::While(self.condition()?, self.boxed_statement()?),
            "repeat" => StatementKind::Repeat(self.condition()?, self.boxed_statement()?),
            "forever" => StatementKind::Forever(self.boxed_statement()?),
            _ => {
                let body = self.boxed_statement()?;
                self.expect("while")?;
                let condition = self.condition()?;
                self.semicolon()?;
                StatementKind::DoWhile(body, condition)
            }
        })
    }

    /// The loop with an empty body.
    fn for_header(&mut self) -> Fallible<Box<For>> {
        let mut counters: Vec<Variables> = vec![];
        let mut starts = vec![];
        self.each_until(";", |parser| {
            if parser.at_declaration() {
                counters.push(parser.variables_head(vec![])?.0);
            }
            let Some(last) = counters.last_mut() else {
                starts.push(parser.loop_step()?);
                return Ok(());
            };
            let counter = parser.declarator()?;
            if counter.value.is_none() {
                return Err(parser.expected("`=`"));
            }
            last.declarators.push(counter);
            Ok(())
        })?;
        self.bump();
        let condition = (!self.at(";")).then(|| self.expression()).transpose()?;
        self.expect(";")?;
        let steps = if self.at(")") {
            vec![]
        } else {
            self.list(Self::loop_step)?
        };
        Ok(Box::new(For {
            counters,
            starts,
            condition,
            steps,
            body: self.statement_since(self.span(), StatementKind::Empty),
        }))
    }

    /// An assignment, a step or a call.
    pub(super) fn loop_step(&mut self) -> Fallible<Expr> {
        self.nested(|parser| {
            let first = parser.span();
            let target = parser.target()?;
            let step = parser.assignment_to(first, target)?;
            parser
                .call_or_step(step)
                .map_err(|_| parser.expected("`=`"))
        })
    }

    fn foreach_header(&mut self) -> Fallible<(Expr, Vec<Option<Name>>)> {
        let array = self.nested(Self::foreach_array)?;
        self.expect("[")?;
        let counters = self.list(|parser| Ok(parser.optional_name()))?;
        self.end_list("]")?;
        Ok((array, counters))
    }

    /// All before the last brackets.
    fn foreach_array(&mut self) -> Fallible<Expr> {
        if !self.at_name() && !self.at("this") {
            return Err(self.expected("the name of an array"));
        }
        let first = self.span();
        let mut kind = self.scoped_name()?;
        loop {
            let array = self.expr_since(first, kind);
            let after = self.past_brackets(self.position);
            let goes_on = after.is_some_and(|after| matches!(self.spelling_at(after), "." | "["));
            kind = match self.next() {
                "." => self.member(array)?,
                "[" if goes_on => self.select(array)?,
                _ => return Ok(array),
            };
            self.deepen()?;
        }
    }
}
