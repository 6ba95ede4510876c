//! What all XML syntaxes share: the prolog, entities, truncation, and a small tree.

use std::ops::Range;

use foldhash::HashMap;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{TRUNCATED, too_deep};
use crate::error::{Error, Problem, Result};
use crate::limits::Limits;

/// Where things are before the root element.
#[derive(Default)]
struct Prolog<'a> {
    /// The name and value of each entity; no value if it is external.
    entities: Vec<(&'a str, Option<&'a str>)>,
    root: Range<usize>,
}

fn prolog(text: &str) -> Result<Prolog<'_>> {
    let truncated = || Error::from(Problem::at_offset(text.as_bytes(), text.len(), TRUNCATED));
    let mut prolog = Prolog::default();
    let mut offset = 0;
    loop {
        offset += text[offset..].find('<').ok_or_else(truncated)?;
        let rest = &text[offset..];
        let length = if rest.starts_with("<!--") {
            rest.find("-->")
        } else if rest.starts_with("<!DOCTYPE") {
            markup_end(rest, b"[>")
        } else {
            markup_end(rest, b">")
        };
        let markup = &rest[..length.ok_or_else(truncated)?];
        if let Some(entity) = markup.strip_prefix("<!ENTITY") {
            let (name, value) = entity.trim().split_once(char::is_whitespace).unwrap_or_default();
            let value = value.trim().strip_prefix(['"', '\'']).and_then(|value| value.strip_suffix(['"', '\'']));
            prolog.entities.push((name, value));
        } else if !markup.starts_with("<!") && !markup.starts_with("<?") {
            return Ok(Prolog { root: offset..offset + markup.len(), ..prolog });
        }
        offset += markup.len();
    }
}

/// The first of `ends` that is not in quotes.
fn markup_end(text: &str, ends: &[u8]) -> Option<usize> {
    let mut quote = None;
    text.bytes().position(|byte| {
        match quote {
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && ends.contains(&byte)
    })
}

/// The start tag of the root element, without its `>`.
pub(super) fn root_tag(text: &str) -> Result<&str> {
    Ok(&text[prolog(text)?.root])
}

pub(super) fn tag_name(tag: &str) -> &str {
    tag[1..].split(|next: char| next.is_whitespace() || next == '/').next().unwrap_or_default()
}

/// The document with its entities expanded and its prolog blanked, on the same lines. Nothing outside it is read.
pub(crate) fn prepare(mut text: String, limits: &Limits) -> Result<String> {
    let Prolog { entities, root } = prolog(&text)?;
    let tag = &text[root.clone()];
    let closing = format!("</{}", tag_name(tag));
    if !tag.ends_with('/') && memchr::memmem::rfind(text.as_bytes(), closing.as_bytes()).is_none() {
        return Err(Problem::at_offset(text.as_bytes(), text.len(), format!("{TRUNCATED}: no {closing}>")).into());
    }
    let blank: String = text[..root.start].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
    if entities.is_empty() {
        text.replace_range(..root.start, &blank);
        return Ok(text);
    }
    let declared = entities.into_iter().rev().collect();
    let mut expansion = Expansion { declared, out: blank, left: limits.entity_bytes, limits };
    expansion.expand(&text[root.start..], 0)?;
    Ok(expansion.out)
}

struct Expansion<'a> {
    declared: HashMap<&'a str, Option<&'a str>>,
    out: String,
    left: u64,
    limits: &'a Limits,
}

impl Expansion<'_> {
    fn expand(&mut self, mut rest: &str, depth: usize) -> Result<()> {
        while let Some(at) = memchr::memchr2(b'&', b'<', rest.as_bytes()) {
            self.copy(&rest[..at], depth);
            rest = &rest[at..];
            let name = rest
                .strip_prefix('&')
                .and_then(|after| after.bytes().take(256).position(|byte| byte == b';').map(|end| &after[..end]));
            let taken = match name.and_then(|name| Some((name, *self.declared.get(name)?))) {
                Some((name, value)) => {
                    self.insert(name, value, depth)?;
                    name.len() + 2
                }
                None => {
                    let verbatim =
                        [("<![CDATA[", "]]>"), ("<!--", "-->")].into_iter().find(|pair| rest.starts_with(pair.0));
                    let length = verbatim.map_or(1, |(_, end)| rest.find(end).unwrap_or(rest.len()));
                    self.out.push_str(&rest[..length]);
                    length
                }
            };
            rest = &rest[taken..];
        }
        self.copy(rest, depth);
        Ok(())
    }

    fn insert(&mut self, name: &str, value: Option<&str>, depth: usize) -> Result<()> {
        let Some(value) = value else {
            let cause = format!("&{name}; is an external entity, and those are never loaded; put its text in the file");
            return Err(Problem::at_offset(self.out.as_bytes(), self.out.len(), cause).into());
        };
        // Even an empty entity costs something, or a tower of them would take for ever.
        match self.left.checked_sub(value.len() as u64 + 32).filter(|_| depth < 16) {
            Some(left) => self.left = left,
            None => {
                let limit = self.limits.entity_bytes;
                return Err(Error::limit(format!("entity expansion is past the limit (--max-entity-bytes {limit})")));
            }
        }
        self.expand(value, depth + 1)
    }

    /// A quote in an entity's value must not end the attribute that it is used in.
    fn copy(&mut self, text: &str, depth: usize) {
        if depth > 0 && text.contains(['"', '\'']) {
            self.out.push_str(&text.replace('"', "&quot;").replace('\'', "&apos;"));
        } else {
            self.out.push_str(text);
        }
    }
}

/// An XML element. Names have no prefix.
#[derive(Debug, Default)]
pub(crate) struct Element {
    pub(crate) name: String,
    pub(crate) attributes: Vec<(String, String)>,
    pub(crate) children: Vec<Element>,
    pub(crate) text: String,
    pub(crate) line: usize,
}

impl Element {
    /// Reads prepared text.
    pub(crate) fn parse(text: &str, limits: &Limits) -> Result<Self> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let mut open = vec![Self::default()];
        let (mut line, mut counted) = (1, 0);
        loop {
            let offset = (reader.buffer_position() as usize).min(text.len());
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..offset]).count();
            counted = offset;
            let fault = |error: quick_xml::Error| Problem::at(line, format!("not well-formed XML: {error}"));
            let mut add_text = |text: &str| open.last_mut().into_iter().for_each(|element| element.text.push_str(text));
            match reader.read_event().map_err(fault)? {
                Event::Text(text) => add_text(&text.unescape().map_err(fault)?),
                Event::CData(text) => add_text(&String::from_utf8_lossy(&text)),
                Event::Start(_) if open.len() > limits.nesting => return Err(too_deep(line, limits)),
                Event::Start(tag) => open.push(Self::start(&tag, line).map_err(fault)?),
                Event::End(_) => {
                    let closed = open.pop();
                    open.last_mut().into_iter().zip(closed).for_each(|(parent, closed)| parent.children.push(closed));
                }
                Event::Eof => break,
                _ => {}
            }
        }
        match &mut open[..] {
            [top] if top.children.len() == 1 => Ok(top.children.remove(0)),
            [top] if top.children.len() > 1 => Err(Problem::at(top.children[1].line, "a second root element").into()),
            _ => Err(Problem::at(line, TRUNCATED).into()),
        }
    }

    fn start(tag: &BytesStart<'_>, line: usize) -> quick_xml::Result<Self> {
        let name = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute?;
            if attribute.key.as_namespace_binding().is_none() {
                attributes.push((name(attribute.key.local_name().as_ref()), attribute.unescape_value()?.into_owned()));
            }
        }
        Ok(Self { name: name(tag.local_name().as_ref()), attributes, line, ..Self::default() })
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The text of a child, if it has any.
    pub(crate) fn text_of(&self, name: &str) -> Option<&str> {
        Some(self.child(name)?.text.trim()).filter(|text| !text.is_empty())
    }

    /// What the children of this name hold.
    pub(crate) fn grandchildren(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name).flat_map(|child| &child.children)
    }

    /// An attribute that must be there.
    pub(crate) fn required(&self, name: &str) -> Result<&str> {
        self.attribute(name).ok_or_else(|| self.fault(format!("<{}> has no {name} attribute", self.name)))
    }

    pub(crate) fn fault(&self, cause: impl Into<String>) -> Error {
        Problem::at(self.line, cause).into()
    }
}
