//! Subscripts and bounds.

use super::Compiler;
use super::value::{Content, Location, Value, indexed, long_at, offset};
use crate::dialect::aqb::layout::descriptor;
use crate::dialect::aqb::program::Constant;
use crate::dialect::aqb::runtime::arrays::{self, Elements};
use crate::dialect::aqb::syntax::tree::{Dimensions, Expression};
use crate::dialect::aqb::syntax::{Checked, Span};
use crate::dialect::aqb::types::Type;
use crate::ir::{BinaryOp, Expr, Node, Place, Relation, Stmt};

const STATIC_SUBSCRIPT_CYCLES: u32 = 40;
const DYNAMIC_SUBSCRIPT_CYCLES: u32 = 1320;
const DIM_CYCLES: u32 = 4000;

/// Lets `body` use a value several times. A variable is simply read again, unless something that
/// `body` evaluates may change it.
fn reuse(value: Expr, disturbed: bool, body: impl FnOnce(Expr) -> Expr) -> Expr {
    if !disturbed && matches!(value.node(), Node::Get(Place::Var(_))) {
        body(value)
    } else {
        Expr::hold(value, body)
    }
}

/// Gives `inside` the distance of a subscript from its lower bound if it is in range, and gives
/// `outside` if not. `fields` are the offsets of that bound and of the length in the descriptor.
fn within(
    array: &Expr,
    subscript: &Expr,
    fields: [u32; 2],
    outside: &Expr,
    inside: impl FnOnce(Expr) -> Expr,
) -> Expr {
    let [lower, length] = fields.map(|field| long_at(array.clone(), field));
    Expr::hold(subscript.clone().binary(BinaryOp::Subtract, lower), |index| {
        Expr::choose(index.clone().compare_unsigned(Relation::LESS, length), inside(index), outside.clone())
    })
}

/// The address of an element of the dynamic array whose descriptor is at `array`.
fn element_address(array: Expr, subscripts: Vec<Expr>, size: u32) -> Expr {
    let general = |array: Expr, subscripts: Vec<Expr>| {
        Expr::routine(
            move |aqb, call| arrays::element(aqb, call, size),
            [array].into_iter().chain(subscripts).collect(),
        )
    };
    let data = |array: &Expr| long_at(array.clone(), descriptor::DATA);
    let disturbed = subscripts.iter().any(Expr::has_effects);
    match <[Expr; 1]>::try_from(subscripts).map_err(<[Expr; 2]>::try_from) {
        Ok([subscript]) => reuse(array, disturbed, |array| {
            reuse(subscript, false, |subscript| {
                let outside = general(array.clone(), vec![subscript.clone()]);
                let fields = [descriptor::FIRST_LOWER, descriptor::VECTOR_LENGTH];
                within(&array, &subscript, fields, &outside, |index| indexed(data(&array), index, size))
            })
        }),
        Err(Ok([row, column])) => reuse(array, disturbed, |array| {
            reuse(row, disturbed, |row| {
                reuse(column, false, |column| {
                    let outside = general(array.clone(), vec![row.clone(), column.clone()]);
                    within(
                        &array,
                        &row,
                        [descriptor::FIRST_LOWER, descriptor::MATRIX_ROWS],
                        &outside,
                        |row| {
                            let fields = [descriptor::SECOND_LOWER, descriptor::MATRIX_COLUMNS];
                            within(&array, &column, fields, &outside, |column| {
                                let before = column.binary(
                                    BinaryOp::Multiply,
                                    long_at(array.clone(), descriptor::MATRIX_ROWS),
                                );
                                indexed(data(&array), before.binary(BinaryOp::Add, row), size)
                            })
                        },
                    )
                })
            })
        }),
        Err(Err(subscripts)) => general(array, subscripts),
    }
}

impl Compiler<'_> {
    pub(super) fn subscript(
        &mut self,
        mut value: Value,
        arguments: &[Option<Expression>],
        span: Span,
    ) -> Checked<Value> {
        let mut subscripts = Vec::new();
        for argument in arguments {
            let Some(argument) = argument else { return span.mistake("a subscript is missing here") };
            subscripts.push(self.scalar(argument, &Type::LONG)?);
        }
        // `a()` is the whole array.
        if subscripts.is_empty() && matches!(value.ty, Type::Static(_) | Type::Dynamic(_)) {
            return Ok(value);
        }
        let mut subscripts = subscripts.into_iter();
        loop {
            let (element, lower) = match &value.ty {
                Type::Dynamic(element) => {
                    return self.dynamic_element((**element).clone(), value, subscripts.collect(), span);
                }
                Type::Static(array) => (array.element.clone(), array.lower),
                Type::Pointer(target) => ((**target).clone(), 0),
                Type::String => (Type::UBYTE, 0),
                other => {
                    return span.mistake(format!(
                        "this is {}, which takes no subscript or argument",
                        self.describe(other)
                    ));
                }
            };
            let Some(subscript) = subscripts.next() else {
                return span.mistake("a subscript is missing here");
            };
            self.charge(STATIC_SUBSCRIPT_CYCLES);
            let base = if let Type::Static(_) = value.ty { self.address(value)? } else { self.load(value)? };
            let address =
                indexed(base, offset(subscript, lower.wrapping_neg()), self.env.program.size_of(&element));
            value = Value::at(element, address, span);
            if subscripts.as_slice().is_empty() {
                return Ok(value);
            }
        }
    }

    fn dynamic_element(
        &mut self,
        element: Type,
        array: Value,
        subscripts: Vec<Expr>,
        span: Span,
    ) -> Checked<Value> {
        self.charge(DYNAMIC_SUBSCRIPT_CYCLES);
        let array = self.address(array)?;
        let mirror = array.as_int().and_then(|address| self.env.program.mirrors.get(&(address as u32)));
        let location = match mirror
            .filter(|mirror| subscripts.len() <= 2 && Some(mirror.array.format()) == element.format())
        {
            Some(mirror) if self.known.lower_bounds => {
                let from_zero =
                    |(subscript, lower): (Expr, _)| subscript.binary(BinaryOp::Subtract, Expr::get(lower));
                Location::Element(
                    mirror.array,
                    subscripts.into_iter().zip(mirror.lower_bounds).map(from_zero).collect(),
                )
            }
            Some(mirror) => Location::Element(mirror.array, subscripts),
            None => Location::Memory(element_address(array, subscripts, self.env.program.size_of(&element))),
        };
        Ok(Value { ty: element, content: Content::Stored(location), span })
    }

    /// Gives a dynamic array its bounds.
    pub(super) fn dimension(
        &mut self,
        array: Value,
        dimensions: &Dimensions,
        preserve: bool,
    ) -> Checked<Stmt> {
        let Type::Dynamic(element) = &array.ty else {
            return array.span.mistake("only a dynamic array can be given new bounds");
        };
        let (stamp, program) = (self.stamp(element)?, &self.env.program);
        let elements = Elements {
            size: program.size_of(element),
            hold_addresses: program.holds_addresses(element),
            stamp,
        };
        let mut arguments = vec![self.address(array)?];
        for (lower, upper) in &dimensions.bounds {
            let lower = lower.as_ref().map_or(Ok(Expr::int(0)), |lower| self.scalar(lower, &Type::LONG))?;
            self.found.lower_bounds |= lower.as_int() != Some(0);
            arguments.extend([lower, self.scalar(upper, &Type::LONG)?]);
        }
        self.charge(DIM_CYCLES);
        Ok(Stmt::routine(move |aqb, call| arrays::dimension(aqb, call, &elements, preserve), arguments))
    }

    pub(super) fn erase(&mut self, array: &Expression) -> Checked<Stmt> {
        let array = self.expression(array)?;
        if !matches!(array.ty, Type::Dynamic(_)) {
            return array.span.mistake("only a dynamic array can be erased");
        }
        Ok(Stmt::routine(arrays::erase, vec![self.address(array)?]))
    }

    /// LBOUND or UBOUND.
    pub(super) fn bound(
        &mut self,
        array: &Expression,
        dimension: Option<&Expression>,
        upper: bool,
        span: Span,
    ) -> Checked<Value> {
        let array = self.expression(array)?;
        let dimension =
            dimension.map_or(Ok(Expr::int(1)), |dimension| self.scalar(dimension, &Type::LONG))?;
        let code = match array.ty {
            Type::Dynamic(_) => {
                let arguments = vec![self.address(array)?, dimension];
                Expr::routine(move |state, call| arrays::dynamic_bound(state, call, upper), arguments)
            }
            Type::Static(_) => {
                let bounds: Vec<_> =
                    array.ty.static_dimensions().map(|array| (array.lower, array.length)).collect();
                if let Some(dimension) = dimension.as_int() {
                    let bound = arrays::bound(&bounds, dimension, upper);
                    return Ok(Value::constant(Type::LONG, Constant::Integer(bound), span));
                }
                Expr::routine(
                    move |_: &mut crate::dialect::aqb::runtime::State, call| {
                        Ok(arrays::bound(&bounds, call.int(0), upper))
                    },
                    vec![dimension],
                )
            }
            _ => {
                return array
                    .span
                    .mistake(format!("expected an array, but this is {}", self.describe(&array.ty)));
            }
        };
        Ok(Value::computed(Type::LONG, code, span))
    }
}
