//! Text to a tree with spans, with its names checked and its named formulas written out.

pub mod ast;
mod formulas;
mod hints;
mod lexer;
mod names;
mod precedence;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_qualifications)]
    grammar,
    "/sere.rs"
);

use lalrpop_util::ParseError;
use rustc_hash::{FxHashMap, FxHashSet};

use self::ast::{Expr, Item, Text};
use self::lexer::{Lexer, Mode, Token};
pub use self::names::resolve;
use crate::source::{Diagnostic, File, Span};

/// All that the user wrote.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The items of each file.
    pub files: Vec<Vec<Item>>,
    /// The values that `-D` gives to constants.
    pub defines: FxHashMap<Text, Expr>,
    /// The expression of `--reset`.
    pub reset: Option<Expr>,
    /// Expressions whose values the debugger wants.
    pub probes: Vec<Expr>,
    types: FxHashSet<Text>,
}

impl Program {
    pub fn parse_file(&mut self, file: &File) -> Result<(), Vec<Diagnostic>> {
        let mut recovered = vec![];
        let parsed = grammar::ItemsParser::new().parse(
            &mut recovered,
            Lexer::new(file, Mode::Design, &mut self.types),
        );
        let mut errors: Vec<Diagnostic> = recovered
            .into_iter()
            .map(|recovery| describe(recovery.error, file))
            .collect();
        match parsed {
            Ok(items) => self.files.push(items),
            Err(error) => errors.push(describe(error, file)),
        }
        if errors.is_empty() {
            Ok(())
        } else {
            Err(errors)
        }
    }

    pub fn parse_expression(&mut self, file: &File) -> Result<Expr, Vec<Diagnostic>> {
        let lexer = Lexer::new(file, Mode::Design, &mut self.types);
        grammar::ExprParser::new()
            .parse(&mut vec![], lexer)
            .map_err(|error| vec![describe(error, file)])
    }

    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.files.iter().flatten()
    }
}

fn describe(error: ParseError<usize, Token, Diagnostic>, file: &File) -> Diagnostic {
    let (start, end, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken {
            token: (start, _, end),
            expected,
        } => (start, end, expected),
        ParseError::ExtraToken {
            token: (start, _, end),
        } => (start, end, vec![]),
        ParseError::UnrecognizedEof { location, expected } => {
            (location.max(file.base), location.max(file.base), expected)
        }
        ParseError::InvalidToken { location } => (location, location, vec![]),
    };
    let (before, found) = (
        &file.text[..start - file.base],
        &file.text[start - file.base..end - file.base],
    );
    let found_text = if found.is_empty() {
        "the end of the text".to_owned()
    } else {
        format!("`{found}`")
    };
    let message = match summarise(&expected) {
        Some(expected) => format!("expected {expected}, found {found_text}"),
        None => format!("did not expect {found_text} here"),
    };
    let mut error = Diagnostic::at(Span::new(start, end), message);
    if expected.iter().any(|token| token == "\";\"")
        && before[before.trim_end().len()..].contains('\n')
    {
        error = error.help("is a `;` missing at the end of the line before?");
    }
    if found == "." && before.ends_with(']') {
        error =
            error.help("a name with an index inside it needs backquotes, as in `lane[1].valid`");
    }
    if matches!(
        found,
        "next" | "always" | "never" | "until" | "before" | "abort" | "within"
    ) {
        error = error.help(format!(
            "`{found}` is a keyword in properties; put a signal of that name in backquotes"
        ));
    }
    let last_word = before
        .trim_end()
        .rsplit(|character: char| !character.is_ascii_alphanumeric() && character != '_')
        .next();
    hints::annotate(hints::annotate(error, found), last_word.unwrap_or_default())
}

/// A few words for the tokens that the grammar expected.
fn summarise(expected: &[String]) -> Option<String> {
    let names: Vec<&str> = expected
        .iter()
        .map(|quoted| quoted.trim_matches('"'))
        .collect();
    let quote = |name: &str| {
        if name.contains("name") {
            format!("a {name}")
        } else {
            format!("`{name}`")
        }
    };
    let mut choices: Vec<String> = if names.contains(&"while") {
        vec!["a statement".into()]
    } else if names.contains(&"number") {
        vec!["an expression".into()]
    } else if names.contains(&"operator=") {
        vec!["an assignment".into()]
    } else if names.len() > 6 {
        [";", ")", "]", "}", ".", ",", ">"]
            .into_iter()
            .filter(|closer| names.contains(closer))
            .take(2)
            .map(quote)
            .collect()
    } else {
        names.into_iter().map(quote).collect()
    };
    let last = choices.pop()?;
    Some(if choices.is_empty() {
        last
    } else {
        format!("{} or {last}", choices.join(", "))
    })
}
