//! What the fuzz targets share. docs/architecture.md says how to run them.

use std::io::{Cursor, Write};

use hither::{Model, Renderer};
use zip::write::{SimpleFileOptions, ZipWriter};

/// Any outcome will do but a panic, a hang, a great allocation, or a control character in a message.
pub fn open_and_draw(name: &str, bytes: &[u8]) {
    match Model::from_bytes(name, bytes) {
        Ok(model) => {
            assert!(!model.warnings().concat().contains(char::is_control));
            Renderer::new().with_samples(1).render(&model, &model.camera(8, 8), 8, 8);
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
}

/// A fuzzer could never get a ZIP archive's checksums right, so it writes only the model.
pub fn in_a_package(model: &[u8]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("3D/3dmodel.model", SimpleFileOptions::default()).unwrap();
    archive.write_all(model).unwrap();
    archive.finish().unwrap().into_inner()
}
