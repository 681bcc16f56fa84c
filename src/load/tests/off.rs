use super::*;

const SQUARE: &str = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";

#[test]
fn the_header_may_be_spelled_in_several_ways() {
    for header in ["OFF\n4 1 0", "OFF4 1 0", "# made by hand\nOFF # so\n\n4 1", "4 1 0", "nOFF\n3\n4 1 0"] {
        assert_eq!(area(&read("a.off", &format!("{header}\n{SQUARE}4 0 1 2 3\n"))), 1.0, "{header}");
    }
}

#[test]
fn colours_are_bytes_or_fractions_on_faces_or_vertices() {
    for colour in ["255 0 0", "1.0 0 0 0.5"] {
        assert_eq!(colour_at(&read("a.off", &format!("OFF\n4 1 0\n{SQUARE}4 0 1 2 3 {colour}\n")), 0.5, 0.2), RED);
        let vertices = SQUARE.replace('\n', &format!(" 0 0 1 {colour}\n"));
        assert_eq!(colour_at(&read("a.off", &format!("CNOFF\n4 1 0\n{vertices}4 0 1 2 3\n")), 0.5, 0.2), RED);
    }
}

#[test]
fn meshlab_puts_the_colour_before_the_normal() {
    let vertices = SQUARE.replace('\n', " 0 255 0 255 0 0 1\n");
    assert_eq!(colour_at(&read("a.off", &format!("NCOFF\n4 1 0\n{vertices}4 0 1 2 3\n")), 0.5, 0.2), GREEN);
}

#[test]
fn a_bad_face_is_skipped_with_its_line() {
    let model = read("a.off", &format!("OFF\n4 2 0\n{SQUARE}3 0 1 9\n3 0 1 2\n"));
    assert_eq!(area(&model), 0.5);
    assert_warns(&model, "line 7: skipped a face");
}

#[test]
fn a_few_faces_do_not_hide_a_cloud() {
    let vertices: String = (0..200).map(|i| format!("{} {} 0\n", i % 20, i / 20)).collect();
    let points_with = |face: &str| read("a.off", &format!("OFF\n200 1 0\n{vertices}{face}\n")).scene().points.len();
    assert_eq!([points_with("3 0 1 20"), points_with("1 7")], [197, 1]);
}
