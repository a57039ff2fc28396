//! Each rule, as a function of random data, in random small worlds. A world pins the constants, every
//! form is written out over a window of integers, and all that is known must then have a model: the
//! engine only has to find the witnesses. No theory takes part.

mod cases;
mod world;
