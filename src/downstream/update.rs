//! The SPARQL Update that does to a store what a migration does to a file.

use std::collections::BTreeSet;

use super::edits::Replacements;
use crate::graph::Vocab;

/// An update for the default graph and for every named graph. What is said about one of the
/// `copies`, or about a term that the store marks as deprecated, stays with that term.
pub(super) fn write(replacements: &Replacements, copies: &BTreeSet<String>) -> String {
    let lookup = |variables: &str, of_inverses: bool, filter: &str| {
        let wanted = replacements.iter().filter(|(_, to)| to.is_inverse == of_inverses);
        let rows: String =
            wanted.map(|(old, to)| format!("    (<{old}> <{}>)\n", to.new)).collect();
        format!("  OPTIONAL {{ VALUES ({variables}) {{\n{rows}  }}{filter} }}\n")
    };
    let copies = Vec::from_iter(copies.iter().map(|iri| format!("<{iri}>"))).join(", ");
    let operation = |within: &dyn Fn(&str) -> String| {
        let is_no_copy = |node: &str| {
            let deprecation = within(&format!("{node} {} true", Vocab::Deprecated.text()));
            let listed = if copies.is_empty() {
                String::new()
            } else {
                format!("{node} NOT IN ({copies}) && ")
            };
            format!("{listed}NOT EXISTS {{ {deprecation} }}")
        };
        let source = Vocab::AnnotatedSource.text();
        let mut pattern = lookup("?s ?s1", false, &format!(" FILTER({})", is_no_copy("?s")))
            + &lookup("?p ?p1", false, "")
            + &lookup("?o ?o1", false, &format!(" FILTER(?p != {source} || {})", is_no_copy("?o")));
        if replacements.values().any(|to| to.is_inverse) {
            // A literal cannot become a subject, so such a triple keeps its property.
            pattern += &lookup("?p ?inverse", true, " FILTER(!isLiteral(?o))");
            pattern += "  FILTER(BOUND(?s1) || BOUND(?p1) || BOUND(?o1) || BOUND(?inverse))\n  \
                BIND(IF(BOUND(?inverse), COALESCE(?o1, ?o), COALESCE(?s1, ?s)) AS ?s2)\n  \
                BIND(COALESCE(?inverse, ?p1, ?p) AS ?p2)\n  \
                BIND(IF(BOUND(?inverse), COALESCE(?s1, ?s), COALESCE(?o1, ?o)) AS ?o2)";
        } else {
            pattern += "  FILTER(BOUND(?s1) || BOUND(?p1) || BOUND(?o1))\n  \
                BIND(COALESCE(?s1, ?s) AS ?s2) BIND(COALESCE(?p1, ?p) AS ?p2) \
                BIND(COALESCE(?o1, ?o) AS ?o2)";
        }
        // A triple between two terms does not become one from a term to itself.
        pattern += "\n  FILTER(sameTerm(?s, ?o) || !sameTerm(?s2, ?o2))";
        let (old, new) = (within("?s ?p ?o"), within("?s2 ?p2 ?o2"));
        format!("DELETE {{ {old} }}\nINSERT {{ {new} }}\nWHERE {{\n  {old}\n{pattern}\n}}")
    };
    format!(
        "{} ;\n{}\n",
        operation(&|triple| format!("{triple} .")),
        operation(&|triple| format!("GRAPH ?g {{ {triple} }}"))
    )
}
