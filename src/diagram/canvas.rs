//! What all pictures share: their style, the measuring of text, and the outer SVG element.

use maud::{Markup, PreEscaped, html};

use crate::report::terminal::inert;

/// The rules for all pictures. Each colour has a fallback, so a picture looks the same in a page
/// and on its own.
pub(crate) const STYLE: &str = include_str!("diagram.css");

/// The sizes in pixels at which text is measured. Names are bold, so they get more than their font.
pub(super) const NAME_SIZE: f64 = 14.4;
pub(super) const TEXT_SIZE: f64 = 12.0;

/// Estimates the width of text in pixels. It errs on the wide side, since the font is not known.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let width = |next: char| match next {
        'i' | 'l' | 'j' | '.' | ',' | '\'' | ':' | ' ' | '|' => 0.33,
        'f' | 't' | 'r' | '(' | ')' | '-' | '"' => 0.43,
        'm' | 'w' | 'M' | 'W' | '…' | '%' | '@' => 0.97,
        '\u{2e80}'.. => 1.05,
        _ if next.is_uppercase() => 0.73,
        _ => 0.64,
    };
    size * text.chars().map(width).sum::<f64>()
}

/// Breaks text into lines of a width, at spaces where it can and else inside a name. What does not
/// fit in `max_lines` is replaced by an ellipsis.
pub(super) fn wrap(text: &str, width: f64, size: f64, max_lines: usize) -> Vec<String> {
    let text = inert(text);
    let (mut lines, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let is_last = lines.len() + 1 == max_lines;
        let mut used = if is_last { size } else { 0.0 };
        let overflow = rest.char_indices().skip(1).find(|&(at, next)| {
            used += text_width(&rest[at..at + next.len_utf8()], size);
            used + size > width
        });
        let Some((end, _)) = overflow else {
            lines.push(rest.to_owned());
            break;
        };
        // A break in the first two fifths of a line would waste too much of it.
        let after = |signs: &[char]| {
            rest[..end].rfind(signs).map(|at| at + 1).filter(|&at| at * 5 > end * 2)
        };
        let cut = if rest[end..].starts_with(' ') {
            end
        } else {
            after(&[' ']).or_else(|| after(&['_', '/', '-', ':'])).unwrap_or(end)
        };
        lines.push(format!("{}{}", rest[..cut].trim_end(), if is_last { "…" } else { "" }));
        rest = if is_last { "" } else { rest[cut..].trim_start() };
    }
    lines
}

/// An SVG of a size. One that `stands_alone` carries its own style.
pub(super) fn svg(
    width: f64,
    height: f64,
    title: &str,
    stands_alone: bool,
    content: Markup,
) -> Markup {
    let (width, height) = (width.ceil(), height.ceil());
    html! {
        svg.diagram xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
            viewBox={ "0 0 " (width) " " (height) } role="group" aria-label=(inert(title)) {
            @if stands_alone { style { (PreEscaped(STYLE)) } }
            rect.paper width="100%" height="100%" rx="8" {}
            (content)
        }
    }
}
