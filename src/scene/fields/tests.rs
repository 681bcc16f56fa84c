//! Tests which field is shown, over what range, and in which colours.

use glam::dvec3;

use super::*;
use crate::colour::Rgb;
use crate::data::{Asset, Dataset, Points};
use crate::evaluate::evaluate;
use crate::fixtures::shapes::{Face, layers_of, ply_of};
use crate::load::Progress;
use crate::scene::Scene;
use crate::{Camera, Model, Renderer, Shading};

/// Builds a row of points with these fields.
fn cloud(fields: &[(&str, usize, &[f64])]) -> Scene {
    let mut points = Points::default();
    for &(name, components, values) in fields {
        points.fields.push(Array { numbers: values.iter().copied().collect(), ..Array::empty(name, components) });
    }
    for x in 0..fields[0].2.len() {
        points.positions.push([x as f64, 0.0, 0.0].into());
    }
    evaluate(vec![Asset::of("cloud", Dataset::Points(points))], &Progress::default()).unwrap().draft.into_shape()
}

fn by_name(name: &str, scene: &Scene) -> Colouring {
    FieldChoice { name: FieldName::Named(name.to_owned()), ..FieldChoice::default() }.resolve(scene).unwrap()
}

fn likeliest(fields: &[(&str, usize, &[f64])]) -> Option<String> {
    let scene = cloud(fields);
    FieldChoice::default().resolve(&scene).map(|colouring| colouring.variable.name(&scene))
}

#[test]
fn the_range_leaves_out_outliers_and_nothing_else() {
    let mut values = Vec::from_iter((0..=100).map(f64::from));
    assert_eq!(by_name("a", &cloud(&[("a", 1, &values)])).range, ValueRange { low: 0.0, high: 100.0 });
    values.extend([1e9, f64::NAN, f64::NEG_INFINITY]);
    let scene = cloud(&[("a", 1, &values)]);
    assert_eq!(by_name("a", &scene).range, ValueRange { low: 0.0, high: 100.0 });
    assert_eq!(scene.fields.all[0].summary(None).extremes, Some(ValueRange { low: 0.0, high: 1e9 }));
}

#[test]
fn a_sentinel_is_left_out_however_common_and_a_result_keeps_its_peak() {
    let usual = |values: Vec<f64>, spread| {
        let array = Array { numbers: values.into_iter().collect(), ..Array::empty("a", 1) };
        Summary::of(&[&array], Some(0), spread).usual.map(|range| [range.low, range.high]).unwrap()
    };
    let with_sentinels = (0..1000).map(|i| if i % 10 == 5 { -9999.0 } else { f64::from(i % 100) });
    assert_eq!(usual(with_sentinels.collect(), Spread::Smooth), [0.0, 99.0]);
    let peak = || (0..1000).map(|i| (-f64::from(i) / 10.0).exp()).collect();
    assert_eq!(usual(peak(), Spread::Smooth)[1], 1.0);
    assert!(usual(peak(), Spread::Noisy)[1] < 0.2);
}

#[test]
fn a_vector_goes_by_its_length_unless_a_component_is_named() {
    let scene = cloud(&[("a", 1, &[0.0; 2]), ("Wind", 3, &[3.0, -4.0, 0.0, 0.0, 1.0, 0.0])]);
    assert_eq!(by_name("wind", &scene).range, ValueRange { low: 1.0, high: 5.0 });
    assert_eq!(by_name("Wind.y", &scene).range, ValueRange { low: -4.0, high: 1.0 });
    assert_eq!(by_name("Wind.1", &scene), by_name("Wind.y", &scene));
    assert_eq!(Variable::named("Wind.3", &scene), None);
    assert_eq!(by_name("x", &scene).range, ValueRange { low: 0.0, high: 1.0 });
}

#[test]
fn a_diverging_map_is_centred_on_zero() {
    let choice = FieldChoice { colormap: Some(Colormap::Coolwarm), ..FieldChoice::default() };
    assert_eq!(choice.resolve(&cloud(&[("a", 1, &[-1.0, 4.0])])).unwrap().range, ValueRange { low: -4.0, high: 4.0 });
}

#[test]
fn the_likeliest_varies_and_is_a_result_if_there_is_one() {
    let varied: &[f64] = &[1.0, 2.0];
    assert_eq!(likeliest(&[("rank", 1, varied), ("vonMises", 1, varied)]).unwrap(), "vonMises");
    assert_eq!(likeliest(&[("pressure", 1, &[1.0; 2]), ("rank", 1, varied)]).unwrap(), "rank");
    assert_eq!(likeliest(&[("vtkOriginalPointIds", 1, varied)]), None);
}

#[test]
fn labels_get_colours_of_their_own_which_hold_from_file_to_file() {
    let scene = cloud(&[("class", 1, &[2.0, 20.0, 38.0, 6.0]), ("heat", 1, &[2.0, 20.0, 38.0, 6.0])]);
    let colouring = by_name("class", &scene);
    let colours: std::collections::HashSet<_> = [2.0, 20.0, 38.0, 6.0].map(|it| colouring.colour(it, &scene)).into();
    assert_eq!(colours.len(), 4);
    assert_eq!(by_name("heat", &scene).colormap, Colormap::Viridis);

    let other = cloud(&[("class", 1, &[6.0, 9.0])]);
    assert_eq!(by_name("class", &other).colour(6.0, &other), colouring.colour(6.0, &scene));
}

#[test]
fn no_map_has_the_colour_of_nan() {
    use strum::VariantArray;
    for &map in Colormap::VARIANTS {
        let difference =
            |step: u8| map.at(f64::from(step) / 255.0).iter().zip(map.missing()).map(|(a, b)| a.abs_diff(b)).max();
        assert!((0..=255).all(|step| difference(step) > Some(25)), "{map}");
    }
}

/// Returns the unit square that starts at `x`.
fn square(x: f64) -> Face {
    [[x, 0.0], [x + 1.0, 0.0], [x + 1.0, 1.0], [x, 1.0]].map(|[x, y]| dvec3(x, y, 0.0)).to_vec()
}

/// Loads two squares side by side that share no vertex, with these values along their left and right edges.
fn two_squares([a, b, c, d]: [&str; 4]) -> Model {
    let heat = |vertex: usize| [a, b, b, a, c, d, d, c][vertex].to_owned();
    layers_of(vec![ply_of(&[square(0.0), square(1.0)], &["double Heat"], heat)])
}

fn assert_colour_at(model: &Model, x: f64, colour: Rgb) {
    assert_chosen_colour_at(model, FieldChoice::default(), x, colour);
}

fn assert_chosen_colour_at(model: &Model, choice: FieldChoice, x: f64, [red, green, blue]: Rgb) {
    let camera = Camera::new([x, 0.3, 10.0], [x, 0.3, 0.0], [0.0, 1.0, 0.0]).with_fov(0.1);
    let mut renderer = Renderer::new().with_shading(Shading::Unlit).with_samples(1).with_field(choice);
    let shown = renderer.render(model, &camera, 1, 1).pixel(0, 0).unwrap();
    assert!(shown.iter().zip([red, green, blue]).all(|(a, b)| a.abs_diff(b) <= 2), "{shown:?} at {x}");
}

#[test]
fn a_value_is_blended_and_then_mapped_even_if_it_is_great_and_varies_little() {
    let model = two_squares(["1000000000", "1000000001", "1000000001", "1000000001"]);
    assert_eq!(model.scene().fields.all[0].name, "Heat");
    assert_colour_at(&model, 0.5, Colormap::Viridis.at(0.5));
}

#[test]
fn vertices_at_one_place_keep_their_own_values() {
    let model = two_squares(["0", "0", "1", "1"]);
    assert_colour_at(&model, 0.99, Colormap::Viridis.at(0.0));
    assert_colour_at(&model, 1.01, Colormap::Viridis.at(1.0));
    assert_colour_at(&two_squares(["0", "1", "nan", "nan"]), 1.5, Colormap::Viridis.missing());
}

/// By default the first square keeps its red, so its age of 20 must not stretch the range of the others.
#[test]
fn each_layer_takes_the_field_or_keeps_its_own_colours() {
    const RED: Rgb = [255, 0, 0];
    const BLUE: Rgb = [0, 0, 255];
    let rgb = ["uchar red", "uchar green", "uchar blue"];
    let square_file =
        |x: u8, properties: &[&str], values: &str| ply_of(&[square(x.into())], properties, |_| values.to_owned());
    let model = layers_of(vec![
        square_file(0, &[&rgb[..], &["float pressure", "float age"]].concat(), "255 0 0 1 20"),
        square_file(1, &["float age"], "0"),
        square_file(2, &["float age"], "10"),
        square_file(3, &[&rgb[..], &["float pressure"]].concat(), "0 0 255 2"),
    ]);
    let [low, middle, high] = [0.0, 0.5, 1.0].map(|fraction| Colormap::Viridis.at(fraction));
    let [red, green, blue, _] = crate::colour::to_srgb(crate::data::Material::default().colour);
    let plain = [red, green, blue];

    for (choice, colours) in [
        (FieldChoice::default(), [RED, low, high, BLUE]),
        (FieldChoice::named("age"), [high, low, middle, BLUE]),
        (FieldChoice::named("pressure"), [low, plain, plain, high]),
        (FieldChoice::none(), [RED, plain, plain, BLUE]),
    ] {
        for (x, colour) in (0..).zip(colours) {
            assert_chosen_colour_at(&model, choice.clone(), f64::from(x) + 0.5, colour);
        }
    }
}
