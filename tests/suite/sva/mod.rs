//! Concurrent assertions in SystemVerilog.

mod locals;
mod verdicts;
