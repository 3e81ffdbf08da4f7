//! The fields and calls that messages name. Tests hold each against `proto/` and against the command line's flags.

use super::Field;

macro_rules! fields {
    ($($name:ident = $path:literal,)+) => {
        $(pub const $name: Field = Field($path);)+

        #[cfg(test)]
        pub const ALL: &[Field] = &[$($name),+];
    };
}

fields! {
    // Planning.
    ACCESS = "options.access",
    BUDGET = "budget",
    CANDIDATES = "offers.candidates",
    FIXED_CHANNELS = "options.fixed_channels",
    GATEWAY_COST = "offers.gateway_cost",
    INSTALLED = "installed",
    MAX_RETUNES = "options.max_retunes",
    MIN_FAIRNESS = "options.min_fairness",
    OBJECTIVE = "options.objective",
    PERIOD_SLOTS = "options.period_slots",
    ROUTING = "options.routing",
    SKIP_UNREACHABLE_DEMANDS = "options.skip_unreachable_demands",
    TIME_LIMIT_S = "options.time_limit_s",

    // Importing.
    ANY_BAND = "options.any_band",
    BACKHAUL_MBPS = "options.backhaul_mbps",
    CHANNELS = "options.channels",
    COLUMNS = "options.columns",
    COUNTRY = "options.country",
    CRS = "options.crs",
    CURRENT_CHANNELS = "options.current_channels",
    DECIMAL_MARK = "options.decimal_mark",
    DEMAND_BY_CLIENTS = "options.demand_by_clients",
    DOWNLINK_MBPS = "options.downlink_mbps",
    ENCODING = "options.encoding",
    FADE_MARGIN_DB = "options.fade_margin_db",
    GAIN_DBI = "options.gain_dbi",
    GATEWAYS = "options.gateways",
    GUARD_MHZ = "options.guard_mhz",
    HEIGHT_M = "options.height_m",
    HOPS = "options.hops",
    INCLUDE_PLANNED = "options.include_planned",
    INTERFERENCE = "options.interference",
    INTERFERENCE_RANGE_M = "options.interference_range_m",
    LINKS = "links",
    LINKS_BY_DISTANCE = "options.links_by_distance",
    MAX_COMBINED_WIDTH = "options.max_combined_width",
    MAX_EXPANDED_MB = "options.max_expanded_mb",
    MIN_QUALITY = "options.min_quality",
    MODELS = "models",
    OTHER_LINKS = "options.other_links",
    OUTDOOR = "options.outdoor",
    PATTERNS = "patterns",
    POWER_DBM = "options.power_dbm",
    PRESET = "options.preset",
    RADAR = "options.radar",
    RATE_STANDARD = "options.rate_standard",
    RADIOS = "options.radios",
    RATE_MBPS = "options.rate_mbps",
    STREAMS = "options.streams",
    SURVEYS = "surveys",
    TABLES = "options.tables",
    UNLISTED_DBM = "options.unlisted_dbm",
    TRANSMISSION_RANGE_M = "options.transmission_range_m",
    UNITS = "options.units",
    UPLINK_MBPS = "options.uplink_mbps",
    WIRED_MBPS = "options.wired_mbps",
    WORDS = "options.words",

    // Terrain.
    HOLE_HEIGHT_M = "Elevation.hole_height_m",
    MAST_RAISE_M = "offers.mast_raise_m",
    MAX_DISTANCE_M = "max_distance_m",
    TERRAIN = "terrain",
    TERRAIN_CRS = "Elevation.crs",
    TERRAIN_UNIT = "Elevation.unit",

    // Exporting.
    EXCEPT_NODES = "except_nodes",
    LINK_SHEET = "link_sheet",
    ORIGIN = "geojson.origin_latitude_deg",
    RATE_LIMITS = "openwrt.rate_limits",
    ROUTERS_COUNTRY = "openwrt.country",
    STATIC_ROUTES = "openwrt.static_routes",

    // Calls.
    IMPORT = "Import",
    SIGHT = "Sight",
    SOLVE = "Solve",
    SURVEY_OFFERS = "SurveyOffers",
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::reflection::POOL;

    #[test]
    fn every_field_is_in_the_api() {
        let methods = Vec::from_iter(POOL.services().flat_map(|service| Vec::from_iter(service.methods())));
        for Field(path) in ALL {
            let (first, rest) = path.split_once('.').unwrap_or((path, ""));
            let (mut starts, steps) = match POOL.get_message_by_name(&format!("meshplan.v1.{first}")) {
                Some(message) => (vec![message], rest),
                None => (methods.iter().map(|method| method.input()).collect(), *path),
            };
            let mut is_found = false;
            for step in steps.split('.') {
                let fields = Vec::from_iter(starts.iter().filter_map(|message| message.get_field_by_name(step)));
                is_found = !fields.is_empty();
                starts = fields.iter().filter_map(|field| field.kind().as_message().cloned()).collect();
            }
            assert!(is_found || methods.iter().any(|method| method.name() == *path), "{path}");
        }
    }
}
