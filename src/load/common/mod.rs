//! Code that several readers share: binary numbers, XML, Base64, and rules for what no format specifies.

pub(super) mod colour_range;
pub(super) mod loose_vertices;
pub(super) mod scalar;
#[cfg(any(feature = "vtk", feature = "3mf"))]
pub(super) mod xml;

/// This Base64 decoder accepts text with or without padding, since exporters write both.
#[cfg(any(feature = "vtk", feature = "gltf"))]
pub(super) const LENIENT_BASE64: base64::engine::GeneralPurpose = {
    use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

    let config = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    GeneralPurpose::new(&base64::alphabet::STANDARD, config.with_decode_allow_trailing_bits(true))
};
