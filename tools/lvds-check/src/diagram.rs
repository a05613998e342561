// SPDX-License-Identifier: GPL-2.0

//! The timing diagram. Like a datasheet's it is not to scale: each edge has a column of its own.

use crate::{
    report::{Report, Verdict},
    rule::Measure,
    signal::{seconds, Channel, Nanos},
};
use std::collections::VecDeque;
use svg::{
    node::element::{Line, Polyline, Rectangle, Text},
    Document, Node,
};

/// Enough for a whole cycle, the off time, and the next power-up.
const EDGES_SHOWN: usize = 15;

const MARGIN: f64 = 90.0;
const COLUMN: f64 = 66.0;
const ROW: f64 = 48.0;
const SWING: f64 = 24.0;
const TOP: f64 = 60.0;
const LANE: f64 = 30.0;
const INK: &str = "#222222";
const RED: &str = "#d00000";

#[derive(Clone, Copy, Debug)]
struct Edge {
    serial: u64,
    time: Nanos,
    channel: Channel,
    on: bool,
}

/// A measured interval, between two edges that are known by their serial numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub measure: Measure,
    pub from: u64,
    pub to: u64,
    pub millis: f64,
    pub broken: bool,
}

/// The part of a trace that gets drawn: its start or, if later, its first broken rule.
#[derive(Clone, Debug, Default)]
pub(crate) struct Excerpt {
    recent: Window,
    first: Option<Window>,
    /// For each rule that broke, the window around the first time.
    broken: Vec<(Measure, Window)>,
}

#[derive(Clone, Debug, Default)]
struct Window {
    /// The levels before the first edge.
    levels: [Option<bool>; Channel::ALL.len()],
    edges: VecDeque<Edge>,
    spans: Vec<Span>,
    /// The last edge that belongs in it, once that is settled.
    last: Option<u64>,
}

impl Window {
    fn add_edge(&mut self, edge: Edge) {
        if self.last.is_some_and(|last| edge.serial > last) {
            return;
        }
        self.levels[edge.channel as usize].get_or_insert(!edge.on);
        self.edges.push_back(edge);
        if self.edges.len() > EDGES_SHOWN {
            if let Some(old) = self.edges.pop_front() {
                self.levels[old.channel as usize] = Some(old.on);
                self.spans
                    .retain(|span| span.from.min(span.to) > old.serial);
            }
        }
    }

    fn column(&self, serial: u64) -> Option<usize> {
        self.edges.iter().position(|edge| edge.serial == serial)
    }
}

impl Excerpt {
    fn windows(&mut self) -> impl Iterator<Item = &mut Window> {
        self.broken
            .iter_mut()
            .map(|(_, window)| window)
            .chain([&mut self.recent])
    }

    pub fn start(&mut self, channel: Channel, on: bool) {
        self.recent.levels[channel as usize].get_or_insert(on);
    }

    pub fn add_edge(&mut self, serial: u64, time: Nanos, channel: Channel, on: bool) {
        if self.first.is_none() && self.recent.edges.len() == EDGES_SHOWN {
            self.first = Some(self.recent.clone());
        }
        self.windows().for_each(|window| {
            window.add_edge(Edge {
                serial,
                time,
                channel,
                on,
            })
        });
    }

    pub fn add_span(&mut self, span: Span) {
        if span.broken {
            self.mark_broken(
                self.recent.edges.back().map_or(0, |edge| edge.serial),
                span.measure,
            );
        }
        // A span that ends with the trace has no second edge.
        let fits = |window: &Window| {
            window.column(span.from).is_some()
                && (window.column(span.to).is_some()
                    || (span.to == u64::MAX
                        && window.last.is_none_or(|last| window.column(last).is_none())))
        };
        self.windows()
            .filter(|window| fits(window))
            .for_each(|window| window.spans.push(span));
    }

    pub fn mark_broken(&mut self, serial: u64, measure: Measure) {
        if self.broken.iter().all(|(known, _)| *known != measure) {
            let last = (serial + EDGES_SHOWN as u64 / 2).max(EDGES_SHOWN as u64);
            self.broken.push((
                measure,
                Window {
                    last: Some(last),
                    ..self.recent.clone()
                },
            ));
        }
    }
}

/// Draws `report` as an SVG document.
pub fn draw(report: &Report) -> String {
    let verdict_of = |measure| {
        let finding = report
            .findings
            .iter()
            .find(|finding| finding.rule.measure == measure);
        finding.map_or(Verdict::NotChecked, |finding| finding.verdict())
    };
    let excerpt = &report.excerpt;
    let broken = excerpt
        .broken
        .iter()
        .find(|(measure, _)| verdict_of(*measure) == Verdict::Broken);
    let window = broken
        .map(|(_, window)| window)
        .or(excerpt.first.as_ref())
        .unwrap_or(&excerpt.recent);

    let channels: Vec<Channel> = Channel::ALL
        .into_iter()
        .filter(|&channel| window.levels[channel as usize].is_some())
        .collect();
    let mut canvas = Canvas {
        document: Document::new()
            .set("font-family", "sans-serif")
            .set("font-size", 12),
        right: x_of(window.edges.len().max(8)),
        lanes_top: TOP + ROW * channels.len() as f64 + 14.0,
        lanes: Vec::new(),
    };
    canvas.document.append(
        Rectangle::new()
            .set("width", "100%")
            .set("height", "100%")
            .set("fill", "white"),
    );
    canvas.document.append(
        text(report.summary(), 12.0, 24.0, INK)
            .set("font-size", 15)
            .set("font-weight", "bold"),
    );

    let mut spans: Vec<&Span> = window
        .spans
        .iter()
        .filter(|span| verdict_of(span.measure) != Verdict::NotChecked)
        .collect();
    spans.sort_by_key(|span| span.from.abs_diff(span.to));
    for span in spans {
        canvas.span(window, span);
    }
    for (row, &channel) in channels.iter().enumerate() {
        canvas.waveform(window, channel, TOP + ROW * row as f64);
    }

    let mut y = canvas.lanes_top + LANE * canvas.lanes.len() as f64;
    for name in report.rules_with(Verdict::Broken) {
        canvas
            .document
            .append(text(format!("broken: {name}"), 12.0, y, RED));
        y += 16.0;
    }
    if let (Some(first), Some(last)) = (window.edges.front(), window.edges.back()) {
        let note = format!(
            "From {:.3} s to {:.3} s of the trace; not to scale.",
            seconds(first.time),
            seconds(last.time)
        );
        canvas.document.append(text(note, 12.0, y, "#666666"));
    }
    let (width, height) = (canvas.right + 20.0, y + 14.0);
    canvas
        .document
        .set("width", width)
        .set("height", height)
        .set("viewBox", (0.0, 0.0, width, height))
        .to_string()
}

fn x_of(column: usize) -> f64 {
    MARGIN + COLUMN * (column as f64 + 0.5)
}

fn text(content: impl Into<String>, x: f64, y: f64, colour: &str) -> Text {
    Text::new(content)
        .set("x", x)
        .set("y", y)
        .set("fill", colour)
}

fn line(from: (f64, f64), to: (f64, f64), colour: &str) -> Line {
    Line::new()
        .set("x1", from.0)
        .set("y1", from.1)
        .set("x2", to.0)
        .set("y2", to.1)
        .set("stroke", colour)
}

fn polyline(points: &[(f64, f64)], colour: &str) -> Polyline {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x},{y}")).collect();
    Polyline::new()
        .set("points", points.join(" "))
        .set("fill", "none")
        .set("stroke", colour)
}

struct Canvas {
    document: Document,
    right: f64,
    lanes_top: f64,
    /// The column ranges that are taken in each row of dimension lines.
    lanes: Vec<Vec<(usize, usize)>>,
}

impl Canvas {
    fn waveform(&mut self, window: &Window, channel: Channel, top: f64) {
        let y_of = |on: bool| if on { top } else { top + SWING };
        let mut on = window.levels[channel as usize] == Some(true);
        let mut points = vec![(MARGIN, y_of(on))];
        for (column, edge) in window
            .edges
            .iter()
            .enumerate()
            .filter(|(_, edge)| edge.channel == channel)
        {
            points.extend([
                (x_of(column) - 3.0, y_of(on)),
                (x_of(column) + 3.0, y_of(edge.on)),
            ]);
            on = edge.on;
        }
        points.push((self.right, y_of(on)));
        self.document
            .append(polyline(&points, INK).set("stroke-width", 2));
        self.document.append(
            text(channel.label(), 12.0, top + 17.0, INK)
                .set("font-size", 14)
                .set("font-weight", "bold"),
        );
    }

    fn span(&mut self, window: &Window, span: &Span) {
        let [a, b] =
            [span.from, span.to].map(|serial| window.column(serial).unwrap_or(window.edges.len()));
        let (left, right) = (a.min(b), a.max(b));
        let is_free =
            |lane: &Vec<(usize, usize)>| lane.iter().all(|&(from, to)| to <= left || right <= from);
        let lane = self.lanes.iter().position(is_free).unwrap_or_else(|| {
            self.lanes.push(Vec::new());
            self.lanes.len() - 1
        });
        self.lanes[lane].push((left, right));

        let colour = if span.broken { RED } else { INK };
        let (y, left, right) = (self.lanes_top + LANE * lane as f64, x_of(left), x_of(right));
        for (x, inward) in [(left, 6.0), (right, -6.0)] {
            self.document.append(
                line((x, TOP - 8.0), (x, y + 5.0), "#bbbbbb").set("stroke-dasharray", "2 3"),
            );
            self.document.append(polyline(
                &[(x + inward, y - 3.0), (x, y), (x + inward, y + 3.0)],
                colour,
            ));
        }
        self.document.append(line((left, y), (right, y), colour));
        let label = text(
            format!("{:.1} ms", span.millis),
            (left + right) / 2.0,
            y - 6.0,
            colour,
        );
        self.document.append(
            label
                .set("text-anchor", "middle")
                .set("aria-label", span.measure.name()),
        );
    }
}
