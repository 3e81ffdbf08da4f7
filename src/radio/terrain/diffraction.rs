//! Path loss: free space, and diffraction by the delta-Bullington method of ITU-R P.526, section 4.5.
//!
//! As in the recommendation, distances are in km here, heights in m, and frequencies in GHz.

use std::f64::consts::{FRAC_PI_3, PI};

use super::{EFFECTIVE_RADIUS_M, Profile, wavelength_m};

pub fn free_space_loss_db(distance_m: f64, frequency_mhz: f64) -> f64 {
    (20.0 * (4.0 * PI * distance_m / wavelength_m(frequency_mhz)).log10()).max(0.0)
}

/// The reverse of that.
pub fn free_space_range_m(loss_db: f64, frequency_mhz: f64) -> f64 {
    wavelength_m(frequency_mhz) / (4.0 * PI) * 10_f64.powf(loss_db / 20.0)
}

/// A path's geometry, from which its loss follows at any frequency.
pub struct Diffraction {
    length: f64,
    radius: f64,
    /// The diffraction parameter ν of the equivalent knife edge at a wavelength of 1 m: of the real path, and of one
    /// over a smooth earth.
    edge: f64,
    smooth_edge: f64,
    /// The antennas above that smooth earth.
    smooth_masts: [f64; 2],
}

/// What the earth's electrical properties depend on.
#[derive(Clone, Copy)]
struct Ground {
    sea_share: f64,
    is_vertical: bool,
}

/// A distance from the first antenna, and a height.
type Sample = (f64, f64);

impl Diffraction {
    /// `masts_m` are the antennas' heights above the profile's ends.
    pub fn of(profile: &Profile, masts_m: [f64; 2]) -> Self {
        let (length, [first, last]) = (profile.distance_m / 1e3, profile.ends_m.map(f64::from));
        let between = profile.fractions.iter().zip(&profile.heights_m);
        let between = between.map(|(&fraction, &height)| (length * f64::from(fraction), f64::from(height)));
        let samples: Vec<Sample> = [(0.0, first)].into_iter().chain(between).chain([(length, last)]).collect();
        Self::over(&samples, &samples, [first + masts_m[0], last + masts_m[1]], EFFECTIVE_RADIUS_M / 1e3)
    }

    /// `surface` may have buildings and trees that `terrain` lacks. Both include the ends.
    fn over(surface: &[Sample], terrain: &[Sample], antennas: [f64; 2], radius: f64) -> Self {
        let (length, between) = (surface[surface.len() - 1].0, &surface[1..surface.len() - 1]);
        let smooth = smooth_earth(terrain, antennas);
        let smooth_masts = [0, 1].map(|end| antennas[end] - smooth[end]);
        Self {
            length,
            radius,
            edge: bullington_edge(between.iter().copied(), length, antennas, radius),
            smooth_edge: bullington_edge(between.iter().map(|&(at, _)| (at, 0.0)), length, smooth_masts, radius),
            smooth_masts,
        }
    }

    /// Over land, where polarisation makes no difference at the frequencies of Wi-Fi.
    pub fn loss_db(&self, frequency_mhz: f64) -> f64 {
        self.loss_over(Ground { sea_share: 0.0, is_vertical: true }, frequency_mhz / 1e3)
    }

    fn loss_over(&self, ground: Ground, frequency: f64) -> f64 {
        let bullington = |edge: f64| {
            let knife_edge = knife_edge_loss(edge / wavelength_m(1e3 * frequency).sqrt());
            knife_edge + (1.0 - (-knife_edge / 6.0).exp()) * (10.0 + 0.02 * self.length)
        };
        bullington(self.edge) + (self.spherical_loss(ground, frequency) - bullington(self.smooth_edge)).max(0.0)
    }

    /// Section 3.2.
    fn spherical_loss(&self, ground: Ground, frequency: f64) -> f64 {
        let Self { length, radius, smooth_masts: [first, second], .. } = *self;
        if length >= (2.0 * radius).sqrt() * ((0.001 * first).sqrt() + (0.001 * second).sqrt()) {
            return self.first_term(ground, frequency, radius);
        }
        // Within the horizon, the ray is lowest at `near`.
        let (c, m) = ((first - second) / (first + second), 250.0 * length * length / (radius * (first + second)));
        let angle = (1.5 * c * (3.0 * m / (m + 1.0).powi(3)).sqrt()).clamp(-1.0, 1.0).acos();
        let near = length / 2.0 * (1.0 + 2.0 * ((m + 1.0) / (3.0 * m)).sqrt() * (FRAC_PI_3 + angle / 3.0).cos());
        let far = length - near;
        let gap =
            ((first - 500.0 * near * near / radius) * far + (second - 500.0 * far * far / radius) * near) / length;
        let needed = 17.456 * (near * far * wavelength_m(1e3 * frequency) / length).max(0.0).sqrt();
        if gap >= needed {
            return 0.0;
        }
        let grazing_radius = 500.0 * (length / (first.sqrt() + second.sqrt())).powi(2);
        (1.0 - gap / needed) * self.first_term(ground, frequency, grazing_radius).max(0.0)
    }

    /// The first term of the residue series, section 3.1.1.
    fn first_term(&self, ground: Ground, frequency: f64, radius: f64) -> f64 {
        let loss = |permittivity: f64, conductivity: f64| {
            let conduction = (18.0 * conductivity / frequency).powi(2);
            let horizontal =
                0.036 / (radius * frequency).cbrt() * ((permittivity - 1.0).powi(2) + conduction).powf(-0.25);
            let k =
                if ground.is_vertical { horizontal * (permittivity.powi(2) + conduction).sqrt() } else { horizontal };
            let beta = (1.0 + 1.6 * k.powi(2) + 0.67 * k.powi(4)) / (1.0 + 4.5 * k.powi(2) + 1.53 * k.powi(4));
            let x = 21.88 * beta * (frequency / (radius * radius)).cbrt() * self.length;
            let distance_term =
                if x >= 1.6 { 11.0 + 10.0 * x.log10() - 17.6 * x } else { -20.0 * x.log10() - 5.6488 * x.powf(1.425) };
            let height_gain = |mast: f64| {
                let b = 0.9575 * beta * beta * (frequency * frequency / radius).cbrt() * mast;
                let gain = if b > 2.0 {
                    17.6 * (b - 1.1).sqrt() - 5.0 * (b - 1.1).log10() - 8.0
                } else {
                    20.0 * (b + 0.1 * b.powi(3)).log10()
                };
                gain.max(2.0 + 20.0 * k.log10())
            };
            -distance_term - height_gain(self.smooth_masts[0]) - height_gain(self.smooth_masts[1])
        };
        ground.sea_share * loss(80.0, 5.0) + (1.0 - ground.sea_share) * loss(22.0, 0.003)
    }
}

fn knife_edge_loss(nu: f64) -> f64 {
    if nu > -0.78 { 6.9 + 20.0 * ((nu - 0.1).hypot(1.0) + nu - 0.1).log10() } else { 0.0 }
}

/// Section 4.5.1: the highest edge within sight, or else the one where the two antennas' horizons cross.
fn bullington_edge(
    between: impl Iterator<Item = Sample> + Clone,
    length: f64,
    [first, second]: [f64; 2],
    radius: f64,
) -> f64 {
    let bulged = between.map(|(at, height)| (at, height + 500.0 * at * (length - at) / radius));
    let edge = |(at, height): Sample| {
        (height - (first * (length - at) + second * at) / length) * (0.002 * length / (at * (length - at))).sqrt()
    };
    let outward = highest(bulged.clone().map(|(at, height)| (height - first) / at));
    if outward <= (second - first) / length {
        return highest(bulged.map(edge));
    }
    let inward = highest(bulged.map(|(at, height)| (height - second) / (length - at)));
    let crossing = (second - first + inward * length) / (outward + inward);
    edge((crossing, first + outward * crossing))
}

/// Section 4.5.2: the heights at both ends of a line fitted to the terrain, lowered under any obstacle.
fn smooth_earth(terrain: &[Sample], [first, second]: [f64; 2]) -> [f64; 2] {
    let (length, between) = (terrain[terrain.len() - 1].0, &terrain[1..terrain.len() - 1]);
    let (mut area, mut moment) = (0.0, 0.0);
    for (&(before, low), &(at, high)) in terrain.iter().zip(&terrain[1..]) {
        area += (at - before) * (high + low);
        moment += (at - before) * (high * (2.0 * at + before) + low * (at + 2.0 * before));
    }
    let fitted = [2.0 * area * length - moment, moment - area * length].map(|it| it / (length * length));

    let above_ray = between.iter().map(|&(at, height)| (at, height - (first * (length - at) + second * at) / length));
    let obstacle = highest(above_ray.clone().map(|(_, height)| height));
    let angles = [
        highest(above_ray.clone().map(|(at, height)| height / at)),
        highest(above_ray.map(|(at, height)| height / (length - at))),
    ];
    let ends = [terrain[0].1, terrain[terrain.len() - 1].1];
    [0, 1].map(|end| {
        let lowering = if obstacle > 0.0 { obstacle * angles[end] / (angles[0] + angles[1]) } else { 0.0 };
        (fitted[end] - lowering).min(ends[end])
    })
}

fn highest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NEG_INFINITY, f64::max)
}

#[cfg(test)]
mod tests {
    use std::{fs, path::Path};

    use super::*;

    fn flat_with_wall(distance_m: f64, wall_m: f32) -> Profile {
        let fractions = (1..200).map(|point| point as f32 / 200.0).collect();
        let heights_m = (1..200).map(|point| if point == 100 { wall_m } else { 0.0 }).collect();
        Profile { distance_m, ends_m: [0.0; 2], fractions, heights_m }
    }

    #[test]
    fn a_grazed_edge_costs_six_decibels_and_bullingtons_correction() {
        assert!((free_space_loss_db(1000.0, 2400.0) - 100.05).abs() < 0.01);
        assert!((free_space_range_m(100.05, 2400.0) - 1000.0).abs() < 1.0);
        // The earth bulges by 1.5 cm here.
        let loss = |wall_m: f32| Diffraction::of(&flat_with_wall(1000.0, wall_m), [30.0; 2]).loss_db(5500.0);
        assert_eq!(loss(20.0), 0.0);
        assert!((loss(29.985) - (6.03 + (1.0 - (-6.03_f64 / 6.0).exp()) * 10.02)).abs() < 0.02, "{}", loss(29.985));
        assert!(loss(40.0) > 30.0);
    }

    #[test]
    fn on_a_smooth_earth_the_loss_grows_steadily_through_the_horizon() {
        let loss = |km: u32| Diffraction::of(&flat_with_wall(1e3 * f64::from(km), 0.0), [10.0; 2]).loss_db(2400.0);
        assert!(loss(1) == 0.0 && loss(60) > 50.0);
        assert!((1..60).all(|km| (0.0..3.0).contains(&(loss(km + 1) - loss(km)))));
        for distance_m in [0.01, 1.0, 5e5] {
            assert!(Diffraction::of(&flat_with_wall(distance_m, 5.0), [0.1, 1000.0]).loss_db(2400.0).is_finite());
        }
    }

    /// Run it with `P1812=FOLDER cargo test --release --lib -- --ignored`, on the test folder of Py1812.
    #[test]
    #[ignore = "it needs the validation files of ITU-R P.1812, which are not distributed with meshplan"]
    fn itus_validation_cases_are_met_within_a_hundredth_of_a_decibel() {
        let folder = std::env::var("P1812").unwrap();
        let (mut cases, mut worst) = (0, 0.0_f64);
        for entry in fs::read_dir(Path::new(&folder).join("validation_results")).unwrap() {
            let path = entry.unwrap().path();
            let Some(case) = path.file_name().unwrap().to_str().unwrap().strip_suffix("_log.csv") else { continue };
            let log = fs::read_to_string(&path).unwrap();
            let logged = |name: &str| -> f64 {
                let line = log.lines().find(|line| line.split(',').next().unwrap().trim() == name).unwrap();
                line.split(',').nth(3).unwrap().trim().parse().unwrap()
            };
            let profile =
                Path::new(&folder).join(format!("validation_profiles/{}.csv", case.rsplit_once('_').unwrap().0));
            let profile = fs::read_to_string(profile).unwrap();
            let rows = profile.lines().skip_while(|line| !line.starts_with("Number of Points")).skip(1);
            let rows = rows.take_while(|line| !line.starts_with('{')).map(|line| {
                Vec::from_iter(line.split(',').take(4).map(|cell| cell.trim().parse::<f64>().unwrap_or(0.0)))
            });
            let (terrain, surface): (Vec<_>, Vec<_>) =
                rows.map(|row| ((row[0], row[1]), (row[0], row[1] + row[3]))).unzip();
            let path = Diffraction::over(&surface, &terrain, [logged("hts (m)"), logged("hrs (m)")], logged("ae (km)"));
            let ground = Ground { sea_share: logged("w"), is_vertical: logged("pol") == 2.0 };
            worst = worst.max((path.loss_over(ground, logged("f (GHz)")) - logged("Ld50 (dB)")).abs());
            cases += 1;
        }
        println!("{cases} cases, at worst {worst:e} dB off");
        assert!(cases == 63 && worst < 0.01);
    }
}
