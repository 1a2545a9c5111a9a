//! The one place that reads a user's text file, whatever its encoding and line ends.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub const LARGEST_SCHEME_FILE: u64 = 256 << 20;

/// The decoded content of a file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Text {
    /// The text, with `\n` line ends and no byte-order mark.
    pub content: String,
    /// The file was not Unicode and was read as Windows-1252, so letters outside ASCII may be wrong.
    pub guessed_code_page: bool,
}

impl Text {
    /// A note for any error about this text, if a wrong guess of its encoding could be the cause.
    pub fn encoding_note(&self) -> Option<&'static str> {
        self.guessed_code_page.then_some(
            "the file is not UTF-8 and was read as Windows-1252; if letters look wrong, save it as UTF-8",
        )
    }
}

/// A file that could not be read as text.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub struct TextError {
    pub path: PathBuf,
    pub cause: Cause,
}

/// Why a file could not be read as text.
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("there is no such file")]
    Missing,
    #[error("it is a directory, not a file")]
    Directory,
    #[error("it is larger than the limit of {}", byte_size(*limit))]
    TooLarge { limit: u64 },
    #[error("it is {0}, not text; save or export it as plain text")]
    OtherFormat(&'static str),
    #[error("it is not text: line {line} holds the control character U+{code:04X}")]
    Binary { line: usize, code: u8 },
    #[error(
        "it starts as {encoding}, but line {line} is not valid {encoding}; save it again as UTF-8"
    )]
    Malformed { encoding: &'static str, line: usize },
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Reads and decodes a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Text, TextError> {
    read_bytes(path, limit)
        .and_then(|bytes| decode(&bytes))
        .map_err(|cause| TextError {
            path: path.to_owned(),
            cause,
        })
}

fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Cause> {
    let metadata = path.metadata().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Cause::Missing,
        _ => Cause::Io(error),
    })?;
    if metadata.is_dir() {
        return Err(Cause::Directory);
    }
    if metadata.len() > limit {
        return Err(Cause::TooLarge { limit });
    }
    // Pipes and devices report no length, so the read is bounded too.
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)?
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(Cause::TooLarge { limit });
    }
    Ok(bytes)
}

/// Files that users mistake for text, by their first bytes.
const OTHER_FORMATS: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a spreadsheet or another zip archive"),
    (b"\xD0\xCF\x11\xE0", "an Excel or Word document"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"\x89HDF", "an HDF5 file"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich-text document"),
];

fn decode(bytes: &[u8]) -> Result<Text, Cause> {
    if let Some((_, format)) = OTHER_FORMATS
        .iter()
        .find(|(magic, _)| bytes.starts_with(magic))
    {
        return Err(Cause::OtherFormat(format));
    }
    let mut guessed_code_page = false;
    let decoded = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => decode_utf32(rest, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, rest @ ..] => decode_utf32(rest, u32::from_be_bytes)?,
        [0xFF, 0xFE, rest @ ..] => decode_as(UTF_16LE, rest)?,
        [0xFE, 0xFF, rest @ ..] => decode_as(UTF_16BE, rest)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] => decode_as(UTF_8, rest)?,
        _ => match (unmarked_utf16(bytes), str::from_utf8(bytes)) {
            (Some(encoding), _) => decode_as(encoding, bytes)?,
            (None, Ok(text)) => text.to_owned(),
            (None, Err(_)) => {
                guessed_code_page = true;
                decode_as(WINDOWS_1252, bytes)?
            }
        },
    };
    let content = unify_line_ends(&decoded);
    let is_binary = |byte: u8| byte.is_ascii_control() && !char::from(byte).is_whitespace();
    if let Some(at) = content.bytes().position(is_binary) {
        return Err(Cause::Binary {
            line: last_line(&content[..at]),
            code: content.as_bytes()[at],
        });
    }
    Ok(Text {
        content,
        guessed_code_page,
    })
}

/// Our files are mostly ASCII, which in UTF-16 has a zero in every second byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| {
        sample
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let dominates = |many: usize, few: usize| 4 * many > sample.len() && many > 8 * few;
    match (zeros(0), zeros(1)) {
        (even, odd) if dominates(odd, even) => Some(UTF_16LE),
        (even, odd) if dominates(even, odd) => Some(UTF_16BE),
        _ => None,
    }
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Cause> {
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    if malformed {
        let valid = text
            .split(char::REPLACEMENT_CHARACTER)
            .next()
            .unwrap_or_default();
        return Err(Cause::Malformed {
            encoding: encoding.name(),
            line: last_line(valid),
        });
    }
    Ok(text.into_owned())
}

fn decode_utf32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> Result<String, Cause> {
    let mut text = String::new();
    for unit in bytes.chunks(4) {
        match unit.try_into().ok().map(code).and_then(char::from_u32) {
            Some(c) => text.push(c),
            None => {
                return Err(Cause::Malformed {
                    encoding: "UTF-32",
                    line: last_line(&text),
                });
            }
        }
    }
    Ok(text)
}

fn unify_line_ends(text: &str) -> String {
    const CTRL_Z: char = '\x1A';
    let text = text.trim_start_matches('\u{FEFF}');
    let text = match text.trim_end().strip_suffix(CTRL_Z) {
        Some(body) => body.trim_end_matches(CTRL_Z),
        None => text,
    };
    if !text.contains('\r') {
        return text.to_owned();
    }
    let mut unified = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        // Python's csv module ends lines with CR CR LF on Windows, unless told otherwise.
        match line.strip_suffix('\n') {
            Some(line) => unified.extend([line.trim_end_matches('\r'), "\n"]),
            None => unified.push_str(line),
        }
    }
    unified.replace('\r', "\n")
}

/// The number of the line on which `text` ends.
fn last_line(text: &str) -> usize {
    1 + text.matches('\n').count()
}

fn byte_size(bytes: u64) -> String {
    match bytes.trailing_zeros() {
        20..64 => format!("{} MiB", bytes >> 20),
        10..20 => format!("{} KiB", bytes >> 10),
        _ => format!("{bytes} bytes"),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const SAMPLE: &str = "ε = 0.01\npotential = \"−x^2\"\n";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
        text.chars().map(u32::from).flat_map(bytes).collect()
    }

    fn refusal(bytes: &[u8]) -> String {
        decode(bytes).unwrap_err().to_string()
    }

    #[test]
    fn every_unicode_form_gives_the_same_text() {
        let marked = format!("\u{FEFF}{SAMPLE}");
        for bytes in [
            SAMPLE.into(),
            marked.clone().into(),
            utf16(SAMPLE, u16::to_le_bytes),
            utf16(SAMPLE, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf32(&marked, u32::to_le_bytes),
            utf32(&marked, u32::to_be_bytes),
            SAMPLE.replace('\n', "\r\n").into(),
            SAMPLE.replace('\n', "\r\r\n").into(),
            SAMPLE.replace('\n', "\r").into(),
            format!("{SAMPLE}\x1A").into(),
        ] {
            let text = decode(&bytes).unwrap();
            assert_eq!(
                (&*text.content, text.encoding_note()),
                (SAMPLE, None),
                "{bytes:?}"
            );
        }
    }

    #[test]
    fn a_guessed_code_page_is_reported() {
        let text = decode(b"t / \xB5s").unwrap();
        assert_eq!(text.content, "t / µs");
        assert!(text.encoding_note().unwrap().contains("Windows-1252"));
    }

    #[test]
    fn binary_and_damaged_files_are_refused() {
        assert!(refusal(b"PK\x03\x04....").contains("spreadsheet"));
        assert!(refusal(b"1,2\n3,4\0\0\0\0").contains("line 2 holds the control character U+0000"));
        assert!(refusal(b"1,2\n\x1A3,4").contains("U+001A"));
        assert!(refusal(b"\xEF\xBB\xBFa\n\xB5").contains("line 2 is not valid UTF-8"));
        assert!(refusal(b"\xFF\xFEa\0b").contains("not valid UTF-16LE"));
        assert!(refusal(b"\xFF\xFE\0\0a\0").contains("not valid UTF-32"));
    }

    #[test]
    fn errors_name_the_path() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("pulse.csv");
        let message = |path, limit| read(path, limit).unwrap_err().to_string();
        assert!(message(&path, 9).ends_with("pulse.csv: there is no such file"));
        assert!(message(directory.path(), 9).contains("is a directory"));
        std::fs::write(&path, "0123456789").unwrap();
        assert!(message(&path, 9).ends_with("pulse.csv: it is larger than the limit of 9 bytes"));
        assert_eq!(read(&path, 10).unwrap().content, "0123456789");
    }

    #[cfg(unix)]
    #[test]
    fn an_endless_device_stops_at_the_limit() {
        let error = read(Path::new("/dev/zero"), 1 << 20).unwrap_err();
        assert!(error.to_string().ends_with("limit of 1 MiB"));
    }

    proptest! {
        #![proptest_config(crate::seeded_cases())]

        #[test]
        fn any_bytes_give_clean_text_or_an_error(
            bytes in prop::collection::vec(prop::sample::select(&b"\0\r\n\x1Aa1\xFF\xFE\xEF\xBB\xBF\xD8"[..]), 0..12)
        ) {
            if let Ok(text) = decode(&bytes) {
                prop_assert!(!text.content.contains(['\r', '\0', '\x1A']));
            }
        }
    }
}
