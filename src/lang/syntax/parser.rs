//! Runs the lexer and the generated parser on one text after another.

use super::ast::{Expr, Item};
use super::lexer::Lexer;
use super::mistakes::describe;
use super::token::Token;
use super::type_names::TypeNames;
use crate::source::{Diagnostic, File};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_qualifications)]
    grammar,
    "/sere.rs"
);

/// Remembers the names of types from one text to the next.
#[derive(Clone, Debug, Default)]
pub struct Parser {
    types: TypeNames,
}

impl Parser {
    /// Keeps `name` an ordinary name, even if a built-in type has it.
    pub fn reserve(&mut self, name: &str) {
        self.types.take(name);
    }

    /// Reserves the words that `file` has for names. All files are scanned before any is parsed.
    pub fn scan(&mut self, file: &File) {
        if !file.text.contains("_t") {
            return;
        }
        let unknown = TypeNames::default();
        let lexed = Lexer::new(file, &unknown).map_while(Result::ok);
        let tokens: Vec<Token> = lexed.map(|(_, token, _)| token).collect();
        self.types.take_those_used_as_names(&tokens);
    }

    pub fn items(&self, file: &File) -> Result<Vec<Item>, Vec<Diagnostic>> {
        let mut recovered = vec![];
        let lexer = Lexer::new(file, &self.types);
        let parsed = grammar::ItemsParser::new().parse(&mut recovered, &self.types, lexer);
        let mut errors: Vec<_> = recovered
            .into_iter()
            .map(|recovery| recovery.error)
            .collect();
        match parsed {
            Ok(items) if errors.is_empty() => return Ok(items),
            Ok(_) => {}
            Err(error) => errors.push(error),
        }
        Err(errors
            .into_iter()
            .map(|error| describe(error, file))
            .collect())
    }

    pub fn expression(&self, file: &File) -> Result<Expr, Vec<Diagnostic>> {
        let lexer = Lexer::new(file, &self.types);
        let parsed = grammar::ExprParser::new().parse(&mut vec![], &self.types, lexer);
        parsed.map_err(|error| vec![describe(error, file)])
    }
}
