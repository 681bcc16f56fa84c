//! Code that the fuzz targets share. docs/architecture.md says how to run them.

use std::io::{Cursor, Write};

use hither::{Model, Renderer};
use zip::write::{SimpleFileOptions, ZipWriter};

/// Loads and draws a model. Only a panic, a hang, a huge allocation or a control character in a message is a failure.
pub fn open_and_draw(name: &str, bytes: &[u8]) {
    match Model::from_bytes(name, bytes) {
        Ok(model) => {
            assert!(!model.warnings().concat().contains(char::is_control));
            Renderer::new().with_samples(1).render(&model, &model.camera(8, 8), 8, 8);
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
}

/// Wraps a 3MF model part in a ZIP archive, because a fuzzer could never get the archive's checksums right.
pub fn in_a_package(model: &[u8]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("3D/3dmodel.model", SimpleFileOptions::default()).unwrap();
    archive.write_all(model).unwrap();
    archive.finish().unwrap().into_inner()
}
