//! The fields of nodes and links, and the names by which files call them.

use crate::import::{
    account::Kind,
    quantities::units::{
        Dimension,
        Dimension::{Cost, Frequency, Length, Quality, Rate, Signal, Width},
    },
};

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    /// Text that is taken as it is.
    Name,
    /// One of a vocabulary.
    Word,
    Number,
    /// A number in a fixed unit, which may follow it in any of these spellings.
    Figure(&'static str),
    Quantity(Dimension),
    /// Part of a position.
    Coordinate,
}

pub struct Field {
    /// As the user names it when saying what a column means.
    pub name: &'static str,
    pub value: Value,
    /// Its headers without their units, simplified and separated by spaces. Of two headers, the earlier here wins.
    pub spellings: &'static str,
}

pub const fn field(name: &'static str, value: Value, spellings: &'static str) -> Field {
    Field { name, value, spellings }
}

impl Field {
    /// Signals are read only for the model that uses them.
    pub fn is_signal(&self) -> bool {
        self.value == Value::Quantity(Signal)
    }

    pub fn dimension(&self) -> Option<Dimension> {
        match self.value {
            Value::Quantity(dimension) => Some(dimension),
            Value::Coordinate if ["x", "y"].contains(&self.name) => Some(Length),
            _ => None,
        }
    }
}

/// The fields of one kind of table. Of two fields that a column fits, it is the earlier.
pub struct Schema {
    pub kind: Kind,
    pub fields: &'static [Field],
    /// A header has the first so many.
    pub required: usize,
}

pub const LATITUDE: Field = field("latitude", Value::Coordinate, "latitude lat latitudedeg");
pub const LONGITUDE: Field = field("longitude", Value::Coordinate, "longitude lon lng long longitudedeg");
pub const X: Field = field("x", Value::Coordinate, "x easting");
pub const Y: Field = field("y", Value::Coordinate, "y northing");
pub const HEIGHT: Field = field("height", Value::Quantity(Length), "height antennaheight mastheight mast agl");
pub const RADIOS: Field = field("radios", Value::Number, "radios radiocount");
/// A power without its unit may as well be in milliwatts.
pub const POWER: Field = field("power", Value::Figure("dbm"), "powerdbm txpowerdbm");
pub const GAIN: Field = field("gain", Value::Figure("dbi db"), "gaindbi antennagaindbi antennagain gain");
const DEGREES: Value = Value::Figure("° º deg degree degrees");
pub const AZIMUTH: Field =
    field("azimuth", DEGREES, "azimuth azimuthdeg azimuthdegrees antennaazimuth az bearing heading");
pub const TILT: Field = field("tilt", DEGREES, "tilt tiltdeg tiltdegrees antennatilt uptilt elevationangle");
pub const DOWNTILT: Field = field("downtilt", DEGREES, "downtilt downtiltdeg mechanicaldowntilt");
pub const BEAMWIDTH: Field = field(
    "beamwidth",
    DEGREES,
    "beamwidth beamwidthdeg beamwidthdegrees horizontalbeamwidth antennabeamwidth hpbw sectorwidth",
);
pub const VERTICAL_BEAMWIDTH: Field =
    field("vertical_beamwidth", DEGREES, "verticalbeamwidth verticalbeamwidthdeg elevationbeamwidth");
pub const PATTERN: Field =
    field("pattern", Value::Word, "pattern patternfile antennapattern antennafile antennatype antenna antennamodel");
pub const STANDARD: Field = field("standard", Value::Word, "standard wifistandard");
pub const STREAMS: Field = field("streams", Value::Word, "streams spatialstreams mimo");
const WKT: Field = field("wkt", Value::Coordinate, "wkt geometry geom thegeom");
const STATUS: Field = field("status", Value::Word, "status state statustype linkstatus");
const BAND: Field = field("band", Value::Name, "band frequencyband");
const CHANNEL: Field = field("channel", Value::Quantity(Frequency), "channel chan");
const FREQUENCY: Field = field("frequency", Value::Quantity(Frequency), "frequency freq");
/// Without its unit, a bandwidth is a rate.
const WIDTH: Field = field("width", Value::Quantity(Width), "channelwidth chanbw widthmhz bandwidthmhz bwmhz htmode");

pub const NODES: Schema = Schema {
    kind: Kind::Nodes,
    required: 1,
    fields: &[
        field("id", Value::Name, "id nodeid siteid node site name nodename sitename hostname title"),
        field("label", Value::Name, "label name nodename sitename hostname title"),
        field("address", Value::Name, "address ip ipv4 ipaddress"),
        field("aliases", Value::Name, "localaddresses aliases"),
        LATITUDE,
        LONGITUDE,
        field("lat_lon", Value::Coordinate, "latlon latlng latlong geo"),
        field("lon_lat", Value::Coordinate, "lonlat lnglat"),
        field("coordinates", Value::Coordinate, "coordinates coords"),
        X,
        Y,
        field("x_y", Value::Coordinate, "xy pos"),
        WKT,
        field("gateway", Value::Word, "gateway isgateway gw pop"),
        field("role", Value::Word, "role type kind sitetype nodetype"),
        field("online", Value::Word, "online isonline"),
        STATUS,
        field("backhaul", Value::Quantity(Rate), "backhaul gatewaymbps gatewaycapacity"),
        field("model", Value::Name, "model hardware"),
        field("clients", Value::Number, "clients users"),
        RADIOS,
        field("transmission_range", Value::Quantity(Length), "transmissionrange range"),
        field("interference_range", Value::Quantity(Length), "interferencerange"),
        field("uplink", Value::Quantity(Rate), "uplink demand ratembps"),
        field("downlink", Value::Quantity(Rate), "downlink"),
        HEIGHT,
        POWER,
        GAIN,
        AZIMUTH,
        TILT,
        DOWNTILT,
        BEAMWIDTH,
        VERTICAL_BEAMWIDTH,
        PATTERN,
        STANDARD,
        STREAMS,
        BAND,
        CHANNEL,
        FREQUENCY,
        WIDTH,
        // A column of "links" or "peers" often holds their number, so only the user can tell.
        field("peers", Value::Name, ""),
    ],
};

pub const LINKS: Schema = Schema {
    kind: Kind::Links,
    required: 2,
    fields: &[
        field(
            "source",
            Value::Name,
            "source from src sourceid fromid sitea nodea a txsite txsitename site1 site1name node1 \
             sourcenode fromnode sourcesite fromsite",
        ),
        field(
            "target",
            Value::Name,
            "target to dst destination targetid toid siteb nodeb b rxsite rxsitename site2 site2name node2 \
             targetnode tonode targetsite tosite",
        ),
        WIDTH,
        field("rate", Value::Quantity(Rate), "capacity rate mbps kbps gbps speed bandwidth datarate"),
        field("bitrate", Value::Quantity(Rate), "bitrate txbitrate txrate linkspeed"),
        field("rate_unit", Value::Name, "linkspeedunits rateunit speedunit capacityunit bandwidthunit"),
        field("quality", Value::Quantity(Quality), "quality tq linkquality sourcetq pdr deliveryratio lq"),
        field("quality_back", Value::Quantity(Quality), "qualityback targettq"),
        field("nlq", Value::Quantity(Quality), "nlq neighborlinkquality"),
        field("loss", Value::Quantity(Quality), ""),
        field("cost", Value::Quantity(Cost), "etx"),
        field(
            "signal",
            Value::Quantity(Signal),
            "signal rssi signalstrength signallevel meanrssi avgrssi signalavg rxlevel rxpower rsl",
        ),
        field("signal_back", Value::Quantity(Signal), "signalback rssiback reversesignal"),
        field("type", Value::Word, "medium linktype type kind"),
        field("wired", Value::Word, "wired iswired cable"),
        STATUS,
        field("online", Value::Word, "online isonline up active isalive"),
        BAND,
        CHANNEL,
        FREQUENCY,
    ],
};

/// A table of points and lines needs nothing but their geometry.
pub const SHAPES: Schema = Schema { kind: Kind::Nodes, required: 1, fields: &[WKT] };
