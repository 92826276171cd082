//! What a process has assigned so far, bit by bit, with a log by which an arm is taken back.
//!
//! A cell holds no default. It says *when* it has been written, so a register's old value enters
//! once, at the very end, and a combinational block is a latch just where a cell may stay
//! unwritten. The cost of a branch is that of the bits which it changes, however large the memories
//! are.

use crate::aig::Lit;
use crate::verilog::draft::Draft;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub written: Lit,
    /// It means nothing while the cell is not written.
    pub value: Lit,
}

impl Cell {
    pub const UNWRITTEN: Cell = Cell {
        written: Lit::FALSE,
        value: Lit::FALSE,
    };

    pub fn holding(value: Lit) -> Cell {
        Cell {
            written: Lit::TRUE,
            value,
        }
    }

    /// This, with `later` on top of it.
    pub fn overlaid(self, later: Cell, draft: &mut Draft) -> Cell {
        if self.written == Lit::FALSE {
            return later;
        }
        Cell {
            written: draft.or(self.written, later.written),
            value: draft.choose(later.written, later.value, self.value),
        }
    }
}

/// A point in the log.
#[derive(Clone, Copy, Default)]
pub struct Mark(usize);

/// Cells with their slots, in the order of those.
pub type Changes = Vec<(usize, Cell)>;

/// The slots are the design's bits, then the same for non-blocking assignments, then the locals.
#[derive(Default)]
pub struct Store {
    variable_bits: usize,
    cells: Vec<Cell>,
    /// Slots, each with the cell that it had.
    log: Vec<(usize, Cell)>,
    /// Where each slot was last logged. After the latest mark, once is enough.
    logged_at: Vec<u32>,
    latest_mark: usize,
}

impl Store {
    pub fn new(variable_bits: usize) -> Store {
        let mut store = Store {
            variable_bits,
            ..Store::default()
        };
        store.open_frame(2 * variable_bits);
        store
    }

    /// The slot that a non-blocking assignment to this address writes.
    pub fn scheduled(&self, address: usize) -> usize {
        self.variable_bits + address
    }

    pub fn get(&self, slot: usize) -> Cell {
        self.cells[slot]
    }

    pub fn set(&mut self, slot: usize, cell: Cell) {
        let old = std::mem::replace(&mut self.cells[slot], cell);
        let position = self.logged_at[slot] as usize;
        let is_logged = position >= self.latest_mark
            && self.log.get(position).is_some_and(|entry| entry.0 == slot);
        if old != cell && !is_logged {
            self.logged_at[slot] = self.log.len() as u32;
            self.log.push((slot, old));
        }
    }

    pub fn mark(&mut self) -> Mark {
        self.latest_mark = self.log.len();
        Mark(self.log.len())
    }

    pub fn changes_since(&self, mark: Mark) -> Changes {
        let slots = self.log[mark.0..].iter().map(|&(slot, _)| slot);
        let mut changes: Changes = slots.map(|slot| (slot, self.cells[slot])).collect();
        changes.sort_by_key(|&(slot, _)| slot);
        changes.dedup();
        changes
    }

    pub fn take_back(&mut self, mark: Mark) -> Changes {
        let changes = self.changes_since(mark);
        for (slot, old) in self.log.drain(mark.0..).rev() {
            self.cells[slot] = old;
        }
        self.latest_mark = mark.0;
        changes
    }

    /// Gives the first of `bits` new slots.
    pub fn open_frame(&mut self, bits: usize) -> usize {
        let first = self.cells.len();
        self.cells.resize(first + bits, Cell::UNWRITTEN);
        self.logged_at.resize(first + bits, 0);
        first
    }

    /// Drops the slots from `first` on, which were opened after `mark`.
    pub fn close_frame(&mut self, first: usize, mark: Mark) {
        let mut recent = self.log.split_off(mark.0);
        recent.retain(|&(slot, _)| slot < first);
        self.log.append(&mut recent);
        self.cells.truncate(first);
        self.logged_at.truncate(first);
        self.latest_mark = mark.0;
    }

    /// Empties the store after an error.
    pub fn clear(&mut self) {
        self.take_back(Mark::default());
    }

    /// Empties the store. Gives each address that was assigned, once all updates have landed.
    pub fn finish(&mut self, draft: &mut Draft) -> Changes {
        let mut changes = self.take_back(Mark::default());
        changes.retain(|(_, cell)| cell.written != Lit::FALSE);
        for (slot, _) in &mut changes {
            *slot %= self.variable_bits;
        }
        changes.sort_by_key(|&(address, _)| address);
        changes.dedup_by(|(address, scheduled), (earlier, cell)| {
            if address == earlier {
                *cell = cell.overlaid(*scheduled, draft);
            }
            address == earlier
        });
        changes
    }

    /// Gives each slot the cell of the arm that is taken. No two are taken at once, and if none is,
    /// the result does not matter.
    pub fn merge(&mut self, arms: &[(Lit, Changes)], draft: &mut Draft) {
        let mut entries: Vec<(usize, Lit, Cell)> = vec![];
        for (is_taken, changes) in arms {
            entries.extend(changes.iter().map(|&(slot, cell)| (slot, *is_taken, cell)));
        }
        entries.sort_by_key(|&(slot, ..)| slot);
        let mut options = vec![];
        let mut scratch = vec![];
        for changed in entries.chunk_by(|one, other| one.0 == other.0) {
            let slot = changed[0].0;
            options.clear();
            options.extend(changed.iter().map(|&(_, is_taken, cell)| (is_taken, cell)));
            if changed.len() < arms.len() {
                let is_other = !draft.any(options.iter().map(|&(is_taken, _)| is_taken));
                options.push((is_other, self.cells[slot]));
            }
            scratch.clear();
            scratch.extend(options.iter().map(|&(when, cell)| (when, cell.written)));
            let written = choose_distinct(&mut scratch, draft);
            options.retain(|(_, cell)| cell.written != Lit::FALSE);
            scratch.clear();
            scratch.extend(options.iter().map(|&(when, cell)| (when, cell.value)));
            let value = choose_distinct(&mut scratch, draft);
            self.set(slot, Cell { written, value });
        }
    }
}

/// As [`Draft::choose_among`], but the arms that give one value share its gates.
fn choose_distinct(options: &mut [(Lit, Lit)], draft: &mut Draft) -> Lit {
    if options.len() <= 2 {
        return draft.choose_among(options);
    }
    options.sort_by_key(|&(_, value)| value);
    let mut groups: Vec<&[(Lit, Lit)]> = options.chunk_by(|one, other| one.1 == other.1).collect();
    // Of two groups, the later needs no condition.
    groups.sort_by_key(|group| group.len());
    let mut distinct = vec![];
    for (position, group) in groups.iter().enumerate() {
        let is_needed = groups.len() > 2 || position + 1 < groups.len();
        let conditions = group.iter().map(|&(when, _)| when).filter(|_| is_needed);
        distinct.push((draft.any(conditions), group[0].1));
    }
    draft.choose_among(&distinct)
}
