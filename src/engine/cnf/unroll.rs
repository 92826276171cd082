//! A netlist unrolled into a solver, on demand.
//!
//! Only what a requested signal reads is encoded. From reset, three-valued simulation fills in each
//! frame's constants first, so they cost nothing. What is left of a cell after constants and equal
//! leaves are substituted is hashed, so the same function of the same literals is encoded once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::covers::with_covers;
use super::netlist::{Cell, CellId, Netlist};
use crate::aig::cuts::MAX_LEAVES;
use crate::aig::truth::{self, Truth, VARIABLES};
use crate::aig::{Lit, Node, Trace, Var};
use crate::sat::{SatLit, Solver};
use crate::work::{Meter, Work};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FirstState {
    Reset,
    /// Any state. Reset values play no part.
    Any,
}

/// An optional [`SatLit`] in four bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Slot(u32);

impl Slot {
    const EMPTY: Slot = Slot(u32::MAX);

    fn get(self) -> Option<SatLit> {
        (self != Slot::EMPTY).then(|| SatLit::from_code(self.0 as usize))
    }
}

impl From<SatLit> for Slot {
    fn from(lit: SatLit) -> Slot {
        Slot(lit.code() as u32)
    }
}

/// An input in some cycle, or a latch in cycle 0, that has a variable.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub cycle: usize,
    pub var: Var,
    pub lit: SatLit,
}

/// A function of up to five operands, as the low half of its table and the operands.
type GateKey = (u32, [SatLit; MAX_LEAVES]);

pub struct Unroller<S> {
    pub solver: S,
    netlist: Arc<Netlist>,
    start: FirstState,
    truth: SatLit,
    frames: Vec<Vec<Slot>>,
    /// The last frame as three-valued simulation left it.
    constants: Vec<Slot>,
    /// Without reset constants, no two frames share a gate, and none is hashed.
    gates: FxHashMap<GateKey, SatLit>,
    leaves: Vec<Leaf>,
    /// The constraints are required in this many cycles.
    constrained: usize,
    encoding_work: Work,
}

impl<S: Solver> Unroller<S> {
    pub fn new(netlist: &Arc<Netlist>, start: FirstState, meter: &Meter) -> Self {
        let mut solver = S::new(meter);
        Unroller {
            truth: solver.truth(),
            solver,
            netlist: netlist.clone(),
            start,
            frames: vec![],
            constants: vec![],
            gates: FxHashMap::default(),
            leaves: vec![],
            constrained: 0,
            encoding_work: 0,
        }
    }

    pub fn constant(&self, lit: SatLit) -> Option<bool> {
        (lit.var() == self.truth.var()).then_some(lit == self.truth)
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let frame = size_of::<Vec<Slot>>() + size_of::<Slot>() * self.netlist.cells.len();
        let gates = self.gates.capacity() * (size_of::<(GateKey, SatLit)>() + 1) * 8 / 7;
        self.solver.bytes() + self.frames.len() * frame + gates + size_of_val(&self.leaves[..])
    }

    /// Forgets all that was encoded or required.
    pub fn clear(&mut self, meter: &Meter) {
        *self = Unroller::new(&self.netlist, self.start, meter);
    }

    pub fn leaves(&self) -> &[Leaf] {
        &self.leaves
    }

    /// The work of encoding since the last call.
    pub fn take_encoding_work(&mut self) -> Work {
        std::mem::take(&mut self.encoding_work)
    }

    /// Requires the constraints in the first `cycles` cycles.
    pub fn constrain(&mut self, cycles: usize) {
        while self.constrained < cycles {
            self.constraints(self.constrained)
                .into_iter()
                .for_each(|lit| self.require(lit));
            self.constrained += 1;
        }
    }

    pub fn constraints(&mut self, cycle: usize) -> Vec<SatLit> {
        self.netlist
            .clone()
            .system
            .constraints
            .iter()
            .map(|&constraint| self.lit(cycle, constraint))
            .collect()
    }

    pub fn require(&mut self, lit: SatLit) {
        if lit != self.truth {
            self.solver.require(&[lit]);
        }
    }

    /// `lit` in `cycle`, if it is encoded already.
    pub fn known(&self, cycle: usize, lit: Lit) -> Option<SatLit> {
        let slot = self.frames.get(cycle)?[self.netlist.cell_of(lit).index()];
        slot.get().map(|encoded| encoded ^ lit.is_negated())
    }

    /// An input, latch or root of the system, in `cycle`.
    pub fn lit(&mut self, cycle: usize, lit: Lit) -> SatLit {
        let mut stack = vec![];
        loop {
            if let Some(encoded) = self.known(cycle, lit) {
                return encoded;
            }
            while self.frames.len() <= cycle {
                self.add_frame();
            }
            let (at, cell) = stack.pop().unwrap_or((cycle, self.netlist.cell_of(lit)));
            match self.encode(at, cell) {
                Ok(encoded) => self.frames[at][cell.index()] = encoded.into(),
                Err(missing) => stack.extend([(at, cell), missing]),
            }
        }
    }

    fn add_frame(&mut self) {
        let mut frame = vec![Slot::EMPTY; self.netlist.cells.len()];
        if self.start == FirstState::Reset {
            self.encoding_work += frame.len() as Work;
            for (index, &cell) in self.netlist.cells.iter().enumerate() {
                let value = match cell {
                    Cell::Input(_) => None,
                    Cell::Latch(latch) if self.frames.is_empty() => latch.reset.value(),
                    Cell::Latch(latch) => {
                        (self.constants[self.netlist.cell_of(latch.next).index()].get())
                            .map(|next| (next == self.truth) != latch.next.is_negated())
                    }
                    Cell::Gate {
                        table,
                        leaves,
                        length,
                    } => {
                        let table = self.with_constants(table, &leaves[..length as usize], &frame);
                        (table == 0 || table == !0).then_some(table != 0)
                    }
                };
                frame[index] = value.map_or(Slot::EMPTY, |value| (self.truth ^ !value).into());
            }
            self.constants.clone_from(&frame);
        }
        self.frames.push(frame);
    }

    fn with_constants(&self, table: Truth, leaves: &[CellId], frame: &[Slot]) -> Truth {
        leaves
            .iter()
            .enumerate()
            .fold(table, |table, (position, leaf)| {
                let constant = frame[leaf.index()].get().and_then(|lit| self.constant(lit));
                constant.map_or(table, |value| truth::cofactor(table, position, value))
            })
    }

    /// The literal of a cell, or a cell that must be encoded first.
    fn encode(&mut self, cycle: usize, cell: CellId) -> Result<SatLit, (usize, CellId)> {
        if let Some(encoded) = self.frames[cycle][cell.index()].get() {
            return Ok(encoded);
        }
        match self.netlist.cells[cell.index()] {
            Cell::Latch(latch) if cycle > 0 => self
                .known(cycle - 1, latch.next)
                .ok_or((cycle - 1, self.netlist.cell_of(latch.next))),
            Cell::Latch(crate::aig::Latch { var, .. }) | Cell::Input(var) => {
                let lit = self.solver.variable(&[]);
                self.leaves.push(Leaf { cycle, var, lit });
                Ok(lit)
            }
            Cell::Gate {
                table,
                leaves,
                length,
            } => {
                let (leaves, frame) = (&leaves[..length as usize], &self.frames[cycle]);
                let table = self.with_constants(table, leaves, frame);
                let mut operands = [self.truth; MAX_LEAVES];
                for (position, &leaf) in leaves
                    .iter()
                    .enumerate()
                    .filter(|&(at, _)| truth::depends_on(table, at))
                {
                    operands[position] = frame[leaf.index()].get().ok_or((cycle, leaf))?;
                }
                Ok(self.gate(table, operands))
            }
        }
    }

    /// Brings a function to a normal form, with sorted, distinct and positive operands that all matter.
    fn normalise(&self, mut table: Truth, operands: &mut [SatLit; MAX_LEAVES]) -> (Truth, usize) {
        for position in 0..MAX_LEAVES {
            if let Some(value) = self.constant(operands[position]) {
                table = truth::cofactor(table, position, value);
                continue;
            }
            if operands[position].is_negative() {
                (table, operands[position]) = (truth::flip(table, position), !operands[position]);
            }
            if let Some(twin) = operands[..position]
                .iter()
                .position(|&earlier| earlier == operands[position])
            {
                let [low, high] =
                    [false, true].map(|value| truth::cofactor(table, position, value));
                table = low & !VARIABLES[twin] | high & VARIABLES[twin];
            }
        }
        let mut length = 0;
        for position in 0..MAX_LEAVES {
            let operand = std::mem::replace(&mut operands[position], self.truth);
            if truth::depends_on(table, position) {
                (table, operands[length]) = (truth::swap(table, length, position), operand);
                for above in (1..=length).rev() {
                    if operands[above - 1] > operands[above] {
                        operands.swap(above - 1, above);
                        table = truth::swap(table, above - 1, above);
                    }
                }
                length += 1;
            }
        }
        (table, length)
    }

    fn gate(&mut self, table: Truth, mut operands: [SatLit; MAX_LEAVES]) -> SatLit {
        self.encoding_work += 20;
        let (table, length) = self.normalise(table, &mut operands);
        let negated = table & 1 == 1;
        let table = if negated { !table } else { table };
        let positive = match length {
            0 => !self.truth,
            1 => operands[0],
            _ if self.start == FirstState::Any => {
                define(&mut self.solver, table, &operands[..length])
            }
            _ => *(self.gates.entry((table as u32, operands)))
                .or_insert_with(|| define(&mut self.solver, table, &operands[..length])),
        };
        positive ^ negated
    }

    fn binary(&mut self, table: Truth, left: SatLit, right: SatLit) -> SatLit {
        let mut operands = [self.truth; MAX_LEAVES];
        (operands[0], operands[1]) = (left, right);
        self.gate(table, operands)
    }

    pub fn all(&mut self, lits: impl IntoIterator<Item = SatLit>) -> SatLit {
        lits.into_iter().fold(self.truth, |all, lit| {
            self.binary(VARIABLES[0] & VARIABLES[1], all, lit)
        })
    }

    pub fn xor(&mut self, left: SatLit, right: SatLit) -> SatLit {
        self.binary(VARIABLES[0] ^ VARIABLES[1], left, right)
    }

    /// The first `cycles` cycles of the solver's model.
    pub fn trace(&self, cycles: usize) -> Trace {
        let aig = &self.netlist.system.aig;
        let mut trace = Trace::zeros(aig, cycles);
        for leaf in self.leaves.iter().filter(|leaf| leaf.cycle < cycles) {
            let value = self.solver.value(leaf.lit) == Some(true);
            match aig.node(leaf.var) {
                Node::Input(position) => trace.inputs[leaf.cycle][position as usize] = value,
                Node::Latch(position) => trace.initial[position as usize] = value,
                Node::False | Node::And(..) => {}
            }
        }
        trace
    }
}

fn define(solver: &mut impl Solver, table: Truth, operands: &[SatLit]) -> SatLit {
    let output = solver.variable(operands);
    with_covers(table, |high, low| {
        for (products, implied) in [(high, output), (low, !output)] {
            for product in products {
                let mut clause = [implied; MAX_LEAVES + 1];
                let mut length = 1;
                for (position, &operand) in operands.iter().enumerate() {
                    clause[length] = operand ^ (product.positive >> position & 1 == 1);
                    length += usize::from((product.positive | product.negative) >> position & 1);
                }
                solver.define(&clause[..length]);
            }
        }
    });
    output
}
