//! The command, run as a user runs it.

#[cfg(unix)]
mod build;
#[cfg(unix)]
mod capture;
mod cases;
mod config;
mod decode;
#[cfg(unix)]
mod diagnosis;
mod doctor;
#[cfg(unix)]
mod engine;
mod export;
mod idle;
mod output;
mod release;
mod scratch;
mod script;
#[cfg(unix)]
mod self_test;
mod sim;
mod time;
mod walk_through;
#[cfg(feature = "xem6010")]
mod xem6010;
