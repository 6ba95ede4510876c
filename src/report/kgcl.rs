//! Changes in KGCL. It has no comments, so what it cannot express is told apart from the commands.

use std::collections::BTreeMap;

use super::Listing;
use super::terminal::inert;
use crate::change::{Change, Piece, Value};
use crate::graph::{Word, iri};
use crate::prose;

/// The commands, and a remark if some changes have none.
pub(super) fn write(listing: &Listing<'_>) -> (String, Option<String>) {
    let (mut text, mut missed) = (String::new(), BTreeMap::<&str, usize>::new());
    for change in listing.changes {
        match commands(change).filter(|commands| !commands.is_empty()) {
            Some(commands) => text.extend(commands.iter().map(|command| inert(command) + "\n")),
            None => *missed.entry(&change.type_name).or_default() += 1,
        }
    }
    let kinds: Vec<String> = missed.iter().map(|(name, &count)| format!("{} {name}", prose::number(count))).collect();
    (
        text,
        (!missed.is_empty()).then(|| {
            format!("KGCL cannot express {}: {}", prose::counted(missed.values().sum(), "change"), kinds.join(", "))
        }),
    )
}

fn id(resource: &str) -> String {
    iri::obo_curie(resource)
        .filter(|curie| iri::expand_obo(curie).as_deref() == Some(resource))
        .unwrap_or_else(|| format!("<{resource}>"))
}

fn entity(value: &Value) -> Option<String> {
    value.iri().map(id)
}

/// KGCL has no escapes, so a quote and a line end are percent-encoded, as its own tools do it.
fn quoted(value: &Value) -> Option<String> {
    let text = value.literal()?.text;
    let text = ["%25", "%27", "%0A", "%0D"]
        .iter()
        .fold(text.into_owned(), |text, code| text.replace(code, &format!("%25{}", &code[1..])));
    Some(format!("'{}'", text.replace('\'', "%27").replace('\n', "%0A").replace('\r', "%0D")))
}

fn tagged(value: &Value) -> Option<String> {
    Some(quoted(value)? + &value.literal()?.language.map(|language| format!("@{language}")).unwrap_or_default())
}

/// The property and filler of `property some filler`.
fn edge(value: &Value) -> Option<(String, String)> {
    match &value.pieces().skip_while(|piece| matches!(piece, Piece::Syntax("SubClassOf "))).collect::<Vec<_>>()[..] {
        [Piece::Iri(property), Piece::Syntax(" some "), Piece::Iri(filler)] => Some((id(property), id(filler))),
        _ => None,
    }
}

fn commands(change: &Change) -> Option<Vec<String>> {
    let all = |name: &str| change.arguments.values(name);
    let one = |name: &str| all(name).first().filter(|_| all(name).len() == 1);
    let about = id(&change.about);
    let link = if change.role == Some(crate::model::Role::Property) { "rdfs:subPropertyOf" } else { "rdfs:subClassOf" };
    let edges = |verb: &str, link: &str, name: &str| {
        all(name)
            .iter()
            .map(|parent| Some(format!("{verb} edge {about} {link} {}", entity(parent)?)))
            .collect::<Option<Vec<_>>>()
    };
    let (verb, noun) = change.type_name.split_once('_')?;
    let edit = if verb == "Add" { "create" } else { "delete" };
    let scope = || {
        let scopes = [
            (Word::HasExactSynonym, "exact "),
            (Word::HasBroadSynonym, "broad "),
            (Word::HasNarrowSynonym, "narrow "),
            (Word::HasRelatedSynonym, "related "),
        ];
        scopes
            .into_iter()
            .find(|(word, _)| one("predicate").and_then(Value::iri) == Some(word.iri()))
            .map_or("", |(_, scope)| scope)
    };
    let command = match (verb, noun) {
        ("Add", "Class" | "Property" | "Individual" | "Metaclass" | "Metaproperty") => {
            let node = all("labels")
                .first()
                .and_then(tagged)
                .map_or_else(|| format!("create {about}"), |label| format!("create node {about} {label}"));
            let definitions =
                all("definitions").iter().filter_map(quoted).map(|text| format!("add definition {text} to {about}"));
            let related = all("axioms")
                .iter()
                .filter_map(edge)
                .map(|(property, filler)| format!("create edge {about} {property} {filler}"));
            let parents = edges("create", link, "parents").filter(|_| noun != "Individual").unwrap_or_default();
            return Some([node].into_iter().chain(definitions).chain(parents).chain(related).collect());
        }
        ("Delete", "Class" | "Property" | "Individual" | "Metaclass" | "Metaproperty") => format!("delete {about}"),
        ("Obsolete", _) => one("replacements")
            .and_then(entity)
            .map_or_else(|| format!("obsolete {about}"), |other| format!("obsolete {about} with replacement {other}")),
        ("Unobsolete", _) => format!("unobsolete {about}"),
        // The nearest that KGCL has to a merge.
        ("Merge", _) => {
            return Some(
                change
                    .sources
                    .iter()
                    .map(|source| format!("obsolete {} with replacement {about}", id(source)))
                    .collect(),
            );
        }
        ("Add" | "Delete", "Superclass" | "Superproperty") => return edges(edit, link, "parent"),
        ("Add" | "Delete", "Type_To_Individual" | "Type_From_Individual") => return edges(edit, "rdf:type", "type"),
        ("Pull", "Down_Class" | "Up_Class")
            if let Some((old, new)) = one("old").and_then(entity).zip(one("new").and_then(entity)) =>
        {
            format!("{} {about} from {old} to {new}", if noun == "Down_Class" { "deepen" } else { "shallow" })
        }
        ("Pull" | "Move", "Down_Class" | "Up_Class" | "Class" | "Down_Property" | "Up_Property" | "Property")
        | ("Change", "Superclasses" | "Superproperties") => {
            return Some([edges("delete", link, "old")?, edges("create", link, "new")?].concat());
        }
        ("Group" | "Ungroup", "Classes" | "Properties") => {
            let verb = if verb == "Group" { "create" } else { "delete" };
            return all("members")
                .iter()
                .map(|member| Some(format!("{verb} edge {} {link} {about}", entity(member)?)))
                .collect();
        }
        ("Add" | "Delete", "Relationship") => {
            edge(one("relationship")?).map(|(property, filler)| format!("{edit} edge {about} {property} {filler}"))?
        }
        ("Change", "Relationship") => {
            let (old, new) = edge(one("old")?).zip(edge(one("new")?))?;
            return Some(vec![
                format!("delete edge {about} {} {}", old.0, old.1),
                format!("create edge {about} {} {}", new.0, new.1),
            ]);
        }
        ("Change", "Label") => format!("rename {about} from {} to {}", tagged(one("old")?)?, tagged(one("new")?)?),
        ("Add", "Definition") => format!("add definition {} to {about}", quoted(one("definition")?)?),
        ("Delete", "Definition") => format!("remove definition for {about}"),
        ("Change", "Definition") => {
            format!("change definition of {about} from {} to {}", quoted(one("old")?)?, quoted(one("new")?)?)
        }
        ("Add", "Synonym") => format!("create {}synonym {} for {about}", scope(), tagged(one("synonym")?)?),
        ("Delete", "Synonym") => format!("remove synonym {} for {about}", tagged(one("synonym")?)?),
        ("Change", "Synonym") => {
            return Some(vec![
                format!("remove synonym {} for {about}", tagged(one("old")?)?),
                format!("create {}synonym {} for {about}", scope(), tagged(one("new")?)?),
            ]);
        }
        ("Add", "Subset") => format!("add {about} to subset {}", entity(one("subset")?)?),
        ("Delete", "Subset") => format!("remove {about} from subset {}", entity(one("subset")?)?),
        _ => return None,
    };
    Some(vec![command])
}
