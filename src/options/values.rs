//! The kinds of value that settings have, and how each is parsed and spelled. An error says what was expected.

use std::marker::PhantomData;
use std::num::ParseIntError;
use std::ops::RangeInclusive;

use glam::DVec3;

use super::choice::{Choice, ParseError, Variant};
use crate::colour::Rgb;
use crate::data::LARGEST_COORDINATE;
use crate::geometry::{AXIS_NAMES, Side};
use crate::scene::{FieldName, FileSection, Move, ValueRange};

pub(crate) type Parsed<T> = Result<T, String>;

pub(crate) trait Kind {
    type Value;

    fn parse(&self, text: &str) -> Parsed<Self::Value>;

    /// Returns a text that [`Self::parse`] reads as the same value.
    fn spell(&self, value: &Self::Value) -> String;

    fn variants(&self) -> Vec<Variant> {
        Vec::new()
    }

    /// Returns whether a value may start with a minus sign, which must then not be taken for a flag.
    fn may_be_negative(&self) -> bool {
        false
    }

    /// Brings a value from a library user within its limits. Returns `None` if it is to be ignored.
    fn nearest_valid(&self, value: Self::Value) -> Option<Self::Value> {
        Some(value)
    }
}

/// A variant of an enum.
pub(super) struct OneOf<T>(PhantomData<T>);

pub(super) const fn one_of<T: Choice>() -> OneOf<T> {
    OneOf(PhantomData)
}

impl<T: Choice> Kind for OneOf<T> {
    type Value = T;

    fn parse(&self, text: &str) -> Parsed<T> {
        text.parse().map_err(|error: ParseError| error.to_string())
    }

    fn spell(&self, value: &T) -> String {
        value.to_string()
    }

    fn variants(&self) -> Vec<Variant> {
        T::VARIANTS.iter().map(|variant| variant.describe()).collect()
    }
}

impl Kind for RangeInclusive<f64> {
    type Value = f64;

    fn parse(&self, text: &str) -> Parsed<f64> {
        let value = number(text)?;
        if !self.contains(&value) {
            return Err(format!("expected a number from {} to {}", self.start(), self.end()));
        }
        Ok(value)
    }

    fn spell(&self, value: &f64) -> String {
        value.to_string()
    }

    fn may_be_negative(&self) -> bool {
        *self.start() < 0.0
    }

    fn nearest_valid(&self, value: f64) -> Option<f64> {
        value.is_finite().then(|| value.clamp(*self.start(), *self.end()))
    }
}

impl Kind for RangeInclusive<i32> {
    type Value = i32;

    fn parse(&self, text: &str) -> Parsed<i32> {
        let value = text.parse().map_err(|error: ParseIntError| error.to_string())?;
        if self.contains(&value) { Ok(value) } else { Err(format!("{value} is not in {self:?}")) }
    }

    fn spell(&self, value: &i32) -> String {
        value.to_string()
    }

    fn nearest_valid(&self, value: i32) -> Option<i32> {
        Some(value.clamp(*self.start(), *self.end()))
    }
}

/// A value with a syntax of its own.
pub(super) struct Syntax<T> {
    parse: fn(&str) -> Parsed<T>,
    spell: fn(&T) -> String,
    may_be_negative: bool,
}

impl<T> Syntax<T> {
    const fn of_words(parse: fn(&str) -> Parsed<T>, spell: fn(&T) -> String) -> Self {
        Self { parse, spell, may_be_negative: false }
    }

    const fn of_numbers(parse: fn(&str) -> Parsed<T>, spell: fn(&T) -> String) -> Self {
        Self { parse, spell, may_be_negative: true }
    }
}

impl<T> Kind for Syntax<T> {
    type Value = T;

    fn parse(&self, text: &str) -> Parsed<T> {
        (self.parse)(text)
    }

    fn spell(&self, value: &T) -> String {
        (self.spell)(value)
    }

    fn may_be_negative(&self) -> bool {
        self.may_be_negative
    }
}

pub(super) const NUMBER: Syntax<f64> = Syntax::of_numbers(number, f64::to_string);
pub(super) const VECTOR: Syntax<DVec3> = Syntax::of_numbers(vector, spell_vector);
pub(super) const DIRECTION: Syntax<DVec3> = Syntax::of_numbers(direction, spell_vector);
pub(super) const RANGE: Syntax<ValueRange> =
    Syntax::of_numbers(range, |ValueRange { low, high }| format!("{low:?},{high:?}"));
pub(super) const NAME: Syntax<String> = Syntax::of_words(|text| Ok(text.to_owned()), String::clone);
pub(super) const FIELD: Syntax<FieldName> = Syntax::of_words(field, spell_field);
pub(super) const COLOUR: Syntax<Rgb> =
    Syntax::of_words(colour, |[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}"));
pub(super) const SECTION: Syntax<FileSection> = Syntax::of_words(section, spell_section);
pub(super) const MOVE: Syntax<Move> =
    Syntax::of_words(moved, |Move { name, by }| format!("{name}={}", spell_vector(by)));

pub(crate) fn number(text: &str) -> Parsed<f64> {
    match text.trim().parse::<f64>() {
        Ok(value) if value.abs() < LARGEST_COORDINATE => Ok(value),
        _ => Err(format!("`{text}` is not a usable number")),
    }
}

fn vector(text: &str) -> Parsed<DVec3> {
    let numbers = text.split(',').map(number).collect::<Parsed<Vec<_>>>()?;
    match numbers[..] {
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => Err("expected three numbers, as in 1,0.5,-2".to_owned()),
    }
}

fn spell_vector(DVec3 { x, y, z }: &DVec3) -> String {
    format!("{x},{y},{z}")
}

fn axis(name: &str) -> Option<usize> {
    AXIS_NAMES.iter().position(|axis| axis.eq_ignore_ascii_case(name))
}

fn direction(text: &str) -> Parsed<DVec3> {
    const EXPECTED: &str = "expected y, z, -y, -z, or a direction such as 0,1,0";
    if let Some(axis) = axis(text.trim_start_matches(['+', '-'])) {
        let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
        return Ok(DVec3::AXES[axis] * sign);
    }
    let direction = vector(text).map_err(|_| EXPECTED)?;
    Ok(direction.try_normalize().ok_or(EXPECTED)?)
}

fn range(text: &str) -> Parsed<ValueRange> {
    let finite = |text: &str| text.trim().parse().ok().filter(|value: &f64| value.abs() < 1e300);
    match text.split_once(',').map(|(low, high)| (finite(low), finite(high))) {
        Some((Some(low), Some(high))) if low < high => Ok(ValueRange { low, high }),
        Some((Some(_), Some(_))) => Err("the first number must be less than the second".to_owned()),
        _ => Err("expected two numbers, as in -1,2.5".to_owned()),
    }
}

fn field(text: &str) -> Parsed<FieldName> {
    Ok(match text {
        "auto" => FieldName::Auto,
        "none" => FieldName::None,
        name => FieldName::Named(name.to_owned()),
    })
}

fn spell_field(field: &FieldName) -> String {
    match field {
        FieldName::Auto => "auto".to_owned(),
        FieldName::None => "none".to_owned(),
        FieldName::Named(name) => name.clone(),
    }
}

fn colour(text: &str) -> Parsed<Rgb> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    // `from_str_radix` would accept a sign too.
    let is_six_digits = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
        Ok([_, red, green, blue]) if is_six_digits => Ok([red, green, blue]),
        _ => Err("expected a colour such as #202830".to_owned()),
    }
}

fn section(text: &str) -> Parsed<FileSection> {
    const EXPECTED: &str = "expected what to keep, as in 'x<0.5'";
    let (name, at) = text.split_once(['<', '>']).ok_or(EXPECTED)?;
    let axis = axis(name.trim()).ok_or(EXPECTED)?;
    let keeps = if text.contains('>') { Side::Front } else { Side::Back };
    Ok(FileSection { axis, at: number(at)?, keeps })
}

fn spell_section(&FileSection { axis, at, keeps }: &FileSection) -> String {
    let relation = if keeps == Side::Front { '>' } else { '<' };
    format!("{}{relation}{at}", AXIS_NAMES[axis])
}

fn moved(text: &str) -> Parsed<Move> {
    let (name, by) = text.rsplit_once('=').ok_or("expected a name and a shift, as in head=0,1,0")?;
    Ok(Move { name: name.to_owned(), by: vector(by)? })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn malformed_vectors_directions_and_colours_are_refused() {
        assert!(vector("1,2").is_err());
        assert!(vector("1,2,nan").is_err());
        assert!(direction("0,0,0").is_err());
        assert!(colour("#+12345").is_err());
        assert_eq!(direction("-z"), Ok(DVec3::NEG_Z));
    }
}
