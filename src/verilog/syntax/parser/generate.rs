//! Generate loops, conditions and blocks.

use super::cursor::{Parser, Scope};
use crate::source::Fallible;
use crate::verilog::syntax::ast::{Generate, GenerateBlock, GenerateLoop};

impl Parser<'_> {
    /// There is none if a loop's header has a mistake.
    pub(super) fn generate(&mut self) -> Fallible<Option<Generate>> {
        Ok(Some(match self.next() {
            "for" => return self.generate_loop(),
            "if" => self.generate_if()?,
            "case" => self.generate_case()?,
            _ => Generate::Block(self.generate_block()?),
        }))
    }

    fn generate_loop(&mut self) -> Fallible<Option<Generate>> {
        self.expect("for")?;
        let header = self.in_parentheses(|parser| {
            parser.eat("genvar");
            let counter = parser.name()?;
            parser.expect("=")?;
            let start = parser.expression()?;
            parser.expect(";")?;
            let condition = parser.expression()?;
            parser.expect(";")?;
            Ok((counter, start, condition, parser.loop_step()?))
        })?;
        let body = self.generate_block()?;
        Ok(header.map(|(counter, start, condition, step)| {
            Generate::Loop(Box::new(GenerateLoop {
                counter,
                start,
                condition,
                step,
                body,
            }))
        }))
    }

    fn generate_if(&mut self) -> Fallible<Generate> {
        let mut arms = vec![];
        while self.eat("if") {
            arms.push((self.condition()?, self.generate_block()?));
            if !self.eat("else") {
                return Ok(Generate::If(arms, None));
            }
        }
        Ok(Generate::If(arms, Some(self.generate_block()?)))
    }

    fn generate_case(&mut self) -> Fallible<Generate> {
        let start = self.position;
        let opener = self.bump();
        // Its arms must not be taken for items, so all of it is passed over.
        let subject = self.condition().inspect_err(|_| self.position = start)?;
        let mut arms = vec![];
        let mut default = None;
        while !self.at_closer() {
            self.recovering(|parser| {
                if parser.default_label(default.as_ref())? {
                    default = Some(parser.generate_block()?);
                } else {
                    let labels = parser.list(Self::expression)?;
                    parser.expect(":")?;
                    arms.push((labels, parser.generate_block()?));
                }
                Ok(())
            });
        }
        self.close("endcase", opener);
        Ok(Generate::Case(subject, arms, default))
    }

    pub(super) fn at_generate_block(&self) -> bool {
        let is_labelled = self.at_name() && self.after_next() == ":";
        self.spelling_at(self.position + if is_labelled { 2 } else { 0 }) == "begin"
    }

    fn generate_block(&mut self) -> Fallible<GenerateBlock> {
        self.nested(|parser| {
            let mut block = GenerateBlock {
                name: None,
                has_begin: parser.at_generate_block(),
                items: vec![],
                span: parser.span(),
            };
            if !block.has_begin {
                parser.item(Scope::Closed, &mut block.items)?;
                return Ok(block);
            }
            let label = parser.label();
            let opener = parser.bump();
            block.name = parser.block_name(label)?;
            parser.items(Scope::Closed, &mut block.items);
            parser.close("end", opener);
            parser.end_label(block.name.as_ref())?;
            Ok(block)
        })
    }
}
