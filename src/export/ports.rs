//! The inputs that an exported monitor may have.

use indexmap::IndexMap;

use crate::aig::{Lit, Signedness};
use crate::circuit::{Numbering, Signal};
use crate::model::Model;
use crate::reader::Frontend;

/// One signal, or a vector of the `bool` elements of an array.
pub struct Port {
    pub bits: Vec<Lit>,
    signedness: Signedness,
    numbering: Numbering,
    /// Their positions among the model's.
    pub signals: Vec<usize>,
}

impl Port {
    pub fn declaration(&self, name: &str) -> String {
        let width = self.bits.len();
        if width == 1 {
            return format!("input {name}");
        }
        let signed = if self.signedness == Signedness::Signed {
            "signed "
        } else {
            ""
        };
        let left = self.numbering.number(width - 1, width);
        let right = self.numbering.number(0, width);
        format!("input {signed}[{left}:{right}] {name}")
    }

    pub fn bit_name(&self, name: &str, position: usize) -> String {
        match self.bits.len() {
            1 => name.to_owned(),
            width => format!("{name}[{}]", self.numbering.number(position, width)),
        }
    }
}

/// By their names, in the order in which they are declared.
pub fn ports(model: &Model) -> IndexMap<&str, Port> {
    let mut ports: IndexMap<&str, Port> = IndexMap::new();
    for (position, signal) in model.signals.iter().enumerate() {
        // The signals of a bound instance or a checker stay inside.
        if model.is_left_out && position < model.verilog_signals && signal.free_bits.is_empty() {
            continue;
        }
        let (name, numbering) = match array_continued_by(signal, &ports) {
            Some(array) => (array, Numbering::default()),
            None => (&*signal.name, signal.ty.numbering()),
        };
        let port = ports.entry(name).or_insert(Port {
            bits: vec![],
            signedness: signal.ty.signedness,
            numbering,
            signals: vec![],
        });
        port.bits.extend(signal.word.low_bits(signal.ty.width));
        port.signals.push(position);
    }
    // Test benches connect them by position, and Yosys has always sorted those of a Verilog design.
    ports.sort_by_cached_key(|name, port| {
        match port.signals[0] < model.verilog_signals && model.frontend == Frontend::Native {
            true if !name.ends_with(']') => (0, *name),
            true => (1, name.split('[').next().unwrap_or(name)),
            false => (2, ""),
        }
    });
    ports
}

/// `a`, if `signal` is the single bit `a[n]` and the port `a` has `n` bits so far.
fn array_continued_by<'a>(signal: &'a Signal, ports: &IndexMap<&str, Port>) -> Option<&'a str> {
    let (array, index) = signal.name.strip_suffix(']')?.rsplit_once('[')?;
    let bits_so_far = ports.get(array).map_or(0, |port| port.bits.len());
    (signal.ty.width == 1 && index == bits_so_far.to_string()).then_some(array)
}
