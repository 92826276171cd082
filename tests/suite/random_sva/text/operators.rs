//! SVA's operators.

use super::counts;
use super::declarations::Writer;
use super::precedence::{Level, Text};
use crate::random_sva::case::SIGNALS;
use crate::random_sva::tree::Quantifier::{Any, Every};
use crate::random_sva::tree::Strength::{Strong, Weak};
use crate::random_sva::tree::{
    Abort, Boolean, Combination, Connective, Declaration, Local, Overlap, Property, Range,
    Sampling, Sequence, Strength, Value,
};

fn prefix(strength: Strength) -> &'static str {
    match strength {
        Weak => "",
        Strong => "s_",
    }
}

impl Writer {
    pub fn boolean(&mut self, boolean: &Boolean) -> Text {
        let mut comparison = |left, operator, right| {
            let text = format!("{} {operator} {}", self.value(left), self.value(right));
            Text::new(Level::Comparison, text)
        };
        let primary = match boolean {
            Boolean::Equal(left, right) => return comparison(left, "==", right),
            Boolean::Less(left, right) => return comparison(left, "<", right),
            Boolean::And(left, right) => {
                return (self.boolean(left)).joined("&&", Level::LogicalAnd, self.boolean(right));
            }
            Boolean::Or(left, right) => {
                return (self.boolean(left)).joined("||", Level::LogicalOr, self.boolean(right));
            }
            Boolean::Constant(truth) => format!("1'b{}", u8::from(*truth)),
            Boolean::Signal(signal) => SIGNALS[*signal].into(),
            Boolean::Not(operand) => format!("!{}", self.boolean(operand).at(Level::Primary).text),
            Boolean::Past(operand, count, gate) => {
                let more = match (count, gate) {
                    (1, None) => String::new(),
                    (_, None) => format!(", {count}"),
                    (_, Some(gate)) => format!(", {count}, {}", self.boolean(gate).text),
                };
                format!("$past({}{more})", self.boolean(operand).text)
            }
            Boolean::Function(sampling, operand) => {
                let name = match sampling {
                    Sampling::Rose => "rose",
                    Sampling::Fell => "fell",
                    Sampling::Stable => "stable",
                    Sampling::Changed => "changed",
                    Sampling::Sampled => "sampled",
                };
                format!("${name}({})", self.boolean(operand).text)
            }
            Boolean::Triggered(body) => {
                self.named_sequence(&Declaration::default(), body) + ".triggered"
            }
            Boolean::Argument(actual) => self.argument("logic", |this| this.boolean(actual).text),
        };
        Text::new(Level::Primary, primary)
    }

    fn named_sequence(&mut self, declaration: &Declaration, body: &Sequence) -> String {
        self.declare("sequence", declaration, |this| this.sequence(body).text)
    }

    fn delay(&mut self, range: Range) -> String {
        match range {
            (2, Some(2)) if self.is_in_declaration() => {
                format!("##{}", self.argument("int", |_| "2".into()))
            }
            (fewest, most) if most == Some(fewest) => format!("##{fewest}"),
            (0, None) => "##[*]".into(),
            _ => format!("##[{}]", counts(range, "$")),
        }
    }

    fn assignment(&mut self, local: Local, value: &Value) -> String {
        let name = self.local(local);
        match value {
            Value::Sum(old, added) if *old == local && !self.has_wide_locals => match **added {
                Value::Constant(1) => format!("{name}++"),
                _ => format!("{name} += {}", self.value(added)),
            },
            _ => format!("{name} = {}", self.stored(value)),
        }
    }

    fn sequence(&mut self, sequence: &Sequence) -> Text {
        let repetition = |body: Text, mark: &str, range: Range| {
            let count = match (mark, range) {
                ("*", (0, None)) => "*".into(),
                ("*", (1, None)) => "+".into(),
                _ => format!("{mark}{}", counts(range, "$")),
            };
            let body = body.above(Level::Repetition).text;
            Text::new(Level::Repetition, format!("{body}[{count}]"))
        };
        match sequence {
            Sequence::Boolean(boolean) => self.boolean(boolean),
            Sequence::Delay(None, range, right) => {
                let right = self.sequence(right).above(Level::Delay);
                right.after(&self.delay(*range), Level::Delay)
            }
            Sequence::Delay(Some(left), range, right) => {
                let (left, delay) = (self.sequence(left), self.delay(*range));
                left.joined(&delay, Level::Delay, self.sequence(right))
            }
            Sequence::Repeat(body, range) => repetition(self.sequence(body), "*", *range),
            Sequence::Goto(event, range) => repetition(self.boolean(event), "->", *range),
            Sequence::Scattered(event, range) => repetition(self.boolean(event), "=", *range),
            Sequence::Combined(combination, left, right) => {
                let (operator, level) = match combination {
                    Combination::Or => ("or", Level::Or),
                    Combination::And => ("and", Level::And),
                    Combination::Intersect => ("intersect", Level::Intersect),
                    Combination::Within => ("within", Level::Within),
                };
                (self.sequence(left)).joined(operator, level, self.sequence(right))
            }
            Sequence::Throughout(condition, body) => {
                let condition = self.boolean(condition);
                condition.joined("throughout", Level::Throughout, self.sequence(body))
            }
            Sequence::FirstMatch(body) => {
                let mut operand = self.sequence(body);
                operand = operand.enclosed_if(!matches!(**body, Sequence::Assign(..)));
                Text::new(Level::Repetition, format!("first_match{}", operand.text))
            }
            Sequence::Assign(body, assignments) => {
                let mut text = self.sequence(body).text;
                for (local, value) in assignments {
                    text += &format!(", {}", self.assignment(*local, value));
                }
                Text::new(Level::Primary, format!("({text})"))
            }
            Sequence::Named(declaration, body) => {
                Text::new(Level::Primary, self.named_sequence(declaration, body))
            }
            Sequence::Argument(actual) => {
                let formal = self.argument("sequence", |this| this.sequence(actual).text);
                Text::new(Level::Primary, formal)
            }
        }
    }

    pub fn property(&mut self, property: &Property) -> Text {
        let primary = |text| Text::new(Level::Primary, text);
        match property {
            Property::Sequence(None, sequence) => self.sequence(sequence),
            Property::Sequence(Some(strength), sequence) => {
                let keyword = if *strength == Weak { "weak" } else { "strong" };
                primary(format!("{keyword}({})", self.sequence(sequence).text))
            }
            Property::Not(operand) => self.negation("not", operand),
            Property::Next(strength, 1, operand) => {
                self.negation(&format!("{}nexttime", prefix(*strength)), operand)
            }
            Property::Next(strength, count, operand) => {
                self.negation(&format!("{}nexttime [{count}]", prefix(*strength)), operand)
            }
            Property::Joined(connective, left, right) => {
                let (operator, level) = connective_of(*connective);
                (self.property(left)).joined(&operator, level, self.property(right))
            }
            Property::Suffix(left, quantifier, overlap, right) => {
                let arrow = match (quantifier, overlap) {
                    (Every, Overlap::With) => "|->",
                    (Every, Overlap::Without) => "|=>",
                    (Any, Overlap::With) => "#-#",
                    (Any, Overlap::Without) => "#=#",
                };
                (self.sequence(left)).joined(arrow, Level::Implication, self.property(right))
            }
            Property::If(condition, then, otherwise) => {
                let test = format!("if ({})", self.boolean(condition).text);
                let then = self.property(then);
                match otherwise {
                    Some(otherwise) => (self.property(otherwise))
                        .taken_by(&format!("{test} {} else", then.closed())),
                    None => then.taken_by(&test),
                }
            }
            Property::Case(value, arms, default) => {
                let mut text = format!("case ({})", self.value(value));
                for (labels, arm) in arms {
                    let labels = Vec::from_iter(labels.iter().map(|label| format!("2'd{label}")));
                    text += &format!(" {}: {};", labels.join(", "), self.property(arm).text);
                }
                if let Some(default) = default {
                    text += &format!(" default: {};", self.property(default).text);
                }
                primary(text + " endcase")
            }
            Property::Window(quantifier, strength, range, operand) => {
                let keyword = if *quantifier == Every {
                    "always"
                } else {
                    "eventually"
                };
                let range = match range {
                    (0, None) => String::new(),
                    (first, None) => format!(" [{first}:$]"),
                    (first, Some(last)) => format!(" [{first}:{last}]"),
                };
                (self.property(operand)).taken_by(&format!("{}{keyword}{range}", prefix(*strength)))
            }
            Property::Abort(abort, condition, operand) => {
                let keyword = match abort {
                    Abort::Accept => "accept_on",
                    Abort::Reject => "reject_on",
                    Abort::SyncAccept => "sync_accept_on",
                    Abort::SyncReject => "sync_reject_on",
                };
                let start = format!("{keyword} ({})", self.boolean(condition).text);
                self.property(operand).taken_by(&start)
            }
            Property::Named(declaration, body) => {
                primary(self.declare("property", declaration, |this| this.property(body).text))
            }
            Property::Argument(actual) => {
                primary(self.argument("property", |this| this.property(actual).text))
            }
            Property::Never(_) | Property::NextEvent(..) => unreachable!("that is PSL"),
        }
    }

    /// `not`, or what binds as it does.
    fn negation(&mut self, operator: &str, operand: &Property) -> Text {
        let operand = self.property(operand).at(Level::Not);
        operand.after(operator, Level::Not)
    }
}

fn connective_of(connective: Connective) -> (String, Level) {
    match connective {
        Connective::And => ("and".into(), Level::And),
        Connective::Or => ("or".into(), Level::Or),
        Connective::Iff => ("iff".into(), Level::Iff),
        Connective::Implies => ("implies".into(), Level::Until),
        Connective::Until(strength, overlap) => {
            let ending = if overlap == Overlap::With {
                "_with"
            } else {
                ""
            };
            (format!("{}until{ending}", prefix(strength)), Level::Until)
        }
        Connective::Before(..) => unreachable!("that is PSL"),
    }
}
