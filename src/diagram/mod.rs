//! Pictures. One renderer serves the CLI, the API and the explorer.

mod graphol;
mod path;
mod path_svg;

use maud::{Markup, PreEscaped, html};

use crate::report::terminal::inert;
pub(crate) use graphol::Drawing;
pub(crate) use path::Picture;
pub(crate) use path_svg::Links;

/// The rules for all pictures. Each colour has a fallback, so a picture looks the same in a page and on its own.
pub(crate) const STYLE: &str = include_str!("diagram.css");

/// The width of text in pixels, on the generous side, since the font is the reader's.
fn text_width(text: &str, size: f64) -> f64 {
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

/// Breaks text into at most `most` lines of a width, at spaces where it can and else inside a name.
fn wrap(text: &str, width: f64, size: f64, most: usize) -> Vec<String> {
    let text = inert(text);
    let (mut lines, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let is_last = lines.len() + 1 == most;
        let mut used = if is_last { size } else { 0.0 };
        let overflow = rest.char_indices().skip(1).find(|&(at, next)| {
            used += text_width(&rest[at..at + next.len_utf8()], size);
            used + size > width
        });
        let Some((end, _)) = overflow else {
            lines.push(rest.to_owned());
            break;
        };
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
fn svg(width: f64, height: f64, title: &str, stands_alone: bool, content: Markup) -> Markup {
    html! {
        svg.diagram xmlns="http://www.w3.org/2000/svg" width=(width.ceil()) height=(height.ceil()) viewBox={ "0 0 " (width.ceil()) " " (height.ceil()) } role="group" aria-label=(inert(title)) {
            @if stands_alone { style { (PreEscaped(STYLE)) } }
            rect.paper width="100%" height="100%" rx="8" {}
            (content)
        }
    }
}
