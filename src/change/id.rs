//! The ids of changes. Stored histories depend on them.

use rayon::prelude::*;

use super::Change;

/// The length of an id, in hexadecimal digits.
pub(crate) const ID_DIGITS: usize = 12;

/// Gives the changes of a step ids that differ from one another.
pub(crate) fn identify_all(changes: &mut [Change], step: u64) {
    changes.par_iter_mut().for_each(|change| change.identify(step, 0));
    let mut seen: foldhash::HashMap<&str, u64> = foldhash::HashMap::default();
    let earlier = changes
        .iter()
        .map(|change| *seen.entry(&change.id).and_modify(|twins| *twins += 1).or_default());
    for (place, twins) in earlier.enumerate().filter(|&(_, twins)| twins > 0).collect::<Vec<_>>() {
        changes[place].identify(step, twins);
    }
}

impl Change {
    /// Gives it the id that it has in the step whose hash is `step`. `salt` tells it from a twin.
    fn identify(&mut self, step: u64, salt: u64) {
        let mut text = self.type_name.clone();
        for argument in self.arguments.iter() {
            text.push('\n');
            argument.values.iter().for_each(|value| text.push_str(value.encoded()));
        }
        let hash = xxhash_rust::xxh3::xxh3_64_with_seed(text.as_bytes(), step.wrapping_add(salt));
        self.id = format!("{:0ID_DIGITS$x}", hash >> (64 - 4 * ID_DIGITS));
    }
}
