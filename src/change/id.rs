//! The ids of changes. Stored histories depend on them.

use rayon::prelude::*;

use super::Change;

/// The length of an id, in hexadecimal digits.
pub(crate) const ID_DIGITS: usize = 12;

/// Gives the changes of a step their ids. `step` is a hash of its two versions.
pub(crate) fn identify_all(changes: &mut [Change], step: u64) {
    changes.par_iter_mut().for_each(|change| change.identify(step));
    // Two changes with the same type and arguments have got the same id. Each repeat is hashed
    // again with another seed.
    let mut counts: foldhash::HashMap<&str, u64> = foldhash::HashMap::default();
    let mut repeats = Vec::new();
    for (index, change) in changes.iter().enumerate() {
        let count = counts.entry(&change.id).or_default();
        if *count > 0 {
            repeats.push((index, *count));
        }
        *count += 1;
    }
    for (index, earlier) in repeats {
        changes[index].identify(step.wrapping_add(earlier));
    }
}

impl Change {
    fn identify(&mut self, seed: u64) {
        let mut text = self.type_name.clone();
        for argument in self.arguments.iter() {
            text.push('\n');
            argument.values.iter().for_each(|value| text.push_str(value.encoded()));
        }
        let hash = xxhash_rust::xxh3::xxh3_64_with_seed(text.as_bytes(), seed);
        self.id = format!("{:0ID_DIGITS$x}", hash >> (64 - 4 * ID_DIGITS));
    }
}
