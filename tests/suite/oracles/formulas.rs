//! PSL formulas as trees, with their size, their smaller kin and their text.

/// The values of the signals in one cycle, as bits.
pub type Letter = u8;
pub const SIGNALS: [&str; 3] = ["a", "b", "c"];

#[derive(Clone)]
pub struct Boolean {
    pub text: String,
    /// A bit for each letter.
    pub table: u8,
}

pub type Range = (usize, Option<usize>);

#[derive(Clone)]
pub enum Sere {
    Boolean(Boolean),
    /// With `;`, `:`, `|`, `&&`, `&` or `within`.
    Binary(Box<Sere>, &'static str, Box<Sere>),
    Repeat(Box<Sere>, Range),
    Scattered(Boolean, Range),
    Goto(Boolean, Range),
}

#[derive(Clone)]
pub enum Property {
    Sequence {
        sere: Sere,
        strong: bool,
    },
    Suffix {
        left: Sere,
        overlaps: bool,
        right: Box<Property>,
    },
    Implies(Boolean, Box<Property>),
    Or(Boolean, Box<Property>),
    And(Box<Property>, Box<Property>),
    Always(Box<Property>),
    Never(Sere),
    Eventually(Sere),
    Abort(Box<Property>, Boolean),
    /// Counts cycles from the next one, or with an event, its occurrences from this cycle.
    NextAll {
        event: Option<Boolean>,
        first: usize,
        last: usize,
        strong: bool,
        operand: Box<Property>,
    },
    NextAny {
        event: Option<Boolean>,
        first: usize,
        last: usize,
        strong: bool,
        operand: Boolean,
    },
    Until {
        left: Box<Property>,
        right: Boolean,
        strong: bool,
        inclusive: bool,
    },
    Before {
        left: Boolean,
        right: Boolean,
        strong: bool,
        inclusive: bool,
    },
}

impl Boolean {
    pub fn always() -> Boolean {
        Boolean {
            text: "true".into(),
            table: !0,
        }
    }
}

impl Sere {
    pub fn binary(self, operator: &'static str, right: Sere) -> Sere {
        Sere::Binary(Box::new(self), operator, Box::new(right))
    }

    /// A bound on the Booleans in it, once counts and products are written out.
    pub fn size(&self) -> usize {
        let copies = |&(fewest, most): &Range| most.unwrap_or(fewest).max(1);
        match self {
            Sere::Boolean(_) => 1,
            Sere::Repeat(body, range) => body.size() * copies(range),
            Sere::Scattered(_, range) | Sere::Goto(_, range) => 2 * copies(range) + 1,
            Sere::Binary(left, ";" | "|", right) => left.size() + right.size(),
            Sere::Binary(left, _, right) => (left.size() + 2) * (right.size() + 1),
        }
    }

    /// Each way to replace one operator by one of its operands.
    fn smaller(&self) -> Vec<Sere> {
        let mut all = vec![];
        match self {
            Sere::Boolean(_) => {}
            Sere::Scattered(event, _) | Sere::Goto(event, _) => {
                all.push(Sere::Boolean(event.clone()))
            }
            Sere::Repeat(body, range) => {
                all.push(Sere::clone(body));
                for body in body.smaller() {
                    all.push(Sere::Repeat(Box::new(body), *range));
                }
            }
            Sere::Binary(left, operator, right) => {
                all.extend([Sere::clone(left), Sere::clone(right)]);
                for left in left.smaller() {
                    all.push(left.binary(operator, Sere::clone(right)));
                }
                for right in right.smaller() {
                    all.push(Sere::clone(left).binary(operator, right));
                }
            }
        }
        all
    }
}

impl Property {
    /// Its own sequence, and its operands.
    fn parts(&mut self) -> (Option<&mut Sere>, Vec<&mut Property>) {
        match self {
            Property::Sequence { sere, .. }
            | Property::Never(sere)
            | Property::Eventually(sere) => (Some(sere), vec![]),
            Property::Suffix { left, right, .. } => (Some(left), vec![right]),
            Property::And(left, right) => (None, vec![left, right]),
            Property::Implies(_, operand)
            | Property::Or(_, operand)
            | Property::Always(operand)
            | Property::Abort(operand, _)
            | Property::NextAll { operand, .. }
            | Property::Until { left: operand, .. } => (None, vec![operand]),
            Property::NextAny { .. } | Property::Before { .. } => (None, vec![]),
        }
    }

    /// The size of its largest sequence.
    pub fn size(&self) -> usize {
        let mut copy = self.clone();
        let (sere, operands) = copy.parts();
        let own = sere.map_or(0, |sere| sere.size());
        operands
            .iter()
            .map(|operand| operand.size())
            .fold(own, usize::max)
    }

    /// Each way to replace one operator by one of its operands.
    pub fn smaller(&self) -> Vec<Property> {
        let mut original = self.clone();
        let (sere, operands) = original.parts();
        let mut all = vec![];
        for (position, operand) in operands.into_iter().enumerate() {
            all.push(operand.clone());
            for smaller in operand.smaller() {
                let mut copy = self.clone();
                *copy.parts().1[position] = smaller;
                all.push(copy);
            }
        }
        for smaller in sere.map_or(vec![], |sere| sere.smaller()) {
            let mut copy = self.clone();
            *copy.parts().0.unwrap() = smaller;
            all.push(copy);
        }
        all
    }
}

fn counts((fewest, most): Range) -> String {
    if most == Some(fewest) {
        fewest.to_string()
    } else {
        format!(
            "{fewest}:{}",
            most.map_or("inf".into(), |most| most.to_string())
        )
    }
}

impl std::fmt::Display for Sere {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Sere::Boolean(boolean) => write!(out, "{{{}}}", boolean.text),
            Sere::Binary(left, operator, right) => write!(out, "{{{left} {operator} {right}}}"),
            Sere::Repeat(body, (0, None)) => write!(out, "{{{body}[*]}}"),
            Sere::Repeat(body, (1, None)) => write!(out, "{{{body}[+]}}"),
            Sere::Repeat(body, range) => write!(out, "{{{body}[*{}]}}", counts(*range)),
            Sere::Scattered(event, range) => write!(out, "{{{}[={}]}}", event.text, counts(*range)),
            Sere::Goto(event, range) => write!(out, "{{{}[->{}]}}", event.text, counts(*range)),
        }
    }
}

impl std::fmt::Display for Property {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let bang = |strong: &bool| if *strong { "!" } else { "" };
        let bar = |inclusive: &bool| if *inclusive { "_" } else { "" };
        let next =
            |suffix: &str, event: &Option<Boolean>, first: usize, last: usize, strong: &bool| {
                let (stem, event) = event.as_ref().map_or(("next", String::new()), |event| {
                    ("next_event", format!("({})", event.text))
                });
                let (suffix, counts) = if suffix == "_a" && first == last {
                    ("", first.to_string())
                } else {
                    (suffix, format!("{first}:{last}"))
                };
                format!("{stem}{suffix}{}{event}[{counts}]", bang(strong))
            };
        let text = match self {
            Property::Sequence {
                sere: Sere::Boolean(boolean),
                strong: false,
            } => boolean.text.clone(),
            Property::Sequence { sere, strong } => format!("{sere}{}", bang(strong)),
            Property::Suffix {
                left,
                overlaps,
                right,
            } => {
                format!("{left} {} {right}", if *overlaps { "|->" } else { "|=>" })
            }
            Property::Implies(left, right) => format!("{} -> {right}", left.text),
            Property::Or(left, right) => format!("{} || {right}", left.text),
            Property::And(left, right) => format!("{left} && {right}"),
            Property::Always(inner) => format!("always {inner}"),
            Property::Never(sere) => format!("never {sere}"),
            Property::Eventually(sere) => format!("eventually! {sere}"),
            Property::Abort(inner, condition) => format!("{inner} abort {}", condition.text),
            Property::NextAll {
                event,
                first,
                last,
                strong,
                operand,
            } => {
                format!("{} {operand}", next("_a", event, *first, *last, strong))
            }
            Property::NextAny {
                event,
                first,
                last,
                strong,
                operand,
            } => {
                format!(
                    "{} ({})",
                    next("_e", event, *first, *last, strong),
                    operand.text
                )
            }
            Property::Until {
                left,
                right,
                strong,
                inclusive,
            } => {
                format!(
                    "{left} until{}{} {}",
                    bang(strong),
                    bar(inclusive),
                    right.text
                )
            }
            Property::Before {
                left,
                right,
                strong,
                inclusive,
            } => {
                format!(
                    "{} before{}{} {}",
                    left.text,
                    bang(strong),
                    bar(inclusive),
                    right.text
                )
            }
        };
        write!(out, "({text})")
    }
}
