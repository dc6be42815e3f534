//! The header, and the library as a C program sees it.

use fhtgen_tools::{Job, Scratch, Tool};
use std::path::Path;
use std::{env, fs};

fn here() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn the_header_is_that_of_the_source() {
    let config = cbindgen::Config::from_file(here().join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(here().join("src/lib.rs"));
    let mut header = Vec::new();
    builder.generate().unwrap().write(&mut header);
    let path = here().join("include/fhtgen.h");
    if env::var_os("FHTGEN_UPDATE").is_some() {
        fs::write(&path, &header).unwrap();
    }
    assert!(fs::read(path).unwrap() == header, "stale: run this test with FHTGEN_UPDATE=1");
}

/// Cargo leaves the libraries beside the test.
#[test]
fn a_program_in_c_or_cxx_runs_on_the_shared_or_the_static_library() {
    let (folder, test) = (Scratch::new().unwrap(), env::current_exe().unwrap());
    let libraries = test.parent().unwrap();
    let shared = format!("{}fhtgen_c{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX);
    fs::write(folder.path().join("core.toml"), "core = \"fht\"\nsize = 2\nsigns_file = \"s\"")
        .unwrap();
    let utf16: Vec<_> = "\u{feff}+-\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("s"), utf16).unwrap();
    for (language, library) in [("-xc -std=c99", &*shared), ("-xc++ -std=c++11", "libfhtgen_c.a")] {
        let program = folder.path().join("program");
        let compiler = Tool::Cxx.job().unwrap().current_dir(here()).args(language.split(' '));
        let compiler = compiler.args("-Wall -Wextra -pedantic -Werror -Iinclude".split(' '));
        let compiler = compiler.args(["tests/program.c", "-xnone"]).arg(libraries.join(library));
        compiler.args(["-lpthread", "-ldl", "-o"]).arg(&program).run().unwrap();
        let log = Job::new(program).arg(folder.path().join("core.toml")).try_run().unwrap().log;
        assert_eq!(log, concat!(env!("CARGO_PKG_VERSION"), " done\n"));
    }
}
