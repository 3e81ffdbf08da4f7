//! The one place where input becomes text, whatever its encoding and line ends.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{FileError, extension_of, is_standard_stream};
use crate::api::{Fault, field, phrase, v1};

pub const STANDARD_INPUT: &str = "standard input";

const MOST_BYTES: u64 = 256 << 20;

/// The bytes of a file or of standard input.
pub struct Source {
    pub name: String,
    /// In lower case; empty if there is none.
    pub extension: String,
    pub bytes: Vec<u8>,
}

impl From<Source> for v1::File {
    fn from(source: Source) -> Self {
        Self { name: source.name, content: source.bytes }
    }
}

pub struct Text {
    /// Lines end in `\n`.
    pub content: String,
    /// Says what was assumed, if the encoding had to be guessed.
    pub guess: Option<String>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let name = if is_standard_stream(path) { STANDARD_INPUT.to_owned() } else { path.display().to_string() };
        let mut bytes = Vec::new();
        let read = if is_standard_stream(path) {
            io::stdin().take(MOST_BYTES + 1).read_to_end(&mut bytes)
        } else {
            File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        };
        let source = Self { name, extension: extension_of(path), bytes };
        match read {
            Err(error) => Err(source.error(error)),
            Ok(size) if size as u64 > MOST_BYTES => {
                Err(source.error(format_args!("it is larger than the limit of {} MiB", MOST_BYTES >> 20)))
            }
            Ok(_) => Ok(source),
        }
    }

    pub fn named(name: String, bytes: Vec<u8>) -> Self {
        Self { extension: extension_of(Path::new(&name)), name, bytes }
    }

    pub fn error(&self, fault: impl Into<Fault>) -> FileError {
        FileError::new(&self.name, fault)
    }

    /// The encoding that a byte-order mark, or the zeros of unmarked UTF-16, give away.
    fn marked_encoding(&self) -> Option<&'static Encoding> {
        let head = &self.bytes[..self.bytes.len().min(64)];
        let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let unmarked = [(1, UTF_16LE), (0, UTF_16BE)]
            .into_iter()
            .find(|&(parity, _)| 3 * zeros(parity) > head.len() && zeros(1 - parity) == 0);
        Encoding::for_bom(head).map(|(encoding, _)| encoding).or(unmarked.map(|(_, encoding)| encoding))
    }

    /// Whether it starts with bytes that no text has.
    pub fn is_binary(&self) -> bool {
        let is_control = |byte: &u8| *byte < b' ' && !b"\t\n\r\x0c\x1a".contains(byte);
        self.marked_encoding().is_none() && self.bytes.iter().take(4096).any(is_control)
    }

    /// `stated` is the user's word on the encoding; a byte-order mark overrules it.
    pub fn text(&self, stated: Option<&'static Encoding>) -> Result<Text, FileError> {
        if [b"\xff\xfe\0\0", b"\0\0\xfe\xff"].iter().any(|mark| self.bytes.starts_with(*mark)) {
            return Err(self.error("it is UTF-32; save it as UTF-8"));
        }
        if self.bytes.starts_with(b"PK\x03\x04") || self.bytes.starts_with(b"\x1f\x8b") {
            return Err(self.error("it is a compressed file or a workbook; unpack it, or save the sheet as CSV"));
        }
        let (encoding, guess) = match (self.marked_encoding().or(stated), std::str::from_utf8(&self.bytes)) {
            (Some(encoding), _) => (encoding, None),
            (None, Ok(_)) => (UTF_8, None),
            (None, Err(error)) => {
                let valid = &self.bytes[..error.valid_up_to()];
                let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
                if self.bytes.utf8_chunks().any(|chunk| chunk.valid().chars().filter(|it| !it.is_ascii()).count() > 1) {
                    let fault = Fault::new(format!(
                        "line {line} is not UTF-8, though parts of the file look like it; save it all as UTF-8"
                    ));
                    return Err(
                        self.error(fault.remedy(phrase!("or name its code page, as in ", field::ENCODING.text("gbk"))))
                    );
                }
                (
                    WINDOWS_1252,
                    Some(format!("{}: line {line} is not UTF-8, so the file is read as Windows-1252", self.name)),
                )
            }
        };
        let (decoded, encoding, is_damaged) = encoding.decode(&self.bytes);
        let content = decoded.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        if is_damaged {
            let line = content.split('\u{fffd}').next().unwrap_or_default().split('\n').count();
            return Err(
                self.error(format_args!("line {line} is not valid {}; save it again as UTF-8", encoding.name()))
            );
        }
        // Some editors stack byte-order marks, and old tools end a file with Ctrl-Z.
        let content = content.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
        if content.trim().is_empty() {
            return Err(self.error("it is empty"));
        }
        Ok(Text { content: content.to_owned(), guess })
    }

    /// The text, with a warning in the log if its encoding was guessed.
    pub fn logged_text(&self) -> Result<String, FileError> {
        // Only an import can be told a code page, which is the one remedy that `text` has.
        let text = self.text(None).map_err(|error| self.error(error.fault.cause))?;
        if let Some(guess) = text.guess {
            tracing::warn!("{guess}");
        }
        Ok(text.content)
    }
}
