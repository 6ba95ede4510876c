//! The multipart forms, as the OpenAPI document describes them.

use utoipa::ToSchema;

/// The bytes of a file. One that is sent may be in any supported syntax, gzipped or not.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code)]
pub(super) struct File(Vec<u8>);

/// Forms are read part by part, so these only describe them.
macro_rules! forms {
    ($($name:ident { $(#[doc = $doc:literal] $field:ident: $type:ty,)* })*) => {$(
        #[derive(ToSchema)]
        #[schema(rename_all = "kebab-case")]
        #[expect(dead_code)]
        pub(super) struct $name { $(#[doc = $doc] $field: $type,)* }
    )*};
}

forms! {
    IngestForm {
        #[doc = "The versions, oldest first. One version can also be the whole body, with the \
                 fields in the query string."]
        file: Option<Vec<File>>,
        /// Files that the `file` before them imports, named by their paths from it.
        import: Option<Vec<File>>,
        /// Follow `owl:imports`, even for a version that has no `import` parts.
        imports: Option<bool>,
        /// One log for each step, or one alone.
        log: Option<Vec<File>>,
        /// Matches to assert or forbid.
        hints: Option<File>,
        /// The namespaces of the ontology's own terms. The history remembers them.
        own: Option<Vec<String>>,
        /// A project's own predicates from a term to its replacement, likewise.
        replaced_by: Option<Vec<String>>,
        /// Another change ontology, for the logs.
        language: Option<File>,
        /// The label, once for each file.
        version: Option<String>,
        /// The date, in ISO 8601.
        date: Option<String>,
        /// Who made the versions.
        author: Option<String>,
        /// What they said of them.
        comment: Option<String>,
        /// The git commit, once for each file.
        commit: Option<String>,
        /// What `ingest --git` found of each file's commit and its branch, as JSON.
        git: Option<String>,
        /// What `ingest --git` found of the repository's tags and remote, as JSON.
        repository: Option<String>,
        /// The stored version that the new ones go before. The default is to add them at the end.
        before: Option<String>,
        /// Read the last version again, if an earlier release read its file differently.
        reread: Option<bool>,
        /// For a log alone, the version it starts from.
        from: Option<String>,
        /// For a log alone, the version it leads to.
        to: Option<String>,
        /// Do all but store the result.
        dry_run: Option<bool>,
    }
    ValidateForm {
        /// The log. It can also be the whole body.
        log: File,
        /// Another change ontology.
        language: Option<File>,
        /// The version before it.
        old: Option<File>,
        /// The version after it.
        new: Option<File>,
    }
    FileForm {
        /// RDF, an ontology, a SPARQL query or a list of ids. It can also be the whole body.
        file: File,
    }
}

/// A form with two versions, and what is known of the step between them.
macro_rules! step_form {
    ($name:ident { $($more:tt)* }) => {
        forms! { $name {
            /// The earlier version.
            old: File,
            /// The later version.
            new: File,
            /// Files that the version before them imports.
            import: Option<Vec<File>>,
            /// Follow `owl:imports`, even for a version that has no `import` parts.
            imports: Option<bool>,
            /// The log of the step.
            log: Option<File>,
            /// Matches to assert or forbid.
            hints: Option<File>,
            /// Another change ontology, for the log.
            language: Option<File>,
            $($more)*
        } }
    };
}

step_form!(DiffForm {});
step_form!(CheckForm {
    /// The policy in TOML.
    policy: Option<File>,
});
