//! Finds one edit that was made to many terms, so that a report can give it one line.
//!
//! Changes of one type are one edit if they differ only in the term that they are about. Where a
//! value was replaced, only the part that was replaced must agree: `old.org/Event` to
//! `new.org/Event` and `old.org/Agent` to `new.org/Agent` are one edit. Renames are one edit if
//! they take many terms from one namespace, or one way of naming, to another.

use foldhash::{HashMap, HashSet};

use crate::change::{Change, Effect, Parameter, Severity, Value, wording};
use crate::graph::iri;
use crate::prose;

/// An inferred change below this confidence needs a look, so it is never folded away.
const DOUBTFUL: f64 = 0.7;

/// One edit, and the items that have it. Most have just one.
pub(crate) struct Sweep<T> {
    /// The item that is shown in full.
    pub(crate) first: T,
    pub(crate) rest: Vec<T>,
}

impl<T> Sweep<T> {
    pub(crate) fn single(first: T) -> Self {
        Self { first, rest: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        1 + self.rest.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        [&self.first].into_iter().chain(&self.rest)
    }

    /// "1,972 × ", or nothing if there is only one.
    pub(crate) fn times(&self) -> String {
        if self.rest.is_empty() {
            String::new()
        } else {
            format!("{} × ", prose::number(self.len()))
        }
    }
}

impl Sweep<&Change> {
    /// The remarks that hold for the whole edit. Its first change is the most doubtful one.
    pub(super) fn remarks(&self) -> Vec<String> {
        if self.rest.is_empty() {
            return [super::remarks(self.first), super::background::in_brief(self.first)].concat();
        }
        let least = self.first.confidence.map(wording::strength);
        Vec::from_iter(least.map(|least| format!("inferred, each on at least {least}")))
    }
}

/// How much changes must have in common to be one edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    /// All but the term.
    Close,
    /// Only the predicate, whatever its values, or only the two namespaces of a rename.
    Loose,
    /// Only that a term of one namespace is deleted. A list of changes names each such term, but
    /// as violations they all have one remedy.
    Deletion,
}

impl Likeness {
    pub(super) const OF_CHANGES: &[Self] = &[Self::Loose, Self::Close];
    pub(super) const OF_VIOLATIONS: &[Self] = &[Self::Deletion, Self::Loose, Self::Close];

    /// The less that changes have in common, the more terms it takes to call them one edit.
    fn fewest_terms(self) -> usize {
        match self {
            Self::Close => 5,
            Self::Deletion => 10,
            Self::Loose => 25,
        }
    }

    /// The parts of a change that must agree. None if it is not folded by this likeness.
    fn parts(self, change: &Change) -> Option<Vec<&str>> {
        match (self, change.effect) {
            (Self::Deletion, Some(Effect::Removes)) => Some(vec![iri::split(&change.about).0]),
            (Self::Loose, Some(Effect::Renames)) => migration(change),
            (Self::Loose, None) if !change.arguments.of(Parameter::Value).is_empty() => {
                Some(shared_parts(change, Some(Parameter::Value)))
            }
            (Self::Close, None) => Some(shared_parts(change, None)),
            _ => None,
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Key<'a> {
    to: &'a str,
    severity: Severity,
    parts: Vec<&'a str>,
}

/// The edits that some changes make, in the order of each edit's first change.
pub(crate) fn fold(changes: &[Change]) -> Vec<Sweep<&Change>> {
    find(&Vec::from_iter(changes), Some, Likeness::OF_CHANGES)
}

/// Groups items by the edit that their changes make, in the order of each group's first item.
pub(super) fn find<'a, T: Copy>(
    items: &[T],
    change_of: impl Fn(T) -> Option<&'a Change>,
    likenesses: &[Likeness],
) -> Vec<Sweep<T>> {
    // For each item that is in a group, the index of the group's first.
    let mut leaders: Vec<Option<usize>> = vec![None; items.len()];
    for &likeness in likenesses {
        let mut groups: HashMap<Key<'_>, Vec<(usize, &str)>> = HashMap::default();
        for (index, &item) in
            items.iter().enumerate().filter(|(index, _)| leaders[*index].is_none())
        {
            let Some(change) = change_of(item) else { continue };
            let is_doubtful = change.confidence.is_some_and(|confidence| confidence < DOUBTFUL);
            if is_doubtful || change.reference.is_some() {
                continue;
            }
            let Some(parts) = likeness.parts(change) else { continue };
            let key = Key { to: &change.to, severity: change.severity, parts };
            groups.entry(key).or_default().push((index, &change.about));
        }
        for members in groups.values().filter(|members| members.len() >= likeness.fewest_terms()) {
            let terms: HashSet<&str> = members.iter().map(|&(_, term)| term).collect();
            if terms.len() >= likeness.fewest_terms() {
                members.iter().for_each(|&(index, _)| leaders[index] = Some(members[0].0));
            }
        }
    }
    let mut sweeps: Vec<Sweep<T>> = Vec::new();
    let mut sweep_of_leader: HashMap<usize, usize> = HashMap::default();
    for (&item, leader) in items.iter().zip(leaders) {
        let position = leader.map(|leader| *sweep_of_leader.entry(leader).or_insert(sweeps.len()));
        match position.and_then(|position| sweeps.get_mut(position)) {
            Some(sweep) => sweep.rest.push(item),
            None => sweeps.push(Sweep::single(item)),
        }
    }
    sweeps
}

/// The two namespaces of a rename that changes the namespace, or turns a name into a number.
fn migration(change: &Change) -> Option<Vec<&str>> {
    let (old, new) = (change.sources.first()?, change.targets.first()?);
    let (from, to) = (iri::split(old).0, iri::split(new).0);
    let is_migration = from != to || iri::is_opaque(old) != iri::is_opaque(new);
    // The verb keeps inversions apart from renames, and lets classes and properties go together.
    let verb = change.type_name.split('_').next()?;
    is_migration.then(|| vec![verb, from, to])
}

/// The type and the arguments, without the term itself and without what a replacement kept.
fn shared_parts(change: &Change, ignored: Option<Parameter>) -> Vec<&str> {
    let mut parts = vec![change.type_name.as_str()];
    let replacement = change.arguments.replacement();
    parts.extend(replacement.into_iter().flat_map(|(old, new)| replaced_parts(old, new)));
    let is_the_term = |value: &Value| value.iri() == Some(&change.about);
    let subject = change.arguments.iter().find(|argument| argument.values.iter().all(is_the_term));
    for argument in change.arguments.iter().filter(|&argument| Some(argument) != subject) {
        let is = |parameter: Parameter| argument.name == parameter.name();
        let is_a_side = replacement.is_some() && (is(Parameter::Old) || is(Parameter::New));
        if !is_a_side && !ignored.is_some_and(is) {
            parts.push(&argument.name);
            parts.extend(argument.values.iter().map(Value::encoded));
        }
    }
    parts
}

/// Two values without the words that both begin and end with. Terms and numbers count whole.
fn replaced_parts<'a>(old: &'a Value, new: &'a Value) -> [&'a str; 2] {
    let whole @ [old_text, new_text] = [old.encoded(), new.encoded()];
    let is_prose = |value: &Value| {
        value.literal().is_some_and(|literal| literal.text.contains(char::is_alphabetic))
    };
    let ends_word: fn(char) -> bool = if is_prose(old) && is_prose(new) {
        |next| !next.is_alphanumeric()
    } else if old.expression().is_some() {
        |next| " ()".contains(next)
    } else {
        return whole;
    };
    let pairs = old_text.split_inclusive(ends_word).zip(new_text.split_inclusive(ends_word));
    let start = shared_length(pairs);
    let [old_text, new_text] = [&old_text[start..], &new_text[start..]];
    let backwards = |text: &'a str| text.split_inclusive(ends_word).rev();
    let end = shared_length(backwards(old_text).zip(backwards(new_text)));
    [old_text, new_text].map(|text| &text[..text.len() - end])
}

fn shared_length<'a>(words: impl Iterator<Item = (&'a str, &'a str)>) -> usize {
    words.take_while(|(old, new)| old == new).map(|(word, _)| word.len()).sum()
}
