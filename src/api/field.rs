//! The fields and calls that messages name. Tests hold each against `proto/` and against the command line's flags.

use super::phrase::Field;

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
    MAX_RETUNES = "options.max_retunes",
    MIN_FAIRNESS = "options.min_fairness",
    OBJECTIVE = "options.objective",
    PERIOD_SLOTS = "options.period_slots",
    ROUTING = "options.routing",
    SKIP_UNREACHABLE_DEMANDS = "options.skip_unreachable_demands",
    TIME_LIMIT_S = "options.time_limit_s",

    // Importing.
    COLUMNS = "options.columns",
    COUNTRY = "options.country",
    OTHER_LINKS = "options.other_links",
    PRESET = "options.preset",
    TABLES = "options.tables",
    UNITS = "options.units",
    MODELS = "models",

    // Terrain.
    TERRAIN = "terrain",

    // Calls.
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
