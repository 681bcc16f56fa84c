//! Tests of the input decoder, of the survey, and of the encoder and the image protocols against independent emulators.

mod decoder;
mod emulator;
mod encoder;
mod pieces;
mod survey;
