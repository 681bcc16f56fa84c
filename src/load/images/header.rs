//! What can be told of an image file without decoding it: its format, its size, and whether it is whole.

use image::{ImageFormat, ImageReader};
use memchr::memmem::rfind;

use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::files;

/// No other format packs pixels tighter than this, so a header that claims more is not believed.
const MOST_PIXELS_IN_A_BYTE: usize = 10_000;

/// Returns its format, if it is worth decoding.
pub(super) fn check(bytes: &[u8], warn: impl FnOnce(&str)) -> Result<ImageFormat, Fault> {
    if files::is_lfs_pointer(bytes) {
        return Err(Fault::LfsPointer);
    }
    if bytes.starts_with(b"\xabKTX") {
        return Err(Fault::damaged("it is a KTX2 texture, which hither cannot decode; the shape is shown without it"));
    }
    // TGA alone has no signature.
    let format = image::guess_format(bytes).unwrap_or(ImageFormat::Tga);
    if is_cut_short(bytes, format) {
        // Only JPEG's decoder gives what there is, and some writers leave out nothing but its last marker.
        if format != ImageFormat::Jpeg {
            return Err(Fault::damaged("it is cut short"));
        }
        warn("it is cut short, so a part of it may be blank");
    }
    let Ok((width, height)) = ImageReader::with_format(std::io::Cursor::new(bytes), format).into_dimensions() else {
        return Err(Fault::damaged("it is not a PNG, JPEG, WebP, TIFF, TGA or BMP picture"));
    };
    let width = width as usize;
    let height = height as usize;
    limits::TEXTURE_SIDE.check(width.max(height))?;
    let pixels = width * height;
    // A plain lossless WebP takes a few bytes at any size.
    let believed = if format == ImageFormat::WebP { 4096 * 4096 } else { 0 };
    if pixels == 0 || pixels > bytes.len().saturating_mul(MOST_PIXELS_IN_A_BYTE).max(believed) {
        return Err(Fault::damaged(format_args!("it is too short for the {width}×{height} pixels that it claims")));
    }
    Ok(format)
}

/// A TIFF or a packed TGA shows it only when decoded.
fn is_cut_short(bytes: &[u8], format: ImageFormat) -> bool {
    const END_OF_IMAGE: &[u8] = b"\xff\xd9";
    const TGA_HEADER_BYTES: f64 = 18.0;

    let number = |scalar: Scalar, at: usize| scalar.read(bytes.get(at..).unwrap_or_default(), ByteOrder::LittleEndian);
    let is_shorter_than = |length: f64| (bytes.len() as f64) < length;
    match format {
        ImageFormat::Jpeg => rfind(after_jpeg_segments(bytes), END_OF_IMAGE).is_none(),
        ImageFormat::Png => rfind(bytes, b"IEND").is_none(),
        ImageFormat::WebP => is_shorter_than(number(Scalar::U32, 4)),
        ImageFormat::Bmp => is_shorter_than(number(Scalar::U32, 2) - 4.0),
        ImageFormat::Tga if matches!(bytes, [_, 0, 2 | 3, ..]) => {
            let bits = number(Scalar::U16, 12) * number(Scalar::U16, 14) * number(Scalar::U8, 16);
            is_shorter_than(TGA_HEADER_BYTES + bits / 8.0)
        }
        _ => false,
    }
}

/// What follows the segments at a JPEG's start. One of those may hold a thumbnail, which has an end of its own.
fn after_jpeg_segments(bytes: &[u8]) -> &[u8] {
    let mut rest = &bytes[2..];
    while let &[0xff, 0xe0..=0xfe, high, low, ..] = rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    rest
}
