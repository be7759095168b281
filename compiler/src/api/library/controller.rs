//! The winner's strategy: to run, to verify and to write.

use super::{Destination, Format, Written};
use crate::analysis::checker::{self, Subject};
use crate::analysis::play;
use crate::api::options::Job;
use crate::api::{Error, ErrorKind, Options, Result, Spec};
use crate::circuit::Encoding;
use crate::controller::{self, Clocked, Mealy};
use crate::driver::settings::Preference;
use crate::driver::synthesis::{Form, Found, Stance, Synthesis, Synthesizer};
use crate::emit::controller::{AigerForm, Machine, Software, graph};
use crate::emit::mealy;
use crate::model::Player;
use crate::source::{self, text::counted};
use specc_runtime::internal::{CareSet, Strategy};
use specc_runtime::{BrokenAssumption, Init, Verdict};
use std::sync::{Arc, OnceLock};

/// Who wins, and how.
pub enum Winner {
    /// The specification is realizable.
    System(Controller),
    /// It is not.
    Environment(CounterStrategy),
}

impl Winner {
    /// Whether a controller exists.
    pub fn verdict(&self) -> Verdict {
        if matches!(self, Winner::System(_)) { Verdict::Realizable } else { Verdict::Unrealizable }
    }

    /// The controller, if there is one.
    pub fn controller(self) -> Option<Controller> {
        if let Winner::System(controller) = self { Some(controller) } else { None }
    }
}

/// A winning strategy of the system. Its methods work under the options that it was made with, and
/// none of them solves the game again.
pub struct Controller(Box<Solved>);

/// A winning strategy of the environment. Its methods work as those of a [`Controller`] do.
pub struct CounterStrategy(Box<Solved>);

/// A solved game, and each form of its strategy that has been asked for.
struct Solved {
    encoding: Arc<Encoding>,
    options: Options,
    synthesis: Synthesis,
    from_own_starts: OnceLock<Vec<Found>>,
    from_all_starts: OnceLock<Vec<Found>>,
    graph: OnceLock<Strategy>,
    hardware: OnceLock<Clocked>,
    software: OnceLock<controller::Controller>,
    running: OnceLock<Arc<Strategy>>,
}

impl Options {
    /// Sets which of the winning moves a controller takes.
    pub fn prefer(mut self, preference: Preference) -> Self {
        self.settings.preference = preference;
        self
    }
}

impl Spec {
    /// Solves the game for the winner's strategy.
    pub fn synthesize(&self, options: &Options) -> Result<Winner> {
        let solved = self.solved(Stance::Winning, options)?.expect("one player wins");
        Ok(match solved.synthesis.winner.verdict {
            Verdict::Realizable => Winner::System(Controller(solved)),
            Verdict::Unrealizable => Winner::Environment(CounterStrategy(solved)),
        })
    }

    /// Like [`Spec::check`], and verifies the winner's strategy. Nothing is simplified or written.
    ///
    /// # Errors
    /// As for [`Controller::verify`].
    pub fn certify(&self, options: &Options) -> Result<Verdict> {
        let mut options = options.clone().prefer(Preference::Progress);
        options.settings.thresholds.explored_nodes = 0;
        let solved = self.solved(Stance::Winning, &options)?.expect("one player wins");
        let verdict = solved.synthesis.winner.verdict;
        solved.verify(match (verdict, options.init) {
            (Verdict::Unrealizable, _) => Form::Graph,
            (Verdict::Realizable, Init::Robotics) => Form::Software,
            (Verdict::Realizable, _) => Form::Hardware,
        })?;
        Ok(verdict)
    }

    /// A controller that never wins by keeping the environment from meeting its liveness
    /// assumptions, if there is one.
    pub fn synthesize_cooperative(&self, options: &Options) -> Result<Option<Controller>> {
        Ok(self.solved(Stance::Cooperative, options)?.map(Controller))
    }

    fn solved(&self, stance: Stance, options: &Options) -> Result<Option<Box<Solved>>> {
        options.run(&self.sources, |job| {
            let encoding = self.game(job)?;
            let solved = |synthesis| Solved {
                encoding: encoding.clone(),
                options: options.clone(),
                synthesis,
                from_own_starts: OnceLock::new(),
                from_all_starts: OnceLock::new(),
                graph: OnceLock::new(),
                hardware: OnceLock::new(),
                software: OnceLock::new(),
                running: OnceLock::new(),
            };
            Ok(Synthesis::new(job.engine(), encoding, stance, job.budget)?
                .map(solved)
                .map(Box::new))
        })
    }
}

impl Controller {
    /// Starts a play with a value for each of [`Spec::inputs`].
    ///
    /// # Errors
    /// If no initial state has these inputs, or a limit is reached.
    pub fn start(&self, inputs: &[i64]) -> Result<Running> {
        let solved = &self.0;
        let strategy = match solved.running.get() {
            Some(known) => known,
            None => solved.run(|job| {
                let found = solved.found(CareSet::OwnStarts, job)?;
                once(&solved.running, || Ok(solved.synthesizer(job).graph(found).into()))
            })?,
        };
        let count = solved.encoding.model.variables_of(Player::Environment).count();
        if inputs.len() != count {
            let message = format!("expected {}, not {}", counted(count, "input"), inputs.len());
            return Err(Error::new(ErrorKind::Input, message));
        }
        let refused = |cause: BrokenAssumption| Error::new(ErrorKind::Input, cause.to_string());
        let state = strategy.start(inputs).map_err(refused)?;
        Ok(Running { strategy: strategy.clone(), inputs: count, state })
    }

    /// Model-checks the very graph, circuit or program that `format` is written from.
    ///
    /// # Errors
    /// If it breaks the specification, which would be a fault of specc, or a limit is reached.
    pub fn verify(&self, format: Format) -> Result<()> {
        self.0.verify(format.form())
    }

    /// Writes it in a [`Format`], or to a [`Destination::file`].
    pub fn write(&self, destination: impl Into<Destination>) -> Result<Written> {
        self.0.write(&destination.into())
    }
}

impl CounterStrategy {
    /// Like [`Controller::verify`].
    pub fn verify(&self) -> Result<()> {
        self.0.verify(Form::Graph)
    }

    /// Like [`Controller::write`], but only as JSON or dot.
    pub fn write(&self, destination: impl Into<Destination>) -> Result<Written> {
        let destination = destination.into();
        destination.format().check_for_counter_strategy()?;
        self.0.write(&destination)
    }
}

/// A controller in the middle of a play.
#[derive(Clone, Debug)]
pub struct Running {
    strategy: Arc<Strategy>,
    inputs: usize,
    state: Vec<bool>,
}

impl Running {
    /// The latest value of each of [`Spec::outputs`].
    pub fn outputs(&self) -> Vec<i64> {
        self.strategy.layout.decode(&self.state).split_off(self.inputs)
    }

    /// Takes the next value of each input, and answers with the next outputs.
    ///
    /// # Errors
    /// If the inputs are too few, too many or out of range, or break `[ENV_TRANS]`. Nothing has
    /// changed then.
    pub fn step(&mut self, inputs: &[i64]) -> std::result::Result<Vec<i64>, BrokenAssumption> {
        if inputs.len() != self.inputs {
            return Err(BrokenAssumption::Range);
        }
        self.state = self.strategy.step(&self.state, inputs)?;
        Ok(self.outputs())
    }
}

/// The value in `cell`, which `make` makes unless it is there.
fn once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> source::Result<T>) -> source::Result<&T> {
    cell.get().map_or_else(|| make().map(|value| cell.get_or_init(|| value)), Ok)
}

impl Solved {
    fn run<T: Send>(&self, work: impl FnOnce(&Job) -> source::Result<T> + Send) -> Result<T> {
        self.options.run(&self.encoding.model.sources, work)
    }

    fn synthesizer<'a>(&'a self, job: &'a Job) -> Synthesizer<'a> {
        let Solved { synthesis, encoding, .. } = self;
        Synthesizer { synthesis, engine: job.engine(), encoding, budget: job.budget }
    }

    fn found(&self, care_set: CareSet, job: &Job) -> source::Result<&[Found]> {
        let is_own = care_set == CareSet::OwnStarts;
        let found =
            once(if is_own { &self.from_own_starts } else { &self.from_all_starts }, || {
                let found = self.synthesizer(job).controllers(care_set)?;
                job.warn(|| self.synthesizer(job).starvation(&found))?;
                Ok(found)
            });
        Ok(found?)
    }

    fn subject(&self, form: Form, job: &Job) -> source::Result<Subject<'_>> {
        let (synthesizer, winner) = (self.synthesizer(job), &self.synthesis.winner);
        let found = || self.found(form.care_set(self.options.init), job);
        Ok(match form {
            Form::Graph => Subject::Strategy(once(&self.graph, || match winner.verdict {
                Verdict::Realizable => Ok(synthesizer.graph(found()?)),
                Verdict::Unrealizable => winner.strategy(false, &self.options.limits, job.budget),
            })?),
            Form::Hardware => {
                Subject::Hardware(once(&self.hardware, || synthesizer.hardware(found()?))?)
            }
            Form::Software => {
                Subject::Software(once(&self.software, || synthesizer.software(found()?))?)
            }
        })
    }

    fn verify(&self, form: Form) -> Result<()> {
        self.run(|job| {
            let (subject, property) = (self.subject(form, job)?, self.synthesis.property());
            job.budget.enter("verifying");
            let games = Vec::from_iter(
                self.synthesis.winner.games.iter().map(|game| &game.requirements[..]),
            );
            checker::verify(
                &self.encoding,
                subject,
                &games,
                property,
                self.options.init,
                job.budget,
            )
        })
    }

    fn write(&self, destination: &Destination) -> Result<Written> {
        self.run(|job| {
            let (encoding, format) = (&*self.encoding, destination.format());
            let subject = self.subject(format.form(), job)?;
            job.budget.enter("writing");
            match subject {
                Subject::Strategy(strategy) => {
                    let explicit = play::list(encoding, strategy, self.options.init, job.budget)?;
                    let edges = explicit.successors.iter().map(Vec::len).sum();
                    let write = if format == Format::Json { graph::json } else { graph::dot };
                    let sizes = [("nodes", explicit.states.len()), ("edges", edges)];
                    destination.save(write(encoding, &explicit), &sizes)
                }
                Subject::Hardware(clocked) => {
                    let machine = Machine::new(encoding, clocked);
                    let bytes = match format {
                        Format::Aiger => machine.aiger(AigerForm::Binary),
                        Format::AsciiAiger => machine.aiger(AigerForm::Ascii),
                        Format::Syntcomp => machine.aiger(AigerForm::Syntcomp),
                        _ => machine.verilog().into_bytes(),
                    };
                    let sizes =
                        [("gates", clocked.gates()), ("registers", clocked.registers.len())];
                    destination.save(bytes, &sizes)
                }
                Subject::Software(controller) if format.is_program() => {
                    let code = Software::new(encoding, controller);
                    let text = match format {
                        Format::Rust => code.rust(),
                        Format::Python => code.python(),
                        _ => destination.c_text(
                            || code.c_alone(),
                            || code.c_header(),
                            |name| code.c_source(name),
                        )?,
                    };
                    let memory = controller.bits().len() - encoding.layout.bits().len();
                    destination
                        .save(text, &[("gates", controller.gates()), ("memory bits", memory)])
                }
                Subject::Software(controller) => {
                    let machine = Mealy::new(encoding, controller, job.budget)?;
                    let write = match format {
                        Format::MealyDot => mealy::dot,
                        Format::Hoa => mealy::hoa,
                        _ => mealy::text,
                    };
                    let edges = machine.states.iter().map(Vec::len).sum();
                    let sizes = [("states", machine.states.len()), ("edges", edges)];
                    destination.save(write(encoding, &machine)?, &sizes)
                }
            }
        })
    }
}
