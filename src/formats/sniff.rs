//! The table of syntaxes, and telling them apart by how a file begins.

use super::syntax::{Opening, Signature, Syntax, XmlRoot};
use super::{json_ld, obo, obo_graphs, owl, rdf, text, xml};
use crate::error::{Error, Problem, Result};

/// A file is read in the first of these whose signature it has. RDF/XML comes last, because
/// it takes any root element that declares the RDF namespace. Text that fits none is Turtle.
const SYNTAXES: &[&Syntax] = &[
    &owl::functional::SYNTAX,
    &owl::manchester::SYNTAX,
    &owl::xml::SYNTAX,
    &owl::graphol::SYNTAX,
    &owl::gbs::SYNTAX,
    &obo::SYNTAX,
    &obo_graphs::SYNTAX,
    &json_ld::SYNTAX,
    &rdf::RDF_XML,
];

pub(crate) fn sniff(text: &str) -> Result<&'static Syntax> {
    let opening = Opening::of(text);
    if is_markup(&opening) {
        return xml_syntax(text);
    } else if opening.word.is_empty() && ["//", "/*"].iter().any(|it| opening.rest.starts_with(it))
    {
        let cause = "a comment in the style of JavaScript, which neither JSON nor RDF allows";
        let offset = text.len() - opening.rest.len();
        return Err(Problem::at_offset(text.as_bytes(), offset, cause).into());
    }
    let fits =
        |syntax: &&Syntax| matches!(syntax.signature, Signature::Text(test) if test(&opening));
    Ok(SYNTAXES.iter().copied().find(fits).unwrap_or(&rdf::TURTLE))
}

/// Whether a file begins with an XML tag. N-Triples begins with `<` too, but there it opens an IRI.
fn is_markup(opening: &Opening<'_>) -> bool {
    let Some(inside) = opening.rest.strip_prefix('<').filter(|_| opening.word.is_empty()) else {
        return false;
    };
    let tag = inside.split('>').next().unwrap_or_default();
    let is_declaration = inside.starts_with(['?', '!']);
    let has_attributes = tag
        .split_once(char::is_whitespace)
        .is_some_and(|(name, attributes)| !name.contains('/') && attributes.contains('='));
    let is_closed_later =
        || !tag.is_empty() && !tag.contains('/') && inside.contains(&format!("</{tag}>"));
    is_declaration || has_attributes || is_closed_later()
}

fn xml_syntax(text: &str) -> Result<&'static Syntax> {
    let tag = xml::root_tag(text)?;
    let name = xml::tag_name(tag);
    let root = XmlRoot { local_name: name.rsplit(':').next().unwrap_or(name), tag };
    if matches!(root.local_name, "html" | "HTML") {
        return Err(text::html_page(text));
    }
    let fits = |syntax: &&Syntax| matches!(syntax.signature, Signature::Xml(test) if test(&root));
    SYNTAXES.iter().copied().find(fits).ok_or_else(|| {
        Error::input(format!(
            "this is XML, but its root element <{name}> is not that of an ontology"
        ))
    })
}
