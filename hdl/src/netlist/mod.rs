//! A small typed netlist with one clock.
//!
//! It is flat: any net may read any other. Each net belongs to a module, and the printer makes a
//! port of whatever crosses a module's edge, and leaves out whatever no output depends on.

mod signal;

pub use signal::{Node, Operator, Signal};

use fhtgen_model::{Direction, Ram};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NetId(pub usize);

/// A module's index. Every other module is instantiated in the top one.
pub type ModuleId = usize;
pub const TOP: ModuleId = 0;

pub struct Module {
    pub name: String,
    /// One sentence on what it does, which the file's header lists too. Any more tell how.
    pub about: String,
    /// The output of each instance after the first. See [`Netlist::again`].
    pub repeats: Vec<NetId>,
}

impl Module {
    fn new(name: &str, about: &str) -> Self {
        Self { name: name.into(), about: about.into(), repeats: Vec::new() }
    }

    /// What one of its instances is called.
    pub fn instance(&self, index: usize) -> String {
        if self.repeats.is_empty() { self.name.clone() } else { format!("{}{index}", self.name) }
    }

    /// What it does, and how.
    pub fn summary_and_method(&self) -> (&str, &str) {
        let end = self.about.find(". ").map_or(self.about.len(), |stop| stop + 1);
        (&self.about[..end], self.about[end..].trim_start())
    }
}

/// A synchronous reset.
#[derive(Clone)]
pub struct Reset {
    pub when: Signal,
    pub value: u128,
    /// Whether it acts only while the register's clock enable is high.
    pub is_under_enable: bool,
}

pub enum Driver {
    /// An input port of the top module.
    Input,
    /// An input port of another module, and what the top module connects to it.
    Connection(Signal),
    /// An output port of an [`Instance`].
    Instance,
    /// What a further instance of a module gives at `output`, with `value` at its port `input`.
    Repeat {
        input: NetId,
        value: Signal,
        output: Signal,
    },
    Wire(Signal),
    /// `next` is missing only between declaring the register and driving it.
    Register {
        enable: Signal,
        next: Option<Signal>,
        reset: Option<Reset>,
        power_up: Option<u128>,
    },
    /// One write port. A read on the clock of a write to that address gives an unknown word.
    Memory {
        words: usize,
        style: Ram,
        enable: Signal,
        address: Signal,
        word: Signal,
    },
}

pub struct Net {
    pub name: String,
    pub module: ModuleId,
    pub width: u32,
    pub signed: bool,
    /// Goes above the statement that drives the net.
    pub comment: Option<String>,
    /// Goes beside the net's declaration as a port.
    pub label: Option<String>,
    /// Whether it brings data, as against control. What it feeds is data too.
    pub brings_data: bool,
    pub driver: Driver,
}

impl Net {
    /// The expressions that drive the net.
    pub fn sources(&self) -> Vec<&Signal> {
        match &self.driver {
            Driver::Input | Driver::Instance => vec![],
            Driver::Connection(value) | Driver::Wire(value) => vec![value],
            Driver::Repeat { value, output, .. } => vec![value, output],
            Driver::Register { enable, next, reset, .. } => {
                let next = next.as_ref().unwrap_or_else(|| panic!("{} is not driven", self.name));
                [enable, next].into_iter().chain(reset.iter().map(|reset| &reset.when)).collect()
            }
            Driver::Memory { enable, address, word, .. } => vec![enable, address, word],
        }
    }
}

/// A module from outside this netlist, instantiated in the top module.
pub struct Instance {
    pub module: String,
    pub name: String,
    pub connections: Vec<(String, Signal)>,
}

/// A memory, to read from.
#[derive(Clone, Copy)]
pub struct Memory(NetId);

pub struct Netlist {
    pub modules: Vec<Module>,
    pub nets: Vec<Net>,
    pub ports: Vec<(NetId, Direction)>,
    pub instances: Vec<Instance>,
    current: ModuleId,
}

/// The first net and first port of every netlist.
pub const CLOCK: NetId = NetId(0);

impl Netlist {
    /// A top module with the port `clk`.
    pub fn new(name: &str) -> Self {
        let mut netlist = Self {
            modules: vec![Module::new(name, "")],
            nets: vec![],
            ports: vec![],
            instances: vec![],
            current: TOP,
        };
        netlist.input("clk", 1);
        netlist
    }

    /// Puts the nets that follow into a new module, and gives the one that was current.
    pub fn enter(&mut self, name: &str, about: &str) -> ModuleId {
        self.modules.push(Module::new(name, about));
        std::mem::replace(&mut self.current, self.modules.len() - 1)
    }

    /// Goes back to the module that [`Netlist::enter`] gave.
    pub fn leave(&mut self, previous: ModuleId) {
        self.current = previous;
    }

    /// An input port of the top module.
    pub fn input(&mut self, name: &str, width: u32) -> Signal {
        let port = self.add(name, width, false, Driver::Input);
        self.ports.push((id(&port), Direction::Input));
        port
    }

    /// Makes a net of the top module an output port.
    pub fn output(&mut self, net: &Signal) {
        self.ports.push((id(net), Direction::Output));
    }

    /// Brings a value into the current module, through a port of that name.
    pub fn port(&mut self, name: &str, value: &Signal) -> Signal {
        if value.as_constant().is_some() {
            return value.clone();
        }
        self.add(name, value.width(), value.is_signed(), Driver::Connection(value.clone()))
    }

    /// Instantiates once more, in the top module, the module whose one output is `output`. Its
    /// port `input` takes `value`, and its other ports are connected as before.
    pub fn again(&mut self, input: &Signal, output: &Signal, value: &Signal) -> Signal {
        assert_eq!((self.current, input.width()), (TOP, value.width()), "a further instance");
        let Net { name, module, width, signed, .. } = &self.nets[id(output).0];
        let (repeat, owner) = (NetId(self.nets.len()), &mut self.modules[*module]);
        owner.repeats.push(repeat);
        let name = format!("{}_{name}", owner.instance(owner.repeats.len()));
        let (input, value, output) = (id(input), value.clone(), output.clone());
        self.add(&name, *width, *signed, Driver::Repeat { input, value, output })
    }

    pub fn wire(&mut self, name: &str, value: impl Into<Signal>) -> Signal {
        let value = value.into();
        self.add(name, value.width(), value.is_signed(), Driver::Wire(value))
    }

    /// A register that is driven later, so that its input can depend on it.
    pub fn declare(&mut self, name: &str, width: u32, signed: bool) -> Signal {
        let enable = Signal::level(true);
        let driver = Driver::Register { enable, next: None, reset: None, power_up: None };
        self.add(name, width, signed, driver)
    }

    /// Makes a declared register take `value` on each clock with `when` high.
    pub fn drive(&mut self, register: &Signal, when: &Signal, value: impl Into<Signal>) {
        let (net, value) = (&mut self.nets[id(register).0], value.into());
        assert_eq!((net.width, when.width()), (value.width(), 1), "input of {}", net.name);
        match &mut net.driver {
            Driver::Register { enable, next: next @ None, .. } => {
                (*enable, *next) = (when.clone(), Some(value));
            }
            _ => panic!("{} is driven twice", net.name),
        }
    }

    /// Makes a register take `value` instead, on each clock with `when` high.
    pub fn reset(&mut self, register: &Signal, when: &Signal, value: u128) {
        self.reset_by(register, Reset { when: when.clone(), value, is_under_enable: false });
    }

    pub fn reset_by(&mut self, register: &Signal, by: Reset) {
        if let Driver::Register { reset, .. } = &mut self.nets[id(register).0].driver {
            *reset = Some(by);
        }
    }

    /// A register that takes `value` on each clock with `when` high.
    pub fn register_when(&mut self, name: &str, when: &Signal, value: impl Into<Signal>) -> Signal {
        let value = value.into();
        let register = self.declare(name, value.width(), value.is_signed());
        self.drive(&register, when, value);
        register
    }

    /// A register that takes the square of a signed value.
    pub fn square(&mut self, name: &str, when: &Signal, value: &Signal) -> Signal {
        let square = Signal::new(Node::Square(value.clone()), 2 * value.width() - 1, false);
        self.register_when(name, when, square)
    }

    /// A memory with a word for each value of `address`, written on each clock with `when` high.
    pub fn memory(
        &mut self,
        name: &str,
        style: Ram,
        when: &Signal,
        address: &Signal,
        word: &Signal,
    ) -> Memory {
        let (enable, address, words) = (when.clone(), address.clone(), 1 << address.width());
        let driver = Driver::Memory { words, style, enable, address, word: word.clone() };
        Memory(id(&self.add(name, word.width(), false, driver)))
    }

    /// A register that takes a memory's word on each clock with `when` high.
    pub fn read(&mut self, name: &str, when: &Signal, memory: Memory, address: &Signal) -> Signal {
        let node = Node::Read { memory: memory.0, address: address.clone() };
        self.register_when(name, when, Signal::new(node, self.nets[memory.0.0].width, false))
    }

    /// Gives a register a value at power-up. No core has one, but a board has no other reset.
    pub fn power_up(&mut self, register: &Signal, value: u128) {
        if let Driver::Register { power_up, .. } = &mut self.nets[id(register).0].driver {
            *power_up = Some(value);
        }
    }

    /// A wire of the top module, to connect to an output of an [`Instance`].
    pub fn instance_output(&mut self, name: &str, width: u32) -> Signal {
        self.add(name, width, false, Driver::Instance)
    }

    /// Says in the Verilog what a net is for. A file gives each comment once, at its first place.
    pub fn explain(&mut self, net: &Signal, comment: &str) {
        if let Some(net) = self.net_behind(net) {
            net.comment = Some(comment.into());
        }
    }

    /// Puts a few words beside a port.
    pub fn label(&mut self, port: &Signal, label: &str) {
        if let Some(net) = self.net_behind(port) {
            net.label = Some(label.into());
        }
    }

    /// Marks a net as a source of data. The printer keeps all that it feeds apart from control.
    pub fn mark_data(&mut self, net: &Signal) {
        self.nets[id(net).0].brings_data = true;
    }

    /// The net that a signal is, or is the complement of. A constant has none.
    fn net_behind(&mut self, signal: &Signal) -> Option<&mut Net> {
        let stored = if signal.is_complement() { &!signal } else { signal };
        stored.as_constant().is_none().then(|| &mut self.nets[id(stored).0])
    }

    /// All of a net's bits.
    pub fn signal(&self, net: NetId) -> Signal {
        let Net { width, signed, .. } = self.nets[net.0];
        Signal::new(Node::Net { net, lsb: 0 }, width, signed)
    }

    fn add(&mut self, name: &str, width: u32, signed: bool, driver: Driver) -> Signal {
        let (name, module) = (name.into(), self.current);
        let (comment, label, brings_data) = (None, None, false);
        self.nets.push(Net { name, module, width, signed, comment, label, brings_data, driver });
        self.signal(NetId(self.nets.len() - 1))
    }
}

fn id(signal: &Signal) -> NetId {
    match *signal.node {
        Node::Net { net, lsb: 0 } => net,
        ref other => panic!("{other:?} is not a net"),
    }
}
