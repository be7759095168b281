//! The variable orders that an objective's latches lead to.

use crate::driver::route;
use crate::driver::settings::Settings;
use crate::source::Sources;
use specc_runtime::internal::Budget;

/// That the four Booleans of `array` spell `number`.
fn spelt(array: &str, number: usize) -> String {
    let bits = [0, 1, 2, 3].map(|k| format!("{}{array}[{k}]", ["!", ""][number >> k & 1]));
    format!("({})", bits.join(" & "))
}

#[test]
fn a_few_variables_go_above_the_many_latches_that_watch_them() {
    let mut text = "[INPUT]\nx[0..3]\n[OUTPUT]\ny[0..3]\n[SYS_SPEC]\n".to_owned();
    let (idle, reset) = (spelt("y", 0), spelt("y", 1));
    for number in 1..16 {
        let (event, command) = (spelt("x", number), spelt("y", number));
        text += &format!("G ({event} -> !{idle} U {command})\n");
        text += &format!("G ({command} -> !{reset} W {event})\n");
    }
    let table = super::on_deep_stack(|| {
        let (mut sources, budget) = (Sources::default(), Budget::default());
        sources.add("test", text.as_bytes())?;
        let encoding = super::read(&sources, &budget)?;
        Ok(route::solver(&encoding, &Settings::default(), &budget)?.table)
    });
    let table = table.unwrap_or_else(|failure| panic!("{failure:?}"));
    let variables = table.arena.layout.bits();
    assert!(table.orders[0][..8].iter().all(|&bit| variables.contains(bit)), "{:?}", table.orders);
}
