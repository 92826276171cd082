//! Functions and tasks.

use rustc_hash::FxHashMap;

use super::cursor::Parser;
use super::recovery::{ends_unit, starts_item};
use crate::source::{Fallible, Text};
use crate::verilog::syntax::ast::{
    BaseType, Block, DataType, Declaration, Item, Subroutine, TypeKeyword, Variables,
};
use crate::verilog::syntax::token::Kind;

/// Takes the arguments out of a body that declares them.
fn take_arguments(body: &mut Block) -> Vec<Variables> {
    let mut arguments = vec![];
    let mut others = vec![];
    for declaration in std::mem::take(&mut body.declarations) {
        match declaration {
            Declaration::Variables(mut group) if group.direction.is_some() => {
                if !matches!(group.ty.base, BaseType::Implicit) {
                    arguments.push(group);
                    continue;
                }
                // Each may yet get a type of its own.
                for declarator in std::mem::take(&mut group.declarators) {
                    arguments.push(Variables {
                        declarators: vec![declarator],
                        ..group.clone()
                    });
                }
            }
            other => others.push(other),
        }
    }
    let mut untyped: FxHashMap<Text, &mut Variables> = arguments
        .iter_mut()
        .filter(|argument| matches!(argument.ty.base, BaseType::Implicit))
        .map(|argument| (argument.declarators[0].name.text.clone(), argument))
        .collect();
    others.retain_mut(|declaration| {
        let Declaration::Variables(group) = declaration else {
            return true;
        };
        for declarator in std::mem::take(&mut group.declarators) {
            match untyped.remove(&declarator.name.text) {
                Some(argument) => {
                    argument.ty = completed(&argument.ty, &group.ty);
                    if !declarator.unpacked.is_empty() {
                        argument.declarators[0].unpacked = declarator.unpacked;
                    }
                }
                None => group.declarators.push(declarator),
            }
        }
        !group.declarators.is_empty()
    });
    body.declarations = others;
    arguments
}

/// The type of an argument that is declared twice. A sign or a range on either counts.
fn completed(first: &DataType, second: &DataType) -> DataType {
    let mut ty = second.clone();
    ty.signing = ty.signing.or(first.signing);
    if ty.packed.is_empty() && matches!(ty.base, BaseType::Keyword(TypeKeyword::Logic)) {
        ty.packed.clone_from(&first.packed);
    }
    ty
}

impl Parser<'_> {
    /// There is none if its header has a mistake.
    pub(super) fn subroutine(&mut self) -> Fallible<Option<Item>> {
        let start = self.position;
        let opener = self.bump();
        let closer = if opener.text == "task" {
            "endtask"
        } else {
            "endfunction"
        };
        let header = self.subroutine_header(opener.text);
        if self.at("::") || self.at(".") {
            self.position = start;
            self.skip_through(closer)?;
            return Ok(Some(self.skipped_item(
                "a method outside its class",
                start,
                None,
            )));
        }
        let mut subroutine = match header {
            Ok(subroutine) => subroutine,
            Err(error) => {
                self.record(error);
                self.skip_subroutine(closer);
                self.end_label(None)?;
                return Ok(None);
            }
        };

        let outer_mistakes = std::mem::take(&mut self.mistakes);
        self.recovering(|parser| {
            if parser.at("(") {
                let arguments = parser.in_parentheses(Self::formal_arguments)?;
                subroutine.arguments = arguments.unwrap_or_default();
            }
            parser.semicolon()
        });
        subroutine.body = self
            .recovering(|parser| parser.nested(Self::block_body))
            .unwrap_or_default();
        subroutine
            .arguments
            .extend(take_arguments(&mut subroutine.body));
        let failure = (!self.at(closer)).then(|| self.unclosed(closer, opener));
        let is_closed = self.skip_subroutine(closer);
        if is_closed && let Some(error) = failure.clone() {
            self.record(error);
        }
        subroutine.mistakes = std::mem::replace(&mut self.mistakes, outer_mistakes);
        if !is_closed && let Some(error) = failure {
            // Items of the unit may have been taken for statements.
            self.record(error);
        }
        self.end_label(Some(&subroutine.name))?;
        Ok(Some(Item::Subroutine(subroutine)))
    }

    /// Reads `import "DPI-C" …;`, if that comes next and its prototype can be read.
    pub(super) fn foreign_subroutine(&mut self) -> Option<Item> {
        let start = self.position;
        if !self.at("import") || self.token_at(start + 1).kind != Kind::String {
            return None;
        }
        self.position += 2;
        let subroutine = self.prototype().ok();
        if subroutine.is_none() {
            self.position = start;
        }
        subroutine.map(Item::Subroutine)
    }

    fn prototype(&mut self) -> Fallible<Box<Subroutine>> {
        if !self.eat("context") {
            self.eat("pure");
        }
        // Its name in C.
        if self.optional_name().is_some() {
            self.expect("=")?;
        }
        if !self.at("function") && !self.at("task") {
            return Err(self.expected("`function` or `task`"));
        }
        let keyword = self.bump().text;
        let mut subroutine = self.subroutine_header(keyword)?;
        subroutine.is_foreign = true;
        if self.eat("(") {
            subroutine.arguments = self.formal_arguments()?;
            self.bump();
        }
        self.expect(";")?;
        Ok(subroutine)
    }

    /// Reads as far as its name.
    fn subroutine_header(&mut self, keyword: &str) -> Fallible<Box<Subroutine>> {
        let lifetime = self.lifetime();
        let result = if keyword == "task" {
            DataType {
                base: BaseType::Keyword(TypeKeyword::Void),
                signing: None,
                packed: vec![],
                span: self.span(),
            }
        } else {
            self.optional_type()?
        };
        Ok(Box::new(Subroutine {
            name: self.name()?,
            lifetime,
            result,
            arguments: vec![],
            body: Block::default(),
            is_foreign: false,
            mistakes: vec![],
        }))
    }

    /// Goes past `closer`, and tells whether that came before any sign of the next item.
    fn skip_subroutine(&mut self, closer: &str) -> bool {
        while !self.eat(closer) {
            if self.kind() == Kind::End || ends_unit(self.next()) || starts_item(self.next()) {
                return false;
            }
            self.bump();
        }
        true
    }
}
