//! Decides which of the sites that an import found no path for are to be connected.

use std::collections::BTreeSet;

use crate::{
    api::{Error, quote, v1},
    model::NodeId,
    planning::advice::{
        search::{OfferGraph, connecting_offers},
        variants::Variants,
    },
    solve::Clock,
};

/// The scenario in which those demands must have a path that offers within the budget can give one, and a warning for each site
/// that stays cut off. Nothing if no demand is excused from having a path.
pub fn require_affordable(
    variants: &Variants,
    budget: f64,
    clock: &Clock,
) -> Result<Option<(v1::Scenario, Vec<v1::Problem>)>, Error> {
    let today = &variants.today.scenario;
    let excused = || today.demands.iter().enumerate().filter(|(_, demand)| demand.skipped && demand.may_lack_path);
    let wanted: BTreeSet<NodeId> = excused().filter_map(|(_, demand)| demand.source.or(demand.target)).collect();
    if wanted.is_empty() || variants.options.skip_unreachable_demands {
        return Ok(None);
    }
    let graph = OfferGraph::new(variants, today.clone(), &[]);
    let (connected, _) =
        variants.model(&connecting_offers(&graph, variants.catalogue, &wanted, budget, clock), variants.options)?;

    let (mut scenario, mut warnings, mut named) = (variants.scenario.clone(), Vec::new(), BTreeSet::new());
    for (index, demand) in excused() {
        if !connected.scenario.demands[index].skipped {
            scenario.demands[index].no_path_reason = None;
        } else if let Some(site) = demand.source.or(demand.target).filter(|&site| named.insert(site)) {
            let cause =
                format!("no way was found to connect {} within the budget", quote(&today.network.nodes[site].name));
            warnings.push(v1::Problem::new(
                format!("scenario.demands[{index}]"),
                cause,
                "offer more, or raise the budget".into(),
            ));
        }
    }
    Ok(Some((scenario, warnings)))
}
