//! What one row of the table of settings holds, and how it reads and writes its value in a [`Preset`].

use super::choice::Variant;
use super::values::{Kind, Parsed};
use crate::render::Preset;

pub(crate) struct Row {
    /// The flag without its dashes, and then the placeholder for its value. A flag with no placeholder is a switch,
    /// which chooses the second of its enum's two variants.
    pub(super) flag: &'static str,
    pub help: &'static str,
    pub value: &'static dyn Value,
    /// The setting's name in the viewer, if that is not the flag's name.
    pub(super) label: Option<&'static str>,
    /// What happens without the flag, if no single value describes that.
    pub default: Option<&'static str>,
    pub keys: Option<Keys>,
    /// The library's function that sets the value.
    #[cfg(test)]
    pub(super) setter: &'static str,
}

/// The keys that cycle a setting, and their line in the viewer's help.
#[derive(Clone, Copy)]
pub(crate) struct Keys {
    /// The title of the group of keys that the line is added to.
    pub group: &'static str,
    /// The key for the next variant, and optionally a space and the key for the previous one.
    pub names: &'static str,
    pub does: &'static str,
}

impl Row {
    pub fn name(&self) -> &'static str {
        self.flag.split_once(' ').map_or(self.flag, |(name, _)| name)
    }

    /// Returns what stands for the value in the help, or `None` for a switch.
    pub fn placeholder(&self) -> Option<&'static str> {
        self.flag.split_once(' ').map(|(_, placeholder)| placeholder)
    }

    pub fn label(&self) -> String {
        self.label.map_or_else(|| self.name().replace('-', " "), str::to_owned)
    }

    /// Returns the name of the variant that an enum has without the flag.
    pub fn default_variant(&self) -> Option<String> {
        self.value.get(&Preset::default()).pop().filter(|_| self.default.is_none())
    }

    /// Returns the words of a command line that give this setting the value it has in `preset`.
    pub fn flags(&self, preset: &Preset) -> Vec<String> {
        let values = self.value.get(preset);
        if values == self.value.get(&Preset::default()) {
            return Vec::new();
        }
        let spell = |value| match self.placeholder() {
            Some(_) => format!("--{}={value}", self.name()),
            None => format!("--{}", self.name()),
        };
        values.iter().map(spell).collect()
    }
}

/// A setting's value as text, so that rows of different types fit in one table.
pub(crate) trait Value {
    /// Returns an enum's variants, and nothing for any other type.
    fn variants(&self) -> Vec<Variant>;
    fn may_be_negative(&self) -> bool;
    fn is_repeated(&self) -> bool;
    /// Returns no text for a value that is not set, and one for each value of a repeated flag.
    fn get(&self, preset: &Preset) -> Vec<String>;
    /// Replaces the value, or adds one if the flag may be repeated.
    fn set(&self, preset: &mut Preset, text: &str) -> Parsed<()>;
    fn reset(&self, preset: &mut Preset);
}

/// A kind of value, and the field of a [`Preset`] that holds it.
pub(super) struct Stored<K, S> {
    kind: K,
    field: fn(&mut Preset) -> &mut S,
}

pub(super) const fn stored<K: Kind, S: Slot<K::Value>>(kind: K, field: fn(&mut Preset) -> &mut S) -> Stored<K, S> {
    Stored { kind, field }
}

impl<K: Kind, S: Slot<K::Value>> Stored<K, S> {
    /// Sets the value from the library's type for it. `None` restores the default.
    pub fn assign<T: Into<K::Value>>(&self, preset: &mut Preset, value: impl Into<Option<T>>) {
        let Some(value) = value.into() else { return self.reset(preset) };
        if let Some(value) = self.kind.nearest_valid(value.into()) {
            (self.field)(preset).put(value);
        }
    }
}

impl<K: Kind, S: Slot<K::Value>> Value for Stored<K, S> {
    fn variants(&self) -> Vec<Variant> {
        self.kind.variants()
    }

    fn may_be_negative(&self) -> bool {
        self.kind.may_be_negative()
    }

    fn is_repeated(&self) -> bool {
        S::IS_REPEATED
    }

    fn get(&self, preset: &Preset) -> Vec<String> {
        // A row has only the one accessor, which is mutable.
        let mut preset = preset.clone();
        S::values((self.field)(&mut preset)).iter().map(|value| self.kind.spell(value)).collect()
    }

    fn set(&self, preset: &mut Preset, text: &str) -> Parsed<()> {
        (self.field)(preset).put(self.kind.parse(text)?);
        Ok(())
    }

    fn reset(&self, preset: &mut Preset) {
        std::mem::swap((self.field)(preset), (self.field)(&mut Preset::default()));
    }
}

/// A field that holds one value, at most one, or any number of them.
pub(super) trait Slot<T> {
    const IS_REPEATED: bool = false;

    fn put(&mut self, value: T);
    fn values(&self) -> &[T];
}

impl<T> Slot<T> for T {
    fn put(&mut self, value: T) {
        *self = value;
    }

    fn values(&self) -> &[T] {
        std::slice::from_ref(self)
    }
}

impl<T> Slot<T> for Option<T> {
    fn put(&mut self, value: T) {
        *self = Some(value);
    }

    fn values(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T> Slot<T> for Vec<T> {
    const IS_REPEATED: bool = true;

    fn put(&mut self, value: T) {
        self.push(value);
    }

    fn values(&self) -> &[T] {
        self
    }
}
