//! Text from a log, a trace or a folder's name, made safe for where it is shown.

/// What pandas, R or a spreadsheet takes for a missing value or a truth value.
const SPECIAL_WORDS: [&str; 7] = ["na", "n/a", "<na>", "null", "none", "true", "false"];
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// For a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// For CSV: with a `'` in front if it would be taken for a formula, a number, a date or anything else but text.
pub(crate) fn text_cell(text: &str) -> String {
    let bare = text.trim().to_lowercase();
    let letters = bare.trim_matches(|letter: char| !letter.is_alphabetic());
    let is_month = letters.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(letters));
    let is_date = (letters.is_empty() || is_month) && bare.contains(|letter: char| letter.is_ascii_digit());
    let is_misread = bare.starts_with(['=', '+', '-', '@', '#'])
        || bare.parse::<f64>().is_ok()
        || is_date
        || SPECIAL_WORDS.contains(&bare.as_str());
    if is_misread { format!("'{text}") } else { text.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_text_that_would_be_misread_is_marked() {
        for text in ["=1+1", "\t@A1", "-x", "007", "1e5", "NA", "None", "TRUE", "#N/A", "1-2", "Mar-26", "50%"] {
            assert_eq!(text_cell(text), format!("'{text}"));
        }
        for text in ["", "HELIOS2024", "group-1", "May", "3a9f01", "(kick 100 0)"] {
            assert_eq!(text_cell(text), text);
        }
    }
}
