//! Enumerations and arrays reach the user by name: in controllers, plays, traces and JSON.

use crate::circuits::output_of;
use crate::software::{STRICT_C, rustc};
use crate::{ask, spec, without_version};
use serde_json::json;
use specc_tests::command::{root, run};
use specc_tests::specc;
use specc_tests::tools::has_tools;
use std::fs;
use std::process::Command;
use tempfile::TempDir;

/// What the program of each language prints.
const REPORTS: &str = "\
held (depot.slugs:25): call[2] & !answer[2] -> call[2]'
depot.slugs:5: weight[1][0]:-2...2
depot.slugs:26: Y class -> class'
";

const SIGNAL: &str = "[INPUT]; wish:{stop, go}; key[1..2]; [OUTPUT]; light:{red, green}
    [SYS_INIT]; light = red; [SYS_TRANS]; light' = green <-> wish' = go & key[2]'
    [ENV_INIT]; wish = stop & !key[1] & !key[2]; [ENV_TRANS]; !key[1]'";

/// A folder with the controller `output` and a `program` that uses it.
fn project(output: &str, program: &str, text: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("depot.slugs"), include_str!("depot.slugs")).unwrap();
    fs::write(folder.path().join(program), text).unwrap();
    output_of(specc!("synth", "depot.slugs", "-o", output).current_dir(&folder));
    folder
}

#[test]
fn in_rust() {
    let folder = project("depot.rs", "program.rs", include_str!("program.rs"));
    rustc(folder.path(), "program.rs");
    assert_eq!(output_of(&mut Command::new(folder.path().join("program"))), REPORTS);
}

#[test]
fn in_c_and_cpp() {
    if !has_tools(&["gcc", "g++", "clang"]) {
        return;
    }
    let builds = [
        ("depot.c", "gcc -std=c99 -O2 depot.c"),
        ("depot.h", "clang -std=c99"),
        ("depot.h", "g++ -std=c++11 -xc++"),
    ];
    for (output, build) in builds {
        let folder = project(output, "program.c", include_str!("program.c"));
        let mut words = build.split(' ');
        let mut compiler = Command::new(words.next().unwrap());
        output_of(
            compiler
                .current_dir(&folder)
                .args(STRICT_C)
                .args(words)
                .args(["program.c", "-oprogram"]),
        );
        assert_eq!(output_of(&mut Command::new(folder.path().join("program"))), REPORTS, "{build}");
    }
}

#[test]
fn in_python() {
    if has_tools(&["python3"]) {
        let folder = project("depot.py", "program.py", include_str!("program.py"));
        assert_eq!(
            output_of(Command::new("python3").arg("program.py").current_dir(&folder)),
            REPORTS
        );
    }
}

/// Stands in for ROS 2: it feeds the node a draining battery, and prints what the node says.
const ROS: &str = r#"
import sys
from types import SimpleNamespace as Thing

class Node:
    def __init__(self, name): self.topics = {}
    def create_subscription(self, kind, topic, callback, depth): self.topics[topic] = callback
    def create_publisher(self, kind, topic, depth): return Thing(publish=lambda it: print(it.data))
    def create_timer(self, period, callback): self.timer = callback
    def get_logger(self): return Thing(error=print)

def spin(node):
    for battery in [22, 21, 19, 3]:
        for topic, callback in node.topics.items():
            callback(Thing(data=battery if topic == "battery" else False))
        node.timer()

ros = Thing(init=lambda: None, spin=spin, Node=Node, Bool=Thing, Int32=Thing, String=Thing)
sys.modules.update({name: ros for name in ["rclpy", "rclpy.node", "std_msgs", "std_msgs.msg"]})
"#;

#[test]
fn in_the_manual() {
    let [guide, formats] = ["guide/controllers", "reference/formats"]
        .map(|page| fs::read_to_string(root().join(format!("docs/{page}.md"))).unwrap());
    let block = |language: &str| {
        guide.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let machine =
        ask(&["synth", "--format=mealy"], block("text").replace("slow_drain", "#")).stdout;
    assert!(formats.contains(machine.split_once("\n\n").unwrap().1), "{machine}");
    if !has_tools(&["gcc", "python3"]) {
        return;
    }

    let folder = tempfile::tempdir().unwrap();
    let [(rust_items, rust), (c_items, c)] =
        ["rust", "c"].map(|language| block(language).split_once("\n\n").unwrap());
    let result = "Result<(), dock::BrokenAssumption>";
    for (name, text) in [
        ("dock.slugs", block("text").to_owned()),
        ("main.rs", format!("{rust_items}\nfn main() -> {result} {{ {rust} Ok(()) }}")),
        ("main.c", format!("#include <stdio.h>\n{c_items}\nint main(void) {{ {c} }}")),
        ("main.py", format!("{ROS}{}", block("python"))),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let script = r#"for file in dock.rs dock.c dock.py; do "$SPECC" synth dock.slugs -o $file; done
        rustc --edition=2021 main.rs; ./main; gcc main.c dock.c; ./a.out; python3 main.py"#;
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).env("SPECC", specc!().get_program()).current_dir(&folder);
    let logged = guide.split("this logs `").nth(1).unwrap().split('`').next().unwrap();
    assert_eq!(
        output_of(&mut shell),
        format!("home\ngoing home\nhalt\nexplore\nhome\n{logged}\nhalt\n")
    );
}

#[test]
fn in_verilog() {
    if has_tools(&["iverilog", "vvp"]) {
        let folder = project("depot.v", "bench.v", include_str!("bench.v"));
        output_of(
            Command::new("iverilog").args(["-obench", "bench.v", "depot.v"]).current_dir(&folder),
        );
        assert_eq!(
            output_of(Command::new("vvp").arg("bench").current_dir(&folder)),
            "010 1 1\n1\n1\n"
        );
    }
}

#[test]
fn in_a_play_and_its_traces() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("signal.slugs"), spec(SIGNAL)).unwrap();
    let moves = "\nwish=1\nwish=Go\nwish\nkey\nkey[0]\nwish = go key[2]\n";
    let mut shown = String::new();
    for trace in ["play.csv", "play.vcd"] {
        let mut command = specc!("simulate", "signal.slugs", "--trace", trace);
        let outcome = run(command.current_dir(&folder), moves);
        if shown.is_empty() {
            shown = outcome.stdout + &outcome.stderr;
        }
        shown += &fs::read_to_string(folder.path().join(trace)).unwrap();
    }
    insta::assert_snapshot!("play", without_version(&shown));
}

#[test]
fn in_graphs_and_explanations() {
    let (signal, unrealizable) =
        (spec(SIGNAL), spec(&format!("{SIGNAL}; [SYS_LIVENESS]; light = green")));
    let (graph, explanation) =
        (ask(&["synth"], &signal).json(), ask(&["explain", "--json"], &unrealizable).json());
    for json in [&graph, &explanation] {
        assert_eq!(
            json["enumerations"],
            json!({"wish": ["stop", "go"], "light": ["red", "green"]})
        );
        assert_eq!(json["arrays"], json!({"key": [[1, 2]]}));
    }
    assert_eq!(graph["variables"], json!(["wish", "key[1]", "key[2]", "light"]));
    assert_eq!(
        explanation["play"]["steps"][0],
        json!({"wish": 0, "key[1]": 0, "key[2]": 0, "light": 0})
    );
    let plain = ask(&["synth"], spec("[OUTPUT]; o[1]; n:0...1")).json();
    assert_eq!((plain.get("enumerations"), plain.get("arrays")), (None, None));

    let told = ask(&["explain"], &unrealizable).stdout;
    assert!(
        told.lines().any(|row| row.split_whitespace().take(3).eq(["out", "light", "red"])),
        "{told}"
    );
    let dot = ask(&["synth", "--format=dot"], &signal).stdout;
    assert!(dot.contains("in: wish=go, key[1]=0, key[2]=1\\nout: light=green"), "{dot}");
    let machine = ask(&["synth", "--format=mealy"], &signal).stdout;
    assert!(machine.contains("  wish = go & key[2] / light=green -> 1\n"), "{machine}");
}
