//! One bit in a block of 64 cycles, with a lane for each cycle.

use crate::aig::sim::{Lanes, broadcast};

/// In cycles.
pub const BLOCK: usize = Lanes::BITS as usize;

/// The lanes before `count`.
pub fn first_lanes(count: usize) -> Lanes {
    !Lanes::MAX.unbounded_shl(count as u32)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Planes {
    /// Where there is a doubt, this is one value that the bit may have.
    pub value: Lanes,
    /// The cycles in which it may depend on an `x`, or on something that is not recorded.
    pub doubt: Lanes,
}

impl Planes {
    pub const UNKNOWN: Planes = Planes {
        value: 0,
        doubt: Lanes::MAX,
    };

    pub fn certain(value: bool) -> Planes {
        Planes {
            value: broadcast(value),
            doubt: 0,
        }
    }

    pub fn negate_if(self, negate: bool) -> Planes {
        Planes {
            value: self.value ^ broadcast(negate),
            ..self
        }
    }

    /// A certain 0 leaves no doubt.
    pub fn and(self, other: Planes) -> Planes {
        let may_hold = (self.value | self.doubt) & (other.value | other.doubt);
        Planes {
            value: self.value & other.value,
            doubt: (self.doubt | other.doubt) & may_hold,
        }
    }

    pub fn surely_high(self) -> Lanes {
        self.value & !self.doubt
    }

    /// Takes `lanes` from `other`.
    pub fn overlaid(self, lanes: Lanes, other: Planes) -> Planes {
        Planes {
            value: self.value & !lanes | other.value & lanes,
            doubt: self.doubt & !lanes | other.doubt & lanes,
        }
    }

    /// One cycle later. `earlier` is the same bit in the block before.
    pub fn delayed(self, earlier: Planes) -> Planes {
        Planes {
            value: self.value << 1 | earlier.value >> (BLOCK - 1),
            doubt: self.doubt << 1 | earlier.doubt >> (BLOCK - 1),
        }
    }

    /// The last cycle's value, in all lanes.
    pub fn held(self) -> Planes {
        Planes {
            value: broadcast(self.value >> (BLOCK - 1) == 1),
            doubt: broadcast(self.doubt >> (BLOCK - 1) == 1),
        }
    }
}
