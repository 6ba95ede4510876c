//! Reading an IRI as people do: a namespace and a name in it.

use std::borrow::Cow;
use std::fmt::Write;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Prefixes, ns};

/// Prefixes that need no declaration.
pub(crate) const WELL_KNOWN: [(&str, &str); 10] = [
    ("rdf", ns::RDF),
    ("rdfs", ns::RDFS),
    ("owl", ns::OWL),
    ("xsd", ns::XSD),
    ("skos", ns::SKOS),
    ("dc", ns::DC),
    ("dcterms", ns::DCTERMS),
    ("oboInOwl", ns::OBO_IN_OWL),
    ("prov", ns::PROV),
    ("obo", ns::OBO),
];

/// What follows the last `#`, `/` or `:`.
pub(crate) fn local_name(iri: &str) -> &str {
    iri.rfind(['#', '/']).or_else(|| iri.rfind(':')).map_or(iri, |cut| &iri[cut + 1..])
}

/// The local name of an ontology's IRI, which may end in `/` or `#`.
pub(crate) fn last_part(iri: &str) -> &str {
    local_name(iri.trim_end_matches(['/', '#']))
}

/// The namespace and the rest. In an id such as `…/GO_0000040` the namespace ends with `GO_`.
pub(crate) fn split(iri: &str) -> (&str, &str) {
    let local = local_name(iri);
    let numbered = local.rsplit_once('_').filter(|(space, number)| {
        space.bytes().all(|byte| byte.is_ascii_alphabetic())
            && number.len() >= 4
            && number.bytes().all(|byte| byte.is_ascii_digit())
    });
    iri.split_at(iri.len() - numbered.map_or(local, |(_, number)| number).len())
}

/// `GO:0000040` for its OBO IRI.
pub(crate) fn obo_curie(iri: &str) -> Option<String> {
    let local = iri.strip_prefix(ns::OBO).filter(|local| !local.contains(['#', '/']))?;
    local.split_once('_').map(|(space, id)| format!("{space}:{id}"))
}

/// A short name that depends on the IRI alone.
pub(crate) fn short_name(iri: &str) -> Cow<'_, str> {
    if let Some(curie) = obo_curie(iri) {
        return curie.into();
    }
    let local = local_name(iri);
    match WELL_KNOWN.iter().find(|(_, namespace)| iri.strip_prefix(namespace) == Some(local)) {
        _ if local.is_empty() => iri.into(),
        Some((prefix, _)) => format!("{prefix}:{local}").into(),
        None => local.into(),
    }
}

/// A CURIE under the given prefixes, or else the short name.
pub(crate) fn curie<'a>(iri: &'a str, prefixes: &Prefixes) -> Cow<'a, str> {
    let local = local_name(iri);
    let declared = prefixes.iter().find(|(prefix, namespace)| {
        !prefix.is_empty() && iri.strip_prefix(*namespace) == Some(local)
    });
    match declared {
        Some((prefix, _)) if !local.is_empty() && obo_curie(iri).is_none() => {
            format!("{prefix}:{local}").into()
        }
        _ => short_name(iri),
    }
}

/// The IRI that a CURIE stands for under the given prefixes or the well-known ones.
pub(crate) fn expand(curie: &str, prefixes: &Prefixes) -> Option<String> {
    let (prefix, local) = curie.split_once(':')?;
    let known =
        || WELL_KNOWN.iter().find(|(known, _)| *known == prefix).map(|(_, namespace)| *namespace);
    prefixes
        .get(prefix)
        .map(String::as_str)
        .or_else(known)
        .map(|namespace| [namespace, local].concat())
}

/// The IRI that an OBO id such as `GO:0000040` stands for.
pub(crate) fn expand_obo(curie: &str) -> Option<String> {
    let (space, id) = curie.split_once(':')?;
    let plain = |text: &str| {
        !text.is_empty() && text.chars().all(|next| next.is_alphanumeric() || "_.-".contains(next))
    };
    (plain(space) && plain(id)).then(|| format!("{}{space}_{id}", ns::OBO))
}

/// The namespaces that a user may mean by the beginning of an IRI, a prefix, or an OBO id space.
pub(crate) fn namespaces(name: &str, prefixes: &[&Prefixes]) -> Vec<String> {
    if is_absolute(name) {
        return vec![name.to_owned()];
    }
    let prefix = name.trim_end_matches(':');
    let declared = prefixes
        .iter()
        .copied()
        .chain([&Prefixes::new()])
        .filter_map(|prefixes| expand(&format!("{prefix}:"), prefixes))
        .collect::<Vec<_>>();
    declared.into_iter().chain([format!("{}{prefix}_", ns::OBO)]).collect()
}

/// Text as one segment of a path, or as a value in a query string.
pub(crate) fn encode(text: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'_').remove(b'-');
    utf8_percent_encode(text, RESERVED).to_string()
}

/// Whether the text is a whole IRI, as against a CURIE or a name.
pub(crate) fn is_absolute(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, rest)| {
        !scheme.contains(' ')
            && (rest.starts_with("//") || ["urn", "mailto", "tag", "file"].contains(&scheme))
    })
}

/// The IRI that a reference in OWL/XML stands for. The OWL API shortens an IRI by cutting the base
/// off its front, so `/Cat` under `http://example.org/zoo` is `http://example.org/zoo/Cat`. What it
/// never writes, such as `../Cat`, is resolved as RFC 3986 says.
pub(crate) fn resolve_in_owl_xml(reference: &str, base: &str) -> String {
    let scheme = reference.split_once(':').map(|(scheme, _)| scheme).filter(|scheme| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    });
    let is_by_rfc = ["#", "./", "../"].iter().any(|start| reference.starts_with(start));
    if scheme.is_some() {
        reference.to_owned()
    } else if is_by_rfc || base == ns::RELATIVE {
        oxiri::Iri::parse_unchecked(base).resolve_unchecked(reference).into_inner()
    } else {
        [base, reference].concat()
    }
}

/// Whether the name is a number or code, which tells a reader nothing without its label.
pub(crate) fn is_opaque(iri: &str) -> bool {
    let local = local_name(iri);
    let number = &local[local.trim_end_matches(|last: char| last.is_ascii_digit()).len()..];
    // A serial number, unlike a year or a size, is padded with zeros or is long.
    let is_serial = number.len() >= 5 || (number.len() >= 3 && number.starts_with('0'));
    let digits = local.bytes().filter(u8::is_ascii_digit).count();
    (is_serial || digits * 3 >= local.len().max(1)) && !local.contains(' ')
}

/// Whether the IRI belongs to RDF, RDFS, OWL or XML Schema.
pub(crate) fn is_reserved(iri: &str) -> bool {
    [ns::RDF, ns::RDFS, ns::OWL, ns::XSD].iter().any(|namespace| iri.starts_with(namespace))
}

/// A valid absolute IRI for `text`: stray characters are percent-encoded, and a relative one is
/// given a base.
pub(crate) fn mend(text: &str) -> Cow<'_, str> {
    if oxiri::Iri::parse(text).is_ok() {
        return text.into();
    }
    let mut mended = encode_where(text.trim(), |next| {
        next <= ' ' || next.is_control() || "<>\"{}|\\^`".contains(next)
    });
    if oxiri::IriRef::parse(mended.as_str()).is_err() {
        // The fault is subtler: a lone `%`, a bracket, a second `#`, a port that is no number.
        let (before, fragment) =
            text.trim().split_once('#').map_or((text.trim(), None), |(a, b)| (a, Some(b)));
        let odd =
            |next: char| !next.is_ascii_alphanumeric() && !"-._~:/?@!$&'()*+,;=".contains(next);
        mended = encode_where(before, odd);
        mended.extend(fragment.map(|fragment| format!("#{}", encode_where(fragment, odd))));
    }
    let resolved =
        oxiri::Iri::parse_unchecked(ns::RELATIVE).resolve(&mended).map(oxiri::Iri::into_inner);
    resolved
        .unwrap_or_else(|_| {
            format!("{}{}", ns::RELATIVE, encode_where(text, |c| !c.is_ascii_alphanumeric()))
        })
        .into()
}

/// The text with some of its characters percent-encoded.
pub(crate) fn encode_where(text: &str, stray: impl Fn(char) -> bool) -> String {
    let mut encoded = String::with_capacity(text.len());
    for next in text.chars() {
        if stray(next) {
            next.encode_utf8(&mut [0; 4])
                .bytes()
                .for_each(|byte| _ = write!(encoded, "%{byte:02X}"));
        } else {
            encoded.push(next);
        }
    }
    encoded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stray_characters_are_encoded() {
        assert_eq!(mend("http://e.org/a b"), "http://e.org/a%20b");
        assert_eq!(mend("http://e.org/100%#a#b"), "http://e.org/100%25#a%23b");
        assert_eq!(mend("#Cat"), "http://ontotrace.invalid/#Cat");
        assert!(oxiri::Iri::parse(mend("http://e.org:port/").as_ref()).is_ok());
    }

    #[test]
    fn an_id_space_is_part_of_the_namespace() {
        assert_eq!(split("http://e.org/ZOO_0001"), ("http://e.org/ZOO_", "0001"));
        assert_eq!(split("http://e.org/E22_Object"), ("http://e.org/", "E22_Object"));
    }
}
