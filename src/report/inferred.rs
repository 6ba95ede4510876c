//! What follows: inferred changes under the edits that caused them, and the spans of one pair.

use super::background;
use super::listing::{Listing, grouped};
use super::terminal::Pen;
use crate::change::wording::Style;
use crate::change::{Change, InferredChange, InferredKind};
use crate::prose;
use crate::provenance::{Ground, InferredParent, InferredSpan, Namer, Under};

/// How many classes a folded line names.
const MAX_NAMED: usize = 4;
/// How many lines one cause gets, unless all are asked for.
const MAX_LINES: usize = 12;
/// How many causes of one change are named.
const MAX_CAUSES: usize = 3;

/// The inferred changes that have the same causes.
pub(super) struct Effects<'a> {
    /// The id and the sentence of each cause.
    pub(super) causes: Vec<(&'a str, &'a str)>,
    pub(super) count: usize,
    /// Each sentence, and how many changes it stands for.
    pub(super) lines: Vec<(String, usize)>,
}

impl<'a> Listing<'a> {
    /// The causes of the gravest changes come first.
    pub(super) fn effects(&self) -> Vec<Effects<'a>> {
        let all = self.inferences.iter().flat_map(|each| &each.inferred);
        let is_whole = self.limit == usize::MAX;
        let effects = |same: Vec<&'a InferredChange>| {
            let (first, count) = (same[0], same.len());
            let can_fold =
                |change: &&InferredChange| !is_whole && change.kind != InferredKind::Equivalent;
            let (foldable, single): (Vec<_>, Vec<_>) = same.into_iter().partition(can_fold);
            let mut alike = grouped(foldable, |change| (change.kind, change.parent.as_deref()));
            alike.extend(single.into_iter().map(|change| vec![change]));
            alike.sort_by_key(|same| (same[0].kind, std::cmp::Reverse(same.len())));
            alike.truncate(if is_whole { usize::MAX } else { MAX_LINES });
            let causes = first.causes.iter().zip(&first.cause_summaries);
            Effects {
                causes: causes.take(MAX_CAUSES).map(|(id, summary)| (&**id, &**summary)).collect(),
                count,
                lines: alike.iter().map(|same| (self.folded(same), same.len())).collect(),
            }
        };
        grouped(all, |change| &change.causes).into_iter().map(effects).collect()
    }

    fn folded(&self, alike: &[&InferredChange]) -> String {
        let name = |iri: &String| self.name(iri, Style::Label);
        match alike {
            [first, _, ..] => {
                let classes = prose::list_some(alike, MAX_NAMED, |change| name(&change.class));
                first.kind.sentence(
                    &classes,
                    true,
                    &first.parent.as_ref().map(name).unwrap_or_default(),
                )
            }
            _ => alike.iter().map(|change| change.summary.as_str()).collect(),
        }
    }

    /// What a reader must know of the axioms that were not used, if any were not.
    pub(super) fn axioms_left_out(&self) -> Option<String> {
        left_out(self.inferences?.axioms_left_out)
    }
}

fn left_out(count: usize) -> Option<String> {
    let is = if count == 1 { "is" } else { "are" };
    let axioms = prose::counted(count, "axiom");
    (count > 0)
        .then(|| format!("{axioms} {is} wholly or partly outside OWL 2 EL, so more may follow."))
}

/// The lines of a report that tell of its inferred changes. With none, they say so only if the
/// changes were asked for.
pub(super) fn section(listing: &Listing<'_>, pen: Pen) -> Vec<String> {
    let Some(inferences) = listing.inferences else { return Vec::new() };
    let mut lines = vec![match inferences.inferred.len() {
        0 if listing.verdict.is_some() => return Vec::new(),
        0 => "\nNo inferred changes.".to_owned(),
        count => format!("\n{}", pen.bold(&format!("Inferred ({})", prose::number(count)))),
    }];
    let (effects, mut left_out) = (listing.effects(), 0);
    // The verdict is what the reader of a check came for.
    let most = if listing.verdict.is_some() { (listing.limit / 10).max(1) } else { listing.limit };
    for (index, Effects { causes, count, lines: own }) in effects.into_iter().enumerate() {
        if index >= most {
            left_out += count;
            continue;
        }
        for (id, summary) in &causes {
            lines.push(format!("  {}  {}", pen.dim(id), pen.plain(&prose::one_line(summary, 200))));
        }
        lines.extend(causes.is_empty().then(|| pen.dim("  By no one change")));
        lines.extend(own.iter().map(|(sentence, _)| pen.plain(&format!("    ⇒ {sentence}"))));
        let more = count - own.iter().map(|(_, count)| count).sum::<usize>();
        lines.extend(
            (more > 0).then(|| pen.dim(&format!("    … and {} more", prose::number(more)))),
        );
    }
    if left_out > 0 {
        lines.push(
            pen.dim(&format!("  … and {} more; --limit 0 shows all", prose::number(left_out))),
        );
    }
    lines.extend(listing.axioms_left_out().map(|note| pen.dim(&format!("  {note}"))));
    lines
}

pub(crate) fn under(under: &Under, namer: &Namer<'_>, pen: Pen) -> String {
    let (class, parent) = (namer.title(&under.resource), namer.title(&under.parent));
    let opening = match under.spans.last() {
        None if under.from == under.to => format!("{class} is not under {parent} in {}.", under.to),
        None => format!("{class} was never under {parent}, from {} to {}.", under.from, under.to),
        Some(InferredSpan { until: Some(until), .. }) => {
            format!("{class} is no longer under {parent}, since {until}.")
        }
        Some(span) if span.from == under.from => {
            format!("{class} has been under {parent} from the start, in {}.", span.from)
        }
        Some(span) => format!("{class} has been under {parent} since {}.", span.from),
    };
    let mut lines = vec![pen.bold(&opening)];
    for span in &under.spans {
        let from_start = if span.from == under.from { " from the start" } else { "" };
        lines.push(format!("\n{}  It follows{from_start}", pen.version(&span.from)));
        lines.extend(causes(&span.began, pen).chain(grounds(&span.axioms, '+', pen)));
        if let Some(until) = &span.until {
            lines.push(format!("\n{}  It no longer follows", pen.version(until)));
            lines.extend(causes(&span.ended, pen).chain(grounds(&span.last_axioms, '−', pen)));
        }
    }
    let has_gaps =
        !matches!(&under.spans[..], [span] if span.until.is_none() && span.from == under.from);
    lines.extend(
        left_out(under.axioms_left_out)
            .filter(|_| has_gaps)
            .map(|note| format!("\n{}", pen.dim(&note))),
    );
    lines.join("\n") + "\n"
}

/// What `blame` adds for a term's inferred parents.
pub(crate) fn inferred_parents(parents: &[InferredParent], namer: &Namer<'_>, pen: Pen) -> String {
    let mut lines =
        Vec::from_iter(parents.is_empty().then(|| "\nIt has no inferred parents.".to_owned()));
    for InferredParent { parent, version, changes, axioms } in parents {
        let parent = pen.bold(&namer.title(parent));
        lines.push(format!("\nUnder {parent} by inference, since {}", pen.version(version)));
        lines.extend(causes(changes, pen).chain(grounds(axioms, '+', pen)));
    }
    lines.join("\n") + "\n"
}

fn causes(changes: &[Change], pen: Pen) -> impl Iterator<Item = String> {
    changes.iter().flat_map(move |change| {
        let sentence = format!("  {}  {}", pen.plain(&change.summary), pen.dim(&change.id));
        let background = background::lines(change).into_iter();
        [sentence].into_iter().chain(background.map(move |line| pen.dim(&format!("  · {line}"))))
    })
}

/// The axioms that the step changed are marked with a sign.
fn grounds(grounds: &[Ground], sign: char, pen: Pen) -> impl Iterator<Item = String> {
    grounds.iter().map(move |ground| {
        let sign = if ground.changed { sign } else { ' ' };
        pen.plain(&format!("    {sign} {}", prose::one_line(&ground.text, 400)))
    })
}
