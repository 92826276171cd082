//! Parses the values of options.

use std::time::Duration;

use crate::limits;

/// Every `count`th property, from the one with `number`, which counts from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    pub const WHOLE: Shard = Shard {
        number: 1,
        count: 1,
    };

    pub fn of<T: Copy>(self, all: &[T]) -> Vec<T> {
        all.iter()
            .copied()
            .skip(self.number - 1)
            .step_by(self.count)
            .collect()
    }
}

pub fn shard(text: &str) -> Result<Shard, &'static str> {
    if let Some((number, count)) = text.split_once('/')
        && let (Ok(number), Ok(count)) = (number.parse(), count.parse())
        && (1..=count).contains(&number)
    {
        return Ok(Shard { number, count });
    }
    Err("expected K/N, with K from 1 to N")
}

/// As in C, a name alone is 1.
pub fn define(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    if name.trim().is_empty() {
        return Err("expected NAME=VALUE");
    }
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

pub fn clock_period(text: &str) -> Result<(String, usize), String> {
    if let Some((name, period)) = text.split_once('=')
        && let Ok(period @ 2..=limits::CLOCK_PERIOD) = period.trim().parse()
        && !name.trim().is_empty()
    {
        return Ok((name.trim().to_owned(), period));
    }
    Err(format!(
        "expected NAME=PERIOD, with a period from 2 to {} steps",
        limits::CLOCK_PERIOD
    ))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    const EXPECTED: &str = "expected a number of seconds";
    let seconds = text.parse().map_err(|_| EXPECTED)?;
    Duration::try_from_secs_f64(seconds).map_err(|_| EXPECTED)
}

pub fn bytes(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size such as 500M or 2G";
    let text = text.to_lowercase();
    let unit_start = text.find(char::is_alphabetic).unwrap_or(text.len());
    let (number, unit) = text.split_at(unit_start);
    let unit_bytes = match unit {
        "k" | "kb" | "kib" => 1 << 10,
        "" | "m" | "mb" | "mib" => 1 << 20,
        "g" | "gb" | "gib" => 1 << 30,
        _ => return Err(EXPECTED),
    };
    match number.trim().parse::<f64>() {
        Ok(size) if size > 0.0 => Ok((size * f64::from(unit_bytes)) as usize),
        _ => Err(EXPECTED),
    }
}
