//! Numbers as people type them.

/// What a file's other numbers say about its decimal mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
    Unknown,
}

#[derive(Debug, PartialEq, Eq)]
pub enum NumberError {
    NotANumber,
    /// It could have a decimal mark or a thousands separator, as in "1,234".
    Ambiguous,
}

impl NumberError {
    pub fn describe(&self, text: &str) -> String {
        let text = crate::api::quote(text);
        match self {
            Self::NotANumber => format!("{text} is not a number"),
            Self::Ambiguous => {
                format!("{text} may have a decimal mark or a thousands separator; write it as in 1234 or 1.2340")
            }
        }
    }
}

/// Whether `mark` might separate thousands in `text`.
fn could_group(text: &str, mark: char) -> bool {
    let mut groups = text.trim_start_matches(['-', '+']).split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0'));
    leads && text.contains(mark) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The decimal mark that `text` proves, if it is a number that does.
pub fn mark_of(text: &str) -> Option<DecimalMark> {
    let text = text.trim();
    parse(text, DecimalMark::Unknown).ok()?;
    let last = text.chars().rfind(|it| ['.', ','].contains(it)).filter(|&mark| !could_group(text, mark))?;
    Some(if last == ',' { DecimalMark::Comma } else { DecimalMark::Point })
}

pub fn parse(text: &str, mark: DecimalMark) -> Result<f64, NumberError> {
    let text = text.trim().replace(['\u{2212}', '\u{2013}'], "-");
    let (whole, fraction) =
        text.rsplit_once(['.', ',']).map_or((text.as_str(), None), |(whole, fraction)| (whole, Some(fraction)));
    let last = text[whole.len()..].chars().next();
    let plain = match last {
        Some(last) if could_group(&text, last) && whole.contains(last) => text.replace(last, ""),
        Some(',') if could_group(&text, ',') && mark != DecimalMark::Comma => return Err(NumberError::Ambiguous),
        Some('.') if could_group(&text, '.') && mark == DecimalMark::Comma => return Err(NumberError::Ambiguous),
        _ => {
            let grouping = ['.', ',', ' ', '\'', '\u{2019}', '\u{a0}', '\u{202f}']
                .into_iter()
                .find(|&it| Some(it) != last && could_group(whole, it));
            let whole = grouping.map_or(whole.to_owned(), |separator| whole.replace(separator, ""));
            fraction.map_or(whole.clone(), |fraction| format!("{whole}.{fraction}"))
        }
    };
    plain.parse().map_err(|_| NumberError::NotANumber)
}

#[cfg(test)]
mod tests {
    use super::{DecimalMark::*, NumberError::*, *};

    #[test]
    fn reads_either_decimal_mark_and_refuses_to_guess() {
        for (text, mark, expected) in [
            (" 12.5 ", Unknown, Ok(12.5)),
            ("12,5", Unknown, Ok(12.5)),
            ("\u{2212}0,125", Unknown, Ok(-0.125)),
            ("1,5E+03", Unknown, Ok(1500.0)),
            ("1.234,5", Unknown, Ok(1234.5)),
            ("1,234.5", Unknown, Ok(1234.5)),
            ("1 234,5", Unknown, Ok(1234.5)),
            ("1,234,567", Unknown, Ok(1_234_567.0)),
            ("1.234", Unknown, Ok(1.234)),
            ("51,339", Comma, Ok(51.339)),
            ("1,234", Unknown, Err(Ambiguous)),
            ("1,234", Point, Err(Ambiguous)),
            ("1.234", Comma, Err(Ambiguous)),
            ("1,2,3", Unknown, Err(NotANumber)),
            ("TODO", Unknown, Err(NotANumber)),
        ] {
            assert_eq!(parse(text, mark), expected, "{text}");
        }
    }
}
