//! The questions about one term.

use super::{Between, Folding, Look, Reply, Start, Subject, Triples};
use crate::change::Change;
use crate::diagram::{Drawing, Picture};
use crate::error::{Error, Result};
use crate::provenance::{Namer, Path, Window};
use crate::report::{self, Format};
use crate::store::History;

pub(super) struct Asker<'a> {
    pub(super) history: &'a History<'a>,
    pub(super) look: &'a Look,
    pub(super) namer: Namer<'a>,
}

impl Asker<'_> {
    pub(super) fn when(&self, Subject { resource }: &Subject, between: &Between) -> Result<Reply> {
        let when = self.history.when(resource, &between.window(self.look))?;
        Reply::json_or_text(self.look, &when, || {
            Ok(report::when(&when, &self.namer, self.look.pen()))
        })
    }

    pub(super) fn how(
        &self,
        Subject { resource }: &Subject,
        between: &Between,
        triples: &Triples,
    ) -> Result<Reply> {
        let window = between.window(self.look);
        let mut how = self.history.how(resource, &window)?;
        self.fill(how.change.as_mut_slice(), triples)?;
        Reply::json_or_text(self.look, &how, || {
            Ok(report::how(&how, &self.opening(resource, &window), &self.namer, self.look.pen()))
        })
    }

    pub(super) fn why(
        &self,
        start: &Start,
        between: &Between,
        triples: &Triples,
        folding: &Folding,
    ) -> Result<Reply> {
        let window = between.window(self.look);
        let mut why = match (&start.resource, &start.change) {
            (Some(resource), None) => self.history.why(resource, start.scope, &window)?,
            (None, Some(change)) => self.history.why_change(change, start.scope, &window)?,
            _ => return Err(Error::input("give either a resource or a change")),
        };
        self.fill(&mut why.path.changes, triples)?;
        if !Format::PLAIN.contains(&self.look.format()) {
            return self.picture(&why.path, &window, folding);
        }
        Reply::json_or_text(self.look, &why, || {
            let opening = start.change.as_ref().map_or_else(
                || self.opening(&why.resource, &window),
                |id| format!("The path to {id}."),
            );
            Ok(report::why(&why, &opening, &self.namer, self.look.pen()))
        })
    }

    pub(super) fn fate(
        &self,
        subject: &Subject,
        between: &Between,
        triples: &Triples,
        folding: &Folding,
    ) -> Result<Reply> {
        let window = between.window(self.look);
        let mut fate = self.history.fate(&subject.resource, &window)?;
        self.fill(&mut fate.path.changes, triples)?;
        if !Format::PLAIN.contains(&self.look.format()) {
            return self.picture(&fate.path, &window, folding);
        }
        Reply::json_or_text(self.look, &fate, || {
            Ok(report::fate(&fate, &self.namer, self.look.pen()))
        })
    }

    pub(super) fn blame(&self, Subject { resource }: &Subject, between: &Between) -> Result<Reply> {
        let blame = self.history.blame(resource, &between.window(self.look))?;
        Reply::json_or_text(self.look, &blame, || {
            Ok(report::blame(&blame, &self.namer, self.look.pen()))
        })
    }

    pub(super) fn diagram(
        &self,
        Subject { resource }: &Subject,
        between: &Between,
    ) -> Result<Reply> {
        let (from, to) = self.history.places(&between.window(self.look))?;
        let drawing = Drawing::new(
            self.history,
            resource,
            between.from.as_ref().map(|_| from),
            to,
            &self.namer,
        )?;
        Ok(Reply::new(Format::Svg, drawing.svg(None).into_string() + "\n"))
    }

    fn fill(&self, changes: &mut [Change], wanted: &Triples) -> Result<()> {
        if wanted.triples { self.history.add_triples(changes) } else { Ok(()) }
    }

    fn opening(&self, resource: &str, window: &Window) -> String {
        report::opening(self.history, resource, window, &|iri| self.namer.title(iri))
    }

    fn picture(&self, path: &Path, window: &Window, folding: &Folding) -> Result<Reply> {
        let (format, (from, _)) = (self.look.format(), self.history.places(window)?);
        let picture = Picture::new(self.history, path, from, folding.unfold, &self.namer);
        match format {
            Format::Svg => Ok(Reply::new(format, picture.svg(None).into_string() + "\n")),
            Format::Dot => Ok(Reply::new(format, picture.dot())),
            Format::Mermaid => Ok(Reply::new(format, picture.mermaid())),
            other => Err(other.refused(Format::PATHS)),
        }
    }
}
