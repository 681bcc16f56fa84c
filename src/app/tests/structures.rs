//! Tests of the data structures on show: the drawn tree, the map, and each method's own in slow motion.

use super::*;

#[test]
fn the_enlarged_tree_is_drawn_in_the_textbooks_order_and_a_click_selects_a_node() {
    let mut driver = Driver::small([built_in("walls")]);
    driver.sees("wall 6b: x = 4").sees("1 split").press("Fz").rest();
    insta::assert_snapshot!("drawn_tree", driver.rows_of(Panel::Bsp));
    driver.sees("far to near: 5, 6a, 4, 1, 2, 3, 6b, 7");

    let wall_4 = driver.state().screen.layout.tree_nodes[3];
    assert_eq!(driver.click(wall_4.x, wall_4.y).document().tree.cursor, [Branch::Back]);
    driver.press("←").sees("…");
    assert!(!driver.rows_of(Panel::Bsp).contains("1st"));
}

#[test]
fn a_large_tree_and_a_narrow_pane_keep_the_outline() {
    Driver::showing("showcase").press("z").sees("▾").does_not_see("1st");
    Driver::with(&lessons_from("bsp", None), 56, 30).sees("▾ wall 3").does_not_see("1st");
}

#[test]
fn a_large_trees_building_is_stepped_through_in_the_outline() {
    let mut driver = Driver::showing("showcase");
    driver.press("Y").sees("nothing is divided yet").sees("undivided");
    assert_eq!(driver.document().tree.rows().len(), 1);
    driver.press(".").sees("divides 1,997 polygons; in front:");
    assert_eq!(driver.document().tree.rows().len(), 3);
    driver.press("⇲").does_not_see("undivided").press("Y").does_not_see("step ");
}

#[test]
fn the_map_shows_the_eye_only_where_it_is() {
    let marker = |driver: &Driver| count_colours(&driver.panel(Panel::Map), |colour| colour == [255; 3]);
    let mut driver = Driver::with(&lessons_from("bsp", None), 200, 50);
    driver.does_not_see("eye ↓").sees(" near ").sees(" far ");
    assert_eq!(marker(&driver), 1);
    driver.press(&"-".repeat(12)).sees("eye ↓");
    assert_eq!(marker(&driver), 0);
    driver.press(&"→".repeat(18)).sees("← eye");
}

#[test]
fn a_nodes_tint_leaves_no_pixel_in_its_old_colour() {
    let is_mint = |[red, green, blue]: [u8; 3]| green > red.saturating_add(20) && green > blue.saturating_add(20);
    let mut driver = Driver::showing("showcase");
    assert!(count_colours(&driver.rest().picture(), is_mint) > 20);
    assert_eq!(count_colours(&driver.press("\t").rest().picture(), is_mint), 0);
}

#[test]
fn an_octrees_cells_are_drawn_in_the_picture_and_on_the_map() {
    let mut driver = Driver::showing("showcase");
    let lines = |driver: &Driver| count_colours(&driver.picture(), |colour| colour == palette::OUTSIDE_NODE);
    assert_eq!(lines(&driver), 0);
    assert!(lines(driver.press("B5")) > 100);
    assert!(count_colours(&driver.panel(Panel::Map), |colour| colour == palette::PLAN) > 20);
}

#[test]
fn each_methods_data_takes_the_trees_place_and_gives_it_back() {
    let mut driver = Driver::showing("piercing");
    driver.press("l");
    let mut listings = Vec::new();
    for steps in [3, 1, 2, 4, 30, 5, 300, 2] {
        driver.press("⇱").press(&".".repeat(steps));
        if driver.state().screen.layout.shows(Panel::Data) {
            listings.push(format!("{}\n{}", driver.state().lab.method(), driver.rows_of(Panel::Data)));
            driver.does_not_see("BSP");
        }
        driver.press("M");
    }
    insta::assert_snapshot!("methods_data", listings.join("\n\n"));
    driver.sees("Stored depths").press("1").does_not_see("Stored depths").press("1l").sees("BSP");
    driver.does_not_see("Stored depths").press("0l").sees("Stored depths").press("l").does_not_see("BSP");
}

#[test]
fn the_grid_of_depths_follows_the_crosshair_and_holds_what_the_buffer_does() {
    let mut driver = Driver::showing("poster");
    driver.press("bbl⇲x→→\n");
    let screen = driver.screen();
    let stored = screen.split("stored ").nth(1).unwrap().split(' ').next().unwrap();
    let is_under_cursor = |cell: &&Cell| cell.modifier.contains(ratatui::style::Modifier::REVERSED);
    let cells: Vec<_> = driver.panel(Panel::Data).iter().filter(is_under_cursor).cloned().collect();
    assert_eq!(text_of(&cells).trim(), stored);
}

#[test]
fn slow_motion_of_a_model_without_faces_shows_it_all_and_says_why() {
    let mut driver = Driver::small([from_obj("v 0 0 0\nv 1 1 0\nl 1 2\n")]);
    assert!(driver.press("l").sees("no step to take").covered() > 10);
}

#[test]
fn a_second_click_says_when_nothing_is_behind() {
    Driver::small([from_obj("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n")])
        .press("\n\n")
        .sees("nothing is behind it");
}

#[test]
fn on_a_narrow_screen_the_panels_make_way_for_the_view_from_outside() {
    let mut driver = Driver::small([built_in("snowmen")]);
    let at_first = driver.press("9").sees("seen hidden").does_not_see("BSP").second_picture();
    assert_ne!(driver.press("→→→").second_picture(), at_first);
    driver.press("l").does_not_see("Stored depths").press("9").sees("Stored depths").sees("Pick");
    driver.press("l9").resize(120, 30).sees("seen hidden").sees("BSP");
    driver.resize(80, 24).press("39").sees("Pick").sees("BSP");
}

#[test]
fn folding_does_not_change_what_is_built() {
    Driver::in_lesson("bsp").press("Y..\t←\n").sees("step 2 of 8");
}

#[test]
fn no_row_of_the_table_of_picks_is_cut_off_at_any_width() {
    for columns in [80, 120, 160, 200] {
        let mut driver = Driver::with(&lessons_from("picking", None), columns, 40);
        let rows = driver.press("\n").rows_of(Panel::Pick);
        let table = &rows[rows.find("found by").unwrap()..];
        assert!(table.lines().all(|row| !row.ends_with('…')), "{table}");
    }
}
