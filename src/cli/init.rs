//! `ontotrace init`.

use std::io::Write;
use std::path::Path;

use super::project::{FILE_NAME, Project};
use crate::error::{Error, Problem, Result};
use crate::ingest::git::Repository;
use crate::ingest::layout::{Layout, main_files};
use crate::limits::Limits;
use crate::prose;
use crate::report::Format;
use crate::report::terminal::inert;
use crate::service::Reply;

const WORKFLOW: &str = ".github/workflows/ontotrace.yml";
/// How many files the error for an unclear clone names.
const NAMED_FILES: usize = 8;

pub(super) fn run(file: Option<&Path>, github: bool) -> Result<Reply> {
    let outside = || Error::input("this folder is not in a git repository; run `init` in a clone");
    let repository = Repository::find(Path::new("."))?.ok_or_else(outside)?;
    let root = repository.root();
    let is_there = |name: &str| root.join(name).symlink_metadata().is_ok();
    let last = if github { WORKFLOW } else { FILE_NAME };
    if is_there(last) && is_there(FILE_NAME) {
        return Err(Error::Conflict(format!("{last} is already there, and is left as it is")));
    }
    let mut said = Vec::new();
    if is_there(FILE_NAME) {
        let unnamed =
            format!("{FILE_NAME} is already there, and names no `file` for the workflow to check");
        Project::read(&root.join(FILE_NAME))?.file().ok_or(Error::Conflict(unnamed))?;
        said.push(format!("{FILE_NAME} is already there, and is left as it is."));
    } else {
        let file = file.map_or_else(|| only_file(&repository), |file| from_root(file, root))?;
        let layout = Layout::of(&root.join(&file), &Limits::default())?;
        write_new(root, FILE_NAME, &settings(&file, &layout))?;
        let imports = match layout.imports {
            0 => String::new(),
            count => format!(" and the {} that it imports", prose::counted(count, "file")),
        };
        said.push(format!("Wrote {FILE_NAME}, for {}{imports}.", inert(&file)));
    }
    if github && is_there(WORKFLOW) {
        said.push(format!("{WORKFLOW} is already there, and is left as it is."));
    } else if github {
        let branch = repository.default_branch().unwrap_or_else(|| "main".to_owned());
        write_new(root, WORKFLOW, &workflow(&branch))?;
        said.push(format!(
            "Wrote {WORKFLOW}. In it, put where you have ontotrace from in place of OWNER."
        ));
    }
    said.push(
        "Now `ontotrace why TERM` traces a term, and `ontotrace check` judges your edits.\n".into(),
    );
    Ok(Reply::new(Format::Text, said.join("\n")))
}

fn only_file(repository: &Repository) -> Result<String> {
    let mut files = main_files(repository.root(), repository.ontology_files()?, &Limits::default());
    match files.len() {
        1 => Ok(files.remove(0)),
        0 => Err(Error::input("no file here looks like an ontology; name it with --file")),
        _ => Err(Error::input(format!(
            "say with --file which file people edit; there are {}",
            prose::list_some(&files, NAMED_FILES, String::clone)
        ))),
    }
}

fn from_root(file: &Path, root: &Path) -> Result<String> {
    let refused =
        |cause: String| Error::from(Problem::new(cause).in_file(&file.display().to_string()));
    let full = |path: &Path| {
        path.canonicalize().map_err(|error| refused(format!("cannot be read: {error}")))
    };
    let path = full(file)?;
    let inside =
        path.strip_prefix(full(root)?).map_err(|_| refused("it is not in this clone".into()))?;
    let parts: Vec<_> = inside.iter().map(|part| part.to_string_lossy()).collect();
    Ok(if parts.is_empty() { ".".to_owned() } else { parts.join("/") })
}

fn write_new(root: &Path, name: &str, text: &str) -> Result<()> {
    let path = root.join(name);
    let written = std::fs::create_dir_all(path.parent().unwrap_or(root))
        .and_then(|()| std::fs::File::create_new(&path)?.write_all(text.as_bytes()));
    written.map_err(|error| Error::system(format_args!("cannot write {name}"), error))
}

/// A string of JSON is also one of TOML and of YAML.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn settings(file: &str, Layout { own, temporary_ids, .. }: &Layout) -> String {
    let list = |items: &[String]| Vec::from_iter(items.iter().map(|item| quoted(item))).join(", ");
    let mut text = format!(
        "# The file that people edit. `ontotrace why TERM` and `ontotrace check` are about it.\n\
         file = {}\n\n\
         # The files that it imports from this repository are a part of it.\n\
         imports = true\n\n\
         # Losing or reusing an id fails a check, and curation passes. \"release\" is stricter.\n\
         preset = \"pull-request\"\n",
        quoted(file)
    );
    if !own.is_empty() {
        text +=
            "\n# A check takes these for the ontology's own terms, and all others for borrowed.\n";
        text += &format!("own = [{}]\n", list(own));
    }
    if !temporary_ids.is_empty() {
        text += "\n# The temporary ids, which may be renamed and handed out again.\n";
        text += &format!("ignore-namespaces = [{}]\n", list(temporary_ids));
    }
    text
}

fn workflow(branch: &str) -> String {
    format!(
        "name: ontotrace
on:
  pull_request:
  # A run on the default branch keeps the program in a cache that all pull requests can use.
  push:
    branches: [{}]
permissions:
  contents: read
  pull-requests: write
jobs:
  ontology:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      # It reads {FILE_NAME}.
      - uses: OWNER/ontotrace/integrations/github@main
",
        quoted(branch)
    )
}
