//! Refuses by name what RDF 1.2 adds. The parsers know RDF 1.1, and would give an obscure error for
//! it, or a triple that the file does not state.

use quick_xml::NsReader;
use quick_xml::events::Event;
use quick_xml::name::ResolveResult;

use crate::error::{Problem, line_at};
use crate::graph::ns;

const ITS: &str = "http://www.w3.org/2005/11/its";

pub(super) fn refusal(line: impl Into<Option<usize>>, what: &str) -> Problem {
    let cause = format!(
        "{what} is RDF 1.2 (RDF-star), which is not read; use RDF 1.1, where owl:Axiom annotates a triple"
    );
    Problem::at(line, cause)
}

/// The real cause of a syntax error in Turtle and its relatives, if its line has RDF 1.2.
pub(super) fn explain(text: &str, problem: Problem) -> Problem {
    let line = problem.line.and_then(|line| text.lines().nth(line.checked_sub(1)?));
    let words = line.into_iter().flat_map(|line| line.split('"').step_by(2));
    let words = words.flat_map(str::split_whitespace).take_while(|word| !word.starts_with('#'));
    let mut found = words.filter_map(|word| match word {
        _ if word.contains("{|") => Some("the annotation {| |}"),
        _ if word.starts_with("<<") => Some("the triple in << >>"),
        _ if word.starts_with('~') => Some("the reifier ~"),
        _ if word.starts_with('@') && word.contains("--") => Some("a base direction"),
        "VERSION" | "version" | "@version" => Some("the VERSION directive"),
        _ => None,
    });
    found.next().map_or(problem.clone(), |what| refusal(problem.line, what))
}

/// The first attribute of RDF/XML that only RDF 1.2 has. A version on `rdf:RDF` alone does no harm.
pub(super) fn in_xml(text: &str) -> Option<Problem> {
    let signs = [":annotation", ":version=", ":version ", "Triple\"", "Triple'", ITS];
    signs.iter().find(|sign| memchr::memmem::find(text.as_bytes(), sign.as_bytes()).is_some())?;
    let mut reader = NsReader::from_str(text);
    loop {
        let tag = match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => tag,
            Event::Eof => return None,
            _ => continue,
        };
        for attribute in tag.attributes().with_checks(false).flatten() {
            let (ResolveResult::Bound(namespace), name) = reader.resolve_attribute(attribute.key)
            else {
                continue;
            };
            let what = match (str::from_utf8(namespace.into_inner()).ok()?, name.into_inner()) {
                (ns::RDF, b"annotation" | b"annotationNodeID") => "rdf:annotation",
                (ns::RDF, b"parseType") if *attribute.value == *b"Triple" => "parseType=\"Triple\"",
                (ns::RDF, b"version") if tag.local_name().into_inner() != b"RDF" => "rdf:version",
                (ITS, b"dir") => "its:dir",
                _ => continue,
            };
            return Some(refusal(
                line_at(text.as_bytes(), reader.buffer_position() as usize),
                what,
            ));
        }
    }
}
