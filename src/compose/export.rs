//! Encodes PNG, GIF, SVG and NumPy files, and writes files atomically: each is written whole or not at all.

use std::collections::LinkedList;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use image::codecs::gif::{GifEncoder, Repeat};
use image::codecs::png::PngEncoder;
use image::{Delay, ExtendedColorType, ImageEncoder, RgbaImage};

use super::frame::FrameJob;
use super::legend::Legend;
use crate::camera::View;
use crate::geometry::PixelRect;
use crate::render::{Drawing, DrawingError};
use crate::scene::Scene;
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

/// The colour quantiser's speed runs from 1, which chooses the best palette, to 30, which is quickest.
const GIF_SPEED: i32 = 10;

/// Every temporary file that has been made. A linked list grows without allocating while it is locked, so a thread that
/// has run out of memory can still read it.
static TEMPORARY_FILES: Mutex<LinkedList<PathBuf>> = Mutex::new(LinkedList::new());

pub(crate) fn png(image: &Image) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    PngEncoder::new(&mut bytes)
        .write_image(image.as_rgba(), image.width(), image.height(), ExtendedColorType::Rgba8)
        .map_err(io::Error::other)?;
    Ok(bytes)
}

/// Draws a view as vectors, with a legend if one is given.
pub(crate) fn drawing(job: &FrameJob, legend: Option<&Legend>) -> Result<Drawing, DrawingError> {
    let mut drawing = Drawing::of(&job.world, &job.request)?;
    if let Some(legend) = legend {
        legend.annotate(&mut drawing, job.request.view.rect());
    }
    Ok(drawing)
}

/// Encodes an animation that loops. Each image comes with the time for which it is shown.
pub(crate) fn gif(images: impl Iterator<Item = (Image, Duration)>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = GifEncoder::new_with_speed(&mut bytes, GIF_SPEED);
    encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
    let frames = images.map(|(image, time)| {
        image::Frame::from_parts(with_hard_edges(&image), 0, 0, Delay::from_saturating_duration(time))
    });
    encoder.encode_frames(frames).map_err(io::Error::other)?;
    // Dropping the encoder writes the file's trailer.
    drop(encoder);
    Ok(bytes)
}

/// Thresholds the alpha, because a GIF's pixel is either opaque or fully transparent.
fn with_hard_edges(image: &Image) -> RgbaImage {
    RgbaImage::from_fn(image.width(), image.height(), |x, y| match image.pixel(x, y) {
        Some([red, green, blue, 128..=255]) => [red, green, blue, 255].into(),
        _ => [0; 4].into(),
    })
}

pub(crate) fn depth_array(buffer: &VisibilityBuffer, view: &View) -> Vec<u8> {
    let mut bytes = npy_header("<f4", buffer.rect());
    bytes.extend(buffer.distances(view).flat_map(f32::to_le_bytes));
    bytes
}

/// Encodes each pixel's face number as a NumPy array, with −1 for the background.
pub(crate) fn face_array(buffer: &VisibilityBuffer, scene: &Scene) -> Vec<u8> {
    let numbers = buffer.faces(scene).map(|face| face.map_or(-1, |face| face as i32));
    let mut bytes = npy_header("<i4", buffer.rect());
    bytes.extend(numbers.flat_map(i32::to_le_bytes));
    bytes
}

/// Returns the header of a NumPy file (.npy, version 1.0) for an array of shape (height, width).
fn npy_header(element_type: &str, rect: PixelRect) -> Vec<u8> {
    /// The data must start at a multiple of 64. With the ten bytes before the header, this length makes 128.
    const LENGTH: u16 = 118;

    let shape = format!("({}, {})", rect.height(), rect.width());
    let dictionary = format!("{{'descr': '{element_type}', 'fortran_order': False, 'shape': {shape}, }}");
    let padded = format!("{dictionary:0$}\n", usize::from(LENGTH) - 1);
    [b"\x93NUMPY\x01\x00", &LENGTH.to_le_bytes()[..], padded.as_bytes()].concat()
}

/// A file that is written under a temporary name. Unless it is committed, it is removed.
pub(crate) struct StagedFile {
    /// A pipe or a device has no temporary file, and is written to directly.
    temporary: Option<tempfile::NamedTempFile>,
    path: PathBuf,
}

impl StagedFile {
    pub fn write(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            fs::OpenOptions::new().write(true).open(path)?.write_all(bytes)?;
            return Ok(Self { temporary: None, path: path.to_owned() });
        }
        // A symbolic link stays, and what it points to is replaced.
        let path = fs::canonicalize(path).unwrap_or(path.to_owned());
        let mut file = create_temporary(path.parent().unwrap_or(Path::new("")))?;
        // A rename checks only the folder's permissions, so the old file is opened to find out if it is read-only.
        match fs::OpenOptions::new().write(true).open(&path) {
            Ok(old) => copy_access(&old.metadata()?, file.as_file())?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        file.as_file_mut().write_all(bytes)?;
        Ok(Self { temporary: Some(file), path })
    }

    /// Renames the file to its final name, which replaces any file of that name in one step.
    pub fn commit(self) -> io::Result<()> {
        if let Some(file) = self.temporary {
            file.persist(&self.path)?;
        }
        Ok(())
    }
}

/// Copies a file's owner and permissions, so that nobody gains access who did not have it to the old file.
#[cfg(unix)]
fn copy_access(old: &fs::Metadata, new: &fs::File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    // Only root may change a file's owner. Anybody else remains the owner of the new file.
    fchown(new, Some(old.uid()), None).ok();
    let has_same_group = fchown(new, None, Some(old.gid())).is_ok();
    let bits_kept = if has_same_group { 0o777 } else { 0o707 };
    new.set_permissions(fs::Permissions::from_mode(old.mode() & bits_kept))
}

#[cfg(not(unix))]
fn copy_access(old: &fs::Metadata, new: &fs::File) -> io::Result<()> {
    new.set_permissions(old.permissions())
}

/// Writes `STEM-1.EXTENSION` in a folder, or the first such name that is free. Nothing is ever replaced.
pub(crate) fn write_new(folder: &Path, stem: &str, extension: &str, bytes: &[u8]) -> io::Result<PathBuf> {
    let mut file = create_temporary(folder)?;
    file.as_file_mut().write_all(bytes)?;
    let mut number = 0;
    loop {
        number += 1;
        let path = folder.join(format!("{stem}-{number}.{extension}"));
        match file.persist_noclobber(&path) {
            Ok(_) => return Ok(path),
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => file = taken.file,
            Err(failure) => return Err(failure.error),
        }
    }
}

/// Creates an empty file, with the permissions that any new file would get.
fn create_temporary(folder: &Path) -> io::Result<tempfile::NamedTempFile> {
    let create = |path: &Path| {
        let mut entry = LinkedList::from([path.to_owned()]);
        let mut all = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
        let file = fs::File::create_new(path)?;
        all.append(&mut entry);
        Ok(file)
    };
    tempfile::Builder::new().prefix(".hither-").make_in(Path::new(".").join(folder), create)
}

/// Removes the temporary files of a process that is about to exit without running destructors. No thread can begin
/// another file afterwards.
pub(crate) fn abandon_unfinished_files() {
    let all = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    for path in all.iter() {
        // A finished file has been renamed by now, so it is not removed.
        fs::remove_file(path).ok();
    }
    std::mem::forget(all);
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn a_file_that_is_written_over_keeps_its_permissions_through_a_link_too() {
        let folder = tempfile::tempdir().unwrap();
        let [path, link] = ["private.png", "link.png"].map(|name| folder.path().join(name));
        std::os::unix::fs::symlink(&path, &link).unwrap();
        for (name, mode) in [(&path, 0o600), (&link, 0o640), (&path, 0o666)] {
            fs::write(&path, "old").unwrap();
            fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
            StagedFile::write(name, b"new").unwrap().commit().unwrap();
            assert_eq!(fs::read(&path).unwrap(), b"new");
            assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, mode);
        }
    }
}
