//! The tests that use the library, the program and the server from outside. They are one binary, so
//! as to link once.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod architecture;
mod change_types;
mod check;
mod circles;
mod classifier;
mod folding;
mod formats;
mod gate;
mod gbs;
mod graphol;
mod identity;
mod inferred;
mod invariants;
mod kgcl;
mod library;
mod listed_successions;
mod logs;
mod namesakes;
mod pull_requests;
mod readers;
mod reasoning_work;
mod refusals;
mod release_0_1_0;
mod release_0_2_0;
mod reports;
mod rig;
mod sentences;
mod severity;
mod shapes;
mod sssom;
mod successions;

mod stored {
    mod access;
    mod answers;
    mod blame;
    mod closures;
    mod credit;
    mod damage;
    mod dashboards;
    mod docs;
    mod downstream;
    mod drawn_queries;
    mod durability;
    mod editing;
    mod faults;
    mod folders;
    mod gist;
    mod git;
    mod git_faults;
    mod http;
    #[cfg(feature = "rocksdb")]
    mod index;
    mod insertion;
    mod lifetimes;
    mod load;
    mod log_effects;
    mod migration;
    mod modules;
    mod pictures;
    mod project;
    mod promises;
    mod property_graph;
    mod real_data;
    mod redetect;
    mod release_notes;
    mod remaking;
    mod renumbering;
    mod repository;
    #[cfg(feature = "rocksdb")]
    mod rereading;
    mod rewriting;
    mod slips;
    mod sparing;
    mod sparql;
}
