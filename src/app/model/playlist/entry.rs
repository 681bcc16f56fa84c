//! One model of a playlist.

use super::lessons::Lesson;
use crate::load::{Input, Request};

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub request: Request,
    pub lesson: Option<&'static Lesson>,
}

impl Entry {
    pub fn of_model(request: Request) -> Self {
        Self { request, lesson: None }
    }

    pub fn of_lesson(lesson: &'static Lesson) -> Self {
        Self { request: lesson.request(), lesson: Some(lesson) }
    }

    /// What a saved picture is named after.
    pub fn stem(&self) -> String {
        let name = self.request.inputs.first().map(Input::file_name).unwrap_or_default();
        name.split('.').find(|part| !part.is_empty()).unwrap_or("hither").to_owned()
    }

    pub(super) fn name(&self) -> String {
        match self.lesson {
            Some(lesson) => lesson.name.to_owned(),
            None => self.request.title(),
        }
    }
}
