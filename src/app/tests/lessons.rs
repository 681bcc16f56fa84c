//! Tests that do each lesson as its own text says, on a screen of 80×24.

use std::collections::{HashSet, VecDeque};

use super::*;
use crate::compose::Pane;

/// A held key repeats until the view has gone half way round.
const MOST_REPEATS: usize = 36;

/// An action that a lesson's text asks for.
#[derive(Debug)]
enum Instruction {
    Press(String),
    Hold(String),
    Click,
}

/// Follows a lesson's text, and can do nothing that the text does not say.
struct Reader {
    driver: Driver,
    instructions: VecDeque<Instruction>,
}

fn instructions_in(text: &str) -> VecDeque<Instruction> {
    let parts: Vec<_> = text.split('`').map(str::to_owned).chain([String::new()]).collect();
    let mut instructions = VecDeque::new();
    for (index, prose) in parts.iter().enumerate().step_by(2) {
        let prose = prose.to_lowercase();
        instructions
            .extend(prose.matches("click ").filter(|_| !prose.ends_with("or press ")).map(|_| Instruction::Click));
        let Some([key, after]) = parts.get(index + 1..index + 3) else { break };
        let names = [("Space", " "), ("Enter", "\n"), ("Home", "⇱"), ("End", "⇲")];
        let key = names.into_iter().find(|(name, _)| name == key).map_or(key.as_str(), |(_, key)| key);
        let counts = [(" twice", 2), (" three times", 3), (" four times", 4)];
        let times = counts.into_iter().find(|(words, _)| after.starts_with(words)).map_or(1, |(_, times)| times);
        let is_held = prose.ends_with("hold ");
        instructions.push_back(if is_held {
            Instruction::Hold(key.into())
        } else {
            Instruction::Press(key.repeat(times))
        });
    }
    instructions
}

impl Reader {
    fn of(mut driver: Driver) -> Self {
        driver.rest();
        let instructions = instructions_in(driver.state().playlist.lesson_text().unwrap());
        Self { driver, instructions }
    }

    #[track_caller]
    fn press(&mut self) -> &mut Driver {
        let Some(Instruction::Press(keys)) = self.instructions.pop_front() else { panic!("no key is next") };
        self.driver.press(&keys).rest()
    }

    #[track_caller]
    fn hold_until(&mut self, shows: impl Fn(&Driver) -> bool) -> &mut Driver {
        let Some(Instruction::Hold(key)) = self.instructions.pop_front() else { panic!("no held key is next") };
        assert!(!shows(&self.driver), "it shows already:\n{}", self.driver.screen());
        assert!((0..MOST_REPEATS).any(|_| shows(self.driver.press(&key).rest())), "{}", self.driver.screen());
        &mut self.driver
    }

    #[track_caller]
    fn click(&mut self, pixel: Pixel) -> &mut Driver {
        assert!(matches!(self.instructions.pop_front(), Some(Instruction::Click)), "no click is next");
        self.driver.click(pixel.x as u16, pixel.y as u16 / 2)
    }
}

fn is_red([red, green, blue]: Rgb) -> bool {
    red / 2 > green.max(blue) && green.abs_diff(blue) < 40
}

fn is_amber([red, green, blue]: Rgb) -> bool {
    red > green && green / 2 > blue
}

fn is_pink([red, green, blue]: Rgb) -> bool {
    red / 2 > green && blue > green.saturating_add(20)
}

fn is_grey([red, green, blue]: Rgb) -> bool {
    red == green && green == blue && red > 40
}

/// Returns the name of the object that shows at a pixel.
fn name_at(pixel: Pixel, driver: &Driver) -> Option<&str> {
    let scene = driver.scene();
    Some(&scene.object(scene.run_of(driver.frame().buffer.front(pixel)?.primitive).object).name)
}

/// Returns whether an object shows in both pixels of a cell.
fn is_whole_cell_of(name: &str, pixel: Pixel, driver: &Driver) -> bool {
    [pixel.y, pixel.y ^ 1].into_iter().all(|y| name_at(Pixel { y, ..pixel }, driver) == Some(name))
}

fn cycle(reader: &mut Reader) {
    let is_ring = |colour| colour == [255, 0, 255];
    reader.driver.sees("painter (wrong in").does_not_see("zbuffer (");
    assert!(count_colours(&reader.driver.picture(), is_ring) > 10);
    assert_eq!(count_colours(&reader.driver.second_picture(), is_ring), 0);
    reader.press().sees("depth-sort (the same)");
    reader.press().sees("Newell's tests").sees("5 apart on screen");
    let split = reader.press().sees("a loop: green is cut").sees("into green a and green b").picture();
    assert!(text_of(&split).contains("green a") && text_of(&split).contains("green b"));
    assert!(count_colours(&split, is_ring) > 5, "the cut is drawn");
}

fn piercing(reader: &mut Reader) {
    // The painter has the triangle either all in front of the square or all behind it.
    let excess = |driver: &Driver| {
        count_colours(&driver.picture(), is_amber).cmp(&count_colours(&driver.second_picture(), is_amber))
    };
    let at_first = excess(reader.driver.sees("painter (wrong in"));
    reader.hold_until(|driver| excess(driver) == at_first.reverse() && driver.screen().contains("wrong in"));
    reader.press().sees("depth-sort (the same)");
}

/// Returns the map's text, with a `#` for each cell that shows a wall.
fn walls_and_labels(driver: &Driver) -> String {
    let nodes = &driver.document().tree.small_tree().unwrap().nodes;
    let is_of_a_wall = |colour| nodes.iter().any(|node| node.polygons[0].colour == colour);
    let mut cells = driver.panel(Panel::Map);
    for cell in cells.iter_mut().filter(|cell| matches!(cell.symbol(), " " | "▀" | "▄" | "█")) {
        let shows_a_wall = count_colours(std::slice::from_ref(cell), is_of_a_wall) > 0;
        cell.set_char(if shows_a_wall { '#' } else { ' ' });
    }
    rows_of_text(&cells, driver.state().screen.layout.place_of(Panel::Map).unwrap().inner.width)
}

fn bsp(reader: &mut Reader) {
    let order =
        |driver: &Driver| text_of(&driver.panel(Panel::Bsp)).replace(|it: char| !it.is_ascii_alphanumeric(), "");
    reader.driver.sees("7 polygons, 1 split").sees("━").sees("1st").sees("8th").sees("eye ↓");
    for cells in [reader.driver.picture(), reader.driver.panel(Panel::Map), reader.driver.panel(Panel::Bsp)] {
        assert!(["1", "2", "3", "4", "5", "6a", "6b", "7"].iter().all(|name| text_of(&cells).contains(name)));
    }
    insta::assert_snapshot!("map_of_walls", walls_and_labels(&reader.driver));
    let at_first = order(&reader.driver);
    reader.hold_until(|driver| order(driver) != at_first);
    reader.press().sees("3 4 5 6 1 2 7").does_not_see("6a");
    let driver = reader.press().sees("in front: 6b,").sees("7; behind: 4, 5, 6a, 1, 2; it splits 6");
    assert_eq!(driver.rows_of(Panel::Map).matches(['←', '→', '↑', '↓']).count(), 8, "each wall has its arrow");
    assert_eq!(reader.press().covered(), 0);
    assert!(reader.press().sees("step 1 of").sees("side is done").covered() > 0);
}

fn scanline(reader: &mut Reader) {
    reader.driver.sees("Active edges of row 9").sees("dx/dy").sees("Edge table").sees("4 active edges");
    let shown = reader.press().sees("Active edges of row 10").state().shown().unwrap();
    let spans: Vec<_> = shown.frame.buffer.covered().map(|(pixel, _)| pixel).filter(|pixel| pixel.y == 10).collect();
    let is_unmarked = |pixel: Pixel| shown.picture.pane.image.get(pixel) == shown.frame.image.get(pixel);
    assert!(spans.len() > 4 && spans.iter().all(|&pixel| is_unmarked(pixel)));
    assert!(!is_unmarked(Pixel { x: 1, y: 10 }), "the line is on the row itself");
    assert!(!is_unmarked(Pixel { y: 12, ..spans[0] }), "a tick is under the first edge");
    reader.press().does_not_see("Active edges").sees("1 ● blue ● blue").sees("● red");
    reader.press().sees("playing");
}

fn warnock(reader: &mut Reader) {
    let is_line = |colour| colour == [90, 100, 120];
    assert!(count_colours(&reader.driver.sees("Quadtree").picture(), is_line) > 100);
    assert_eq!(reader.press().covered(), 0);
    let divided = reader.press().sees("all 49×32 divided").sees("NW 24×16 divided").sees("NE 12×8 divided");
    assert!(count_colours(&divided.picture(), is_red) > 20, "what is still to be drawn shows faintly");
    reader.press().sees("playing");
}

fn raycast(reader: &mut Reader) {
    let at_first = reader.driver.sees("▾ scene").sees("● hit at").sees("skipped").panel(Panel::Data);
    assert_ne!(reader.press().panel(Panel::Data), at_first);
    let outside = reader.press().sees("eye").sees("far").second_picture();
    assert_ne!(reader.press().sees("playing").rest().rest().rest().second_picture(), outside);
}

fn fragments(reader: &mut Reader) {
    reader.driver.sees("fragments (the same)");
    let picture = &reader.press().sees("zbuffer enlarged ×9").state().shown().unwrap().picture;
    // An edge's steps are as tall as the pixels, so the number of different rows tells how sharp a picture is.
    let different_rows =
        |pane: &Pane| HashSet::<_>::from_iter(pane.image.rect().rows().map(|y| pane.image.row(y))).len();
    let [pieces, pixels] = [&picture.pane, picture.beside.as_ref().unwrap()].map(different_rows);
    assert!(pixels <= 6 && pieces > 15, "{pieces} and {pixels}");

    reader.press().does_not_see("enlarged");
    reader.press().sees("no polygon is cut yet");
    reader.press().sees("is in front of bar 1, and is cut out of it").sees("behind ● bar");
    let totals = reader.press().rows_of(Panel::Data).replace(' ', "");
    assert!(totals.contains("trianglesdone6") && totals.contains("piecesdrawn15"), "{totals}");
}

fn z_fighting(reader: &mut Reader) {
    let poster = |driver: &Driver| count_colours(&driver.picture(), is_amber);
    let fighting = poster(&reader.driver);
    insta::assert_snapshot!("precision", reader.driver.rows_of(Panel::Precision));
    let middle = PixelRect::around(Pixel::containing(reader.driver.view().middle()), 6);
    let stripes_of =
        |name| Vec::from_iter(middle.pixels().filter(|&pixel| is_whole_cell_of(name, pixel, &reader.driver)));
    let [blue, amber] = ["wall", "poster"].map(stripes_of);
    reader.click(blue[0]).sees("● poster").sees("○ wall").sees("step 0.02").sees("they fight");
    let picked = poster(reader.click(amber[amber.len() - 1]).sees("the nearer wins"));
    assert!(picked.abs_diff(fighting) <= 6, "only the marker is added");
    assert!(poster(reader.press().sees("0.05063").sees("step 0.00")) > fighting * 5 / 4);
}

fn culling(reader: &mut Reader) {
    let back_faces = |driver: &Driver| count_colours(&driver.picture(), is_pink);
    let whole = reader.driver.covered();
    assert_eq!(back_faces(&reader.driver), 0);
    assert!(back_faces(reader.press()) > 50);
    assert!(reader.press().sees("cull back").covered() < whole * 2 / 3);
    assert_eq!(back_faces(reader.press().sees("frozen")), 0);
    reader.hold_until(|driver| back_faces(driver) > 20);
}

fn clipping(reader: &mut Reader) {
    let clipped = |driver: &Driver| count_colours(&driver.second_picture(), is_grey);
    let at_first = clipped(reader.driver.sees("seen hidden culled clipped").sees(" eye ").sees(" near ").sees(" far "));
    assert!(at_first > 0 && count_colours(&reader.driver.second_picture(), is_red) > 0);
    let by_near = clipped(reader.press());
    let by_both = clipped(reader.press());
    assert!(at_first < by_near && by_near < by_both, "{at_first}, {by_near}, {by_both}");
    reader.hold_until(|driver| clipped(driver) != by_both);
}

fn glass(reader: &mut Reader) {
    let titles = |driver: &Driver| driver.screen().lines().next().unwrap().to_owned();
    let at_first = titles(reader.driver.sees("file order (wrong in").sees("depth order"));
    assert_ne!(reader.driver.picture(), reader.driver.second_picture());
    reader.hold_until(|driver| titles(driver) != at_first);
    let driver = reader.press().sees("depth order (the same)");
    assert_eq!(driver.picture(), driver.second_picture());
}

fn overdraw(reader: &mut Reader) {
    let most = |driver: &Driver| text_of(&driver.panel(Panel::Depth)).split_whitespace().last().unwrap().to_owned();
    assert_eq!(most(&reader.driver), "12");
    reader.hold_until(|driver| most(driver) == "1");
    assert_eq!(most(reader.press()), "12");
    assert_eq!(most(reader.press().sees("scanline")), "1");
}

fn picking(reader: &mut Reader) {
    let driver = &reader.driver;
    let shows = |pixel, name: &str| name_at(pixel, driver) == Some(name);
    let clickable = || driver.view().rect().pixels().filter(|pixel| pixel.y % 2 == 0);
    let on_bodies: Vec<_> = clickable().filter(|&pixel| shows(pixel, "body")).collect();
    let parts = ["body", "head", "hat", "scarf"];
    let on_snowmen: Vec<_> = clickable().filter(|&pixel| parts.iter().any(|part| shows(pixel, part))).collect();
    let is_beside_a_body = |&pixel: &Pixel| shows(pixel, "ground") && shows(Pixel { x: pixel.x + 1, ..pixel }, "body");
    let beside = clickable().find(is_beside_a_body).unwrap();

    let on_a_body = on_bodies[on_bodies.len() / 2];
    let first =
        reader.click(on_a_body).sees(" › body").sees("z in region").sees("(near plane 0, far plane 1)").selected();
    reader.driver.sees(&first);
    assert_ne!(reader.click(on_a_body).selected(), first);
    reader.click(beside).sees("× not on the ray").sees("/body   ·  ·     ×     ×").sees("id ray bounds region");

    for pixel in on_snowmen {
        reader.driver.press("⎋").click(pixel.x as u16, pixel.y as u16 / 2).does_not_see("behind nothing");
        reader.driver.does_not_see("…").does_not_see(" more").sees("(near plane 0, far plane 1)");
    }
}

fn double_buffering(reader: &mut Reader) {
    let half_made = reader.driver.sees("playing").sees("Stored depths").covered();
    let whole = reader.press().does_not_see("playing").picture();
    assert!(reader.driver.covered() > 2 * half_made);
    assert_ne!(reader.press().picture(), whole);
}

#[test]
fn each_lesson_makes_its_point_when_it_is_done_as_its_text_says() {
    for lesson in &LESSONS {
        let mut reader = Reader::of(Driver::in_lesson(lesson.name));
        let follow = match lesson.name {
            "cycle" => cycle,
            "piercing" => piercing,
            "bsp" => bsp,
            "scanline" => scanline,
            "warnock" => warnock,
            "raycast" => raycast,
            "fragments" => fragments,
            "z-fighting" => z_fighting,
            "culling" => culling,
            "clipping" => clipping,
            "glass" => glass,
            "overdraw" => overdraw,
            "picking" => picking,
            "double-buffering" => double_buffering,
            other => panic!("nobody has done `{other}`"),
        };
        follow(&mut reader);
        assert!(reader.instructions.is_empty(), "{}: {:?} is left", lesson.name, reader.instructions);
    }
}

#[test]
fn each_lesson_takes_the_users_scene_and_has_a_text_for_it() {
    let tetrahedron = "v 0 0 0\nv 900 0 0\nv 0 900 0\nv 0 0 900\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
    for request in [None, Some(from_obj(tetrahedron).request)] {
        let mut driver = Driver::with(&lessons_from("cycle", request.clone()), 80, 24);
        for lesson in &LESSONS {
            let text = driver.state().playlist.lesson_text().unwrap().replace('`', "");
            let screen = driver.rest().screen();
            let rows: Vec<_> = screen.lines().skip(19).take(4).map(str::trim).collect();
            assert_eq!((rows[0], rows[1..].join(" ")), (lesson.title, text), "it takes three rows");
            assert!(driver.press("⇲").covered() > 100, "{}", lesson.name);
            assert_eq!(driver.scene().radius() > 500.0, request.is_some());
            driver.press("n");
        }
    }
}

#[test]
fn the_plot_says_that_surfaces_fight_wherever_the_wall_shows_through_the_poster() {
    let mut driver = Driver::in_lesson("z-fighting");
    driver.rest().press("x");
    let mut verdicts = Vec::new();
    for key in "→↑→→↓→→→↑↑←←←←←←".chars() {
        driver.press(&key.to_string()).rest();
        let pixel = Pixel::containing(driver.state().cursor_in(driver.view()).unwrap());
        let fights = driver.sees("○ wall").screen().contains("they fight");
        assert_eq!(fights, name_at(pixel, &driver) == Some("wall"), "{}", driver.screen());
        verdicts.push(fights);
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn the_plot_keeps_its_verdict_for_any_buffer_projection_and_height() {
    let mut driver = Driver::in_lesson("z-fighting");
    driver.rest().press("b").sees("8 bits").sees("they fight");
    driver.press("b").sees("float").sees("the nearer wins");
    driver.press("bb").sees("16 bits").sees("they fight");
    driver.press("o").rest().sees("the nearer wins");
    driver.resize(80, 16).rest().sees("enlarged").does_not_see("by distance").sees("the nearer wins");
    for (columns, rows) in (1..14).flat_map(|rows| [(50, rows), (80, rows)]) {
        assert_eq!(driver.resize(columns, rows).rest().screen().lines().count(), usize::from(rows));
    }
}

#[test]
fn a_lesson_begins_the_same_whatever_was_done_in_the_last() {
    let mut driver = Driver::with(&lessons_from("piercing", None), 120, 40);
    let fresh = Driver::with(&lessons_from("bsp", None), 120, 40).rest().buffer();
    assert_eq!(driver.press("jMVlBDbe6\tn").rest().buffer(), fresh);
}

#[test]
fn a_reset_restores_all_of_a_lesson() {
    for name in ["cycle", "bsp", "scanline"] {
        let mut driver = Driver::in_lesson(name);
        let above_the_status_row = |driver: &mut Driver| driver.rest().rest().buffer().content[..80 * 23].to_vec();
        let at_first = above_the_status_row(&mut driver);
        driver.press("mV9lBbe6→+k/\n\nh)\t↓").press("r").sees("as it began");
        assert_eq!(above_the_status_row(&mut driver), at_first, "{name}");
    }
}

#[test]
fn a_lesson_about_faces_says_so_of_a_scene_that_has_none() {
    let on_a_line =
        |name| Driver::with(&lessons_from(name, Some(from_obj("v 0 0 0\nv 1 1 0\nl 1 2\n").request)), 80, 24);
    on_a_line("bsp").sees("this model has none").press("Y").does_not_see("step 0");
    on_a_line("clipping").does_not_see("this model has none");
}
