//! Tells the time steps of one run from models that only share a folder.

use crate::scene::Scene;

/// How many times larger one may be than the other, if only their names or only their fields are alike.
const MOST_GROWTH: f64 = 1.5;

/// Each has a name and a scene.
pub(super) fn are_time_steps((name, scene): (&str, &Scene), (next_name, next): (&str, &Scene)) -> bool {
    let is_series = without_numbers(name) == without_numbers(next_name);
    let shares_a_field = scene.fields.all.iter().any(|field| next.fields.all.iter().any(|of| of.name == field.name));
    let [centre, next_centre] = [scene, next].map(|scene| scene.to_file_space(scene.bulk.centre()));
    let larger = scene.radius().max(next.radius());
    let is_near = centre.distance(next_centre) < larger;
    let is_as_large = larger < scene.radius().min(next.radius()) * MOST_GROWTH;
    match (is_series, shares_a_field) {
        // The tiles of a survey are numbered too, and lie side by side.
        (true, true) => is_near || !next.triangles.is_empty(),
        (false, false) => false,
        _ => is_near && is_as_large,
    }
}

fn without_numbers(name: &str) -> String {
    name.replace(|character: char| character.is_ascii_digit() || character == '.', "")
}
