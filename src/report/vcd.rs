//! A run as a Value Change Dump: a clock, the design in its scopes, and the monitors' outputs.

use std::collections::BTreeMap;
use std::io;

use rustc_hash::FxHashSet;
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, Value, VarType, Writer};

use super::Run;
use crate::aig::Lit;
use crate::circuit::{Role, ScalarType, Signal};
use crate::model::{Model, PropertyId};
use crate::property::Kind;

const NANOSECONDS_PER_CYCLE: u64 = 10;
/// Scopes are declared recursively. Further dots stay in the signal's name.
const DEEPEST_SCOPE: usize = 64;

pub fn write(run: &Run, properties: &[PropertyId]) -> io::Result<Vec<u8>> {
    let mut writer = Writer::new(vec![]);
    writer.version(concat!("serecheck ", env!("CARGO_PKG_VERSION")))?;
    writer.timescale(1, TimescaleUnit::NS)?;
    writer.add_module("serecheck")?;
    let clock = writer.add_wire(1, "clk")?;
    let in_loop = match run.loop_start {
        Some(start) => Some((writer.add_wire(1, "loop")?, start)),
        None => None,
    };
    let mut dump = Dump {
        writer,
        clock,
        in_loop,
        variables: vec![],
        taken: FxHashSet::default(),
    };
    dump.declare_scope("design", &Scope::of(&run.model.signals))?;
    dump.declare_monitors(run.model, properties)?;
    dump.writer.upscope()?;
    dump.writer.enddefinitions()?;
    for cycle in 0..run.cycles() {
        dump.write_cycle(run, cycle)?;
    }
    dump.writer
        .timestamp(run.cycles() as u64 * NANOSECONDS_PER_CYCLE)?;
    Ok(std::mem::take(dump.writer.writer()))
}

#[derive(Default)]
struct Scope<'a> {
    signals: Vec<(&'a str, &'a Signal)>,
    inner: BTreeMap<&'a str, Scope<'a>>,
}

impl<'a> Scope<'a> {
    /// The dots in their names lead into inner scopes.
    fn of(signals: &'a [Signal]) -> Scope<'a> {
        let mut outermost = Scope::default();
        for signal in signals {
            let mut path: Vec<&str> = signal.name.splitn(DEEPEST_SCOPE, '.').collect();
            let name = path.pop().unwrap_or_default();
            let mut scope = &mut outermost;
            for part in path {
                scope = scope.inner.entry(part).or_default();
            }
            scope.signals.push((name, signal));
        }
        outermost
    }
}

struct Dump {
    writer: Writer<Vec<u8>>,
    clock: IdCode,
    /// For an endless run, the wire that marks its loop, and where that starts.
    in_loop: Option<(IdCode, usize)>,
    /// Each variable with its bits, most significant first.
    variables: Vec<(IdCode, Vec<Lit>)>,
    /// The names in the scope that was opened last.
    taken: FxHashSet<String>,
}

impl Dump {
    fn open_scope(&mut self, name: &str) -> io::Result<()> {
        self.taken = FxHashSet::default();
        self.writer.add_module(&identifier(name))
    }

    fn declare(
        &mut self,
        kind: VarType,
        name: &str,
        bits: Vec<Lit>,
        range: Option<ReferenceIndex>,
    ) -> io::Result<()> {
        let mut name = identifier(name);
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        let code = self.writer.add_var(kind, bits.len() as u32, &name, range)?;
        self.variables.push((code, bits));
        Ok(())
    }

    fn declare_scope(&mut self, name: &str, scope: &Scope) -> io::Result<()> {
        self.open_scope(name)?;
        for &(name, signal) in &scope.signals {
            let kind = match signal.role {
                Role::Register => VarType::Reg,
                Role::Input | Role::Wire => VarType::Wire,
            };
            let mut bits = signal.word.low_bits(signal.ty.width);
            bits.reverse();
            self.declare(kind, name, bits, range(&signal.ty))?;
        }
        for (name, inner) in &scope.inner {
            self.declare_scope(name, inner)?;
        }
        self.writer.upscope()
    }

    fn declare_monitors(&mut self, model: &Model, properties: &[PropertyId]) -> io::Result<()> {
        self.open_scope("monitors")?;
        for &id in properties {
            let property = model.property(id);
            let check = model.check_of(id);
            let ending = if property.kind == Kind::Cover {
                "covered"
            } else {
                "failed"
            };
            let mut events = vec![(ending, check.bad)];
            if let Some(&[waits]) = check.justice.as_deref() {
                events.push(("waiting", waits));
            }
            for (event, lit) in events {
                let name = format!("{}_{event}", property.name);
                self.declare(VarType::Wire, &name, vec![lit], None)?;
            }
        }
        self.writer.upscope()
    }

    /// Values change at the clock's rising edge.
    fn write_cycle(&mut self, run: &Run, cycle: usize) -> io::Result<()> {
        let time = cycle as u64 * NANOSECONDS_PER_CYCLE;
        self.writer.timestamp(time)?;
        self.writer.change_scalar(self.clock, true)?;
        if let Some((code, start)) = self.in_loop
            && (cycle == 0 || cycle == start)
        {
            self.writer.change_scalar(code, cycle == start)?;
        }
        for (code, bits) in &self.variables {
            let values = |cycle| {
                bits.iter()
                    .map(move |&bit| Value::from(run.recording.value(cycle, bit)))
            };
            if cycle > 0 && values(cycle).eq(values(cycle - 1)) {
                continue;
            }
            match bits[..] {
                [bit] => self
                    .writer
                    .change_scalar(*code, run.recording.value(cycle, bit))?,
                _ => self.writer.change_vector(*code, values(cycle))?,
            }
        }
        self.writer.timestamp(time + NANOSECONDS_PER_CYCLE / 2)?;
        self.writer.change_scalar(self.clock, false)
    }
}

/// As it was declared: the most significant bit's number first.
fn range(ty: &ScalarType) -> Option<ReferenceIndex> {
    let number = |position| i32::try_from(ty.numbering().number(position, ty.width)).ok();
    if ty.width == 1 {
        return None;
    }
    Some(ReferenceIndex::Range(number(ty.width - 1)?, number(0)?))
}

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
