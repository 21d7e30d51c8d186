//! The reserved words and signs, in the order of their tokens in a saved program.

use std::collections::BTreeMap;
use std::sync::LazyLock;

/// What a keyword does in a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Operator,
    /// It is spelled with its opening bracket, and is a keyword only before one.
    Function,
    /// A value with no brackets.
    Constant,
    Statement,
    /// It joins the parts of a statement.
    Link,
}

macro_rules! keywords {
    ($($role:ident: $($keyword:ident $spelling:literal),+;)+) => {
        /// A reserved word or a sign.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Keyword {
            $($($keyword,)+)+
        }

        const TABLE: &[(Keyword, &str, Role)] = &[$($((Keyword::$keyword, $spelling, Role::$role),)+)+];
    };
}

keywords! {
    Operator: And "and", Or "or", Xor "xor", GreaterOrEqual ">=", LessOrEqual "<=", Greater ">", Less "<",
        Equal "=", NotEqual "<>", Plus "+", Minus "-", ShiftRight ">>", ShiftLeft "<<", Times "*",
        Divide "/", Mod "mod", Power "^", LongAt "!", ByteAt "?";
    Statement: Repeat "repeat", While "while", For "for", If "if", Defproc "defproc", Until "until",
        Wend "wend", Next "next";
    Link: Then "then";
    Statement: Endif "endif", Endproc "endproc";
    Operator: Open "(";
    Function: Len "len(", Sgn "sgn(", Abs "abs(", Random "random(";
    Constant: Page "page", True "true", False "false";
    Function: Min "min(", Max "max(", Sys "sys(", Timer "timer(", Event "event(", Get "get(",
        Inkey "inkey(", Alloc "alloc(", Chr "chr$(", Left "left$(", Mid "mid$(", Right "right$(",
        Str "str$(", Val "val(", Peek "peek(", Deek "deek(", Leek "leek(", Asc "asc(", Int "int(",
        Float "float(", Isval "isval(", Upper "upper$(", Lower "lower$(";
    Operator: AddressOf "@", Complement "~", Hex "&";
    Function: GetText "get$(", InkeyText "inkey$(";
    Constant: Mem "mem";
    Link: Close ")", Colon ":", Comma ",", Semicolon ";";
    Statement: Apostrophe "'";
    Link: To "to", Step "step";
    Statement: Proc "proc", Local "local", Dim "dim", Rem "rem", Let "let", Input "input", Else "else",
        Vdu "vdu", Print "print", Data "data", Image "image";
    Link: At "at", Flip "flip";
    Statement: Assert "assert", Poke "poke", Doke "doke", Loke "loke", Ink "ink", Paper "paper", Cls "cls",
        Locate "locate", Dot ".";
    Link: From "from", Immediate "#";
    Statement: Clear "clear";
    Link: Text "text", Type "type", Time "time";
    Statement: Load "load", Save "save", List "list", New "new", Break "break", Run "run", Read "read",
        Restore "restore", End "end", Stop "stop", Xemu "xemu", Goto "goto", Gosub "gosub", Return "return";
    Statement: Vpoke "vpoke", Vdoke "vdoke", Vload "vload", Mode "mode", Palette "palette", Sprite "sprite",
        Clg "clg", Rect "rect", Frame "frame", Draw "draw", Plot "plot", Line "line", Paint "paint",
        Sound "sound";
    Function: Vpeek "vpeek(", Vdeek "vdeek(", SpriteX "sprite.x(", SpriteY "sprite.y(", Hit "hit(",
        JoyX "joy.x(", JoyY "joy.y(", JoyB "joy.b(", Clock "clock(", Playing "playing(";
}

/// The mnemonics, in the order of their tokens. `and` only holds a place: it has the operator's token.
const MNEMONICS: [&str; 64] = [
    "ora", "and", "eor", "adc", "sta", "lda", "cmp", "sbc", "asl", "rol", "lsr", "ror", "stx", "ldx", "dec",
    "inc", "stz", "bit", "sty", "ldy", "cpy", "cpx", "tsb", "trb", "jsr", "jmp", "bpl", "bmi", "bvc", "bvs",
    "bcc", "bcs", "bne", "beq", "bra", "brk", "php", "clc", "plp", "sec", "rti", "pha", "cli", "phy", "rts",
    "pla", "sei", "ply", "dey", "txa", "tya", "txs", "tay", "tax", "clv", "tsx", "iny", "dex", "cld", "phx",
    "inx", "nop", "sed", "plx",
];

impl Keyword {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.iter().map(|&(keyword, ..)| keyword)
    }

    /// The keyword with this spelling, which is in lower case.
    pub fn find(spelling: &[u8]) -> Option<Self> {
        static BY_SPELLING: LazyLock<BTreeMap<&[u8], Keyword>> = LazyLock::new(|| {
            let usual = Keyword::all().map(|keyword| (keyword.spelling(), keyword));
            let spellings = usual.chain([("!=", Keyword::NotEqual), ("==", Keyword::Equal)]);
            spellings.map(|(spelling, keyword)| (spelling.as_bytes(), keyword)).collect()
        });
        BY_SPELLING.get(spelling).copied()
    }

    pub fn spelling(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The spelling without a function's bracket.
    pub fn name(self) -> &'static str {
        if self.role() == Role::Function { self.spelling().trim_end_matches('(') } else { self.spelling() }
    }

    pub fn role(self) -> Role {
        TABLE[self as usize].2
    }

    /// Whether it is a word, and not a sign.
    pub fn is_word(self) -> bool {
        self.spelling().starts_with(char::is_alphabetic)
    }
}

/// A 65C02 instruction's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mnemonic(u8);

impl Mnemonic {
    pub const AND: Self = Self(1);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..MNEMONICS.len() as u8).map(Self)
    }

    /// The mnemonic with this spelling, which is in lower case.
    pub fn find(spelling: &[u8]) -> Option<Self> {
        let spelling = (spelling.len() == 3).then_some(spelling)?;
        Self::all().find(|mnemonic| mnemonic.spelling().as_bytes() == spelling)
    }

    pub fn spelling(self) -> &'static str {
        MNEMONICS[usize::from(self.0)]
    }

    pub fn takes_immediate(self) -> bool {
        matches!(
            self.spelling(),
            "ora" | "and" | "eor" | "adc" | "lda" | "cmp" | "sbc" | "ldx" | "ldy" | "bit" | "cpx" | "cpy"
        )
    }
}
