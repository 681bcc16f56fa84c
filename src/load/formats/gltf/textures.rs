//! Reads glTF's textures. Each has an image, a sampler and a set of UVs.

use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use glam::{Affine2, Vec2};

use super::buffers::{GltfFile, fetch};
use super::schema::{self, TextureUse, item};
use crate::colour::Rgba;
use crate::data::{Alpha, Filter, Sampler, Texture, TextureMap, UvSet, Wrap};
use crate::load::error::Fault;
use crate::load::images::{self, TextureImage};
use crate::load::source::{FileBytes, Source};

/// glTF's samplers use OpenGL's codes.
const NEAREST: u32 = 9728;
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;

/// The `n` of the `TEXCOORD_n` attributes that serve as a material's first and second [`UvSet`].
#[derive(Clone, Copy, Default)]
pub(super) struct UvSets([Option<u32>; 2]);

impl UvSets {
    /// Returns the attributes to read. A material without textures keeps `TEXCOORD_0`, in case the user gives it an
    /// image.
    pub fn attribute_names(self) -> [Option<String>; 2] {
        let [first, second] = self.0;
        [first.or(Some(0)), second].map(|number| Some(format!("TEXCOORD_{}", number?)))
    }

    /// Returns the set that holds `TEXCOORD_{number}`, or `None` if both sets are taken by other attributes.
    fn assign(&mut self, number: u32) -> Option<UvSet> {
        let place = self.0.iter().position(|taken| taken.is_none_or(|taken| taken == number))?;
        self.0[place] = Some(number);
        Some([UvSet::First, UvSet::Second][place])
    }
}

/// The UVs that a texture uses, and their `KHR_texture_transform`.
#[derive(Clone, Copy, PartialEq)]
struct UvMapping {
    /// The `n` of `TEXCOORD_n`.
    coordinates: u32,
    transform: Affine2,
}

/// A material's use of a texture, with its indices resolved.
#[derive(Clone, Copy)]
pub(super) struct TextureReference {
    image: usize,
    mapping: UvMapping,
    sampler: Sampler,
}

/// A texture that could not be read is kept as `None`.
pub(super) type TextureCache = HashMap<TextureKey, Option<Arc<Texture>>>;

/// Everything that a texture is made from. That includes the alpha mode, on which its mipmap depends.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct TextureKey {
    images: [Option<usize>; 2],
    alpha: Discriminant<Alpha>,
    /// The bit patterns of the factors and of the alpha cutoff.
    numbers: Vec<u32>,
    have_same_mapping: bool,
}

impl TextureKey {
    fn new(references: [Option<TextureReference>; 2], factors: &[f32], alpha: Alpha) -> Self {
        let cutoff = if let Alpha::Mask(cutoff) = alpha { cutoff } else { 0.0 };
        let [first, second] = references.map(|reference| Some(reference?.mapping));
        Self {
            images: references.map(|reference| Some(reference?.image)),
            alpha: discriminant(&alpha),
            numbers: factors.iter().chain([&cutoff]).map(|number| number.to_bits()).collect(),
            have_same_mapping: first == second,
        }
    }
}

/// Reads the textures of one material.
pub(super) struct TextureReader<'a, 's> {
    pub file: &'a GltfFile<'a>,
    pub source: &'a mut Source<'s>,
    pub cache: &'a mut TextureCache,
    pub uv_sets: UvSets,
}

impl TextureReader<'_, '_> {
    pub fn reference(&mut self, used: &Option<TextureUse>) -> Option<TextureReference> {
        let used = used.as_ref()?;
        let document = self.file.document;
        let texture = item(&document.textures, used.index, "texture").map_err(|fault| self.source.warn(fault)).ok()?;
        let Some(image) = texture.source.or(texture.extensions.webp.source).or(texture.extensions.ktx2.source) else {
            self.source.warn(format_args!("texture {} has no picture that hither can read", used.index));
            return None;
        };
        let sampler = texture.sampler.and_then(|index| document.samplers.get(index)).map(to_sampler);
        Some(TextureReference { image, mapping: mapping_of(used), sampler: sampler.unwrap_or_default() })
    }

    /// Returns a map of one image, unchanged. The cutoff of a mask applies to the image's own alpha.
    pub fn map(&mut self, reference: TextureReference, alpha: Alpha) -> Option<TextureMap> {
        self.cached_map([Some(reference), None], &[], alpha, |reader| reader.image(reference))
    }

    /// Returns one map that combines two textures. The result is cached by `factors`, so `combine` must depend on
    /// nothing else. A missing texture counts as white. If the second has another UV mapping than the first, its mean
    /// colour is used.
    pub fn combined_map(
        &mut self,
        references: [Option<TextureReference>; 2],
        factors: &[f32],
        combine: impl Fn(Rgba, Rgba) -> Rgba + Sync,
        alpha: Alpha,
    ) -> Option<TextureMap> {
        let leading = references[0].or(references[1])?;
        self.cached_map(references, factors, alpha, |reader| {
            let images = references.map(|reference| {
                let image = reader.image(reference?)?;
                Some(if reference?.mapping == leading.mapping { image } else { image.mean() })
            });
            if images.iter().all(Option::is_none) {
                return None;
            }
            let [first, second] = images.map(|image| image.unwrap_or_else(TextureImage::white));
            Some(first.combine(&second, combine))
        })
    }

    /// Returns a map with the UV mapping and the sampler of the first reference. `make` is called only if the texture
    /// is not in the cache.
    fn cached_map(
        &mut self,
        references: [Option<TextureReference>; 2],
        factors: &[f32],
        alpha: Alpha,
        make: impl FnOnce(&mut Self) -> Option<TextureImage>,
    ) -> Option<TextureMap> {
        let key = TextureKey::new(references, factors, alpha);
        let known = self.cache.get(&key).cloned();
        let texture = known.unwrap_or_else(|| make(self).map(|image| to_texture(image, alpha)));
        let texture = self.cache.entry(key).or_insert(texture).clone()?;
        let reference = references[0].or(references[1])?;
        let UvMapping { coordinates, transform } = reference.mapping;
        let Some(uv_set) = self.uv_sets.assign(coordinates) else {
            self.source.warn(format_args!("ignored image {}: it needs a third set of coordinates", reference.image));
            return None;
        };
        Some(TextureMap { texture, transform, sampler: reference.sampler, uv_set })
    }

    fn image(&mut self, reference: TextureReference) -> Option<TextureImage> {
        let index = reference.image;
        self.read_image(index).map_err(|fault| self.source.warn(format_args!("image {index}: {fault}"))).ok()
    }

    fn read_image(&mut self, index: usize) -> Result<TextureImage, Fault> {
        let image = item(&self.file.document.images, index, "image")?;
        let bytes = match (image.buffer_view, &image.uri) {
            (Some(view), _) => FileBytes::Borrowed(self.file.view(view)?),
            (None, Some(uri)) => fetch(uri, self.source)?,
            (None, None) => return Err(Fault::Empty),
        };
        images::decode(&bytes, self.source.purpose, |what| self.source.warn(format_args!("image {index}: {what}")))
    }
}

fn to_texture(image: TextureImage, alpha: Alpha) -> Arc<Texture> {
    match alpha {
        Alpha::Opaque => image.without_alpha().into_texture(),
        Alpha::Mask(cutoff) => image.into_cut_out(cutoff),
        Alpha::Blend => image.into_texture(),
    }
}

fn mapping_of(used: &TextureUse) -> UvMapping {
    let transform = &used.extensions.transform;
    let scale = transform.scale.map_or(Vec2::ONE, Vec2::from_array);
    UvMapping {
        coordinates: transform.tex_coord.unwrap_or(used.tex_coord),
        transform: Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into()),
    }
}

fn to_sampler(sampler: &schema::Sampler) -> Sampler {
    let magnification = if sampler.mag_filter == NEAREST { Filter::Nearest } else { Filter::Linear };
    Sampler { wrap: [sampler.wrap_s, sampler.wrap_t].map(wrap_mode), magnification }
}

fn wrap_mode(code: u32) -> Wrap {
    match code {
        CLAMP_TO_EDGE => Wrap::Clamp,
        MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}
