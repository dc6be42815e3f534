use super::print;
use crate::netlist::{Netlist, Signal};

/// The text of an expression of the 4-bit inputs a, b and c.
fn printed(build: impl Fn(&Signal, &Signal, &Signal) -> Signal) -> String {
    let mut netlist = Netlist::new("top");
    let [a, b, c] = ["a", "b", "c"].map(|name| netlist.input(name, 4));
    let y = netlist.wire("y", build(&a, &b, &c));
    netlist.output(&y);
    let text = print(&netlist, "");
    text.split("assign y = ").nth(1).unwrap().split(';').next().unwrap().into()
}

#[test]
fn brackets_are_kept_wherever_precedence_could_matter() {
    assert_eq!(printed(|a, b, c| a.wrapping_sub(&b.wrapping_sub(c))), "a - (b - c)");
    assert_eq!(printed(|a, b, c| a.wrapping_sub(b).wrapping_sub(c)), "a - b - c");
    assert_eq!(printed(|a, b, c| (a | b) & c), "(a | b) & c");
    assert_eq!(printed(|a, b, c| !(a ^ b) & c), "~(a ^ b) & c");
    assert_eq!(printed(|a, b, c| (a & b).equals(c)), "(a & b) == c");
    assert_eq!(printed(|a, b, _| a.all() & b.all()), "(&a) & (&b)");
    assert_eq!(printed(|a, _, _| (!a).all()), "&(~a)");
    assert_eq!(printed(|a, b, c| a.bit(0).select(b, c).wrapping_add(a)), "(a[0] ? b : c) + a");
}

#[test]
fn nothing_is_widened_implicitly() {
    assert_eq!(printed(|a, b, _| a.signed() + b.signed()), "{a[3], a} + {b[3], b}");
    assert_eq!(printed(|a, b, _| a - b.slice(1..3)), "{1'b0, a} - {3'd0, b[2:1]}");
    assert_eq!(printed(|a, _, _| (!a).extend(6)), "~{2'd3, a}");
}

#[test]
fn dead_logic_is_left_out_and_unread_bits_are_listed() {
    let mut netlist = Netlist::new("top");
    let a = netlist.input("a", 4);
    netlist.wire("dead", !&a);
    let y = netlist.wire("y", a.slice(1..3));
    netlist.output(&y);
    let text = print(&netlist, "");
    assert!(
        !text.contains("dead") && text.contains("wire unused = &{1'b0, clk, a[0], a[3]};"),
        "{text}"
    );
}

#[test]
fn a_net_never_takes_the_name_of_its_module() {
    let mut netlist = Netlist::new("top");
    let a = netlist.input("a", 1);
    let inner = netlist.wire("top", !a);
    let y = netlist.wire("y", inner);
    netlist.output(&y);
    assert!(print(&netlist, "").contains("assign y = top_net;"));
}

#[test]
fn a_module_is_written_once_and_instantiated_for_each_use_that_is_read() {
    let mut netlist = Netlist::new("invert2");
    let [a, b, mask] = ["a", "b", "mask"].map(|name| netlist.input(name, 4));
    let top = netlist.enter("invert", "Inverts.");
    let x = netlist.port("x", &a);
    let first = netlist.wire("y", &x ^ mask);
    netlist.leave(top);
    let [_, third] = [a, !b].map(|value| netlist.again(&x, &first, &value));
    let y = netlist.wire("y", first & third);
    netlist.output(&y);
    let text = print(&netlist, "").split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(text.matches("invert2_invert ").count(), 3, "{text}");
    assert!(text.contains("invert0 ( .mask(mask), .x(a), .y(invert0_y) );"), "{text}");
    assert!(text.contains("invert2_block ( .mask(mask), .x(~b), .y(invert2_y) );"), "{text}");
}
