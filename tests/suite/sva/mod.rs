//! Concurrent assertions in SystemVerilog.

mod locals;
