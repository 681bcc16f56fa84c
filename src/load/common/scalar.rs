//! Numbers as binary files store them.

use crate::data::Numbers;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::load) enum ByteOrder {
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(ascii_case_insensitive)]
pub(in crate::load) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F16,
    F32,
    F64,
}

impl Scalar {
    /// Looks a type up by NumPy's or PCL's letter for its kind, in either case, and by its size in bytes.
    pub fn of_kind(letter: char, bytes: usize) -> Option<Self> {
        format!("{letter}{}", bytes.checked_mul(8)?).parse().ok()
    }

    /// Looks a type up by its name in PLY or VTK, in lower case.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" | "signed_char" => Self::I8,
            "uchar" | "uint8" | "bool" | "unsigned_char" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" | "unsigned_short" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" | "unsigned_int" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "half" | "float16" => Self::F16,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return None,
        })
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32 | Self::F64)
    }

    /// Takes one value off the front of `rest`.
    #[inline(always)]
    pub fn take(self, rest: &mut &[u8], order: ByteOrder) -> Option<f64> {
        macro_rules! take {
            ($type:ty) => {{
                let (&bytes, after) = rest.split_first_chunk()?;
                *rest = after;
                match order {
                    ByteOrder::LittleEndian => <$type>::from_le_bytes(bytes),
                    ByteOrder::BigEndian => <$type>::from_be_bytes(bytes),
                }
            }};
        }
        Some(match self {
            Self::I8 => take!(i8).into(),
            Self::U8 => take!(u8).into(),
            Self::I16 => take!(i16).into(),
            Self::U16 => take!(u16).into(),
            Self::I32 => take!(i32).into(),
            Self::U32 => take!(u32).into(),
            Self::I64 => take!(i64) as f64,
            Self::U64 => take!(u64) as f64,
            Self::F16 => take!(half::f16).into(),
            Self::F32 => take!(f32).into(),
            Self::F64 => take!(f64),
        })
    }

    /// Returns the value at the start of `bytes`, or NaN if they are too few.
    #[inline(always)]
    pub fn read(self, mut bytes: &[u8], order: ByteOrder) -> f64 {
        self.take(&mut bytes, order).unwrap_or(f64::NAN)
    }

    pub fn read_all(self, bytes: &[u8], order: ByteOrder) -> Numbers {
        bytes.chunks_exact(self.bytes()).map(|bytes| self.read(bytes, order)).collect()
    }

    /// Rounds a number that was written as text to this type's precision.
    #[inline]
    pub fn rounded(self, value: f64) -> f64 {
        if self == Self::F32 { f64::from(value as f32) } else { value }
    }
}
