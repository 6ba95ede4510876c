//! The body of a request, and multipart forms for those that send files.

use serde::Serialize;
use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::formats::Source;
use crate::ingest::Metadata;
use crate::model::Conventions;
use crate::service::UploadedVersion;

pub(super) struct Body {
    pub(super) media_type: String,
    pub(super) bytes: Vec<u8>,
}

struct Part {
    field: &'static str,
    file_name: Option<String>,
    content: Vec<u8>,
}

/// A multipart form. The one in `ureq` has no stable API, and does not escape file names.
#[derive(Default)]
pub(super) struct Form(Vec<Part>);

impl Form {
    pub(super) fn files(
        mut self,
        field: &'static str,
        sources: impl IntoIterator<Item = Source>,
    ) -> Self {
        for source in sources {
            self.0.push(Part { field, file_name: Some(source.name), content: source.bytes });
        }
        self
    }

    pub(super) fn text(mut self, field: &'static str, text: Option<String>) -> Self {
        self.0.extend(text.map(|text| Part { field, file_name: None, content: text.into_bytes() }));
        self
    }

    pub(super) fn json(self, field: &'static str, value: Option<&impl Serialize>) -> Self {
        self.text(field, value.and_then(|value| serde_json::to_string(value).ok()))
    }

    pub(super) fn conventions(self, Conventions { own, replaced_by }: Conventions) -> Self {
        let form = own.into_iter().fold(self, |form, namespace| form.text("own", Some(namespace)));
        replaced_by.into_iter().fold(form, |form, name| form.text("replaced-by", Some(name)))
    }

    /// Adds a version's file, followed by the files that it imports.
    pub(super) fn version(self, field: &'static str, version: UploadedVersion) -> Self {
        self.text("imports", version.modules.is_some().then(|| "true".to_owned()))
            .files(field, [version.file])
            .files("import", version.modules.into_iter().flatten())
    }

    /// The server pairs these fields with the files by their order, and skips an empty part. So a
    /// missing value is sent as a space.
    pub(super) fn metadata(mut self, metadata: Metadata) -> Self {
        if metadata.commit.is_some() {
            self = self.json("git", Some(&metadata.from_git));
        }
        let fields = [
            ("version", metadata.label),
            ("date", metadata.date),
            ("author", metadata.author),
            ("comment", metadata.comment),
            ("commit", metadata.commit),
        ];
        for (field, text) in fields {
            let text = text.filter(|text| !text.is_empty()).unwrap_or_else(|| " ".to_owned());
            self = self.text(field, Some(text));
        }
        self
    }

    pub(super) fn body(self) -> Body {
        // The boundary must not occur in any part, and a file cannot contain its own hash.
        let hash =
            self.0.iter().fold(0, |hash, part| xxh3_128_with_seed(&part.content, hash as u64));
        let boundary = format!("{hash:032x}");
        let mut bytes = Vec::new();
        for Part { field, file_name, content } in self.0 {
            let mut disposition = format!("form-data; name=\"{field}\"");
            if let Some(name) = file_name {
                let escaped =
                    name.replace('\\', "/").replace('"', "\\\"").replace(char::is_control, "_");
                disposition += &format!("; filename=\"{escaped}\"");
            }
            let head = format!("--{boundary}\r\nContent-Disposition: {disposition}\r\n\r\n");
            bytes.extend(head.bytes());
            bytes.extend(content);
            bytes.extend(b"\r\n");
        }
        bytes.extend(format!("--{boundary}--\r\n").bytes());
        Body { media_type: format!("multipart/form-data; boundary={boundary}"), bytes }
    }
}
