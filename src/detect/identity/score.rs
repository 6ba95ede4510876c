//! How much speaks for two terms being one. Each kind of evidence gives points, and what many terms share gives few.

use foldhash::HashMap;

use super::profile::{self, Profile, hash};
use crate::graph::Id;
use crate::prose;

/// A term that came or went.
pub(super) struct Candidate {
    pub(super) id: Id,
    pub(super) profile: Profile,
    /// Sorted hashes of its own axioms, and of the axioms that use it. The lowest bit is set for the latter.
    pub(super) links: Vec<u64>,
}

impl Candidate {
    /// Everything that can be shared with another candidate.
    pub(super) fn features(&self) -> Vec<u64> {
        let Profile { codes, texts, words, .. } = &self.profile;
        let names = self.profile.names().flat_map(|words| {
            words.iter().map(|word| !hash(profile::stem(word))).chain([whole(words)])
        });
        let mut features: Vec<u64> = names
            .chain(codes.iter().map(|code| code_feature(code)))
            .chain([texts, words, &self.links].into_iter().flatten().copied())
            .collect();
        features.sort_unstable();
        features.dedup();
        features
    }
}

fn whole(words: &[String]) -> u64 {
    hash(&words.concat()).rotate_left(7)
}

fn code_feature(code: &str) -> u64 {
    hash(code).rotate_left(19)
}

/// The edits to names that the renames so far have made, each with a term that it was made to.
pub(super) type Habits = HashMap<[Vec<String>; 2], String>;

/// How many candidates of each side have each feature.
pub(super) struct Rarity(pub(super) HashMap<u64, [u32; 2]>);

impl Rarity {
    fn holders(&self, feature: u64) -> f64 {
        self.0.get(&feature).map_or(1, |&[old, new]| old.max(new)).into()
    }

    /// The weight of what two sorted sets share, and of all that is in either.
    fn overlap(a: &[u64], b: &[u64], weight: impl Fn(u64) -> f64) -> (f64, f64) {
        let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let shared: f64 = small
            .iter()
            .filter(|feature| large.binary_search(feature).is_ok())
            .map(|&feature| weight(feature))
            .sum();
        // A hub is sampled, so that comparing many terms with it stays cheap.
        let total = |set: &[u64]| {
            set.iter().take(512).map(|&feature| weight(feature)).sum::<f64>()
                * (set.len() as f64 / 512.0).max(1.0)
        };
        (shared, (total(a) + total(b) - shared).max(shared).max(f64::MIN_POSITIVE))
    }
}

/// Where `value` lies between `low` and 1, from 0 to 1.
fn above(value: f64, low: f64) -> f64 {
    ((value - low) / (1.0 - low)).clamp(0.0, 1.0)
}

pub(super) fn score(
    old: &Candidate,
    new: &Candidate,
    rarity: &Rarity,
    habits: &Habits,
) -> (f64, Vec<String>) {
    let (a, b) = (&old.profile, &new.profile);
    let (mut total, mut evidence) = (0.0, Vec::new());
    let mut add = |points: f64, reason: &dyn Fn() -> String| {
        total += points;
        evidence.extend((points >= 0.25).then(reason));
    };
    // A number stays the same through any rewording, so when it changes, mere similarity means less.
    let trust = if a.opaque && b.opaque { 0.5 } else { 1.0 };

    match a.codes.iter().find(|code| b.codes.contains(code)) {
        Some(code) => {
            add(4.0 / rarity.holders(code_feature(code)), &|| format!("both have the code {code}"))
        }
        None if !a.codes.is_empty() && !b.codes.is_empty() => add(-3.0, &String::new),
        None => {}
    }

    let pairs =
        a.names().flat_map(|x| b.names().map(move |y| (profile::name_likeness(x, y), x, y)));
    if let Some((likeness, x, y)) = pairs.max_by(|p, q| p.0.total_cmp(&q.0)) {
        let (x_text, y_text) = (x.join(" "), y.join(" "));
        if likeness == 1.0 {
            add(3.2 / rarity.holders(whole(x)).sqrt(), &|| format!("both are called \"{y_text}\""));
        } else if profile::are_opposed(x, y) {
            add(-2.0, &String::new);
        } else {
            add(trust * 2.9 * above(likeness, 0.25), &|| {
                format!("\"{x_text}\" is like \"{y_text}\"")
            });
        }
    }
    if let Some(example) = profile::edit(&a.name, &b.name).and_then(|edit| habits.get(&edit)) {
        add(1.0, &|| format!("the name changes as that of {example} does"));
    }
    if let Some(kept) =
        a.names().find(|name| b.synonyms.contains(name) && !b.names().any(|own| own == *name))
    {
        add(2.5 / rarity.holders(whole(kept)), &|| {
            format!("the old name \"{}\" is kept as a synonym", kept.join(" "))
        });
    }

    let same_text = a
        .texts
        .iter()
        .filter(|text| b.texts.contains(text))
        .map(|&text| rarity.holders(text))
        .min_by(f64::total_cmp);
    if let Some(holders) = same_text {
        add(3.0 / holders, &|| "both have the same definition or note".to_owned());
    } else if !a.words.is_empty() && !b.words.is_empty() {
        let (shared, all) =
            Rarity::overlap(&a.words, &b.words, |word| rarity.holders(word).powf(-0.5));
        let likeness = 2.0 * shared / (all + shared);
        add(trust * 2.8 * above(likeness, 0.2), &|| {
            format!("their definitions and notes are {:.0}% alike", 100.0 * likeness)
        });
    }

    add(link_points(old, new, rarity), &|| links_in_common(old, new));
    (total, evidence)
}

fn link_points(old: &Candidate, new: &Candidate, rarity: &Rarity) -> f64 {
    // Siblings share their own axioms, so being used in the same places counts for more.
    let weight = |link: u64| if link & 1 == 1 { 1.0 } else { 0.5 } / rarity.holders(link).sqrt();
    let (shared, all) = Rarity::overlap(&old.links, &new.links, weight);
    (shared / all).sqrt() * shared.min(3.2)
}

fn links_in_common(old: &Candidate, new: &Candidate) -> String {
    let count = |bit: u64| {
        old.links
            .iter()
            .take(10_000)
            .filter(|&link| link & 1 == bit && new.links.binary_search(link).is_ok())
            .count()
    };
    match (count(0), count(1)) {
        (own, 0) => format!("they have {} in common", prose::counted(own, "neighbour")),
        (0, uses) => format!("they are used alike in {}", prose::counted(uses, "place")),
        (own, uses) => {
            format!(
                "they have {} and {} in common",
                prose::counted(own, "neighbour"),
                prose::counted(uses, "use")
            )
        }
    }
}
