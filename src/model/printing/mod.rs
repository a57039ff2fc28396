//! Values for people and for programs. Both forms are read off the evaluator's data, so neither knows
//! how a value is compressed.

mod listing;
mod render;
