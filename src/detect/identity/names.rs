//! Compares names and labels word by word.

use std::borrow::Cow;

/// Words that naming conventions add and drop.
const FILLERS: [&str; 9] = ["has", "have", "had", "is", "are", "was", "a", "an", "the"];

/// Two names that differ in such a pair are siblings, however much else they share.
const OPPOSITES: [(&str, &str); 24] = [
    ("plus", "minus"),
    ("less", "greater"),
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

/// British spellings inside a word, each with the American one.
const BRITISH: [(&str, &str); 5] =
    [("isation", "ization"), ("ising", "izing"), ("ise", "ize"), ("yse", "yze"), ("our", "or")];

/// Words that give the order of a name's other words a meaning, as in `inchToMetre`.
const CONNECTIVES: [&str; 9] = ["to", "from", "of", "by", "per", "in", "on", "for", "than"];

/// What a note says before a name that its term had.
const FORMERLY: [&str; 9] = [
    "renamed from",
    "formerly known as",
    "formerly called",
    "formerly named",
    "previously known as",
    "previously called",
    "previously named",
    "formerly",
    "(was",
];

/// Only so many words of a name are compared.
const MAX_WORDS: usize = 16;

/// A name or a label as its words, in lower case.
pub(super) type Words = Vec<String>;

/// The words that a rename drops from a name, and those that it adds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct NameChange {
    dropped: Words,
    added: Words,
    /// Whether the last word, which says what sort of thing is named, stays last.
    pub(super) keeps_head: bool,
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

/// The name that a note says its term had, as in "Renamed from ex:hasSource" or "Renamed (was 'has
/// source')". One of several words must be in quotes, or end the sentence.
pub(super) fn former_name(note: &str) -> Option<Words> {
    let lower = note.to_ascii_lowercase();
    let after = FORMERLY.iter().find_map(|cue| Some(lower.find(cue)? + cue.len()))?;
    let rest = note[after..].strip_prefix([' ', ':'])?.trim_start();
    let name = match rest.strip_prefix(['\'', '"', '`', '‘', '“']) {
        Some(quoted) => quoted.split(['\'', '"', '`', '’', '”']).next()?,
        None => rest.split([',', ';', '(', ')']).next()?.split(". ").next()?,
    };
    let first = name.split_whitespace().next()?;
    let is_one_name = first.contains([':', '_']) || first.chars().skip(1).any(char::is_uppercase);
    let name = if is_one_name { first.rsplit([':', '#', '/']).next()? } else { name };
    Some(words(name)).filter(|words| !words.is_empty())
}

/// A label such as `boat:colour` is the term's CURIE, whose prefix is no part of its name.
pub(super) fn without_prefix(label: &str) -> &str {
    let is_name = |text: &str| {
        text.starts_with(char::is_alphabetic)
            && text.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    match label.split_once(':') {
        Some((prefix, name)) if is_name(prefix) && is_name(name) => name,
        _ => label,
    }
}

/// The letters, digits and signs of a text, in lower case. It is a cheap stand-in for [`words`].
pub(super) fn letters(text: &str) -> impl Iterator<Item = char> {
    let before = [' '].into_iter().chain(text.chars());
    let after = text.chars().skip(1).chain([' ']);
    let counts = |&((before, this), after): &((char, char), char)| {
        this.is_alphanumeric()
            || sign(before, this, after).is_some()
            || (before.is_numeric() && after.is_numeric())
    };
    before
        .zip(text.chars())
        .zip(after)
        .filter(counts)
        .flat_map(|((_, this), _)| this.to_lowercase())
}

/// The words of a name or a text. `unitSymbolHTML2` has the words unit, symbol, html and 2. A sign
/// is a word too, so `GMT+3` has the words gmt, plus and 3.
pub(super) fn words(text: &str) -> Words {
    let chars: Vec<char> = text.chars().collect();
    let (mut words, mut word) = (Words::new(), String::new());
    for (index, &this) in chars.iter().enumerate() {
        let before = index.checked_sub(1).map_or(' ', |before| chars[before]);
        let after = chars.get(index + 1).copied().unwrap_or(' ');
        let is_capital = this.is_uppercase() && (before.is_lowercase() || after.is_lowercase());
        let ends_word =
            !this.is_alphanumeric() || is_capital || this.is_numeric() != before.is_numeric();
        if ends_word && !word.is_empty() {
            words.push(std::mem::take(&mut word));
        }
        if this.is_alphanumeric() {
            word.extend(this.to_lowercase());
        } else {
            words.extend(sign(before, this, after).map(str::to_owned));
        }
    }
    words.extend((!word.is_empty()).then_some(word));
    words
}

/// A hyphen is a sign in `-3` and in `CD4-`, but between two words it only joins them.
fn sign(before: char, this: char, after: char) -> Option<&'static str> {
    let is_at_edge = (before.is_whitespace() && after.is_numeric())
        || (before.is_alphanumeric() && (after.is_whitespace() || after == ')'));
    match this {
        '+' => Some("plus"),
        '−' => Some("minus"),
        '-' if is_at_edge => Some("minus"),
        '<' | '≤' => Some("less"),
        '>' | '≥' => Some("greater"),
        _ => None,
    }
}

/// A word without the commonest English endings.
pub(super) fn stem(word: &str) -> &str {
    let endings = ["ing", "ly", "ed", "es", "s", "e"];
    let stems = endings.iter().filter_map(|ending| word.strip_suffix(ending));
    // The last letter of "class" is no ending.
    let mut stems = stems.filter(|stem| stem.len() >= 3 && !word.ends_with("ss"));
    stems.next().unwrap_or(word)
}

/// A word as Americans spell it, for the commonest differences.
fn american(word: &str) -> Cow<'_, str> {
    let respelt = BRITISH.iter().find_map(|(british, american)| {
        let (start, ending) = word.rsplit_once(british)?;
        (start.len() >= 3).then(|| format!("{start}{american}{ending}"))
    });
    respelt.map_or(word.into(), Cow::Owned)
}

/// The letters of a name, so that `Dew_Point` is `Dewpoint` and `Colour` is `Color`. But `1.5` is
/// not `15`.
pub(super) fn spelling(words: &[String]) -> String {
    let end = |word: &String| if word.starts_with(char::is_numeric) { " " } else { "" };
    words.iter().flat_map(|word| [american(word), end(word).into()]).collect()
}

/// How alike two names are, from 0 to 1. Only names with the same letters reach 1.
pub(super) fn likeness(a: &[String], b: &[String]) -> f64 {
    fn telling(words: &[String]) -> Vec<&str> {
        let words = words.iter().map(String::as_str);
        words.filter(|word| !FILLERS.contains(word)).take(MAX_WORDS).collect()
    }
    // Spelling a name is slow, and changes only these letters.
    let sum = |words: &[String]| -> u32 {
        let letters = words.iter().flat_map(|word| word.bytes());
        letters.filter(|letter| !b"suz".contains(letter)).map(u32::from).sum()
    };
    if sum(a) == sum(b) && spelling(a) == spelling(b) {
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

/// Whether two long names have the same words in another order. In a short name the order says
/// which word is the head: a `HouseBoat` is no `BoatHouse`.
pub(super) fn are_reordered(a: &[String], b: &[String]) -> bool {
    let is_free = a.len() >= 4 && !a.iter().any(|word| CONNECTIVES.contains(&word.as_str()));
    let sorted = |words: &[String]| {
        let mut sorted = words.to_vec();
        sorted.sort_unstable();
        sorted
    };
    is_free && a.len() == b.len() && sorted(a) == sorted(b)
}

/// The one word in which two names differ, as the first spells it, if that may be a slip of the
/// pen: a letter left out, doubled or out of place. Another letter, as in `sulfate` and `sulfite`,
/// or another first one, as in `ethyl` and `methyl`, more often makes another word.
pub(super) fn misspelt_word<'a>(a: &'a [String], b: &[String]) -> Option<&'a str> {
    let mut differing = a.iter().zip(b).filter(|(a, b)| a != b);
    let (old, new) = differing.next().filter(|_| a.len() == b.len() && a.len() >= 2)?;
    let is_slip = differing.next().is_none()
        && (6..=32).contains(&old.len().min(new.len()))
        && [old, new].iter().all(|word| word.chars().all(char::is_alphabetic))
        && old.chars().next() == new.chars().next()
        && old.chars().last() == new.chars().last()
        && are_one_edit_apart(old, new)
        && strsim::hamming(old, new) != Ok(1);
    is_slip.then_some(old)
}

/// Whether one name has all the words of the other, as `IndoorPool` has of `Pool`.
pub(super) fn is_within(part: &[String], whole: &[String]) -> bool {
    let mut telling = part.iter().filter(|word| !FILLERS.contains(&word.as_str())).peekable();
    telling.peek().is_some() && telling.all(|word| has(whole, word))
}

fn word_likeness(a: &str, b: &str) -> f64 {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    // A word is all digits or has none, so its first character tells.
    if a == b {
        1.0
    } else if short.len() < 3 || a.starts_with(char::is_numeric) || b.starts_with(char::is_numeric)
    {
        0.0
    } else if have_same_stem(a, b) {
        0.9
    } else if long.starts_with(short) {
        0.7
    } else if short.len() >= 5 && long.len() <= 32 && are_one_edit_apart(a, b) {
        0.85
    } else {
        0.0
    }
}

fn have_same_stem(a: &str, b: &str) -> bool {
    a.bytes().next() == b.bytes().next() && stem(a) == stem(b)
}

/// The distance is slow to work out, and is needed only if the words differ in one short stretch.
fn are_one_edit_apart(a: &str, b: &str) -> bool {
    /// Two letters that have changed places, in UTF-8.
    const MOST_BYTES: usize = 8;
    let start = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    let end = a.bytes().rev().zip(b.bytes().rev()).take_while(|(a, b)| a == b).count();
    let most = if a.is_ascii() && b.is_ascii() { 2 } else { MOST_BYTES };
    start + end + most >= a.len().max(b.len()) && strsim::osa_distance(a, b) == 1
}

/// Whether the names are of two different things, however alike they look: `minHeat` and `maxHeat`,
/// `line1` and `line2`, or `GMT+3` and `GMT-3`.
pub(super) fn are_opposed(a: &[String], b: &[String]) -> bool {
    let differ_by =
        |in_a: &str, in_b: &str| has(a, in_a) && !has(b, in_a) && has(b, in_b) && !has(a, in_b);
    let [numbers_in_a, numbers_in_b] = [a, b].map(|words| -> Vec<&String> {
        words.iter().filter(|word| word.starts_with(char::is_numeric)).collect()
    });
    let have_numbers = !numbers_in_a.is_empty() && !numbers_in_b.is_empty();
    let differ_in_sign = ["plus", "minus"].iter().any(|sign| has(a, sign) != has(b, sign));
    (have_numbers && (numbers_in_a != numbers_in_b || differ_in_sign))
        || OPPOSITES.iter().any(|(x, y)| differ_by(x, y) || differ_by(y, x))
}

fn has(words: &[String], word: &str) -> bool {
    words.iter().any(|own| have_same_stem(own, word))
}

/// Whether one name looks like the inverse of the other: `hasPart` and `partOf`, `owns` and
/// `ownedBy`, or `contains` and `isContainedIn`.
pub(super) fn differ_in_voice(a: &[String], b: &[String]) -> bool {
    /// The word before the preposition that makes a name passive.
    fn passive_head(words: &[String]) -> Option<&str> {
        let is_marked = |pair: &&[String]| match pair[1].as_str() {
            "of" | "by" => true,
            "in" | "for" | "to" | "at" | "on" => pair[0].ends_with("ed") || words[0] == "is",
            _ => false,
        };
        // In `isMemberOfGroup` one more word follows, but `dateOfBirth` is not passive.
        let pairs = if words.first()? == "is" { 2 } else { 1 };
        words.windows(2).rev().take(pairs).find(is_marked).map(|pair| pair[0].as_str())
    }
    match (passive_head(a), passive_head(b)) {
        (Some(head), None) => has(b, head),
        (None, Some(head)) => has(a, head),
        _ => false,
    }
}

impl NameChange {
    /// None if the names have the same words, or none in common.
    pub(super) fn between(old: &[String], new: &[String]) -> Option<Self> {
        let only_in = |words: &[String], others: &[String]| -> Words {
            words.iter().filter(|word| !others.contains(word)).cloned().collect()
        };
        let (dropped, added) = (only_in(old, new), only_in(new, old));
        let keeps_a_word = dropped.len() < old.len();
        let keeps_head = old.last() == new.last();
        (keeps_a_word && dropped.len() + added.len() > 0).then_some(Self {
            dropped,
            added,
            keeps_head,
        })
    }
}
