//! The constructs of the language, each with how often it is drawn. The first of a list is the
//! simplest, and may stand anywhere.

macro_rules! constructs {
    ($($list:ident { $($(#[$doc:meta])* $name:ident $weight:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Construct { $($($(#[$doc])* $name,)*)* }

        $(pub const $list: &[(Construct, u32)] = &[$((Construct::$name, $weight)),*];)*
    };
}

constructs! {
    EXPRESSIONS {
        Number 6,
        Read 20,
        Truth 1,
        Member 1,
        Unary 3,
        Complement 3,
        Arithmetic 10,
        Bitwise 5,
        Comparison 6,
        Logic 5,
        FixedShift 2,
        VaryingShift 2,
        Conditional 3,
        Cast 3,
        Call 8,
        Bit 2,
        Slice 2,
        PartSelect 2,
        Concatenation 2,
        Parity 1,
        BitCount 1,
        WholeComparison 2,
        /// Fixed and out of range, but in a branch that constants rule out.
        RuledOutIndex 1,
        BitsOfCast 1,
        ArrayBitCount 1,
        Previous 1,
        Change 1,
        Ended 1,
    }
    NUMBER_TYPES {
        Bool 12,
        Boolean 4,
        Int 4,
        /// `uint8_t` and its kin.
        StandardInt 4,
        LiteralWidth 44,
        ConstantWidth 12,
        /// Wider than a machine's word.
        WideInt 1,
        NumberAlias 20,
    }
    TYPES {
        NumberType 10,
        NewArray 3,
        KnownArray 5,
        EnumType 4,
        StructType 6,
    }
    SELECTIONS {
        FixedIndex 1,
        VaryingIndex 1,
    }
    WHOLE_VALUES {
        List 2,
        WholeRead 4,
        WholeCall 12,
        WholeConditional 1,
    }
    STATEMENTS {
        Block 2,
        Assign 20,
        CompoundAssign 5,
        Step 4,
        AssignBits 4,
        AssignWhole 4,
        AssignParts 3,
        Drive 10,
        Local 7,
        UnsetLocal 3,
        LocalConstant 3,
        ReadOnlyLocal 2,
        VoidCall 25,
        If 9,
        Switch 5,
        Together 6,
        CountedFor 4,
        DataFor 3,
        CountedWhile 3,
        CountedDoWhile 3,
        LoopWithBreak 3,
        WaitingLoop 4,
        GlobalFor 5,
        Break 8,
        Continue 9,
        Return 4,
        Assert 4,
        TemporalAssert 5,
        Cover 3,
        TemporalCover 3,
        Assume 2,
        TemporalAssume 2,
    }
    PROPERTIES {
        Next 3,
        CountedNext 3,
        Implication 3,
        SuffixImplication 3,
        /// It is no Boolean, but takes no time.
        Instant 2,
        NamedWithCount 1,
        NamedWithSequence 1,
        Until 2,
        Always 2,
        Never 2,
        WeakSequence 2,
        /// With any operators of the standard.
        StandardProperty 4,
        NamedProperty 2,
    }
    COVERED_SEQUENCES {
        PlainSequence 4,
        StandardSequence 2,
        NamedSequence 2,
    }
    GUARANTEES {
        NoGuarantee 16,
        GuaranteeWithin 3,
        EndlessGuarantee 1,
    }
    DECLARATIONS {
        Register 10,
        UnsetRegister 4,
        Input 5,
        DrivenWire 6,
        DefinedWire 5,
        Constant 2,
        SizeConstant 2,
        Enum 2,
        Struct 3,
        Typedef 3,
    }
    FUNCTIONS {
        PureFunction 8,
        InstantFunction 3,
        UntimedFunction 2,
        StraightFunction 2,
        PortableFunction 3,
        WaitingFunction 3,
        /// Its first argument decides whether it takes cycles.
        SwitchedFunction 2,
    }
    RECURSIONS {
        NoRecursion 8,
        Recursion 2,
        MutualRecursion 1,
    }
    MAIN_LOOPS {
        EndlessLoop 6,
        EndlessCycle 4,
        EndlessFor 1,
        EndlessDoWhile 1,
        EndingWhile 3,
        EndingDoWhile 1,
        BrokenEndlessLoop 1,
        NoLoop 1,
    }
    TOP_LEVEL_DIRECTIVES {
        LoneDirective 8,
        DirectiveFor 2,
        DirectiveIf 1,
        Pre 1,
        Post 3,
    }
    FILES {
        SameFile 7,
        NextFile 3,
    }
}
