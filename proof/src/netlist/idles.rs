//! A datapath that cannot tell an idle clock from a beat.
//!
//! Where a frame is one beat, every pattern of idles in the pipeline is a state of its own, which
//! soon makes too many. But take any run, and offer a beat on each of its idle clocks, with
//! `m_axis_tready` low on just the clocks that it stalled. That run has frames back to back, and the
//! same stalls. If the datapath sees only the stalls, it holds the same values in both runs, and
//! the timing contract puts each frame on offer on the same clocks in both.

use super::{Input, Netlist, Node, NodeId, Op};

impl Netlist {
    /// Whether the handshake reaches the beats only as `m_axis_tvalid & !m_axis_tready`, or as its
    /// complement.
    pub fn ignores_idles(&self) -> bool {
        let probes = &self.probes;
        let node = |id: NodeId| self.nodes[id as usize];
        let is_valid = |id| id == probes.valid;
        let is_ready = |id| node(id).op == Op::Input(Input::Ready);
        let negated = |id| (node(id).op == Op::Not).then(|| node(id).operands[0]);
        let is_stall = |op, a, b| match op {
            Op::And => is_valid(a) && negated(b).is_some_and(is_ready),
            Op::Or => negated(a).is_some_and(is_valid) && is_ready(b),
            _ => false,
        };
        let mut open = [&probes.fields[..], &probes.padded, &probes.gaps].concat();
        let mut seen = vec![false; self.nodes.len()];
        while let Some(id) = open.pop() {
            let Node { op, operands: operands @ [a, b, _], .. } = node(id);
            match op {
                _ if std::mem::replace(&mut seen[id as usize], true) => continue,
                _ if is_stall(op, a, b) || is_stall(op, b, a) => continue,
                Op::Input(Input::Valid | Input::Ready | Input::Last) => return false,
                Op::Register(register) => open.push(self.registers[register as usize].next),
                Op::Read(memory) => open.extend(self.written(memory as usize)),
                _ => {}
            }
            open.extend(operands);
        }
        true
    }
}
