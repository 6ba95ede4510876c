//! The one place where bytes become text: gzip, byte-order marks, declared encodings and line ends.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{TRUNCATED, conflict};
use crate::error::{Error, Problem, Result};
use crate::limits::Limits;

/// Files that are mistaken for ontologies, by their first bytes.
const OTHER_FILES: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a zip archive or an Office file; unpack it, or save it as text"),
    (b"%PDF-", "a PDF document"),
    (b"BZh9", "compressed with bzip2; unpack it, or use gzip"),
    (b"\xfd7zXZ", "compressed with xz; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer, not the file itself; fetch it with `git lfs pull`",
    ),
];

/// How a text was saved, so that another can be saved in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Saved {
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
    is_guessed: bool,
}

impl Default for Saved {
    fn default() -> Self {
        Self { encoding: UTF_8, has_byte_order_mark: false, is_guessed: false }
    }
}

impl Saved {
    pub(crate) fn is_utf8(self) -> bool {
        self.encoding == UTF_8
    }

    pub(crate) fn warning(self) -> Option<Problem> {
        self.is_guessed.then(|| Problem::new("the file is not UTF-8, so it is read as Windows-1252, as Western spreadsheets save text"))
    }

    /// A character that a legacy encoding lacks becomes a reference, as XML has them.
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        let text = [if self.has_byte_order_mark { "\u{feff}" } else { "" }, text].concat();
        if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.encoding.encode(&text).0.into_owned()
        }
    }
}

/// The text of a file, with `\n` for every line end. A file that is plainly something else, such as
/// an archive, is refused.
pub(crate) fn decode(bytes: Vec<u8>, limits: &Limits) -> Result<String> {
    tidy(transcode(unzip(bytes, limits)?)?.0)
}

/// The first half of [`decode`]: the text just as it was written, and how it was saved. It may be a
/// table from a spreadsheet, which declares no encoding.
pub(crate) fn unpack_table(bytes: Vec<u8>, limits: &Limits) -> Result<(String, Saved)> {
    let bytes = unzip(bytes, limits)?;
    // A file that has any UTF-8 beyond ASCII is UTF-8 that was damaged.
    let is_western = !bytes.is_ascii()
        && bytes
            .utf8_chunks()
            .all(|chunk| chunk.valid().is_ascii() && !chunk.valid().contains('\0'))
        && Encoding::for_bom(&bytes).is_none()
        && !bytes.trim_ascii_start().starts_with(b"<?xml");
    if !is_western {
        return transcode(bytes);
    }
    let saved = Saved { encoding: WINDOWS_1252, has_byte_order_mark: false, is_guessed: true };
    Ok((WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned(), saved))
}

fn unzip(mut bytes: Vec<u8>, limits: &Limits) -> Result<Vec<u8>> {
    // A download is sometimes gzipped twice: once by its author and once by the server.
    for _ in 0..2 {
        if bytes.starts_with(&[0x1f, 0x8b]) {
            bytes = gunzip(&bytes, limits)?;
        }
    }
    if let Some((_, what)) = OTHER_FILES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Error::input(format!("this is {what}")));
    }
    Ok(bytes)
}

/// The second half of [`decode`]: the text as the readers take it.
pub(crate) fn tidy(mut text: String) -> Result<String> {
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    unfence(&mut text);
    refuse_impostors(&text)?;
    Ok(text)
}

/// Empties the lines of a Markdown fence around all of the text, as a copy from a page or a chat
/// leaves it.
fn unfence(text: &mut String) {
    let start = text.len() - text.trim_start().len();
    let fenced = text.trim().strip_suffix("\n```").filter(|inner| inner.starts_with("```"));
    if let Some((end, opening)) = fenced.and_then(|inner| Some((inner.len(), inner.find('\n')?))) {
        text.truncate(start + end + 1);
        text.replace_range(start..start + opening, "");
    }
}

fn gunzip(bytes: &[u8], limits: &Limits) -> Result<Vec<u8>> {
    let mut unzipped = Vec::with_capacity(bytes.len().saturating_mul(8).min(64 << 20));
    let mut reader =
        flate2::bufread::MultiGzDecoder::new(bytes).take(limits.unzipped_bytes.saturating_add(1));
    match reader.read_to_end(&mut unzipped) {
        Ok(size) if size as u64 > limits.unzipped_bytes => Err(Error::limit(format!(
            "unzips to more than the limit (--max-unzipped-bytes {})",
            limits.unzipped_bytes
        ))),
        Ok(_) => Ok(unzipped),
        Err(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
            Err(Error::input(format!("gzip: {TRUNCATED}")))
        }
        Err(error) => Err(Error::input(format!("the gzip data is damaged or truncated: {error}"))),
    }
}

fn transcode(mut bytes: Vec<u8>) -> Result<(String, Saved)> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::input("the file is in UTF-32; save it as UTF-8"));
    }
    let (encoding, mark) = match (Encoding::for_bom(&bytes), &bytes[..]) {
        (Some(marked), _) => marked,
        (None, [1..=255, 0, 1..=255, 0, ..]) => (UTF_16LE, 0),
        (None, [0, 1..=255, 0, 1..=255, ..]) => (UTF_16BE, 0),
        (None, _) => (declared_encoding(&bytes)?, 0),
    };
    bytes.drain(..mark);
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).map_err(|error| {
            let (bytes, fault) = (error.as_bytes(), error.utf8_error());
            let cause = match fault.error_len() {
                None => TRUNCATED.to_owned(),
                Some(_) if bytes[..bytes.len().min(1024)].contains(&0) => "this is a binary file, not text".to_owned(),
                Some(_) => format!(
                    "byte 0x{:02X} is not UTF-8, and the file declares no other encoding; save it as UTF-8",
                    bytes[fault.valid_up_to()]
                ),
            };
            Problem::at_offset(bytes, fault.valid_up_to(), cause)
        })?
    } else {
        let decoded = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        decoded
            .ok_or_else(|| {
                Error::input(format!("the file is not valid {}, or is truncated", encoding.name()))
            })?
            .into()
    };
    let text = if text.starts_with('\u{feff}') {
        text.trim_start_matches('\u{feff}').to_owned()
    } else {
        text
    };
    Ok((text, Saved { encoding, has_byte_order_mark: mark > 0, is_guessed: false }))
}

/// The encoding in the XML declaration. A declaration of UTF-16 is ignored: if it could be read as
/// ASCII, the file is not UTF-16.
fn declared_encoding(bytes: &[u8]) -> Result<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration =
        head.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split("?>").next());
    let label =
        declaration.and_then(|text| text.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    match label {
        None => Ok(UTF_8),
        Some(label) => Encoding::for_label_no_replacement(label.as_bytes())
            .map(Encoding::output_encoding)
            .ok_or_else(|| {
                Problem::at(
                    1,
                    format!("the declared encoding \"{label}\" is unknown; save it as UTF-8"),
                )
                .into()
            }),
    }
}

fn refuse_impostors(text: &str) -> Result<()> {
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Error::input("the file is empty"));
    }
    let head: String = start.chars().take(20).flat_map(char::to_lowercase).collect();
    if ["<!doctype html", "<html>", "<html ", "<html\n", "<head>", "<body>"]
        .iter()
        .any(|tag| head.starts_with(tag))
    {
        return Err(html_page(text));
    }
    conflict::refuse(text)
}

pub(super) fn html_page(text: &str) -> Error {
    let title = text
        .split_once("<title>")
        .and_then(|(_, rest)| rest.split_once('<'))
        .map(|(title, _)| title.trim());
    let title = title
        .map(|title| format!(" (\"{}\")", title.chars().take(80).collect::<String>()))
        .unwrap_or_default();
    Error::input(format!(
        "this is an HTML page{title}, as a failed download gives; fetch the raw file"
    ))
}
