//! Writes AIGER 1.9.

use super::{Exported, Layout};
use crate::aig::{Lit, Reset};
use crate::miter::Check;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Ascii,
    Binary,
}

/// A liveness property that cannot also fail in finite time has no bad state.
pub fn has_bad_state(check: &Check) -> bool {
    check.justice.is_none() || check.bad != Lit::FALSE
}

pub fn write(exported: &Exported, format: Format) -> Vec<u8> {
    let (miter, aig) = (&exported.miter, &exported.miter.aig);
    let mut numbers = aig.map(0usize);
    aig.leaves()
        .chain(aig.gates().map(|(gate, ..)| gate))
        .zip(1..)
        .for_each(|(var, number)| numbers[var] = number);
    let code = |lit: Lit| 2 * numbers[lit.var()] + usize::from(lit.is_negated());

    let named = || miter.checks.iter().zip(&exported.names);
    let bad: Vec<(Lit, &String)> = named()
        .filter(|(check, _)| has_bad_state(check))
        .map(|(check, name)| (check.bad, name))
        .collect();
    let justice: Vec<(&Vec<Lit>, &String)> = named()
        .filter_map(|(check, name)| Some((check.justice.as_ref()?, name)))
        .collect();
    let size = aig.size();
    let (outputs, bad_section) = if exported.layout == Layout::Outputs {
        (bad.len(), 'o')
    } else {
        (0, 'b')
    };
    let mut header = vec![
        aig.node_count() - 1,
        size.inputs,
        size.latches,
        outputs,
        size.ands,
    ];
    header.extend([
        bad.len() - outputs,
        miter.constraints.len(),
        justice.len(),
        miter.fairness.len(),
    ]);
    while header.len() > 5 && header.last() == Some(&0) {
        header.pop();
    }

    let is_ascii = format == Format::Ascii;
    let mut file = if is_ascii { b"aag " } else { b"aig " }.to_vec();
    let mut line = |numbers: &[usize]| {
        file.extend(
            (numbers
                .iter()
                .map(usize::to_string)
                .collect::<Vec<_>>()
                .join(" ")
                + "\n")
                .bytes(),
        )
    };
    line(&header);
    aig.inputs()
        .iter()
        .filter(|_| is_ascii)
        .for_each(|input| line(&[code(input.lit())]));
    for latch in aig.latches() {
        let own = code(latch.var.lit());
        let fields = [
            own,
            code(latch.next),
            latch.reset.value().map_or(own, usize::from),
        ];
        line(&fields[usize::from(!is_ascii)..if latch.reset == Reset::Zero { 2 } else { 3 }]);
    }
    bad.iter()
        .map(|(lit, _)| lit)
        .chain(&miter.constraints)
        .for_each(|&lit| line(&[code(lit)]));
    justice.iter().for_each(|(lits, _)| line(&[lits.len()]));
    justice
        .iter()
        .flat_map(|&(lits, _)| lits)
        .chain(&miter.fairness)
        .for_each(|&lit| line(&[code(lit)]));
    let gates = aig.gates().map(|(gate, left, right)| {
        [
            code(gate.lit()),
            code(left).max(code(right)),
            code(left).min(code(right)),
        ]
    });
    if is_ascii {
        gates.for_each(|gate| line(&gate));
    } else {
        for mut delta in gates.flat_map(|[gate, left, right]| [gate - left, left - right]) {
            while delta >= 0x80 {
                file.push(delta as u8 | 0x80);
                delta >>= 7;
            }
            file.push(delta as u8);
        }
    }

    let mut symbols = |section: char, names: Vec<Option<&String>>| {
        for (position, name) in names.into_iter().enumerate() {
            file.extend(
                name.map(|name| format!("{section}{position} {name}\n"))
                    .unwrap_or_default()
                    .bytes(),
            );
        }
    };
    symbols(
        'i',
        aig.inputs()
            .iter()
            .map(|input| exported.symbols.get(input))
            .collect(),
    );
    symbols(
        'l',
        aig.latches()
            .iter()
            .map(|latch| exported.symbols.get(&latch.var))
            .collect(),
    );
    symbols(
        bad_section,
        bad.iter().map(|&(_, name)| Some(name)).collect(),
    );
    symbols('j', justice.iter().map(|&(_, name)| Some(name)).collect());
    file
}
