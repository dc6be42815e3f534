//! Each module's view of the flat netlist: its ports, its names, and the bits it leaves unread.

use crate::netlist::{CLOCK, Driver, Module, ModuleId, NetId, Netlist, Signal, TOP};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;

#[derive(Default)]
pub struct View {
    /// Nets that come in: for the top module, those that the other modules drive.
    pub inputs: BTreeSet<NetId>,
    /// Nets that other modules read. Empty for the top module.
    pub outputs: BTreeSet<NetId>,
    /// The nets that the module drives, in the order of their making.
    pub own: Vec<NetId>,
    pub names: HashMap<NetId, String>,
    reads: BTreeMap<NetId, Vec<Range<u32>>>,
}

impl View {
    /// The bits that are in scope and that nothing reads.
    pub fn unread(&self, netlist: &Netlist) -> Vec<Signal> {
        let mut unread = Vec::new();
        for &net in self.inputs.iter().chain(&self.own) {
            let whole = netlist.signal(net);
            let mut reads = self.reads.get(&net).cloned().unwrap_or_default();
            reads.sort_by_key(|bits| bits.start);
            let mut next = 0;
            for bits in reads.into_iter().chain(std::iter::once(whole.width()..whole.width())) {
                if bits.start > next {
                    unread.push(whole.slice(next..bits.start));
                }
                next = next.max(bits.end);
            }
        }
        unread
    }
}

/// A view for each module of the netlist.
pub fn views(netlist: &Netlist) -> Vec<View> {
    let mut views: Vec<View> = netlist.modules.iter().map(|_| View::default()).collect();
    for (reader, signal) in roots(netlist) {
        signal.reads(&mut |net, bits| read(netlist, &mut views, reader, net, bits));
    }
    for id in live_nets(netlist) {
        let net = &netlist.nets[id.0];
        let mut reader = net.module;
        if matches!(net.driver, Driver::Connection(_)) {
            views[net.module].inputs.insert(id);
            reader = TOP;
        } else {
            views[net.module].own.push(id);
        }
        if matches!(net.driver, Driver::Register { .. } | Driver::Memory { .. }) {
            read(netlist, &mut views, reader, CLOCK, 0..1);
        }
        for source in net.sources() {
            source.reads(&mut |net, bits| read(netlist, &mut views, reader, net, bits));
        }
    }
    for (module, view) in views.iter_mut().enumerate() {
        view.names = names(netlist, module, view);
    }
    views
}

/// What is read from outside the netlist.
fn roots(netlist: &Netlist) -> impl Iterator<Item = (ModuleId, Signal)> {
    let outputs = netlist.ports.iter().map(|&(net, _)| net);
    let outputs = outputs.filter(|net| !matches!(netlist.nets[net.0].driver, Driver::Input));
    let connections = netlist.instances.iter().flat_map(|instance| &instance.connections);
    let inputs = connections.map(|(_, signal)| signal.clone()).filter(|signal| {
        !matches!(*signal.node, crate::netlist::Node::Net { net, .. }
            if matches!(netlist.nets[net.0].driver, Driver::Instance))
    });
    outputs.map(|net| netlist.signal(net)).chain(inputs).map(|signal| (TOP, signal))
}

fn live_nets(netlist: &Netlist) -> impl Iterator<Item = NetId> {
    let mut pending: Vec<NetId> = netlist.ports.iter().map(|&(net, _)| net).collect();
    for (_, signal) in netlist.instances.iter().flat_map(|instance| &instance.connections) {
        signal.reads(&mut |net, _| pending.push(net));
    }
    let mut live = vec![false; netlist.nets.len()];
    while let Some(net) = pending.pop() {
        if !std::mem::replace(&mut live[net.0], true) {
            for source in netlist.nets[net.0].sources() {
                source.reads(&mut |net, _| pending.push(net));
            }
        }
    }
    (0..live.len()).filter(move |&index| live[index]).map(NetId)
}

/// Records a read, and the ports that it takes to get there by way of the top module.
fn read(netlist: &Netlist, views: &mut [View], reader: ModuleId, id: NetId, bits: Range<u32>) {
    let net = &netlist.nets[id.0];
    views[reader].reads.entry(id).or_default().push(bits);
    if net.module == reader || !views[reader].inputs.insert(id) {
        return;
    }
    if reader == TOP {
        assert!(!matches!(net.driver, Driver::Connection(_)), "{} leaves its module", net.name);
        views[net.module].outputs.insert(id);
        read(netlist, views, net.module, id, 0..net.width);
    } else {
        read(netlist, views, TOP, id, 0..net.width);
    }
}

/// A name for each net in scope, unlike every other and unlike any module or instance.
fn names(netlist: &Netlist, module: ModuleId, view: &View) -> HashMap<NetId, String> {
    let mut taken = HashSet::from([TOP, module].map(|module| instance_name(netlist, module, 0)));
    if module == TOP {
        taken.extend(netlist.instances.iter().map(|instance| instance.name.clone()));
        for (module, Module { repeats, .. }) in netlist.modules.iter().enumerate() {
            taken.extend((0..=repeats.len()).map(|index| instance_name(netlist, module, index)));
        }
    }
    let mut names = HashMap::new();
    for &id in view.own.iter().chain(&view.inputs) {
        let net = &netlist.nets[id.0];
        let wanted = match net.module {
            owner if owner == module || owner == TOP => net.name.clone(),
            owner => format!("{}_{}", netlist.modules[owner].instance(0), net.name),
        };
        // A user may give a core the name of one of its nets.
        let mut name = wanted;
        while !taken.insert(name.clone()) {
            name.push_str("_net");
        }
        names.insert(id, name);
    }
    names
}

pub fn instance_name(netlist: &Netlist, module: ModuleId, index: usize) -> String {
    let name = netlist.modules[module].instance(index);
    let clashes = module != TOP && name == netlist.modules[TOP].name;
    if clashes { format!("{name}_block") } else { name }
}
