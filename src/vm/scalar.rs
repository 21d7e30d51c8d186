//! Reading and writing numbers in plain RAM, for the inner loop.

use super::op::Scalar;
use super::value::int_bits;
use crate::num::RealFormat;

/// Every access takes this many bytes' worth of bounds check, whatever its size. The last few
/// addresses of RAM therefore go the general way.
const WINDOW: usize = 8;

#[inline(always)]
pub(super) fn load<F: RealFormat>(ram: &[u8], address: usize, scalar: Scalar) -> Option<u64> {
    let bytes: &[u8; WINDOW] = ram.get(address..address + WINDOW)?.first_chunk()?;
    let (short, long) = ([bytes[0], bytes[1]], [bytes[0], bytes[1], bytes[2], bytes[3]]);
    Some(match scalar {
        Scalar::U8 => u64::from(bytes[0]),
        Scalar::I8 => int_bits((bytes[0] as i8).into()),
        Scalar::U16Little => u16::from_le_bytes(short).into(),
        Scalar::I16Little => int_bits(i16::from_le_bytes(short).into()),
        Scalar::I32Little => u32::from_le_bytes(long).into(),
        Scalar::U16Big => u16::from_be_bytes(short).into(),
        Scalar::I16Big => int_bits(i16::from_be_bytes(short).into()),
        Scalar::I32Big => u32::from_be_bytes(long).into(),
        Scalar::Real => F::unpack(&bytes[..F::SIZE]).to_bits(),
    })
}

#[inline(always)]
pub(super) fn store<F: RealFormat>(ram: &mut [u8], address: usize, scalar: Scalar, bits: u64) -> Option<()> {
    let bytes: &mut [u8; WINDOW] = ram.get_mut(address..address + WINDOW)?.first_chunk_mut()?;
    match scalar {
        Scalar::U8 | Scalar::I8 => bytes[0] = bits as u8,
        Scalar::U16Little | Scalar::I16Little => bytes[..2].copy_from_slice(&(bits as u16).to_le_bytes()),
        Scalar::I32Little => bytes[..4].copy_from_slice(&(bits as u32).to_le_bytes()),
        Scalar::U16Big | Scalar::I16Big => bytes[..2].copy_from_slice(&(bits as u16).to_be_bytes()),
        Scalar::I32Big => bytes[..4].copy_from_slice(&(bits as u32).to_be_bytes()),
        Scalar::Real => F::pack(f64::from_bits(bits), &mut bytes[..F::SIZE]),
    }
    Some(())
}
