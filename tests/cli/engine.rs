//! Verilator's cache and compiler, when something happens to them.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;

use crate::scratch::{Run, Scratch};

const SIM: &str = "sim --link parallel --window 16x4 --vblank 8 --exposure 4";

#[test]
fn a_cut_or_empty_build_is_made_again() {
    let scratch = Scratch::new();
    scratch.write(
        "pins.csv",
        "fv,lv,dout\n0,0,0x00\n0,0,0x00\n1,0,0x00\n1,1,0x1F\n1,0,0x00\n0,0,0x00\n",
    );
    let decode = || {
        let mut command = scratch.command("mt9v", "decode pins.csv --link parallel");
        Run::of(command.env("MT9V_CACHE", scratch.path("cache"))).says("frames     1 of 1x1")
    };
    decode();
    for length in [5000, 0] {
        let files = fs::read_dir(scratch.path("cache/verilator")).unwrap().flatten();
        let extension = Some(std::env::consts::DLL_EXTENSION.as_ref());
        let library = files.map(|file| file.path()).find(|path| path.extension() == extension);
        fs::File::options().write(true).open(library.unwrap()).unwrap().set_len(length).unwrap();
        decode();
    }
}

#[test]
fn with_no_writable_cache_auto_is_the_rust_engine() {
    let scratch = Scratch::new();
    scratch.write("file", "");
    let sim = |more| Run::of(scratch.command("mt9v", SIM).args(more).env("MT9V_CACHE", "file"));
    sim(["--engine", "auto"]).ended(0).says("rust engine");
    sim(["--engine", "verilator"]).ended(2).says("MT9V_CACHE names another folder");
}

#[test]
fn ctrl_c_during_a_compile_says_only_that() {
    // This compiler presses Ctrl-C: the signal goes to the command's own process group.
    let scratch = Scratch::new();
    scratch
        .write("c++", "#!/bin/sh\ntrap '' INT\nkill -INT 0\nsleep 0.3\necho killed >&2\nexit 1\n");
    fs::set_permissions(scratch.path("c++"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = scratch.command("mt9v", SIM);
    command.process_group(0).env("CXX", scratch.path("c++")).env("MT9V_CACHE", "cache");
    let run = Run::of(&mut command).ended(2);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", "stopped\n"));
}
