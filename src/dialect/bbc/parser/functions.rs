//! The built-in functions.

use super::{Error, Parser, cycles, token};
use crate::dialect::bbc::runtime::{control, devices, files, heap, machine_code, values};
use crate::ir::{
    BinaryOp, Conversion, Expr, FrameKind, Invocation, Relation, Rounding, Target, Type, UnaryFunction,
    UnaryOp,
};
use crate::machine::OpenMode;
use crate::num::bbc;

const FLOOR: Conversion =
    Conversion { rounding: Rounding::Down, min: i32::MIN as i64, ..Conversion::TRUNCATE };

fn real_function(keyword: u8) -> Option<(UnaryFunction, u32)> {
    Some(match keyword {
        token::SQR => (bbc::sqr, cycles::ROOT),
        token::LN => (bbc::ln, cycles::LOGARITHM),
        token::LOG => (bbc::log, cycles::LOGARITHM + cycles::DIVIDE),
        token::EXP => (bbc::exp, cycles::LOGARITHM),
        token::SIN => (bbc::sin, cycles::SINE),
        token::COS => (bbc::cos, cycles::SINE),
        token::TAN => (bbc::tan, 2 * cycles::SINE),
        token::ATN => (bbc::atn, cycles::SINE),
        token::ASN => (bbc::asn, cycles::SINE + cycles::ROOT),
        token::ACS => (bbc::acs, cycles::SINE + cycles::ROOT),
        token::RAD => (bbc::rad, cycles::DIVIDE),
        token::DEG => (bbc::deg, cycles::DIVIDE),
        _ => return None,
    })
}

/// The functions that take no argument.
fn pseudo_variable(keyword: u8) -> Option<Expr> {
    let none = Vec::new();
    Some(match keyword {
        token::TRUE => Expr::int(-1),
        token::FALSE => Expr::int(0),
        token::PI => Expr::real(bbc::PI),
        token::TIME => Expr::routine(devices::time, none),
        token::PAGE => Expr::routine(heap::page, none),
        token::LOMEM => Expr::routine(heap::lomem, none),
        token::HIMEM => Expr::routine(heap::himem, none),
        token::ERR => Expr::routine(control::error_number, none),
        token::ERL => Expr::routine(control::error_line, none),
        token::COUNT => Expr::routine(devices::count, none),
        token::POS => Expr::routine(devices::column, none),
        token::VPOS => Expr::routine(devices::row, none),
        token::GET => Expr::routine(devices::get, none),
        token::GET_TEXT => Expr::routine(devices::get, none).unary(UnaryOp::Character),
        _ => return None,
    })
}

fn low_byte(value: Expr) -> Expr {
    value.binary(BinaryOp::And, Expr::int(0xFF))
}

/// Runs the code that an expression has just compiled, and gives its value.
pub(super) fn evaluate(label: Expr) -> Expr {
    let target = Target::Computed(label);
    Expr::invoke(Type::Dynamic, Invocation { kind: FrameKind::Function, target, bindings: Vec::new() })
}

impl Parser<'_> {
    /// A factor that starts with the token at the cursor.
    pub(super) fn function(&mut self) -> Expr {
        let (keyword, start) = (self.byte(), self.at);
        self.at += 1;
        if let Some((function, cost)) = real_function(keyword) {
            self.charge(cost);
            return self.factor_of(Type::Real).unary(UnaryOp::Function(function));
        } else if keyword == token::FN {
            return self.call(FrameKind::Function);
        } else if keyword == token::RND {
            return self.random();
        }
        self.charge(cycles::SIMPLE_FUNCTION);
        pseudo_variable(keyword)
            .or_else(|| self.number_function(keyword))
            .or_else(|| self.string_function(keyword))
            .or_else(|| self.device_function(keyword))
            .unwrap_or_else(|| {
                self.at = start;
                self.missing_value()
            })
    }

    fn number_function(&mut self, keyword: u8) -> Option<Expr> {
        Some(match keyword {
            token::TO if self.accept_directly(b'P') => Expr::routine(heap::top, Vec::new()),
            token::NOT => self.factor_of(Type::Int).complement(),
            token::ABS => self.numeric_factor().unary(UnaryOp::Absolute),
            token::INT => self.numeric_factor().into_int(&FLOOR),
            token::SGN => Expr::hold(self.numeric_factor(), |value| {
                let below = value.clone().compare(Relation::LESS, Expr::int(0));
                below.binary(BinaryOp::Subtract, value.compare(Relation::GREATER, Expr::int(0)))
            }),
            token::LEN => self.factor_of(Type::Text).unary(UnaryOp::Length),
            token::ASC => self.factor_of(Type::Text).unary(UnaryOp::FirstByte),
            token::VAL => {
                self.charge(cycles::TEXT_TO_NUMBER);
                Expr::routine(values::value_of, vec![self.factor_of(Type::Text)])
            }
            token::EVAL => {
                self.calls += 1;
                self.charge(2 * cycles::TEXT_TO_NUMBER);
                evaluate(Expr::routine(control::compile_expression, vec![self.factor_of(Type::Text)]))
            }
            token::USR => {
                self.calls += 1;
                Expr::routine(machine_code::run, vec![self.factor_of(Type::Int)])
            }
            _ => return None,
        })
    }

    fn numeric_factor(&mut self) -> Expr {
        let value = self.factor();
        self.numeric(value)
    }

    fn random(&mut self) -> Expr {
        if !self.accept_directly(b'(') {
            self.charge(cycles::RANDOM_FRACTION);
            return Expr::routine(values::random_bits, Vec::new());
        }
        let argument = self.closing_argument(Type::Int);
        let known = argument.as_int();
        self.charge(if known == Some(1) { cycles::RANDOM_FRACTION } else { cycles::RANDOM_INTEGER });
        let value = Expr::routine(values::random, vec![argument]);
        value
            .to(known
                .map_or(Type::Dynamic, |known| if matches!(known, 0 | 1) { Type::Real } else { Type::Int }))
    }

    fn leading_argument(&mut self, ty: Type) -> Expr {
        let value = self.expression_of(ty);
        self.followed_by(value, b',', Error::MissingComma)
    }

    fn closing_argument(&mut self, ty: Type) -> Expr {
        let value = self.expression_of(ty);
        self.closed(value)
    }

    /// An argument, and the integer that may follow it before the closing bracket.
    fn argument_and_optional(&mut self, ty: Type, usual: i32) -> (Expr, Expr) {
        let value = self.expression_of(ty);
        if self.accept(b',') {
            (value, low_byte(self.closing_argument(Type::Int)))
        } else {
            (self.closed(value), Expr::int(usual))
        }
    }

    fn string_function(&mut self, keyword: u8) -> Option<Expr> {
        let value = match keyword {
            token::CHR => return Some(self.factor_of(Type::Int).unary(UnaryOp::Character)),
            token::LEFT => self
                .leading_argument(Type::Text)
                .slice(Expr::int(0), low_byte(self.closing_argument(Type::Int))),
            token::RIGHT => self
                .leading_argument(Type::Text)
                .binary(BinaryOp::Tail, low_byte(self.closing_argument(Type::Int))),
            token::MID => {
                let text = self.leading_argument(Type::Text);
                let (start, count) = self.argument_and_optional(Type::Int, u8::MAX.into());
                text.slice(low_byte(start).binary(BinaryOp::Subtract, Expr::int(1)), count)
            }
            token::INSTR => {
                let text = self.leading_argument(Type::Text);
                let (wanted, start) = self.argument_and_optional(Type::Text, 1);
                Expr::routine(values::position_in, vec![text, wanted, start])
            }
            token::STRING => {
                let count = self.leading_argument(Type::Int);
                Expr::routine(values::repeated, vec![count, self.closing_argument(Type::Text)])
            }
            token::STR if self.accept(b'~') => {
                Expr::routine(values::hex_text, vec![self.factor_of(Type::Int)])
            }
            token::STR => {
                self.charge(cycles::NUMBER_TO_TEXT - cycles::STRING_FUNCTION);
                Expr::routine(values::decimal_text, vec![self.factor_of(Type::Real)])
            }
            _ => return None,
        };
        self.charge(cycles::STRING_FUNCTION);
        Some(value)
    }

    fn device_function(&mut self, keyword: u8) -> Option<Expr> {
        Some(match keyword {
            token::INKEY => Expr::routine(devices::inkey, vec![self.factor_of(Type::Int)]),
            token::INKEY_TEXT => Expr::routine(devices::inkey_text, vec![self.factor_of(Type::Int)]),
            token::ADVAL => Expr::routine(devices::adval, vec![self.factor_of(Type::Int)]),
            token::POINT => {
                let x = self.leading_argument(Type::Int);
                Expr::routine(devices::point, vec![x, self.closing_argument(Type::Int)])
            }
            token::OPENIN => self.open(OpenMode::Read),
            token::OPENOUT => self.open(OpenMode::Create),
            token::OPENUP => self.open(OpenMode::Update),
            token::BGET => Expr::routine(files::get_byte, vec![self.channel()]),
            token::PTR => Expr::routine(files::pointer, vec![self.channel()]),
            token::EXT => Expr::routine(files::extent, vec![self.channel()]),
            token::EOF => Expr::routine(files::at_end, vec![self.channel()]),
            _ => return None,
        })
    }

    fn open(&mut self, mode: OpenMode) -> Expr {
        Expr::routine(move |basic, call| files::open(basic, call, mode), vec![self.factor_of(Type::Text)])
    }
}
