//! A second reading of JSON that the strict one refused, which forgives what exporters get slightly wrong.

use serde::de::DeserializeOwned;
use serde_json::{Map, Number, Value};

/// How NaN and infinity begin, as languages print them.
const NON_NUMBERS: [&str; 3] = ["nan", "inf", "1.#"];
/// Lists of numbers that are used, and that have a default to fall back on.
const VECTORS: [&str; 10] = [
    "matrix",
    "translation",
    "rotation",
    "scale",
    "weights",
    "offset",
    "baseColorFactor",
    "emissiveFactor",
    "diffuseFactor",
    "specularFactor",
];

/// Reads the document without its nulls, NaNs and indices of −1, and with `3.0` as `3`. Each vector that is lost that
/// way is passed to `report_lost`.
pub(super) fn parse<T: DeserializeOwned>(json: &str, mut report_lost: impl FnMut(&str)) -> Option<T> {
    let mut document: Value = match serde_json::from_str(json) {
        Ok(document) => document,
        Err(_) => serde_json::from_str(&with_nulls_for_non_numbers(json)).ok()?,
    };
    let mut pending = vec![&mut document];
    while let Some(value) = pending.pop() {
        match value {
            Value::Object(fields) => {
                drop_broken_vectors(fields, &mut report_lost);
                mend_object(fields);
                pending.extend(fields.values_mut());
            }
            Value::Array(items) => pending.extend(items),
            Value::Number(number) => mend_number(number),
            _ => {}
        }
    }
    // By way of text, so that the schema's readers are compiled only once.
    serde_json::from_str(&document.to_string()).ok()
}

/// Only bare words are replaced: a name or a data URI may well spell `NaN`.
fn with_nulls_for_non_numbers(json: &str) -> String {
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        let unsigned = token.trim_start_matches(['-', '+']);
        let is_non_number = NON_NUMBERS
            .iter()
            .any(|start| unsigned.get(..start.len()).is_some_and(|word| word.eq_ignore_ascii_case(start)));
        mended.push_str(if is_non_number { "null" } else { token });
        rest = after;
    }
    mended
}

/// In bytes, of the string, bare word or punctuation that begins some JSON.
fn token_length(json: &str) -> usize {
    if !json.starts_with('"') {
        let ends_a_word = |character: char| character.is_ascii_whitespace() || "\"[]{},:".contains(character);
        return json.find(ends_a_word).unwrap_or(json.len()).max(1);
    }
    let mut is_escaped = false;
    for (index, byte) in json.bytes().enumerate().skip(1) {
        if byte == b'"' && !is_escaped {
            return index + 1;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    json.len()
}

fn drop_broken_vectors(fields: &mut Map<String, Value>, report_lost: &mut impl FnMut(&str)) {
    for name in VECTORS {
        if fields.get(name).and_then(Value::as_array).is_some_and(|numbers| numbers.contains(&Value::Null)) {
            fields.remove(name);
            report_lost(name);
        }
    }
}

fn mend_object(fields: &mut Map<String, Value>) {
    // −1 stands for no index, but a texture may really be turned by that angle.
    fields.retain(|name, value| !value.is_null() && (*value != -1 || name == "rotation"));
    if let Some(Value::Array(colour)) = fields.get_mut("baseColorFactor") {
        colour.resize(4, 1.into());
    }
}

fn mend_number(number: &mut Number) {
    let Some(float) = number.as_f64() else { return };
    if float.fract() == 0.0 && float.abs() < 1e15 {
        *number = (float as i64).into();
    }
}
