//! Tests of fields in the viewer: the legend, the keys, picks, and folders of time steps.

use super::*;
use crate::scene::ValueRange;

/// A cube whose heat runs from 0 to `heat` along x.
fn cube(name: &str, side: f64, heat: f64) -> Entry {
    let text = format!(
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2\nSPACING {side} {side} {side}\n\
        POINT_DATA 8\nVECTORS wind float\n{}\nSCALARS heat float\n{}\nCELL_DATA 1\nSCALARS region int\n4\n",
        "3 -4 0 0 1 0 ".repeat(4),
        format!("0 {heat} ").repeat(4),
    );
    Entry::of_model(in_memory(name, text))
}

fn range(driver: &Driver) -> [f64; 2] {
    let ValueRange { low, high } = driver.state().colouring().unwrap().range;
    [low, high]
}

#[test]
fn a_result_opens_coloured_by_its_active_field_and_a_pick_gives_the_values() {
    let mut driver = Driver::small([cube("a.vtk", 1.0, 10.0)]);
    driver.sees("heat  0 ").click(20, 11).sees("region 4");
}

#[test]
fn the_keys_go_through_fields_components_and_maps() {
    let mut driver = Driver::small([cube("a.vtk", 1.0, 10.0)]);
    let by_viridis = driver.picture();
    driver.press("X").sees("colour map: coolwarm");
    assert_ne!(driver.picture(), by_viridis);
    driver.press("J").sees("only a vector has components");
    driver.press("j").sees("region").press("j").sees(" x  0 ");
    driver.press("j j j").sees("own colours").does_not_see(" z  0 ");
    driver.press("j").sees("|wind|").press("J J").sees("wind.y  -4 ");
}

#[test]
fn time_steps_keep_the_camera_the_field_the_range_and_the_section() {
    let mut driver = Driver::small([cube("t0.vtk", 1.0, 0.0), cube("t1.vtk", 1.1, 10.0), cube("t2.vtk", 3.0, 50.0)]);
    driver.press("j + k");
    let camera = driver.camera();
    driver.press("n");
    assert_eq!(range(&driver), [0.0, 10.0], "the first step has no range to keep");
    driver.press("n").sees("heat  0 ").sees(">10");
    assert_eq!((range(&driver), driver.camera()), ([0.0, 10.0], camera));
    assert!(driver.document().pose.section.is_some());
}

#[test]
fn another_model_is_framed_and_coloured_afresh() {
    let mut driver = Driver::small([cube("part1.vtk", 1.0, 10.0), cube("part2.vtk", 80.0, 50.0), built_in("snowmen")]);
    let camera = driver.camera();
    driver.press("n");
    assert_eq!(range(&driver), [0.0, 50.0]);
    assert_ne!(driver.camera(), camera);
    assert_eq!(driver.press("n").state().colouring(), None);
}

#[test]
fn a_narrow_panel_gives_all_of_a_surveys_coordinates() {
    let survey = from_file("tests/files/survey-1.4.laz");
    Driver::small([survey]).press("T").click(24, 11).sees("point  500002").sees("       100\n");
}
