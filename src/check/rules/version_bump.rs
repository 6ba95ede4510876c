//! The declared version is not bumped as much as the changes call for.

use crate::check::bump::{Bump, Number, Numbering};
use crate::check::step::{Finding, Step, Subject};

pub(super) fn find(step: &Step<'_>) -> Vec<Finding> {
    let Some(numbering) = &step.numbering else { return Vec::new() };
    let Numbering { old, new, ontology } = numbering;
    let required = Bump::required_by(&step.changes);
    // Semantic versioning lets a minor release break things before 1.0, and makes no promise about
    // what follows a pre-release.
    let enough = match required {
        Bump::Major if old.number.major == 0 => Bump::Minor,
        other => other,
    };
    let follows_pre_release =
        old.is_pre_release && new.number >= old.number && new.text != old.text;
    if numbering.declared_bump() >= enough || follows_pre_release {
        return Vec::new();
    }
    let went = if old.text == new.text {
        format!("is still {}", old.text)
    } else {
        format!("went from {} to {}", old.text, new.text)
    };
    vec![Finding {
        subject: Subject::Release { ontology: ontology.clone() },
        message: format!("The declared version {went}, but the changes call for a {required} bump"),
        remedy: format!("Declare version {}.", bumped(old.number, enough)),
    }]
}

fn bumped(Number { major, minor, patch }: Number, bump: Bump) -> String {
    match bump {
        Bump::Major => format!("{}.0.0", major + 1),
        Bump::Minor => format!("{major}.{}.0", minor.saturating_add(1)),
        Bump::Patch | Bump::None => format!("{major}.{minor}.{}", patch.saturating_add(1)),
    }
}
