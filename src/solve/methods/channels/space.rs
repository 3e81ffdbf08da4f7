//! What annealing never changes: the ways to cross each link, and who may take which toward which hub.

use std::ops::Range;

use crate::{
    model::{Assignment, ChannelId, Commodity, DemandId, Indexed, NodeId, index_type, internet, may_forward},
    solve::{
        problem::{
            ArcId, Destination, Instance, LinkChannelId,
            kept_paths::{self, KeptPaths},
        },
        routing::dijkstra::Dijkstra,
    },
};

index_type!(
    /// A place in [`SearchSpace::ways`].
    WayId
);

/// One way to cross a link: a link-channel, a cable or a backhaul.
pub struct Way {
    pub arc: ArcId,
    pub link_channel: Option<LinkChannelId>,
    /// Seconds per Mbit; 0 without a link-channel.
    pub airtime: f64,
}

/// A link as traffic toward a hub sees it.
#[derive(Clone)]
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    ways: Range<usize>,
    /// That of its fastest way.
    pub airtime: f64,
}

impl Edge {
    pub fn ways(&self) -> impl ExactSizeIterator<Item = WayId> + Clone + use<> {
        self.ways.clone().map(WayId::from)
    }
}

/// The edges that some traffic may take.
pub struct HubGraph {
    pub destination: Destination,
    /// By the vertex that they leave.
    pub edges: Vec<Vec<Edge>>,
    /// By vertex: the least airtime to the hub on any channels.
    pub distance: Vec<f64>,
    /// Each demand with its terminal. The graph of kept paths has none.
    pub members: Vec<(DemandId, NodeId)>,
}

pub struct SearchSpace<'a> {
    pub instance: &'a Instance<'a>,
    pub ways: Vec<Way>,
    /// Those of the kept paths, in their order, then those of the demands.
    pub graphs: Vec<HubGraph>,
    pub kept_paths: Vec<KeptPaths>,
    /// By node, and one more: where its radios begin in a list of all radios.
    first_radio: Vec<usize>,
    /// In that list: today's channel, if the radio is fixed.
    pub today: Vec<Option<ChannelId>>,
    /// By node: the nodes that share a radio link with it.
    pub neighbours: Vec<Vec<NodeId>>,
    /// Fixed radios on channels of different widths may talk.
    pub has_primaries: bool,
}

impl HubGraph {
    /// Each vertex's least airtime to the hub, and its first edge on that path. `airtime_of` gives nothing for an edge
    /// that is barred.
    pub fn quickest(&self, airtime_of: impl Fn(&Edge) -> Option<f64>) -> Dijkstra<&Edge> {
        let mut arriving = vec![Vec::new(); self.edges.len()];
        for edge in self.edges.iter().flatten() {
            arriving[edge.to].push(edge);
        }
        let mut search = Dijkstra::new(self.edges.len(), [self.destination.0.into()]);
        while let Some((vertex, rest)) = search.settle() {
            for &edge in &arriving[vertex] {
                search.offer(edge.from.into(), rest + airtime_of(edge).unwrap_or(f64::INFINITY), edge);
            }
        }
        search
    }

    /// `orient` gives the ends of a link as this graph sees them, if it may be taken.
    fn new(
        destination: Destination,
        vertices: usize,
        links: &[Edge],
        orient: impl Fn([NodeId; 2]) -> Option<[NodeId; 2]>,
    ) -> Self {
        let mut graph =
            Self { destination, edges: vec![Vec::new(); vertices], distance: Vec::new(), members: Vec::new() };
        for link in links {
            if let Some([from, to]) = orient([link.from, link.to]) {
                graph.edges[from].push(Edge { from, to, ..link.clone() });
            }
        }
        let distance = graph.quickest(|edge| Some(edge.airtime)).costs;
        for edges in &mut graph.edges {
            edges.retain(|edge| distance[edge.to].is_finite());
        }
        Self { distance, ..graph }
    }
}

impl<'a> SearchSpace<'a> {
    /// Nothing if the instance has no channels or next hops to choose.
    pub fn of(instance: &'a Instance<'a>) -> Option<Self> {
        instance.scenario.operation.has_discrete_choices().then(|| Self::new(instance))
    }

    pub fn new(instance: &'a Instance<'a>) -> Self {
        let (scenario, nodes) = (instance.scenario, &instance.scenario.network.nodes);
        let (ways, links) = ways_and_links(instance);
        let kept_paths = kept_paths::today(scenario);
        let mut graphs: Vec<_> = kept_paths.iter().map(|kept| kept_paths_graph(instance, kept, &links)).collect();
        graphs.extend(demand_graphs(instance, &links));

        let (mut first_radio, mut today) = (vec![0], Vec::new());
        for (id, node) in nodes.indexed() {
            today.extend((0..node.radios.len() as u8).map(|radio| scenario.operation.today.get(&(id, radio)).copied()));
            first_radio.push(today.len());
        }
        let mut neighbours = vec![Vec::new(); nodes.len()];
        for (_, link) in scenario.network.radio_links() {
            for [node, other] in [[link.source, link.target], [link.target, link.source]] {
                if !neighbours[node].contains(&other) {
                    neighbours[node].push(other);
                }
            }
        }
        Self {
            instance,
            ways,
            graphs,
            kept_paths,
            first_radio,
            today,
            neighbours,
            has_primaries: scenario.network.has_primaries(),
        }
    }

    /// A radio's place in the list of all radios.
    pub fn radio(&self, node: NodeId, number: u8) -> usize {
        self.first_radio[node] + usize::from(number)
    }

    /// Whether few enough radios change, and nobody loses a path.
    pub fn permits(&self, channels: &Assignment) -> bool {
        let scenario = self.instance.scenario;
        scenario.operation.allows_retunes(channels) && kept_paths::cut(scenario, &self.kept_paths, channels).is_empty()
    }
}

/// The ways, and each link and backhaul as an edge in its own direction.
fn ways_and_links(instance: &Instance) -> (Vec<Way>, Vec<Edge>) {
    let (mut ways, mut links) = (Vec::new(), Vec::<Edge>::new());
    for (id, arc) in instance.arcs.indexed() {
        let (first, [from, to], airtime) = (ways.len(), arc.ends, arc.top_rate.recip());
        let on_air = |link_channel| Way {
            arc: id,
            link_channel: Some(link_channel),
            airtime: instance.link_channels[link_channel].rate.recip(),
        };
        ways.extend(arc.link_channels().map(on_air));
        if !arc.needs_airtime() {
            ways.push(Way { arc: id, link_channel: None, airtime });
        }
        match links.last_mut().filter(|link| [link.from, link.to] == arc.ends) {
            Some(link) => (link.ways.end, link.airtime) = (ways.len(), link.airtime.min(airtime)),
            None => links.push(Edge { from, to, ways: first..ways.len(), airtime }),
        }
    }
    (ways, links)
}

fn kept_paths_graph(instance: &Instance, kept: &KeptPaths, links: &[Edge]) -> HubGraph {
    let (scenario, (hub, outward)) = (instance.scenario, kept.destination);
    HubGraph::new(kept.destination, instance.arcs_at.len(), links, |[tail, head]| {
        let [from, to] = if outward { [head, tail] } else { [tail, head] };
        (may_forward(scenario, hub, [from, to]) && (to != internet(scenario) || to == hub)).then_some([from, to])
    })
}

/// One graph for all commodities of a destination. Only where traffic may split does a gateway's own
/// traffic get a graph of its own, in which it can leave by radio.
fn demand_graphs(instance: &Instance, links: &[Edge]) -> Vec<HubGraph> {
    let scenario = instance.scenario;
    let mut groups = std::collections::BTreeMap::<_, Vec<_>>::new();
    for (index, commodity) in instance.commodities.iter().enumerate() {
        let apart = (commodity.spills_over(scenario) && !scenario.operation.single_path).then_some(index);
        groups.entry(((commodity.hub, commodity.outward), apart)).or_default().push(commodity);
    }
    let graph = |((destination, apart), commodities): ((Destination, Option<usize>), Vec<&Commodity>)| {
        let is_open = |&ends: &_| {
            apart.is_some() || destination.0 != internet(scenario) || may_forward(scenario, destination.0, ends)
        };
        let orient = |ends| commodities.iter().find_map(|it| it.orient(scenario, ends)).filter(is_open);
        let members = commodities.iter().flat_map(|commodity| &commodity.members).copied().collect();
        HubGraph { members, ..HubGraph::new(destination, instance.arcs_at.len(), links, orient) }
    };
    groups.into_iter().map(graph).collect()
}
