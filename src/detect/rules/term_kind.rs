//! The kinds of term that have their own types for being added, deleted, renamed, merged and split.

use crate::change::ChangeType::{self, *};
use crate::change::Parameter;
use crate::graph::{Id, Vocab};
use crate::model::{AxiomKind, Model, Role};

/// The types of change for one kind of term.
pub(super) struct TermKind {
    /// The parameter that takes such a term.
    pub(super) subject: Parameter,
    /// The kind of axiom that gives its parents.
    pub(super) parents: AxiomKind,
    /// The parameter that takes what it is an instance of.
    pub(super) types: Parameter,
    pub(super) add: ChangeType,
    pub(super) delete: ChangeType,
    pub(super) rename: ChangeType,
    pub(super) merge: ChangeType,
    pub(super) merge_into_existing: ChangeType,
    pub(super) split: ChangeType,
    pub(super) split_into_existing: ChangeType,
}

pub(super) const CLASS: TermKind = TermKind {
    subject: Parameter::Class,
    parents: AxiomKind::Superclass,
    types: Parameter::Metaclasses,
    add: Add_Class,
    delete: Delete_Class,
    rename: Rename_Class,
    merge: Merge_Classes,
    merge_into_existing: Merge_Classes_Into_Existing,
    split: Split_Class,
    split_into_existing: Split_Class_Into_Existing,
};

const PROPERTY: TermKind = TermKind {
    subject: Parameter::Property,
    parents: AxiomKind::Superproperty,
    types: Parameter::Metaproperties,
    add: Add_Property,
    delete: Delete_Property,
    rename: Rename_Property,
    merge: Merge_Properties,
    merge_into_existing: Merge_Properties_Into_Existing,
    split: Split_Property,
    split_into_existing: Split_Property_Into_Existing,
};

const INDIVIDUAL: TermKind = TermKind {
    subject: Parameter::Individual,
    parents: AxiomKind::Broader,
    types: Parameter::Types,
    add: Add_Individual,
    delete: Delete_Individual,
    rename: Rename_Individual,
    merge: Merge_Individuals,
    merge_into_existing: Merge_Individuals_Into_Existing,
    split: Split_Individual,
    split_into_existing: Split_Individual_Into_Existing,
};

/// A class whose instances are classes.
const METACLASS: TermKind = TermKind {
    add: Add_Metaclass,
    delete: Delete_Metaclass,
    rename: Rename_Metaclass,
    merge: Merge_Metaclasses,
    merge_into_existing: Merge_Metaclasses_Into_Existing,
    split: Split_Metaclass,
    split_into_existing: Split_Metaclass_Into_Existing,
    ..CLASS
};

/// A class whose instances are properties.
const METAPROPERTY: TermKind = TermKind {
    add: Add_Metaproperty,
    delete: Delete_Metaproperty,
    rename: Rename_Metaproperty,
    merge: Merge_Metaproperties,
    merge_into_existing: Merge_Metaproperties_Into_Existing,
    split: Split_Metaproperty,
    split_into_existing: Split_Metaproperty_Into_Existing,
    ..CLASS
};

impl TermKind {
    pub(super) fn of(model: &Model, id: Id) -> &'static Self {
        let is_under = |top: Vocab| model.is_under(id, top);
        match model.roles(id).main() {
            Some(Role::Class) if is_under(Vocab::RdfsClass) || is_under(Vocab::Class) => &METACLASS,
            Some(Role::Class) if is_under(Vocab::Property) => &METAPROPERTY,
            Some(Role::Class) => &CLASS,
            Some(Role::Property) => &PROPERTY,
            _ => &INDIVIDUAL,
        }
    }
}
