use glam::{DVec3, dvec2, dvec3};

use super::diagram::outside::{OutsideView, Visibility};
use super::palette::MarkColours;
use super::*;
use crate::Model;
use crate::colour::opaque;
use crate::fixtures::{built_in, frame_request, looking};
use crate::geometry::{Pixel, PixelRect, Side};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::TreeKind;
use crate::raster::Cull;
use crate::render::overlay::Pen;
use crate::scene::PrimitiveId;
use crate::shade::Image;
use crate::visibility::PieceId;

#[test]
fn a_mark_never_has_the_hue_of_what_it_is_drawn_on() {
    let first_on = |colour| MarkColours::against(&Image::from_fn(PixelRect::sized(9, 9), |_| opaque(colour))).first;
    assert_eq!(first_on([200; 3]), [255, 205, 0]);
    assert_eq!(first_on([120, 90, 20]), [255, 0, 255]);
    assert_eq!(first_on([250, 40, 230]), [255, 205, 0]);
}

#[test]
fn a_polygon_goes_by_its_objects_name_only_if_it_is_the_whole_object() {
    let name_in = |scene: &str, sides: &[Side]| {
        let id = sides.iter().fold(PieceId::whole(PrimitiveId(1)), |id, &side| id.cut_to(side));
        Names::of(built_in(scene).scene()).piece(id)
    };
    assert_eq!(name_in("walls", &[Side::Back, Side::Front]), "wall 3/2ab");
    assert_eq!(name_in("cycle", &[Side::Front]), "green b");
    assert_eq!(name_in("snowmen", &[]), "face 0/2");
}

#[test]
fn a_wall_is_one_polygon_until_the_node_that_splits_it_is_built() {
    let world = built_in("walls").world;
    let tree = SmallTree::of(&world.tree(TreeKind::Bsp), &world.scene).unwrap();
    assert_eq!(tree.names_below(&[], 0), ["3", "4", "5", "6", "1", "2", "7"]);
    assert_eq!(tree.names_below(&[], 1), ["3", "4", "5", "6a", "6b", "1", "2", "7"]);
    assert!(SmallTree::of(&world.tree(TreeKind::Octree), &world.scene).is_none());
}

#[test]
fn from_outside_each_part_has_the_colour_of_what_becomes_of_it() {
    // A small plate shades the middle of a large one. The third faces away, and the fourth is beyond the far plane.
    let plate = |x: f64, z: f64, half: f64| {
        let corners = [(-half, -half), (half, -half), (half, half), (-half, half)];
        corners.map(|(across, y)| format!("v {} {y} {z}\n", x + across)).concat() + "f -4 -3 -2 -1\n"
    };
    let turned_away = "v 2.5 -1 0\nv 2.5 1 0\nv 3.5 1 0\nv 3.5 -1 0\nf -4 -3 -2 -1\n";
    let text = [plate(0.0, 4.0, 0.4), plate(0.0, 0.0, 2.0), turned_away.to_owned(), plate(0.0, -4.0, 1.0)].concat();
    let world = Model::from_bytes("plates.obj", text).unwrap().world;
    let mut camera = looking(dvec3(0.0, 0.0, 10.0), DVec3::ZERO);
    camera.far = Some(12.0);
    let mut request = frame_request(&world, &camera, 900, 900);
    request.settings.visibility.cull = Cull::Back;
    let outside = OutsideView::draw(&world, &request, DVec3::Y, Pen::OnePixel, &NEVER_CANCELLED);

    let visibility_at = |point: DVec3| {
        let pixel = Pixel::containing(outside.view.project(point - world.scene.origin).unwrap());
        let direction = |colour: &[u8]| dvec3(colour[0].into(), colour[1].into(), colour[2].into()).normalize();
        let shown = direction(&outside.pane.image.get(pixel).unwrap());
        let all = [Visibility::Seen, Visibility::Hidden, Visibility::Culled, Visibility::Clipped];
        all.into_iter().find(|kind| direction(&kind.colour()).distance(shown) < 0.08)
    };
    assert_eq!(visibility_at(dvec3(0.0, 0.0, 4.0)), Some(Visibility::Seen));
    assert_eq!(visibility_at(dvec3(-1.0, 1.5, 0.0)), Some(Visibility::Seen));
    assert_eq!(visibility_at(dvec3(0.0, 0.3, 0.0)), Some(Visibility::Hidden));
    assert_eq!(visibility_at(dvec3(3.0, 0.0, 0.0)), Some(Visibility::Culled));
    assert_eq!(visibility_at(dvec3(0.0, 0.0, -4.0)), Some(Visibility::Clipped));
}

#[test]
fn a_label_steps_off_lines_and_other_labels_and_is_left_out_if_it_has_no_room() {
    let grid = PixelRect::sized(20, 1);
    let mut pane = Pane::of(Image::transparent(grid));
    pane.draw_lines(|image| Pen::OnePixel.line(image, dvec2(9.5, 0.5), dvec2(10.5, 0.5), [255; 3]));
    for text in ["one", "two", "far too long for what is left"] {
        pane.label_in(LabelStyle::Bare, dvec2(9.9, 0.5), text, [255; 3]);
    }
    let columns: Vec<_> = pane.labels.place(grid, 0).iter().map(|placed| placed.cells.columns()).collect();
    assert_eq!(columns, [6..9, 11..14]);
}

#[test]
fn a_figure_has_the_size_that_was_asked_for_whatever_its_text() {
    for (width, height, panes) in [(1, 1, 2), (33, 21, 2), (481, 360, 2), (240, 160, 1), (1600, 900, 1)] {
        let figure = Figure::new(PixelRect::sized(width, height), panes).with_caption();
        let mut pane = Pane::of(Image::transparent(figure.pane_rect()));
        pane.title.push(TitlePart::new("a title that is longer than any of the small pictures is wide", Tone::Name));
        pane.label(glam::DVec2::ZERO, "歯車", [9; 3]);
        assert_eq!(
            figure.compose(vec![pane; panes], None, &"word ".repeat(99)).rect(),
            PixelRect::sized(width, height)
        );
    }
}
