//! The examples that are built in.

use crate::error::Result;
use crate::formats::Source;
use crate::ingest::Metadata;
use crate::ingest::upload::{Upload, UploadedVersion};
use crate::limits::Limits;
use crate::store::Store;

macro_rules! source {
    ($path:literal) => {
        Source::new($path, include_str!(concat!("../../datasets/", $path)))
    };
}

/// A store in memory with the histories `people`, `cidoc`, `garden` and `instruments`.
pub(crate) fn store() -> Result<Store> {
    let store = Store::in_memory()?;
    let ingest =
        |name: &str, upload: Upload| upload.ingest(&store, name, &Limits::default(), &|_, _, _| {});
    let versions = [source!("people/O0.ttl"), source!("people/O1.ttl"), source!("people/O2.ttl")]
        .map(UploadedVersion::from)
        .into();
    ingest(
        "people",
        Upload {
            versions,
            logs: vec![source!("people/O0-O1.log"), source!("people/O1-O2.log")],
            ..Upload::default()
        },
    )?;

    for (from, to, log) in [
        ("3.2.1", "3.3.2", source!("cidoc/3.2.1-3.3.2.log")),
        ("3.3.2", "4.2", source!("cidoc/3.3.2-4.2.log")),
    ] {
        let to = Metadata { label: Some(to.to_owned()), ..Metadata::default() };
        ingest(
            "cidoc",
            Upload { logs: vec![log], from: Some(from.to_owned()), to, ..Upload::default() },
        )?;
    }

    let gardeners = |(file, comment): (Source, &str)| UploadedVersion {
        metadata: Metadata {
            author: Some("garden team".to_owned()),
            comment: Some(comment.to_owned()),
            ..Metadata::default()
        },
        ..UploadedVersion::from(file)
    };
    let versions = [
        (source!("garden/1.0.ttl"), "First release."),
        (source!("garden/1.1.ttl"), "Bumblebees are bees too."),
    ];
    ingest("garden", Upload { versions: versions.map(gardeners).into(), ..Upload::default() })?;

    let releases = [
        (source!("instruments/1.0.0.ttl"), "catalogue team", "First release."),
        (
            source!("instruments/1.1.0.ttl"),
            "catalogue team",
            "Sort the strings by how they are played.",
        ),
        (source!("instruments/2.0.0.ttl"), "editorial team", "Use the names that players use."),
        (
            source!("instruments/3.0.0.ttl"),
            "catalogue team",
            "One class for the two flutes, and two for the drums.",
        ),
        (
            source!("instruments/4.0.0.ttl"),
            "editorial team",
            "Move to the new address. Readers kept searching for the violin.",
        ),
    ];
    let versions = releases.map(|(file, author, comment)| UploadedVersion {
        metadata: Metadata {
            author: Some(author.to_owned()),
            comment: Some(comment.to_owned()),
            ..Metadata::default()
        },
        ..UploadedVersion::from(file)
    });
    ingest("instruments", Upload { versions: versions.into(), ..Upload::default() })?;
    Ok(store)
}
