//! What GeoTIFF's keys and GDAL's metadata say of a file's coordinate system and of its heights.

use super::{Reading, grid::System};
use crate::api::{Fault, Phrase, field, phrase, v1::HeightUnit};

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTED_UNIT: u16 = 3076;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;

const MODEL_IS_GEOGRAPHIC: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;
const USER_DEFINED: u16 = 32767;

pub const FOOT_M: f64 = 0.3048;

/// EPSG's codes for the metre, the foot and the US survey foot.
const UNITS_M: [(u16, f64); 3] = [(9001, 1.0), (9002, FOOT_M), (9003, 1200.0 / 3937.0)];

/// EPSG's vertical systems in feet, which GeoTIFF 1.1 names without their unit.
const SYSTEMS_IN_FEET: [u16; 9] = [5702, 5754, 6130, 6131, 6132, 6360, 8050, 8052, 8228];

pub struct GeoKeys {
    /// A header of four numbers, and then four for each key.
    pub directory: Vec<u16>,
    /// GDAL's XML.
    pub metadata: String,
}

/// From a stored value to metres.
pub struct Scale {
    pub factor: f64,
    pub offset_m: f64,
    pub is_in_feet: bool,
}

impl GeoKeys {
    /// Of a key that holds one small number.
    fn value(&self, key: u16) -> Option<u16> {
        let mut entries = self.directory.as_chunks().0.iter().skip(1);
        entries.find_map(|&[own, tag, _, value]| (own == key && tag == 0).then_some(value))
    }

    /// Whether the file's coordinates are those of a cell's middle, and not of its corner.
    pub fn places_centres(&self) -> bool {
        self.value(RASTER_TYPE) == Some(PIXEL_IS_POINT)
    }

    pub fn system(&self, reading: &Reading) -> Result<System, Fault> {
        let is_geographic = self.value(MODEL_TYPE) == Some(MODEL_IS_GEOGRAPHIC);
        let stated = self.value(if is_geographic { GEOGRAPHIC_SYSTEM } else { PROJECTED_SYSTEM });
        let Some(code) = stated.filter(|&code| code != 0 && code != USER_DEFINED) else {
            let fault = Fault::new("it names its coordinate system by no EPSG code")
                .remedy(phrase!("give that, as in ", field::TERRAIN_CRS.text("EPSG:25832")));
            return System::new(reading.epsg_code.ok_or(fault)?);
        };
        let system = System::new(code)?;
        if let Some((own, usual)) = self.value(PROJECTED_UNIT).and_then(unit_m).zip(system.unit_m())
            && (own / usual - 1.0).abs() > 1e-7
        {
            return Err(format!(
                "its coordinates are in another unit than EPSG:{code} has; reproject it with gdalwarp"
            )
            .into());
        }
        Ok(system)
    }

    pub fn scale(&self, system: &System, reading: &Reading) -> Result<Scale, Fault> {
        let unit_m = match self.stated_unit_m()?.or(reading.unit_m) {
            Some(unit_m) => unit_m,
            // Surveys that map in feet give heights in feet or in metres, and nothing tells which.
            None if system.unit_m().is_some_and(|unit_m| unit_m != 1.0) => {
                let units =
                    [HeightUnit::Feet, HeightUnit::Metres].map(|unit| field::TERRAIN_UNIT.choice(unit.as_str_name()));
                let fault = Fault::new("its coordinates are in feet, and it names no unit for its heights");
                return Err(fault.remedy(phrase!("say which with ", Phrase::joined(units, " or "))));
            }
            None => 1.0,
        };
        let number = |role: &str, usual: f64| {
            let stated = self.item(role).map(|text| text.parse().ok().filter(|number: &f64| number.is_finite()));
            stated.unwrap_or(Some(usual)).ok_or_else(|| format!("it is damaged: its {role} is no number"))
        };
        Ok(Scale {
            factor: number("scale", 1.0)? * unit_m,
            offset_m: number("offset", 0.0)? * unit_m,
            is_in_feet: unit_m != 1.0,
        })
    }

    fn stated_unit_m(&self) -> Result<Option<f64>, Fault> {
        let unknown = || "its heights are neither in metres nor in feet".to_owned();
        if let Some(code) = self.value(VERTICAL_UNIT) {
            return Ok(Some(unit_m(code).ok_or_else(unknown)?));
        }
        if self.value(VERTICAL_SYSTEM).is_some_and(|code| SYSTEMS_IN_FEET.contains(&code)) {
            return Ok(Some(FOOT_M));
        }
        match self.item("unittype").map(str::to_lowercase).as_deref() {
            None | Some("" | "unknown" | "unspecified") => Ok(None),
            Some("m" | "metre" | "metres" | "meter" | "meters") => Ok(Some(1.0)),
            Some(name) if ["ft", "foot", "feet"].iter().any(|word| name.contains(word)) => Ok(Some(FOOT_M)),
            Some(_) => Err(unknown().into()),
        }
    }

    /// The text of `<Item name="SCALE" sample="0" role="scale">0.1</Item>` and the like.
    fn item(&self, role: &str) -> Option<&str> {
        let (_, rest) = self.metadata.split_once(&format!("role=\"{role}\""))?;
        Some(rest.split_once('>')?.1.split_once('<')?.0.trim())
    }
}

fn unit_m(code: u16) -> Option<f64> {
    UNITS_M.iter().find(|&&(known, _)| known == code).map(|&(_, metres)| metres)
}
