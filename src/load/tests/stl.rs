use super::*;

pub(super) const SAMPLE: &str = "solid Tür\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 1 0\n\
    endloop\nendfacet\nendsolid Tür\n";

/// Returns a file of one triangle, whatever the header claims.
pub(super) fn binary(header: &str, claimed: u32, spare_bits: u16) -> Vec<u8> {
    let normal = [f32::NAN, 0.0, 0.0];
    let vertices = [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let mut bytes = format!("{header:<80}").into_bytes();
    bytes.extend(claimed.to_le_bytes());
    bytes.extend(normal.into_iter().chain(vertices).flat_map(f32::to_le_bytes));
    bytes.extend(spare_bits.to_le_bytes());
    bytes
}

#[test]
fn a_binary_stl_is_known_by_its_content_whatever_its_header_says() {
    for (header, claimed, warnings) in [("solid part", 1, 0), ("ply", 1, 0), ("", 0, 1), ("solid", u32::MAX, 1)] {
        let model = read_bytes("m.stl", binary(header, claimed, 0));
        assert_eq!(area(&model), 1.0, "{header}");
        assert_eq!(names(&model), ["m"], "{header}");
        assert_eq!(model.warnings().len(), warnings, "{header}");
    }
    let coloured = read_bytes("m", binary("", 1, 0xfc00));
    assert_eq!(colour_at(&coloured, 0.25, 0.25), RED);
}

#[test]
fn a_text_stl_may_be_in_capitals_stand_on_one_line_or_hold_several_solids() {
    assert_eq!(area(&read("m", &SAMPLE.to_uppercase())), 1.0);
    assert_eq!(names(&read("m", &SAMPLE.replace('\n', " "))), ["Tür"]);

    let unnamed = SAMPLE.replace(" Tür", "");
    let several = read("m", &format!("{SAMPLE}solid empty\nendsolid\n{unnamed}"));
    assert_eq!(names(&several), ["Tür", "m"]);

    let cut_short = read("m", &format!("{SAMPLE}{}", &SAMPLE[..60]));
    assert_warns(&cut_short, "line 14");
}

#[test]
fn many_solids_on_one_line_are_read_in_one_pass() {
    assert_eq!(read("m", &SAMPLE.replace('\n', " ").repeat(20_000)).triangle_count(), 20_000);
}

#[test]
fn stl_files_may_be_joined_end_to_end_or_padded() {
    let joined = format!("{}{}", SAMPLE.trim_end(), SAMPLE.replace("Tür", "b"));
    assert_eq!(names(&read("m", &joined)), ["Tür", "b"]);
    for padding in [&b"\n"[..], &[0; 100]] {
        let padded = [&binary("", 1, 0), padding].concat();
        assert_eq!(read_bytes("m", padded).triangle_count(), 1);
    }
}

#[test]
fn each_convention_for_colours_is_told_from_the_others() {
    let colour = |header, bits| colour_at(&read_bytes("m", binary(header, 1, bits)), 0.25, 0.25);
    let materialise = "COLOR=\0\x7f\0 MATERIAL=";
    let meshlab = "COLOR=\x7f\x7f\x7f MATERIAL=\x7f\x7f\x7f";
    assert_eq!(colour(materialise, 0x001f), RED);
    assert_eq!(colour(materialise, 0x801f), [0, 127, 0, 255]);
    assert_eq!(colour(meshlab, 0x801f), RED);
    assert_eq!(colour(meshlab, 0), colour("", 0));
    assert_eq!(colour("VCG", 0xfc00), RED);
}
