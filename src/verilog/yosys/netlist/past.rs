//! What `$past` and its kin see before cycle 0.
//!
//! Yosys gives each call registers of its own, which start with any value. We mean that a variable
//! then has the value in its declaration, or else one value that all calls share. So the logic in
//! front of those registers is built a second time, on such values.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::json::{Net, bits, public_wires};
use super::registers::Register;
use super::wiring::{Driver, Wiring};
use crate::aig::{Aig, Lit};
use crate::source::{Fallible, Text};

/// Makes each of `registers` show its latch only from cycle 1 on.
pub fn connect<'a>(
    aig: &mut Aig,
    wiring: &mut Wiring<'a>,
    registers: &[(Lit, Register<'a>)],
    initial_values: &FxHashMap<Net, bool>,
    started_late: &FxHashSet<Text>,
) -> Fallible<()> {
    if registers.is_empty() {
        return Ok(());
    }
    let mut before = before_start(wiring, initial_values, started_late);
    for (_, register) in registers {
        before.drive(register.output, Driver::Passed(register.data, vec![]))?;
    }
    let has_started = aig.delay(Lit::TRUE);
    for (latch, register) in registers {
        let first = before.bit(aig, register.data)?;
        let value = aig.mux(has_started, *latch, first);
        wiring.set(register.output, value)?;
    }
    Ok(())
}

/// The same logic, cut at the user's variables. One without a value is undriven there.
fn before_start<'a>(
    wiring: &Wiring<'a>,
    initial_values: &FxHashMap<Net, bool>,
    started_late: &FxHashSet<Text>,
) -> Wiring<'a> {
    let mut before = Wiring {
        memories: wiring.memories.clone(),
        unborn_memories: wiring.memories.keys().copied().collect(),
        drivers: wiring.drivers.clone(),
        ..Wiring::new(wiring.module)
    };
    for (path, wire) in public_wires(wiring.module) {
        let name = path.rsplit('.').next().unwrap_or(path);
        // An `initial` block runs only in cycle 0.
        let is_late = started_late.contains(name);
        for bit in bits(&wire["bits"]) {
            let Some(net) = bit.as_u64() else {
                continue;
            };
            // Of a variable that keeps its initial value for ever, Yosys makes a constant.
            let is_constant = matches!(wiring.source(bit), Value::String(_));
            if is_late {
                before.drivers.remove(&net);
            } else if !is_constant {
                before.drivers.remove(&net);
                let initial = initial_values.get(&net);
                before
                    .known
                    .extend(initial.map(|&value| (net, Lit::FALSE.negate_if(value))));
            }
        }
    }
    before
}
