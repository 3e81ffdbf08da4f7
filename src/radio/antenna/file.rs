//! Reads antenna patterns: Radio Mobile's `.ant` files, and the MSI files of Planet.

use crate::api::{Fault, quote, v1};

/// What a half-wave dipole has over an isotropic antenna.
const DIPOLE_DBI: f64 = 2.15;

/// Makers round a peak to a little above 0.
const ROUNDING_DB: f64 = 0.1;

/// The loss between two listed angles is interpolated, which says little if they are further apart than this.
const WIDEST_STEP_DEG: f64 = 15.0;

pub struct PatternFile {
    pub pattern: v1::AntennaPattern,
    /// Only MSI files state it.
    pub gain_dbi: Option<f64>,
}

/// One that is not blank.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    fn fault(self, cause: impl std::fmt::Display) -> Fault {
        Fault::new(format!("line {}: {cause}", self.number))
    }

    fn words(self) -> impl Iterator<Item = &'a str> {
        self.text.split([' ', '\t', ';']).filter(|word| !word.is_empty())
    }

    fn starts_with(self, key: &str) -> bool {
        self.words().next().is_some_and(|word| word.eq_ignore_ascii_case(key))
    }

    /// The figures that are all of the line.
    fn figures<const COUNT: usize>(self, expected: &str) -> Result<[f64; COUNT], Fault> {
        let figures = self.words().map(figure).collect::<Option<Vec<_>>>();
        figures
            .and_then(|it| it.try_into().ok())
            .ok_or_else(|| self.fault(format_args!("{} is not {expected}", quote(self.text))))
    }
}

/// No figure here is large enough for a thousands separator, so a comma is a decimal mark.
fn figure(word: &str) -> Option<f64> {
    word.replace(',', ".").parse().ok().filter(|figure: &f64| figure.is_finite())
}

pub fn read(name: &str, text: &str) -> Result<PatternFile, Fault> {
    let numbered = text.lines().zip(1..).map(|(text, number)| Line { number, text: text.trim() });
    let lines = Vec::from_iter(numbered.filter(|line| !line.text.is_empty()));
    let is_msi = lines.iter().any(|line| ["NAME", "HORIZONTAL", "VERTICAL"].iter().any(|key| line.starts_with(key)));
    let ([horizontal_loss_db, vertical_loss_db], gain_dbi) = if is_msi {
        ([msi_cut(&lines, "HORIZONTAL")?, msi_cut(&lines, "VERTICAL")?], msi_gain(&lines)?)
    } else {
        (ant_cuts(&lines)?, None)
    };
    Ok(PatternFile {
        pattern: v1::AntennaPattern { name: name.to_owned(), horizontal_loss_db, vertical_loss_db },
        gain_dbi,
    })
}

/// It has one gain of 0 or less on each line: 360 horizontal ones, and then 360 vertical ones from the zenith on.
fn ant_cuts(lines: &[Line]) -> Result<[Vec<f64>; 2], Fault> {
    let loss = |line: &Line| match line.figures("one gain in dB")? {
        [gain] if gain > ROUNDING_DB => {
            Err(line.fault(format_args!("{gain} dB is above the antenna's peak, which is 0")))
        }
        [gain] => Ok(gain.min(0.0).abs()),
    };
    let losses = lines.iter().map(loss).collect::<Result<Vec<_>, _>>()?;
    // Some files repeat the first value of each cut at its end.
    if ![720, 722].contains(&losses.len()) {
        let cause = format!("the file ends after {} gains, and a .ant file has 720", losses.len());
        return Err(lines.last().map_or(Fault::new("it is empty"), |last| last.fault(cause)));
    }
    let (horizontal, vertical) = losses.split_at(losses.len() / 2);
    let mut vertical = vertical[..360].to_vec();
    vertical.rotate_left(90);
    Ok([horizontal[..360].to_vec(), vertical])
}

fn msi_gain(lines: &[Line]) -> Result<Option<f64>, Fault> {
    let Some(line) = lines.iter().find(|line| line.starts_with("GAIN")) else { return Ok(None) };
    let stated = String::from_iter(line.words().skip(1)).to_ascii_lowercase();
    let gain_dbi = match stated.strip_suffix("dbi") {
        Some(dbi) => figure(dbi),
        None => figure(stated.strip_suffix("dbd").unwrap_or(&stated)).map(|dbd| dbd + DIPOLE_DBI),
    };
    gain_dbi.map(Some).ok_or_else(|| line.fault(format_args!("{} is no gain in dBd or dBi", quote(line.text))))
}

/// A cut begins with its key and the number of its rows. Each row has an angle and a loss.
fn msi_cut(lines: &[Line], key: &str) -> Result<Vec<f64>, Fault> {
    let Some(start) = lines.iter().position(|line| line.starts_with(key)) else {
        return Err(lines[lines.len() - 1].fault(format_args!("the file ends without a {key} cut")));
    };
    let (heading, is_key) =
        (lines[start], |line: &Line| line.text.starts_with(char::is_alphabetic) && !line.starts_with("NaN"));
    let mut rows: Vec<[f64; 2]> = Vec::new();
    for line in lines[start + 1..].iter().take_while(|line| !is_key(line)) {
        let [angle, loss] = line.figures("an angle and a loss in dB")?;
        if !(0.0..=360.0).contains(&angle) || rows.last().is_some_and(|&[before, _]| angle <= before) {
            return Err(line.fault(format_args!("the angle {angle} is out of order; angles must rise from 0 to 360")));
        }
        if loss < -ROUNDING_DB {
            return Err(line.fault(format_args!("the loss {loss} is negative; MSI files give it as 0 or more")));
        }
        rows.push([angle, loss.max(0.0)]);
    }
    let announced = heading.words().nth(1).and_then(|count| count.parse().ok()).unwrap_or(360);
    if rows.len() != announced || rows.is_empty() {
        return Err(heading.fault(format_args!("the {key} cut should have {announced} rows, and has {}", rows.len())));
    }
    each_degree(&rows)
        .ok_or_else(|| heading.fault(format_args!("the {key} cut has angles over {WIDEST_STEP_DEG} degrees apart")))
}

/// Nothing if the rows leave too wide a gap.
fn each_degree(rows: &[[f64; 2]]) -> Option<Vec<f64>> {
    let ([first, first_loss], [last, last_loss]) = (*rows.first()?, *rows.last()?);
    let circle = [&[[last - 360.0, last_loss]], rows, &[[first + 360.0, first_loss]]].concat();
    let loss_at = |degree: f64| {
        let next = circle.partition_point(|&[angle, _]| angle <= degree);
        let [[from, before], [to, after]] = [circle[next - 1], circle[next]];
        (to - from <= WIDEST_STEP_DEG).then(|| before + (degree - from) / (to - from) * (after - before))
    };
    (0..360).map(f64::from).map(loss_at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn msi(head: &str, step: usize) -> String {
        let rows = |divisor: f64| {
            String::from_iter((0..360).step_by(step).map(|it| format!("{it} {}\r\n", f64::from(it) / divisor)))
        };
        format!("{head}\r\nHorizontal {0}\r\n{1}vertical {0}\r\n{2}", 360 / step, rows(10.0), rows(20.0))
    }

    fn refusal(text: &str) -> String {
        read("x", text).err().unwrap().phrase().with_fields()
    }

    #[test]
    fn an_ant_file_counts_its_vertical_cut_from_the_zenith_with_720_or_722_rows() {
        for rows in [360, 361] {
            let cut = String::from_iter((0..rows).map(|degree| format!("-{},5\n", degree % 360)));
            let pattern = read("x", &cut.repeat(2)).unwrap().pattern;
            assert_eq!([pattern.horizontal_loss_db[0], pattern.horizontal_loss_db[359]], [0.5, 359.5]);
            assert_eq!([0, 90, 270].map(|degree| pattern.vertical_loss_db[degree]), [90.5, 180.5, 0.5]);
        }
    }

    #[test]
    fn an_msi_file_gives_its_gain_over_a_dipole_unless_it_says_dbi() {
        for (line, dbi) in
            [("GAIN 14.85", Some(17.0)), ("gain 17 dBi", Some(17.0)), ("GAIN\t14,85dBd", Some(17.0)), ("NAME x", None)]
        {
            assert_eq!(read("x", &msi(line, 1)).unwrap().gain_dbi, dbi, "{line}");
        }
        let coarse = read("x", &msi("NAME x", 5)).unwrap().pattern;
        assert_eq!([coarse.horizontal_loss_db[11], coarse.vertical_loss_db[90]], [1.1, 4.5]);
    }

    #[test]
    fn a_damaged_file_is_refused_by_its_line() {
        let (ant, msi) = ("-1\n".repeat(720), msi("NAME x", 1));
        for (text, cause) in [
            (ant.replacen("-1", "0\n-l", 1), "line 2: \"-l\" is not one gain"),
            (ant.replacen("-1", "12", 1), "line 1: 12 dB is above"),
            (ant[..300].to_owned(), "line 100: the file ends after 100 gains"),
            (msi.replace("NAME x", "GAIN high"), "line 1: \"GAIN high\" is no gain"),
            (msi.replacen("\n7 0.7", "\n7", 1), "line 10: \"7\" is not an angle and a loss"),
            (msi.replacen("\n7 0.7", "\n5 0.7", 1), "line 10: the angle 5 is out of order"),
            (msi.replacen("\n7 0.7", "\n7 -7", 1), "line 10: the loss -7 is negative"),
            (msi.replacen("7 0.7\r\n", "", 1), "line 2: the HORIZONTAL cut should have 360 rows, and has 359"),
            (msi[..msi.find("vertical").unwrap()].to_owned(), "line 362: the file ends without a VERTICAL cut"),
            (String::new(), "it is empty"),
        ] {
            assert!(refusal(&text).starts_with(cause), "{}", refusal(&text));
        }
    }
}
