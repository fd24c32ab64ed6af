//! The front ends of each family, on their models.

mod clocks;
mod oversampling;
mod pins;
mod rig;
mod training;
