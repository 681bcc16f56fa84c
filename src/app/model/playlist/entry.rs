//! One model of a playlist.

use std::path::Path;

use super::lesson::Lesson;
use crate::load::{Input, Request};
use crate::scene::printable;

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub request: Request,
    pub lesson: Option<&'static Lesson>,
    name: String,
}

impl Entry {
    pub fn of_model(request: Request) -> Self {
        Self { name: request.title(), request, lesson: None }
    }

    /// Files in different folders may have one name, so each goes by its path from the top.
    pub fn in_folder(request: Request, folder: &Path) -> Self {
        let mut entry = Self::of_model(request);
        if let [Input::File(path)] = &entry.request.inputs[..]
            && let Ok(below) = path.strip_prefix(folder)
        {
            entry.name = printable(&below.to_string_lossy());
        }
        entry
    }

    /// On the user's scene, or else on its own.
    pub fn of_lesson(lesson: &'static Lesson, request: Option<Request>) -> Self {
        Self {
            request: request.unwrap_or_else(|| lesson.own_request()),
            lesson: Some(lesson),
            name: lesson.name.to_owned(),
        }
    }

    /// What a saved picture is named after.
    pub fn stem(&self) -> String {
        let name = self.request.inputs.first().map(Input::file_name).unwrap_or_default();
        name.split('.').find(|part| !part.is_empty()).unwrap_or("hither").to_owned()
    }

    pub(super) fn name(&self) -> String {
        self.name.clone()
    }
}
