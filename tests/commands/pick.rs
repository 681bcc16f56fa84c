//! Tests `pick`, in each of its four ways.

use super::*;

#[track_caller]
fn poster_hits(flags: &str) -> Value {
    query(&format!("pick builtin:poster {AHEAD} {flags}"))["hits"].take()
}

#[test]
fn picking_by_id_gives_the_surface_that_shows() {
    let hit = &poster_hits("--at 16,10")[0];
    assert_eq!(hit["names"], json!(["poster"]));
    assert_eq!(hit["face"], 1);
    assert_eq!(hit["normal"], json!([0.0, 0.0, 1.0]));
    assert_near(&hit["point"][2], 0.01);
}

#[test]
fn picking_by_ray_gives_what_is_behind_too() {
    assert_eq!(poster_hits("--at 16,10 --by ray")[1]["names"], json!(["wall"]));
}

#[test]
fn picking_by_bounds_gives_no_surface() {
    let hit = &poster_hits("--at 16,10 --by bounds")[0];
    let keys: Vec<_> = hit.as_object().unwrap().keys().collect();
    assert_eq!(keys, ["names", "depth"]);
}

#[test]
fn picking_by_region_gives_window_depths() {
    let wall = &poster_hits("--at 16,10 --by region --near 1 --far 10")[1];
    // The wall is 5 away, so its window depth is 10·(5 − 1) / (5·(10 − 1)), which is 8/9.
    let window_depth = wall["z_min"].as_f64().unwrap() / f64::from(u32::MAX);
    assert!((window_depth - 8.0 / 9.0).abs() < 1e-6);
    assert_eq!(wall["z_min"], wall["z_max"]);
}

#[test]
fn picking_misses_what_is_hidden_moved_or_cut_away() {
    for flags in ["--at 0,0", "--at 16,10 --hide poster --move wall=9,0,0", "--at 16,10 --section x>1"] {
        assert_eq!(poster_hits(flags), json!([]), "{flags}");
    }
}

#[test]
fn picking_with_slop_finds_what_is_near() {
    assert_eq!(poster_hits("--at 4,10 --slop 2")[0]["names"], json!(["wall"]));
}
