//! The help for each keyword.

use crate::dialect::KeywordHelp;

const ENTRIES: &str = include_str!("help.txt");

/// Each instruction has its name, a typical operand and what it does.
macro_rules! instructions {
    ($($name:literal $operand:literal $effect:literal,)+) => {
        [$(KeywordHelp {
            name: $name,
            syntax: concat!($name, $operand),
            summary: concat!($effect, ". This 65C02 instruction is assembled at `p`: see `sys`."),
            example: concat!("p = &400 : o = 3 : ", $name, $operand),
        },)+]
    };
}

const INSTRUCTIONS: &[KeywordHelp] = &instructions! {
    "adc" " #1" "Adds the operand and the carry to A",
    "asl" " a" "Shifts left, into the carry",
    "bcc" " p" "Branches if the carry is clear",
    "bcs" " p" "Branches if the carry is set",
    "beq" " p" "Branches if the result was zero",
    "bit" " &70" "Tests the operand's bits against A",
    "bmi" " p" "Branches if the result was negative",
    "bne" " p" "Branches if the result was not zero",
    "bpl" " p" "Branches if the result was not negative",
    "bra" " p" "Always branches",
    "brk" "" "Stops the program with `Break`",
    "bvc" " p" "Branches if overflow is clear",
    "bvs" " p" "Branches if overflow is set",
    "clc" "" "Clears the carry",
    "cld" "" "Leaves decimal mode",
    "cli" "" "Allows interrupts",
    "clv" "" "Clears overflow",
    "cmp" " #10" "Compares A with the operand",
    "cpx" " #10" "Compares X with the operand",
    "cpy" " #10" "Compares Y with the operand",
    "dec" " &70" "Takes 1 from memory or A",
    "dex" "" "Takes 1 from X",
    "dey" "" "Takes 1 from Y",
    "eor" " #&ff" "Flips the operand's bits in A",
    "inc" " &70" "Adds 1 to memory or A",
    "inx" "" "Adds 1 to X",
    "iny" "" "Adds 1 to Y",
    "jmp" " (&70)" "Jumps",
    "jsr" " &ffd2" "Calls a subroutine",
    "lda" " (&70),y" "Loads A",
    "ldx" " #0" "Loads X",
    "ldy" " #0" "Loads Y",
    "lsr" " a" "Shifts right, into the carry",
    "nop" "" "Does nothing",
    "ora" " #32" "Sets the operand's bits in A",
    "pha" "" "Pushes A",
    "php" "" "Pushes the flags",
    "phx" "" "Pushes X",
    "phy" "" "Pushes Y",
    "pla" "" "Pulls A",
    "plp" "" "Pulls the flags",
    "plx" "" "Pulls X",
    "ply" "" "Pulls Y",
    "rol" " a" "Rotates left through the carry",
    "ror" " a" "Rotates right through the carry",
    "rti" "" "Returns from an interrupt",
    "rts" "" "Returns from a subroutine, or from `sys`",
    "sbc" " #1" "Takes the operand from A, and 1 more if the carry is clear",
    "sec" "" "Sets the carry",
    "sed" "" "Enters decimal mode",
    "sei" "" "Holds interrupts off",
    "sta" " &500,x" "Stores A",
    "stx" " &70" "Stores X",
    "sty" " &70" "Stores Y",
    "stz" " &70" "Stores zero",
    "tax" "" "Copies A to X",
    "tay" "" "Copies A to Y",
    "trb" " &70" "Clears A's bits in memory",
    "tsb" " &70" "Sets A's bits in memory",
    "tsx" "" "Copies the stack pointer to X",
    "txa" "" "Copies X to A",
    "txs" "" "Copies X to the stack pointer",
    "tya" "" "Copies Y to A",
};

pub fn keywords() -> Vec<KeywordHelp> {
    let mut entries: Vec<_> = KeywordHelp::entries(ENTRIES).chain(INSTRUCTIONS.iter().copied()).collect();
    entries.sort_by_key(|entry| entry.name);
    entries
}

#[cfg(test)]
mod tests {
    use super::super::keyword::{Keyword, Mnemonic};
    use super::*;

    #[test]
    fn every_word_has_an_example_that_uses_it() {
        let entries = keywords();
        let words = Keyword::all().filter(|keyword| keyword.is_word()).map(Keyword::name);
        for name in words.chain(Mnemonic::all().map(Mnemonic::spelling)) {
            let entry = entries.iter().find(|entry| entry.name == name);
            assert!(entry.is_some_and(|entry| entry.example.contains(name)), "{name}");
        }
    }
}
