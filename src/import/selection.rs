//! Which sites belong in the scenario, and which are its gateways.

use std::collections::HashSet;

use super::{
    Notes, Options,
    directions::Directions,
    survey::{Site, State, Survey},
};
use crate::{api::check::quote, files::nearest};

/// Settles which sites are gateways, and returns for each whether it belongs in the scenario.
pub fn choose_sites(
    survey: &mut Survey,
    directions: &Directions,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<bool>, String> {
    let index = survey.index();
    let find = |name: &String| match index.get(name.trim()) {
        Some(Some(place)) if survey.sites[*place].state == State::Planned => {
            Err(format!("--gateway {}: that node is only planned; --include-planned counts it", quote(name)))
        }
        Some(Some(place)) if survey.sites[*place].state == State::Down => {
            Err(format!("--gateway {}: that node is offline", quote(name)))
        }
        Some(Some(place)) => Ok(*place),
        Some(None) => Err(format!("--gateway {}: several nodes have that name; give an id", quote(name))),
        None => {
            let hint = nearest(name, survey.sites.iter().map(|site| &site.id)).map(|id| quote(id)).unwrap_or_default();
            Err(format!("--gateway {}: there is no such node; did you mean {hint}?", quote(name)))
        }
    };
    let named: HashSet<usize> = options.gateways.iter().map(find).collect::<Result<_, _>>()?;
    let meshed: HashSet<usize> = directions.keys().flatten().copied().collect();

    let (mut is_kept, needs_positions) = (Vec::new(), survey.links.is_none());
    if needs_positions && survey.sites.iter().all(|site| site.position.is_none()) {
        return Err(
            "no site has a position; name the columns, as in --column North=latitude --column East=longitude, or give a \
             table of links with --links"
                .to_owned(),
        );
    }
    if named.is_empty() && !survey.sites.iter().any(|site| site.is_gateway) {
        for site in survey.sites.iter_mut().filter(|site| site.is_likely_gateway) {
            notes.warn(
                "nothing names a gateway, so the access points that nothing feeds are taken (--gateway)",
                &site.id,
            );
            site.is_gateway = true;
        }
    }
    let mut lost_gateway = None;
    for (place, site) in survey.sites.iter_mut().enumerate() {
        site.is_gateway |= site.is_vpn_server || named.contains(&place);
        let reason = match site {
            Site { state: State::Down, .. } => Some("offline nodes"),
            Site { state: State::Planned, .. } => Some("nodes that are only planned (--include-planned)"),
            Site { is_vpn_server: true, .. } if !meshed.contains(&place) => Some("VPN servers outside the mesh"),
            Site { position: None, .. } if needs_positions => {
                Some("rows without a position, which only --links could connect")
            }
            _ => None,
        };
        if let Some(reason) = reason {
            notes.account.leave_out(site.record, reason, &site.id);
            if site.is_gateway && !site.is_vpn_server {
                lost_gateway = Some(format!(" ({} was dropped among the {reason})", quote(&site.id)));
            }
        }
        is_kept.push(reason.is_none());
    }
    if !survey.sites.iter().zip(&is_kept).any(|(site, &is_kept)| is_kept && site.is_gateway) {
        let example =
            survey.sites.iter().zip(&is_kept).find(|it| *it.1).map_or("NODE".to_owned(), |(site, _)| quote(&site.id));
        return Err(format!(
            "there is no gateway{}; name the nodes that reach the Internet with --gateway, as in --gateway {example}",
            lost_gateway.unwrap_or_default()
        ));
    }
    Ok(is_kept)
}
