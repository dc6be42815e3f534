//! The one place where a netlist becomes Verilog-2005.

mod always;
mod expression;
#[cfg(test)]
mod tests;
mod text;
mod view;

use crate::netlist::{Driver, ModuleId, NetId, Netlist, TOP};
use expression::{Scope, literal};
use fhtgen_model::{Direction, Ram};
use std::collections::{HashMap, HashSet};
use text::Text;
use view::{View, instance_name};

/// Verilator's warnings that depend on the files round a core, and not on the core.
const WAIVERS: [&str; 2] = ["DECLFILENAME", "TIMESCALEMOD"];

/// A self-contained file: `header` as a comment, the top module, then the modules in it.
pub fn print(netlist: &Netlist, header: &str) -> String {
    let (views, is_data) = (&view::views(netlist), &always::data_nets(netlist));
    let mut printer =
        Printer { netlist, views, is_data, text: Text::default(), said: HashMap::new() };
    let lint = |switch| WAIVERS.map(|name| format!("/* verilator lint_{switch} {name} */\n"));
    header.lines().for_each(|line| printer.text.0.extend([format!("// {line}").trim_end(), "\n"]));
    printer.overview();
    printer.text.0.extend(["\n`default_nettype none\n", &lint("off").concat()]);
    printer.module(TOP);
    printer.submodules().for_each(|module| printer.module(module));
    printer.text.0.extend(["\n", &lint("on").concat(), "`default_nettype wire\n"]);
    printer.text.0
}

fn leading_number(text: &str) -> Option<u32> {
    text.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

struct Printer<'a> {
    netlist: &'a Netlist,
    views: &'a [View],
    is_data: &'a [bool],
    text: Text,
    /// The comments so far, each with the module that has it.
    said: HashMap<&'a str, ModuleId>,
}

impl<'a> Printer<'a> {
    fn scope(&self, module: ModuleId) -> Scope<'a> {
        Scope { netlist: self.netlist, view: &self.views[module] }
    }

    fn submodules(&self) -> impl Iterator<Item = ModuleId> + use<'a> {
        let views = self.views;
        (1..views.len()).filter(move |&module| !views[module].outputs.is_empty())
    }

    fn module_name(&self, module: ModuleId) -> String {
        let name = |module: ModuleId| &self.netlist.modules[module].name;
        if module == TOP { name(TOP).clone() } else { format!("{}_{}", name(TOP), name(module)) }
    }

    fn ports(&self, module: ModuleId) -> Vec<(NetId, Direction)> {
        if module == TOP {
            return self.netlist.ports.clone();
        }
        let View { inputs, outputs, .. } = &self.views[module];
        let inputs = inputs.iter().map(|&net| (net, Direction::Input));
        let mut ports: Vec<_> =
            inputs.chain(outputs.iter().map(|&net| (net, Direction::Output))).collect();
        // On each side control comes first, and then the data lane by lane.
        ports.sort_by_cached_key(|&(id, direction)| {
            let lane =
                self.netlist.nets[id.0].name.strip_prefix(['x', 'y']).and_then(leading_number);
            (direction == Direction::Output, self.is_data[id.0], lane)
        });
        ports
    }

    /// A net's kind, sign, bits and name, as it is declared in `module`.
    fn declaration(&self, module: ModuleId, id: NetId) -> String {
        let net = &self.netlist.nets[id.0];
        let is_state = matches!(net.driver, Driver::Register { .. } | Driver::Memory { .. });
        let is_own_state = is_state && net.module == module;
        let kind = if is_own_state { "reg " } else { "wire" };
        let sign = if net.signed { "signed" } else { "" };
        let bits = if net.width > 1 { format!("[{}:0]", net.width - 1) } else { String::new() };
        let start = match net.driver {
            Driver::Register { power_up: Some(value), .. } if is_own_state => {
                format!(" = {}", literal(value, net.width))
            }
            _ => String::new(),
        };
        format!("{kind} {sign:6} {bits:>6} {}{start}", self.views[module].names[&id])
    }

    /// Prints a net's comment, unless the file has it already.
    fn comment(&mut self, depth: usize, id: NetId) {
        let net = &self.netlist.nets[id.0];
        let Some(comment) = net.comment.as_deref() else { return };
        if self.said.insert(comment, net.module).is_none() {
            self.text.comment(depth, comment);
        }
    }

    /// The end of the header: the top module's structure, its modules, and what holds in them all.
    fn overview(&mut self) {
        let modules = &self.netlist.modules;
        let (structure, conventions) = modules[TOP].summary_and_method();
        self.text.line(0, "//");
        self.text.comment(0, structure);
        let column = self.submodules().map(|module| modules[module].name.len()).max().unwrap_or(0);
        for module in self.submodules().map(|module| &modules[module]) {
            self.text.entry(&format!("{:column$}", module.name), module.summary_and_method().0);
        }
        if !conventions.is_empty() {
            self.text.line(0, "//");
            self.text.comment(0, conventions);
        }
    }

    /// What a module does. How it does so is told at the first module of its kind.
    fn introduce(&mut self, module: ModuleId) {
        let (summary, method) = self.netlist.modules[module].summary_and_method();
        let first = *self.said.entry(method).or_insert(module);
        if first == module || method.is_empty() {
            self.text.comment(0, summary);
            self.text.comment(0, method);
        } else {
            self.text
                .comment(0, &format!("{summary} It works as {} does.", self.module_name(first)));
        }
    }

    fn module(&mut self, module: ModuleId) {
        let ports = self.ports(module);
        self.text.gap();
        if module != TOP {
            self.introduce(module);
        }
        self.text.line(0, &format!("module {} (", self.module_name(module)));
        for (index, &(id, direction)) in ports.iter().enumerate() {
            let direction = if direction == Direction::Input { "input " } else { "output" };
            let comma = if index + 1 < ports.len() { "," } else { "" };
            let port = format!("{direction} {}{comma}", self.declaration(module, id));
            let net = &self.netlist.nets[id.0];
            match net.label.as_ref().filter(|_| net.module == module) {
                Some(label) => self.text.line(1, &format!("{port:38} // {label}")),
                None => self.text.line(1, &port),
            }
        }
        self.text.line(0, ");");

        let ports = ports.into_iter().map(|(net, _)| net).collect();
        self.declarations(module, &ports);
        if module == TOP {
            self.instances();
        }
        self.wires(module);
        self.always_blocks(module);
        self.unused(module);
        self.text.0.truncate(self.text.0.trim_end().len() + 1);
        self.text.line(0, "endmodule");
    }

    /// Declares the nets that are not ports: control first, then data.
    fn declarations(&mut self, module: ModuleId, ports: &HashSet<NetId>) {
        let mut own: Vec<_> = self.views[module].own.clone();
        own.sort_by_key(|id| self.is_data[id.0]);
        for id in own.into_iter().filter(|id| !ports.contains(id)) {
            let (net, declaration) = (&self.netlist.nets[id.0], self.declaration(module, id));
            let line = match net.driver {
                Driver::Memory { words, style, .. } => {
                    let style = match style {
                        Ram::Auto => String::new(),
                        style => format!(", ram_style = \"{style}\""),
                    };
                    self.text.line(1, &format!("(* no_rw_check{style} *)"));
                    format!("{declaration} [0:{}];", words - 1)
                }
                _ => format!("{declaration};"),
            };
            self.text.line(1, &line);
        }
        self.text.gap();
    }

    fn instances(&mut self) {
        let top = self.scope(TOP);
        for &net in &top.view.inputs {
            self.text.line(1, &format!("{};", self.declaration(TOP, net)));
        }
        for module in self.submodules() {
            let repeats = self.netlist.modules[module].repeats.iter().copied().map(Some);
            for (index, repeat) in [None].into_iter().chain(repeats).enumerate() {
                // A repeat that nothing reads has no name, and is left out.
                if repeat.is_none_or(|output| top.view.names.contains_key(&output)) {
                    let name = instance_name(self.netlist, module, index);
                    let connections = self.connections(module, repeat);
                    self.instance(&self.module_name(module), &name, &connections);
                }
            }
        }
        for instance in &self.netlist.instances {
            let connections = instance.connections.iter();
            let connections =
                connections.map(|(port, value)| format!(".{port}({})", top.expression(value)));
            self.instance(&instance.module, &instance.name, &connections.collect::<Vec<_>>());
        }
        self.text.gap();
    }

    /// The connections of a module's first instance, or of the one whose output is `repeat`.
    fn connections(&self, module: ModuleId, repeat: Option<NetId>) -> Vec<String> {
        let (top, driver) = (self.scope(TOP), |net: NetId| &self.netlist.nets[net.0].driver);
        let connection = |(net, direction): (NetId, Direction)| {
            let outside = match (driver(net), repeat.map(driver)) {
                (_, Some(Driver::Repeat { input, value, .. })) if *input == net => {
                    top.expression(value)
                }
                (Driver::Connection(value), _) => top.expression(value),
                _ if direction == Direction::Output => {
                    top.view.names[&repeat.unwrap_or(net)].clone()
                }
                _ => top.view.names[&net].clone(),
            };
            format!(".{}({outside})", self.views[module].names[&net])
        };
        self.ports(module).into_iter().map(connection).collect()
    }

    fn instance(&mut self, module: &str, name: &str, connections: &[String]) {
        self.text.gap();
        self.text.line(1, &format!("{module} {name} ("));
        self.text.list(2, connections);
        self.text.line(1, ");");
    }

    fn wires(&mut self, module: ModuleId) {
        let scope = self.scope(module);
        for id in &scope.view.own {
            let net = &self.netlist.nets[id.0];
            let Driver::Wire(value) = &net.driver else { continue };
            self.comment(1, *id);
            self.text.line(
                1,
                &format!("assign {} = {};", scope.view.names[id], scope.expression(value)),
            );
        }
        self.text.gap();
    }

    fn unused(&mut self, module: ModuleId) {
        let scope = self.scope(module);
        let unread = scope.view.unread(self.netlist);
        if !unread.is_empty() {
            let bits: Vec<_> = unread.iter().map(|bits| scope.expression(bits)).collect();
            self.text.line(1, &format!("wire unused = &{{1'b0, {}}};", bits.join(", ")));
        }
    }
}
