//! The declarations that may stand among both items and statements.

use super::cursor::{Parser, Scope};
use super::types::{is_absent, starts_type};
use super::variables::is_qualifier;
use crate::source::Fallible;
use crate::verilog::syntax::ast::{
    Attribute, BaseType, Declaration, Declarator, Direction, Import, Let, Parameters, TypeKeyword,
};

impl Parser<'_> {
    pub(super) fn at_declaration(&self) -> bool {
        match self.next() {
            "parameter" | "localparam" | "specparam" | "typedef" | "import" | "let" => true,
            "" | "(" => self.at_named_type(),
            // It may be a cast, as in `void'(f())`.
            word => (starts_type(word) || is_qualifier(word)) && self.after_next() != "'",
        }
    }

    /// One that [`at_declaration`](Self::at_declaration) has found.
    pub(super) fn declaration(
        &mut self,
        attributes: Vec<Attribute>,
        scope: Scope,
        mut add: impl FnMut(Declaration),
    ) -> Fallible<()> {
        match self.next() {
            "parameter" | "localparam" | "specparam" => {
                let is_overridable = self.bump().text == "parameter" && scope == Scope::Open;
                let mut parameters = self.parameters_head()?;
                parameters.is_overridable = is_overridable;
                parameters.declarators = self.list(Self::declarator)?;
                add(Declaration::Parameters(parameters));
            }
            "typedef" => self.type_definition()?.into_iter().for_each(add),
            "import" => {
                self.bump();
                let imports = self.list(Self::import)?;
                imports.into_iter().map(Declaration::Import).for_each(add);
            }
            "let" => add(Declaration::Let(Box::new(self.let_definition()?))),
            _ => {
                add(Declaration::Variables(self.variables(attributes)?.0));
                return Ok(());
            }
        }
        self.semicolon()
    }

    /// What stands between the keyword and the first name.
    fn parameters_head(&mut self) -> Fallible<Parameters> {
        let are_types = self.after_next() != "(" && self.eat("type");
        Ok(Parameters {
            is_overridable: true,
            ty: if are_types {
                None
            } else {
                Some(self.optional_type()?)
            },
            declarators: vec![],
        })
    }

    /// What stands in a header's `#(…)`.
    pub(super) fn header_parameters(&mut self) -> Fallible<Vec<Parameters>> {
        let mut groups: Vec<Parameters> = vec![];
        self.each_until(")", |parser| {
            parser.attributes()?;
            let has_keyword = matches!(parser.next(), "parameter" | "localparam");
            let is_overridable = if has_keyword {
                parser.bump().text == "parameter"
            } else {
                groups.last().is_none_or(|last| last.is_overridable)
            };
            let mut head = parser.parameters_head()?;
            let declarator = parser.declarator()?;
            match groups.last_mut() {
                Some(last) if !has_keyword && head.ty.as_ref().is_some_and(is_absent) => {
                    last.declarators.push(declarator);
                }
                _ => {
                    head.is_overridable = is_overridable;
                    head.declarators.push(declarator);
                    groups.push(head);
                }
            }
            Ok(())
        })?;
        Ok(groups)
    }

    fn type_definition(&mut self) -> Fallible<Option<Declaration>> {
        self.expect("typedef")?;
        let mut name = self.position;
        while matches!(
            self.spelling_at(name),
            "enum" | "struct" | "union" | "interface" | "class"
        ) {
            name += 1;
        }
        if self.is_name_at(name) && self.spelling_at(name + 1) == ";" {
            self.position = name + 1;
            return Ok(None);
        }
        let is_implicit = matches!(self.next(), "[" | "signed" | "unsigned");
        let ty = if is_implicit {
            self.optional_type()?
        } else {
            self.data_type()?
        };
        let declarator = Declarator {
            name: self.name()?,
            unpacked: self.dimensions()?,
            value: None,
        };
        Ok(Some(Declaration::Type(ty, declarator)))
    }

    pub(super) fn import(&mut self) -> Fallible<Import> {
        let package = self.name()?;
        self.shared.referenced.insert(package.text.clone());
        self.expect("::")?;
        let name = if self.eat("*") {
            None
        } else {
            Some(self.name()?)
        };
        Ok(Import { package, name })
    }

    fn let_definition(&mut self) -> Fallible<Let> {
        self.expect("let")?;
        let name = self.name()?;
        let mut arguments = vec![];
        if self.eat("(") {
            self.each_until(")", |parser| {
                let mut argument = parser.formal_head()?;
                if is_absent(&argument.ty) {
                    argument.ty.base = BaseType::Keyword(TypeKeyword::Untyped);
                }
                argument.direction.get_or_insert(Direction::Input);
                argument.declarators.push(parser.declarator()?);
                arguments.push(argument);
                Ok(())
            })?;
            self.bump();
        }
        self.expect("=")?;
        Ok(Let {
            name,
            arguments,
            value: self.expression()?,
        })
    }
}
