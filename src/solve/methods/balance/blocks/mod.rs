//! A region's blocks, improved a batch at a time.

mod summed;

use std::sync::{Mutex, PoisonError};

use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    penalties::Penalties,
    region::{self, Block},
    settings::{Pace, SCHEDULING},
};
use crate::solve::{
    problem::threads,
    sets::{
        crossover::{Crossover, Exchange},
        graph::{Member, SetGraph},
        rated::RatedSet,
        search::{self, Bid, LocalSearch, Obstacles},
        summed::SummedSearch,
        weights::Weights,
    },
    slots::frame::Frame,
};

/// An exchange is made if it saves this part of the costs that it changes. Ties would only fragment the frame.
const LEAST_SAVING: f64 = 1e-4;

pub struct Blocks<'a> {
    graph: &'a SetGraph<'a>,
    blocks: Vec<Block>,
    obstacles: Vec<Obstacles>,
    /// The blocks that this pass over the period has not come to.
    waiting: Vec<usize>,
    searched: usize,
    /// One for each thread that has needed one.
    searches: Mutex<Vec<Searcher<'a>>>,
    /// The exchanges made since [`Self::mark`], with their blocks.
    since_mark: Option<Vec<(usize, Exchange)>>,
    /// Present in a replan.
    replan: Option<Replan>,
    /// Under SINR, the block whose exchanges are being made.
    rated: Option<RatedSet<'a>>,
}

/// What keeps blocks of one slot near an installed schedule.
pub struct ChangePenalty<'a> {
    pub installed: Frame<'a>,
    /// What a cell is worth on average, at the prices' scale and times the slots of the period.
    pub mean_worth: f64,
    /// What adding or removing a cell costs, as a part of that.
    pub price: f64,
}

/// A [`ChangePenalty`] within one region.
struct Replan {
    /// The same blocks as they are installed, each with its members ascending.
    installed: Vec<Block>,
    /// What a change costs, at the prices' scale and times the slots of the period.
    cost: f64,
    /// An exchange is repeated in up to this many consecutive slots, which saves searching each of them.
    most_repeats: usize,
}

/// What one thread needs to search a block.
struct Searcher<'a> {
    local: Local<'a>,
    crossover: Crossover<'a>,
    /// By arc: the Mbit/s that it has in the block. All are 0 between searches.
    held: Vec<f32>,
}

/// The local search for the network's model of interference.
enum Local<'a> {
    Pairs(Box<LocalSearch<'a>>),
    Summed(Box<SummedSearch<'a>>),
}

/// Blocks to search at the same prices.
pub struct Batch {
    places: Vec<usize>,
    bids: Vec<Bid>,
    weights: Weights,
    /// What a change costs, in the units of the bids.
    change_price: f32,
    seed: u64,
}

impl<'a> Blocks<'a> {
    /// Takes the graph's arcs out of `frame`, and gives their rows the capacity that the blocks hold.
    pub fn new(frame: &Frame, graph: &'a SetGraph<'a>, length: u64, penalties: &mut Penalties) -> Self {
        let (blocks, obstacles) = region::cut(frame, graph, length);
        for &arc in &graph.arcs {
            penalties.rows[arc].amount = 0.0;
        }
        for block in &blocks {
            supply(graph, block, &block.members, 1.0, penalties);
        }
        Self {
            graph,
            blocks,
            obstacles,
            waiting: Vec::new(),
            searched: 0,
            searches: Mutex::default(),
            since_mark: None,
            replan: None,
            rated: RatedSet::new(graph),
        }
    }

    pub fn penalise_changes(&mut self, penalty: &ChangePenalty, most_repeats: usize) {
        let emptied = |block: &Block| Block { slots: block.slots.clone(), members: Vec::new() };
        let mut installed: Vec<Block> = self.blocks.iter().map(emptied).collect();
        region::fill(&mut installed, &penalty.installed, self.graph, |_, _| true);
        for block in &mut installed {
            block.members.sort_unstable();
        }
        self.replan = Some(Replan { installed, cost: penalty.price * penalty.mean_worth, most_repeats });
    }

    fn installed_in(&self, place: usize) -> &[Member] {
        self.replan.as_ref().map_or(&[], |replan| &replan.installed[place].members)
    }

    /// By how many cells an exchange takes a block further from the installed one.
    fn changes(&self, place: usize, Exchange { leaving, coming }: &Exchange) -> i64 {
        let installed = self.installed_in(place);
        let sum = |members: &[Member]| {
            members.iter().map(|it| if installed.binary_search(it).is_ok() { 1 } else { -1 }).sum::<i64>()
        };
        sum(leaving) - sum(coming)
    }

    /// Bids are in units of `typical`, which keeps them within the range of single precision.
    pub fn next_batch(&mut self, penalties: &Penalties, typical: f64, random: &mut Pcg64Mcg) -> Batch {
        let size = (self.blocks.len() / SCHEDULING.blocks_per_searched).clamp(1, SCHEDULING.most_batch);
        if self.waiting.len() < size {
            self.waiting = (0..self.blocks.len()).collect();
            self.waiting.shuffle(random);
        }
        self.searched += size;
        let share = penalties.stretch * share_of(self.graph, &self.blocks[0]);
        let bids = self.graph.arcs.iter().map(|&arc| &penalties.rows[arc]).map(|row| Bid {
            price: (row.pressure(penalties.stretch) / typical) as f32,
            decline: (row.stiffness * share / typical) as f32,
        });
        let (places, bids) = (self.waiting.split_off(self.waiting.len() - size), bids.collect::<Vec<_>>());
        let change_price = self.replan.as_ref().map_or(0.0, |replan| (replan.cost / typical) as f32);
        Batch { places, weights: search::weights(self.graph, &bids), bids, change_price, seed: random.random() }
    }

    /// For each block of the batch, the exchanges that would make it worth more.
    pub fn search(&self, batch: &Batch, pace: Pace) -> Vec<Vec<Exchange>> {
        let (graph, spare) = (self.graph, || self.searches.lock().unwrap_or_else(PoisonError::into_inner));
        threads::map(batch.places.len(), |turn| {
            let searcher = spare().pop();
            let mut searcher = searcher.unwrap_or_else(|| Searcher {
                local: match SummedSearch::new(graph) {
                    Some(search) => Local::Summed(search.into()),
                    None => Local::Pairs(LocalSearch::new(graph).into()),
                },
                crossover: Crossover::new(graph),
                held: vec![0.0; graph.arcs.len()],
            });
            let exchanges = self.search_block(batch, turn, pace, &mut searcher);
            spare().push(searcher);
            exchanges
        })
    }

    /// Crosses a block with a heavy other one, and now and then improves the result by local search.
    fn search_block(&self, batch: &Batch, turn: usize, pace: Pace, searcher: &mut Searcher) -> Vec<Exchange> {
        let (graph, Searcher { local, crossover, held }) = (self.graph, searcher);
        let (own, around) = (&self.blocks[batch.places[turn]].members, &self.obstacles[batch.places[turn]]);
        let mut random = Pcg64Mcg::seed_from_u64(batch.seed.wrapping_add(turn as u64));
        let (installed, price) = (self.installed_in(batch.places[turn]), batch.change_price);
        // A block that has changed is sometimes crossed with its installed self, which takes back what no longer pays.
        let looks_back =
            !installed.is_empty() && own.iter().any(|it| installed.binary_search(it).is_err()) && random.random();
        let donor = if looks_back { installed } else { self.heavy_block(&batch.weights, &mut random) };

        // The arcs of the block bid as if they had to do without it.
        let vertex_of = |member: &Member| &graph.vertices[member.vertex as usize];
        for member in own {
            held[vertex_of(member).arc] += graph.rate(*member);
        }
        let weight_of = |member: &Member| {
            let (arc, rate) = (vertex_of(member).arc, graph.rate(*member));
            let worth = batch.bids[arc].without(held[arc]).worth(rate);
            if installed.binary_search(member).is_ok() { worth + price } else { (worth - price).max(0.0) }
        };
        let admitted = donor.iter().copied().filter(|&member| around.admit(graph, member));
        let mut found = crossover.best_of(own, admitted, weight_of);
        for vertex in own.iter().map(vertex_of) {
            held[vertex.arc] = 0.0;
        }

        let is_kicked = (self.searched + turn).is_multiple_of(SCHEDULING.kicked_one_in);
        let kicks = is_kicked.then(|| (pace.kicks * own.len() as f64).ceil() as usize);
        if let (Local::Pairs(local), Some(kicks)) = (&mut *local, kicks) {
            local.set_bids(&batch.bids, &batch.weights, own);
            if self.replan.is_some() {
                local.favour(installed, 2.0 * price);
            }
            found = Some(local.improve(found.as_ref().unwrap_or(own), around, kicks, &mut random));
        }
        let exchanges = found.map_or_else(Vec::new, |found| crossover.exchanges(own, &found));
        match local {
            Local::Summed(search) if is_kicked || !exchanges.is_empty() => {
                search.load(own, (&batch.bids, &batch.weights), (installed, price));
                search.improve(&exchanges, kicks, &batch.weights, &mut random)
            }
            _ => exchanges,
        }
    }

    /// The members of the heaviest among a few random blocks.
    fn heavy_block(&self, weights: &Weights, random: &mut Pcg64Mcg) -> &[Member] {
        let (mut heaviest, mut most) = (&[][..], 0.0);
        for _ in 0..SCHEDULING.donors {
            let members = &self.blocks[random.random_range(0..self.blocks.len())].members;
            let weight: f32 =
                members.iter().map(|&it| weights[it.vertex as usize] * self.graph.rate_fraction(it)).sum();
            if weight >= most {
                (heaviest, most) = (members, weight);
            }
        }
        heaviest
    }

    /// Makes those exchanges that still pay after the ones before them. Under SINR, they must also keep any `firm_loads` covered.
    pub fn apply(
        &mut self,
        batch: &Batch,
        found: Vec<Vec<Exchange>>,
        firm_loads: Option<&[f64]>,
        penalties: &mut Penalties,
    ) {
        let most_repeats = self.replan.as_ref().map_or(1, |replan| replan.most_repeats);
        if let Some(mut set) = self.rated.take() {
            self.apply_summed(&mut set, (batch, &found), (most_repeats, firm_loads), penalties);
            self.rated = Some(set);
            return;
        }
        for (&first, exchanges) in batch.places.iter().zip(found) {
            for exchange in exchanges {
                for place in (first..self.blocks.len()).take(most_repeats) {
                    // Without repeats, the block is as it was searched, and so the exchange fits.
                    if !((most_repeats == 1 || self.fits(place, &exchange)) && self.make(place, &exchange, penalties)) {
                        break;
                    }
                }
            }
        }
    }

    /// Whether a block has all that leaves, and nothing else in the way of what comes.
    fn fits(&self, place: usize, Exchange { leaving, coming }: &Exchange) -> bool {
        let (graph, members) = (self.graph, &self.blocks[place].members);
        let is_free = |&new: &Member| {
            self.obstacles[place].admit(graph, new)
                && members.iter().all(|old| !graph.conflict(new, *old) || leaving.contains(old))
        };
        leaving.iter().all(|it| members.contains(it)) && coming.iter().all(is_free)
    }

    /// Makes an exchange if it pays. Returns whether it has.
    fn make(&mut self, place: usize, exchange: &Exchange, penalties: &mut Penalties) -> bool {
        let (block, Exchange { leaving, coming }) = (&self.blocks[place], exchange);
        let cost = self.replan.as_ref().map_or(0.0, |replan| {
            self.changes(place, exchange) as f64 * replan.cost * penalties.stretch * share_of(self.graph, block)
        });
        let loss = supply(self.graph, block, leaving, -1.0, penalties);
        let saving = -supply(self.graph, block, coming, 1.0, penalties);
        let pays = saving - loss > LEAST_SAVING * (saving + loss) + cost;
        if pays {
            exchange.apply_to(&mut self.blocks[place].members);
            if let Some(log) = &mut self.since_mark {
                log.push((place, exchange.clone()));
            }
        } else {
            supply(self.graph, block, coming, -1.0, penalties);
            supply(self.graph, block, leaving, 1.0, penalties);
        }
        pays
    }

    /// Remembers the blocks as they are now.
    pub fn mark(&mut self) {
        self.since_mark = Some(Vec::new());
    }

    pub fn paste(&self, frame: &mut Frame) {
        region::paste(frame, self.graph, &self.blocks);
    }

    /// Goes back to the last [`Self::mark`].
    pub fn undo(&mut self) {
        for (place, Exchange { leaving, coming }) in self.since_mark.take().into_iter().flatten().rev() {
            Exchange { leaving: coming, coming: leaving }.apply_to(&mut self.blocks[place].members);
        }
    }
}

fn share_of(graph: &SetGraph, block: &Block) -> f64 {
    (block.slots.end - block.slots.start) as f64 / f64::from(graph.instance.settings.period)
}

/// Adds the capacity that `members` have in a block to their rows, `times` over. Returns the rise in the rows' costs.
fn supply(graph: &SetGraph, block: &Block, members: &[Member], times: f64, penalties: &mut Penalties) -> f64 {
    let (share, stretch) = (times * share_of(graph, block), penalties.stretch);
    let rise = |member: &Member| {
        let option = graph.option(*member);
        let row = &mut penalties.rows[graph.instance.arc_of(option)];
        let before = row.cost(stretch);
        row.amount += share * graph.instance.rate(option);
        row.cost(stretch) - before
    };
    members.iter().map(rise).sum()
}
