//! Puts in just the parentheses that table 16-3 asks for.

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Implication,
    Until,
    Iff,
    Or,
    And,
    Not,
    Intersect,
    Within,
    Throughout,
    Delay,
    /// Also `first_match`, which cannot be repeated without parentheses.
    Repetition,
    LogicalOr,
    LogicalAnd,
    Comparison,
    Primary,
}

pub struct Text {
    pub text: String,
    level: Level,
    /// It ends in an operator such as `always`, which would take in all that follows.
    is_greedy: bool,
}

impl Text {
    pub fn new(level: Level, text: String) -> Text {
        Text {
            text,
            level,
            is_greedy: false,
        }
    }

    pub fn enclosed_if(self, condition: bool) -> Text {
        if !condition {
            return self;
        }
        Text::new(Level::Primary, format!("({})", self.text))
    }

    pub fn at(self, level: Level) -> Text {
        let is_looser = self.level < level;
        self.enclosed_if(is_looser)
    }

    pub fn above(self, level: Level) -> Text {
        let is_no_tighter = self.level <= level;
        self.enclosed_if(is_no_tighter)
    }

    /// So that something may follow.
    pub fn closed(self) -> String {
        let is_greedy = self.is_greedy;
        self.enclosed_if(is_greedy).text
    }

    pub fn after(self, start: &str, level: Level) -> Text {
        Text {
            text: format!("{start} {}", self.text),
            level,
            is_greedy: self.is_greedy,
        }
    }

    /// After one of the loosest operators. As a last operand, that needs no parentheses.
    pub fn taken_by(self, start: &str) -> Text {
        Text {
            is_greedy: true,
            ..self.after(start, Level::Primary)
        }
    }

    pub fn joined(self, operator: &str, level: Level, right: Text) -> Text {
        let (left, right) = match level {
            Level::Implication | Level::Until | Level::Iff | Level::Throughout => {
                (self.above(level), right.at(level))
            }
            _ => (self.at(level), right.above(level)),
        };
        right.after(&format!("{} {operator}", left.closed()), level)
    }
}
