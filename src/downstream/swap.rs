//! Turns triples round for a property that was replaced by its inverse.
//!
//! Only tokens are edited, so lines and comments stay. With `:q` as the inverse of `:p`,
//! `:a a :T ; :p :x , :y ; :r :z .` becomes `:a a :T . :x :q :a . :y :q :a . :a :r :z .`

use std::collections::BTreeMap;

use super::edits::Edits;
use super::scan::tokens::{self, Kind, Token};
use crate::formats::Notation;

/// The text of the new property, by the start of each place that has an inverted one.
pub(super) type Inverses = BTreeMap<usize, String>;

/// Turns round what it can, and takes those places out of `inverses`.
pub(super) fn turn_round(
    text: &str,
    notation: Notation,
    inverses: &mut Inverses,
    edits: &mut Edits,
) {
    if inverses.is_empty() {
        return;
    }
    let mut swapper = Swapper { text, inverses, edits };
    match notation {
        Notation::Turtle | Notation::Sparql => swapper.triples(&tokens::statements(text, notation)),
        Notation::Functional => swapper.assertions(&tokens::statements(text, notation)),
        _ => {}
    }
}

struct Swapper<'a> {
    text: &'a str,
    inverses: &'a mut Inverses,
    edits: &'a mut Edits,
}

/// Cuts tokens at each of some signs that is in no brackets. A part ends with its sign.
fn cut<'a>(tokens: &'a [Token], signs: &'a [char]) -> impl Iterator<Item = &'a [Token]> {
    let mut depth = 0usize;
    tokens.split_inclusive(move |token| {
        match token.kind {
            Kind::Sign('(' | '[') => depth += 1,
            Kind::Sign(')' | ']') => depth = depth.saturating_sub(1),
            Kind::Sign(sign) => return depth == 0 && signs.contains(&sign),
            _ => {}
        }
        false
    })
}

impl Swapper<'_> {
    fn written(&self, token: &Token) -> &str {
        &self.text[token.range.clone()]
    }

    /// A token as it will be, since its term may be replaced too.
    fn edited(&self, token: &Token) -> String {
        self.edits.text_of(self.text, &token.range).to_owned()
    }

    /// Whether a token is a whole node that can be a subject.
    fn is_node(&self, token: &Token) -> bool {
        let word = self.written(token);
        let is_variable = word.len() > 1 && word.starts_with(['?', '$']);
        token.kind == Kind::Iri || (token.kind == Kind::Word && (is_variable || word.contains(':')))
    }

    fn triples(&mut self, tokens: &[Token]) {
        // The rows of SPARQL's `VALUES` only look like triples.
        let mut is_data = false;
        for statement in cut(tokens, &['.', '{', '}']) {
            if let Some((subject, pairs)) = statement.split_first()
                && !is_data
                && self.is_node(subject)
            {
                self.statement(subject, pairs);
            }
            is_data =
                statement.iter().any(|token| self.written(token).eq_ignore_ascii_case("values"));
        }
    }

    fn statement(&mut self, subject: &Token, pairs: &[Token]) {
        let subject_text = self.edited(subject);
        // The semicolon before the pair, and whether the pair before that was turned round.
        let (mut semicolon, mut follows_a_turn): (Option<&Token>, bool) = (None, false);
        for pair in cut(pairs, &[';']) {
            let Some(verb) = pair.first() else { continue };
            if matches!(verb.kind, Kind::Sign(';' | '.' | '{' | '}')) {
                semicolon = pair.last();
                continue;
            }
            let objects = self.objects(&pair[1..]);
            let inverse = objects.as_ref().and_then(|_| self.inverses.remove(&verb.range.start));
            if let Some(semicolon) = semicolon.filter(|_| inverse.is_some() || follows_a_turn) {
                self.end_statement(semicolon);
            }
            match objects.zip(inverse.as_ref()) {
                Some((objects, inverse)) => {
                    let first = self.edited(&objects[0]);
                    if semicolon.is_some() {
                        self.put(verb, &format!("{first} {inverse}"));
                    } else {
                        self.put(subject, &first);
                        self.put(verb, inverse);
                    }
                    self.put(&objects[0], &subject_text);
                    for more in objects[1..].chunks_exact(2) {
                        self.end_statement(&more[0]);
                        let object = self.edited(&more[1]);
                        self.put(&more[1], &format!("{object} {inverse} {subject_text}"));
                    }
                }
                None if follows_a_turn => {
                    self.put(verb, &format!("{subject_text} {}", self.edited(verb)));
                }
                None => {}
            }
            (semicolon, follows_a_turn) = (pair.last(), inverse.is_some());
        }
    }

    /// The nodes and commas after a verb, if they are all its objects.
    fn objects<'t>(&self, after_verb: &'t [Token]) -> Option<&'t [Token]> {
        let mut length = 0;
        loop {
            after_verb.get(length).filter(|token| self.is_node(token))?;
            length += 1;
            match after_verb.get(length).map(|token| token.kind) {
                Some(Kind::Sign(',')) => length += 1,
                // A word or an IRI here is a keyword of SPARQL, or the graph of a quad.
                None | Some(Kind::Sign(';' | '.' | '{' | '}') | Kind::Word | Kind::Iri) => {
                    return Some(&after_verb[..length]);
                }
                _ => return None,
            }
        }
    }

    fn put(&mut self, token: &Token, new: &str) {
        // N-Triples needs no space between two IRIs, but two names do.
        let joins = |next: char| !next.is_whitespace() && !"{}(),;./|*+".contains(next);
        let space = if self.text[token.range.end..].starts_with(joins) { " " } else { "" };
        self.edits.put(token.range.clone(), format!("{new}{space}"));
    }

    /// Puts a full stop for a sign. Without spaces around it, it could be read as part of a name.
    fn end_statement(&mut self, sign: &Token) {
        let is_spaced = self.text[..sign.range.start].ends_with(char::is_whitespace);
        self.put(sign, if is_spaced { "." } else { " ." });
    }

    /// `ObjectPropertyAssertion(:p :a :b)` of the functional syntax.
    fn assertions(&mut self, tokens: &[Token]) {
        for window in tokens.windows(6) {
            let [keyword, _, property, subject, object, closing] = window else { continue };
            if self.written(keyword) == "ObjectPropertyAssertion"
                && closing.kind == Kind::Sign(')')
                && let Some(inverse) = self.inverses.remove(&property.range.start)
            {
                let (new_subject, new_object) = (self.edited(object), self.edited(subject));
                self.put(property, &inverse);
                self.put(subject, &new_subject);
                self.put(object, &new_object);
            }
        }
    }
}
