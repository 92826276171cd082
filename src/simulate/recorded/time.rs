//! The times of a recording, in units that people read.

/// Each is a thousand of the one before.
const UNITS: [&str; 6] = ["fs", "ps", "ns", "us", "ms", "s"];

/// What one tick of a recording is.
#[derive(Clone, Copy, Debug, Default)]
pub enum Timescale {
    #[default]
    Unknown,
    /// So many of the unit at this position of [`UNITS`].
    Known { count: u32, unit: usize },
}

impl Timescale {
    /// Reads text such as `10ps`.
    pub(super) fn parse(text: &str) -> Option<Timescale> {
        let (count, unit) = text.split_at(text.find(char::is_alphabetic)?);
        Some(Timescale::Known {
            count: count.parse().ok()?,
            unit: UNITS.iter().position(|&known| known == unit)?,
        })
    }

    /// As the file gives it.
    pub fn name(self) -> Option<String> {
        match self {
            Timescale::Unknown => None,
            Timescale::Known { count, unit } => Some(format!("{count}{}", UNITS[unit])),
        }
    }

    /// `125 ns`.
    pub fn show(self, ticks: u64) -> String {
        match self.in_one_unit(&[ticks]) {
            (numbers, Some(unit)) => format!("{} {unit}", numbers[0]),
            (_, None) => format!("time {ticks}"),
        }
    }

    /// In the largest unit in which all are whole numbers.
    pub fn in_one_unit(self, ticks: &[u64]) -> (Vec<u128>, Option<&'static str>) {
        let numbers = ticks.iter().map(|&ticks| u128::from(ticks));
        let Timescale::Known { count, mut unit } = self else {
            return (numbers.collect(), None);
        };
        let mut numbers: Vec<u128> = numbers.map(|ticks| ticks * u128::from(count)).collect();
        while unit + 1 < UNITS.len()
            && numbers.iter().all(|number| number.is_multiple_of(1000))
            && numbers.iter().any(|&number| number > 0)
        {
            unit += 1;
            for number in &mut numbers {
                *number /= 1000;
            }
        }
        (numbers, Some(UNITS[unit]))
    }
}
