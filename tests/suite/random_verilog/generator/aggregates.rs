//! Values of a given type, and the numbers that SystemVerilog makes of structs, arrays and enums.

use super::state::{Generator, Rules, Variable, weight_if};
use super::types::{Packing, Shape, Type};

/// A pattern with a type's name has that type wherever it stands.
fn with_type(of: &Type, value: String) -> String {
    if value.starts_with("'{") {
        return format!("{}{value}", of.written);
    }
    value
}

impl Generator<'_> {
    /// What may be assigned to a variable of type `of`. A whole enum only ever gets a member.
    pub fn value(&mut self, of: &Type, rules: Rules) -> String {
        if matches!(of.shape, Shape::Vector(_) | Shape::Opaque) {
            return self.expression(rules);
        }
        let is_enum = matches!(of.shape, Shape::Enum { .. });
        let may_nest = rules.depth > 0;
        // Verilator fails on a choice of unpacked parameters, or of any unpacked values in a
        // constant or a pattern.
        let is_outermost = rules.depth == Rules::DEFINED.depth && !rules.is_constant;
        let is_parameter = |other: &Variable| other.is_constant && other.of == *of;
        let has_parameter = self.scope.readable.iter().any(is_parameter);
        let may_choose = may_nest && of.is_packed() || is_outermost && !has_parameter;
        self.piece("value", |this| {
            this.form(
                (of, rules),
                &[
                    (weight_if(of.takes_numbers(), 2), |this, (_, rules)| {
                        this.expression(rules)
                    }),
                    (4, Self::spelled_out),
                    (4, Self::whole_variable),
                    (weight_if(is_enum, 6), Self::enum_method),
                    (weight_if(may_choose, 2), Self::either),
                    (weight_if(may_nest, 2), |this, (of, rules)| {
                        let call = this.call_giving(rules.deeper(), |result| result == of);
                        call.unwrap_or_else(|| this.spelled_out((of, rules)))
                    }),
                ],
            )
        })
    }

    fn whole_variable(&mut self, (of, rules): (&Type, Rules)) -> String {
        match self.readable(rules, |other| other == of) {
            Some(variable) => variable.name,
            None => self.spelled_out((of, rules)),
        }
    }

    fn either(&mut self, (of, rules): (&Type, Rules)) -> String {
        let rules = rules.deeper();
        let condition = self.condition(rules);
        let mut arm = || with_type(of, self.whole_variable((of, rules)));
        if !of.dimensions.is_empty() {
            return self.spelled_out((of, rules));
        }
        format!("({condition} ? {} : {})", arm(), arm())
    }

    fn enum_method(&mut self, (of, rules): (&Type, Rules)) -> String {
        match self.readable(rules, |other| other == of) {
            Some(variable) if !variable.is_constant => {
                let methods = [
                    "next", "prev", "first", "last", "next()", "next(2)", "prev(3)",
                ];
                // Verilator crashes on a count within a pattern.
                let known = if rules.depth < Rules::DEFINED.depth {
                    5
                } else {
                    7
                };
                format!("{}.{}", variable.name, self.tape.one_of(&methods[..known]))
            }
            _ => self.spelled_out((of, rules)),
        }
    }

    /// A member, a cast or an assignment pattern.
    fn spelled_out(&mut self, (of, rules): (&Type, Rules)) -> String {
        let rules = rules.deeper();
        let entries: Vec<String> = match &of.shape {
            Shape::Enum { members, .. } => return self.member(members),
            // Verilator refuses a pattern for these.
            Shape::Array(Packing::Packed, _, element) if !element.takes_numbers() => {
                return format!("{}'({})", of.written, self.expression(rules));
            }
            // Verilator misreads most patterns within the pattern of an unpacked array.
            Shape::Array(Packing::Unpacked, bounds, element) if !element.is_packed() => (0..bounds
                .count())
                .map(|_| self.spelled_out((element, rules)))
                .collect(),
            Shape::Array(_, bounds, element) => match self.tape.below(4) {
                0 if matches!(element.shape, Shape::Vector(_)) => {
                    let mut entries = vec![format!("default: {}", self.expression(rules))];
                    if bounds.low() >= 0 && self.tape.chance(50) {
                        let key = self.between(bounds.low(), bounds.high());
                        entries.insert(0, format!("{key}: {}", self.expression(rules)));
                    }
                    entries
                }
                0 | 1 => {
                    let copy = with_type(element, self.value(element, rules));
                    vec![format!("{}{{{copy}}}", bounds.count())]
                }
                _ => (0..bounds.count())
                    .map(|_| with_type(element, self.value(element, rules)))
                    .collect(),
            },
            Shape::Struct(_, fields) => self.field_values(fields, rules),
            _ => return format!("{}'({})", of.written, self.expression(rules)),
        };
        format!("'{{{}}}", entries.join(", "))
    }

    fn member(&mut self, members: &[String]) -> String {
        let member = self.tape.one_of(members);
        if self.tape.chance(20) {
            return format!("{}_types::{member}", self.top);
        }
        member
    }

    fn field_values(&mut self, fields: &[(String, Type)], rules: Rules) -> Vec<String> {
        if !self.tape.chance(60) {
            return fields.iter().map(|(_, of)| self.value(of, rules)).collect();
        }
        let mut entries = vec![];
        for (name, of) in fields.iter().rev() {
            let takes_default = matches!(of.shape, Shape::Vector(_)) && self.tape.chance(30);
            if !takes_default {
                entries.push(format!("{name}: {}", self.value(of, rules)));
            }
        }
        if entries.len() < fields.len() {
            entries.push(format!("default: {}", self.expression(rules)));
        }
        entries
    }

    pub fn number_from_aggregate(&mut self, rules: Rules) -> String {
        let of = self.any_type();
        if !of.is_named() {
            let atom = self.tape.one_of(&["int", "byte", "longint", "logic"]);
            return format!("{atom}'({})", self.expression(rules));
        }
        if let Shape::Enum { .. } = of.shape {
            return self.value(&of, rules);
        }
        if of.is_packed() && self.tape.chance(60) {
            let value = self.value(&of, rules);
            if value.starts_with("'{") {
                return format!("{}{value}", of.written);
            }
            return format!("{}'({value})", of.written);
        }
        let left = self.readable(rules, |other| *other == of);
        match (left, self.readable(rules, |other| *other == of)) {
            (Some(left), Some(right)) => {
                let operator = self.tape.one_of(&["==", "!="]);
                format!("({} {operator} {})", left.name, right.name)
            }
            _ => self.read(rules),
        }
    }

    pub fn stream_operator(&mut self) -> &'static str {
        self.tape
            .one_of(&["<<", ">>", "<< 2", "<< 3", "<< byte", ">> 4"])
    }

    /// A stream of `width` bits, in one or two parts.
    pub fn stream(&mut self, width: usize, rules: Rules) -> String {
        let second = self.tape.below(width);
        let mut parts = format!("{}'({})", width - second, self.expression(rules));
        if second > 0 {
            parts += &format!(", {second}'({})", self.expression(rules));
        }
        format!("{{{} {{{parts}}}}}", self.stream_operator())
    }

    /// A stream has no type, so it is cast to one of its width.
    pub fn streamed(&mut self, rules: Rules) -> String {
        let (atom, width) = self
            .tape
            .one_of(&[("byte", 8), ("shortint", 16), ("int", 32)]);
        // Verilator crashes on some casts of a stream that keeps its order.
        let stream = self.stream(width, rules).replacen("{>>", "{<<", 1);
        format!("{atom}'({stream})")
    }

    pub fn query(&mut self, rules: Rules) -> String {
        let Some(variable) = self.readable(rules, |of| of.shape != Shape::Opaque) else {
            return self.literal(rules);
        };
        let name = variable.name;
        let queries = ["$size", "$left", "$right", "$low", "$high", "$increment"];
        match variable.of.shape {
            Shape::Enum { .. } if !variable.is_constant => format!("{name}.num()"),
            Shape::Array(Packing::Unpacked, _, element)
                if matches!(element.shape, Shape::Array(..)) =>
            {
                format!("{}({name}, 2)", self.tape.one_of(&queries))
            }
            Shape::Array(..) | Shape::Vector(_) => {
                format!("{}({name})", self.tape.one_of(&queries))
            }
            _ => format!("$bits({name})"),
        }
    }
}
