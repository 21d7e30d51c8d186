//! Constant folding: integers in 32 bits whatever their type, and SINGLEs in IEEE double.

use crate::dialect::aqb::program::Constant;
use crate::dialect::aqb::syntax::tree::Operator;
use crate::dialect::aqb::types::{Integer, Type};

/// The result for two constants of type `ty`, or `None` where the operation would be an error.
pub fn fold(operator: Operator, ty: &Type, left: &Constant, right: &Constant) -> Option<Constant> {
    match (ty, left, right) {
        (&Type::Integer(kind), &Constant::Integer(left), &Constant::Integer(right)) => {
            integers(operator, kind, left, right).map(Constant::Integer)
        }
        (_, &Constant::Single(left), &Constant::Single(right)) => singles(operator, left, right),
        _ => None,
    }
}

fn integers(operator: Operator, kind: Integer, left: i32, right: i32) -> Option<i32> {
    let (left, right) = (kind.widen(left), kind.widen(right));
    let inverted =
        |bits: i64| if kind.is_unsigned() { kind.format().narrow(!bits as i32).into() } else { !bits };
    Some(match operator {
        Operator::Power => i64::from((left as i32).wrapping_pow(u32::try_from(right).ok()?)),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide | Operator::WholeDivide => left.checked_div(right)?,
        Operator::Modulo => left.checked_rem(right)?,
        Operator::ShiftLeft => left << (right & 63),
        Operator::ShiftRight => left >> (right & 63),
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Compare(relation) => -i64::from(relation.holds(left.cmp(&right))),
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        Operator::Equivalent => inverted(left ^ right),
        Operator::Implies => inverted(left) | right,
    } as i32)
}

fn singles(operator: Operator, left: f64, right: f64) -> Option<Constant> {
    let result = match operator {
        Operator::Power => left.powf(right),
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Compare(relation) => {
            return Some(Constant::Integer(-i32::from(relation.holds(left.partial_cmp(&right)?))));
        }
        _ => f64::from(integers(operator, Integer::Long, left.round() as i32, right.round() as i32)?),
    };
    result.is_finite().then_some(Constant::Single(result))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_operation_that_would_fail_is_left_for_the_run() {
        assert_eq!(integers(Operator::Modulo, Integer::Word, 1, 0), None);
        assert_eq!(integers(Operator::Power, Integer::Word, 2, -1), None);
        assert_eq!(singles(Operator::Divide, 1.0, 0.0), None);
        assert_eq!(singles(Operator::Power, -4.0, 0.5), None);
    }

    #[test]
    fn only_unsigned_longs_divide_unsigned() {
        assert_eq!(integers(Operator::Divide, Integer::UnsignedLong, -2, 2), Some(i32::MAX));
        assert_eq!(integers(Operator::Divide, Integer::Long, i32::MIN, -1), Some(i32::MIN));
    }
}
