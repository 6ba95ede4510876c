//! The value of an `rdf:parseType="Literal"` element, in exclusive canonical XML.
//!
//! The RDF/XML parser puts every namespace of the file on such a value. In canonical form it has
//! only those that it uses, so a namespace that is added to the file does not change it.

use std::collections::BTreeMap;

use quick_xml::NsReader;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{QName, ResolveResult};

/// Namespaces by the attribute that declares them, such as `xmlns:dc`.
type Declarations = BTreeMap<String, String>;

/// Each element looks through those around it, so this bounds the work.
const MAX_DEPTH: usize = 256;

/// None if the markup is not well formed, or is nested deeper than [`MAX_DEPTH`].
pub(super) fn canonical(markup: &str) -> Option<String> {
    let mut reader = NsReader::from_str(markup);
    reader.config_mut().expand_empty_elements = true;
    let mut out = String::new();
    // What has been declared in the output, by each element that is open.
    let mut open: Vec<Declarations> = Vec::new();
    loop {
        match reader.read_event().ok()? {
            Event::Start(_) if open.len() >= MAX_DEPTH => return None,
            Event::Start(tag) => open.push(write_start(&tag, &reader, &open, &mut out)?),
            Event::End(tag) => {
                open.pop();
                out.extend(["</", str::from_utf8(tag.name().into_inner()).ok()?, ">"]);
            }
            Event::Text(text) => out.push_str(&escape_text(&text.unescape().ok()?)),
            Event::CData(text) => out.push_str(&escape_text(str::from_utf8(&text).ok()?)),
            Event::Eof => return open.is_empty().then_some(out),
            _ => {}
        }
    }
}

/// Writes a start tag: the namespaces that it is the first to use, and then its attributes, both
/// sorted. Gives the namespaces that it declared.
fn write_start(
    tag: &BytesStart<'_>,
    reader: &NsReader<&[u8]>,
    open: &[Declarations],
    out: &mut String,
) -> Option<Declarations> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let namespace_of = |resolved: ResolveResult<'_>| match resolved {
        ResolveResult::Bound(namespace) => text(namespace.into_inner()),
        _ => String::new(),
    };
    let declaration_of = |name: QName<'_>| match name.prefix() {
        Some(prefix) => format!("xmlns:{}", text(prefix.into_inner())),
        None => "xmlns".to_owned(),
    };
    let own_namespace = namespace_of(reader.resolve_element(tag.name()).0);
    let mut used = Declarations::from([(declaration_of(tag.name()), own_namespace)]);
    let mut attributes = BTreeMap::new();
    // The parser repeats a declaration that the element itself makes, so repeats are let through.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.ok()?;
        if attribute.key.as_namespace_binding().is_some() {
            continue;
        }
        let (resolved, local_name) = reader.resolve_attribute(attribute.key);
        let namespace = namespace_of(resolved);
        if attribute.key.prefix().is_some() {
            used.insert(declaration_of(attribute.key), namespace.clone());
        }
        let written = (text(attribute.key.into_inner()), attribute.unescape_value().ok()?);
        attributes.insert((namespace, text(local_name.into_inner())), written);
    }
    used.retain(|declaration, namespace| {
        let inherited = open.iter().rev().find_map(|declared| declared.get(declaration));
        declaration != "xmlns:xml" && inherited.map_or("", String::as_str) != namespace
    });

    out.extend(["<", &text(tag.name().into_inner())]);
    let declared = used.iter().map(|(name, namespace)| (name, namespace.as_str()));
    for (name, value) in declared.chain(attributes.values().map(|(name, value)| (name, &**value))) {
        out.extend([" ", name, "=\"", &escape_attribute(value), "\""]);
    }
    out.push('>');
    Some(used)
}

fn escape_text(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('\r', "&#xD;")
}

fn escape_attribute(value: &str) -> String {
    let escaped = value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    escaped.replace('\t', "&#x9;").replace('\n', "&#xA;").replace('\r', "&#xD;")
}
