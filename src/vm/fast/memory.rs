//! Reading and writing memory and the elements of arrays.
//!
//! The usual formats have handlers of their own, in which the format is a constant.

use super::super::arrays::Packed;
use super::super::memory::GRANULE_BITS;
use super::super::op::{Op, Reg, Scalar};
use super::super::scalar;
use super::{Context, Exit, Handler, Step};
use crate::num::RealFormat;

macro_rules! handlers_by_format {
    ($op:expr, $($format:pat),*) => {
        handlers! { $op, vm,
            $(
                Op::Load { to, base, offset, scalar: scalar @ $format } => {
                    vm.load::<F>(to, vm.plain_address(base, offset)?, scalar)?;
                },
                Op::Store { from, base, offset, scalar: scalar @ $format } => {
                    vm.store::<F>(from, vm.plain_address(base, offset)?, scalar)?;
                },
                Op::LoadPlain { to, address, scalar: scalar @ $format } => {
                    vm.load::<F>(to, vm.word(address) as usize, scalar)?;
                },
                Op::StorePlain { from, address, scalar: scalar @ $format } => {
                    vm.store::<F>(from, vm.word(address) as usize, scalar)?;
                },
                Op::LoadElement { to, array, index, scalar: scalar @ $format } => {
                    vm.load::<F>(to, vm.element(array, index, scalar.size::<F>())?, scalar)?;
                },
                Op::StoreElement { from, array, index, scalar: scalar @ $format } => {
                    vm.store::<F>(from, vm.element(array, index, scalar.size::<F>())?, scalar)?;
                },
            )*
            Op::VectorAddress { to, array, index, size, .. } => vm.set(to, vm.element(array, index, size.into())? as u64),
            Op::MatrixAddress { to, array, first, second, size, .. } => {
                let (array, order) = (Packed(vm.bits(array)), vm.context.rules.array_order);
                let element = array.matrix_element(vm.bits(first), vm.bits(second), order, size.into());
                vm.set(to, element.ok_or(Exit::General)? as u64);
            },
        }
    };
}

pub(super) fn handler<F: RealFormat>(op: Op) -> Option<Handler> {
    handlers_by_format!(
        op,
        Scalar::U8,
        Scalar::I32Little,
        Scalar::I32Big,
        Scalar::I16Big,
        Scalar::Real,
        (Scalar::I8 | Scalar::U16Little | Scalar::I16Little | Scalar::U16Big)
    )
}

/// The sum, unless that address may be a device or a variable's home.
#[inline(always)]
pub(super) fn plain_address(context: &Context<'_>, base: u32, offset: u32) -> Option<usize> {
    let address = (base.wrapping_add(offset) & context.address_mask) as usize;
    (context.special.get(address >> GRANULE_BITS) != Some(&true)).then_some(address)
}

impl Step<'_, '_> {
    #[inline(always)]
    fn plain_address(&self, base: Reg, offset: Reg) -> Result<usize, Exit> {
        plain_address(self.context, self.word(base), self.word(offset)).ok_or(Exit::General)
    }

    #[inline(always)]
    fn element(&self, array: Reg, index: Reg, size: usize) -> Result<usize, Exit> {
        Packed(self.bits(array)).vector_element(self.bits(index), size).ok_or(Exit::General)
    }

    #[inline(always)]
    fn load<F: RealFormat>(&mut self, to: Reg, address: usize, scalar: Scalar) -> Result<(), Exit> {
        self.set(to, scalar::load::<F>(self.context.ram, address, scalar).ok_or(Exit::General)?);
        Ok(())
    }

    #[inline(always)]
    fn store<F: RealFormat>(&mut self, from: Reg, address: usize, scalar: Scalar) -> Result<(), Exit> {
        let bits = self.bits(from);
        scalar::store::<F>(self.context.ram, address, scalar, bits).ok_or(Exit::General)
    }
}
