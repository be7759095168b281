//! Plays a solver's controller and a written one. The test that builds it appends a `compare!` for
//! each specification.

/// What a controller answers to `inputs`, of which it skips those that it refuses at the start.
macro_rules! play {
    ($start:expr, $inputs:expr) => {{
        let mut inputs = $inputs.into_iter();
        let mut controller = inputs.find_map(|first| $start(&first).ok()).unwrap();
        let first = format!("{:?}", controller.outputs());
        (first, Vec::from_iter(inputs.map(|next| format!("{:?}", controller.step(&next)))))
    }};
}

macro_rules! compare {
    ($name:ident, $inputs:expr) => {
        #[allow(dead_code)]
        mod $name {
            include!(concat!("../", stringify!($name), ".rs"));

            #[test]
            fn moves_agree() {
                let written = play!(Controller::start, $inputs);
                let solved = {
                    use ::$name::{Inputs, Options, synthesize};
                    let strategy = synthesize(&Options::new()).unwrap().unwrap();
                    play!(|first| strategy.start(first), $inputs)
                };
                assert_eq!(written, solved);
            }
        }
    };
}

#[test]
fn a_formula_picks_its_own_start() {
    use ::formula::{Error, Init, Options, solve};
    assert_eq!(solve(&Options::new().init(Init::Robotics)), Err(Error::FixedStart));
}
