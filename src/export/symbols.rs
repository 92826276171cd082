//! The names of inputs and latches in an AIGER file, as our own reader understands them.

use rustc_hash::FxHashMap;

use crate::aig::Var;
use crate::circuit::Signal;

pub type Symbols = FxHashMap<Var, String>;

/// For each node that is a bit of a signal. An input's name goes before a register's, and that
/// before a wire's.
pub fn of_signals(signals: &[Signal]) -> Symbols {
    let mut signals: Vec<&Signal> = signals.iter().collect();
    signals.sort_by_key(|signal| signal.role);
    let mut symbols = Symbols::default();
    for signal in signals {
        for (position, bit) in signal
            .word
            .low_bits(signal.ty.width)
            .into_iter()
            .enumerate()
        {
            let symbol = || inverted_if(bit.is_negated(), bit_name(signal, position));
            symbols.entry(bit.var()).or_insert_with(symbol);
        }
    }
    symbols
}

fn bit_name(signal: &Signal, position: usize) -> String {
    match signal.ty.width {
        1 => signal.name.clone(),
        width => format!(
            "{}[{}]",
            signal.name,
            signal.ty.numbering().number(position, width)
        ),
    }
}

/// `!x` is a node that holds the opposite of `x`.
pub fn inverted_if(is_inverted: bool, symbol: String) -> String {
    match symbol.strip_prefix('!') {
        _ if !is_inverted => symbol,
        Some(plain) => plain.to_owned(),
        None => format!("!{symbol}"),
    }
}
