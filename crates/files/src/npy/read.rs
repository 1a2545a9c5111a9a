//! Reads an array of any shape, order and numeric type.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use npyz::{DType, Deserialize, NpyFile, NpyHeader, Order, TypeChar};
use num_complex::{Complex32, Complex64};
use zassenhaus_diagnostics::quotable;

use super::error::{Cause, NpyError, tuple};

/// Numbers in C order: the last axis varies fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    pub shape: Vec<usize>,
    pub values: Vec<Complex64>,
}

/// Reads an array of at most `limit` values.
pub fn read(path: &Path, limit: usize) -> Result<Array, NpyError> {
    File::open(path)
        .map_err(Cause::from)
        .and_then(|file| decode(BufReader::new(file), limit))
        .map_err(|cause| NpyError {
            path: path.to_owned(),
            cause,
        })
}

fn decode(mut input: impl Read, limit: usize) -> Result<Array, Cause> {
    let header = header(&mut input)?;
    if header.len() > limit as u64 {
        let shape = tuple(header.shape());
        return Err(Cause::TooLarge { shape, limit });
    }
    let DType::Plain(element) = header.dtype() else {
        return Err(Cause::ElementType("record".into()));
    };
    let shape: Vec<_> = header.shape().iter().map(|&n| n as usize).collect();
    let (order, file) = (header.order(), NpyFile::with_header(header, input));
    let values = match (element.type_char(), element.size_field()) {
        (TypeChar::Bool, 1) => converted(file, |value: bool| f64::from(value)),
        (TypeChar::Int, 1) => converted(file, |value: i8| f64::from(value)),
        (TypeChar::Int, 2) => converted(file, |value: i16| f64::from(value)),
        (TypeChar::Int, 4) => converted(file, |value: i32| f64::from(value)),
        (TypeChar::Int, 8) => converted(file, |value: i64| value as f64),
        (TypeChar::Uint, 1) => converted(file, |value: u8| f64::from(value)),
        (TypeChar::Uint, 2) => converted(file, |value: u16| f64::from(value)),
        (TypeChar::Uint, 4) => converted(file, |value: u32| f64::from(value)),
        (TypeChar::Uint, 8) => converted(file, |value: u64| value as f64),
        (TypeChar::Float, 4) => converted(file, |value: f32| f64::from(value)),
        (TypeChar::Float, 8) => converted(file, |value: f64| value),
        (TypeChar::Complex, 8) => converted(file, |z: Complex32| {
            Complex64::new(z.re.into(), z.im.into())
        }),
        (TypeChar::Complex, 16) => converted(file, |z: Complex64| z),
        (TypeChar::Object, _) => Err(Cause::Pickled),
        _ => Err(Cause::ElementType(quotable(&element.to_string()))),
    }?;
    let values = match order {
        Order::C => values,
        Order::Fortran => in_c_order(&values, &shape),
    };
    Ok(Array { shape, values })
}

/// npyz trusts the length, the nesting and the shape of a header, so it gets only plain ones.
pub(super) fn header(input: &mut impl Read) -> Result<NpyHeader, Cause> {
    /// With no more, the product of the lengths cannot overflow.
    const MOST_DIGITS: usize = 20;
    let mut start = Vec::new();
    input.take(8).read_to_end(&mut start)?;
    let length_bytes = match start.strip_prefix(b"\x93NUMPY") {
        Some([1, _]) => 2,
        Some([2 | 3, _]) => 4,
        Some(&[version, _]) => return Err(Cause::Version(version)),
        Some(_) => return Err(Cause::Truncated),
        None if start.starts_with(b"PK") => return Err(Cause::Archive),
        None => return Err(Cause::NotNpy),
    };
    let mut length = [0; 4];
    input.read_exact(&mut length[..length_bytes])?;
    let size = u16::try_from(u32::from_le_bytes(length)).or(Err(Cause::Header))?;
    let mut fields = vec![0; size.into()];
    input.read_exact(&mut fields)?;

    if fields.contains(&b'[') {
        return Err(Cause::ElementType("record".into()));
    }
    let count = |test: fn(&u8) -> bool| fields.iter().copied().filter(test).count();
    if count(|byte| b"({".contains(byte)) > 2 || count(u8::is_ascii_digit) > MOST_DIGITS {
        return Err(Cause::Header);
    }
    let fields = in_todays_spelling(&String::from_utf8_lossy(&fields));
    let length = (fields.len() as u32).to_le_bytes();
    let whole = [b"\x93NUMPY\x02\x00", &length[..], fields.as_bytes()].concat();
    NpyHeader::from_reader(&whole[..]).or(Err(Cause::Header))
}

/// Python 2 wrote an L after a long integer, and NumPy allows `=` for the machine's byte order.
fn in_todays_spelling(fields: &str) -> String {
    fields.trim().replace('L', "").replace("'=", "'<")
}

fn converted<T: Deserialize, Z: Into<Complex64>>(
    file: NpyFile<impl Read>,
    convert: impl Fn(T) -> Z,
) -> Result<Vec<Complex64>, Cause> {
    let values = file.data().or(Err(Cause::Header))?;
    values.map(|value| Ok(convert(value?).into())).collect()
}

fn in_c_order(fortran: &[Complex64], shape: &[usize]) -> Vec<Complex64> {
    let source = |index: usize| {
        let digits =
            |(rest, source), &length: &usize| (rest / length, source * length + rest % length);
        shape.iter().rev().fold((index, 0), digits).1
    };
    (0..fortran.len())
        .map(|index| fortran[source(index)])
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn file(version: u8, descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
        let order = if shape.ends_with('F') {
            "True"
        } else {
            "False"
        };
        let shape = shape.trim_end_matches('F');
        let header =
            format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
        let length = (header.len() as u32).to_le_bytes();
        let length = &length[..if version == 1 { 2 } else { 4 }];
        [
            b"\x93NUMPY",
            &[version, 0][..],
            length,
            header.as_bytes(),
            data,
        ]
        .concat()
    }

    #[test]
    fn every_element_type_and_version_is_read() {
        let cases: [(&str, &[u8], (f64, f64)); 10] = [
            ("'<f4'", &1.5f32.to_le_bytes(), (1.5, 0.0)),
            ("'>f8'", &0.1f64.to_be_bytes(), (0.1, 0.0)),
            ("'=f8'", &0.1f64.to_le_bytes(), (0.1, 0.0)),
            (
                "'>c8'",
                &[1f32, -2.0].map(f32::to_be_bytes).concat(),
                (1.0, -2.0),
            ),
            (
                "'<c16'",
                &[0.1, 0.2].map(f64::to_le_bytes).concat(),
                (0.1, 0.2),
            ),
            ("'|b1'", &[1], (1.0, 0.0)),
            ("'|i1'", &[0xFF], (-1.0, 0.0)),
            ("'|u1'", &[0xFF], (255.0, 0.0)),
            ("'>i2'", &(-300i16).to_be_bytes(), (-300.0, 0.0)),
            ("'<i8'", &(-7i64).to_le_bytes(), (-7.0, 0.0)),
        ];
        for (descr, data, (re, im)) in cases {
            for (version, shape) in [(1, "(2,)"), (1, "(2L,)"), (2, "(2, 1)"), (3, "(1, 2)")] {
                let bytes = file(version, descr, shape, &data.repeat(2));
                assert_eq!(
                    decode(&bytes[..], 2).unwrap().values,
                    [Complex64::new(re, im); 2]
                );
            }
        }
    }

    #[test]
    fn fortran_order_gives_the_same_array() {
        // The element [i, j, k] is 6i + 2j + k.
        let in_fortran = [0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11];
        let array = decode(&file(1, "'|u1'", "(2, 3, 2)F", &in_fortran)[..], 12).unwrap();
        assert_eq!(array.shape, [2, 3, 2]);
        assert!(array.values.iter().map(|z| z.re).eq((0..12).map(f64::from)));
    }

    #[test]
    fn refusals_name_the_cause() {
        for (bytes, cause) in [
            (b"0,1".to_vec(), "not a .npy file"),
            (b"PK\x03\x04....".to_vec(), ".npz archive"),
            (
                b"\x93NUMPY\x02\x00\xFF\xFF\xFF\xFF".to_vec(),
                "header is damaged",
            ),
            (file(4, "'<f8'", "(1,)", &[]), "version 4"),
            (file(1, "'|O'", "(1,)", &[]), "pickled"),
            (file(1, "'<U3'", "(1,)", &[]), "type `<U3`"),
            (file(1, "[('re', '<f8')]", "(1,)", &[]), "type `record`"),
            (file(1, "'<f8'", "(-1,)", &[]), "header is damaged"),
            (
                file(1, "'<f8'", &"(".repeat(9999), &[]),
                "header is damaged",
            ),
            (
                file(1, "'<f8'", "(4294967296, 4294967296)", &[]),
                "header is damaged",
            ),
            (
                file(1, "'<f8'", "(1000000000000000,)", &[]),
                "more than the limit",
            ),
            (file(1, "'<f8'", "(2,)", &[0; 15]), "cut short"),
        ] {
            let message = decode(&bytes[..], 10).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded_cases())]

        #[test]
        fn a_corrupt_file_never_exceeds_the_limit(at in 0..100usize, byte: u8) {
            let mut bytes = file(1, "'<c16'", "(3,)", &[0; 160]);
            bytes[at] = byte;
            prop_assert!(decode(&bytes[..], 4).map_or(true, |array| array.values.len() <= 4));
        }
    }
}
