//! Nothing is lost: not to a kill, a full disk, damage, a newer format, or another user.

use std::process::Stdio;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::rig::{Desk, PREFIXES, column};

/// A version in which every one of some terms has another label.
fn version(number: usize, terms: usize) -> String {
    (0..terms).fold(PREFIXES.to_owned(), |text, term| {
        text + &format!(":T{term} a owl:Class ; rdfs:label 'term {term} of {number}' .\n")
    })
}

#[test]
fn an_ingest_killed_at_any_of_50_moments_leaves_the_old_history_or_the_new() {
    // One size is written in a transaction, and the other by the bulk loader.
    for terms in [500, 5000] {
        let desk = Desk::new();
        (1..=2).for_each(|number| desk.write(&format!("{number}.ttl"), version(number, terms)));
        desk.ok("ingest h 1.ttl --store old");
        let files =
            || desk.sh("ls .ontotrace/objects; ls .ontotrace/index | grep bulk- || true").out;
        let start = || {
            desk.sh("rm -rf .ontotrace; cp -r old .ontotrace");
            (
                Instant::now(),
                desk.program("ontotrace")
                    .args(["ingest", "h", "2.ttl"])
                    .stdout(Stdio::null())
                    .spawn()
                    .unwrap(),
            )
        };
        let (started, mut whole) = start();
        assert!(whole.wait().unwrap().success());
        let (duration, expected, mut interrupted) = (started.elapsed(), files(), 0);
        for moment in 0..25 {
            let (_, mut ingest) = start();
            std::thread::sleep(duration * moment / 22);
            ingest.kill().unwrap();
            let is_acknowledged = ingest.wait().unwrap().success();
            let verified = &desk.json("verify h")["histories"][0];
            let found = (
                verified["versions"].as_u64().unwrap(),
                verified["changes"].as_u64().unwrap() as usize,
            );
            assert!(
                found == (2, terms) || (found == (1, 0) && !is_acknowledged),
                "at moment {moment}: {found:?}"
            );
            interrupted += usize::from(found.0 == 1);
            desk.ok("ingest h 2.ttl");
            assert_eq!(files(), expected);
        }
        assert!(interrupted > 0);
    }
}

#[test]
fn what_a_server_acknowledged_survives_its_being_killed() {
    let desk = Desk::new();
    let server = desk.serve(&[]);
    (1..=2).for_each(|number| {
        assert_eq!(
            server
                .send(
                    "POST",
                    &format!("/api/v1/histories/h/versions?version={number}"),
                    &[],
                    version(number, 10)
                )
                .status,
            201
        )
    });
    drop(server);
    assert_eq!(desk.json("verify h")["histories"][0]["changes"], 10);
}

#[test]
fn concurrent_readers_and_writers_see_no_error_and_no_part_of_a_step() {
    const TERMS: usize = 200;
    let desk = Desk::new();
    let server = desk.serve(&[]);
    let post = |name: &str, number: usize| {
        server
            .send(
                "POST",
                &format!("/api/v1/histories/{name}/versions?version={number}"),
                &[],
                version(number, TERMS),
            )
            .status
    };
    assert_eq!([post("a", 0), post("b", 0)], [201; 2]);
    let is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let read = |name: &str| {
            for _ in (0..2000).take_while(|_| !is_done.load(Ordering::Relaxed)) {
                let changes = server.get(&format!("/api/v1/histories/{name}/changes?limit=0"));
                assert_eq!(
                    (changes.status, changes.json()["changes"].as_array().unwrap().len() % TERMS),
                    (200, 0)
                );
                let counted = server.get(&format!(
                    "/sparql?history={name}&format=csv&query=SELECT(COUNT(*)AS%3Fn)%7B%3Fc%20ot:about%20%3Fr%7D"
                ));
                assert_eq!(
                    counted.body.lines().last().unwrap().parse::<usize>().unwrap() % TERMS,
                    0
                );
                assert_eq!(server.get(&format!("/h/{name}/term?resource=T1")).status, 200);
            }
        };
        let write = |name: &str, first: usize| {
            for number in (first..first + 20).step_by(2) {
                assert_eq!(post(name, number), 201);
                let dropped = (number % 3 == 0).then(|| {
                    server
                        .send(
                            "DELETE",
                            &format!("/api/v1/histories/{name}/versions/{number}"),
                            &[],
                            "",
                        )
                        .status
                });
                assert!(matches!(dropped, None | Some(200 | 409)));
            }
        };
        let readers = ["a", "a", "b"].map(|name| scope.spawn(move || read(name)));
        let writers = [("a", 1), ("a", 2), ("b", 1)]
            .map(|(name, first)| scope.spawn(move || write(name, first)))
            .map(|writer| writer.join());
        is_done.store(true, Ordering::Relaxed);
        writers.into_iter().chain(readers.map(|reader| reader.join())).for_each(Result::unwrap);
    });
    desk.ok("verify");
}

#[test]
#[ignore = "mounts a small disk; scripts/test runs it where the system allows that"]
fn a_full_disk_is_a_clear_error_and_loses_nothing() {
    let desk = Desk::new();
    (1..=2).for_each(|number| {
        desk.write(&format!("{number}.ttl"), version(number, 100 + 20_000 * (number - 1)))
    });
    let script = "mount -t tmpfs -o size=1500k none small; cd small; ontotrace ingest h ../1.ttl; ! ontotrace ingest h ../2.ttl; ontotrace verify";
    let mounted = desk.sh("mkdir small; unshare -rm mount -t tmpfs none small");
    assert_eq!(mounted.code, 0, "no small disk can be mounted here: {}", mounted.err);
    let outcome = desk.sh(&format!("unshare -rm bash -ec '{script}'"));
    assert!(
        outcome.err.contains("the disk is full") && outcome.out.contains("h is sound: 1 version"),
        "{}{}",
        outcome.out,
        outcome.err
    );
}

#[test]
fn verify_finds_a_damaged_object() {
    let desk = Desk::new().with_people();
    desk.sh("file=$(ls -S .ontotrace/objects/* | head -1); printf x | dd of=$file bs=1 seek=40 conv=notrunc");
    desk.refuses("verify", &["the store is damaged"]);
}

#[test]
fn a_backup_taken_while_serving_restores() {
    let desk = Desk::new().with_people();
    let why = desk.ok("why people address");
    desk.ok("backup direct");
    let server = desk.serve(&[]);
    desk.ok("backup served");
    desk.refuses("backup served", &["is not empty"]);
    desk.ok("delete people");
    drop(server);
    desk.refuses("restore served", &["is not empty"]);
    for backup in ["direct", "served"] {
        desk.ok(&format!("restore {backup} --store from-{backup}"));
        assert_eq!(desk.ok(&format!("why people address --store from-{backup}")), why);
    }
    assert_eq!(column(&desk.json("histories")["histories"], "name"), [""; 0]);
}

#[test]
fn a_newer_store_and_a_folder_of_other_files_are_refused_untouched() {
    let desk = Desk::new().with_people();
    desk.write(".ontotrace/FORMAT", "ontotrace store format 99\n");
    desk.write("papers/thesis.txt", "mine");
    let state = || desk.sh("find .ontotrace papers -type f | sort | xargs md5sum").out;
    let before = state();
    desk.refuses("ingest people $DATASETS/people/O0.ttl", &["format 99", "upgrade ontotrace"]);
    desk.refuses("versions people", &["format 99"]);
    desk.refuses("ingest people $DATASETS/people/O0.ttl --store papers", &["is not a store"]);
    assert_eq!(state(), before);
}
