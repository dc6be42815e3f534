//! The FuseSoC core file.

use crate::header::NOTICE;
use fhtgen_model::Config;

/// Which files lie beside `NAME.v`. By default none does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extras {
    /// `NAME_tb.v`.
    pub testbench: bool,
    /// `NAME_axi.v`.
    pub wrapper: bool,
    /// `NAME_pkg.vhd`.
    pub vhdl: bool,
    /// `NAME_ecp5.v`.
    pub primitives: bool,
}

/// [`fusesoc_with`], for a folder that has no wrapper and no VHDL package.
pub fn fusesoc(config: &Config, with_testbench: bool) -> String {
    fusesoc_with(config, Extras { testbench: with_testbench, ..Extras::default() })
}

/// `NAME.core`, in FuseSoC's CAPI2, for a folder that holds `NAME.v` and the `extras`.
///
/// Its targets are `default`, for designs that depend on the core, and `lint`. If the folder holds
/// `NAME_tb.v` too, `sim` runs that in Icarus Verilog and `sim_verilator` in Verilator. `default`
/// gives `NAME_ecp5.v` in place of `NAME.v` to the tool `trellis`, or under the flag `ecp5`.
pub fn fusesoc_with(config: &Config, extras: Extras) -> String {
    // A checked name needs no escapes, but YAML would read a bare `on` or `no` as a truth value.
    let (name, flags) = (config.name(), super::flags(config));
    let fileset = |fileset: &str, ending: &str, language: &str| {
        format!("  {fileset}:\n    files: [\"{name}{ending}\"]\n    file_type: {language}Source\n")
    };
    let mut filesets = fileset("rtl", ".v", "verilog");
    let (mut core, mut wrapper, mut outermost, mut vhdl) = ("rtl", "", name.to_owned(), "");
    if extras.primitives {
        filesets += &fileset("rtl_ecp5", "_ecp5.v", "verilog");
        core =
            r#""ecp5 ? (rtl_ecp5)", "!ecp5 ? (tool_trellis ? (rtl_ecp5) !tool_trellis ? (rtl))""#;
    }
    if extras.wrapper {
        filesets += &fileset("wrapper", "_axi.v", "verilog");
        (wrapper, outermost) = (", wrapper", format!("{name}_axi"));
    }
    if extras.vhdl {
        filesets += &fileset("vhdl", "_pkg.vhd", "vhdl");
        vhdl = ", vhdl";
    }
    let mut targets = format!(
        r#"  default:
    filesets: [{core}{wrapper}{vhdl}]
    toplevel: "{outermost}"
  lint:
    description: Lint with Verilator
    filesets: [rtl{wrapper}]
    toplevel: "{outermost}"
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall]
"#
    );
    if extras.testbench {
        filesets += &fileset("testbench", "_tb.v", "verilog");
        targets += &format!(
            r#"  sim:
    description: Run the self-checking testbench in Icarus Verilog
    filesets: [rtl, testbench]
    toplevel: "{name}_tb"
    flow: sim
    flow_options:
      tool: icarus
  sim_verilator:
    description: Run the self-checking testbench in Verilator
    filesets: [rtl, testbench]
    toplevel: "{name}_tb"
    flow: sim
    flow_options:
      tool: verilator
      mode: binary
"#
        );
    }
    format!(
        r#"CAPI=2:
# {NOTICE}
name: "::{name}:0"
description: "Written by fhtgen gen {flags}"

filesets:
{filesets}
targets:
{targets}"#
    )
}
