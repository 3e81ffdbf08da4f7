//! How clear the first Fresnel zone of a path is.

use std::array::from_fn;

use super::{EFFECTIVE_RADIUS_M, Profile, wavelength_m};

/// With this share of the first Fresnel radius free, a path loses next to nothing.
pub const CLEAR: f32 = 0.6;

/// So many points are looked at side by side, which the compiler turns into vector instructions. Each has the
/// same operations on every processor, so the results are the same too.
const LANES: usize = 8;

#[derive(Clone, Copy)]
pub struct Sight {
    /// The least gap between ray and surface, over the first Fresnel radius there. Negative if the ray is cut.
    pub clearance: f32,
    /// Where that is, as a fraction of the way, and the surface's height there.
    pub obstacle_fraction: f32,
    pub obstacle_height_m: f32,
    /// By how much the first antenna alone, the second alone, or both would have to rise for [`CLEAR`].
    pub raise_m: [f32; 3],
}

type Lanes = [f32; LANES];

/// The worst so far in each lane.
struct Worst {
    clearance: Lanes,
    fraction: Lanes,
    height_m: Lanes,
    raise_m: [Lanes; 3],
}

impl Sight {
    /// `masts_m` are the antennas' heights above the profile's ends.
    pub fn of(profile: &Profile, masts_m: [f64; 2], frequency_mhz: f64) -> Self {
        let [start, end] = [0, 1].map(|site| profile.ends_m[site] + masts_m[site] as f32);
        // At the fraction t, the bulge is this times t (1 - t), and so is the square of the Fresnel radius.
        let bulge = (profile.distance_m.powi(2) / (2.0 * EFFECTIVE_RADIUS_M)) as f32;
        let zone = (wavelength_m(frequency_mhz) * profile.distance_m) as f32;

        let mut worst = Worst {
            clearance: [f32::INFINITY; LANES],
            fraction: [0.0; LANES],
            height_m: [0.0; LANES],
            raise_m: [[0.0; LANES]; 3],
        };
        // Each line works on all lanes. As one loop over the lanes, the same is not vectorised, and four times as slow.
        let mut look = |along: &Lanes, height: &Lanes| {
            let spread = along.map(|it| it * (1.0 - it));
            let gap: Lanes = from_fn(|it| start + along[it] * (end - start) - height[it] - bulge * spread[it]);
            let radius = spread.map(|it| (zone * it).sqrt());
            let clearance: Lanes = from_fn(|it| gap[it] / radius[it]);
            let lacking: Lanes = from_fn(|it| CLEAR * radius[it] - gap[it]);

            let before = worst.clearance;
            let if_worse =
                |new: Lanes, old: Lanes| from_fn(|it| if clearance[it] < before[it] { new[it] } else { old[it] });
            worst.clearance = if_worse(clearance, before);
            worst.fraction = if_worse(*along, worst.fraction);
            worst.height_m = if_worse(*height, worst.height_m);
            worst.raise_m = [
                larger(worst.raise_m[0], from_fn(|it| lacking[it] / (1.0 - along[it]))),
                larger(worst.raise_m[1], from_fn(|it| lacking[it] / along[it])),
                larger(worst.raise_m[2], lacking),
            ];
        };
        let ((fractions, last_fractions), (heights, last_heights)) =
            (profile.fractions.as_chunks(), profile.heights_m.as_chunks());
        for (fractions, heights) in fractions.iter().zip(heights) {
            look(fractions, heights);
        }
        if !last_fractions.is_empty() {
            let repeated = |values: &[f32]| from_fn(|lane| values[lane % values.len()]);
            look(&repeated(last_fractions), &repeated(last_heights));
        }

        let lane = (0..LANES).min_by(|&a, &b| worst.clearance[a].total_cmp(&worst.clearance[b])).unwrap_or(0);
        Self {
            clearance: worst.clearance[lane],
            obstacle_fraction: worst.fraction[lane],
            obstacle_height_m: worst.height_m[lane],
            raise_m: worst.raise_m.map(|lanes| lanes.into_iter().fold(0.0, f32::max)),
        }
    }
}

fn larger(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| if b[lane] > a[lane] { b[lane] } else { a[lane] })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wall_and_the_earths_bulge_take_their_part_of_the_zone() {
        let mut profile = Profile { distance_m: 10_000.0, ends_m: [0.0; 2], ..Default::default() };
        profile.fractions = (1..100).map(|point| point as f32 / 100.0).collect();
        profile.heights_m = vec![0.0; 99];
        // At 2,998 MHz, the middle of 10 km has a Fresnel radius of 15.81 m, and bulges by 1.47 m.
        assert!((Sight::of(&profile, [20.0; 2], 2998.0).clearance - (20.0 - 1.4715) / 15.811).abs() < 1e-3);

        profile.heights_m[97] = 30.0;
        let blocked = Sight::of(&profile, [20.0; 2], 2998.0);
        assert!(blocked.clearance < 0.0 && (blocked.obstacle_fraction, blocked.obstacle_height_m) == (0.98, 30.0));
        let [first, second, both] = blocked.raise_m.map(|raise| 20.0 + f64::from(raise));
        for masts in [[first, 20.0], [20.0, second], [both; 2]] {
            assert!((Sight::of(&profile, masts, 2998.0).clearance - CLEAR).abs() < 1e-3, "{masts:?}");
        }
    }
}
