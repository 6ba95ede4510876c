//! The SPARQL Update that does to a store what a migration does to a file.

use super::edits::Replacements;

/// An update for the default graph and for every named graph.
pub(super) fn write(replacements: &Replacements) -> String {
    let lookup = |variables: &str, of_inverses: bool| {
        let wanted = replacements.iter().filter(|(_, to)| to.is_inverse == of_inverses);
        let rows: String =
            wanted.map(|(old, to)| format!("    (<{old}> <{}>)\n", to.new)).collect();
        // A literal cannot become a subject, so such a triple keeps its property.
        let filter = if of_inverses { " FILTER(!isLiteral(?o))" } else { "" };
        format!("  OPTIONAL {{ VALUES ({variables}) {{\n{rows}  }}{filter} }}\n")
    };
    let mut pattern = ["?s ?s1", "?p ?p1", "?o ?o1"].map(|pair| lookup(pair, false)).concat();
    if replacements.values().any(|to| to.is_inverse) {
        pattern += &lookup("?p ?inverse", true);
        pattern += "  FILTER(BOUND(?s1) || BOUND(?p1) || BOUND(?o1) || BOUND(?inverse))\n  \
            BIND(IF(BOUND(?inverse), COALESCE(?o1, ?o), COALESCE(?s1, ?s)) AS ?s2)\n  \
            BIND(COALESCE(?inverse, ?p1, ?p) AS ?p2)\n  \
            BIND(IF(BOUND(?inverse), COALESCE(?s1, ?s), COALESCE(?o1, ?o)) AS ?o2)";
    } else {
        pattern += "  FILTER(BOUND(?s1) || BOUND(?p1) || BOUND(?o1))\n  \
            BIND(COALESCE(?s1, ?s) AS ?s2) BIND(COALESCE(?p1, ?p) AS ?p2) \
            BIND(COALESCE(?o1, ?o) AS ?o2)";
    }
    let operation = |within: &dyn Fn(&str) -> String| {
        let (old, new) = (within("?s ?p ?o"), within("?s2 ?p2 ?o2"));
        format!("DELETE {{ {old} }}\nINSERT {{ {new} }}\nWHERE {{\n  {old}\n{pattern}\n}}")
    };
    format!(
        "{} ;\n{}\n",
        operation(&|triple| format!("{triple} .")),
        operation(&|triple| format!("GRAPH ?g {{ {triple} }}"))
    )
}
