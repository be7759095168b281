//! Checks the solvers of random families. The test that builds it appends a `family!` for each.

/// Each case has values of the parameters, their verdicts under both meanings of the start, and
/// their count. The `numbers` are the count of inputs, and all values and states as the runtime
/// takes them.
macro_rules! family {
    ($name:ident, cases: $cases:expr, states: $states:expr, numbers: $numbers:expr) => {
        mod $name {
            include!(concat!("../src/", stringify!($name), ".rs"));

            #[test]
            fn answers_in_any_order() {
                let (cases, states) = ($cases, $states);
                let mut solver = Solver::new();
                let mut random = 1u64;
                for turn in 0..5 * cases.len() {
                    // Each case in order, and then at random.
                    random = random.wrapping_mul(6364136223846793005).wrapping_add(1);
                    let drawn = (random >> 33) as usize;
                    let index = if turn < cases.len() { turn } else { drawn % cases.len() };
                    let (values, verdicts, count): &(Parameters, [bool; 2], &str) = &cases[index];
                    let options = Options::new().init([Init::Standard, Init::Robotics][turn % 2]);
                    let (wins, options) = (verdicts[turn % 2], &options);

                    let verdict = solver.solve(values, options).unwrap();
                    assert_eq!(verdict.is_realizable(), wins, "{values:?} in turn {turn}");
                    let region = solver.solve_all(values, options).unwrap();
                    assert_eq!((region.verdict(), &region.count()[..]), (verdict, *count));
                    if drawn % 3 == 0 {
                        assert_eq!(solver.synthesize(values, options).unwrap().is_some(), wins);
                        assert_eq!(synthesize(values, options).unwrap().is_some(), wins);
                        assert_eq!(solve(values, options), Ok(verdict));
                        assert_eq!(solve_all(values, options).unwrap().count(), *count);
                    }
                    let state = states[drawn / 7 % states.len()];
                    let controller = solver.take_over(values, &state, options).unwrap();
                    let expected = Some(state).filter(|state| region.is_winning(state));
                    assert_eq!(controller.map(|it| it.state()), expected, "{values:?}");
                }
            }

            /// Only a solver that is reused picks its moves on demand.
            #[test]
            fn moves_on_demand_are_those_of_the_functions() {
                use specc_runtime::internal::{Solver, Timing};
                let (inputs, all_values, states): (usize, &[&[i64]], &[&[i64]]) = $numbers;
                let mut solvers = [Solver::racing(&FAMILY), Solver::reusing(&FAMILY)];
                for (values, start) in all_values.iter().cycle().zip(states) {
                    let options = &Options::new();
                    let found = solvers.each_mut().map(|it| it.take_over(values, start, options));
                    let [Ok(Some((eager, mut now))), Ok(Some((lazy, _)))] = found else { continue };
                    assert!(eager.chooser.is_none());
                    assert_eq!(lazy.chooser.is_some(), eager.timing == Timing::Mealy);
                    for other in (0..3 * states.len()).map(|k| states[k * 7 % states.len()]) {
                        let inputs = &other[..inputs];
                        let next = eager.step(&now, inputs);
                        assert_eq!(lazy.step(&now, inputs), next, "{values:?} from {start:?}");
                        now = next.unwrap_or(now);
                    }
                }
            }
        }
    };
}
