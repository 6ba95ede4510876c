//! How much speaks for two terms being one.
//!
//! Each kind of evidence gives points. What only these two terms share gives its full points, and
//! what many terms share gives few.

use foldhash::HashMap;

use super::direction::Direction;
use super::links::Link;
use super::names::{self, NameChange, Words};
use super::profile::{Background, Profile, hash};
use super::tuning::Tuning;
use super::uses::Uses;
use crate::graph::{Id, Sides};
use crate::prose;

const SAME_CODE: f64 = 4.0;
const OTHER_CODE: f64 = -3.0;
const SAME_NAME: f64 = 3.2;
const LIKE_NAME: f64 = 2.9;
const REORDERED_NAME: f64 = 3.0;
const MISSPELT_NAME: f64 = 3.0;
const QUALIFIED_NAME: f64 = 2.7;
const OPPOSED_NAME: f64 = -2.0;

const NAME_KEPT_AS_SYNONYM: f64 = 2.5;
const NAMED_AS_FORMER: f64 = 3.0;
const SAME_TEXT: f64 = 3.0;
const LIKE_TEXT: f64 = 2.8;
const MOST_FOR_LINKS: f64 = 3.2;
const MOST_FOR_ONE_NEIGHBOUR: f64 = 1.0;
const TAKES_EVERY_USE: f64 = 1.5;
const LEAVES_EVERY_USE: f64 = -1.5;
const SAME_INVERSE: f64 = 2.0;
const OTHER_STATUS: f64 = -0.5;

const NAMED_IN_TEXT: f64 = 0.6;
const SWAPPED_ENDS: f64 = 1.6;
/// The share of its likeness that a name keeps if it is only an alias.
const TRUST_IN_ALIAS: f64 = 0.8;
/// The share of its points that a name keeps if the term's words have gone to another.
const TRUST_IN_DOUBTED_NAME: f64 = 0.5;
/// Evidence that gives fewer points is counted, but not mentioned to the user.
const WORTH_MENTIONING: f64 = 0.25;

/// An unmatched term, with all that it is compared by.
pub(super) struct Described {
    pub(super) id: Id,
    pub(super) profile: Profile,
    /// Sorted.
    pub(super) links: Vec<Link>,
}

/// Something that two terms can share. Text is held as its hash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Feature {
    Code(u64),
    WholeName(u64),
    WordOfName(u64),
    /// A whole definition or note, or one word of it.
    Prose(u64),
    Link(Link),
}

impl Feature {
    fn whole_name(words: &[String]) -> Self {
        Self::WholeName(hash(&names::spelling(words)))
    }
}

impl Described {
    pub(super) fn features(&self) -> Vec<Feature> {
        let Profile { codes, aliases, texts, words, .. } = &self.profile;
        let mut features = Vec::new();
        for name in self.profile.names() {
            features.extend((!aliases.contains(name)).then(|| Feature::whole_name(name)));
            features.extend(name.iter().map(|word| Feature::WordOfName(hash(names::stem(word)))));
        }
        features.extend(self.profile.former_names.iter().map(|name| Feature::whole_name(name)));
        features.extend(codes.iter().map(|code| Feature::Code(hash(code))));
        features.extend(texts.iter().chain(words).copied().map(Feature::Prose));
        features.extend(self.links.iter().copied().map(Feature::Link));
        features.sort_unstable();
        features.dedup();
        features
    }
}

/// How many unmatched terms of each side have each feature.
pub(super) type Frequencies = HashMap<Feature, Sides<u32>>;

/// The changes of name that are usual in this step, each with a term that it was made to.
pub(super) type UsualNameChanges = HashMap<NameChange, String>;

/// What is known of a pair, besides what its two terms say.
#[derive(Clone, Copy)]
pub(super) struct Circumstances<'a> {
    pub(super) name_change: Option<&'a NameChange>,
    /// None unless the two are properties.
    pub(super) direction: Option<Direction>,
    /// Whether they are namesakes, and the label or definition of one stands on a third term.
    pub(super) is_name_in_doubt: bool,
    /// Whether the old term's uses all went to a term that is directly under the new one.
    pub(super) is_above_heir: bool,
}

/// The points of a pair, and the reasons for them.
#[derive(Default)]
pub(super) struct Score {
    pub(super) points: f64,
    pub(super) evidence: Vec<String>,
    pub(super) relation: Relation,
}

/// What a pair is, if it has enough points.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Relation {
    #[default]
    Rename,
    Inverse,
    /// Something speaks against it, so it is only suggested, however many points it has.
    Doubtful,
}

/// How the two names that are most alike compare.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    Same,
    Different,
    /// See [`names::are_opposed`].
    Opposed,
    /// See [`names::differ_in_voice`].
    OtherVoice,
}

impl Score {
    fn add(&mut self, points: f64, reason: impl FnOnce() -> String) {
        self.points += points;
        if points >= WORTH_MENTIONING {
            self.evidence.push(reason());
        }
    }

    /// Points on a scale from 0 to 1. It ranks matches, and is not a probability. It is one half at
    /// 2.2 points, which is a little too few for a rename.
    pub(super) fn confidence(points: f64) -> f64 {
        (100.0 / (1.0 + (2.2 - points).exp())).round().min(99.0) / 100.0
    }
}

pub(super) struct Scorer<'a> {
    pub(super) tuning: Tuning,
    pub(super) background: &'a Background,
    pub(super) frequencies: &'a Frequencies,
    pub(super) name_changes: &'a UsualNameChanges,
    pub(super) uses: &'a HashMap<Id, Uses>,
}

impl Scorer<'_> {
    pub(super) fn score(
        &self,
        old: &Described,
        new: &Described,
        Circumstances { name_change, direction, is_name_in_doubt, is_above_heir }: Circumstances<
            '_,
        >,
    ) -> Score {
        let mut score = Score::default();
        let has_same_code = self.compare_codes(&old.profile, &new.profile, &mut score);
        let naming = self.compare_names(&old.profile, &new.profile, &mut score);
        if is_name_in_doubt {
            score.points *= TRUST_IN_DOUBTED_NAME;
        }
        if old.profile.is_obsolete != new.profile.is_obsolete {
            score.points += OTHER_STATUS;
        }
        if let Some(example) = name_change.and_then(|change| self.name_changes.get(change)) {
            score.add(self.tuning.usual_name_change, || {
                format!("the name changes as that of {example} does")
            });
        }
        let is_named_as_former = self.compare_former_names(&old.profile, &new.profile, &mut score);
        self.compare_texts(&old.profile, &new.profile, &mut score);
        // A class may lose an attribute and gain a relation. Only names can show that they are one.
        let is_within = |(a, b): (&Words, &Words)| names::is_within(a, b) || names::is_within(b, a);
        if !old.profile.differs_in_values(&new.profile)
            || old.profile.pairs_of_names(&new.profile).any(is_within)
        {
            self.compare_links(&old.links, &new.links, &mut score);
            if !is_above_heir {
                self.compare_uses(old.id, new.id, &mut score);
            }
        }
        let is_vouched_for =
            naming == Naming::Same || is_named_as_former || old.profile.shares_a_text(&new.profile);

        let mut doubt = |reason: &str| {
            score.evidence.push(reason.to_owned());
            Relation::Doubtful
        };
        score.relation = match (direction, naming) {
            (Some(Direction::InvertedInUses), _) => Relation::Inverse,
            (Some(Direction::SwappedEnds), Naming::Opposed | Naming::OtherVoice) => {
                Relation::Inverse
            }
            // A code outlasts any change of name, and any correction of the axioms.
            _ if has_same_code => Relation::Rename,
            (_, Naming::Opposed) => {
                doubt("but the names differ in a number, a sign or an opposite")
            }
            (Some(Direction::SwappedEnds | Direction::Conflicting), _) => {
                doubt("but it may be the inverse")
            }
            (Some(Direction::Unknown | Direction::OtherEnds), Naming::OtherVoice)
                if !is_named_as_former =>
            {
                doubt("but it may be the inverse")
            }
            (Some(Direction::OtherEnds), _) if !is_vouched_for => {
                doubt("but its domain or range is an unrelated class")
            }
            _ => Relation::Rename,
        };
        match (score.relation, direction) {
            (Relation::Inverse, Some(Direction::SwappedEnds)) => {
                score.add(SWAPPED_ENDS, || "domain and range are swapped".to_owned());
            }
            (Relation::Inverse, _) => {
                score.evidence.push("the uses now have its inverse".to_owned())
            }
            (Relation::Doubtful, _) if naming == Naming::Opposed => score.points += OPPOSED_NAME,
            _ => {}
        }
        score
    }

    /// How many terms have the feature, on the side where more do.
    fn holders(&self, feature: Feature) -> f64 {
        self.frequencies.get(&feature).map_or(1, |count| count.old.max(count.new)).into()
    }

    /// Says whether the two have a code in common.
    fn compare_codes(&self, old: &Profile, new: &Profile, score: &mut Score) -> bool {
        if let Some(code) = old.codes.iter().find(|code| new.codes.contains(code)) {
            let points = SAME_CODE / self.holders(Feature::Code(hash(code)));
            score.add(points, || format!("both have the code {code}"));
            return true;
        }
        if !old.codes.is_empty() && !new.codes.is_empty() {
            score.points += OTHER_CODE;
        }
        false
    }

    fn compare_names(&self, old: &Profile, new: &Profile, score: &mut Score) -> Naming {
        let mut naming = Naming::Different;
        let pairs = old.pairs_of_names(new);
        let trust = |a, b| {
            if old.aliases.contains(a) || new.aliases.contains(b) { TRUST_IN_ALIAS } else { 1.0 }
        };
        let rated = pairs.map(|(a, b)| (trust(a, b) * names::likeness(a, b), a, b));
        if let Some((likeness, a, b)) = rated.max_by(|x, y| x.0.total_cmp(&y.0)) {
            if likeness == 1.0 {
                naming = Naming::Same;
                let points = SAME_NAME / self.holders(Feature::whole_name(a)).sqrt();
                score.add(points, || format!("both are called \"{}\"", b.join(" ")));
            } else if names::are_opposed(a, b) {
                naming = Naming::Opposed;
            } else if let Some(name) = qualified_name(old, new) {
                let points = QUALIFIED_NAME / self.holders(Feature::whole_name(name)).sqrt();
                score.add(points, || {
                    format!("\"{}\" is the other name with that of its class", name.join(" "))
                });
            } else if self.mends_a_slip(old, new, a, b) {
                score.add(trust_in_likeness(old, new) * MISSPELT_NAME, || {
                    format!("\"{}\" is \"{}\" but for one letter", a.join(" "), b.join(" "))
                });
            } else if likeness > TRUST_IN_ALIAS && names::are_reordered(a, b) {
                let points = trust_in_likeness(old, new) * REORDERED_NAME;
                score.add(points, || {
                    format!("\"{}\" has the same words in another order", b.join(" "))
                });
            } else {
                if names::differ_in_voice(a, b) {
                    naming = Naming::OtherVoice;
                }
                let points = trust_in_likeness(old, new) * LIKE_NAME * above(likeness, 0.25);
                score.add(points, || format!("\"{}\" is like \"{}\"", a.join(" "), b.join(" ")));
            }
        }
        let is_only_a_synonym =
            |name: &&_| new.synonyms.contains(*name) && !new.names().any(|own| own == *name);
        if let Some(kept) = old.names().find(is_only_a_synonym) {
            let points = NAME_KEPT_AS_SYNONYM / self.holders(Feature::whole_name(kept));
            score.add(points, || {
                format!("the old name \"{}\" is kept as a synonym", kept.join(" "))
            });
        }
        naming
    }

    /// Says whether a note on the new term gives the old one's name as its former name. A note that
    /// the old term had too is about an earlier step.
    fn compare_former_names(&self, old: &Profile, new: &Profile, score: &mut Score) -> bool {
        let is_former = |name: &&Words| {
            new.former_names.contains(name)
                && !old.former_names.contains(name)
                && !new.names().any(|own| own == *name)
        };
        let Some(name) = old.names().find(is_former) else { return false };
        let points = NAMED_AS_FORMER / self.holders(Feature::whole_name(name));
        score.add(points, || format!("a note says that it was called \"{}\"", name.join(" ")));
        true
    }

    /// A word that the texts use too is no slip, as `contact` is not for `contract`.
    fn mends_a_slip(&self, old: &Profile, new: &Profile, a: &Words, b: &Words) -> bool {
        names::misspelt_word(a, b).map(|word| hash(names::stem(word))).is_some_and(|word| {
            !self.background.words.contains_key(&word)
                && [old, new].iter().all(|term| term.words.binary_search(&word).is_err())
        })
    }

    fn compare_texts(&self, old: &Profile, new: &Profile, score: &mut Score) {
        let holders = |text: u64| self.holders(Feature::Prose(text));
        let shared = old.texts.iter().filter(|text| new.texts.contains(text));
        if let Some(fewest) = shared.map(|&text| holders(text)).min_by(f64::total_cmp) {
            score.add(SAME_TEXT / fewest, || "both have the same definition or note".to_owned());
        } else if !old.words.is_empty() && !new.words.is_empty() {
            // Definitions that follow one pattern share most of their words, but only usual ones.
            let others = |word: u64| self.background.words.get(&word).copied().unwrap_or_default();
            let weight = |word: u64| (holders(word) + f64::from(others(word))).powf(-0.5);
            let words = Overlap::of(&old.words, &new.words, weight);
            let likeness = 2.0 * words.shared / (words.either + words.shared);
            score.add(trust_in_likeness(old, new) * LIKE_TEXT * above(likeness, 0.2), || {
                format!("their definitions and notes are {:.0}% alike", 100.0 * likeness)
            });
            // An old definition often calls the thing by the word that later becomes its name.
            let is_in_text =
                |word: &String| old.words.binary_search(&hash(names::stem(word))).is_ok();
            let is_in_old_name = |word: &String| old.names().any(|name| name.contains(word));
            let is_named =
                |name: &&Words| name.iter().all(is_in_text) && !name.iter().all(is_in_old_name);
            if let Some(name) = new.names().find(is_named) {
                score.add(NAMED_IN_TEXT, || {
                    format!("the old definition says \"{}\"", name.join(" "))
                });
            }
        }
    }

    fn compare_links(&self, old: &[Link], new: &[Link], score: &mut Score) {
        // Siblings have the same parent and the same restrictions, so being used in the same places
        // counts twice as much as having the same axioms.
        let weight = |link: Link| {
            (if link.is_use() { 1.0 } else { 0.5 }) / self.holders(Feature::Link(link)).sqrt()
        };
        let links = Overlap::of(old, new, weight);
        // One use that only these two terms have, and no other link, gives 1 point.
        // A class that has a property says so in several axioms, which are one piece of evidence.
        let mut shared =
            old.iter().filter(|link| !link.is_to_built_in() && new.binary_search(link).is_ok());
        let first = shared.next();
        let has_several =
            shared.any(|link| first.is_some_and(|first| !link.has_neighbour_of(*first)));
        let most = if has_several { MOST_FOR_LINKS } else { MOST_FOR_ONE_NEIGHBOUR };
        let points = (links.shared / links.either).sqrt() * links.shared.min(most);
        score.add(points, || links_in_common(old, new));
        if let Some(&link) = old.iter().find(|link| link.is_inverse() && new.contains(link)) {
            let points = SAME_INVERSE / self.holders(Feature::Link(link));
            score.add(points, || "both are the inverse of the same property".to_owned());
        }
    }

    /// A term that takes another's place wherever that was used is that term, whatever its name.
    /// One user alone could be chance.
    fn compare_uses(&self, old: Id, new: Id, score: &mut Score) {
        let Some(uses @ Uses { total, .. }) = self.uses.get(&old) else { return };
        if uses.went_elsewhere_than(new) {
            score.points += LEAVES_EVERY_USE;
        } else if uses.has_several_users && uses.heirs().any(|heir| heir == new) {
            let points = TAKES_EVERY_USE / uses.heirs().count() as f64;
            score.add(points, || format!("it takes the old term's place in all its {total} uses"));
        }
    }
}

/// The name of one that is the other's with the name of that one's class added.
fn qualified_name<'a>(old: &'a Profile, new: &'a Profile) -> Option<&'a Words> {
    let among =
        |long: &'a Profile, short: &Profile| long.names().find(|n| short.qualified.contains(n));
    among(old, new).or_else(|| among(new, old))
}

/// Nobody changes a numeric id just to reword a term. So when two numeric ids differ, it means less
/// that their words are merely alike.
fn trust_in_likeness(old: &Profile, new: &Profile) -> f64 {
    if old.is_opaque && new.is_opaque { 0.5 } else { 1.0 }
}

/// Where `value` lies between `low` and 1, from 0 to 1.
fn above(value: f64, low: f64) -> f64 {
    ((value - low) / (1.0 - low)).clamp(0.0, 1.0)
}

/// The weight of what two sets share, and of all that is in either.
struct Overlap {
    shared: f64,
    either: f64,
}

impl Overlap {
    /// The weight of a larger set is estimated from so many members, to keep each comparison cheap.
    const SAMPLE: usize = 512;

    /// Both sets must be sorted.
    fn of<T: Ord + Copy>(a: &[T], b: &[T], weight: impl Fn(T) -> f64) -> Self {
        let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let in_both = small.iter().filter(|member| large.binary_search(member).is_ok());
        let shared: f64 = in_both.map(|&member| weight(member)).sum();
        let total = |set: &[T]| {
            let sampled: f64 = set.iter().take(Self::SAMPLE).map(|&member| weight(member)).sum();
            sampled * (set.len() as f64 / Self::SAMPLE as f64).max(1.0)
        };
        Self { shared, either: (total(a) + total(b) - shared).max(shared).max(f64::MIN_POSITIVE) }
    }
}

fn links_in_common(old: &[Link], new: &[Link]) -> String {
    let shared = old.iter().take(10_000).filter(|link| new.binary_search(link).is_ok());
    let (uses, own): (Vec<&Link>, Vec<&Link>) = shared.partition(|link| link.is_use());
    let neighbours = prose::counted(own.len(), "neighbour");
    match (own.len(), uses.len()) {
        (_, 0) => format!("they have {neighbours} in common"),
        (0, uses) => format!("they are used alike in {}", prose::counted(uses, "place")),
        (_, uses) => {
            format!("they have {neighbours} and {} in common", prose::counted(uses, "use"))
        }
    }
}
