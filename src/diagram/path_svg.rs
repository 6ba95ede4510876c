//! Draws a [`Picture`]. An arrow runs along its source's row, which is empty from there, and turns
//! in the gap before its target's column, so none crosses a box.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};

use super::canvas::{NAME_SIZE, TEXT_SIZE, svg, text_width, wrap};
use super::path::{Arrow, Column, Node, Picture};
use crate::change::Change;
use crate::prose;
use crate::report::terminal::inert;

/// The boxes of a path with few columns are widened to use this much, which a page has room for.
const FULL_WIDTH: f64 = 1100.0;
const NARROWEST_BOX: f64 = 236.0;
const WIDEST_BOX: f64 = 560.0;
const MAX_LINES_OF_CHANGE: usize = 8;
const COLUMN_GAP: f64 = 68.0;
const PADDING: f64 = 10.0;
const LINE_HEIGHT: f64 = 16.0;
const HEADER_HEIGHT: f64 = 54.0;
const MAX_CHANGES_IN_BOX: usize = 4;

/// Where the parts of a picture lead.
pub(crate) struct Links<'a> {
    /// From an IRI, and the version in which it is meant if that matters.
    pub(crate) term: &'a dyn Fn(&str, Option<&str>) -> String,
    pub(crate) change: &'a dyn Fn(&Change) -> String,
}

/// Some lines of a box that belong together.
struct Block<'a> {
    lines: Vec<String>,
    class: &'static str,
    change: Option<&'a Change>,
}

fn blocks<'a>(node: &Node<'a>, box_width: f64) -> Vec<Block<'a>> {
    let room = box_width - 2.0 * PADDING;
    let quiet =
        |text: String, class| Block { lines: wrap(&text, room, TEXT_SIZE, 2), class, change: None };
    let mut blocks =
        vec![Block { lines: wrap(&node.name, room, NAME_SIZE, 3), class: "name", change: None }];
    blocks.extend(node.code.clone().map(|code| quiet(code, "quiet")));
    let mut changes = node.changes.clone();
    if changes.len() > MAX_CHANGES_IN_BOX {
        changes.sort_by_key(|change| (change.effect.is_none(), change.severity));
    }
    blocks.extend(changes.iter().take(MAX_CHANGES_IN_BOX).map(|&change| Block {
        lines: wrap(&change.summary, room - 14.0, TEXT_SIZE, MAX_LINES_OF_CHANGE),
        class: "",
        change: Some(change),
    }));
    blocks.extend((changes.len() > MAX_CHANGES_IN_BOX).then(|| {
        quiet(
            format!("and {}", prose::counted(changes.len() - MAX_CHANGES_IN_BOX, "more change")),
            "quiet",
        )
    }));
    blocks.extend((node.folded > 0).then(|| {
        quiet(format!("then {}", prose::counted(node.folded, "editorial change")), "quiet")
    }));
    blocks
        .extend(node.closes_cycle.then(|| quiet("↺ back to an earlier name".to_owned(), "cycle")));
    blocks
}

fn block_height(block: &Block<'_>) -> f64 {
    LINE_HEIGHT * block.lines.len() as f64 + if block.change.is_some() { 5.0 } else { 0.0 }
}

/// Where a box is drawn.
#[derive(Clone, Copy)]
struct Frame {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

/// Where each of some sizes starts, when they are laid one after another, and where the last ends.
fn offsets<K: Ord + Copy>(
    sizes: &BTreeMap<K, f64>,
    start: f64,
    gap: f64,
) -> (BTreeMap<K, f64>, f64) {
    let (mut starts, mut next) = (BTreeMap::new(), start);
    for (&key, size) in sizes {
        starts.insert(key, next);
        next += size + gap;
    }
    (starts, next - gap)
}

fn box_width(blocks: &[Block<'_>]) -> f64 {
    let mut widest: f64 = 72.0;
    for block in blocks {
        let size = if block.class == "name" { NAME_SIZE } else { TEXT_SIZE };
        let indent = if block.change.is_some() { 14.0 } else { 0.0 };
        for line in &block.lines {
            widest = widest.max(text_width(line, size) + indent);
        }
    }
    (widest + 2.0 * PADDING).round()
}

fn box_height(blocks: &[Block<'_>]) -> f64 {
    2.0 * PADDING + blocks.iter().map(block_height).sum::<f64>()
}

impl Picture<'_> {
    /// With `links` it is a part of a page, and without them a file of its own.
    pub(crate) fn svg(&self, links: Option<&Links<'_>>) -> Markup {
        let columns: BTreeSet<Column> = self.nodes.iter().map(|node| node.column).collect();
        let widest = (FULL_WIDTH + COLUMN_GAP) / columns.len().max(1) as f64 - COLUMN_GAP;
        let widest = widest.clamp(NARROWEST_BOX, WIDEST_BOX);
        let contents: Vec<Vec<Block<'_>>> =
            self.nodes.iter().map(|node| blocks(node, widest)).collect();
        // A column is as wide as its widest box, and a row is as tall as its tallest.
        let mut widths: BTreeMap<Column, f64> = BTreeMap::new();
        let mut heights: BTreeMap<usize, f64> = BTreeMap::new();
        for (node, blocks) in self.nodes.iter().zip(&contents) {
            let width = widths.entry(node.column).or_default();
            *width = width.max(box_width(blocks));
            let height = heights.entry(node.row).or_default();
            *height = height.max(box_height(blocks));
        }
        let (lefts, right) = offsets(&widths, 20.0, COLUMN_GAP);
        let (tops, bottom) = offsets(&heights, HEADER_HEIGHT, 18.0);
        let frame = |(node, blocks): (&Node<'_>, &Vec<Block<'_>>)| Frame {
            left: lefts[&node.column],
            top: tops[&node.row],
            width: widths[&node.column],
            height: box_height(blocks),
        };
        let frames: Vec<Frame> = self.nodes.iter().zip(&contents).map(frame).collect();
        let width = (right + 20.0).max(if self.footnotes.is_empty() { 0.0 } else { 440.0 });
        let footnotes: Vec<String> =
            self.footnotes.iter().flat_map(|note| wrap(note, width - 40.0, TEXT_SIZE, 3)).collect();

        let content = html! {
            @for (version, (label, date)) in &self.versions {
                @let own = || lefts.iter().filter(|(column, _)| column.version == *version);
                @let left = own().map(|(_, &left)| left).fold(f64::MAX, f64::min);
                @let right = own().map(|(column, left)| left + widths[column]).fold(0.0, f64::max);
                @let span = right - left;
                rect.band x=(left - 10.0) y="8" width=(span + 20.0) height=(bottom + 2.0) rx="6" {}
                text.name x=(left) y="28" { (wrap(label, span + 16.0, NAME_SIZE, 1).concat()) }
                @if let Some(date) = date.as_ref().filter(|date| *date != label) {
                    text.quiet x=(left) y="44" { (format!("{date:.10}")) }
                }
            }
            @for arrow in &self.arrows { (self.arrow(arrow, frames[arrow.from], frames[arrow.to])) }
            @for ((node, blocks), frame) in self.nodes.iter().zip(&contents).zip(&frames) {
                (draw_node(node, blocks, *frame, links))
            }
            @for (index, line) in footnotes.iter().enumerate() {
                text class=(if line.starts_with("Not shown") { "quiet" } else { "cycle" }) x="20"
                    y=(bottom + 32.0 + LINE_HEIGHT * index as f64) {
                    (line)
                }
            }
        };
        let footer =
            if footnotes.is_empty() { 0.0 } else { LINE_HEIGHT * footnotes.len() as f64 + 10.0 };
        svg(width, bottom + 20.0 + footer, &self.title, links.is_none(), content)
    }

    fn arrow(&self, arrow: &Arrow<'_>, from: Frame, Frame { left, top, .. }: Frame) -> Markup {
        let class = match arrow.succession {
            Some(_) if self.nodes[arrow.to].closes_cycle => "cycle",
            Some(_) => "succession",
            None => "",
        };
        let (start, from_y, y) = (from.left + from.width, from.top + 18.0, top + 18.0);
        let (turn, bend) = (left - 18.0, 6.0_f64.copysign(y - from_y));
        let end = left - 7.0;
        let outline = if y == from_y {
            format!("M{start} {y}H{end}")
        } else {
            let (first_corner, second_corner) = (turn - 6.0, y - bend);
            format!(
                "M{start} {from_y}H{first_corner}q6 0 6 {bend}V{second_corner}q0 {bend} 6 \
                 {bend}H{end}"
            )
        };
        html! {
            path class={ "edge " (class) } d=(outline) {}
            path class={ "head " (class) } d={ "M" (left) " " (y) "l-8 -4.5v9z" } {}
            @if arrow.succession.is_some() {
                text.quiet x=(start + 4.0) y=(from_y - 6.0) font-size="10" { (arrow.verb()) }
            }
        }
    }
}

fn draw_node(
    node: &Node<'_>,
    blocks: &[Block<'_>],
    Frame { left, top, width, height }: Frame,
    links: Option<&Links<'_>>,
) -> Markup {
    let tops = blocks.iter().scan(top + PADDING, |next, block| {
        *next += block_height(block);
        Some(*next - LINE_HEIGHT * block.lines.len() as f64 + 12.0)
    });
    html! {
        rect.box.focus[node.row == 0].ended[node.is_ended] x=(left) y=(top) width=(width)
            height=(height) rx="6" {}
        @for (block, y) in blocks.iter().zip(tops) {
            @let x = left + PADDING + if block.change.is_some() { 14.0 } else { 0.0 };
            @let text = html! {
                @if let Some(change) = block.change {
                    title { (change.severity.name()) ": " (inert(&change.summary)) }
                    rect x=(left) y=(y - 13.0) width=(width) height=(block_height(block) - 3.0)
                        fill="none" pointer-events="all" {}
                    text class=(change.severity.name()) x=(left + PADDING) y=(y) font-size="10" {
                        (change.severity.symbol())
                    }
                }
                text class=(block.class) {
                    @for (index, line) in block.lines.iter().enumerate() {
                        tspan x=(x) y=(y + LINE_HEIGHT * index as f64) { (line) " " }
                    }
                }
            };
            @match (links, block.change) {
                (Some(links), Some(change)) => a href=((links.change)(change)) { (text) },
                (Some(links), None) if block.class == "name" => {
                    a href=((links.term)(node.iri, node.meant_in.as_deref())) { (text) }
                },
                _ => g { (text) },
            }
        }
    }
}
