//! Export: a plan as tables, a map or router settings.

use std::io;

use super::{ContentCall, ContentError, planned::Planned, required};
use crate::{
    api::{Error, Fault, Field, field, list_to_proto, phrase, plan_in, tables, v1},
    model::{Limits, Protocol},
    present::{export, routers::openwrt},
    radio::wifi::rules::Country,
};

/// The longest names that 802.11 and Linux allow.
const LONGEST_MESH_NAME: usize = 32;
const LONGEST_INTERFACE_NAME: usize = 15;

impl ContentCall for v1::ExportRequest {
    const METHOD: &str = "Export";
    type Response = v1::ExportResponse;
    type Output = v1::ExportResult;

    fn run(self, limits: &Limits) -> Result<Self::Output, ContentError> {
        let (scenario, mut result) = (required("scenario", self.scenario)?, v1::ExportResult::default());
        let wants_tables = self.schedule || self.routes || self.forwarding || self.node_tables || self.link_sheet;
        if wants_tables || self.geojson.is_some() || self.openwrt.is_some() {
            let planned = Planned::check(&scenario, self.plan, limits)?;
            let unwritten = |error: io::Error| Error::Internal(error.to_string());
            if self.schedule {
                export::schedule_csv(&planned.plan, &mut result.schedule_csv).map_err(unwritten)?;
            }
            if self.routes {
                export::routes_csv(&scenario, &planned.plan, &mut result.routes_csv).map_err(unwritten)?;
            }
            if self.forwarding {
                export::forwarding_csv(&planned.plan, &mut result.forwarding_csv).map_err(unwritten)?;
            }
            if self.link_sheet {
                export::link_sheet_csv(&planned.link_sheet()?, &mut result.link_sheet_csv).map_err(unwritten)?;
            }
            if self.node_tables {
                result.node_tables = tables::of(&planned.plan);
            }
            if let Some(options) = &self.geojson {
                let places = export::places(&scenario, origin(options)?)
                    .map_err(|it| ContentError::bad_option("geojson", it))?;
                let (network, plan) = (&planned.model.network, &planned.plan);
                export::geojson(&scenario, network, plan, &places, &mut result.geojson).map_err(unwritten)?;
            }
            if let Some(options) = &self.openwrt {
                let routers = routers(&planned, options)?;
                result.openwrt = routers.files.into_iter().map(|(name, content)| v1::File { name, content }).collect();
                result.changed_routers = routers.routers as u32;
                (result.warnings, result.warnings_wording) = list_to_proto(&routers.warnings);
            }
        } else if self.ranking.is_none() {
            return Err(ContentError::bad_option(
                "schedule",
                "ask for at least one of schedule, routes, forwarding, node_tables, link_sheet, geojson, openwrt and ranking",
            ));
        }
        if let Some(ranking) = &self.ranking {
            result.outages_csv = export::outages_csv(&scenario, ranking);
        }
        Ok(result)
    }
}

fn origin(options: &v1::GeoJsonOptions) -> Result<Option<[f64; 2]>, ContentError> {
    match (options.origin_latitude_deg, options.origin_longitude_deg) {
        (None, None) => Ok(None),
        (Some(latitude), Some(longitude)) if latitude.abs() <= 89.0 && longitude.abs() <= 180.0 => {
            Ok(Some([latitude, longitude]))
        }
        _ => Err(ContentError::bad_option(
            "geojson",
            "the origin needs a latitude from -89 to 89 and a longitude from -180 to 180",
        )),
    }
}

fn routers(planned: &Planned, options: &v1::OpenWrtOptions) -> Result<openwrt::Export, ContentError> {
    let topology = required("scenario.topology", planned.scenario.topology.as_ref())?;
    let code = options.country.as_ref().unwrap_or(&topology.country);
    if code.is_empty() {
        let fault = Fault::new("the scenario names no country")
            .remedy(phrase!("give it, as in ", field::ROUTERS_COUNTRY.text("DE")));
        return Err(ContentError::bad_option(field::ROUTERS_COUNTRY.0, fault));
    }
    let protocol = planned.model.operation.protocol;
    if protocol.is_some() && (options.rate_limits || options.static_routes) {
        let (asked, planned) =
            (if options.rate_limits { field::RATE_LIMITS } else { field::STATIC_ROUTES }, v1::Routing::Planned);
        let fault = Fault::new("this plan only predicts the mesh's own routes and rates").remedy(phrase!(
            "for ",
            asked,
            ", plan with ",
            field::ROUTING.choice(planned.as_str_name())
        ));
        return Err(ContentError::bad_option(asked.0, fault));
    }
    let site = openwrt::Site {
        country: Country::named(code).map_err(|cause| ContentError::bad_option("openwrt.country", cause))?,
        mesh_id: plain_word("mesh_id", options.mesh_id.as_deref(), LONGEST_MESH_NAME)?.unwrap_or("mesh"),
        mesh_network: plain_word("mesh_network", options.mesh_network.as_deref(), LONGEST_MESH_NAME)?,
        runs_batman: protocol.is_some_and(Protocol::is_batman),
        client_interface: plain_word("client_interface", options.client_interface.as_deref(), LONGEST_INTERFACE_NAME)?
            .unwrap_or("br-lan"),
        has_rate_limits: options.rate_limits,
        has_static_routes: options.static_routes,
    };
    let plan = plan_in::surviving(&planned.model, &planned.plan)
        .ok_or_else(|| ContentError::bad_plan("the plan has no schedule"))?;
    let mut export = openwrt::export(&topology.nodes, &planned.model, &plan, &site)
        .map_err(|cause| ContentError::bad_input("plan", cause))?;
    if planned.scenario.terrain.is_some() && export.routers > 0 {
        let danger = "the scripts set no transmit power, and a router that knows nothing of its antenna's gain can break the legal limit";
        export.warnings.push(phrase!(
            danger,
            "; set each radio to the power_dbm that ",
            field::LINK_SHEET,
            " gives it"
        ));
    }
    Ok(export)
}

/// These words go into scripts that run as root.
fn plain_word<'a>(field: &str, word: Option<&'a str>, longest: usize) -> Result<Option<&'a str>, ContentError> {
    let Some(text) = word else { return Ok(None) };
    let is_plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-:".contains(&byte));
    if !is_plain || !(1..=longest).contains(&text.len()) {
        let (path, cause) =
            (format!("openwrt.{field}"), format!(": expected up to {longest} letters, digits, dots or dashes"));
        return Err(ContentError::bad_option(&path, phrase!(Field::at(path.clone()), cause)));
    }
    Ok(word)
}
