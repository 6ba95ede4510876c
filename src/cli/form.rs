//! The body of a request that sends files.

use crate::formats::Source;
use crate::ingest::Metadata;
use crate::service::Uploaded;

/// A body and its media type.
pub(super) type Body = (String, Vec<u8>);

/// A multipart form.
#[derive(Default)]
pub(super) struct Form(Vec<(&'static str, Option<String>, Vec<u8>)>);

impl Form {
    pub(super) fn files(
        mut self,
        field: &'static str,
        sources: impl IntoIterator<Item = Source>,
    ) -> Self {
        self.0.extend(sources.into_iter().map(|source| (field, Some(source.name), source.bytes)));
        self
    }

    pub(super) fn text(mut self, field: &'static str, text: Option<String>) -> Self {
        self.0.extend(text.map(|text| (field, None, text.into_bytes())));
        self
    }

    pub(super) fn version(
        self,
        field: &'static str,
        Uploaded { file, modules, .. }: Uploaded,
    ) -> Self {
        self.text("imports", modules.is_some().then(|| "true".to_owned()))
            .files(field, [file])
            .files("import", modules.into_iter().flatten())
    }

    /// A space stands for what is not said, so that the fields of several files stay in step.
    pub(super) fn metadata(
        self,
        Metadata { label, date, author, comment, commit }: Metadata,
    ) -> Self {
        let fields = [
            ("version", label),
            ("date", date),
            ("author", author),
            ("comment", comment),
            ("commit", commit),
        ];
        fields.into_iter().fold(self, |form, (field, text)| {
            form.text(field, text.filter(|text| !text.is_empty()).or(Some(" ".to_owned())))
        })
    }

    pub(super) fn body(self) -> Body {
        // No content holds its own hash.
        let boundary = format!(
            "{:032x}",
            self.0
                .iter()
                .fold(0, |hash, part| xxhash_rust::xxh3::xxh3_128_with_seed(&part.2, hash as u64))
        );
        let mut bytes = Vec::new();
        for (field, file, content) in self.0 {
            let file = file.map(|file| {
                format!(
                    "; filename=\"{}\"",
                    file.replace('\\', "/").replace('"', "\\\"").replace(char::is_control, "_")
                )
            });
            bytes.extend(
                format!(
                    "--{boundary}\r\nContent-Disposition: form-data; name=\"{field}\"{}\r\n\r\n",
                    file.unwrap_or_default()
                )
                .bytes(),
            );
            bytes.extend(content.into_iter().chain(*b"\r\n"));
        }
        bytes.extend(format!("--{boundary}--\r\n").bytes());
        (format!("multipart/form-data; boundary={boundary}"), bytes)
    }
}
