//! Which sites belong in the scenario, and which are its gateways.

use std::collections::HashSet;

use super::{
    Notes, Options,
    account::Reason,
    directions::Directions,
    survey::{Site, State, Survey},
};
use crate::{
    api::{Fault, changed_by, field, phrase, quote},
    files::nearest,
};

/// Settles which sites are gateways, and returns for each whether it belongs in the scenario.
pub fn choose_sites(
    survey: &mut Survey,
    directions: &Directions,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<bool>, Fault> {
    let index = survey.index();
    let find = |name: &String| {
        let fault = |cause: &str| Fault::new(phrase!(field::GATEWAYS.text(name), ": ", cause));
        match index.get(name.trim()) {
            Some(&Some(place)) => match survey.sites[place].state {
                State::Planned => {
                    Err(fault("that node is only planned").remedy(phrase!(field::INCLUDE_PLANNED, " counts it")))
                }
                State::Down => Err(fault("that node is offline")),
                _ => Ok(place),
            },
            Some(None) => Err(fault("several nodes have that name; give an id")),
            None => {
                let hint = nearest(name, survey.sites.iter().map(|site| &site.id)).map(|id| quote(id));
                Err(fault(&format!("there is no such node; did you mean {}?", hint.unwrap_or_default())))
            }
        }
    };
    let named: HashSet<usize> = options.gateways.iter().map(find).collect::<Result<_, _>>()?;
    let meshed: HashSet<usize> = directions.keys().flatten().copied().collect();

    let (mut is_kept, needs_positions) = (Vec::new(), survey.links.is_none());
    if needs_positions && survey.sites.iter().all(|site| site.position.is_none()) {
        return Err(no_positions().remedy(phrase!("give a table of links with ", field::LINKS)));
    }
    if named.is_empty() && !survey.sites.iter().any(|site| site.is_gateway) {
        for site in survey.sites.iter_mut().filter(|site| site.is_likely_gateway) {
            notes.warn(
                changed_by(
                    "nothing names a gateway, so the access points that nothing feeds are taken",
                    [field::GATEWAYS],
                ),
                &site.id,
            );
            site.is_gateway = true;
        }
    }
    let mut lost_gateway = None;
    for (place, site) in survey.sites.iter_mut().enumerate() {
        site.is_gateway |= site.is_vpn_server || named.contains(&place);
        let reason: Option<Reason> = match site {
            Site { state: State::Down, .. } => Some("offline nodes".into()),
            Site { state: State::Planned, .. } => Some(("nodes that are only planned", field::INCLUDE_PLANNED).into()),
            Site { is_vpn_server: true, .. } if !meshed.contains(&place) => Some("VPN servers outside the mesh".into()),
            Site { position: None, .. } if needs_positions => {
                Some(("rows without a position, which only a table of links could connect", field::LINKS).into())
            }
            _ => None,
        };
        if let Some(reason) = reason {
            notes.account.leave_out(site.record, reason, &site.id);
            if site.is_gateway && !site.is_vpn_server {
                lost_gateway = Some(format!(" ({} was dropped among the {})", quote(&site.id), reason.words));
            }
        }
        is_kept.push(reason.is_none());
    }
    if !survey.sites.iter().zip(&is_kept).any(|(site, &is_kept)| is_kept && site.is_gateway) {
        let example = survey.sites.iter().zip(&is_kept).find(|it| *it.1).map_or("NODE", |(site, _)| &site.id);
        let remedy = phrase!("name the nodes that reach the Internet, as in ", field::GATEWAYS.text(example));
        return Err(Fault::new(format!("there is no gateway{}", lost_gateway.unwrap_or_default())).remedy(remedy));
    }
    Ok(is_kept)
}

pub fn no_positions() -> Fault {
    let columns = [field::COLUMNS.entry("North", "latitude"), field::COLUMNS.entry("East", "longitude")];
    Fault::new("no site has a position").remedy(phrase!("name the columns, as in ", columns))
}
