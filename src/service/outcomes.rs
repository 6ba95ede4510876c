//! What an ingest did, as text.

use crate::ingest::Ingested;
use crate::prose;
use crate::report::headline;
use crate::report::terminal::Pen;

pub(crate) fn ingested_text(ingested: &Ingested, pen: Pen) -> String {
    let width =
        ingested.versions.iter().map(|version| version.label.chars().count()).max().unwrap_or(0);
    let lines = ingested.versions.iter().map(|version| {
        let what = match (version.is_new, version.triples) {
            (false, _) => "is already there".to_owned(),
            (true, Some(triples)) if version.summary.total == 0 => {
                prose::counted(triples, "triple")
            }
            (true, Some(triples)) => {
                format!("{}, {}", prose::counted(triples, "triple"), headline(&version.summary))
            }
            (true, None) => headline(&version.summary),
        };
        format!("{}  {what}\n", pen.version(&format!("{:width$}", version.label)))
    });
    let added = ingested.versions.iter().filter(|version| version.is_new).count();
    let closing = if added == 0 {
        format!("{} is up to date.", ingested.history)
    } else {
        format!(
            "{} {} to {}.",
            if ingested.dry_run { "Would add" } else { "Added" },
            prose::counted(added, "version"),
            ingested.history
        )
    };
    lines.chain([pen.bold(&closing) + "\n"]).collect()
}
