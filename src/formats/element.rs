//! An XML document as a small tree.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{Source, TRUNCATED, too_deep, xml};
use crate::error::{Error, Problem, Result};
use crate::limits::Limits;

/// An XML element. Names have no prefix.
#[derive(Debug, Default)]
pub(crate) struct Element {
    pub(crate) name: String,
    pub(super) attributes: Vec<(String, String)>,
    pub(crate) children: Vec<Element>,
    pub(crate) text: String,
    pub(crate) line: usize,
}

impl Element {
    /// Reads a file.
    pub(crate) fn read(source: Source, limits: &Limits) -> Result<Self> {
        let (name, text) = source.decode(limits)?;
        xml::prepare(text, limits)
            .and_then(|text| Self::parse(&text, limits))
            .map_err(|error| error.in_file(&name))
    }

    /// Reads text whose entities are already expanded.
    pub(crate) fn parse(text: &str, limits: &Limits) -> Result<Self> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let mut open = vec![Self::default()];
        let (mut line, mut counted) = (1, 0);
        loop {
            let offset = (reader.buffer_position() as usize).min(text.len());
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..offset]).count();
            counted = offset;
            let fault = |error: quick_xml::Error| {
                Problem::at(line, format!("not well-formed XML: {error}"))
            };
            let mut add_text = |text: &str| {
                open.last_mut().into_iter().for_each(|element| element.text.push_str(text))
            };
            match reader.read_event().map_err(fault)? {
                Event::Text(text) => add_text(&text.unescape().map_err(fault)?),
                Event::CData(text) => add_text(&String::from_utf8_lossy(&text)),
                Event::Start(_) if open.len() > limits.nesting => {
                    return Err(too_deep(line, limits));
                }
                Event::Start(tag) => open.push(Self::start(&tag, line).map_err(fault)?),
                Event::End(_) => {
                    let closed = open.pop();
                    open.last_mut()
                        .into_iter()
                        .zip(closed)
                        .for_each(|(parent, closed)| parent.children.push(closed));
                }
                Event::Eof => break,
                _ => {}
            }
        }
        match &mut open[..] {
            [top] if top.children.len() == 1 => Ok(top.children.remove(0)),
            [top] if top.children.len() > 1 => {
                Err(Problem::at(top.children[1].line, "a second root element").into())
            }
            _ => Err(Problem::at(line, TRUNCATED).into()),
        }
    }

    fn start(tag: &BytesStart<'_>, line: usize) -> quick_xml::Result<Self> {
        let name = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute?;
            if attribute.key.as_namespace_binding().is_none() {
                attributes.push((
                    name(attribute.key.local_name().as_ref()),
                    attribute.unescape_value()?.into_owned(),
                ));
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
    pub(super) fn text_of(&self, name: &str) -> Option<&str> {
        Some(self.child(name)?.text.trim()).filter(|text| !text.is_empty())
    }

    /// What the children of this name hold.
    pub(super) fn grandchildren(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children
            .iter()
            .filter(move |child| child.name == name)
            .flat_map(|child| &child.children)
    }

    /// An attribute that must be there.
    pub(crate) fn required(&self, name: &str) -> Result<&str> {
        self.attribute(name)
            .ok_or_else(|| self.fault(format!("<{}> has no {name} attribute", self.name)))
    }

    pub(crate) fn fault(&self, cause: impl Into<String>) -> Error {
        Problem::at(self.line, cause).into()
    }
}
