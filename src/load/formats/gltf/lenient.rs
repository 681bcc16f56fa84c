//! A second reading of JSON that the strict one refused, which forgives what exporters get slightly wrong.

use serde_json::Value;

/// The document without its nulls, NaNs and indices of −1, and with `3.0` as `3`.
pub(super) fn mended(json: &str) -> Option<Value> {
    let without_nans =
        || ["-Infinity", "Infinity", "NaN"].iter().fold(json.to_owned(), |json, word| json.replace(word, "null"));
    let mut document: Value = serde_json::from_str(json).or_else(|_| serde_json::from_str(&without_nans())).ok()?;
    let mut pending = vec![&mut document];
    while let Some(value) = pending.pop() {
        match value {
            Value::Object(fields) => {
                fields.retain(|name, field| !(field.is_null() || (*field == -1 && name != "rotation")));
                if let Some(Value::Array(colour)) = fields.get_mut("baseColorFactor") {
                    colour.resize(4, 1.into());
                }
                pending.extend(fields.values_mut());
            }
            Value::Array(items) => pending.extend(items),
            Value::Number(number) => {
                let whole = number.as_f64().filter(|float| float.fract() == 0.0 && float.abs() < 1e15);
                *number = whole.map_or(number.clone(), |float| (float as i64).into());
            }
            _ => {}
        }
    }
    Some(document)
}
