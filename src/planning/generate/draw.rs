//! Draws a network from its recipe.
//!
//! Every property of every node has its own random stream, so changing one parameter leaves the rest of
//! the network as it was.

use std::{collections::VecDeque, ops::RangeInclusive};

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{
    api::{
        check::{DEFAULT_RATE_TABLE, derived_links, list_combinations},
        v1,
        v1::Problem,
    },
    model::{Limits, Link, Point},
};

const TRANSMISSION_RANGE_M: RangeInclusive<f64> = 75.0..=90.0;
const INTERFERENCE_PER_TRANSMISSION_RANGE: f64 = 2.0;
const DEMAND_MBPS: RangeInclusive<f64> = 4.0..=12.0;

/// Redrawing gives up after placing this many nodes, counting every node in every round.
const MOST_PLACEMENTS: usize = 2_000_000;

#[derive(Debug, Clone)]
pub struct Recipe {
    pub seed: u64,
    pub nodes: usize,
    pub gateways: usize,
    /// The side of the square, in metres.
    pub side: f64,
    /// R: a node has 1 to this many.
    pub radios: usize,
    /// K: a radio has 2 to all of them.
    pub channels: usize,
    pub combining: bool,
    pub interference: v1::interference::Model,
}

#[derive(Clone, Copy)]
enum Property {
    Position,
    Range,
    Demand,
    RadioCount,
    Channels,
}

/// Uniform numbers from 0 to 1.
fn stream(seed: u64, node: usize, property: Property, part: usize) -> impl FnMut() -> f64 {
    let mix = |state: u64, word: usize| Pcg64Mcg::seed_from_u64(state).next_u64() ^ word as u64;
    let mut random = Pcg64Mcg::seed_from_u64([node, property as usize, part].into_iter().fold(seed, mix));
    move || (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
}

/// To one decimal, which keeps files short.
fn within(range: RangeInclusive<f64>, fraction: f64) -> f64 {
    ((range.start() + (range.end() - range.start()) * fraction) * 10.0).round() / 10.0
}

pub fn problem(field: &str, cause: &str, remedy: &str) -> Problem {
    Problem::new(field.to_owned(), cause.to_owned(), remedy.into())
}

pub fn draw(recipe: &Recipe, name: String) -> Result<v1::Scenario, Problem> {
    if recipe.gateways >= recipe.nodes {
        let cause = format!("{} of them leave none of the {} nodes to serve", recipe.gateways, recipe.nodes);
        return Err(problem("gateways", &cause, "ask for fewer"));
    }
    let draw = |node: usize, property: Property| stream(recipe.seed, node, property, 0)();
    let ranges: Vec<f64> =
        (0..recipe.nodes).map(|node| within(TRANSMISSION_RANGE_M, draw(node, Property::Range))).collect();
    let (positions, links) = place(recipe, &ranges)?;
    let mut radios: Vec<_> = (0..recipe.nodes).map(|node| draw_radios(recipe, node)).collect();
    share_channels(recipe, &links, &mut radios);

    let id = |node: usize| format!("{}{node}", if node < recipe.gateways { "gw" } else { "n" });
    let channel_id = |channel: usize| (channel + 1).to_string();
    let nodes = (0..recipe.nodes).map(|node| v1::Node {
        id: id(node),
        position: Some(v1::Position { x_m: positions[node].0[0], y_m: positions[node].0[1], ..Default::default() }),
        transmission_range_m: Some(ranges[node]),
        interference_range_m: Some(INTERFERENCE_PER_TRANSMISSION_RANGE * ranges[node]),
        radios: radios[node]
            .iter()
            .map(|set| v1::Radio { channels: set.iter().copied().map(channel_id).collect(), ..Default::default() })
            .collect(),
        gateway: (node < recipe.gateways).then(v1::Gateway::default),
        ..Default::default()
    });
    let links =
        links.iter().filter(|link| have_common_channel(&radios[link.source], &radios[link.target])).map(|link| {
            v1::Link {
                source: id(link.source.into()),
                target: id(link.target.into()),
                capacity_mbps: link.capacity,
                ..Default::default()
            }
        });
    let mut topology = v1::Topology {
        channels: (0..recipe.channels)
            .map(|channel| v1::Channel { id: channel_id(channel), ..Default::default() })
            .collect(),
        nodes: nodes.collect(),
        links: links.collect(),
        interference: Some(v1::Interference { model: Some(recipe.interference.clone()), ..Default::default() }),
        max_combined_width: if recipe.combining { recipe.channels as u32 } else { 0 },
        ..Default::default()
    };
    list_combinations(&mut topology);
    let demands = (recipe.gateways..recipe.nodes).map(|node| v1::Demand {
        source: Some(id(node)),
        rate_mbps: within(DEMAND_MBPS, draw(node, Property::Demand)),
        ..Default::default()
    });
    Ok(v1::Scenario { name, topology: Some(topology), demands: demands.collect(), constraints: None, terrain: None })
}

/// Uniform positions, drawn again for nodes that cannot reach a gateway.
fn place(recipe: &Recipe, ranges: &[f64]) -> Result<(Vec<Point>, Vec<Link>), Problem> {
    let mut streams: Vec<_> = (0..recipe.nodes).map(|node| stream(recipe.seed, node, Property::Position, 0)).collect();
    let mut positions = vec![Point::on_plane(0.0, 0.0); recipe.nodes];
    let mut stranded: Vec<usize> = (0..recipe.nodes).collect();
    for _ in 0..MOST_PLACEMENTS / recipe.nodes {
        for &node in &stranded {
            let [x, y] = [(); 2].map(|()| within(0.0..=recipe.side, streams[node]()));
            positions[node] = Point::on_plane(x, y);
        }
        let senders: Vec<_> = positions.iter().zip(ranges).map(|(&point, &range)| Some((point, range))).collect();
        let links =
            derived_links(&senders, &DEFAULT_RATE_TABLE, Limits::default().max_links as usize).ok_or_else(|| {
                problem("side_m", "the nodes are so dense that their links pass limits.max_links", "give a larger area")
            })?;
        let reached = flood(recipe, &links, |_| true);
        stranded = (0..recipe.nodes).filter(|&node| !reached[node]).collect();
        if stranded.is_empty() {
            return Ok((positions, links));
        }
    }
    let cause = format!("{} nodes found no place within reach of a gateway", stranded.len());
    Err(problem("side_m", &cause, "give a smaller area or more gateways"))
}

/// The nodes that reach a gateway over the links that `usable` accepts, nearest first.
fn flood(recipe: &Recipe, links: &[Link], mut usable: impl FnMut(&Link) -> bool) -> Vec<bool> {
    let mut incoming = vec![Vec::new(); recipe.nodes];
    for link in links {
        incoming[link.target].push(link);
    }
    let mut reached: Vec<bool> = (0..recipe.nodes).map(|node| node < recipe.gateways).collect();
    let mut open: VecDeque<usize> = (0..recipe.gateways).collect();
    while let Some(node) = open.pop_front() {
        for link in &incoming[node] {
            if !reached[link.source] && usable(link) {
                reached[link.source] = true;
                open.push_back(link.source.into());
            }
        }
    }
    reached
}

/// Each radio's base channels, ascending.
type Radios = Vec<Vec<usize>>;

fn draw_radios(recipe: &Recipe, node: usize) -> Radios {
    let count = 1 + (stream(recipe.seed, node, Property::RadioCount, 0)() * recipe.radios as f64) as usize;
    let radio = |number: usize| {
        let mut random = stream(recipe.seed, node, Property::Channels, number);
        let size = 2 + (random() * (recipe.channels - 1) as f64) as usize;
        let mut ranked: Vec<(f64, usize)> = (0..recipe.channels).map(|channel| (random(), channel)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut channels: Vec<usize> = ranked.into_iter().take(size).map(|(_, channel)| channel).collect();
        channels.sort_unstable();
        channels
    };
    (0..count).map(radio).collect()
}

fn have_common_channel(one: &Radios, other: &Radios) -> bool {
    one.iter().flatten().any(|channel| other.iter().any(|radio| radio.contains(channel)))
}

/// Gives nodes that their channels cut off a neighbour's channel. Moving them instead would make the
/// positions depend on the radios.
fn share_channels(recipe: &Recipe, links: &[Link], radios: &mut [Radios]) {
    let reached = flood(recipe, links, |link| have_common_channel(&radios[link.source], &radios[link.target]));
    flood(recipe, links, |link| {
        if !reached[link.source] && !have_common_channel(&radios[link.source], &radios[link.target]) {
            let borrowed = radios[link.target][0][0];
            radios[link.source][0].push(borrowed);
            radios[link.source][0].sort_unstable();
        }
        true
    });
}
