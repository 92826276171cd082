//! A case as a SystemVerilog module.

use super::declarations::{WIDENING, Writer};
use crate::random_sva::case::{CLOCKS, Case, SIGNALS};
use crate::random_sva::generator::{Inputs, Timing};
use crate::random_sva::tree::{Clock, Declaration, Directive, Edge, Kind, Start};

pub fn file(case: &Case, items: &str) -> String {
    let mut writer = Writer::default();
    let mut text = match case.recipe.inputs {
        Inputs::Waveform => waveform(case),
        Inputs::Free => {
            let inputs = SIGNALS[..case.recipe.signals()].join(", ");
            format!("module top(input clk, {inputs});\n")
        }
    };
    if let Some(clock) = &case.default_clock {
        text += &format!("  default clocking {}; endclocking\n", writer.event(clock));
    }
    if let Some(condition) = &case.default_disable {
        let condition = writer.boolean(condition).text;
        text += &format!("  default disable iff ({condition});\n");
    }
    if case.directives.iter().any(|each| each.has_wide_locals) {
        text += &format!("  {WIDENING}");
    }
    for directive in &case.directives {
        writer.has_wide_locals = directive.has_wide_locals;
        let statement = writer.statement(directive, case);
        text += &std::mem::take(&mut writer.declarations);
        text += &format!("  {statement}\n");
    }
    format!("{text}{items}endmodule\n")
}

/// The signals are variables with initial values, so that `$past` is known in cycle 0.
fn waveform(case: &Case) -> String {
    let (letters, repeat_from) = (&case.word.letters, case.word.repeat_from);
    let last = letters.len() - 1;
    let (ports, event, names) = match case.recipe.timing {
        Timing::OneClock => ("input clk", "posedge clk", SIGNALS.to_vec()),
        Timing::Steps => ("", "$global_clock", [&SIGNALS[..], &CLOCKS].concat()),
    };
    let mut text = format!("module top({ports});\n  logic [4:0] place = 0;\n");
    text += &format!("  wire [4:0] next = place == {last} ? {repeat_from} : place + 1;\n");
    text += &format!("  always @({event}) place <= next;\n");
    for (signal, name) in names.iter().enumerate() {
        let digits = letters
            .iter()
            .map(|letter| (letter >> signal & 1).to_string());
        let digits: String = digits.collect();
        text += &format!(
            "  wire [0:{last}] all_{name} = 'b{digits}; logic {name} = {}; ",
            &digits[..1]
        );
        text += &format!("always @({event}) {name} <= all_{name}[next];\n");
    }
    text
}

impl Writer {
    fn event(&mut self, clock: &Clock) -> String {
        let edge = match clock.edge {
            None => "posedge clk".into(),
            Some((edge, signal)) => {
                let sign = if edge == Edge::Rising { "pos" } else { "neg" };
                format!("{sign}edge {}", CLOCKS[signal - SIGNALS.len()])
            }
        };
        match &clock.gate {
            Some(gate) => format!("@({edge} iff {})", self.boolean(gate).text),
            None => format!("@({edge})"),
        }
    }

    fn statement(&mut self, directive: &Directive, case: &Case) -> String {
        let event = self.event(&directive.clock);
        let (place, is_inferred) = match &directive.start {
            Start::Always => (String::new(), false),
            Start::Initial => ("initial ".into(), false),
            Start::Procedural(condition) => {
                let condition = self.boolean(condition).text;
                (format!("always {event} if ({condition}) "), true)
            }
        };
        let mut heading = String::new();
        if !is_inferred && case.default_clock.as_ref() != Some(&directive.clock) {
            heading += &format!("{event} ");
        }
        if let Some(condition) = &directive.disable
            && directive.disable != case.default_disable
        {
            heading += &format!("disable iff ({}) ", self.boolean(condition).text);
        }
        let whole = |this: &mut Writer| heading + &this.property(&directive.property).text;
        let specification = if directive.is_declared && directive.kind != Kind::CoverSequence {
            self.declare("property", &Declaration::default(), whole)
        } else {
            whole(self)
        };
        let keywords = match directive.kind {
            Kind::Assert => "assert property",
            Kind::Assume => "assume property",
            Kind::Cover => "cover property",
            Kind::CoverSequence => "cover sequence",
        };
        format!("{place}{}: {keywords} ({specification});", directive.name)
    }
}
