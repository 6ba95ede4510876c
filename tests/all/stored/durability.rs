//! Nothing is lost: not to a kill, a full disk, a newer format, or another user. `faults.rs` kills at
//! random moments, and `damage.rs` damages files.

use std::sync::atomic::{AtomicBool, Ordering};

use ontotrace::Store;

use crate::rig::{Desk, PREFIXES, column};

/// A version in which every one of some terms has another label.
pub fn version(number: usize, terms: usize) -> String {
    (0..terms).fold(PREFIXES.to_owned(), |text, term| {
        text + &format!(":T{term} a owl:Class ; rdfs:label 'term {term} of {number}' .\n")
    })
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

/// Runs a script in which `small` is a disk of its own. `room N` leaves N kilobytes free on it.
fn on_small_disk(desk: &Desk, script: &str) {
    let start = r#"mkdir small; mount -t tmpfs -o size=100m none small
        room() { mount -o remount,size=$(($(df -k --output=used small | tail -1) + $1))k small; }"#;
    desk.write("script", format!("{start}\n{script}"));
    let outcome = desk.sh("unshare -rm bash -ex script");
    assert_eq!(outcome.code, 0, "{}{}", outcome.out, outcome.err);
}

#[test]
#[ignore = "mounts a small disk; scripts/test runs it where the system allows that"]
fn a_full_disk_stores_all_of_an_ingest_or_says_that_it_stored_nothing() {
    let desk = Desk::new();
    (1..=2).for_each(|number| desk.write(&format!("{number}.ttl"), version(number, 300 * number)));
    let script = r#"for kilobytes in 0 16 48 96 200 400 800 8000; do
        room 90000; rm -rf small/s; ontotrace ingest h 1.ttl --store small/s; room $kilobytes
        if ontotrace ingest h 2.ttl --store small/s 2> error; then versions=2
        else versions=1; grep 'the disk is full' error; fi
        ontotrace verify --store small/s 2> notices | grep "h is sound: $versions version"
        if grep damaged error notices; then exit 1; fi
        echo $versions >> outcomes
    done
    grep 1 outcomes; grep 2 outcomes"#;
    on_small_disk(&desk, script);
}

#[test]
#[ignore = "mounts a small disk; scripts/test runs it where the system allows that"]
fn a_full_disk_can_be_backed_up_and_a_mount_point_restored_to() {
    let script = "ontotrace restore .ontotrace --store small; room 0
        ontotrace backup elsewhere --store small; ontotrace verify people --store elsewhere
        if ontotrace backup small/copy 2> error; then exit 1; fi
        grep 'the disk is full' error; test ! -e small/copy";
    on_small_disk(&Desk::new().with_people(), script);
}

#[test]
fn backup_and_restore_write_nothing_to_their_source() {
    let desk = Desk::new().with_people();
    let state = |folder: &str| desk.sh(&format!("find {folder} -printf '%p %s %T@\\n' | sort")).out;
    let before = state(".ontotrace");
    desk.ok("backup copy");
    let copied = state("copy");
    desk.ok("restore copy --store restored");
    assert_eq!((state(".ontotrace"), state("copy")), (before, copied));
    let restored = desk.exits(0, "why people address --store restored");
    assert_eq!((restored.out, restored.err), (desk.ok("why people address"), String::new()));
}

#[test]
#[cfg(not(feature = "rocksdb"))]
fn the_quick_build_says_once_that_a_large_history_is_slow_and_loads_no_other() {
    let desk = Desk::new().with_people();
    (1..=2).for_each(|number| desk.write(&format!("{number}.ttl"), version(number, 20_000)));
    assert_eq!(desk.exits(0, "ingest large 1.ttl 2.ttl").err, "");
    assert_eq!(desk.exits(0, "why people address").err, "");
    assert_eq!(desk.exits(0, "why large T7").err.matches("The full build").count(), 1);
}

#[test]
fn a_command_that_waits_says_who_holds_the_store_and_gives_up() {
    let desk = Desk::new().with_people();
    let store = Store::open(desk.path(".ontotrace")).unwrap();
    let outcome = desk.sh("ONTOTRACE_WAIT=2 ontotrace versions people");
    let holder = format!(".ontotrace is held by process {}, which", std::process::id());
    assert_eq!((outcome.code, outcome.err.matches(&holder).count()), (2, 2), "{}", outcome.err);
    assert!(outcome.err.contains("Gave up after 2 s"));
    drop(store);
    desk.ok("versions people");
}

#[test]
fn a_user_who_cannot_read_the_token_still_finds_the_server() {
    let desk = Desk::new().with_people();
    let (versions, _server) = (desk.ok("versions people"), desk.serve(&[]));
    desk.sh("rm .ontotrace/server.json");
    assert_eq!(desk.sh("ONTOTRACE_WAIT=0 ontotrace versions people").out, versions);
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
fn what_a_killed_copy_left_is_removed_by_the_next_or_by_an_ingest() {
    let desk = Desk::new().with_people();
    desk.ok("backup whole");
    let files = |folder: &str| desk.sh(&format!("cd {folder}; ls -A . journal objects")).out;
    let leave = |moved: &str| {
        let script = format!(
            "rm -rf to; mkdir to; cp -r whole to/.ontotrace-tmpAbC123
            cd to/.ontotrace-tmpAbC123; touch lock; for part in {moved}; do mv $part ..; done"
        );
        assert_eq!(desk.sh(&script).code, 0);
    };
    // The kill may come before, or while, the parts are moved into place.
    for moved in ["", "objects", "objects journal"] {
        leave(moved);
        desk.ok("backup to");
        assert_eq!(files("to"), files("whole"), "{moved}");
        for command in ["restore whole", "ingest h $DATASETS/people/O0.ttl"] {
            leave(moved);
            desk.ok(&format!("{command} --store to"));
            assert!(!files("to").contains("tmp"), "{command}, {moved}");
        }
    }
    leave("objects journal FORMAT");
    desk.refuses("backup to", &["is not empty"]);
    assert_eq!(files("to"), files("whole"));
}

#[test]
fn a_copy_that_is_still_being_made_and_the_files_of_a_user_are_left_alone() {
    let desk = Desk::new().with_people();
    desk.write("to/.ontotrace-tmpAbC123/FORMAT", "");
    let lock = std::fs::File::create(desk.path("to/.ontotrace-tmpAbC123/lock")).unwrap();
    lock.lock_shared().unwrap();
    desk.refuses("backup to", &["another copy is being written to"]);
    assert!(desk.path("to/.ontotrace-tmpAbC123/FORMAT").exists());

    lock.unlock().unwrap();
    desk.write("to/objects/chair.ttl", "mine");
    desk.refuses("backup to", &["is not empty"]);
    assert_eq!(desk.sh("find to -type f").out, "to/objects/chair.ttl\n");
}

#[test]
fn a_newer_store_and_a_folder_of_other_files_are_refused_untouched() {
    let desk = Desk::new().with_people();
    desk.write(".ontotrace/FORMAT", "ontotrace store format 99\n");
    desk.write("papers/thesis.txt", "mine");
    desk.write("furniture/objects/chair.ttl", "mine");
    let state = || desk.sh("find .ontotrace papers furniture -type f | sort | xargs md5sum").out;
    let before = state();
    desk.refuses("ingest people $DATASETS/people/O0.ttl", &["format 99", "upgrade ontotrace"]);
    desk.refuses("versions people", &["format 99"]);
    for folder in ["papers", "furniture"] {
        desk.refuses(
            &format!("ingest h $DATASETS/people/O0.ttl --store {folder}"),
            &["is not a store"],
        );
    }
    assert_eq!(state(), before);
}
