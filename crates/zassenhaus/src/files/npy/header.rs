//! The header of a `.npy` file: a Python dictionary that gives the element type and the shape.

use std::io::{self, Read};

use num_complex::Complex64;

use super::Cause;
use crate::files::excerpt;

const MAGIC: &[u8] = b"\x93NUMPY";

/// The length of every header that we write. It is fixed, so that a shape can grow in place.
pub(super) const WRITTEN_LENGTH: usize = 128;

/// The header of a complex128 array with one or two dimensions.
pub(super) fn complex128(shape: &[u64]) -> Vec<u8> {
    written("<c16", shape)
}

/// The header of a float64 vector.
pub(super) fn float64(length: u64) -> Vec<u8> {
    written("<f8", &[length])
}

fn written(element: &str, shape: &[u64]) -> Vec<u8> {
    let length = WRITTEN_LENGTH - MAGIC.len() - 4;
    let fields = format!(
        "{{'descr': '{element}', 'fortran_order': False, 'shape': {}, }}",
        tuple(shape)
    );
    let padded = format!("{fields:width$}\n", width = length - 1);
    [
        MAGIC,
        &[1, 0],
        &(length as u16).to_le_bytes(),
        padded.as_bytes(),
    ]
    .concat()
}

/// A shape as Python prints it.
pub(super) fn tuple(shape: &[u64]) -> String {
    let lengths: Vec<_> = shape.iter().map(u64::to_string).collect();
    format!(
        "({}{})",
        lengths.join(", "),
        if shape.len() == 1 { "," } else { "" }
    )
}

/// What a header says. The memory order is left out, because it makes no difference to a vector.
pub(super) struct Header {
    pub(super) element: Element,
    pub(super) shape: Vec<u64>,
}

impl Header {
    pub(super) fn read(input: &mut impl Read) -> Result<Self, Cause> {
        let mut start = Vec::new();
        input.take(8).read_to_end(&mut start)?;
        let length_bytes = match start.strip_prefix(MAGIC) {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            Some(&[version, _]) => return Err(Cause::Version(version)),
            Some(_) => return Err(Cause::Truncated),
            None if start.starts_with(b"PK") => return Err(Cause::Archive),
            None => return Err(Cause::NotNpy),
        };
        let mut length = [0; 4];
        input.read_exact(&mut length[..length_bytes])?;
        // Only record types need a longer header.
        let length = u16::try_from(u32::from_le_bytes(length)).map_err(|_| Cause::Header)?;
        let mut fields = vec![0; length.into()];
        input.read_exact(&mut fields)?;
        Self::parse(
            &String::from_utf8_lossy(&fields)
                .replace('"', "'")
                .replace(' ', ""),
        )
    }

    fn parse(fields: &str) -> Result<Self, Cause> {
        if fields.contains("'descr':[") {
            return Err(Cause::ElementType("record".into()));
        }
        let between = |open, close| Some(fields.split_once(open)?.1.split_once(close)?.0);
        let element = Element::parse(between("'descr':'", '\'').ok_or(Cause::Header)?)?;
        let lengths = between("'shape':(", ')')
            .ok_or(Cause::Header)?
            .split_terminator(',');
        // Python 2 wrote long integers with an L.
        let shape = lengths.map(|length| {
            length
                .trim_end_matches('L')
                .parse()
                .map_err(|_| Cause::Header)
        });
        Ok(Self {
            element,
            shape: shape.collect::<Result<_, _>>()?,
        })
    }
}

/// How one value is stored.
pub(super) struct Element {
    kind: Kind,
    /// The bytes in a real number, or in each part of a complex one.
    size: usize,
    big_endian: bool,
}

#[derive(PartialEq)]
enum Kind {
    Signed,
    Unsigned,
    Real,
    Complex,
}

impl Element {
    fn parse(descr: &str) -> Result<Self, Cause> {
        let code = descr.trim_start_matches(['<', '>', '|', '=']);
        let (kind, size) = match code.as_bytes() {
            [b'i', size @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Signed, size - b'0'),
            [b'u', size @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Unsigned, size - b'0'),
            b"f4" => (Kind::Real, 4),
            b"f8" => (Kind::Real, 8),
            b"c8" => (Kind::Complex, 4),
            b"c16" => (Kind::Complex, 8),
            [b'O', ..] => return Err(Cause::Pickled),
            _ => return Err(Cause::ElementType(excerpt(descr))),
        };
        Ok(Self {
            kind,
            size: size.into(),
            big_endian: descr.starts_with('>'),
        })
    }

    pub(super) fn read(&self, input: &mut impl Read) -> io::Result<Complex64> {
        let re = self.read_part(input)?;
        let im = if self.kind == Kind::Complex {
            self.read_part(input)?
        } else {
            0.0
        };
        Ok(Complex64::new(re, im))
    }

    fn read_part(&self, input: &mut impl Read) -> io::Result<f64> {
        let mut bytes = [0; 8];
        input.read_exact(&mut bytes[..self.size])?;
        if self.big_endian {
            bytes[..self.size].reverse();
        }
        let bits = u64::from_le_bytes(bytes);
        let unused = 64 - 8 * self.size;
        Ok(match self.kind {
            Kind::Unsigned => bits as f64,
            Kind::Signed => ((bits << unused) as i64 >> unused) as f64,
            Kind::Real | Kind::Complex if self.size == 4 => f32::from_bits(bits as u32).into(),
            Kind::Real | Kind::Complex => f64::from_bits(bits),
        })
    }
}
