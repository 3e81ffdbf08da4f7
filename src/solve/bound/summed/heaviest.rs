//! The heaviest set of transmissions on one base channel under SINR, by a search over the sets of senders.
//!
//! Once the senders are chosen, each simply takes the heaviest of its choices that bears the interference. So the search
//! branches on senders, which are far fewer than links and rates. It is a Russian-doll search: it solves ever longer
//! suffixes of the senders, and prunes with the results of the shorter ones. That is sound, because a sender never helps
//! another.

use crate::model::NodeId;

/// One way for a sender to send: a link at a rate.
#[derive(Clone, Copy)]
pub struct Choice<Tag> {
    pub receiver: usize,
    /// The most interference that it bears.
    pub max_interference: f64,
    pub weight: f64,
    pub tag: Tag,
}

pub struct Sender<'a, Tag> {
    pub node: NodeId,
    /// What each receiver gets from it. That is infinite at its own node.
    pub signals: &'a [f64],
    /// The heaviest first.
    pub choices: Vec<Choice<Tag>>,
}

/// A sender's place, and that of its heaviest choice that is still open.
#[derive(Clone, Copy)]
pub struct Pick {
    pub sender: usize,
    pub choice: usize,
}

#[derive(Default)]
pub struct Heaviest {
    /// The search has covered the senders from this place on. It is 0 unless the steps ran out.
    pub first: usize,
    pub weight: f64,
    pub set: Vec<Pick>,
}

/// What the search keeps for each size of a set.
#[derive(Default)]
struct Level {
    members: Vec<Pick>,
    /// By receiver: the sum of the members' signals.
    heard: Vec<f64>,
    /// The later senders that could still join, each with the most that it and those after it could add.
    candidates: Vec<(Pick, f64)>,
}

struct Search<'s, 'a, Tag> {
    senders: &'s [&'s Sender<'a, Tag>],
    /// By sender: the weight of the heaviest set among it and the later ones.
    suffix_weights: Vec<f64>,
    best: Heaviest,
    steps_left: i64,
}

/// Senders that are near each other should be near in the list.
pub fn heaviest<Tag>(senders: &[&Sender<Tag>], most_steps: i64) -> Heaviest {
    let (suffix_weights, best) = (vec![f64::INFINITY; senders.len()], Heaviest::default());
    let mut search = Search { senders, suffix_weights, best, steps_left: most_steps };
    let mut levels = Vec::from_iter((0..=senders.len()).map(|_| Level::default()));
    levels[0].heard = vec![0.0; senders.first().map_or(0, |sender| sender.signals.len())];
    for first in (0..senders.len()).rev() {
        let (weight, set) = (search.best.weight, search.best.set.clone());
        levels[0].candidates.insert(0, (Pick { sender: first, choice: 0 }, f64::INFINITY));
        search.add(&mut levels, 0);
        if search.steps_left < 0 && first + 1 < senders.len() {
            return Heaviest { first: first + 1, weight, set };
        }
        (search.suffix_weights[first], levels[0].candidates[0].1) = (search.best.weight, search.best.weight);
    }
    search.best
}

impl<Tag> Search<'_, '_, Tag> {
    fn weight(&self, pick: Pick) -> f64 {
        self.senders[pick.sender].choices[pick.choice].weight
    }

    /// The pick's heaviest choice that bears the interference at its receiver. Nothing if none does.
    #[inline]
    fn still_open(&self, Pick { sender, choice }: Pick, interference: impl Fn(usize) -> f64) -> Option<Pick> {
        let open = self.senders[sender].choices[choice..]
            .iter()
            .position(|it| interference(it.receiver) <= it.max_interference)?;
        Some(Pick { sender, choice: choice + open })
    }

    /// The same for a member, if `newcomer` sends too.
    #[inline]
    fn beside(&self, member: Pick, heard: &[f64], newcomer: usize) -> Option<Pick> {
        let (own, added) = (self.senders[member.sender].signals, self.senders[newcomer].signals);
        self.still_open(member, |receiver| heard[receiver] - own[receiver] + added[receiver])
    }

    /// Tries all sets that have the members of the first level, its candidate at `place`, and later candidates.
    fn add(&mut self, levels: &mut [Level], place: usize) {
        let [level, next, ..] = levels else { return };
        let (newcomer, later) = (level.candidates[place].0, &level.candidates[place + 1..]);
        next.members.clear();
        next.members.extend(level.members.iter().filter_map(|&it| self.beside(it, &level.heard, newcomer.sender)));
        next.members.push(newcomer);
        let weight: f64 = next.members.iter().map(|&member| self.weight(member)).sum();
        if weight > self.best.weight {
            (self.best.weight, self.best.set) = (weight, next.members.clone());
        }
        self.steps_left -= next.members.len() as i64;
        if later.first().is_none_or(|&(_, most)| weight + most <= self.best.weight) {
            return;
        }

        let sender = self.senders[newcomer.sender];
        next.heard.clear();
        next.heard.extend(level.heard.iter().zip(sender.signals).map(|(heard, signal)| heard + signal));
        next.candidates.clear();
        let mut most = 0.0;
        for &(candidate, _) in later.iter().rev().filter(|it| self.senders[it.0.sender].node != sender.node) {
            // A set in which some member is left without a choice is no heavier than the same set without that member.
            if let Some(candidate) = self.still_open(candidate, |receiver| next.heard[receiver])
                && next.members.iter().rev().all(|&it| self.beside(it, &next.heard, candidate.sender).is_some())
            {
                most = self.suffix_weights[candidate.sender].min(most + self.weight(candidate));
                next.candidates.push((candidate, most));
            }
        }
        next.candidates.reverse();
        self.steps_left -= (later.len() * next.members.len()) as i64;

        for place in 0..levels[1].candidates.len() {
            if weight + levels[1].candidates[place].1 <= self.best.weight || self.steps_left < 0 {
                break;
            }
            self.add(&mut levels[1..], place);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand_pcg::Pcg64Mcg;

    use super::*;

    const NODES: usize = 10;

    /// What these senders weigh together, if each takes its heaviest choice that bears the others.
    fn weight_of(senders: &[&Sender<()>]) -> f64 {
        let heaviest_choice = |own: &&Sender<()>| {
            let others = || senders.iter().filter(|other| other.node != own.node);
            let is_borne =
                |it: &&Choice<()>| others().map(|other| other.signals[it.receiver]).sum::<f64>() <= it.max_interference;
            own.choices.iter().find(is_borne).map_or(0.0, |choice| choice.weight)
        };
        senders.iter().map(heaviest_choice).sum()
    }

    fn by_trying_all(senders: &[&Sender<()>]) -> f64 {
        let subset =
            |mask: u32| Vec::from_iter((0..senders.len()).filter(|it| mask >> it & 1 == 1).map(|it| senders[it]));
        (0..1 << senders.len()).map(|mask| weight_of(&subset(mask))).fold(0.0, f64::max)
    }

    #[test]
    fn the_search_finds_the_heaviest_set_of_all_senders_that_it_says_it_has_covered() {
        let mut unfinished = 0;
        for seed in 0..60_u128 {
            let random = &mut Pcg64Mcg::new(seed << 1);
            let mut signal = |is_own: bool| if is_own { f64::INFINITY } else { random.random::<f64>().powi(3) };
            let signals =
                Vec::from_iter((0..NODES).map(|from| Vec::from_iter((0..NODES).map(|to| signal(from == to)))));
            let sender = |node: usize| {
                let choice = |weight: f64| {
                    let (receiver, weight) =
                        ((node + random.random_range(1..NODES)) % NODES, weight + random.random::<f64>());
                    Choice { receiver, max_interference: random.random::<f64>() * 2.0 / weight, weight, tag: () }
                };
                Sender { node: node.into(), signals: &signals[node], choices: [3.0, 2.0, 1.0].map(choice).to_vec() }
            };
            let senders = Vec::from_iter((0..NODES).map(sender));
            let senders = Vec::from_iter(&senders);
            for most_steps in [60, i64::MAX] {
                let found = heaviest(&senders, most_steps);
                let members = Vec::from_iter(found.set.iter().map(|pick| senders[pick.sender]));
                assert!((found.weight - by_trying_all(&senders[found.first..])).abs() < 1e-9, "seed {seed}");
                assert!((found.weight - weight_of(&members)).abs() < 1e-9 && (found.first == 0 || most_steps == 60));
                unfinished += usize::from(found.first > 0);
            }
        }
        assert!(unfinished > 0);
    }
}
