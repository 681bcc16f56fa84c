//! The colours of a slicer's extruders.

use super::package::Package;
use super::paint::Extruder;
use super::part::hex_colour;
use crate::colour::Rgba;
use crate::load::error::Fault;
use crate::load::text;

const PRUSA_SETTINGS: &str = "Metadata/Slic3r_PE.config";
const BAMBU_SETTINGS: &str = "Metadata/project_settings.config";

/// A colour for each extruder, or None where the project gives none.
pub(super) struct Filaments(Vec<Option<Rgba>>);

impl Filaments {
    pub fn read(package: &mut Package) -> Result<Self, Fault> {
        if let Some(bytes) = package.read_if_there(BAMBU_SETTINGS)? {
            let settings: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
            let listed = settings["filament_colour"].as_array().into_iter().flatten();
            return Ok(Self(listed.map(|colour| hex_colour(colour.as_str()?)).collect()));
        }
        let bytes = package.read_if_there(PRUSA_SETTINGS)?.unwrap_or_default();
        let settings = text::decode(&bytes);
        let [of_extruders, of_filaments] =
            ["extruder_colour", "filament_colour"].map(|key| prusa_colours(&settings, key));
        // An extruder without a colour of its own has its filament's.
        let colour =
            |index: usize| [&of_extruders, &of_filaments].into_iter().find_map(|colours| *colours.get(index)?);
        Ok(Self((0..of_extruders.len().max(of_filaments.len())).map(colour).collect()))
    }

    /// As in a slicer, the first extruder stands for one that is not named or not there.
    pub fn colour_of(&self, extruder: Option<Extruder>) -> Option<Rgba> {
        let named = extruder.and_then(|extruder| self.0.get(usize::from(extruder.get()) - 1));
        *named.or(self.0.first())?
    }
}

/// From a line such as `; extruder_colour = #FF8000;""`.
fn prusa_colours(settings: &str, key: &str) -> Vec<Option<Rgba>> {
    let mut entries = settings.lines().filter_map(|line| line.trim_start_matches(';').split_once('='));
    let list = entries.find(|(own, _)| own.trim() == key).map_or("", |(_, list)| list);
    list.split(';').map(|colour| hex_colour(colour.trim().trim_matches('"'))).collect()
}
