//! The ECP5's block RAM, with its output register.

use crate::{Desk, assert_has, ends, json};
use std::fs;

#[test]
fn only_the_second_file_has_primitives() {
    let desk = Desk::new();
    ends(&mut desk.fhtgen("gen fht --size 256 --tune ecp5 --primitives --fusesoc"), 0);
    let read = |name| fs::read_to_string(desk.path(name)).unwrap();
    assert!(!read("fht256.v").contains("DP16KD"));
    assert_has(&read("fht256_ecp5.v"), &["module fht256 (", "DP16KD", "OUTREG"]);
    assert_has(&read("fht256.core"), &["fht256_ecp5.v"]);

    for command in ["prove", "verify", "verify --sim icarus"] {
        let words = format!("{command} --config fht256.json --rtl fht256_ecp5.v");
        assert_has(&ends(&mut desk.fhtgen(&words), 2).1, &["give NAME.v in place"]);
    }
}

#[test]
fn another_tune_is_refused_and_a_core_with_no_block_ram_says_so() {
    let desk = Desk::new();
    let (_, messages) = ends(&mut desk.fhtgen("gen fht --tune gowin --primitives"), 2);
    assert_has(&messages, &["--primitives", "--tune gowin", "try --tune ecp5"]);
    assert!(!desk.path("fht64.v").exists());

    let (files, messages) = ends(&mut desk.fhtgen("gen fht --tune ecp5 --primitives --fusesoc"), 0);
    assert_has(&messages, &["has no block RAM"]);
    assert!(!(files + &fs::read_to_string(desk.path("fht64.core")).unwrap()).contains("_ecp5"));
}

#[test]
fn the_gates_pass_with_delays_reordering_a_base_and_groups_in_block_ram() {
    for core in ["--size 16 --order sequency", "--size 24 --group 8 --out-width 3"] {
        let words = format!("verify fht {core} --width 2 --tune ecp5 --ram block");
        ends(&mut Desk::new().fhtgen(&format!("{words} --netlist ecp5-25k --sim icarus")), 0);
    }
}

#[test]
fn the_gates_fail_if_the_output_register_ignores_its_enable() {
    let (desk, core) = (Desk::new(), "fht --size 16 --width 2 --tune ecp5 --ram block");
    ends(&mut desk.fhtgen(&format!("gen {core} --primitives")), 0);
    let text = fs::read_to_string(desk.path("fht16_ecp5.v")).unwrap();
    fs::write(desk.path("edited.v"), text.replace(".OCEB(read_enable)", ".OCEB(1'b1)")).unwrap();
    for (file, status) in [("fht16_ecp5.v", 0), ("edited.v", 1)] {
        let words = format!("verify {core} --rtl {file} --netlist ecp5-25k --sim icarus");
        ends(&mut desk.fhtgen(&words), status);
    }
}

#[test]
fn synth_uses_the_output_register_on_the_largest_part_too() {
    let words = "synth fht --size 16 --width 2 --tune ecp5 --ram block --target ecp5-85k --seeds 1";
    let desk = Desk::new();
    let mut synth = desk.fhtgen(words);
    // The ECP5's placer is where `scripts/setup --test` put it.
    synth.env("XDG_DATA_HOME", std::env::var_os("XDG_DATA_HOME").unwrap_or_default());
    let report = json(&mut synth, 0);
    let figure = |key: &str| report[key].as_f64().unwrap();
    // Without that register, a read alone takes 5.8 ns.
    assert!(report["rams"] == 1 && figure("mhz") > 1000.0 / 5.8, "{report}");
    assert_eq!(figure("filled_cells"), figure("cells").max(figure("flip_flops")));
    assert!((figure("density") * figure("filled_cells") - figure("mhz")).abs() < 0.01);
}
