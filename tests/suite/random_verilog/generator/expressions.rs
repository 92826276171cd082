//! Expressions whose value is a number.

use super::state::{Form, Generator, Rules, weight_if};

const UNARY: [&str; 11] = ["~", "-", "+", "!", "&", "|", "^", "~&", "~|", "~^", "^~"];
const ARITHMETIC: [&str; 10] = ["+", "-", "&", "|", "^", "~^", "^~", "*", "+", "-"];
const SHIFTS: [&str; 4] = ["<<", ">>", "<<<", ">>>"];
const TESTS: [&str; 8] = ["==", "!=", "<", "<=", ">", ">=", "&&", "||"];

impl Generator<'_> {
    pub fn expression(&mut self, rules: Rules) -> String {
        let inner = |weight| weight_if(rules.depth > 0, weight);
        let systemverilog = |weight| weight_if(self.is_systemverilog(), inner(weight));
        // Verilator refuses the cast of a stream in a constant or a subroutine.
        let may_stream = !rules.is_constant && !self.scope.is_subroutine;
        let forms: [Form<Self, Rules>; 21] = [
            (12, Self::read),
            (4, Self::literal),
            (inner(8), Self::unary),
            (inner(16), |this, rules| this.binary(rules, &ARITHMETIC)),
            (inner(6), |this, rules| this.binary(rules, &TESTS)),
            (inner(6), Self::shift),
            (inner(3), Self::division),
            (inner(1), Self::power),
            (inner(4), Self::chain),
            (inner(6), Self::conditional),
            (inner(4), Self::concatenation),
            (inner(2), Self::replication),
            (inner(5), Self::change_of_sign),
            (inner(3), Self::change_of_size),
            (inner(2), Self::exact_test),
            (inner(2), Self::system_function),
            (inner(6), Self::number_from_call),
            (
                systemverilog(weight_if(!rules.is_constant, 5)),
                Self::inside,
            ),
            (systemverilog(weight_if(may_stream, 5)), Self::streamed),
            (systemverilog(10), Self::number_from_aggregate),
            (systemverilog(3), Self::query),
        ];
        self.piece("expression", |this| this.form(rules.deeper(), &forms))
    }

    /// Of 1 to 4 bits, and of either sign.
    pub fn narrow(&mut self, rules: Rules) -> String {
        let width = self.between(1, 4);
        format!("{width}'({})", self.expression(rules))
    }

    /// One bit, which is true about half of the time.
    pub fn condition(&mut self, rules: Rules) -> String {
        let value = self.expression(rules);
        format!("{}({value})", self.tape.one_of(&["", "^", "^"]))
    }

    fn unary(&mut self, rules: Rules) -> String {
        let operator = self.tape.one_of(&UNARY);
        format!("({operator}{})", self.expression(rules))
    }

    fn binary(&mut self, rules: Rules, operators: &[&str]) -> String {
        let operator = self.tape.one_of(operators);
        let left = self.expression(rules);
        format!("({left} {operator} {})", self.expression(rules))
    }

    fn shift(&mut self, rules: Rules) -> String {
        let operator = self.tape.one_of(&SHIFTS);
        let value = self.expression(rules);
        let amount = if self.tape.chance(70) {
            self.narrow(rules)
        } else {
            self.expression(rules)
        };
        // Icarus 11 takes all of a signed ascending vector, as in `k[0:2]`, for a negative amount.
        if amount.ends_with(']') && !self.is_systemverilog() {
            return format!("({value} {operator} {{{amount}}})");
        }
        format!("({value} {operator} {amount})")
    }

    fn division(&mut self, rules: Rules) -> String {
        let operator = self.tape.one_of(&["/", "%"]);
        let [mut dividend, mut divisor] = [(); 2].map(|()| self.expression(rules));
        let mut cast = String::new();
        if !rules.is_constant && !self.is_systemverilog() {
            // At run time, Icarus 11 divides wrongly or for ever beyond 64 bits.
            let [whole, left, right] = [(); 3].map(|()| self.width().min(64));
            cast = format!("{whole}'");
            dividend = format!("{left}'({dividend})");
            divisor = format!("{right}'({divisor})");
        }
        if rules.may_be_unknown {
            return format!("{cast}({dividend} {operator} {divisor})");
        }
        format!("{cast}({dividend} {operator} ({divisor} | 2'sd1))")
    }

    fn power(&mut self, rules: Rules) -> String {
        let base = self.expression(rules);
        let exponent = self.narrow(rules);
        // In a process, Icarus 11 gets the negative powers of -1 wrong.
        let may_be_negative = self.is_systemverilog() || rules.is_constant || rules.may_be_unknown;
        if !may_be_negative || !self.tape.chance(40) {
            return format!("({base} ** $unsigned({exponent}))");
        }
        // Zero to a negative power is `x`. Icarus 11 sees the exponent's sign only if the base
        // has one too, and gets the negative powers of -1 wrong past 32 bits.
        let width = self.width().min(32);
        format!("{width}'(($signed(3'({base})) | 2'sd1) ** {exponent})")
    }

    /// Without parentheses, so that precedence decides.
    fn chain(&mut self, rules: Rules) -> String {
        let operators = [&ARITHMETIC[..], &SHIFTS, &TESTS].concat();
        let first = self.expression(rules.deeper());
        let rest = self.list("operands", 2..=3, |this| {
            let operator = this.tape.one_of(&operators);
            format!(" {operator} {}", this.expression(rules.deeper()))
        });
        format!("({first}{})", rest.concat())
    }

    fn conditional(&mut self, rules: Rules) -> String {
        let condition = self.condition(rules);
        let then = self.expression(rules);
        format!("({condition} ? {then} : {})", self.expression(rules))
    }

    pub fn concatenation(&mut self, rules: Rules) -> String {
        let parts = self.some(3, |this| this.expression(rules.sized()));
        format!("{{{}}}", parts.join(", "))
    }

    fn replication(&mut self, rules: Rules) -> String {
        let count = self.tape.one_of(&[1, 2, 3, 0]);
        let copies = format!("{{{count}{{{}}}}}", self.expression(rules.sized()));
        if count > 0 {
            return copies;
        }
        format!("{{{copies}, {}}}", self.expression(rules.sized()))
    }

    fn change_of_sign(&mut self, rules: Rules) -> String {
        let casts = ["$signed", "$unsigned", "signed'", "unsigned'"];
        let known = if self.is_systemverilog() { 4 } else { 2 };
        let cast = self.tape.one_of(&casts[..known]);
        format!("{cast}({})", self.expression(rules.sized()))
    }

    fn change_of_size(&mut self, rules: Rules) -> String {
        let width = self.width();
        format!("{width}'({})", self.expression(rules))
    }

    /// These tell an `x` from a bit, so their operands are defined.
    fn exact_test(&mut self, rules: Rules) -> String {
        if self.tape.chance(50) {
            return self.binary(rules.defined(), &["===", "!=="]);
        }
        let value = self.narrow(rules.defined());
        let operator = self.tape.one_of(&["==?", "!=?"]);
        format!("({value} {operator} {})", self.pattern(3, &['?', 'x']))
    }

    fn system_function(&mut self, rules: Rules) -> String {
        let functions = ["$bits", "$clog2", "$countones", "$onehot", "$onehot0"];
        // Icarus 11 counts bits rightly only outside constants and processes.
        let counts_bits = self.is_systemverilog() || rules.may_be_unknown && !rules.is_constant;
        let function = self
            .tape
            .one_of(&functions[..if counts_bits { 5 } else { 2 }]);
        let call = format!(
            "{function}({{{}}})",
            self.expression(rules.defined().sized())
        );
        if function == "$bits" && !self.is_systemverilog() {
            // It gives an `integer`, but in Icarus 11 an unsigned one.
            return format!("$signed({call})");
        }
        call
    }

    fn inside(&mut self, rules: Rules) -> String {
        let value = self.narrow(rules);
        let set = self.some(3, |this| this.set_member(rules));
        format!("({{{value}}} inside {{{}}})", set.join(", "))
    }

    /// All are unsigned: tools differ on whether a set's members share one sign.
    pub fn set_member(&mut self, rules: Rules) -> String {
        self.form(
            rules,
            &[
                (2, |this, _| format!("4'd{}", this.tape.below(8))),
                (1, |this, _| this.pattern(4, &['?'])),
                // Verilator wants a member that is not constant to have two states.
                (1, |this, rules| {
                    format!("unsigned'(byte'({{{}}}))", this.narrow(rules))
                }),
                (2, |this, _| {
                    let low = this.between(0, 6);
                    format!("[4'd{low}:4'd{}]", this.between(low, 9))
                }),
            ],
        )
    }
}
