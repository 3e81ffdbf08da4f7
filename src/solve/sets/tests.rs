use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::{
    crossover::Crossover,
    graph::{Member, SetGraph, Vertex},
    search::{self, Bid, LocalSearch, Obstacles},
    subset::vertices_in,
    weights::Weights,
};
use crate::solve::{
    problem::{Instance, LinkChannelId, TxOption, radios_in},
    testing::{is_conflict_free, network},
};

/// Runs `test` on the graphs of some networks of this size.
fn for_graphs(nodes: usize, test: impl Fn(&SetGraph, &mut Pcg64Mcg)) {
    for seed in 0..12 {
        let checked = network(seed, nodes);
        let instance = Instance::new(&checked.scenario, &checked.settings);
        let link_channels: Vec<_> = (0..instance.link_channels.len()).map(LinkChannelId::from).collect();
        test(&SetGraph::new(&instance, &link_channels), &mut Pcg64Mcg::new(u128::from(seed) << 1));
    }
}

fn is_valid(graph: &SetGraph, members: &[Member]) -> bool {
    is_conflict_free(graph.instance, &members.iter().map(|&it| graph.option(it)).collect::<Vec<TxOption>>())
}

fn weight(weights: &Weights, members: &[Member]) -> f32 {
    members.iter().map(|member| weights[member.vertex as usize]).sum()
}

/// What so many kicks find at random prices, and the weights at those.
fn random_set(graph: &SetGraph, kicks: usize, obstacles: &Obstacles, random: &mut Pcg64Mcg) -> (Vec<Member>, Weights) {
    let bids: Vec<_> = graph.arcs.iter().map(|_| Bid { price: random.random(), decline: 0.0 }).collect();
    let (weights, mut search) = (search::weights(graph, &bids), LocalSearch::new(graph));
    search.set_bids(&bids, &weights, &[]);
    (search.improve(&[], obstacles, kicks, random), weights)
}

/// By trying every conflict-free subset.
fn heaviest(graph: &SetGraph, weights: &Weights, taken: &mut Vec<Member>, rest: &[Member]) -> f32 {
    let Some((&first, rest)) = rest.split_first() else { return weight(weights, taken) };
    taken.push(first);
    let with = if is_valid(graph, taken) { heaviest(graph, weights, taken, rest) } else { 0.0 };
    taken.pop();
    with.max(heaviest(graph, weights, taken, rest))
}

#[test]
fn a_vertex_lists_each_vertex_once_that_conflicts_with_it_on_any_radios() {
    for_graphs(16, |graph, _| {
        let instance = graph.instance;
        let options = |vertex: &Vertex| {
            let (link_channel, [senders, receivers]) = (vertex.link_channel, vertex.radios.map(radios_in));
            let pairs = senders.flat_map(|one| receivers.clone().map(move |other| [one, other]));
            Vec::from_iter(pairs.map(|radios| TxOption::at_top_rate(link_channel, radios)))
        };
        let options: Vec<_> = graph.vertices.iter().map(options).collect();
        for (vertex, own) in options.iter().enumerate() {
            let always_conflicts = |&other: &usize| {
                own.iter().all(|&a| options[other].iter().all(|&b| !is_conflict_free(instance, &[a, b])))
            };
            let mut listed =
                Vec::from_iter(graph.neighbours(vertex).iter().flat_map(|it| vertices_in(it.group(), it.mask)));
            listed.sort_unstable();
            assert_eq!(listed, Vec::from_iter((0..options.len()).filter(always_conflicts)));
        }
    });
}

#[test]
fn kicks_keep_a_set_conflict_free_and_make_it_heavier() {
    for_graphs(150, |graph, random| {
        let [(greedy, weights), (kicked, _)] =
            [0, 2000].map(|it| random_set(graph, it, &Obstacles::default(), &mut random.clone()));
        assert!(is_valid(graph, &greedy) && is_valid(graph, &kicked));
        assert!(weight(&weights, &kicked) > weight(&weights, &greedy));
    });
}

#[test]
fn a_search_stays_clear_of_obstacles() {
    for_graphs(40, |graph, random| {
        let (outside, mut obstacles) = (random_set(graph, 0, &Obstacles::default(), random).0[0], Obstacles::default());
        obstacles.add(graph, graph.option(outside), &graph.blocked_by(graph.option(outside)));
        let (mut found, _) = random_set(graph, 500, &obstacles, random);
        found.push(outside);
        assert!(found.len() > 1 && is_valid(graph, &found));
    });
}

#[test]
fn an_arc_pays_less_for_each_further_mbit_and_never_less_than_nothing() {
    let bid = Bid { price: 4.0, decline: 1.0 };
    assert_eq!([2.0, 4.0, 9.0].map(|mbps| bid.worth(mbps)), [6.0, 8.0, 8.0]);
    assert_eq!(Bid { price: -1.0, ..bid }.worth(2.0), 0.0);
}

#[test]
fn a_crossover_is_the_heaviest_set_within_its_parents() {
    for_graphs(24, |graph, random| {
        let [(own, _), (mut other, _), (_, weights)] =
            [(); 3].map(|()| random_set(graph, 0, &Obstacles::default(), random));
        other.retain(|member| own.iter().all(|it| it.vertex != member.vertex));
        let child = Crossover::new(graph).best_of(&own, other.iter().copied(), |it| weights[it.vertex as usize]);
        let child = child.unwrap_or(own.clone());
        let best = heaviest(graph, &weights, &mut Vec::new(), &[own, other].concat());
        assert!(is_valid(graph, &child) && weight(&weights, &child) >= best * (1.0 - 1e-3));
    });
}

#[test]
fn each_exchange_can_be_made_alone_and_all_together_give_the_new_set() {
    for_graphs(120, |graph, random| {
        let [(mut own, _), (new, _)] = [(); 2].map(|()| random_set(graph, 0, &Obstacles::default(), random));
        let (before, exchanges) = (own.clone(), Crossover::new(graph).exchanges(&own, &new));
        for exchange in exchanges {
            let mut alone = before.clone();
            exchange.apply_to(&mut alone);
            assert!(is_valid(graph, &alone));
            exchange.apply_to(&mut own);
        }
        assert!(is_valid(graph, &own) && new.iter().all(|member| own.contains(member)));
    });
}
