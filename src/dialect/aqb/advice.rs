//! What to say about a name that is not known: what AQB has instead, or what this machine lacks.

use super::syntax::tree::Name;

/// Words of other BASICs, and what does their job here.
const INSTEAD: [(&[&str], &str); 12] = [
    (&["DEF"], "AQB has no DEF FN; write a FUNCTION"),
    (&["STOP"], "AQB has no STOP; use END, or BREAK to stop in the debugger"),
    (&["TAB"], "AQB has no TAB; use LOCATE or SPC"),
    (&["REPEAT", "UNTIL"], "AQB has no REPEAT; use DO ... LOOP UNTIL"),
    (&["RESUME"], "the only form is RESUME NEXT, in a SUB named by ON ERROR CALL"),
    (&["ON"], "ON only names a handler, as in ON ERROR CALL name; for ON ... GOTO use SELECT CASE"),
    (&["COMMON", "SHARED", "GLOBAL"], "share a variable with DIM SHARED in the main program"),
    (&["DEFDBL", "CDBL"], "AQB cannot compute with DOUBLE; use SINGLE"),
    (&["BEEP", "PLAY"], "AQB makes notes with SOUND hertz, seconds"),
    (&["LTRIM$", "RTRIM$", "TRIM$"], "AQB cannot trim a string; cut it with MID$"),
    (&["RUN", "LIST", "LOAD", "SAVE", "NEW"], "this command works only by itself at the prompt"),
    (
        &["CARRAYLIST", "CEXECLIST", "CEXECNODE", "EXECLIST", "EXECNODE"],
        "this class needs IMPORT Collections above",
    ),
];

/// How the names start of the parts of the Amiga's library that are left out.
const UNSUPPORTED: [(&[&str], &str); 5] = [
    (&["GTGADGET", "CGT", "GADTOOLS", "GADGET"], "gadgets are"),
    (&["MENU", "CMENU", "INTUISUPPORT"], "menus are"),
    (&["BOB", "GELS", "SPRITE", "POINTER", "ANIMSUPPORT"], "BOBs and sprites are"),
    (&["ILBM", "IFF8SVX", "IFFSUPPORT"], "IFF pictures and samples are"),
    (&["TAGITEM", "TAGS"], "tag lists for AmigaOS are"),
];

fn unsupported(name: &Name) -> Option<String> {
    let (_, feature) =
        UNSUPPORTED.iter().find(|(starts, _)| starts.iter().any(|start| name.key.starts_with(start)))?;
    Some(format!("{name}: {feature} not supported on this machine"))
}

fn known_absence(name: &Name) -> Option<String> {
    let instead = INSTEAD.iter().find(|(words, _)| words.contains(&&*name.key));
    instead.map(|(_, advice)| (*advice).to_owned()).or_else(|| unsupported(name))
}

pub fn unknown_statement(name: &Name) -> String {
    known_absence(name).unwrap_or_else(|| {
        format!("'{name}' is no statement; check its spelling, or DECLARE the SUB above this line")
    })
}

pub fn unknown_function(name: &Name) -> String {
    known_absence(name)
        .unwrap_or_else(|| format!("'{name}' is no array or function; DIM or DECLARE it above this line"))
}

pub fn unknown_type(name: &Name) -> String {
    known_absence(name)
        .unwrap_or_else(|| format!("'{name}' is no type; check its spelling, or declare it above this line"))
}

pub fn missing_module(name: &Name, reason: &str) -> String {
    let is_system = name
        .spelling
        .starts_with("OS")
        .then(|| format!("{name}: AmigaOS modules are not supported on this machine"));
    unsupported(name).or(is_system).unwrap_or_else(|| format!("cannot import {name}.bas: {reason}"))
}
