//! A second reading of JSON that the strict one refused, which forgives what exporters get slightly wrong.

use serde::de::DeserializeOwned;
use serde_json::{Map, Number, Value};

/// Reads the document without its nulls, NaNs and indices of −1, and with `3.0` as `3`.
pub(super) fn parse<T: DeserializeOwned>(json: &str) -> Option<T> {
    let mut document: Value = match serde_json::from_str(json) {
        Ok(document) => document,
        Err(_) => serde_json::from_str(&with_nulls_for_non_numbers(json)).ok()?,
    };
    let mut pending = vec![&mut document];
    while let Some(value) = pending.pop() {
        match value {
            Value::Object(fields) => {
                mend_object(fields);
                pending.extend(fields.values_mut());
            }
            Value::Array(items) => pending.extend(items),
            Value::Number(number) => mend_number(number),
            _ => {}
        }
    }
    serde_json::from_value(document).ok()
}

fn with_nulls_for_non_numbers(json: &str) -> String {
    json.replace("-Infinity", "null").replace("Infinity", "null").replace("NaN", "null")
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
