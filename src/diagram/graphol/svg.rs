//! Lays a [`Drawing`] out: the term in the middle, what it includes to its left, and the rest to
//! its right.

use maud::{Markup, html};

use super::notation::{Link, Shape};
use super::{Branch, Drawing, Edge, Mark};
use crate::diagram::canvas::{NAME_SIZE, TEXT_SIZE, svg, text_width, wrap};
use crate::report::terminal::inert;

const MARGIN: f64 = 16.0;
const LINE_HEIGHT: f64 = 15.0;
/// The edges of a node share a vertical trunk. This is the distance from the node to the trunk.
const STUB: f64 = 22.0;
/// The distance from the trunk to the nodes that hang from it.
const REACH: f64 = 40.0;
const GAP: f64 = 10.0;
const LABEL_WIDTH: f64 = 170.0;
const MAX_UNDRAWN: usize = 20;

/// Gives the address of a term's page, if it has one.
type Href<'a> = Option<&'a dyn Fn(&str) -> Option<String>>;

impl Mark {
    fn class(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::Added => "added",
            Self::Removed => "removed",
        }
    }

    fn sign(self) -> &'static str {
        match self {
            Self::Kept => "",
            Self::Added => "+ ",
            Self::Removed => "− ",
        }
    }
}

/// A branch with its sizes.
struct Placed<'a> {
    branch: &'a Branch,
    lines: Vec<String>,
    /// The width of the node with its label.
    width: f64,
    /// How far the node reaches above and below its middle.
    above: f64,
    below: f64,
    children: Vec<Placed<'a>>,
}

fn has_label_inside(shape: Shape) -> bool {
    !matches!(shape, Shape::Role | Shape::Attribute | Shape::Domain | Shape::Range)
}

fn stack_height(stack: &[Placed<'_>]) -> f64 {
    (stack.iter().map(|placed| placed.height() + GAP).sum::<f64>() - GAP).max(0.0)
}

fn stack_width(stack: &[Placed<'_>]) -> f64 {
    stack
        .iter()
        .map(|placed| STUB + REACH + placed.width + stack_width(&placed.children))
        .fold(0.0, f64::max)
}

impl<'a> Placed<'a> {
    fn new(branch: &'a Branch) -> Self {
        let is_signed = branch.iri.is_some() || branch.shape == Shape::Folded;
        let sign = if is_signed { branch.mark.sign() } else { "" };
        let mut lines = wrap(
            &format!("{sign}{}", branch.label),
            if branch.was.is_some() { 2.0 * LABEL_WIDTH } else { LABEL_WIDTH },
            TEXT_SIZE,
            3,
        );
        lines.extend(
            branch
                .was
                .iter()
                .flat_map(|was| wrap(&format!("was {was}"), 2.0 * LABEL_WIDTH, TEXT_SIZE, 1)),
        );
        let (text, tall) = (
            lines.iter().map(|line| text_width(line, TEXT_SIZE)).fold(0.0, f64::max),
            LINE_HEIGHT * lines.len() as f64,
        );
        let (width, above, below) = match branch.shape {
            Shape::Operator | Shape::DisjointUnion => (text.max(22.0) + 22.0, 13.0, 13.0),
            shape if has_label_inside(shape) => (text + 22.0, tall / 2.0 + 8.0, tall / 2.0 + 8.0),
            Shape::Role => (text.max(40.0), tall + 15.0, 13.0),
            _ => (text.max(18.0), tall + 11.0, 9.0),
        };
        Self {
            branch,
            lines,
            width,
            above,
            below,
            children: branch.children.iter().map(Self::new).collect(),
        }
    }

    /// How far its middle is from the top of all that it takes. A node is level with the middle of
    /// its children.
    fn middle(&self) -> f64 {
        self.above.max(middle_of(&self.children))
    }

    fn height(&self) -> f64 {
        self.middle() + self.below.max(stack_height(&self.children) - middle_of(&self.children))
    }

    /// Half the width of its shape.
    fn radius(&self) -> f64 {
        match self.branch.shape {
            shape if has_label_inside(shape) => self.width / 2.0,
            Shape::Role => 20.0,
            _ => 9.0,
        }
    }

    fn outline(&self, [x, y]: [f64; 2], inset: f64) -> Markup {
        let (w, h) = (self.radius() - inset * 1.5, self.below - inset);
        let class = match self.branch.shape {
            Shape::Range | Shape::DisjointUnion => "shape solid",
            Shape::Folded => "shape folded",
            _ => "shape",
        };
        let corners: &[[f64; 2]] = match self.branch.shape {
            Shape::Attribute => {
                return html! { circle class=(class) cx=(round(x)) cy=(round(y)) r=(h) {} };
            }
            Shape::Role => &[[w, 0.0], [0.0, h]],
            Shape::Operator | Shape::DisjointUnion => &[[w, 0.0], [w - 9.0, h]],
            Shape::Individual | Shape::Value => &[[w, h - 8.0], [w - 8.0, h]],
            shape => {
                let rounding =
                    if matches!(shape, Shape::ValueDomain | Shape::Folded) { 11 } else { 0 };
                return html! {
                    rect class=(class) x=(round(x - w)) y=(round(y - h)) width=(round(2.0 * w))
                        height=(2.0 * h) rx=(rounding) {}
                };
            }
        };
        // One quarter, mirrored into the other three.
        let quarters = [(1.0, 1.0, 0), (-1.0, 1.0, 1), (-1.0, -1.0, 0), (1.0, -1.0, 1)].into_iter();
        let points = quarters.flat_map(|(across, down, first)| {
            [first, 1 - first]
                .map(|corner| [x + across * corners[corner][0], y + down * corners[corner][1]])
        });
        html! { polygon class=(class) points=(point_list(points)) {} }
    }

    fn node(&self, [x, y]: [f64; 2], borders: &[Shape], href: Href<'_>) -> Markup {
        let Branch { shape, mark, was, iri, .. } = self.branch;
        let top = y - self.above
            + if has_label_inside(*shape) {
                self.above - LINE_HEIGHT * self.lines.len() as f64 / 2.0
            } else {
                -1.0
            };
        let both = borders.len() > 1;
        let drawn = html! { g class={ (mark.class()) @if was.is_some() { " renamed" } } {
            @if let Some(iri) = iri { title { (inert(iri)) } }
            g.solid[borders == [Shape::Range]] { (self.outline([x, y], 0.0)) }
            @if both {
                @let half = [[x, y - self.below], [x + self.radius(), y], [x, y + self.below]];
                polygon.shape.solid points=(point_list(half)) {}
            }
            @if !borders.is_empty() { (self.outline([x, y], 3.5)) }
            @for (line, number) in self.lines.iter().zip(1..) {
                text.was[was.is_some() && number == self.lines.len()] x=(round(x))
                    y=(round(top + LINE_HEIGHT * number as f64 - 3.5)) text-anchor="middle" {
                    (line)
                }
            }
        } };
        html! {
            @match href.zip(iri.as_ref()).and_then(|(href, iri)| href(iri)) {
                Some(url) => a href=(url) { (drawn) },
                None => (drawn),
            }
        }
    }

    /// Draws `children` from this node at `[x, y]`. `direction` is 1 to the right and -1 to the
    /// left.
    fn hang(&self, children: &[Self], [x, y]: [f64; 2], direction: f64, href: Href<'_>) -> Markup {
        let (start, trunk) =
            (x + direction * self.radius(), x + direction * (self.width / 2.0 + STUB));
        // Edges that are all of one kind share their head at this end.
        let is_uniform = children.iter().all(|child| child.branch.edge == children[0].branch.edge);
        let mut top = y - middle_of(children);
        let mut drawn = Vec::new();
        for child in children {
            let Branch { edge: Edge { link, points_to_parent }, mark, number, .. } = child.branch;
            let at = [trunk + direction * (REACH + child.width / 2.0), top + child.middle()];
            let end = at[0] - direction * child.radius();
            let is_input = |link: Link| link == Link::Input;
            let shared = if children.len() == 1 { mark.class() } else { "kept" };
            drawn.push(html! {
                path class={ "link " (shared) @if is_uniform && is_input(*link) { " input" } }
                    d={ "M" (point_list([[start, y], [trunk, y], [trunk, at[1]]])) } {}
                g class=(mark.class()) {
                    path.link.input[is_input(*link)]
                        d={ "M" (point_list([[trunk, at[1]], [end, at[1]]])) } {}
                    @if !points_to_parent || *link == Link::Equivalence {
                        (head(*link, [end, at[1]], direction))
                    }
                    @if (*points_to_parent || *link == Link::Equivalence) && !is_uniform {
                        (head(*link, [trunk + direction * 3.0, at[1]], -direction))
                    }
                    @if let Some(number) = number {
                        text.quiet x=(round(trunk + direction * REACH / 2.0))
                            y=(round(at[1] - 5.0)) {
                            (number)
                        }
                    }
                }
                @if (*points_to_parent || *link == Link::Equivalence) && is_uniform {
                    g class=(shared) { (head(*link, [start, y], -direction)) }
                }
                (child.hang(&child.children, at, direction, href))
                (child.node(at, &[], href))
            });
            top += child.height() + GAP;
        }
        html! { @for part in drawn { (part) } }
    }
}

/// The point halfway between the middles of the first and the last node of a stack.
fn middle_of(stack: &[Placed<'_>]) -> f64 {
    let ends = stack.first().zip(stack.last());
    ends.map_or(0.0, |(first, last)| {
        (first.middle() + stack_height(stack) - last.height() + last.middle()) / 2.0
    })
}

fn round(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

fn point_list(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    points
        .into_iter()
        .map(|[x, y]| format!("{},{}", round(x), round(y)))
        .collect::<Vec<_>>()
        .join(" ")
}

/// An arrow for an inclusion and a diamond for an input, with its tip at `[x, y]`.
fn head(link: Link, [x, y]: [f64; 2], direction: f64) -> Markup {
    let back = |distance: f64| x - direction * distance;
    if link == Link::Input {
        let diamond = [[x, y], [back(6.0), y - 4.0], [back(12.0), y], [back(6.0), y + 4.0]];
        html! { polygon.shape points=(point_list(diamond)) {} }
    } else {
        let arrow = [[x, y], [back(10.0), y - 4.0], [back(10.0), y + 4.0]];
        html! { polygon.shape.solid points=(point_list(arrow)) {} }
    }
}

impl Drawing {
    /// The lines under the drawing: the legend, and the axioms that are not drawn.
    fn notes(&self, width: f64) -> Vec<String> {
        let mut notes = Vec::new();
        if self.compares {
            notes.push("+ added  ·  − removed  ·  was: renamed".to_owned());
        }
        if !self.undrawn.is_empty() {
            notes.push("Not drawn, since Graphol has no notation for it:".to_owned());
        }
        for axiom in self.undrawn.iter().take(MAX_UNDRAWN) {
            notes.extend(wrap(axiom, width, TEXT_SIZE, 4));
        }
        if self.undrawn.len() > MAX_UNDRAWN {
            notes.push(format!("and {} more", self.undrawn.len() - MAX_UNDRAWN));
        }
        notes
    }

    /// With `href` it is a part of a page, and without it a file of its own.
    pub(crate) fn svg(&self, href: Href<'_>) -> Markup {
        let (term, below): (_, Vec<_>) =
            (Placed::new(&self.term), self.below.iter().map(Placed::new).collect());
        let left = MARGIN + stack_width(&below);
        let width = (left + term.width + stack_width(&term.children) + MARGIN)
            .max(if self.undrawn.is_empty() { 400.0 } else { 620.0 });
        let at = [left + term.width / 2.0, 44.0 + term.middle().max(middle_of(&below))];
        let bottom = at[1]
            + (term.height() - term.middle()).max(stack_height(&below) - middle_of(&below))
            + MARGIN;

        let notes = self.notes(width - 2.0 * MARGIN);
        let content = html! { g.graphol {
            @for line in wrap(&self.title, width - 2.0 * MARGIN, NAME_SIZE, 1) {
                text.name x=(MARGIN) y="24" { (line) }
            }
            (term.hang(&below, at, -1.0, href))
            (term.hang(&term.children, at, 1.0, href))
            g.focus { (term.node(at, &self.borders, None)) }
            @for (note, number) in notes.iter().zip(1..) {
                text.quiet x=(MARGIN) y=(round(bottom + LINE_HEIGHT * f64::from(number) - 5.0)) {
                    (note)
                }
            }
        } };
        svg(
            width,
            bottom + LINE_HEIGHT * notes.len() as f64 + 6.0,
            &self.title,
            href.is_none(),
            content,
        )
    }
}
