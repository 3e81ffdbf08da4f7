//! `meshplan generate`.

use std::{collections::BTreeSet, fs, ops::RangeInclusive, path::PathBuf};

use clap::ValueEnum;

use crate::{
    api::{v1, v1::interference::Model},
    cli::{
        exit::{Exit, Failure},
        flags::maker::MakerFlags,
        print::remark,
    },
    files::{FileError, file_in, is_standard_stream, message},
};

const MOST_SCENARIOS: usize = 100_000;

#[derive(clap::Args)]
#[command(after_help = "\
Every flag takes a list, as in 2,4,7, and whole numbers take ranges, as in 1..5. Lists write every
combination into the folder --output. Changing radios, channels, combining or the model leaves the
positions, ranges and demands as they were.

Examples:
  meshplan generate --seed 7 --nodes 200 --output mesh.json
  meshplan generate --seed 1..5 --channels 2..7 --combining no,yes --output grid")]
pub struct Arguments {
    /// Where to write the scenario, or the folder for a grid
    #[arg(long, short, value_name = "PATH", default_value = "-")]
    output: PathBuf,
    /// The same seed gives the same network
    #[arg(long, value_name = "N", default_value = "1", value_parser = whole(0..=u64::MAX))]
    seed: Numbers,
    /// Nodes, gateways included
    #[arg(long, value_name = "COUNT", default_value = "60", value_parser = whole(2..=50_000))]
    nodes: Numbers,
    /// Gateways [default: 8 for every 60 nodes]
    #[arg(long, value_name = "COUNT", value_parser = whole(1..=50_000))]
    gateways: Option<Numbers>,
    /// The side of the square [default: 500 for 60 nodes, and the same density for other sizes]
    #[arg(long, value_name = "METRES", value_parser = whole(1..=1_000_000))]
    area: Option<Numbers>,
    /// A node gets 1 to this many radios
    #[arg(long, value_name = "R", default_value = "2", value_parser = whole(1..=16))]
    radios: Numbers,
    /// Base channels; a radio gets 2 to all of them
    #[arg(long, value_name = "K", default_value = "4", value_parser = whole(1..=22))]
    channels: Numbers,
    /// Whether radios may combine their consecutive channels
    #[arg(long, value_delimiter = ',', default_value = "no", default_missing_value = "yes", num_args = 0..=1)]
    combining: Vec<Combining>,
    /// The interference model
    #[arg(long, value_name = "MODEL", value_delimiter = ',', default_value = "rts-cts")]
    interference: Vec<Interference>,
    /// The guard zone of the protocol and transmitter models
    #[arg(long, value_delimiter = ',', default_value = "0.3", value_parser = eta)]
    eta: Vec<f64>,
    #[command(flatten)]
    maker: MakerFlags,
}

/// An alias, so that clap takes the list as one value.
type Numbers = Vec<u64>;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Combining {
    No,
    Yes,
}

#[derive(Clone, Copy, ValueEnum)]
enum Interference {
    /// RTS/CTS
    RtsCts,
    /// The fixed-power protocol model, fPrIM
    #[value(alias = "fprim")]
    FixedPowerProtocol,
    /// The protocol model, PrIM
    #[value(alias = "prim")]
    Protocol,
    /// The transmitter model, TxIM
    #[value(alias = "txim")]
    Transmitter,
    /// Signals that fall with distance, and add up
    Sinr,
}

fn whole(allowed: RangeInclusive<u64>) -> impl Fn(&str) -> Result<Numbers, String> + Clone {
    move |text| {
        let number = |text: &str| {
            let number = text.trim().parse().ok().filter(|number| allowed.contains(number));
            number
                .ok_or_else(|| format!("{text:?} is not a whole number from {} to {}", allowed.start(), allowed.end()))
        };
        let mut numbers = BTreeSet::new();
        for item in text.split(',') {
            let (first, last) = item.split_once("..").unwrap_or((item, item));
            numbers.extend((number(first)?..=number(last)?).take(MOST_SCENARIOS + 1));
        }
        if numbers.is_empty() { Err("the range is empty".to_owned()) } else { Ok(numbers.into_iter().collect()) }
    }
}

fn eta(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|eta| (0.0..=1e3).contains(eta)).ok_or("expected a number from 0 to 1000")
}

impl Arguments {
    fn models(&self) -> Vec<Model> {
        let variants = |kind: &Interference| match kind {
            Interference::RtsCts => vec![Model::RtsCts(v1::RtsCts {})],
            Interference::FixedPowerProtocol => vec![Model::FixedPowerProtocol(v1::FixedPowerProtocol {})],
            Interference::Protocol => self.eta.iter().map(|&eta| Model::Protocol(v1::Protocol { eta })).collect(),
            Interference::Sinr => vec![Model::Sinr(v1::Sinr::default())],
            Interference::Transmitter => {
                self.eta.iter().map(|&eta| Model::Transmitter(v1::Transmitter { eta })).collect()
            }
        };
        self.interference.iter().flat_map(variants).collect()
    }

    /// Every combination of the lists.
    fn grid(&self) -> Result<Vec<v1::GenerateRequest>, Failure> {
        let models = self.models();
        let length = |list: &Option<Numbers>| list.as_ref().map_or(1, Vec::len);
        let lengths = [
            self.seed.len(),
            self.nodes.len(),
            length(&self.gateways),
            length(&self.area),
            self.radios.len(),
            self.channels.len(),
            self.combining.len(),
            models.len(),
        ];
        let count = lengths.into_iter().try_fold(1, usize::checked_mul).filter(|&count| count <= MOST_SCENARIOS);
        let count = count
            .ok_or_else(|| Exit::Usage.with(format_args!("the lists make more than {MOST_SCENARIOS} scenarios")))?;
        let combination = |mut number: usize| {
            let [seed, nodes, gateways, area, radios, channels, combining, model] = lengths.map(|length| {
                let place = number % length;
                number /= length;
                place
            });
            v1::GenerateRequest {
                seed: Some(self.seed[seed]),
                nodes: Some(self.nodes[nodes] as u32),
                gateways: self.gateways.as_ref().map(|list| list[gateways] as u32),
                side_m: self.area.as_ref().map(|list| list[area] as u32),
                radios: Some(self.radios[radios] as u32),
                channels: Some(self.channels[channels] as u32),
                combining: self.combining[combining] == Combining::Yes,
                interference: Some(v1::Interference { model: Some(models[model].clone()), ..Default::default() }),
            }
        };
        Ok((0..count).map(combination).collect())
    }
}

pub async fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (grid, output) = (arguments.grid()?, &arguments.output);
    let (count, names_folder) = (grid.len(), output.is_dir() || output.as_os_str().as_encoded_bytes().ends_with(b"/"));
    let is_grid = count > 1 || names_folder;
    if is_grid && !names_folder && (is_standard_stream(output) || message::has_known_extension(output)) {
        return Err(
            Exit::Usage.with(format_args!("the lists make {count} scenarios; name a folder for them with --output"))
        );
    }
    if is_grid {
        fs::create_dir_all(output).map_err(|error| FileError::new(output.display(), error))?;
    }
    let maker = arguments.maker.maker_without_limits()?;
    for request in grid {
        let scenario = maker.run(request).await?;
        let path = if is_grid { file_in(output, &format!("{}.json", scenario.name))? } else { output.clone() };
        message::write(&path, &scenario)?;
    }
    if is_grid {
        remark(crate::files::printable(&format!("wrote {count} scenarios to {}", output.display())));
    }
    Ok(())
}
