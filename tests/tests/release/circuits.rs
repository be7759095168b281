//! How `specc synth` picks a format, and what AIGER and Verilog show to the outside.

use crate::{Folder, assert_has_line};
use serde_json::Value;
use std::collections::HashMap;

/// The format of `text`, with AIGER's two forms told apart.
fn format_of(text: &str) -> &'static str {
    if serde_json::from_str::<Value>(text).is_ok_and(|json| json["kind"].is_string()) {
        return "json";
    }
    let marks = [("aig", "aig "), ("aag", "aag "), ("dot", "digraph"), ("verilog", "endmodule")];
    for (format, mark) in marks {
        if text.lines().any(|line| line.starts_with(mark)) {
            return format;
        }
    }
    assert!(text.contains("pub struct Controller"), "no known format:\n{text}");
    "rust"
}

#[test]
fn the_extension_picks_the_format() {
    let folder = Folder::new();
    for (format, files) in [
        ("json", "c.json c"),
        ("dot", "c.dot c.gv"),
        ("aig", "c.aig c.aiger"),
        ("aag", "c.aag"),
        ("verilog", "c.v c.sv upper.V"),
        ("rust", "c.rs"),
    ] {
        for file in files.split(' ') {
            folder.specc(0, &format!("synth mirror.slugs -o {file}"));
            assert_eq!(format_of(&folder.read(file)), format, "{file}");
        }
    }
}

#[test]
fn the_flag_overrides_the_extension() {
    let folder = Folder::new();
    let formats = [("json", "json"), ("dot", "dot"), ("aiger", "aig"), ("verilog", "verilog"), ("rust", "rust")];
    for (flag, format) in formats {
        let call = format!("synth mirror.slugs --format {flag}");
        assert_eq!(format_of(&folder.specc(0, &call).stdout), format);
        assert_eq!(format_of(&folder.specc(0, &format!("{call} -o -")).stdout), format);
        folder.specc(0, &format!("{call} --output c.dot"));
        assert_eq!(format_of(&folder.read("c.dot")), format);
    }
    assert_eq!(format_of(&folder.specc(1, "synth stuck.slugs --counter-strategy --format dot").stdout), "dot");
}

#[test]
fn aiger_names_the_bits_as_slugs_does() {
    let folder = Folder::new();
    for file in ["c.aag", "c.aig"] {
        folder.specc(0, &format!("synth mirror.slugs -o {file}"));
        // In the binary form, no line break comes before the first symbol.
        let circuit = folder.read(file).replace("i0 a\n", "\ni0 a\n");
        for symbol in ["i0 a", "i1 n@0.-1.1", "i2 n@1", "o0 b", "o1 m@0.2.4", "o2 m@1"] {
            assert_has_line(&circuit, symbol);
        }
    }
}

/// The output bits of the ASCII AIGER `circuit` in each cycle, from latches at 0.
fn simulate(circuit: &str, cycles: &[&[usize]]) -> Vec<Vec<usize>> {
    fn value(literal: usize, known: &HashMap<usize, usize>, gates: &[Vec<usize>]) -> usize {
        let positive = known.get(&(literal & !1)).copied().unwrap_or_else(|| {
            let gate = gates.iter().find(|gate| gate[0] == literal & !1).expect("it is defined");
            if value(gate[1], known, gates) == 0 { 0 } else { value(gate[2], known, gates) }
        });
        positive ^ (literal & 1)
    }
    let numbers = |line: &str| -> Vec<usize> { line.split(' ').map(|word| word.parse().unwrap()).collect() };
    let mut lines = circuit.strip_prefix("aag ").unwrap().lines();
    let sizes = numbers(lines.next().unwrap());
    let [inputs, latches, outputs, gates] =
        [1, 2, 3, 4].map(|kind| lines.by_ref().take(sizes[kind]).map(numbers).collect::<Vec<_>>());

    let mut known: HashMap<usize, usize> = latches.iter().map(|latch| (latch[0], 0)).collect();
    let mut answers = Vec::new();
    for &bits in cycles {
        known.insert(0, 0);
        known.extend(inputs.iter().zip(bits).map(|(input, &bit)| (input[0], bit)));
        answers.push(outputs.iter().map(|output| value(output[0], &known, &gates)).collect());
        known = latches.iter().map(|latch| (latch[0], value(latch[1], &known, &gates))).collect();
    }
    answers
}

#[test]
fn an_aiger_circuit_starts_in_the_first_cycle_and_answers_in_the_same() {
    let folder = Folder::with_game(
        "[INPUT]; up; [OUTPUT]; n:3...6; [SYS_INIT]; n = 4;
         [SYS_TRANS]; up' & n < 6 -> n' = n + 1; up' & n = 6 -> n' = 3; !up' -> n' = n",
    );
    folder.specc(0, "synth game.slugs -o c.aag");
    let answers = simulate(&folder.read("c.aag"), &[&[1], &[1], &[0], &[1], &[1]]);
    // The bits of n - 3, the least significant first
    assert_eq!(answers, [[1, 0], [0, 1], [0, 1], [1, 1], [0, 0]]);
}

/// The name of a Verilog module and the declarations of its ports, spelt in one way.
fn interface(verilog: &str) -> (String, Vec<String>) {
    let code: Vec<&str> = verilog.lines().map(|line| line.split("//").next().unwrap()).collect();
    let code = code.join(" ").replace('\\', "");
    let (name, rest) = code.split_once("module ").unwrap().1.split_once('(').unwrap();
    let mut ports = Vec::new();
    for port in rest.split_once(");").unwrap().0.split(',') {
        let words: Vec<&str> = port.split_whitespace().filter(|word| !["wire", "reg"].contains(word)).collect();
        ports.push(words.join(" "));
    }
    (name.trim().to_owned(), ports)
}

#[test]
fn verilog_has_a_clock_a_reset_and_a_port_for_each_variable() {
    let folder = Folder::with_game("[INPUT]; clk; λ; req[0]; [OUTPUT]; rst");
    let (name, ports) = interface(&folder.specc(0, "synth mirror.slugs --format verilog").stdout);
    assert_eq!(name, "mirror");
    assert_eq!(ports, ["input clk", "input rst", "input a", "input signed [1:0] n", "output b", "output [2:0] m"]);

    let (_, ports) = interface(&folder.specc(0, "synth game.slugs --format verilog").stdout);
    assert_eq!(ports, ["input clk_", "input rst_", "input clk", "input _u3bb_", "input req[0]", "output rst"]);
}
