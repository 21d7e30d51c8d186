//! The keywords, and the bytes that stand for them in a tokenised line.

/// It is no keyword if a name's character follows.
pub const WHOLE_WORD: u8 = 1;
/// What follows is neither the start of a statement nor a line number.
pub const MID_STATEMENT: u8 = 2;
pub const NEW_STATEMENT: u8 = 4;
pub const LINE_FOLLOWS: u8 = 8;
pub const NAME_FOLLOWS: u8 = 16;
pub const REST_IS_TEXT: u8 = 32;
/// At the start of a statement its token is [`ASSIGNED`] higher.
pub const ASSIGNABLE: u8 = 64;

pub const ASSIGNED: u8 = 0x40;
pub const SET_PTR: u8 = PTR + ASSIGNED;
pub const SET_PAGE: u8 = PAGE + ASSIGNED;
pub const SET_TIME: u8 = TIME + ASSIGNED;
pub const SET_LOMEM: u8 = LOMEM + ASSIGNED;
pub const SET_HIMEM: u8 = HIMEM + ASSIGNED;

/// Three bytes follow, which hold a line number.
pub const REFERENCE: u8 = 0x8D;

/// A word that is stored as one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Keyword {
    pub token: u8,
    pub spelling: &'static str,
    flags: u8,
}

impl Keyword {
    pub fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    /// The keyword that a token stands for.
    pub fn of(token: u8) -> Option<&'static Self> {
        let token = if (SET_PTR..=SET_HIMEM).contains(&token) { token - ASSIGNED } else { token };
        KEYWORDS.iter().find(|keyword| keyword.token == token)
    }
}

pub fn encode_reference(line: u16) -> [u8; 4] {
    let [low, high] = line.to_le_bytes();
    [REFERENCE, ((low & 0xC0) >> 2 | (high & 0xC0) >> 4) ^ 0x54, low & 0x3F | 0x40, high & 0x3F | 0x40]
}

/// The line number that these bytes start with, if they start with a reference.
pub fn decode_reference(bytes: &[u8]) -> Option<u16> {
    let &[REFERENCE, tops, low, high, ..] = bytes else { return None };
    Some(u16::from_le_bytes([low ^ (tops << 2 & 0xC0), high ^ (tops << 4 & 0xC0)]))
}

macro_rules! keywords {
    ($($name:ident = $token:literal, $spelling:literal, $flags:expr;)*) => {
        $(pub const $name: u8 = $token;)*

        /// In the order of search, which settles what an abbreviation means.
        pub static KEYWORDS: &[Keyword] = &[$(Keyword { token: $name, spelling: $spelling, flags: $flags }),*];
    };
}

keywords! {
    AND = 0x80, "AND", 0;
    ABS = 0x94, "ABS", 0;
    ACS = 0x95, "ACS", 0;
    ADVAL = 0x96, "ADVAL", 0;
    ASC = 0x97, "ASC", 0;
    ASN = 0x98, "ASN", 0;
    ATN = 0x99, "ATN", 0;
    AUTO = 0xC6, "AUTO", LINE_FOLLOWS;
    BGET = 0x9A, "BGET", WHOLE_WORD;
    BPUT = 0xD5, "BPUT", WHOLE_WORD | MID_STATEMENT;
    COLOUR = 0xFB, "COLOUR", MID_STATEMENT;
    CALL = 0xD6, "CALL", MID_STATEMENT;
    CHAIN = 0xD7, "CHAIN", MID_STATEMENT;
    CHR = 0xBD, "CHR$", 0;
    CLEAR = 0xD8, "CLEAR", WHOLE_WORD;
    CLOSE = 0xD9, "CLOSE", WHOLE_WORD | MID_STATEMENT;
    CLG = 0xDA, "CLG", WHOLE_WORD;
    CLS = 0xDB, "CLS", WHOLE_WORD;
    COS = 0x9B, "COS", 0;
    COUNT = 0x9C, "COUNT", WHOLE_WORD;
    DATA = 0xDC, "DATA", REST_IS_TEXT;
    DEG = 0x9D, "DEG", 0;
    DEF = 0xDD, "DEF", 0;
    DELETE = 0xC7, "DELETE", LINE_FOLLOWS;
    DIV = 0x81, "DIV", 0;
    DIM = 0xDE, "DIM", MID_STATEMENT;
    DRAW = 0xDF, "DRAW", MID_STATEMENT;
    ENDPROC = 0xE1, "ENDPROC", WHOLE_WORD;
    END = 0xE0, "END", WHOLE_WORD;
    ENVELOPE = 0xE2, "ENVELOPE", MID_STATEMENT;
    ELSE = 0x8B, "ELSE", NEW_STATEMENT | LINE_FOLLOWS;
    EVAL = 0xA0, "EVAL", 0;
    ERL = 0x9E, "ERL", WHOLE_WORD;
    ERROR = 0x85, "ERROR", NEW_STATEMENT;
    EOF = 0xC5, "EOF", WHOLE_WORD;
    EOR = 0x82, "EOR", 0;
    ERR = 0x9F, "ERR", WHOLE_WORD;
    EXP = 0xA1, "EXP", 0;
    EXT = 0xA2, "EXT", WHOLE_WORD;
    FOR = 0xE3, "FOR", MID_STATEMENT;
    FALSE = 0xA3, "FALSE", WHOLE_WORD;
    FN = 0xA4, "FN", NAME_FOLLOWS;
    GOTO = 0xE5, "GOTO", MID_STATEMENT | LINE_FOLLOWS;
    GET_TEXT = 0xBE, "GET$", 0;
    GET = 0xA5, "GET", 0;
    GOSUB = 0xE4, "GOSUB", MID_STATEMENT | LINE_FOLLOWS;
    GCOL = 0xE6, "GCOL", MID_STATEMENT;
    HIMEM = 0x93, "HIMEM", WHOLE_WORD | MID_STATEMENT | ASSIGNABLE;
    INPUT = 0xE8, "INPUT", MID_STATEMENT;
    IF = 0xE7, "IF", MID_STATEMENT;
    INKEY_TEXT = 0xBF, "INKEY$", 0;
    INKEY = 0xA6, "INKEY", 0;
    INT = 0xA8, "INT", 0;
    INSTR = 0xA7, "INSTR(", 0;
    LIST = 0xC9, "LIST", LINE_FOLLOWS;
    LINE = 0x86, "LINE", 0;
    LOAD = 0xC8, "LOAD", MID_STATEMENT;
    LOMEM = 0x92, "LOMEM", WHOLE_WORD | MID_STATEMENT | ASSIGNABLE;
    LOCAL = 0xEA, "LOCAL", MID_STATEMENT;
    LEFT = 0xC0, "LEFT$(", 0;
    LEN = 0xA9, "LEN", 0;
    LET = 0xE9, "LET", NEW_STATEMENT;
    LOG = 0xAB, "LOG", 0;
    LN = 0xAA, "LN", 0;
    MID = 0xC1, "MID$(", 0;
    MODE = 0xEB, "MODE", MID_STATEMENT;
    MOD = 0x83, "MOD", 0;
    MOVE = 0xEC, "MOVE", MID_STATEMENT;
    NEXT = 0xED, "NEXT", MID_STATEMENT;
    NEW = 0xCA, "NEW", WHOLE_WORD;
    NOT = 0xAC, "NOT", 0;
    OLD = 0xCB, "OLD", WHOLE_WORD;
    ON = 0xEE, "ON", MID_STATEMENT;
    OFF = 0x87, "OFF", 0;
    OR = 0x84, "OR", 0;
    OPENIN = 0x8E, "OPENIN", 0;
    OPENOUT = 0xAE, "OPENOUT", 0;
    OPENUP = 0xAD, "OPENUP", 0;
    OSCLI = 0xFF, "OSCLI", MID_STATEMENT;
    PRINT = 0xF1, "PRINT", MID_STATEMENT;
    PAGE = 0x90, "PAGE", WHOLE_WORD | MID_STATEMENT | ASSIGNABLE;
    PTR = 0x8F, "PTR", WHOLE_WORD | MID_STATEMENT | ASSIGNABLE;
    PI = 0xAF, "PI", WHOLE_WORD;
    PLOT = 0xF0, "PLOT", MID_STATEMENT;
    POINT = 0xB0, "POINT(", 0;
    PROC = 0xF2, "PROC", MID_STATEMENT | NAME_FOLLOWS;
    POS = 0xB1, "POS", WHOLE_WORD;
    RETURN = 0xF8, "RETURN", WHOLE_WORD;
    REPEAT = 0xF5, "REPEAT", 0;
    REPORT = 0xF6, "REPORT", WHOLE_WORD;
    READ = 0xF3, "READ", MID_STATEMENT;
    REM = 0xF4, "REM", REST_IS_TEXT;
    RUN = 0xF9, "RUN", WHOLE_WORD;
    RAD = 0xB2, "RAD", 0;
    RESTORE = 0xF7, "RESTORE", MID_STATEMENT | LINE_FOLLOWS;
    RIGHT = 0xC2, "RIGHT$(", 0;
    RND = 0xB3, "RND", WHOLE_WORD;
    RENUMBER = 0xCC, "RENUMBER", LINE_FOLLOWS;
    STEP = 0x88, "STEP", 0;
    SAVE = 0xCD, "SAVE", MID_STATEMENT;
    SGN = 0xB4, "SGN", 0;
    SIN = 0xB5, "SIN", 0;
    SQR = 0xB6, "SQR", 0;
    SPC = 0x89, "SPC", 0;
    STR = 0xC3, "STR$", 0;
    STRING = 0xC4, "STRING$(", 0;
    SOUND = 0xD4, "SOUND", MID_STATEMENT;
    STOP = 0xFA, "STOP", WHOLE_WORD;
    TAN = 0xB7, "TAN", 0;
    THEN = 0x8C, "THEN", NEW_STATEMENT | LINE_FOLLOWS;
    TO = 0xB8, "TO", 0;
    TAB = 0x8A, "TAB(", 0;
    TRACE = 0xFC, "TRACE", MID_STATEMENT | LINE_FOLLOWS;
    TIME = 0x91, "TIME", WHOLE_WORD | MID_STATEMENT | ASSIGNABLE;
    TRUE = 0xB9, "TRUE", WHOLE_WORD;
    UNTIL = 0xFD, "UNTIL", MID_STATEMENT;
    USR = 0xBA, "USR", 0;
    VDU = 0xEF, "VDU", MID_STATEMENT;
    VAL = 0xBB, "VAL", 0;
    VPOS = 0xBC, "VPOS", WHOLE_WORD;
    WIDTH = 0xFE, "WIDTH", MID_STATEMENT;
}
