//! The reduction of a specification with all its games built, as the code of a solver.

#[cfg(feature = "library")]
use super::engine::Engine;
use super::reduce::{Reducer, WHOLE};
use super::settings::Settings;
use crate::circuit::{Encoding, Parts};
use crate::emit::solver::{Code, GameCode};
use crate::source::{Diagnostic, Failure, Result};
use indexmap::IndexMap;
use specc_runtime::Init;
use specc_runtime::internal::{Budget, Reduction};

/// A solver's code, and the warnings about it.
pub fn generate(
    encoding: &Encoding,
    settings: &Settings,
    budget: &Budget,
) -> Result<(Code, Vec<Diagnostic>)> {
    let untuned = &Settings { saved_tuning: None, ..settings.clone() };
    generate_games(&reducer(encoding, untuned), settings, &|_| true, budget)
}

/// The code of a solver that has only the games which give the verdict. To find those, the easier
/// games are solved now, so `encoding` must have no open parameters.
#[cfg(feature = "library")]
pub fn generate_deciding(engine: Engine, encoding: &Encoding, budget: &Budget) -> Result<Code> {
    let all = encoding.model.requirements();
    let mut games = engine.games(encoding, [&all, &all], &[]);
    games.skips_whole = true;
    let deciding: Vec<usize> = match games.verdict(budget) {
        Ok(decided) => decided.games.iter().map(|&(game, _)| game).collect(),
        Err(_) => budget.check().map(|()| vec![WHOLE])?,
    };
    games.reducer.stop_expanding();
    let is_wanted = |game| deciding.contains(&game);
    Ok(generate_games(&games.reducer, engine.settings, &is_wanted, budget)?.0)
}

fn generate_games(
    reducer: &Reducer,
    settings: &Settings,
    is_wanted: &dyn Fn(usize) -> bool,
    budget: &Budget,
) -> Result<(Code, Vec<Diagnostic>)> {
    let encoding = reducer.encoding;
    let mut builder =
        Builder { reducer, settings, games: IndexMap::new(), weight: 0, warnings: Vec::new() };
    let tuned = settings.saved_tuning.as_ref().map(|tuning| &tuning.game[..]);

    // The whole game comes first, so that it is the one that is written out for a reader.
    let refusal = if is_wanted(WHOLE) { builder.build(WHOLE, budget)? } else { None };
    let reduction = if refusal.is_none() && tuned == Some(&reducer.name(WHOLE)) {
        Some(Reduction::Game(WHOLE))
    } else {
        let keep = &mut |game| Ok(is_wanted(game) && builder.build(game, budget)?.is_none());
        reducer.complete(&reducer.reduction, keep, budget)?
    };
    let mut reduction =
        reduction.ok_or_else(|| Failure::TooLarge(refusal.clone().expect("a cause")))?;
    if let Some(game) = builder.games.keys().find(|&&game| tuned == Some(&reducer.name(game))) {
        let shortcut = leading_to(*game, &reduction).filter(|shortcut| *shortcut != reduction);
        reduction =
            shortcut.map_or(reduction.clone(), |it| Reduction::FirstOf(vec![it, reduction]));
    } else if tuned.is_some() {
        builder.warnings.push(super::saved_tuning::outdated("it is for a game that is not there"));
    }

    let Builder { games, mut warnings, .. } = builder;
    let mut games: IndexMap<usize, GameCode> =
        games.into_iter().filter_map(|(game, built)| Some((game, built.ok()?))).collect();
    if !games.contains_key(&WHOLE) {
        let (all, parts) = (encoding.model.requirements(), Parts::rules_only(encoding));
        let table = encoding.table(
            [&all, &all],
            &encoding.circuit,
            &parts,
            reducer.settings.for_table(),
            budget,
        )?;
        let (name, summary) = (reducer.name(WHOLE), reducer.summary(WHOLE));
        games.shift_insert(0, WHOLE, GameCode::of_rules(encoding, name, summary, &table));
    }
    if let Some(cause) = refusal {
        let message = format!("the solver has only easier games, since {}", cause.message);
        let help =
            "it gives no count, and no verdict unless one of `specc show reductions` decides";
        warnings.push(Diagnostic::warning(message).help(help));
    }
    Ok((Code::new(encoding, games, &reduction), warnings))
}

/// The users of a generated solver choose how play starts, so its reductions hold under robotics too.
pub fn init_of_reductions(encoding: &Encoding) -> Init {
    if encoding.model.fixes_start { Init::Standard } else { Init::Robotics }
}

/// The reductions that a generated solver has.
fn reducer<'a>(encoding: &'a Encoding, settings: &'a Settings) -> Reducer<'a> {
    let all = encoding.model.requirements();
    Reducer::new(encoding, [&all, &all], settings, init_of_reductions(encoding) == Init::Robotics)
}

/// Those reductions as indented lines.
pub fn reductions(encoding: &Encoding, settings: &Settings, budget: &Budget) -> Result<String> {
    let reducer = reducer(encoding, settings);
    let complete = reducer.complete(&reducer.reduction, &mut |_| Ok(true), budget)?;
    Ok(reducer.text(&complete.unwrap_or(Reduction::Game(WHOLE))))
}

struct Builder<'a, 'b> {
    reducer: &'a Reducer<'b>,
    settings: &'a Settings,
    games: IndexMap<usize, std::result::Result<GameCode, Diagnostic>>,
    /// That of the plans which are written as Rust.
    weight: usize,
    warnings: Vec<Diagnostic>,
}

impl Builder<'_, '_> {
    /// Builds `game` unless that has been done, and says why if it is too large.
    fn build(&mut self, game: usize, budget: &Budget) -> Result<Option<Diagnostic>> {
        if !self.games.contains_key(&game) {
            let built = match self.code(game, budget) {
                Err(Failure::TooLarge(cause)) => Err(cause),
                code => Ok(code?),
            };
            self.games.insert(game, built);
        }
        Ok(self.games[&game].as_ref().err().cloned())
    }

    fn code(&mut self, game: usize, budget: &Budget) -> Result<GameCode> {
        let (name, encoding) = (self.reducer.name(game), self.reducer.encoding);
        let mut settings = self.settings.clone();
        settings.saved_tuning.take_if(|tuning| tuning.game != name);
        settings.thresholds.plan_weight -= self.weight;
        let translation = self.reducer.translation(game, budget)?;
        let (solver, equations) = translation.solver_with_equations(&settings)?;
        self.weight += if equations.is_some() { solver.plan.weight() } else { 0 };
        self.warnings.extend(settings.saved_tuning.and_then(|it| it.outdated(encoding, &solver)));

        let subset = self.reducer.subset(game);
        let summary = self.reducer.summary(game);
        Ok(GameCode::new(
            encoding,
            name,
            summary,
            &subset.requirements,
            &solver,
            equations.as_ref(),
        ))
    }
}

/// The branch of `reduction` that has `game`, without the turns of any other.
fn leading_to(game: usize, reduction: &Reduction) -> Option<Reduction> {
    let inner = |inner: &Reduction| leading_to(game, inner);
    match reduction {
        Reduction::Game(found) => (*found == game).then(|| reduction.clone()),
        Reduction::Later(_) => None,
        Reduction::Stronger(of) => Some(Reduction::Stronger(inner(of)?.into())),
        Reduction::Weaker(of) => Some(Reduction::Weaker(inner(of)?.into())),
        Reduction::Briefly(_, of) => inner(of),
        Reduction::FirstOf(alternatives) => alternatives.iter().find_map(inner),
        Reduction::Parts { parts, whole, head_start } => inner(whole).or_else(|| {
            // The game's own part goes first, since it may be lost.
            let index = parts.iter().position(|part| inner(part).is_some())?;
            let mut parts = parts.clone();
            let first = Reduction::Weaker(inner(&parts[index])?.into());
            parts[index] = inner(&parts[index])?;
            let (whole, head_start) = (Reduction::FirstOf(Vec::new()).into(), *head_start);
            Some(Reduction::FirstOf(vec![first, Reduction::Parts { parts, whole, head_start }]))
        }),
    }
}
