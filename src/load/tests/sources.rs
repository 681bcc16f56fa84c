//! Tests that files are read only in part, and that a folder may be a model.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::*;
use crate::load::source::{FileBytes, OpenFile};
use crate::load::{is_model_folder, limits};

/// Writes a sparse file that is longer than any that is read whole, with only zeros after `start`.
fn huge_file(folder: &Path, name: &str, start: &[u8]) -> PathBuf {
    let path = folder.join(name);
    let mut file = File::create(&path).unwrap();
    file.write_all(start).unwrap();
    file.set_len(limits::FILE_BYTES.most as u64 + 1).unwrap();
    path
}

#[test]
fn a_range_is_the_same_on_disk_and_in_memory() {
    let bytes = Vec::from_iter((0..3_000_000_u32).map(|index| (index % 251) as u8));
    let on_disk = tempfile::NamedTempFile::new().unwrap();
    fs::write(&on_disk, &bytes).unwrap();
    for file in [OpenFile::regular(on_disk.path()).unwrap(), OpenFile::InMemory(FileBytes::Borrowed(&bytes))] {
        let range = file.all().part(10..usize::MAX);
        assert_eq!(*range.part(5..8).read().unwrap(), [15, 16, 17]);
        assert_eq!(range.part(usize::MAX..).len(), 0);

        let batches = Vec::from_iter(range.batches(30).map(|batch| batch.unwrap().to_vec()));
        assert!(batches.len() == 3 && batches[0].len() % 30 == 0 && batches.concat() == bytes[10..]);

        let mut reader = range.part(..20).reader();
        let mut last = Vec::new();
        reader.seek(SeekFrom::End(-2)).unwrap();
        reader.read_to_end(&mut last).unwrap();
        assert_eq!(last, [28, 29]);
        assert!(reader.seek(SeekFrom::Current(-21)).is_err());
    }
}

#[test]
fn a_file_that_shrinks_while_it_is_read_is_an_error() {
    let on_disk = tempfile::NamedTempFile::new().unwrap();
    fs::write(&on_disk, [1; 100]).unwrap();
    let file = OpenFile::regular(on_disk.path()).unwrap();
    on_disk.as_file().set_len(50).unwrap();
    assert!(file.all().part(..50).read().is_ok());
    assert!(file.all().reader().read_to_end(&mut Vec::new()).is_err());
    assert_eq!(file.read_whole().err().unwrap().to_string(), "the file shrank while it was being read");
}

#[test]
fn a_huge_file_is_named_by_its_start_and_is_too_large_only_if_it_must_be_read_whole() {
    let folder = tempfile::tempdir().unwrap();
    for (start, cause) in [
        (&b"\x01\x02\x03\x04"[..], "no format that is known; it ends in at least"),
        (b"\x89HDF", "an HDF5 file"),
        (ply::SAMPLE.as_bytes(), "over the limit of 4000000000 bytes"),
    ] {
        let error = Model::open(huge_file(folder.path(), "a", start)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn las_laz_and_numpy_files_are_read_only_where_their_points_are() {
    let folder = tempfile::tempdir().unwrap();
    let points_in = |start: &[u8]| Model::open(huge_file(folder.path(), "a", start)).unwrap().scene().points.len();
    assert_eq!(points_in(&[clouds::numpy_of(&hills()), b"another array".to_vec()].concat()), 400);
    assert_eq!(points_in(&las::LasFile::of(&hills()).with_extended_record().bytes()), 400);
    let laz = include_bytes!("../../../tests/files/survey-1.4.laz");
    assert_eq!(points_in(laz), read_bytes("a", laz).scene().points.len());
}

#[test]
fn points_keep_their_order_across_batches_and_a_long_tail_of_zeros_is_found() {
    const COUNT: usize = 300_000;
    let points = Vec::from_iter((0..COUNT).map(|index| DVec3::new(index as f64, (index % 7) as f64, 1.5)));
    let by_columns = format!("{{'descr': '<f4', 'fortran_order': True, 'shape': ({COUNT}, 3)}}");
    let columns = (0..3).flat_map(|axis| points.iter().flat_map(move |point| (point[axis] as f32).to_le_bytes()));
    let position_of = |model: &Model, index: usize| model.scene().to_file_space(model.scene().positions[index]);
    for (name, mut bytes) in [
        ("rows.npy", clouds::numpy_of(&points)),
        ("columns.npy", clouds::numpy(&by_columns, &Vec::from_iter(columns))),
        ("a.las", las::LasFile::of(&points).bytes()),
        ("a.splat", splat_file(&points)),
    ] {
        let model = open(&[(name, &bytes)]).unwrap();
        assert!((0..COUNT).all(|index| position_of(&model, index).distance(points[index]) < 0.1), "{name}");
        if name != "columns.npy" {
            let half = bytes.len() / 2;
            bytes[half..].fill(0);
            let model = open(&[(name, &bytes)]).unwrap();
            assert_warns(&model, "zero bytes");
            assert!(model.scene().positions.len().abs_diff(COUNT / 2) < 10, "{name}");
        }
    }
}

const PROJECT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/slicer-project.3mf");

fn unzipped_project() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    zip::ZipArchive::new(File::open(PROJECT).unwrap()).unwrap().extract(&folder).unwrap();
    folder
}

#[test]
fn an_unzipped_3mf_package_is_the_same_model_and_its_parts_are_its_files() {
    let folder = unzipped_project();
    assert!(is_model_folder(folder.path()));
    assert_alike(&Model::open(&folder).unwrap(), &Model::open(PROJECT).unwrap(), "unzipped");
    let loaded = Request::of(Input::File(folder.path().into())).read(Purpose::Drawing, &Progress::default()).unwrap();
    assert!(loaded.files.contains(&folder.path().join("3D/3dmodel.model")), "{:?}", loaded.files);
}

#[test]
fn a_folder_is_no_model_without_a_model_part_and_hides_no_other_models() {
    let folder = unzipped_project();
    fs::write(folder.path().join("other.stl"), stl::SAMPLE).unwrap();
    assert!(!is_model_folder(folder.path()));
    fs::remove_dir_all(folder.path().join("3D")).unwrap();
    assert!(Model::open(&folder).unwrap_err().to_string().contains("this is a folder, not a model"));
}

#[test]
fn a_part_of_an_unzipped_package_may_have_escaped_spaces_but_may_not_lie_outside() {
    let top = tempfile::tempdir().unwrap();
    let package = top.path().join("package");
    fs::create_dir_all(package.join("_rels")).unwrap();
    let part = r#"<model><object id="1"><mesh><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/>
        <vertex x="0" y="1" z="0"/><triangle v1="0" v2="1" v3="2"/></mesh></object><item objectid="1"/></model>"#;
    fs::write(package.join("My%20Part.model"), part).unwrap();
    fs::write(top.path().join("outside.model"), part).unwrap();
    let open_root = |target: &str| {
        let relationship = format!(r#"<Relationship Type="/3dmodel" Target="{target}"/>"#);
        fs::write(package.join("_rels/.rels"), relationship).unwrap();
        Model::open(&package)
    };
    assert_eq!(open_root("/My%20Part.model").unwrap().triangle_count(), 1);
    assert!(open_root("/../outside.model").unwrap_err().to_string().contains("no such part"));
}
