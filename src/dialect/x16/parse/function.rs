//! The built-in functions and constants.

use std::cmp::Ordering;

use super::{Parser, cost};
use crate::dialect::x16::System;
use crate::dialect::x16::error::Message;
use crate::dialect::x16::keyword::Keyword;
use crate::dialect::x16::run::{code, devices, keys, memory, numbers, sound, sprites, video};
use crate::dialect::x16::saved::PAGE;
use crate::ir::{BinaryOp, Conversion, Expr, Format, OutOfRange, Place, Relation, Rounding, Type, UnaryOp};
use crate::vm::Call;

const TRUNCATE: Conversion = Conversion {
    rounding: Rounding::TowardZero,
    min: i32::MIN as i64,
    max: i32::MAX as i64,
    outside: OutOfRange::IllegalValue,
};

/// The most arguments of `min` or `max` that are compared in line.
const FEW: usize = 8;

impl Parser<'_> {
    /// What follows a function's keyword, which includes its opening bracket.
    pub(super) fn function(&mut self, keyword: Keyword) -> Expr {
        self.charge(cost::of(keyword));
        let value = match keyword {
            Keyword::True => return Expr::int(-1),
            Keyword::False => return Expr::int(0),
            Keyword::Page => return Expr::int(PAGE.into()),
            Keyword::Mem => return Expr::routine(memory::free, vec![]),
            _ if keyword >= Keyword::Vpeek => self.hardware_function(keyword),
            _ => self.string_function(keyword).unwrap_or_else(|| self.number_function(keyword)),
        };
        self.closed(value)
    }

    fn number_function(&mut self, keyword: Keyword) -> Expr {
        match keyword {
            Keyword::Abs => self.number().unary(UnaryOp::Absolute),
            Keyword::Sgn => Expr::hold(self.number(), |value| {
                let below = value.clone().compare(Relation::LESS, Expr::int(0));
                below.binary(BinaryOp::Subtract, value.compare(Relation::GREATER, Expr::int(0)))
            }),
            Keyword::Int => self.number().into_int(&TRUNCATE),
            Keyword::Float => self.typed(Type::Real),
            Keyword::Min => self.extreme(Ordering::Less),
            Keyword::Max => self.extreme(Ordering::Greater),
            Keyword::Random if self.at_close() => Expr::routine(numbers::random, vec![]),
            Keyword::Random => {
                self.charge(cost::DIVISION);
                Expr::routine(numbers::random, vec![]).binary(BinaryOp::RemainderUnsigned, self.integer())
            }
            Keyword::Peek => Expr::get(Place::Memory(Format::BYTE, self.integer())),
            Keyword::Deek => Expr::get(Place::Memory(Format::WORD, self.integer())),
            Keyword::Leek => Expr::get(Place::Memory(Format::LONG, self.integer())),
            Keyword::Alloc => Expr::routine(memory::alloc, vec![self.integer()]),
            Keyword::Sys => Expr::routine(code::sys, vec![self.integer()]),
            Keyword::Timer => Expr::routine(devices::timer, vec![]),
            Keyword::Event => {
                Expr::routine(devices::event, vec![self.address(Some(Format::LONG)), self.comma_integer()])
            }
            Keyword::Get => Expr::routine(keys::get, vec![]),
            _ => Expr::routine(keys::inkey, vec![]),
        }
    }

    fn string_function(&mut self, keyword: Keyword) -> Option<Expr> {
        Some(match keyword {
            Keyword::Len => self.text().unary(UnaryOp::Length),
            Keyword::Asc => self.text().unary(UnaryOp::FirstByte).unary(UnaryOp::Within(0, 255)),
            Keyword::Chr => byte(self.integer()).unary(UnaryOp::Character),
            Keyword::Left => self.text().slice(Expr::int(0), byte(self.comma_integer())),
            Keyword::Right => self.text().binary(BinaryOp::Tail, byte(self.comma_integer())),
            Keyword::Mid => {
                let (text, start) = (self.text(), self.comma_integer().unary(UnaryOp::Within(1, 255)));
                let count = self.optional_integer().map_or(Expr::int(i32::MAX), byte);
                text.slice(start.binary(BinaryOp::Subtract, Expr::int(1)), count)
            }
            Keyword::Upper => Expr::routine(
                |_: &mut System, call: &mut Call<'_>| Ok(call.text(0).to_ascii_uppercase()),
                vec![self.text()],
            ),
            Keyword::Lower => Expr::routine(
                |_: &mut System, call: &mut Call<'_>| Ok(call.text(0).to_ascii_lowercase()),
                vec![self.text()],
            ),
            Keyword::Str => {
                let first = self.at;
                let value = self.number();
                if self.peek_keyword() == Some(Keyword::Comma) {
                    let arguments = vec![self.convert(value, Type::Int, first), self.comma_integer()];
                    Expr::routine(numbers::str_in_base, arguments)
                } else {
                    Expr::routine(numbers::str, vec![value])
                }
            }
            Keyword::Val => match (self.text(), self.optional_integer()) {
                (text, Some(base)) => Expr::routine(numbers::val_in_base, vec![text, base]),
                (text, None) => Expr::routine(numbers::val, vec![text]),
            },
            Keyword::Isval => Expr::routine(
                numbers::isval,
                [self.text()].into_iter().chain(self.optional_integer()).collect(),
            ),
            Keyword::GetText => Expr::routine(keys::get, vec![]).unary(UnaryOp::Character),
            Keyword::InkeyText => Expr::routine(keys::inkey_text, vec![]),
            _ => return None,
        })
    }

    fn hardware_function(&mut self, keyword: Keyword) -> Expr {
        match keyword {
            Keyword::Vpeek => Expr::routine(video::read::<1>, vec![self.integer()]),
            Keyword::Vdeek => Expr::routine(video::read::<2>, vec![self.integer()]),
            Keyword::SpriteX => Expr::routine(sprites::x, vec![self.integer()]),
            Keyword::SpriteY => Expr::routine(sprites::y, vec![self.integer()]),
            Keyword::Hit => {
                let pair = [self.integer(), self.comma_integer()];
                Expr::routine(sprites::hit, pair.into_iter().chain(self.optional_integer()).collect())
            }
            Keyword::JoyX => Expr::routine(devices::joystick_x, self.integer_unless_closed()),
            Keyword::JoyY => Expr::routine(devices::joystick_y, self.integer_unless_closed()),
            Keyword::JoyB => match (self.integer(), self.optional_integer()) {
                (device, Some(button)) => Expr::routine(devices::joystick_button, vec![device, button]),
                (button, None) => Expr::routine(devices::joystick_button, vec![Expr::int(0), button]),
            },
            Keyword::Clock => Expr::routine(devices::clock, vec![self.integer()]),
            _ => Expr::routine(sound::playing, self.integer_unless_closed()),
        }
    }

    fn at_close(&self) -> bool {
        self.peek_keyword() == Some(Keyword::Close)
    }

    fn integer_unless_closed(&mut self) -> Vec<Expr> {
        if self.at_close() { vec![] } else { vec![self.integer()] }
    }

    pub(super) fn optional_integer(&mut self) -> Option<Expr> {
        self.eat(Keyword::Comma).then(|| self.integer())
    }

    /// `min` or `max`: the argument that compares as `wanted` with the others.
    fn extreme(&mut self, wanted: Ordering) -> Expr {
        let first = self.at;
        let values = self.list(Self::expression);
        let has = |ty| values.iter().any(|value| value.ty() == ty);
        if values.iter().all(|value| value.ty() == Type::Text) {
            return Expr::routine(
                move |_: &mut System, call| Ok(numbers::extreme_text(call, wanted)),
                values,
            );
        } else if has(Type::Text) {
            let error = Message::TypeMismatch.hint("these must be all numbers or all strings");
            return self.halt_after(values, first, error);
        }
        let ty = [Type::Real, Type::Dynamic].into_iter().find(|&ty| has(ty)).unwrap_or(Type::Int);
        if ty == Type::Dynamic || values.len() > FEW {
            return Expr::routine(move |_: &mut System, call| Ok(numbers::extreme(call, wanted)), values)
                .to(ty);
        }
        let relation = if wanted == Ordering::Less { Relation::LESS } else { Relation::GREATER };
        let better = |best: Expr, other: Expr| {
            Expr::hold(best, |best| {
                Expr::hold(other, |other| {
                    Expr::choose(other.clone().compare(relation, best.clone()), other, best)
                })
            })
        };
        values.into_iter().map(|value| value.to(ty)).reduce(better).unwrap_or(Expr::int(0))
    }
}

fn byte(value: Expr) -> Expr {
    value.unary(UnaryOp::Within(0, 255))
}
