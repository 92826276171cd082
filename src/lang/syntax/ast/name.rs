//! A name, with the place where it stands.

use crate::source::{Span, Text};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Text,
    pub span: Span,
}
