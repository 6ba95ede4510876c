//! Seeded faults. Each ends in the right answer or in an error that names the cause, and never in a
//! wrong answer.
//!
//! `ONTOTRACE_TRIALS` sets the number of trials in each test, and `ONTOTRACE_SEED` picks others.

use std::collections::BTreeMap;
use std::io::Write;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::durability::version;
use crate::rig::Desk;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |number| number.parse().unwrap())
}

/// A seeded source of random numbers.
struct Dice(u64);

impl Dice {
    fn new() -> Self {
        Self(setting("ONTOTRACE_SEED", 1))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0 = xxhash_rust::xxh3::xxh3_64(&self.0.to_le_bytes());
        (self.0 % bound as u64) as usize
    }
}

/// How often each outcome came about. It is printed, for whoever runs many trials.
#[derive(Default)]
struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    fn count(&mut self, outcome: &'static str) {
        *self.0.entry(outcome).or_default() += 1;
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        println!("{}: {:?}", std::thread::current().name().unwrap_or_default(), self.0);
    }
}

/// The files in a folder that are not empty, in order.
fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> = paths.filter(|path| path.metadata().unwrap().len() > 0).collect();
    files.sort();
    files
}

/// Flips a bit of a file, cuts it short or removes it, and says which.
fn damage(file: &Path, dice: &mut Dice) -> String {
    let mut bytes = std::fs::read(file).unwrap();
    let offset = dice.below(bytes.len());
    let done = match dice.below(4) {
        0 => {
            std::fs::remove_file(file).unwrap();
            return format!("{} was removed", file.display());
        }
        1 => {
            bytes.truncate(offset);
            "was cut"
        }
        _ => {
            bytes[offset] ^= 1 << dice.below(8);
            "had a bit flipped"
        }
    };
    std::fs::write(file, bytes).unwrap();
    format!("{} {done} at byte {offset}", file.display())
}

const QUESTIONS: [&str; 6] = [
    "changes music --format json --triples",
    "why music Violin",
    "blame people address",
    "dates music",
    "search music fiddle",
    "sparql 'SELECT ?t (COUNT(*) AS ?n) { ?c a ?t ; ot:step ?s } GROUP BY ?t ORDER BY ?t'",
];

/// A store with logs, a correction and a note in `sound`, and its answers.
fn sound_store() -> (Desk, [String; 6]) {
    let desk = Desk::new().with_people().with_instruments();
    desk.ok("correct music 2.0.0 --source Pianoforte --target Piano");
    desk.ok("note people u8 'One field is easier.'");
    let answers = QUESTIONS.map(|question| desk.ok(question));
    desk.sh("mv .ontotrace sound");
    (desk, answers)
}

fn reset(desk: &Desk, from: &str) {
    assert_eq!(desk.sh(&format!("rm -rf .ontotrace; cp -r {from} .ontotrace")).code, 0);
}

#[test]
fn a_damaged_object_gives_the_right_answer_or_an_error_and_the_same_input_mends_it() {
    let (mut desk, answers) = sound_store();
    let (mut dice, mut tally) = (Dice::new(), Tally::default());
    for _ in 0..setting("ONTOTRACE_TRIALS", 16) {
        reset(&desk, "sound");
        let files = files_in(&desk.path(".ontotrace/objects"));
        let file = &files[dice.below(files.len())];
        let history = file.file_stem().unwrap().to_str().unwrap();
        let fault = damage(file, &mut dice);
        for (question, answer) in QUESTIONS.iter().zip(&answers) {
            let outcome = desk.sh(&format!("ontotrace {question}"));
            if outcome.code == 0 {
                assert_eq!(outcome.out, *answer, "{fault}, and then {question}");
                tally.count("right answer");
            } else {
                let is_named = outcome.err.contains(&format!("damaged: in {history}, version "));
                let is_concerned = question.contains(history) || question.starts_with("sparql");
                assert!(is_named && is_concerned, "{fault}, and {question} said {}", outcome.err);
                tally.count("named error");
            }
        }
        desk.refuses("verify", &[&format!("{history}, version "), "ingest these again"]);
        desk = desk.with_people().with_instruments();
        desk.ok("verify");
        assert_eq!(QUESTIONS.map(|question| desk.ok(question)), answers, "{fault}");
    }
}

#[test]
fn damage_to_a_journal_or_to_the_index_changes_no_answer() {
    let (desk, answers) = sound_store();
    let (mut dice, mut tally) = (Dice::new(), Tally::default());
    for trial in 0..setting("ONTOTRACE_TRIALS", 24) {
        reset(&desk, "sound");
        let part = if cfg!(feature = "rocksdb") && trial % 4 > 0 { "index" } else { "journal" };
        let mut files = files_in(&desk.path(".ontotrace").join(part));
        // RocksDB never reads these again.
        files.retain(|file| !file.to_str().unwrap().contains("/OPTIONS-"));
        let fault = damage(&files[dice.below(files.len())], &mut dice);
        for (question, answer) in QUESTIONS.iter().zip(&answers) {
            assert_eq!(desk.ok(question), *answer, "{fault}, and then {question}");
        }
        desk.ok("verify");
        assert_eq!(desk.exits(0, "verify").err, "", "{fault}, and verify did not mend it");
        tally.count(part);
    }
}

/// An output that nobody reads and that has no room left, with the end that keeps it open.
fn blocked_output() -> (Stdio, UnixStream) {
    let (mut ours, other_end) = UnixStream::pair().unwrap();
    ours.set_nonblocking(true).unwrap();
    while ours.write(&[0; 4096]).is_ok() {}
    ours.set_nonblocking(false).unwrap();
    (OwnedFd::from(ours).into(), other_end)
}

/// Runs a command many times on a fresh copy of the store in `start`, and kills it. `is_done` checks
/// what is left, and says whether the command had done its work. Both outcomes must occur.
///
/// The command cannot write its report, so it never ends before the kill. Half of the kills come at
/// random moments. The others close in on the moment of the commit, however fast the machine is.
fn kill_at_random(desk: &Desk, arguments: &[&str], is_done: impl Fn() -> bool) {
    /// Enough to follow a machine that has become fifty times faster or slower.
    const MORE_TRIALS: u64 = 20;
    let start = |output: Stdio| {
        reset(desk, "start");
        let mut command = desk.program("ontotrace");
        command.args(arguments).stdout(output).stderr(Stdio::null()).spawn().unwrap()
    };
    let (mut whole_run, started) = (start(Stdio::null()), Instant::now());
    assert!(whole_run.wait().unwrap().success());
    let duration = started.elapsed().max(Duration::from_millis(5));
    assert!(is_done());

    let (mut dice, mut tally) = (Dice::new(), Tally::default());
    let (trials, mut near_commit) = (setting("ONTOTRACE_TRIALS", 10), duration);
    for trial in 0..trials + MORE_TRIALS {
        if trial >= trials && tally.0.len() == 2 {
            break;
        }
        let is_random = trial < trials && trial % 2 == 0;
        let (output, _other_end) = blocked_output();
        let mut child = start(output);
        let random = duration * dice.below(1000) as u32 / 1000;
        std::thread::sleep(if is_random { random } else { near_commit });
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), None, "it ended before the kill");
        let was_done = is_done();
        if !is_random {
            near_commit = near_commit.mul_f64(if was_done { 0.8 } else { 1.25 });
        }
        tally.count(if was_done { "killed after its commit" } else { "killed before its commit" });
    }
    assert_eq!(tally.0.len(), 2, "only one outcome occurred: {:?}", tally.0);
}

fn kill_ingests(terms: usize) {
    let desk = Desk::new();
    (1..=2).for_each(|number| desk.write(&format!("{number}.ttl"), version(number, terms)));
    desk.ok("ingest h 1.ttl --store start");
    desk.ok("ingest h 1.ttl 2.ttl --store whole");
    let count = "sparql 'SELECT (COUNT(*) AS ?n) { ?c ot:step ?s }' --format csv | tail -1";
    let files = |store: &str| desk.sh(&format!("cd {store}; ls -A . journal objects")).out;
    kill_at_random(&desk, &["ingest", "h", "2.ttl"], || {
        let changes: usize = desk.ok(count).trim().parse().unwrap();
        assert!(changes == terms || changes == 0, "{changes} changes");
        assert_eq!(desk.json("verify h")["histories"][0]["changes"], changes);
        desk.ok("ingest h 2.ttl");
        assert_eq!(files(".ontotrace"), files("whole"));
        changes == terms
    });
}

#[test]
fn a_killed_ingest_leaves_the_old_history_or_the_new() {
    kill_ingests(200);
}

/// A step of this size goes into the index by a bulk load.
#[test]
#[cfg(feature = "rocksdb")]
fn a_killed_ingest_of_a_large_step_leaves_the_old_history_or_the_new() {
    kill_ingests(3000);
}

#[test]
fn a_killed_correction_leaves_the_old_step_or_the_new() {
    let desk = Desk::new().with_instruments();
    let question = "why music Fiddle";
    let arguments = "correct music 2.0.0 --source Violin --target Fiddle --reject";
    let old = desk.ok(question);
    desk.sh("cp -r .ontotrace start");
    desk.ok(arguments);
    let new = desk.ok(question);
    assert_ne!(old, new);
    kill_at_random(&desk, &Vec::from_iter(arguments.split(' ')), || {
        let answer = desk.ok(question);
        assert!(answer == new || answer == old, "{answer}");
        desk.ok("verify");
        answer == new
    });
}

#[test]
fn a_killed_restore_leaves_a_whole_store_or_room_for_the_next() {
    let desk = Desk::new().with_people();
    let why = desk.ok("why people address");
    desk.sh("mv .ontotrace backup; mkdir start");
    kill_at_random(&desk, &["restore", "backup"], || {
        let is_done = desk.path(".ontotrace/FORMAT").exists();
        desk.exits(if is_done { 2 } else { 0 }, "restore backup");
        assert_eq!(desk.ok("why people address"), why);
        assert_eq!(desk.sh("find .ontotrace -type d -name '.ontotrace-tmp*'").out, "");
        is_done
    });
}

#[test]
#[cfg(feature = "rocksdb")]
fn a_killed_rebuild_of_the_index_changes_no_answer() {
    let (desk, answers) = sound_store();
    desk.sh("mv sound start; rm start/index/CURRENT");
    kill_at_random(&desk, &["why", "music", "Violin"], || {
        let outcomes = QUESTIONS.map(|question| desk.exits(0, question));
        assert_eq!(outcomes.each_ref().map(|outcome| &outcome.out), answers.each_ref());
        assert_eq!(desk.exits(0, "verify").err, "");
        // An index that is not whole is mended with a notice.
        outcomes.iter().all(|outcome| outcome.err.is_empty())
    });
}

#[test]
#[cfg(feature = "rocksdb")]
fn a_killed_migration_leaves_the_old_store_or_the_new() {
    let desk = super::migration::with_format_1("start");
    // The files of the old store, which the last release must still be able to read.
    let old_files = |store: &str| {
        let list = "find FORMAT index objects -type f ! -name 'music.*' ! -name 'people.*'";
        desk.sh(&format!("cd {store}; {list} ! -name '.onto*' | sort | xargs cksum")).out
    };
    reset(&desk, "start");
    let answers = QUESTIONS.map(|question| desk.ok(question));
    kill_at_random(&desk, &["versions", "music"], || {
        let is_old = desk.sh("grep -q 'format 1' .ontotrace/FORMAT").code == 0;
        assert!(!is_old || old_files(".ontotrace") == old_files("start"));
        assert_eq!(QUESTIONS.map(|question| desk.ok(question)), answers);
        desk.ok("verify");
        !is_old
    });
}
