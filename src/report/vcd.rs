//! A run as a Value Change Dump: a clock, the design in its scopes, and the monitors' outputs.

use std::collections::BTreeMap;
use std::io;

use rustc_hash::FxHashSet;
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, Value, VarType, Writer};

use super::Run;
use crate::aig::Lit;
use crate::circuit::{Role, Signal};
use crate::model::PropertyId;
use crate::property::Kind;

const NANOSECONDS_PER_CYCLE: u64 = 10;

/// One word of printable ASCII that is no keyword, and that no reader takes for a bit range.
fn identifier(name: &str) -> String {
    let word = name.chars().map(|character| match character {
        '[' => '(',
        ']' => ')',
        _ if character.is_ascii_graphic() => character,
        _ => '_',
    });
    let word: String = word.collect();
    if word.is_empty() || word.contains("$end") || word.starts_with('$') {
        format!("_{}", word.replace('$', "_"))
    } else {
        word
    }
}

#[derive(Default)]
struct Scope<'a> {
    signals: Vec<(&'a str, &'a Signal)>,
    inner: BTreeMap<&'a str, Scope<'a>>,
}

struct Dump {
    writer: Writer<Vec<u8>>,
    /// Each variable with its bits, most significant first.
    variables: Vec<(IdCode, Vec<Lit>)>,
}

impl Dump {
    fn declare(
        &mut self,
        kind: VarType,
        name: &str,
        bits: Vec<Lit>,
        range: Option<ReferenceIndex>,
        taken: &mut FxHashSet<String>,
    ) -> io::Result<()> {
        let mut name = identifier(name);
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        self.variables.push((
            self.writer.add_var(kind, bits.len() as u32, &name, range)?,
            bits,
        ));
        Ok(())
    }

    fn declare_scope(&mut self, name: &str, scope: &Scope) -> io::Result<()> {
        self.writer.add_module(&identifier(name))?;
        let mut taken = FxHashSet::default();
        for &(name, signal) in &scope.signals {
            let (width, numbering) = (signal.ty.width, signal.ty.numbering());
            let (low, high) = (
                numbering.lowest as i32,
                (numbering.lowest as i32).saturating_add(width as i32 - 1),
            );
            let range = if numbering.reversed {
                ReferenceIndex::Range(low, high)
            } else {
                ReferenceIndex::Range(high, low)
            };
            let kind = if signal.role == Role::Register {
                VarType::Reg
            } else {
                VarType::Wire
            };
            self.declare(
                kind,
                name,
                signal.word.low_bits(width).into_iter().rev().collect(),
                (width > 1).then_some(range),
                &mut taken,
            )?;
        }
        scope
            .inner
            .iter()
            .try_for_each(|(name, inner)| self.declare_scope(name, inner))?;
        self.writer.upscope()
    }
}

pub fn write(run: &Run, properties: &[PropertyId]) -> io::Result<Vec<u8>> {
    const DEEPEST_SCOPE: usize = 64;
    let mut design = Scope::default();
    for signal in &run.model.signals {
        let mut path: Vec<&str> = signal.name.splitn(DEEPEST_SCOPE, '.').collect();
        let name = path.pop().unwrap_or_default();
        path.into_iter()
            .fold(&mut design, |scope, part| {
                scope.inner.entry(part).or_default()
            })
            .signals
            .push((name, signal));
    }
    let mut dump = Dump {
        writer: Writer::new(vec![]),
        variables: vec![],
    };
    dump.writer
        .version(concat!("serecheck ", env!("CARGO_PKG_VERSION")))?;
    dump.writer.timescale(1, TimescaleUnit::NS)?;
    dump.writer.add_module("serecheck")?;
    let clock = dump.writer.add_wire(1, "clk")?;
    let in_loop = run
        .loop_start
        .map(|start| dump.writer.add_wire(1, "loop").map(|code| (code, start)))
        .transpose()?;
    dump.declare_scope("design", &design)?;
    dump.writer.add_module("monitors")?;
    let mut taken = FxHashSet::default();
    for &id in properties {
        let (property, check) = (run.model.property(id), run.model.check_of(id));
        let event = if property.kind == Kind::Cover {
            "covered"
        } else {
            "failed"
        };
        dump.declare(
            VarType::Wire,
            &format!("{}_{event}", property.name),
            vec![check.bad],
            None,
            &mut taken,
        )?;
        if let Some(&[waits]) = check.justice.as_deref() {
            dump.declare(
                VarType::Wire,
                &format!("{}_waiting", property.name),
                vec![waits],
                None,
                &mut taken,
            )?;
        }
    }
    let Dump {
        mut writer,
        variables,
    } = dump;
    writer.upscope()?;
    writer.upscope()?;
    writer.enddefinitions()?;

    for cycle in 0..run.cycles() {
        let time = cycle as u64 * NANOSECONDS_PER_CYCLE;
        writer.timestamp(time)?;
        writer.change_scalar(clock, true)?;
        if let Some((code, start)) = in_loop.filter(|&(_, start)| cycle == 0 || cycle == start) {
            writer.change_scalar(code, cycle == start)?;
        }
        for (code, bits) in &variables {
            let values = |cycle: usize| {
                bits.iter()
                    .map(move |&bit| Value::from(run.recording.value(cycle, bit)))
            };
            match bits[..] {
                _ if cycle > 0 && values(cycle).eq(values(cycle - 1)) => {}
                [bit] => writer.change_scalar(*code, run.recording.value(cycle, bit))?,
                _ => writer.change_vector(*code, values(cycle))?,
            }
        }
        writer.timestamp(time + NANOSECONDS_PER_CYCLE / 2)?;
        writer.change_scalar(clock, false)?;
    }
    writer.timestamp(run.cycles() as u64 * NANOSECONDS_PER_CYCLE)?;
    Ok(std::mem::take(writer.writer()))
}
