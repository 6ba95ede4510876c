//! The questions about terms.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::diagram::{Drawing, Picture};
use crate::error::{Error, Result};
use crate::provenance::{self, Namer, Path};
use crate::report::{self, Format, Opening, TreeStyle};
use crate::service::message::{BodyKind, Message, Parameters, schema};
use crate::service::parameters::{
    Folding, PathStart, TermName, VersionRange, WithInferred, WithTriples,
};
use crate::service::reply::Reply;
use crate::service::request::{Command, Context, Method, Question, Route};

/// How many terms one request may ask the fate of.
const MAX_FATES: usize = 100_000;

pub(crate) struct When;

impl Question for When {
    type Parameters = (TermName, VersionRange);
    type Answer = provenance::When;

    const ROUTE: Route = Route {
        id: "when",
        method: Method::Get,
        path: "/when",
        summary: "The version that introduced a term.",
        formats: Format::PLAIN,
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new("when", "The version that introduced a term")
            .examples(&["ontotrace when go GO:0034755"]),
    );

    fn answer((term, range): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        context.history.when(&term.resource, &context.window(range))
    }

    fn write(when: Self::Answer, _: &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        Reply::json_or_text(context.options, &when, || {
            let has_releases = context.history.version_view().tags().next().is_some();
            report::when(&when, has_releases, &context.namer(), context.pen())
        })
    }
}

pub(crate) struct How;

impl Question for How {
    type Parameters = (TermName, VersionRange, WithTriples);
    type Answer = provenance::How;

    const ROUTE: Route = Route {
        id: "how",
        method: Method::Get,
        path: "/how",
        summary: "The change that introduced a term.",
        formats: Format::PLAIN,
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new("how", "The change that introduced a term")
            .examples(&["ontotrace how zoo 'house cat' --triples"]),
    );

    fn answer(
        (term, range, with): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Self::Answer> {
        let mut how = context.history.how(&term.resource, &context.window(range))?;
        if with.triples {
            context.history.add_triples(how.change.as_mut_slice())?;
        }
        Ok(how)
    }

    fn write(
        how: Self::Answer,
        (term, range, _): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply> {
        Reply::json_or_text(context.options, &how, || {
            let opening = opening(&term.resource, range, context);
            report::how(&how, &opening, &context.namer(), context.pen())
        })
    }
}

pub(crate) struct Why;

impl Question for Why {
    type Parameters = (PathStart, VersionRange, WithTriples, Folding);
    type Answer = provenance::Why;

    const ROUTE: Route = Route {
        id: "why",
        method: Method::Get,
        path: "/why",
        summary: "The change path of a term or of a change. With `under`, the spans in which it \
                  followed that the term is under that class.",
        formats: Format::PATHS,
        schema: Some(schema::<WhyOrUnder>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new(
            "why",
            "The changes that made a term what it is, back through its predecessors",
        )
        .examples(&[
            "ontotrace why zoo Cat",
            "ontotrace why --file src/ontology/cl-edit.owl CL:0000134",
            "ontotrace why zoo Cat --under Hunter",
            "ontotrace why zoo --change u8 --format svg > path.svg",
        ]),
    );

    fn answer(
        (start, range, with, _): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Self::Answer> {
        let window = context.window(range);
        let mut why = match (&start.resource, &start.change) {
            (Some(resource), None) => context.history.why(resource, start.scope, &window)?,
            (None, Some(change)) => context.history.why_change(change, start.scope, &window)?,
            _ => return Err(Error::input("give either a resource or a change")),
        };
        if with.triples {
            context.history.add_triples(&mut why.path.changes)?;
        }
        Ok(why)
    }

    fn write(
        why: Self::Answer,
        (start, range, _, folding): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply> {
        if !Format::PLAIN.contains(&context.format()) {
            return picture(&why.path, range, folding, context);
        }
        Reply::json_or_text(context.options, &why, || {
            let (namer, pen) = (namer(range, context), context.pen());
            if let Some(id) = &start.change {
                // The change that was asked about may itself be editorial.
                let style = TreeStyle { pen, is_unfolded: true };
                return report::why(&why, Opening::Change(id), &namer, style);
            }
            let beginning =
                opening(start.resource.as_ref().unwrap_or(&why.resource), range, context);
            let style = TreeStyle { pen, is_unfolded: folding.unfold };
            report::why(&why, Opening::Term(&beginning), &namer, style)
        })
    }

    fn reply(parameters: &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        let (start, range, ..) = parameters;
        let under = match (&start.under, &start.resource, &start.change) {
            (None, ..) => {
                return Self::write(Self::answer(parameters, context)?, parameters, context);
            }
            (Some(parent), Some(class), None) => {
                context.history.why_under(class, parent, &context.window(range))?
            }
            _ => return Err(Error::input("with `under`, give a resource and no change")),
        };
        Reply::json_or_text(context.options, &under, || {
            report::under(&under, &namer(range, context), context.pen())
        })
    }
}

/// A change path or, if `under` was given, the spans of a class under a parent.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only describes the answer in the OpenAPI document")]
enum WhyOrUnder {
    Why(Box<provenance::Why>),
    Under(provenance::Under),
}

impl Why {
    /// The parameters that ask about a term, with the default for each option.
    pub(crate) fn about(resource: &str, range: VersionRange) -> <Self as Question>::Parameters {
        let start = PathStart { resource: Some(resource.to_owned()), ..PathStart::default() };
        (start, range, WithTriples::default(), Folding::default())
    }
}

pub(crate) struct Fate;

impl Question for Fate {
    type Parameters = (TermName, VersionRange, WithTriples, Folding);
    type Answer = provenance::Fate;

    const ROUTE: Route = Route {
        id: "fate",
        method: Method::Get,
        path: "/fate",
        summary: "What became of a term.",
        formats: Format::PATHS,
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new("fate", "What became of a term, and what stands for it now")
            .examples(&["ontotrace fate go GO:0000040"]),
    );

    fn answer(
        (term, range, with, _): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Self::Answer> {
        let mut fate = context.history.fate(&term.resource, &context.window(range))?;
        if with.triples {
            context.history.add_triples(&mut fate.path.changes)?;
        }
        Ok(fate)
    }

    fn write(
        fate: Self::Answer,
        (_, range, _, folding): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Reply> {
        if !Format::PLAIN.contains(&context.format()) {
            return picture(&fate.path, range, folding, context);
        }
        Reply::json_or_text(context.options, &fate, || {
            let style = TreeStyle { pen: context.pen(), is_unfolded: folding.unfold };
            report::fate(&fate, &namer(range, context), style)
        })
    }
}

impl Fate {
    /// The parameters that ask about a term, with the default for each option.
    pub(crate) fn about(resource: &str, range: VersionRange) -> <Self as Question>::Parameters {
        (TermName::new(resource), range, WithTriples::default(), Folding::default())
    }
}

pub(crate) struct ManyFates;

impl Question for ManyFates {
    type Parameters = (FatesRequest, VersionRange);
    type Answer = Fates;

    const ROUTE: Route = Route {
        id: "fates",
        method: Method::Post,
        path: "/fate",
        summary: "What became of each of many terms.",
        formats: &[Format::Json],
        schema: Some(schema::<Self::Answer>),
    };

    fn answer((request, range): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        if request.resources.len() > MAX_FATES {
            return Err(Error::limit(format!(
                "one request may ask for the fate of at most {MAX_FATES} terms"
            )));
        }
        let window = context.window(range);
        // An unknown version is an error even if no name is resolved.
        context.history.places(&window)?;
        let mut all = Fates { fates: Vec::new(), unresolved: Vec::new() };
        let mut fates = provenance::Fates::new(context.history, &window);
        for name in &request.resources {
            match <[_; 1]>::try_from(context.history.matches(name)?) {
                Ok([found]) => all.fates.push(fates.of(found)?),
                Err(found) => {
                    let matches = found.into_iter().map(|found| found.iri).collect();
                    all.unresolved.push(Unresolved { resource: name.clone(), matches });
                }
            }
        }
        Ok(all)
    }

    fn write(fates: Self::Answer, _: &Self::Parameters, _: &Context<'_>) -> Result<Reply> {
        Reply::json(&fates)
    }
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FatesRequest {
    /// Terms, by any of their names.
    resources: Vec<String>,
}

impl Parameters for FatesRequest {
    fn read(message: &mut Message) -> Result<Self> {
        message.read_json()
    }

    fn write(&self, message: &mut Message) {
        message.write_json(self);
    }

    fn body_kind() -> Option<BodyKind> {
        Some(BodyKind::Json(schema::<Self>))
    }
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Fates {
    fates: Vec<provenance::Fate>,
    unresolved: Vec<Unresolved>,
}

/// A name that does not stand for just one term.
#[derive(Serialize, ToSchema)]
struct Unresolved {
    /// The name as it was given.
    resource: String,
    /// The IRIs of the terms that it fits: none, or several.
    matches: Vec<String>,
}

pub(crate) struct Blame;

impl Question for Blame {
    type Parameters = (TermName, VersionRange, WithInferred);
    type Answer = provenance::Blame;

    const ROUTE: Route = Route {
        id: "blame",
        method: Method::Get,
        path: "/blame",
        summary: "Each axiom of a term, with the change that put it there.",
        formats: Format::PLAIN,
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new("blame", "Each axiom of a term, with the change that put it there")
            .examples(&["ontotrace blame zoo Cat --to 2.0"]),
    );

    fn answer(
        (term, range, with): &Self::Parameters,
        context: &Context<'_>,
    ) -> Result<Self::Answer> {
        let (history, window) = (context.history, context.window(range));
        let mut blame = history.blame(&term.resource, &window)?;
        if with.inferred {
            blame.inferred = Some(history.inferred_parents(&term.resource, &window)?);
        }
        Ok(blame)
    }

    fn write(blame: Self::Answer, _: &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        Reply::json_or_text(context.options, &blame, || {
            let (namer, pen) = (context.namer(), context.pen());
            let inferred =
                blame.inferred.as_ref().map(|all| report::inferred_parents(all, &namer, pen));
            report::blame(&blame, &namer, pen) + &inferred.unwrap_or_default()
        })
    }
}

pub(crate) struct Diagram;

impl Question for Diagram {
    type Parameters = (TermName, VersionRange);
    type Answer = Drawing;

    const ROUTE: Route = Route {
        id: "diagram",
        method: Method::Get,
        path: "/diagram",
        summary: "A term's axioms in Graphol notation at version `to`. With `from`, what differs \
                  since then is marked.",
        formats: &[Format::Svg],
        schema: None,
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new("diagram", "Draw a term's axioms in Graphol notation, as SVG")
            .examples(&["ontotrace diagram zoo Cat --from 1.0 --to 2.0 > cat.svg"])
            .customize(|command| {
                let from = "Mark what was added, removed and renamed since this version";
                let to = "The version to draw. The default is the latest";
                command.mut_arg("from", |arg| arg.help(from)).mut_arg("to", |arg| arg.help(to))
            }),
    );

    fn answer((term, range): &Self::Parameters, context: &Context<'_>) -> Result<Self::Answer> {
        let (from, to) = context.history.places(&context.window(range))?;
        let since = range.from.is_some().then_some(from);
        Drawing::new(context.history, &term.resource, since, to, &context.namer())
    }

    fn write(drawing: Self::Answer, _: &Self::Parameters, _: &Context<'_>) -> Result<Reply> {
        Ok(Reply::new(Format::Svg, drawing.svg(None).into_string() + "\n"))
    }
}

/// The first sentence of a text answer, which says how the term came to be.
fn opening(resource: &str, range: &VersionRange, context: &Context<'_>) -> String {
    let namer = context.namer();
    let name = |iri: &str, version| namer.title_with(iri, namer.label_at(iri, version).as_deref());
    report::opening(context.history, resource, &context.window(range), &name)
}

/// Names terms by the labels that they have at the end of a range.
pub(super) fn namer<'a>(range: &VersionRange, context: &'a Context<'_>) -> Namer<'a> {
    let to = range.to.as_deref().and_then(|label| context.history.place(label).ok());
    context.namer().at_version(to.unwrap_or(context.history.last()))
}

/// A change path as SVG, DOT or Mermaid.
fn picture(
    path: &Path,
    range: &VersionRange,
    folding: &Folding,
    context: &Context<'_>,
) -> Result<Reply> {
    let (from, _) = context.history.places(&context.window(range))?;
    let picture = Picture::new(context.history, path, from, folding.unfold, &namer(range, context));
    let body = match context.format() {
        Format::Svg => picture.svg(None).into_string() + "\n",
        Format::Dot => picture.dot(),
        Format::Mermaid => picture.mermaid(),
        other => return Err(other.refused(Format::PATHS)),
    };
    Ok(Reply::new(context.format(), body))
}
