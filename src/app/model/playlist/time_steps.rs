//! Tells the time steps of one run from models that only share a folder.

use std::collections::HashSet;

use crate::scene::Scene;

/// How many times larger one time step may be than the other: if all else is alike, and if not.
const MOST_GROWTH: f64 = 8.0;
const LITTLE_GROWTH: f64 = 1.5;
/// How many radii the model may move from one time step to the next.
const FARTHEST_MOVE: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct NamedScene<'a> {
    pub name: &'a str,
    pub scene: &'a Scene,
}

/// Guesses from the two scenes' names, fields and numbers of primitives. The weaker that evidence, the less the model
/// may have moved and grown.
pub(super) fn are_time_steps(last: NamedScene, next: NamedScene) -> bool {
    let is_series = without_numbers(last.name) == without_numbers(next.name);
    let [last, next] = [last.scene, next.scene];
    let names: HashSet<_> = last.fields.all.iter().map(|field| &field.name).collect();
    let shares_a_field = next.fields.all.iter().any(|field| names.contains(&field.name));
    let has_as_many = last.triangles.len() == next.triangles.len() && last.points.len() == next.points.len();

    let larger = last.radius().max(next.radius());
    let growth = larger / last.radius().min(next.radius());
    let shift = last.to_file_space(last.bulk.centre()).distance(next.to_file_space(next.bulk.centre())) / larger;
    // The tiles of a survey are numbered too, and lie side by side.
    let may_be_a_tile = next.triangles.is_empty() && !has_as_many;
    match (is_series, shares_a_field) {
        (true, true) => growth < MOST_GROWTH && shift < if may_be_a_tile { 1.0 } else { FARTHEST_MOVE },
        (true, false) => growth < LITTLE_GROWTH && shift < 1.0,
        (false, true) => has_as_many && growth < LITTLE_GROWTH && shift < 1.0,
        (false, false) => false,
    }
}

fn without_numbers(name: &str) -> String {
    name.replace(|character: char| character.is_ascii_digit() || character == '.', "")
}
