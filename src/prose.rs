//! Numbers, lists and lines, as they stand in a sentence.

/// "a, b and c".
pub(crate) fn list(mut items: Vec<String>) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// A list that ends in "and 3 more" after `most` items. It never ends in "and 1 more", since the
/// item itself takes no more room.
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
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", number(count / 1000), count % 1000)
    }
}

/// Text on one line, cut to `max` characters, at a space if one is near. An ellipsis marks a cut.
pub(crate) fn one_line(text: &str, max: usize) -> String {
    let (mut line, mut room) = (String::with_capacity(text.len().min(max.saturating_add(24))), max);
    for word in text.split_whitespace() {
        let space = if line.is_empty() { "" } else { " " };
        line.extend([space, word]);
        let Some(left) = room.checked_sub(space.len() + word.chars().count()) else {
            let end = line.char_indices().nth(max).map_or(line.len(), |(at, _)| at);
            line.truncate(line[..end].rfind(' ').filter(|&space| space + 16 > end).unwrap_or(end));
            line.push('…');
            break;
        };
        room = left;
    }
    line
}

pub(crate) fn capitalised(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_by_characters() {
        assert_eq!(one_line(" a\n  café ", 6), "a café");
        assert_eq!(one_line("a café au lait", 8), "a café…");
        assert_eq!(one_line(&"é".repeat(30), 20), "é".repeat(20) + "…");
    }
}
