//! The reserved words, and since when each is reserved.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// An edition of IEEE 1364 or 1800 that added keywords.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    Verilog1995,
    Verilog2001WithoutConfig,
    Verilog2001,
    Verilog2005,
    SystemVerilog2005,
    SystemVerilog2009,
    #[default]
    SystemVerilog2012,
}

/// What a file's name says of its language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Verilog,
    SystemVerilog,
}

const ADDED: [(Edition, &str); 7] = [
    (
        Edition::Verilog1995,
        "always and assign begin buf bufif0 bufif1 case casex casez cmos deassign default defparam \
         disable edge else end endcase endfunction endmodule endprimitive endspecify endtable \
         endtask event for force forever fork function highz0 highz1 if ifnone initial inout input \
         integer join large macromodule medium module nand negedge nmos nor not notif0 notif1 or \
         output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos real realtime \
         reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared small specify specparam \
         strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand \
         trior trireg vectored wait wand weak0 weak1 while wire wor xnor xor",
    ),
    (
        Edition::Verilog2001WithoutConfig,
        "automatic endgenerate generate genvar localparam noshowcancelled pulsestyle_ondetect \
         pulsestyle_onevent showcancelled signed unsigned",
    ),
    (
        Edition::Verilog2001,
        "cell config design endconfig incdir include instance liblist library use",
    ),
    (Edition::Verilog2005, "uwire"),
    (
        Edition::SystemVerilog2005,
        "alias always_comb always_ff always_latch assert assume before bind bins binsof bit break \
         byte chandle class clocking const constraint context continue cover covergroup coverpoint \
         cross dist do endclass endclocking endgroup endinterface endpackage endprogram \
         endproperty endsequence enum expect export extends extern final first_match foreach \
         forkjoin iff ignore_bins illegal_bins import inside int interface intersect join_any \
         join_none local logic longint matches modport new null package packed priority program \
         property protected pure rand randc randcase randsequence ref return sequence shortint \
         shortreal solve static string struct super tagged this throughout timeprecision timeunit \
         type typedef union unique var virtual void wait_order wildcard with within",
    ),
    (
        Edition::SystemVerilog2009,
        "accept_on checker endchecker eventually global implies let nexttime reject_on restrict \
         s_always s_eventually s_nexttime s_until s_until_with strong sync_accept_on \
         sync_reject_on unique0 until until_with untyped weak",
    ),
    (
        Edition::SystemVerilog2012,
        "implements interconnect nettype soft",
    ),
];

/// Yosys reserves only these, so designs that were written for it may use the others as names.
const RESERVED_BY_YOSYS: &str = "always always_comb always_ff always_latch and assert assign \
    assume automatic begin bind bit buf bufif0 bufif1 byte case casex casez checker const cover \
    default defparam else end endcase endchecker endfunction endgenerate endinterface endmodule \
    endpackage endspecify endtask enum eventually final for function generate genvar if initial \
    inout input int integer interface localparam logic longint modport module nand negedge nor not \
    notif0 notif1 or output package packed parameter posedge priority property rand real reg \
    repeat restrict s_eventually shortint signed specify specparam struct supply0 supply1 task \
    typedef union unique unique0 unsigned var wand while wire wor xnor xor";

static EDITIONS: LazyLock<FxHashMap<&str, Edition>> = LazyLock::new(|| {
    let mut editions = FxHashMap::default();
    for (edition, words) in ADDED {
        editions.extend(words.split(' ').map(|word| (word, edition)));
    }
    editions
});

impl Edition {
    /// As `` `begin_keywords `` names it.
    pub fn named(name: &str) -> Option<Edition> {
        Some(match name {
            "1364-1995" => Edition::Verilog1995,
            "1364-2001-noconfig" => Edition::Verilog2001WithoutConfig,
            "1364-2001" => Edition::Verilog2001,
            "1364-2005" => Edition::Verilog2005,
            "1800-2005" => Edition::SystemVerilog2005,
            "1800-2009" => Edition::SystemVerilog2009,
            "1800-2012" | "1800-2017" | "1800-2023" => Edition::SystemVerilog2012,
            _ => return None,
        })
    }

    pub fn reserves(self, word: &str) -> bool {
        EDITIONS.get(word).is_some_and(|&since| since <= self)
    }
}

impl Dialect {
    /// Whether a unit that makes no sense otherwise may use `keyword` as a name.
    pub fn may_be_name(self, keyword: &str) -> bool {
        let is_too_new = self == Dialect::Verilog && !Edition::Verilog2005.reserves(keyword);
        is_too_new || !RESERVED_BY_YOSYS.split(' ').any(|word| word == keyword)
    }
}
