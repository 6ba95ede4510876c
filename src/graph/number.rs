//! The value of a numeric literal, however it is written.

use std::cmp::Ordering;

use super::{Literal, ns};

const EXACT_DATATYPES: [&str; 14] = [
    "decimal",
    "integer",
    "long",
    "int",
    "short",
    "byte",
    "nonNegativeInteger",
    "positiveInteger",
    "nonPositiveInteger",
    "negativeInteger",
    "unsignedLong",
    "unsignedInt",
    "unsignedShort",
    "unsignedByte",
];

/// A decimal number of any length, so that no two values are rounded into one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    is_negative: bool,
    /// The digits before the point, with no leading zero.
    whole: String,
    /// The digits after the point, with no trailing zero.
    fraction: String,
}

impl Literal<'_> {
    /// Its value, if it has a numeric datatype and is a finite number.
    pub(crate) fn number(&self) -> Option<Number> {
        let text = self.text.trim();
        match self.datatype?.strip_prefix(ns::XSD)? {
            // Rust prints a float with no exponent, and with the fewest digits that tell it apart.
            "double" | "float" => Number::parse(&text.parse::<f64>().ok()?.to_string()),
            name if EXACT_DATATYPES.contains(&name) => Number::parse(text),
            _ => None,
        }
    }
}

impl Number {
    fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mut all = whole.bytes().chain(fraction.bytes()).peekable();
        if all.peek().is_none() || !all.all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        let is_negative = text.starts_with('-') && whole.len() + fraction.len() > 0;
        Some(Self { is_negative, whole: whole.to_owned(), fraction: fraction.to_owned() })
    }

    /// A hash that equal numbers share.
    pub(crate) fn key(&self) -> u64 {
        let digits = format!("{}.{}", self.whole, self.fraction);
        xxhash_rust::xxh3::xxh3_64_with_seed(digits.as_bytes(), self.is_negative.into())
    }

    fn magnitude(&self) -> (usize, &str, &str) {
        (self.whole.len(), &self.whole, &self.fraction)
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.is_negative, other.is_negative) {
            (false, false) => self.magnitude().cmp(&other.magnitude()),
            (true, true) => other.magnitude().cmp(&self.magnitude()),
            (own, others) => others.cmp(&own),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_ordered_by_value() {
        let ascending = ["-10", "-9.5", "-0.01", "-0", ".05", "0.5", "9", "+010.0", "10.01"];
        let numbers = ascending.map(|text| Number::parse(text).unwrap());
        assert!(numbers.is_sorted_by(|a, b| a < b));
        assert_eq!(Number::parse("-0.0"), Number::parse("0"));
        assert_eq!(["", ".", "1e3", "NaN"].map(Number::parse), [None, None, None, None]);
    }
}
