//! Only the sites of a map, for looking at the paths between them.

use super::{
    Inputs, Notes, Options, account::Kind, antennas, budget::SizeBudget, context::Context, mapping_check, over_terrain,
    readers,
};
use crate::{
    files::FileError,
    radio::{
        propagation,
        terrain::{Elevation, Place},
    },
};

pub struct PlacedSite {
    pub id: String,
    pub place: Place,
    pub height_m: f64,
}

/// Also those that are offline or only planned.
pub fn placed_sites(
    inputs: &Inputs,
    options: &Options,
    elevation: &Elevation,
    notes: &mut Notes,
) -> Result<Vec<PlacedSite>, FileError> {
    let budget = SizeBudget::of(options);
    let mut context =
        Context { encoding: inputs.encoding, reads_antennas: true, ..Context::new(options, &budget, notes) };
    let mut survey = readers::read(&inputs.map, &mut context)?;
    mapping_check::check_matches(options, &notes.account).map_err(|fault| inputs.map.error(fault))?;
    survey.merge_duplicates(true, notes);
    over_terrain::check_positions(&survey.sites, elevation).map_err(|fault| inputs.map.error(fault))?;

    notes.account.leave_out_all(Kind::Links, "links, since every pair of sites is looked at");
    let mut sites = Vec::new();
    for site in &survey.sites {
        if let Some(place) = site.position.and_then(propagation::place_of) {
            notes.account.use_record(site.record);
            sites.push(PlacedSite {
                id: site.id.clone(),
                place,
                height_m: antennas::height_m(
                    site.antennas.iter().filter_map(|it| it.stated.height_m).reduce(f64::max),
                    options,
                    notes,
                ),
            });
        } else {
            notes.account.leave_out(site.record, "nodes without a position", &site.id);
        }
    }
    Ok(sites)
}
