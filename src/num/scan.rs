//! Finding where a decimal number ends, in the dialects that write it as the host does.

/// The end of the digits that start at `from`.
pub fn digits_end(text: &[u8], from: usize) -> usize {
    from + text.iter().skip(from).take_while(|byte| byte.is_ascii_digit()).count()
}

/// The end of the exponent that starts at `from`. An `e` with no digits after it is none.
pub fn exponent_end(text: &[u8], from: usize) -> usize {
    match text.get(from..) {
        Some([b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..]) => {
            digits_end(text, from + 2)
        }
        _ => from,
    }
}

/// The end of the unsigned number that starts at `from`: digits, a point and digits, and an exponent,
/// any of which may be missing.
pub fn decimal_end(text: &[u8], from: usize) -> usize {
    let whole = digits_end(text, from);
    exponent_end(text, if text.get(whole) == Some(&b'.') { digits_end(text, whole + 1) } else { whole })
}
