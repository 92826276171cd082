//! The monitors as a synthesisable Verilog module, for simulation or an FPGA.
//!
//! The model must be built for [`Purpose::MonitorsOnly`](crate::lang::elaborate::Purpose), so that the
//! design's signals are inputs and the monitors have no free ones.

use std::fmt::Write;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::aiger::has_bad_state;
use crate::aig::{Lit, Reset, Signedness, System};
use crate::circuit::Signal;
use crate::model::{Model, PropertyId};
use crate::property::Kind;
use crate::source::{Diagnostic, Fallible};

/// Hands out names that no other net has.
#[derive(Default)]
struct Names(FxHashSet<String>);

impl Names {
    /// An odd name or a keyword becomes an escaped identifier.
    fn claim(&mut self, wanted: &str) -> String {
        let mut name: String = wanted
            .chars()
            .map(|character| {
                if character.is_ascii_graphic() && character != '`' {
                    character
                } else {
                    '_'
                }
            })
            .collect();
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        let is_simple = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && name
                .chars()
                .all(|character| character.is_ascii_alphanumeric() || character == '_');
        if is_simple && !KEYWORDS.split_whitespace().any(|keyword| keyword == name) {
            name
        } else {
            format!("\\{name} ")
        }
    }
}

/// Those of Verilog and SystemVerilog.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin \
    bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const constraint \
    context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge else end endcase endchecker \
    endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram endproperty \
    endsequence endspecify endtable endtask enum event eventually expect export extends extern final first_match for force foreach forever \
    fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir \
    include initial inout input inside instance int integer interconnect interface intersect join join_any join_none large let liblist \
    library local localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor \
    noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program property protected \
    pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg \
    reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with \
    scalared sequence shortint shortreal showcancelled signed small soft solve specify specparam static string strong strong0 strong1 \
    struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 \
    tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored \
    virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within wor wreal xnor xor";

/// A vector of the `bool` elements of an array, or one signal.
struct Port<'a> {
    name: &'a str,
    bits: Vec<Lit>,
    signedness: Signedness,
}

fn ports(signals: &[Signal]) -> Vec<(Port<'_>, Vec<usize>)> {
    let mut ports: IndexMap<&str, (Port, Vec<usize>)> = IndexMap::new();
    for (position, signal) in signals.iter().enumerate() {
        let element = signal
            .name
            .strip_suffix(']')
            .and_then(|name| name.rsplit_once('['))
            .filter(|_| signal.ty.width == 1);
        let is_next = |&(array, index): &(&str, &str)| {
            index
                == ports
                    .get(array)
                    .map_or(0, |(port, _)| port.bits.len())
                    .to_string()
        };
        let name = element
            .filter(is_next)
            .map_or(&*signal.name, |(array, _)| array);
        let (port, members) = ports.entry(name).or_insert((
            Port {
                name,
                bits: vec![],
                signedness: signal.ty.signedness,
            },
            vec![],
        ));
        port.bits.extend(signal.word.low_bits(signal.ty.width));
        members.push(position);
    }
    ports.into_values().collect()
}

/// Also gives what the module cannot check.
pub fn write(model: &Model, ids: &[PropertyId]) -> Fallible<(Vec<u8>, Vec<Diagnostic>)> {
    let mut left_out = vec![];
    let mut exported = vec![];
    for &id in ids {
        let (property, check) = (model.property(id), model.check_of(id));
        let name = &property.name;
        match &property.directive {
            None => left_out.push(Diagnostic::new(format!(
                "`{name}` belongs to the imported design, and is left out"
            ))),
            Some(directive) if !has_bad_state(check) => {
                left_out.push(Diagnostic::at(
                    directive.span,
                    format!("`{name}` fails only on an endless run, so it has no output"),
                ));
            }
            Some(directive) => {
                let caveat =
                    format!("the output of `{name}` cannot show a run that waits for ever");
                left_out.extend(
                    check
                        .justice
                        .as_ref()
                        .map(|_| Diagnostic::at(directive.span, caveat)),
                );
                exported.push((property, directive, check.bad));
            }
        }
    }
    let outputs: Vec<Lit> = exported.iter().map(|&(.., bad)| bad).collect();
    let (system, origin) = System::cone_of(&model.miter.aig, &[], &outputs);
    let aig = &system.aig;

    let mut names = Names::default();
    let mut declarations = vec![format!("input {}", names.claim("clk"))];
    let mut nets = aig.map(String::from("1'b0"));
    let mut unbound: FxHashMap<Lit, _> = aig
        .inputs()
        .iter()
        .map(|&input| (origin.lit(input.lit()), input))
        .collect();
    for (port, members) in ports(&model.signals) {
        let is_read = exported
            .iter()
            .any(|(_, directive, _)| directive.reads.iter().any(|read| members.contains(&read.0)));
        if is_read || port.bits.iter().any(|bit| unbound.contains_key(bit)) {
            let (name, width) = (names.claim(port.name), port.bits.len());
            let signed = if port.signedness == Signedness::Signed {
                "signed "
            } else {
                ""
            };
            declarations.push(if width == 1 {
                format!("input {name}")
            } else {
                format!("input {signed}[{}:0] {name}", width - 1)
            });
            for (position, bit) in port.bits.iter().enumerate() {
                if let Some(input) = unbound.remove(bit) {
                    nets[input] = if width == 1 {
                        name.clone()
                    } else {
                        format!("{name}[{position}]")
                    };
                }
            }
        }
    }
    if !unbound.is_empty() {
        return Err(Diagnostic::new(
            "a property reads a local variable that has no value, which a monitor cannot follow",
        )
        .help("initialise it"));
    }
    let output_names = exported.iter().map(|(property, ..)| {
        let stem = property
            .name
            .replace(']', "")
            .replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        names.claim(&format!(
            "{stem}_{}",
            if property.kind == Kind::Cover {
                "covered"
            } else {
                "failed"
            }
        ))
    });
    let output_names: Vec<String> = output_names.collect();
    declarations.extend(output_names.iter().map(|name| format!("output {name}")));
    aig.latches()
        .iter()
        .for_each(|latch| nets[latch.var] = names.claim(&format!("state{}", latch.var.index())));
    aig.gates()
        .for_each(|(gate, ..)| nets[gate] = names.claim(&format!("gate{}", gate.index())));
    let net = |lit: Lit| {
        format!(
            "{}{}",
            if lit.is_negated() { "~" } else { "" },
            nets[lit.var()]
        )
    };

    let mut text = format!(
        "// Written by serecheck. An output is high in the cycle in which its property fails or is covered.\nmodule monitor (\n  {}\n);\n",
        declarations.join(",\n  ")
    );
    for latch in aig.latches() {
        _ = writeln!(
            text,
            "  reg {} = 1'b{};",
            nets[latch.var],
            u8::from(latch.reset == Reset::One)
        );
    }
    aig.gates().for_each(|(gate, left, right)| {
        _ = writeln!(
            text,
            "  wire {} = {} & {};",
            nets[gate],
            net(left),
            net(right)
        )
    });
    aig.latches().iter().for_each(|latch| {
        _ = writeln!(
            text,
            "  always @(posedge clk) {} <= {};",
            nets[latch.var],
            net(latch.next)
        )
    });
    output_names
        .iter()
        .zip(&system.outputs)
        .for_each(|(name, &output)| _ = writeln!(text, "  assign {name} = {};", net(output)));
    Ok(((text + "endmodule\n").into_bytes(), left_out))
}
