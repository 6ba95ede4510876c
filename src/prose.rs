//! Numbers, lists and lines, as they stand in a sentence.

/// "a, b and c".
pub(crate) fn list(mut items: Vec<String>) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// The same, with "3 more" for those past `most`. Never "1 more", which takes as much room as the item.
pub(crate) fn list_some<T>(items: &[T], most: usize, name: impl Fn(&T) -> String) -> String {
    let shown = if items.len() > most + 1 { most } else { items.len() };
    let more = (shown < items.len()).then(|| format!("{} more", items.len() - shown));
    list(items[..shown].iter().map(name).chain(more).collect())
}

/// "1 change" or "1,234 changes".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

pub(crate) fn number(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", number(count / 1000), count % 1000) }
}

/// Text on one line, cut to `max` characters.
pub(crate) fn one_line(text: &str, max: usize) -> String {
    let mut line = String::with_capacity(text.len().min(max.saturating_add(8)));
    let spaced = text
        .split_whitespace()
        .enumerate()
        .flat_map(|(index, word)| (index > 0).then_some(' ').into_iter().chain(word.chars()));
    for (count, next) in spaced.enumerate() {
        if count == max {
            line.truncate(line.rfind(' ').filter(|&space| space + 16 > line.len()).unwrap_or(line.len()));
            line.push('…');
            break;
        }
        line.push(next);
    }
    line
}

pub(crate) fn capitalised(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}
