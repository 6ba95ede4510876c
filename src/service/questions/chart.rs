//! The charts of a history, as pictures and as tables.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::change::Severity;
use crate::diagram::chart;
use crate::error::Result;
use crate::prose;
use crate::provenance::{Period, Share};
use crate::report::Format;
use crate::service::message::{QueryGroup, schema};
use crate::service::parameters::VersionRange;
use crate::service::reply::Reply;
use crate::service::request::{Command, Context, Method, Question, Route};

/// How many people or branches a chart shows.
const MAX_SHARES: usize = 10;

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize, ToSchema,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ChartKind {
    /// Changes by severity, the number of terms and the releases, over time
    #[default]
    Time,
    /// Who made the most changes
    Contributors,
    /// Which branches of the class hierarchy changed most
    Branches,
}

#[derive(Clone, Debug, Default, clap::Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct ChartOptions {
    /// What to draw
    #[arg(long, value_enum, default_value_t)]
    #[param(inline)]
    pub(crate) kind: ChartKind,
}

impl QueryGroup for ChartOptions {}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Figures {
    Periods(Vec<Period>),
    Contributors(Vec<Share>),
    Branches(Vec<Share>),
}

impl Figures {
    pub(crate) fn title(&self) -> &'static str {
        match self {
            Self::Periods(_) => "Changes over time",
            Self::Contributors(_) => "Who made the changes",
            Self::Branches(_) => "Busiest branches",
        }
    }

    /// The headings and the rows of the same figures as a table.
    pub(crate) fn table(&self) -> (Vec<&'static str>, Vec<Vec<String>>) {
        let of_share = |share: &Share| vec![share.name.clone(), prose::number(share.changes)];
        let of_period = |period: &Period| {
            let counts = Severity::ALL
                .map(|severity| period.by_severity.get(&severity).copied().unwrap_or(0));
            let numbers = counts.into_iter().chain([period.terms]).map(prose::number);
            [period.name.clone()]
                .into_iter()
                .chain(numbers)
                .chain([period.releases.join(", ")])
                .collect()
        };
        match self {
            Self::Periods(periods) => {
                let severities = Severity::ALL.map(Severity::name);
                (
                    [&["period"][..], &severities, &["terms", "releases"]].concat(),
                    periods.iter().map(of_period).collect(),
                )
            }
            Self::Contributors(shares) => {
                (vec!["author", "changes"], shares.iter().map(of_share).collect())
            }
            Self::Branches(shares) => {
                (vec!["branch", "changes"], shares.iter().map(of_share).collect())
            }
        }
    }
}

pub(crate) struct Chart;

impl Question for Chart {
    type Parameters = (ChartOptions, VersionRange);
    type Answer = Figures;

    const ROUTE: Route = Route {
        id: "chart",
        method: Method::Get,
        path: "/chart",
        summary: "A chart of the changes over time, of who made them, or of where they were made.",
        formats: &[Format::Svg, Format::Text, Format::Json],
        schema: Some(schema::<Self::Answer>),
    };
    const COMMAND: Option<Command<Self::Parameters>> = Some(
        Command::new("chart", "Draw the changes over time, by author or by branch, as SVG")
            .examples(&[
                "ontotrace chart zoo > zoo.svg",
                "ontotrace chart zoo --kind contributors --from 2.0 --format text",
            ]),
    );

    fn answer((options, range): &Self::Parameters, context: &Context<'_>) -> Result<Figures> {
        let history = context.history;
        let (from, to) = history.places(&context.window(range))?;
        let first = |shares: Vec<Share>| shares.into_iter().take(MAX_SHARES).collect();
        Ok(match options.kind {
            ChartKind::Time => Figures::Periods(history.periods(from, to)?),
            ChartKind::Contributors => {
                Figures::Contributors(first(history.contributors(from, to)?))
            }
            ChartKind::Branches => {
                Figures::Branches(first(history.busiest_branches(from, to, &context.languages)?))
            }
        })
    }

    fn write(figures: Figures, _: &Self::Parameters, context: &Context<'_>) -> Result<Reply> {
        if context.options.format.is_some_and(|format| format != Format::Svg) {
            let (headings, rows) = figures.table();
            return Reply::json_or_text(context.options, &figures, || {
                context.pen().table(&headings, &rows)
            });
        }
        let picture = match &figures {
            Figures::Periods(periods) => chart::over_time(periods, None),
            Figures::Contributors(shares) | Figures::Branches(shares) => {
                chart::bars(figures.title(), shares, None)
            }
        };
        Ok(Reply::new(Format::Svg, picture.into_string() + "\n"))
    }
}
