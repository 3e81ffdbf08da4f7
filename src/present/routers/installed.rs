//! The network as it is once a plan has been installed.

use std::collections::{HashMap, HashSet};

use crate::{
    api::{Fault, field, phrase, quote, v1},
    radio::wifi::channel::WifiChannel,
};

/// What became of a plan's radios.
#[derive(Default)]
pub struct Adoption {
    pub changed: usize,
    /// Those whose channel was a guess, and still is.
    pub assumed: usize,
    /// The plan's nodes that the scenario lacks.
    pub missing_nodes: Vec<String>,
}

/// Makes the planned channels the current ones, but for the nodes in `except`.
///
/// The plan need not be valid for this scenario, which may have been imported again with other demands.
pub fn adopt(topology: &mut v1::Topology, plan: &v1::Plan, except: &[String]) -> Result<Adoption, Fault> {
    if plan.radios.is_empty() {
        let remedy =
            phrase!("plan with ", field::ACCESS.choice(v1::Access::Csma.as_str_name()), " or ", field::FIXED_CHANNELS);
        return Err(Fault::new("the plan has no fixed radios").remedy(remedy));
    }
    let except: HashSet<&String> = except.iter().collect();
    let mut nodes: HashMap<String, &mut Vec<v1::Radio>> =
        topology.nodes.iter_mut().map(|node| (node.id.clone(), &mut node.radios)).collect();
    if let Some(unknown) = except.iter().filter(|&&id| !nodes.contains_key(id)).min() {
        return Err(phrase!(field::EXCEPT_NODES, format!(": the scenario has no node {}", quote(unknown))).into());
    }
    if !plan.radios.iter().any(|setting| nodes.contains_key(&setting.node)) {
        return Err("the scenario has none of the plan's nodes".into());
    }
    let mut adoption = Adoption::default();
    for setting in &plan.radios {
        let Some(radios) = nodes.get_mut(&setting.node) else {
            adoption.missing_nodes.push(setting.node.clone());
            continue;
        };
        let radio = radios.get_mut(setting.radio as usize).ok_or_else(|| {
            format!("the plan sets radio {} of {}, which the scenario lacks", setting.radio, quote(&setting.node))
        })?;
        if !except.contains(&setting.node) {
            install(radio, setting, &mut adoption);
        } else if radio.current_channel.is_none() && !radio.unconfigured {
            // Left unstated, it would count as being on the channel that most others have moved to.
            radio.current_channel = Some(setting.current_channel.clone());
            radio.current_channel_assumed = true;
        }
        adoption.assumed += usize::from(radio.current_channel_assumed);
    }
    adoption.missing_nodes.dedup();
    Ok(adoption)
}

fn install(radio: &mut v1::Radio, setting: &v1::RadioSetting, adoption: &mut Adoption) {
    let is_stated = radio.current_channel.is_some() && !radio.current_channel_assumed;
    let is_changed = radio.unconfigured || setting.channel != setting.current_channel;
    // The scripts write a channel only if its primary changes, so elsewhere a guess stays a guess.
    let primary = |id: &str| WifiChannel::named(id).map_or(id.to_owned(), |it| it.primary().to_string());
    let was_written = radio.unconfigured || primary(&setting.channel) != primary(&setting.current_channel);
    if is_stated && !is_changed {
        return;
    }
    adoption.changed += usize::from(is_changed);
    radio.current_channel = Some(setting.channel.clone());
    radio.current_channel_assumed = !was_written && !is_stated && setting.current_channel_assumed;
    radio.unconfigured = false;
}
