//! READ and RESTORE.

use super::errors::Code;
use super::input::Wanted;
use super::{State, numbers};
use crate::dialect::aqb::program::Constant;
use crate::dialect::aqb::types::{Integer, Type};
use crate::ir::{Expr, Label};
use crate::num::ffp;
use crate::vm::{Call, Trap};

/// A DATA item, by what it was written as.
enum Item {
    Integer(i64),
    Single(f64),
    Text(Vec<u8>),
}

fn next_item(state: &mut State) -> Result<Item, Trap> {
    let item = match state.program()?.data.get(state.next_datum).ok_or(Code::OUT_OF_DATA)? {
        (Type::Integer(Integer::UnsignedLong), Constant::Integer(bits)) => {
            Item::Integer((*bits as u32).into())
        }
        (_, Constant::Integer(bits)) => Item::Integer((*bits).into()),
        (_, Constant::Single(number)) => Item::Single(ffp::nearest(*number)),
        (_, Constant::Text(text)) => Item::Text(text.clone()),
    };
    state.next_datum += 1;
    Ok(item)
}

fn read_integer(state: &mut State, _: &mut Call<'_>) -> Result<i32, Trap> {
    Ok(match next_item(state)? {
        Item::Integer(value) => value as i32,
        Item::Single(number) => (number as i64).clamp(i32::MIN.into(), u32::MAX.into()) as i32,
        Item::Text(text) => numbers::parse_integer(&text),
    })
}

fn read_single(state: &mut State, _: &mut Call<'_>) -> Result<f64, Trap> {
    Ok(match next_item(state)? {
        Item::Integer(value) => ffp::nearest(value as f64),
        Item::Single(number) => number,
        Item::Text(text) => numbers::parse_single(&text),
    })
}

fn read_string(state: &mut State, call: &mut Call<'_>) -> Result<u32, Trap> {
    let text = match next_item(state)? {
        Item::Integer(value) => value.to_string().into_bytes(),
        Item::Single(number) => ffp::format(number).into_bytes(),
        Item::Text(text) => text,
    };
    state.new_string(call, &text)
}

pub fn read(wanted: Wanted) -> Expr {
    match wanted {
        Wanted::Integer => Expr::routine(read_integer, Vec::new()),
        Wanted::Single => Expr::routine(read_single, Vec::new()),
        Wanted::String => Expr::routine(read_string, Vec::new()),
    }
}

pub fn restore(state: &mut State, label: Option<Label>) -> Result<(), Trap> {
    let labels = &state.program()?.data_labels;
    state.next_datum = label.and_then(|label| labels.get(&label)).copied().unwrap_or(0);
    Ok(())
}
