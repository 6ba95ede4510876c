//! The list of all requests about one history.

use super::request::{EditRequest, Question};
use super::{edits, questions, redetect};

/// Something that is made from every request: the commands, the routes or the OpenAPI entries.
pub(crate) trait Registry {
    fn question<Q: Question>(&mut self);
    fn edit<E: EditRequest>(&mut self);
}

/// Gives the registry back with every request in it.
pub(crate) fn register_all<R: Registry>(mut registry: R) -> R {
    registry.question::<questions::When>();
    registry.question::<questions::How>();
    registry.question::<questions::Why>();
    registry.question::<questions::Fate>();
    registry.question::<questions::ManyFates>();
    registry.question::<questions::Blame>();
    registry.question::<questions::Diagram>();
    registry.question::<questions::Overview>();
    registry.question::<questions::ListVersions>();
    registry.question::<questions::ShowVersion>();
    registry.question::<questions::ListChanges>();
    registry.question::<questions::ShowChange>();
    registry.question::<questions::Dates>();
    registry.question::<questions::Statistics>();
    registry.question::<questions::Chart>();
    registry.question::<questions::Search>();
    registry.question::<questions::Export>();
    registry.question::<questions::Feed>();
    registry.question::<questions::Impact>();
    registry.question::<questions::Migrate>();
    registry.question::<questions::Verify>();
    registry.edit::<edits::AddNote>();
    registry.edit::<edits::Correct>();
    registry.edit::<redetect::Redetect>();
    registry.edit::<edits::DropVersion>();
    registry.edit::<edits::DeleteHistory>();
    registry
}
