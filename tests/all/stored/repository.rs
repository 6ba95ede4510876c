//! Small git repositories for tests. Each is the folder `repo` of a desk.

use crate::rig::Desk;

pub fn classes(names: &str) -> String {
    names.split(' ').map(|name| format!(":{name} a owl:Class ; rdfs:label '{name}' .\n")).collect()
}

impl Desk {
    pub fn with_repository() -> Self {
        let desk = Self::new();
        assert_eq!(desk.sh("git init -qb main repo").code, 0);
        desk
    }

    /// The output of some lines of shell in the repository, which must succeed.
    pub fn in_repo(&self, script: &str) -> String {
        let outcome = self.sh(&format!("cd repo; {script}"));
        assert_eq!(outcome.code, 0, "{script}\n{}{}", outcome.out, outcome.err);
        outcome.out.trim().to_owned()
    }

    /// Commits all files, and gives the commit's id.
    pub fn commit(&self, author: &str, message: &str) -> String {
        self.in_repo(&format!(
            "git add -A; GIT_AUTHOR_NAME='{author}' git commit -qm '{message}'; git rev-parse HEAD"
        ))
    }

    /// Commits a `zoo.ttl` that has these classes.
    pub fn commit_classes(&self, names: &str) -> String {
        self.turtle("repo/zoo.ttl", &classes(names));
        self.commit("first author", names)
    }

    /// The number of triples in each version of a history.
    pub fn sizes(&self, history: &str) -> Vec<u64> {
        let versions = self.json(&format!("versions {history}"));
        let versions = versions["versions"].as_array().unwrap();
        versions.iter().map(|version| version["triples"].as_u64().unwrap()).collect()
    }
}
