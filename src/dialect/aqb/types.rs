//! AQB's types, and the rule that gives two operands a common one.

use std::sync::Arc;

use super::syntax::tree::Passing;
use crate::ir::{self, Format, IntFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integer {
    Boolean,
    Byte,
    UnsignedByte,
    Word,
    UnsignedWord,
    Long,
    UnsignedLong,
}

impl Integer {
    pub fn format(self) -> IntFormat {
        match self {
            Self::Byte => IntFormat::I8,
            Self::UnsignedByte => IntFormat::U8,
            Self::Boolean | Self::Word => IntFormat::I16,
            Self::UnsignedWord => IntFormat::U16,
            Self::Long | Self::UnsignedLong => IntFormat::I32,
        }
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Self::UnsignedByte | Self::UnsignedWord | Self::UnsignedLong)
    }

    /// The number that 32 bits of this type stand for.
    pub fn widen(self, bits: i32) -> i64 {
        if self == Self::UnsignedLong { i64::from(bits as u32) } else { i64::from(bits) }
    }

    /// The type of both operands, and of the result, with this one on the left.
    pub fn common(self, right: Self) -> Self {
        use Integer::{Boolean, Byte, Long, UnsignedByte, UnsignedLong, UnsignedWord, Word};
        match (self, right) {
            _ if self == right => self,
            (Boolean, Byte) | (Byte, Boolean) => Byte,
            (Boolean | Byte | UnsignedByte | Word, Boolean | Byte | UnsignedByte | Word) => Word,
            (UnsignedWord, UnsignedByte) => UnsignedWord,
            (Word | Long, UnsignedLong) => UnsignedLong,
            _ => Long,
        }
    }
}

/// A record, class or interface, by its place in the program's table of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordId(pub usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub parameters: Vec<(Passing, Type)>,
    /// `Void` for a SUB.
    pub result: Type,
}

/// One dimension of a static array. The elements of all but the last are static arrays too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StaticArray {
    pub element: Type,
    pub lower: i32,
    pub length: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// What a SUB gives.
    Void,
    Integer(Integer),
    Single,
    Double,
    String,
    Any,
    Pointer(Arc<Type>),
    Procedure(Arc<Signature>),
    Record(RecordId),
    Static(Arc<StaticArray>),
    Dynamic(Arc<Type>),
}

impl Type {
    pub const BOOLEAN: Self = Self::Integer(Integer::Boolean);
    pub const UBYTE: Self = Self::Integer(Integer::UnsignedByte);
    pub const INTEGER: Self = Self::Integer(Integer::Word);
    pub const LONG: Self = Self::Integer(Integer::Long);
    pub const ULONG: Self = Self::Integer(Integer::UnsignedLong);

    /// The types that have a keyword.
    pub const NAMED: [(&str, Self); 12] = [
        ("BOOLEAN", Self::BOOLEAN),
        ("BYTE", Self::Integer(Integer::Byte)),
        ("UBYTE", Self::UBYTE),
        ("INTEGER", Self::INTEGER),
        ("UINTEGER", Self::Integer(Integer::UnsignedWord)),
        ("LONG", Self::LONG),
        ("ULONG", Self::ULONG),
        ("SINGLE", Self::Single),
        ("DOUBLE", Self::Double),
        ("STRING", Self::String),
        ("ANY", Self::Any),
        ("VOID", Self::Any),
    ];

    /// The type that the last character of a name gives it.
    pub fn of_suffix(name: &str) -> Option<Self> {
        Some(match name.as_bytes().last()? {
            b'%' => Self::INTEGER,
            b'&' => Self::LONG,
            b'!' => Self::Single,
            b'#' => Self::Double,
            b'$' => Self::String,
            _ => return None,
        })
    }

    pub fn pointer(self) -> Self {
        Self::Pointer(Arc::new(self))
    }

    pub fn pointee(&self) -> Option<&Self> {
        if let Self::Pointer(target) = self { Some(target) } else { None }
    }

    /// How a value lies in memory, if it also fits a register.
    pub fn format(&self) -> Option<Format> {
        match self {
            Self::Integer(integer) => Some(Format::Int(integer.format())),
            Self::Single => Some(Format::Real),
            Self::String | Self::Any | Self::Pointer(_) | Self::Procedure(_) => Some(Format::LONG),
            Self::Void | Self::Double | Self::Record(_) | Self::Static(_) | Self::Dynamic(_) => None,
        }
    }

    /// The type of the register for a value, or for the address of one that fits none.
    pub fn register_type(&self) -> ir::Type {
        if *self == Self::Single { ir::Type::Real } else { ir::Type::Int }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::Single)
    }

    pub fn is_address(&self) -> bool {
        matches!(self, Self::String | Self::Pointer(_) | Self::Procedure(_))
    }

    /// The dimensions of a static array, from the left.
    pub fn static_dimensions(&self) -> impl Iterator<Item = &StaticArray> {
        fn dimension(ty: &Type) -> Option<&StaticArray> {
            if let Type::Static(array) = ty { Some(array) } else { None }
        }
        std::iter::successors(dimension(self), |array| dimension(&array.element))
    }

    /// How many types it is made of, counting each record as one.
    pub fn complexity(&self) -> usize {
        1 + match self {
            Self::Pointer(inner) | Self::Dynamic(inner) => inner.complexity(),
            Self::Static(array) => array.element.complexity(),
            Self::Procedure(signature) => signature
                .parameters
                .iter()
                .map(|(_, ty)| ty)
                .chain([&signature.result])
                .map(Self::complexity)
                .sum(),
            _ => 0,
        }
    }
}

impl Signature {
    /// The register that each argument is passed in.
    pub fn register_types(&self) -> impl Iterator<Item = ir::Type> {
        self.parameters.iter().map(|(passing, ty)| match passing {
            Passing::ByValue => ty.register_type(),
            Passing::ByReference => ir::Type::Int,
        })
    }
}
