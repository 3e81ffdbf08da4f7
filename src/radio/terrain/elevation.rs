//! The elevation files of one request, taken together.

use super::{ElevationFile, Place, Reading, blocks::Blocks, grid::Grid};
use crate::api::Fault;

/// Larger cells blur buildings and trees away.
const LARGEST_CELL_FOR_BUILDINGS_M: f64 = 10.0;

struct Layer {
    file: ElevationFile,
    grid: Grid,
    cell_m: f64,
    remark: Option<&'static str>,
}

impl Layer {
    fn holds(&self, site: Place) -> bool {
        self.grid.position_of(site).is_some_and(|position| self.grid.holds(position))
    }
}

pub struct Elevation {
    /// The finest first. Each fills the holes of those before it.
    layers: Vec<Layer>,
    pub(super) reading: Reading,
}

impl Elevation {
    /// Reads only the headers. Errors begin with their file's name.
    pub fn open(files: Vec<ElevationFile>, reading: Reading) -> Result<Self, Fault> {
        let mut layers = Vec::new();
        for file in files {
            let blame = |fault: Fault| fault.within(file.name());
            let header = file.open(&reading).map_err(blame)?.header;
            let nowhere =
                || blame(format!("it is damaged: its cells have no place in EPSG:{}", header.grid.system.code).into());
            let cell_m = header.grid.cell_m().ok_or_else(nowhere)?;
            layers.push(Layer { file, grid: header.grid, cell_m, remark: header.remark });
        }
        // Tiles of one survey keep their order, though their cells differ a little on the ground.
        layers.sort_by_key(|layer| (8.0 * layer.cell_m.ln()).round() as i64);
        Ok(Self { layers, reading })
    }

    /// That of a file with projected coordinates.
    pub fn projection(&self) -> Option<u16> {
        self.layers.iter().map(|layer| &layer.grid.system).find(|system| !system.is_in_degrees()).map(|it| it.code)
    }

    /// Whether a site is within any file, though perhaps in a hole.
    pub(super) fn may_hold(&self, site: Place) -> bool {
        self.layers.iter().any(|layer| layer.holds(site))
    }

    /// The grid of the finest file that holds any site, with the size of its cells.
    pub(super) fn grid_for(&self, sites: &[Place]) -> Result<(&Grid, f64), Fault> {
        if let Some(layer) = self.layers.iter().find(|layer| sites.iter().any(|&site| layer.holds(site))) {
            return Ok((&layer.grid, layer.cell_m));
        }
        let (layer, site) = self.layers.first().zip(sites.first()).ok_or("there is no elevation file, or no site")?;
        let shown = |place: Place| format!("latitude {:.4}, longitude {:.4}", place.latitude, place.longitude);
        let middle = layer.grid.place_of(layer.grid.middle()).map(shown).unwrap_or_default();
        let is_swapped = layer.holds(Place { latitude: site.longitude, longitude: site.latitude });
        Err(format!(
            "all sites are outside the elevation data: {} lies around {middle}, and the first site at {}{}",
            layer.file.name(),
            shown(*site),
            if is_swapped { "; its latitude and longitude seem to be swapped" } else { "" }
        )
        .into())
    }

    /// Fills the wanted `blocks` of `grid`, and returns what a user should know of the files that were used.
    pub(super) fn fill(&self, blocks: &mut Blocks, grid: &Grid, most_cells: usize) -> Result<Vec<String>, Fault> {
        let mut warnings = Vec::new();
        for layer in &self.layers {
            let blame = |cause: &str| format!("{}: {cause}", layer.file.name());
            let mut raster = layer.file.open(&self.reading).map_err(|fault| fault.within(layer.file.name()))?;
            let [taken, zeros] =
                blocks.fill(grid, &mut raster, most_cells).map_err(|fault| fault.within(layer.file.name()))?;
            if taken == 0 {
                continue;
            }
            warnings.extend(layer.remark.map(blame));
            if layer.grid.lacks_datum_shift() {
                warnings.push(blame(&format!(
                    "no shift from the datum of EPSG:{} to WGS 84 is known, so it may lie hundreds of metres off",
                    layer.grid.system.code
                )));
            }
            let size = layer.cell_m.round();
            if size > LARGEST_CELL_FOR_BUILDINGS_M {
                warnings.push(blame(&format!(
                    "its cells of {size} m are too coarse to show buildings and trees, so paths look clearer than they are"
                )));
            }
            if !raster.header.marks_holes && 100 * zeros > taken {
                warnings.push(blame(&format!(
                    "{}% of its heights near the paths are exactly 0, and it names no value for holes; if they are \
                     holes, say so with gdal_translate -a_nodata 0",
                    100 * zeros / taken
                )));
            }
        }
        Ok(warnings)
    }
}
