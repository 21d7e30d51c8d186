//! INPUT from the keyboard.

use super::Basic;
use super::data::string_item;
use crate::vm::{Call, Trap};

/// How one variable of an INPUT is filled.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub whole_line: bool,
    /// It cannot take an item that is left over from the last line.
    pub fresh: bool,
    pub question_mark: bool,
}

/// What is left of the typed line after the last comma that was passed.
#[derive(Clone, Debug, Default)]
pub struct Typed(Option<Vec<u8>>);

pub fn item(basic: &mut Basic, call: &mut Call<'_>, request: Request) -> Result<Vec<u8>, Trap> {
    let line = match basic.input.0.take().filter(|_| !request.fresh) {
        Some(spare) => spare,
        None => {
            if request.question_mark && !call.is_resumed() {
                basic.print(call, b"?");
            }
            basic.read_line(call)?
        }
    };
    if request.whole_line {
        return Ok(line);
    }
    let (text, length) = string_item(&line)?;
    basic.input.0 = line[length..].splitn(2, |&byte| byte == b',').nth(1).map(<[u8]>::to_vec);
    Ok(text)
}
