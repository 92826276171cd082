//! A system mapped to small cells that need few clauses.
//!
//! After Eén, Mishchenko and Sörensson, *Applying Logic Synthesis for Speeding Up SAT*: each gate
//! picks the cut with the least area flow, where area is clauses. Only chosen roots become cells.

use super::covers::with_covers;
use crate::aig::cuts::{Cut, Cuts, MAX_LEAVES};
use crate::aig::truth::Truth;
use crate::aig::{Lit, Node, System, Var, VarMap};

const CUTS_PER_GATE: usize = 4;
/// What a cell's variable costs, in clauses.
const VARIABLE_COST: f32 = 1.0;

/// A position in [`Netlist::cells`]. A gate's leaves come before it.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellId(u32);

impl CellId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub enum Cell {
    Input(Var),
    Latch(crate::aig::Latch),
    Gate {
        table: Truth,
        leaves: [CellId; MAX_LEAVES],
        length: u8,
    },
}

pub struct Netlist {
    pub system: System,
    pub cells: Vec<Cell>,
    cell_ids: VarMap<CellId>,
}

impl Netlist {
    pub fn new(system: System) -> Netlist {
        let mut mapper = Mapper::new(&system);
        mapper.reconsider(&mapper.readers());
        let readers = mapper.readers();
        let mut cell_ids = system.aig.map(CellId(0));
        let mut cells = vec![];
        for (var, node) in system.aig.nodes() {
            let cell = match node {
                Node::False => Cell::Gate {
                    table: 0,
                    leaves: Default::default(),
                    length: 0,
                },
                Node::Input(_) => Cell::Input(var),
                Node::Latch(position) => Cell::Latch(system.aig.latches()[position as usize]),
                Node::And(..) if readers[var] == 0 => continue,
                Node::And(..) => {
                    let cut = mapper.choice(var);
                    let leaves = std::array::from_fn(|at| {
                        cut.leaves()
                            .get(at)
                            .map_or(CellId(0), |&leaf| cell_ids[leaf])
                    });
                    Cell::Gate {
                        table: cut.table(),
                        leaves,
                        length: cut.leaves().len() as u8,
                    }
                }
            };
            cell_ids[var] = CellId(cells.len() as u32);
            cells.push(cell);
        }
        Netlist {
            system,
            cells,
            cell_ids,
        }
    }

    /// The cell of an input, a latch or a root of the system.
    pub fn cell_of(&self, lit: Lit) -> CellId {
        self.cell_ids[lit.var()]
    }
}

struct Mapper<'a> {
    system: &'a System,
    cuts: Cuts,
    /// The position of each gate's chosen cut.
    choices: VarMap<u8>,
    /// Each gate's area flow, divided among its expected readers.
    shares: VarMap<f32>,
    expected_readers: VarMap<f32>,
}

impl<'a> Mapper<'a> {
    fn new(system: &'a System) -> Self {
        let aig = &system.aig;
        let fanouts = system.fanouts();
        let expected_readers = aig
            .nodes()
            .map(|(var, _)| fanouts[var].max(1) as f32)
            .collect();
        let cuts = Cuts::new(MAX_LEAVES, CUTS_PER_GATE);
        let mut mapper = Mapper {
            system,
            cuts,
            choices: aig.map(0),
            shares: aig.map(0.0),
            expected_readers,
        };
        for (gate, ..) in aig.gates() {
            mapper.cuts.add(aig, gate, |cut| flow(cut, &mapper.shares));
            mapper.shares[gate] =
                flow(mapper.choice(gate), &mapper.shares) / mapper.expected_readers[gate];
        }
        mapper
    }

    fn choice(&self, gate: Var) -> &Cut {
        &self.cuts.of(gate)[self.choices[gate] as usize]
    }

    /// How many roots and cells read each node.
    fn readers(&self) -> VarMap<u32> {
        let mut readers = self.system.aig.map(0);
        self.system
            .roots()
            .for_each(|root| readers[root.var()] += 1);
        for (gate, ..) in self.system.aig.gates().rev() {
            if readers[gate] > 0 {
                self.choice(gate)
                    .leaves()
                    .iter()
                    .for_each(|&leaf| readers[leaf] += 1);
            }
        }
        readers
    }

    /// Chooses again, knowing how the last choice shared each node.
    fn reconsider(&mut self, readers: &VarMap<u32>) {
        for (gate, ..) in self.system.aig.gates() {
            let expected =
                ((self.expected_readers[gate] + 2.0 * readers[gate] as f32) / 3.0).max(1.0);
            let flows = self
                .cuts
                .of(gate)
                .iter()
                .map(|cut| flow(cut, &self.shares))
                .zip(0..);
            let (least, choice) = flows
                .min_by(|left, right| left.0.total_cmp(&right.0))
                .expect("a gate has a cut");
            (
                self.choices[gate],
                self.expected_readers[gate],
                self.shares[gate],
            ) = (choice, expected, least / expected);
        }
    }
}

fn flow(cut: &Cut, shares: &VarMap<f32>) -> f32 {
    let clauses = with_covers(cut.table(), |high, low| high.len() + low.len());
    VARIABLE_COST + clauses as f32 + cut.leaves().iter().map(|&leaf| shares[leaf]).sum::<f32>()
}
