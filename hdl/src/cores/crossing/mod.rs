//! The only two places where a signal passes from one clock to another.

mod async_fifo;
pub(crate) mod export;
mod flush;
mod memory;
mod pointer;
mod synchronizer;

pub use async_fifo::AsyncFifo;
pub(crate) use memory::Memory;
pub use synchronizer::Synchronizer;
