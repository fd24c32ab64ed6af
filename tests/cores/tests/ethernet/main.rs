//! The Ethernet core. Packets are laid out here from RFCs 768, 791, 792, 826, 3550, 4175 and 8285,
//! and from `docs/network-protocol.md`.

mod abuse;
mod bench;
mod camera;
mod control;
mod packets;
mod replies;
mod video;
