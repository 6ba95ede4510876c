//! Compares names and labels word by word.

/// Words that naming conventions add and drop.
const FILLERS: [&str; 9] = ["has", "have", "had", "is", "are", "was", "a", "an", "the"];

/// Two names that differ in such a pair are siblings, however much else they share.
const OPPOSITES: [(&str, &str); 22] = [
    ("min", "max"),
    ("minimum", "maximum"),
    ("start", "end"),
    ("begin", "end"),
    ("from", "to"),
    ("first", "last"),
    ("before", "after"),
    ("left", "right"),
    ("upper", "lower"),
    ("high", "low"),
    ("input", "output"),
    ("source", "target"),
    ("positive", "negative"),
    ("male", "female"),
    ("birth", "death"),
    ("parent", "child"),
    ("sub", "super"),
    ("previous", "next"),
    ("internal", "external"),
    ("import", "export"),
    ("latitude", "longitude"),
    ("width", "height"),
];

/// Only so many words of a name are compared.
const MAX_WORDS: usize = 16;

/// A name or a label as its words, in lower case.
pub(super) type Words = Vec<String>;

/// The words that a rename drops from a name, and those that it adds.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct NameChange {
    dropped: Words,
    added: Words,
}

/// Splits a leading code from a name: `P14i_performed` has the code `P14i`.
pub(super) fn split_code(name: &str) -> (Option<&str>, &str) {
    let is_code = |code: &str| {
        code.len() <= 8 && code.starts_with(char::is_alphabetic) && code.contains(char::is_numeric)
    };
    match name.split_once(['_', '.', ' ']) {
        Some((code, rest)) if is_code(code) && rest.starts_with(char::is_alphabetic) => {
            (Some(code), rest)
        }
        _ => (None, name),
    }
}

/// The words of a name or a text. `unitSymbolHTML2` has the words unit, symbol, html and 2.
pub(super) fn words(text: &str) -> Words {
    let mut words = Vec::new();
    for run in text.split(|next: char| !next.is_alphanumeric()).filter(|run| !run.is_empty()) {
        let chars: Vec<(usize, char)> = run.char_indices().collect();
        let mut start = 0;
        for (index, &(offset, this)) in chars.iter().enumerate().skip(1) {
            let (before, after) = (chars[index - 1].1, chars.get(index + 1).map(|next| next.1));
            let is_capital = this.is_uppercase()
                && (before.is_lowercase() || after.is_some_and(char::is_lowercase));
            if is_capital || this.is_numeric() != before.is_numeric() {
                words.push(run[start..offset].to_lowercase());
                start = offset;
            }
        }
        words.push(run[start..].to_lowercase());
    }
    words
}

/// A word without the commonest English endings.
pub(super) fn stem(word: &str) -> &str {
    let endings = ["ing", "ly", "ed", "es", "s", "e"];
    let stripped = endings.iter().find_map(|ending| word.strip_suffix(ending));
    stripped.filter(|stem| stem.len() >= 3).unwrap_or(word)
}

/// How alike two names are, from 0 to 1. Only names with the same letters reach 1.
pub(super) fn likeness(a: &[String], b: &[String]) -> f64 {
    fn telling(words: &[String]) -> Vec<&str> {
        let words = words.iter().map(String::as_str);
        words.filter(|word| !FILLERS.contains(word)).take(MAX_WORDS).collect()
    }
    if a.concat() == b.concat() {
        return 1.0;
    }
    let (a, b) = (telling(a), telling(b));
    let best_match = |word: &str, others: &[&str]| {
        others.iter().map(|other| word_likeness(word, other)).fold(0.0, f64::max)
    };
    let matched = |words: &[&str], others: &[&str]| -> f64 {
        words.iter().map(|word| best_match(word, others)).sum()
    };
    0.95 * (matched(&a, &b) + matched(&b, &a)) / (a.len() + b.len()).max(1) as f64
}

fn word_likeness(a: &str, b: &str) -> f64 {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let is_typo = || short.len() >= 5 && long.len() <= 32 && strsim::osa_distance(a, b) == 1;
    if a == b {
        1.0
    } else if short.len() < 3 || a.contains(char::is_numeric) || b.contains(char::is_numeric) {
        0.0
    } else if stem(a) == stem(b) {
        0.9
    } else if long.starts_with(short) {
        0.7
    } else if is_typo() {
        0.85
    } else {
        0.0
    }
}

/// Whether the names are of two different things, however alike they look: `minHeat` and `maxHeat`,
/// `line1` and `line2`, or `hasPart` and `partOf`.
pub(super) fn are_opposed(a: &[String], b: &[String]) -> bool {
    let has = |words: &[String], word: &str| words.iter().any(|own| stem(own) == stem(word));
    let differ_by =
        |in_a: &str, in_b: &str| has(a, in_a) && !has(b, in_a) && has(b, in_b) && !has(a, in_b);
    let has_own_number = |words: &[String], others: &[String]| {
        words.iter().any(|word| word.starts_with(char::is_numeric) && !others.contains(word))
    };
    is_passive_of(a, b)
        || is_passive_of(b, a)
        || (has_own_number(a, b) && has_own_number(b, a))
        || OPPOSITES.iter().any(|(x, y)| differ_by(x, y) || differ_by(y, x))
}

/// True of `partOf` and `hasPart`, and of `ownedBy` and `owns`.
fn is_passive_of(passive: &[String], active: &[String]) -> bool {
    let [.., head, last] = passive else { return false };
    (last == "of" || last == "by")
        && !active.contains(last)
        && active.last().is_some_and(|other| stem(other) == stem(head))
}

impl NameChange {
    /// None if the names have the same words, or none in common.
    pub(super) fn between(old: &[String], new: &[String]) -> Option<Self> {
        let only_in = |words: &[String], others: &[String]| -> Words {
            words.iter().filter(|word| !others.contains(word)).cloned().collect()
        };
        let (dropped, added) = (only_in(old, new), only_in(new, old));
        let keeps_a_word = dropped.len() < old.len();
        (keeps_a_word && dropped.len() + added.len() > 0).then_some(Self { dropped, added })
    }
}
