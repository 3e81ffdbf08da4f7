//! What the cost of a link means in each routing protocol.

/// olsrd's cost of a broken link.
const BROKEN_ETX: f64 = 4096.0;

/// olsrd keeps its costs as whole numbers, times this.
pub const ETX_SCALE: f64 = 1024.0;

/// RFC 7779's metric is this many Mbit/s over a link's rate, with its losses counted in.
const AIRTIME_METRIC_MBPS: f64 = 2097.152;

/// The highest metric of RFC 7181, which OLSRv2 gives a link that does not work.
const BROKEN_AIRTIME: f64 = 16_776_960.0;

/// Babel's cost of a perfect radio link. A cable costs less.
const BABEL_RADIO_COST: f64 = 256.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Metric {
    /// The expected number of transmissions.
    Etx,
    /// The same, but OLSR gives Ethernet a cost of 0.1.
    EtxWithEthernet,
    /// That in the whole numbers of older releases of olsrd.
    EtxTimesScale,
    /// That of newer releases, after a tool has divided it as if it came from an older one.
    EtxOverScale,
    /// batman-adv's TQ as a fraction, or its inverse. The two agree at 1.
    Tq,
    TqOutOf255,
    Babel,
    Airtime,
}

/// What a cost says of its link.
#[derive(Debug, Default, PartialEq)]
pub struct Costed {
    /// 0 for a broken link.
    pub quality: Option<f64>,
    pub rate_mbps: Option<f64>,
    pub is_cable: bool,
}

impl Metric {
    pub const ALL: [Self; 8] = [
        Self::Etx,
        Self::EtxWithEthernet,
        Self::EtxTimesScale,
        Self::EtxOverScale,
        Self::Tq,
        Self::TqOutOf255,
        Self::Babel,
        Self::Airtime,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Etx => "etx",
            Self::EtxWithEthernet => "etx-ffeth",
            Self::EtxTimesScale => "etx-times-1024",
            Self::EtxOverScale => "etx-over-1024",
            Self::Tq => "tq",
            Self::TqOutOf255 => "tq-255",
            Self::Babel => "babel",
            Self::Airtime => "dat",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|metric| metric.name().eq_ignore_ascii_case(name.trim()))
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Etx => "a link's quality is 1 / ETX",
            Self::EtxWithEthernet => "a link's quality is 1 / ETX, and a cost of 0.1 means a cable",
            Self::EtxTimesScale => "a link's cost is 1024 times its ETX, and its quality is 1 / ETX",
            Self::EtxOverScale => "a link's cost is its ETX over 1024, and its quality is 1 / ETX",
            Self::Tq => "a link's cost is its quality, or the inverse of that if it is above 1",
            Self::TqOutOf255 => "a link's cost is its TQ, out of 255",
            Self::Babel => "a link's quality is 256 / cost, and a lower cost means a cable",
            Self::Airtime => "a link's cost gives its rate, as in RFC 7779",
        }
    }

    /// The form of ETX that these costs are in, which files do not state. It is `self` unless they are scaled.
    pub fn of_etx(self, costs: &[f64]) -> Self {
        // A cable's 0.1 is the lowest ETX there is.
        let is_too_low = |cost: &&f64| **cost > 0.0 && **cost < 0.09;
        let is_scaled = |cost: &f64| *cost >= 0.09 * ETX_SCALE;
        if costs.iter().filter(is_too_low).count() * 2 >= costs.len().max(1) {
            Self::EtxOverScale
        } else if costs.iter().all(is_scaled) && costs.iter().any(|&cost| cost != BROKEN_ETX) {
            Self::EtxTimesScale
        } else {
            self
        }
    }

    pub fn read(self, cost: f64) -> Costed {
        let of_quality = |quality: f64| Costed { quality: Some(quality), ..Default::default() };
        match self {
            _ if cost == f64::INFINITY => of_quality(0.0),
            Self::Etx if cost >= BROKEN_ETX => of_quality(0.0),
            Self::Etx => of_quality(cost.max(1.0).recip()),
            Self::EtxWithEthernet => Costed { is_cable: cost < 0.5, ..Self::Etx.read(cost) },
            Self::EtxTimesScale => Self::EtxWithEthernet.read(cost / ETX_SCALE),
            Self::EtxOverScale => Self::EtxWithEthernet.read(cost * ETX_SCALE),
            Self::Tq => of_quality(if cost > 1.0 { cost.recip() } else { cost }),
            Self::TqOutOf255 => of_quality((cost / 255.0).min(1.0)),
            Self::Babel => Costed {
                is_cable: cost < BABEL_RADIO_COST,
                ..of_quality(BABEL_RADIO_COST / cost.max(BABEL_RADIO_COST))
            },
            Self::Airtime if cost >= BROKEN_AIRTIME => of_quality(0.0),
            Self::Airtime => Costed { rate_mbps: Some(AIRTIME_METRIC_MBPS / cost.max(1.0)), ..Default::default() },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn etx_means_the_same_in_every_scale() {
        for scale in [1.0, ETX_SCALE, 1.0 / ETX_SCALE] {
            let costs = [0.1, 1.0, 4.0, BROKEN_ETX].map(|cost| cost * scale);
            let read = costs.map(|cost| Metric::EtxWithEthernet.of_etx(&costs).read(cost));
            assert_eq!(read.each_ref().map(|it| it.quality), [1.0, 1.0, 0.25, 0.0].map(Some));
            assert_eq!(read.map(|it| it.is_cable), [true, false, false, false]);
        }
    }
}
