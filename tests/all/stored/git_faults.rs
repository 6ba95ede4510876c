//! Git as it really is: partial clones, links, LFS, namesakes, late tags and odd settings.

use super::repository::classes;
use crate::rig::{Desk, column};

const INGEST: &str = "ingest zoo --git repo --path zoo.ttl";

fn with_three_commits() -> Desk {
    let desk = Desk::with_repository();
    for names in ["Ant", "Ant Bee", "Ant Bee Cat"] {
        desk.commit_classes(names);
    }
    desk
}

#[test]
fn a_file_that_a_partial_clone_cannot_fetch_is_an_error_and_is_tried_again() {
    let desk = with_three_commits();
    desk.in_repo("git config uploadpack.allowFilter 1; git config uploadpack.allowAnySHA1InWant 1");
    desk.sh("git clone -q --filter=blob:none file://$PWD/repo part; mv repo away");
    desk.refuses("ingest zoo --git part --path zoo.ttl", &["partial clone"]);
    desk.sh("mv away repo");
    desk.ok("ingest zoo --git part --path zoo.ttl");
    assert_eq!(desk.sizes("zoo"), [2, 4, 6]);
}

#[test]
fn a_lost_blob_is_an_error_and_is_tried_again() {
    let desk = with_three_commits();
    let blob = desk.in_repo("git rev-parse HEAD~1:zoo.ttl");
    let file = format!(".git/objects/{}/{}", &blob[..2], &blob[2..]);
    desk.in_repo(&format!("mv {file} ../blob"));
    desk.refuses(INGEST, &["git fsck"]);
    desk.ok("ingest rest --git repo --path zoo.ttl --skip-lost");
    assert_eq!(desk.sizes("rest"), [2, 6]);
    desk.in_repo(&format!("mv ../blob {file}"));
    desk.ok(INGEST);
    assert_eq!(desk.sizes("zoo"), [2, 4, 6]);
}

#[test]
fn an_unrelated_file_of_the_same_name_is_not_grafted_on() {
    let desk = Desk::with_repository();
    desk.turtle("repo/tests/zoo.ttl", &classes("Foo Bar"));
    desk.commit("first author", "A test");
    desk.commit_classes("Ant");
    desk.commit_classes("Ant Bee");
    desk.in_repo("git rm -q tests/zoo.ttl; git commit -qm 'No test'");
    desk.ok(INGEST);
    assert_eq!(desk.sizes("zoo"), [2, 4]);
}

#[test]
fn a_file_that_is_converted_and_deleted_later_is_followed() {
    let desk = with_three_commits();
    desk.sh("ontotrace ingest h repo/zoo.ttl; ontotrace export h --format ntriples > repo/zoo.nt");
    desk.commit("first author", "Convert");
    desk.in_repo("git rm -q zoo.ttl; git commit -qm Tidy");
    desk.ok("ingest zoo --git repo --path zoo.nt");
    assert_eq!(desk.sizes("zoo"), [2, 4, 6, 6]);
}

#[test]
fn a_file_that_is_replaced_on_the_spot_is_followed_though_it_is_kept_elsewhere() {
    let desk = with_three_commits();
    desk.in_repo("mkdir attic; git mv zoo.ttl attic; echo broken > zoo.owl");
    desk.commit("first author", "Convert");
    desk.write("repo/zoo.owl", "<urn:zoo:Ant> a <urn:zoo:Species> .");
    desk.commit("first author", "Mend");
    desk.ok("ingest zoo --git repo --path zoo.owl");
    assert_eq!(desk.sizes("zoo"), [2, 4, 6, 1]);
}

#[test]
fn a_tag_that_is_put_on_an_earlier_commit_takes_its_place() {
    let desk = with_three_commits();
    desk.in_repo("git tag v1.0 HEAD~2; git tag v2.0");
    desk.ok(&format!("{INGEST} --tags 'v*'"));
    desk.in_repo("git tag v1.5 HEAD~1");
    assert!(desk.ok(&format!("{INGEST} --tags 'v*'")).contains("v1.5"));
    assert_eq!(column(&desk.json("versions zoo")["versions"], "label"), ["v1.0", "v1.5", "v2.0"]);
    let changes = &desk.json("changes zoo --type Add_Class")["changes"];
    assert_eq!(column(changes, "comment"), ["Ant Bee", "Ant Bee Cat"]);
    desk.ok("verify");
}

#[test]
fn errors_name_their_cause() {
    let desk = with_three_commits();
    let error = |setting: &str| {
        desk.sh(&format!("cd repo; {setting} $(which ontotrace) diff HEAD:zoo.ttl zoo.ttl")).err
    };
    assert!(error("GIT_TEST_ASSUME_DIFFERENT_OWNER=1").contains("safe.directory"));
    assert!(error("PATH=/nonexistent").contains("git is not installed"));

    desk.in_repo("ln -s zoo.ttl link.ttl; ln -s ../outside.ttl broken.ttl");
    desk.commit("first author", "Links");
    assert!(desk.in_repo("ontotrace diff HEAD:link.ttl zoo.ttl").contains("no changes"));
    let broken = desk.sh("cd repo; ontotrace diff HEAD:broken.ttl zoo.ttl").err;
    assert!(broken.contains("symbolic link"), "{broken}");
    desk.refuses("ingest zoo --git repo --path link.ttl", &["symbolic link", "zoo.ttl"]);
}

#[test]
fn a_file_in_lfs_is_read_through_its_filter() {
    let desk = Desk::with_repository();
    desk.turtle("real.ttl", &classes("Ant"));
    desk.write(
        "repo/zoo.ttl",
        "version https://git-lfs.github.com/spec/v1\noid sha256:1\nsize 1\n",
    );
    desk.write("repo/.gitattributes", "*.ttl filter=lfs\n");
    desk.commit("first author", "Start");
    desk.refuses(INGEST, &["Git LFS", "git lfs fetch"]);
    desk.in_repo("git config filter.lfs.smudge \"cat >/dev/null; cat $HOME/real.ttl\"");
    desk.ok(INGEST);
    assert_eq!(desk.sizes("zoo"), [2]);
}

#[test]
fn the_settings_of_a_user_do_not_change_the_history() {
    let desk = with_three_commits();
    desk.in_repo("git mv zoo.ttl zoö.ttl; git commit -qm Räumen; git tag v1; git notes add -m No");
    let history = |store: &str, variables: &str| {
        let ingest = format!("ontotrace ingest zoo --git repo --path zoö.ttl --store {store}");
        assert_eq!(desk.sh(&format!("{variables} {ingest}")).code, 0);
        desk.json(&format!("versions zoo --store {store}"))
    };
    let plain = history("plain", "");
    assert_eq!(plain["versions"].as_array().unwrap().len(), 4);
    desk.write("names", "someone else <test@example.org>\n");
    let settings = format!(
        "[log]\nshowRoot=false\nfollow=true\ndiffMerges=off\ndate=relative\n[color]\nui=always\n\
         [diff]\nrenames=false\nrenameLimit=1\nrelative=true\n[column]\nui=always\n\
         [i18n]\nlogOutputEncoding=latin1\n[mailmap]\nfile={}\n",
        desk.path("names").display()
    );
    desk.write(".gitconfig", settings);
    assert_eq!(history("odd", "GIT_DIR=nowhere GIT_GLOB_PATHSPECS=1"), plain);
}

#[test]
fn a_warning_that_repeats_for_each_commit_is_given_once() {
    let desk = with_three_commits();
    for names in ["Ant", "Ant Bee", "Ant Bee Cat"] {
        desk.turtle("repo/zoo.ttl", &(classes(names) + "nope:Dog a owl:Class ."));
        desk.commit("first author", "Broken");
    }
    let warnings = desk.exits(0, INGEST).err;
    assert!(warnings.lines().count() == 1 && warnings.contains("2 more"), "{warnings}");
}

#[test]
fn a_file_in_lfs_is_read_under_a_name_that_the_work_tree_no_longer_filters() {
    let desk = Desk::with_repository();
    desk.turtle("real.ttl", &classes("Ant"));
    desk.write(
        "repo/zoo.ttl",
        "version https://git-lfs.github.com/spec/v1\noid sha256:1\nsize 1\n",
    );
    desk.commit("first author", "Start");
    desk.write("bin/git-lfs", "#!/bin/sh\ngrep -q sha256:1 && cat ~/real.ttl\n");
    assert_eq!(desk.sh(&format!("chmod +x bin/*; PATH=~/bin:$PATH ontotrace {INGEST}")).code, 0);
    assert_eq!(desk.sizes("zoo"), [2]);
}

#[test]
fn the_tag_of_a_tag_is_a_version() {
    let desk = with_three_commits();
    desk.in_repo("git tag -am rc rc; git tag -am final final rc; git tag -am v1 v1 final");
    desk.ok(&format!("{INGEST} --tags 'v*'"));
    assert_eq!(column(&desk.json("versions zoo")["versions"], "label"), ["v1"]);
}

#[test]
fn wildcards_and_backslashes_are_taken_as_the_shells_of_windows_pass_them() {
    let desk = Desk::with_repository();
    for (number, names) in [(1, "Ant"), (2, "Ant Bee"), (10, "Ant Bee Cat")] {
        desk.turtle(&format!("repo/src/{number}.ttl"), &classes(names));
    }
    desk.commit("first author", "Start");
    desk.ok("ingest files 'repo/src/*.ttl'");
    assert_eq!(desk.sizes("files"), [2, 4, 6]);
    desk.refuses("ingest files 'repo/src/*.owl'", &["*.owl: cannot be read"]);
    assert!(desk.in_repo(r"ontotrace diff 'HEAD:.\src\1.ttl' src/1.ttl").contains("no changes"));
    desk.ok(r"ingest zoo --git repo --path 'src\2.ttl'");
}

#[test]
fn revisions_that_declare_the_same_version_are_labelled_by_their_names() {
    let desk = Desk::with_repository();
    for (tag, version, names) in [("a", "1.0", "Ant"), ("b", "1.1", "Bee"), ("c", "1.1", "Cat")] {
        let header = format!(":zoo a owl:Ontology ; owl:versionInfo '{version}' .");
        desk.turtle("repo/zoo.ttl", &(header + &classes(names)));
        desk.commit("first author", names);
        desk.in_repo(&format!("git tag tag-{tag}"));
    }
    desk.in_repo("ontotrace ingest zoo tag-{a,b,c}:zoo.ttl --store ../.ontotrace");
    assert_eq!(column(&desk.json("versions zoo")["versions"], "label"), ["1.0", "tag-b", "tag-c"]);
}
