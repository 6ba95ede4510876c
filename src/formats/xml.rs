//! What all XML syntaxes need before they are parsed: the prolog, entities and truncation.

use std::ops::Range;

use foldhash::HashMap;

use super::TRUNCATED;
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
            let value = value
                .trim()
                .strip_prefix(['"', '\''])
                .and_then(|value| value.strip_suffix(['"', '\'']));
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

/// Expands the entities of a document and blanks its prolog, keeping every line at its number.
/// External entities are never read.
pub(crate) fn prepare(mut text: String, limits: &Limits) -> Result<String> {
    let Prolog { entities, root } = prolog(&text)?;
    let tag = &text[root.clone()];
    let closing = format!("</{}", tag_name(tag));
    if !tag.ends_with('/') && memchr::memmem::rfind(text.as_bytes(), closing.as_bytes()).is_none() {
        return Err(Problem::at_offset(
            text.as_bytes(),
            text.len(),
            format!("{TRUNCATED}: no {closing}>"),
        )
        .into());
    }
    let blank: String =
        text[..root.start].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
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
            let name = rest.strip_prefix('&').and_then(|after| {
                after.bytes().take(256).position(|byte| byte == b';').map(|end| &after[..end])
            });
            let taken = match name.and_then(|name| Some((name, *self.declared.get(name)?))) {
                Some((name, value)) => {
                    self.insert(name, value, depth)?;
                    name.len() + 2
                }
                None => {
                    let verbatim = [("<![CDATA[", "]]>"), ("<!--", "-->")]
                        .into_iter()
                        .find(|pair| rest.starts_with(pair.0));
                    let length =
                        verbatim.map_or(1, |(_, end)| rest.find(end).unwrap_or(rest.len()));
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
            let cause = format!(
                "&{name}; is an external entity, and those are never loaded; put its text in the file"
            );
            return Err(Problem::at_offset(self.out.as_bytes(), self.out.len(), cause).into());
        };
        // An empty entity counts against the limit too. Otherwise entities nested in one another
        // could take unbounded time while adding no bytes.
        match self.left.checked_sub(value.len() as u64 + 32).filter(|_| depth < 16) {
            Some(left) => self.left = left,
            None => {
                let limit = self.limits.entity_bytes;
                return Err(Error::limit(format!(
                    "entity expansion is past the limit (--max-entity-bytes {limit})"
                )));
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
