//! Tests LAS and LAZ files as their writers leave them.

use super::*;

/// A LAS file to be written in point format 6, with a scale of one millimetre by default.
#[derive(Default)]
pub(super) struct LasFile {
    points: Vec<DVec3>,
    minor_version: u8,
    claimed: usize,
    withheld: usize,
    /// Each of these adds a float to the extra bytes of every point.
    extras: Vec<f32>,
    records: Vec<(&'static str, u16, Vec<u8>)>,
    extended_record: Option<Vec<u8>>,
    scale: DVec3,
}

impl LasFile {
    pub fn of(points: &[DVec3]) -> Self {
        let scale = DVec3::splat(1e-3);
        Self { points: points.to_vec(), minor_version: 4, claimed: points.len(), scale, ..Self::default() }
    }

    pub fn with_extended_record(self) -> Self {
        Self { extended_record: Some(vec![1; 120]), ..self }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let header_bytes: u16 = if self.minor_version == 5 { 393 } else { 375 };
        let mut file = vec![0; header_bytes.into()];
        for (owner, id, contents) in &self.records {
            file.extend(format!("\0\0{owner:\0<16}").bytes());
            file.extend([*id, contents.len() as u16].map(u16::to_le_bytes).as_flattened());
            file.extend([0; 32]);
            file.extend(contents);
        }
        let start = file.len() as u32;
        for (index, point) in self.points.iter().enumerate() {
            file.extend((point / self.scale).round().as_ivec3().to_array().into_iter().flat_map(i32::to_le_bytes));
            file.extend([10, 0, 0x11, if index < self.withheld { 4 } else { 0 }]);
            file.extend([0; 14]);
            file.extend(self.extras.iter().flat_map(|&extra| if index == 0 { 1.0 } else { extra }.to_le_bytes()));
        }
        let end = file.len() as u64;
        file.extend(self.extended_record.iter().flatten());

        let mut set = |at: usize, bytes: &[u8]| file[at..][..bytes.len()].copy_from_slice(bytes);
        set(0, b"LASF");
        set(24, &[1, self.minor_version]);
        set(94, &header_bytes.to_le_bytes());
        set(96, &start.to_le_bytes());
        set(100, &[self.records.len() as u8, 0, 0, 0, 6, 30 + 4 * self.extras.len() as u8]);
        set(131, self.scale.to_array().map(f64::to_le_bytes).as_flattened());
        set(179, [300.0, 0.0, 300.0, 0.0, 32.0, 8.0].map(f64::to_le_bytes).as_flattened());
        if self.extended_record.is_some() {
            set(235, &end.to_le_bytes());
            set(243, &[1]);
        }
        set(247, &(self.claimed as u64).to_le_bytes());
        file
    }

    fn read(&self) -> Model {
        read_bytes("a.las", self.bytes())
    }
}

/// Returns the extra-bytes descriptor of a float field that has a no-data value.
fn descriptor(name: &str, no_data: f64) -> Vec<u8> {
    [&[0, 0, 9, 1], format!("{name:\0<36}").as_bytes(), &no_data.to_le_bytes(), &[0; 144]].concat()
}

#[test]
fn every_point_is_read_whatever_the_count_says_and_no_record_after_them() {
    for (minor_version, claimed) in [(4, 0), (4, 100), (4, 400), (4, 900), (5, 400)] {
        let model = LasFile { minor_version, claimed, ..LasFile::of(&hills()).with_extended_record() }.read();
        assert_eq!((model.scene().points.len(), model.warnings().len()), (400, usize::from(claimed != 400)));
    }
}

#[test]
fn a_laz_file_is_read_by_its_chunks_if_its_count_was_never_filled_in() {
    let mut bytes = include_bytes!("../../../tests/files/survey-1.4.laz").to_vec();
    let count = read_bytes("a.laz", bytes.clone()).scene().points.len();
    bytes[247..255].fill(0);
    assert_eq!(read_bytes("a.laz", bytes).scene().points.len(), count);
}

#[test]
fn withheld_points_count_as_deleted() {
    let model = LasFile { withheld: 20, ..LasFile::of(&hills()) }.read();
    assert_eq!((model.scene().points.len(), model.bounds()[0][0]), (380, 15.789));
    assert_warns(&model, "left out 20");
}

#[test]
fn extra_bytes_may_be_described_in_several_records_and_have_no_data() {
    let [depth, echo] = [descriptor("depth", -9999.9), descriptor("echo", -1.0)];
    for second in [echo.clone(), [depth.clone(), echo].concat()] {
        let records = vec![("LASF_Spec", 4, depth.clone()), ("LASF_Spec", 4, second)];
        let model = LasFile { extras: vec![-9999.9, 5.0], records, ..LasFile::of(&hills()) }.read();
        assert!(fields_of(&model).ends_with("depth 1..1, echo 1..5"), "{}", fields_of(&model));
    }
}

#[test]
fn the_coordinate_system_tells_whether_a_flat_survey_is_in_degrees() {
    let points = [DVec3::new(10.0, 60.0, 0.0), DVec3::new(10.02, 60.01, 0.1)];
    let keys = |model: u16| [1, 1, 0, 1, 1024, 0, 1, model].map(u16::to_le_bytes).concat();
    for (id, contents, width) in [
        (34735, keys(2), 1116.0),
        (34735, keys(1), 0.0),
        (2112, b"COMPD_CS[\"a\",GEOGCS[\"WGS 84\"]]".to_vec(), 1116.0),
        (2112, b"PROJCS[\"a\",GEOGCS[\"WGS 84\"]]".to_vec(), 0.0),
    ] {
        let records = vec![("LASF_Projection", id, contents)];
        let [low, high] = LasFile { records, scale: DVec3::splat(1e-7), ..LasFile::of(&points) }.read().bounds();
        assert_eq!((high[0] - low[0]).round(), width);
    }
}

/// A fuzzer found this file.
#[test]
fn a_las_point_without_infrared_keeps_its_place_in_that_field() {
    let model = read_bytes("a.las", include_bytes!("../../../tests/files/infrared.las"));
    let scene = model.scene();
    let field = scene.fields.all.iter().find(|field| field.name == "infrared").unwrap();
    let value_of = |point| {
        let stencil = crate::scene::Stencil::on_primitive(crate::scene::PrimitiveId(point), DVec3::ZERO, scene);
        stencil.values(field).unwrap()[0]
    };
    assert_eq!([0, 1, 2, 3].map(value_of), [0.0, 0.0, 7.0, 0.0]);
}
