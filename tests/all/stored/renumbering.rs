//! `migrate` follows a classification whose codes pass from one term to another.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::rig::Desk;

/// In each step some wares take each other's codes or new ones, and the namespace may move too.
#[test]
fn codes_that_shift_or_swap_are_followed_along_the_whole_chain() {
    const WARES: [&str; 9] =
        ["jugs", "bowls", "plates", "teapots", "bricks", "tiles", "vases", "pipes", "urns"];
    for seed in 0..12 {
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let desk = Desk::new();
        let (mut codes, mut year) = (Vec::from_iter(10..22), 2020);
        let mut versions: Vec<Vec<String>> = Vec::new();
        for version in 0..4 {
            // The last wares keep their codes, so that a move of the namespace shows.
            let at = random.next_u32() as usize % 2;
            match random.next_u32() % 3 {
                0 => codes.swap(at, 2),
                1 => codes[..3].rotate_left(1 + at),
                _ => (codes.swap(0, 1), codes.swap(1, 9 + at)).0,
            }
            year += u32::from(seed % 2 == 1 && random.next_u32().is_multiple_of(2));
            let iris =
                Vec::from_iter(codes[..9].iter().map(|it| format!("http://e.org/{year}/{it}")));
            let described = iris
                .iter()
                .zip(WARES)
                .map(|(iri, ware)| format!("<{iri}> a skos:Concept ; skos:prefLabel '{ware}' .\n"));
            desk.turtle("v.ttl", &described.collect::<String>());
            desk.ok(&format!("ingest h v.ttl --version v{version}"));
            versions.push(iris);
        }
        for (from, to) in [(0, 1), (0, 2), (0, 3), (1, 3), (2, 3)] {
            let data = |version: usize| {
                let uses = versions[version].iter().zip(WARES);
                String::from_iter(uses.map(|(iri, ware)| format!("<urn:my:{ware}> a <{iri}> .\n")))
            };
            let list = |version: usize| {
                String::from_iter(versions[version].iter().map(|iri| format!("{}\n", &iri[18..])))
            };
            for (old, new) in [(data(from), data(to)), (list(from), list(to))] {
                desk.write("file", old);
                let migrated = desk.ok(&format!("migrate h file --from v{from} --to v{to}"));
                assert_eq!(migrated, new, "seed {seed}, v{from} to v{to}: {versions:#?}");
            }
        }
    }
}
