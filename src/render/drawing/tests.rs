//! Tests drawings against the z-buffer's pictures, and line drawings against what their shapes are known to give.

use glam::{DVec2, DVec3, dvec3};
use proptest::prelude::*;
use quick_xml::events::Event;

use super::document::{PathKind, Tag};
use super::*;
use crate::api::Model;
use crate::camera::{Camera, Projection};
use crate::colour::Rgba;
use crate::data::Association;
use crate::fixtures::shapes::{Face, changed, cube, model_of, tilted, triangulated};
use crate::fixtures::{
    built_in, directions, draw, every_kind_of_surface, frame_request, looking, on_threads, seeded, triangles, world_of,
};
use crate::geometry::{Pixel, Side};
use crate::load::Mesh;
use crate::render::lines::Path;
use crate::scene::{FieldChoice, Section, Styles};
use crate::shade::{Edges, HiddenEdges};

const SIZE: i32 = 40;
/// Under [`orthographic`], a unit of the scene is this many pixels long.
const PIXELS_PER_UNIT: f64 = 10.0;
const CORNER: DVec3 = DVec3::ONE;

fn request_for(world: &World, camera: &Camera, mode: Shading) -> FrameRequest {
    let mut request = frame_request(world, camera, SIZE, SIZE);
    request.settings.shading.mode = mode;
    request
}

fn drawing(world: &World, request: &FrameRequest) -> Drawing {
    Drawing::of(world, request).unwrap()
}

fn orthographic(from: DVec3) -> Camera {
    looking(from.normalize() * 2.0, DVec3::ZERO).with_fov(90.0).with_projection(Projection::Orthographic)
}

fn feature_lines(model: &Model, from: DVec3, section: Option<Section>) -> Drawing {
    let mut request = request_for(&model.world, &orthographic(from), Shading::HiddenLine);
    request.settings.shading.edges = Edges::Creases;
    request.settings.shading.hidden_edges = HiddenEdges::Dashed;
    request.pose.section = section;
    drawing(&model.world, &request)
}

impl Drawing {
    fn of_kind(&self, kind: PathKind) -> impl Iterator<Item = &Path<Tag>> {
        self.paths.iter().filter(move |path| path.tag.kind == kind)
    }

    fn segments_of<'a>(&self, path: &'a Path<Tag>) -> impl Iterator<Item = [DVec2; 2]> + use<'a> {
        let steps = self.steps_per_pixel;
        let pairs = path.polylines.iter().flat_map(|points| points.windows(2));
        pairs.map(move |ends| [ends[0], ends[1]].map(|end| DVec2::from(end) / steps))
    }

    /// Returns the length of one kind of stroke, in units of the scene.
    fn length_of(&self, kind: PathKind) -> f64 {
        let segments = self.of_kind(kind).flat_map(|path| self.segments_of(path));
        segments.map(|[from, to]| from.distance(to)).sum::<f64>() / PIXELS_PER_UNIT
    }

    /// Returns the colours of all the areas that hold a point, by the even-odd rule.
    fn colours_at(&self, point: DVec2) -> Vec<Rgba> {
        let crosses = |&[a, b]: &[DVec2; 2]| {
            (a.y < point.y) != (b.y < point.y) && ((a - point).perp_dot(b - point) > 0.0) == (b.y > a.y)
        };
        let areas = self.of_kind(PathKind::Faces).chain(self.of_kind(PathKind::Glass));
        areas.filter(|path| self.segments_of(path).filter(crosses).count() % 2 == 1).map(|it| it.tag.colour).collect()
    }
}

/// Counts the pixels at which a drawing's colour is more than `slack` from the picture's. No two areas may overlap.
fn wrong_pixels(world: &World, request: &FrameRequest, slack: u8) -> usize {
    let drawing = drawing(world, request);
    let image = draw(world, request).image;
    let is_wrong = |&pixel: &Pixel| {
        let colours = drawing.colours_at(pixel.centre() + 1e-5);
        assert!(colours.len() <= 1, "{pixel:?}");
        let drawn = colours.first().copied().unwrap_or_default();
        drawn.iter().zip(image.get(pixel).unwrap()).any(|(ours, theirs)| ours.abs_diff(theirs) > slack)
    };
    image.rect().pixels().filter(is_wrong).count()
}

fn assert_about(found: f64, expected: f64) {
    assert!((found - expected).abs() < 2e-3, "{found} is not {expected}");
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_tangle_with_glass_has_the_pictures_colours(
        triangles in triangles(24, 0.9),
        direction in directions(),
        distance in prop_oneof![Just(4.0), Just(0.5)],
    ) {
        let world = world_of(&triangles, |index| index % 3 == 0);
        let request = request_for(&world, &looking(direction * distance, DVec3::ZERO), Shading::Flat);
        // The z-buffer snaps corners, which moves an edge across a few pixels' centres.
        prop_assert!(wrong_pixels(&world, &request, 2) <= 8);
    }

    #[test]
    fn a_finely_divided_cube_has_the_same_lines_as_a_plain_one(direction in directions()) {
        let mut fine = tilted(&triangulated(&cube(1.0, DVec3::ZERO)));
        for _ in 0..3 {
            fine = fine.iter().flat_map(quartered).collect();
        }
        let [plain, fine] = [tilted(&cube(1.0, DVec3::ZERO)), fine].map(|it| feature_lines(&model_of(&[&it]), direction, None));
        for kind in [PathKind::Lines, PathKind::HiddenLines] {
            assert_about(fine.length_of(kind), plain.length_of(kind));
        }
    }
}

fn quartered(triangle: &Face) -> Vec<Face> {
    let middle = |corner: usize| triangle[corner % 3].midpoint(triangle[(corner + 1) % 3]);
    let at_corners = (0..3).map(|corner| vec![triangle[corner], middle(corner), middle(corner + 2)]);
    at_corners.chain([(0..3).map(middle).collect()]).collect()
}

#[test]
fn a_fields_bands_and_vertex_colours_follow_the_picture_across_one_large_face() {
    let corners = [[-1.0, -1.0, -1.0], [1.0, -1.0, 1.0], [0.0, 1.0, 0.0]];
    let mesh = || Mesh::new("m", corners).with_faces([[0, 1, 2]]);
    let coloured = mesh().with_colors(Association::Vertex, [[255, 0, 0], [0, 255, 0], [0, 0, 255]]);
    let spreading = mesh().with_vector_field("velocity", Association::Vertex, corners);
    for (mesh, field) in [(mesh(), "x"), (spreading, "velocity"), (coloured, "none")] {
        let world = Model::from_mesh(&mesh).unwrap().world;
        let mut request = request_for(&world, &looking(DVec3::Z * 3.0, DVec3::ZERO), Shading::Unlit);
        request.styles = Styles::new(&FieldChoice::named(field), &world.scene);
        assert!(wrong_pixels(&world, &request, 12) <= 8, "{field}");
    }
}

#[test]
fn faces_of_one_colour_merge_into_one_outline() {
    let model = model_of(&[&triangulated(&cube(1.0, DVec3::ZERO))]);
    let corners_of = |mode| {
        let drawing = drawing(&model.world, &request_for(&model.world, &orthographic(CORNER), mode));
        Vec::from_iter(drawing.paths.iter().flat_map(|path| &path.polylines).map(|outline| outline.len() - 1))
    };
    assert_eq!(corners_of(Shading::Unlit), [6]);
    assert_eq!(corners_of(Shading::Flat), [4; 3]);
}

#[test]
fn a_cube_from_its_corner_has_nine_visible_edges_and_three_hidden_ones() {
    let drawing = feature_lines(&model_of(&[&triangulated(&cube(1.0, DVec3::ZERO))]), CORNER, None);
    let edge = (2.0_f64 / 3.0).sqrt();
    assert_about(drawing.length_of(PathKind::Lines), 9.0 * edge);
    assert_about(drawing.length_of(PathKind::HiddenLines), 3.0 * edge);
}

#[test]
fn from_the_front_no_dashes_lie_under_the_outline() {
    let drawing = feature_lines(&model_of(&[&cube(1.0, DVec3::ZERO)]), DVec3::Z, None);
    assert_eq!(Vec::from_iter(drawing.paths.iter().map(|path| path.polylines.concat().len())), [5]);
    assert_about(drawing.length_of(PathKind::Lines), 4.0);
}

#[test]
fn a_line_is_drawn_where_faces_pierce() {
    let square = |slope: f64, height: f64| {
        vec![Vec::from(
            [[-1.0, -height], [1.0, -height], [1.0, height], [-1.0, height]].map(|[x, y]| dvec3(x, y, x * slope)),
        )]
    };
    let drawing = feature_lines(&model_of(&[&square(0.0, 1.0), &square(0.5, 0.5)]), DVec3::Z, None);
    // The narrow square shows to the right of the line in which the two meet.
    assert_about(drawing.length_of(PathKind::Lines), 8.0 + 2.0 + 1.0);
    assert_about(drawing.length_of(PathKind::HiddenLines), 2.0);
}

#[test]
fn a_triangle_with_no_area_in_a_t_junction_makes_no_line_on_a_flat_face() {
    let [a, b, c, d, middle] =
        [[-1, -1], [1, -1], [1, 1], [-1, 1], [0, 0]].map(|[x, y]| dvec3(x.into(), y.into(), 0.0));
    let faces = [vec![a, b, c], vec![a, c, middle], vec![a, middle, d], vec![middle, c, d]];
    assert_about(feature_lines(&model_of(&[&faces]), DVec3::Z, None).length_of(PathKind::Lines), 8.0);
}

#[test]
fn a_cap_is_hatched_and_hides_what_is_behind_it_but_not_in_its_hole() {
    let cavity = changed(&cube(1.0, DVec3::ZERO), |corner| corner * dvec3(-1.0, 1.0, 1.0));
    let hollow = [cube(2.0, DVec3::ZERO), cavity].concat();
    let inside_the_wall = cube(0.2, dvec3(0.75, 0.0, -0.5));
    let in_the_hole = cube(0.2, dvec3(0.0, 0.0, -0.25));
    let model = model_of(&[&hollow, &inside_the_wall, &in_the_hole]);
    let drawing = feature_lines(&model, DVec3::Z, Some(Section { axis: 2, at: 0.0, keeps: Side::Back }));
    assert_about(drawing.length_of(PathKind::Lines), 8.0 + 4.0 + 0.8);

    let between_lines = 4.0 / caps::HATCHES_ALONG / 2_f64.sqrt();
    assert!((drawing.length_of(PathKind::Hatching) * between_lines / 3.0 - 1.0).abs() < 0.02);
}

#[test]
fn textures_lines_and_points_are_drawn_with_warnings_and_alike_on_any_number_of_threads() {
    let world = every_kind_of_surface();
    let request = request_for(&world, &looking(DVec3::Z * 4.0, DVec3::ZERO), Shading::Smooth);
    let [one, three] = [1, 3].map(|threads| on_threads(threads, || drawing(&world, &request)));
    assert!(one.to_string() == three.to_string());
    assert!(one.warnings[0].contains("textures") && one.warnings[1].contains("dot"), "{:?}", one.warnings);
    assert!(one.length_of(PathKind::Lines) > 1.0 && one.of_kind(PathKind::Points(request.view.point_size)).count() > 5);
}

#[test]
fn under_a_field_visible_lines_have_its_colours_and_hidden_ones_stay_whole() {
    let model = model_of(&[&triangulated(&cube(1.0, DVec3::ZERO))]);
    let mut request = request_for(&model.world, &orthographic(dvec3(3.0, 2.0, 4.0)), Shading::HiddenLine);
    request.settings.shading.hidden_edges = HiddenEdges::Dashed;
    request.styles = Styles::new(&FieldChoice::named("x"), model.scene());
    let drawing = drawing(&model.world, &request);
    let [heavy, light, hidden] =
        [PathKind::Lines, PathKind::Edges, PathKind::HiddenLines].map(|it| drawing.of_kind(it).count());
    assert!(heavy > 20 && light > 20 && hidden == 1, "{heavy} {light} {hidden}");
}

#[test]
fn a_near_clouds_dots_are_painted_after_a_far_ones() {
    let cloud = |name, x: f64, z: f64| Mesh::new(name, [[x, 0.0, z], [x, 0.5, z]]);
    let world = Model::from_meshes(&[cloud("near", 0.0, 1.0), cloud("far", 0.5, 0.0)]).unwrap().world;
    let svg = drawing(&world, &request_for(&world, &orthographic(DVec3::Z), Shading::Unlit)).to_string();
    assert!(svg.find("<title>far").unwrap() < svg.find("<title>near").unwrap());
}

#[test]
fn each_object_is_a_group_with_its_name_as_text_and_an_id_of_its_own() {
    let name = "<script>\"a\"&b";
    let text =
        format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nv -1 0 0\nv 0 -1 0\no {name}\nf 1 2 3\no faces\nf 1 3 4\no 1\nf 1 4 5\n");
    let world = Model::from_bytes("m.obj", text).unwrap().world;
    let svg = drawing(&world, &request_for(&world, &orthographic(DVec3::Z), Shading::Flat)).to_string();

    let mut reader = quick_xml::Reader::from_str(&svg);
    let mut ids = Vec::new();
    while let event = reader.read_event().unwrap()
        && event != Event::Eof
    {
        if let Event::Start(element) = event {
            ids.extend(element.try_get_attribute("id").unwrap().map(|id| id.value.to_string()));
        }
    }
    assert_eq!(ids, ["faces", "__script__a__b", "faces.3", "_1"]);
    assert!(svg.contains("<title>&lt;script&gt;&quot;a&quot;&amp;b</title>"), "{svg}");
}

#[test]
fn a_cubes_svg_is_this() {
    let model = model_of(&[&cube(2.0, DVec3::ZERO)]);
    insta::assert_snapshot!(feature_lines(&model, dvec3(3.0, 2.0, 4.0), None));
}

#[test]
fn dashes_in_pixels_lie_only_on_hidden_edges() {
    let world = built_in("piercing").world;
    let mut request = frame_request(&world, &looking(dvec3(3.0, 2.0, 4.0), DVec3::ZERO), 300, 300);
    request.settings.shading.mode = Shading::HiddenLine;
    request.settings.shading.edges = Edges::Creases;
    let plain = draw(&world, &request).image;
    request.settings.shading.hidden_edges = HiddenEdges::Dashed;
    let dashed = draw(&world, &request).image;

    let drawing = drawing(&world, &request);
    let hidden = Vec::from_iter(drawing.of_kind(PathKind::HiddenLines).flat_map(|path| drawing.segments_of(path)));
    let added = Vec::from_iter(plain.rect().pixels().filter(|&pixel| plain.get(pixel) != dashed.get(pixel)));
    let is_near = |pixel: &Pixel, ends: &[DVec2; 2]| {
        let centre = pixel.centre().extend(0.0);
        crate::geometry::nearest_on_segment(centre, ends.map(|end| end.extend(0.0))).distance(centre) < 1.01
    };
    assert!(added.len() > 50 && added.iter().all(|pixel| hidden.iter().any(|ends| is_near(pixel, ends))));
}
