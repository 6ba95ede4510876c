//! Why a class is under another: the class at the left, the parent at the right, and between them
//! the axioms from which that follows.

use maud::{Markup, html};

use super::canvas::{self, NAME_SIZE, TEXT_SIZE, wrap};
use crate::provenance::Ground;

const MARGIN: f64 = 12.0;
const END_WIDTH: f64 = 200.0;
const AXIOM_WIDTH: f64 = 520.0;
const GAP: f64 = 36.0;
const PADDING: f64 = 8.0;
const LINE: f64 = 16.0;
const MAX_AXIOMS: usize = 16;

/// A box with some lines of text in it.
struct Card {
    x: f64,
    width: f64,
    lines: Vec<String>,
}

impl Card {
    fn new(x: f64, width: f64, text: &str, size: f64) -> Self {
        Self { x, width, lines: wrap(text, width - 2.0 * PADDING, size, 4) }
    }

    fn height(&self) -> f64 {
        self.lines.len() as f64 * LINE + 1.5 * PADDING
    }

    fn draw(&self, top: f64, is_name: bool, is_focus: bool) -> Markup {
        html! {
            rect.box.focus[is_focus] x=(self.x) y=(top) width=(self.width) height=(self.height()) rx="6" {}
            @for (line, row) in self.lines.iter().zip(1..) {
                text.name[is_name] x=(self.x + PADDING) y=(top + 2.0 + LINE * f64::from(row)) { (line) }
            }
        }
    }
}

/// The axioms that made it follow have a heavy border.
pub(crate) fn explanation(class: &str, parent: &str, grounds: &[Ground]) -> Markup {
    let (left, right) = (MARGIN + END_WIDTH + GAP, MARGIN + END_WIDTH + GAP + AXIOM_WIDTH);
    let card = |text: &str| Card::new(left, AXIOM_WIDTH, text, TEXT_SIZE);
    let shown = grounds.iter().take(MAX_AXIOMS);
    let mut axioms = Vec::from_iter(shown.map(|ground| (card(&ground.text), ground.changed)));
    let more = grounds.len() - axioms.len();
    axioms.extend((more > 0).then(|| (card(&format!("… and {more} more")), false)));
    let ends = [(MARGIN, class), (right + GAP, parent)]
        .map(|(x, name)| Card::new(x, END_WIDTH, name, NAME_SIZE));

    let stacked = axioms.iter().map(|(card, _)| card.height() + PADDING).sum::<f64>() - PADDING;
    let height = ends.iter().map(Card::height).fold(stacked, f64::max) + 2.0 * MARGIN;
    let (middle, mut next) = (height / 2.0, (height - stacked) / 2.0);
    let tops = Vec::from_iter(axioms.iter().map(|(card, _)| {
        next += card.height() + PADDING;
        next - card.height() - PADDING
    }));
    let curve = |from: (f64, f64), to: (f64, f64)| {
        let bend = from.0.midpoint(to.0);
        format!("M{} {} C{bend} {} {bend} {} {} {}", from.0, from.1, from.1, to.1, to.0, to.1)
    };
    let tip = right + GAP;
    let content = html! {
        @for ((card, is_cause), &top) in axioms.iter().zip(&tops) {
            @let y = top + card.height() / 2.0;
            path.edge d=(curve((left - GAP, middle), (left, y))) {}
            path.edge d=(curve((right, y), (tip - 7.0, middle))) {}
            (card.draw(top, false, *is_cause))
        }
        path.head d={ "M" (tip) " " (middle) " l-8 -4 v8 z" } {}
        @for end in &ends { (end.draw(middle - end.height() / 2.0, true, false)) }
    };
    let title = format!("Why {class} is under {parent}");
    canvas::svg(tip + END_WIDTH + MARGIN, height, &title, false, content)
}
