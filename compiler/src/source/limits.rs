//! The sizes beyond which specc refuses a specification. `docs/reference/limits.md` lists them for users.

/// The way out of the limits on a file's size.
pub const HOW_TO_SHRINK: &str = "buffers (`$` and `?`) let prefix lines share what they repeat";

/// All files of a specification together. They stay in memory for diagnostics, and a span counts
/// their bytes in 32 bits.
pub const FILE_BYTES: usize = 128 << 20;
/// Following inclusions recurses once for each.
pub const FILES: usize = 1000;
/// Operators and operands in the whole file. Each pass keeps a few words for each, which at this
/// many comes to about a gigabyte.
pub const EXPRESSIONS: usize = 30_000_000;
/// A formula takes several times the memory of an operator, so a file of tiny ones ends sooner.
pub const FORMULAS: usize = 4_000_000;
/// Steps of expanding constants, quantifiers and definitions, in the whole specification. Reading
/// an operator or operand is a step, and so is writing one.
pub const EXPANSION: usize = 20_000_000;
/// The name of a constant, a definition or a value takes about the memory of this many steps.
pub const STEPS_OF_NAME: usize = 16;
/// The parameters and quantifiers around one place. Each name that is read is compared with all.
pub const BOUND_NAMES: usize = 100;
/// The values of one enumeration.
pub const VALUES: usize = 1 << 16;
/// Each bit of an integer has a name of its own, which repeats the integer's.
pub const NAME_BYTES: usize = 4096;
/// Waiting operators and open buffers in a prefix formula. Tools write a conjunction as one long
/// run of `&`, so it may have as many operands as a file has formulas.
pub const PREFIX_NESTING: usize = 4_000_000;
/// Open brackets and waiting operators in an infix formula. A flat chain does not nest, so this is
/// far beyond what people write, and still keeps the parser's stack to megabytes.
pub const NESTING: usize = 250_000;
/// Passes over temporal formulas recurse, so these nest less deeply than predicates may. This
/// leaves room around a delay of 1,000 steps.
pub const TEMPORAL_NESTING: usize = 1_100;
/// Brackets, operators and names within each other in Spectra, whose reader recurses.
pub const SPECTRA_NESTING: usize = 2000;
/// Operators and operands that are visited to unroll Spectra's quantifiers, calls and triggers.
/// Each may leave a term of about 120 bytes.
pub const SPECTRA_STEPS: usize = 10_000_000;
/// The automaton of a Spectra trigger, before it is minimised in time quadratic in this.
pub const TRIGGER_STATES: usize = 2000;
/// Indices, arguments, sets and big operators within each other in TLSF, whose parser recurses.
pub const TLSF_NESTING: usize = 1000;
/// The calls and bindings that are under way at once in TLSF. Each takes some kilobytes of stack.
pub const TLSF_RECURSION: usize = 5000;
/// Operators that are evaluated to expand a TLSF file: a few seconds' worth.
pub const TLSF_STEPS: usize = 50_000_000;
/// The elements of a set or a range, with those of the sets in it.
pub const TLSF_SET: usize = 1_000_000;
/// CUDD recurses once for each variable.
pub const BITS: usize = 20_000;
/// Parameters become constants before any BDD is built, so only their names and gates take room.
/// This is enough for a map of 512 by 512 cells. Those that are swept count towards [`BITS`] too.
pub const PARAMETER_BITS: usize = 300_000;
/// The width of an intermediate result, whose bounds must fit an `i128` with room to add them.
/// Numbers and bounds as written have 64 bits.
pub const INTEGER_BITS: u32 = 120;
/// A buffer declares its length before its formulas, so an absurd one is refused at the number
/// rather than at the end of the line.
pub const BUFFER_LENGTH: usize = 10_000_000;
/// One product of wide integers makes thousands of gates, so the size of the file does not bound
/// them. This many take several hundred MiB with the table that shares them.
pub const GATES: usize = 1 << 24;
/// Distinct subformulas of the objective while it is brought into normal form, which can be
/// exponentially larger. No automaton for this many would be within its own limit.
pub const SUBFORMULAS: usize = 1_000_000;
/// How deeply the normal form and the steps towards it may nest. They recurse, and a rewrite adds a
/// few levels for each that [`TEMPORAL_NESTING`] allows.
pub const NORMAL_FORM_NESTING: usize = 5000;
/// The states of any automaton, and the nodes of the product. Each node costs a `cpre` in every
/// sweep, so a solver with more would not finish.
pub const AUTOMATON_STATES: usize = 50_000;
/// Forty for each state. An edge holds a BDD, and one state can have exponentially many.
pub const AUTOMATON_EDGES: usize = 2_000_000;
/// Edges between pairs of states, which building a chain compares. Each takes 12 bytes, and the
/// search for cycles holds them three times: about 1 GiB.
pub const PAIR_EDGES: usize = 30_000_000;
/// The nodes of a controller that is written state by state. Each lists every variable, so these
/// already fill tens of megabytes, where a circuit stays small.
pub const CONTROLLER_NODES: usize = 200_000;
/// Its edges. A node has one for each legal input, so few nodes can have very many.
pub const CONTROLLER_EDGES: usize = 5_000_000;
/// The edges of a Mealy machine before it is minimised. Each takes several operations on BDDs, and
/// this many take seconds.
pub const MEALY_EDGES: usize = 200_000;
/// The nodes of a shield. A correction takes two bytes of the stack for each.
pub const SHIELD_NODES: usize = 500_000;
/// Errors that one run reports. More would scroll the first, which is the likeliest cause, away.
pub const ERRORS: usize = 20;
